//! What an edit must take whole, or leave alone.

use std::ops::Range;

use super::Drafter;
use crate::document::inline::Atom;
use crate::document::{Place, runs};
use crate::error::Error;
use crate::words::excerpt;
use crate::xml::{Element, w};

/// Something that can be deleted only whole, or not at all.
pub struct Whole {
    pub offsets: Range<u32>,
    what: &'static str,
    pub deletable: bool,
}

impl Whole {
    pub fn refusal(&self, text: &str) -> Error {
        let instead = if self.deletable { "delete it whole, or edit around it" } else { "edit around it" };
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
            .filter(|&field| self.sources.0[field].code.keyword != "HYPERLINK")
        {
            let span = &self.page.fields.spans[field];
            let (from, to) = (
                self.page.index.place(span.begin).max(Place::new(paragraph, 0)),
                self.page.index.place(span.end).min(self.page.index.end_of(paragraph)),
            );
            all.push(Whole {
                offsets: from.offset..to.offset,
                what: "a field",
                deletable: span.begin.paragraph == span.end.paragraph,
            });
        }
        for inline in self.page.inlines(paragraph).iter().filter(|inline| inline.len() > 0) {
            let lock = |control: Element<'_>| {
                control
                    .child(w::sdtPr)?
                    .value_of(w::lock)
                    .filter(|lock| lock.to_lowercase().contains("contentlocked"))
                    .map(drop)
            };
            let (what, deletable) = match inline.atom {
                _ if inline.element.ancestors().any(|e| e.is(w::sdt) && lock(e).is_some()) => {
                    ("a locked content control", false)
                }
                Atom::Object(_) => ("an object", true),
                _ if inline.context.compound.is_some() => ("an equation or ruby text", true),
                _ if !runs::is_plain(inline) => ("a special character", true),
                _ => continue,
            };
            match all
                .last_mut()
                .filter(|last| last.what == what && last.offsets.end == inline.offset && what != "an object")
            {
                Some(last) => last.offsets.end = inline.end(),
                None => all.push(Whole { offsets: inline.offset..inline.end(), what, deletable }),
            }
        }
        all.sort_by_key(|whole| (whole.offsets.start, std::cmp::Reverse(whole.offsets.end)));
        all.dedup_by(|inner, outer| inner.offsets.start < outer.offsets.end);
        all
    }
}
