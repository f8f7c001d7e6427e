//! What may be lost by saving over a file.

use std::path::Path;

use super::locks::{Lock, other_lock};
use crate::review::Review;

/// A reason to ask before saving.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    ChangedOnDisk,
    Exists,
    OpenIn(&'static str),
    Signed,
}

impl std::fmt::Display for Hazard {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Hazard::ChangedOnDisk => write!(f, "the file has changed on disk since it was opened"),
            Hazard::Exists => write!(f, "a file of that name is already there"),
            Hazard::OpenIn(program) => write!(f, "the file is open in {program}"),
            Hazard::Signed => write!(f, "saving voids the document's digital signature"),
        }
    }
}

/// The hazards of saving a review to a path that do not depend on its history.
pub fn hazards(review: &Review, path: &Path, lock: Option<&Lock>) -> Vec<Hazard> {
    let voids = review.document.signed && review.document.is_edited();
    other_lock(path, lock).map(Hazard::OpenIn).into_iter().chain(voids.then_some(Hazard::Signed)).collect()
}
