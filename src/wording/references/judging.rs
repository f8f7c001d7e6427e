//! Finding what one typed reference means, and whether it still says so.

use rustc_hash::FxHashMap;

use super::memory::{Memory, Pin, is_inserted, keys};
use super::{ReferenceStatus, References, Typed, Watch};
use crate::document::{NodeRef, Page, Story, View, key_of};
use crate::wording::gist::Gist;
use crate::wording::mentions::{Home, Mention};
use crate::wording::outline::Outline;
use crate::wording::resolve::{Meaning, Resolver};
use crate::wording::scan::{Opening, Scan};
use crate::wording::topics::{self, Watched};
use crate::xml::w;

pub(super) struct Finder<'a, 'p> {
    pub(super) page: &'a Page<'p>,
    /// By side.
    pub(super) outlines: [&'a Outline; 2],
    /// The clauses that are only in the Final view, by how they start.
    pub(super) arrivals: std::cell::OnceCell<FxHashMap<u64, usize>>,
    pub(super) memory: &'a Memory,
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
    pub(super) fn read(&self, paragraphs: impl Iterator<Item = usize>) -> References {
        let (mut found, styles) = (References::default(), self.page.document.styles(View::Markup));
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
            for nth in (0..scan.mentions.len()).filter(|&nth| !scan.is_live[nth]) {
                match self.judge(paragraph, nth, &mut topics) {
                    Some(typed) => found.list.push(typed),
                    None if is_inserted(self.page, paragraph, scan, nth) => {
                        found.unlisted.extend(keys(self.page, paragraph, scan, nth).take(1));
                    }
                    None => {}
                }
            }
            topics.sort_unstable();
            topics.dedup();
            found.watches.extend(topics.into_iter().map(|topics| Watch { paragraph, topics }));
        }
        found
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
