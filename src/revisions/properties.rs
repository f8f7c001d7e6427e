//! Deciding changes of properties.

use super::Decision;
use super::work::Work;
use crate::document::{is_revision, order};
use crate::xml::{At, Element, Name, NodeId, w};

/// What a snapshot does not hold, and a rejection therefore keeps: the properties' name, the children that come
/// before the restored ones, and those that come after.
const KEPT: &[(Name, &[Name], &[Name])] = &[
    (w::rPr, &[w::ins, w::del, w::moveFrom, w::moveTo], &[]),
    (w::pPr, &[], &[w::rPr, w::sectPr]),
    (w::trPr, &[], &[w::ins, w::del]),
    (w::tcPr, &[], &[w::cellIns, w::cellDel, w::cellMerge]),
];

/// A rejection replaces the properties with the snapshot. Merging the two would keep what the change added.
/// A section is the exception: Word stores only what differed, so the rest stays.
pub fn snapshot(work: &mut Work<'_>, change: NodeId) {
    let Some(live) = work.get(change).parent() else { return };
    let old = work.get(change).child(live.name());
    if work.decision == Decision::Reject && live.is(w::sectPr) {
        let (section, old) = (live.id, old.into_iter().flat_map(Element::stored));
        let own =
            old.filter(|e| !is_revision(e.name()) && !matches!(e.name(), w::headerReference | w::footerReference));
        for property in own.map(|e| e.id).collect::<Vec<NodeId>>() {
            order::put(&mut work.editor, section, property);
        }
        return work.clear(change);
    }
    let restores = old.is_some() || !live.is(w::tblGrid);
    if work.decision == Decision::Reject && restores {
        let (before, after) =
            KEPT.iter().find(|row| row.0 == live.name()).map_or((&[][..], &[][..]), |row| (row.1, row.2));
        let kept = |e: &Element<'_>| before.contains(&e.name()) || after.contains(&e.name());
        let replaced: Vec<NodeId> = live.stored().filter(|e| !kept(e) && e.id != change).map(|e| e.id).collect();
        // Numbering that was itself a pending insertion was not there before either.
        let real = |e: &Element<'_>| !kept(e) && !is_revision(e.name()) && e.child(w::ins).is_none();
        let restored: Vec<NodeId> = old.into_iter().flat_map(Element::stored).filter(real).map(|e| e.id).collect();
        let next = live.stored().find(|e| after.contains(&e.name())).map_or(change, |e| e.id);
        replaced.into_iter().for_each(|node| work.editor.remove(node));
        for node in restored {
            let copies: Vec<NodeId> =
                work.get(node).subtree().filter(|e| is_revision(e.name())).map(|e| e.id).collect();
            copies.into_iter().for_each(|copy| work.editor.remove(copy));
            work.editor.put(node, At::Before(next));
        }
    }
    work.clear(change);
}

/// §17.13.5.19: rejecting inserted numbering takes the paragraph out of its list. An old number has nothing to restore.
pub fn numbering(work: &mut Work<'_>, mark: NodeId) {
    let list = work.get(mark).parent().filter(|_| work.removes(mark));
    work.clear(list.map_or(mark, |list| list.id));
}
