//! Taking out what a file gives away.

use std::collections::BTreeSet;

use crate::cleaning::{self, Account, Residue, Shown};
use crate::comments::{self, Comment};
use crate::document::Edits;
use crate::error::{Error, Result};
use crate::review::{Outcome, Review};
use crate::words::count;

impl Review {
    /// Takes along the pictures, links and headers that only what some edits removed used, and those of some authors
    /// who have nothing left. The derived state is left as it was.
    pub(super) fn tidy_after(&mut self, edits: &mut Edits, authors: &BTreeSet<String>) -> Result<()> {
        let tidied = self.document.transact(|tx| {
            cleaning::forget_absent_people(tx, authors);
            cleaning::sweep(tx, edits.linked())
        });
        let ((), more) = tidied.inspect_err(|_| self.document.undo(edits))?;
        edits.extend(more);
        Ok(())
    }

    /// The derived state is left as it was.
    fn clean_trees(&mut self, what: &[Residue], comments_by: Option<&str>) -> Result<(Account, Edits)> {
        let is_theirs =
            |comment: &Comment| comments_by.is_some_and(|name| name.to_lowercase() == comment.author.to_lowercase());
        if let Some(name) = comments_by.filter(|_| !self.threads().comments.iter().any(is_theirs)) {
            return Err(Error::refused(format!("there is no comment by {name}; `docxrev comments` lists them")));
        }
        let goes = |comment: &&Comment| {
            what.contains(&Residue::Comments)
                || what.contains(&Residue::ResolvedComments) && comment.resolved && comment.parent.is_none()
                || is_theirs(comment)
        };
        let gone = self.with_replies(
            &self.threads().comments.iter().filter(goes).map(|comment| comment.id.clone()).collect::<Vec<String>>(),
        );
        let words = self.sources().list.iter().flat_map(|source| {
            [
                Some(&*source.code.keyword),
                source
                    .code
                    .argument(0)
                    .filter(|_| ["DOCPROPERTY", "DOCVARIABLE", "INFO"].contains(&&*source.code.keyword)),
            ]
        });
        let (shown, mut account) = (Shown::new(&self.document, words.flatten()), Account::default());
        account.removed.extend((!gone.is_empty()).then(|| count(gone.len(), "comment")));
        let ((), mut edits) = self.document.transact(|tx| {
            comments::delete(tx, &self.derived.index, &gone);
            cleaning::clean(tx, what, &shown, &mut account)
        })?;
        self.tidy_after(&mut edits, &gone.into_iter().map(|comment| comment.author).collect())?;
        Ok((account, edits))
    }

    /// What cleaning would take out, and what it would keep.
    pub(crate) fn preview_cleaning(&mut self, what: &[Residue], comments_by: Option<&str>) -> Result<Account> {
        let (account, edits) = self.clean_trees(what, comments_by)?;
        self.document.undo(&edits);
        Ok(account)
    }

    pub(super) fn clean(&mut self, what: &[Residue], comments_by: Option<&str>) -> Result<(Outcome, Edits)> {
        let (Account { removed, kept }, edits) = self.clean_trees(what, comments_by)?;
        if !edits.is_empty() {
            self.refresh(&edits);
        }
        let summary = if removed.is_empty() {
            "There was nothing to take out".to_owned()
        } else {
            format!("Took out {}", removed.join("; "))
        };
        Ok((Outcome { notes: kept, ..Outcome::saying(summary) }, edits))
    }
}
