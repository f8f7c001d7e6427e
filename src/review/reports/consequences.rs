//! How the two outcomes of a change differ: found by deciding it each way, looking, and taking the decision back.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::document::{NodeRef, Reread, View};
use crate::fields::FieldStatus;
use crate::review::Review;
use crate::revisions::{ChangeKind, Decision, Half, Piece};
use crate::wording::{Manner, Scan};
use crate::words::{count, excerpt};

/// What one decision does that the other does not, in phrases such as "breaks “Section 4” in 10".
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Consequence {
    pub phrases: Vec<String>,
    pub is_harmful: bool,
}

/// A field or a typed reference that is wrong.
struct Fault {
    /// A field's first element, or the text that holds a typed reference.
    at: NodeRef,
    /// The words of a typed reference.
    phrase: Option<String>,
    is_broken: bool,
    is_reference: bool,
    paragraph: NodeRef,
}

/// The document under one decision. What the decision cannot have touched is left out.
#[derive(Default)]
struct Outcome {
    /// Each clause's paragraph, and its number with those above it.
    clauses: Option<Vec<(NodeRef, String)>>,
    faults: Vec<Fault>,
    /// The terms with no definition, each with its number of uses.
    undefined: Vec<(String, usize)>,
    comments_removed: usize,
}

impl Review {
    fn field_fault(&self, field: usize, status: FieldStatus) -> Option<Fault> {
        status.is_wrong().then(|| Fault {
            at: self.sources().0[field].begin,
            phrase: None,
            is_broken: status == FieldStatus::Broken,
            is_reference: self.field_type(field).ends_with("REF"),
            paragraph: self.index().entries[self.spans().spans[field].begin.paragraph].at,
        })
    }

    fn add_wording(&self, outcome: &mut Outcome) {
        let (page, outline) = (self.page(), self.outline(View::Final));
        let live =
            (0..outline.clauses.len()).filter(|&n| !outline.clauses[n].is_gone && !outline.clauses[n].is_definition());
        // An item is renumbered only if its own number is.
        let number = |n: usize| {
            if outline.clauses[n].label.is_item {
                format!("({})", outline.clauses[n].label.number)
            } else {
                outline.clauses[n].label.number.to_string()
            }
        };
        outcome.clauses =
            Some(live.map(|n| (self.index().entries[outline.clauses[n].paragraph].at, number(n))).collect());
        for typed in self.typed().list.iter().filter(|typed| typed.status.is_wrong()) {
            let (entry, leaf) = (
                &self.index().entries[typed.paragraph],
                Scan::of(&page, typed.paragraph).leaf(typed.extent(&page).start),
            );
            let (at, phrase) = (leaf.map_or(entry.at, |leaf| entry.node(leaf)), Some(typed.phrase(&page).to_owned()));
            outcome.faults.push(Fault {
                at,
                phrase,
                is_broken: typed.mended.is_none(),
                is_reference: true,
                paragraph: entry.at,
            });
        }
        outcome.undefined = self
            .defined()
            .list
            .iter()
            .filter(|term| term.is_lost)
            .map(|term| (term.name.clone(), self.uses_of(&term.name).len()))
            .collect();
    }

    fn present_faults(&self) -> Vec<Fault> {
        self.values()
            .list
            .iter()
            .enumerate()
            .filter_map(|(field, value)| self.field_fault(field, value.status))
            .collect()
    }

    /// Nothing, if it is as the Final view has it now.
    fn outcome(&mut self, change: usize, half: Option<Half>, decision: Decision) -> Option<Outcome> {
        // The Final view is what accepting gives, until something is really taken out.
        let removes = |piece: &Piece| piece.half() == Some(Half::Deletion) && half != Some(Half::Insertion);
        if decision == Decision::Accept && !self.changes().list[change].pieces.iter().any(removes) {
            return None;
        }
        let watermarks = self.document.watermarks();
        let (aftermath, edits) = self.decide_in_trees(self.scope(&[(change, half)], decision), decision).ok()?;
        let mut outcome = Outcome { comments_removed: aftermath.removed.len(), ..Outcome::default() };
        let is_same = match self.derived.index.reread(&self.document, &edits) {
            Reread::Local(facts) => {
                let (replaced, fresh) = self.take_in(facts);
                let differs = replaced.changes_wording()
                    || fresh.iter().any(|(field, new)| new.status != self.values().list[*field].status);
                if differs || outcome.comments_removed > 0 {
                    let fresh: FxHashMap<usize, FieldStatus> =
                        fresh.iter().map(|(field, value)| (*field, value.status)).collect();
                    let statuses = self
                        .values()
                        .list
                        .iter()
                        .enumerate()
                        .map(|(field, value)| (field, fresh.get(&field).copied().unwrap_or(value.status)));
                    outcome.faults = statuses.filter_map(|(field, status)| self.field_fault(field, status)).collect();
                    self.add_wording(&mut outcome);
                }
                self.derived.put_back(replaced);
                outcome.clauses.is_none()
            }
            Reread::Whole(index) => {
                let next = self.derived.successor(&self.document, index, &edits);
                let present = std::mem::replace(&mut self.derived, next);
                self.labels(View::Final);
                crate::parallel::both(|| self.typed(), || self.values());
                outcome.faults = self.present_faults();
                self.add_wording(&mut outcome);
                self.derived = present;
                false
            }
        };
        self.document.undo(&edits);
        self.document.shrink_to(watermarks);
        (!is_same).then_some(outcome)
    }

    /// Of accepting a change, and of rejecting it.
    pub(crate) fn consequences(&mut self, change: usize, half: Option<Half>) -> [Consequence; 2] {
        self.values();
        self.learn_wording();
        let outcomes = [Decision::Accept, Decision::Reject].map(|decision| self.outcome(change, half, decision));
        let mut both: [Consequence; 2] = Default::default();
        let mut redefined: Vec<&str> = self.terms_redefined_by(change);
        if outcomes.iter().any(Option::is_some) {
            let present = || {
                let mut outcome = Outcome { faults: self.present_faults(), ..Outcome::default() };
                self.add_wording(&mut outcome);
                outcome
            };
            let [accepted, rejected] = outcomes.map(|outcome| outcome.unwrap_or_else(present));
            redefined.retain(|term| accepted.undefined.iter().chain(&rejected.undefined).all(|(name, _)| name != term));
            both = [self.harm(&accepted, &rejected), self.harm(&rejected, &accepted)];
            both[0].phrases.splice(0..0, self.renumbering(&rejected, &accepted));
        }
        let used = redefined.into_iter().map(|term| (term, self.uses_of(term).len())).filter(|&(_, uses)| uses > 0);
        both[0].phrases.extend(
            used.take(2).map(|(term, uses)| format!("changes the meaning of {term}, used {}", count(uses, "time"))),
        );
        both
    }

    /// The terms in whose stated definitions a change alters words.
    fn terms_redefined_by(&self, change: usize) -> Vec<&str> {
        let (change, page, outline) = (&self.changes().list[change], self.page(), self.outline(View::Final));
        let paragraph = Some(change.start.paragraph)
            .filter(|&n| n < self.index().body_len() && change.kind != ChangeKind::Formatting);
        let is_worded = || self.text_of_change(&page, change, None).contains(char::is_alphanumeric);
        let holders = paragraph
            .into_iter()
            .flat_map(|n| outline.lineage(outline.owner(n)).map(|clause| outline.clauses[clause].paragraph).chain([n]));
        let stated = holders.map(|n| Scan::of(&page, n)).flat_map(|scan| {
            let was_there = |term: &str| scan.earlier_terms.iter().any(|old| old.term == term);
            scan.definitions.iter().filter(move |definition| {
                definition.opens && definition.manner != Manner::Bracketed && was_there(&definition.term)
            })
        });
        let mut terms: Vec<&str> = stated.filter(|_| is_worded()).map(|definition| &*definition.term).collect();
        terms.dedup();
        terms
    }

    /// "makes 12–15 into 11–14".
    fn renumbering(&self, from: &Outcome, to: &Outcome) -> Option<String> {
        let before: FxHashMap<NodeRef, &String> =
            from.clauses.iter().flatten().map(|(at, number)| (*at, number)).collect();
        let changed: Vec<(NodeRef, &String, &String)> = to
            .clauses
            .iter()
            .flatten()
            .filter_map(|(at, new)| Some((*at, *before.get(at).filter(|old| **old != new)?, new)))
            .collect();
        // Those under them follow.
        let depth = |number: &str| (number.starts_with('('), number.matches('.').count());
        let (_, first, _) = changed.first()?;
        let parent = |at: NodeRef| {
            self.outline(View::Final)
                .owner(self.index().position(at)?)
                .and_then(|n| self.outline(View::Final).clauses[n].parent)
        };
        let own: Vec<&(NodeRef, &String, &String)> = changed
            .iter()
            .filter(|(at, old, _)| depth(old) == depth(first) && parent(*at) == parent(changed[0].0))
            .collect();
        let ((_, old, new), (_, last_old, last_new)) = (own.first()?, own.last()?);
        Some(if own.len() == 1 {
            format!("makes {old} into {new}")
        } else {
            format!("makes {old}–{last_old} into {new}–{last_new}")
        })
    }

    /// What is wrong under one decision and not under the other.
    fn harm(&self, own: &Outcome, other: &Outcome) -> Consequence {
        let known: FxHashSet<(NodeRef, &Option<String>, bool)> =
            other.faults.iter().map(|fault| (fault.at, &fault.phrase, fault.is_broken)).collect();
        let is_new = |fault: &&Fault| {
            [true, fault.is_broken].iter().all(|&is_broken| !known.contains(&(fault.at, &fault.phrase, is_broken)))
        };
        let (mut typed, fields): (Vec<&Fault>, Vec<&Fault>) =
            own.faults.iter().filter(is_new).partition(|fault| fault.phrase.is_some());
        let place = |fault: &Fault| {
            self.index().position(fault.paragraph).map(|n| format!(" in {}", self.clause(n))).unwrap_or_default()
        };
        typed.dedup_by_key(|fault| (fault.paragraph, &fault.phrase));
        // Word mends a field by itself, but typed words stay wrong.
        let mut phrases = Vec::from_iter(typed.first().map(|first| {
            let more = if typed.len() > 1 {
                format!(" and {}", count(typed.len() - 1, "more typed reference"))
            } else {
                String::new()
            };
            format!("breaks “{}”{}{more}", excerpt(first.phrase.as_deref().unwrap_or_default(), 50), place(first))
        }));
        for is_broken in [true, false] {
            let some: Vec<&&Fault> = fields.iter().filter(|fault| fault.is_broken == is_broken).collect();
            let Some(first) = some.first() else { continue };
            let what = count(
                some.len(),
                if some.iter().all(|fault| fault.is_reference) { "cross-reference" } else { "field" },
            );
            let place = place(first)
                + if some.iter().any(|fault| fault.paragraph != first.paragraph) { " and elsewhere" } else { "" };
            phrases.push(if is_broken {
                format!("breaks {what}{place}")
            } else {
                format!("leaves {what} to update{place}")
            });
        }
        let lost = own
            .undefined
            .iter()
            .filter(|(term, uses)| *uses > 0 && other.undefined.iter().all(|(known, _)| known != term));
        phrases.extend(
            lost.take(3).map(|(term, uses)| format!("removes the definition of {term}, used {}", count(*uses, "time"))),
        );
        phrases
            .extend((own.comments_removed > 0).then(|| format!("removes {}", count(own.comments_removed, "comment"))));
        Consequence { is_harmful: !phrases.is_empty(), phrases }
    }
}

impl Consequence {
    pub fn describe(&self) -> String {
        match self.phrases.split_last() {
            Some((last, rest)) if !rest.is_empty() => format!("{}, and {last}", rest.join(", ")),
            _ => self.phrases.concat(),
        }
    }
}
