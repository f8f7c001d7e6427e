//! Tracked edits that have been worked out, and writing them.

use std::ops::Range;

use crate::document::{NodeRef, Place, Transaction};
use crate::revisions::{Signature, Splice, Tracker};
use crate::xml::{NodeId, w};

/// One edit of one paragraph.
pub enum Step {
    Splice(Vec<Splice>),
    StrikeMark,
    /// Take the properties of another paragraph of the same part.
    FormatLike(NodeId),
    /// A new paragraph after it for each line.
    AddParagraphs(String),
}

#[derive(Default)]
pub struct Plan {
    steps: Vec<(NodeRef, Step)>,
    /// The text that it touches.
    pub places: Vec<Range<Place>>,
}

impl Plan {
    pub(super) fn push(&mut self, paragraph: NodeRef, step: Step) {
        self.steps.push((paragraph, step));
    }

    pub fn write(&self, tx: &mut Transaction<'_>, signature: &Signature) {
        for (at, step) in &self.steps {
            Tracker::on(tx, *at, signature, |tracker, paragraph| match step {
                Step::Splice(splices) => tracker.splice(paragraph, splices),
                Step::StrikeMark => tracker.mark_paragraph(paragraph, w::del),
                Step::FormatLike(model) => tracker.format_like(paragraph, *model),
                Step::AddParagraphs(text) => {
                    text.split('\n').fold(paragraph, |previous, line| tracker.add_paragraph(previous, line));
                }
            });
        }
    }
}
