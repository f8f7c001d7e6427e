//! Finding which of an index's paragraphs some edits touched.

use std::ops::Range;

use super::Index;
use crate::document::{Document, Edits, NodeRef, PartId, Role};
use crate::xml::{Element, Ns, mc, w};

/// With more edited places between paragraphs than this, one walk of the whole is quicker.
const MOST_SEAMS: usize = 4096;

/// What some edits may have changed.
#[derive(Default)]
pub struct Damage {
    /// The paragraphs whose content changed.
    pub stale: Vec<usize>,
    /// Where the body must be walked again: from after a paragraph that is as it was, through the next such.
    pub gaps: Vec<Range<usize>>,
    /// The other stories must be walked again.
    pub reaches_stories: bool,
}

impl Index {
    /// Also whether that is all of it.
    pub(super) fn damage(&self, document: &Document, edits: &Edits) -> (Damage, bool) {
        let mut damage = Damage { reaches_stories: edits.changes_entries(), ..Damage::default() };
        let mut is_bounded = [Role::Numbering, Role::Settings, Role::StylesWithEffects]
            .into_iter()
            .all(|role| !edits.touches(document.part(role)));
        let stories: Vec<PartId> = document.parts().filter(|(_, role)| role.holds_markup()).map(|(id, _)| id).collect();
        let (mut seams, mut last) = (Vec::new(), None);
        for (at, ends) in edits.seams() {
            let element = document.get(at);
            if last == Some(at) || !element.is_attached() {
                continue;
            }
            let mut holders = element.lineage().filter(|e| matches!(e.name(), w::p | w::txbxContent)).peekable();
            match holders.peek().map(|holder| holder.name()) {
                Some(w::p) if stories.contains(&at.part) => last = Some(at),
                None if at.part == PartId::MAIN => seams.push((element, ends)),
                _ => damage.reaches_stories = true,
            }
            is_bounded = is_bounded && !element.is_in_unselected_branch();
            damage.stale.extend(holders.filter_map(|e| self.position(NodeRef { node: e.id, ..at })));
        }
        damage.stale.sort_unstable();
        damage.stale.dedup();
        is_bounded = is_bounded
            && seams.len() <= MOST_SEAMS
            && seams.iter().all(|(element, _)| element.lineage().any(|e| e.is(w::body)))
            && self.loose.iter().all(|(_, part, mark)| document.tree(*part).get(mark.node).is_attached())
            // Alternatives that come back with an undo may hold marks that no paragraph's facts know of.
            && !edits.linked().any(|at| document.get(at).subtree().any(|e| e.is(mc::AlternateContent)));
        for (parent, ends) in seams.into_iter().filter(|_| is_bounded) {
            let around = |e: Element<'_>| self.gap(self.beyond(e, false), self.beyond(e, true));
            match (parent.lineage().filter(|e| e.is(w::tr)).last(), ends) {
                (Some(row), _) => damage.gaps.push(around(row)),
                (None, None) => damage.gaps.push(around(parent)),
                (None, Some((node, next))) => {
                    let child = |id| Some(parent.beside(id)).filter(|e| e.parent() == Some(parent));
                    let (before, after) = match next {
                        None => (
                            self.within(parent, false).or_else(|| self.beyond(parent, false)),
                            self.beyond(parent, true),
                        ),
                        Some(next) if let Some(next) = child(next) => {
                            (self.beyond(next, false), self.within(next, true).or_else(|| self.beyond(next, true)))
                        }
                        // That has gone too, and its own edit shows where.
                        Some(_) => {
                            damage.gaps.extend(child(node).map(around));
                            continue;
                        }
                    };
                    damage.gaps.extend(child(node).map(around).into_iter().chain([self.gap(before, after)]));
                }
            }
        }
        let is_ordered = damage.gaps.iter().all(|gap| !gap.is_empty());
        (damage, is_bounded && is_ordered)
    }

    /// The body's last paragraph holds what follows it, so a gap at the end takes it in.
    fn gap(&self, before: Option<usize>, after: Option<usize>) -> Range<usize> {
        before.map_or(0, |n| n + usize::from(after.is_some()))..after.map_or_else(|| self.body_len(), |n| n + 1)
    }

    /// The first or last paragraph of the index that an element of the body is or holds.
    fn within(&self, element: Element<'_>, forwards: bool) -> Option<usize> {
        if matches!(element.name(), w::p | w::altChunk) {
            return self.position(NodeRef { part: PartId::MAIN, node: element.id });
        }
        let first = if forwards { element.first_stored() } else { element.last_stored() };
        let step =
            |e: &Element<'_>| if forwards { e.next_stored().map(|e| e.id) } else { e.previous_stored().map(|e| e.id) };
        std::iter::successors(first.filter(|_| element.name().ns() == Ns::W), |e| Some(e.beside(step(e)?)))
            .find_map(|child| self.within(child, forwards))
    }

    /// The nearest paragraph of the index after or before an element of the body.
    fn beyond(&self, element: Element<'_>, forwards: bool) -> Option<usize> {
        let step =
            |e: &Element<'_>| if forwards { e.next_stored().map(|e| e.id) } else { e.previous_stored().map(|e| e.id) };
        let siblings = |e| std::iter::successors(Some(e), |e: &Element<'_>| Some(e.beside(step(e)?))).skip(1);
        element.lineage().take_while(|e| !e.is(w::body)).flat_map(siblings).find_map(|e| self.within(e, forwards))
    }
}
