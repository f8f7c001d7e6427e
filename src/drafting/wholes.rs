//! What an edit must take whole, or leave alone.

use std::ops::Range;

use super::Drafter;
use crate::document::inline::Atom;
use crate::document::{Control, Place, runs};
use crate::error::Error;
use crate::revisions::branches_agree;
use crate::words::excerpt;
use crate::xml::{mc, w};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grip {
    /// It can be deleted whole.
    Deletable,
    /// Any edit of it replaces all of it.
    Replaceable,
    Fixed,
}

/// Something that can be deleted only whole, or not at all.
pub struct Whole {
    pub offsets: Range<u32>,
    what: &'static str,
    pub grip: Grip,
}

impl Whole {
    pub fn refusal(&self, text: &str) -> Error {
        let instead = if self.grip == Grip::Fixed { "edit around it" } else { "delete it whole, or edit around it" };
        Error::refused(format!(
            "that edit goes through the middle of {} (“{}”); {instead}",
            self.what,
            excerpt(text, 24)
        ))
    }
}

impl Drafter<'_> {
    /// The fields, objects, equations and locked controls in a paragraph, in order and apart.
    pub(super) fn wholes(&self, paragraph: usize) -> Vec<Whole> {
        let mut all: Vec<Whole> = Vec::new();
        for field in self
            .page
            .fields
            .in_paragraph(paragraph)
            .into_iter()
            .filter(|&field| self.sources.list[field].code.keyword != "HYPERLINK")
        {
            let span = &self.page.fields.spans[field];
            let (from, to) = (
                self.page.index.place(span.begin).max(Place::new(paragraph, 0)),
                self.page.index.place(span.end).min(self.page.index.end_of(paragraph)),
            );
            all.push(Whole {
                offsets: from.offset..to.offset,
                what: "a field",
                grip: if span.begin.paragraph == span.end.paragraph { Grip::Deletable } else { Grip::Fixed },
            });
        }
        let mut control = None;
        for inline in self.page.inlines(paragraph).iter().filter(|inline| inline.len() > 0) {
            let alternatives =
                || inline.element.ancestors().take_while(|e| !e.is(w::p)).filter(|e| e.is(mc::AlternateContent));
            let placeholder = Control::around(inline.element).find(|control| control.shows_placeholder());
            let (what, grip) = match inline.atom {
                _ if let Some(what) = Control::forbidding(inline.element) => (what, Grip::Fixed),
                Atom::Object(_) => ("an object", Grip::Deletable),
                _ if placeholder.is_some() => ("a placeholder", Grip::Replaceable),
                _ if inline.context.compound.is_some() => ("an equation or ruby text", Grip::Deletable),
                _ if !runs::is_plain(inline) => ("a special character", Grip::Deletable),
                _ if !alternatives().all(branches_agree) => ("text that is stored in two forms", Grip::Deletable),
                _ => continue,
            };
            let same_control = std::mem::replace(&mut control, inline.context.control) == inline.context.control;
            let goes_on = |last: &&mut Whole| {
                last.what == what && last.offsets.end == inline.offset && what != "an object" && same_control
            };
            match all.last_mut().filter(goes_on) {
                Some(last) => last.offsets.end = inline.end(),
                None => all.push(Whole { offsets: inline.offset..inline.end(), what, grip }),
            }
        }
        all.sort_by_key(|whole| (whole.offsets.start, std::cmp::Reverse(whole.offsets.end)));
        all.dedup_by(|inner, outer| inner.offsets.start < outer.offsets.end);
        all
    }
}
