//! The commands that suggest an edit.

use std::ops::Range;

use crate::document::{Edits, Place, View};
use crate::drafting::{Drafter, Plan};
use crate::error::Result;
use crate::review::{Outcome, Review, Selection};
use crate::revisions::Signature;
use crate::words::count;

impl Review {
    pub(in crate::review) fn drafter(&self) -> Drafter<'_> {
        Drafter {
            page: self.page(),
            fates: &self.labels(View::Final).fates,
            sources: self.sources(),
            objects: Box::new(|paragraph, inline, view| self.object_text(paragraph, inline, view)),
        }
    }

    /// The text that [`Command::Suggest`](crate::Command::Suggest) compares with.
    pub(crate) fn editable_text(&self, paragraph: usize) -> Result<String> {
        self.drafter().editable_text(self.numbered(paragraph + 1)?)
    }

    pub(super) fn draft(&mut self, plan: &Plan, summary: String, signature: &Signature) -> Result<(Outcome, Edits)> {
        let (notes, edits) = self.transact(|tx, _| plan.write(tx, signature))?;
        Ok((Outcome { notes, ..Outcome::saying(summary) }, edits))
    }

    pub(super) fn suggest(&mut self, paragraph: usize, text: &str, signature: &Signature) -> Result<(Outcome, Edits)> {
        let plan = self.drafter().reword(paragraph, text)?;
        let summary = match plan.places.len() {
            0 => "The text is unchanged".to_owned(),
            n => format!("Suggested {} in {}", count(n, "change"), self.clause(paragraph)),
        };
        self.draft(&plan, summary, signature)
    }

    /// The stale typed references, each with what it should say.
    pub(in crate::review) fn mendings(&self, within: Option<Selection>) -> Vec<(Range<Place>, String)> {
        let (page, within) = (self.page(), within.map(Selection::range));
        let stale = self.typed().list.iter().filter_map(|typed| Some((typed.places(&page), typed.mended.clone()?)));
        stale
            .filter(|(own, _)| within.as_ref().is_none_or(|within| within.start < own.end && own.start < within.end))
            .collect()
    }

    pub(super) fn mend_references(
        &mut self,
        within: Option<Selection>,
        signature: &Signature,
    ) -> Result<(Outcome, Edits)> {
        let mendings = self.mendings(within);
        let plan = self.drafter().put(&mendings)?;
        let summary = match &mendings[..] {
            [(_, number)] => format!("Suggested {number} for the typed reference"),
            _ => format!("Mended {}", count(mendings.len(), "typed reference")),
        };
        self.draft(&plan, summary, signature)
    }

    pub(super) fn suggest_deletion(&mut self, range: Range<Place>, signature: &Signature) -> Result<(Outcome, Edits)> {
        let summary = format!("Suggested a deletion in {}", self.clause(range.start.paragraph));
        let plan = self.drafter().delete(range)?;
        let (outcome, edits) = self.draft(&plan, summary, signature)?;
        Ok((if edits.is_empty() { Outcome::saying("There is nothing there to delete") } else { outcome }, edits))
    }

    pub(super) fn suggest_paragraph(
        &mut self,
        after: usize,
        text: &str,
        signature: &Signature,
    ) -> Result<(Outcome, Edits)> {
        let summary = format!("Suggested a new paragraph after {}", self.clause(after));
        let plan = self.drafter().add_paragraph(after, text)?;
        self.draft(&plan, summary, signature)
    }
}
