//! Each command: what it checks, the transaction that it runs, and what it reports.

mod cleaning;
mod commenting;
mod deciding;
mod older;
mod redrafting;
mod suggesting;
mod targets;
mod updating;

use super::derived::Derived;
use super::history::Action;
use super::{Command, Outcome, Review};
use crate::document::{Edits, Transaction};
use crate::error::{Error, Result};
use crate::revisions::Signature;
use crate::xml::{self};

/// Typed text with plain line ends, if a Word file can hold it.
pub(super) fn writable(text: &str) -> Result<String> {
    match xml::unwritable(text) {
        Some(c) => Err(Error::refused(format!(
            "the text has the character U+{:04X}, which a Word file cannot hold; remove it",
            u32::from(c)
        ))),
        None => Ok(text.replace("\r\n", "\n").replace('\r', "\n")),
    }
}

impl Review {
    /// Runs a transaction that may read the derived state as it was before, then refreshes that state.
    fn transact<T>(&mut self, work: impl FnOnce(&mut Transaction<'_>, &Derived) -> Result<T>) -> Result<(T, Edits)> {
        let (value, edits) = self.document.transact(|tx| work(tx, &self.derived))?;
        if !edits.is_empty() {
            self.refresh(&edits);
        }
        Ok((value, edits))
    }

    fn signature(&self, action: &Action) -> Signature {
        match self.document.settings.omits_dates {
            true => Signature::undated(&action.author),
            false => Signature::new(&action.author, &action.now()),
        }
    }

    pub(super) fn execute(&mut self, action: &Action) -> Result<(Outcome, Edits)> {
        writable(&action.author)?;
        let signature = self.signature(action);
        match &action.command {
            Command::Decide { decision, changes } if action.older => self.decide_older(changes, *decision),
            Command::DecideAll(decision) => self.decide_all(*decision),
            Command::Decide { decision, changes } => self.decide_some(changes, *decision),
            Command::AddComment { on, text } => self.add_comment(*on, &commenting::comment_text(text)?, &signature),
            Command::Reply { id, text } => self.reply(id, text, &signature),
            Command::EditComment { id, text } => self.edit_comment(id, text),
            Command::Resolve { id, resolved } => self.resolve(id, *resolved),
            Command::DeleteComment(id) => {
                let authors = self.thread(id)?.into_iter().map(|comment| comment.author).collect();
                let (outcome, mut edits) = self.delete_comment(id)?;
                self.tidy_after(&mut edits, &authors).inspect_err(|_| self.refresh(&edits))?;
                Ok((outcome, edits))
            }
            Command::RejectWithReason { change, text } => {
                self.reject_with_reason(change, &commenting::comment_text(text)?, &signature)
            }
            Command::Clean { what, comments_by } => self.clean(what, comments_by.as_deref()),
            command @ (Command::Replace { .. }
            | Command::SuggestText { .. }
            | Command::Restructure(_)
            | Command::Format { .. }) => {
                let (plan, summary) = self.plan_of(command)?;
                self.draft(&plan, summary, &signature)
            }
            Command::Suggest { paragraph, text } => {
                self.suggest(self.numbered(*paragraph)?, &writable(text)?, &signature)
            }
            Command::SuggestDeletion(selection) => self.suggest_deletion(self.selected(*selection)?, &signature),
            Command::SuggestParagraph { after, text } => {
                self.suggest_paragraph(self.numbered(*after)?, &writable(text)?, &signature)
            }
            Command::MendReferences(within) => self.mend_references(*within, &signature),
            Command::UpdateFields { fields, values } => {
                let fields: Vec<usize> =
                    fields.iter().map(|&number| self.field_numbered(number)).collect::<Result<_>>()?;
                self.update_fields(&fields, values, action)
            }
            Command::Fill { field, value } if let Some(control) = self.control_numbered(*field) => {
                self.fill_control(control, &writable(value)?, &signature)
            }
            Command::Fill { field, value } => self.fill(self.field_numbered(*field)?, &writable(value)?, action),
        }
    }
}
