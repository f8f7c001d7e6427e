//! Tracked changes (§17.13.5): grouping marks into changes, deciding them, and making new ones.

mod change;
mod decide;
mod describe;
mod grouping;
mod mend;
mod paragraphs;
mod properties;
mod tables;
mod tags;
mod track;

pub use change::{Change, ChangeKind, Changes, Half, Piece, Subject};
pub use decide::{Decision, Scope, decide};
pub use describe::{NO_DIFFERENCE, describe};
pub use track::{Signature, Splice, Tracker};
