//! A Word document: its parts, its paragraphs in reading order, and what is in them.

mod control;
pub mod dates;
mod direction;
mod entries;
mod facts;
mod field_spans;
pub mod flow;
mod format;
mod index;
pub mod inline;
mod marks;
pub mod math;
pub mod order;
mod page;
mod parts;
mod properties;
pub mod runs;
mod settings;
mod styles;
pub mod symbols;
pub mod table;
mod transaction;
mod view;

pub use control::{Control, ControlKind};
pub use facts::{Anchor, Content, Facts, Listing, key_of};
pub use field_spans::{FieldForm, FieldSpan, FieldSpans};
pub use format::{Alignment, ParagraphFormat, RunFormat, Script, twips};
pub use index::{AnchorRef, Entry, Index, Place, Reread, Story};
pub use inline::AnchorKind;
pub use marks::{Host, Mark, is_revision, is_snapshot_holder, marks_within};
pub use page::{Mapped, ObjectText, Page};
pub use parts::{Document, NodeRef, PartId, Role};
pub use settings::{Restriction, Settings};
pub use styles::{StyleId, Styles};
pub use transaction::{Edits, Transaction};
pub use view::{Presence, View, properties_in};
