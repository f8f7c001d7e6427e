//! All that a field can read.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::OnceLock;

use jiff::ZonedDateTime;

use super::source::Sources;
use crate::document::{AnchorKind, AnchorRef, Page, View};
use crate::numbering::{Definitions, Labels, NoteNumbers, Numerals};
use crate::ranges::Ranges;
use crate::xml::{Element, w};

/// What fields may know from outside the document.
#[derive(Clone)]
pub struct Environment {
    pub now: ZonedDateTime,
    pub user: String,
    pub path: Option<PathBuf>,
    /// The answers to MERGEFIELD, ASK and FILLIN, by name in lower case.
    pub answers: BTreeMap<String, String>,
}

pub struct Scene<'a> {
    pub page: Page<'a>,
    pub definitions: &'a Definitions,
    pub labels: &'a Labels,
    /// Few fields need them.
    pub notes: &'a OnceLock<NoteNumbers>,
    pub ranges: &'a Ranges,
    pub sources: &'a Sources,
    pub environment: &'a Environment,
}

impl Scene<'_> {
    pub(super) fn notes(&self) -> &NoteNumbers {
        self.notes.get_or_init(|| NoteNumbers::count(self.page.document, self.page.index, View::Final))
    }

    pub(super) fn numerals(&self, paragraph: usize) -> Numerals<'_> {
        Numerals {
            document: self.page.document,
            definitions: self.definitions,
            entry: &self.page.index.entries[paragraph],
        }
    }

    /// The properties of the run that holds the first letter of a field's code.
    pub(super) fn code_properties(&self, field: usize) -> Option<Element<'_>> {
        let (page, span) = (&self.page, &self.page.fields.spans[field]);
        let code = page
            .index
            .anchors_between(span.begin, span.code_end())
            .filter(|found| found.1.kind == AnchorKind::FieldCode);
        let first =
            code.map(|found| page.document.get(page.index.node(found.0))).find(|code| !code.text().trim().is_empty());
        let run = first.map_or_else(|| page.document.get(self.sources.list[field].begin).child(w::r), Element::parent);
        run?.child(w::rPr)
    }

    pub(super) fn language(&self, field: usize, east_asian: bool) -> String {
        let entry = &self.page.index.entries[self.page.fields.spans[field].begin.paragraph];
        self.page.document.language(
            self.code_properties(field),
            entry.facts.listing[View::Final.side()].style,
            east_asian,
        )
    }

    /// Where a place is for the reader: a note or text box is where its reference is.
    pub(super) fn in_body(&self, at: AnchorRef) -> AnchorRef {
        std::iter::successors(Some(at), |at| self.page.index.referrer(at.paragraph)).last().unwrap_or(at)
    }
}
