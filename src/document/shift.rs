//! How the positions in a list move when some stretches of it are replaced.

use std::ops::Range;

use super::AnchorRef;

/// A stretch that was replaced: where it was, and where its replacement is.
#[derive(Clone, Debug, PartialEq)]
pub struct Window {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

/// Windows in order and apart.
#[derive(Clone, Debug, Default)]
pub struct Shift {
    pub windows: Vec<Window>,
}

impl Shift {
    /// Adds a window after the others.
    pub fn push(&mut self, old: Range<usize>, count: usize) {
        let start = self.windows.last().map_or(old.start, |last| old.start - last.old.end + last.new.end);
        self.windows.push(Window { old, new: start..start + count });
    }

    /// Whether everything outside the windows stays where it is.
    pub fn is_still(&self) -> bool {
        self.windows.iter().all(|window| window.old == window.new)
    }

    /// Where a position is now. One that was in a window goes to that window's start.
    #[inline]
    pub fn moved(&self, n: usize) -> usize {
        let before = match &self.windows[..] {
            [.., last] if last.old.start <= n => Some(last),
            [] | [_] => None,
            all => all[..all.partition_point(|window| window.old.start <= n)].last(),
        };
        match before {
            None => n,
            Some(window) if n < window.old.end => window.new.start,
            Some(window) => n - window.old.end + window.new.end,
        }
    }

    #[inline]
    pub fn carry(&self, n: &mut usize) {
        *n = self.moved(*n);
    }

    #[inline]
    pub fn carry_small(&self, n: &mut u32) {
        *n = self.moved(*n as usize) as u32;
    }

    /// What to add, wrapping, to each position from one on, if they all move alike.
    #[inline]
    pub fn uniform_from(&self, n: usize) -> Option<usize> {
        let last = self.windows.last().filter(|last| last.old.end <= n)?;
        Some(last.new.end.wrapping_sub(last.old.end))
    }

    /// Moves a whole list at once. `u32::MAX` stands for no position.
    #[inline]
    pub fn carry_all(&self, list: &mut [u32]) {
        for Window { old, new } in self.windows.iter().rev() {
            // Signed and without branches, so that it is done several at a time.
            let (start, end, by) = (old.start as i32, old.end as i32, new.len() as i32 - old.len() as i32);
            for n in list.iter_mut() {
                let own = *n as i32;
                *n = if own >= end { own.wrapping_add(by) } else { own.min(start) } as u32;
            }
        }
    }

    #[inline]
    pub fn carry_anchor(&self, at: &mut AnchorRef) {
        self.carry(&mut at.paragraph);
    }

    /// Whether an old position was in a window.
    #[inline]
    pub fn replaces(&self, n: usize) -> bool {
        if self.windows.last().is_none_or(|last| last.old.end <= n) {
            return false;
        }
        let next = self.windows.partition_point(|window| window.old.end <= n);
        self.windows.get(next).is_some_and(|window| window.old.start <= n)
    }

    pub fn fresh(&self) -> Stretches {
        self.windows.iter().map(|window| window.new.clone()).collect()
    }

    /// Where some positions were, if they take in the windows.
    pub fn earlier(&self, now: &Stretches) -> Stretches {
        let swapped = |window: &Window| Window { old: window.new.clone(), new: window.old.clone() };
        let back = Shift { windows: self.windows.iter().map(swapped).collect() };
        let kept = now.positions().filter(|&n| !back.replaces(n)).map(|n| back.moved(n)).map(|n| n..n + 1);
        kept.chain(self.windows.iter().map(|window| window.old.clone())).collect()
    }

    /// Gives a list its new items, from the last window to the first.
    pub fn splice<T, I: IntoIterator<Item = T>>(&self, list: &mut Vec<T>, mut items: impl FnMut(&Window) -> I) {
        for window in self.windows.iter().rev() {
            // Doubling a long list for the sake of a few items would double its memory.
            let more = window.new.len().saturating_sub(window.old.len());
            if list.capacity() < list.len() + more {
                list.reserve_exact(more + list.len() / 16);
            }
            list.splice(window.old.clone(), items(window));
        }
    }
}

/// A set of positions, as ranges in order and apart.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stretches(Vec<Range<usize>>);

impl FromIterator<Range<usize>> for Stretches {
    fn from_iter<I: IntoIterator<Item = Range<usize>>>(ranges: I) -> Stretches {
        let mut ranges: Vec<Range<usize>> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        ranges.sort_by_key(|range| range.start);
        ranges.dedup_by(|next, last| {
            let joins = next.start <= last.end;
            last.end = if joins { last.end.max(next.end) } else { last.end };
            joins
        });
        Stretches(ranges)
    }
}

impl Stretches {
    pub fn ranges(&self) -> impl DoubleEndedIterator<Item = Range<usize>> + Clone {
        self.0.iter().cloned()
    }

    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.ranges().flatten()
    }

    /// The least range that holds them all.
    pub fn bounds(&self) -> Range<usize> {
        self.0.first().zip(self.0.last()).map_or(0..0, |(first, last)| first.start..last.end)
    }

    pub fn and(&self, more: impl IntoIterator<Item = Range<usize>>) -> Stretches {
        self.ranges().chain(more).collect()
    }

    #[inline]
    pub fn meets(&self, range: Range<usize>) -> bool {
        let (Some(first), Some(last)) = (self.0.first(), self.0.last()) else { return false };
        range.start < last.end
            && first.start < range.end
            && self.0[self.0.partition_point(|own| own.end <= range.start)].start < range.end
    }

    /// Replaces the items at these positions in a list that is in their order. Returns whether any came or went.
    pub fn replace<T>(&self, list: &mut Vec<T>, mut items: Vec<T>, position: impl Fn(&T) -> usize) -> bool {
        let mut has_changed = false;
        for range in self.ranges().rev() {
            let first = |list: &[T], n: usize| list.partition_point(|item| position(item) < n);
            let (old, new) = (first(list, range.start)..first(list, range.end), first(&items, range.start));
            has_changed |= !old.is_empty() || new < items.len();
            list.splice(old, items.drain(new..));
        }
        has_changed
    }

    #[inline]
    pub fn holds(&self, n: usize) -> bool {
        self.meets(n..n + 1)
    }
}
