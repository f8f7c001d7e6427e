//! Deciding paragraph marks (§17.13.5.15): the mark goes, and its runs stay.

use super::tags;
use super::work::Work;
use crate::document::flow::{self, Fate};
use crate::document::{Content, View, runs};
use crate::xml::{At, Element, NodeId, Ns, w};

pub fn decide(work: &mut Work<'_>, marks: &[NodeId]) {
    let mut last_in_flow: Vec<(NodeId, NodeId)> = Vec::new();
    // From the end, so that the content of a long chain of paragraphs moves once.
    for &mark in marks.iter().rev() {
        let Some(paragraph) = work.get(mark).ancestor(w::p).filter(|p| p.is_attached()) else { continue };
        match flow::next_block(paragraph, View::Markup).filter(|next| next.is(w::p)) {
            _ if !work.removes(mark) => work.clear(mark),
            Some(next) => join(work, paragraph.id, next.id),
            None => last_in_flow.push((paragraph.id, mark)),
        }
    }
    for (paragraph, mark) in last_in_flow.into_iter().rev() {
        let element = work.get(paragraph);
        if !element.is_attached() || flow::waits(element, work.decision.view()) {
            continue;
        }
        let foreign = element.subtree().any(|e| matches!(e.name().ns(), Ns::Other | Ns::Mc));
        let vanishes = flow::fate(element, View::Markup) == Fate::Vanishes && !foreign;
        end_section(work, paragraph);
        if vanishes { work.discard(paragraph) } else { work.clear(mark) }
    }
}

/// Moves a paragraph's content to the front of the next, whose properties hold.
fn join(work: &mut Work<'_>, paragraph: NodeId, next: NodeId) {
    end_section(work, paragraph);
    let element = work.get(paragraph);
    let is_marker = |e: &Element<'_>| tags::range_of(e.name()).is_some() && !tags::is_tag_marker(e.name());
    let mut moved: Vec<NodeId> = element.nodes().filter(|&node| !work.get(node).is(w::pPr)).collect();
    // A range that ends between the two paragraphs must not end before it starts.
    let between = element.onwards().skip(element.subtree().count() - 1).take_while(|e| e.id != next);
    moved.extend(between.filter(|e| is_marker(e) && !moved.is_empty()).map(|e| e.id).collect::<Vec<NodeId>>());
    if Content::of(element, View::Markup) == Content::Nothing {
        let before = std::iter::successors(element.previous_stored(), |e| e.previous_stored()).take_while(is_marker);
        let emptied: Vec<NodeId> =
            before.chain(element.subtree()).filter(|e| e.is(w::bookmarkStart)).map(|e| e.id).collect();
        work.debris.suspect(work.part, emptied);
    }
    let front = runs::start_of(work.get(next));
    moved.into_iter().rev().for_each(|node| work.editor.put(node, front));
    work.discard(paragraph);
}

/// A section break goes with its mark. The next section keeps the headers and footers that it took from this one.
fn end_section(work: &mut Work<'_>, paragraph: NodeId) {
    let Some(section) = work.get(paragraph).child(w::pPr).and_then(|p| p.child(w::sectPr)) else { return };
    let next = section.onwards().find(|e| e.is(w::sectPr) && !e.is_child_of(w::sectPrChange));
    let inherited = |reference: &Element<'_>| {
        let same = |own: Element<'_>| own.is(reference.name()) && own.attr(w::kind) == reference.attr(w::kind);
        matches!(reference.name(), w::headerReference | w::footerReference)
            && next.is_some_and(|next| !next.stored().any(same))
    };
    let references: Vec<NodeId> = section.stored().filter(inherited).map(|e| e.id).collect();
    let (section, next) = (section.id, next.map(|next| next.id));
    for (reference, next) in references.into_iter().rev().zip(next.into_iter().cycle()) {
        work.editor.put(reference, At::Start(next));
    }
    work.editor.remove(section);
}
