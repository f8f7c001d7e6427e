//! What became of each tracked change of a file in a later copy of it.
//!
//! Ids do not survive Word, so the two are aligned with all their markup showing. A change is still pending if its
//! text is tracked there as it was.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Aligned;
use super::align::FlowPair;
use super::flow::{Flow, FlowId, Kind, Piece};
use super::formats::overlaps;
use super::keys::Keys;
use super::styles::identity;
use crate::document::{Document, Host, NodeRef, PartId, Role, View, is_revision, is_snapshot_holder};
use crate::revisions::{Change, ChangeKind, Half};
use crate::xml::{Element, Name, NodeId, m, w};

/// What one letter weighs. Any amount of white space weighs less, since it matches by chance.
pub const LETTER: u64 = 1 << 20;

/// The evidence on one side of a change, or on the whole of a change of formatting.
#[derive(Clone, Default)]
pub struct Tally {
    /// The weight of all of it, and of what is found again: tracked by its author, by another, or not at all.
    pub total: u64,
    pub same: u64,
    pub other: u64,
    pub plain: u64,
    /// How many of the formats are as the change made them, and how many as they were before.
    pub votes: [u32; 2],
    pub plain_text: String,
    /// The marks that it has in the copy, under its own author and under another.
    pub marks: [Vec<NodeRef>; 2],
    pub stretches: Vec<(FlowId, Range<u32>)>,
}

pub struct Tracer<'a> {
    pub documents: [&'a Document; 2],
    pub aligned: &'a Aligned,
    /// By mark. Change `n` has tally `2n` for what it takes away, and the next for what it adds.
    pub sides: FxHashMap<NodeRef, usize>,
    pub tallies: Vec<Tally>,
    /// Pending changes of formatting, in the copy, that now give another format than they did.
    pub reformatted: Vec<NodeRef>,
    /// The controls within paragraphs that are still around some of their text.
    pub kept_controls: FxHashSet<NodeRef>,
}

pub fn side_of(change: usize, half: Half) -> usize {
    2 * change + usize::from(half == Half::Insertion)
}

fn weight(text: &str) -> u64 {
    text.chars().map(|c| if c.is_whitespace() { 1 } else { LETTER }).sum()
}

/// Whether two marks were made by one author in one known minute.
pub fn same_stamp(one: Element<'_>, other: Element<'_>) -> bool {
    one.attr(w::date).is_some() && [w::author, w::date].into_iter().all(|name| one.attr(name) == other.attr(name))
}

fn snapshot_holder(properties: Element<'_>) -> Option<Element<'_>> {
    properties.stored().find(|e| is_snapshot_holder(e.name()))
}

impl<'a> Tracer<'a> {
    pub fn gather(documents: [&'a Document; 2], aligned: &'a Aligned, changes: &[Change]) -> Tracer<'a> {
        let mut tracer = Tracer {
            documents,
            aligned,
            sides: FxHashMap::default(),
            tallies: vec![Tally::default(); 2 * changes.len()],
            reformatted: Vec::new(),
            kept_controls: FxHashSet::default(),
        };
        for (n, change) in changes.iter().enumerate() {
            for piece in &change.pieces {
                let is_whole = matches!(change.kind, ChangeKind::Formatting | ChangeKind::Merge);
                if let Some(half) = if is_whole { Some(Half::Deletion) } else { piece.half() } {
                    tracer.sides.insert(piece.at, side_of(n, half));
                    tracer.tallies[side_of(n, half)].total +=
                        if matches!(piece.host, Host::Row | Host::Cell) { LETTER } else { 0 };
                }
            }
        }
        aligned.before.flows.iter().enumerate().for_each(|(id, flow)| tracer.weigh(id, flow));
        aligned.script.flows.iter().for_each(|pair| tracer.text(pair));
        tracer.tables();
        tracer.definitions();
        tracer
    }

    fn tally(&mut self, part: PartId, node: NodeId) -> Option<&mut Tally> {
        self.sides.get(&NodeRef { part, node }).map(|&side| &mut self.tallies[side])
    }

    fn weigh(&mut self, id: FlowId, flow: &Flow) {
        for piece in &flow.shown.pieces {
            for mark in [piece.inserted_by, piece.deleted_by].into_iter().flatten() {
                let Some(tally) = self.tally(flow.part, mark) else { continue };
                tally.total += weight(flow.shown.slice(piece.span.clone()));
                match tally.stretches.last_mut().filter(|(own, span)| *own == id && span.end == piece.span.start) {
                    Some((_, span)) => span.end = piece.span.end,
                    None => tally.stretches.push((id, piece.span.clone())),
                }
            }
        }
    }

    /// Some of what `mark` covers is found again, under `found`.
    fn note(&mut self, [from, to]: [PartId; 2], mark: Element<'_>, found: Option<Element<'_>>, text: &str) {
        let Some(tally) = self.tally(from, mark.id) else { return };
        let Some(found) = found else {
            tally.plain += weight(text);
            return tally.plain_text.push_str(text);
        };
        let is_other = found.attr(w::author) != mark.attr(w::author);
        *(if is_other { &mut tally.other } else { &mut tally.same }) += weight(text);
        tally.marks[usize::from(is_other)].push(NodeRef { part: to, node: found.id });
    }

    fn text(&mut self, pair: &FlowPair) {
        let (Some(old), new) =
            (pair.old.map(|old| &self.aligned.before.flows[old]), &self.aligned.after.flows[pair.new])
        else {
            return;
        };
        let (parts, [sent, copy]) = ([old.part, new.part], self.documents);
        let (ours, theirs) = (|node: NodeId| sent.get(old.node(node)), |node: NodeId| copy.get(new.node(node)));
        for (span, one, other) in overlaps(pair, old, new) {
            for (mark, found) in [(one.inserted_by, other.inserted_by), (one.deleted_by, other.deleted_by)] {
                if let Some(mark) = mark {
                    self.note(parts, ours(mark), found.map(theirs), new.shown.slice(span.clone()));
                }
            }
            let (one_element, other_element) = (ours(one.node), theirs(other.node));
            if one.context != 0 {
                self.kept_controls
                    .extend(one_element.ancestors().filter(|e| e.is(w::sdt)).map(|control| old.node(control.id)));
            }
            if matches!(one_element.name(), m::oMath | m::oMathPara) {
                self.equation(parts, one_element, other_element);
            }
            if one.kind == Kind::Mark {
                let paths: [&[Name]; 4] = [&[w::pPr], &[w::pPr, w::rPr], &[w::pPr, w::sectPr], &[w::pPr, w::numPr]];
                paths.into_iter().for_each(|path| self.properties(parts, [one_element, other_element], path));
            } else if let Some((run, found)) = one_element.parent().zip(other_element.parent()) {
                self.properties(parts, [run, found], &[w::rPr]);
            }
        }
        // An insertion whose every word was typed over is still there.
        for change in &pair.changes {
            let marks = |pieces: &[Piece]| {
                let mut marks: Vec<NodeId> = pieces.iter().filter_map(|piece| piece.inserted_by).collect();
                marks.dedup();
                marks
            };
            let found = marks(new.shown.pieces_in(change.new.clone()));
            for mark in marks(old.shown.pieces_in(change.old.clone())).into_iter().take(16) {
                if let Some(&found) = found.iter().find(|&&found| same_stamp(ours(mark), theirs(found))) {
                    self.note(parts, ours(mark), Some(theirs(found)), "\0");
                }
            }
        }
    }

    /// The two say the same, with all their markup showing.
    fn equation(&mut self, parts: [PartId; 2], one: Element<'_>, other: Element<'_>) {
        let ([from, _], mut theirs): (_, Vec<Element<'_>>) =
            (parts, other.subtree().filter(|e| is_revision(e.name())).collect());
        let text = |mark: Element<'_>| mark.subtree().filter(|e| e.is(m::t)).map(Element::text).collect::<String>();
        for mark in one.subtree().filter(|e| is_revision(e.name())) {
            let found = theirs
                .iter()
                .position(|found| found.name() == mark.name() && text(*found) == text(mark))
                .map(|n| theirs.remove(n));
            self.note(parts, mark, found, "\0");
            if let Some(tally) = self.tally(from, mark.id) {
                tally.total += LETTER;
            }
        }
    }

    fn tables(&mut self) {
        let (Aligned { before, after, script, .. }, [sent, copy]) = (self.aligned, self.documents);
        for pair in &script.tables {
            let (old, new) = (&before.tables[pair.tables.old], &after.tables[pair.tables.new]);
            let mut visit = |one: NodeId, other: NodeId, names: [Name; 2]| {
                let owners = [sent.tree(old.part).get(one), copy.tree(new.part).get(other)];
                names.into_iter().for_each(|name| self.properties([old.part, new.part], owners, &[name]));
            };
            visit(old.node, new.node, [w::tblPr, w::tblGrid]);
            for row in &pair.rows {
                let (one, other) = (&old.rows[row.rows.old], &new.rows[row.rows.new]);
                visit(one.node, other.node, [w::trPr, w::tblPrEx]);
                row.cells
                    .iter()
                    .for_each(|cells| visit(one.cells[cells.old].node, other.cells[cells.new].node, [w::tcPr, w::rPr]));
            }
        }
    }

    /// The last section, and the styles.
    fn definitions(&mut self) {
        let [sent, copy] = self.documents;
        if let Some((one, other)) = sent.last_section().zip(copy.last_section()) {
            self.properties([PartId::MAIN; 2], [one, other], &[]);
        }
        let Some((from, to)) = sent.part(Role::Styles).zip(copy.part(Role::Styles)) else { return };
        let theirs: FxHashMap<String, NodeId> =
            copy.styles(View::Markup).all().iter().filter_map(|style| Some((identity(style), style.node?))).collect();
        for style in sent.styles(View::Markup).all() {
            if let Some((one, &other)) = style.node.zip(theirs.get(&identity(style))) {
                [w::pPr, w::rPr].into_iter().for_each(|name| {
                    self.properties([from, to], [sent.tree(from).get(one), copy.tree(to).get(other)], &[name])
                });
            }
        }
    }

    /// Follows the marks in the properties at `path` under two elements that are versions of one another.
    fn properties(&mut self, parts: [PartId; 2], owners: [Element<'a>; 2], path: &[Name]) {
        let [Some(one), other] = owners.map(|owner| path.iter().try_fold(owner, |holder, &name| holder.child(name)))
        else {
            return;
        };
        let [from, to] = parts;
        let is_marker = |e: &Element<'_>| {
            matches!(e.name(), w::ins | w::del | w::cellIns | w::cellDel | w::cellMerge) && !one.is(w::rPr)
        };
        for mark in one.stored().filter(is_marker) {
            self.note(parts, mark, other.and_then(|other| other.child(mark.name())), "\0");
            let is_merged = other.is_some_and(|other| other.child(w::vMerge).is_some());
            let is_reverted = if mark.is(w::cellMerge) {
                is_merged != mark.attr(w::vMerge).is_some()
            } else {
                one.is(w::numPr) && other.is_none()
            };
            if let Some(tally) = self.tally(from, mark.id) {
                tally.total += LETTER * u64::from(one.is(w::numPr));
                tally.votes[usize::from(is_reverted)] += u32::from(one.is(w::numPr) || mark.is(w::cellMerge));
            }
        }
        let Some(change) = snapshot_holder(one) else { return };
        let key = |document: &Document, properties: Option<Element<'_>>| {
            let list = properties.and_then(|properties| properties.child(w::numPr));
            (
                Keys::new(document).properties(properties),
                list.map(|list| {
                    (list.value_of(w::numId).is_some_and(|id| id != "0"), list.value_of(w::ilvl).map(String::from))
                }),
            )
        };
        let (found, [sent, copy]) = (other.and_then(snapshot_holder), self.documents);
        let (was, is) = (key(sent, change.child(one.name())), key(sent, Some(one)));
        let (their_was, their_is) = (key(copy, found.map_or(other, |found| found.child(one.name()))), key(copy, other));
        let is_ours = |found: &Element<'_>| found.attr(w::author) == change.attr(w::author);
        if let Some(found) = found.filter(|&found| their_is != is && same_stamp(change, found)) {
            self.reformatted.push(NodeRef { part: to, node: found.id });
        }
        let found = found.filter(|found| is_ours(found) && their_was == was || (&their_was, &their_is) == (&was, &is));
        self.note(parts, change, found, "\0");
        if let Some(tally) = self.tally(from, change.id) {
            tally.total += LETTER;
            // Where only the language changed, or the like, that alone can tell.
            let language = |properties: Option<Element<'_>>| properties?.value_of(w::lang).map(String::from);
            let is_reverted = match was == is {
                true => Some(language(other) != language(Some(one)))
                    .filter(|_| language(change.child(one.name())) != language(Some(one))),
                false => Some(their_was != is && (their_was == was || one.is(w::sectPr))),
            };
            if let Some(is_reverted) = is_reverted.filter(|_| found.is_none()) {
                tally.votes[usize::from(is_reverted)] += 1;
            }
        }
    }

    /// Adds the insertions that go on from known ones under the same name and time.
    pub fn extend_known(&self, known: &mut FxHashSet<NodeRef>) {
        let [_, copy] = self.documents;
        for flow in &self.aligned.after.flows {
            let neighbours = flow
                .shown
                .pieces
                .windows(2)
                .filter_map(|pair| Some([pair[0].inserted_by?, pair[1].inserted_by?].map(|node| flow.node(node))));
            let neighbours: Vec<[NodeRef; 2]> = neighbours.collect();
            for [from, to] in neighbours.iter().copied().chain(neighbours.iter().rev().map(|&[one, next]| [next, one]))
            {
                if known.contains(&from) && same_stamp(copy.get(from), copy.get(to)) {
                    known.insert(to);
                }
            }
        }
    }
}
