//! New paragraphs.

use super::plan::Step;
use super::{Drafter, Plan};
use crate::error::{Error, Result};

impl Drafter<'_> {
    pub fn add_paragraph(&self, after: usize, text: &str) -> Result<Plan> {
        let (fields, mut plan) = (self.page.fields, Plan::default());
        let in_field = fields.in_paragraph(after).into_iter().any(|field| fields.spans[field].end.paragraph > after);
        if in_field || self.page.index.entries[after].presence().deleted {
            return Err(Error::refused(
                "a paragraph cannot be added inside a field or in deleted content; choose another place",
            ));
        }
        plan.push(self.single(after)?, Step::AddParagraphs(text.to_owned()));
        Ok(plan)
    }
}
