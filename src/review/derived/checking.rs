//! Holding the patched layers equal to a fresh read.

use std::fmt::Debug;

use super::Derived;
use crate::document::{Place, View};
use crate::review::Review;

fn each<T: Debug>(items: impl IntoIterator<Item = T>) -> Vec<String> {
    items.into_iter().map(|item| format!("{item:?}")).collect()
}

impl Review {
    /// Each layer by name, an item to a line.
    fn layers(&self) -> Vec<(&'static str, Vec<String>)> {
        let (index, page) = (self.index(), self.page());
        let paragraphs = || 0..index.entries.len();
        let entry = |n: usize| {
            let (entry, referrer) = (&index.entries[n], index.referrer(n));
            let inside =
                (each(entry.marks()), each(entry.anchors()), entry.facts.len, entry.facts.listing, entry.facts.content);
            let text: Vec<String> = (0..entry.facts.len)
                .step_by(997)
                .map(|at| page.text(Place::new(n, at)..Place::new(n, at + 9), View::Markup))
                .collect();
            (
                entry.at,
                entry.setting,
                inside,
                text,
                index.position(entry.at),
                referrer,
                referrer.map(|at| index.referent(at)),
            )
        };
        let value = |n: usize| {
            let value = &self.values().list[n];
            (
                self.sources().instruction(n),
                &self.sources().list[n].stored,
                value.status,
                &value.computed,
                value.target(),
                self.reason_of(n),
            )
        };
        let typed = self
            .typed()
            .list
            .iter()
            .map(|typed| (typed.paragraph, typed.nth, typed.target, typed.status, &typed.mended));
        let mut layers = vec![
            ("index", each(paragraphs().map(entry))),
            ("index's lists", each([(index.numbered, &index.references, &index.section_ends, &index.loose)])),
            ("fields", each(&self.spans().spans)),
            ("influential fields", each(self.sources().influential().map(|(n, _)| n))),
            ("changes", each(&self.changes().list)),
            ("values", each((0..self.spans().spans.len()).map(value))),
            ("typed references", each(typed)),
            ("headings", each(self.headings())),
            ("terms", each(&self.defined().list)),
            (
                "uses",
                each(self.defined().list.iter().map(|term| (self.count_uses(&term.name), self.uses_of(&term.name)))),
            ),
            ("text", each(paragraphs().map(|n| crate::wording::Scan::peek(&page, n).text.clone()))),
            ("faults", each([(self.values().stale, self.values().broken, self.typed().stale, self.typed().broken)])),
            (
                "ranges",
                each(
                    paragraphs().map(|n| {
                        each(self.ranges().around(n).map(|span| Place::new(span.start.paragraph, span.end.nth)))
                    }),
                ),
            ),
        ];
        for view in View::SIDES {
            layers.push((
                "labels",
                each((0..).zip(&self.labels(view).fates).map(|(n, fate)| (self.labels(view).number(n), fate))),
            ));
            layers.push(("clauses", each(self.outline(view).described())));
        }
        layers
    }

    /// Gives every layer, so that the next transaction has them all to patch.
    pub(crate) fn assert_is_as_if_read_afresh(&mut self, context: &dyn Debug) {
        let patched = self.layers();
        let held = std::mem::replace(&mut self.derived, Derived::read(&self.document).unwrap());
        for ((name, patched), (_, fresh)) in patched.iter().zip(self.layers()) {
            let first = (0..patched.len().max(fresh.len())).find(|&n| patched.get(n) != fresh.get(n));
            assert!(
                first.is_none(),
                "{name} {first:?} after {context:?}:\n{:?}\n{:?}",
                first.map(|n| patched.get(n)),
                first.map(|n| fresh.get(n))
            );
        }
        let same = [
            ("fields", held.fields == *self.spans()),
            ("ranges", held.ranges.get() == Some(self.ranges())),
            ("threads", held.threads.get().is_none_or(|own| own == self.threads())),
            ("changes", held.changes.get() == Some(self.changes())),
            ("labels", View::SIDES.iter().all(|view| held.labels[view.side()].get() == Some(self.labels(*view)))),
            (
                "notes",
                View::SIDES
                    .iter()
                    .all(|view| held.notes[view.side()].get().is_none_or(|own| own == self.note_numbers(*view))),
            ),
            (
                "outlines",
                View::SIDES.iter().all(|view| held.wording.outlines[view.side()].get() == Some(self.outline(*view))),
            ),
        ];
        same.iter().for_each(|(name, is_same)| assert!(is_same, "{name} after {context:?}"));
        self.derived = held;
        self.threads();
        self.note_numbers(View::Original);
    }
}
