//! Starting the reviewer.

use super::config::{self, Config};
use super::options::Rights;
use super::{author, progress};
use crate::error::Result;
use crate::tui::{self, Subject};

/// With no subject, the user chooses a file.
pub fn start(subject: Option<Subject>, read_only: bool, rights: &Rights) -> Result<()> {
    let config = Config::load()?;
    progress::stop();
    let start = tui::Start {
        read_only,
        preferences: config.preferences.clone(),
        state_folder: config::state_folder(),
        password: super::passwords::of,
    };
    tui::run(subject, start, |review| author::introduce(review, rights, &config, true))
}
