//! Comments (§17.13.4), and the parts that Word keeps beside them for threads and their state.

mod side_parts;
mod threads;
mod write;

pub use threads::{Comment, Threads};
pub use write::{add, delete, edit, reply, set_resolved};
