//! Striking a stretch of text, with the paragraph marks in it.

use std::ops::Range;

use super::plan::Step;
use super::wholes::Whole;
use super::{Drafter, Plan};
use crate::document::{Place, View, flow, table};
use crate::error::Result;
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
            let splice =
                Splice { range: offsets.start..offsets.end.min(facts.len), text: String::new(), within_field: false };
            plan.push(at, Step::Splice(vec![splice]));
            // A section break is more than its paragraph's end, and a table cannot be joined to text.
            let next = flow::next_block(page.document.get(at), View::Markup);
            let joins =
                next.is_some_and(|next| next.is(w::p) || offsets.start == 0 && table::rows(next).next().is_some());
            if offsets.end > facts.len && !facts.mark.deleted && !facts.ends_section && joins {
                plan.push(at, Step::StrikeMark);
            }
        }
        self.strike_mark_before(&range, &mut plan);
        Ok(plan)
    }

    /// Refuses offsets that cut into something which goes only whole, or not at all.
    pub(super) fn spares_wholes(&self, paragraph: usize, offsets: &Range<u32>) -> Result<()> {
        let inside =
            |whole: &Whole| whole.deletable && offsets.start <= whole.offsets.start && whole.offsets.end <= offsets.end;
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
