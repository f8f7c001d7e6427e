//! Review Word files: list their text, tracked changes, comments and fields; decide, answer and update them; and
//! save a file that differs only by what was done.
//!
//! ```
//! use docxrev::{Command, Decision, Review, View};
//!
//! let mut review = Review::open("assets/sample.docx")?;
//! let sellers = review.revisions().into_iter().filter(|change| change.author == "Seller");
//! review.apply(Command::Decide { decision: Decision::Accept, changes: sellers.map(|change| change.id).collect() })?;
//!
//! let on = review.select(1, None)?;
//! review.set_author("Buyer");
//! review.apply(Command::AddComment { on, text: "Agreed, subject to the points below.".into() })?;
//!
//! assert!(review.revisions().iter().all(|change| change.author != "Seller"));
//! assert!(review.paragraphs(View::Final).iter().any(|paragraph| paragraph.text.contains("thirty days")));
//!
//! let folder = tempfile::tempdir()?;
//! review.save(folder.path().join("answered.docx"))?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cleaning;
mod cli;
mod comments;
mod compare;
mod controls;
mod dates;
mod document;
mod drafting;
mod error;
mod fields;
mod layout;
mod limits;
mod numbering;
mod package;
mod parallel;
mod ranges;
mod review;
mod revisions;
mod session;
#[cfg(test)]
mod testing;
mod tui;
mod wording;
mod words;
mod xml;

pub use cleaning::Residue;
pub use cli::run;
pub use compare::Options as CompareOptions;
pub use document::{Story, View};
pub use error::{Error, Result};
pub use fields::FieldStatus;
pub use review::{
    Audit, AuditFinding, AuditKind, Combined, Command, Comment, ContentControl, DefinedTerm, Emphasis, Field, Finding,
    FindingKind, Outcome, Paragraph, Redline, Reference, Restructuring, Review, Revision, Selection,
};
pub use revisions::{ChangeKind, Decision};
pub use wording::ReferenceStatus;
