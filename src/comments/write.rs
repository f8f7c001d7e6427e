//! Adding, answering, changing and removing comments, as Word writes them.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Comment;
use super::side_parts::{self, Register};
use super::threads::key_of;
use crate::document::{AnchorKind, Document, Index, NodeRef, Place, Role, Transaction, View, inline, runs};
use crate::error::{Error, Result};
use crate::revisions::{Signature, Tracker};
use crate::xml::{At, Build, Element, Name, NodeId, el, w, w15};

/// Properties that name one of Word's comment styles, if the document defines it.
fn styled(document: &Document, holder: Name, property: Name, style: &str) -> Option<Build> {
    let styles = document.styles(View::Markup);
    Some(el(holder).child(el(property).attr(w::val, &styles.get(Some(styles.named(style)?)).id)))
}

fn marker_run(document: &Document, marker: Build) -> Build {
    el(w::r).children(styled(document, w::rPr, w::rStyle, "annotation reference")).child(marker)
}

/// Appends a paragraph for each line.
fn write_lines(tx: &mut Transaction<'_>, comment: NodeRef, text: &str) {
    for (n, line) in text.split('\n').enumerate() {
        let paragraph = el(w::p)
            .children(styled(tx, w::pPr, w::pStyle, "annotation text"))
            .children((n == 0).then(|| marker_run(tx, el(w::annotationRef))));
        let mut editor = tx.edit(comment.part);
        let paragraph = editor.add(paragraph, At::End(comment.node));
        if !line.is_empty() {
            runs::append(&mut editor, paragraph, None, line);
        }
    }
}

/// Writes a comment's body and rows. Returns its id and its `commentEx` row.
fn create(tx: &mut Transaction<'_>, text: &str, signature: &Signature) -> Result<(u32, NodeRef)> {
    let id = tx.fresh_id();
    let comment =
        el(w::comment).attr(w::id, id).attr(w::author, &signature.author).attr_if(w::date, signature.local.as_ref());
    let comment = side_parts::append(tx, Role::Comments, comment.attr(w::initials, signature.initials()))?;
    write_lines(tx, comment, text);
    side_parts::introduce(tx, &signature.author)?;
    Ok((id, Register::read(tx).enter(tx, comment, signature.utc.as_deref())?.row))
}

/// Comments on a range of one story, and returns the comment's id.
pub fn add(
    tx: &mut Transaction<'_>,
    index: &Index,
    range: Range<Place>,
    text: &str,
    signature: &Signature,
) -> Result<String> {
    let (id, _) = create(tx, text, signature)?;
    let mut reference = Some(marker_run(tx, el(w::commentReference).attr(w::id, id)));
    let one_paragraph = range.start.paragraph == range.end.paragraph;
    // The markers stand outside other people's changes, so that no decision on those takes the comment along.
    for (place, marker) in [(range.start, w::commentRangeStart), (range.end, w::commentRangeEnd)] {
        Tracker::on(tx, index.entries[place.paragraph].at, signature, |tracker, paragraph| {
            runs::cut(&mut tracker.editor, paragraph, &[place.offset], &mut tracker.fresh);
            let inlines = inline::inlines(tracker.editor.get(paragraph));
            let at = match marker {
                w::commentRangeStart => runs::before(&inlines, place.offset),
                _ if one_paragraph => runs::after(&inlines, place.offset),
                _ => runs::after(&inlines, place.offset).or(Some(runs::start_of(tracker.editor.get(paragraph)))),
            };
            let at = runs::outside_revisions(&mut tracker.editor, at.unwrap_or(At::End(paragraph)), &mut tracker.fresh);
            let node = tracker.editor.add(el(marker).attr(w::id, id), at);
            if let Some(reference) = reference.take_if(|_| marker == w::commentRangeEnd) {
                tracker.editor.add(reference, At::After(node));
            }
        });
    }
    Ok(id.to_string())
}

/// Adds a reply to a thread, with anchors of its own after those of the others, and returns its id.
pub fn reply(
    tx: &mut Transaction<'_>,
    index: &Index,
    thread: &[Comment],
    text: &str,
    signature: &Signature,
) -> Result<String> {
    let last =
        |kind: AnchorKind| thread.iter().filter_map(|comment| comment.marker(kind)).max().map(|at| index.node(at));
    let reference = last(AnchorKind::CommentReference);
    let reference = reference
        .ok_or_else(|| Error::refused("that comment is attached to no text, so Word would not show a reply"))?;
    let parent = Register::read(tx).enter(tx, thread[0].at, None)?.key;
    let (id, row) = create(tx, text, signature)?;
    tx.edit(row.part).set_attr(row.node, w15::paraIdParent, &parent);
    if thread[0].resolved {
        tx.edit(row.part).set_attr(row.node, w15::done, "1");
    }
    let run = tx.get(reference).ancestor(w::r).map_or(reference.node, |run| run.id);
    let new_reference = marker_run(tx, el(w::commentReference).attr(w::id, id));
    let new_reference = tx.edit(reference.part).add(new_reference, At::After(run));
    if let Some(start) = last(AnchorKind::CommentStart).filter(|start| start.part == reference.part) {
        tx.edit(start.part).add(el(w::commentRangeStart).attr(w::id, id), At::After(start.node));
        // Where text stands between the thread's end and its reference, the reply must not take that text in.
        let end = thread[0].marker(AnchorKind::CommentEnd).zip(thread[0].marker(AnchorKind::CommentReference));
        let apart =
            end.filter(|&(end, reference)| index.place(end) != index.place(reference)).map(|(end, _)| index.node(end));
        let at =
            apart.filter(|end| end.part == start.part).map_or(At::Before(new_reference), |end| At::After(end.node));
        tx.edit(start.part).add(el(w::commentRangeEnd).attr(w::id, id), at);
    }
    Ok(id.to_string())
}

pub fn set_resolved(tx: &mut Transaction<'_>, thread: &[Comment], resolved: bool) -> Result<()> {
    let mut register = Register::read(tx);
    for comment in thread.iter().filter(|comment| comment.resolved != resolved) {
        let row = register.enter(tx, comment.at, None)?.row;
        tx.edit(row.part).set_attr(row.node, w15::done, if resolved { "1" } else { "0" });
    }
    Ok(())
}

/// Removes comments with their markers and rows.
pub fn delete(tx: &mut Transaction<'_>, index: &Index, comments: &[Comment]) {
    let keys: FxHashSet<String> = comments.iter().filter_map(|comment| key_of(tx.get(comment.at))).collect();
    for comment in comments {
        tx.edit(comment.at.part).remove(comment.at.node);
        for at in comment.markers.iter().map(|marker| index.node(marker.1)) {
            let twins =
                tx.get(at).twins().into_iter().filter(|twin| twin.string(w::id) == comment.id).map(|twin| twin.id);
            for marker in twins.chain([at.node]).collect::<Vec<NodeId>>() {
                let alone = |holder: &Element<'_>| holder.stored().filter(|e| !e.is(w::rPr)).count() == 1;
                let wrappers = tx
                    .tree(at.part)
                    .get(marker)
                    .ancestors()
                    .take_while(|e| matches!(e.name(), w::r | w::ins | w::del) && alone(e));
                let outermost = wrappers.last().map_or(marker, |wrapper| wrapper.id);
                tx.edit(at.part).remove(outermost);
            }
        }
    }
    side_parts::forget(tx, &keys);
}
