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
    Accept(Deciding),
    /// Reject tracked changes
    #[command(after_help = "Selectors combine: --author Seller --kind formatting is the Seller's formatting alone.")]
    Reject(Deciding),
}

pub fn perform(task: Task) -> Result<()> {
    match task {
        Task::Accept(deciding) => decide(Decision::Accept, &deciding),
        Task::Reject(deciding) => decide(Decision::Reject, &deciding),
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
