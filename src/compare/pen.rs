//! Writing in one flow of the document that receives the changes: cutting its runs, and tracking what is in them.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::adopt::Imports;
use super::flow::{Flow, Kind, Piece, Reading, pieces_in};
use super::moves::{Moved, move_at};
use crate::document::{Control, Document, NodeRef, PartId, View, flow, runs, table};
use crate::revisions::Tracker;
use crate::xml::{At, Element, Name, NodeId, el, w};

/// The document that markup is taken from.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub document: &'a Document,
    pub reading: &'a Reading,
    pub part: PartId,
}

impl<'a> Source<'a> {
    pub fn get(&self, node: NodeId) -> Element<'a> {
        self.document.tree(self.part).get(node)
    }
}

pub struct Pen<'p, 'a> {
    pub tracker: &'p mut Tracker<'a>,
    pub source: Source<'p>,
    pub reading: &'p Reading,
    pub flow: &'p Flow,
    pub imports: &'p mut Imports,
    /// The flow's pieces, once they have been cut.
    pub pieces: Vec<Piece>,
    /// The controls that have been given old content, and so were there before.
    pub received: FxHashSet<NodeId>,
    /// The first and last node of each end of a move, by its number and its name.
    pub moved: FxHashMap<(usize, Name), (NodeId, NodeId)>,
}

impl<'p, 'a> Pen<'p, 'a> {
    pub fn new(
        tracker: &'p mut Tracker<'a>,
        source: Source<'p>,
        reading: &'p Reading,
        flow: &'p Flow,
        imports: &'p mut Imports,
    ) -> Pen<'p, 'a> {
        Pen {
            tracker,
            source,
            reading,
            flow,
            imports,
            pieces: Vec::new(),
            received: FxHashSet::default(),
            moved: FxHashMap::default(),
        }
    }

    pub fn get(&self, node: NodeId) -> Element<'_> {
        self.tracker.editor.get(node)
    }

    /// A deep copy of an element of the source.
    pub fn import(&mut self, element: Element<'_>) -> NodeId {
        self.imports.element(&mut self.tracker.editor, self.source.part, self.flow.part, element)
    }

    pub fn import_tag(&mut self, element: Element<'_>) -> NodeId {
        self.imports.tag(&mut self.tracker.editor, self.source.part, self.flow.part, element)
    }

    /// Cuts the pieces, and their runs, at these offsets. All that follows is done on whole pieces.
    pub fn cut(&mut self, mut offsets: Vec<u32>) {
        offsets.sort_unstable();
        offsets.dedup();
        let strand = &self.flow.shown;
        for piece in strand.pieces.iter().rev() {
            let mut rest = piece.clone();
            let can_cut = matches!(self.get(piece.node).name(), w::t | w::delText | w::instrText | w::delInstrText);
            while let Some(at) = offsets.pop_if(|at| *at > piece.span.start) {
                if at < rest.span.end && can_cut && strand.text.is_char_boundary(at as usize) {
                    let editor = &mut self.tracker.editor;
                    let leaf = editor.copy_tag(piece.node);
                    editor.set_text(leaf, strand.slice(at..rest.span.end));
                    editor.put(leaf, At::After(piece.node));
                    runs::split_before(editor, leaf, &mut self.tracker.fresh);
                    self.pieces.push(Piece { span: at..rest.span.end, node: leaf, ..piece.clone() });
                    rest.span.end = at;
                }
            }
            if rest.span != piece.span {
                self.tracker.editor.set_text(piece.node, strand.slice(rest.span.clone()));
            }
            self.pieces.push(rest);
        }
        self.pieces.reverse();
    }

    pub fn pieces_in(&self, span: Range<u32>) -> Vec<Piece> {
        pieces_in(&self.pieces, span).to_vec()
    }

    /// The run that starts with an element, or the element itself if it is in none.
    pub fn run_from(&mut self, leaf: NodeId) -> NodeId {
        let element = self.get(leaf);
        let Some(run) = element.parent().filter(|parent| parent.is(w::r)).map(|run| run.id) else { return leaf };
        let is_content = |e: &Element<'_>| !e.is(w::rPr) && e.local() != "lastRenderedPageBreak";
        match std::iter::successors(element.previous_stored(), |e| e.previous_stored()).find(is_content) {
            Some(_) => runs::split_before(&mut self.tracker.editor, leaf, &mut self.tracker.fresh).unwrap_or(run),
            None => run,
        }
    }

    /// The runs and equations that hold some pieces of one paragraph, and nothing else.
    pub fn units(&mut self, pieces: &[Piece]) -> Vec<NodeId> {
        let mut units: Vec<NodeId> = Vec::new();
        for (n, piece) in pieces.iter().enumerate() {
            let follows = n > 0
                && self.get(piece.node).is_child_of(w::r)
                && self.get(piece.node).previous_stored().is_some_and(|e| e.id == pieces[n - 1].node);
            if !follows {
                units.push(self.run_from(piece.node));
            }
            let next = self.get(piece.node).next_stored().filter(|next| next.is_child_of(w::r)).map(|next| next.id);
            if let Some(next) = next.filter(|&next| pieces.get(n + 1).is_none_or(|piece| piece.node != next)) {
                runs::split_before(&mut self.tracker.editor, next, &mut self.tracker.fresh);
            }
        }
        units
    }

    /// Marks a span as inserted, or as the destination of moves.
    pub fn mark_inserted(&mut self, span: Range<u32>, moves: &[Moved]) {
        let (pieces, number) = (self.pieces_in(span.clone()), |piece: &Piece| move_at(moves, piece.span.start));
        for group in pieces.chunk_by(|one, next| !one.ends_block() && !next.ends_block() && number(one) == number(next))
        {
            let (first, number) = (&group[0], number(&group[0]));
            let name = if number.is_some() { w::moveTo } else { w::ins };
            let nodes = match first.kind {
                Kind::Table(table) => {
                    self.reading.tables[table].rows.iter().for_each(|row| self.mark_inserted_row(row.node));
                    continue;
                }
                Kind::Mark => {
                    self.reauthor(first.inserted_by);
                    self.tracker.mark_paragraph(first.node, name);
                    vec![first.node]
                }
                _ => self.units(group).into_iter().map(|unit| self.wrap_inserted(unit, name)).collect(),
            };
            nodes.into_iter().for_each(|node| self.note_moved(number, name, node));
        }
        // A comment's reference would hold up a paragraph that is rejected whole.
        let markers = &self.flow.shown.markers;
        let inside = markers[markers.partition_point(|marker| marker.offset < span.start)..]
            .iter()
            .take_while(|marker| marker.offset < span.end);
        for marker in inside {
            let (reference, rest) =
                (self.get(marker.node), &pieces[pieces.partition_point(|piece| piece.span.start < marker.offset)..]);
            if !reference.is(w::commentReference) {
                continue;
            }
            let starts_inside =
                pieces.iter().take_while(|piece| piece.span.end <= marker.offset).any(Piece::ends_block)
                    || span.start == 0
                    || self.flow.shown.at(span.start - 1).ends_block();
            if starts_inside
                && rest.iter().any(|piece| piece.kind == Kind::Mark)
                && reference.ancestor(w::ins).is_none()
            {
                let piece = Piece { node: marker.node, ..rest[0].clone() };
                self.units(&[piece]).into_iter().for_each(|unit| _ = self.wrap_inserted(unit, w::ins));
            }
        }
    }

    /// What was slipped into someone's insertion is not theirs.
    fn reauthor(&mut self, marker: Option<NodeId>) {
        if let Some(marker) = marker.filter(|&marker| self.get(marker).first_stored().is_none()) {
            self.tracker.editor.remove(marker);
        }
    }

    pub fn mark_inserted_row(&mut self, row: NodeId) {
        self.reauthor(
            self.get(row).child(w::trPr).and_then(|properties| properties.child(w::ins)).map(|marker| marker.id),
        );
        self.tracker.mark_row(row, w::ins);
    }

    /// Returns the wrapper. A unit that was in another's insertion leaves it, and one that is deleted stays deleted.
    fn wrap_inserted(&mut self, unit: NodeId, name: Name) -> NodeId {
        let around: Vec<NodeId> = self
            .get(unit)
            .ancestors()
            .take_while(|e| matches!(e.name(), w::ins | w::del | w::moveFrom | w::moveTo))
            .map(|e| e.id)
            .collect();
        let is_open = |previous: &Element<'_>| previous.is(name) && Some(&previous.id) == self.tracker.fresh.last();
        if let Some(open) = self
            .get(unit)
            .previous_stored()
            .filter(|previous| around.is_empty() && is_open(previous))
            .map(|open| open.id)
        {
            self.tracker.editor.put(unit, At::End(open));
            return open;
        }
        let at = runs::outside_revisions(&mut self.tracker.editor, At::Before(unit), &mut self.tracker.fresh);
        let left: Vec<NodeId> = self.get(unit).ancestors().take(around.len()).map(|e| e.id).collect();
        let wrapper = self.tracker.mark(name, Vec::new(), at);
        let mut holder = wrapper;
        if let Some(&deletion) = around.iter().find(|&&node| matches!(self.get(node).name(), w::del | w::moveFrom)) {
            holder = self.tracker.editor.copy_tag(deletion);
            self.tracker.editor.put(holder, At::End(wrapper));
            self.tracker.fresh.push(holder);
        }
        self.tracker.editor.put(unit, At::End(holder));
        for emptied in left {
            if self.get(emptied).first_stored().is_none() {
                self.tracker.editor.remove(emptied);
            }
        }
        wrapper
    }

    pub fn note_moved(&mut self, number: Option<usize>, name: Name, node: NodeId) {
        if let Some(number) = number {
            let (_, last) = self.moved.entry((number, name)).or_insert((node, node));
            *last = node;
        }
    }

    /// Puts the range markers around each end of a move. `series` keeps their names apart from any in the file.
    pub fn close_moves(&mut self, series: u32) {
        let mut ends: Vec<((usize, Name), (NodeId, NodeId))> = self.moved.drain().collect();
        ends.sort_by_key(|&(_, nodes)| nodes);
        for ((number, name), (first, last)) in ends {
            let (start, end) = match name {
                w::moveTo => (w::moveToRangeStart, w::moveToRangeEnd),
                _ => (w::moveFromRangeStart, w::moveFromRangeEnd),
            };
            let start = self.tracker.mark(start, Vec::new(), At::Before(first));
            self.tracker.editor.set_attr(start, w::name, &format!("move{series}{number:06}"));
            let end = self.tracker.editor.add(el(end).attr(w::id, 0), At::After(last));
            self.tracker.fresh.push(end);
        }
    }

    /// Tracks the tags of the controls in a span that hold nothing from before.
    pub fn mark_inserted_controls(&mut self, span: Range<u32>) {
        let outside = |offset: Option<u32>| {
            pieces_in(&self.pieces, offset.map_or(0..0, |offset| offset..offset + 1)).first().map(|piece| piece.node)
        };
        let (before, after, mut controls) = (outside(span.start.checked_sub(1)), outside(Some(span.end)), Vec::new());
        for piece in pieces_in(&self.pieces, span) {
            let around =
                self.get(piece.node).ancestors().take_while(|e| e.id != self.flow.holder).filter_map(Control::of);
            let is_new = |control: &Control<'_>| {
                let holds = |node: &NodeId| control.element.holds(*node);
                !before.iter().chain(&after).any(holds)
                    && !self.received.contains(&control.element.id)
                    && control.is_shown(View::Original)
            };
            controls.extend(around.filter(is_new).map(|control| control.element.id));
        }
        controls.sort_unstable();
        controls.dedup();
        controls.into_iter().for_each(|control| self.tracker.track_tags(control, true));
    }

    /// Whether the paragraph or row that a piece of the source ends is deleted there already.
    pub fn is_struck(element: Element<'_>) -> bool {
        if element.is(w::tr) { table::presence(element).deleted } else { flow::mark_presence(element).deleted }
    }

    pub fn key_of_wrapper(&self, node: NodeId) -> Option<u64> {
        self.reading.wrappers.get(&NodeRef { part: self.flow.part, node }).copied()
    }
}
