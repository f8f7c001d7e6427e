//! `accept` and `reject`.

use clap::{Args, Subcommand};

use super::options::Files;
use super::selectors::{Selectors, selected};
use super::writing::rewrite;
use crate::error::Result;
use crate::{Command, Decision};

#[derive(Args)]
pub struct Deciding {
    #[command(flatten)]
    pub selectors: Selectors,
    #[command(flatten)]
    pub files: Files,
}

#[derive(Subcommand)]
pub enum Task {
    /// Accept tracked changes
    #[command(after_help = "Selectors combine: --author Seller --kind formatting is the Seller's formatting alone.")]
    #[command(mut_group("Selectors", |group| group.required(true)))]
    Accept(Deciding),
    /// Reject tracked changes
    #[command(after_help = "Selectors combine: --author Seller --kind formatting is the Seller's formatting alone.")]
    #[command(mut_group("Selectors", |group| group.required(true)))]
    Reject {
        #[command(flatten)]
        deciding: Deciding,
        /// Say why, in a comment where each change was
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        reason: Option<String>,
    },
}

pub fn perform(task: Task) -> Result<()> {
    match task {
        Task::Accept(deciding) => decide(Decision::Accept, &deciding),
        Task::Reject { deciding, reason: None } => decide(Decision::Reject, &deciding),
        Task::Reject { deciding, reason: Some(text) } => rewrite(&deciding.files, |review| {
            let ids = selected(review, &deciding.selectors)?.unwrap_or_else(|| review.changes().ids());
            Ok(ids.into_iter().rev().map(|change| Command::RejectWithReason { change, text: text.clone() }).collect())
        }),
    }
}

fn decide(decision: Decision, Deciding { selectors, files }: &Deciding) -> Result<()> {
    rewrite(files, |review| {
        Ok(vec![
            selected(review, selectors)?
                .map_or(Command::DecideAll(decision), |changes| Command::Decide { decision, changes }),
        ])
    })
}
