//! Every typed reference, with what it means and whether it still says so.
//!
//! Text that was already there means the Original numbers, and inserted text the Final ones.

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::gist::Gist;
use super::mentions::{Home, Mention};
use super::outline::Outline;
use super::resolve::{Meaning, Resolver};
use super::scan::{Opening, Scan};
use super::topics::{self, Topics, Watched};
use crate::document::{NodeRef, Page, Shift, Story, Stretches, View, key_of};
use crate::xml::w;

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

/// What a reference was found to mean.
#[derive(Clone, Debug, PartialEq)]
struct Pin {
    /// The paragraph, and its first text in case it is joined to another.
    at: [NodeRef; 2],
    /// The number that it had for the reference, and how many more items are within its text.
    written: String,
    left: usize,
}

/// What has been learnt in a review that the document may no longer say.
#[derive(Default)]
pub struct Memory {
    /// By the reference's element, or its paragraph, and its text.
    pins: FxHashMap<(NodeRef, CompactString), Pin>,
    /// The inserted references that named nothing. They mean the Final numbers still, once they are accepted.
    inserted: FxHashSet<(NodeRef, CompactString)>,
    pub terms: FxHashSet<String>,
}

#[derive(Debug, Default)]
pub struct References {
    /// In reading order.
    pub list: Vec<Typed>,
    pub stale: usize,
    pub broken: usize,
    watches: Vec<Watch>,
}

/// The element first.
fn keys(page: &Page<'_>, paragraph: usize, scan: &Scan, nth: usize) -> impl Iterator<Item = (NodeRef, CompactString)> {
    let (entry, mention) = (&page.index.entries[paragraph], &scan.mentions[nth]);
    let text = &scan.text[mention.bytes.clone()];
    let scope = match &mention.home {
        Home::Within(later) => scan.mentions.get(*later).map_or("", |scope| &scan.text[scope.bytes.clone()]),
        Home::Definition(term) => term.split(' ').next().unwrap_or_default(),
        _ => "",
    };
    // "Schedule 1" and "clause 1" are not one reference, nor need two of "(a)" be.
    let text = compact_str::format_compact!(
        "{text} {:?} {} {:?} {scope}",
        mention.unit,
        mention.head,
        std::mem::discriminant(&mention.home)
    );
    let holders = scan
        .leaf(mention.bytes.start)
        .map(|leaf| entry.node(leaf))
        .into_iter()
        .chain((!scan.is_inserted(&mention.bytes)).then_some(entry.at));
    holders.map(move |holder| (holder, text.clone()))
}

fn is_inserted(page: &Page<'_>, paragraph: usize, scan: &Scan, nth: usize) -> bool {
    scan.is_inserted(&scan.mentions[nth].bytes) || page.index.entries[paragraph].presence().inserted
}

impl Memory {
    /// Notes what each reference means now, before the document changes.
    pub fn learn(&mut self, page: &Page<'_>, references: &mut References) {
        for typed in references.list.iter_mut().filter(|typed| !typed.is_learnt) {
            let scan = Scan::of(page, typed.paragraph);
            let keys = keys(page, typed.paragraph, scan, typed.nth);
            match &typed.pin {
                Some(pin) => keys.for_each(|key| _ = self.pins.entry(key).or_insert_with(|| Pin::clone(pin))),
                None if is_inserted(page, typed.paragraph, scan, typed.nth) => self.inserted.extend(keys.take(1)),
                None => {}
            }
            typed.is_learnt = true;
        }
    }
}

struct Finder<'a, 'p> {
    page: &'a Page<'p>,
    /// By side.
    outlines: [&'a Outline; 2],
    /// The clauses that are only in the Final view, by how they start.
    arrivals: std::cell::OnceCell<FxHashMap<u64, usize>>,
    memory: &'a Memory,
}

impl Finder<'_, '_> {
    fn written(&self, view: View, clause: usize, mention: &Mention, left: usize) -> String {
        let own_items = mention.own_items.map(|count| count.saturating_sub(left));
        self.outlines[view.side()].written(clause, mention.head.split('.').count(), own_items)
    }

    fn pin(&self, view: View, clause: usize, mention: &Mention, left: usize) -> Pin {
        let entry = &self.page.index.entries[self.outlines[view.side()].paragraph(clause)];
        let first = self.page.document.get(entry.at).subtree().find(|e| matches!(e.name(), w::t | w::delText));
        Pin {
            at: [entry.at, first.map_or(entry.at, |first| entry.node(first.id))],
            written: self.written(view, clause, mention, left),
            left,
        }
    }

    /// The paragraph that was meant, and its clause if the Final view has it.
    fn follow(&self, pin: &Pin) -> (Option<usize>, Option<usize>) {
        let (Page { document, index, .. }, outline, [own, first]) =
            (self.page, self.outlines[View::Final.side()], pin.at);
        let holder = || {
            document
                .get(first)
                .ancestor(w::p)
                .filter(|paragraph| paragraph.is_attached())
                .and_then(|paragraph| index.position(NodeRef { node: paragraph.id, ..first }))
        };
        let paragraph = holder().or_else(|| index.position(own));
        let clause = paragraph.and_then(|n| outline.owner(n)).filter(|&n| !outline.clauses[n].is_gone);
        let moved = || {
            let entry = |n: usize| &index.entries[outline.paragraph(n)];
            let read = || {
                let arrived =
                    (0..outline.clauses.len()).filter(|&n| !outline.clauses[n].is_gone && entry(n).facts.mark.inserted);
                arrived.map(|n| (Opening::of(document, entry(n), View::Final).key, n)).collect()
            };
            self.arrivals
                .get_or_init(read)
                .get(&Opening::of(document, &index.entries[paragraph?], View::Original).key)
                .copied()
        };
        (paragraph, clause.or_else(moved))
    }

    /// The references in some paragraphs, and what those paragraphs must watch.
    fn read(&self, paragraphs: impl Iterator<Item = usize>) -> (Vec<Typed>, Vec<Watch>) {
        let (mut list, mut watches, styles) = (Vec::new(), Vec::new(), self.page.document.styles(View::Markup));
        for paragraph in paragraphs.filter(|&n| n < self.page.index.numbered) {
            let entry = &self.page.index.entries[paragraph];
            let style = &styles.get(entry.facts.listing[View::Final.side()].style).name;
            if entry.presence().deleted || style.get(..3).is_some_and(|name| name.eq_ignore_ascii_case("toc")) {
                continue;
            }
            if !Gist::of(self.page, paragraph).has_typed_references {
                continue;
            }
            let (scan, mut topics) = (Scan::of(self.page, paragraph), Vec::new());
            let typed = (0..scan.mentions.len()).filter(|&nth| !scan.is_live[nth]);
            list.extend(typed.filter_map(|nth| self.judge(paragraph, nth, &mut topics)));
            topics.sort_unstable();
            topics.dedup();
            watches.extend(topics.into_iter().map(|topics| Watch { paragraph, topics }));
        }
        (list, watches)
    }

    fn judge(&self, paragraph: usize, nth: usize, watched: &mut Vec<Watched>) -> Option<Typed> {
        let (scan, index, memory) = (Scan::of(self.page, paragraph), self.page.index, self.memory);
        let (mention, host) =
            (&scan.mentions[nth], index.referrer(paragraph).map_or(paragraph, |anchor| anchor.paragraph));
        let meaning = |view: View| {
            Resolver { page: self.page, outline: self.outlines[view.side()] }.resolve(
                scan,
                nth,
                self.outlines[view.side()].owner(host),
            )
        };
        let typed = |status: ReferenceStatus, target: Option<usize>| Typed {
            paragraph,
            nth,
            target,
            status,
            mended: None,
            pin: None,
            meant: None,
            is_learnt: false,
            unmet: None,
        };
        let unmet = |status: ReferenceStatus| Typed {
            unmet: Some((key_of(&mention.head), status == ReferenceStatus::Broken)),
            ..typed(status, None)
        };
        let remembered = (!memory.pins.is_empty())
            .then(|| keys(self.page, paragraph, scan, nth).find_map(|key| memory.pins.get(&key)))
            .flatten();
        let scope = |own: &&Mention| if let Home::Within(later) = own.home { scan.mentions.get(later) } else { None };
        let (chain, known) = (|| std::iter::successors(Some(mention), scope).take(10), watched.len());
        for own in chain().filter(|_| remembered.is_none() && chain().all(|own| own.home != Home::Elsewhere)) {
            topics::watched_by(own, self.outlines.map(|outline| (outline, outline.owner(host))), watched);
        }
        let is_new = is_inserted(self.page, paragraph, scan, nth)
            || !memory.inserted.is_empty()
                && keys(self.page, paragraph, scan, nth).any(|key| memory.inserted.contains(&key));
        let pin = match remembered {
            Some(pin) => pin.clone(),
            None if let Some(Meaning::Clause(clause, left)) = (!is_new).then(|| meaning(View::Original)) => {
                self.pin(View::Original, clause, mention, left)
            }
            None => match meaning(View::Final) {
                Meaning::Clause(clause, left) => self.pin(View::Final, clause, mention, left),
                Meaning::Own => {
                    watched.truncate(known);
                    return Some(typed(ReferenceStatus::Current, Some(paragraph)));
                }
                // A drafting note may speak of any document.
                Meaning::Missing if index.entries[paragraph].story() == Story::Body || mention.home == Home::Here => {
                    return Some(unmet(ReferenceStatus::Broken));
                }
                Meaning::Elsewhere => return Some(unmet(ReferenceStatus::External)),
                _ => return None,
            },
        };
        let ((meant, clause), outline) = (self.follow(&pin), self.outlines[View::Final.side()]);
        let is_moved = meant.and_then(|n| outline.owner(n)) != clause;
        if clause.is_none() || is_moved {
            let start =
                meant.map(|n| topics::of_key(Opening::of(self.page.document, &index.entries[n], View::Original).key));
            watched.push(start.map_or(Watched::Anything, Watched::only));
        }
        let Some(clause) = clause else {
            return Some(Typed { meant, pin: Some(Box::new(pin)), ..typed(ReferenceStatus::Broken, meant) });
        };
        let now = self.written(View::Final, clause, mention, pin.left);
        let within: String = mention.items[mention.items.len().saturating_sub(pin.left)..]
            .iter()
            .map(|item| format!("({item})"))
            .collect();
        let mended = (now != pin.written)
            .then(|| now + &within)
            .filter(|text| !text.is_empty() && *text != scan.text[mention.bytes.clone()]);
        // A moved clause is remembered where it has gone.
        let pin = if is_moved {
            Pin { written: pin.written, ..self.pin(View::Final, clause, mention, pin.left) }
        } else {
            pin
        };
        let status = if mended.is_some() { ReferenceStatus::Stale } else { ReferenceStatus::Current };
        Some(Typed { mended, meant, pin: Some(Box::new(pin)), ..typed(status, Some(outline.paragraph(clause))) })
    }
}

impl References {
    /// `outlines` are by side. `page` makes a reader for each core.
    pub fn find<'p>(page: impl Fn() -> Page<'p> + Sync, outlines: [&Outline; 2], memory: &Memory) -> References {
        let halves = crate::parallel::halves(page().index.numbered, |paragraphs| {
            vec![Finder { page: &page(), outlines, arrivals: Default::default(), memory }.read(paragraphs)]
        });
        let mut references = References::default();
        for (list, watches) in halves {
            references.list.extend(list);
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
        for Typed { paragraph, target, meant, .. } in &mut self.list {
            if !is_still {
                [&mut *paragraph].into_iter().chain(&mut *target).chain(&mut *meant).for_each(|n| shift.carry(n));
            }
            doubtful.extend(target.iter().chain(&*meant).any(|&n| moved.holds(n)).then_some(*paragraph));
        }
        let is_touched = topics.into_test();
        for Watch { paragraph, topics: watched } in &mut self.watches {
            if !is_still {
                shift.carry(paragraph);
                if let Watched::Clause(holder) = watched {
                    shift.carry(holder);
                }
            }
            doubtful.extend((is_touched(watched) || moved.holds(*paragraph)).then_some(*paragraph));
        }
        let is_moved = |n: usize| index.referrer(n).is_some_and(|host| moved.holds(host.paragraph));
        let asides = &self.watches[self.watches.partition_point(|watch| watch.paragraph < body)..];
        doubtful.extend(asides.iter().map(|watch| watch.paragraph).filter(|&n| is_moved(n)));
        let again = windows.and(doubtful.into_iter().map(|n| n..n + 1));

        let (list, watches) = Finder { page, outlines, arrivals: Default::default(), memory }.read(again.positions());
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
