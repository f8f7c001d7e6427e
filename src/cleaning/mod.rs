//! What a file gives away, and taking it out.

mod exposure;
mod hidden;
mod links;
mod names;
mod properties;

use serde::{Deserialize, Serialize};

pub use exposure::{Exposure, Leak, in_package, in_text};
pub use links::sweep;
pub use names::forget_absent_people;
pub use properties::Shown;

use crate::document::Transaction;
use crate::error::Result;

/// A sort of thing that [`Command::Clean`](crate::Command::Clean) takes out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Residue {
    /// Every comment
    Comments,
    /// The threads that are resolved
    ResolvedComments,
    /// Text that Word does not show, unless it is part of a tracked change
    HiddenText,
    /// The title, company and the like, variables, the template's path and custom XML
    Properties,
    /// Every author's name, which becomes "Author"
    Names,
    /// Save ids, the thumbnail, and parts that nothing uses
    Leftovers,
}

/// What went, and what had to stay, in words.
#[derive(Default)]
pub struct Account {
    pub removed: Vec<String>,
    pub kept: Vec<String>,
}

/// Takes out all but comments.
pub fn clean(tx: &mut Transaction<'_>, what: &[Residue], shown: &Shown, account: &mut Account) -> Result<()> {
    if what.contains(&Residue::HiddenText) {
        hidden::remove(tx, account);
    }
    if what.contains(&Residue::Properties) {
        properties::remove(tx, shown, account)?;
    }
    if what.contains(&Residue::Names) {
        names::replace(tx, shown, account)?;
    }
    if what.contains(&Residue::Leftovers) {
        links::remove_leftovers(tx, account)?;
    }
    Ok(())
}
