//! What references meant before the changes around them were decided.

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::References;
use crate::document::{NodeRef, Page};
use crate::wording::mentions::Home;
use crate::wording::scan::Scan;
use crate::wording::terms::Terms;

/// What a reference was found to mean.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Pin {
    /// The paragraph, and its first text in case it is joined to another.
    pub(super) at: [NodeRef; 2],
    /// The number that it had for the reference, and how many more items are within its text.
    pub(super) written: String,
    pub(super) left: usize,
}

/// A reference's element, or its paragraph, and its text.
pub(super) type Key = (NodeRef, CompactString);

/// What has been learnt in a review that the document may no longer say.
#[derive(Default)]
pub struct Memory {
    pub(super) pins: FxHashMap<Key, Pin>,
    /// The inserted references that named nothing. They mean the Final numbers still, once they are accepted.
    pub(super) inserted: FxHashSet<Key>,
    pub(in crate::wording) terms: FxHashSet<String>,
}

/// The element first.
pub(super) fn keys(page: &Page<'_>, paragraph: usize, scan: &Scan, nth: usize) -> impl Iterator<Item = Key> {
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

pub(super) fn is_inserted(page: &Page<'_>, paragraph: usize, scan: &Scan, nth: usize) -> bool {
    scan.is_inserted(&scan.mentions[nth].bytes) || page.index.entries[paragraph].presence().inserted
}

impl Memory {
    /// Notes which terms are defined and what each reference means now, before the document changes.
    pub fn learn(&mut self, page: &Page<'_>, references: &mut References, terms: &mut Terms) {
        if !std::mem::replace(&mut terms.is_learnt, true) {
            let new: Vec<&str> = terms.defined().filter(|name| !self.terms.contains(*name)).collect();
            self.terms.extend(new.into_iter().map(String::from));
        }
        self.inserted.extend(references.unlisted.drain(..));
        if std::mem::replace(&mut references.is_learnt, true) {
            return;
        }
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
