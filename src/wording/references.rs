//! Every typed reference, with what it means and whether it still says so.
//!
//! Text that was already there means the Original numbers, and inserted text the Final ones.

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::mentions::{Home, Mention};
use super::outline::Outline;
use super::resolve::{Meaning, Resolver};
use super::scan::{Opening, Scan};
use crate::document::{NodeRef, Page, Story, View};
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

#[derive(Clone, Debug, PartialEq)]
pub struct Typed {
    pub paragraph: usize,
    /// Which of its paragraph's mentions it is.
    pub nth: usize,
    pub target: Option<usize>,
    pub status: ReferenceStatus,
    /// What a stale one should say.
    pub mended: Option<String>,
    pin: Option<Pin>,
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
    pub terms: FxHashSet<String>,
}

#[derive(Debug, Default, PartialEq)]
pub struct References {
    /// In reading order.
    pub list: Vec<Typed>,
    pub stale: usize,
    pub broken: usize,
}

/// The element first.
fn keys(
    page: &Page<'_>,
    paragraph: usize,
    scan: &Scan,
    mention: &Mention,
) -> impl Iterator<Item = (NodeRef, CompactString)> {
    let (entry, text) = (&page.index.entries[paragraph], CompactString::from(&scan.text[mention.bytes.clone()]));
    // "Schedule 1" and "clause 1" are not one reference, nor need two of "(a)" be.
    let text = compact_str::format_compact!(
        "{text} {:?} {} {:?}",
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

impl Memory {
    /// Notes what each reference means now, before the document changes.
    pub fn learn(&mut self, page: &Page<'_>, references: &References) {
        for typed in &references.list {
            let (scan, Some(pin)) = (Scan::of(page, typed.paragraph), &typed.pin) else { continue };
            keys(page, typed.paragraph, scan, &scan.mentions[typed.nth])
                .for_each(|key| _ = self.pins.entry(key).or_insert_with(|| pin.clone()));
        }
    }
}

struct Finder<'a, 'p> {
    page: &'a Page<'p>,
    /// By side.
    outlines: [&'a Outline; 2],
    /// The clauses that are only in the Final view, by how they start.
    arrivals: std::cell::OnceCell<FxHashMap<u64, usize>>,
}

impl Finder<'_, '_> {
    fn written(&self, view: View, clause: usize, mention: &Mention, left: usize) -> String {
        let own_items = mention.own_items.map(|count| count.saturating_sub(left));
        self.outlines[view.side()].written(clause, mention.head.split('.').count(), own_items)
    }

    fn pin(&self, view: View, clause: usize, mention: &Mention, left: usize) -> Pin {
        let entry = &self.page.index.entries[self.outlines[view.side()].clauses[clause].paragraph];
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
            let arrived = |&(_, clause): &(usize, &super::outline::Clause)| {
                !clause.is_gone && index.entries[clause.paragraph].facts.mark.inserted
            };
            let read = || {
                outline
                    .clauses
                    .iter()
                    .enumerate()
                    .filter(arrived)
                    .map(|(n, clause)| (Opening::of(document, &index.entries[clause.paragraph], View::Final).key, n))
                    .collect()
            };
            self.arrivals
                .get_or_init(read)
                .get(&Opening::of(document, &index.entries[paragraph?], View::Original).key)
                .copied()
        };
        (paragraph, clause.or_else(moved))
    }

    fn judge(&self, paragraph: usize, nth: usize, memory: &Memory) -> Option<Typed> {
        let (scan, index) = (Scan::of(self.page, paragraph), self.page.index);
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
        };
        let remembered = (!memory.pins.is_empty())
            .then(|| keys(self.page, paragraph, scan, mention).find_map(|key| memory.pins.get(&key)))
            .flatten();
        let is_new = scan.is_inserted(&mention.bytes) || index.entries[paragraph].presence().inserted;
        let pin = match remembered {
            Some(pin) => pin.clone(),
            None if let Some(Meaning::Clause(clause, left)) = (!is_new).then(|| meaning(View::Original)) => {
                self.pin(View::Original, clause, mention, left)
            }
            None => match meaning(View::Final) {
                Meaning::Clause(clause, left) => self.pin(View::Final, clause, mention, left),
                Meaning::Own => return Some(typed(ReferenceStatus::Current, Some(paragraph))),
                // A drafting note may speak of any document.
                Meaning::Missing if index.entries[paragraph].story() == Story::Body || mention.home == Home::Here => {
                    return Some(typed(ReferenceStatus::Broken, None));
                }
                Meaning::Elsewhere => return Some(typed(ReferenceStatus::External, None)),
                _ => return None,
            },
        };
        let (meant, Some(clause)) = self.follow(&pin) else {
            return Some(Typed { target: self.follow(&pin).0, pin: Some(pin), ..typed(ReferenceStatus::Broken, None) });
        };
        let (now, outline) = (self.written(View::Final, clause, mention, pin.left), self.outlines[View::Final.side()]);
        let within: String = mention.items[mention.items.len().saturating_sub(pin.left)..]
            .iter()
            .map(|item| format!("({item})"))
            .collect();
        let mended = (now != pin.written)
            .then(|| now + &within)
            .filter(|text| !text.is_empty() && *text != scan.text[mention.bytes.clone()]);
        // A moved clause is remembered where it has gone.
        let is_moved = meant.and_then(|n| outline.owner(n)) != Some(clause);
        let pin = if is_moved {
            Pin { written: pin.written, ..self.pin(View::Final, clause, mention, pin.left) }
        } else {
            pin
        };
        let status = if mended.is_some() { ReferenceStatus::Stale } else { ReferenceStatus::Current };
        Some(Typed { mended, pin: Some(pin), ..typed(status, Some(outline.clauses[clause].paragraph)) })
    }
}

impl References {
    /// `outlines` are by side. `page` makes a reader for each core.
    pub fn find<'p>(page: impl Fn() -> Page<'p> + Sync, outlines: [&Outline; 2], memory: &Memory) -> References {
        let mut list = crate::parallel::halves(page().index.numbered, |paragraphs| {
            let page = page();
            let (finder, styles) =
                (Finder { page: &page, outlines, arrivals: Default::default() }, page.document.styles(View::Markup));
            let is_read = |&n: &usize| {
                let entry = &page.index.entries[n];
                !entry.presence().deleted
                    && !styles
                        .get(entry.facts.listing[View::Final.side()].style)
                        .name
                        .get(..3)
                        .is_some_and(|name| name.eq_ignore_ascii_case("toc"))
            };
            let typed = |n: usize| {
                Scan::of(&page, n)
                    .is_live
                    .iter()
                    .enumerate()
                    .filter(|(_, is_live)| !**is_live)
                    .map(move |(nth, _)| (n, nth))
            };
            paragraphs.filter(is_read).flat_map(typed).filter_map(|(n, nth)| finder.judge(n, nth, memory)).collect()
        });
        // "Section 13" is no fault where "Section 13 of the Act" has been said.
        let page = page();
        let head = |typed: &Typed| &Scan::of(&page, typed.paragraph).mentions[typed.nth].head;
        let foreign: FxHashSet<&CompactString> =
            list.iter().filter(|typed| typed.status == ReferenceStatus::External).map(head).collect();
        for typed in list.iter_mut().filter(|typed| typed.status == ReferenceStatus::Broken && typed.pin.is_none()) {
            typed.status = if foreign.contains(head(typed)) { ReferenceStatus::External } else { typed.status };
        }
        let count = |status: ReferenceStatus| list.iter().filter(|typed| typed.status == status).count();
        References { stale: count(ReferenceStatus::Stale), broken: count(ReferenceStatus::Broken), list }
    }

    pub fn in_paragraph(&self, paragraph: usize) -> &[Typed] {
        let first = |paragraph: usize| self.list.partition_point(|typed| typed.paragraph < paragraph);
        &self.list[first(paragraph)..first(paragraph + 1)]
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
