//! Taking one copy's own tracked changes of text into the document that it was made from.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::adopt::Imports;
use super::align::FlowPair;
use super::flow::{Flow, Inset, Kind, Marker, Piece};
use super::formats::overlaps;
use super::pen::{Pen, Source};
use super::placing::Cargo;
use super::{Aligned, tokens};
use crate::document::{Control, Document, NodeRef, PartId, Transaction, View, marks_within, runs};
use crate::revisions::{Signature, Tracker, range_of};
use crate::xml::{At, Element, Name, NodeId, w};

/// A stretch of the base that one copy deletes, with what it inserts there.
#[derive(Clone)]
pub struct Edit {
    pub span: Range<u32>,
    pub added: String,
    pub author: String,
    /// An element where it is, and the marks that it was given.
    pub at: NodeRef,
    pub marks: Vec<NodeRef>,
}

impl Edit {
    pub fn at(at: NodeRef, author: String) -> Edit {
        Edit { span: 0..0, added: String::new(), author, at, marks: Vec::new() }
    }

    fn collides(&self, other: &Edit) -> bool {
        let (one, next) = (&self.span, &other.span);
        let is_rival = one == next && !self.added.ends_with('\n') && !other.added.ends_with('\n');
        one.start < next.end && next.start < one.end || is_rival
    }
}

pub struct Collision {
    pub edits: [Edit; 2],
    /// Only the first could be kept, as with two formats for one word. This is the other's mark in its copy.
    pub left_out: Option<NodeRef>,
}

/// What the copies so far have put in.
#[derive(Default)]
pub struct Grafts {
    /// By story, cell or note, in order.
    edits: FxHashMap<NodeRef, Vec<Edit>>,
    /// The rows and cells that were added, by their table or row, their place in it and their text.
    pub parts_of_tables: FxHashSet<(NodeRef, usize, String)>,
    pub marks: FxHashSet<NodeRef>,
    pub collisions: Vec<Collision>,
}

pub struct Grafter<'a> {
    pub copy: &'a Document,
    /// The copy is the old side, and the document that receives is the new.
    pub aligned: &'a Aligned,
    /// The copy's marks that are not the base's.
    pub own: &'a FxHashSet<NodeRef>,
    /// The ids of the copy's comments that are new, and the names of the bookmarks and moves that the base has.
    pub comments: &'a FxHashMap<String, String>,
    pub taken: &'a FxHashSet<String>,
    pub grafts: &'a mut Grafts,
    pub imports: &'a mut Imports,
    /// The copy's marks that have been dealt with.
    pub done: FxHashSet<NodeRef>,
}

/// An edit that is still to be made.
struct Draft<'a> {
    edit: Edit,
    /// What is not struck yet, each with the copy's mark.
    strikes: Vec<(Range<u32>, NodeId)>,
    insets: Vec<(u32, &'a Inset)>,
}

impl<'a> Grafter<'a> {
    pub fn with_pen(
        &mut self,
        tx: &mut Transaction<'_>,
        from: PartId,
        flow: &Flow,
        work: impl FnOnce(&mut Pen<'_, '_>, &mut Grafts, &mut FxHashSet<NodeRef>),
    ) {
        let source = Source { document: self.copy, reading: &self.aligned.before, part: from };
        Tracker::in_part(tx, flow.part, None, |tracker| {
            work(&mut Pen::new(tracker, source, &self.aligned.after, flow, self.imports), self.grafts, &mut self.done)
        });
    }

    /// Counts as dealt with all the marks on and in a piece, and in its notes.
    pub fn take_whole(&mut self, flow: &Flow, piece: &Piece) {
        let (element, before) = (self.copy.get(flow.node(piece.node)), &self.aligned.before);
        let holder = if piece.kind == Kind::Mark {
            element.child(w::pPr)
        } else {
            element.parent().filter(|run| run.is(w::r)).or(Some(element))
        };
        self.done.extend([piece.inserted_by, piece.deleted_by].into_iter().flatten().map(|mark| flow.node(mark)));
        holder
            .into_iter()
            .for_each(|holder| marks_within(holder, &mut |mark| _ = self.done.insert(flow.node(mark.id))));
        for inner in before.flows_in(piece).map(|inner| &before.flows[inner]) {
            [&inner.shown, &inner.hidden]
                .into_iter()
                .flat_map(|strand| &strand.pieces)
                .for_each(|piece| self.take_whole(inner, piece));
        }
    }

    /// The copy's deletions and insertions in a flow, with those that touch made one.
    fn drafts(&mut self, pair: &FlowPair, old: &'a Flow, new: &Flow) -> Vec<Draft<'a>> {
        let mut drafts: Vec<Draft<'a>> = Vec::new();
        let draft = |span: Range<u32>, mark: Option<NodeId>| {
            let at = new
                .shown
                .pieces_in(span.start.min(new.shown.len().saturating_sub(1))..new.shown.len())
                .first()
                .map_or(new.holder, |piece| piece.node);
            let author = mark.map(|mark| self.copy.get(old.node(mark)).string(w::author).into_owned());
            Draft {
                edit: Edit { span, ..Edit::at(new.node(at), author.unwrap_or_default()) },
                strikes: Vec::new(),
                insets: Vec::new(),
            }
        };
        for (span, one, other) in overlaps(pair, old, new) {
            if let Some(mark) =
                one.deleted_by.filter(|&mark| other.deleted_by.is_none() || self.own.contains(&old.node(mark)))
            {
                drafts.push(Draft {
                    strikes: Vec::from_iter(other.deleted_by.is_none().then(|| (span.clone(), mark))),
                    ..draft(span, Some(mark))
                });
                self.done.insert(old.node(mark));
            }
        }
        for inset in &old.insets {
            let (offset, pieces) = (pair.forwards(inset.offset), old.hidden.pieces_in(inset.span.clone()));
            let mut next = Draft {
                insets: vec![(offset, inset)],
                ..draft(offset..offset, pieces.iter().find_map(|piece| piece.inserted_by))
            };
            next.edit.added = pieces.iter().map(|piece| self.likeness(old, piece)).collect();
            drafts.push(next);
        }
        old.hidden.pieces.iter().for_each(|piece| self.take_whole(old, piece));
        drafts.sort_by_key(|draft| (draft.edit.span.start, draft.edit.span.end));
        drafts.dedup_by(|next, draft| {
            let touches = next.edit.span.start <= draft.edit.span.end;
            if touches {
                draft.edit.span.end = draft.edit.span.end.max(next.edit.span.end);
                draft.edit.added += &next.edit.added;
                draft.strikes.append(&mut next.strikes);
                draft.insets.append(&mut next.insets);
            }
            touches
        });
        drafts
    }

    /// Equal for inserted pieces that say the same.
    fn likeness(&self, flow: &Flow, piece: &Piece) -> String {
        let before = &self.aligned.before;
        let inner = before
            .flows_in(piece)
            .map(|inner| &before.flows[inner])
            .map(|inner| format!("{}{}", inner.hidden.text, tokens::key_of(&inner.tokens)));
        let rows = if let Kind::Table(table) = piece.kind { &before.tables[table].hidden_rows[..] } else { &[] };
        let rows = rows.iter().map(|&(_, row)| text_in(self.copy.get(flow.node(row))));
        let own = (piece.kind == Kind::Object).then(|| piece.key.to_string());
        inner.chain(rows).chain(own).chain([flow.hidden.slice(piece.span.clone()).to_owned()]).collect()
    }

    /// The markers of the copy's new comments, bookmarks and moves.
    fn wanted_markers(&self, old: &Flow, is_struck: impl Fn(u32) -> bool) -> [Vec<Marker>; 2] {
        let get = |marker: &Marker| self.copy.get(old.node(marker.node));
        let is_new = |marker: &&Marker| {
            let name = get(marker).string(w::name).to_lowercase();
            match get(marker).name() {
                w::bookmarkStart => name != "_goback" && !self.taken.contains(&name),
                w::moveToRangeStart => self.own.contains(&old.node(marker.node)),
                w::moveFromRangeStart => self.own.contains(&old.node(marker.node)) && !is_struck(marker.offset),
                _ => false,
            }
        };
        let range = |marker: &Marker| Some((range_of(get(marker).name())?, get(marker).string(w::id).into_owned()));
        let ranges: FxHashSet<((Name, Name), String)> =
            old.shown.markers.iter().chain(&old.hidden.markers).filter(is_new).filter_map(range).collect();
        let is_wanted = |marker: &Marker| match get(marker).name() {
            w::commentRangeStart | w::commentRangeEnd | w::commentReference => {
                self.comments.contains_key(&*get(marker).string(w::id))
            }
            _ => range(marker).is_some_and(|range| ranges.contains(&range)),
        };
        [&old.shown, &old.hidden].map(|strand| strand.markers.iter().copied().filter(is_wanted).collect())
    }

    pub fn flow(&mut self, tx: &mut Transaction<'_>, pair: &FlowPair) {
        let (Some(old), new) =
            (pair.old.map(|old| &self.aligned.before.flows[old]), &self.aligned.after.flows[pair.new])
        else {
            return;
        };
        let (mut drafts, earlier) =
            (self.drafts(pair, old, new), self.grafts.edits.remove(&new.node(new.holder)).unwrap_or_default());
        let [mut shown, hidden] = self.wanted_markers(old, |offset| {
            offset < old.shown.len() && pair.kept_at(offset).is_some_and(|at| new.shown.at(at).deleted_by.is_some())
        });
        let longest = earlier.iter().map(|edit| edit.span.len() as u32).max().unwrap_or(0);
        let near = |span: &Range<u32>| {
            &earlier[earlier.partition_point(|edit| edit.span.start + longest < span.start)
                ..earlier.partition_point(|edit| edit.span.start <= span.end)]
        };
        let is_repeat =
            |edit: &Edit| near(&edit.span).iter().any(|other| (&other.span, &other.added) == (&edit.span, &edit.added));
        let cargo = |strand, span: Range<u32>, markers: Vec<Marker>| Cargo {
            strand,
            holder: old.holder,
            span,
            markers,
            moves: &[],
        };
        // Each with its offset, its order there, and its draft.
        let mut cargoes: Vec<(u32, bool, Option<usize>, Cargo<'_>)> = Vec::new();
        let mut inside: FxHashSet<NodeId> = FxHashSet::default();
        for (n, draft) in drafts.iter().enumerate() {
            for &(offset, inset) in &draft.insets {
                let here = shown[shown.partition_point(|marker| marker.offset < inset.offset)..]
                    .iter()
                    .take_while(|marker| marker.offset == inset.offset);
                let opens = here.filter(|marker| {
                    !marker.follows_hidden && self.copy.get(old.node(marker.node)).local().ends_with("Start")
                });
                let within = &hidden[hidden.partition_point(|marker| marker.offset <= inset.span.start)
                    ..hidden.partition_point(|marker| marker.offset <= inset.span.end)];
                let mut markers: Vec<Marker> = opens
                    .map(|marker| Marker { offset: inset.span.start, ..*marker })
                    .chain(within.iter().copied())
                    .collect();
                inside.extend(markers.iter().map(|marker| marker.node));
                let repeats = is_repeat(&draft.edit);
                markers
                    .retain(|marker| !repeats || self.copy.get(old.node(marker.node)).local().starts_with("comment"));
                cargoes.push((
                    offset,
                    true,
                    Some(n),
                    cargo(&old.hidden, if repeats { 0..0 } else { inset.span.clone() }, markers),
                ));
            }
        }
        shown.retain(|marker| !inside.contains(&marker.node));
        cargoes.extend(shown.into_iter().map(|marker| {
            (pair.forwards(marker.offset), marker.follows_hidden, None, cargo(&old.shown, 0..0, vec![marker]))
        }));
        cargoes.sort_by_key(|&(offset, is_later, ..)| (offset, is_later));
        let formats = self.own_formats(pair, old, new);
        // A last mark is shown even if it is tracked as inserted.
        let staying = overlaps(pair, old, new).filter(|(_, one, _)| one.kind == Kind::Mark);
        let staying: Vec<(NodeId, NodeId)> = staying
            .filter_map(|(_, one, other)| {
                Some((other.node, one.inserted_by.filter(|&mark| self.own.contains(&old.node(mark)))?))
            })
            .collect();
        self.done.extend(staying.iter().map(|&(_, mark)| old.node(mark)));
        let strikes = drafts.iter().flat_map(|draft| &draft.strikes).map(|(span, _)| span);
        let spans = strikes.chain(formats.iter().map(|format| &format.span));
        let cuts: Vec<u32> =
            spans.flat_map(|span| [span.start, span.end]).chain(cargoes.iter().map(|&(offset, ..)| offset)).collect();
        if !cuts.is_empty() || !staying.is_empty() {
            self.with_pen(tx, old.part, new, |pen, grafts, done| {
                pen.cut(cuts);
                for (offset, _, draft, cargo) in &cargoes {
                    let from = pen.imports.count();
                    pen.bring(cargo, *offset);
                    if let Some(n) = *draft {
                        drafts[n].edit.marks.extend(pen.imports.since(from));
                    }
                }
                for Draft { edit, strikes, .. } in &mut drafts {
                    let from = pen.imports.count();
                    strikes.dedup_by(|(next, other), (span, mark)| {
                        (mark == other && span.end == next.start).then(|| span.end = next.end).is_some()
                    });
                    strikes.iter().for_each(|(span, mark)| pen.strike_like(span.clone(), *mark));
                    edit.marks.extend(pen.imports.since(from));
                }
                staying.iter().for_each(|&(paragraph, mark)| {
                    pen.graft_marker(paragraph, &[w::pPr, w::rPr], pen.source.get(mark))
                });
                formats.iter().for_each(|format| pen.graft_format(format, grafts, done));
            });
        }
        self.deleted_tags(tx, pair, old, new);
        let mut edits: Vec<Edit> = drafts.into_iter().map(|draft| draft.edit).filter(|edit| !is_repeat(edit)).collect();
        for edit in edits.iter().filter(|_| !tx.get(new.node(new.holder)).is_in_unselected_branch()) {
            let rivals = near(&edit.span).iter().filter(|other| other.collides(edit));
            self.grafts
                .collisions
                .extend(rivals.map(|other| Collision { edits: [other.clone(), edit.clone()], left_out: None }));
        }
        edits.extend(earlier);
        edits.sort_by_key(|edit| edit.span.start);
        self.grafts.edits.insert(new.node(new.holder), edits);
    }

    fn deleted_tags(&mut self, tx: &mut Transaction<'_>, pair: &FlowPair, old: &Flow, new: &Flow) {
        for (_, one, other) in overlaps(pair, old, new).filter(|(_, one, _)| one.context != 0 || one.kind == Kind::Mark)
        {
            let theirs = self.copy.get(old.node(one.node)).ancestors().filter_map(Control::of);
            for control in theirs.filter(|control| !control.is_shown(View::Final)).map(|control| control.element) {
                let Some(opener) = control.previous_stored().filter(|opener| self.done.insert(old.node(opener.id)))
                else {
                    continue;
                };
                let key = self.aligned.before.wrappers.get(&old.node(control.id));
                let ours = tx
                    .get(new.node(other.node))
                    .ancestors()
                    .filter_map(Control::of)
                    .find(|own| self.aligned.after.wrappers.get(&new.node(own.element.id)) == key);
                if let Some(node) = ours.filter(|own| own.is_shown(View::Final)).map(|own| own.element.id) {
                    Tracker::in_part(tx, new.part, Some(&Signature::of(opener)), |tracker| {
                        tracker.track_tags(node, false)
                    });
                }
            }
        }
    }
}

pub fn text_in(element: Element<'_>) -> String {
    element
        .subtree()
        .filter(|e| matches!(e.name(), w::t | w::delText | w::p))
        .map(|e| if e.is(w::p) { "\n".into() } else { e.text() })
        .collect()
}

impl Pen<'_, '_> {
    /// Deletes a span under a copy of one of the source's marks.
    fn strike_like(&mut self, span: Range<u32>, mark: NodeId) {
        let (pieces, original) = (self.pieces_in(span), self.source.get(mark));
        for group in pieces.chunk_by(|one, next| !one.ends_block() && !next.ends_block()) {
            if group[0].kind == Kind::Mark {
                self.graft_marker(group[0].node, &[w::pPr, w::rPr], original);
                continue;
            }
            let mut open: Option<NodeId> = None;
            for unit in self.units(group) {
                let wrapper = open
                    .filter(|&open| self.get(unit).previous_stored().is_some_and(|e| e.id == open))
                    .unwrap_or_else(|| {
                        let wrapper = self.import_tag(original);
                        self.tracker.editor.put(wrapper, At::Before(unit));
                        wrapper
                    });
                self.tracker.editor.put(unit, At::End(wrapper));
                if original.is(w::del) {
                    runs::spell_as_deleted(&mut self.tracker.editor, unit);
                }
                open = Some(wrapper);
            }
        }
    }
}
