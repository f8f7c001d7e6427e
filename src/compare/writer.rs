//! Writing a script as tracked changes in the new document.

use rustc_hash::FxHashSet;

use super::Options;
use super::adopt::Imports;
use super::align::{FlowPair, Script};
use super::bookmarks::Bookmarks;
use super::flow::{Flow, Kind, Piece, Reading};
use super::formats::{self, Reformatted};
use super::keys::{Keys, SECTION_DEFAULTS};
use super::lists::Lists;
use super::moves::Moves;
use super::pairing::{Pair, gaps};
use super::pen::{Pen, Source};
use super::placing::Cargo;
use super::rows::TablePair;
use crate::document::{Document, PartId, Transaction, View, order, properties_in, table};
use crate::revisions::{Signature, Tracker};
use crate::xml::{At, Element, NodeId, w};

pub struct Writer<'a> {
    pub old: &'a Document,
    pub before: &'a Reading,
    pub after: &'a Reading,
    pub options: &'a Options,
    pub signature: &'a Signature,
    pub lists: &'a Lists,
    pub bookmarks: Bookmarks,
    pub moves: Moves,
    pub imports: &'a mut Imports,
}

/// How a paragraph that is kept differs.
struct MarkChange {
    old: NodeId,
    new: NodeId,
    properties: bool,
    own_format: bool,
    section: bool,
}

fn mark_properties(paragraph: Element<'_>) -> Option<Element<'_>> {
    properties_in(paragraph.child(w::pPr)?, w::rPr, View::Original)
}

impl Writer<'_> {
    pub fn write(&mut self, tx: &mut Transaction<'_>, script: &Script) {
        let series = tx.fresh_id();
        script.flows.iter().for_each(|pair| self.flow(tx, pair, series));
        script.tables.iter().for_each(|pair| self.table(tx, pair));
        let last = [self.old, &**tx].map(|document| document.last_section().map(|section| section.id));
        if let [Some(old), Some(new)] = last
            && self.sections_differ(tx, self.old.tree(PartId::MAIN).get(old), tx.tree(PartId::MAIN).get(new))
        {
            let body = &self.after.flows[self.after.stories[&PartId::MAIN]];
            self.with_pen(tx, PartId::MAIN, body, |pen| pen.record_section(new, pen.source.get(old)));
        }
    }

    fn with_pen(&mut self, tx: &mut Transaction<'_>, from: PartId, flow: &Flow, work: impl FnOnce(&mut Pen<'_, '_>)) {
        let source = Source { document: self.old, reading: self.before, part: from };
        Tracker::in_part(tx, flow.part, Some(self.signature), |tracker| {
            work(&mut Pen::new(tracker, source, self.after, flow, self.imports))
        });
    }

    fn sections_differ(&self, new: &Document, one: Element<'_>, other: Element<'_>) -> bool {
        // A pending change's snapshot holds only what differed, and stands for those properties.
        let key = |document: &Document, section: Element<'_>| {
            let snapshot = section.child(w::sectPrChange).and_then(|change| change.child(w::sectPr));
            let stays =
                |e: &Element<'_>| snapshot.is_none_or(|snapshot| snapshot.stored().all(|old| old.local() != e.local()));
            Keys::new(document)
                .some_properties(snapshot.into_iter().flat_map(Element::stored).chain(section.stored().filter(stays)))
        };
        !self.options.ignore_formatting && key(self.old, one) != key(new, other)
    }

    fn mark_change(&self, new: &Document, flows: [&Flow; 2], [one, other]: [&Piece; 2]) -> Option<MarkChange> {
        let [old_flow, new_flow] = flows;
        let (before, after) = (self.old.get(old_flow.node(one.node)), new.get(new_flow.node(other.node)));
        let (same_list, is_listed) = self.lists.agree([self.old, new], [before, after]);
        // A mark's own format shows only in its label.
        let own_format = is_listed
            && !self.options.ignore_formatting
            && Keys::new(self.old).properties(mark_properties(before))
                != Keys::new(new).properties(mark_properties(after));
        let [old_section, new_section] =
            [before, after].map(|paragraph| paragraph.child(w::pPr).and_then(|p| p.child(w::sectPr)));
        let section = old_section.zip(new_section).is_some_and(|(one, other)| self.sections_differ(new, one, other));
        let properties = one.format != other.format || !same_list;
        (properties || own_format || section).then_some(MarkChange {
            old: one.node,
            new: other.node,
            properties,
            own_format,
            section,
        })
    }

    fn flow(&mut self, tx: &mut Transaction<'_>, pair: &FlowPair, series: u32) {
        let (new, old) = (&self.after.flows[pair.new], pair.old.map(|old| &self.before.flows[old]));
        let (mut reformatted, mut marks): (Vec<Reformatted>, Vec<MarkChange>) = Default::default();
        if let Some(old) = old {
            let shows = |one: &Piece, other: &Piece| {
                formats::draws_on_spaces(self.old.get(old.node(one.node)))
                    || formats::draws_on_spaces(tx.get(new.node(other.node)))
            };
            reformatted = formats::reformatted(pair, old, new, shows);
            let kept = formats::overlaps(pair, old, new).filter(|(_, one, _)| one.kind == Kind::Mark);
            marks = kept.filter_map(|(_, one, other)| self.mark_change(tx, [old, new], [one, other])).collect();
        }
        let mut markers = old.map(|old| self.bookmarks.wanted_in(self.old, pair, old)).unwrap_or_default();
        if pair.changes.is_empty() && reformatted.is_empty() && marks.is_empty() && markers.is_empty() {
            return;
        }
        let sources = pair.old.and_then(|old| self.moves.sources.remove(&old)).unwrap_or_default();
        let destinations = self.moves.destinations.remove(&pair.new).unwrap_or_default();
        let mut cargoes: Vec<(u32, Cargo<'_>)> = Vec::new();
        if let Some(old) = old {
            let cargo =
                |span, markers| Cargo { strand: &old.shown, holder: old.holder, span, markers, moves: &sources };
            for change in pair.changes.iter().rev().filter(|change| !change.old.is_empty()) {
                let inside = markers.partition_point(|marker| marker.offset < change.old.start)
                    ..markers.partition_point(|marker| marker.offset <= change.old.end);
                cargoes.push((change.new.start, cargo(change.old.clone(), markers.drain(inside).collect())));
            }
            cargoes.extend(
                markers
                    .into_iter()
                    .map(|marker| (pair.forwards(marker.offset), cargo(marker.offset..marker.offset, vec![marker]))),
            );
            cargoes.sort_by_key(|(offset, cargo)| (*offset, cargo.span.start));
        }
        let spans = pair
            .changes
            .iter()
            .map(|change| &change.new)
            .chain(reformatted.iter().map(|stretch| &stretch.span))
            .chain(destinations.iter().map(|end| &end.span));
        let cuts: Vec<u32> =
            spans.flat_map(|span| [span.start, span.end]).chain(cargoes.iter().map(|&(offset, _)| offset)).collect();
        self.with_pen(tx, old.unwrap_or(new).part, new, |pen| {
            pen.cut(cuts);
            reformatted.iter().for_each(|stretch| pen.reformat(stretch));
            marks.iter().for_each(|change| pen.record_mark(change));
            cargoes.iter().for_each(|(offset, cargo)| pen.bring(cargo, *offset));
            for change in &pair.changes {
                pen.mark_inserted(change.new.clone(), &destinations);
                pen.mark_inserted_controls(change.new.clone());
            }
            pen.close_moves(series);
        });
    }

    fn table(&mut self, tx: &mut Transaction<'_>, pair: &TablePair) {
        let (before, after) = (&self.before.tables[pair.tables.old], &self.after.tables[pair.tables.new]);
        let Some(first) = pair.rows.first() else { return };
        let (old_table, flow) =
            (self.old.tree(before.part).get(before.node), &self.after.flows[after.rows[first.rows.new].cells[0].flow]);
        let [old_grid, new_grid] =
            [old_table, tx.tree(after.part).get(after.node)].map(|table| table::grid(table, View::Original));
        // Word does not always record the grid that a table had before cells were added.
        let has_hidden_cells =
            after.rows.iter().any(|row| table::cells(tx.get(flow.node(row.node))).count() > row.cells.len());
        let old_grid = if has_hidden_cells { new_grid.clone() } else { old_grid };
        let kept: Vec<Pair> = pair.rows.iter().map(|row| row.rows).collect();
        self.with_pen(tx, before.part, flow, |pen| {
            let source = pen.source;
            let original = |node: NodeId, name| properties_in(source.get(node), name, View::Original);
            let (mut reshaped, mut recorded): (bool, FxHashSet<NodeId>) =
                (old_grid.len() != new_grid.len(), FxHashSet::default());
            for row in &pair.rows {
                let (one, other) = (&before.rows[row.rows.old], &after.rows[row.rows.new]);
                if one.format != other.format {
                    pen.record_properties(other.node, w::trPr, original(one.node, w::trPr));
                    if original(one.node, w::tblPrEx).is_some() || pen.get(other.node).child(w::tblPrEx).is_some() {
                        pen.record_properties(other.node, w::tblPrEx, original(one.node, w::tblPrEx));
                    }
                }
                for cells in &row.cells {
                    let (old, new) = (&one.cells[cells.old], &other.cells[cells.new]);
                    if old.format != new.format
                        || old.continues != new.continues
                        || row.cells.len() < one.cells.len().max(other.cells.len())
                    {
                        pen.record_properties(new.node, w::tcPr, original(old.node, w::tcPr));
                        recorded.insert(new.node);
                    }
                }
                for (from, to) in gaps(&row.cells, 0..one.cells.len(), 0..other.cells.len()) {
                    let at = other.cells.get(to.start).map_or(At::End(other.node), |next| At::Before(next.node));
                    one.cells[from].iter().for_each(|cell| pen.bring_part_of_table(cell.node, at));
                    other.cells[to].iter().for_each(|cell| pen.mark_cell(cell.node, w::cellIns));
                }
            }
            for (from, to) in gaps(&kept, 0..before.rows.len(), 0..after.rows.len()) {
                reshaped |= !from.is_empty() && old_grid != new_grid;
                let at = after.rows.get(to.start).map_or(At::End(after.node), |next| At::Before(next.node));
                before.rows[from].iter().for_each(|row| pen.bring_part_of_table(row.node, at));
                after.rows[to].iter().for_each(|row| pen.mark_inserted_row(row.node));
            }
            if before.format != after.format {
                pen.record_properties(after.node, w::tblPr, original(before.node, w::tblPr));
            }
            // Word passes over a change to a table or its grid unless some cell has one too.
            if before.format != after.format || reshaped || !recorded.is_empty() && old_grid != new_grid {
                pen.record_properties(after.node, w::tblGrid, original(before.node, w::tblGrid));
                for cells in first.cells.iter().filter(|_| recorded.is_empty()) {
                    let (old, new) =
                        (&before.rows[first.rows.old].cells[cells.old], &after.rows[first.rows.new].cells[cells.new]);
                    pen.record_properties(new.node, w::tcPr, original(old.node, w::tcPr));
                }
            }
        });
    }
}

impl Pen<'_, '_> {
    fn record_mark(&mut self, change: &MarkChange) {
        let original = self.source.get(change.old);
        if change.own_format {
            let properties = order::properties_of(&mut self.tracker.editor, change.new);
            self.record_properties(properties, w::rPr, mark_properties(original));
        }
        if change.properties {
            let snapshot = self.record_properties(change.new, w::pPr, properties_in(original, w::pPr, View::Original));
            self.imports.snapshots.push(self.flow.node(snapshot));
        }
        let [old, new] = [original, self.get(change.new)]
            .map(|paragraph| paragraph.child(w::pPr).and_then(|p| p.child(w::sectPr)).map(|e| e.id));
        if let Some((old, new)) = old.zip(new).filter(|_| change.section) {
            self.record_section(new, self.source.get(old));
        }
    }

    /// Rejecting keeps whatever a section's snapshot does not mention, so what was not there is spelled out.
    fn record_section(&mut self, section: NodeId, original: Element<'_>) {
        let snapshot = self.record_properties(section, w::sectPr, Some(original));
        let has = |holder: NodeId, local: &str| self.get(holder).stored().find(|e| e.local() == local).map(|e| e.id);
        let added = SECTION_DEFAULTS
            .iter()
            .filter(|(local, _)| has(snapshot, local).is_none())
            .filter_map(|&(local, value)| Some((has(section, local)?, value)));
        for (property, value) in added.collect::<Vec<(NodeId, &str)>>() {
            let default = self.tracker.editor.bare_copy(property);
            order::put(&mut self.tracker.editor, snapshot, default);
            if !value.is_empty() {
                self.tracker.editor.set_attr(default, w::val, value);
            }
        }
    }

    /// Brings a row or a cell.
    pub fn bring_part_of_table(&mut self, original: NodeId, at: At) {
        let copy = self.import(self.source.get(original));
        self.tracker.editor.put(copy, at);
        if self.tracker.is_tracking() && self.get(copy).is(w::tc) {
            self.mark_cell(copy, w::cellDel);
        }
        self.imports.strike_later(Some(self.flow.node(copy)));
    }

    fn mark_cell(&mut self, cell: NodeId, name: crate::xml::Name) {
        let properties = order::properties_of(&mut self.tracker.editor, cell);
        self.tracker.mark(name, Vec::new(), order::place_for(self.get(properties), name.local()));
    }
}
