//! What is read out of a review: text, listings, filters, checks and the consequences of a decision.

mod check;
mod consequences;
mod controls;
mod critic;
mod filter;
mod listing;
mod text;
mod wording;

pub use check::{Finding, FindingKind, verdict};
pub use consequences::{Consequence, Effort};
pub use controls::ContentControl;
pub use filter::Filter;
pub use listing::{Comment, Field, Paragraph, Revision};
pub use wording::{DefinedTerm, Reference};
