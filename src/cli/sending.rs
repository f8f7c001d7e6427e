//! The commands for the end of a round: `check`, `clean` and `report`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgGroup, Subcommand, ValueEnum, ValueHint};
use serde::Serialize;

use super::options::Files;
use super::output::{complain, object, print};
use super::selectors::{Selectors, listed};
use super::{passwords, reading, report, writing};
use crate::error::Result;
use crate::words::{capitalised, one_line};
use crate::{Command, Finding, Residue, Review};

#[derive(Subcommand)]
pub enum Task {
    /// Look for what is unfinished or wrong, and for all that the file gives away
    #[command(
        after_help = "Notes, such as names and properties, leave the exit status alone unless --strict is given."
    )]
    Check {
        /// The files to check
        #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
        files: Vec<PathBuf>,
        /// Print JSON
        #[arg(long)]
        json: bool,
        /// Exit with 1 for a note too
        #[arg(long)]
        strict: bool,
    },
    /// Take out comments, hidden text, properties, names and leftovers. No tracked change is decided
    #[command(group(ArgGroup::new("what").required(true).multiple(true)))]
    Clean {
        /// All of those
        #[arg(long, group = "what")]
        all: bool,
        /// Only these
        #[arg(long, group = "what", value_delimiter = ',', value_name = "WHAT")]
        only: Vec<Residue>,
        /// The comments of this author
        #[arg(long, group = "what", value_name = "NAME")]
        comments_by: Option<String>,
        #[command(flatten)]
        files: Files,
    },
    /// Print the changes and open comments as Markdown, by clause, for a cover note
    Report {
        /// A .docx, .docm, .dotx or .dotm file
        #[arg(value_hint = ValueHint::FilePath)]
        file: PathBuf,
        /// Include the threads that are resolved
        #[arg(long)]
        resolved: bool,
        #[command(flatten)]
        selectors: Selectors,
    },
}

pub fn perform(task: Task) -> Result<ExitCode> {
    match task {
        Task::Check { files, json, strict } => return check(&files, json, strict),
        Task::Clean { all, only, comments_by, files } => {
            let what = if all { Residue::value_variants().to_vec() } else { only };
            writing::rewrite(&files, |_| Ok(vec![Command::Clean { what, comments_by }]))
        }
        Task::Report { file, resolved, selectors } => {
            let review = reading::open(&file)?;
            print(&report::markdown(&review, listed(&review, &selectors)?, resolved))
        }
    }
    .map(|()| ExitCode::SUCCESS)
}

#[derive(Serialize)]
struct InFile {
    file: String,
    #[serde(flatten)]
    finding: Finding,
}

/// A file that cannot be read does not stop the others from being checked.
fn check(files: &[PathBuf], as_json: bool, strict: bool) -> Result<ExitCode> {
    let (mut all_findings, mut all_notes, mut unread) = (Vec::new(), Vec::new(), 0);
    for path in files {
        let Ok(review) = Review::open_with_password(path, passwords::of(path).as_deref()).inspect_err(complain) else {
            unread += 1;
            continue;
        };
        let (file, (findings, notes)) =
            (path.display().to_string(), crate::parallel::both(|| review.check(), || review.notes()));
        // Each line names its file and is written whole, so that checks can run side by side.
        let lines = findings.iter().map(|finding| ("", finding)).chain(notes.iter().map(|note| (" note:", note)));
        for (sort, finding) in lines.filter(|_| !as_json) {
            let place = if finding.clause.is_empty() { String::new() } else { format!(" {}:", finding.clause) };
            print(
                &(one_line(&format!("{file}:{sort}{place} {}: {}", capitalised(finding.kind.name()), finding.text))
                    + "\n"),
            )?;
        }
        if findings.is_empty() && !as_json {
            let verdict = crate::review::verdict(0, notes.len());
            print(&(one_line(&format!("{file}: {verdict}")) + "\n"))?;
        }
        all_findings.extend(findings.into_iter().map(|finding| InFile { file: file.clone(), finding }));
        all_notes.extend(notes.into_iter().map(|finding| InFile { file: file.clone(), finding }));
    }
    if as_json && unread < files.len() {
        object(&BTreeMap::from([("findings", &all_findings), ("notes", &all_notes)]))?;
    }
    Ok(ExitCode::from(if unread > 0 {
        2
    } else {
        u8::from(!all_findings.is_empty() || strict && !all_notes.is_empty())
    }))
}
