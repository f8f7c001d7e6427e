//! The command line's grammar, which also gives `--help`, the completions and the man page.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueHint};

use super::options::Rights;
use super::{commenting, comparing, deciding, drafting, fields, reading, sending, setup};

const EXAMPLES: &str = "\
Examples:
  docxrev --demo                                  Try the reviewer on a sample contract
  docxrev agreement.docx                          Review a file; ? lists the keys
  docxrev theirs.docx --against ours.docx         Review it, with what they did not mark
  docxrev compare old.docx new.docx -o redline.docx
  docxrev text agreement.docx --view final        Read it as if every change were accepted
  docxrev accept agreement.docx --kind formatting --in-place
  docxrev reject agreement.docx --author Seller -o ours.docx
  docxrev comment add agreement.docx --paragraph 42 --text 'Why?' --in-place
  docxrev check *.docx                            Look once more before sending

Exit status: 0 done; 1 `check` or `audit` found something; 2 bad input, bad usage or a refusal.";

/// Review Word files in a terminal: tracked changes, comments, clause numbers and fields
#[derive(Parser)]
#[command(name = "docxrev", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub task: Option<Task>,
    #[command(flatten)]
    pub reviewer: Reviewer,
}

#[derive(Args)]
pub struct Reviewer {
    /// The file to review. Without one, the Word files in this folder are offered
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// Open the built-in sample contract
    #[arg(long, conflicts_with = "file")]
    pub demo: bool,
    /// The file as you sent it. Whatever was edited without tracking shows as changes by "Untracked"
    #[arg(long, value_name = "SENT", requires = "file", value_hint = ValueHint::FilePath)]
    pub against: Option<PathBuf>,
    /// Open for reading: no changes, no lock, no journal
    #[arg(long)]
    pub read_only: bool,
    #[command(flatten)]
    pub rights: Rights,
}

// Each family of commands has a file with its arguments and its work.
#[derive(Subcommand)]
pub enum Task {
    #[command(flatten)]
    Reading(reading::Task),
    #[command(flatten)]
    Deciding(deciding::Task),
    #[command(flatten)]
    Comparing(comparing::Task),
    /// Add, answer, edit, resolve, reopen or delete a comment
    #[command(subcommand)]
    Comment(commenting::Task),
    #[command(flatten)]
    Drafting(drafting::Task),
    #[command(flatten)]
    Fields(fields::Task),
    #[command(flatten)]
    Sending(sending::Task),
    #[command(flatten)]
    Setup(setup::Task),
}
