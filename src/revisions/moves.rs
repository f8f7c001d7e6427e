//! Edits at the destination of a pending move. Word takes them back to the source when the move is rejected.
//!
//! A pending edit travels when the move is rejected. One that is accepted first is made at the source as well, so
//! that both ends go on saying the same and the Original view stays true.

use std::ops::Range;

use super::change::{Change, ChangeKind, Half, Piece};
use super::changes::Changes;
use super::decision::Decision;
use super::track::Tracker;
use crate::document::inline::{self, Atom, Inline};
use crate::document::{Document, Host, Index, NodeRef, Place, Transaction, order, runs};
use crate::xml::{At, Element, Name, NodeId, w};

pub struct EditedMove {
    source: Range<Place>,
    destination: Range<Place>,
    edits: Vec<Piece>,
}

fn extent(change: &Change, half: Half) -> Option<Range<Place>> {
    let pieces = change.pieces.iter().filter(|piece| piece.half() == Some(half));
    pieces.map(|piece| piece.start..piece.end).reduce(|all, next| all.start.min(next.start)..all.end.max(next.end))
}

/// The moves whose source must follow a decision on these changes, which are in order.
pub fn edited_moves(changes: &Changes, chosen: &[(usize, Option<Half>)], decision: Decision) -> Vec<EditedMove> {
    let choice = |n: usize| chosen.binary_search_by_key(&n, |&(change, _)| change).ok().map(|at| chosen[at]);
    let is_move = |n: &usize| changes.list[*n].kind == ChangeKind::Move;
    let mut moves: Vec<usize> = match decision {
        Decision::Reject => chosen.iter().map(|&(change, _)| change).filter(is_move).collect(),
        Decision::Accept => {
            let near = chosen.iter().flat_map(|&(change, _)| changes.around(changes.list[change].start.paragraph));
            near.filter(|n| is_move(n) && choice(*n).is_none()).collect()
        }
    };
    moves.sort_unstable();
    moves.dedup();
    let edited = |n: usize| {
        let (source, destination) =
            (extent(&changes.list[n], Half::Deletion)?, extent(&changes.list[n], Half::Insertion)?);
        let mut near: Vec<usize> =
            (destination.start.paragraph..=destination.end.paragraph).flat_map(|n| changes.around(n)).collect();
        near.sort_unstable();
        near.dedup();
        let decided =
            |n: usize, piece: &Piece| choice(n).is_some_and(|(_, half)| half.is_none() || half == piece.half());
        let pieces = near
            .into_iter()
            .filter(|n| !is_move(n))
            .flat_map(|n| changes.list[n].pieces.iter().map(move |piece| (n, piece)));
        let wanted = pieces.filter(|&(n, piece)| decided(n, piece) == (decision == Decision::Accept));
        let mut edits: Vec<Piece> = wanted
            .map(|(_, piece)| *piece)
            .filter(|piece| destination.start <= piece.start && piece.end <= destination.end)
            .collect();
        edits.sort_by_key(|piece| (piece.start, piece.end));
        (!edits.is_empty()).then_some(EditedMove { source, destination, edits })
    };
    moves.into_iter().filter_map(edited).collect()
}

/// The moved text at one end, a byte and a place at a time. A paragraph's mark is a line feed.
fn moved_text(document: &Document, index: &Index, range: &Range<Place>, end: Name) -> Vec<(u8, Place)> {
    let mut text = Vec::new();
    for n in range.start.paragraph..=range.end.paragraph {
        let (paragraph, facts) = (document.get(index.entries[n].at), &index.entries[n].facts);
        inline::walk(paragraph, &mut |inline| {
            let within = |name: Name| inline.element.ancestors().take_while(|e| *e != paragraph).any(|e| e.is(name));
            if within(end) && (end == w::moveFrom || !within(w::ins)) {
                let bytes =
                    if let Atom::Text(piece) = &inline.atom { piece.as_bytes() } else { &[0][..inline.len() as usize] };
                text.extend(bytes.iter().zip(inline.offset..).map(|(&byte, offset)| (byte, Place::new(n, offset))));
            }
        });
        let moves_mark = facts.marks.iter().any(|mark| mark.host == Host::ParagraphMark && mark.name == end);
        text.extend(moves_mark.then_some((b'\n', Place::new(n, facts.len))));
    }
    text.retain(|(_, place)| range.contains(place));
    text
}

impl EditedMove {
    /// Each edit with the places at the source that it stands for. Where the two ends differ, an edit has none.
    fn counterparts(&self, document: &Document, index: &Index) -> Vec<(Piece, Range<Place>)> {
        let source = moved_text(document, index, &self.source, w::moveFrom);
        let destination = moved_text(document, index, &self.destination, w::moveTo);
        let alike = |((one, _), (other, _)): &(&(u8, Place), &(u8, Place))| one == other;
        let head = source.iter().zip(&destination).take_while(alike).count();
        let tail = source.iter().rev().zip(destination.iter().rev()).take_while(alike).count();
        let counterpart = |piece: &Piece| {
            let [from, to] = [piece.start, piece.end].map(|place| destination.partition_point(|&(_, own)| own < place));
            let from_end = |byte: usize| source.len() - (destination.len() - byte);
            let bytes = if to <= head {
                from..to
            } else {
                (destination.len() - from <= tail).then(|| from_end(from)..from_end(to))?
            };
            let after = |&(_, place): &(u8, Place)| Place { offset: place.offset + 1, ..place };
            let end = source[..bytes.end].last().map(|last| match *last {
                (b'\n', place) if bytes.is_empty() && place.paragraph + 1 < index.entries.len() => {
                    Place::new(place.paragraph + 1, 0)
                }
                _ => after(last),
            });
            let start = source.get(bytes.start).map(|&(_, place)| place);
            let range = if bytes.is_empty() {
                end.or(start).map(|at| at..at)
            } else {
                start.zip(end).map(|(start, end)| start..end)
            }?;
            let adds = piece.name == w::ins && matches!(piece.host, Host::Content | Host::ParagraphMark);
            let same_part = index.entries[range.start.paragraph].at.part == piece.at.part;
            (same_part && adds == range.is_empty() && range.start.paragraph == range.end.paragraph)
                .then_some((*piece, range))
        };
        self.edits.iter().filter_map(counterpart).collect()
    }
}

/// Takes edits to the source of their moves, and returns the marks that must be decided along with those chosen.
pub(super) fn carry_edits(
    tx: &mut Transaction<'_>,
    index: &Index,
    moves: &[EditedMove],
    decision: Decision,
) -> Vec<NodeRef> {
    let mut edits: Vec<(Piece, Range<Place>)> =
        moves.iter().flat_map(|edited| edited.counterparts(tx, index)).collect();
    edits.sort_by_key(|(_, range)| range.start);
    let mut more: Vec<NodeRef> = Vec::new();
    // From the end, so that the offsets still to be used stay true. A paragraph that is split gives way to its first half.
    for edits in edits.chunk_by(|(_, one), (_, next)| one.start.paragraph == next.start.paragraph) {
        let (_, first) = &edits[0];
        let at = index.entries[first.start.paragraph].at;
        let marks = Tracker::in_part(tx, at.part, None, |tracker| {
            let mut carrier = Carrier { tracker, paragraph: at.node, decision, marks: Vec::new() };
            edits.iter().rev().for_each(|(piece, range)| carrier.carry(piece, range.start.offset..range.end.offset));
            let halves =
                carrier.tracker.fresh.iter().copied().filter(|&node| carrier.tracker.editor.get(node).is(w::moveFrom));
            carrier.marks.extend(halves.filter(|_| decision == Decision::Reject));
            carrier.marks
        });
        more.extend(marks.into_iter().map(|node| NodeRef { node, ..at }));
    }
    more
}

struct Carrier<'t, 'a> {
    tracker: &'t mut Tracker<'a>,
    /// The paragraph at the source.
    paragraph: NodeId,
    decision: Decision,
    marks: Vec<NodeId>,
}

impl Carrier<'_, '_> {
    fn get(&self, node: NodeId) -> Element<'_> {
        self.tracker.editor.get(node)
    }

    fn carry(&mut self, edit: &Piece, offsets: Range<u32>) {
        let Tracker { editor, fresh, .. } = &mut *self.tracker;
        runs::cut(editor, self.paragraph, &[offsets.start, offsets.end], fresh);
        let inlines = inline::inlines(self.get(self.paragraph));
        let covered = |inline: &&Inline<'_>| inline.len() > 0 && offsets.contains(&inline.offset);
        let mut units: Vec<NodeId> = inlines.iter().filter(covered).map(|inline| runs::unit_of(inline).id).collect();
        units.dedup();
        let beside = runs::after(&inlines, offsets.start).or_else(|| runs::before(&inlines, 0));
        match (edit.name, edit.host) {
            (w::ins, Host::Content) => self.insertion(edit.at.node, beside.unwrap_or(At::End(self.paragraph))),
            (w::ins, Host::ParagraphMark) => self.split(edit.at.node, offsets.start),
            (w::del, Host::Content) => units.into_iter().for_each(|unit| self.deletion(edit.at.node, unit)),
            (w::del, Host::ParagraphMark) => self.put_in_mark(edit.at.node, self.paragraph),
            (w::rPrChange, _) => units.into_iter().for_each(|unit| self.formatting(edit.at.node, unit)),
            _ => {}
        }
    }

    /// A new mark at the source is decided now if its edit is, and is otherwise left pending.
    fn note(&mut self, mark: NodeId) {
        self.tracker.fresh.push(mark);
        self.marks.extend((self.decision == Decision::Accept).then_some(mark));
    }

    /// Any element of the move's destination with this name, to copy its author and date from.
    fn move_mark(&mut self, near: NodeId, name: Name) -> Option<NodeId> {
        let paragraph = self.get(near).ancestor(w::p)?;
        let before = std::iter::successors(Some(paragraph), |e| e.previous_stored());
        let model = before.take(64).flat_map(Element::subtree).find(|e| e.is(w::moveTo))?.id;
        let mark = self.tracker.editor.copy_tag(model);
        self.tracker.editor.rename(mark, name);
        self.tracker.fresh.push(mark);
        Some(mark)
    }

    fn insertion(&mut self, insertion: NodeId, beside: At) {
        if self.decision == Decision::Reject {
            let at = runs::outside_revisions(&mut self.tracker.editor, beside, &mut self.tracker.fresh);
            return self.tracker.editor.put(insertion, at);
        }
        // What may stand only once, such as a note's reference, stays where it is.
        let is_text = |e: Element<'_>| {
            matches!(e.name(), w::ins | w::r | w::t | w::tab | w::br | w::rPr) || e.ancestor(w::rPr).is_some()
        };
        if !self.get(insertion).subtree().all(is_text) {
            return;
        }
        let Some(source) = self.move_mark(insertion, w::moveFrom) else { return };
        let at = runs::outside_revisions(&mut self.tracker.editor, beside, &mut self.tracker.fresh);
        let copy = self.tracker.editor.copy(insertion);
        self.tracker.editor.put(source, at);
        self.tracker.editor.put(copy, At::End(source));
        self.note(copy);
        if self.get(insertion).ancestor(w::moveTo).is_none()
            && let Some(destination) = self.move_mark(insertion, w::moveTo)
        {
            self.tracker.editor.put(destination, At::Before(insertion));
            self.tracker.editor.put(insertion, At::End(destination));
        }
    }

    fn split(&mut self, marker: NodeId, offset: u32) {
        let Some(owner) = self.get(marker).ancestor(w::p).map(|owner| owner.id) else { return };
        let moved = self.get(marker).parent().and_then(|mark| mark.child(w::moveTo)).is_some();
        let Some(destination) = self.move_mark(marker, w::moveTo).filter(|_| !moved) else { return };
        self.paragraph = self.tracker.split_paragraph(self.paragraph, offset);
        if self.decision == Decision::Reject {
            self.put_in_mark(marker, self.paragraph);
            self.marks.push(destination);
            self.tracker.editor.remove(marker);
        } else if let Some(source) = self.move_mark(marker, w::moveFrom) {
            self.place_in_mark(source, self.paragraph);
        }
        self.place_in_mark(destination, owner);
    }

    fn put_in_mark(&mut self, marker: NodeId, paragraph: NodeId) {
        let copy = self.tracker.editor.copy_tag(marker);
        self.place_in_mark(copy, paragraph);
        self.note(copy);
    }

    fn place_in_mark(&mut self, marker: NodeId, paragraph: NodeId) {
        let editor = &mut self.tracker.editor;
        let properties = order::properties_of(editor, paragraph);
        let mark = order::properties_of(editor, properties);
        order::put(editor, mark, marker);
    }

    fn deletion(&mut self, deletion: NodeId, unit: NodeId) {
        if self.get(unit).ancestor(w::del).is_none() {
            let editor = &mut self.tracker.editor;
            let twin = editor.copy_tag(deletion);
            editor.put(twin, At::Before(unit));
            editor.put(unit, At::End(twin));
            runs::spell_as_deleted(editor, unit);
            self.note(twin);
        }
    }

    fn formatting(&mut self, change: NodeId, unit: NodeId) {
        let own = self.get(unit).child(w::rPr);
        let Some(model) = self.get(change).parent().filter(|_| own.is_none_or(|own| own.child(w::rPrChange).is_none()))
        else {
            return;
        };
        let (own, model) = (own.map(|own| own.id), model.id);
        let copy = self.tracker.editor.copy(model);
        self.tracker.editor.put(copy, At::Start(unit));
        if let Some(own) = own {
            self.tracker.editor.remove(own);
        }
        if let Some(twin) = self.get(copy).child(w::rPrChange) {
            self.note(twin.id);
        }
    }
}
