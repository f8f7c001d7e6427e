//! The marks that editors leave beside a file that they have open.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

fn beside(path: &Path, name: impl Fn(&str) -> String) -> PathBuf {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    path.with_file_name(name(&path.file_name().unwrap_or_default().to_string_lossy()))
}

fn own_name(name: &str) -> String {
    format!(".~docxrev.{name}#")
}

/// docxrev's own mark. The system holds the lock, so a mark left by a killed process counts for nothing.
pub struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    /// Nothing, if another docxrev has the lock or the folder cannot be written.
    pub fn take(document: &Path) -> Option<Lock> {
        let path = beside(document, own_name);
        let file = File::create_new(&path).or_else(|_| File::open(&path)).ok()?;
        file.try_lock().ok()?;
        Some(Lock { path, _file: file })
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// The other program that has the file open, if any.
pub fn other_lock(document: &Path, own: Option<&Lock>) -> Option<&'static str> {
    // Word puts `~$` before a short name, and in place of the first one or two letters of a longer one.
    let word =
        |dropped: usize| beside(document, |name| format!("~${}", name.chars().skip(dropped).collect::<String>()));
    let ours = beside(document, own_name);
    let held = || File::open(&ours).is_ok_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock)));
    if (0..3).any(|dropped| word(dropped).exists()) {
        Some("Word")
    } else if beside(document, |name| format!(".~lock.{name}#")).exists() {
        Some("LibreOffice")
    } else if own.is_none_or(|own| own.path != ours) && held() {
        Some("another docxrev")
    } else {
        None
    }
}
