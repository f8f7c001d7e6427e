//! Who the reviewer is.

use std::process::{Command, Stdio};

use super::config::Config;
use super::options::Rights;
use crate::Review;

/// Gives a review the user's name and rights. Asking git takes a moment, so that is done only if a name is `needed`,
/// or if the document's protection depends on it.
pub fn introduce(review: &mut Review, rights: &Rights, config: &Config, needed: bool) {
    review.ignore_protection(rights.ignore_protection);
    review.identity = config.identity.clone();
    let given = |name: Option<String>| name.filter(|name| !name.trim().is_empty());
    let matters = needed || review.document.settings.restriction.is_some();
    let found = || matters.then(|| given(from_git()).or_else(from_system)).flatten();
    if let Some(name) = given(rights.name.clone()).or_else(|| given(config.name.clone())).or_else(found) {
        review.set_author(name.trim());
    }
}

fn from_git() -> Option<String> {
    let output =
        Command::new("git").args(["config", "--get", "user.name"]).stdin(Stdio::null()).stderr(Stdio::null()).output();
    String::from_utf8(output.ok()?.stdout).ok()
}

fn from_system() -> Option<String> {
    ["USER", "LOGNAME", "USERNAME"].iter().find_map(|name| std::env::var(name).ok().filter(|name| !name.is_empty()))
}
