//! Deciding paragraph marks (§17.13.5.15): the mark goes, and its runs stay.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::tags;
use super::work::Work;
use crate::document::flow::{self, Fate};
use crate::document::{Content, Control, View, runs};
use crate::xml::{At, Element, NodeId, Ns, w};

pub fn decide(work: &mut Work<'_>, marks: &[NodeId]) {
    let mut sections = Sections::default();
    let mut last_in_flow: Vec<(NodeId, NodeId)> = Vec::new();
    // From the end, so that the content of a long chain of paragraphs moves once.
    for &mark in marks.iter().rev() {
        let Some(paragraph) = work.get(mark).ancestor(w::p).filter(|p| p.is_attached()) else { continue };
        match flow::next_block(paragraph, View::Markup).filter(|next| flow::can_join(paragraph, *next, View::Markup)) {
            _ if !work.removes(mark) => work.clear(mark),
            Some(next) => {
                let (paragraph, next) = (paragraph.id, next.id);
                end_section(work, paragraph, &mut sections);
                join(work, paragraph, next);
            }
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
        end_section(work, paragraph, &mut sections);
        if vanishes { work.discard(paragraph) } else { work.clear(mark) }
    }
}

/// Moves a paragraph's content to the front of the next, whose properties hold.
fn join(work: &mut Work<'_>, paragraph: NodeId, next: NodeId) {
    drop_empty_controls(work, paragraph);
    let element = work.get(paragraph);
    let is_marker = |e: &Element<'_>| tags::range_of(e.name()).is_some() && !tags::is_tag_marker(e.name());
    let mut moved: Vec<NodeId> = element.nodes().filter(|&node| !work.get(node).is(w::pPr)).collect();
    // A range that ends between the two paragraphs must not end before it starts.
    let between = element.following().take_while(|e| e.id != next);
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

/// The sections of a part that are still there, read when the first one goes.
#[derive(Default)]
struct Sections {
    standing: BTreeMap<usize, NodeId>,
    positions: FxHashMap<NodeId, usize>,
}

impl Sections {
    /// Takes a section off the list, and gives the one after it.
    fn end<'a>(&mut self, section: Element<'a>) -> Option<Element<'a>> {
        if self.positions.is_empty() {
            let all =
                section.lineage().last()?.subtree().filter(|e| e.is(w::sectPr) && !e.is_child_of(w::sectPrChange));
            self.standing = all.map(|e| e.id).enumerate().collect();
            self.positions = self.standing.iter().map(|(&n, &node)| (node, n)).collect();
        }
        let own = *self.positions.get(&section.id)?;
        self.standing.remove(&own);
        self.standing.range(own..).map(|(_, &node)| section.beside(node)).find(|next| next.is_attached())
    }
}

/// A section break goes with its mark. The next section keeps the headers and footers that it took from this one.
fn end_section(work: &mut Work<'_>, paragraph: NodeId, sections: &mut Sections) {
    let Some(section) = work.get(paragraph).child(w::pPr).and_then(|p| p.child(w::sectPr)) else { return };
    let next = sections.end(section);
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

/// The controls of a paragraph that goes whole go with it. In the next paragraph, Word would show their placeholders.
fn drop_empty_controls(work: &mut Work<'_>, paragraph: NodeId) {
    let element = work.get(paragraph);
    let controls = element.stored().filter_map(Control::of).filter(|control| !control.locks_tags());
    let controls: Vec<NodeId> = controls.map(|control| control.element.id).collect();
    if !controls.is_empty() && Content::of(element, View::Markup) == Content::Nothing {
        controls.into_iter().for_each(|control| work.discard(control));
    }
}
