//! Comparing, auditing and combining: from several reviews to one.

use jiff::ZonedDateTime;

use super::derived::Derived;
use super::{Command, Review};
use crate::compare::{self, Difference, Options};
use crate::document::Index;
use crate::error::Result;
use crate::revisions::{Decision, Signature};
use crate::words::{count, excerpt, named};

/// A document with the differences between some others as its tracked changes.
#[non_exhaustive]
pub struct Redline {
    /// It has no file yet.
    pub review: Review,
    /// What else the reader should know: above all, the differences that tracked changes cannot express.
    pub notes: Vec<String>,
}

impl Review {
    pub(super) fn signature_now(&self, author: &str) -> Result<Signature> {
        let author = super::commands::writable(author)?;
        Ok(if self.document.settings.omits_dates {
            Signature::undated(&author)
        } else {
            Signature::new(&author, &ZonedDateTime::now())
        })
    }

    /// A review of this one's document as it has been changed from outside, with no history.
    pub(super) fn renewed(self) -> Result<Review> {
        self.renewed_with(None)
    }

    fn renewed_with(mut self, index: Option<Index>) -> Result<Review> {
        self.derived = Derived::with_index(&self.document, index.unwrap_or_else(|| Index::read(&self.document)))?;
        (self.history, self.generation) = (Default::default(), 0);
        Ok(self)
    }

    /// Writes every simple field as field characters, outside the history.
    pub(super) fn expand_fields(&mut self) -> Result<()> {
        let edits = compare::prepare(&mut self.document)?;
        if !edits.is_empty() {
            self.refresh(&edits);
        }
        Ok(())
    }

    /// A difference in words, with its clause.
    pub(super) fn describe_difference(&self, difference: &Difference) -> String {
        let clause = difference.at.and_then(|at| self.paragraph_around(at)).map(|n| format!(" ({})", self.clause(n)));
        format!("{}{}", difference.text, clause.unwrap_or_default())
    }

    /// The redline from `old` to this document, by this review's author: accepting all of it gives this document, and
    /// rejecting all gives the text, structure, labels and direct formatting of `old`. Pending changes in either count
    /// as accepted. The result is checked both ways, and is an error if it fails.
    pub fn compare(mut self, mut old: Review, options: &Options) -> Result<Redline> {
        let mut notes = Vec::new();
        self.share_password_of(&old);
        for (review, which) in [(&mut old, "old"), (&mut self, "new")] {
            let (pending, ignores) =
                (review.changes().list.len(), std::mem::replace(&mut review.ignores_protection, true));
            review.apply(Command::DecideAll(Decision::Accept))?;
            review.ignores_protection = ignores;
            notes
                .extend((pending > 0).then(|| {
                    format!("the {which} file has {}, counted as accepted", count(pending, "pending change"))
                }));
        }
        let (kept, signature) = (self.comments(), self.signature_now(self.author())?);
        let lost = old
            .comments()
            .into_iter()
            .filter(|old| !kept.iter().any(|new| (&new.author, &new.text) == (&old.author, &old.text)));
        let lost: Vec<String> = lost
            .map(|comment| {
                format!("only the old file has {}'s comment “{}”", named(&comment.author), excerpt(&comment.text, 60))
            })
            .collect();
        let labels = compare::labels(&old.document, old.index(), crate::View::Final);
        let (differences, index) =
            compare::redline(&mut old.document, &labels, &mut self.document, options, &signature)?;
        let mut review = self.renewed_with(index)?;
        review.environment.path = None;
        notes.extend(
            differences.iter().map(|difference| format!("not marked: {}", review.describe_difference(difference))),
        );
        notes.dedup();
        notes.extend(lost);
        Ok(Redline { review, notes })
    }
}
