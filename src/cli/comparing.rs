//! `compare`, `audit` and `combine`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Subcommand, ValueEnum, ValueHint};

use super::config::Config;
use super::options::Rights;
use super::output::{print, warn};
use super::{author, reading, reviewer, writing};
use crate::error::Result;
use crate::session::Turn;
use crate::words::count;
use crate::{CompareOptions, Redline, Review, View, parallel, tui};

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
}

pub fn perform(task: Task) -> Result<ExitCode> {
    match task {
        Task::Compare { old, new, ignore, output, rights } => {
            compare([&old, &new], &ignore, &output, &rights).map(|()| ExitCode::SUCCESS)
        }
    }
}

fn open_both([one, other]: [&Path; 2]) -> Result<(Review, Review)> {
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
