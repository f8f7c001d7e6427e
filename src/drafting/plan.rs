//! Tracked edits that have been worked out, and writing them.

use std::ops::Range;

use super::inserts;
use crate::controls::{self, Cause};
use crate::document::{NodeRef, Place, Transaction};
use crate::error::Result;
use crate::revisions::{Signature, Splice, Tracker};
use crate::xml::{Name, NodeId, w};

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
    Split(u32),
    /// These paragraphs come after it.
    MoveHere(Vec<NodeId>),
    /// A style's id, and a list's id and level.
    Restyle(Option<String>, Option<(i32, usize)>),
    /// The node is the row above.
    AddRow(Vec<String>),
    Format {
        offsets: Range<u32>,
        property: Name,
        value: Option<bool>,
    },
    Footnote(u32, String),
    CrossReference {
        offset: u32,
        target: NodeRef,
        bookmark: Option<String>,
        number: String,
    },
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

    /// Adds the steps of a plan for later paragraphs.
    pub fn extend(&mut self, later: Plan) {
        self.steps.extend(later.steps);
        self.places.extend(later.places);
    }

    /// Returns what else the user should be told.
    pub fn write(&self, tx: &mut Transaction<'_>, signature: &Signature) -> Result<Vec<String>> {
        for (at, step) in &self.steps {
            let serial = if matches!(step, Step::MoveHere(_)) { tx.fresh_id() } else { 0 };
            match step {
                Step::Footnote(offset, text) => inserts::footnote(tx, *at, *offset, text, signature)?,
                Step::CrossReference { offset, target, bookmark, number } => {
                    inserts::cross_reference(tx, *at, *offset, *target, bookmark.as_deref(), number, signature)
                }
                _ => {}
            }
            Tracker::on(tx, *at, signature, |tracker, paragraph| match step {
                Step::Footnote(..) | Step::CrossReference { .. } => {}
                Step::Split(offset) => _ = tracker.split_paragraph(paragraph, *offset),
                Step::MoveHere(sources) => tracker.move_paragraphs(sources, paragraph, serial),
                Step::Restyle(style, list) => tracker.restyle(paragraph, style.as_deref(), *list),
                Step::AddRow(cells) => tracker.add_row(paragraph, cells),
                Step::Format { offsets, property, value } => {
                    tracker.format_text(paragraph, offsets.clone(), *property, *value)
                }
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
