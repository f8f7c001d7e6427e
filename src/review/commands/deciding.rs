//! Accepting and rejecting.

use crate::comments::{self, Comment};
use crate::document::Edits;
use crate::error::Result;
use crate::review::{Outcome, Review};
use crate::revisions::{self, Decision, Half, Scope};
use crate::words::{count, excerpt, named};

impl Review {
    pub(super) fn decide_all(&mut self, decision: Decision) -> Result<(Outcome, Edits)> {
        let summary = format!("{} {}", decision.past(), count(self.changes().list.len(), "change"));
        self.decide(Scope::All, decision, summary)
    }

    pub(super) fn decide_some(&mut self, ids: &[String], decision: Decision) -> Result<(Outcome, Edits)> {
        let chosen = self.chosen(ids)?;
        let what = match chosen[..] {
            [(change, half)] => format!("{} in {}", self.whose(change, half), self.clause_of_change(change)),
            _ => count(chosen.len(), "change"),
        };
        self.decide(self.scope(&chosen), decision, format!("{} {what}", decision.past()))
    }

    pub(in crate::review) fn scope(&self, chosen: &[(usize, Option<Half>)]) -> Scope {
        Scope::Marks(chosen.iter().flat_map(|&(change, half)| self.changes().list[change].marks(half)).collect())
    }

    /// Decides marks, and removes the comments that go with their text. The derived state is left as it was.
    pub(in crate::review) fn decide_in_trees(
        &mut self,
        scope: Scope,
        decision: Decision,
    ) -> Result<(Vec<Comment>, Edits)> {
        // The threads must be read before the trees change.
        self.threads();
        let (ids, mut edits) = self
            .document
            .transact(|tx| Ok(revisions::decide(tx, &self.derived.index, &self.derived.fields, scope, decision)))?;
        let doomed = if ids.is_empty() { Vec::new() } else { self.with_replies(&ids) };
        let ((), more) = self.document.transact(|tx| {
            comments::delete(tx, &self.derived.index, &doomed);
            Ok(())
        })?;
        edits.extend(more);
        Ok((doomed, edits))
    }

    fn decide(&mut self, scope: Scope, decision: Decision, summary: String) -> Result<(Outcome, Edits)> {
        let (removed, edits) = self.decide_in_trees(scope, decision)?;
        let note = |comment: &Comment| {
            format!(
                "{}'s comment went with its text: “{}”",
                named(&comment.author),
                excerpt(&self.comment_text(comment), 40)
            )
        };
        let notes = removed.iter().map(note).collect();
        if !edits.is_empty() {
            self.refresh(&edits);
        }
        Ok((Outcome { notes, ..Outcome::saying(summary) }, edits))
    }
}
