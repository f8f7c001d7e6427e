//! The two things that can be done with a change.

use serde::{Deserialize, Serialize};

use super::change::{Half, half_of};
use crate::document::View;
use crate::xml::Name;

/// What to do with a tracked change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Decision {
    /// Make it part of the document.
    Accept,
    /// Put back what was there before.
    Reject,
}

impl Decision {
    /// The view that shows the document as this decision on everything would leave it.
    pub(super) fn view(self) -> View {
        if self == Decision::Accept { View::Final } else { View::Original }
    }

    /// Whether what a mark of this name tracks is taken out.
    pub(super) fn removes(self, mark: Name) -> bool {
        half_of(mark) == Some(if self == Decision::Accept { Half::Deletion } else { Half::Insertion })
    }

    pub(crate) fn past(self) -> &'static str {
        if self == Decision::Accept { "Accepted" } else { "Rejected" }
    }
}
