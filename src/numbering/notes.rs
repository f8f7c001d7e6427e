//! The numbers of footnotes and endnotes (§17.11).

use rustc_hash::FxHashMap;

use super::{Label, NumberFormat};
use crate::document::{AnchorKind, AnchorRef, Document, Index, PartId, Role, Story, View, properties_in};
use crate::xml::{Element, Name, w};

/// By the anchor of each reference. A number that restarts on each page is approximate, and a custom mark is empty.
#[derive(Debug, Default, PartialEq)]
pub struct NoteNumbers(pub FxHashMap<AnchorRef, Label>);

const KINDS: [(Name, Name, &str); 2] =
    [(w::footnoteReference, w::footnotePr, "decimal"), (w::endnoteReference, w::endnotePr, "lowerRoman")];

impl NoteNumbers {
    pub fn count(document: &Document, index: &Index, view: View) -> NoteNumbers {
        let view = View::SIDES[view.side()];
        let body = index.entries.iter().enumerate().take_while(|(_, entry)| entry.story() == Story::Body);
        let breaks =
            body.filter(|(_, entry)| entry.facts.ends_section && entry.facts.mark.or(entry.presence()).shown_in(view));
        let mut sections: Vec<(usize, Option<Element<'_>>)> =
            breaks.map(|(n, entry)| (n, document.get(entry.at).child(w::pPr))).collect();
        sections.push((usize::MAX, document.tree(PartId::MAIN).root().child(w::body)));

        let sections: Vec<(usize, Option<Element<'_>>)> = sections
            .into_iter()
            .map(|(end, holder)| (end, holder.and_then(|holder| properties_in(holder, w::sectPr, view))))
            .collect();

        let mut numbers = NoteNumbers::default();
        // For each kind of note: the section of the last one, and how many have been counted.
        let mut counted = [(0, 0); 2];
        for (at, _) in index.anchors().filter(|found| found.1.kind == AnchorKind::NoteReference) {
            let reference = document.get(index.node(at));
            let kind = usize::from(reference.is(KINDS[1].0));
            let section = sections.partition_point(|section| section.0 < at.paragraph);
            let holders = [sections[section].1, document.root_of(Role::Settings)];
            let setting =
                |name: Name| holders.iter().flatten().find_map(|holder| holder.child(KINDS[kind].1)?.value_of(name));
            let restart = setting(w::numRestart).unwrap_or_default();
            let before = if counted[kind].0 != section && restart.starts_with("each") { 0 } else { counted[kind].1 };
            let mut label = Label::default();
            if reference.flag(w::customMarkFollows) != Some(true) {
                let start = setting(w::numStart).and_then(|start| start.parse::<i32>().ok()).map_or(1, i64::from);
                let format = NumberFormat::named(setting(w::numFmt).as_deref().unwrap_or(KINDS[kind].2));
                label = Label { text: format.write(start + before), approximate: restart == "eachPage" };
                counted[kind] = (section, before + i64::from(index.presence(at).shown_in(view)));
            }
            numbers.0.insert(at, label);
        }
        numbers
    }
}
