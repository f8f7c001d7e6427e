//! The parts of the reviewer's state. Each owns its fields and keeps its own rules; none knows the whole.

mod arrangement;
mod body;
mod cursor;
mod kept;
mod lists;
mod messages;
mod presentation;
mod preview;
mod search;

pub use arrangement::{Arrangement, Pane};
pub use body::Sheet;
pub use cursor::{Current, Cursor};
pub use kept::Kept;
pub use lists::{Filters, Landmark, Lists};
pub use messages::{Message, Messages, Tone};
pub use presentation::Presentation;
pub use preview::Preview;
pub use search::{Search, as_regex};
