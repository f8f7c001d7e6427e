//! Accepting and rejecting. `docs/decisions.md` gives the rules, and the choices made where Word's are not known.

use rustc_hash::{FxHashMap, FxHashSet};

use super::change::half_of;
use super::decision::Decision;
use super::mend::Debris;
use super::moves::{self, EditedMove};
use super::work::Work;
use super::{Half, paragraphs, properties, simple_fields, tables, tags};
use crate::document::{FieldSpans, Host, Index, NodeRef, PartId, Transaction, all_marks, marks_within, math, runs};
use crate::xml::{At, Element, Name, NodeId, Twins, m, mc, w};

pub enum Scope {
    /// Every mark in every part and branch.
    All,
    /// In reading order, with the moves whose source must follow.
    Marks(Vec<NodeRef>, Vec<EditedMove>),
}

/// Decides marks and mends what hung on the content that went. Returns the ids of comments that lost their reference.
pub fn decide(
    tx: &mut Transaction<'_>,
    index: &Index,
    fields: &FieldSpans,
    scope: Scope,
    decision: Decision,
) -> Vec<String> {
    let mut marks: Vec<NodeRef> = Vec::new();
    let mut alternatives: Vec<NodeRef> = Vec::new();
    match scope {
        Scope::All => marks = all_marks(tx),
        Scope::Marks(mut chosen, moves) => {
            chosen.extend(moves::carry_edits(tx, index, &moves, decision));
            let mut twins: FxHashMap<PartId, Twins> = FxHashMap::default();
            for at in chosen {
                let element = tx.get(at);
                let same = |twin: &Element<'_>| {
                    twin.attr(w::author) == element.attr(w::author) && text_in(*twin) == text_in(element)
                };
                marks.push(at);
                marks.extend(
                    twins
                        .entry(at.part)
                        .or_default()
                        .of(element)
                        .into_iter()
                        .filter(same)
                        .map(|twin| NodeRef { node: twin.id, ..at }),
                );
                alternatives.extend(
                    element.ancestors().filter(|e| e.is(mc::AlternateContent)).map(|e| NodeRef { node: e.id, ..at }),
                );
            }
        }
    }
    if decision == Decision::Reject {
        super::reshaping::return_bookmarks(tx, &marks);
    }
    let mut debris = Debris::default();
    settle(tx, index, fields, marks, decision, &mut debris);

    // Marks that say the same as the branch that is shown, but have no twin there, go the way of its last change.
    let mut unseen: Vec<NodeRef> = Vec::new();
    alternatives.dedup();
    for at in alternatives {
        let mut pending = false;
        if let Some(branch) = tx.get(at).selected_branch() {
            marks_within(branch, &mut |_| pending = true);
        }
        let is_listed = |node: NodeId| index.loose.iter().any(|(_, part, mark)| *part == at.part && mark.node == node);
        if !pending {
            marks_within(tx.get(at), &mut |mark| {
                unseen.extend((!is_listed(mark.id)).then_some(NodeRef { node: mark.id, ..at }))
            });
        }
    }
    settle(tx, index, fields, unseen, decision, &mut debris);
    debris.clear_up(tx, index)
}

fn text_in(element: Element<'_>) -> String {
    element.subtree().filter(|e| matches!(e.name(), w::t | w::delText)).map(Element::text).collect()
}

fn settle(
    tx: &mut Transaction<'_>,
    index: &Index,
    fields: &FieldSpans,
    mut marks: Vec<NodeRef>,
    decision: Decision,
    debris: &mut Debris,
) {
    let mut seen: FxHashSet<NodeRef> = FxHashSet::default();
    marks.retain(|at| seen.insert(*at));
    marks.sort_by_key(|at| at.part);
    let mut paragraph_marks: Vec<(PartId, Vec<NodeId>)> = Vec::new();
    for marks in marks.chunk_by(|a, b| a.part == b.part) {
        let part = marks[0].part;
        let hosts: Vec<(Host, NodeId)> =
            marks.iter().filter_map(|&at| Some((Host::of(tx.get(at))?, at.node))).collect();
        let of = |wanted: Host| hosts.iter().filter(|row| row.0 == wanted).map(|row| row.1).collect::<Vec<NodeId>>();
        let mut work = Work { editor: tx.edit(part), part, decision, debris };
        let reshaped = tables::reshaped_cells(&work, &of(Host::Properties));
        work.ranges(&of(Host::Range));
        of(Host::Numbering).into_iter().for_each(|mark| properties::numbering(&mut work, mark));
        of(Host::Properties).into_iter().for_each(|mark| properties::snapshot(&mut work, mark));
        of(Host::Content).into_iter().for_each(|mark| work.content(mark));
        of(Host::MathControl).into_iter().for_each(|mark| work.math_control(mark));
        tables::decide(&mut work, &of(Host::Row), &of(Host::Cell), &reshaped);
        paragraph_marks.push((part, of(Host::ParagraphMark)));
    }
    // Whether a paragraph is left empty is known only once the remains of its fields are gone.
    debris.dissolve_fields(tx, index, fields);
    for (part, marks) in paragraph_marks {
        paragraphs::decide(&mut Work { editor: tx.edit(part), part, decision, debris }, &marks);
    }
}

impl Work<'_> {
    fn content(&mut self, wrapper: NodeId) {
        let element = self.get(wrapper);
        if !element.is_attached() {
            return;
        }
        if self.removes(wrapper) {
            return self.discard(wrapper);
        }
        self.debris
            .expanded
            .extend(simple_fields::expanded_in(self.editor.get(wrapper)).map(|node| NodeRef { part: self.part, node }));
        let element = self.get(wrapper);
        let struck: Vec<NodeId> =
            element.subtree().filter(|e| matches!(e.name(), w::delText | w::delInstrText)).map(|e| e.id).collect();
        let strikes = half_of(element.name()) == Some(Half::Deletion);
        self.editor.unwrap(wrapper);
        for text in struck.into_iter().filter(|_| strikes) {
            let element = self.get(text);
            if !element.ancestors().take_while(|e| !e.is(w::txbxContent)).any(|e| e.is(w::del)) {
                let name = if element.is(w::delText) { w::t } else { w::instrText };
                self.editor.rename(text, name);
            }
        }
    }

    /// The frame of an object goes, and whatever is left in its arguments stays.
    fn math_control(&mut self, mark: NodeId) {
        let control = self.get(mark).ancestor(m::ctrlPr).and_then(Element::parent);
        let object =
            control.filter(|holder| !math::is_argument(*holder) && self.removes(mark)).and_then(Element::parent);
        let Some(object) = object.filter(|object| object.is_attached()) else { return self.editor.unwrap(mark) };
        let arguments = object
            .stored()
            .flat_map(|e| if e.is(m::mr) { e.stored().collect() } else { vec![e] })
            .filter(|e| math::is_argument(*e));
        let kept: Vec<NodeId> =
            arguments.flat_map(Element::stored).filter(|e| !e.local().ends_with("Pr")).map(|e| e.id).collect();
        let object = object.id;
        kept.into_iter().for_each(|node| self.editor.put(node, At::Before(object)));
        self.discard(object);
    }

    /// Range markers always go. A control whose tags go leaves its content.
    fn ranges(&mut self, markers: &[NodeId]) {
        let mut open: FxHashMap<(Name, String), Element<'_>> = FxHashMap::default();
        let mut controls: Vec<NodeId> = Vec::new();
        for marker in markers.iter().map(|&marker| self.get(marker)) {
            let pair =
                tags::range_of(marker.name()).filter(|_| tags::is_tag_marker(marker.name()) && self.removes(marker.id));
            let Some((start, _)) = pair else { continue };
            let key = (start, marker.string(w::id).into_owned());
            if marker.is(start) {
                open.insert(key, marker);
            } else if let Some(opener) = open.remove(&key) {
                controls.extend(tags::tagged(opener, marker).iter().map(|control| control.id));
            }
        }
        markers.iter().for_each(|&marker| self.editor.remove(marker));
        controls.into_iter().for_each(|control| runs::remove_tags(&mut self.editor, control));
    }
}
