//! What each field should say, and whether it does.

use std::borrow::Cow;
use std::ops::Range;

use serde::Serialize;

use super::Scene;
use super::evaluate::Evaluator;
use crate::document::AnchorRef;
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

/// A paragraph, and the bookmark in it if there is one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    pub paragraph: usize,
    pub bookmark: Option<AnchorRef>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    pub status: FieldStatus,
    pub computed: Option<String>,
    pub reason: Option<Cow<'static, str>>,
    /// It follows the clock or the user, so it is never stale and is updated only on request.
    pub on_request: bool,
    /// The start of what it refers to.
    pub target: Option<Target>,
    /// For a table of contents: how to correct each entry, by its paragraph.
    pub(super) corrections: Vec<(usize, Vec<Splice>)>,
    /// The paragraphs whose text it depends on.
    pub(super) reads: Vec<Range<usize>>,
}

/// By field.
#[derive(Debug, Default, PartialEq)]
pub struct Values {
    pub list: Vec<Value>,
    /// The extent of each field's reads and its target's paragraph, apart from the list so that a search is quick.
    reach: Vec<[u32; 3]>,
    pub stale: usize,
    pub broken: usize,
}

impl Values {
    /// The values of some fields, with no earlier values to lean on.
    pub fn compute<'a>(scene: &'a Scene<'a>, fields: Range<usize>) -> Vec<Value> {
        Evaluator::new(scene, &[]).run(fields.collect()).into_iter().map(|row| row.1).collect()
    }

    pub fn from_list(list: Vec<Value>) -> Values {
        let count = |status: FieldStatus| list.iter().filter(|value| value.status == status).count();
        Values {
            reach: list.iter().map(reach).collect(),
            stale: count(FieldStatus::Stale),
            broken: count(FieldStatus::Broken),
            list,
        }
    }

    /// The new values of the fields that depend on paragraphs whose text changed. `emptied` says that one of them
    /// lost or gained all its text, which decides whether a heading belongs in a table of contents.
    pub fn recompute<'a>(&'a self, scene: &'a Scene<'a>, paragraphs: &[usize], emptied: bool) -> Vec<(usize, Value)> {
        let (Some(&first), Some(&last)) = (paragraphs.first(), paragraphs.last()) else { return Vec::new() };
        let touched = |range: &Range<usize>| {
            paragraphs.get(paragraphs.partition_point(|&n| n < range.start)).is_some_and(|n| range.contains(n))
        };
        let near = (0..self.reach.len())
            .filter(|&field| self.reach[field][0] as usize <= last && first < self.reach[field][1] as usize);
        let mut fields: Vec<usize> = near.filter(|&field| self.list[field].reads.iter().any(touched)).collect();
        if emptied {
            fields.extend(scene.sources.with_keyword("TOC"));
            fields.sort_unstable();
            fields.dedup();
        }
        Evaluator::new(scene, &self.list).run(fields)
    }

    pub fn replace(&mut self, fresh: Vec<(usize, Value)>) {
        for (field, value) in fresh {
            self.tally(self.list[field].status, -1);
            self.tally(value.status, 1);
            self.reach[field] = reach(&value);
            self.list[field] = value;
        }
    }

    fn tally(&mut self, status: FieldStatus, by: isize) {
        match status {
            FieldStatus::Stale => self.stale = self.stale.saturating_add_signed(by),
            FieldStatus::Broken => self.broken = self.broken.saturating_add_signed(by),
            _ => {}
        }
    }

    /// The fields that refer to something in a paragraph.
    pub fn referring_to(&self, paragraph: usize) -> impl Iterator<Item = usize> {
        (0..self.reach.len()).filter(move |&field| self.reach[field][2] as usize == paragraph)
    }
}

fn reach(value: &Value) -> [u32; 3] {
    let (from, to) =
        value.reads.iter().fold((usize::MAX, 0), |all, range| (all.0.min(range.start), all.1.max(range.end)));
    [from as u32, to as u32, value.target.map_or(u32::MAX, |target| target.paragraph as u32)]
}
