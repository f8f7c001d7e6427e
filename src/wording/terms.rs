//! The defined terms of a document, and where each is used.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::definitions::{Definition, Manner};
use super::gist::{Gist, Stated};
use super::references::Memory;
use super::scan::Scan;
use super::uses::Matcher;
use crate::document::{Entry, Page, Patch, Place, Story, Stretches};

#[derive(Debug, Default, PartialEq)]
pub struct Term {
    pub name: String,
    /// Each a paragraph, and which of its definitions. The one that says most is first.
    pub definitions: Vec<(usize, usize)>,
    /// It had a definition that said what it means, and the Final view has none.
    pub is_lost: bool,
    /// One of its definitions says what it means.
    is_explained: bool,
}

/// A definition in the Final view, or one that says what its term means in the Original view.
#[derive(Clone, Debug, PartialEq)]
struct Site {
    paragraph: usize,
    /// Its term, by position among the names.
    name: usize,
    /// Which of its paragraph's definitions it is, unless it is of the Original view.
    nth: Option<u32>,
    manner: Manner,
}

#[derive(Debug, Default)]
pub struct Terms {
    /// In the order of their first definitions.
    pub list: Vec<Term>,
    /// In reading order.
    sites: Vec<Site>,
    /// Every term that has been met, with its position in the list if it is there.
    names: Vec<(String, Option<usize>)>,
    by_name: FxHashMap<String, usize>,
    /// These hold while the list has the same terms. The counts are by the matcher's positions.
    matcher: OnceLock<Matcher>,
    counts: OnceLock<Vec<usize>>,
    /// Whether the memory knows of all in the list.
    pub(super) is_learnt: bool,
}

impl Terms {
    pub fn find(page: &Page<'_>, memory: &Memory) -> Terms {
        let mut terms = Terms::default();
        terms.sites = terms.sites_in(page, 0..page.index.numbered);
        terms.gather(memory);
        terms
    }

    pub fn patch(&mut self, page: &Page<'_>, patch: &Patch, memory: &Memory) {
        let shift = &patch.shift;
        if !shift.is_still() {
            self.sites.iter_mut().for_each(|site| shift.carry(&mut site.paragraph));
            self.list.iter_mut().flat_map(|term| &mut term.definitions).for_each(|(n, _)| shift.carry(n));
        }
        let windows = shift.fresh();
        let sites = self.sites_in(page, windows.positions().filter(|&n| n < page.index.numbered));
        let first = |n: usize| self.sites.partition_point(|site| site.paragraph < n);
        let old = windows.ranges().flat_map(|own| &self.sites[first(own.start)..first(own.end)]);
        let is_redefined = !old.clone().eq(&sites);
        let mut names: Vec<usize> = old.chain(&sites).map(|site| site.name).collect();
        names.sort_unstable();
        names.dedup();

        if is_redefined {
            self.is_learnt = false;
            let arrivals: Vec<Site> = sites.clone();
            windows.replace(&mut self.sites, sites, |site| site.paragraph);
            if names.into_iter().all(|name| self.redefine(page, name, &windows, &arrivals)) {
                self.list.sort_by_cached_key(|term| term.definitions.iter().copied().min().unwrap_or((usize::MAX, 0)));
                for (position, term) in self.list.iter().enumerate() {
                    self.names[self.by_name[&term.name]].1 = Some(position);
                }
            } else {
                self.gather(memory);
            }
        }
        let is_same = |matcher: &Matcher| {
            matcher.names.len() == self.list.len() && matcher.names.iter().all(|name| self.named(name).is_some())
        };
        if is_redefined && !self.matcher.get().is_some_and(is_same) {
            (self.matcher, self.counts) = Default::default();
        }
        if let Some((matcher, counts)) = self.matcher.get().zip(self.counts.get_mut()) {
            let is_read = |&(_, entry): &(usize, &Entry)| entry.story() != Story::Comment && !entry.presence().deleted;
            let new = patch.new_entries(page.index).filter(is_read).flat_map(|(n, _)| Gist::uses(page, n, matcher));
            new.for_each(|term| counts[term as usize] += 1);
            let old = patch.old_entries().filter(is_read).map(|(_, entry)| Gist::earlier_uses(entry, matcher));
            match old.collect::<Option<Vec<Box<[u32]>>>>() {
                Some(old) => old
                    .into_iter()
                    .flatten()
                    .for_each(|term| counts[term as usize] = counts[term as usize].saturating_sub(1)),
                None => _ = self.counts.take(),
            }
        }
    }

    /// Gives a term the definitions that it has now in some paragraphs. Returns false if the list must be made again,
    /// because no other paragraph says what the term means.
    fn redefine(&mut self, page: &Page<'_>, name: usize, paragraphs: &Stretches, sites: &[Site]) -> bool {
        let Some(term) = self.names[name].1.map(|position| &mut self.list[position]) else { return false };
        let manner = |&(paragraph, nth): &(usize, usize)| Gist::of(page, paragraph).definitions[nth].manner;
        term.definitions.retain(|&(paragraph, _)| !paragraphs.holds(paragraph));
        let says_nothing = |own: &(usize, usize)| manner(own) == Manner::Referred;
        let is_kept = term.definitions.first().is_some_and(|own| !says_nothing(own));
        for site in sites.iter().filter(|site| site.name == name) {
            let Some(own) = site.nth.map(|nth| (site.paragraph, nth as usize)) else { continue };
            let at = term.definitions.partition_point(|other| (manner(other), *other) < (site.manner, own));
            term.definitions.insert(at, own);
        }
        is_kept
    }

    fn sites_in(&mut self, page: &Page<'_>, paragraphs: impl Iterator<Item = usize>) -> Vec<Site> {
        let mut sites = Vec::new();
        let is_in_flow = |&n: &usize| matches!(page.index.entries[n].story(), Story::Body | Story::Textbox);
        for paragraph in paragraphs.filter(is_in_flow) {
            let presence = page.index.entries[paragraph].presence();
            let counts = |own: &&Stated| match own.nth {
                Some(_) => !presence.deleted,
                None => own.manner != Manner::Referred && !presence.inserted,
            };
            for own in Gist::of(page, paragraph).definitions.iter().filter(counts) {
                sites.push(Site { paragraph, name: self.name(&own.term), nth: own.nth, manner: own.manner });
            }
        }
        sites
    }

    fn name(&mut self, term: &str) -> usize {
        self.by_name.get(term).copied().unwrap_or_else(|| {
            self.names.push((term.to_owned(), None));
            self.by_name.insert(term.to_owned(), self.names.len() - 1);
            self.names.len() - 1
        })
    }

    /// Makes the list from the sites.
    fn gather(&mut self, memory: &Memory) {
        let mut remembered: Vec<&str> = memory.terms.iter().map(String::as_str).collect();
        remembered.sort_unstable();
        let remembered: Vec<usize> = remembered.into_iter().map(|term| self.name(term)).collect();
        let Terms { list, sites, names, by_name, .. } = self;
        list.clear();
        names.iter_mut().for_each(|(_, position)| *position = None);
        let mut entry = |list: &mut Vec<Term>, name: usize| {
            let (name, position) = &mut names[name];
            *position.get_or_insert_with(|| {
                list.push(Term { name: name.clone(), ..Term::default() });
                list.len() - 1
            })
        };
        let (mut is_defined, mut is_seen) = (vec![false; by_name.len()], vec![false; by_name.len()]);
        // By term: how many of its definitions so far have each manner or one that says more.
        let mut ends = vec![[0; 3]; by_name.len()];
        for (site, nth) in sites.iter().filter_map(|site| Some((site, site.nth?))) {
            let (term, ends) = (entry(list, site.name), &mut ends[site.name][site.manner as usize..]);
            list[term].definitions.insert(ends[0], (site.paragraph, nth as usize));
            ends.iter_mut().for_each(|end| *end += 1);
            is_defined[site.name] |= site.manner != Manner::Referred;
            list[term].is_explained = is_defined[site.name];
        }
        let earlier = sites.iter().filter(|site| site.nth.is_none()).map(|site| site.name).chain(remembered);
        for name in earlier.filter(|&name| !is_defined[name] && !std::mem::replace(&mut is_seen[name], true)) {
            // A term that became plural, or singular, is still defined.
            let (own, position) = &mut names[name];
            let forms = [format!("{own}s"), own.trim_end_matches('s').to_owned()];
            if !forms.iter().any(|form| by_name.get(form).is_some_and(|&other| is_defined[other])) {
                let term = *position.get_or_insert(list.len());
                list.extend((term == list.len()).then(|| Term { name: own.clone(), ..Term::default() }));
                list[term].is_lost = true;
            }
        }
    }

    pub fn named(&self, name: &str) -> Option<&Term> {
        Some(&self.list[self.names[*self.by_name.get(name)?].1?])
    }

    /// Those that say what they mean, or did.
    pub fn defined(&self) -> impl Iterator<Item = &str> {
        self.list.iter().filter(|term| term.is_lost || term.is_explained).map(|term| &*term.name)
    }

    fn matcher(&self) -> &Matcher {
        self.matcher.get_or_init(|| {
            let mut names: Vec<String> = self.list.iter().map(|term| term.name.clone()).collect();
            names.sort_unstable();
            Matcher::new(names)
        })
    }

    fn key_of(&self, name: &str) -> Option<usize> {
        self.matcher().names.binary_search_by(|own| own.as_str().cmp(name)).ok()
    }

    /// The places of each use of a term in some paragraphs.
    pub fn uses(&self, page: &Page<'_>, name: &str, paragraphs: Range<usize>) -> Vec<Range<Place>> {
        let (Some(wanted), matcher) = (self.key_of(name), self.matcher()) else { return Vec::new() };
        let has_one = |&n: &usize| {
            !page.index.entries[n].presence().deleted && Gist::uses(page, n, matcher).contains(&(wanted as u32))
        };
        let places = |n: usize| {
            let scan = Scan::peek(page, n);
            let own = matcher.uses(&scan).into_iter().filter(|&(term, _)| term == wanted);
            own.map(|(_, bytes)| scan.places(n, &bytes)).collect::<Vec<Range<Place>>>()
        };
        paragraphs.filter(has_one).flat_map(places).collect()
    }

    /// `page` makes a reader for each core.
    pub fn count_uses<'p>(&self, page: impl Fn() -> Page<'p> + Sync, name: &str) -> usize {
        self.key_of(name).map_or(0, |term| self.counts(page)[term])
    }

    /// Every term's uses are counted in one pass, and kept up to date from then on.
    pub fn counts<'p>(&self, page: impl Fn() -> Page<'p> + Sync) -> &[usize] {
        self.counts.get_or_init(|| {
            let (matcher, mut counts) = (self.matcher(), vec![0; self.list.len()]);
            let found = crate::parallel::halves(page().index.numbered, |paragraphs| {
                let page = page();
                let live = paragraphs.filter(|&n| !page.index.entries[n].presence().deleted);
                live.flat_map(|n| Gist::uses(&page, n, matcher)).collect()
            });
            found.into_iter().for_each(|term| counts[term as usize] += 1);
            counts
        })
    }

    /// Finds the uses in some paragraphs ahead of their being counted.
    pub fn look_ahead(&self, page: &Page<'_>, paragraphs: impl Iterator<Item = usize>) {
        paragraphs.for_each(|n| _ = Gist::uses(page, n, self.matcher()));
    }

    pub fn is_counted(&self) -> bool {
        self.counts.get().is_some()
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
            let here =
                self.matcher().occurrences_at(&scan.text, scan.byte_at(offset)).filter(|(_, bytes)| holds(bytes));
            let names = here.map(|(term, _)| &self.matcher().names[term]).filter(|name| name.len() > 1);
            self.named(names.max_by_key(|name| name.len())?)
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
