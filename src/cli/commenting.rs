//! `comment` and its subcommands.

use clap::{Args, Subcommand};

use super::options::{Address, Files};
use super::writing::rewrite;
use crate::Command;
use crate::error::Result;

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
pub enum Task {
    /// Start a thread
    Add {
        #[command(flatten)]
        address: Address,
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

pub fn perform(task: Task) -> Result<()> {
    let close = |Closing { text, comment }: Closing, resolved: bool| {
        let reply = text.map(|text| Command::Reply { id: comment.id.clone(), text });
        rewrite(&comment.files, |_| {
            Ok(reply.into_iter().chain([Command::Resolve { id: comment.id.clone(), resolved }]).collect())
        })
    };
    match task {
        Task::Add { address, quote, text, files } => rewrite(&files, |review| {
            Ok(vec![Command::AddComment { on: review.select(address.number(review)?, quote.as_deref())?, text }])
        }),
        Task::Reply(Said { text, comment }) => {
            rewrite(&comment.files, |_| Ok(vec![Command::Reply { id: comment.id, text }]))
        }
        Task::Edit(Said { text, comment }) => {
            rewrite(&comment.files, |_| Ok(vec![Command::EditComment { id: comment.id, text }]))
        }
        Task::Resolve(closing) => close(closing, true),
        Task::Reopen(closing) => close(closing, false),
        Task::Delete(comment) => rewrite(&comment.files, |_| Ok(vec![Command::DeleteComment(comment.id)])),
    }
}
