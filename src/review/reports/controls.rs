//! The content controls, as the library and `--json` give them.

use std::ops::Range;

use serde::Serialize;

use crate::controls::{self, Stored};
use crate::document::{Control, NodeRef, Place, View, inline};
use crate::review::Review;
use crate::xml::w;

/// A content control.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ContentControl {
    /// For [`Command::Fill`](crate::Command::Fill). Controls are numbered on from the last field.
    pub number: usize,
    /// `text`, `date`, `drop-down list`, `combo box`, `check box`, `rich text`, `picture`, `group` or `frame`.
    pub kind: String,
    /// Its title, or else its tag.
    pub name: String,
    /// Its text in the Final view.
    pub text: String,
    /// Whether that text is only a prompt.
    pub placeholder: bool,
    /// What its list offers.
    pub entries: Vec<String>,
    /// What Word will show instead, where the value that it is bound to differs from its text.
    pub stored: Option<String>,
    /// The paragraph where it begins, unless it is in a comment.
    pub paragraph: Option<usize>,
    /// The clause that it is in, such as `7.2`.
    pub clause: String,
}

impl Review {
    /// The places that a control covers. One that holds no paragraph is placed past the last.
    pub(crate) fn extent_of(&self, control: NodeRef) -> Range<Place> {
        let (index, element) = (self.index(), self.document.get(control));
        let holder = element.ancestors().find(|e| matches!(e.name(), w::p | w::txbxContent)).filter(|e| e.is(w::p));
        if let Some(n) = holder.and_then(|holder| index.position(NodeRef { node: holder.id, ..control })) {
            let mut offsets: Option<Range<u32>> = None;
            inline::walk(self.document.get(index.entries[n].at), &mut |inline| {
                if element.holds(inline.element.id) {
                    offsets.get_or_insert(inline.offset..0).end = inline.end();
                }
            });
            let offsets = offsets.unwrap_or_default();
            return Place::new(n, offsets.start)..Place::new(n, offsets.end);
        }
        match index.extent(&self.document, control) {
            paragraphs if paragraphs.is_empty() => Place::new(usize::MAX, 0)..Place::new(usize::MAX, 0),
            paragraphs => Place::new(paragraphs.start, 0)..self.page().whole(paragraphs.end - 1).end,
        }
    }

    /// The paragraph that holds an element, or else the first that it holds.
    pub(in crate::review) fn paragraph_around(&self, at: NodeRef) -> Option<usize> {
        let element = self.document.get(at);
        let position = |e: crate::xml::Element<'_>| self.index().position(NodeRef { node: e.id, ..at });
        let holder = element.lineage().find(|e| matches!(e.name(), w::p | w::txbxContent));
        holder.and_then(position).or_else(|| element.subtree().find_map(position))
    }

    /// The content controls, the body's first.
    pub fn controls(&self) -> Vec<ContentControl> {
        let item = |(at, number): (NodeRef, usize)| {
            let (control, paragraph) = (Control { element: self.document.get(at) }, self.paragraph_around(at));
            ContentControl {
                number,
                kind: control.kind().name().to_owned(),
                name: control.name(),
                text: control.text(View::Final),
                placeholder: control.shows_placeholder(),
                entries: controls::entries(control).into_iter().map(|entry| entry.text).collect(),
                stored: if let Stored::Other(text) = controls::stored(&self.document, control.element) {
                    Some(text)
                } else {
                    None
                },
                paragraph: paragraph.and_then(|n| self.number_of(n)),
                clause: paragraph.map(|n| self.clause(n)).unwrap_or_default(),
            }
        };
        controls::all(&self.document).into_iter().zip(self.spans().spans.len() + 1..).map(item).collect()
    }
}
