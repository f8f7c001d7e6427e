//! Carrying the ranges over a change of structure.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bookmark, KINDS, Ranges};
use crate::document::{AnchorKind, AnchorRef, Document, Index, Located, NodeRef, Patch};

/// The start and the end of each range, if the markers make whole ranges with different ids.
fn paired<'a>(markers: impl Iterator<Item = &'a Located>) -> Option<Vec<(&'a Located, AnchorRef)>> {
    let (mut open, mut pairs) = (FxHashMap::default(), Vec::new());
    for marker @ (at, node, anchor) in markers {
        match KINDS.iter().find(|(_, end, _)| *end == anchor.kind) {
            Some(&(start, ..)) => pairs.push((open.remove(&(node.part, start as u8, anchor.id))?, *at)),
            None if open.insert((node.part, anchor.kind as u8, anchor.id), marker).is_some() => return None,
            None => {}
        }
    }
    open.is_empty().then_some(pairs)
}

impl Ranges {
    /// Gives the keys of the names that are new. It gives nothing, and the ranges must be read again, unless each
    /// marker in the windows is still there or has come or gone with its other end.
    pub fn patch(&mut self, document: &Document, index: &Index, patch: &Patch) -> Option<Vec<u64>> {
        let [old, new] = patch.anchors(index, |kind| KINDS.iter().any(|&(start, end, _)| kind == start || kind == end));
        if old.is_empty()
            && new.is_empty()
            && patch.shift.is_still()
            && self.shown.iter().all(|span| span.columns.is_none())
        {
            return Some(Vec::new());
        }
        let identity = |(_, node, anchor): &Located| (*node, anchor.id, anchor.name);
        let [was, is]: [FxHashSet<(NodeRef, u64, u64)>; 2] = [&old, &new].map(|all| all.iter().map(identity).collect());
        let kept_old = || old.iter().filter(|marker| is.contains(&identity(marker)));
        let kept_new = || new.iter().filter(|marker| was.contains(&identity(marker)));
        let gone = paired(old.iter().filter(|marker| !is.contains(&identity(marker))))?;
        let come = paired(new.iter().filter(|marker| !was.contains(&identity(marker))))?;
        let ids: FxHashSet<u64> = gone.iter().chain(&come).map(|((_, _, anchor), _)| anchor.id).collect();
        let is_bookmark = |(_, _, anchor): &&Located| anchor.kind == AnchorKind::BookmarkStart;
        let is_repeated = |(_, _, anchor): &Located| self.repeated.binary_search(&anchor.name).is_ok();
        if !kept_old().map(identity).eq(kept_new().map(identity))
            || kept_old().any(|(_, _, anchor)| ids.contains(&anchor.id))
            || old.iter().filter(is_bookmark).any(is_repeated)
            || self.broken.iter().any(|(at, _)| patch.shift.replaces(at.paragraph))
        {
            return None;
        }

        let starts: FxHashSet<AnchorRef> = gone.iter().map(|((at, ..), _)| *at).collect();
        if !starts.is_empty() {
            self.shown.retain(|span| !starts.contains(&span.start));
            self.long.retain(|(range, _)| !starts.contains(&range.start));
        }
        for (_, _, anchor) in gone.iter().map(|(start, _)| *start).filter(is_bookmark) {
            self.bookmarks.remove(&anchor.name);
        }
        let moves: FxHashMap<AnchorRef, AnchorRef> =
            kept_old().zip(kept_new()).map(|(old, new)| (old.0, new.0)).collect();
        if !patch.shift.is_still() || moves.iter().any(|(old, new)| old != new) {
            let carry = |at: &mut AnchorRef| patch.carry(at, &moves);
            let carry_both = |range: &mut Bookmark| [&mut range.start, &mut range.end].into_iter().for_each(carry);
            let ends_here = self.long.iter().filter(|(range, _)| patch.shift.replaces(range.end.paragraph));
            let outer = ends_here.filter(|(range, _)| !patch.shift.replaces(range.start.paragraph));
            if patch.shift.is_still() {
                let names: FxHashSet<u64> = outer
                    .map(|(range, _)| index.anchor(range.start).name)
                    .chain(kept_old().map(|(_, _, anchor)| anchor.name))
                    .collect();
                names.iter().for_each(|name| self.bookmarks.get_mut(name).into_iter().for_each(carry_both));
            } else {
                self.bookmarks.values_mut().for_each(carry_both);
            }
            self.long.iter_mut().for_each(|(range, _)| carry_both(range));
            self.shown.iter_mut().flat_map(|span| [&mut span.start, &mut span.end]).for_each(carry);
            self.broken.iter_mut().for_each(|(at, _)| carry(at));
        }
        // A range that was split between paragraphs, or joined in one.
        let is_long = |start: AnchorRef| self.long.binary_search_by_key(&start, |(range, _)| range.start).is_ok();
        let mut split = Vec::new();
        for (n, (start, _, anchor)) in new.iter().enumerate().filter(|(_, marker)| was.contains(&identity(marker))) {
            let Some(&(_, end, _)) = KINDS.iter().find(|(kind, ..)| *kind == anchor.kind) else { continue };
            if !is_long(*start) {
                let (end, ..) = new[n..].iter().find(|(_, _, other)| other.kind == end && other.id == anchor.id)?;
                split.push((Bookmark { start: *start, end: *end }, anchor.id));
            }
        }
        self.long.extend(split);
        self.long.retain(|(range, _)| range.start.paragraph != range.end.paragraph);
        if self.long.iter().any(|(_, id)| ids.contains(id))
            || self.broken.iter().any(|(at, _)| ids.contains(&index.anchor(*at).id))
        {
            return None;
        }

        let mut names = Vec::new();
        for (marker @ (start, _, anchor), end) in come {
            if is_bookmark(&marker) {
                names.push(anchor.name);
                self.bookmarks.insert(anchor.name, Bookmark { start: *start, end }).is_none().then_some(())?;
            }
            self.add(document, index, *start, end);
        }
        self.shown.sort_by_key(|span| span.start);
        self.long.sort_by_key(|(range, _)| range.start);
        self.reach = self.shown.iter().map(|span| span.paragraphs(document, index)).collect();
        Some(names)
    }
}
