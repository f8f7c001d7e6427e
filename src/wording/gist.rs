//! The little that is kept of every paragraph's words. The words themselves are kept only where there is a typed reference.

use std::sync::{Mutex, PoisonError};

use compact_str::CompactString;

use super::definitions::{Definition, Manner};
use super::scan::{Opening, Scan};
use super::uses::Matcher;
use crate::document::{Entry, Page, View};
use crate::wording::mentions::Mention;

const SLOT: usize = 3;

/// A definition, without its place.
#[derive(PartialEq)]
pub struct Stated {
    pub term: CompactString,
    pub manner: Manner,
    /// Which of its paragraph's definitions it is, unless it is of the Original view.
    pub nth: Option<u32>,
}

pub struct Gist {
    pub has_typed_references: bool,
    /// Those of the Final view come first.
    pub definitions: Box<[Stated]>,
    /// The term of each use, with the serial number of the matcher that found them.
    uses: Mutex<Option<(u32, Box<[u32]>)>>,
}

impl Gist {
    pub fn of<'a>(page: &Page<'a>, paragraph: usize) -> &'a Gist {
        let entry = &page.index.entries[paragraph];
        entry.facts.memo(SLOT, || {
            let scan = Scan::peek(page, paragraph);
            let has_typed_references = scan.is_live.contains(&false);
            let stated = |(nth, own): (Option<u32>, &Definition)| Stated {
                term: own.term.as_str().into(),
                manner: own.manner,
                nth,
            };
            let (present, earlier) =
                ((0..).map(Some).zip(&scan.definitions), scan.earlier_terms.iter().map(|old| (None, old)));
            let definitions = present.chain(earlier).map(stated).collect();
            if has_typed_references {
                Scan::keep(entry, scan);
            }
            Gist { has_typed_references, definitions, uses: Mutex::default() }
        })
    }

    /// The term of each use in a paragraph.
    pub fn uses(page: &Page<'_>, paragraph: usize, matcher: &Matcher) -> Box<[u32]> {
        let mut known = Gist::of(page, paragraph).uses.lock().unwrap_or_else(PoisonError::into_inner);
        known.take_if(|(serial, _)| *serial != matcher.serial);
        let find = || matcher.uses(&Scan::peek(page, paragraph)).into_iter().map(|(term, _)| term as u32).collect();
        known.get_or_insert_with(|| (matcher.serial, find())).1.clone()
    }

    /// The same for a paragraph that may have changed since, if they were found.
    pub fn earlier_uses(entry: &Entry, matcher: &Matcher) -> Option<Box<[u32]>> {
        let known = entry.facts.recall::<Gist>(SLOT)?.uses.lock().unwrap_or_else(PoisonError::into_inner);
        known.as_ref().filter(|(serial, _)| *serial == matcher.serial).map(|(_, terms)| terms.clone())
    }
}

/// Whether a paragraph has the labels, references and definitions that it had as an earlier entry.
pub fn says_the_same(page: &Page<'_>, paragraph: usize, before: &Entry) -> bool {
    let entry = &page.index.entries[paragraph];
    let starts_alike = |view: View| {
        Opening::kept_with(before, view).is_none_or(|old| old.reads_as(Opening::of(page.document, entry, view)))
    };
    let said = |scan: &Scan| {
        let mentions = scan.mentions.iter().map(|mention| {
            (Mention { bytes: 0..0, phrase: 0..0, ..mention.clone() }, scan.is_inserted(&mention.bytes))
        });
        (mentions.collect::<Vec<_>>(), scan.is_live.clone())
    };
    let is_alike = |old: &Gist| {
        let new = Gist::of(page, paragraph);
        old.definitions == new.definitions
            && (!old.has_typed_references && !new.has_typed_references
                || Scan::kept_with(before).is_some_and(|old| said(old) == said(Scan::of(page, paragraph))))
    };
    before.facts.content == entry.facts.content
        && View::SIDES.into_iter().all(starts_alike)
        && before.facts.recall(SLOT).is_some_and(is_alike)
}
