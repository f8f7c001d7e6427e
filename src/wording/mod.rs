//! A contract as its reviewer reads it: clause addresses, typed references and defined terms.
//!
//! What one paragraph says is read once and kept with its facts. The outline and the references are worked out from
//! those. A false alarm costs more than a miss, so whatever is unsure is left out.

mod definitions;
mod gist;
mod keywords;
mod mentions;
mod numbers;
mod outline;
mod references;
mod resolve;
mod scan;
mod terms;
mod topics;
mod uses;

pub use definitions::Manner;
pub use gist::{Gist, says_the_same};
pub use outline::{Ground, Outline};
pub use references::{Memory, ReferenceStatus, References, Typed};
pub use resolve::addressed;
pub use scan::{Opening, Scan};
pub use terms::{Term, Terms};
pub use topics::Topics;
