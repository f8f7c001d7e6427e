//! What every command that writes a file does: open, run the commands that the reviewer's keys run, and save.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::config::Config;
use super::options::Files;
use super::output::{print, warn};
use super::{author, reading};
use crate::document::NodeRef;
use crate::error::{Error, Result};
use crate::session::{self, Hazard};
use crate::words::{count, one_line};
use crate::{Command, FieldStatus, Review};

/// Makes a command for the document as it is by then.
pub type Step = Box<dyn FnOnce(&Review) -> Result<Command>>;

/// Opens a file, runs the commands that `plan` gives, and saves. If any of them fails, nothing is written.
pub fn rewrite(files: &Files, plan: impl FnOnce(&Review) -> Result<Vec<Command>>) -> Result<()> {
    let step = |command: Command| -> Step { Box::new(move |_| Ok(command)) };
    carry_out(files, |review| Ok(plan(review)?.into_iter().map(step).collect()), |_, error| error)
}

/// The first element of each field that is stale or broken, with which of those it is.
fn faults(review: &Review) -> impl Iterator<Item = (NodeRef, bool)> {
    let fields = review.sources().list.iter().zip(&review.values().list).filter(|(_, value)| value.status.is_wrong());
    fields.map(|(source, value)| (source.begin, value.status == FieldStatus::Broken))
}

/// `blame` words the error of the step at a position.
pub fn carry_out(
    files: &Files,
    plan: impl FnOnce(&Review) -> Result<Vec<Step>>,
    blame: impl Fn(usize, Error) -> Error,
) -> Result<()> {
    let destination = files.output.as_ref().unwrap_or(&files.file);
    let _turn = session::Turn::take(destination);
    let (config, mut review) = (Config::load()?, reading::open(&files.file)?);
    let (known, steps): (FxHashSet<(NodeRef, bool)>, _) =
        crate::parallel::both(|| faults(&review).collect(), || (review.changes(), review.threads(), plan(&review)).2);
    let (mut said, mut notes, mut renumbers, mut is_named) = (String::new(), Vec::new(), false, None);
    for (n, step) in steps?.into_iter().enumerate() {
        let command = step(&review).map_err(|error| blame(n, error))?;
        let decides = matches!(command, Command::Decide { .. } | Command::DecideAll(_));
        let signs = !decides
            && !matches!(
                command,
                Command::EditComment { .. }
                    | Command::Resolve { .. }
                    | Command::DeleteComment(_)
                    | Command::UpdateFields { .. }
                    | Command::Fill { .. }
                    | Command::Clean { .. }
            );
        if is_named < Some(!decides) {
            author::introduce(&mut review, &files.rights, &config, *is_named.insert(!decides));
        }
        renumbers |= review.may_renumber(&command);
        let outcome = review.apply(command).map_err(|error| blame(n, error))?;
        let name = if signs && outcome.changed { format!(" as {}", review.author()) } else { String::new() };
        said += &(one_line(&format!(
            "{}{name}{}",
            outcome.summary,
            outcome.comment.map(|id| format!(" (id {id})")).unwrap_or_default()
        )) + "\n");
        notes.extend(outcome.notes);
    }
    if files.output.is_some() || review.last_done().is_some() {
        // The fields are counted while the file is compressed.
        let (fresh, saved): (Vec<(NodeRef, bool)>, _) = crate::parallel::both(
            || faults(&review).filter(|fault| !known.contains(fault)).collect(),
            || save(&review, destination, files.force),
        );
        let broken = fresh.iter().filter(|&&(_, is_broken)| is_broken).count();
        notes.extend(saved?);
        notes.extend((!fresh.is_empty()).then(|| {
            format!("{} stale and {broken} broken; `docxrev fields` lists them", count(fresh.len() - broken, "field"))
        }));
    }
    // Once the file is closed, nothing remembers what these meant.
    let left = renumbers
        .then(|| &review.typed().list)
        .into_iter()
        .flatten()
        .filter(|typed| typed.status.is_wrong() && typed.has_meant());
    notes.extend(left.take(20).map(|typed| {
        format!(
            "the typed “{}” in {} is wrong: {}",
            typed.text(&review.page()),
            review.clause(typed.paragraph),
            review.fault_of(typed)
        )
    }));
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
