//! Second thoughts on the verdicts, from what they leave unexplained.
//!
//! Words that stand twice, or run together, can mislead a judge who sees one change at a time. Then the sent file, with
//! the verdicts carried out, has too much or too little of a change's text just where that change was.

use std::ops::Range;

use super::Aligned;
use super::verdicts::{Fate, Verdict};
use crate::document::{Document, NodeRef, PartId};
use crate::revisions::{Change, ChangeKind, Decision, Half};
use crate::xml::{Element, NodeId, w};

/// Differences within this many bytes of one another are looked at together.
const NEAR: u32 = 40;

/// A longer difference, or more of them, is the copy's own doing and no slip of the verdicts.
const LONGEST: usize = 20_000;
const MOST_SPOTS: usize = 1000;

/// A stretch in which the two files differ.
pub struct Spot {
    part: PartId,
    /// The sent file's nodes on each side. There is none after the end of a flow.
    after: NodeId,
    before: Option<NodeId>,
    holder: NodeId,
    /// In the sent file and in the copy.
    texts: [String; 2],
}

fn without_spaces(text: &str) -> String {
    text.chars().filter(|c| !c.is_whitespace() && *c != '\0').collect()
}

pub fn spots(aligned: &Aligned) -> Vec<Spot> {
    let mut spots = Vec::new();
    for pair in &aligned.script.flows {
        let Some(old) = pair.old.map(|old| &aligned.before.flows[old]) else { continue };
        let new = &aligned.after.flows[pair.new];
        for near in pair.changes.chunk_by(|one, next| next.old.start <= one.old.end + NEAR) {
            let (first, last) = (&near[0], &near[near.len() - 1]);
            // What is kept on each side reads the same in both.
            let around = |text: &str, span: Range<u32>| {
                let from = text.floor_char_boundary(span.start.saturating_sub(NEAR) as usize);
                without_spaces(&text[from..text.ceil_char_boundary((span.end + NEAR) as usize)])
            };
            let node_at = |offset: u32| (offset < old.shown.len()).then(|| old.shown.at(offset).node);
            spots.push(Spot {
                part: old.part,
                after: first.old.start.checked_sub(NEAR).and_then(node_at).unwrap_or(old.holder),
                before: node_at(last.old.end + NEAR),
                holder: old.holder,
                texts: [
                    around(&old.shown.text, first.old.start..last.old.end),
                    around(&new.shown.text, first.new.start..last.new.end),
                ],
            });
        }
    }
    spots.retain(|spot| spot.texts.iter().all(|text| text.len() < LONGEST));
    spots.truncate(MOST_SPOTS);
    spots
}

impl Spot {
    /// Whether a mark, whose last node is given, reaches into it. Nodes that were read are numbered in order.
    fn meets(&self, sent: &Document, (at, last): (NodeRef, NodeId)) -> bool {
        at.part == self.part
            && last >= self.after
            && self.before.map_or_else(|| sent.get(at).beside(self.holder).holds(at.node), |before| at.node < before)
    }
}

/// The verdicts with those reversed that the spots speak against, if there are any. `sent` is as it was sent.
pub fn revised(sent: &Document, changes: &[Change], verdicts: &[Verdict], spots: &[Spot]) -> Option<Vec<Verdict>> {
    let (mut list, mut is_revised) = (Vec::new(), false);
    // By spot: the texts that have been put in, and those that have been taken out.
    let mut answered: Vec<Vec<(String, bool)>> = vec![Vec::new(); spots.len()];
    for verdict in verdicts {
        let change = &changes[verdict.change];
        let decision = verdict.fate.decision().filter(|_| change.kind != ChangeKind::Formatting);
        let extent = |at: NodeRef| (at, sent.get(at).subtree().map(|e| e.id).max().unwrap_or(at.node));
        let marks = Vec::from_iter(change.marks(verdict.half).filter(|_| decision.is_some()).map(extent));
        let is_near = |spot: &Spot| marks.iter().any(|&mark| spot.meets(sent, mark));
        let near = Vec::from_iter(spots.iter().enumerate().filter(|(_, spot)| is_near(spot)));
        let Some(decision) = decision.filter(|_| !near.is_empty()) else {
            list.push(verdict.clone());
            continue;
        };
        let has =
            |half: &Half| verdict.half.is_none_or(|own| own == *half) && change.marks(Some(*half)).next().is_some();
        let mut halves: Vec<Verdict> = Vec::new();
        for half in [Half::Deletion, Half::Insertion].into_iter().filter(has) {
            let leaves = change.marks(Some(half)).flat_map(|at| sent.get(at).subtree());
            let text: String = leaves.filter(|e| matches!(e.name(), w::t | w::delText)).map(Element::text).collect();
            let answer = (without_spaces(&text), (half == Half::Deletion) == (decision == Decision::Accept));
            let (text, is_gone) = &answer;
            let speaks_against = |&&(n, spot): &&(usize, &Spot)| {
                let [ours, theirs] = spot.texts.each_ref().map(|all| all.matches(text).count());
                let gap = if *is_gone { theirs.saturating_sub(ours) } else { ours.saturating_sub(theirs) };
                !text.is_empty() && gap > answered[n].iter().filter(|own| **own == answer).count()
            };
            let against = near.iter().find(speaks_against).map(|&(n, _)| answered[n].push(answer.clone())).is_some();
            is_revised |= against;
            let accepts = (decision == Decision::Accept) != against;
            let fate = Fate::Decided(if accepts { Decision::Accept } else { Decision::Reject });
            halves.push(Verdict { half: Some(half), fate, ..verdict.clone() });
        }
        match halves.iter().all(|own| own.fate == halves[0].fate) {
            true => list
                .push(Verdict { fate: halves.pop().map_or(verdict.fate.clone(), |own| own.fate), ..verdict.clone() }),
            false => list.extend(halves),
        }
    }
    is_revised.then_some(list)
}
