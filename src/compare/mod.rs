//! Two documents into one redline, and what is built on that: auditing a returned file, and combining copies.
//!
//! Both documents are read into flows of pieces and cut into tokens. Aligning those gives a script of what is kept,
//! and the script is written into the new document, so that all which it does not mention stays as it is there.

mod adopt;
mod align;
pub mod audit;
mod bookmarks;
pub mod combine;
pub mod comments;
mod flow;
mod formats;
mod graft_formats;
pub mod grafting;
mod keys;
mod lists;
mod moves;
mod pairing;
mod pen;
mod placing;
mod reader;
mod related;
mod revising;
mod rows;
mod sections;
mod styles;
mod tokens;
mod trace;
mod unexpressed;
pub mod verdicts;
mod verify;
mod words;
mod writer;

pub use unexpressed::Difference;
pub use verify::labels;

use crate::document::{Document, Edits, Index, NodeRef, PartId, Transaction, View};
use crate::error::{Error, Result};
use crate::parallel;
use crate::revisions::{Signature, simple_fields};
use crate::xml::{NodeId, w};
use adopt::{Adopter, Imports};
use align::{Aligner, Grain, Script};
use bookmarks::Bookmarks;
use flow::Reading;
use lists::Lists;
use reader::{Lens, Reader};
use sections::{Margins, StoryPairs};
use writer::Writer;

/// What does not count as a difference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The formatting of text, paragraphs, tables and sections. A paragraph's place in a list still counts.
    pub ignore_formatting: bool,
    /// Whether letters are capitals.
    pub ignore_case: bool,
    /// The kind and amount of white space between words, and any at the ends of a paragraph.
    pub ignore_space: bool,
}

/// Two documents, read and aligned.
pub struct Aligned {
    before: Reading,
    after: Reading,
    script: Script,
    margins: StoryPairs,
}

/// `adds_parts` lets the new document gain the headers and footers that history needs.
fn align(
    old: &Document,
    tx: &mut Transaction<'_>,
    lenses: [Lens<'_>; 2],
    grain: Grain,
    adds_parts: bool,
) -> Result<Aligned> {
    let read = |document: &Document, lens: Lens<'_>| {
        let mut reading = Reading::default();
        let body = Reader::new(document, lens, &mut reading).story(PartId::MAIN);
        (reading, body)
    };
    let [old_lens, new_lens] = lenses;
    let ((mut before, from), (mut after, to)) = parallel::both(|| read(old, old_lens), || read(tx, new_lens));
    let mut script = Script::default();
    Aligner { old: &before, new: &after, grain, script: &mut script }.flows(from, to);
    let margins =
        Margins { old, readings: [&mut before, &mut after], lenses, grain }.align(tx, &mut script, adds_parts)?;
    Ok(Aligned { before, after, script, margins })
}

/// Writes every simple field as field characters, so that all fields read alike and any can be tracked.
fn expand_fields(tx: &mut Transaction<'_>) {
    for part in tx
        .parts()
        .filter(|&(part, role)| role.holds_markup() && tx.tree(part).mentions("fldSimple"))
        .map(|(part, _)| part)
        .collect::<Vec<PartId>>()
    {
        let mut editor = tx.edit(part);
        let fields: Vec<NodeId> = editor.root().subtree().filter(|e| e.is(w::fldSimple)).map(|e| e.id).collect();
        fields.into_iter().for_each(|field| simple_fields::expand(&mut editor, field));
    }
}

fn contract_fields(tx: &mut Transaction<'_>) {
    for part in tx
        .parts()
        .filter(|&(part, role)| role.holds_markup() && tx.tree(part).is_edited())
        .map(|(part, _)| part)
        .collect::<Vec<PartId>>()
    {
        let mut editor = tx.edit(part);
        let fields: Vec<NodeId> = simple_fields::expanded_in(editor.root()).collect();
        fields.into_iter().rev().for_each(|field| simple_fields::contract(&mut editor, field));
    }
}

/// Readies a document for being aligned.
pub fn prepare(document: &mut Document) -> Result<Edits> {
    let ((), edits) = document.transact(|tx| {
        expand_fields(tx);
        Ok(())
    })?;
    Ok(edits)
}

/// What writing a script left to tell.
pub struct Written {
    pub differences: Vec<Difference>,
    /// See [`Imports::overridden`].
    pub overridden: Vec<NodeRef>,
}

fn write(
    old: &Document,
    tx: &mut Transaction<'_>,
    aligned: &Aligned,
    options: &Options,
    signature: &Signature,
    finds_moves: bool,
) -> Result<Written> {
    let Aligned { before, after, script, .. } = aligned;
    let formatting = !options.ignore_formatting;
    let in_text = || {
        (
            Lists::map([old, tx], [before, after], script),
            unexpressed::in_content([old, tx], [before, after], script, formatting),
        )
    };
    let ((mut differences, taken), (lists, more)) =
        parallel::both(|| (unexpressed::in_parts([old, tx], formatting), bookmarks::names_in(tx)), in_text);
    differences.extend(more);
    differences.extend(
        (formatting && lists.restyled)
            .then(|| Difference::visible("the indents or fonts in the definition of a list differ", None)),
    );
    let moves = if finds_moves { moves::find(script, before, after) } else { moves::Moves::default() };
    let (bookmarks, mut imports) = (Bookmarks::new(old, taken.clone(), before, script), Imports::default());
    Writer { old, before, after, options, signature, lists: &lists, bookmarks, moves, imports: &mut imports }
        .write(tx, script);
    Adopter::new(old, tx, &lists, Some(signature), taken).adopt(tx, &mut imports)?;
    Ok(Written { differences, overridden: imports.overridden })
}

/// Adds to `new` the history that leads to it from `old`, whose list labels are `wanted`. Neither may have pending
/// changes. Returns the differences that tracked changes cannot express, and the index of the result if that is known.
/// If the result does not read as both documents, `new` is left as it was.
pub fn redline(
    old: &mut Document,
    wanted: &[String],
    new: &mut Document,
    options: &Options,
    signature: &Signature,
) -> Result<(Vec<Difference>, Option<Index>)> {
    let lens =
        Lens { options, hides: &|_, _| false, pins: &|_| None, splits_at_changes: false, forgives_results: false };
    prepare(old)?;
    let (old, mut place) = (&*old, String::new());
    for grain in [Grain::Fine, Grain::Coarse, Grain::Whole] {
        let ((aligned, Written { mut differences, .. }), edits) = new.transact(|tx| {
            expand_fields(tx);
            let aligned = align(old, tx, [lens; 2], grain, true)?;
            let written = write(old, tx, &aligned, options, signature, true)?;
            Ok((aligned, written))
        })?;
        let index = Index::read(new);
        let labels = verify::labels(new, &index, View::Original);
        let verify::Both { accepted, rejected } = verify::both(new, &index, None, lens, &aligned)?;
        if let Some(near) = accepted.content.or(accepted.formatting).or(rejected.content) {
            new.undo(&edits);
            place = near;
            continue;
        }
        differences.extend(rejected.formatting.map(|near| {
            Difference::visible(format!("rejecting does not bring back all the old formatting near “{near}”"), None)
        }));
        if let Some(n) = (0..wanted.len().max(labels.len())).find(|&n| labels.get(n) != wanted.get(n)) {
            let label = wanted.get(n).or(labels.get(n)).map_or("", String::as_str);
            differences.push(Difference::visible(
                format!("rejecting does not bring back the old list labels, from {label} on"),
                None,
            ));
        }
        return Ok((differences, audit::finish(new)?.is_empty().then_some(index)));
    }
    Err(Error::refused(format!(
        "the difference near “{place}” cannot be written as tracked changes that give both files back; compare these in Word"
    )))
}
