//! Writing changes to whole paragraphs, rows and stories.

use super::splice::{Splice, model_after};
use super::track::Tracker;
use crate::document::{Control, View, flow, inline, is_revision, order, runs, table};
use crate::xml::{At, Element, Name, NodeId, el, w};

impl Tracker<'_> {
    /// Tracks a paragraph's mark as inserted, deleted or moved.
    pub fn mark_paragraph(&mut self, paragraph: NodeId, name: Name) {
        let properties = order::properties_of(&mut self.editor, paragraph);
        let mark = order::properties_of(&mut self.editor, properties);
        self.mark_in(mark, name);
    }

    /// Tracks a row as inserted or deleted.
    pub fn mark_row(&mut self, row: NodeId, name: Name) {
        let properties = order::properties_of(&mut self.editor, row);
        self.mark_in(properties, name);
    }

    fn mark_in(&mut self, properties: NodeId, name: Name) {
        let holder = self.editor.get(properties);
        if holder.child(name).is_none() {
            self.mark(name, Vec::new(), order::place_for(holder, name.local()));
        }
    }

    /// Strikes a paragraph's mark or, untracked, joins its content to the next paragraph.
    pub fn strike_mark(&mut self, paragraph: NodeId) {
        if self.is_tracking() {
            return self.mark_paragraph(paragraph, w::del);
        }
        let element = self.editor.get(paragraph);
        let Some(next) = flow::next_block(element, View::Markup).filter(|next| next.is(w::p)) else { return };
        let (next, content) = (next.id, content_of(element));
        let front = runs::start_of(self.editor.get(next));
        content.into_iter().rev().for_each(|node| self.editor.put(node, front));
        self.editor.remove(paragraph);
    }

    /// Strikes all that is in a note or a row, as Word does when that goes.
    pub fn strike_all(&mut self, holder: NodeId) {
        let element = self.editor.get(holder);
        let own = |e: &Element<'_>| {
            matches!(e.name(), w::p | w::tr) && e.ancestor(w::txbxContent) == element.ancestor(w::txbxContent)
        };
        for block in element.subtree().filter(own).map(|e| e.id).collect::<Vec<NodeId>>() {
            if self.editor.get(block).is(w::tr) {
                if !table::presence(self.editor.get(block)).deleted {
                    self.mark_row(block, w::del);
                }
                continue;
            }
            self.splice(block, &[Splice::strike(0..u32::MAX)]);
            let numbers = inline::inlines(self.editor.get(block)).into_iter().filter(|inline| {
                matches!(inline.atom, inline::Atom::Object(inline::Object::NoteNumber))
                    && !inline.context.presence.deleted
            });
            self.strike(&numbers.map(|number| runs::unit_of(&number).id).collect::<Vec<NodeId>>());
            // A header stays when all in it has gone, and so does its last mark.
            let (paragraph, is_story) =
                (self.editor.get(block), matches!(self.editor.get(holder).name(), w::hdr | w::ftr));
            let stays =
                is_story && paragraph.ancestor(w::tc).is_none() && flow::next_block(paragraph, View::Markup).is_none();
            if !flow::mark_presence(paragraph).deleted && !stays {
                self.mark_paragraph(block, w::del);
            }
        }
    }

    /// Splits a paragraph in two that look alike, and returns the first. The old element stays the second.
    pub fn split_paragraph(&mut self, paragraph: NodeId, offset: u32) -> NodeId {
        runs::cut(&mut self.editor, paragraph, &[offset], &mut self.fresh);
        let at = runs::after(&inline::inlines(self.editor.get(paragraph)), offset);
        let first = self.add_likeness(paragraph, At::Before(paragraph));
        if let Some(At::After(mut last)) = at {
            while let Some(parent) = self.editor.get(last).parent().filter(|parent| parent.id != paragraph) {
                let parent = parent.id;
                if let Some(next) = self.editor.get(last).next_stored() {
                    let next = next.id;
                    runs::split_before(&mut self.editor, next, &mut self.fresh);
                }
                last = parent;
            }
            let content = content_of(self.editor.get(paragraph));
            let count = content.iter().position(|&node| node == last).map_or(0, |n| n + 1);
            content[..count].iter().for_each(|&node| self.editor.put(node, At::End(first)));
        }
        if self.is_tracking() {
            self.mark_paragraph(first, w::ins);
        }
        first
    }

    /// An empty paragraph with the properties of another, less its section and its tracked changes.
    fn add_likeness(&mut self, model: NodeId, at: At) -> NodeId {
        let properties = self.editor.get(model).child(w::pPr);
        let mark = runs::untracked_properties(properties.and_then(|p| p.child(w::rPr)));
        let likeness = properties.map(|_| el(w::pPr).copies(plain_properties(properties)).children(mark));
        let new = self.editor.add(el(w::p).children(likeness), at);
        let copied: Vec<NodeId> =
            self.editor.get(new).subtree().filter(|e| is_revision(e.name())).map(|e| e.id).collect();
        copied.into_iter().for_each(|mark| self.editor.remove(mark));
        new
    }

    /// Adds a paragraph after this one, and returns the one with the new text. It has this one's properties, and so
    /// is in its list, unless it is given a style. After the end of a sealed control it stands outside that control.
    pub fn add_paragraph(&mut self, paragraph: NodeId, text: &str, style: Option<&str>) -> NodeId {
        let element = self.editor.get(paragraph);
        let left = Control::ended_by(element).map(|control| control.element.id);
        let model = model_after(element).filter(|_| style.is_none() && left.is_none());
        let followed = flow::next_block(element, View::Markup)
            .is_some_and(|next| next.is(w::p) && next.parent() == element.parent());
        let ends_section = element.child(w::pPr).is_some_and(|p| p.child(w::sectPr).is_some());
        let styled = style.map(|style| el(w::p).child(el(w::pPr).child(el(w::pStyle).attr(w::val, style))));
        // The last mark of a cell, story or section cannot be the new one, so the old text gets the new mark.
        let added = if left.is_none() && (!followed || ends_section || flow::mark_presence(element).deleted) {
            let content = content_of(element);
            let first = self.add_likeness(paragraph, At::Before(paragraph));
            content.into_iter().for_each(|node| self.editor.put(node, At::End(first)));
            self.mark_paragraph(first, w::ins);
            if let Some(styled) = styled {
                let sample = self.editor.add(styled, At::After(paragraph));
                self.format_like(paragraph, sample);
                self.editor.remove(sample);
            }
            paragraph
        } else {
            let at = At::After(left.unwrap_or(paragraph));
            let new = match styled {
                Some(styled) => self.editor.add(styled, at),
                None => self.add_likeness(paragraph, at),
            };
            self.mark_paragraph(new, w::ins);
            new
        };
        self.insert_text(model, text, At::End(added));
        added
    }

    /// Gives a paragraph the properties of another, as a tracked change.
    pub fn format_like(&mut self, paragraph: NodeId, model: NodeId) {
        let [old, new] = [paragraph, model].map(|p| plain_properties(self.editor.get(p).child(w::pPr)));
        let written = |nodes: &[NodeId]| nodes.iter().map(|&node| self.editor.get(node).to_xml()).collect::<String>();
        let reformatted = self.editor.get(paragraph).child(w::pPr).is_some_and(|p| p.child(w::pPrChange).is_some());
        if written(&old) == written(&new) || reformatted || (written(&old) + &written(&new)).contains("author=") {
            return;
        }
        let properties = order::properties_of(&mut self.editor, paragraph);
        self.mark(w::pPrChange, vec![el(w::pPr).copies(old.clone())], At::End(properties));
        old.into_iter().for_each(|node| self.editor.remove(node));
        for node in new.into_iter().rev() {
            let copy = self.editor.copy(node);
            self.editor.put(copy, At::Start(properties));
        }
    }
}

fn content_of(paragraph: Element<'_>) -> Vec<NodeId> {
    let properties = paragraph.child(w::pPr).map(|properties| properties.id);
    paragraph.nodes().filter(|&node| Some(node) != properties).collect()
}

fn plain_properties(properties: Option<Element<'_>>) -> Vec<NodeId> {
    let plain = |e: &Element<'_>| !matches!(e.name(), w::rPr | w::sectPr | w::pPrChange);
    properties.into_iter().flat_map(Element::stored).filter(plain).map(|e| e.id).collect()
}
