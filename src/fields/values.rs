//! The values of all the fields, and keeping them up to date.

use std::ops::Range;

use super::evaluate::{Depth, Evaluator};
use super::hulls::Hulls;
use super::reach::{LACKS_A_NAME, Scope};
use super::scene::Scene;
use super::value::{FieldStatus, Value};
use crate::document::{Shift, Stretches};

/// What has changed since the values were worked out.
pub struct Disturbance<'a> {
    pub paragraphs: &'a Shift,
    pub fields: &'a Shift,
    /// The paragraphs with another text or number.
    pub changed: &'a Stretches,
    /// The keys of the bookmarks that are new.
    pub names: &'a [u64],
    pub counters: bool,
    pub structure: bool,
}

/// By field.
#[derive(Debug, Default, PartialEq)]
pub struct Values {
    pub list: Vec<Value>,
    hulls: Hulls,
    pub stale: usize,
    pub broken: usize,
}

impl Values {
    /// The values of some fields, with no earlier values to lean on.
    pub fn compute<'a>(scene: &'a Scene<'a>, fields: Range<usize>, depth: Depth) -> Vec<Value> {
        Evaluator::new(scene, &[], depth).run(fields.collect())
    }

    pub fn from_list(list: Vec<Value>) -> Values {
        let count = |status: FieldStatus| list.iter().filter(|value| value.status == status).count();
        let hulls = list.iter().map(|value| &value.reach).collect();
        Values { stale: count(FieldStatus::Stale), broken: count(FieldStatus::Broken), hulls, list }
    }

    /// Why a field is as it is. That of a stale table of contents is worked out only now.
    pub fn reason<'a>(&'a self, scene: &'a Scene<'a>, field: usize) -> Option<String> {
        let value = &self.list[field];
        match value.status == FieldStatus::Stale && value.reason.is_none() {
            true => Evaluator::new(scene, &self.list, Depth::Reason).run(vec![field]).pop()?.reason.map(String::from),
            false => value.reason.as_deref().map(str::to_owned),
        }
    }

    /// Makes room for the new fields, and gives them with those that hang on what changed.
    pub fn disturb(&mut self, scene: &Scene<'_>, disturbance: &Disturbance<'_>) -> Vec<usize> {
        let Disturbance { paragraphs, fields, changed, names, counters, structure } = *disturbance;
        for field in fields.windows.iter().flat_map(|window| window.old.clone()) {
            self.tally(self.list[field].status, -1);
        }
        fields.splice(&mut self.list, |window| vec![Value::default(); window.new.len()]);
        self.hulls.shift(fields, paragraphs);
        if !paragraphs.is_still() {
            self.list.iter_mut().for_each(|value| value.reach.carry(paragraphs));
        }
        let (windows, mut wanted) = (paragraphs.fresh(), Vec::from_iter(fields.fresh().positions()));
        let concerns = [
            (true, Scope::Headings as u8),
            (counters, Scope::Counters as u8),
            (structure, Scope::Structure as u8),
            (!names.is_empty(), LACKS_A_NAME),
        ];
        let concerns = concerns.into_iter().filter(|&(matters, _)| matters).map(|(_, bit)| bit).sum();
        for field in self.hulls.meeting(changed.bounds(), concerns) {
            let reach = &self.list[field].reach;
            if reach.meets(changed)
                || reach.awaits(names)
                || structure && reach.takes_in(Scope::Structure)
                || counters && reach.takes_in(Scope::Counters)
                || reach.takes_in(Scope::Headings) && super::contents::would_list(scene, field, &windows)
            {
                wanted.push(field);
            }
        }
        wanted.sort_unstable();
        wanted.dedup();
        wanted
    }

    pub fn recompute<'a>(&'a self, scene: &'a Scene<'a>, fields: Vec<usize>) -> Vec<(usize, Value)> {
        let values = Evaluator::new(scene, &self.list, Depth::Status).run(fields.clone());
        fields.into_iter().zip(values).collect()
    }

    /// Gives the fields that have another status now.
    pub fn replace(&mut self, fresh: Vec<(usize, Value)>) -> Stretches {
        let mut differing = Vec::new();
        for (field, value) in fresh {
            differing.extend((value.status != self.list[field].status).then_some(field..field + 1));
            self.tally(self.list[field].status, -1);
            self.tally(value.status, 1);
            self.hulls.set(field, &value.reach);
            self.list[field] = value;
        }
        differing.into_iter().collect()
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
        let near = self.hulls.meeting(paragraph..paragraph + 1, 0).into_iter();
        near.filter(move |&n| self.list[n].target().is_some_and(|target| target.paragraph == paragraph))
    }
}
