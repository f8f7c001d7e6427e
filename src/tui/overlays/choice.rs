//! What a prompt is for, and what an entry of a menu does.

use std::path::PathBuf;

use crate::Command;
use crate::tui::state::Filters;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AfterSave {
    Stay,
    Quit,
}

/// What a one-line prompt is for.
#[derive(Clone, PartialEq)]
pub enum Asking {
    Command,
    Search,
    Find,
    ReplaceWith,
    FilterText,
    Since,
    Until,
    SavePath(AfterSave),
    Name,
    /// The value for the MERGEFIELD, ASK or FILLIN with this number and question.
    Answer(usize, String),
}

#[derive(Clone)]
pub enum Choice {
    Nothing,
    Run(Command),
    RunAll(Vec<Command>),
    /// Run it, once the reviewer has seen the name that it will bear.
    Signed(Command),
    /// Show what this cleaning will take out.
    Preview(Command),
    NextMatch {
        with: String,
        from: crate::document::Place,
        replaces: bool,
    },
    Go(crate::document::Place),
    /// Do this, and come back to this row of what `check` finds.
    Fix(Box<Choice>, usize),
    Filter(Filters),
    Ask(Asking),
    Save(AfterSave),
    Overwrite(PathBuf, AfterSave),
    UpdateAndSave(AfterSave),
    Finish(AfterSave),
    /// Open the text box for this command, with this title.
    Compose(Command, String),
    /// Go back to the text box, with this draft and title.
    Resume(Command, String),
    DropDraft,
    Recover,
    DropRecovery,
}
