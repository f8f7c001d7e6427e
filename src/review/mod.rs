//! A document under review: the one door for commands, the history, and all that is derived from the trees.

mod auditing;
mod combining;
mod command;
mod commands;
mod comparing;
mod derived;
mod history;
mod protection;
mod reports;

use std::io;
use std::path::{Path, PathBuf};

use jiff::ZonedDateTime;

pub use auditing::{Audit, AuditFinding, AuditKind, UNTRACKED};
pub use combining::Combined;
pub use command::{Command, Emphasis, Outcome, Restructuring, Selection};
pub use comparing::Redline;
pub use history::Action;
pub use protection::Identity;
pub use reports::{
    Comment, Consequence, ContentControl, DefinedTerm, Effort, Field, Filter, Finding, FindingKind, Paragraph,
    Reference, Revision, verdict,
};

use crate::document::{Document, Stretches};
use crate::error::{Error, Result};
use crate::fields::Environment;
use crate::package::{self, Package};
use crate::xml::Extent;
use derived::Derived;
use history::History;

/// A Word document, open for review.
///
/// List what it holds, [`apply`](Review::apply) commands, and [`save`](Review::save) it. The saved file differs from
/// the opened one only by what the commands did.
pub struct Review {
    pub(crate) document: Document,
    derived: Derived,
    history: History,
    memory: crate::wording::Memory,
    environment: Environment,
    pub(crate) identity: Identity,
    pub(crate) ignores_protection: bool,
    /// Counts the times that the document has changed, for whoever caches what it says.
    pub(crate) generation: u64,
    /// The paragraphs that the latest generation reworded, if it did nothing else.
    reworded: Option<Stretches>,
}

impl Review {
    /// Opens a `.docx`, `.docm`, `.dotx` or `.dotm` file.
    pub fn open(path: impl AsRef<Path>) -> Result<Review> {
        Review::open_with_password(path, None)
    }

    /// Opens a file that may be encrypted. If it is, it is saved encrypted with the same password.
    pub fn open_with_password(path: impl AsRef<Path>, password: Option<&str>) -> Result<Review> {
        let path = path.as_ref();
        let read = Package::open(path, password).and_then(|package| Document::read(package, Extent::Whole));
        read.and_then(|document| Review::new(document, Some(path.to_owned()))).map_err(|error| error.in_file(path))
    }

    pub(crate) fn is_encrypted(&self) -> bool {
        self.document.package.password.is_some()
    }

    /// What takes content from an encrypted file is encrypted too.
    fn share_password_of(&mut self, other: &Review) {
        let own = &mut self.document.package.password;
        *own = own.take().or(other.document.package.password.clone());
    }

    /// Opens a document that is in memory.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Review> {
        Review::new(Document::read(Package::new(bytes)?, Extent::Whole)?, None)
    }

    pub(crate) fn new(document: Document, path: Option<PathBuf>) -> Result<Review> {
        let environment =
            Environment { now: ZonedDateTime::now(), user: "Reviewer".to_owned(), path, answers: Default::default() };
        Ok(Review {
            derived: Derived::read(&document)?,
            document,
            history: History::default(),
            memory: Default::default(),
            environment,
            identity: Identity::default(),
            ignores_protection: false,
            generation: 0,
            reworded: None,
        })
    }

    /// Sets the name that new comments and suggestions bear. It is `Reviewer` until then.
    pub fn set_author(&mut self, name: &str) {
        self.environment.user = name.to_owned();
        self.derived.forget_values();
    }

    /// Lets commands through that the document's protection forbids. The saved file keeps its protection.
    pub fn ignore_protection(&mut self, ignore: bool) {
        self.ignores_protection = ignore;
    }

    pub(crate) fn author(&self) -> &str {
        &self.environment.user
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.environment.path.as_deref()
    }

    /// Fields may show the file's name.
    pub(crate) fn set_path(&mut self, path: &Path) {
        if self.path() != Some(path) {
            self.environment.path = Some(path.to_owned());
            self.derived.forget_values();
            self.next_generation(None);
        }
    }

    fn next_generation(&mut self, reworded: Option<Stretches>) {
        (self.generation, self.reworded) = (self.generation + 1, reworded);
    }

    /// Some paragraphs of the body, if only their text and formatting have changed since a generation: no label, and no
    /// field that reaches outside them.
    pub(crate) fn reworded_since(&self, generation: u64) -> Option<&Stretches> {
        self.reworded.as_ref().filter(|_| generation + 1 == self.generation)
    }

    /// Puts another document in the place of this one, with no history.
    pub(crate) fn start_from(&mut self, bytes: Vec<u8>) -> Result<()> {
        let Review { document, derived, .. } = Review::from_bytes(bytes)?;
        (self.document, self.derived, self.history) = (document, derived, History::default());
        self.memory = Default::default();
        self.next_generation(None);
        Ok(())
    }

    /// Writes the document to a file, atomically: if the save fails, whatever was there is left whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let extension = |path: &Path| Some(path.extension()?.to_str()?.to_ascii_lowercase());
        let other_kind = |wanted: &str| {
            let given = extension(path).filter(|given| ["docx", "docm", "dotx", "dotm"].contains(&given.as_str()));
            given.is_some() && given.as_deref() != Some(wanted) && given != self.path().and_then(extension)
        };
        if let Some(wanted) = self.document.extension().filter(|wanted| other_kind(wanted)) {
            return Err(Error::refused(format!(
                "Word would not open {}: this kind of document must end in .{wanted}",
                path.display()
            )));
        }
        package::replace_file(path, |out| match self.document.package.password {
            Some(_) => io::Write::write_all(out, &self.to_bytes()?),
            None => self.document.write_to(out),
        })
        .map_err(Error::io("write", path))
    }

    /// The document as it would be saved.
    pub fn to_bytes(&self) -> io::Result<Vec<u8>> {
        let bytes = self.document.to_bytes()?;
        match &self.document.package.password {
            Some(password) => package::encrypt(&bytes, password),
            None => Ok(bytes),
        }
    }
}
