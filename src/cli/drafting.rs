//! The commands that suggest edits.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueHint};
use serde::Deserialize;

use super::options::{Address, Files};
use super::writing::rewrite;
use crate::document::Place;
use crate::error::{Error, Result};
use crate::{Command, Emphasis, Restructuring, Review, Selection};

/// What is suggested for a paragraph. An action file has the same names.
#[derive(Args, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Suggestion {
    /// Only these words of the paragraph
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub quote: Option<String>,
    /// Its new text, written as `text --view final` writes it
    #[arg(long, value_name = "NEW", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// Add the text as a new paragraph after it, in the same list
    #[arg(long, requires = "text", group = "act")]
    add: bool,
    /// Delete it
    #[arg(long, conflicts_with = "text", group = "act")]
    delete: bool,
    /// Turn this on, or off if it is on
    #[arg(long, group = "act")]
    format: Option<Emphasis>,
    /// Give it this style
    #[arg(long, value_name = "NAME", group = "act")]
    style: Option<String>,
    /// Start a new paragraph at the quote
    #[arg(long, requires = "quote", group = "act")]
    split: bool,
    /// Join it to the next paragraph
    #[arg(long, group = "act")]
    join: bool,
    /// Move it to after the clause with this address
    #[arg(long, value_name = "ADDRESS", group = "act")]
    pub move_after: Option<String>,
    /// Take it a level up in its list
    #[arg(long, group = "act")]
    promote: bool,
    /// Take it a level down in its list
    #[arg(long, group = "act")]
    demote: bool,
    /// Add a row below its own, with the text's tab-separated cells
    #[arg(long, group = "act")]
    add_row: bool,
    /// Delete its row
    #[arg(long, group = "act")]
    delete_row: bool,
    /// Add a footnote after the quote, or at the end
    #[arg(long, value_name = "TEXT", group = "act")]
    footnote: Option<String>,
    /// Add a live reference to this clause after the quote, or at the end
    #[arg(long, value_name = "ADDRESS", group = "act")]
    pub cross_reference: Option<String>,
}

#[derive(Subcommand)]
pub enum Task {
    /// Propose a change to a paragraph's words, structure or formatting, as tracked changes
    Suggest {
        #[command(flatten)]
        address: Address,
        #[command(flatten)]
        suggestion: Box<Suggestion>,
        #[command(flatten)]
        files: Files,
    },
    /// Propose new words for every match, in every story
    #[command(after_help = "Letter case counts. Straight and curly quotes match alike, and so do kinds of space.")]
    Replace {
        /// What to find
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        find: String,
        /// What to put in its place; with --regex, ${1} is the first group
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        with: String,
        /// Find a regular expression
        #[arg(long)]
        regex: bool,
        #[command(flatten)]
        files: Files,
    },
    /// Carry out a file of actions, one JSON object a line: all of them, or none
    Apply {
        #[command(flatten)]
        files: Files,
        /// The actions
        #[arg(value_name = "ACTIONS.jsonl", value_hint = ValueHint::FilePath)]
        actions: PathBuf,
    },
}

pub fn perform(task: Task) -> Result<()> {
    match task {
        Task::Suggest { address, suggestion, files } => rewrite(&files, |review| {
            Ok(vec![suggestion.command(review, address.number(review)?, &|address| review.paragraph_of(address))?])
        }),
        Task::Replace { find, with, regex, files } => {
            rewrite(&files, |_| Ok(vec![Command::Replace { find, with, regex, within: None }]))
        }
        Task::Apply { files, actions } => super::script::apply(&files, &actions),
    }
}

impl Suggestion {
    /// `locate` gives the number of the paragraph with an address.
    pub fn command(
        &self,
        review: &Review,
        paragraph: usize,
        locate: &dyn Fn(&str) -> Result<usize>,
    ) -> Result<Command> {
        let (on, n, text) =
            (review.select(paragraph, self.quote.as_deref())?, review.numbered(paragraph)?, self.text.clone());
        let step = match self {
            Suggestion { style: Some(name), .. } => Restructuring::Style(paragraph, name.clone()),
            Suggestion { move_after: Some(address), .. } => Restructuring::Move(on, locate(address)?),
            Suggestion { footnote: Some(text), .. } => Restructuring::AddFootnote(on, text.clone()),
            Suggestion { cross_reference: Some(address), .. } => Restructuring::AddCrossReference(on, locate(address)?),
            _ if self.split => Restructuring::Split(on),
            _ if self.join => Restructuring::Join(paragraph),
            _ if self.promote => Restructuring::Promote(paragraph),
            _ if self.demote => Restructuring::Demote(paragraph),
            _ if self.add_row => Restructuring::AddRow(paragraph, text.unwrap_or_default()),
            _ if self.delete_row => Restructuring::DeleteRows(on),
            _ => {
                return match (text, self.format) {
                    (_, Some(emphasis)) => Ok(Command::Format { on, emphasis }),
                    (Some(text), _) if self.add => Ok(Command::SuggestParagraph { after: paragraph, text }),
                    (Some(text), _) if self.quote.is_some() => Ok(Command::SuggestText { on, text }),
                    (Some(text), _) => Ok(Command::Suggest { paragraph, text }),
                    _ if self.delete && self.quote.is_some() => Ok(Command::SuggestDeletion(on)),
                    _ if self.delete => {
                        Ok(Command::SuggestDeletion(Selection::new(Place::new(n, 0)..review.index().end_of(n))))
                    }
                    _ => Err(Error::refused("say what to suggest, such as --text or --delete; see --help")),
                };
            }
        };
        Ok(Command::Restructure(step))
    }
}
