//! Tracked edits that have been worked out, and writing them.

use std::ops::Range;

use crate::controls::{self, Cause};
use crate::document::{NodeRef, Place, Transaction};
use crate::error::Result;
use crate::revisions::{Signature, Splice, Tracker};
use crate::xml::{NodeId, w};

/// One edit of one paragraph.
pub enum Step {
    Splice(Vec<Splice>),
    StrikeMark,
    /// Take the properties of another paragraph of the same part.
    FormatLike(NodeId),
    /// A new paragraph after it for each line, each with the style that it takes if that is not the one before it.
    AddParagraphs(Vec<(String, Option<String>)>),
    /// The node is a note or a row.
    StrikeAll,
    /// The node is a control.
    StrikeTags,
}

#[derive(Default)]
pub struct Plan {
    pub(super) steps: Vec<(NodeRef, Step)>,
    /// The text that it touches.
    pub places: Vec<Range<Place>>,
}

impl Plan {
    pub(super) fn push(&mut self, paragraph: NodeRef, step: Step) {
        self.steps.push((paragraph, step));
    }

    /// Returns what else the user should be told.
    pub fn write(&self, tx: &mut Transaction<'_>, signature: &Signature) -> Result<Vec<String>> {
        for (at, step) in &self.steps {
            Tracker::on(tx, *at, signature, |tracker, paragraph| match step {
                Step::Splice(splices) => tracker.splice(paragraph, splices),
                Step::StrikeMark => tracker.mark_paragraph(paragraph, w::del),
                Step::FormatLike(model) => tracker.format_like(paragraph, *model),
                Step::AddParagraphs(lines) => {
                    lines.iter().fold(paragraph, |previous, (text, style)| {
                        tracker.add_paragraph(previous, text, style.as_deref())
                    });
                }
                Step::StrikeAll => tracker.strike_all(paragraph),
                Step::StrikeTags => tracker.track_tags(paragraph, false),
            });
        }
        controls::follow(tx, Cause::Edit(Some(signature)))
    }
}
