//! The numbers of footnotes and endnotes (§17.11).

use super::{Label, NumberFormat};
use crate::document::{AnchorKind, AnchorRef, Document, Entry, Index, PartId, Patch, Role, View, snapshot_in};
use crate::xml::{Element, Name, w};

/// By the anchor of each reference. A number that restarts on each page is approximate, and a custom mark is empty.
#[derive(Debug, Default, PartialEq)]
pub struct NoteNumbers(Vec<(AnchorRef, Label)>);

const KINDS: [(Name, Name, &str); 2] =
    [(w::footnoteReference, w::footnotePr, "decimal"), (w::endnoteReference, w::endnotePr, "lowerRoman")];

/// How one kind of note is numbered in one section.
#[derive(Clone, Copy)]
struct Scheme {
    format: NumberFormat,
    start: i64,
    restarts: bool,
    is_by_page: bool,
}

impl Scheme {
    fn read(holders: [Option<Element<'_>>; 2], kind: usize) -> Scheme {
        let (_, properties, usual) = KINDS[kind];
        let setting = |name: Name| holders.iter().flatten().find_map(|holder| holder.child(properties)?.value_of(name));
        let restart = setting(w::numRestart).unwrap_or_default();
        Scheme {
            format: NumberFormat::named(setting(w::numFmt).as_deref().unwrap_or(usual)),
            start: setting(w::numStart).and_then(|start| start.parse::<i32>().ok()).map_or(1, i64::from),
            restarts: restart.starts_with("each"),
            is_by_page: restart == "eachPage",
        }
    }
}

/// It should come last, and is looked for from there.
fn last_section(body: Element<'_>) -> Option<Element<'_>> {
    std::iter::successors(body.last_stored(), |e| e.previous_stored()).take(64).find(|e| e.is(w::sectPr))
}

impl NoteNumbers {
    pub fn of(&self, reference: AnchorRef) -> Option<&Label> {
        self.0.binary_search_by_key(&reference, |(at, _)| *at).ok().map(|n| &self.0[n].1)
    }

    /// Returns false if the notes must be counted again, because a reference or a section break is in a window.
    pub fn patch(&mut self, index: &Index, patch: &Patch) -> bool {
        let counts = |entry: &Entry| {
            entry.facts.ends_section || entry.anchors().any(|anchor| anchor.kind == AnchorKind::NoteReference)
        };
        self.0.iter_mut().for_each(|(at, _)| patch.shift.carry_anchor(at));
        // The last section's properties follow the last paragraph.
        !patch.has(index, counts) && !patch.shift.fresh().holds(index.body_len().saturating_sub(1))
    }
    pub fn count(document: &Document, index: &Index, view: View) -> NoteNumbers {
        let view = View::SIDES[view.side()];
        let is_shown = |&n: &usize| index.entries[n].facts.mark.or(index.entries[n].presence()).shown_in(view);
        let breaks: Vec<usize> = index.section_ends.iter().copied().filter(is_shown).collect();
        let scheme = |section: usize, kind: usize| {
            let own = match breaks.get(section) {
                Some(&n) => document.get(index.entries[n].at).child(w::pPr).and_then(|own| own.child(w::sectPr)),
                None => document.tree(PartId::MAIN).root().child(w::body).and_then(last_section),
            };
            Scheme::read([own.and_then(|own| snapshot_in(own, view)), document.root_of(Role::Settings)], kind)
        };
        let mut numbers = NoteNumbers::default();
        // For each kind of note: the section of the last one with its scheme, and how many have been counted.
        let mut counted: [Option<(usize, Scheme, i64)>; 2] = [None; 2];
        for lead in &index.references {
            let Some(kind) = KINDS.iter().position(|&(name, ..)| name == lead.name) else { continue };
            let section = breaks.partition_point(|&end| end < lead.at.paragraph);
            let (scheme, before) = match counted[kind] {
                Some((own, scheme, before)) if own == section => (scheme, before),
                last => {
                    let scheme = scheme(section, kind);
                    (scheme, last.filter(|_| !scheme.restarts).map_or(0, |(.., before)| before))
                }
            };
            let mut label = Label::default();
            if !lead.has_own_mark {
                label = Label { text: scheme.format.write(scheme.start + before), approximate: scheme.is_by_page };
                counted[kind] = Some((section, scheme, before + i64::from(lead.presence.shown_in(view))));
            }
            numbers.0.push((lead.at, label));
        }
        numbers
    }
}
