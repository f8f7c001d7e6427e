//! Accepting and rejecting.

use crate::comments::{self, Comment};
use crate::controls::{self, Cause};
use crate::document::{Content, Edits, NodeRef, Place, View};
use crate::error::{Error, Result};
use crate::review::{Outcome, Review, Selection};
use crate::revisions::{self, Changes, Decision, Half, Scope, Signature};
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

    pub(super) fn reject_with_reason(
        &mut self,
        id: &str,
        text: &str,
        signature: &Signature,
    ) -> Result<(Outcome, Edits)> {
        let ids = [id.to_owned()];
        let (n, _) = self.chosen(&ids)?[0];
        let (change, index) = (&self.changes().list[n], self.index());
        let first = change.start.paragraph;
        if first >= index.numbered {
            return Err(Error::refused("that change is in no paragraph, so a comment cannot stand there"));
        }
        // What comes before the change stays, and so marks its place.
        let is_old = |n: &usize| {
            !index.entries[*n].presence().inserted
                && (!index.entries[*n].facts.mark.inserted
                    || index.entries[*n].facts.content[View::Original.side()] != Content::Nothing)
        };
        let restored = change
            .pieces
            .iter()
            .filter(|piece| piece.half() != Some(Half::Insertion) && piece.start.paragraph == first)
            .map(|piece| piece.end.offset.saturating_sub(piece.start.offset));
        let (start, length) = (change.start.offset, restored.sum::<u32>());
        let home = (0..=first).rev().find(is_old).unwrap_or(first);
        let (mut outcome, mut edits) = self.decide_some(&ids, Decision::Reject)?;
        let whole = self.page().whole(home.min(self.index().numbered.saturating_sub(1)));
        let text_before = self.mapped_text(&self.page(), whole.start.paragraph, View::Markup);
        let word = text_before.text[..text_before.text.floor_char_boundary(text_before.byte_at(start))]
            .trim_end()
            .rfind(' ')
            .map_or(0, |space| space + 1);
        let offsets =
            if length > 0 { start..start + length } else { text_before.offsets.get(word).copied().unwrap_or(0)..start };
        let [from, to] = [offsets.start, offsets.end].map(|offset| Place { offset, ..whole.start }.min(whole.end));
        match self.add_comment(
            Selection::new(if home == first && from < to { from..to } else { whole }),
            text,
            signature,
        ) {
            Ok((commented, more)) => {
                edits.extend(more);
                (outcome.summary, outcome.comment) = (outcome.summary + ", with a comment", commented.comment);
                Ok((outcome, edits))
            }
            Err(error) => {
                self.document.undo(&edits);
                self.refresh(&edits);
                Err(error)
            }
        }
    }

    pub(in crate::review) fn scope(&self, chosen: &[(usize, Option<Half>)], decision: Decision) -> Scope {
        self.scope_among(self.changes(), chosen, decision)
    }

    pub(super) fn scope_among(&self, changes: &Changes, chosen: &[(usize, Option<Half>)], decision: Decision) -> Scope {
        let mut marks: Vec<NodeRef> = changes.marks(chosen).collect();
        marks.extend(controls::companions(&self.document, &marks));
        Scope::Marks(marks, revisions::edited_moves(changes, chosen, decision))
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

    pub(super) fn decide(&mut self, scope: Scope, decision: Decision, summary: String) -> Result<(Outcome, Edits)> {
        let mut authors: std::collections::BTreeSet<String> = match &scope {
            Scope::All => self.changes().by_author.keys().map(|author| author.to_string()).collect(),
            Scope::Marks(marks, _) => {
                marks.iter().map(|&at| self.document.get(at).string(crate::xml::w::author).into_owned()).collect()
            }
        };
        let (Aftermath { removed, mut notes }, mut edits) = self.decide_in_trees(scope, decision)?;
        authors.extend(removed.iter().map(|comment| comment.author.clone()));
        self.tidy_after(&mut edits, &authors)?;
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
