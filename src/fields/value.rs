//! What each field should say, and whether it does.

use std::borrow::Cow;

use serde::Serialize;

use super::reach::{Reach, Target};
use crate::revisions::Splice;

/// How a field's stored result stands to the document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum FieldStatus {
    /// It says what it should
    Current,
    /// An update would change it
    Stale,
    /// Its target is gone, or its code is wrong
    Broken,
    /// It is locked against updates
    Locked,
    /// It needs page layout or outside data
    Unavailable,
}

impl FieldStatus {
    pub(crate) fn is_wrong(self) -> bool {
        matches!(self, FieldStatus::Stale | FieldStatus::Broken)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            FieldStatus::Current => "current",
            FieldStatus::Stale => "stale",
            FieldStatus::Broken => "broken",
            FieldStatus::Locked => "locked",
            FieldStatus::Unavailable => "unavailable",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    pub status: FieldStatus,
    pub computed: Option<String>,
    /// A stale table of contents has none until [`super::Values::reason`] is asked.
    pub reason: Option<Cow<'static, str>>,
    /// It follows the clock or the user, so it is never stale and is updated only on request.
    pub on_request: bool,
    /// It spells a number in English where Word would use another language, so only naming it updates it.
    pub approximate: bool,
    pub(super) corrections: Option<Box<Corrections>>,
    pub(super) reach: Reach,
}

impl Default for Value {
    fn default() -> Value {
        let (computed, reason, on_request, approximate, corrections, reach) = Default::default();
        Value { status: FieldStatus::Current, computed, reason, on_request, approximate, corrections, reach }
    }
}

impl Value {
    /// The start of what it refers to.
    pub fn target(&self) -> Option<Target> {
        self.reach.target()
    }
}

/// How to bring a table of contents up to date. Entries are given by their paragraphs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Corrections {
    pub reworded: Vec<(usize, Vec<Splice>)>,
    pub surplus: Vec<usize>,
    pub missing: Vec<super::entries::NewEntry>,
}

/// Whether two results read the same: direction marks and the kind or amount of white space do not count.
pub fn same_result(one: &str, other: &str) -> bool {
    let words = |text: &str| text.replace(['\u{200E}', '\u{200F}', '\u{AD}'], "").replace('\u{2011}', "-");
    one == other || words(one).split_whitespace().eq(words(other).split_whitespace())
}
