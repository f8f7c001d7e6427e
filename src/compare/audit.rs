//! Finding what was changed in a copy without tracking, and marking it.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::align::Grain;
use super::flow::{Flow, Kind};
use super::keys::key;
use super::reader::Lens;
use super::revising::{self, Spot};
use super::trace::Tracer;
use super::verdicts::{self, Fate, Verdict, Verdicts};
use super::{Aligned, Options, Written, align, contract_fields, expand_fields, verify, write};
use crate::document::{Document, Edits, FieldSpans, Index, NodeRef, PartId, all_marks};
use crate::error::Result;
use crate::revisions::{self, Change, ChangeKind, Decision, Half, Scope, Signature, Subject, half_of};
use crate::xml::{Element, w};

/// Each costs an alignment of the two files.
const MOST_REVISIONS: usize = 3;

pub const EXACT: Options = Options { ignore_formatting: false, ignore_case: false, ignore_space: false };

pub fn lens<'a>(hides: &'a (dyn Fn(PartId, Element<'_>) -> bool + Sync)) -> Lens<'a> {
    Lens { options: &EXACT, hides, pins: &|_| None, splits_at_changes: false, forgives_results: true }
}

/// A key of all that a mark around text says.
fn identity(mark: Element<'_>) -> Option<u64> {
    let texts = mark.subtree().filter(|e| matches!(e.name(), w::t | w::delText));
    let text = Some(texts.map(Element::text).collect::<String>()).filter(|text| !text.trim().is_empty())?;
    Some(key((mark.name(), mark.attr(w::author), mark.attr(w::date), text)))
}

/// The keys that each file has as many marks of. Those are still pending, even where the same words stand untracked
/// nearby.
fn shared_marks(documents: [&Document; 2], changes: [&[Change]; 2]) -> FxHashSet<u64> {
    let mut counts: FxHashMap<u64, [usize; 2]> = FxHashMap::default();
    for (side, (document, changes)) in documents.into_iter().zip(changes).enumerate() {
        let marks = changes.iter().flat_map(|change| change.marks(None));
        marks.filter_map(|at| identity(document.get(at))).for_each(|own| counts.entry(own).or_default()[side] += 1);
    }
    counts.into_iter().filter(|(_, [ours, theirs])| ours == theirs).map(|(own, _)| own).collect()
}

/// What became, in `copy`, of each change of `sent`. `changes` are those of the two. Both must be prepared.
pub fn follow(sent: &mut Document, copy: &mut Document, changes: [&[Change]; 2]) -> Result<Verdicts> {
    let ([ours, _], shared) = (changes, shared_marks([sent, copy], changes));
    let pins = |mark: Element<'_>| identity(mark).filter(|own| shared.contains(own));
    let lens = Lens { splits_at_changes: true, pins: &pins, ..lens(&|_, _| false) };
    let judge = |sent: &Document, copy: &mut Document| -> Result<Verdicts> {
        let (aligned, _) = copy.transact(|tx| align(sent, tx, [lens; 2], Grain::Raw, false))?;
        Ok(verdicts::judge(Tracer::gather([sent, copy], &aligned, ours), changes))
    };
    let mut verdicts = judge(sent, copy)?;
    reconsider(sent, copy, ours, &mut verdicts)?;
    // Deciding may have run words or paragraphs together, and only then can a change of their formatting be followed.
    let is_lost = |verdict: &Verdict| verdict.fate == Fate::Pending && verdict.marks.is_empty();
    let is_of_mark = |verdict: &Verdict, is_format: bool| {
        let change = &ours[verdict.change];
        verdict.fate.decision().is_some()
            && (change.kind == ChangeKind::Formatting) == is_format
            && matches!(change.subject, Subject::Paragraph | Subject::Numbering)
    };
    let joins = verdicts.list.iter().any(|verdict| is_of_mark(verdict, false));
    let is_doubtful = |verdict: &Verdict| is_lost(verdict) || joins && is_of_mark(verdict, true);
    if verdicts.list.iter().any(is_doubtful) {
        let firm: Vec<Verdict> = verdicts.list.iter().filter(|verdict| !is_doubtful(verdict)).cloned().collect();
        let edits = replay(sent, ours, &firm)?;
        let second = judge(sent, copy)?;
        edits.iter().rev().for_each(|edits| sent.undo(edits));
        for verdict in verdicts.list.iter_mut().filter(|verdict| is_doubtful(verdict)) {
            let found = &second.list[second.list.partition_point(|other| other.change < verdict.change)];
            if is_lost(found) {
                continue;
            }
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
/// way explains the copy as well, that is taken to be what was done. What is still unexplained may reverse a few.
fn reconsider(sent: &mut Document, copy: &mut Document, changes: &[Change], verdicts: &mut Verdicts) -> Result<()> {
    let is_open =
        |verdict: &Verdict| verdict.fate.decision().is_some() && changes[verdict.change].kind != ChangeKind::Formatting;
    let all = |decision: Decision| {
        let mut list = verdicts.list.clone();
        list.iter_mut().filter(|verdict| is_open(verdict)).for_each(|verdict| verdict.fate = Fate::Decided(decision));
        list
    };
    let mut theories = vec![all(Decision::Accept), all(Decision::Reject)];
    if theories.iter().all(|theory| *theory == verdicts.list) {
        return Ok(());
    } else if theories.contains(&verdicts.list) {
        theories.clear();
    }
    let own = own_insertions(copy, &verdicts.known);
    let hides = |part: PartId, mark: Element<'_>| own.contains(&NodeRef { part, node: mark.id });
    let mut test = |sent: &mut Document, theory: Vec<Verdict>| -> Result<(usize, Vec<Spot>, Vec<Verdict>)> {
        let edits = replay(sent, changes, &theory)?;
        let (aligned, _) =
            copy.transact(|tx| align(sent, tx, [lens(&|_, _| false), lens(&hides)], Grain::Raw, false))?;
        edits.iter().rev().for_each(|edits| sent.undo(edits));
        let Aligned { script, before, .. } = &aligned;
        let kept: usize = script.flows.iter().flat_map(|pair| &pair.kept).map(|kept| kept.old.len()).sum();
        let added: usize = script.flows.iter().flat_map(|pair| &pair.changes).map(|change| change.new.len()).sum();
        let all = before.flows.iter().map(|flow| flow.shown.text.len()).sum::<usize>() + added;
        Ok((all.saturating_sub(kept), revising::spots(&aligned), theory))
    };
    let (mut least, mut spots, mut best) = test(sent, verdicts.list.clone())?;
    for theory in theories.into_iter().rev() {
        let tested = test(sent, theory)?;
        if tested.0 <= least {
            (least, spots, best) = tested;
        }
    }
    for _ in 0..MOST_REVISIONS {
        let Some(theory) = revising::revised(sent, changes, &best, &spots) else { break };
        match test(sent, theory)? {
            tested @ (unexplained, ..) if unexplained < least => (least, spots, best) = tested,
            _ => break,
        }
    }
    best.dedup_by(|next, verdict| {
        let is_same = (next.change, &next.fate) == (verdict.change, &verdict.fate);
        verdict.half = verdict.half.filter(|_| !is_same);
        is_same
    });
    verdicts.list = best;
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
