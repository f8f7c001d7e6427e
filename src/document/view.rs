//! The three ways to look at a document that has tracked changes.

use serde::{Deserialize, Serialize};

use crate::xml::{Element, Name, w};

/// Which side of the tracked changes to read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum View {
    /// Insertions and deletions, both marked
    #[default]
    Markup,
    /// As if every change were accepted
    Final,
    /// As if every change were rejected
    Original,
}

impl View {
    /// The views whose properties and numbers differ, in the order of [`View::side`].
    pub(crate) const SIDES: [View; 2] = [View::Final, View::Original];

    /// An index into a pair of (current, original) values. Markup has the current properties and numbers.
    pub(crate) fn side(self) -> usize {
        usize::from(self == View::Original)
    }
}

/// Whether something is a pending insertion, a pending deletion, both or neither.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Presence {
    pub inserted: bool,
    pub deleted: bool,
}

impl Presence {
    /// What the markers among these properties say of their owner.
    pub fn marked_in(properties: Option<Element<'_>>) -> Presence {
        let mut presence = Presence::default();
        for marker in properties.into_iter().flat_map(Element::stored) {
            presence.inserted |= matches!(marker.name(), w::ins | w::moveTo | w::cellIns);
            presence.deleted |= matches!(marker.name(), w::del | w::moveFrom | w::cellDel);
        }
        presence
    }

    pub fn shown_in(self, view: View) -> bool {
        match view {
            View::Markup => true,
            View::Final => !self.deleted,
            View::Original => !self.inserted,
        }
    }

    pub fn is_tracked(self) -> bool {
        self.inserted || self.deleted
    }

    pub fn or(self, other: Presence) -> Presence {
        Presence { inserted: self.inserted || other.inserted, deleted: self.deleted || other.deleted }
    }
}

/// An element's properties in a view: the Original view reads the snapshot in a tracked property change.
pub fn properties_in(owner: Element<'_>, name: Name, view: View) -> Option<Element<'_>> {
    snapshot_in(owner.child(name)?, view)
}

/// The same from the properties themselves.
pub fn snapshot_in(live: Element<'_>, view: View) -> Option<Element<'_>> {
    match live.stored().find(|child| view == View::Original && super::is_snapshot_holder(child.name())) {
        Some(change) => change.child(live.name()),
        None => Some(live),
    }
}
