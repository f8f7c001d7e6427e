//! Reading an outline again from each change until the same clauses are open as before.

use std::ops::Range;

use super::{Clause, Ground, Home, NO_CLAUSE, Outline, Reading, clause_at};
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

impl Clause {
    /// Whether the two have the same say in what follows them.
    fn reads_as(&self, other: &Clause) -> bool {
        let traits = |own: &Clause| (own.paragraph, own.series, own.value, own.list, own.is_gone);
        traits(self) == traits(other) && self.label == other.label
    }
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
            self.clauses[from..].iter_mut().for_each(|clause| own.carry(&mut clause.paragraph));
            own.splice(&mut self.homes, |window| vec![Home::NONE; window.new.len()]);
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
                one.by_ref().all(|n| other.next().is_some_and(|m| self.clauses[n].reads_as(&self.clauses[m])))
                    && other.next().is_none()
            };
            let is_same = old.len() == new.len() && old.clone().zip(new.clone()).all(is_same);
            if !is_same {
                topics.add_clauses(self, old.clone());
                topics.add_clauses(self, new.clone());
                let keys = |n: usize| {
                    self.clauses[n].keys().map(move |key| (key, n)).map(|(key, n)| (key, self.clauses[n].paragraph))
                };
                gone.extend(old.flat_map(keys));
                come.extend(new.flat_map(keys));
            }
            done = replay.paragraphs.end;
            let paragraphs = replay.paragraphs.clone();
            let owners: Vec<u32> = self.homes[paragraphs.clone()].iter().map(|home| home.owner).collect();
            self.adopt(replay);
            if !is_same || !self.homes[paragraphs.clone()].iter().map(|home| home.owner).eq(owners) {
                changed.push(paragraphs);
            }
        }
        gone.sort_unstable();
        come.sort_unstable();
        if let Some(keys) = self.by_number.get_mut().filter(|_| gone != come) {
            let mut gone = gone.into_iter().peekable();
            keys.retain(|key| gone.next_if_eq(key).is_none());
            merge(keys, come);
        }
        changed.into_iter().collect()
    }

    fn open_after(&self, paragraph: usize) -> Vec<usize> {
        let mut open: Vec<usize> = self.lineage(clause_at(self.homes[paragraph].open)).collect();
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
            (self.first_from(start), reading.open.iter().map(|&n| (n, self.clauses[n].end)).collect());
        let mut below = Vec::new();
        let converges = |&n: &usize| {
            self.take(ground, &mut reading, n);
            if n < dirty_from || !stays(&n) || dirty.holds(n) {
                return false;
            }
            let was = self.open_after(n);
            let is_same = |(&old, &new): (&usize, &usize)| {
                old == new || old >= first && new >= base && self.clauses[old].reads_as(&self.clauses[new])
            };
            if was.len() != reading.open.len() || !was.iter().zip(&reading.open).all(is_same) {
                return false;
            }
            let end = |old: usize| above.iter().find(|(n, _)| *n == old).map_or(self.clauses[old].end, |&(_, end)| end);
            below = was.into_iter().zip(&reading.open).map(|(old, &new)| (old, new, end(old))).collect();
            true
        };
        let end = (start..body).find(converges).map_or(body, |n| n + 1);
        let old = first..self.clauses[..base].partition_point(|clause| clause.paragraph < end);
        Replay { paragraphs: start..end, old, base, above, below, homes: reading.homes }
    }

    /// Puts the new clauses in the place of the old ones.
    fn adopt(&mut self, Replay { paragraphs, old, base, above, below, homes }: Replay) {
        let mut arrivals = self.clauses.split_off(base);
        let after = old.start + arrivals.len();
        let placed = |n: usize| if n >= base { n - base + old.start } else { n };
        for clause in &mut arrivals {
            (clause.parent, clause.end) = (clause.parent.map(placed), placed(clause.end));
        }
        for (n, end) in above {
            self.clauses[n].end = match self.clauses[n].end {
                grown if grown > base => placed(grown),
                _ if end <= old.start => end,
                _ => (n..old.start).rfind(|&own| self.lineage(Some(own)).any(|above| above == n)).unwrap_or(n) + 1,
            };
        }
        let small = |n: u32, map: &dyn Fn(usize) -> usize| clause_at(n).map_or(NO_CLAUSE, |n| map(n) as u32);
        for (home, new) in self.homes[paragraphs.clone()].iter_mut().zip(homes) {
            *home = Home { owner: small(new.owner, &placed), open: small(new.open, &placed) };
        }

        let moved = |n: usize| match n {
            _ if n >= old.end => n - old.end + after,
            _ if n < old.start => n,
            _ => below.iter().find(|&&(was, ..)| was == n).map_or(n, |&(_, is, _)| placed(is)),
        };
        if after != old.end || below.iter().any(|&(was, is, _)| was != placed(is)) {
            for clause in &mut self.clauses[old.end..] {
                (clause.parent, clause.end) = (clause.parent.map(moved), clause.end - old.end + after);
            }
            let carry = |n: u32| if n == NO_CLAUSE { n } else { moved(n as usize) as u32 };
            for home in &mut self.homes[paragraphs.end..] {
                *home = Home { owner: carry(home.owner), open: carry(home.open) };
            }
        }
        let (mut shift, mut arrivals) = (Shift::default(), Some(arrivals));
        shift.push(old.clone(), after - old.start);
        shift.splice(&mut self.clauses, |_| arrivals.take().unwrap_or_default());
        for (_, is, end) in below.into_iter().filter(|&(.., end)| end > old.end) {
            self.clauses[placed(is)].end = end - old.end + after;
        }
    }
}
