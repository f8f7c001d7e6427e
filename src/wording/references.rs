//! Every typed reference, with what it means and whether it still says so.
//!
//! Text that was already there means the Original numbers, and inserted text the Final ones.

mod judging;
mod memory;

use judging::Finder;
pub use memory::Memory;
use memory::{Key, Pin};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::outline::Outline;
use super::scan::{Opening, Scan};
use super::topics::{self, Topics, Watched};
use crate::document::{Page, Shift, Stretches, View};

/// Whether a typed reference says what it means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ReferenceStatus {
    /// It does.
    Current,
    /// The clause that it means has another number, with the changes accepted.
    Stale,
    /// The clause that it means is deleted, or there is none with its number.
    Broken,
    /// It is to a statute or another document.
    External,
}

impl ReferenceStatus {
    pub(crate) fn name(self) -> &'static str {
        ["current", "stale", "broken", "external"][self as usize]
    }

    pub(crate) fn is_wrong(self) -> bool {
        matches!(self, ReferenceStatus::Stale | ReferenceStatus::Broken)
    }
}

#[derive(Clone, Debug)]
pub struct Typed {
    pub paragraph: usize,
    /// Which of its paragraph's mentions it is.
    pub nth: usize,
    pub target: Option<usize>,
    pub status: ReferenceStatus,
    /// What a stale one should say.
    pub mended: Option<String>,
    pin: Option<Box<Pin>>,
    /// The paragraph that the pin leads to, which is the target unless its clause has gone or moved.
    meant: Option<usize>,
    /// Whether the memory knows of it.
    is_learnt: bool,
    /// For one that names nothing here, the key of its number, and whether the document should have such a clause.
    unmet: Option<(u64, bool)>,
}

/// A paragraph whose references must be judged again when a change touches one of some topics.
#[derive(Clone, Debug)]
struct Watch {
    paragraph: usize,
    topics: Watched,
}

#[derive(Debug, Default)]
pub struct References {
    /// In reading order.
    pub list: Vec<Typed>,
    pub stale: usize,
    pub broken: usize,
    watches: Vec<Watch>,
    /// The inserted references that are too unsure to be listed, until the memory knows of them.
    unlisted: Vec<Key>,
    /// Whether the memory knows of all in the list.
    is_learnt: bool,
}

impl References {
    /// `outlines` are by side. `page` makes a reader for each core.
    pub fn find<'p>(page: impl Fn() -> Page<'p> + Sync, outlines: [&Outline; 2], memory: &Memory) -> References {
        let halves = crate::parallel::halves(page().index.numbered, |paragraphs| {
            vec![Finder { page: &page(), outlines, arrivals: Default::default(), memory }.read(paragraphs)]
        });
        let mut references = References::default();
        for References { list, watches, unlisted, .. } in halves {
            references.list.extend(list);
            references.unlisted.extend(unlisted);
            references.watches.extend(watches);
        }
        references.settle();
        references
    }

    /// Judges again the references in the windows, those in or to the clauses of `renamed` paragraphs, and those that
    /// watch a touched topic. Gives the paragraphs that it judged.
    pub fn patch(
        &mut self,
        finder: (&Page<'_>, [&Outline; 2], &Memory),
        shift: &Shift,
        renamed: &Stretches,
        mut topics: Topics,
    ) -> Stretches {
        let ((page, outlines, memory), windows) = (finder, shift.fresh());
        let (index, body) = (page.index, page.index.body_len());
        let moved = windows.and(renamed.ranges());
        for n in moved.positions().take_while(|&n| n < body) {
            let entry = &index.entries[n];
            // A clause's text may hold items, and may be what a struck clause has become.
            for outline in outlines.into_iter().filter(|_| windows.holds(n)) {
                outline
                    .first_from(n + 1)
                    .checked_sub(1)
                    .into_iter()
                    .for_each(|clause| topics.add_content(outline, clause));
            }
            if entry.facts.mark.inserted {
                topics.add(topics::of_key(Opening::of(page.document, entry, View::Final).key));
            }
        }
        let (mut doubtful, is_still): (Vec<usize>, bool) = (Vec::new(), shift.is_still());
        let bounds = moved.bounds();
        let is_among_moved = |n: usize| bounds.contains(&n) && moved.holds(n);
        for Typed { paragraph, target, meant, .. } in &mut self.list {
            if !is_still {
                shift.carry(paragraph);
                (*target, *meant) = (target.map(|n| shift.moved(n)), meant.map(|n| shift.moved(n)));
            }
            if target.is_some_and(is_among_moved) || meant.is_some_and(is_among_moved) {
                doubtful.push(*paragraph);
            }
        }
        let is_touched = topics.into_test();
        for Watch { paragraph, topics: watched } in &mut self.watches {
            if !is_still {
                shift.carry(paragraph);
                if let Watched::Clause(holder) = watched {
                    shift.carry(holder);
                }
            }
            if is_touched(watched) || is_among_moved(*paragraph) {
                doubtful.push(*paragraph);
            }
        }
        let is_moved = |n: usize| index.referrer(n).is_some_and(|host| moved.holds(host.paragraph));
        let asides = &self.watches[self.watches.partition_point(|watch| watch.paragraph < body)..];
        doubtful.extend(asides.iter().map(|watch| watch.paragraph).filter(|&n| is_moved(n)));
        let again = windows.and(doubtful.into_iter().map(|n| n..n + 1));

        let References { list, watches, unlisted, .. } =
            Finder { page, outlines, arrivals: Default::default(), memory }.read(again.positions());
        self.unlisted.extend(unlisted);
        self.is_learnt &= list.is_empty();
        again.replace(&mut self.watches, watches, |watch| watch.paragraph);
        let says = |typed: &Typed| typed.unmet.ok_or(typed.status);
        let is_same = again.ranges().flat_map(|own| self.in_paragraphs(own)).map(says).eq(list.iter().map(says));
        let is_settled = is_same && list.iter().all(|typed| typed.unmet.is_none_or(|(_, is_missing)| !is_missing));
        again.replace(&mut self.list, list, |typed| typed.paragraph);
        let changed = (!is_settled).then(|| self.settle());
        again.and(changed.into_iter().flatten().map(|n| n..n + 1))
    }

    /// "Section 13" is no fault where "Section 13 of the Act" has been said. Gives the paragraphs in which that
    /// changed a status.
    fn settle(&mut self) -> Vec<usize> {
        let mut is_foreign: FxHashMap<u64, bool> = self
            .list
            .iter()
            .filter_map(|typed| typed.unmet)
            .filter(|&(_, is_missing)| is_missing)
            .map(|(key, _)| (key, false))
            .collect();
        for (key, _) in self.list.iter().filter_map(|typed| typed.unmet).filter(|&(_, is_missing)| !is_missing) {
            is_foreign.entry(key).and_modify(|is_foreign| *is_foreign = true);
        }
        let mut changed = Vec::new();
        (self.stale, self.broken) = (0, 0);
        for typed in &mut self.list {
            if let Some((key, true)) = typed.unmet {
                let status = if is_foreign[&key] { ReferenceStatus::External } else { ReferenceStatus::Broken };
                changed.extend((std::mem::replace(&mut typed.status, status) != status).then_some(typed.paragraph));
            }
            self.stale += usize::from(typed.status == ReferenceStatus::Stale);
            self.broken += usize::from(typed.status == ReferenceStatus::Broken);
        }
        changed
    }

    pub fn in_paragraph(&self, paragraph: usize) -> &[Typed] {
        self.in_paragraphs(paragraph..paragraph + 1)
    }

    pub fn in_paragraphs(&self, paragraphs: std::ops::Range<usize>) -> &[Typed] {
        let first = |paragraph: usize| self.list.partition_point(|typed| typed.paragraph < paragraph);
        &self.list[first(paragraphs.start)..first(paragraphs.end)]
    }
}

impl Typed {
    /// Whether it is known to have meant a clause.
    pub fn has_meant(&self) -> bool {
        self.pin.is_some()
    }
    pub fn places(&self, page: &Page<'_>) -> std::ops::Range<crate::document::Place> {
        let scan = Scan::of(page, self.paragraph);
        scan.places(self.paragraph, &scan.mentions[self.nth].bytes)
    }

    /// With its keyword, if it is the first of its list.
    pub fn extent(&self, page: &Page<'_>) -> std::ops::Range<usize> {
        let mentions = &Scan::of(page, self.paragraph).mentions;
        let (own, is_first) = (
            &mentions[self.nth],
            mentions[..self.nth].last().is_none_or(|before| before.phrase != mentions[self.nth].phrase),
        );
        (if is_first { own.phrase.start } else { own.bytes.start })..own.bytes.end
    }

    pub fn text<'a>(&self, page: &Page<'a>) -> &'a str {
        &Scan::of(page, self.paragraph).text[self.extent(page)]
    }

    /// All the words of its list: "Sections 4 through 12".
    pub fn phrase<'a>(&self, page: &Page<'a>) -> &'a str {
        let scan = Scan::of(page, self.paragraph);
        &scan.text[scan.mentions[self.nth].phrase.clone()]
    }
}
