//! What a decision would do to the clause numbers and the fields: found by making it, looking, and taking it back.

use rustc_hash::FxHashMap;

use crate::document::flow::Fate;
use crate::document::{NodeRef, Reread, View};
use crate::fields::{FieldStatus, Value};
use crate::review::Review;
use crate::review::derived::Derived;
use crate::revisions::{Decision, Half, Piece};
use crate::words::count;

/// Fields are given by their present position.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Consequence {
    pub renumbered: usize,
    pub stale: Vec<usize>,
    pub broken: Vec<usize>,
    pub mended: usize,
    pub comments_removed: usize,
}

impl Consequence {
    fn compare(&mut self, field: usize, old: &Value, new: &Value) {
        match new.status {
            status if status == old.status => {}
            FieldStatus::Broken => self.broken.push(field),
            FieldStatus::Stale => self.stale.push(field),
            FieldStatus::Current if old.status.is_wrong() => self.mended += 1,
            _ => {}
        }
    }

    pub fn is_harmful(&self) -> bool {
        !self.stale.is_empty() || !self.broken.is_empty() || self.comments_removed > 0
    }
}

impl Review {
    pub(crate) fn consequence(&mut self, change: usize, half: Option<Half>, decision: Decision) -> Consequence {
        let mut consequence = Consequence::default();
        // Numbers and fields follow the Final view, which accepting leaves as it is unless something is taken out.
        let removes = |piece: &Piece| piece.half() == Some(Half::Deletion) && half != Some(Half::Insertion);
        if decision == Decision::Accept && !self.changes().list[change].pieces.iter().any(removes) {
            return consequence;
        }
        self.values();
        let watermarks = self.document.watermarks();
        let Ok((aftermath, edits)) = self.decide_in_trees(self.scope(&[(change, half)], decision), decision) else {
            return consequence;
        };
        consequence.comments_removed = aftermath.removed.len();
        match self.derived.index.reread(&self.document, &edits) {
            Reread::Local(facts) => {
                let (replaced, fresh) = self.take_in(facts);
                fresh.iter().for_each(|(field, new)| consequence.compare(*field, &self.values().list[*field], new));
                self.derived.put_back(replaced);
                self.document.undo(&edits);
            }
            Reread::Whole(index) => {
                let next = self.derived.successor(&self.document, index, &edits);
                let present = std::mem::replace(&mut self.derived, next);
                self.values();
                self.document.undo(&edits);
                let after = std::mem::replace(&mut self.derived, present);
                self.compare_with(&after, &mut consequence);
            }
        }
        self.document.shrink_to(watermarks);
        consequence
    }

    fn compare_with(&self, after: &Derived, consequence: &mut Consequence) {
        let Some((labels, sources, values)) = after.computed() else { return };
        let now = self.labels(View::Final);
        for (entry, new) in after.index.entries.iter().zip(&labels.numbers) {
            let Some(n) = self
                .index()
                .position(entry.at)
                .filter(|&n| now.numbers[n] != *new && now.fates[n] == Some(Fate::Stays))
            else {
                continue;
            };
            let [old, new] =
                [&now.numbers[n], new].map(|number| number.map(|number| self.numerals(n).label(&number).text));
            consequence.renumbered += usize::from(old != new);
        }
        let present: FxHashMap<NodeRef, usize> = self.sources().0.iter().map(|source| source.begin).zip(0..).collect();
        for (source, new) in sources.0.iter().zip(&values.list) {
            if let Some(&field) = present.get(&source.begin) {
                consequence.compare(field, &self.values().list[field], new);
            }
        }
    }

    /// "renumbers 4 clauses, breaks 1 cross-reference (in 7.2)".
    pub(crate) fn describe_consequence(&self, consequence: &Consequence) -> String {
        let fields = |fields: &[usize]| {
            let references = fields
                .iter()
                .all(|&field| self.values().list[field].target.is_some() || self.field_type(field).ends_with("REF"));
            let mut places: Vec<String> =
                fields.iter().take(20).map(|&field| self.clause(self.spans().spans[field].begin.paragraph)).collect();
            places.dedup();
            let more = if places.len() > 2 { ", …" } else { "" };
            (
                count(fields.len(), if references { "cross-reference" } else { "field" }),
                format!("(in {}{more})", places[..places.len().min(2)].join(", ")),
            )
        };
        let Consequence { renumbered, stale, broken, mended, comments_removed } = consequence;
        let parts = [
            (!broken.is_empty()).then(|| fields(broken)).map(|(what, places)| format!("breaks {what} {places}")),
            (*renumbered > 0).then(|| format!("renumbers {}", count(*renumbered, "clause"))),
            (!stale.is_empty()).then(|| fields(stale)).map(|(what, places)| format!("makes {what} stale {places}")),
            (*mended > 0).then(|| format!("puts {} right", count(*mended, "field"))),
            (*comments_removed > 0).then(|| format!("removes {}", count(*comments_removed, "comment"))),
        ];
        let parts: Vec<String> = parts.into_iter().flatten().collect();
        if parts.is_empty() { "no numbers or references change".to_owned() } else { parts.join(", ") }
    }
}
