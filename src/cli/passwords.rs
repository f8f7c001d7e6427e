//! The password of an encrypted file: from the environment, or else from the person at the terminal.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use crate::{package, words};

/// Two files may be opened at once, but only one question can be asked.
static ASKING: Mutex<()> = Mutex::new(());

/// Nothing, if the file needs none or none can be had.
pub fn of(path: &Path) -> Option<String> {
    let ask = || {
        let _turn = ASKING.lock().unwrap_or_else(PoisonError::into_inner);
        super::progress::stop();
        let question = words::one_line(&format!("Password for {}: ", path.display()));
        io::stdin().is_terminal().then(|| rpassword::prompt_password(question).ok()).flatten()
    };
    package::needs_password(path).then(|| std::env::var("DOCXREV_PASSWORD").ok().or_else(ask)).flatten()
}
