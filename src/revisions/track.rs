//! Making tracked changes.

use std::ops::Range;

use jiff::ZonedDateTime;
use serde::{Deserialize, Serialize};

use crate::document::inline::{self, Atom, Inline};
use crate::document::{AnchorKind, NodeRef, Transaction, View, dates, flow, is_revision, runs};
use crate::xml::{At, Build, Editor, Element, Name, NodeId, el, m, w, w16du};

/// Who acts, and when.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Signature {
    pub author: String,
    /// The author's wall-clock time and the same moment in UTC, as Word writes them.
    pub local: String,
    pub utc: String,
}

impl Signature {
    pub fn new(author: &str, now: &ZonedDateTime) -> Signature {
        let (local, utc) = dates::stamps(now);
        Signature { author: author.to_owned(), local, utc }
    }

    pub fn initials(&self) -> String {
        self.author
            .split_whitespace()
            .filter_map(|word| word.chars().next())
            .flat_map(char::to_uppercase)
            .take(9)
            .collect()
    }
}

/// Text to put in place of a range of offsets. Either may be empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Splice {
    pub range: Range<u32>,
    pub text: String,
    /// The range is in a field's result, and the field stays even if that is all of it.
    pub within_field: bool,
}

/// Makes tracked changes in one part.
pub struct Tracker<'a> {
    pub editor: Editor<'a>,
    signature: &'a Signature,
    /// New revision markup, which still needs its ids.
    pub fresh: Vec<NodeId>,
}

impl Tracker<'_> {
    /// Runs `work` on a node and on each of its twins, then numbers the markup that it made.
    pub fn on(
        tx: &mut Transaction<'_>,
        at: NodeRef,
        signature: &Signature,
        mut work: impl FnMut(&mut Tracker<'_>, NodeId),
    ) {
        let twins: Vec<NodeId> = tx.get(at).twins().iter().map(|twin| twin.id).collect();
        let mut tracker = Tracker { editor: tx.edit(at.part), signature, fresh: Vec::new() };
        [at.node].into_iter().chain(twins).for_each(|node| work(&mut tracker, node));
        for node in tracker.fresh {
            let id = tx.fresh_id().to_string();
            tx.edit(at.part).set_attr(node, w::id, &id);
        }
    }

    /// Adds a `w:ins`, `w:del` or the like under the signature.
    pub fn mark(&mut self, name: Name, content: Vec<Build>, at: At) -> NodeId {
        let Signature { author, local, utc } = self.signature;
        let mark = el(name).attr(w::id, 0).attr(w::author, author).attr(w::date, local).attr(w16du::dateUtc, utc);
        let node = self.editor.add(mark.children(content), at);
        self.fresh.push(node);
        node
    }

    /// Inserts runs beside a node, outside any revision that the node is in.
    pub fn insert(&mut self, content: Vec<Build>, at: At) {
        let at = runs::outside_revisions(&mut self.editor, at, &mut self.fresh);
        self.mark(w::ins, content, at);
    }

    /// Strikes runs and equations. The author's own pending text simply goes, as in Word.
    pub fn strike(&mut self, units: &[NodeId]) {
        let mut open: Option<NodeId> = None;
        for &unit in units {
            let element = self.editor.get(unit);
            let own =
                element.parent().filter(|e| e.is(w::ins) && e.string(w::author) == self.signature.author).map(|e| e.id);
            let only_text = element
                .stored()
                .all(|e| matches!(e.name(), w::rPr | w::t | w::tab | w::br | w::noBreakHyphen | w::softHyphen));
            if let Some(insertion) = own.filter(|_| only_text) {
                self.editor.remove(unit);
                if self.editor.get(insertion).first_stored().is_none() {
                    self.editor.remove(insertion);
                }
                continue;
            }
            let own_text = element
                .subtree()
                .filter(|e| matches!(e.name(), w::t | w::instrText) && e.ancestor(w::p) == element.ancestor(w::p));
            let renamed: Vec<(NodeId, Name)> =
                own_text.map(|e| (e.id, if e.is(w::t) { w::delText } else { w::delInstrText })).collect();
            let deletion = open.filter(|&open| element.previous_stored().is_some_and(|e| e.id == open));
            let deletion = deletion.unwrap_or_else(|| self.mark(w::del, Vec::new(), At::Before(unit)));
            self.editor.put(unit, At::End(deletion));
            renamed.into_iter().for_each(|(text, name)| self.editor.rename(text, name));
            open = Some(deletion);
        }
    }

    /// Applies splices, which are in order and apart, to a paragraph. None may cut an object or equation.
    pub fn splice(&mut self, paragraph: NodeId, splices: &[Splice]) {
        let offsets: Vec<u32> = splices.iter().flat_map(|splice| [splice.range.start, splice.range.end]).collect();
        runs::cut(&mut self.editor, paragraph, &offsets, &mut self.fresh);
        let element = self.editor.get(paragraph);
        let inlines = inline::inlines(element);
        let plans: Vec<(Vec<NodeId>, _)> = (splices.iter())
            .map(|splice| {
                let struck = struck_by(&inlines, splice);
                let insertion = (!splice.text.is_empty()).then(|| {
                    let at = match struck.last() {
                        Some(last) if splice.within_field => At::After(last.id),
                        Some(&last) => At::After(runs::outside_simple_field(last).id),
                        None => runs::after(&inlines, splice.range.end)
                            .or_else(|| runs::before(&inlines, 0))
                            .unwrap_or(At::End(paragraph)),
                    };
                    (runs::run(runs::untracked_properties(model(element, &inlines, &splice.range)), &splice.text), at)
                });
                (struck.iter().map(|unit| unit.id).collect(), insertion)
            })
            .collect();
        for (struck, insertion) in plans.into_iter().rev() {
            if let Some((run, at)) = insertion {
                self.insert(vec![run], at);
            }
            self.strike(&struck);
        }
    }

    /// Tracks a paragraph's mark as inserted or deleted.
    pub fn mark_paragraph(&mut self, paragraph: NodeId, name: Name) {
        let properties = self.properties_of(paragraph);
        let holder = self.editor.get(properties);
        let next = holder
            .stored()
            .find(|e| matches!(e.name(), w::sectPr | w::pPrChange))
            .map_or(At::End(properties), |e| At::Before(e.id));
        let mark = holder.child(w::rPr).map(|e| e.id).unwrap_or_else(|| self.editor.add(el(w::rPr), next));
        let at = self.editor.get(mark).child(w::ins).map_or(At::Start(mark), |insertion| At::After(insertion.id));
        self.mark(name, Vec::new(), at);
    }

    fn properties_of(&mut self, paragraph: NodeId) -> NodeId {
        let properties = self.editor.get(paragraph).child(w::pPr).map(|e| e.id);
        properties.unwrap_or_else(|| self.editor.add(el(w::pPr), At::Start(paragraph)))
    }

    /// Adds a paragraph after this one, with its properties and so in its list. Returns the one with the new text.
    pub fn add_paragraph(&mut self, paragraph: NodeId, text: &str) -> NodeId {
        let element = self.editor.get(paragraph);
        let (inlines, properties) = (inline::inlines(element), element.child(w::pPr));
        let end = inlines.last().map_or(0, Inline::end);
        let run = runs::run(runs::untracked_properties(model(element, &inlines, &(end..end))), text);
        let twin = el(w::p).child(
            el(w::pPr)
                .copies(plain_properties(properties))
                .children(runs::untracked_properties(properties.and_then(|p| p.child(w::rPr)))),
        );
        let followed = flow::next_block(element, View::Markup)
            .is_some_and(|next| next.is(w::p) && next.parent() == element.parent());
        let last = !followed
            || properties.is_some_and(|p| p.child(w::sectPr).is_some())
            || flow::mark_presence(element).deleted;
        let content: Vec<NodeId> = element.nodes().filter(|&node| !self.editor.get(node).is(w::pPr)).collect();
        // The last mark of a cell, story or section cannot be the new one, so the old text gets the new mark.
        let new = self.editor.add(twin, if last { At::Before(paragraph) } else { At::After(paragraph) });
        let copied_marks: Vec<NodeId> =
            self.editor.get(new).subtree().filter(|e| is_revision(e.name())).map(|e| e.id).collect();
        copied_marks.into_iter().for_each(|mark| self.editor.remove(mark));
        content.into_iter().filter(|_| last).for_each(|node| self.editor.put(node, At::End(new)));
        self.mark_paragraph(new, w::ins);
        let added = if last { paragraph } else { new };
        if !text.is_empty() {
            self.mark(w::ins, vec![run], At::End(added));
        }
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
        let properties = self.properties_of(paragraph);
        self.mark(w::pPrChange, vec![el(w::pPr).copies(old.clone())], At::End(properties));
        old.into_iter().for_each(|node| self.editor.remove(node));
        for node in new.into_iter().rev() {
            let copy = self.editor.copy(node);
            self.editor.put(copy, At::Start(properties));
        }
    }
}

fn plain_properties(properties: Option<Element<'_>>) -> Vec<NodeId> {
    let plain = |e: &Element<'_>| !matches!(e.name(), w::rPr | w::sectPr | w::pPrChange);
    properties.into_iter().flat_map(Element::stored).filter(plain).map(|e| e.id).collect()
}

/// The live runs in a range, with the characters and code of the fields that lie wholly in it. Comment references stay.
fn struck_by<'a>(inlines: &[Inline<'a>], Splice { range, within_field, .. }: &Splice) -> Vec<Element<'a>> {
    let near = &inlines[inlines.partition_point(|inline| inline.offset < range.start)..];
    let near = &near[..near.partition_point(|inline| inline.offset <= range.end)];
    let mut chosen: Vec<bool> = near.iter().map(|inline| inline.len() > 0 && inline.end() <= range.end).collect();
    let mut open: Vec<Vec<usize>> = Vec::new();
    for (n, inline) in near.iter().enumerate() {
        match inline.atom {
            Atom::Anchor(AnchorKind::FieldBegin) => open.push(vec![n]),
            Atom::Anchor(AnchorKind::FieldCode | AnchorKind::FieldSeparator) if let Some(parts) = open.last_mut() => {
                parts.push(n)
            }
            Atom::Anchor(AnchorKind::FieldEnd) => {
                let parts = open
                    .pop()
                    .filter(|parts| !within_field || near[parts[0]].offset > range.start || inline.offset < range.end);
                parts.into_iter().flat_map(|parts| parts.into_iter().chain([n])).for_each(|n| chosen[n] = true);
            }
            _ => {}
        }
    }
    let live = near.iter().zip(chosen).filter(|(inline, chosen)| *chosen && !inline.context.presence.deleted);
    let mut units: Vec<Element<'a>> = live.map(|(inline, _)| runs::unit_of(inline)).collect();
    units.retain(|unit| matches!(unit.name(), w::r | w::fldSimple | m::oMath | m::oMathPara));
    units.dedup();
    units
}

/// The properties that new text takes: those of the text it replaces, else of the text before it, else after it.
fn model<'a>(paragraph: Element<'a>, inlines: &[Inline<'a>], range: &Range<u32>) -> Option<Element<'a>> {
    let (before, after) = inlines.split_at(inlines.partition_point(|inline| inline.offset < range.start));
    let replaced = after.iter().take_while(|inline| inline.offset < range.end);
    let is_text = |inline: &&Inline<'a>| runs::is_plain(inline) && inline.len() > 0 && !inline.context.presence.deleted;
    let mut beside = before.iter().rev().chain(after).filter(is_text);
    let text = replaced.into_iter().find(is_text).or_else(|| {
        let nearest = beside.next()?;
        // Text typed at the edge of a link is outside it, and does not look like it.
        let inside = after.iter().find(is_text).is_some_and(|next| next.context.link == nearest.context.link)
            && !before.is_empty();
        if nearest.context.link.is_none() || inside {
            Some(nearest)
        } else {
            beside.find(|other| other.context.link.is_none())
        }
    });
    match text {
        Some(text) => text.run()?.child(w::rPr),
        None => paragraph.child(w::pPr)?.child(w::rPr),
    }
}
