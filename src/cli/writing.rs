//! What every command that writes a file does: open, run the commands that the reviewer's keys run, and save.

use std::path::Path;

use super::config::Config;
use super::options::Files;
use super::output::{print, warn};
use super::{author, reading};
use crate::error::{Error, Result};
use crate::session::{self, Hazard};
use crate::words::{count, one_line};
use crate::{Command, Review};

/// Opens a file, runs the commands that `plan` gives, and saves. If any of them fails, nothing is written.
pub fn rewrite(files: &Files, plan: impl FnOnce(&Review) -> Result<Vec<Command>>) -> Result<()> {
    let destination = files.output.as_ref().unwrap_or(&files.file);
    let _turn = session::Turn::take(destination);
    let (config, mut review) = (Config::load()?, reading::open(&files.file)?);
    let commands = plan(&review)?;
    let signs = |command: &Command| {
        !matches!(
            command,
            Command::Decide { .. }
                | Command::DecideAll(_)
                | Command::EditComment { .. }
                | Command::Resolve { .. }
                | Command::DeleteComment(_)
                | Command::UpdateFields { .. }
                | Command::Fill { .. }
        )
    };
    let decides = |command: &Command| matches!(command, Command::Decide { .. } | Command::DecideAll(_));
    author::introduce(&mut review, &files.rights, &config, !commands.iter().all(decides));
    let (mut said, mut notes, renumbers) =
        (String::new(), Vec::new(), commands.iter().any(|command| review.may_renumber(command)));
    for command in commands {
        let signed = signs(&command);
        let outcome = review.apply(command)?;
        let name = if signed && outcome.changed { format!(" as {}", review.author()) } else { String::new() };
        said += &(one_line(&format!(
            "{}{name}{}",
            outcome.summary,
            outcome.comment.map(|id| format!(" (id {id})")).unwrap_or_default()
        )) + "\n");
        notes.extend(outcome.notes);
    }
    if files.output.is_some() || review.last_done().is_some() {
        // The fields are counted while the file is compressed.
        let (_, saved) = crate::parallel::both(
            || review.last_done().map(|_| review.values()),
            || save(&review, destination, files.force),
        );
        notes.extend(saved?);
    }
    let values = review.last_done().map(|_| review.values()).filter(|values| values.stale + values.broken > 0);
    notes.extend(values.map(|values| {
        format!("{} stale and {} broken; `docxrev fields` lists them", count(values.stale, "field"), values.broken)
    }));
    // Once the file is closed, nothing remembers what these meant.
    let page = review.page();
    let left = renumbers.then(|| &review.typed().list).into_iter().flatten().filter(|typed| typed.status.is_wrong());
    notes.extend(left.take(20).map(|typed| {
        format!(
            "the typed “{}” in {} is wrong: {}",
            typed.text(&page),
            review.clause(typed.paragraph),
            review.fault_of(typed)
        )
    }));
    drop(page);
    notes.iter().for_each(|note| warn(note));
    // Freeing a long document piece by piece would only delay the exit.
    std::mem::forget(review);
    print(&said)
}

/// Saves unless another program has the file open. Returns what the user should know of it.
pub fn save(review: &Review, path: &Path, force: bool) -> Result<Vec<String>> {
    let mut notes: Vec<String> = review.document.settings.cautions.iter().map(|&caution| caution.to_owned()).collect();
    for hazard in session::hazards(review, path, None) {
        if matches!(hazard, Hazard::OpenIn(_)) && !force {
            return Err(Error::refused(format!("{}: {hazard}; close it there, or add --force", path.display())));
        }
        notes.push(hazard.to_string());
    }
    review.save(path).map(|()| notes)
}
