//! SEQ: counters for captions and the like.

use rustc_hash::FxHashMap;

use super::evaluate::{Evaluator, named};
use super::fault::{Outcome, broken};
use super::format::{Raw, is_directive};
use super::{Code, Scene};
use crate::document::{AnchorRef, Story, View};

/// For each name in lower case: where each of its fields is in the body, the field, and the counter after it.
pub struct Sequences(FxHashMap<String, Vec<(AnchorRef, usize, i64)>>);

impl Sequences {
    fn count(scene: &Scene<'_>) -> Sequences {
        let (index, styles) = (scene.page.index, scene.page.document.styles(View::Markup));
        let begin = |field: usize| scene.page.fields.spans[field].begin;
        let counts = |&field: &usize| {
            let in_flow = matches!(index.entries[begin(field).paragraph].story(), Story::Body | Story::Textbox);
            in_flow && !index.presence(begin(field)).deleted && scene.sources.list[field].code.arguments.len() == 1
        };
        let mut fields: Vec<(AnchorRef, usize)> = scene
            .sources
            .with_keyword("SEQ")
            .filter(counts)
            .map(|field| (scene.in_body(begin(field)), field))
            .collect();
        fields.sort_unstable();
        let mut all: FxHashMap<String, Vec<(AnchorRef, usize, i64)>> = FxHashMap::default();
        for (at, field) in fields {
            let code = &scene.sources.list[field].code;
            let uses = all.entry(code.argument(0).unwrap_or_default().to_lowercase()).or_default();
            let (since, last) = uses.last().map_or((0, 0), |last| (last.0.paragraph + 1, last.2));
            let heading_since = |level: i32| {
                let live = index.entries[since.min(at.paragraph + 1)..=at.paragraph]
                    .iter()
                    .filter(|e| !e.facts.mark.or(e.presence()).deleted);
                live.filter_map(|entry| styles.get(entry.facts.listing[View::Final.side()].style).heading)
                    .any(|heading| i32::from(heading) <= level)
            };
            let last = if code.number('s').is_some_and(heading_since) { 0 } else { last };
            uses.push((at, field, code.number('r').map_or(last + i64::from(!code.has('c')), i64::from)));
        }
        Sequences(all)
    }
}

impl Evaluator<'_> {
    fn uses(&self, name: &str) -> &[(AnchorRef, usize, i64)] {
        self.sequences
            .get_or_init(|| Sequences::count(self.scene))
            .0
            .get(&name.to_lowercase())
            .map_or(&[], Vec::as_slice)
    }

    /// A counter's value at a field, after that field has counted.
    pub fn counter_at_field(&self, name: &str, field: usize) -> i64 {
        self.counter_at(name, (self.scene.in_body(self.scene.page.fields.spans[field].begin), field))
    }

    fn counter_at(&self, name: &str, at: (AnchorRef, usize)) -> i64 {
        let uses = self.uses(name);
        uses[..uses.partition_point(|row| (row.0, row.1) <= at)].last().map_or(0, |row| row.2)
    }

    pub fn sequence(&mut self, field: usize, code: &Code) -> Outcome<Raw> {
        let (name, begin) = (named(code)?, self.scene.page.fields.spans[field].begin);
        let value = match (code.argument(1), self.scene.page.index.entries[begin.paragraph].story()) {
            (Some(bookmark), _) => {
                let end = self.bookmark(bookmark)?.end;
                self.counter_at(name, (self.scene.in_body(end), usize::MAX))
            }
            (None, Story::Body | Story::Textbox) => self.counter_at_field(name, field),
            (None, _) if !code.has('c') => return broken("a sequence counts only in the body"),
            (None, Story::Header | Story::Footer) => {
                return super::fault::unavailable("in a header or footer it depends on the page");
            }
            (None, _) => self.counter_at_field(name, field),
        };
        let formatted = code.formats().any(|format| !is_directive(format));
        Ok(if code.has('h') && !formatted { Raw::Text(String::new()) } else { Raw::whole(value) })
    }
}
