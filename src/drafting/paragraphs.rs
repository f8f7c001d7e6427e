//! New paragraphs.

use super::plan::Step;
use super::{Drafter, Plan};
use crate::document::{Control, View, flow};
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
        let (at, styles) = (self.single(after)?, self.page.document.styles(View::Markup));
        let element = self.page.document.get(at);
        let ends_body = self.page.index.body_len() == after + 1 && flow::next_block(element, View::Markup).is_none();
        if ends_body && Control::ended_by(element).is_some() {
            return Err(Error::refused(
                "the document ends with a content control, after which only Word can add a paragraph",
            ));
        }
        let mut style = self.page.index.entries[after].facts.listing[View::Final.side()].style;
        let line = |line: &str| {
            let next = styles.get(style).next.filter(|&next| Some(next) != style);
            style = next.or(style);
            (line.to_owned(), next.map(|next| styles.get(Some(next)).id.clone()))
        };
        plan.push(at, Step::AddParagraphs(text.split('\n').map(line).collect()));
        Ok(plan)
    }
}
