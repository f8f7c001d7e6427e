//! The command line: its arguments, the commands that need no screen, and the start of the reviewer.

mod arguments;
mod author;
mod commenting;
mod comparing;
mod config;
mod deciding;
mod drafting;
mod fields;
mod options;
mod output;
mod passwords;
mod progress;
mod reading;
mod report;
mod reviewer;
pub(crate) mod script;
mod selectors;
mod sending;
mod setup;
mod writing;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::error::{Error, Result};
use crate::{View, tui, words};
use arguments::{Arguments, Reviewer, Task};
use output::complain;

/// Runs the `docxrev` program with this process's arguments, and returns its exit status.
pub fn run() -> ExitCode {
    // Past a limit on file size, the write must fail with an error rather than kill the process.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    let outcome = match Arguments::try_parse() {
        Ok(Arguments { task: Some(task), .. }) => perform(task),
        Ok(Arguments { reviewer, .. }) => review(reviewer).map(|()| ExitCode::SUCCESS),
        Err(error) if error.use_stderr() => Err(std::env::args_os()
            .nth(1)
            .and_then(|word| mistyped(word.as_ref()))
            .unwrap_or_else(|| Error::Refused(usage_line(&error)))),
        Err(help) => {
            let _ = help.print();
            Ok(ExitCode::SUCCESS)
        }
    };
    progress::stop();
    outcome.unwrap_or_else(|error| {
        complain(&error);
        ExitCode::from(2)
    })
}

/// A usage error in one line: what is wrong and any tip, without the usage summary.
fn usage_line(error: &clap::Error) -> String {
    if error.kind() == clap::error::ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        return "that command needs a subcommand; see --help".to_owned();
    }
    let text = error.render().to_string();
    let parts = text
        .trim_start_matches("error: ")
        .split("\n\n")
        .filter(|part| !part.starts_with("Usage:") && !part.starts_with("For more"));
    let parts: Vec<String> = parts.map(|part| part.split_whitespace().collect::<Vec<&str>>().join(" ")).collect();
    format!("{}; see --help", parts.join("; "))
}

fn perform(task: Task) -> Result<ExitCode> {
    progress::start(if matches!(task, Task::Comparing(_)) { "Comparing" } else { "Working" });
    match task {
        Task::Comparing(task) => return comparing::perform(task),
        Task::Reading(task) => reading::perform(task),
        Task::Deciding(task) => deciding::perform(task),
        Task::Comment(task) => commenting::perform(task),
        Task::Drafting(task) => drafting::perform(task),
        Task::Fields(task) => fields::perform(task),
        Task::Sending(task) => return sending::perform(task),
        Task::Setup(task) => setup::perform(task, Arguments::command()),
    }
    .map(|()| ExitCode::SUCCESS)
}

/// The error for a first argument that was likely meant as a command.
fn mistyped(path: &std::path::Path) -> Option<Error> {
    let (command, word) = (Arguments::command(), path.to_string_lossy());
    let is_other = path.exists()
        || path.extension().is_some()
        || word.starts_with('-')
        || word == "help"
        || command.find_subcommand(&*word).is_some();
    let meant = words::nearest(&word, command.get_subcommands().map(clap::Command::get_name)).filter(|_| !is_other)?;
    Some(Error::refused(format!("{word} is neither a file nor a command; did you mean `{meant}`?")))
}

fn review(reviewer: Reviewer) -> Result<()> {
    let subject = match reviewer.file {
        Some(path) if let Some(error) = mistyped(&path) => return Err(error),
        Some(path) if let Some(sent) = reviewer.against => Some(tui::Subject::Returned([path, sent])),
        Some(path) => Some(tui::Subject::File(path)),
        None => reviewer.demo.then_some(tui::Subject::Demo),
    };
    if !io::stdout().is_terminal() {
        let subject = subject.ok_or_else(|| Error::refused("name a file, or try --demo; see --help"))?;
        return reading::text(
            &subject.read(&passwords::of, |path, _| reading::open(path))?.review,
            View::Markup,
            false,
        );
    }
    reviewer::start(subject, reviewer.read_only, &reviewer.rights)
}
