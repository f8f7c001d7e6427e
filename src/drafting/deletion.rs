//! Striking a stretch of text, with the paragraph marks in it.

use std::ops::Range;

use super::plan::Step;
use super::wholes::{Grip, Whole};
use super::{Drafter, Plan};
use crate::controls;
use crate::document::{Control, Place, View, flow};
use crate::error::{Error, Result};
use crate::revisions::Splice;
use crate::xml::w;

impl Drafter<'_> {
    pub fn delete(&self, range: Range<Place>) -> Result<Plan> {
        let (page, index, mut plan) = (&self.page, self.page.index, Plan::default());
        for (n, offsets) in page.slices(range.clone()) {
            if offsets.is_empty() || index.entries[n].presence().deleted {
                continue;
            }
            let (facts, at) = (&index.entries[n].facts, self.single(n)?);
            self.spares_wholes(n, &offsets)?;
            self.splice(&mut plan, n, vec![Splice::strike(offsets.start..offsets.end.min(facts.len))])?;
            // A section break is more than its paragraph's end, and text cannot be joined to a table or a sealed control.
            let element = page.document.get(at);
            let next = flow::next_block(element, View::Markup);
            let joins = next.is_some_and(|next| {
                flow::can_join(element, next, View::Markup)
                    || offsets.start == 0 && matches!(next.name(), w::p | w::tbl)
            });
            if offsets.end > facts.len && !facts.mark.deleted && !facts.ends_section && joins {
                plan.push(at, Step::StrikeMark);
            }
        }
        self.strike_controls(&range, &mut plan)?;
        self.strike_mark_before(&range, &mut plan);
        Ok(plan)
    }

    /// A control goes with its paragraphs, unless it is locked against that.
    fn strike_controls(&self, range: &Range<Place>, plan: &mut Plan) -> Result<()> {
        let (document, index) = (self.page.document, self.page.index);
        let goes = |n: usize| range.start <= Place::new(n, 0) && index.end_of(n) <= range.end;
        for n in (range.start.paragraph..=range.end.paragraph).filter(|&n| goes(n)) {
            let (entry, paragraph) = (&index.entries[n], document.get(index.entries[n].at));
            let opens_here = |control: &Control<'_>| {
                let paragraphs = index.extent(document, entry.node(control.element.id));
                paragraphs.start == n
                    && goes(paragraphs.end - 1)
                    && control.element.ancestor(w::tc) == paragraph.ancestor(w::tc)
            };
            let around: Vec<Control<'_>> = Control::around(paragraph).take_while(opens_here).collect();
            if let Some(locked) = around
                .iter()
                .copied()
                .chain(paragraph.subtree().filter_map(Control::of))
                .find(|control| control.locks_tags())
            {
                return Err(Error::refused(format!(
                    "{} is locked against deletion; delete around it",
                    controls::describe(locked)
                )));
            }
            for control in around.into_iter().filter(|control| control.is_shown(View::Final)) {
                plan.push(entry.node(control.element.id), Step::StrikeTags);
            }
        }
        Ok(())
    }

    /// Refuses offsets that cut into something which goes only whole, or not at all.
    pub(super) fn spares_wholes(&self, paragraph: usize, offsets: &Range<u32>) -> Result<()> {
        let inside = |whole: &Whole| {
            whole.grip != Grip::Fixed && offsets.start <= whole.offsets.start && whole.offsets.end <= offsets.end
        };
        let is_cut =
            |whole: &Whole| whole.offsets.start < offsets.end && offsets.start < whole.offsets.end && !inside(whole);
        match self.wholes(paragraph).into_iter().find(is_cut) {
            Some(cut) => {
                Err(cut.refusal(&self.page.mapped(paragraph, cut.offsets.clone(), View::Markup, &self.objects).text))
            }
            None => Ok(()),
        }
    }

    /// The last mark of a cell or story cannot go, so the one before the deleted paragraphs goes in its place.
    fn strike_mark_before(&self, range: &Range<Place>, plan: &mut Plan) {
        let index = self.page.index;
        let [first, last] = [range.start, range.end].map(|place| &index.entries[place.paragraph]);
        let [opening, closing] = [first, last].map(|entry| self.page.document.get(entry.at));
        let to_the_end = range.start.offset == 0
            && range.end == index.end_of(range.end.paragraph)
            && flow::next_block(closing, View::Markup).is_none();
        let before = flow::previous_block(opening, View::Markup)
            .filter(|block| to_the_end && block.is(w::p) && opening.parent() == closing.parent())
            .filter(|block| {
                !flow::mark_presence(*block).deleted && block.child(w::pPr).is_none_or(|p| p.child(w::sectPr).is_none())
            });
        if let Some(before) = before {
            plan.push(last.at, Step::FormatLike(before.id));
            plan.push(first.node(before.id), Step::StrikeMark);
        }
    }
}
