//! Bringing a stretch of another document's flow into this one, at the place that stands for where it was.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::flow::{Kind, Marker, Piece, Strand};
use super::moves::{Moved, move_at};
use super::pen::Pen;
use crate::document::{Control, NodeRef, View, runs};
use crate::xml::{At, Element, NodeId, w};

/// What is brought.
pub struct Cargo<'a> {
    pub strand: &'a Strand,
    /// The story, cell or note that it is in.
    pub holder: NodeId,
    pub span: Range<u32>,
    /// Those that come along, in order.
    pub markers: Vec<Marker>,
    pub moves: &'a [Moved],
}

/// How far the bringing has got.
struct Progress {
    /// What the cargo goes between: the elements in runs, or paragraphs or tables for the ends of blocks.
    previous: Option<NodeId>,
    next: Option<Piece>,
    /// Nothing of the next piece's paragraph comes before this point.
    between_blocks: bool,
    /// The paragraph that is being made for the cargo.
    paragraph: Option<NodeId>,
    /// The copies of links and controls that have been made, by their originals.
    shells: FxHashMap<NodeId, NodeId>,
    /// The run that was last made, by its original, with the move that it is in.
    run: Option<(NodeId, Option<usize>, NodeId)>,
    /// The wrapper that runs last went into, by the element that holds their originals.
    wrapper: Option<(NodeId, Option<usize>, NodeId)>,
}

fn is_tracking(element: Element<'_>) -> bool {
    matches!(element.name(), w::ins | w::del | w::moveFrom | w::moveTo)
}

/// The paragraph or table that a piece's element is in, or is.
fn block_of(element: Element<'_>) -> Element<'_> {
    element.lineage().find(|e| matches!(e.name(), w::p | w::tbl)).unwrap_or(element)
}

impl Pen<'_, '_> {
    /// Brings cargo to an offset. With a signature it is marked as deleted; without, it keeps its own marks.
    pub fn bring(&mut self, cargo: &Cargo<'_>, offset: u32) {
        let position = self.pieces.partition_point(|piece| piece.span.start < offset);
        let previous = position.checked_sub(1).map(|n| &self.pieces[n]);
        let mut progress = Progress {
            previous: previous.map(|piece| piece.node),
            next: self.pieces.get(position).cloned(),
            between_blocks: previous.is_none_or(Piece::ends_block),
            paragraph: None,
            shells: FxHashMap::default(),
            run: None,
            wrapper: None,
        };
        let (pieces, mut markers) = (cargo.strand.pieces_in(cargo.span.clone()), cargo.markers.iter().peekable());
        let blocks = pieces.iter().rposition(Piece::ends_block).map_or(0, |last| last + 1);
        for (n, piece) in pieces.iter().enumerate() {
            let element = self.source.get(piece.node);
            if n < blocks && progress.between_blocks && progress.paragraph.is_none() {
                let block =
                    if element.is(w::tbl) { self.import(element) } else { self.new_paragraph(block_of(element)) };
                let at = self.place_among_blocks(cargo, block_of(element), &mut progress);
                self.tracker.editor.put(block, at);
                (progress.previous, progress.paragraph) = (Some(block), Some(block));
            }
            let (mut start, end) = (piece.span.start.max(cargo.span.start), piece.span.end.min(cargo.span.end));
            while start < end {
                while let Some(marker) = markers.next_if(|marker| marker.offset <= start) {
                    self.bring_marker(marker, &mut progress);
                }
                let edges = cargo.moves[cargo.moves.partition_point(|end| end.span.end <= start)..].iter().take(1);
                let stop = edges
                    .flat_map(|end| [end.span.start, end.span.end])
                    .find(|&edge| edge > start)
                    .map_or(end, |edge| edge.min(end));
                let moved = move_at(cargo.moves, start);
                match piece.kind {
                    Kind::Table(_) => {
                        self.imports.strike_later(progress.paragraph.take().map(|node| self.flow.node(node)))
                    }
                    Kind::Mark => self.bring_mark(element, moved, &mut progress),
                    _ => self.bring_leaf(
                        element,
                        ((start..stop) != piece.span).then(|| cargo.strand.slice(start..stop)),
                        moved,
                        &mut progress,
                    ),
                }
                start = stop;
            }
        }
        markers.for_each(|marker| self.bring_marker(marker, &mut progress));
    }

    fn new_paragraph(&mut self, original: Element<'_>) -> NodeId {
        let paragraph = self.import_tag(original);
        if let Some(properties) = original.child(w::pPr) {
            let properties = self.import(properties);
            self.tracker.editor.put(properties, At::End(paragraph));
        }
        paragraph
    }

    /// A mark in the middle of a paragraph splits it, and the first half has the properties that the mark brings.
    fn bring_mark(&mut self, original: Element<'_>, moved: Option<usize>, progress: &mut Progress) {
        let paragraph = progress.paragraph.take().unwrap_or_else(|| {
            let first = self.new_paragraph(original);
            let Some(next) = progress.next.as_ref().map(|next| next.node) else { return first };
            let second = block_of(self.get(next)).id;
            let rest = (next != second).then(|| self.rise(next, progress.previous, |parent| parent.id == second));
            let leading = self
                .get(second)
                .nodes()
                .take_while(|&node| Some(node) != rest)
                .filter(|&node| !self.get(node).is(w::pPr));
            leading.collect::<Vec<NodeId>>().into_iter().for_each(|node| self.tracker.editor.put(node, At::End(first)));
            self.tracker.editor.put(first, At::Before(second));
            first
        });
        if self.tracker.is_tracking() && !Pen::is_struck(original) {
            self.tracker.mark_paragraph(paragraph, if moved.is_some() { w::moveFrom } else { w::del });
        }
        self.note_moved(moved, w::moveFrom, paragraph);
        (progress.previous, progress.between_blocks, progress.run, progress.wrapper) =
            (Some(paragraph), true, None, None);
    }

    /// Goes up from an element to the child of the first parent that `stops`, splitting each parent on the way that
    /// also holds what comes before.
    fn rise(&mut self, leaf: NodeId, previous: Option<NodeId>, stops: impl Fn(Element<'_>) -> bool) -> NodeId {
        let mut node = self.run_from(leaf);
        while let Some(parent) = self.get(node).parent().filter(|parent| !stops(*parent)) {
            let (shared, parent) = (previous.is_some_and(|previous| parent.holds(previous)), parent.id);
            node = if shared {
                runs::split_before(&mut self.tracker.editor, node, &mut self.tracker.fresh).unwrap_or(parent)
            } else {
                parent
            };
        }
        node
    }

    /// The links and controls around an element of the source, from the outside in, each with its key.
    fn path<'s>(&self, element: Element<'s>, within: NodeId) -> Vec<(Element<'s>, u64)> {
        let keyed = |e: Element<'s>| {
            Some((e, *self.source.reading.wrappers.get(&NodeRef { part: self.source.part, node: e.id })?))
        };
        let mut path: Vec<(Element<'s>, u64)> =
            element.ancestors().take_while(|e| e.id != within).filter_map(keyed).collect();
        path.reverse();
        path
    }

    /// The place inside `top` and between two elements for something with this path. It is in the innermost link or
    /// control there that is like one of the path's, and in copies of the rest.
    fn place(
        &mut self,
        path: &[(Element<'_>, u64)],
        top: NodeId,
        between: [Option<NodeId>; 2],
        shells: &mut FxHashMap<NodeId, NodeId>,
    ) -> At {
        let [previous, next] = between.map(|node| node.filter(|&node| self.get(top).holds(node)));
        let like = |(original, key): &(Element<'_>, u64)| {
            let around = previous
                .into_iter()
                .chain(next)
                .flat_map(|node| self.get(node).ancestors().take_while(|e| e.id != top));
            let shell = shells.get(&original.id).copied().filter(|&shell| self.get(top).holds(shell));
            shell.or_else(|| around.into_iter().find(|e| self.key_of_wrapper(e.id) == Some(*key)).map(|e| e.id))
        };
        let found = path.iter().enumerate().rev().find_map(|(n, step)| Some((n + 1, like(step)?)));
        let holder =
            found.map(|(_, wrapper)| self.get(wrapper).child(w::sdtContent).map_or(wrapper, |content| content.id));
        self.received.extend(found.map(|(_, wrapper)| wrapper));
        let mut at = match next.filter(|&next| holder.is_none_or(|holder| self.get(holder).holds(next))) {
            Some(next) => {
                let is_shared = |parent: Element<'_>| {
                    previous.is_some_and(|previous| parent.holds(previous))
                        && !parent.is(w::hyperlink)
                        && !is_tracking(parent)
                };
                At::Before(self.rise(next, previous, |parent| parent.id == holder.unwrap_or(top) || is_shared(parent)))
            }
            None => At::End(holder.unwrap_or(top)),
        };
        for &(original, _) in &path[found.map_or(0, |(depth, _)| depth)..] {
            let shell = self.import_tag(original);
            self.tracker.editor.put(shell, at);
            at = At::End(shell);
            for child in
                original.stored().filter(|child| matches!(child.name(), w::sdtPr | w::sdtEndPr | w::sdtContent))
            {
                let copy = if child.is(w::sdtContent) { self.import_tag(child) } else { self.import(child) };
                self.tracker.editor.put(copy, At::End(shell));
                at = At::End(copy);
            }
            shells.insert(original.id, shell);
            self.imports.note_shell(
                self.flow.node(shell),
                Control::of(original).filter(|control| control.is_shown(View::Final)),
            );
        }
        at
    }

    fn place_among_blocks(&mut self, cargo: &Cargo<'_>, original: Element<'_>, progress: &mut Progress) -> At {
        let mut path = self.path(original, cargo.holder);
        let beside = [cargo.span.start.checked_sub(1), Some(cargo.span.end).filter(|&end| end < cargo.strand.len())];
        let between = [progress.previous, progress.next.as_ref().map(|next| next.node)]
            .map(|node| node.map(|node| block_of(self.get(node)).id));
        // A control that goes on beyond the cargo is not copied for a part of its content.
        let goes_on =
            |control: Element<'_>| beside.iter().flatten().any(|&offset| control.holds(cargo.strand.at(offset).node));
        let is_here = |key: u64| {
            between
                .iter()
                .flatten()
                .flat_map(|&node| self.get(node).ancestors())
                .any(|e| self.key_of_wrapper(e.id) == Some(key))
        };
        path.retain(|&(control, key)| !goes_on(control) || is_here(key));
        match self.place(&path, self.flow.holder, between, &mut progress.shells) {
            At::Before(next) => {
                let openers = std::iter::successors(Some(self.get(next)), |e| {
                    e.previous_stored().filter(|e| e.local().ends_with("Start"))
                });
                At::Before(openers.last().map_or(next, |first| first.id))
            }
            At::End(holder) if let Some(section) = self.get(holder).last_stored().filter(|last| last.is(w::sectPr)) => {
                At::Before(section.id)
            }
            at => at,
        }
    }

    fn place_inline(&mut self, path: &[(Element<'_>, u64)], progress: &mut Progress) -> At {
        if let Some(paragraph) = progress.paragraph {
            return self.place(path, paragraph, [None, None], &mut progress.shells);
        }
        // Text has no place before a table, so it waits for the next paragraph.
        if let Some(table) = progress.next.take_if(|next| matches!(next.kind, Kind::Table(_))) {
            progress.next = self
                .pieces
                .iter()
                .find(|piece| piece.span.start > table.span.start && !matches!(piece.kind, Kind::Table(_)))
                .cloned();
        }
        match progress.next.as_ref().map(|next| next.node) {
            Some(next) => {
                self.place(path, block_of(self.get(next)).id, [progress.previous, Some(next)], &mut progress.shells)
            }
            None => {
                let paragraph = self.tracker.editor.add(crate::xml::el(w::p), At::End(self.flow.holder));
                At::End(*progress.paragraph.insert(paragraph))
            }
        }
    }

    /// With `text`, only that part of the element comes.
    fn bring_leaf(&mut self, original: Element<'_>, text: Option<&str>, moved: Option<usize>, progress: &mut Progress) {
        let unit = original.parent().filter(|parent| parent.is(w::r)).unwrap_or(original);
        let again = |last: Option<(NodeId, Option<usize>, NodeId)>, original: NodeId| {
            last.filter(|&(known, number, _)| (known, number) == (original, moved)).map(|(.., copy)| copy)
        };
        let parent = unit.parent().map_or(unit.id, |parent| parent.id);
        let wrapper = again(progress.wrapper, parent).unwrap_or_else(|| self.new_wrapper(unit, moved, progress));
        progress.wrapper = Some((parent, moved, wrapper));
        let holder = match again(progress.run, unit.id) {
            _ if unit == original => wrapper,
            Some(run) => run,
            None => {
                let run = self.import_tag(unit);
                self.tracker.editor.put(run, At::End(wrapper));
                if let Some(properties) = unit.child(w::rPr) {
                    let properties = self.import(properties);
                    self.tracker.editor.put(properties, At::End(run));
                }
                run
            }
        };
        progress.run = Some((unit.id, moved, holder));
        let leaf = if text.is_some() { self.import_tag(original) } else { self.import(original) };
        if let Some(text) = text {
            self.tracker.editor.set_text(leaf, text);
        }
        self.tracker.editor.put(leaf, At::End(holder));
        if self.get(wrapper).is(w::del) {
            runs::spell_as_deleted(&mut self.tracker.editor, leaf);
        }
    }

    /// The tracking that a unit has in the source and, within that, ours.
    fn new_wrapper(&mut self, unit: Element<'_>, moved: Option<usize>, progress: &mut Progress) -> NodeId {
        let (mut at, mut wrapper) = (self.place_inline(&self.path(unit, block_of(unit).id), progress), None);
        let tracking: Vec<Element<'_>> =
            unit.ancestors().take_while(|e| !e.is(w::p)).filter(|e| is_tracking(*e)).collect();
        for &original in tracking.iter().rev() {
            let copy = self.import_tag(original);
            self.tracker.editor.put(copy, at);
            (at, wrapper) = (At::End(copy), Some(copy));
        }
        let is_struck = tracking.iter().any(|e| matches!(e.name(), w::del | w::moveFrom));
        let wrapper = wrapper.filter(|_| is_struck || !self.tracker.is_tracking());
        let wrapper = wrapper
            .unwrap_or_else(|| self.tracker.mark(if moved.is_some() { w::moveFrom } else { w::del }, Vec::new(), at));
        self.note_moved(moved, w::moveFrom, wrapper);
        wrapper
    }

    fn bring_marker(&mut self, marker: &Marker, progress: &mut Progress) {
        let original = self.source.get(marker.node);
        let copy = self.import(
            original
                .parent()
                .filter(|run| run.is(w::r) && run.stored().all(|e| e == original || e.is(w::rPr)))
                .unwrap_or(original),
        );
        let at = match (progress.wrapper, progress.paragraph, &progress.next) {
            // Inside a deletion, a bookmark goes with its text.
            (Some((.., wrapper)), ..) if self.tracker.is_tracking() => At::End(wrapper),
            (_, Some(table), _) if self.get(table).is(w::tbl) => At::Before(table),
            (_, None, Some(next)) if matches!(next.kind, Kind::Table(_)) => At::Before(next.node),
            _ => {
                progress.wrapper = None;
                self.place_inline(&[], progress)
            }
        };
        let at = if self.get(copy).is(w::commentReference) {
            At::End(self.tracker.editor.add(crate::xml::el(w::r), at))
        } else {
            at
        };
        self.tracker.editor.put(copy, at);
        progress.run = None;
    }
}
