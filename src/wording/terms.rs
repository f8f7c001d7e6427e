//! The defined terms of a document, and where each is used.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::definitions::{Definition, Manner};
use super::references::Memory;
use super::scan::Scan;
use crate::document::{Page, Story};

#[derive(Debug, Default, PartialEq)]
pub struct Term {
    pub name: String,
    /// Each a paragraph, and which of its definitions. The one that says most is first.
    pub definitions: Vec<(usize, usize)>,
    /// It had a definition that said what it means, and the Final view has none.
    pub is_lost: bool,
}

#[derive(Debug, Default, PartialEq)]
pub struct Terms {
    /// In the order of their first definitions.
    pub list: Vec<Term>,
    by_name: FxHashMap<String, usize>,
}

/// What may follow the stem of a term in a use of it.
fn endings(term: &str) -> (&str, &'static [&'static str]) {
    match term {
        _ if let Some(stem) = term.strip_suffix("ies").filter(|stem| stem.len() > 2) => (stem, &["ies", "y"]),
        _ if let Some(stem) = term.strip_suffix('y').filter(|stem| stem.len() > 2) => (stem, &["ies", "ys", "y"]),
        _ if let Some(stem) = term.strip_suffix('s').filter(|stem| stem.len() > 3 && !stem.ends_with('s')) => {
            (stem, &["s", ""])
        }
        _ => (term, &["es", "s", ""]),
    }
}

/// The whole words in a text that are a term, in either number.
fn occurrences<'a>(text: &'a str, term: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
    let (stem, endings) = endings(term);
    let starts = text.match_indices(stem).map(|(at, _)| at).filter(|&at| !text[..at].ends_with(char::is_alphanumeric));
    starts.filter_map(move |at| {
        let rest = &text[at + stem.len()..];
        let ending = endings.iter().find(|ending| {
            rest.strip_prefix(**ending).is_some_and(|after| !after.starts_with(char::is_alphanumeric))
        })?;
        Some(at..at + stem.len() + ending.len())
    })
}

impl Terms {
    pub fn find(page: &Page<'_>, memory: &Memory) -> Terms {
        let (mut terms, mut earlier): (Terms, Vec<&str>) = Default::default();
        for (n, entry) in page.index.entries[..page.index.numbered]
            .iter()
            .enumerate()
            .filter(|(_, entry)| matches!(entry.story(), Story::Body | Story::Textbox))
        {
            let scan = Scan::of(page, n);
            for (nth, definition) in scan.definitions.iter().enumerate().filter(|_| !entry.presence().deleted) {
                terms.entry(&definition.term).definitions.push((n, nth));
            }
            earlier.extend(
                scan.earlier_terms
                    .iter()
                    .filter(|old| old.manner != Manner::Referred && !entry.presence().inserted)
                    .map(|old| &*old.term),
            );
        }
        let manner = |&(paragraph, nth): &(usize, usize)| Scan::of(page, paragraph).definitions[nth].manner;
        terms.list.iter_mut().for_each(|term| term.definitions.sort_by_key(manner));
        let mut remembered: Vec<&str> = memory.terms.iter().map(String::as_str).collect();
        remembered.sort_unstable();
        for name in earlier.into_iter().chain(remembered) {
            let is_defined = |name: &str| {
                terms
                    .named(name)
                    .is_some_and(|term| term.definitions.first().is_some_and(|first| manner(first) != Manner::Referred))
            };
            // A term that became plural, or singular, is still defined.
            if ![name, &format!("{name}s"), name.trim_end_matches('s')].into_iter().any(is_defined) {
                terms.entry(name).is_lost = true;
            }
        }
        terms
    }

    fn entry(&mut self, name: &str) -> &mut Term {
        if !self.by_name.contains_key(name) {
            self.by_name.insert(name.to_owned(), self.list.len());
            self.list.push(Term { name: name.to_owned(), ..Term::default() });
        }
        &mut self.list[self.by_name[name]]
    }

    pub fn named(&self, name: &str) -> Option<&Term> {
        self.by_name.get(name).map(|&n| &self.list[n])
    }

    /// Those that say what they mean, or did.
    pub fn defined<'a>(&'a self, page: &'a Page<'_>) -> impl Iterator<Item = &'a str> {
        self.list
            .iter()
            .filter(|term| {
                term.is_lost
                    || term.definition(page).is_some_and(|(_, definition)| definition.manner != Manner::Referred)
            })
            .map(|term| &*term.name)
    }

    /// The bytes of each use of a term in some paragraphs. Part of a longer term is no use of it.
    pub fn uses(&self, page: &Page<'_>, name: &str, paragraphs: Range<usize>) -> Vec<(usize, Range<usize>)> {
        let (stem, _) = endings(name);
        let longer: Vec<&str> = self
            .list
            .iter()
            .map(|term| &*term.name)
            .filter(|other| other.len() > name.len() + 2 && other.contains(stem))
            .collect();
        let (mut all, finder) = (Vec::new(), memchr::memmem::Finder::new(stem));
        for n in paragraphs.filter(|&n| !page.index.entries[n].presence().deleted) {
            let scan = Scan::of(page, n);
            if finder.find(scan.text.as_bytes()).is_some() {
                let taken: Vec<Range<usize>> = longer
                    .iter()
                    .flat_map(|other| occurrences(&scan.text, other))
                    .chain(scan.definitions.iter().map(|definition| definition.bytes.clone()))
                    .collect();
                all.extend(
                    occurrences(&scan.text, name)
                        .filter(|own| taken.iter().all(|other| !other.contains(&own.start)))
                        .map(|bytes| (n, bytes)),
                );
            }
        }
        all
    }

    /// The longest term that has an offset of a paragraph in it, and whether that is its definition.
    pub fn at(&self, page: &Page<'_>, paragraph: usize, offset: u32) -> Option<(&Term, bool)> {
        let scan = Scan::of(page, paragraph);
        let holds = |bytes: &Range<usize>| {
            scan.places(paragraph, bytes).contains(&crate::document::Place::new(paragraph, offset))
        };
        let defined = scan
            .definitions
            .iter()
            .find(|definition| holds(&definition.bytes))
            .and_then(|definition| self.named(&definition.term));
        let used = || {
            self.list
                .iter()
                .filter(|term| term.name.len() > 1 && occurrences(&scan.text, &term.name).any(|bytes| holds(&bytes)))
                .max_by_key(|term| term.name.len())
        };
        defined.map(|term| (term, true)).or_else(|| Some((used()?, false)))
    }
}

impl Term {
    /// The definition that says most, with its paragraph.
    pub fn definition<'a>(&self, page: &Page<'a>) -> Option<(usize, &'a Definition)> {
        self.definitions.first().map(|&(paragraph, nth)| (paragraph, &Scan::of(page, paragraph).definitions[nth]))
    }
}
