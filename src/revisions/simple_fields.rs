//! Word takes a `w:fldSimple` as permanent whatever is tracked inside it. So one that is to be tracked is written out
//! as the field characters that it stands for, and is written simply again once it is no longer tracked.

use crate::xml::{At, Editor, Element, NodeId, el, w};

/// The save identifier on the runs that are added, by which they are known again. Word gives it no meaning.
const EXPANDED: &str = "00F1D510";

/// The offsets in the paragraph stay the same.
pub fn expand(editor: &mut Editor<'_>, field: NodeId) {
    let element = editor.get(field);
    let (character, run) =
        (|kind: &str| el(w::fldChar).attr(w::fldCharType, kind), |leaf| el(w::r).attr(w::rsidR, EXPANDED).child(leaf));
    let data = element.child(w::fldData).map(|data| data.id);
    let begin =
        character("begin").attr_if(w::fldLock, element.attr(w::fldLock)).attr_if(w::dirty, element.attr(w::dirty));
    for leaf in [begin.copies(data), el(w::instrText).text(&element.string(w::instr)), character("separate")] {
        editor.add(run(leaf), At::Before(field));
    }
    editor.add(run(character("end")), At::After(field));
    if let Some(data) = data {
        editor.remove(data);
    }
    editor.unwrap(field);
}

/// The field character or code in a run that [`expand`] added.
fn added_in(run: Element<'_>) -> Option<Element<'_>> {
    run.first_stored()
        .filter(|leaf| matches!(leaf.name(), w::fldChar | w::instrText) && run.string(w::rsidR) == EXPANDED)
}

/// The runs in a subtree that begin a field which was expanded.
pub fn expanded_in(holder: Element<'_>) -> impl Iterator<Item = NodeId> {
    holder
        .subtree()
        .filter(|run| added_in(*run).is_some_and(|leaf| leaf.string(w::fldCharType) == "begin"))
        .map(|run| run.id)
}

/// Undoes [`expand`], if all of the field stands untracked in one element.
pub fn contract(editor: &mut Editor<'_>, begin: NodeId) {
    let first = editor.get(begin);
    let (mut runs, mut depth) = (Vec::new(), 0);
    for sibling in std::iter::successors(Some(first), |e| e.next_stored()) {
        runs.push(sibling);
        match added_in(sibling).map(|leaf| leaf.string(w::fldCharType)).as_deref() {
            Some("begin") => depth += 1,
            Some("end") if depth == 1 => break,
            Some("end") => depth -= 1,
            _ => {}
        }
    }
    let [_, code, separator, result @ .., end] = &runs[..] else { return };
    let [Some(character), Some(code), Some(_), Some(last)] = [first, *code, *separator, *end].map(added_in) else {
        return;
    };
    let is_tracked = first.ancestors().take_while(|e| !e.is(w::p)).any(|e| crate::document::is_revision(e.name()));
    if is_tracked || last.string(w::fldCharType) != "end" {
        return;
    }
    let field = el(w::fldSimple)
        .attr(w::instr, code.text())
        .attr_if(w::fldLock, character.attr(w::fldLock))
        .attr_if(w::dirty, character.attr(w::dirty));
    let content: Vec<NodeId> = character.stored().chain(result.iter().copied()).map(|e| e.id).collect();
    let added = [begin, runs[1].id, separator.id, end.id];
    let field = editor.add(field, At::Before(begin));
    content.into_iter().for_each(|node| editor.put(node, At::End(field)));
    added.into_iter().for_each(|run| editor.remove(run));
}
