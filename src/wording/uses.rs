//! Finding the uses of all the terms in one pass over a text.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering};

use aho_corasick::AhoCorasick;

use super::scan::Scan;

/// What may follow the stem of a term in a use of it.
pub fn endings(term: &str) -> (&str, &'static [&'static str]) {
    match term {
        _ if let Some(stem) = term.strip_suffix("ies").filter(|stem| stem.len() > 2) => (stem, &["ies", "y"]),
        _ if let Some(stem) = term.strip_suffix('y').filter(|stem| stem.len() > 2) => (stem, &["ies", "ys", "y"]),
        _ if let Some(stem) = term.strip_suffix('s').filter(|stem| stem.len() > 3 && !stem.ends_with('s')) => {
            (stem, &["s", ""])
        }
        _ => (term, &["es", "s", ""]),
    }
}

/// Terms are known by their positions in `names`.
#[derive(Debug)]
pub struct Matcher {
    pub names: Vec<String>,
    /// Tells it from any other.
    pub serial: u32,
    stems: Option<AhoCorasick>,
    /// More bytes than any occurrence has, with the character on each side of it.
    reach: usize,
}

impl Matcher {
    pub fn new(names: Vec<String>) -> Matcher {
        static MADE: AtomicU32 = AtomicU32::new(0);
        Matcher {
            serial: MADE.fetch_add(1, Ordering::Relaxed),
            stems: AhoCorasick::new(names.iter().map(|name| endings(name).0)).ok(),
            reach: names.iter().map(String::len).max().unwrap_or(0) + 12,
            names,
        }
    }

    /// The whole words in a text that are a term, in either number.
    fn occurrences(&self, text: &str) -> Vec<(usize, Range<usize>)> {
        let whole = |found: aho_corasick::Match| {
            let (term, rest) = (found.pattern().as_usize(), text.get(found.end()..)?);
            let ends = |ending: &&&str| {
                rest.strip_prefix(**ending).is_some_and(|after| !after.starts_with(char::is_alphanumeric))
            };
            let ending = endings(&self.names[term]).1.iter().find(ends)?;
            (!text[..found.start()].ends_with(char::is_alphanumeric))
                .then(|| (term, found.start()..found.end() + ending.len()))
        };
        let found = self.stems.iter().flat_map(|stems| stems.find_overlapping_iter(text));
        let mut all: Vec<(usize, Range<usize>)> = found.filter(|found| !found.is_empty()).filter_map(whole).collect();
        all.sort_by_key(|(_, bytes)| bytes.start);
        all
    }

    /// Those that hold a byte, or end at it.
    pub fn occurrences_at(&self, text: &str, byte: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
        let from = text.floor_char_boundary(byte.saturating_sub(self.reach));
        let near = self.occurrences(&text[from..text.ceil_char_boundary(byte + self.reach)]);
        let placed = near.into_iter().map(move |(term, bytes)| (term, from + bytes.start..from + bytes.end));
        placed.filter(move |(_, bytes)| (bytes.start..=bytes.end).contains(&byte))
    }

    /// Neither a definition nor part of a longer term is a use.
    pub fn uses(&self, scan: &Scan) -> Vec<(usize, Range<usize>)> {
        let all = self.occurrences(&scan.text);
        let is_use = |(term, own): &&(usize, Range<usize>)| {
            let name = &self.names[*term];
            let near = all[..all.partition_point(|(_, other)| other.start <= own.start)].iter().rev().take(32);
            let mut around = near.filter(|(_, other)| other.contains(&own.start)).map(|&(other, _)| &self.names[other]);
            !around.any(|other| other.len() > name.len() + 2 && other.contains(endings(name).0))
                && scan.definitions.iter().all(|definition| !definition.bytes.contains(&own.start))
        };
        all.iter().filter(is_use).cloned().collect()
    }
}
