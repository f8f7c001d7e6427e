//! Which words of some paragraphs are kept, as a careful person would mark them.

use std::ops::Range;

use imara_diff::{Algorithm, Diff};
use rustc_hash::FxHashMap;

use super::pairing::{Pair, gaps};
use super::tokens::{Class, Token};

/// With less than this share of the longer side kept, text is replaced whole.
const LEAST_KEPT: f64 = 0.15;

/// How much of a repetitive sequence is matched at a time.
const WINDOW: usize = 1500;

/// The diff takes quadratic time where nothing is rare, but there a match is never far off.
fn by_windows(old: &[u64], new: &[u64]) -> Vec<Pair> {
    let (mut pairs, mut at) = (Vec::new(), Pair { old: 0, new: 0 });
    loop {
        let (before, after) = (&old[at.old..], &new[at.new..]);
        let is_last = before.len().min(after.len()) <= WINDOW;
        let most = if is_last { usize::MAX } else { WINDOW };
        let found = common_subsequence(&before[..before.len().min(most)], &after[..after.len().min(most)]);
        // What is matched near a window's end might have been matched better beyond it.
        let sure = if is_last { found.len() } else { found.len().div_ceil(2) };
        pairs.extend(found[..sure].iter().map(|pair| Pair { old: at.old + pair.old, new: at.new + pair.new }));
        match pairs.last() {
            _ if is_last => return pairs,
            Some(last) if sure > 0 => at = Pair { old: last.old + 1, new: last.new + 1 },
            _ if before.len() > after.len() => at.old += WINDOW,
            _ => at.new += WINDOW,
        }
    }
}

/// The positions of a longest common subsequence, or of a long one where the longest would take too long to find.
pub fn common_subsequence(old: &[u64], new: &[u64]) -> Vec<Pair> {
    let mut numbers: FxHashMap<u64, u32> = FxHashMap::default();
    let mut number = |key: &u64| {
        let next = numbers.len() as u32;
        imara_diff::Token(*numbers.entry(*key).or_insert(next))
    };
    let [before, after] = [old, new].map(|keys| keys.iter().map(&mut number).collect::<Vec<imara_diff::Token>>());
    if old.len().min(new.len()) > WINDOW && numbers.len() * 100 < old.len() {
        return by_windows(old, new);
    }
    let (mut diff, algorithm) =
        (Diff::default(), if old.len() + new.len() < 4000 { Algorithm::MyersMinimal } else { Algorithm::Myers });
    diff.compute_with(algorithm, &before, &after, numbers.len() as u32);
    let kept_old = (0..old.len()).filter(|&n| !diff.is_removed(n as u32));
    kept_old.zip((0..new.len()).filter(|&n| !diff.is_added(n as u32))).map(|(old, new)| Pair { old, new }).collect()
}

/// Words that are kept side by side: where they start in each text, and how many they are.
#[derive(Clone, Copy)]
struct Island {
    old: usize,
    new: usize,
    len: usize,
}

/// Two texts without their spaces.
struct Solids<'a> {
    old: Vec<&'a Token>,
    new: Vec<&'a Token>,
}

fn weight(tokens: &[&Token]) -> u32 {
    tokens.iter().map(|token| token.weight()).sum()
}

/// The tokens that are kept. With `tidy`, none is kept merely because a rewritten passage happens to use it again.
pub fn kept(old: &[Token], new: &[Token], tidy: bool) -> Vec<Pair> {
    let [old_at, new_at] =
        [old, new].map(|tokens| (0..tokens.len()).filter(|&n| tokens[n].class != Class::Space).collect::<Vec<usize>>());
    let solids =
        Solids { old: old_at.iter().map(|&n| &old[n]).collect(), new: new_at.iter().map(|&n| &new[n]).collect() };
    let mut islands = solids.islands();
    solids.slide(&mut islands);
    if tidy {
        solids.dissolve(&mut islands);
        let kept: u32 = islands.iter().map(|island| weight(&solids.old[island.old..][..island.len])).sum();
        let (least, most) =
            (weight(&solids.old).min(weight(&solids.new)), weight(&solids.old).max(weight(&solids.new)));
        if f64::from(kept) < LEAST_KEPT * f64::from(most) && kept * 2 < least {
            islands.retain(|island| {
                solids.old[island.old..][..island.len].iter().any(|token| token.class == Class::Object)
            });
        }
    }
    let words = islands
        .iter()
        .flat_map(|island| (0..island.len).map(|n| Pair { old: old_at[island.old + n], new: new_at[island.new + n] }));
    let mut pairs: Vec<Pair> = words.collect();
    // Spaces stay where they are beside what is kept.
    let mut spaces = Vec::new();
    for (mut from, mut to) in gaps(&pairs, 0..old.len(), 0..new.len()) {
        let alike = |pair: Pair| old[pair.old].class == Class::Space && old[pair.old].key == new[pair.new].key;
        while !from.is_empty() && !to.is_empty() && alike(Pair { old: from.start, new: to.start }) {
            spaces.extend(from.next().zip(to.next()).map(|(old, new)| Pair { old, new }));
        }
        while !from.is_empty() && !to.is_empty() && alike(Pair { old: from.end - 1, new: to.end - 1 }) {
            spaces.extend(from.next_back().zip(to.next_back()).map(|(old, new)| Pair { old, new }));
        }
    }
    pairs.extend(spaces);
    pairs.sort_unstable();
    pairs
}

impl Solids<'_> {
    /// The first is at the start and the last at the end, though they be empty.
    fn islands(&self) -> Vec<Island> {
        let keys = |tokens: &[&Token]| tokens.iter().map(|token| token.key).collect::<Vec<u64>>();
        let mut islands = vec![Island { old: 0, new: 0, len: 0 }];
        let end = Pair { old: self.old.len(), new: self.new.len() };
        for pair in common_subsequence(&keys(&self.old), &keys(&self.new)).into_iter().chain([end]) {
            let len = usize::from(pair != end);
            match islands.last_mut().filter(|last| (last.old + last.len, last.new + last.len) == (pair.old, pair.new)) {
                Some(last) => last.len += len,
                None => islands.push(Island { old: pair.old, new: pair.new, len }),
            }
        }
        islands
    }

    /// Added or removed words often fit in several places. This takes the one that joins another change, or else that
    /// begins and ends most like a sentence.
    fn slide(&self, islands: &mut Vec<Island>) {
        for n in 1..islands.len() {
            let (before, after) = (islands[n - 1], islands[n]);
            let (tokens, change) = match (before.old + before.len..after.old, before.new + before.len..after.new) {
                (removed, added) if added.is_empty() && !removed.is_empty() => (&self.old, removed),
                (removed, added) if removed.is_empty() && !added.is_empty() => (&self.new, added),
                _ => continue,
            };
            let back = (1..=before.len)
                .take_while(|step| tokens[change.start - step].key == tokens[change.end - step].key)
                .count();
            let on = (0..after.len)
                .take_while(|step| tokens[change.start + step].key == tokens[change.end + step].key)
                .count();
            let pause = |end: usize| {
                end.checked_sub(1).map_or(2, |last| match tokens[last].class {
                    Class::Mark => 3,
                    Class::Close => 2,
                    Class::Sign => 1,
                    _ => 0,
                })
            };
            let merit = |&step: &usize| {
                let joins = step == 0 && back == before.len && n > 1
                    || step == back + on && on == after.len && n + 1 < islands.len();
                let (start, end) = (change.start + step - back, change.end + step - back);
                let cuts_field = tokens[start..end].first().is_some_and(|first| first.class == Class::Close)
                    || tokens[end - 1].class == Class::Open;
                (!cuts_field, joins, pause(start) + pause(end))
            };
            let step = (0..=back + on).max_by_key(merit).unwrap_or(back);
            islands[n - 1].len = before.len + step - back;
            islands[n] =
                Island { old: after.old + step - back, new: after.new + step - back, len: after.len + back - step };
        }
        let (last, mut n) = (islands.len() - 1, 0..);
        islands.retain(|island| n.next().is_some_and(|n| n == 0 || n == last) || island.len > 0);
    }

    /// Takes in each short island between two changes that are much longer than it.
    fn dissolve(&self, islands: &mut Vec<Island>) {
        let change = |before: &Island, after: &Island| -> [Range<usize>; 2] {
            [before.old + before.len..after.old, before.new + before.len..after.new]
        };
        let size = |[old, new]: &[Range<usize>; 2]| {
            weight(&self.old[old.clone()][..old.len().min(40)]).max(weight(&self.new[new.clone()][..new.len().min(40)]))
        };
        let mut kept: Vec<Island> = Vec::new();
        for &next in islands.iter() {
            while let [.., before, island] = &kept[..] {
                let (left, right, own) =
                    (change(before, island), change(island, &next), &self.old[island.old..][..island.len]);
                let replaces = left.iter().zip(&right).all(|(left, right)| !left.is_empty() || !right.is_empty());
                let is_text =
                    own.len() <= 5 && own.iter().all(|token| matches!(token.class, Class::Word | Class::Sign));
                let is_slight = match own.iter().filter(|token| token.class == Class::Word).count() {
                    0 => size(&left).min(size(&right)) > 2 * weight(own),
                    1 | 2 => size(&left).min(size(&right)) >= 3 * weight(own) + 4,
                    _ => false,
                };
                if !(replaces && is_text && is_slight) {
                    break;
                }
                kept.pop();
            }
            kept.push(next);
        }
        *islands = kept;
    }
}

#[cfg(test)]
mod tests {
    use super::common_subsequence;

    #[test]
    fn long_repetitive_sequences_keep_nearly_all() {
        let [old, new] = [97, 89].map(|every| (0..9000).map(|n| u64::from(n % every == 0)).collect::<Vec<_>>());
        let pairs = common_subsequence(&old, &new);
        assert!(pairs.iter().all(|pair| old[pair.old] == new[pair.new]));
        assert!(pairs.windows(2).all(|two| two[0].old < two[1].old && two[0].new < two[1].new));
        assert!(pairs.len() > 8850, "{}", pairs.len());
        assert_eq!(common_subsequence(&[vec![1; 3000], vec![2; 3000]].concat(), &[2; 3000]).len(), 3000);
    }
}
