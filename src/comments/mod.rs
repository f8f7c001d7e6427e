//! Comments (§17.13.4), and the parts that Word keeps beside them for threads and their state.

mod editing;
mod side_parts;
mod threads;
mod write;

pub use editing::edit;
pub use threads::{Comment, Threads};
pub use write::{add, delete, reply, set_resolved};
