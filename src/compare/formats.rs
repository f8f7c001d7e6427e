//! Differences of formatting in what is kept, written as changes of properties.

use std::ops::Range;

use super::align::FlowPair;
use super::flow::{Flow, Kind, Piece};
use super::pen::Pen;
use crate::document::{View, is_revision, is_snapshot_holder, order, properties_in};
use crate::xml::{At, Element, Name, NodeId, el, w};

/// Text that is kept but formatted otherwise, with the element of the source that has its old format.
pub struct Reformatted {
    pub span: Range<u32>,
    pub original: NodeId,
}

/// Each stretch of kept content that is in one piece on both sides, as the new offsets and the two pieces.
pub fn overlaps<'a>(
    pair: &'a FlowPair,
    old: &'a Flow,
    new: &'a Flow,
) -> impl Iterator<Item = (Range<u32>, &'a Piece, &'a Piece)> {
    pair.kept.iter().filter(|kept| kept.old.len() == kept.new.len()).flat_map(move |kept| {
        let (mut olds, mut news, mut at) =
            (old.shown.pieces_in(kept.old.clone()), new.shown.pieces_in(kept.new.clone()), kept.new.start);
        std::iter::from_fn(move || {
            let (one, other) = (olds.first()?, news.first()?);
            let old_end = one.span.end - kept.old.start + kept.new.start;
            let end = old_end.min(other.span.end).min(kept.new.end);
            (olds, news) = (&olds[usize::from(old_end == end)..], &news[usize::from(other.span.end == end)..]);
            (at < end).then(|| (std::mem::replace(&mut at, end)..end, one, other))
        })
    })
}

pub fn reformatted(
    pair: &FlowPair,
    old: &Flow,
    new: &Flow,
    shows_on_spaces: impl Fn(&Piece, &Piece) -> bool,
) -> Vec<Reformatted> {
    let differ = overlaps(pair, old, new).filter(|(_, one, other)| {
        one.format != other.format && one.kind == other.kind && matches!(one.kind, Kind::Text | Kind::Object)
    });
    let all: Vec<(Range<u32>, &Piece, &Piece)> = differ.collect();
    // The font of a space alone is nothing that a reader sees.
    let is_seen = |stretch: &&[(Range<u32>, &Piece, &Piece)]| {
        stretch
            .iter()
            .any(|(span, one, other)| !new.shown.slice(span.clone()).trim().is_empty() || shows_on_spaces(one, other))
    };
    let stretches = all.chunk_by(|(one, ..), (next, ..)| one.end == next.start).filter(is_seen);
    stretches.flatten().map(|(span, one, _)| Reformatted { span: span.clone(), original: one.node }).collect()
}

/// Whether the run around an element draws anything where it has only a space.
pub fn draws_on_spaces(leaf: Element<'_>) -> bool {
    let properties = leaf.parent().and_then(|run| run.child(w::rPr));
    properties.is_some_and(|properties| {
        properties.stored().any(|e| matches!(e.name(), w::u | w::highlight | w::strike | w::shd))
    })
}

fn change_of(properties: Name) -> Name {
    match properties {
        w::pPr => w::pPrChange,
        w::sectPr => w::sectPrChange,
        w::tblPr => w::tblPrChange,
        w::tblPrEx => w::tblPrExChange,
        w::tblGrid => w::tblGridChange,
        w::trPr => w::trPrChange,
        w::tcPr => w::tcPrChange,
        _ => w::rPrChange,
    }
}

impl Pen<'_, '_> {
    /// Records what an element's properties were in the source. Returns the snapshot. One that is there already, from
    /// someone's own change, gives way.
    pub fn record_properties(&mut self, owner: NodeId, name: Name, original: Option<Element<'_>>) -> NodeId {
        let live = if self.get(owner).is(name) { owner } else { order::child(&mut self.tracker.editor, owner, name) };
        let earlier = self.get(live).stored().find(|e| is_snapshot_holder(e.name())).map(|change| change.id);
        let change = match earlier {
            Some(change) => {
                self.tracker.editor.clear(change);
                self.imports.overridden.push(self.flow.node(change));
                change
            }
            // The schema gives a change of the grid no author.
            None if name == w::tblGrid => {
                let change = self.tracker.editor.add(el(w::tblGridChange).attr(w::id, 0), At::End(live));
                self.tracker.fresh.push(change);
                change
            }
            None => self.tracker.mark(change_of(name), Vec::new(), At::End(live)),
        };
        let snapshot = self.tracker.editor.add(el(name), At::End(change));
        let own = |e: &Element<'_>| {
            !is_revision(e.name())
                && !matches!(e.name(), w::rPr | w::sectPr | w::headerReference | w::footerReference)
                && e.local() != "printerSettings"
        };
        for property in original.into_iter().flat_map(Element::stored).filter(own) {
            let copy = self.import(property);
            self.tracker.editor.put(copy, At::End(snapshot));
        }
        snapshot
    }

    pub fn reformat(&mut self, stretch: &Reformatted) {
        let run = self.source.get(stretch.original).parent().filter(|run| run.is(w::r));
        let original = run.and_then(|run| properties_in(run, w::rPr, View::Original));
        for unit in self.units(&self.pieces_in(stretch.span.clone())) {
            if self.get(unit).is(w::r) {
                self.record_properties(unit, w::rPr, original);
            }
        }
    }
}
