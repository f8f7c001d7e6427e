//! Reading an outline again from each change until the same clauses are open as before.

use std::ops::Range;

use super::{Ground, Home, NO_CLAUSE, NO_HOME, Outline, Reading, clause_at};
use crate::document::flow::Fate;
use crate::document::{Shift, Stretches};
use crate::wording::topics::Topics;

/// A stretch that has been read again. Its new clauses stand after all the others.
struct Replay {
    paragraphs: Range<usize>,
    /// The clauses that were there.
    old: Range<usize>,
    /// Where the new ones start.
    base: usize,
    /// The clauses that are open at its start, each with the end that it had.
    above: Vec<(usize, usize)>,
    /// Those that are open at its end, as they were and as they are, each with the end that it had.
    below: Vec<(usize, usize, usize)>,
    homes: Vec<Home>,
}

/// Takes items out of a list, both in order, moving each of the list's at most once.
fn subtract<T: Ord + Copy>(list: &mut Vec<T>, fewer: Vec<T>) {
    let (mut read, mut written) = (0, 0);
    for item in fewer {
        let kept = list[read..].partition_point(|own| *own < item);
        if list.get(read + kept) != Some(&item) {
            continue;
        }
        list.copy_within(read..read + kept, written);
        (read, written) = (read + kept + 1, written + kept);
    }
    list.drain(written..read);
}

/// Puts the items from `base` on in the place of some earlier ones.
fn settle<T>(list: &mut Vec<T>, base: usize, shift: &Shift) {
    let mut arrivals = list.split_off(base);
    shift.splice(list, |_| std::mem::take(&mut arrivals));
}

/// Adds items to a list, both in order, moving each of the list's at most once.
fn merge<T: Ord + Copy>(list: &mut Vec<T>, more: Vec<T>) {
    let mut end = list.len();
    list.extend(&more);
    for (before, item) in more.into_iter().enumerate().rev() {
        let at = list[..end].partition_point(|own| *own < item);
        list.copy_within(at..end, at + before + 1);
        (list[at + before], end) = (item, at);
    }
}

impl Outline {
    /// `dirty` has the windows and the paragraphs with other numbers. Gives the paragraphs whose clauses may have
    /// other names, and notes what those clauses were and are called.
    pub fn patch(&mut self, ground: Ground<'_>, shift: &Shift, dirty: &Stretches, topics: &mut Topics) -> Stretches {
        let own = Shift {
            windows: shift.windows.iter().filter(|window| window.old.start < self.homes.len()).cloned().collect(),
        };
        if let Some(keys) = self.by_number.get_mut().filter(|_| !own.is_still()) {
            keys.iter_mut().for_each(|(_, paragraph)| own.carry(paragraph));
        }
        if let Some(first) = own.windows.first().filter(|_| !own.is_still()) {
            let from = self.first_from(first.old.start);
            own.carry_all(&mut self.paragraphs[from..]);
            own.splice(&mut self.homes, |window| vec![NO_HOME; window.new.len()]);
        }
        let (body, mut done, mut changed) = (self.homes.len(), 0, Vec::new());
        let (mut gone, mut come) = (Vec::new(), Vec::new());
        for start in dirty.ranges().map(|range| range.start).take_while(|&start| start < body) {
            if start < done {
                continue;
            }
            let replay = self.replay(ground, start, dirty);
            let (old, new) = (replay.old.clone(), replay.base..self.clauses.len());
            let is_same = |(one, other): (usize, usize)| {
                let (mut one, mut other) = (self.lineage(Some(one)), self.lineage(Some(other)));
                one.by_ref().all(|n| other.next().is_some_and(|m| self.read_alike(n, m))) && other.next().is_none()
            };
            let is_same = old.len() == new.len() && old.clone().zip(new.clone()).all(is_same);
            if !is_same {
                topics.add_clauses(self, old.clone());
                topics.add_clauses(self, new.clone());
                let keys = |n: usize| self.keys_of(n);
                gone.extend(old.flat_map(keys));
                come.extend(new.flat_map(keys));
            }
            done = replay.paragraphs.end;
            let paragraphs = replay.paragraphs.clone();
            let owners: Vec<u32> = self.homes[paragraphs.clone()].iter().map(|&[owner, _]| owner).collect();
            self.adopt(replay);
            if !is_same || !self.homes[paragraphs.clone()].iter().map(|&[owner, _]| owner).eq(owners) {
                changed.push(paragraphs);
            }
        }
        gone.sort_unstable();
        come.sort_unstable();
        if let Some(keys) = self.by_number.get_mut().filter(|_| gone != come) {
            subtract(keys, gone);
            merge(keys, come);
        }
        changed.into_iter().collect()
    }

    /// Whether two clauses have the same say in what follows them.
    fn read_alike(&self, one: usize, other: usize) -> bool {
        self.paragraphs[one] == self.paragraphs[other] && self.clauses[one] == self.clauses[other]
    }

    fn open_after(&self, paragraph: usize) -> Vec<usize> {
        let mut open: Vec<usize> = self.lineage(clause_at(self.homes[paragraph][1])).collect();
        open.reverse();
        open
    }

    fn replay(&mut self, ground: Ground<'_>, dirty_from: usize, dirty: &Stretches) -> Replay {
        let stays = |&n: &usize| ground.labels.fates[n] == Some(Fate::Stays);
        let last_clean = (0..dirty_from).rfind(stays);
        let (start, base, body) = (last_clean.map_or(0, |n| n + 1), self.clauses.len(), self.homes.len());
        let mut reading =
            Reading { open: last_clean.map(|n| self.open_after(n)).unwrap_or_default(), ..Reading::default() };
        let (first, above): (usize, Vec<(usize, usize)>) =
            (self.first_from(start), reading.open.iter().map(|&n| (n, self.end(n))).collect());
        let mut below = Vec::new();
        let converges = |&n: &usize| {
            self.take(ground, &mut reading, n);
            if n < dirty_from || !stays(&n) || dirty.holds(n) {
                return false;
            }
            let was = self.open_after(n);
            let is_same =
                |(&old, &new): (&usize, &usize)| old == new || old >= first && new >= base && self.read_alike(old, new);
            if was.len() != reading.open.len() || !was.iter().zip(&reading.open).all(is_same) {
                return false;
            }
            let end = |old: usize| above.iter().find(|(n, _)| *n == old).map_or(self.end(old), |&(_, end)| end);
            below = was.into_iter().zip(&reading.open).map(|(old, &new)| (old, new, end(old))).collect();
            true
        };
        let end = (start..body).find(converges).map_or(body, |n| n + 1);
        let old = first..self.paragraphs[..base].partition_point(|&own| (own as usize) < end);
        Replay { paragraphs: start..end, old, base, above, below, homes: reading.homes }
    }

    /// Puts the new clauses in the place of the old ones.
    fn adopt(&mut self, Replay { paragraphs, old, base, above, below, homes }: Replay) {
        let (mut shift, after) = (Shift::default(), old.start + self.clauses.len() - base);
        shift.push(old.clone(), after - old.start);
        let placed = |n: usize| if n >= base { n - base + old.start } else { n };
        let small = |n: u32| clause_at(n).map_or(NO_CLAUSE, |n| placed(n) as u32);
        self.parents[base..].iter_mut().chain(&mut self.ends[base..]).for_each(|n| *n = small(*n));
        for (n, end) in above {
            self.ends[n] = match self.end(n) {
                grown if grown > base => placed(grown),
                _ if end <= old.start => end,
                _ => (n..old.start).rfind(|&own| self.lineage(Some(own)).any(|above| above == n)).unwrap_or(n) + 1,
            } as u32;
        }
        self.homes[paragraphs.clone()].iter_mut().zip(homes).for_each(|(home, new)| *home = new.map(small));

        if after != old.end || below.iter().any(|&(was, is, _)| was != placed(is)) {
            // What follows can refer to a replaced clause only if that was still open, and few do.
            let carry = |list: &mut [u32]| {
                let is_replaced = |n: u32| n.wrapping_sub(old.start as u32) < old.len() as u32;
                let successor =
                    |n: usize| below.iter().find(|&&(was, ..)| was == n).map_or(n, |&(_, is, _)| placed(is));
                for some in list.chunks_mut(256) {
                    if some.iter().fold(false, |any, &n| any | is_replaced(n)) {
                        for n in some.iter_mut().filter(|n| **n != NO_CLAUSE) {
                            *n = if is_replaced(*n) { successor(*n as usize) } else { shift.moved(*n as usize) } as u32;
                        }
                    } else {
                        shift.carry_all(some);
                    }
                }
            };
            carry(&mut self.parents[old.end..base]);
            carry(self.homes[paragraphs.end..].as_flattened_mut());
            shift.carry_all(&mut self.ends[old.end..base]);
        }
        settle(&mut self.clauses, base, &shift);
        for list in [&mut self.paragraphs, &mut self.parents, &mut self.ends] {
            settle(list, base, &shift);
        }
        for (_, is, end) in below.into_iter().filter(|&(.., end)| end > old.end) {
            self.ends[placed(is)] = (end - old.end + after) as u32;
        }
    }
}
