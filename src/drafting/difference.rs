//! The difference between two texts, in whole words.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};
use unicode_segmentation::UnicodeSegmentation;

/// Some bytes of the old text, and the bytes of the new text that replace them.
#[derive(Clone, Debug, PartialEq)]
pub struct Hunk {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

/// Some bytes of the old text that are one word, whatever they hold.
pub struct Atom {
    pub bytes: Range<usize>,
    /// An edit within it replaces it, and is no error.
    pub may_be_edited: bool,
}

/// Each word, stretch of spaces and sign, with where it starts. Chinese and Japanese go by characters.
pub fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split_word_bound_indices()
}

/// Where each word, space and sign starts, and then the text's end. An atom is one word.
fn boundaries(text: &str, atoms: &[Range<usize>]) -> Vec<usize> {
    let (mut starts, mut from) = (Vec::new(), 0);
    for atom in atoms.iter().chain([&(text.len()..text.len())]) {
        starts.extend(words(&text[from..atom.start]).map(|(at, _)| from + at));
        starts.push(atom.start);
        from = atom.end;
    }
    starts
}

fn plain_hunks(
    old: &str,
    new: &str,
    old_atoms: &[Range<usize>],
    new_atoms: &[Range<usize>],
    seams: &[usize],
) -> Vec<Hunk> {
    let (old_at, new_at) = (boundaries(old, old_atoms), boundaries(new, new_atoms));
    let words = |text: &'_ str, at: &[usize]| {
        at.windows(2).map(|pair| text[pair[0]..pair[1]].to_owned()).collect::<Vec<String>>()
    };
    let (mut hunks, mut old_from, mut new_from) = (Vec::<Hunk>::new(), 0, 0);
    for operation in capture_diff_slices(Algorithm::Myers, &words(old, &old_at), &words(new, &new_at)) {
        let (old_to, new_to) = (old_from + operation.old_range().len(), new_from + operation.new_range().len());
        let hunk = Hunk { old: old_at[old_from]..old_at[old_to], new: new_at[new_from]..new_at[new_to] };
        (old_from, new_from) = (old_to, new_to);
        // Two changes with only a space between them read better as one.
        let only_space = |last: &&mut Hunk| {
            old[last.old.end..hunk.old.start].chars().all(|c| c == ' ')
                && !seams
                    .iter()
                    .any(|seam| (last.old.end..=hunk.old.start).contains(seam) && last.old.end < hunk.old.start)
                && !old_atoms.iter().any(|atom| atom.start == last.old.end && atom.start < hunk.old.start)
        };
        match hunks.last_mut().filter(only_space) {
            _ if operation.tag() == DiffTag::Equal => {}
            Some(last) => (last.old.end, last.new.end) = (hunk.old.end, hunk.new.end),
            None => hunks.push(hunk),
        }
    }
    hunks
}

/// Keeps a hunk to one side of a seam, where what it has on the other side is the same in both texts.
fn trim_at_seams(hunk: &mut Hunk, old: &str, new: &str, seams: &[usize]) {
    for &seam in seams {
        if hunk.old.start < seam && seam < hunk.old.end {
            let (head, tail, now) = (&old[hunk.old.start..seam], &old[seam..hunk.old.end], &new[hunk.new.clone()]);
            if now.starts_with(head) {
                (hunk.old.start, hunk.new.start) = (seam, hunk.new.start + head.len());
            } else if now.ends_with(tail) {
                (hunk.old.end, hunk.new.end) = (seam, hunk.new.end - tail.len());
            }
        }
    }
}

/// The hunks that turn `old` into `new` line by line, and then word by word within the lines that differ.
pub fn hunks_by_line(old: &str, new: &str) -> Vec<Hunk> {
    let lines = |text| str::split(text, '\n').collect::<Vec<&str>>();
    let (old_lines, new_lines) = (lines(old), lines(new));
    let bytes = |lines: &[&str], some: Range<usize>| {
        let start = |line: usize| lines[..line].iter().map(|line| line.len() + 1).sum::<usize>();
        start(some.start)..start(some.end)
    };
    let (mut hunks, mut old_line, mut new_line) = (Vec::new(), 0, 0);
    for operation in capture_diff_slices(Algorithm::Myers, &old_lines, &new_lines) {
        let (from, to) =
            (old_line..old_line + operation.old_range().len(), new_line..new_line + operation.new_range().len());
        (old_line, new_line) = (from.end, to.end);
        let (from, to) = (bytes(&old_lines, from), bytes(&new_lines, to));
        if from.is_empty() || to.is_empty() {
            // The last line has no line feed of its own, so whole lines at the end take the one before them.
            let back = usize::from(from.end > old.len() || to.end > new.len());
            hunks.push(Hunk { old: from.start - back..from.end - back, new: to.start - back..to.end - back });
        } else if operation.tag() != DiffTag::Equal {
            let within = plain_hunks(&old[from.start..from.end - 1], &new[to.start..to.end - 1], &[], &[], &[]);
            let shift = |range: Range<usize>, by: usize| range.start + by..range.end + by;
            hunks.extend(
                within
                    .into_iter()
                    .map(|hunk| Hunk { old: shift(hunk.old, from.start), new: shift(hunk.new, to.start) }),
            );
        }
    }
    hunks
}

/// The hunks that turn `old` into `new` without cutting an atom. None reaches across a seam that it need not. The error
/// is an atom that was itself edited.
pub fn hunks(old: &str, new: &str, all: &[Atom], seams: &[usize]) -> Result<Vec<Hunk>, usize> {
    let atoms: &[Range<usize>] = &all.iter().map(|atom| atom.bytes.clone()).collect::<Vec<_>>();
    // A first look, blind to atoms, tells where each of them went: untouched, or somewhere in a hunk's new text.
    let rough = plain_hunks(old, new, &[], &[], &[]);
    let (mut kept, mut floor): (Vec<Range<usize>>, usize) = (Vec::new(), 0);
    let mut lost: Vec<usize> = Vec::new();
    for (n, atom) in atoms.iter().enumerate() {
        let touching: Vec<&Hunk> =
            rough.iter().filter(|hunk| hunk.old.start < atom.end && atom.start < hunk.old.end).collect();
        let moved = |at: usize, inclusive: bool| {
            let before = rough.iter().rfind(|hunk| hunk.old.end <= at && (inclusive || hunk.old.start < at));
            before.map_or(at, |hunk| hunk.new.end + at - hunk.old.end)
        };
        let start = touching
            .first()
            .filter(|hunk| hunk.old.start <= atom.start)
            .map_or_else(|| moved(atom.start, true), |hunk| hunk.new.start);
        let end = touching
            .last()
            .filter(|hunk| hunk.old.end >= atom.end)
            .map_or_else(|| moved(atom.end, false), |hunk| hunk.new.end);
        let (text, window) = (&old[atom.clone()], start.max(floor)..end.max(floor));
        let now = new.get(window.clone()).unwrap_or_default();
        match now
            .match_indices(text)
            .map(|(at, _)| window.start + at)
            .find(|&at| stands_apart(new, at..at + text.len(), old, atom))
        {
            Some(at) => {
                floor = at + text.len();
                kept.push(at..floor);
            }
            None if resembles(text, now) && !all[n].may_be_edited => lost.push(n),
            None => {}
        }
    }
    let mut hunks = plain_hunks(old, new, atoms, &kept, seams);
    hunks.iter_mut().for_each(|hunk| trim_at_seams(hunk, old, new, seams));
    let replaced = |n: &usize| {
        hunks
            .iter()
            .any(|hunk| hunk.old.start <= atoms[*n].start && atoms[*n].end <= hunk.old.end && !hunk.new.is_empty())
    };
    lost.into_iter().find(replaced).map_or(Ok(hunks), Err)
}

/// Whether an atom's text in the new text is not just part of a longer number: `7.2` is not in `17.25`.
fn stands_apart(new: &str, at: Range<usize>, old: &str, atom: &Range<usize>) -> bool {
    let figure = |c: Option<char>| c.is_some_and(|c| c.is_ascii_digit());
    let runs_on = |text: &str, at: &Range<usize>| {
        let (before, own, after) = (&text[..at.start], &text[at.clone()], &text[at.end..]);
        figure(before.chars().last()) && figure(own.chars().next())
            || figure(own.chars().last()) && figure(after.chars().next())
    };
    !runs_on(new, &at) || runs_on(old, atom)
}

/// Whether what stands in an atom's place is an edit of it, rather than something else altogether.
fn resembles(atom: &str, now: &str) -> bool {
    let pieces = |text: &'_ str| {
        text.split(|c: char| !c.is_alphanumeric())
            .filter(|piece| !piece.is_empty())
            .map(str::to_owned)
            .collect::<Vec<String>>()
    };
    let (old, new) = (pieces(atom), pieces(now));
    let numeric =
        |pieces: &[String]| !pieces.is_empty() && pieces.iter().all(|piece| piece.chars().all(|c| c.is_ascii_digit()));
    let alike = now.split_whitespace().count() <= atom.split_whitespace().count()
        && strsim::normalized_levenshtein(atom, now.trim()) >= 0.5;
    old.iter().any(|piece| new.contains(piece)) || numeric(&old) && numeric(&new) || alike
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Atoms stand in angle brackets.
    fn edit(old: &str, new: &str) -> Result<Vec<String>, usize> {
        let (mut plain, mut atoms) = (String::new(), Vec::new());
        for (n, piece) in old.split(['<', '>']).enumerate() {
            atoms.extend(
                (n % 2 == 1).then(|| Atom { bytes: plain.len()..plain.len() + piece.len(), may_be_edited: false }),
            );
            plain.push_str(piece);
        }
        Ok(hunks(&plain, new, &atoms, &[])?
            .into_iter()
            .map(|Hunk { old: from, new: to }| format!("{}|{}", &plain[from], &new[to]))
            .collect())
    }

    #[test]
    fn whole_words_change_and_neighbours_join() {
        assert_eq!(edit("pay within thirty days", "pay within sixty days").unwrap(), ["thirty|sixty"]);
        assert_eq!(
            edit("use best efforts to pay", "use reasonable endeavours to pay").unwrap(),
            ["best efforts|reasonable endeavours"]
        );
        assert_eq!(edit("pay now", "pay it now").unwrap(), ["|it "]);
    }

    #[test]
    fn an_atom_survives_edits_at_its_edges() {
        assert_eq!(edit("see clause <7.2> now", "see Section 7.2(a) now").unwrap(), ["clause|Section", "|(a)"]);
        assert_eq!(edit("word<[^1]> next", "term[^1] next").unwrap(), ["word|term"]);
    }

    #[test]
    fn an_atom_goes_whole_or_not_at_all() {
        assert_eq!(edit("see <7.2(a)> now", "see now").unwrap(), ["7.2(a) |"]);
        assert_eq!(edit("see <7.2> now", "see the Schedule now").unwrap(), ["7.2|the Schedule"]);
        assert_eq!(edit("see <7.2(a)> now", "see 7.2(b) now"), Err(0));
        assert_eq!(edit("see <7.2> now", "see 8.3 now"), Err(0));
        assert_eq!(edit("see <7.2> now", "see 7.25 now"), Err(0));
        assert_eq!(edit("on <Payment Terms> now", "on Payment and Credit Terms now"), Err(0));
    }
}
