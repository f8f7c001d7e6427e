//! The commands that suggest edits.

use clap::Subcommand;

use super::options::{Address, Files};
use super::writing::rewrite;
use crate::document::Place;
use crate::error::Result;
use crate::{Command, Selection};

#[derive(Subcommand)]
pub enum Task {
    /// Propose new text for a paragraph, as tracked changes
    Suggest {
        #[command(flatten)]
        address: Address,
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
}

pub fn perform(task: Task) -> Result<()> {
    match task {
        Task::Suggest { address, text, add, files, .. } => suggest(&files, &address, text, add),
    }
}

fn suggest(files: &Files, address: &Address, text: Option<String>, add: bool) -> Result<()> {
    rewrite(files, |review| {
        let paragraph = address.number(review)?;
        Ok(vec![match text {
            Some(text) if add => Command::SuggestParagraph { after: paragraph, text },
            Some(text) => Command::Suggest { paragraph, text },
            None => {
                let n = review.numbered(paragraph)?;
                Command::SuggestDeletion(Selection::new(Place::new(n, 0)..review.index().end_of(n)))
            }
        }])
    })
}
