//! A change as a person counts one.

use std::ops::Range;

use compact_str::CompactString;
use serde::Serialize;

use crate::document::{Document, Host, NodeRef, Place, Shift, Story};
use crate::xml::{Name, w};

/// What a tracked change does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ChangeKind {
    /// Text, paragraphs, rows, cells or controls added
    Insertion,
    /// Text, paragraphs, rows, cells or controls removed
    Deletion,
    /// A deletion with the insertion beside it, by one author
    Replacement,
    /// Both ends of a move
    Move,
    /// The formatting or numbering of text, paragraphs, tables, sections or styles
    Formatting,
    /// Table cells merged or split
    Merge,
}

impl ChangeKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            ChangeKind::Insertion => "insertion",
            ChangeKind::Deletion => "deletion",
            ChangeKind::Replacement => "replacement",
            ChangeKind::Move => "move",
            ChangeKind::Formatting => "formatting",
            ChangeKind::Merge => "merge",
        }
    }
}

/// What a change is about. Where it is about several things, the last of these names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Text,
    Equation,
    Numbering,
    Paragraph,
    Control,
    Section,
    Table,
    Cell,
    Row,
    Style,
}

impl Subject {
    pub fn name(self) -> &'static str {
        match self {
            Subject::Text => "text",
            Subject::Equation => "equation",
            Subject::Numbering => "numbering",
            Subject::Paragraph => "paragraph",
            Subject::Control => "content control",
            Subject::Section => "section",
            Subject::Table => "table",
            Subject::Cell => "cell",
            Subject::Row => "row",
            Subject::Style => "style",
        }
    }
}

/// One side of a replacement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Half {
    Deletion,
    Insertion,
}

impl Half {
    pub fn suffix(self) -> &'static str {
        match self {
            Half::Deletion => ".del",
            Half::Insertion => ".ins",
        }
    }
}

/// One mark of a change, and the text that it covers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    pub at: NodeRef,
    pub name: Name,
    pub host: Host,
    pub start: Place,
    pub end: Place,
}

impl Piece {
    /// Whether it takes something away or adds something.
    pub fn half(&self) -> Option<Half> {
        half_of(self.name)
    }

    pub fn covers(&self, place: Place) -> bool {
        self.start == place || (self.start..self.end).contains(&place)
    }
}

pub fn half_of(name: Name) -> Option<Half> {
    match name {
        w::del | w::moveFrom | w::cellDel | w::moveFromRangeStart | w::moveFromRangeEnd => Some(Half::Deletion),
        w::ins | w::moveTo | w::cellIns | w::moveToRangeStart | w::moveToRangeEnd => Some(Half::Insertion),
        w::customXmlDelRangeStart
        | w::customXmlDelRangeEnd
        | w::customXmlMoveFromRangeStart
        | w::customXmlMoveFromRangeEnd => Some(Half::Deletion),
        w::customXmlInsRangeStart
        | w::customXmlInsRangeEnd
        | w::customXmlMoveToRangeStart
        | w::customXmlMoveToRangeEnd => Some(Half::Insertion),
        _ => None,
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub kind: ChangeKind,
    pub subject: Subject,
    pub author: CompactString,
    pub story: Story,
    /// Around all its pieces. A change that is in no paragraph is placed past the last.
    pub start: Place,
    pub end: Place,
    pub pieces: Box<[Piece]>,
    pub(super) key: u32,
    /// It is held together by more than the nearness of its marks and the rows, notes and text boxes that they track.
    pub(super) linked: bool,
}

impl Change {
    pub fn marks(&self, half: Option<Half>) -> impl Iterator<Item = NodeRef> {
        self.pieces.iter().filter(move |piece| half.is_none() || piece.half() == half).map(|piece| piece.at)
    }

    pub(super) fn places(&mut self) -> impl Iterator<Item = &mut Place> {
        let pieces = self.pieces.iter_mut().flat_map(|piece| [&mut piece.start, &mut piece.end]);
        pieces.chain([&mut self.start, &mut self.end])
    }

    pub(super) fn carry(&mut self, shift: &Shift) {
        match shift.uniform_from(self.start.paragraph) {
            Some(by) => self.places().for_each(|place| place.paragraph = place.paragraph.wrapping_add(by)),
            None => self.places().for_each(|place| shift.carry(&mut place.paragraph)),
        }
    }

    pub fn date(&self, document: &Document) -> Option<String> {
        self.marks(None).find_map(|at| document.get(at).attr(w::date)).map(|date| date.into_owned())
    }

    /// Whether it has a part between two places.
    pub fn overlaps(&self, range: &Range<Place>) -> bool {
        self.pieces
            .iter()
            .any(|piece| piece.start < range.end && (piece.end > range.start || piece.start >= range.start))
    }
}
