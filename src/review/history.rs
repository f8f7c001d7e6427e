//! The door that every command passes, and unlimited undo and redo.

use jiff::tz::{Offset, TimeZone};
use jiff::{Timestamp, ZonedDateTime};
use serde::{Deserialize, Serialize};

use super::{Command, Outcome, Review};
use crate::document::{Edits, Place};
use crate::error::Result;

/// A command with all that its result depends on, so that running it again gives the same file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Action {
    pub command: Command,
    pub author: String,
    pub time: Timestamp,
    /// Seconds east of UTC.
    pub offset: i32,
    /// Its ids are from a version 1 journal, and name marks that no ids do today.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub older: bool,
}

impl Action {
    pub(super) fn now(&self) -> ZonedDateTime {
        self.time.to_zoned_datetime(TimeZone::fixed(Offset::from_seconds(self.offset).unwrap_or(Offset::UTC)))
    }
}

pub struct Step {
    pub action: Action,
    pub summary: String,
    /// Where it happened, in the document as it was before.
    pub place: Option<Place>,
    /// Tells this step from any other, so that a saved state can be recognised.
    serial: u64,
    edits: Edits,
}

/// A line, not a tree: a command after an undo forgets what could have been redone.
#[derive(Default)]
pub struct History {
    done: Vec<Step>,
    undone: Vec<Step>,
}

impl Review {
    /// Carries out a command. If it fails, nothing has changed.
    pub fn apply(&mut self, command: Command) -> Result<Outcome> {
        self.permit(&command)?;
        let now = ZonedDateTime::now();
        self.perform(Action {
            command,
            author: self.author().to_owned(),
            time: now.timestamp(),
            offset: now.offset().seconds(),
            older: false,
        })
    }

    /// Runs an action that has been permitted, now or before a crash.
    pub(crate) fn perform(&mut self, action: Action) -> Result<Outcome> {
        // Finding every match twice would double the time.
        let is_everywhere = matches!(action.command, Command::Replace { within: None, .. });
        let place = (!is_everywhere).then(|| self.places_of(&action.command).next()).flatten().map(|range| range.start);
        if self.typed_if_known().is_some() || self.may_renumber(&action.command) {
            self.learn_wording();
        }
        let (mut outcome, edits) = self.execute(&action)?;
        outcome.changed = !edits.is_empty();
        if outcome.changed {
            self.history.undone.clear();
            self.history.done.push(Step {
                action,
                summary: outcome.summary.clone(),
                place,
                serial: self.generation,
                edits,
            });
        }
        Ok(outcome)
    }

    /// Takes back the last command. Returns what that command did, or nothing if there is none.
    pub fn undo(&mut self) -> Option<String> {
        let step = self.history.done.pop()?;
        self.keep_meanings();
        self.document.undo(&step.edits);
        self.refresh(&step.edits);
        self.history.undone.push(step);
        self.last_undone().map(|step| step.summary.clone())
    }

    /// Does again the last command that was undone. Returns what it did, or nothing if there is none.
    pub fn redo(&mut self) -> Option<String> {
        let step = self.history.undone.pop()?;
        self.keep_meanings();
        self.document.redo(&step.edits);
        self.refresh(&step.edits);
        self.history.done.push(step);
        self.last_done().map(|step| step.summary.clone())
    }

    fn keep_meanings(&mut self) {
        if self.typed_if_known().is_some() {
            self.learn_wording();
        }
    }

    pub(crate) fn last_done(&self) -> Option<&Step> {
        self.history.done.last()
    }

    pub(crate) fn last_undone(&self) -> Option<&Step> {
        self.history.undone.last()
    }

    /// Equal for equal points in the history.
    pub(crate) fn state(&self) -> u64 {
        self.last_done().map_or(0, |step| step.serial)
    }
}
