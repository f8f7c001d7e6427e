//! The values of all the fields, and keeping them up to date.

use std::ops::Range;

use super::evaluate::Evaluator;
use super::scene::Scene;
use super::value::{FieldStatus, Value};

/// The paragraphs that a field reads and the one that it points at, small so that a search is quick.
#[derive(Debug, PartialEq)]
struct Reach {
    reads: Range<u32>,
    target: u32,
}

impl Reach {
    fn of(value: &Value) -> Reach {
        let reads = value.reads.iter().map(|range| range.start as u32..range.end as u32);
        Reach {
            reads: reads.reduce(|all, range| all.start.min(range.start)..all.end.max(range.end)).unwrap_or_default(),
            target: value.target.map_or(u32::MAX, |target| target.paragraph as u32),
        }
    }
}

/// By field.
#[derive(Debug, Default, PartialEq)]
pub struct Values {
    pub list: Vec<Value>,
    reach: Vec<Reach>,
    pub stale: usize,
    pub broken: usize,
}

impl Values {
    /// The values of some fields, with no earlier values to lean on.
    pub fn compute<'a>(scene: &'a Scene<'a>, fields: Range<usize>) -> Vec<Value> {
        Evaluator::new(scene, &[]).run(fields.collect()).into_iter().map(|(_, value)| value).collect()
    }

    pub fn from_list(list: Vec<Value>) -> Values {
        let count = |status: FieldStatus| list.iter().filter(|value| value.status == status).count();
        Values {
            reach: list.iter().map(Reach::of).collect(),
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
        let near = (0..self.reach.len()).filter(|&field| {
            self.reach[field].reads.start as usize <= last && first < self.reach[field].reads.end as usize
        });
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
            self.reach[field] = Reach::of(&value);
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
        (0..self.reach.len()).filter(move |&field| self.reach[field].target as usize == paragraph)
    }
}
