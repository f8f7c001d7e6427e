//! The commands that help to set the program up.

use clap::Subcommand;

use super::config;
use super::output::{man_page, print};
use crate::error::Result;

#[derive(Subcommand)]
pub enum Task {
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

/// `grammar` is that of the whole program.
pub fn perform(task: Task, mut grammar: clap::Command) -> Result<()> {
    match task {
        Task::Config { path: true } => print(&format!("{}\n", config::path().unwrap_or_default().display())),
        Task::Config { path: false } => print(&config::defaults()),
        Task::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut grammar, "docxrev", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
        Task::Man => print(&man_page(grammar)),
    }
}
