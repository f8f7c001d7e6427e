//! A paragraph's text as a version 1 journal has it, and the same edits made in today's.

use std::ops::Range;

use crate::document::flow::{self, Fate};
use crate::document::inline::{self, Atom, Inline, Object};
use crate::document::{Place, View, is_conflict};
use crate::drafting::difference::{self, Hunk};
use crate::error::{Error, Result};
use crate::review::Review;
use crate::xml::{Element, NodeId, w};

/// A paragraph's text as it was given for rewording then.
#[derive(Default)]
pub struct Reading {
    text: String,
    /// The bytes that read differently today, each with what they read as.
    differences: Vec<(Range<usize>, String)>,
}

impl Reading {
    fn push(&mut self, then: &str, now: &str) {
        let bytes = self.text.len()..self.text.len() + then.len();
        self.differences.extend((then != now).then(|| (bytes, now.to_owned())));
        self.text.push_str(then);
    }

    /// Makes in today's text the edits that turn this one into `new`. What this one does not show stays.
    pub fn carry(&self, new: &str) -> Option<String> {
        // A hunk must take an equation whole. The other differences are single words, or have no bytes.
        let shown = self.differences.iter().filter(|(bytes, now)| !bytes.is_empty() && !now.trim().is_empty());
        let atoms =
            Vec::from_iter(shown.map(|(bytes, _)| difference::Atom { bytes: bytes.clone(), may_be_edited: true }));
        let (end, mut differences) = (self.text.len() + 1, self.differences.iter().peekable());
        let (mut out, mut from) = (String::new(), 0);
        let hunks = difference::hunks(&self.text, new, &atoms, &[]).ok()?;
        for Hunk { old, new: typed } in hunks.into_iter().chain([Hunk { old: end..end, new: 0..0 }]) {
            while let Some((bytes, now)) = differences.next_if(|(bytes, _)| bytes.start < old.end || bytes.end == 0) {
                let is_kept = bytes.end <= old.start;
                if is_kept {
                    out += self.text.get(from..bytes.start)?;
                    from = bytes.end;
                } else {
                    out += self.text.get(from..old.start)?;
                    from = old.start;
                }
                out += if is_kept || bytes.is_empty() { now } else { "" };
            }
            out += self.text.get(from..old.start.min(self.text.len()))?;
            out += &new[typed];
            from = old.end;
        }
        Some(out)
    }
}

/// Each equation or ruby among some inlines: its element, its offsets, and its text in the Final view.
pub fn compounds(inlines: &[Inline<'_>]) -> Vec<(NodeId, Range<u32>, String)> {
    let whole = |own: &[Inline<'_>]| {
        let texts = own.iter().filter(|inline| !inline.context.presence.deleted);
        let text = texts.map(|inline| if let Atom::Text(text) = &inline.atom { &**text } else { "" }).collect();
        Some((own[0].context.compound?, own[0].offset..own[own.len() - 1].end(), text))
    };
    inlines.chunk_by(|one, next| one.context.compound == next.context.compound).filter_map(whole).collect()
}

/// Whether nothing but a conflict strikes it.
fn was_shown(inline: &Inline<'_>) -> bool {
    let is_struck = |e: Element<'_>| matches!(e.name(), w::del | w::moveFrom) && !is_conflict(e);
    !inline.context.presence.deleted || !inline.element.ancestors().take_while(|e| !e.is(w::p)).any(is_struck)
}

impl Review {
    pub(super) fn older_reading(&self, first: usize) -> Result<Reading> {
        let (page, mut reading, mut was_joined) = (self.page(), Reading::default(), true);
        for n in (first..self.index().numbered).filter(|&n| self.fate(n, View::Final).is_some()) {
            let (element, fate) = (self.document.get(self.index().entries[n].at), self.fate(n, View::Final));
            match was_joined {
                true => self.read_older(&page.inlines(n), n, &mut reading),
                false => reading.push("", &self.text_of(&page, page.whole(n), View::Final, "")),
            }
            let marks = element.child(w::pPr).and_then(|p| p.child(w::rPr)).into_iter().flat_map(Element::children);
            was_joined &= marks.into_iter().any(|e| matches!(e.name(), w::del | w::moveFrom) && !is_conflict(e))
                && flow::next_block(element, View::Final).is_some_and(|next| next.is(w::p));
            match fate {
                Some(Fate::Joins) => {}
                _ if was_joined => {
                    return Err(Error::refused("a rewording reaches across the edge of a content control"));
                }
                _ => break,
            }
        }
        Ok(reading)
    }

    fn read_older(&self, inlines: &[Inline<'_>], paragraph: usize, reading: &mut Reading) {
        let element = self.document.get(self.index().entries[paragraph].at);
        let equations = compounds(&inline::older_inlines(element));
        for own in inlines
            .chunk_by(|one, next| one.context.compound.is_some() && one.context.compound == next.context.compound)
        {
            if let Some((id, _, now)) = compounds(own).pop() {
                let then = equations.iter().find(|(other, ..)| *other == id);
                reading.push(then.map_or("", |(.., text)| text), &now);
                continue;
            }
            let inline = &own[0];
            let now = match &inline.atom {
                Atom::Text(text) => text.to_string(),
                _ => self.object_text(paragraph, inline, View::Final),
            };
            match &inline.atom {
                _ if !was_shown(inline) => {}
                _ if inline.context.presence.deleted => {
                    difference::words(&now).for_each(|(_, word)| reading.push(word, ""))
                }
                Atom::Object(Object::PageBreak) => reading.push("", &now),
                Atom::Object(Object::EmptyField) if self.was_undrawn(paragraph, inline) => reading.push("", &now),
                // Line ends in stored text were not yet read as spaces.
                Atom::Text(_) if matches!(inline.element.name(), w::t | w::delText) => {
                    for piece in inline.element.trimmed_text().replace('\r', "\n").split_inclusive('\n') {
                        let words = piece.trim_end_matches('\n');
                        reading.push(words, words);
                        reading.push(&piece[words.len()..], &" "[..piece.len() - words.len()]);
                    }
                }
                _ => reading.push(&now, &now),
            }
        }
    }

    /// Whether an empty field is of the kinds that showed nothing then.
    fn was_undrawn(&self, paragraph: usize, inline: &Inline<'_>) -> bool {
        self.spans().in_paragraph(paragraph).into_iter().any(|field| {
            let kind = self.field_type(field);
            (kind == "EQ" || kind.starts_with("AUTONUM"))
                && self.index().place(self.spans().spans[field].end) == Place::new(paragraph, inline.end())
        })
    }
}
