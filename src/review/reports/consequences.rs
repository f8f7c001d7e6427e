//! How the two outcomes of a change differ: found by deciding it each way, looking, and taking the decision back.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::document::{Anchor, Entry, Host, NodeRef, Page, Stretches, View};
use crate::fields::FieldStatus;
use crate::review::Review;
use crate::review::derived::{Sides, Touched};
use crate::revisions::{ChangeKind, Decision, Half, Piece};
use crate::wording::{Gist, Manner, Opening, Scan, Typed};
use crate::words::{count, excerpt};
use crate::xml::w;

/// What one decision does that the other does not, in phrases such as "breaks “Section 4” in 10".
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Consequence {
    pub phrases: Vec<String>,
    pub is_harmful: bool,
}

/// A field or a typed reference that is wrong.
#[derive(Clone)]
struct Fault {
    /// A field's first element, or the text that holds a typed reference.
    at: NodeRef,
    /// The words of a typed reference.
    phrase: Option<String>,
    is_broken: bool,
    is_reference: bool,
    paragraph: NodeRef,
}

/// Some of what the document says.
#[derive(Default)]
struct Sample {
    /// Each clause's paragraph, and its own number.
    clauses: Vec<(NodeRef, String)>,
    faults: Vec<Fault>,
    /// The terms with no definition, each with its number of uses if that has been counted.
    undefined: Vec<(String, usize)>,
}

/// What one decision touches, before it and after.
#[derive(Default)]
struct Trial {
    before: Sample,
    after: Sample,
    comments_removed: usize,
}

/// A quick look does not try a change with more.
const MOST_PIECES: usize = 1000;

type Choice = (usize, Option<Half>);
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// It gives up on a change that is very large or renumbers much.
    Quick,
    Full,
    /// It looks at the whole document, and not only at what the decisions touch.
    #[cfg(test)]
    Everywhere,
}

impl Effort {
    fn takes_shortcuts(self) -> bool {
        [Effort::Quick, Effort::Full].contains(&self)
    }
}

impl Fault {
    fn key(&self) -> (NodeRef, &Option<String>, bool) {
        (self.at, &self.phrase, self.is_broken)
    }
}

impl Review {
    fn field_fault(&self, field: usize) -> Option<Fault> {
        let status = self.values().list[field].status;
        status.is_wrong().then(|| Fault {
            at: self.sources().list[field].begin,
            phrase: None,
            is_broken: status == FieldStatus::Broken,
            is_reference: self.field_type(field).ends_with("REF"),
            paragraph: self.index().entries[self.spans().spans[field].begin.paragraph].at,
        })
    }

    fn typed_fault(&self, page: &Page<'_>, typed: &Typed) -> Fault {
        let (entry, leaf) =
            (&self.index().entries[typed.paragraph], Scan::of(page, typed.paragraph).leaf(typed.extent(page).start));
        let (at, phrase) = (leaf.map_or(entry.at, |leaf| entry.node(leaf)), Some(typed.phrase(page).to_owned()));
        Fault { at, phrase, is_broken: typed.mended.is_none(), is_reference: true, paragraph: entry.at }
    }

    /// What a decision touched, on one side of it.
    fn sample(&self, touched: &Touched, is_after: bool) -> Sample {
        let (page, outline, paragraphs) = (self.page(), self.outline(View::Final), self.index().entries.len());
        let side = |sides: &Option<Sides>, all: usize| match sides {
            Some(sides) => if is_after { &sides.after } else { &sides.before }.clone(),
            None => Stretches::from_iter(Some(0..all)),
        };
        let (renamed, judged) = (side(&touched.clauses, paragraphs), side(&touched.references, paragraphs));
        let clauses = renamed.ranges().flat_map(|own| outline.first_from(own.start)..outline.first_from(own.end));
        // An item is renumbered only if its own number is.
        let number = |n: usize| {
            let clause = &outline.clauses[n];
            let number = &clause.label.number;
            (
                self.index().entries[outline.paragraph(n)].at,
                if clause.label.is_item { format!("({number})") } else { number.to_string() },
            )
        };
        let typed =
            judged.ranges().flat_map(|own| self.typed().in_paragraphs(own)).filter(|typed| typed.status.is_wrong());
        let fields = side(&touched.fields, self.spans().spans.len());
        Sample {
            clauses: clauses
                .filter(|&n| !outline.clauses[n].is_gone && !outline.clauses[n].is_definition())
                .map(number)
                .collect(),
            faults: fields
                .positions()
                .filter_map(|n| self.field_fault(n))
                .chain(typed.map(|typed| self.typed_fault(&page, typed)))
                .collect(),
            undefined: self.lost_terms().map(|term| (term.to_owned(), 0)).collect(),
        }
    }

    fn lost_terms(&self) -> impl Iterator<Item = &str> {
        self.defined().list.iter().filter(|term| term.is_lost).map(|term| &*term.name)
    }

    /// Whether a piece is struck text with no anchor in it or at its ends, in a paragraph that stays and starts alike
    /// in both views.
    fn is_only_words(&self, piece: &Piece) -> bool {
        let is_bare = |entry: &Entry| {
            let is_near = |anchor: &Anchor| (piece.start.offset..=piece.end.offset).contains(&anchor.offset);
            let [now, before] = View::SIDES.map(|view| Opening::of(&self.document, entry, view));
            !entry.facts.mark.is_tracked() && !entry.facts.anchors.iter().any(is_near) && now.reads_as(before)
        };
        (piece.name, piece.host) == (w::del, Host::Content)
            && self.index().entries.get(piece.start.paragraph).is_some_and(is_bare)
    }

    /// Nothing, if there is no time for it. Uses are counted for the lost terms that are not `known`.
    fn trial(&mut self, (change, half): Choice, decision: Decision, known: &[String], effort: Effort) -> Option<Trial> {
        let unchanged = || {
            let undefined = known.iter().map(|term| (term.clone(), 0)).collect();
            Some(Trial { after: Sample { undefined, ..Sample::default() }, ..Trial::default() })
        };
        // The Final view is what accepting gives, until something more than words is really taken out.
        let removes = |piece: &Piece| {
            piece.half() == Some(Half::Deletion)
                && half != Some(Half::Insertion)
                && !(effort.takes_shortcuts() && self.is_only_words(piece))
        };
        if decision == Decision::Accept && !self.changes().list[change].pieces.iter().any(removes) {
            return unchanged();
        }
        let watermarks = self.document.watermarks();
        let Ok((aftermath, edits)) = self.decide_in_trees(self.scope(&[(change, half)], decision), decision) else {
            return unchanged();
        };
        let seen = self.look_and_undo(&edits, effort == Effort::Quick, |review, touched| {
            let touched = if effort.takes_shortcuts() { touched } else { Touched::default() };
            let mut after = review.sample(&touched, true);
            for (term, uses) in after.undefined.iter_mut().filter(|(term, _)| !known.contains(term)) {
                *uses = review.count_uses(term);
            }
            (touched, after)
        });
        self.document.shrink_to(watermarks);
        let (touched, after) = seen?;
        Some(Trial { before: self.sample(&touched, false), after, comments_removed: aftermath.removed.len() })
    }

    /// The document under one decision, as far as either decision touches it.
    fn under(&self, own: &Trial, other: &Trial) -> Sample {
        let clauses: FxHashSet<NodeRef> =
            own.before.clauses.iter().chain(&own.after.clauses).map(|&(at, _)| at).collect();
        let faults: FxHashSet<_> = own.before.faults.iter().map(Fault::key).collect();
        let untouched = other.before.clauses.iter().filter(|(at, _)| !clauses.contains(at));
        let standing = other.before.faults.iter().filter(|fault| !faults.contains(&fault.key()));
        let mut sample = Sample {
            clauses: own.after.clauses.iter().chain(untouched).cloned().collect(),
            faults: own.after.faults.iter().chain(standing).cloned().collect(),
            undefined: own.after.undefined.clone(),
        };
        sample.clauses.sort_by_cached_key(|&(at, _)| self.index().position(at));
        sample.faults.sort_by_cached_key(|fault| self.index().position(fault.paragraph));
        sample
    }

    /// Of accepting a change, and of rejecting it. Only a quick look may give nothing.
    pub(crate) fn consequences(
        &mut self,
        change: usize,
        half: Option<Half>,
        effort: Effort,
    ) -> Option<[Consequence; 2]> {
        let pieces = &self.changes().list[change].pieces;
        let is_in_long_paragraph = |piece: &Piece| {
            self.index().entries.get(piece.start.paragraph).is_some_and(|entry| !entry.facts.waypoints.is_empty())
        };
        if effort == Effort::Quick && (pieces.len() > MOST_PIECES || pieces.iter().any(is_in_long_paragraph)) {
            return None;
        }
        self.values();
        self.learn_wording();
        let lost: Vec<String> = self.lost_terms().map(String::from).collect();
        let accepting = self.trial((change, half), Decision::Accept, &lost, effort)?;
        let rejecting = self.trial((change, half), Decision::Reject, &lost, effort)?;
        let (accepted, rejected) = (self.under(&accepting, &rejecting), self.under(&rejecting, &accepting));
        let mut both = [
            self.harm(&accepted, &rejected, accepting.comments_removed),
            self.harm(&rejected, &accepted, rejecting.comments_removed),
        ];
        both[0].phrases.splice(0..0, self.renumbering(&rejected, &accepted));
        let mut redefined: Vec<&str> = self.terms_redefined_by(change);
        redefined.retain(|term| accepted.undefined.iter().chain(&rejected.undefined).all(|(name, _)| name != term));
        let used = redefined.into_iter().map(|term| (term, self.count_uses(term))).filter(|&(_, uses)| uses > 0);
        both[0].phrases.extend(
            used.take(2).map(|(term, uses)| format!("changes the meaning of {term}, used {}", count(uses, "time"))),
        );
        Some(both)
    }

    /// The terms in whose stated definitions a change alters words.
    fn terms_redefined_by(&self, change: usize) -> Vec<&str> {
        let (change, page, outline) = (&self.changes().list[change], self.page(), self.outline(View::Final));
        let paragraph = Some(change.start.paragraph)
            .filter(|&n| n < self.index().body_len() && change.kind != ChangeKind::Formatting);
        let is_worded = || self.text_of_change(&page, change, None).contains(char::is_alphanumeric);
        let holders = paragraph
            .into_iter()
            .flat_map(|n| outline.lineage(outline.owner(n)).map(|clause| outline.paragraph(clause)).chain([n]));
        let defining = holders.filter(|&n| !Gist::of(&page, n).definitions.is_empty());
        let stated = defining.map(|n| Scan::of(&page, n)).flat_map(|scan| {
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
    fn renumbering(&self, from: &Sample, to: &Sample) -> Option<String> {
        let before: FxHashMap<NodeRef, &String> = from.clauses.iter().map(|(at, number)| (*at, number)).collect();
        let changed: Vec<(NodeRef, &String, &String)> = to
            .clauses
            .iter()
            .filter_map(|(at, new)| Some((*at, *before.get(at).filter(|old| **old != new)?, new)))
            .collect();
        // Those under them follow.
        let depth = |number: &str| (number.starts_with('('), number.matches('.').count());
        let (_, first, _) = changed.first()?;
        let parent = |at: NodeRef| {
            self.outline(View::Final)
                .owner(self.index().position(at)?)
                .and_then(|n| self.outline(View::Final).parent(n))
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
    fn harm(&self, own: &Sample, other: &Sample, comments_removed: usize) -> Consequence {
        let known: FxHashSet<(NodeRef, &Option<String>, bool)> = other.faults.iter().map(Fault::key).collect();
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
            .filter(|(term, _)| other.undefined.iter().all(|(known, _)| known != term))
            .map(|(term, uses)| {
                (term, if self.lost_terms().any(|lost| lost == term) { self.count_uses(term) } else { *uses })
            })
            .filter(|&(_, uses)| uses > 0);
        phrases.extend(
            lost.take(3).map(|(term, uses)| format!("removes the definition of {term}, used {}", count(uses, "time"))),
        );
        phrases.extend((comments_removed > 0).then(|| format!("removes {}", count(comments_removed, "comment"))));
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
