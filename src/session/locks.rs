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

/// The right to read a file and then replace it, which docxrev processes take in turns.
pub struct Turn {
    _file: Option<File>,
}

impl Turn {
    /// Waits for whoever is replacing the file. One that is not there yet, or cannot be locked, needs no waiting.
    #[cfg(unix)]
    pub fn take(document: &Path) -> Turn {
        use std::os::unix::fs::MetadataExt;
        let identity = |data: fs::Metadata| (data.dev(), data.ino());
        loop {
            let file = Some(document).filter(|path| path.is_file()).and_then(|path| File::open(path).ok());
            let Some(file) = file.filter(|file| file.lock().is_ok()) else { return Turn { _file: None } };
            // Whoever had the turn has put another file under the name, and it is that one's lock that counts.
            if file.metadata().map(identity).ok() == fs::metadata(document).map(identity).ok() {
                return Turn { _file: Some(file) };
            }
        }
    }

    /// Elsewhere a locked file cannot be replaced.
    #[cfg(not(unix))]
    pub fn take(_: &Path) -> Turn {
        Turn { _file: None }
    }
}
