//! A document as comparing sees it: each story, cell, note and text box a flat run of pieces.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::tokens::Token;
use crate::document::{NodeRef, PartId};
use crate::xml::NodeId;

pub type FlowId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    FieldBegin,
    Code,
    FieldSeparator,
    FieldEnd,
    /// A picture, a note's reference, an equation, a page break: whatever goes only whole.
    Object,
    /// The end of a paragraph.
    Mark,
    Table(usize),
}

/// The content of one element of a run, or a paragraph's mark, or a table.
#[derive(Clone, Debug)]
pub struct Piece {
    /// Its bytes in the flow's text. What is not text takes one.
    pub span: Range<u32>,
    pub kind: Kind,
    /// The element in the run, the equation, the paragraph or the table.
    pub node: NodeId,
    /// What an object is, and whether a mark ends a section.
    pub key: u64,
    /// The links and controls around it.
    pub context: u64,
    /// The properties of its run or paragraph.
    pub format: u64,
    /// The flows of its note or its text boxes.
    pub inner: Vec<FlowId>,
    pub inserted_by: Option<NodeId>,
    pub deleted_by: Option<NodeId>,
}

impl Piece {
    pub fn ends_block(&self) -> bool {
        matches!(self.kind, Kind::Mark | Kind::Table(_))
    }
}

/// Something that stands between pieces, such as one end of a bookmark.
#[derive(Clone, Copy)]
pub struct Marker {
    pub offset: u32,
    pub node: NodeId,
    /// Whether it is after what the reading leaves out at that offset.
    pub follows_hidden: bool,
}

#[derive(Default)]
pub struct Strand {
    pub text: String,
    pub pieces: Vec<Piece>,
    pub markers: Vec<Marker>,
}

impl Strand {
    pub fn len(&self) -> u32 {
        self.text.len() as u32
    }

    pub fn slice(&self, span: Range<u32>) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The piece that holds an offset.
    pub fn at(&self, offset: u32) -> &Piece {
        &self.pieces[self.pieces.partition_point(|piece| piece.span.end <= offset)]
    }

    pub fn pieces_in(&self, span: Range<u32>) -> &[Piece] {
        pieces_in(&self.pieces, span)
    }
}

/// The pieces that have some part in a span.
pub fn pieces_in(pieces: &[Piece], span: Range<u32>) -> &[Piece] {
    let rest = &pieces[pieces.partition_point(|piece| piece.span.end <= span.start)..];
    &rest[..rest.partition_point(|piece| piece.span.start < span.end && !span.is_empty())]
}

/// A stretch of what a reading leaves out, and the offset in the rest at which it stands.
pub struct Inset {
    pub offset: u32,
    pub span: Range<u32>,
}

pub struct Flow {
    pub part: PartId,
    /// The body, header, cell, note or text box.
    pub holder: NodeId,
    pub shown: Strand,
    pub tokens: Vec<Token>,
    /// The insertions that the reading leaves out.
    pub hidden: Strand,
    pub insets: Vec<Inset>,
    /// The same text box in the branches that are not selected.
    pub twins: Vec<FlowId>,
    /// Whether it is in a text box.
    pub is_boxed: bool,
}

impl Flow {
    pub fn node(&self, node: NodeId) -> NodeRef {
        NodeRef { part: self.part, node }
    }
}

pub struct Cell {
    pub node: NodeId,
    pub flow: FlowId,
    pub format: u64,
    /// Its first grid column, and whether it continues the cell above.
    pub column: usize,
    pub continues: bool,
}

pub struct Row {
    pub node: NodeId,
    pub format: u64,
    pub cells: Vec<Cell>,
}

pub struct Table {
    pub node: NodeId,
    pub part: PartId,
    pub format: u64,
    pub rows: Vec<Row>,
    /// The rows that the reading leaves out, each with the number of those before it that it has.
    pub hidden_rows: Vec<(usize, NodeId)>,
}

#[derive(Default)]
pub struct Reading {
    pub flows: Vec<Flow>,
    pub tables: Vec<Table>,
    /// The key of each link and control.
    pub wrappers: FxHashMap<NodeRef, u64>,
    /// The flow of the body and of each header or footer that has been read.
    pub stories: FxHashMap<PartId, FlowId>,
}

impl Reading {
    /// Every flow in a piece, at the first depth.
    pub fn flows_in<'a>(&'a self, piece: &'a Piece) -> impl Iterator<Item = FlowId> + 'a {
        let rows = if let Kind::Table(table) = piece.kind { &self.tables[table].rows[..] } else { &[] };
        piece.inner.iter().copied().chain(rows.iter().flat_map(|row| &row.cells).map(|cell| cell.flow))
    }
}
