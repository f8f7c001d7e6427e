//! Handing text to the user's editor in a private file. No shell runs, and no document text is among the arguments.

use std::io::{self, Write};
use std::path::Path;
use std::process::Command;

use encoding_rs::{UTF_8, WINDOWS_1252};
use tempfile::NamedTempFile;

use crate::error::plain;
use crate::tui::overlays::Edited;

pub fn file_with(text: &str) -> io::Result<NamedTempFile> {
    let mut file = tempfile::Builder::new().prefix("docxrev-").suffix(".txt").tempfile()?;
    writeln!(file, "{text}")?;
    Ok(file)
}

pub fn run(file: &Path) -> io::Result<()> {
    let editor =
        ["VISUAL", "EDITOR"].iter().find_map(|name| std::env::var(name).ok().filter(|value| !value.trim().is_empty()));
    let words = shlex::split(editor.as_deref().unwrap_or("vi")).unwrap_or_default();
    let (program, arguments) =
        words.split_first().ok_or_else(|| io::Error::other("VISUAL or EDITOR has an unmatched quote"))?;
    super::screen::give_back();
    let status = Command::new(program).args(arguments).arg(file).status();
    match status.map_err(|error| io::Error::other(format!("{program}: {}", plain(&error))))? {
        status if status.success() => Ok(()),
        status => Err(io::Error::other(format!("{program} ended with {status}"))),
    }
}

/// What the editor last saved. A byte-order mark names the encoding; without one, what is not UTF-8 is a guess.
pub fn saved_in(file: &Path) -> io::Result<Edited> {
    let bytes = std::fs::read(file)?;
    let (text, _, guessed) = UTF_8.decode(&bytes);
    let text = if guessed { WINDOWS_1252.decode(&bytes).0 } else { text }.replace("\r\n", "\n");
    Ok(Edited { text: text.strip_suffix('\n').unwrap_or(&text).to_owned(), guessed })
}
