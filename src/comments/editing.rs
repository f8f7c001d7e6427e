//! Changing a comment's words in place, so that all else in it stays as it is.

use std::ops::Range;

use crate::document::inline::{self, Atom};
use crate::document::{AnchorKind, Index, Place, Transaction, View, flow, runs};
use crate::error::{Error, Result};
use crate::revisions::{Splice, Tracker};
use crate::xml::{At, NodeId, w};

/// Puts text in the place of some ranges of a comment, which are in order. A line feed in it starts a paragraph.
pub fn edit(tx: &mut Transaction<'_>, index: &Index, replacements: &[(Range<Place>, &str)]) -> Result<()> {
    let Some((first, _)) = replacements.first() else { return Ok(()) };
    let (base, part) = (first.start.paragraph, index.entries[first.start.paragraph].at.part);
    replacements.iter().try_for_each(|(range, _)| check(tx, index, range))?;
    let last = replacements.iter().map(|(range, _)| range.end.paragraph).max().unwrap_or(base);
    // The element that holds the start of each paragraph changes as paragraphs are split and joined.
    let mut holders: Vec<NodeId> = index.entries[base..=last].iter().map(|entry| entry.at.node).collect();
    Tracker::in_part(tx, part, None, |tracker| {
        for (range, text) in replacements.iter().rev() {
            let own = &mut holders[range.start.paragraph - base..=range.end.paragraph - base];
            let mut end = range.end.offset;
            for n in (1..own.len()).rev() {
                end += index.entries[range.start.paragraph + n - 1].facts.len;
                join(tracker, own[n - 1], own[n], range.start.offset > 0 && n == 1);
                own[n - 1] = own[n];
            }
            let lines: Vec<&str> = text.split('\n').collect();
            tracker
                .splice(own[0], &[Splice { range: range.start.offset..end, text: lines.concat(), within_field: true }]);
            let mut offset = range.start.offset + lines.concat().len() as u32;
            for line in lines[1..].iter().rev() {
                offset -= line.len() as u32;
                own[0] = tracker.split_paragraph(own[0], offset);
            }
        }
    });
    Ok(())
}

/// The later element stays, since a comment's key is on its last. It looks like the earlier if that `keeps` some text.
fn join(tracker: &mut Tracker<'_>, earlier: NodeId, later: NodeId, keeps: bool) {
    let [properties, replaced] =
        [earlier, later].map(|paragraph| tracker.editor.get(paragraph).child(w::pPr).map(|e| e.id));
    tracker.strike_mark(earlier);
    if let Some(replaced) = replaced.filter(|_| keeps) {
        tracker.editor.remove(replaced);
    }
    if let Some(properties) = properties.filter(|_| keeps) {
        tracker.editor.put(properties, At::Start(later));
    }
}

fn check(tx: &Transaction<'_>, index: &Index, range: &Range<Place>) -> Result<()> {
    let mut open_fields = 0usize;
    for n in range.start.paragraph..=range.end.paragraph {
        let (paragraph, mut safe) = (tx.get(index.entries[n].at), true);
        inline::walk(paragraph, &mut |inline| match inline.atom {
            Atom::Anchor(AnchorKind::FieldBegin | AnchorKind::ElementBegin) => open_fields += 1,
            Atom::Anchor(AnchorKind::FieldEnd | AnchorKind::ElementEnd) => open_fields = open_fields.saturating_sub(1),
            _ if inline.len() > 0
                && Place::new(n, inline.offset) < range.end
                && range.start < Place::new(n, inline.end()) =>
            {
                safe &= runs::is_plain(&inline) && open_fields == 0 && inline.context.link.is_none();
            }
            _ => {}
        });
        let joins =
            || flow::next_block(paragraph, View::Markup).is_some_and(|next| next.id == index.entries[n + 1].at.node);
        if !safe || n < range.end.paragraph && !joins() {
            return Err(Error::refused(
                "that edit touches a link, field, table or picture in the comment, and would lose it; edit around it",
            ));
        }
    }
    Ok(())
}
