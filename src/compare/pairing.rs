//! Which paragraphs, tables, rows or cells of two sequences are versions of one another.
//!
//! Short stretches are weighed pair by pair. In long ones, items that are unique to both sides or share rare phrases
//! give a chain of anchors first, so that the time grows with the length and not with its square.

use std::cell::OnceCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::tokens::{Class, Token, key_of};
use super::words::common_subsequence;

/// The most pairs that are weighed one by one.
const SMALL: usize = 6000;
/// A phrase that more items than this have tells nothing.
const RARE: usize = 3;

/// An old item and a new one, by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pair {
    pub old: usize,
    pub new: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Feature {
    key: u32,
    weight: u16,
    is_phrase: bool,
}

/// The words and the pairs of neighbouring words in some text, in order of their keys.
#[derive(Clone, Default)]
pub struct Bag {
    features: Vec<Feature>,
    pub weight: u32,
}

impl Bag {
    pub fn of(texts: &[&[Token]]) -> Bag {
        let mut features = Vec::new();
        for text in texts {
            let mut last = None;
            for token in text.iter().filter(|token| matches!(token.class, Class::Word | Class::Object)) {
                let (own, weight) = (token.key as u32, token.weight() as u16);
                features.push(Feature { key: own, weight, is_phrase: false });
                features.extend(last.replace(own).map(|last: u32| Feature {
                    key: last.rotate_left(11).wrapping_mul(31) ^ own,
                    weight,
                    is_phrase: true,
                }));
            }
        }
        features.sort_unstable();
        Bag { weight: features.iter().map(|feature| u32::from(feature.weight)).sum(), features }
    }

    /// Calls `visit` for each feature, saying whether the other bag has a match for it.
    fn merge(&self, other: &Bag, mut visit: impl FnMut(Feature, bool)) {
        let mut theirs = 0;
        for &own in &self.features {
            while other.features.get(theirs).is_some_and(|next| next.key < own.key) {
                theirs += 1;
            }
            let matched = other.features.get(theirs).is_some_and(|next| next.key == own.key);
            theirs += usize::from(matched);
            visit(own, matched);
        }
    }

    pub fn shared(&self, other: &Bag) -> u32 {
        let mut sum = 0;
        self.merge(other, |feature, matched| sum += u32::from(feature.weight) * u32::from(matched));
        sum
    }

    pub fn without(&self, other: &Bag) -> Bag {
        let mut features = Vec::new();
        self.merge(other, |feature, matched| features.extend((!matched).then_some(feature)));
        Bag { weight: features.iter().map(|feature| u32::from(feature.weight)).sum(), features }
    }
}

pub struct Item<'a> {
    pub key: u64,
    /// Only items of one sort are paired.
    pub is_table: bool,
    texts: Vec<&'a [Token]>,
    bag: OnceCell<Bag>,
}

impl<'a> Item<'a> {
    pub fn new(texts: Vec<&'a [Token]>, is_table: bool) -> Item<'a> {
        let key =
            texts.iter().fold(u64::from(is_table), |all, text| all.rotate_left(17).wrapping_mul(31) ^ key_of(text));
        Item { key, is_table, texts, bag: OnceCell::new() }
    }

    pub fn bag(&self) -> &Bag {
        self.bag.get_or_init(|| Bag::of(&self.texts))
    }

    fn weight(&self) -> u32 {
        let words =
            self.texts.iter().copied().flatten().filter(|token| matches!(token.class, Class::Word | Class::Object));
        words.map(Token::weight).sum::<u32>() * 2
    }

    /// What pairing it with another is worth, or 0 if they are too unlike.
    fn score(&self, other: &Item<'_>) -> u32 {
        if self.key == other.key {
            return self.bag().weight * 4 + 3;
        }
        let (own, theirs) = (self.bag().weight, other.bag().weight);
        let (least, both) = (own.min(theirs), own + theirs);
        if self.is_table != other.is_table || least == 0 || least < 40 && least * 7 < both {
            return 0;
        }
        let shared = self.bag().shared(other.bag());
        let likeness = f64::from(2 * shared) / f64::from(both);
        let is_part = least >= 40 && shared * 10 >= least * 7;
        if likeness >= if self.is_table { 0.15 } else { 0.3 } || is_part {
            (f64::from(shared) * (2.0 + 2.0 * likeness)) as u32
        } else {
            0
        }
    }
}

/// The pairs, in order on both sides.
pub fn pair_up(old: &[Item<'_>], new: &[Item<'_>]) -> Vec<Pair> {
    let mut pairer = Pairer { old, new, pairs: Vec::new() };
    pairer.stretch(0..old.len(), 0..new.len(), 0);
    pairer.pairs.sort_unstable();
    pairer.pairs
}

/// The stretches before, between and after some pairs.
pub fn gaps(
    pairs: &[Pair],
    old: Range<usize>,
    new: Range<usize>,
) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    let starts = [Pair { old: old.start, new: new.start }]
        .into_iter()
        .chain(pairs.iter().map(|pair| Pair { old: pair.old + 1, new: pair.new + 1 }));
    let ends = pairs.iter().copied().chain([Pair { old: old.end, new: new.end }]);
    starts.zip(ends).map(|(start, end)| (start.old..end.old, start.new..end.new))
}

struct Pairer<'a> {
    old: &'a [Item<'a>],
    new: &'a [Item<'a>],
    pairs: Vec<Pair>,
}

impl Pairer<'_> {
    fn stretch(&mut self, mut old: Range<usize>, mut new: Range<usize>, depth: usize) {
        while !old.is_empty() && !new.is_empty() && self.old[old.start].key == self.new[new.start].key {
            self.pairs.push(Pair { old: old.start, new: new.start });
            (old.start, new.start) = (old.start + 1, new.start + 1);
        }
        while !old.is_empty() && !new.is_empty() && self.old[old.end - 1].key == self.new[new.end - 1].key {
            (old.end, new.end) = (old.end - 1, new.end - 1);
            self.pairs.push(Pair { old: old.end, new: new.end });
        }
        if old.is_empty() || new.is_empty() {
            return;
        }
        if old.len() * new.len() <= SMALL {
            let all = old.clone().flat_map(|old| new.clone().map(move |new| Pair { old, new }));
            let weighed =
                all.map(|pair| (pair, self.old[pair.old].score(&self.new[pair.new]))).filter(|&(_, score)| score > 0);
            return self.pairs.extend(heaviest_chain(weighed.collect(), new));
        }
        let mut anchors =
            if depth < 4 { heaviest_chain(self.candidates(old.clone(), new.clone()), new.clone()) } else { Vec::new() };
        let depth = if anchors.is_empty() { depth.max(4) } else { depth };
        if depth == 4 {
            let keys = |items: &[Item<'_>]| items.iter().map(|item| item.key).collect::<Vec<u64>>();
            let found = common_subsequence(&keys(&self.old[old.clone()]), &keys(&self.new[new.clone()]));
            // Empty paragraphs do not hold unrelated text together.
            anchors =
                found.into_iter().map(|pair| Pair { old: pair.old + old.start, new: pair.new + new.start }).collect();
            anchors.retain(|pair| self.old[pair.old].weight() > 0);
        }
        if !anchors.is_empty() {
            gaps(&anchors, old, new).for_each(|(old, new)| self.stretch(old, new, depth + 1));
            self.pairs.extend(anchors);
        }
    }

    /// The pairs that are worth weighing in a long stretch.
    fn candidates(&self, old: Range<usize>, new: Range<usize>) -> Vec<(Pair, u32)> {
        let mut by_key: FxHashMap<u64, [Vec<usize>; 2]> = FxHashMap::default();
        old.clone().for_each(|n| by_key.entry(self.old[n].key).or_default()[0].push(n));
        new.clone().for_each(|n| by_key.entry(self.new[n].key).or_default()[1].push(n));
        let phrases = |item: &Item<'_>| {
            item.bag()
                .features
                .iter()
                .filter(|feature| feature.is_phrase)
                .map(|feature| feature.key)
                .collect::<Vec<u32>>()
        };
        let mut index: Vec<(u32, usize)> = Vec::new();
        for n in new.filter(|&n| matches!(&by_key[&self.new[n].key], [olds, _] if olds.is_empty())) {
            index.extend(phrases(&self.new[n]).into_iter().map(|phrase| (phrase, n)));
        }
        index.sort_unstable();
        index.dedup();
        let mut found = Vec::new();
        for n in old {
            let (item, [olds, news]) = (&self.old[n], &by_key[&self.old[n].key]);
            match (&olds[..], &news[..]) {
                ([_], &[new]) if item.weight() > 0 => found.push((Pair { old: n, new }, item.weight() * 4)),
                (_, []) => {
                    let holders = |phrase: u32| {
                        let from = index.partition_point(|&(own, _)| own < phrase);
                        let count = index[from..].iter().take(RARE + 1).take_while(|&&(own, _)| own == phrase).count();
                        index[from..from + if count > RARE { 0 } else { count }].iter().map(|&(_, new)| new)
                    };
                    let mut votes: Vec<usize> = phrases(item).into_iter().flat_map(holders).collect();
                    votes.sort_unstable();
                    let mut tally: Vec<&[usize]> = votes.chunk_by(|one, next| one == next).collect();
                    tally.sort_by_key(|votes| std::cmp::Reverse(votes.len()));
                    let weighed = tally
                        .iter()
                        .take(3)
                        .map(|votes| (Pair { old: n, new: votes[0] }, item.score(&self.new[votes[0]])));
                    found.extend(weighed.filter(|&(_, score)| score > 0));
                }
                _ => {}
            }
        }
        found
    }
}

/// The pairs, in order on both sides, whose scores have the greatest sum.
fn heaviest_chain(mut candidates: Vec<(Pair, u32)>, new: Range<usize>) -> Vec<Pair> {
    candidates.sort_unstable_by_key(|&(pair, _)| (pair.old, std::cmp::Reverse(pair.new)));
    // A Fenwick tree of the best chain that ends before each new position, as its sum and its last candidate.
    let mut best: Vec<(u64, Option<usize>)> = vec![(0, None); new.len() + 1];
    let before = |best: &[(u64, Option<usize>)], end: usize| {
        let nodes = std::iter::successors(Some(end), |&at| Some(at & at.wrapping_sub(1))).take_while(|&at| at > 0);
        nodes.map(|at| best[at]).max_by_key(|&(sum, last)| (sum, std::cmp::Reverse(last))).unwrap_or_default()
    };
    let mut previous: Vec<Option<usize>> = Vec::with_capacity(candidates.len());
    for (n, &(pair, score)) in candidates.iter().enumerate() {
        let (sum, last) = before(&best, pair.new - new.start);
        previous.push(last);
        let (total, mut at) = (sum + u64::from(score), pair.new - new.start + 1);
        while let Some((known, end)) = best.get_mut(at) {
            if total > *known {
                (*known, *end) = (total, Some(n));
            }
            at += at & at.wrapping_neg();
        }
    }
    let (_, last) = before(&best, new.len());
    let mut chain: Vec<Pair> = std::iter::successors(last, |&n| previous[n])
        .map(|n| {
            let (pair, _) = candidates[n];
            pair
        })
        .collect();
    chain.reverse();
    chain
}
