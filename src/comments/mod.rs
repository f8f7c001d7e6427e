//! Comments (§17.13.4), and the parts that Word keeps beside them for threads and their state.

mod arriving;
mod editing;
mod side_parts;
mod threads;
mod write;

pub use arriving::{Arrival, enrol, make_room, utc_of};
pub use editing::edit;
pub use threads::{Comment, Threads, key_of};
pub use write::{add, delete, reply, set_resolved};
