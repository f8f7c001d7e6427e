//! Migrating the commands of a version 1 journal, whose release counted changes, offsets and text a little differently.
//!
//! Each is migrated against the document as it stands just before it runs.

mod reading;

use std::ops::Range;

use super::targets::chosen_among;
use crate::document::{Edits, NodeRef, Place, inline, is_conflict};
use crate::error::{Error, Result};
use crate::review::{Action, Command, Outcome, Review, Selection};
use crate::revisions::{Changes, Decision};
use crate::words::count;
use reading::compounds;

impl Review {
    pub(crate) fn migrated(&self, action: &Action) -> Result<Action> {
        let older = || Changes::read_older(&self.document, self.index());
        let command = match &action.command {
            Command::DecideAll(decision) if self.has_conflicts() => {
                Command::Decide { decision: *decision, changes: older().ids() }
            }
            command => self.migrated_draft(command)?,
        };
        let marks = |all: &Changes, ids: &[String]| -> Option<Vec<NodeRef>> {
            Some(all.marks(&chosen_among(all, ids).ok()?).collect())
        };
        let older = matches!(&command, Command::Decide { changes, .. } if marks(&older(), changes) != marks(self.changes(), changes));
        Ok(Action { command, older, ..action.clone() })
    }

    /// For the commands that hold typed text or a selection.
    pub(crate) fn migrated_draft(&self, command: &Command) -> Result<Command> {
        let selection = |on: &Selection| {
            let Range { start, end } = on.range();
            Selection::new(self.migrated_place(start, false)..self.migrated_place(end, true))
        };
        Ok(match command {
            Command::AddComment { on, text } => Command::AddComment { on: selection(on), text: text.clone() },
            Command::SuggestDeletion(on) => Command::SuggestDeletion(selection(on)),
            Command::Suggest { paragraph, text } => {
                let text = self.older_reading(self.numbered(*paragraph)?)?.carry(text);
                let text = text.ok_or_else(|| Error::refused("a rewording cannot be fitted to its paragraph"))?;
                Command::Suggest { paragraph: *paragraph, text }
            }
            command => command.clone(),
        })
    }

    pub(super) fn decide_older(&mut self, ids: &[String], decision: Decision) -> Result<(Outcome, Edits)> {
        let changes = Changes::read_older(&self.document, self.index());
        let chosen = chosen_among(&changes, ids)?;
        let summary = format!("{} {}", decision.past(), count(chosen.len(), "change"));
        self.decide(self.scope_among(&changes, &chosen, decision), decision, summary)
    }

    fn has_conflicts(&self) -> bool {
        self.changes().list.iter().flat_map(|change| change.marks(None)).any(|at| is_conflict(self.document.get(at)))
    }

    /// A place inside an equation goes to one of its ends.
    fn migrated_place(&self, place: Place, is_end: bool) -> Place {
        let Some(entry) = self.index().entries.get(place.paragraph) else { return place };
        let element = self.document.get(entry.at);
        let [then, now] = [inline::older_inlines(element), inline::inlines(element)].map(|all| compounds(&all));
        let offset = match then.iter().zip(&now).rfind(|((_, then, _), _)| then.start < place.offset) {
            None => place.offset,
            Some(((_, then, _), (_, now, _))) if place.offset >= then.end => {
                now.end.saturating_add(place.offset - then.end)
            }
            Some((_, (_, now, _))) if is_end => now.end,
            Some((_, (_, now, _))) => now.start,
        };
        Place { offset, ..place }
    }
}
