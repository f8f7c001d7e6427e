//! Tracked changes (§17.13.5): grouping marks into changes, deciding them, and making new ones.

mod blocks;
mod change;
mod changes;
mod decide;
mod decision;
mod describe;
mod grouping;
mod mend;
mod moves;
mod paragraphs;
mod properties;
mod reshaping;
mod signature;
pub mod simple_fields;
mod splice;
mod tables;
mod tags;
mod track;
mod work;

pub use change::{Change, ChangeKind, Half, Piece, Subject, half_of};
pub use changes::Changes;
pub use decide::{Scope, decide};
pub use decision::Decision;
pub use describe::{NO_DIFFERENCE, describe};
pub use grouping::waiting;
pub use moves::edited_moves;
pub use signature::Signature;
pub use splice::{Splice, branches_agree};
pub use tags::{is_range_marker, range_of};
pub use track::Tracker;
