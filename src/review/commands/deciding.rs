//! Accepting and rejecting.

use crate::comments::{self, Comment};
use crate::controls::{self, Cause};
use crate::document::{Edits, NodeRef};
use crate::error::Result;
use crate::review::{Outcome, Review};
use crate::revisions::{self, Decision, Half, Scope};
use crate::words::{count, excerpt, named};

/// What a decision did besides deciding.
pub struct Aftermath {
    /// The comments that went with their text.
    pub removed: Vec<Comment>,
    pub notes: Vec<String>,
}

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
        self.decide(self.scope(&chosen, decision), decision, format!("{} {what}", decision.past()))
    }

    pub(in crate::review) fn scope(&self, chosen: &[(usize, Option<Half>)], decision: Decision) -> Scope {
        let mut marks: Vec<NodeRef> =
            chosen.iter().flat_map(|&(change, half)| self.changes().list[change].marks(half)).collect();
        marks.extend(controls::companions(&self.document, &marks));
        Scope::Marks(marks, revisions::edited_moves(self.changes(), chosen, decision))
    }

    /// Decides marks, with all that follows from that. The derived state is left as it was.
    pub(in crate::review) fn decide_in_trees(
        &mut self,
        scope: Scope,
        decision: Decision,
    ) -> Result<(Aftermath, Edits)> {
        // The threads must be read before the trees change.
        self.threads();
        let ((ids, notes), mut edits) = self.document.transact(|tx| {
            let ids = revisions::decide(tx, &self.derived.index, &self.derived.fields, scope, decision);
            Ok((ids, controls::follow(tx, Cause::Decision)?))
        })?;
        let removed = if ids.is_empty() { Vec::new() } else { self.with_replies(&ids) };
        let ((), more) = self.document.transact(|tx| {
            comments::delete(tx, &self.derived.index, &removed);
            Ok(())
        })?;
        edits.extend(more);
        Ok((Aftermath { removed, notes }, edits))
    }

    fn decide(&mut self, scope: Scope, decision: Decision, summary: String) -> Result<(Outcome, Edits)> {
        let (Aftermath { removed, mut notes }, edits) = self.decide_in_trees(scope, decision)?;
        let note = |comment: &Comment| {
            format!(
                "{}'s comment went with its text: “{}”",
                named(&comment.author),
                excerpt(&self.comment_text(comment), 40)
            )
        };
        notes.extend(removed.iter().map(note));
        if !edits.is_empty() {
            self.refresh(&edits);
        }
        Ok((Outcome { notes, ..Outcome::saying(summary) }, edits))
    }
}
