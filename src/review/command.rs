//! What a reviewer can do to a document.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::document::Place;
use crate::revisions::Decision;

/// One action on a document. It runs as one transaction, and undoes in one step.
///
/// Paragraphs and fields are counted from 1, as [`Review::paragraphs`](crate::Review::paragraphs) and
/// [`Review::fields`](crate::Review::fields) number them.
// The serialised form is stored in recovery journals, so names here must not change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Command {
    /// Accepts or rejects some changes.
    Decide {
        /// Which of the two.
        decision: Decision,
        /// Their ids. One half of a replacement is its id and `.del` or `.ins`.
        changes: Vec<String>,
    },
    /// Accepts or rejects every change.
    DecideAll(Decision),
    /// Starts a thread.
    AddComment {
        /// The text that it is about.
        on: Selection,
        /// The comment. A line feed starts a new paragraph.
        text: String,
    },
    /// Adds to a thread.
    Reply {
        /// Any comment of the thread.
        id: String,
        /// The reply.
        text: String,
    },
    /// Replaces the text of a comment.
    EditComment {
        /// The comment.
        id: String,
        /// Its new text.
        text: String,
    },
    /// Resolves or reopens a thread.
    Resolve {
        /// Any comment of the thread.
        id: String,
        /// False to reopen it.
        resolved: bool,
    },
    /// Deletes the comment with this id, and its replies.
    DeleteComment(String),
    /// Tracks the smallest word-level changes that give a paragraph this text.
    Suggest {
        /// The paragraph.
        paragraph: usize,
        /// Its new text, written as the Final view writes it.
        text: String,
    },
    /// Tracks the deletion of a selection, with any paragraph marks in it.
    SuggestDeletion(Selection),
    /// Tracks a new paragraph that continues the list of the one before it.
    SuggestParagraph {
        /// The paragraph before it.
        after: usize,
        /// Its text.
        text: String,
    },
    /// Updates fields, as tracked changes if the document tracks changes.
    UpdateFields {
        /// These fields, or all that are stale if there are none.
        fields: Vec<usize>,
        /// Values for MERGEFIELD, ASK and FILLIN, by column, bookmark or question.
        values: BTreeMap<String, String>,
    },
    /// Gives stale typed references their right numbers, as tracked changes: those in a selection, or all.
    MendReferences(Option<Selection>),
    /// Fills a form field or a content control.
    Fill {
        /// The field, or the control as [`Review::controls`](crate::Review::controls) numbers it.
        field: usize,
        /// Text, a date, an entry of a list, or `yes` or `no` for a check box.
        value: String,
    },
    /// Rejects a change, and leaves a comment where it was.
    RejectWithReason {
        /// Its id.
        change: String,
        /// The comment.
        text: String,
    },
    /// Tracks new words for every match in every story. Only the words that differ are marked.
    Replace {
        /// What to find. Letter case counts; the kind of quotation mark or space does not.
        find: String,
        /// What to put in its place. After a regular expression, `$1` is its first group.
        with: String,
        /// Whether `find` is a regular expression.
        regex: bool,
        /// Only the matches that start in here.
        within: Option<Selection>,
    },
    /// Tracks new words for part of a paragraph.
    SuggestText {
        /// That part.
        on: Selection,
        /// Its new text.
        text: String,
    },
    /// Tracks a change to paragraphs, rows, notes or cross-references.
    Restructure(Restructuring),
    /// Tracks bold, italic or underline for a selection, or takes that away if all of it has it.
    Format {
        /// The text.
        on: Selection,
        /// Which of the three.
        emphasis: Emphasis,
    },
    /// Takes out what the file gives away. No tracked change is decided.
    Clean {
        /// The sorts of thing.
        what: Vec<crate::Residue>,
        /// Also the comments of this author.
        comments_by: Option<String>,
    },
}

/// A tracked change of structure. Paragraphs are given by their numbers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Restructuring {
    /// Starts a new paragraph where a selection starts.
    Split(Selection),
    /// Joins a paragraph to the next.
    Join(usize),
    /// Moves the paragraphs of a selection, with their bookmarks, to after another.
    Move(Selection, usize),
    /// Takes a paragraph one level up in its list.
    Promote(usize),
    /// Takes a paragraph one level down in its list.
    Demote(usize),
    /// Gives a paragraph the style with this name.
    Style(usize, String),
    /// Adds a row below the one that a paragraph is in. Tabs part the text of its cells.
    AddRow(usize, String),
    /// Deletes the rows that a selection touches.
    DeleteRows(Selection),
    /// Adds a footnote with this text where a selection ends.
    AddFootnote(Selection, String),
    /// Adds a live reference to a paragraph's clause number where a selection ends.
    AddCrossReference(Selection, usize),
}

/// A way to make text stand out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Emphasis {
    /// Bold
    Bold,
    /// Italic
    Italic,
    /// A single underline
    Underline,
}

/// A stretch of one story, from [`Review::select`](crate::Review::select). It holds until the document changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Selection {
    /// Each a paragraph's number and an offset in it.
    from: (usize, u32),
    to: (usize, u32),
}

impl Selection {
    pub(crate) fn new(range: Range<Place>) -> Selection {
        Selection {
            from: (range.start.paragraph + 1, range.start.offset),
            to: (range.end.paragraph + 1, range.end.offset),
        }
    }

    pub(crate) fn range(self) -> Range<Place> {
        Place::new(self.from.0.wrapping_sub(1), self.from.1)..Place::new(self.to.0.wrapping_sub(1), self.to.1)
    }
}

/// What a command did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// In a sentence: "Accepted Seller's deletion in 7.2".
    pub summary: String,
    /// Whether the document changed, so that there is something to undo.
    pub changed: bool,
    /// The id of the comment that it made, if it made one.
    pub comment: Option<String>,
    /// What else the reviewer should know: comments that went with their text, fields that could not be updated.
    pub notes: Vec<String>,
}

impl Outcome {
    pub(super) fn saying(summary: impl Into<String>) -> Outcome {
        Outcome { summary: summary.into(), ..Outcome::default() }
    }
}
