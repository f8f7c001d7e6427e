//! What can go wrong, in words for the user.

use std::io;
use std::path::PathBuf;

/// Why a file could not be opened or saved, or why a command was not carried out.
///
/// Whatever the cause, the document is as it was before the call.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file system failed.
    #[error("cannot {action} {}: {}", path.display(), plain(source))]
    Io {
        /// What was being done, such as `read` or `write`.
        action: &'static str,
        /// The file concerned.
        path: PathBuf,
        /// The system's error.
        source: io::Error,
    },
    /// The bytes are not a Word document, or are past a limit.
    #[error("{0}")]
    Unreadable(String),
    /// The document's enforced protection forbids the command.
    #[error("{0}")]
    Protected(String),
    /// The command names something that is not there, or cannot be done safely.
    #[error("{0}")]
    Refused(String),
}

/// A result whose error is [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn io(action: &'static str, path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Error {
        move |source| Error::Io { action, path: path.into(), source }
    }

    /// Names the file in a message that does not yet.
    pub(crate) fn in_file(self, path: &std::path::Path) -> Error {
        match self {
            Error::Unreadable(why) => Error::Unreadable(format!("{}: {why}", path.display())),
            other => other,
        }
    }

    pub(crate) fn refused(why: impl Into<String>) -> Error {
        Error::Refused(why.into())
    }
}

/// The system's message without its error number.
pub(crate) fn plain(error: &io::Error) -> String {
    let message =
        if error.kind() == io::ErrorKind::NotFound { "No such file or folder".to_owned() } else { error.to_string() };
    message.split(" (os error").next().unwrap_or_default().to_owned()
}
