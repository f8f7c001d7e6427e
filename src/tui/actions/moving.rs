//! Moving through the document and the lists. Choosing in one pane moves the others.

use crate::FieldStatus;
use crate::document::inline::{Atom, Inline, Object};
use crate::document::{AnchorKind, Place};
use crate::revisions::{ChangeKind, Half};
use crate::tui::app::{App, Request};
use crate::tui::keymap::Action;
use crate::tui::state::{Pane, Sheet};
use crate::words::{count, excerpt};
use crate::xml::w;

impl App {
    /// Moves the cursor, and highlights whatever change it lands on.
    pub fn moving(&mut self, motion: impl FnOnce(&mut Sheet<'_>)) {
        motion(&mut self.sheet());
        self.cursor.land(&self.session.review);
    }

    /// Goes somewhere that may be far, and remembers the way back.
    pub fn leap(&mut self, place: Place) {
        self.cursor.mark_trail();
        let place = self.review().index().clamp(place);
        self.moving(|sheet| sheet.go(place));
        self.panes.set_focus(Pane::Document);
    }

    pub fn back(&mut self) {
        match self.cursor.way_back() {
            Some(place) => self.moving(|sheet| sheet.go(place)),
            None => self.say("There is nowhere to go back to"),
        }
    }

    pub fn vertically(&mut self, down: bool, lines: usize) {
        match self.panes.focus() {
            Pane::Document => self.moving(|sheet| sheet.move_lines(lines, down, lines > 1)),
            Pane::Comments => self.step_in(Pane::Comments, down, lines.div_ceil(4)),
            pane => self.step_in(pane, down, lines),
        }
    }

    pub fn pick(&mut self, pane: Pane, item: usize) {
        let place = self.lists.place_of(self.review(), pane, item);
        if place.paragraph < self.review().index().numbered {
            let place = self.review().index().clamp(place);
            self.sheet().go(place);
        }
        self.cursor.pick(pane, item);
    }

    pub fn focus_on(&mut self, pane: Pane) {
        self.panes.set_focus(pane);
        self.panes.bring_forward(pane);
        let items = self.items(pane);
        if self.item_at_cursor(pane, &items).is_none() {
            self.step_in(pane, true, 1);
        }
    }

    /// The position that is some items on from the cursor, which may be outside the list.
    fn position_after(&self, pane: Pane, items: &[usize], forwards: bool, steps: usize) -> Option<usize> {
        let (here, next) = (self.item_at_cursor(pane, items), self.next_from_cursor(pane, items));
        if forwards {
            Some(here.map_or(next.saturating_add(steps - 1), |here| here.saturating_add(steps)))
        } else {
            here.unwrap_or(next).checked_sub(steps)
        }
    }

    /// Moves in a list, and stops at its ends.
    pub fn step_in(&mut self, pane: Pane, forwards: bool, steps: usize) {
        let items = self.items(pane);
        if let Some(last) = items.len().checked_sub(1) {
            self.pick(pane, items[self.position_after(pane, &items, forwards, steps).unwrap_or(0).min(last)]);
        }
    }

    /// Moves to the next item of a list, going round at its ends.
    pub fn cycle(&mut self, pane: Pane, forwards: bool) {
        let items = self.items(pane);
        self.cycle_among(pane, &items, forwards, &self.why_empty(pane));
    }

    fn cycle_among(&mut self, pane: Pane, items: &[usize], forwards: bool, if_none: &str) {
        let Some(last) = items.len().checked_sub(1) else { return self.say(if_none) };
        let position = self.position_after(pane, items, forwards, 1).filter(|&position| position <= last);
        if position.is_none() {
            self.say(if forwards { "Back at the first" } else { "Round to the last" });
        }
        self.pick(pane, items[position.unwrap_or(if forwards { 0 } else { last })]);
        self.panes.bring_forward(pane);
    }

    pub fn next_thread(&mut self, forwards: bool) {
        let all = self.items(Pane::Comments);
        let threads = self.review().threads();
        let openers: Vec<usize> = all.iter().copied().filter(|&n| threads.comments[n].parent.is_none()).collect();
        if let Some(opener) = self.comment().map(|comment| threads.threads[threads.thread_at(comment)].start) {
            self.cursor.pick(Pane::Comments, opener);
        }
        self.cycle_among(Pane::Comments, &openers, forwards, &self.why_empty(Pane::Comments));
    }

    /// The code of the HYPERLINK field under the cursor.
    pub fn link_code(&self) -> Option<&crate::fields::Code> {
        self.fields()
            .into_iter()
            .map(|n| &self.review().sources().list[n].code)
            .find(|code| code.keyword == "HYPERLINK")
    }

    /// The outside address of the link under the cursor.
    pub fn address(&self) -> Option<String> {
        let review = self.review();
        let element = self
            .inline()
            .and_then(|inline| inline.context.link)
            .map(|link| review.index().entries[self.cursor.place().paragraph].node(link));
        let element = element.and_then(|link| {
            Some((review.document.target(link)?, review.document.get(link).attr(w::anchor).map(String::from)))
        });
        let field = || {
            let code = self.link_code()?;
            Some((
                code.argument(0).filter(|address| !address.is_empty())?.to_owned(),
                code.value('l').map(String::from),
            ))
        };
        element
            .or_else(field)
            .map(|(address, place)| place.map_or(address.clone(), |place| format!("{address}#{place}")))
    }

    /// The first paragraph of the note or text box whose reference is under the cursor.
    pub fn referent(&self) -> Option<usize> {
        let (review, leads_on) = (self.review(), |inline: &Inline<'_>| {
            matches!(inline.atom, Atom::Object(Object::NoteReference | Object::Graphic))
        });
        // At the end of a line the cursor stands just after a note's mark.
        let last = || {
            review
                .page()
                .inlines_around(
                    self.paragraph()?,
                    self.cursor.place().offset.saturating_sub(1)..self.cursor.place().offset + 1,
                )
                .iter()
                .rfind(|inline| inline.len() > 0)
                .filter(|inline| inline.end() == self.cursor.place().offset)
                .cloned()
        };
        let inline = self.inline().or_else(last).filter(leads_on)?;
        let leads = |kind: AnchorKind| matches!(kind, AnchorKind::NoteReference | AnchorKind::TextBox);
        let mut anchors = review
            .index()
            .anchors_in(self.cursor.place().paragraph)
            .filter(|found| leads(found.1.kind) && found.1.offset == inline.offset);
        anchors.find_map(|found| review.index().referent(found.0))
    }

    /// Where Enter leads.
    pub fn destination(&self) -> Option<Place> {
        let (review, cursor) = (self.review(), self.cursor.place());
        let target =
            self.fields().into_iter().find_map(|n| review.values().list[n].target()).map(|target| {
                target.bookmark.map_or(Place::new(target.paragraph, 0), |start| review.index().place(start))
            });
        let other_end = || {
            let change = Some(&review.changes().list[self.cursor.current()?.change])
                .filter(|change| change.kind == ChangeKind::Move)?;
            let at_source =
                change.pieces.iter().any(|piece| piece.half() == Some(Half::Deletion) && piece.covers(cursor));
            let there = Some(if at_source { Half::Insertion } else { Half::Deletion });
            change.pieces.iter().find(|piece| piece.half() == there && piece.start < piece.end).map(|piece| piece.start)
        };
        let reference = || review.index().referrer(self.paragraph()?).map(|anchor| review.index().place(anchor));
        target
            .or_else(|| self.referent().map(|paragraph| Place::new(paragraph, 0)))
            .or_else(other_end)
            .or_else(|| self.wording_destination())
            .or_else(reference)
    }

    pub fn follow(&mut self) {
        if self.panes.focus() == Pane::Document && self.referent().is_none() && self.view_graphics() {
            return;
        }
        let broken = self
            .fields()
            .into_iter()
            .map(|n| &self.review().values().list[n])
            .find(|value| value.status == FieldStatus::Broken);
        let broken = broken.map(|value| format!("That leads nowhere: {}", value.reason.as_deref().unwrap_or_default()));
        match (self.panes.focus(), self.destination(), self.address()) {
            (Pane::Document | Pane::Fields, Some(place), _) => {
                self.leap(place);
                self.say(format!(
                    "At {} · {} to go back",
                    self.review().clause(self.cursor.place().paragraph),
                    self.keymap.way(Action::Back)
                ));
            }
            (Pane::Document, None, Some(_)) => {
                self.say(format!("docxrev never opens a link; {} copies its address", self.keymap.way(Action::Copy)))
            }
            (Pane::Document, None, None) if self.term().is_some_and(|(_, is_definition)| is_definition) => {
                _ = self.walk_uses()
            }
            (Pane::Document, None, None) => {
                self.say(broken.unwrap_or_else(|| "There is nothing to follow here".to_owned()))
            }
            _ => self.panes.set_focus(Pane::Document),
        }
    }

    pub fn copy(&mut self) {
        let (review, page) = (self.review(), self.review().page());
        // Struck and inserted text run together would read as neither.
        let text_of = |range: std::ops::Range<Place>| {
            let view = if self.presentation.view() == crate::View::Markup {
                crate::View::Final
            } else {
                self.presentation.view()
            };
            Some(review.text_of(&page, range.clone(), view, "\n"))
                .filter(|text| !text.is_empty())
                .unwrap_or_else(|| review.text_of(&page, range, self.presentation.view(), "\n"))
        };
        let comment = self
            .comment()
            .filter(|_| self.panes.focus() == Pane::Comments)
            .map(|n| review.comment_text(&review.threads().comments[n]));
        let text = self
            .selection()
            .map(text_of)
            .or(comment)
            .or_else(|| self.address())
            .or_else(|| self.paragraph().map(|n| text_of(page.whole(n))))
            .unwrap_or_default();
        drop(page);
        self.cursor.deselect();
        self.say(format!("Copied {}: “{}”", count(text.chars().count(), "character"), excerpt(&text, 40)));
        self.request(Request::Copy(crate::words::harmless(&text).into_owned()));
    }
}
