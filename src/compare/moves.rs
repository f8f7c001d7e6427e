//! Deleted text that is inserted again elsewhere, word for word.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::align::Script;
use super::flow::{Flow, FlowId, Reading};
use super::keys::key;
use super::tokens::{Class, Token, key_of};
use crate::document::PartId;

/// Fewer words than these, as a paragraph and as part of one, are as likely to be alike by chance.
const PARAGRAPH_WORDS: usize = 4;
const PHRASE_WORDS: usize = 6;

/// One end of a move.
#[derive(Clone)]
pub struct Moved {
    pub span: Range<u32>,
    pub number: usize,
}

/// The ends of moves by flow, in order.
#[derive(Default)]
pub struct Moves {
    pub sources: FxHashMap<FlowId, Vec<Moved>>,
    pub destinations: FxHashMap<FlowId, Vec<Moved>>,
}

pub fn move_at(ends: &[Moved], offset: u32) -> Option<usize> {
    ends.get(ends.partition_point(|end| end.span.end <= offset))
        .filter(|end| end.span.contains(&offset))
        .map(|end| end.number)
}

/// Changed text within one paragraph.
struct Passage {
    flow: FlowId,
    key: u64,
    words: usize,
    /// Without the spaces at its ends.
    text: Range<u32>,
    /// With its mark, if it is a whole paragraph.
    paragraph: Option<Range<u32>>,
}

/// `part` is the one that they are in, or will be, since both ends of a move are in one part.
fn passages(id: FlowId, flow: &Flow, part: PartId, span: &Range<u32>, found: &mut Vec<Passage>) {
    let position = |offset: u32| flow.tokens.partition_point(|token| token.span.start < offset);
    let first = position(span.start);
    let mut opens = flow.tokens[..first].last().is_none_or(Token::ends_block);
    for tokens in flow.tokens[first..position(span.end)].split_inclusive(Token::ends_block) {
        let (last, starts) = (&tokens[tokens.len() - 1], std::mem::replace(&mut opens, true));
        let is_text = |token: &Token| !matches!(token.class, Class::Space | Class::Mark);
        let text = &tokens
            [tokens.iter().position(is_text).unwrap_or(0)..tokens.iter().rposition(is_text).map_or(0, |last| last + 1)];
        let count = |class: Class| text.iter().filter(|token| token.class == class).count();
        if count(Class::Object) + count(Class::Table) > 0 || count(Class::Open) != count(Class::Close) {
            continue;
        }
        let is_whole = starts && last.class == Class::Mark && flow.shown.at(last.span.start).key == 0;
        found.push(Passage {
            flow: id,
            key: key((key_of(text), part)),
            words: count(Class::Word),
            text: text.first().zip(text.last()).map_or(0..0, |(first, last)| first.span.start..last.span.end),
            paragraph: is_whole.then(|| tokens[0].span.start..last.span.end),
        });
    }
}

pub fn find(script: &Script, old: &Reading, new: &Reading) -> Moves {
    let (mut removed, mut added) = (Vec::new(), Vec::new());
    for pair in &script.flows {
        let Some(from) = pair.old.filter(|_| !new.flows[pair.new].is_boxed) else { continue };
        let part = new.flows[pair.new].part;
        for change in &pair.changes {
            passages(from, &old.flows[from], part, &change.old, &mut removed);
            passages(pair.new, &new.flows[pair.new], part, &change.new, &mut added);
        }
    }
    let mut waiting: FxHashMap<u64, VecDeque<usize>> = FxHashMap::default();
    added.iter().enumerate().for_each(|(n, passage)| waiting.entry(passage.key).or_default().push_back(n));
    let (mut moves, mut taken, mut from) = (Moves::default(), vec![false; added.len()], 0);
    while let Some(source) = removed.get(from) {
        from += 1;
        let Some(candidates) = waiting.get_mut(&source.key).filter(|_| source.words >= PARAGRAPH_WORDS) else {
            continue;
        };
        let Some(mut to) = std::iter::from_fn(|| candidates.pop_front()).find(|&n| !taken[n]) else { continue };
        let (destination, number) = (&added[to], from);
        let (mut old_span, mut new_span) = match source.paragraph.clone().zip(destination.paragraph.clone()) {
            Some(paragraphs) => paragraphs,
            None if source.words >= PHRASE_WORDS => (source.text.clone(), destination.text.clone()),
            None => continue,
        };
        taken[to] = true;
        // The paragraphs that follow at both ends are part of the same move, however short.
        while let (Some(one), Some(other)) = (removed.get(from), added.get(to + 1)) {
            let follows = |next: &Passage, flow: FlowId, end: u32| {
                next.paragraph.clone().filter(|span| next.flow == flow && span.start == end)
            };
            let spans = follows(one, source.flow, old_span.end).zip(follows(other, destination.flow, new_span.end));
            let Some((old, new)) = spans.filter(|_| one.key == other.key && !taken[to + 1]) else { break };
            (old_span.end, new_span.end, from, to) = (old.end, new.end, from + 1, to + 1);
            taken[to] = true;
        }
        moves.sources.entry(source.flow).or_default().push(Moved { span: old_span, number });
        moves.destinations.entry(destination.flow).or_default().push(Moved { span: new_span, number });
    }
    moves.destinations.values_mut().for_each(|ends| ends.sort_by_key(|end| end.span.start));
    moves
}
