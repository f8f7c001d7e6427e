//! What is kept between two readings, flow by flow. All else is deleted or inserted.

use std::ops::Range;

use super::flow::{FlowId, Kind, Reading};
use super::pairing::{Bag, Item, Pair, gaps, pair_up};
use super::rows::{self, TablePair};
use super::tokens::{self, Class, Token};
use super::words;

/// How many paragraphs one may be split into, or joined from.
const MOST_PARTS: usize = 12;

/// A stretch of an old flow and one of a new flow.
#[derive(Clone, Debug)]
pub struct Spans {
    pub old: Range<u32>,
    pub new: Range<u32>,
}

pub struct FlowPair {
    /// With none, all of the new flow is inserted.
    pub old: Option<FlowId>,
    pub new: FlowId,
    /// Each has one length on both sides, unless it is a single token that is written in two ways.
    pub kept: Vec<Spans>,
    /// What is deleted, and what is inserted in its place.
    pub changes: Vec<Spans>,
}

impl FlowPair {
    /// The new offset that an old one stands at. One in deleted text stands where that text was.
    pub fn forwards(&self, offset: u32) -> u32 {
        match self.kept[..self.kept.partition_point(|kept| kept.old.start <= offset)].last() {
            Some(kept) if offset < kept.old.end => (kept.new.start + (offset - kept.old.start)).min(kept.new.end),
            kept => kept.map_or(0, |kept| kept.new.end),
        }
    }

    /// The new offset of an old byte that is kept.
    pub fn kept_at(&self, offset: u32) -> Option<u32> {
        let kept = self.kept[..self.kept.partition_point(|kept| kept.old.start <= offset)].last()?;
        (offset < kept.old.end).then(|| (kept.new.start + (offset - kept.old.start)).min(kept.new.end - 1))
    }
}

#[derive(Default)]
pub struct Script {
    pub flows: Vec<FlowPair>,
    pub tables: Vec<TablePair>,
}

/// How finely differences are marked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grain {
    /// Every token that can be matched is, for finding what became of each.
    Raw,
    /// For a person to read.
    Fine,
    /// No paragraph is split or joined, and no table gains or loses cells.
    Coarse,
    /// A paragraph that differs at all is replaced whole.
    Whole,
}

pub struct Aligner<'a> {
    pub old: &'a Reading,
    pub new: &'a Reading,
    pub grain: Grain,
    pub script: &'a mut Script,
}

/// The blocks of a flow.
struct Side<'a> {
    tokens: &'a [Token],
    blocks: Vec<Range<usize>>,
    items: Vec<Item<'a>>,
    /// For each token, the other side's that it is kept as.
    partners: Vec<Option<usize>>,
}

impl<'a> Side<'a> {
    fn new(reading: &'a Reading, flow: FlowId) -> Side<'a> {
        let (flow, tokens) = (&reading.flows[flow], &reading.flows[flow].tokens);
        let blocks = tokens::blocks(tokens);
        let item = |block: &Range<usize>| match flow.shown.at(tokens[block.end - 1].span.start) {
            table if matches!(table.kind, Kind::Table(_)) => {
                Item::new(reading.flows_in(table).map(|cell| &reading.flows[cell].tokens[..]).collect(), true)
            }
            _ => Item::new(vec![&tokens[block.clone()]], false),
        };
        Side { tokens, items: blocks.iter().map(item).collect(), blocks, partners: vec![None; tokens.len()] }
    }

    fn tokens_of(&self, blocks: &Range<usize>) -> Range<usize> {
        self.blocks[blocks.start].start..self.blocks[blocks.end - 1].end
    }

    /// Widens some paragraphs over the free ones beside them whose words are mostly among those that are left over.
    fn take_in(&self, own: &mut Range<usize>, free: Range<usize>, left_over: &mut Bag) {
        for forwards in [true, false] {
            let beside: Vec<usize> = if forwards {
                (own.end..free.end).take(MOST_PARTS).collect()
            } else {
                (free.start..own.start).rev().take(MOST_PARTS).collect()
            };
            let mut passed = 0;
            for n in beside.into_iter().take_while(|&n| !self.items[n].is_table) {
                let bag = self.items[n].bag();
                let shared = bag.shared(left_over);
                if shared * 10 >= bag.weight * 6 && (shared >= 12 || shared > 0 && shared == bag.weight) {
                    (*own, *left_over, passed) = (own.start.min(n)..own.end.max(n + 1), left_over.without(bag), 0);
                } else if bag.weight > 0 {
                    passed += 1;
                    if passed > 1 {
                        break;
                    }
                }
            }
        }
    }

    /// Each field's first and last token. One that is never closed runs to the end.
    fn fields(&self) -> Vec<(usize, usize)> {
        let (mut open, mut fields) = (Vec::new(), Vec::new());
        for (n, token) in self.tokens.iter().enumerate() {
            match token.class {
                Class::Open => open.push(n),
                Class::Close if let Some(first) = open.pop() => fields.push((first, n)),
                _ => {}
            }
        }
        fields.sort_unstable();
        fields
    }

    /// Gives up the fields whose two ends are not kept as the two ends of one field. Says whether there were any.
    fn drop_broken_fields(&mut self, other: &mut Side<'_>) -> bool {
        let (theirs, mut dropped) = (other.fields(), false);
        for (first, last) in self.fields() {
            if self.partners[first].zip(self.partners[last]).is_none_or(|ends| theirs.binary_search(&ends).is_err()) {
                for partner in self.partners[first..=last].iter_mut().filter_map(Option::take) {
                    (other.partners[partner], dropped) = (None, true);
                }
            }
        }
        dropped
    }
}

fn join(old: &mut Side<'_>, new: &mut Side<'_>, pair: Pair) {
    if let Some(former) = old.partners[pair.old].replace(pair.new) {
        new.partners[former] = None;
    }
    if let Some(former) = new.partners[pair.new].replace(pair.old) {
        old.partners[former] = None;
    }
}

impl Aligner<'_> {
    /// A flow with no old version, and all that is in it.
    pub fn insert(&mut self, new: FlowId) {
        self.insert_up_to(new, self.new.flows[new].shown.len());
    }

    /// A header or footer stays when it is rejected, and so must its last mark.
    pub fn insert_story(&mut self, new: FlowId) {
        self.insert_up_to(new, self.new.flows[new].shown.len().saturating_sub(1));
    }

    fn insert_up_to(&mut self, new: FlowId, end: u32) {
        self.insert_inner(new, 0..end);
        self.script.flows.push(FlowPair {
            old: None,
            new,
            kept: Vec::new(),
            changes: vec![Spans { old: 0..0, new: 0..end }],
        });
    }

    /// What a text box holds comes and goes with the box, and needs no marks of its own.
    fn insert_inner(&mut self, flow: FlowId, span: Range<u32>) {
        let (reading, part) = (self.new, self.new.flows[flow].part);
        for piece in reading.flows[flow].shown.pieces_in(span) {
            let is_marked = |&inner: &FlowId| matches!(piece.kind, Kind::Table(_)) || reading.flows[inner].part != part;
            reading.flows_in(piece).filter(is_marked).for_each(|inner| self.insert(inner));
        }
    }

    pub fn flows(&mut self, old_id: FlowId, new_id: FlowId) {
        let (mut old, mut new) = (Side::new(self.old, old_id), Side::new(self.new, new_id));
        let (old_flow, new_flow) = (&self.old.flows[old_id], &self.new.flows[new_id]);
        let mut tables: Vec<(usize, TablePair)> = Vec::new();
        for [from, to] in self.regions(&old, &new) {
            let (from, to) = (old.tokens_of(&from), new.tokens_of(&to));
            let last = Pair { old: from.end - 1, new: to.end - 1 };
            let kinds = (
                old_flow.shown.at(old.tokens[last.old].span.start).kind,
                new_flow.shown.at(new.tokens[last.new].span.start).kind,
            );
            if let (Kind::Table(one), Kind::Table(other)) = kinds {
                if let Some(pair) = rows::pair_tables(self, one, other) {
                    join(&mut old, &mut new, last);
                    tables.push((last.old, pair));
                }
                continue;
            }
            let (before, after) = (&old.tokens[from.start..last.old], &new.tokens[to.start..last.new]);
            let pairs = match before.iter().map(|token| token.key).eq(after.iter().map(|token| token.key)) {
                true => (0..before.len()).map(|n| Pair { old: n, new: n }).collect(),
                false => words::kept(before, after, self.grain != Grain::Raw),
            };
            pairs.into_iter().for_each(|pair| {
                join(&mut old, &mut new, Pair { old: from.start + pair.old, new: to.start + pair.new })
            });
            if old.tokens[last.old].key == new.tokens[last.new].key {
                join(&mut old, &mut new, last);
            }
        }
        while old.drop_broken_fields(&mut new) | new.drop_broken_fields(&mut old) {}
        // The last mark of a story or cell cannot come or go.
        if let (Some(one), Some(other)) = (old.tokens.last(), new.tokens.last())
            && one.class == Class::Mark
            && other.class == Class::Mark
        {
            let last = Pair { old: old.tokens.len() - 1, new: new.tokens.len() - 1 };
            join(&mut old, &mut new, last);
        }
        let pairs: Vec<Pair> =
            old.partners.iter().enumerate().filter_map(|(old, new)| Some(Pair { old, new: (*new)? })).collect();
        for pair in pairs.iter().filter(|pair| old.tokens[pair.old].class == Class::Object) {
            let (before, after) = (
                old_flow.shown.at(old.tokens[pair.old].span.start),
                new_flow.shown.at(new.tokens[pair.new].span.start),
            );
            for (&one, &other) in before.inner.iter().zip(&after.inner) {
                [other].iter().chain(&self.new.flows[other].twins).for_each(|&other| self.flows(one, other));
            }
        }
        tables
            .into_iter()
            .filter(|&(token, _)| old.partners[token].is_some())
            .for_each(|(_, pair)| rows::align_cells(self, pair));
        let (kept, changes) = spans(&pairs, &old, &new, [old_flow.shown.len(), new_flow.shown.len()]);
        changes.iter().for_each(|change| self.insert_inner(new_id, change.new.clone()));
        self.script.flows.push(FlowPair { old: Some(old_id), new: new_id, kept, changes });
    }

    /// The old and new blocks that are versions of one another: a table with a table, or some paragraphs with some.
    fn regions(&self, old: &Side<'_>, new: &Side<'_>) -> Vec<[Range<usize>; 2]> {
        let pairs = pair_up(&old.items, &new.items);
        let (mut regions, mut done): (Vec<[Range<usize>; 2]>, Pair) = (Vec::new(), Pair { old: 0, new: 0 });
        if self.grain == Grain::Whole {
            let is_last = |pair: &&Pair| (pair.old + 1 == old.items.len()) != (pair.new + 1 == new.items.len());
            let same = pairs.iter().filter(|pair| {
                !is_last(pair) && (old.items[pair.old].is_table || old.items[pair.old].key == new.items[pair.new].key)
            });
            return same.map(|pair| [pair.old..pair.old + 1, pair.new..pair.new + 1]).collect();
        }
        let end = Pair { old: old.items.len(), new: new.items.len() };
        for (n, pair) in pairs.iter().enumerate() {
            let (next, one, other) = (pairs.get(n + 1).unwrap_or(&end), &old.items[pair.old], &new.items[pair.new]);
            let (mut from, mut to) = (pair.old..pair.old + 1, pair.new..pair.new + 1);
            if one.key != other.key && !one.is_table && self.grain != Grain::Coarse {
                new.take_in(&mut to, done.new..next.new, &mut one.bag().without(other.bag()));
                let all = Bag::of(&[&new.tokens[new.tokens_of(&to)]]);
                old.take_in(&mut from, done.old..next.old, &mut all.without(one.bag()));
            }
            regions.extend(lone_pair(old, new, done.old..from.start, done.new..to.start));
            done = Pair { old: from.end, new: to.end };
            regions.push([from, to]);
        }
        let (from, to) = (done.old..end.old, done.new..end.new);
        let last = (!from.is_empty() && !to.is_empty())
            .then(|| lone_pair(old, new, from.end - 1..from.end, to.end - 1..to.end));
        regions.extend(last.flatten());
        regions
    }
}

/// One block in the place of one other is a version of it, however unlike.
fn lone_pair(old: &Side<'_>, new: &Side<'_>, from: Range<usize>, to: Range<usize>) -> Option<[Range<usize>; 2]> {
    (from.len() == 1 && to.len() == 1 && old.items[from.start].is_table == new.items[to.start].is_table)
        .then_some([from, to])
}

/// What is kept and what is changed, as offsets.
fn spans(pairs: &[Pair], old: &Side<'_>, new: &Side<'_>, [old_end, new_end]: [u32; 2]) -> (Vec<Spans>, Vec<Spans>) {
    let mut kept: Vec<Spans> = Vec::new();
    for pair in pairs {
        let next = Spans { old: old.tokens[pair.old].span.clone(), new: new.tokens[pair.new].span.clone() };
        let is_even = |spans: &Spans| spans.old.len() == spans.new.len();
        match kept.last_mut().filter(|last| {
            is_even(last) && is_even(&next) && (last.old.end, last.new.end) == (next.old.start, next.new.start)
        }) {
            Some(last) => (last.old.end, last.new.end) = (next.old.end, next.new.end),
            None => kept.push(next),
        }
    }
    let span = |tokens: &[Token], some: Range<usize>, end: u32| match &tokens[some.clone()] {
        [] => tokens.get(some.start).map_or(end..end, |next| next.span.start..next.span.start),
        [first, .., last] => first.span.start..last.span.end,
        [only] => only.span.clone(),
    };
    let changes =
        gaps(pairs, 0..old.tokens.len(), 0..new.tokens.len()).filter(|(from, to)| !from.is_empty() || !to.is_empty());
    (
        kept,
        changes
            .map(|(from, to)| Spans { old: span(old.tokens, from, old_end), new: span(new.tokens, to, new_end) })
            .collect(),
    )
}
