//! The list of changes, and their ids.

use std::collections::BTreeMap;
use std::ops::Range;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::change::{Change, ChangeKind, Half};
use super::grouping;
use crate::document::{Document, Index, Place};

/// All the changes, in reading order.
#[derive(Debug, Default, PartialEq)]
pub struct Changes {
    pub list: Vec<Change>,
    /// Their keys, and which of them leave their first paragraph, apart from the list so that a search is quick.
    keys: Vec<u32>,
    wide: Vec<usize>,
    pub by_author: BTreeMap<CompactString, usize>,
}

impl Changes {
    pub fn read(document: &Document, index: &Index) -> Changes {
        let mut changes = Changes::default();
        changes.splice(0..0, grouping::group(document, index, 0..index.entries.len()));
        changes.splice(changes.list.len()..changes.list.len(), grouping::loose(index));
        changes
    }

    /// Groups again around paragraphs whose text or formatting changed.
    pub fn refresh(&mut self, document: &Document, index: &Index, paragraphs: &[usize]) {
        let mut done = 0;
        for &paragraph in paragraphs {
            if paragraph < done {
                continue;
            }
            let stretch = grouping::stretch(index, paragraph);
            let (old, fresh) = (self.starting_in(stretch.clone()), grouping::group(document, index, stretch.clone()));
            let reaching_in =
                self.wide.iter().map(|&n| &self.list[n]).filter(|change| change.start.paragraph < stretch.start);
            let range = Place::new(stretch.start, 0)..Place::new(stretch.end, 0);
            let entangled = self.list[old.clone()].iter().chain(&fresh).any(|change| change.linked)
                || reaching_in.into_iter().any(|change| change.end >= range.start && change.overlaps(&range));
            // Past a few paragraphs, one pass is cheaper than a splice for each.
            if entangled || paragraphs.len() > 64 {
                *self = Changes::read(document, index);
                return;
            }
            self.splice(old, fresh);
            done = stretch.end;
        }
    }

    fn splice(&mut self, old: Range<usize>, fresh: Vec<Change>) {
        fresh.iter().for_each(|change| *self.by_author.entry(change.author.clone()).or_default() += 1);
        self.list[old.clone()].iter().for_each(|change| *self.by_author.entry(change.author.clone()).or_default() -= 1);
        self.by_author.retain(|_, count| *count > 0);
        self.wide.retain(|n| !old.contains(n));
        let later = self.wide.partition_point(|&n| n < old.start);
        self.wide[later..].iter_mut().for_each(|n| *n = *n - old.len() + fresh.len());
        let wide = (old.start..).zip(&fresh).filter(|(_, change)| change.end.paragraph > change.start.paragraph);
        self.wide.splice(later..later, wide.map(|(n, _)| n));
        self.keys.splice(old.clone(), fresh.iter().map(|change| change.key));
        self.list.splice(old, fresh);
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
