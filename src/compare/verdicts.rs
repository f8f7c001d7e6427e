//! From the evidence on each change to what was done with it.
//!
//! A change that is no longer tracked was accepted or rejected: whichever makes the words around it most like the
//! copy's.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::align::FlowPair;
use super::flow::{Flow, FlowId, Kind, Piece};
use super::formats::overlaps;
use super::keys::{Keys, key};
use super::tokens::{Class, Token};
use super::trace::{LETTER, Tally, Tracer, side_of};
use super::words::common_subsequence;
use crate::document::{Document, NodeRef};
use crate::drafting::difference::words;
use crate::revisions::{Change, ChangeKind, Decision, Half};
use crate::xml::{Element, m, w};

/// A change that is longer than this is judged by how much of it is found.
const LONGEST_WEIGHED: usize = 20_000;
/// Every choice among this many sides is tried.
const MOST_TOGETHER: usize = 4;
const HALVES: [Half; 2] = [Half::Deletion, Half::Insertion];

#[derive(Clone, Debug, PartialEq)]
pub enum Fate {
    Pending,
    Decided(Decision),
    /// This much of it was, and the rest is pending.
    PartlyDecided(Decision, String),
    /// It is pending under this author.
    Reattributed(String),
}

impl Fate {
    pub fn decision(&self) -> Option<Decision> {
        if let Fate::Decided(decision) = self { Some(*decision) } else { None }
    }
}

#[derive(Clone, PartialEq)]
pub struct Verdict {
    pub change: usize,
    /// With none, it is on the whole change.
    pub half: Option<Half>,
    pub fate: Fate,
    /// Its marks in the copy, if it is there.
    pub marks: Vec<NodeRef>,
}

pub struct Verdicts {
    pub list: Vec<Verdict>,
    /// The copy's marks that are the first file's.
    pub known: FxHashSet<NodeRef>,
    /// See [`Tracer::reformatted`].
    pub reformatted: Vec<NodeRef>,
    /// For each paragraph of the first file that has something left, an element of that in the copy.
    pub remains: Vec<(NodeRef, NodeRef)>,
}

struct Judge<'a> {
    tracer: &'a Tracer<'a>,
    pairs: FxHashMap<FlowId, &'a FlowPair>,
    known: FxHashSet<NodeRef>,
    /// By side: whether its text is taken to be gone.
    gone: Vec<bool>,
}

fn decision(half: Half, is_gone: bool) -> Decision {
    if (half == Half::Deletion) == is_gone { Decision::Accept } else { Decision::Reject }
}

/// Its fate and its marks in the copy, if it is still tracked.
fn still_tracked(tally: &Tally, half: Half, copy: &Document) -> Option<(Fate, Vec<NodeRef>)> {
    let [own, others] = &tally.marks;
    if tally.same >= LETTER || tally.same > 0 && tally.total < LETTER {
        let is_part = tally.plain >= LETTER && tally.same + tally.plain == tally.total && !tally.stretches.is_empty();
        let fate = if is_part {
            Fate::PartlyDecided(decision(half, false), tally.plain_text.replace('\0', ""))
        } else {
            Fate::Pending
        };
        return Some((fate, own.clone()));
    }
    let first = others.first().filter(|_| tally.other * 10 >= tally.total * 9)?;
    Some((Fate::Reattributed(copy.get(*first).string(w::author).into_owned()), others.clone()))
}

/// `changes` are those of the first file and of the copy.
pub fn judge(tracer: Tracer<'_>, [ours, theirs]: [&[Change]; 2]) -> Verdicts {
    let [sent, copy] = tracer.documents;
    let mut found: Vec<Option<(Fate, Vec<NodeRef>)>> = tracer
        .tallies
        .iter()
        .zip(HALVES.iter().cycle())
        .map(|(tally, &half)| still_tracked(tally, half, copy))
        .collect();
    let mut known: FxHashSet<NodeRef> = found.iter().flatten().flat_map(|(_, marks)| marks).copied().collect();
    tracer.extend_known(&mut known);
    let gone = tracer
        .tallies
        .iter()
        .zip(&found)
        .map(|(tally, found)| found.is_none() && (tally.plain + tally.other) * 2 < tally.total)
        .collect();
    let pairs = tracer.aligned.script.flows.iter().filter_map(|pair| Some((pair.old?, pair))).collect();
    let (mut judge, mut list) = (Judge { tracer: &tracer, pairs, known, gone }, Vec::new());
    let mut unplaced: FxHashMap<u64, Vec<&Change>> = FxHashMap::default();
    theirs
        .iter()
        .rev()
        .filter(|change| change.marks(None).all(|at| !judge.known.contains(&at)))
        .for_each(|change| unplaced.entry(likeness(copy, change)).or_default().push(change));
    judge.settle_all(&Vec::from_iter((0..found.len()).filter(|&side| found[side].is_none())));
    let (equations, controls) = (equation_keys(copy), tracer.aligned.after.wrappers.values().copied().collect());
    for (n, change) in ours.iter().enumerate() {
        let tally = |half: Half| &tracer.tallies[side_of(n, half)];
        let halves: Vec<Half> = HALVES.into_iter().filter(|&half| tally(half).total > 0).collect();
        if halves.is_empty() {
            let marks: Vec<NodeRef> = unplaced
                .get_mut(&likeness(sent, change))
                .and_then(Vec::pop)
                .into_iter()
                .flat_map(|found| found.marks(None))
                .collect();
            let decided = in_equation(sent, change, &equations)
                .or_else(|| of_tags(&tracer, change, &controls))
                .filter(|_| marks.is_empty());
            judge.known.extend(&marks);
            list.push(Verdict { change: n, half: None, fate: decided.map_or(Fate::Pending, Fate::Decided), marks });
            continue;
        }

        let verdict = |&half: &Half| {
            let decided = match change.kind {
                ChangeKind::Formatting | ChangeKind::Merge => {
                    decision(Half::Insertion, matches!(tally(half).votes, [made, reverted] if reverted > made))
                }
                _ => decision(half, judge.gone[side_of(n, half)]),
            };
            let (fate, marks) = found[side_of(n, half)].take().unwrap_or((Fate::Decided(decided), Vec::new()));
            Verdict { change: n, half: Some(half), fate, marks }
        };
        let verdicts: Vec<Verdict> = halves.iter().map(verdict).collect();
        if verdicts.iter().all(|verdict| verdict.fate == verdicts[0].fate) {
            list.push(Verdict {
                change: n,
                half: None,
                fate: verdicts[0].fate.clone(),
                marks: verdicts.into_iter().flat_map(|verdict| verdict.marks).collect(),
            });
        } else {
            list.extend(verdicts);
        }
    }
    // The markers of ranges, which have no text to follow, go with the rest of their change.
    let Judge { mut known, .. } = judge;
    for change in theirs {
        if change.marks(None).any(|at| known.contains(&at)) {
            known.extend(change.marks(None).filter(|&at| crate::revisions::is_range_marker(copy.get(at).name())));
        }
    }
    Verdicts { list, known, remains: remains(&tracer), reformatted: tracer.reformatted }
}

fn remains(tracer: &Tracer<'_>) -> Vec<(NodeRef, NodeRef)> {
    let (mut all, [sent, _]): (Vec<(NodeRef, NodeRef)>, _) = (Vec::new(), tracer.documents);
    for pair in &tracer.aligned.script.flows {
        let (Some(old), new) =
            (pair.old.map(|old| &tracer.aligned.before.flows[old]), &tracer.aligned.after.flows[pair.new])
        else {
            continue;
        };
        let paragraph =
            |piece: &Piece| Some(old.node(sent.get(old.node(piece.node)).lineage().find(|e| e.is(w::p))?.id));
        all.extend(
            overlaps(pair, old, new).filter_map(|(_, one, other)| Some((paragraph(one)?, new.node(other.node)))),
        );
    }
    all.dedup_by_key(|&mut (paragraph, _)| paragraph);
    all
}

/// For the changes that have no text of their own to align: those in equations, in comments and of tags.
fn likeness(document: &Document, change: &Change) -> u64 {
    let text: String = change
        .marks(None)
        .flat_map(|at| document.get(at).subtree())
        .filter(|e| e.first_stored().is_none())
        .map(Element::text)
        .collect();
    key((&change.author, change.kind.name(), change.subject.name(), text))
}

/// The keys of the equations of a file without its pending insertions.
fn equation_keys(document: &Document) -> FxHashSet<u64> {
    let (keys, parts) = (
        Keys::new(document),
        document.parts().filter(|&(part, role)| role.holds_markup() && document.tree(part).mentions("oMath")),
    );
    let equations = parts
        .flat_map(|(part, _)| document.tree(part).root().subtree().filter(|e| e.is(m::oMath)).map(move |e| (part, e)));
    equations.map(|(part, e)| keys.equation(part, e, &|mark| mark.is(w::ins))).collect()
}

fn in_equation(sent: &Document, change: &Change, found: &FxHashSet<u64>) -> Option<Decision> {
    let at = change.marks(None).next()?;
    let equation = sent.get(at).ancestor(m::oMath)?;
    let gives = |goes| found.contains(&Keys::new(sent).equation(at.part, equation, &|mark| mark.is(goes)));
    [(w::del, Decision::Accept), (w::ins, Decision::Reject)]
        .into_iter()
        .find(|&(goes, _)| gives(goes))
        .map(|(_, decision)| decision)
}

/// `found` has the keys of the copy's controls.
fn of_tags(tracer: &Tracer<'_>, change: &Change, found: &FxHashSet<u64>) -> Option<Decision> {
    let ([sent, _], opener) = (tracer.documents, change.pieces.first()?);
    let control = NodeRef { node: sent.get(opener.at).next_stored()?.id, ..opener.at };
    let is_kept = match sent.get(control).ancestor(w::p) {
        Some(_) => tracer.kept_controls.contains(&control),
        None => found.contains(tracer.aligned.before.wrappers.get(&control)?),
    };
    Some(decision(opener.half()?, !is_kept)).filter(|_| sent.get(control).is(w::sdt))
}

impl Judge<'_> {
    /// Decides for each side that is no longer tracked whether its text is gone. Those of one change are decided
    /// together, and with any that follow in the same word, since only all of a word can be recognised.
    fn settle_all(&mut self, open: &[usize]) {
        let (tallies, flows) = (&self.tracer.tallies, &self.tracer.aligned.before.flows);
        let open = Vec::from_iter(open.iter().copied().filter(|&side| !tallies[side].stretches.is_empty()));
        let changes = Vec::from_iter(open.chunk_by(|one, next| one / 2 == next / 2));
        let stretches = |sides: &[usize]| Vec::from_iter(sides.iter().flat_map(|&side| &tallies[side].stretches));
        let runs_into = |one: &[usize], next: &[usize]| {
            let end = stretches(one).into_iter().map(|(flow, span)| (*flow, span.end)).max();
            let start = stretches(next).into_iter().map(|(flow, span)| (*flow, span.start)).min();
            end.zip(start).is_some_and(|((flow, end), (other, start))| {
                flow == other && (start <= end || !flows[flow].shown.slice(end..start).contains(char::is_whitespace))
            })
        };
        for (n, own) in changes.iter().enumerate() {
            let following = changes[n..].windows(2).take_while(|pair| runs_into(pair[0], pair[1]));
            let sides = own.iter().chain(following.flat_map(|pair| pair[1])).copied().take(MOST_TOGETHER);
            self.settle(&Vec::from_iter(sides));
        }
    }

    fn settle(&mut self, open: &[usize]) {
        let mut stretches: Vec<(FlowId, Range<u32>)> =
            open.iter().flat_map(|&side| self.tracer.tallies[side].stretches.clone()).collect();
        stretches.sort_by_key(|(flow, span)| (*flow, span.start));
        stretches.dedup_by(|(flow, next), (own, span)| {
            let joins = flow == own && next.start <= span.end + 80;
            span.end = if joins { span.end.max(next.end) } else { span.end };
            joins
        });
        if stretches.is_empty() || stretches.iter().map(|(_, span)| span.len()).sum::<usize>() > LONGEST_WEIGHED {
            return;
        }
        let estimate: Vec<bool> = open.iter().map(|&side| self.gone[side]).collect();
        let choose = |judge: &mut Judge<'_>, choice: usize| {
            open.iter().enumerate().for_each(|(n, &side)| judge.gone[side] = estimate[n] ^ (choice >> n & 1 == 1))
        };
        let cost = |&choice: &usize| {
            choose(self, choice);
            // Most people decide a replacement whole.
            let is_mixed = |pair: &&[usize]| pair[0] / 2 == pair[1] / 2 && self.gone[pair[0]] == self.gone[pair[1]];
            let mixed = open.windows(2).filter(is_mixed).count();
            (stretches.iter().map(|(flow, span)| self.unlikeness(*flow, span)).sum::<usize>(), mixed)
        };
        let best = (0..1 << open.len()).min_by_key(cost).unwrap_or(0);
        choose(self, best);
    }

    /// How many characters differ around a span, if what is taken to be gone is.
    fn unlikeness(&self, id: FlowId, span: &Range<u32>) -> usize {
        let old = &self.tracer.aligned.before.flows[id];
        let is_gone = |piece: &Piece| {
            [piece.inserted_by, piece.deleted_by]
                .into_iter()
                .flatten()
                .any(|mark| self.tracer.sides.get(&old.node(mark)).is_some_and(|&side| self.gone[side]))
        };
        let Some(pair) = self.pairs.get(&id) else { return text_of(old, span.clone(), is_gone).len() };
        let new = &self.tracer.aligned.after.flows[pair.new];
        let is_firm = |token: &&Token| {
            let piece = old.shown.at(token.span.start);
            token.class != Class::Space
                && piece.inserted_by.or(piece.deleted_by).is_none()
                && pair.kept_at(token.span.start).is_some()
        };
        let position = |offset: u32| old.tokens.partition_point(|token| token.span.start < offset);
        let (before, after) = (&old.tokens[..position(span.start)], &old.tokens[position(span.end)..]);
        let start = before
            .iter()
            .rev()
            .take(80)
            .filter(is_firm)
            .nth(3)
            .or(before.iter().nth_back(80))
            .map(|token| token.span.start);
        let end = after.iter().take(80).filter(is_firm).nth(3).or(after.get(80)).map(|token| token.span.start);
        let window =
            start.map_or(0, |start| pair.forwards(start))..end.map_or(new.shown.len(), |end| pair.forwards(end));
        let ours = text_of(old, start.unwrap_or(0)..end.unwrap_or(old.shown.len()), is_gone);
        let theirs =
            text_of(new, window, |piece| piece.inserted_by.is_some_and(|mark| !self.known.contains(&new.node(mark))));
        let [one, other] = [&ours, &theirs]
            .map(|text| text.split_inclusive('\n').flat_map(words).map(|(_, word)| word).collect::<Vec<&str>>());
        let [one_keys, other_keys] = [&one, &other].map(|words| words.iter().map(key).collect::<Vec<u64>>());
        ours.len() + theirs.len()
            - 2 * common_subsequence(&one_keys, &other_keys).iter().map(|pair| one[pair.old].len()).sum::<usize>()
    }
}

fn text_of(flow: &Flow, span: Range<u32>, leaves_out: impl Fn(&Piece) -> bool) -> String {
    let pieces = flow.shown.pieces_in(span.clone()).iter().filter(|piece| !leaves_out(piece));
    let slice = |piece: &Piece| match piece.kind {
        // A mark that has nothing to join stays either way, and only its section break tells what was decided.
        Kind::Mark if piece.key != 0 => Some("\u{FFFC}\n"),
        _ => flow.shown.text.get(piece.span.start.max(span.start) as usize..piece.span.end.min(span.end) as usize),
    };
    pieces.filter_map(slice).collect()
}
