//! `compare`, `audit` and `combine`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Subcommand, ValueEnum, ValueHint};

use super::config::Config;
use super::options::Rights;
use super::output::{print, warn};
use super::{author, output, reading, reviewer, writing};
use crate::error::Result;
use crate::session::Turn;
use crate::words::count;
use crate::{Audit, AuditFinding, Combined, CompareOptions, Redline, Review, View, parallel, tui};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Ignored {
    /// Of text, paragraphs, tables and sections
    Formatting,
    /// Whether letters are capitals
    Case,
    /// The kind and amount of white space
    Space,
}

#[derive(Args)]
pub struct Output {
    /// Write the result here
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Write even if another program has that file open
    #[arg(long)]
    force: bool,
}

#[derive(Subcommand)]
pub enum Task {
    /// Mark the differences between two versions as tracked changes
    #[command(after_help = "Without -o the reviewer opens on the redline; piped, its text is printed.")]
    Compare {
        /// The earlier version
        #[arg(value_hint = ValueHint::FilePath)]
        old: PathBuf,
        /// The later version
        #[arg(value_hint = ValueHint::FilePath)]
        new: PathBuf,
        /// What does not count as a difference
        #[arg(long, value_delimiter = ',', value_name = "WHAT")]
        ignore: Vec<Ignored>,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        rights: Rights,
    },
    /// List what was changed in a returned file without tracking, and what became of your changes
    #[command(after_help = "The exit status is 1 if there is an untracked edit or an edited comment.\n\
        With -o, the untracked edits become tracked changes by \"Untracked\".")]
    Audit {
        /// The file as you sent it
        #[arg(value_hint = ValueHint::FilePath)]
        sent: PathBuf,
        /// The file as it came back
        #[arg(value_hint = ValueHint::FilePath)]
        returned: PathBuf,
        /// Print JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        output: Output,
    },
    /// Merge several reviewers' copies of one file
    #[command(after_help = "Where two edits collide, both stay, with a comment that says so.")]
    Combine {
        /// The file that they all started from
        #[arg(value_hint = ValueHint::FilePath)]
        base: PathBuf,
        /// Their copies
        #[arg(required = true, value_name = "COPY", value_hint = ValueHint::FilePath)]
        copies: Vec<PathBuf>,
        /// Write the result here
        #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
        output: PathBuf,
        /// Exit with 1 if edits collide or something could not be merged
        #[arg(long)]
        strict: bool,
        /// Write even if another program has that file open
        #[arg(long)]
        force: bool,
    },
}

pub fn perform(task: Task) -> Result<ExitCode> {
    match task {
        Task::Compare { old, new, ignore, output, rights } => {
            compare([&old, &new], &ignore, &output, &rights).map(|()| ExitCode::SUCCESS)
        }
        Task::Audit { sent, returned, json, output } => audit([&sent, &returned], json, &output),
        Task::Combine { base, copies, output, strict, force } => {
            combine(&base, &copies, &output, force).map(|is_clean| ExitCode::from(u8::from(strict && !is_clean)))
        }
    }
}

pub fn open_both([one, other]: [&Path; 2]) -> Result<(Review, Review)> {
    let (one, other) = parallel::both(|| reading::open(one), || reading::open(other));
    Ok((one?, other?))
}

fn compare(files: [&Path; 2], ignore: &[Ignored], output: &Output, rights: &Rights) -> Result<()> {
    let (_turn, config) = (output.output.as_deref().map(Turn::take), Config::load()?);
    let (old, mut new) = open_both(files)?;
    author::introduce(&mut new, rights, &config, true);
    let [ignore_formatting, ignore_case, ignore_space] =
        [Ignored::Formatting, Ignored::Case, Ignored::Space].map(|what| ignore.contains(&what));
    let Redline { review, mut notes } =
        new.compare(old, &CompareOptions { ignore_formatting, ignore_case, ignore_space })?;
    match &output.output {
        Some(path) => {
            let (changes, saved) =
                parallel::both(|| review.changes().list.len(), || writing::save(&review, path, output.force));
            notes.extend(saved?);
            notes.iter().for_each(|note| warn(note));
            std::mem::forget(review);
            print(&format!("Marked {}\n", count(changes, "change")))
        }
        None if io::stdout().is_terminal() => {
            reviewer::start(Some(tui::Subject::Redline(Box::new(Redline { review, notes }))), false, rights)
        }
        None => {
            notes.iter().for_each(|note| warn(note));
            reading::text(&review, View::Markup, false)
        }
    }
}

fn audit(files: [&Path; 2], json: bool, output: &Output) -> Result<ExitCode> {
    let _turn = output.output.as_deref().map(Turn::take);
    let (sent, returned) = open_both(files)?;
    let Audit { findings, mut notes, marked } = returned.audit(sent)?;
    if let Some(path) = &output.output {
        notes.extend(writing::save(&marked?, path, output.force)?);
    }
    notes.iter().for_each(|note| warn(note));
    let status = ExitCode::from(u8::from(findings.iter().any(|finding| finding.kind.is_unmarked_edit())));
    if json {
        return output::json("findings", &findings).map(|()| status);
    }
    let row = |finding: AuditFinding| {
        let text = finding.text();
        [
            finding.kind.name().to_owned(),
            finding.paragraph.map(|n| n.to_string()).unwrap_or_default(),
            finding.clause,
            finding.description,
            text,
        ]
    };
    let nothing = "No untracked edit was found in the text, its structure or its formatting, and all your changes are still pending.";
    output::table(["finding", "paragraph", "where", "what", "text"], findings.into_iter().map(row).collect(), nothing)
        .map(|()| status)
}

/// Says whether nothing is left for a person to settle.
fn combine(base: &Path, copies: &[PathBuf], output: &Path, force: bool) -> Result<bool> {
    let _turn = Turn::take(output);
    let open_all = || copies.iter().map(|path| reading::open(path)).collect::<Result<Vec<Review>>>();
    let (base, opened) = parallel::both(|| reading::open(base), open_all);
    let Combined { review, collisions, mut notes } = base?.combine(opened?)?;
    notes.extend(writing::save(&review, output, force)?);
    collisions.iter().chain(&notes).for_each(|note| warn(note));
    let (changes, threads) =
        (count(review.changes().list.len(), "change"), count(review.threads().threads.len(), "comment thread"));
    print(&format!("Combined {changes} and {threads}; {} to settle\n", count(collisions.len(), "collision")))?;
    Ok(collisions.is_empty())
}
