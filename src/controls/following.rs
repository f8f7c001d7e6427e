//! What follows when a transaction has changed the content of controls.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::binding::{self, Binding, Slot};
use super::{control_at, describe, filling, placeholder, value};
use crate::document::{Control, ControlKind, Document, NodeRef, Transaction, marks_within, runs};
use crate::error::{Error, Result};
use crate::revisions::Signature;
use crate::xml::{Element, Name, w};

#[derive(Clone, Copy)]
pub enum Cause<'a> {
    Decision,
    /// Tracked, if it has a signature. It is refused where Word would not allow it.
    Edit(Option<&'a Signature>),
}

/// Brings all that stores a value twice into line with the transaction so far. Returns what the user should be told.
pub fn follow(tx: &mut Transaction<'_>, cause: Cause<'_>) -> Result<Vec<String>> {
    let mut controls: Vec<NodeRef> = Vec::new();
    for at in tx.edits().touched() {
        let (element, known) = (tx.get(at), controls.len());
        controls.extend(Control::around(element).map(|control| NodeRef { node: control.element.id, ..at }));
        if controls.len() > known
            && matches!(cause, Cause::Edit(_))
            && let Some(what) = Control::forbidding(element)
        {
            return Err(Error::refused(format!("that edit goes into {what}; edit around it")));
        }
    }
    controls.sort_unstable();
    controls.dedup();
    let (mut notes, mut peers) = (Vec::new(), Peers::default());
    for at in controls {
        let control = control_at(tx, at);
        if !control.element.is_attached() || !value::is_live(control) {
            continue;
        }
        let (temporary, framing) =
            (control.is_temporary(), matches!(control.kind(), ControlKind::Frame | ControlKind::Group));
        match cause {
            _ if framing => {}
            Cause::Decision => placeholder::settle(tx, at),
            Cause::Edit(_) => {
                placeholder::set(tx, at, false);
                value::admit(control_at(tx, at), &value::text_of(control_at(tx, at)))?;
            }
        }
        // A repeating section's own binding says only how many items it has.
        if !framing || changes_items(tx, at) {
            notes.extend(spread(tx, at, if let Cause::Edit(signature) = cause { signature } else { None }, &mut peers));
        }
        if temporary && matches!(cause, Cause::Edit(_)) {
            runs::remove_tags(&mut tx.edit(at.part), at.node);
        }
    }
    notes.dedup();
    Ok(notes)
}

fn changes_items(tx: &Transaction<'_>, at: NodeRef) -> bool {
    let content = control_at(tx, at).content().map(|content| NodeRef { node: content.id, ..at });
    tx.edits().touched().any(|touched| Some(touched) == content)
}

/// Writes a control's value wherever else it is stored. Where that cannot be done the control is unbound, and the
/// result says so.
pub(super) fn spread(
    tx: &mut Transaction<'_>,
    at: NodeRef,
    signature: Option<&Signature>,
    peers: &mut Peers,
) -> Option<String> {
    value::settle(&mut tx.edit(at.part), at.node);
    let control = control_at(tx, at);
    match binding::resolve(tx, control) {
        Binding::Inactive => None,
        Binding::Beyond(why) => {
            let note = format!(
                "{} is no longer bound to its stored value, which Word would have put back: {why}",
                describe(control)
            );
            let binding = control.binding()?.id;
            tx.edit(at.part).remove(binding);
            Some(note)
        }
        Binding::To(slot) => {
            let (data, peers) = (value::data_of(control, &value::text_of(control)), peers.take(tx, &slot));
            if !matches!(binding::stored(tx, control.element), binding::Stored::Same) {
                slot.write(tx, &data);
            }
            let mut changed = 0;
            for peer in peers {
                if let binding::Stored::Other(text) = binding::stored(tx, tx.get(peer)) {
                    filling::set_text(tx, peer, &text, signature);
                    placeholder::set(tx, peer, false);
                    value::settle(&mut tx.edit(peer.part), peer.node);
                    changed += 1;
                }
            }
            (changed > 0)
                .then(|| format!("the same value changed in {}", crate::words::count(changed, "other control")))
        }
    }
}

/// The controls that are bound to each slot, found when the first is asked for.
#[derive(Default)]
pub(super) struct Peers(Option<FxHashMap<Slot, Vec<NodeRef>>>);

impl Peers {
    /// Each slot's controls are given once.
    fn take(&mut self, document: &Document, slot: &Slot) -> Vec<NodeRef> {
        let all = self.0.get_or_insert_with(|| {
            let mut all: FxHashMap<Slot, Vec<NodeRef>> = FxHashMap::default();
            for at in super::all(document) {
                if let Binding::To(slot) = binding::resolve(document, control_at(document, at)) {
                    all.entry(slot).or_default().push(at);
                }
            }
            all
        });
        all.remove(slot).unwrap_or_default()
    }
}

/// The marks that make the same change in the other controls that are bound to the same nodes as these marks'.
pub fn companions(document: &Document, marks: &[NodeRef]) -> Vec<NodeRef> {
    type Gist<'a> = (Name, Cow<'a, str>, String);
    fn gist(mark: Element<'_>) -> Gist<'_> {
        (
            mark.name(),
            mark.string(w::author),
            mark.subtree().filter(|e| matches!(e.name(), w::t | w::delText)).map(Element::text).collect(),
        )
    }
    let mut chosen: FxHashMap<Slot, FxHashSet<NodeRef>> = FxHashMap::default();
    for &at in marks {
        let control = Control::around(document.get(at)).find(|control| control.binding().is_some());
        if let Some(Binding::To(slot)) = control.map(|control| binding::resolve(document, control)) {
            chosen.entry(slot).or_default().insert(at);
        }
    }
    let (mut found, mut peers) = (Vec::new(), Peers::default());
    for (slot, chosen) in chosen {
        // Each mark is known by what it says, and by how many in its control said the same before it.
        let mut known: Vec<(NodeRef, (Gist<'_>, usize))> = Vec::new();
        for peer in peers.take(document, &slot) {
            let mut seen: FxHashMap<Gist<'_>, usize> = FxHashMap::default();
            marks_within(document.get(peer), &mut |mark| {
                let earlier = *seen.entry(gist(mark)).and_modify(|count| *count += 1).or_default();
                known.push((NodeRef { node: mark.id, ..peer }, (gist(mark), earlier)));
            });
        }
        let wanted: FxHashSet<&(Gist<'_>, usize)> =
            known.iter().filter(|(at, _)| chosen.contains(at)).map(|(_, key)| key).collect();
        found.extend(known.iter().filter(|(at, key)| wanted.contains(key) && !chosen.contains(at)).map(|&(at, _)| at));
    }
    found
}
