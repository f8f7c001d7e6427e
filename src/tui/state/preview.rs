//! What accepting and rejecting the highlighted change would do.

use super::cursor::Current;
use crate::Review;
use crate::review::Consequence;

pub struct Outcomes {
    pub accepting: Consequence,
    pub rejecting: Consequence,
    change: Current,
    generation: u64,
}

/// The outcomes are kept until the highlight moves or the document changes.
#[derive(Default)]
pub struct Preview(Option<Outcomes>);

impl Preview {
    pub fn of(&self, review: &Review, change: Current) -> Option<&Outcomes> {
        self.0.as_ref().filter(|known| known.generation == review.generation && known.change == change)
    }

    /// Returns whether there is something new to say.
    pub fn work_out(&mut self, review: &mut Review, change: Current) -> bool {
        if self.of(review, change).is_some() {
            return false;
        }
        let [accepting, rejecting] = review.consequences(change.change, change.half);
        let says_something = !accepting.phrases.is_empty() || !rejecting.phrases.is_empty();
        self.0 = Some(Outcomes { accepting, rejecting, change, generation: review.generation });
        says_something
    }

    /// Whether no change has been highlighted yet.
    pub fn is_unused(&self) -> bool {
        self.0.is_none()
    }
}
