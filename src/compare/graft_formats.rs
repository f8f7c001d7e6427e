//! Taking one copy's own changes of formatting, tables and equations into the document that it was made from.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::align::FlowPair;
use super::flow::{Flow, Kind};
use super::formats::overlaps;
use super::grafting::{Collision, Edit, Grafter, Grafts, text_in};
use super::keys::Keys;
use super::pen::Pen;
use super::rows::TablePair;
use crate::document::{NodeRef, PartId, Transaction, is_revision, is_snapshot_holder, marks_within, order, table};
use crate::xml::{At, Element, Name, NodeId, m, w};

const OF_A_MARK: [&[Name]; 3] = [&[w::pPr], &[w::pPr, w::rPr], &[w::pPr, w::sectPr]];

/// Text whose format the copy changed.
pub struct Format {
    pub span: Range<u32>,
    /// The copy's properties, and the way to them from their run or paragraph. With no way, it is an equation.
    original: NodeId,
    path: &'static [Name],
}

/// The mark that says how some properties were changed.
fn change_in(properties: Element<'_>) -> Option<Element<'_>> {
    properties.stored().find(|e| is_snapshot_holder(e.name())).or_else(|| properties.child(w::numPr)?.child(w::ins))
}

/// Whether a child of some properties is one that their change covers.
fn is_covered(property: Element<'_>) -> bool {
    let is_apart = is_revision(property.name())
        || matches!(property.name(), w::rPr | w::sectPr | w::headerReference | w::footerReference);
    !is_apart || is_snapshot_holder(property.name())
}

impl Grafter<'_> {
    fn is_changed(&self, part: PartId, properties: Element<'_>) -> bool {
        change_in(properties).is_some_and(|change| self.own.contains(&NodeRef { part, node: change.id }))
    }

    pub fn own_formats(&self, pair: &FlowPair, old: &Flow, new: &Flow) -> Vec<Format> {
        let mut formats = Vec::new();
        for (span, one, _) in overlaps(pair, old, new) {
            let element = self.copy.get(old.node(one.node));
            if matches!(element.name(), m::oMath | m::oMathPara)
                && element.subtree().any(|e| self.own.contains(&old.node(e.id)))
            {
                formats.push(Format { span, original: element.id, path: &[] });
                continue;
            }
            let (owner, paths): (_, &[&'static [Name]]) =
                if one.kind == Kind::Mark { (Some(element), &OF_A_MARK) } else { (element.parent(), &[&[w::rPr]]) };
            for &path in paths {
                let properties =
                    owner.and_then(|owner| path.iter().try_fold(owner, |holder, &name| holder.child(name)));
                formats.extend(
                    properties.filter(|&properties| self.is_changed(old.part, properties)).map(|properties| Format {
                        span: span.clone(),
                        original: properties.id,
                        path,
                    }),
                );
            }
        }
        formats
    }

    pub fn last_section(&mut self, tx: &mut Transaction<'_>) {
        let body = &self.aligned.after.flows[self.aligned.after.stories[&PartId::MAIN]];
        let theirs = self.copy.last_section().filter(|&section| self.is_changed(PartId::MAIN, section));
        if let Some((original, ours)) = theirs.zip(tx.last_section().map(|section| section.id)) {
            self.with_pen(tx, PartId::MAIN, body, |pen, grafts, done| {
                pen.graft_properties(ours, &[], original, grafts, done)
            });
        }
    }

    pub fn table(&mut self, tx: &mut Transaction<'_>, pair: &TablePair) {
        let (before, after) =
            (&self.aligned.before.tables[pair.tables.old], &self.aligned.after.tables[pair.tables.new]);
        let Some(first) = pair.rows.first() else { return };
        let (source, own) = (self.copy.tree(before.part), self.own);
        let is_own = |mark: &Element<'_>| own.contains(&NodeRef { part: before.part, node: mark.id });
        let mut owners: Vec<(NodeId, NodeId, &[Name])> = vec![(before.node, after.node, &[w::tblPr, w::tblGrid])];
        // Each with its holder here, the number of the base's before it, and where it goes.
        let mut added: Vec<(NodeId, NodeId, usize, At)> = Vec::new();
        for &(position, row) in &before.hidden_rows {
            let next = pair
                .rows
                .get(pair.rows.partition_point(|next| next.rows.old < position))
                .map(|next| after.rows[next.rows.new].node);
            added.push((row, after.node, position, next.map_or(At::End(after.node), At::Before)));
        }
        for row in &pair.rows {
            let (one, other) = (&before.rows[row.rows.old], &after.rows[row.rows.new]);
            owners.push((one.node, other.node, &[w::trPr, w::tblPrEx]));
            owners.extend(
                row.cells.iter().map(|cells| (one.cells[cells.old].node, other.cells[cells.new].node, &[w::tcPr][..])),
            );
            let mut position = 0;
            for cell in table::cells(source.get(one.node)) {
                if one.cells.get(position).is_some_and(|shown| shown.node == cell.id) {
                    position += 1;
                } else {
                    let next =
                        row.cells.iter().find(|cells| cells.old >= position).map(|cells| other.cells[cells.new].node);
                    added.push((cell.id, other.node, position, next.map_or(At::End(other.node), At::Before)));
                }
            }
        }
        let flow = &self.aligned.after.flows[after.rows[first.rows.new].cells[first.cells[0].new].flow];
        self.with_pen(tx, before.part, flow, |pen, grafts, done| {
            for (one, other, names) in owners {
                for (&name, properties) in names.iter().filter_map(|name| Some((name, source.get(one).child(*name)?))) {
                    if change_in(properties).as_ref().is_some_and(is_own) {
                        pen.graft_properties(other, &[name], properties, grafts, done);
                    }
                    for marker in properties
                        .stored()
                        .filter(|e| matches!(e.name(), w::del | w::cellDel | w::cellMerge))
                        .filter(is_own)
                    {
                        pen.graft_marker(other, &[name], marker);
                        done.insert(NodeRef { part: before.part, node: marker.id });
                    }
                }
            }
            let keys: Vec<(NodeRef, usize, String)> = added
                .iter()
                .map(|&(original, holder, position, _)| (flow.node(holder), position, text_in(source.get(original))))
                .collect();
            for (&(original, .., at), key) in added.iter().zip(&keys) {
                marks_within(source.get(original), &mut |mark| {
                    _ = done.insert(NodeRef { part: before.part, node: mark.id })
                });
                if !grafts.parts_of_tables.contains(key) {
                    pen.bring_part_of_table(original, at);
                }
            }
            grafts.parts_of_tables.extend(keys);
        });
    }
}

impl Pen<'_, '_> {
    fn properties_at(&mut self, owner: NodeId, path: &[Name]) -> NodeId {
        path.iter().fold(owner, |holder, &name| order::child(&mut self.tracker.editor, holder, name))
    }

    /// Puts a copy of a marker among some properties, unless they have one like it.
    pub fn graft_marker(&mut self, owner: NodeId, path: &[Name], original: Element<'_>) {
        let properties = self.properties_at(owner, path);
        if self.get(properties).child(original.name()).is_none() {
            let marker = self.import_tag(original);
            order::put(&mut self.tracker.editor, properties, marker);
        }
    }

    pub fn graft_format(&mut self, format: &Format, grafts: &mut Grafts, done: &mut FxHashSet<NodeRef>) {
        let (pieces, original) = (self.pieces_in(format.span.clone()), self.source.get(format.original));
        let owners =
            if format.path == [w::rPr] { self.units(&pieces) } else { pieces.iter().map(|piece| piece.node).collect() };
        for owner in owners {
            if !format.path.is_empty() {
                self.graft_properties(owner, format.path, original, grafts, done);
                continue;
            }
            let (ours, keys) = (self.get(owner), Keys::new(self.source.document));
            let reads = |equation: Element<'_>| {
                [w::ins, w::del].map(|goes| keys.equation(self.source.part, equation, &|mark| mark.is(goes)))
            };
            if !ours.subtree().any(|e| grafts.marks.contains(&self.flow.node(e.id))) {
                let equation = self.import(original);
                self.tracker.editor.put(equation, At::After(owner));
                self.tracker.editor.remove(owner);
            } else if reads(ours) != reads(original) {
                continue;
            }
            marks_within(original, &mut |mark| _ = done.insert(NodeRef { part: self.source.part, node: mark.id }));
        }
    }

    /// Gives some properties the copy's, with their change. Those that an earlier copy changed stay.
    fn graft_properties(
        &mut self,
        owner: NodeId,
        path: &[Name],
        original: Element<'_>,
        grafts: &mut Grafts,
        done: &mut FxHashSet<NodeRef>,
    ) {
        let (live, Some(theirs)) = (self.properties_at(owner, path), change_in(original)) else { return };
        let at = NodeRef { part: self.source.part, node: theirs.id };
        let is_first = done.insert(at);
        if let Some(earlier) =
            change_in(self.get(live)).filter(|earlier| grafts.marks.contains(&self.flow.node(earlier.id)))
        {
            let keys = Keys::new(self.source.document);
            if is_first && keys.properties(Some(self.get(live))) != keys.properties(Some(original)) {
                let edits = [earlier, theirs].map(|mark| Edit {
                    marks: vec![self.flow.node(earlier.id)],
                    ..Edit::at(self.flow.node(owner), mark.string(w::author).into_owned())
                });
                grafts.collisions.push(Collision { edits, left_out: Some(at) });
            }
            return;
        }
        let replaced: Vec<NodeId> = self.get(live).stored().filter(|&e| is_covered(e)).map(|e| e.id).collect();
        replaced.into_iter().for_each(|property| self.tracker.editor.remove(property));
        for property in original.stored().filter(|&e| is_covered(e)) {
            let copy = self.import(property);
            let place = if original.is(w::tblGrid) {
                At::End(live)
            } else {
                order::place_for(self.get(live), property.local())
            };
            self.tracker.editor.put(copy, place);
        }
        self.imports.snapshots.extend(original.is(w::pPr).then(|| self.flow.node(live)));
    }
}
