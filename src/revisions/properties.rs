//! Deciding changes of properties.

use super::Decision;
use super::work::Work;
use crate::document::is_revision;
use crate::xml::{At, Element, Name, NodeId, w, w14};

/// What a snapshot does not hold, and a rejection therefore keeps: the properties' name, the children that come
/// before the restored ones, and those that come after.
const KEPT: &[(Name, &[Name], &[Name])] = &[
    (w::rPr, &[w::ins, w::del, w::moveFrom, w::moveTo], &[]),
    (w::pPr, &[], &[w::rPr, w::sectPr]),
    (w::sectPr, &[w::headerReference, w::footerReference], &[]),
    (w::trPr, &[], &[w::ins, w::del]),
    (w::tcPr, &[], &[w::cellIns, w::cellDel, w::cellMerge]),
];

/// A rejection replaces the properties with the snapshot. Merging the two would keep what the change added.
pub fn snapshot(work: &mut Work<'_>, change: NodeId) {
    let Some(live) = work.get(change).parent() else { return };
    let old = work.get(change).child(live.name());
    let restores = old.is_some() || !matches!(live.name(), w::sectPr | w::tblGrid);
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

/// Word tracks the glyph of a check box control but flips its state untracked, so the state must follow the glyph.
pub fn check_box(work: &mut Work<'_>, control: NodeId) {
    let Some(checkbox) = work.get(control).child(w::sdtPr).and_then(|properties| properties.child(w14::checkbox))
    else {
        return;
    };
    let ticked =
        checkbox.child(w14::checkedState).and_then(|state| u32::from_str_radix(&state.string(w14::val), 16).ok());
    let glyphs: String = work.get(control).subtree().filter(|e| e.is(w::t)).map(Element::text).collect();
    let on = glyphs.chars().any(|glyph| u32::from(glyph) == ticked.unwrap_or(0x2612));
    if let Some(state) =
        checkbox.child(w14::checked).filter(|state| glyphs.chars().count() == 1 && state.flag(w14::val) != Some(on))
    {
        work.editor.set_attr(state.id, w14::val, if on { "1" } else { "0" });
    }
}
