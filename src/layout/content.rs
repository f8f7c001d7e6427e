//! A paragraph's content as one string, with the look and the place of each stretch of it.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::line::graphemes;
use super::{Glyph, Layout, Look, Role};
use crate::document::inline::{Atom, Inline, Object};
use crate::document::{AnchorKind, Entry, Place, Presence, Script, View, properties_in};
use crate::ranges::Purpose;
use crate::words;
use crate::xml::{Element, NodeId, w};

#[derive(Clone, Copy, PartialEq)]
enum Footing {
    /// Each character has its own place.
    Text,
    /// All of it is at one place.
    Object,
    /// It is at a place, but the cursor passes over it.
    Sign,
}

struct Stretch {
    end: usize,
    look: Look,
    place: Place,
    footing: Footing,
}

#[derive(Default)]
pub struct Content {
    text: String,
    stretches: Vec<Stretch>,
    /// The look of the change whose bracket is open.
    bracket: Option<Look>,
}

/// A glyph, and whether a line may start with it.
pub type Breakable = (Glyph, bool);

impl Content {
    fn push(&mut self, text: &str, look: Look, place: Place, footing: Footing) {
        self.text.push_str(text);
        self.stretches.push(Stretch { end: self.text.len(), look, place, footing });
    }

    fn bracket(&mut self, next: Look, place: Place) {
        let next = Some(next).filter(|look| look.presence.is_tracked());
        let kind = |look: Option<Look>| look.map(|look| (look.presence.deleted, look.author));
        if kind(self.bracket) != kind(next) {
            let sign = |look: Look| Look { author: look.author, ..Look::default() };
            if let Some((open, last)) = self.bracket.zip(self.stretches.last()) {
                self.push(if open.presence.deleted { "-]" } else { "+}" }, sign(open), last.place, Footing::Sign);
            }
            if let Some(look) = next {
                self.push(if look.presence.deleted { "[-" } else { "{+" }, sign(look), place, Footing::Sign);
            }
            self.bracket = next;
        }
    }

    /// Keeps new text from running on from the old that it replaces, or the other way about.
    fn part_from_struck(&mut self, next: Look, place: Place) {
        let last = self
            .stretches
            .last()
            .map(|last| last.look.presence)
            .filter(|last| last.is_tracked() && next.presence.is_tracked());
        if let Some(last) = last.filter(|last| last.deleted != next.presence.deleted) {
            self.push(if last.deleted { "→" } else { "‹" }, Look::of(Role::Frame), place, Footing::Sign);
        }
    }

    /// Graphemes are found in the whole text, since a combining mark may be in a run of its own.
    pub fn glyphs(&self) -> Vec<Breakable> {
        let mut breaks = unicode_linebreak::linebreaks(&self.text).map(|found| found.0).peekable();
        let (mut glyphs, mut stretch, mut from, mut may_break) = (Vec::with_capacity(self.text.len()), 0, 0, false);
        for (at, grapheme) in graphemes(&self.text) {
            while self.stretches[stretch].end <= at {
                (from, stretch) = (self.stretches[stretch].end, stretch + 1);
            }
            while breaks.next_if(|&opportunity| opportunity <= at).is_some() {
                // A bracket stays with the text that it opens.
                may_break |= at != from || !self.text[..at].ends_with("[-");
            }
            let Stretch { look, mut place, footing, .. } = self.stretches[stretch];
            place.offset += if footing == Footing::Text { (at - from) as u32 } else { 0 };
            let mut add = |text: &str| {
                let mut glyph = Glyph::new(text, look);
                glyph.set_place(place, footing != Footing::Sign);
                glyphs.extend((glyph.width > 0).then(|| (glyph, std::mem::take(&mut may_break))));
            };
            match (grapheme, look.format.script) {
                ("\u{AD}", _) => {}
                ("\u{2011}", _) => add("-"),
                (_, Script::Super | Script::Sub) if let Some(small) = raised(grapheme, look.format.script) => {
                    add(small)
                }
                _ if look.format.caps => words::harmless(&grapheme.to_uppercase()).graphemes(true).for_each(add),
                _ if grapheme.len() == 1 && !grapheme.starts_with(char::is_control) => add(grapheme),
                _ => words::harmless(grapheme).graphemes(true).for_each(add),
            }
        }
        glyphs
    }
}

fn raised(grapheme: &str, script: Script) -> Option<&'static str> {
    let n = "0123456789+-=()".find(grapheme).filter(|_| grapheme.len() == 1)?;
    (if script == Script::Super {
        "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾"
    } else {
        "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎"
    })
    .graphemes(true)
    .nth(n)
}

impl<'a> Layout<'a> {
    fn author_of(&self, mark: Element<'_>) -> u32 {
        let name = mark.string(w::author);
        self.authors.iter().position(|author| *author == name).unwrap_or(self.authors.len()) as u32
    }

    /// The look of something that these marks insert or delete, in a paragraph whose row or note may be tracked too.
    fn tracked(&self, entry: &Entry, own: Presence, mark: Option<NodeId>) -> Look {
        if self.options.view != View::Markup {
            return Look::default();
        }
        let mark = mark.map(|node| entry.node(node)).or(entry.setting.deleted_by).or(entry.setting.inserted_by);
        Look {
            presence: own.or(entry.presence()),
            author: mark.map(|mark| self.author_of(self.review.document.get(mark))),
            ..Look::default()
        }
    }

    /// The look of a paragraph's mark, which its label shares.
    pub(super) fn mark_look(&self, n: usize) -> Look {
        let entry = self.entry(n);
        let at_end = entry.facts.marks.iter().rfind(|mark| mark.end > entry.facts.len);
        let tracking = entry.facts.marks.iter().rfind(|mark| mark.host == crate::document::Host::ParagraphMark);
        self.tracked(entry, entry.facts.mark, tracking.or(at_end).map(|mark| mark.node))
    }

    /// The brackets of the bookmarks and editable ranges in a paragraph, by offset.
    fn range_signs(&self, n: usize) -> Vec<(u32, &'static str)> {
        let (index, mut signs) = (self.review.index(), Vec::new());
        for span in self.review.ranges().around(n) {
            let whole_cell = span.columns.is_some();
            let Some(Range { start, end }) = (whole_cell || span.start.paragraph == n || span.end.paragraph == n)
                .then(|| span.within(&self.review.document, index, n))
                .flatten()
            else {
                continue;
            };
            let (open, close) =
                if matches!(span.purpose, Purpose::Bookmark(_)) { ("⟨", "⟩") } else { ("⟦", "⟧") };
            signs.extend((whole_cell || span.start.paragraph == n).then_some((start, open)));
            signs.extend((whole_cell || span.end.paragraph == n).then_some((end, close)));
        }
        signs.sort_by_key(|sign| sign.0);
        signs
    }

    /// A text box shows its first words where it is anchored, and all of them after the body.
    fn object_text(&self, n: usize, inline: &Inline<'_>) -> String {
        let (text, index) = (self.review.object_text(n, inline, self.options.view), self.review.index());
        let boxes = index
            .anchors_in(n)
            .take_while(|_| text == "[text box]")
            .filter(|found| found.1.kind == AnchorKind::TextBox && found.1.offset == inline.offset);
        let inside = |first: usize| {
            (first..index.numbered)
                .take_while(move |&n| self.entry(n).container() == self.entry(first).container())
                .take(5)
        };
        let paragraphs = boxes.take(1).filter_map(|found| index.referent(found.0)).flat_map(inside);
        let words: String = paragraphs
            .map(|n| self.review.text_of(&self.page, self.page.whole(n), self.options.view, "") + " ")
            .collect();
        if words.trim().is_empty() {
            text.replace("[^", "[")
        } else {
            format!("[text box: {}]", words::excerpt(&words, 60))
        }
    }

    fn look_of(&self, entry: &Entry, inline: &Inline<'_>, base: Look) -> Look {
        let (view, context, run) = (self.options.view, inline.context, inline.run());
        let mut look = self.tracked(entry, context.presence, context.deleted_by.or(context.inserted_by));
        look.format = self
            .review
            .document
            .styles(view)
            .run_format(base.format, run.and_then(|run| properties_in(run, w::rPr, view)));
        let reformatted = run.and_then(|run| run.child(w::rPr)?.child(w::rPrChange)).filter(|_| view == View::Markup);
        look.author = look.author.or(reformatted.map(|change| self.author_of(change)));
        look.role = match inline.atom {
            Atom::Object(Object::EmptyField) => base.role,
            Atom::Object(_) => Role::Object,
            _ if context.link.is_some() && look.format.underline => Role::Link,
            _ => base.role,
        };
        look
    }

    /// Adds a paragraph, and its mark if it is the `last` of those that are joined.
    pub(super) fn add_content(&self, content: &mut Content, n: usize, base: Look, last: bool) {
        let (entry, view, frame) = (self.entry(n), self.options.view, Look::of(Role::Frame));
        let (mut signs, mut control, mut misspelt) = (self.range_signs(n).into_iter().peekable(), None, false);
        let offsets = self.offsets(n);
        while signs.next_if(|&(offset, _)| offset < offsets.start).is_some() {}
        for inline in
            self.page.inlines_around(n, offsets.clone()).iter().filter(|inline| inline.context.presence.shown_in(view))
        {
            let place = Place::new(n, inline.offset);
            let (text, footing) = match &inline.atom {
                Atom::Text(text) => (text.as_ref().into(), Footing::Text),
                Atom::Object(Object::PageBreak) => ("┄ page break ┄".into(), Footing::Object),
                Atom::Object(_) => (std::borrow::Cow::Owned(self.object_text(n, inline)), Footing::Object),
                Atom::Anchor(AnchorKind::CommentReference) => {
                    if !content.text.ends_with('◆') {
                        content.push("\u{2060}◆", Look::of(Role::CommentMark), place, Footing::Sign);
                    }
                    continue;
                }
                Atom::Proofing => {
                    misspelt = self.options.proofing && inline.element.string(w::kind).ends_with("Start");
                    continue;
                }
                _ => continue,
            };
            let mut look = self.look_of(entry, inline, base);
            match inline.atom {
                Atom::Object(Object::PageBreak) => look.role = Role::Frame,
                Atom::Object(_) => look.format.script = Script::Baseline,
                _ if misspelt => (look.role, look.format.underline) = (Role::Misspelt, true),
                _ => {}
            }
            if control != inline.context.control {
                if control.is_some() {
                    content.push("›", frame, place, Footing::Sign);
                }
                control = inline.context.control;
                if control.is_some() {
                    content.push("‹", frame, place, Footing::Sign);
                }
            }
            while let Some((_, sign)) = signs.next_if(|sign| sign.0 <= inline.offset) {
                content.push(sign, frame, place, Footing::Sign);
            }
            if self.options.brackets && !text.is_empty() {
                content.bracket(look, place);
            } else if !text.is_empty() {
                content.part_from_struck(look, place);
            }
            content.push(&text, look, place, footing);
        }
        if offsets.end != u32::MAX {
            return;
        }
        let (end, mark) = (Place::new(n, entry.facts.len), self.mark_look(n));
        control
            .map(|_| "›")
            .into_iter()
            .chain(signs.map(|sign| sign.1))
            .for_each(|sign| content.push(sign, frame, end, Footing::Sign));
        let visible = view == View::Markup
            && entry.facts.marks.iter().any(|mark| mark.start >= entry.facts.len && mark.end > entry.facts.len);
        if visible {
            if self.options.brackets {
                content.bracket(mark, end);
            }
            content.push("\u{2060}¶", mark, end, Footing::Object);
        }
        if last {
            content.bracket(Look::default(), end);
            content.push(if visible { "" } else { " " }, Look::default(), end, Footing::Object);
        }
    }
}
