//! The list of changes, and their ids.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::change::{Change, ChangeKind, Half, Piece};
use super::grouping::{self, Rules};
use crate::document::{Document, Index, NodeRef, Patch, Place};

/// All the changes, in reading order.
#[derive(Debug, Default, PartialEq)]
pub struct Changes {
    /// Taking one out moves only the shorter side.
    pub list: VecDeque<Change>,
    /// Their keys, and which of them leave their first paragraph, apart from the list so that a search is quick.
    keys: Vec<u32>,
    wide: Vec<usize>,
    pub by_author: BTreeMap<CompactString, usize>,
}

impl Changes {
    pub fn read(document: &Document, index: &Index) -> Changes {
        Changes::of(grouping::group(document, index, 0..index.entries.len()), index)
    }

    /// As the ids in a version 1 journal count them.
    pub fn read_older(document: &Document, index: &Index) -> Changes {
        Changes::of(grouping::group_older(document, index), index)
    }

    fn of(placed: Vec<Change>, index: &Index) -> Changes {
        let mut changes = Changes::default();
        changes.splice(0..0, placed);
        changes.splice(changes.list.len()..changes.list.len(), grouping::loose(index));
        changes
    }

    /// Groups again around a patch's windows. Returns false if the changes must be read again, because one that is
    /// there is held together from afar.
    pub fn patch(&mut self, document: &Document, index: &Index, patch: &Patch) -> bool {
        let shift = &patch.shift;
        // Past a few paragraphs, one pass is cheaper than a splice for each.
        if shift.windows.len() > 64 {
            return false;
        }
        let region = grouping::region(index, patch);
        if let (Some(offsets), &[paragraph]) = (&patch.offsets, &Vec::from_iter(region.positions().take(2))[..]) {
            return self.patch_within(document, index, paragraph, offsets);
        }
        let earlier = shift.earlier(&region);
        let olds: Vec<Range<usize>> = earlier.ranges().map(|paragraphs| self.starting_in(paragraphs)).collect();
        let is_inside = |piece: &Piece| earlier.holds(piece.start.paragraph) || earlier.holds(piece.end.paragraph);
        let is_whole = |change: &Change| {
            !change.linked
                && change
                    .pieces
                    .iter()
                    .all(|piece| earlier.holds(piece.start.paragraph) && earlier.holds(piece.end.paragraph))
        };
        let reaches_in = |change: &&Change| {
            !earlier.holds(change.start.paragraph)
                && earlier.meets(change.start.paragraph..change.end.paragraph + 1)
                && change.pieces.iter().any(is_inside)
        };
        let mut fresh = grouping::group(document, index, region.positions());
        if olds.len() != region.ranges().count()
            || !olds.iter().flat_map(|old| self.list.range(old.clone())).all(is_whole)
            || self.wide.iter().map(|&n| &self.list[n]).any(|change| reaches_in(&change))
            || fresh.iter().any(|change| change.linked)
            || !patch.is_local && grouping::meets_whole_table(document, index, &region)
        {
            return false;
        }
        if !shift.is_still() {
            for change in self.list.range_mut(olds.first().map_or(0, |old| old.start)..) {
                change.carry(shift);
            }
            let (first, list) = (olds.first().map_or(0, |old| old.start), &mut self.list);
            self.wide.iter().take_while(|&&n| n < first).for_each(|&n| list[n].carry(shift));
        }
        for (old, paragraphs) in olds.into_iter().rev().zip(region.ranges().rev()) {
            let own = fresh.split_off(fresh.partition_point(|change| change.start.paragraph < paragraphs.start));
            self.splice(old, own);
        }
        true
    }

    /// The same for some legs of a paragraph that touches no other.
    fn patch_within(
        &mut self,
        document: &Document,
        index: &Index,
        paragraph: usize,
        [old, new]: &[Range<u32>; 2],
    ) -> bool {
        // A leg starts with plain text, so a mark at its first offset is of the leg before.
        let holds = |legs: &Range<u32>, offset: u32| (legs.start == 0 || legs.start < offset) && offset <= legs.end;
        let is_inside = |place: Place| place.paragraph == paragraph && holds(old, place.offset);
        let near = Vec::from_iter(self.around(paragraph));
        let first = |offset: u32| self.list.partition_point(|change| change.start < Place::new(paragraph, offset));
        let own = first(old.start + u32::from(old.start > 0))..first(old.end + 1);
        let fresh = grouping::group_some(document, index, paragraph..paragraph + 1, Rules::Present, |mark| {
            holds(new, mark.start)
        });
        let is_entangled = |change: &Change| change.linked && change.pieces.iter().any(|piece| is_inside(piece.start));
        if near.iter().map(|&n| &self.list[n]).any(is_entangled)
            || fresh.iter().any(|change| change.linked)
            || index.entries[paragraph].marks().count() != index.entries[paragraph].facts.marks.len()
        {
            return false;
        }
        for n in near.into_iter().filter(|n| !own.contains(n)) {
            let later = self.list[n].places().filter(|place| place.paragraph == paragraph && place.offset > old.end);
            later.for_each(|place| place.offset = place.offset - old.end + new.end);
        }
        self.splice(own, fresh);
        true
    }

    fn splice(&mut self, old: Range<usize>, fresh: Vec<Change>) {
        fresh.iter().for_each(|change| *self.by_author.entry(change.author.clone()).or_default() += 1);
        self.list.range(old.clone()).for_each(|change| *self.by_author.entry(change.author.clone()).or_default() -= 1);
        self.by_author.retain(|_, count| *count > 0);
        self.wide.retain(|n| !old.contains(n));
        let later = self.wide.partition_point(|&n| n < old.start);
        self.wide[later..].iter_mut().for_each(|n| *n = *n - old.len() + fresh.len());
        let wide = (old.start..).zip(&fresh).filter(|(_, change)| change.end.paragraph > change.start.paragraph);
        self.wide.splice(later..later, wide.map(|(n, _)| n));
        self.keys.splice(old.clone(), fresh.iter().map(|change| change.key));
        if self.list.is_empty() {
            self.list = fresh.into();
            return;
        }
        let (kept, mut fresh) = (old.start..old.end.min(old.start + fresh.len()), fresh.into_iter());
        self.list.range_mut(kept.clone()).zip(&mut fresh).for_each(|(own, new)| *own = new);
        self.list.drain(kept.end..old.end);
        if fresh.len() > 0 {
            let end = kept.end + fresh.len();
            self.list.rotate_left(kept.end);
            self.list.extend(fresh);
            self.list.rotate_right(end);
        }
    }

    fn starting_in(&self, paragraphs: Range<usize>) -> Range<usize> {
        let first = |paragraph: usize| self.list.partition_point(|change| change.start.paragraph < paragraph);
        first(paragraphs.start)..first(paragraphs.end)
    }

    /// The changes whose extent takes in a paragraph.
    pub fn around(&self, paragraph: usize) -> impl Iterator<Item = usize> {
        let here = self.starting_in(paragraph..paragraph + 1);
        let earlier = self.wide.iter().copied().take_while(move |&n| n < here.start);
        earlier.filter(move |&n| self.list[n].end.paragraph >= paragraph).chain(here)
    }

    pub fn marks(&self, chosen: &[(usize, Option<Half>)]) -> impl Iterator<Item = NodeRef> {
        chosen.iter().flat_map(|&(change, half)| self.list[change].marks(half))
    }

    /// A change's id: its key, and a count where files repeat their `w:id`s.
    pub fn id(&self, n: usize) -> String {
        spell(self.keys[n], self.keys[..n].iter().filter(|&&key| key == self.keys[n]).count())
    }

    pub fn ids(&self) -> Vec<String> {
        let mut seen: FxHashMap<u32, usize> = FxHashMap::default();
        self.keys
            .iter()
            .map(|&key| spell(key, *seen.entry(key).and_modify(|earlier| *earlier += 1).or_default()))
            .collect()
    }

    /// The changes with these ids, or the first id that names none.
    pub fn find<'a>(&self, ids: &'a [String]) -> Result<Vec<(usize, Option<Half>)>, &'a str> {
        let many: Option<FxHashMap<String, usize>> = (ids.len() > 8).then(|| self.ids().into_iter().zip(0..).collect());
        let find = |id: &str| {
            let half = [Half::Deletion, Half::Insertion].into_iter().find(|half| id.ends_with(half.suffix()));
            let id = id.strip_suffix(half.map_or("", Half::suffix))?;
            let n = match &many {
                Some(all) => *all.get(id)?,
                None => {
                    let key = u32::from_str_radix(id.get(..8)?, 16).ok()?;
                    let same = (0..self.keys.len()).filter(|&n| self.keys[n] == key);
                    same.enumerate().find(|&(earlier, _)| spell(key, earlier) == id)?.1
                }
            };
            (half.is_none() || self.list[n].kind == ChangeKind::Replacement).then_some((n, half))
        };
        ids.iter().map(|id| find(id).ok_or(id.as_str())).collect()
    }
}

fn spell(key: u32, earlier: usize) -> String {
    if earlier == 0 { format!("{key:08x}") } else { format!("{key:08x}-{}", earlier + 1) }
}
