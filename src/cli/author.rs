//! Who the reviewer is.

use std::process::{Command, Stdio};

use super::arguments::Rights;
use super::config::Config;
use crate::Review;

/// Gives a review the user's name and rights. Asking git takes a moment, so that is done only if a name is `needed`,
/// or if the document's protection or fields depend on it.
pub fn introduce(review: &mut Review, rights: &Rights, config: &Config, needed: bool) {
    review.ignore_protection(rights.ignore_protection);
    review.identity = config.identity.clone();
    let given = |name: &Option<String>| name.clone().filter(|name| !name.trim().is_empty());
    let matters = || {
        let settings = &review.document.settings;
        needed
            || settings.restriction.is_some()
            || settings.tracks_changes
            || review.sources().0.iter().any(|source| source.code.keyword.starts_with("USER"))
    };
    let name = given(&rights.name)
        .or_else(|| given(&config.name))
        .or_else(|| matters().then(|| given(&from_git()).or_else(from_system)).flatten());
    name.into_iter().for_each(|name| review.set_author(name.trim()));
}

fn from_git() -> Option<String> {
    let output =
        Command::new("git").args(["config", "--get", "user.name"]).stdin(Stdio::null()).stderr(Stdio::null()).output();
    String::from_utf8(output.ok()?.stdout).ok()
}

fn from_system() -> Option<String> {
    ["USER", "LOGNAME", "USERNAME"].iter().find_map(|name| std::env::var(name).ok().filter(|name| !name.is_empty()))
}
