//! The command line's grammar, which also gives `--help`, the completions and the man page.

use std::path::PathBuf;

use clap::{ArgGroup, Args, Parser, Subcommand, ValueHint};
use jiff::civil::Date;

use crate::{ChangeKind, View};

const EXAMPLES: &str = "\
Examples:
  docxrev --demo                                  Try the reviewer on a sample contract
  docxrev agreement.docx                          Review a file; ? lists the keys
  docxrev text agreement.docx --view final        Read it as if every change were accepted
  docxrev accept agreement.docx --kind formatting --in-place
  docxrev reject agreement.docx --author Seller -o ours.docx
  docxrev comment add agreement.docx --paragraph 42 --text 'Why?' --in-place
  docxrev check *.docx                            Look once more before sending

Exit status: 0 done; 1 `check` found something; 2 bad input, bad usage or a refusal.";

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
    /// Open for reading: no changes, no lock, no journal
    #[arg(long)]
    pub read_only: bool,
    #[command(flatten)]
    pub rights: Rights,
}

#[derive(Args, Default)]
pub struct Rights {
    /// The name on your comments and suggestions [default: from the config, git or the system]
    #[arg(long = "as", value_name = "NAME")]
    pub name: Option<String>,
    /// Do what the document's protection forbids. The saved file stays protected
    #[arg(long)]
    pub ignore_protection: bool,
}

#[derive(Args)]
pub struct Input {
    /// A .docx, .docm, .dotx or .dotm file
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
#[command(group(ArgGroup::new("destination").required(true)))]
pub struct Files {
    /// A .docx, .docm, .dotx or .dotm file
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Write the result here
    #[arg(short, long, value_name = "OUT", group = "destination", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Write the result over FILE
    #[arg(long, group = "destination")]
    pub in_place: bool,
    /// Write even if another program has the destination open
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub rights: Rights,
}

/// A change must match every selector that is given, and any one value of a selector that is repeated.
#[derive(Args)]
#[group(required = true, multiple = true)]
pub struct Selectors {
    /// Every change
    #[arg(long)]
    pub all: bool,
    /// These changes, by the ids that `revisions` lists; ID.del or ID.ins is half of a replacement
    #[arg(long, num_args = 1.., value_name = "ID")]
    pub id: Vec<String>,
    /// Changes by this author
    #[arg(long, value_name = "NAME")]
    pub author: Vec<String>,
    /// Changes of this kind
    #[arg(long)]
    pub kind: Vec<ChangeKind>,
    /// Changes made on or after this day (2026-03-31)
    #[arg(long, value_name = "DAY")]
    pub since: Option<Date>,
    /// Changes made on or before this day
    #[arg(long, value_name = "DAY")]
    pub until: Option<Date>,
    /// Changes whose text or description has this in it, in any letter case
    #[arg(long, value_name = "TEXT")]
    pub containing: Option<String>,
}

#[derive(Args)]
pub struct Deciding {
    #[command(flatten)]
    pub selectors: Selectors,
    #[command(flatten)]
    pub files: Files,
}

#[derive(Subcommand)]
pub enum Task {
    /// Print the text, with its clause numbers
    Text {
        #[command(flatten)]
        input: Input,
        /// Which side of the changes to print
        #[arg(long, default_value = "markup")]
        view: View,
    },
    /// List the tracked changes
    Revisions(Input),
    /// List the comments and replies
    Comments(Input),
    /// List the fields, with stored and computed results
    Fields(Input),
    /// Accept tracked changes
    #[command(after_help = "Selectors combine: --author Seller --kind formatting is the Seller's formatting alone.")]
    Accept(Deciding),
    /// Reject tracked changes
    #[command(after_help = "Selectors combine: --author Seller --kind formatting is the Seller's formatting alone.")]
    Reject(Deciding),
    /// Update the fields that are stale
    UpdateFields {
        /// A value for a MERGEFIELD, ASK or FILLIN, by its column, bookmark or question
        #[arg(long, num_args = 1.., value_name = "NAME=VALUE", value_parser = assignment)]
        set: Vec<(String, String)>,
        /// Also update the fields that follow the clock or the user
        #[arg(long)]
        clock: bool,
        #[command(flatten)]
        files: Files,
    },
    /// Add, answer, edit, resolve, reopen or delete a comment
    #[command(subcommand)]
    Comment(CommentTask),
    /// Propose new text for a paragraph, as tracked changes
    Suggest {
        /// The paragraph's number, as `text --json` gives it
        #[arg(long, value_name = "N")]
        paragraph: usize,
        /// Its new text, written as `text --view final` writes it
        #[arg(long, value_name = "NEW", allow_hyphen_values = true, required_unless_present = "delete")]
        text: Option<String>,
        /// Add the text as a new paragraph after it, in the same list
        #[arg(long, requires = "text")]
        add: bool,
        /// Propose deleting the paragraph
        #[arg(long, conflicts_with = "text")]
        delete: bool,
        #[command(flatten)]
        files: Files,
    },
    /// Fill in a form field
    Fill {
        /// The field's number, as `fields` lists it
        #[arg(long, value_name = "N")]
        field: usize,
        /// Text, a drop-down entry, or yes or no for a check box
        #[arg(long, allow_hyphen_values = true)]
        value: String,
        #[command(flatten)]
        files: Files,
    },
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
    /// Print the default configuration, with comments
    Config {
        /// Print where the configuration file goes instead
        #[arg(long)]
        path: bool,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub struct Named {
    /// The comment's id, as `comments` lists it
    #[arg(long, allow_hyphen_values = true)]
    pub id: String,
    #[command(flatten)]
    pub files: Files,
}

#[derive(Args)]
pub struct Said {
    /// What to say
    #[arg(long, allow_hyphen_values = true)]
    pub text: String,
    #[command(flatten)]
    pub comment: Named,
}

#[derive(Args)]
pub struct Closing {
    /// A reply to add as well
    #[arg(long, allow_hyphen_values = true)]
    pub text: Option<String>,
    #[command(flatten)]
    pub comment: Named,
}

#[derive(Subcommand)]
pub enum CommentTask {
    /// Start a thread
    Add {
        /// The paragraph's number, as `text --json` gives it
        #[arg(long, value_name = "N")]
        paragraph: usize,
        /// The words in it to comment on [default: the whole paragraph]
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        quote: Option<String>,
        /// What to say
        #[arg(long, allow_hyphen_values = true)]
        text: String,
        #[command(flatten)]
        files: Files,
    },
    /// Add to a thread
    Reply(Said),
    /// Replace a comment's text
    Edit(Said),
    /// Mark a thread as resolved
    Resolve(Closing),
    /// Mark a thread as open again
    Reopen(Closing),
    /// Delete a comment and its replies
    Delete(Named),
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.to_owned(), value.to_owned())).ok_or("write it as NAME=VALUE")
}
