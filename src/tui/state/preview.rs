//! What accepting and rejecting the highlighted change would do.

use super::cursor::Current;
use crate::Review;
use crate::review::{Consequence, Effort};

pub struct Outcomes {
    pub accepting: Consequence,
    pub rejecting: Consequence,
    change: Current,
    generation: u64,
}

/// The outcomes are kept until the highlight moves or the document changes.
#[derive(Default)]
pub struct Preview {
    known: Option<Outcomes>,
    /// The change, and the generation, for which a quick look was not enough.
    put_off: Option<(Current, u64)>,
}

impl Preview {
    pub fn of(&self, review: &Review, change: Current) -> Option<&Outcomes> {
        self.known.as_ref().filter(|known| known.generation == review.generation && known.change == change)
    }

    pub fn work_out(&mut self, review: &mut Review, change: Current, effort: Effort) {
        let is_put_off = effort == Effort::Quick && self.put_off == Some((change, review.generation));
        if is_put_off || self.of(review, change).is_some() {
            return;
        }
        let outcomes = review.consequences(change.change, change.half, effort);
        self.put_off = outcomes.is_none().then_some((change, review.generation));
        let Some([accepting, rejecting]) = outcomes else { return };
        self.known = Some(Outcomes { accepting, rejecting, change, generation: review.generation });
    }

    /// Whether no change has been highlighted yet.
    pub fn is_unused(&self) -> bool {
        self.known.is_none()
    }
}
