//! Word's list labels (§17.9) and note numbers.

mod counting;
mod definitions;
mod format;
mod label;
mod notes;
mod spelled;

pub use counting::{InlineNumber, Labels, Numbered};
pub use definitions::{Definitions, Suffix};
pub use format::NumberFormat;
pub use label::{Label, Numerals, Wording};
pub use notes::NoteNumbers;
