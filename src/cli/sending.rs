//! The commands for the end of a round: `check` and `report`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Subcommand, ValueHint};
use serde::Serialize;

use super::output::{complain, json, print};
use super::{reading, report};
use crate::error::Result;
use crate::words::{capitalised, one_line};
use crate::{Finding, Review};

#[derive(Subcommand)]
pub enum Task {
    /// Look for pending changes, open comments, stale or broken fields, broken ranges and hidden text
    Check {
        /// The files to check
        #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
        files: Vec<PathBuf>,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Print the changes and comments as Markdown, by clause, for a cover note
    Report {
        /// A .docx, .docm, .dotx or .dotm file
        #[arg(value_hint = ValueHint::FilePath)]
        file: PathBuf,
    },
}

pub fn perform(task: Task) -> Result<ExitCode> {
    match task {
        Task::Check { files, json } => check(&files, json),
        Task::Report { file } => print(&report::markdown(&reading::open(&file)?)).map(|()| ExitCode::SUCCESS),
    }
}

#[derive(Serialize)]
struct InFile {
    file: String,
    #[serde(flatten)]
    finding: Finding,
}

/// A file that cannot be read does not stop the others from being checked.
fn check(files: &[PathBuf], as_json: bool) -> Result<ExitCode> {
    let (mut all, mut unread) = (Vec::new(), 0);
    for path in files {
        let Ok(review) = Review::open(path).inspect_err(complain) else {
            unread += 1;
            continue;
        };
        let (file, findings) = (path.display().to_string(), review.check());
        // Each line names its file and is written whole, so that checks can run side by side.
        for finding in findings.iter().filter(|_| !as_json) {
            let place = if finding.clause.is_empty() { String::new() } else { format!(" {}:", finding.clause) };
            print(
                &(one_line(&format!("{file}:{place} {}: {}", capitalised(finding.kind.name()), finding.text)) + "\n"),
            )?;
        }
        if findings.is_empty() && !as_json {
            print(&(one_line(&format!("{file}: ready to send")) + "\n"))?;
        }
        all.extend(findings.into_iter().map(|finding| InFile { file: file.clone(), finding }));
    }
    if as_json && unread < files.len() {
        json("findings", &all)?;
    }
    Ok(ExitCode::from(if unread > 0 { 2 } else { u8::from(!all.is_empty()) }))
}
