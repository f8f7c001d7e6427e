//! A review that is tied to a file for a long time: its lock, its journal, and what may go wrong when it is saved.

mod hazards;
mod journal;
mod locks;

#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};

pub use hazards::{Hazard, hazards};
pub use journal::Recovery;
pub use locks::Turn;

use crate::error::{Error, Result};
use crate::package;
use crate::review::{Command, Outcome, Review};
use crate::words::{capitalised, count};
use journal::{Draft, Journal, Record};
use locks::{Lock, other_lock};

fn same_file(one: &Path, other: &Path) -> bool {
    one == other
        || std::fs::canonicalize(one).is_ok_and(|one| std::fs::canonicalize(other).is_ok_and(|other| one == other))
}

pub struct Session {
    /// Commands go through the session, so that they reach the journal.
    pub review: Review,
    pub read_only: bool,
    /// The history's state at the last save, or nothing if no state is the saved one.
    saved: Option<u64>,
    on_disk: String,
    /// The review began with marks that the file does not have.
    is_marked: bool,
    /// That beginning, until a journal has it.
    base: Option<Vec<u8>>,
    lock: Option<Lock>,
    journal_folder: Option<PathBuf>,
    journal: Option<Journal>,
    /// A journal that could not be written on. What it holds still counts, until a save makes it stale.
    failed: Option<Journal>,
    recovery: Option<Recovery>,
    replayed: Option<Recovery>,
    /// What the user should be told, once.
    pub warnings: Vec<String>,
}

impl Session {
    pub fn start(review: Review, journal_folder: Option<PathBuf>, read_only: bool) -> Session {
        let (on_disk, mut warnings) = (review.document.package.fingerprint(), review.document.mismatches());
        warnings.extend(
            review.document.settings.cautions.iter().filter(|_| !read_only).map(|caution| capitalised(caution)),
        );
        let mut session = Session {
            review,
            read_only,
            saved: Some(0),
            on_disk,
            is_marked: false,
            base: None,
            lock: None,
            journal_folder,
            journal: None,
            failed: None,
            recovery: None,
            replayed: None,
            warnings,
        };
        let Some(path) = session.review.path().filter(|_| !read_only).map(Path::to_owned) else {
            return session;
        };
        session.warnings.extend(other_lock(&path, None).map(|program| format!("This file is open in {program}")));
        session.attach(&path);
        let (recovery, others) = session.journal.as_ref().map(Journal::abandoned).unwrap_or_default();
        let kept = |path: &PathBuf| {
            format!("Unsaved work on another version of this file is not applied; it is kept in {}", path.display())
        };
        session.warnings.extend(others.first().map(kept));
        session.recovery = recovery;
        session
    }

    /// Says that the review has marks which its file lacks. They can be made again, so they are not unsaved work.
    pub fn start_marked(&mut self) {
        self.is_marked = true;
        self.base = self.journal.as_ref().and_then(|_| self.review.to_bytes().ok());
    }

    pub fn differs_from_disk(&self) -> bool {
        self.is_marked || self.is_modified()
    }

    /// The journal of an earlier review of the same content that was cut short.
    pub fn recovery(&self) -> Option<&Recovery> {
        self.recovery.as_ref()
    }

    pub fn discard_recovery(&mut self) {
        if let Some(recovery) = self.recovery.take() {
            recovery.discard();
        }
    }

    fn attach(&mut self, path: &Path) {
        self.lock = None;
        self.lock = Lock::take(path);
        if self.review.is_encrypted() {
            let warning =
                self.journal_folder.take().map(|_| "This file is encrypted, so it has no recovery journal; save often");
            return self.warnings.extend(warning.map(String::from));
        }
        self.journal = self.journal_folder.clone().map(|folder| Journal::new(folder, path, &self.on_disk));
        let prepared =
            self.journal.as_ref().map_or_else(|| Err(io::Error::other("there is no state folder")), Journal::prepare);
        self.note(prepared);
    }

    /// A journal that cannot be written must not stop the review.
    fn note(&mut self, written: io::Result<()>) {
        if let Err(error) = written {
            self.failed = self.journal.take().or(self.failed.take());
            self.warnings.push(format!("No recovery journal ({}), so save often", crate::error::plain(&error)));
        }
    }

    fn record(&mut self, record: &Record) {
        let written = self.journal.as_mut().map_or(Ok(()), |journal| {
            self.base.take().map_or(Ok(()), |base| journal.rebase(&base))?;
            journal.depth = journal.depth.saturating_add_signed(match record {
                Record::Do(_) => 1,
                Record::Undo => -1,
                _ => 0,
            });
            journal.append(record)
        });
        self.note(written);
    }

    fn record_last_done(&mut self) {
        if let Some(step) = self.review.last_done() {
            self.record(&Record::Do(step.action.clone()));
        }
    }

    pub fn is_modified(&self) -> bool {
        self.saved != Some(self.review.state())
    }

    /// Whether a command may run, for asking before any text is typed.
    pub fn permit(&self, command: &Command) -> Result<()> {
        if self.read_only {
            Err(Error::refused("the file is open for reading only; open it without --read-only to change it"))
        } else {
            self.review.permit(command)
        }
    }

    pub fn apply(&mut self, command: Command) -> Result<Outcome> {
        if self.read_only {
            self.permit(&command)?;
        }
        let outcome = self.review.apply(command)?;
        if outcome.changed {
            self.record_last_done();
        }
        Ok(outcome)
    }

    pub fn undo(&mut self) -> Option<String> {
        let summary = self.review.undo()?;
        match self.journal.as_mut().filter(|journal| journal.depth == 0) {
            Some(journal) => {
                let written = self.review.to_bytes().and_then(|document| journal.rebase(&document));
                self.note(written);
            }
            None => self.record(&Record::Undo),
        }
        Some(summary)
    }

    pub fn redo(&mut self) -> Option<String> {
        let summary = self.review.redo()?;
        self.record_last_done();
        Some(summary)
    }

    pub fn keep_draft(&mut self, draft: Option<Draft>) {
        if draft.is_some() || self.journal.as_ref().is_some_and(Journal::is_started) {
            self.record(&Record::Draft(draft));
        }
    }

    /// Replays an abandoned journal, and gives a summary and what was being typed. The journal is removed only if all of
    /// it could be applied.
    pub fn recover(&mut self) -> Result<(String, Option<Draft>)> {
        let recovery = self.recovery.take().ok_or_else(|| Error::refused("there is nothing to recover"))?;
        let kept = |why: &dyn std::fmt::Display| {
            Error::refused(format!(
                "recovery stopped early ({why}); the journal is kept in {}",
                recovery.path.display()
            ))
        };
        // The journal's actions were on the file as it is.
        if let Some(path) = self.review.path().map(Path::to_owned).filter(|_| self.is_marked) {
            self.start_from(&path).map_err(|error| kept(&error))?;
        }
        // A migrated action may find nothing left to do, and then there is nothing for its undo to take back.
        let mut changed: Vec<bool> = Vec::new();
        for record in &recovery.records {
            match record {
                Record::Do(action) => {
                    let action = if recovery.version == 1 { self.review.migrated(action) } else { Ok(action.clone()) };
                    let outcome =
                        action.and_then(|action| self.review.perform(action)).map_err(|error| kept(&error))?;
                    changed.push(outcome.changed);
                    if outcome.changed {
                        self.record_last_done();
                    }
                }
                Record::Undo if changed.pop() == Some(false) => {}
                Record::Undo => drop(self.undo()),
                Record::Draft(_) => {}
                Record::Base => self.start_from(&recovery.path.with_extension("base")).map_err(|error| kept(&error))?,
            }
        }
        let migrated =
            |draft: &Draft| if recovery.version == 1 { self.review.migrated_draft(draft) } else { Ok(draft.clone()) };
        let draft = recovery.draft().map(migrated).transpose().map_err(|error| kept(&error))?;
        if draft.is_some() {
            self.keep_draft(draft.clone());
        }
        if recovery.damaged {
            return Err(kept(&"a record is damaged"));
        }
        let summary = format!("Recovered {}", count(recovery.actions(), "action"));
        // Until the work is in a new journal, or saved, the old one is all that holds it.
        match self.journal {
            Some(_) => recovery.discard(),
            None => self.replayed = Some(recovery),
        }
        Ok((summary, draft))
    }

    fn start_from(&mut self, base: &Path) -> Result<()> {
        let bytes = std::fs::read(base).map_err(Error::io("read", base))?;
        self.review.start_from(bytes.clone())?;
        (self.saved, self.base) = (None, None);
        let written = self.journal.as_mut().map_or(Ok(()), |journal| journal.rebase(&bytes));
        self.note(written);
        Ok(())
    }

    pub fn hazards(&self, path: &Path) -> Vec<Hazard> {
        let own = self.review.path().is_some_and(|own| same_file(own, path));
        let replaced = match path.exists() {
            true if own => {
                (package::fingerprint_of(path).as_ref() != Some(&self.on_disk)).then_some(Hazard::ChangedOnDisk)
            }
            exists => exists.then_some(Hazard::Exists),
        };
        replaced.into_iter().chain(hazards(&self.review, path, self.lock.as_ref())).collect()
    }

    /// Saves to a path, which is the review's file from then on.
    pub fn save(&mut self, path: &Path) -> Result<()> {
        if self.read_only && self.review.path().is_some_and(|own| same_file(own, path)) {
            return Err(Error::refused("the file is open for reading only"));
        }
        self.review.save(path)?;
        self.discard_journal();
        (self.saved, self.on_disk) = (Some(self.review.state()), package::fingerprint_of(path).unwrap_or_default());
        (self.is_marked, self.base) = (false, None);
        self.review.set_path(path);
        if !self.read_only {
            self.attach(path);
        }
        Ok(())
    }

    /// Lets go of the file, for an exit that runs no destructors.
    pub fn unlock(&mut self) {
        self.lock = None;
    }

    pub fn discard_journal(&mut self) {
        if let Some(replayed) = self.replayed.take() {
            replayed.discard();
        }
        for journal in self.journal.iter_mut().chain(&mut self.failed) {
            journal.discard();
        }
    }
}
