//! What a field's value hangs on.

use std::ops::Range;

use crate::document::{AnchorRef, Shift, Stretches, key_of};

const NONE: u32 = u32::MAX;
/// Stands for several names.
const ANY_NAME: u32 = u32::MAX;
pub const LACKS_A_NAME: u8 = 8;

/// What a field may read besides some paragraphs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scope {
    /// Whichever paragraphs are headings.
    Headings = 1,
    /// The fields that count, and the headings that restart them.
    Counters = 2,
    /// Any paragraph's place, style or section.
    Structure = 4,
}

/// A paragraph, and the bookmark in it if there is one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    pub paragraph: usize,
    pub bookmark: Option<AnchorRef>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Reach {
    /// The first and last paragraphs of what it reads. Most fields read two stretches at most.
    near: [[u32; 2]; 2],
    #[expect(clippy::box_collection, reason = "a thin pointer keeps every other field's reach small")]
    more: Option<Box<Vec<[u32; 2]>>>,
    target: u32,
    target_anchor: u32,
    /// The key of a name that it looked for and did not find, or 0.
    lacks: u32,
    scopes: u8,
}

impl Default for Reach {
    fn default() -> Reach {
        Reach { near: [[NONE; 2]; 2], more: None, target: NONE, target_anchor: NONE, lacks: 0, scopes: 0 }
    }
}

impl Reach {
    fn stretches(&self) -> impl Iterator<Item = &[u32; 2]> {
        self.near.iter().filter(|ends| ends[0] != NONE).chain(self.more.iter().flat_map(|more| more.iter()))
    }

    /// The first and last paragraphs of its first stretch, and of all the others.
    pub fn hull(&self) -> [[u32; 2]; 2] {
        let others = self.stretches().skip(1).copied().reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])]);
        [self.near[0], others.unwrap_or([NONE; 2])]
    }

    /// The sum of its scopes, and of [`LACKS_A_NAME`] if it does.
    pub fn concerns(&self) -> u8 {
        self.scopes | if self.lacks == 0 { 0 } else { LACKS_A_NAME }
    }

    pub fn read(&mut self, paragraphs: Range<usize>) {
        let Some(last) = paragraphs.clone().last() else { return };
        let (first, last) = (paragraphs.start as u32, last as u32);
        let latest = self.more.iter_mut().filter_map(|more| more.last_mut());
        match self.near.iter_mut().chain(latest).find(|own| own[0] == NONE || own[0] <= last && first <= own[1]) {
            Some(free) if free[0] == NONE => *free = [first, last],
            Some(own) => *own = [own[0].min(first), own[1].max(last)],
            None => self.more.get_or_insert_default().push([first, last]),
        }
    }

    pub fn widen(&mut self, scope: Scope) {
        self.scopes |= scope as u8;
    }

    pub fn takes_in(&self, scope: Scope) -> bool {
        self.scopes & scope as u8 != 0
    }

    pub fn miss(&mut self, name: &str) {
        self.lack(key_of(name) as u32 | 1);
    }

    fn lack(&mut self, key: u32) {
        self.lacks = if self.lacks == 0 || self.lacks == key { key } else { ANY_NAME };
    }

    /// Makes it hang on all that another field does.
    pub fn include(&mut self, other: &Reach) {
        let ranges = other.stretches().map(|&[first, last]| first as usize..last as usize + 1);
        match other.more {
            None => ranges.for_each(|range| self.read(range)),
            // A chain of fields would otherwise hold every link's stretches in each.
            Some(_) => {
                self.read(ranges.reduce(|all, one| all.start.min(one.start)..all.end.max(one.end)).unwrap_or(0..0))
            }
        }
        self.scopes |= other.scopes | if other.takes_in(Scope::Headings) { Scope::Structure as u8 } else { 0 };
        if other.lacks != 0 {
            self.lack(other.lacks);
        }
    }

    /// The start of what it refers to.
    pub fn target(&self) -> Option<Target> {
        let paragraph = self.target as usize;
        let bookmark = (self.target_anchor != NONE).then_some(AnchorRef { paragraph, nth: self.target_anchor });
        (self.target != NONE).then_some(Target { paragraph, bookmark })
    }

    pub fn aim_at(&mut self, target: Target) {
        (self.target, self.target_anchor) = (target.paragraph as u32, target.bookmark.map_or(NONE, |at| at.nth));
        self.read(target.paragraph..target.paragraph + 1);
    }

    #[inline]
    pub fn carry(&mut self, shift: &Shift) {
        let [[a, b], [c, d]] = self.near;
        let mut own = [a, b, c, d, self.target];
        shift.carry_all(&mut own);
        (self.near, self.target) = ([[own[0], own[1]], [own[2], own[3]]], own[4]);
        if let Some(more) = &mut self.more {
            shift.carry_all(more.as_flattened_mut());
        }
    }

    #[inline]
    pub fn meets(&self, paragraphs: &Stretches) -> bool {
        let meets = |&[first, last]: &[u32; 2]| paragraphs.meets(first as usize..last as usize + 1);
        self.near.iter().any(meets) || self.more.as_ref().is_some_and(|more| more.iter().any(meets))
    }

    /// Whether it looked in vain for one of the names with these keys.
    #[inline]
    pub fn awaits(&self, names: &[u64]) -> bool {
        self.lacks != 0 && names.iter().any(|&name| [name as u32 | 1, ANY_NAME].contains(&self.lacks))
    }
}
