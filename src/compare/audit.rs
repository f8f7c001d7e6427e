//! Finding what was changed in a copy without tracking, and marking it.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::align::Grain;
use super::flow::{Flow, Kind};
use super::reader::Lens;
use super::trace::Tracer;
use super::verdicts::{self, Fate, Verdict, Verdicts};
use super::{Aligned, Options, Written, align, contract_fields, expand_fields, verify, write};
use crate::document::{Document, Edits, FieldSpans, Index, NodeRef, PartId, marks_within};
use crate::error::Result;
use crate::revisions::{self, Change, ChangeKind, Decision, Half, Scope, Signature, half_of};
use crate::xml::{Element, w};

pub const EXACT: Options = Options { ignore_formatting: false, ignore_case: false, ignore_space: false };

pub fn lens<'a>(hides: &'a (dyn Fn(PartId, Element<'_>) -> bool + Sync)) -> Lens<'a> {
    Lens { options: &EXACT, hides, splits_at_changes: false, forgives_results: true }
}

/// Every mark of a document, in every part and branch.
pub fn all_marks(document: &Document) -> Vec<NodeRef> {
    let mut marks = Vec::new();
    for (part, _) in document.parts().filter(|(_, role)| role.holds_markup()) {
        marks_within(document.tree(part).root(), &mut |mark| marks.push(NodeRef { part, node: mark.id }));
    }
    marks
}

/// What became, in `copy`, of each change of `sent`. `changes` are those of the two. Both must be prepared.
pub fn follow(sent: &mut Document, copy: &mut Document, changes: [&[Change]; 2]) -> Result<Verdicts> {
    let ([ours, _], lens) = (changes, Lens { splits_at_changes: true, ..lens(&|_, _| false) });
    let judge = |sent: &Document, copy: &mut Document| -> Result<Verdicts> {
        let (aligned, _) = copy.transact(|tx| align(sent, tx, [lens; 2], Grain::Raw, false))?;
        Ok(verdicts::judge(Tracer::gather([sent, copy], &aligned, ours), changes))
    };
    let mut verdicts = judge(sent, copy)?;
    simplify(sent, copy, ours, &mut verdicts)?;
    // Deciding may have run words together, and only then can a change of their formatting be followed.
    let is_lost = |verdict: &Verdict| verdict.fate == Fate::Pending && verdict.marks.is_empty();
    if verdicts.list.iter().any(is_lost) {
        let edits = replay(sent, ours, &verdicts.list)?;
        let second = judge(sent, copy)?;
        edits.iter().rev().for_each(|edits| sent.undo(edits));
        for verdict in verdicts.list.iter_mut().filter(|verdict| is_lost(verdict)) {
            let found = &second.list[second.list.partition_point(|other| other.change < verdict.change)];
            verdicts.known.extend(&found.marks);
            *verdict = Verdict { half: verdict.half, ..found.clone() };
        }
    }
    Ok(verdicts)
}

/// Decides some marks one way and some the other. Returns the edits, in order.
pub fn decide(document: &mut Document, decisions: &[(Decision, NodeRef)]) -> Result<Vec<Edits>> {
    let mut all = Vec::new();
    for decision in [Decision::Accept, Decision::Reject] {
        let marks: Vec<NodeRef> = decisions
            .iter()
            .filter(|&&(own, at)| own == decision && document.get(at).is_attached())
            .map(|&(_, at)| at)
            .collect();
        if !marks.is_empty() {
            let index = Index::read(document);
            let fields = FieldSpans::find(document, &index);
            let ((), edits) = document.transact(|tx| {
                revisions::decide(tx, &index, &fields, Scope::Marks(marks, Vec::new()), decision);
                expand_fields(tx);
                Ok(())
            })?;
            all.push(edits);
        }
    }
    Ok(all)
}

/// Does in `sent` what the verdicts say was done with its changes.
pub fn replay(sent: &mut Document, changes: &[Change], verdicts: &[Verdict]) -> Result<Vec<Edits>> {
    let decided = verdicts.iter().filter_map(|verdict| Some((verdict.fate.decision()?, verdict)));
    let marks = decided
        .flat_map(|(decision, verdict)| changes[verdict.change].marks(verdict.half).map(move |at| (decision, at)));
    decide(sent, &marks.collect::<Vec<(Decision, NodeRef)>>())
}

/// Where a deleted passage is also inserted nearby, judging change by change can go wrong. So if deciding them all one
/// way explains the copy as well, that is taken to be what was done.
fn simplify(sent: &mut Document, copy: &mut Document, changes: &[Change], verdicts: &mut Verdicts) -> Result<()> {
    let is_open =
        |verdict: &Verdict| verdict.fate.decision().is_some() && changes[verdict.change].kind != ChangeKind::Formatting;
    let all = |decision: Decision| {
        let mut list = verdicts.list.clone();
        list.iter_mut().filter(|verdict| is_open(verdict)).for_each(|verdict| verdict.fate = Fate::Decided(decision));
        list
    };
    let theories = [all(Decision::Accept), all(Decision::Reject), verdicts.list.clone()];
    if theories[..2].contains(&verdicts.list) {
        return Ok(());
    }
    let (own, mut least) = (own_insertions(copy, &verdicts.known), usize::MAX);
    let hides = |part: PartId, mark: Element<'_>| own.contains(&NodeRef { part, node: mark.id });
    for mut theory in theories {
        let edits = replay(sent, changes, &theory)?;
        let (Aligned { script, before, .. }, _) =
            copy.transact(|tx| align(sent, tx, [lens(&|_, _| false), lens(&hides)], Grain::Raw, false))?;
        edits.iter().rev().for_each(|edits| sent.undo(edits));
        let kept: usize = script.flows.iter().flat_map(|pair| &pair.kept).map(|kept| kept.old.len()).sum();
        let added: usize = script.flows.iter().flat_map(|pair| &pair.changes).map(|change| change.new.len()).sum();
        let unexplained =
            (before.flows.iter().map(|flow| flow.shown.text.len()).sum::<usize>() + added).saturating_sub(kept);
        if unexplained < least {
            theory.dedup_by(|next, verdict| {
                let is_same = (next.change, &next.fate) == (verdict.change, &verdict.fate);
                verdict.half = verdict.half.filter(|_| !is_same);
                is_same
            });
            (least, verdicts.list) = (unexplained, theory);
        }
    }
    Ok(())
}

/// The insertions of a copy that are its own.
pub fn own_insertions(copy: &Document, known: &FxHashSet<NodeRef>) -> FxHashSet<NodeRef> {
    all_marks(copy)
        .into_iter()
        .filter(|at| half_of(copy.get(*at).name()) == Some(Half::Insertion) && !known.contains(at))
        .collect()
}

pub struct Exposed {
    pub written: Written,
    /// The marks that were added.
    pub marks: FxHashSet<NodeRef>,
    /// Parts of pending deletions that are gone, each with an element where it was.
    pub accepted: Vec<(String, Option<NodeRef>)>,
    /// Where the marks do not give both files back, if there is such a place.
    pub doubt: Option<String>,
}

/// Takes out of a script the old text that was struck already, since its going is no edit but a decision.
fn excuse_struck(aligned: &mut Aligned) -> Vec<(String, Option<NodeRef>)> {
    let mut accepted = Vec::new();
    for pair in &mut aligned.script.flows {
        let (Some(old), new) = (pair.old.map(|old| &aligned.before.flows[old]), &aligned.after.flows[pair.new]) else {
            continue;
        };
        for change in pair.changes.iter_mut().filter(|change| !change.old.is_empty()) {
            // A word runs on from struck text to what replaces it, and so may the difference.
            let struck = |flow: &Flow, span: &Range<u32>| {
                let pieces = flow
                    .shown
                    .pieces_in(span.clone())
                    .iter()
                    .take_while(|piece| piece.deleted_by.is_some() && piece.kind == Kind::Text);
                flow.shown
                    .slice(span.start..pieces.last().map_or(span.start, |last| last.span.end.min(span.end)))
                    .to_owned()
            };
            let shared = Some(struck(old, &change.old))
                .filter(|text| *text == struck(new, &change.new))
                .map_or(0, |text| text.len() as u32);
            (change.old.start, change.new.start) = (change.old.start + shared, change.new.start + shared);
            if !change.old.is_empty()
                && old.shown.pieces_in(change.old.clone()).iter().all(|piece| piece.deleted_by.is_some())
            {
                let next = new.shown.pieces_in(change.new.start..new.shown.len()).first();
                accepted.push((
                    old.shown.slice(change.old.clone()).replace('\0', ""),
                    next.map(|piece| new.node(piece.node)),
                ));
                change.old.end = change.old.start;
            }
        }
    }
    accepted
}

/// Marks in `copy` all that differs from `sent` and is not tracked. `known` are the marks that it has from `sent`.
pub fn expose(
    sent: &Document,
    copy: &mut Document,
    known: &FxHashSet<NodeRef>,
    signature: &Signature,
) -> Result<Exposed> {
    let (earlier, own): (FxHashSet<NodeRef>, _) = (all_marks(copy).into_iter().collect(), own_insertions(copy, known));
    let hides = |part: PartId, mark: Element<'_>| own.contains(&NodeRef { part, node: mark.id });
    let (lenses, mut grain) = ([lens(&|_, _| false), lens(&hides)], Grain::Fine);
    loop {
        let ((aligned, written, accepted), edits) = copy.transact(|tx| {
            let mut aligned = align(sent, tx, lenses, grain, true)?;
            let accepted = excuse_struck(&mut aligned);
            let written = write(sent, tx, &aligned, &EXACT, signature, false)?;
            Ok((aligned, written, accepted))
        })?;
        let is_new = |at: &NodeRef| {
            let mark = copy.get(*at);
            !earlier.contains(at)
                && mark.attr(w::author).is_none_or(|author| {
                    author == signature.author && mark.attr(w::date).as_deref() == signature.local.as_deref()
                })
        };
        let marks: Vec<NodeRef> = all_marks(copy).into_iter().filter(is_new).collect();
        let mut doubt = None;
        if !marks.is_empty() {
            let verify::Both { accepted: forwards, rejected } =
                verify::both(copy, &Index::read(copy), Some(&marks), lens(&hides), &aligned)?;
            doubt = forwards.content.or(rejected.content.filter(|_| accepted.is_empty()));
        }
        if doubt.is_none() || grain == Grain::Whole {
            return Ok(Exposed { written, marks: marks.into_iter().collect(), accepted, doubt });
        }
        copy.undo(&edits);
        grain = if grain == Grain::Fine { Grain::Coarse } else { Grain::Whole };
    }
}

/// Gives a document that was followed or exposed its simple fields back.
pub fn finish(document: &mut Document) -> Result<Edits> {
    let contract = |tx: &mut crate::document::Transaction<'_>| {
        contract_fields(tx);
        Ok(())
    };
    document.transact(contract).map(|((), edits)| edits)
}
