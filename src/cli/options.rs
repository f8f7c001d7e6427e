//! The arguments that several commands share.

use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueHint};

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

#[derive(Args)]
#[group(required = true)]
pub struct Address {
    /// The paragraph's number, as `text --numbers` gives it
    #[arg(long, value_name = "N")]
    pub paragraph: Option<usize>,
    /// Its address instead: 7.2(a), "Article Fourth", "Schedule 1, 2" or a defined term
    #[arg(long, value_name = "ADDRESS", conflicts_with = "paragraph")]
    pub clause: Option<String>,
}

impl Address {
    pub fn number(&self, review: &crate::Review) -> crate::Result<usize> {
        self.paragraph.map_or_else(|| review.paragraph_of(self.clause.as_deref().unwrap_or_default()), Ok)
    }
}
