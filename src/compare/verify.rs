//! Checking a redline: decided one way or the other, it must read as the document that it stands for.

use super::Aligned;
use super::flow::{FlowId, Kind, Reading};
use super::keys::key;
use super::reader::{Lens, Reader};
use super::tokens::{Class, Token};
use crate::document::{Document, FieldSpans, Index, NodeRef, PartId, View};
use crate::numbering::{Definitions, Labels, Numerals};
use crate::revisions::{self, Decision, Scope};
use crate::words::excerpt;

/// Where two readings first differ, in the words near that place.
#[derive(Default)]
pub struct Verdict {
    pub content: Option<String>,
    pub formatting: Option<String>,
}

/// The body's list labels, in order.
pub fn labels(document: &Document, index: &Index, view: View) -> Vec<String> {
    let definitions = Definitions::read(document);
    let labels = Labels::count(document, index, &definitions, &[], view);
    let label = |n: usize| {
        let number = labels.number(n).filter(|_| labels.fates[n] == Some(crate::document::flow::Fate::Stays))?;
        Some(Numerals { document, definitions: &definitions, entry: &index.entries[n] }.label(number).text)
    };
    (0..index.body_len()).filter_map(label).collect()
}

pub struct Both {
    pub accepted: Verdict,
    pub rejected: Verdict,
}

/// Decides some marks, or all, each way in turn.
pub fn both(
    redline: &mut Document,
    index: &Index,
    marks: Option<&[NodeRef]>,
    lens: Lens<'_>,
    aligned: &Aligned,
) -> crate::error::Result<Both> {
    let Aligned { before, after: newer, margins, .. } = aligned;
    let pairs = || [(Some(PartId::MAIN), PartId::MAIN)].into_iter().chain(margins.iter().copied());
    let olds: Vec<(PartId, FlowId)> = pairs().filter_map(|(from, to)| Some((to, before.stories[&from?]))).collect();
    let news: Vec<(PartId, FlowId)> = pairs().map(|(_, to)| (to, newer.stories[&to])).collect();
    let scope = || marks.map_or(Scope::All, |marks| Scope::Marks(marks.to_vec(), Vec::new()));
    Ok(Both {
        rejected: after(redline, index, scope(), Decision::Reject, lens, before, &olds)?,
        accepted: after(redline, index, scope(), Decision::Accept, lens, newer, &news)?,
    })
}

/// Decides, reads the result against what is wanted, and takes the decision back. `stories` has each part of the
/// redline with the wanted flow.
pub fn after(
    redline: &mut Document,
    index: &Index,
    scope: Scope,
    decision: Decision,
    lens: Lens<'_>,
    wanted: &Reading,
    stories: &[(PartId, FlowId)],
) -> crate::error::Result<Verdict> {
    let fields = FieldSpans::find(redline, index);
    let ((), edits) = redline.transact(|tx| {
        revisions::decide(tx, index, &fields, scope, decision);
        super::expand_fields(tx);
        Ok(())
    })?;
    let (mut found, mut verdict) = (Reading::default(), Verdict::default());
    let mut reader = Reader::new(redline, lens, &mut found);
    let flows: Vec<FlowId> = stories.iter().map(|&(part, _)| reader.story(part)).collect();
    for (own, &(_, other)) in flows.into_iter().zip(stories) {
        verdict.compare([&found, wanted], [own, other]);
    }
    redline.undo(&edits);
    Ok(verdict)
}

impl Verdict {
    fn compare(&mut self, readings: [&Reading; 2], [one, other]: [FlowId; 2]) {
        let [found, wanted] = readings;
        let (own, theirs) = (&found.flows[one], &wanted.flows[other]);
        let near = |token: Option<&Token>| {
            let at = theirs.shown.text.floor_char_boundary(
                token.map_or(theirs.shown.len(), |token| token.span.start).saturating_sub(30) as usize,
            );
            excerpt(&theirs.shown.text[at..].chars().take(90).filter(|&c| c != '\0').collect::<String>(), 70)
        };
        // A table's own key says only whether its cells agree, and they will say where they do not.
        let same = |(one, other): &(&Token, &Token)| {
            one.class == other.class && (one.key == other.key || one.class == Class::Table)
        };
        let agreeing = own.tokens.iter().zip(&theirs.tokens).take_while(same).count();
        // A note or cell that has no paragraph at all is given an empty one by any decision.
        let is_blank = |tokens: &[Token]| matches!(tokens, [] | [Token { class: Class::Mark, .. }]);
        if agreeing < own.tokens.len().max(theirs.tokens.len()) && !(is_blank(&own.tokens) && is_blank(&theirs.tokens))
        {
            self.content.get_or_insert_with(|| near(theirs.tokens.get(agreeing)));
            return;
        }
        let (mut ours, mut others) = (&own.shown.pieces[..], &theirs.shown.pieces[..]);
        for (one, other) in own
            .tokens
            .iter()
            .zip(&theirs.tokens)
            .filter(|(one, _)| !matches!(one.class, Class::Space | Class::Open | Class::Close))
        {
            ours = &ours[ours.iter().take_while(|piece| piece.span.end <= one.span.start).count()..];
            others = &others[others.iter().take_while(|piece| piece.span.end <= other.span.start).count()..];
            let (piece, model) = (&ours[0], &others[0]);
            let [shape, wanted_shape] = [(found, piece), (wanted, model)].map(|(reading, piece)| {
                let rows = if let Kind::Table(table) = piece.kind { &reading.tables[table].rows[..] } else { &[] };
                let formats =
                    rows.iter().map(|row| (row.format, row.cells.iter().map(|cell| cell.format).collect::<Vec<u64>>()));
                let own = if let Kind::Table(table) = piece.kind {
                    key((reading.tables[table].format, formats.collect::<Vec<_>>()))
                } else {
                    piece.format
                };
                (rows.iter().map(|row| row.cells.len()).collect::<Vec<usize>>(), piece.inner.len(), own)
            });
            let ((cells, inner, format), (wanted_cells, wanted_inner, wanted_format)) = (shape, wanted_shape);
            if (cells, inner) != (wanted_cells, wanted_inner) {
                self.content.get_or_insert_with(|| near(Some(other)));
                continue;
            }
            if format != wanted_format && piece.kind != Kind::FieldBegin {
                self.formatting.get_or_insert_with(|| near(Some(other)));
            }
            found
                .flows_in(piece)
                .zip(wanted.flows_in(model))
                .for_each(|(one, other)| self.compare(readings, [one, other]));
        }
    }
}
