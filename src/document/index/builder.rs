//! The walk over stories, tables and content controls that finds the paragraphs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{AnchorRef, Between, Entry, Index, Lead, Setting, Story};
use crate::document::inline::Context;
use crate::document::marks::unseen_marks;
use crate::document::{
    Anchor, AnchorKind, Document, Facts, Mark, NodeRef, PartId, Role, View, is_revision, key_of, marks_within, table,
};
use crate::xml::{Element, Name, NodeId, Ns, w};

/// Gives a paragraph's facts, if they are known.
type Cached<'a> = dyn Fn(NodeRef) -> Option<Arc<Facts>> + 'a;

pub struct Builder<'a> {
    document: &'a Document,
    cached: &'a Cached<'a>,
    index: Index,
    between: Between,
    /// For a walk of some of the body: the way down to where it starts, the outermost last, and where it ends.
    way_in: Vec<NodeId>,
    through: Option<NodeId>,
    has_ended: bool,
}

impl<'a> Builder<'a> {
    fn new(document: &'a Document, cached: &'a Cached<'a>, index: Index) -> Builder<'a> {
        let (between, way_in) = Default::default();
        Builder { document, cached, index, between, way_in, through: None, has_ended: false }
    }

    /// The body's entries after one paragraph and through another, or from its start or to its end.
    pub fn stretch(
        document: &'a Document,
        cached: &'a Cached<'a>,
        after: Option<Element<'_>>,
        through: Option<Element<'_>>,
    ) -> Option<Vec<Entry>> {
        let mut bodies = document.tree(PartId::MAIN).root().children_named(w::body);
        let body = bodies.next().filter(|_| bodies.next().is_none())?;
        let way_in: Vec<Element<'_>> =
            after.into_iter().flat_map(Element::lineage).take_while(|e| *e != body).collect();
        if way_in.iter().any(|e| e.name().ns() != Ns::W) || after.is_some_and(|after| !body.holds(after.id)) {
            return None;
        }
        let mut builder = Builder::new(document, cached, Index::default());
        (builder.way_in, builder.through) = (way_in.iter().map(|e| e.id).collect(), through.map(|e| e.id));
        builder.container(PartId::MAIN, body, Story::Body, None);
        let mut entries = builder.index.entries;
        entries.drain(..usize::from(after.is_some()).min(entries.len()));
        (builder.has_ended == through.is_some() && !entries.is_empty()).then_some(entries)
    }

    /// Adds the other stories to an index that has only the body's entries. Returns whether each mark in them has a
    /// paragraph.
    pub fn stories(document: &'a Document, cached: &'a Cached<'a>, index: &mut Index) -> bool {
        let (body, loose) = (index.entries.len(), index.loose.len());
        index.references.retain(|lead| lead.at.paragraph < body);
        index.referrers.clear();
        let mut builder = Builder::new(document, cached, std::mem::take(index));
        builder.notes(Role::Footnotes, w::footnoteReference, Story::Footnote);
        builder.notes(Role::Endnotes, w::endnoteReference, Story::Endnote);
        for (role, story) in [(Role::Header, Story::Header), (Role::Footer, Story::Footer)] {
            document.parts_with(role).for_each(|part| builder.container(part, document.tree(part).root(), story, None));
        }
        // A text box may hold another, so the list grows as it is read.
        let mut next = 0;
        while let Some(&Lead { at: anchor, name, .. }) = builder.index.references.get(next) {
            if name == w::txbxContent {
                let at = builder.index.node(anchor);
                builder.container(at.part, document.get(at), Story::Textbox, Some(anchor));
            }
            next += 1;
        }
        builder.index.numbered = builder.index.entries.len();
        for part in document.parts_with(Role::Comments) {
            let comments = document.tree(part).root().children_named(w::comment);
            comments.for_each(|comment| builder.container(part, comment, Story::Comment, None));
        }
        *index = builder.index;
        index.loose.len() == loose
    }

    pub fn run(document: &'a Document, cached: &'a Cached<'a>) -> Index {
        let mut builder = Builder::new(document, cached, Index::default());
        for body in document.tree(PartId::MAIN).root().children_named(w::body) {
            builder.container(PartId::MAIN, body, Story::Body, None);
        }
        let mut index = builder.index;
        Builder::stories(document, cached, &mut index);
        index.entries.shrink_to_fit();
        for (part, role) in document.parts() {
            let story = match role {
                Role::Styles | Role::StylesWithEffects => Story::Styles,
                Role::Numbering => Story::Numbering,
                _ => {
                    index.add_unseen(document, part, role);
                    continue;
                }
            };
            marks_within(document.tree(part).root(), &mut |mark| {
                index.loose.push((story, part, Mark::read(mark, 0, 0)))
            });
        }
        index.section_ends = (0..index.body_len()).filter(|&n| index.entries[n].facts.ends_section).collect();
        index.referents = index.referrers.iter().map(|&(first, anchor)| (anchor, first)).collect();
        index.positions = index.entries.iter().map(|entry| entry.at).zip(0..).collect();
        index
    }

    /// Notes in the order of their references, then those that nothing refers to.
    fn notes(&mut self, role: Role, reference: Name, story: Story) {
        let document = self.document;
        let Some(part) = document.part(role) else { return };
        let mut referred: FxHashMap<u64, Lead> = FxHashMap::default();
        for &lead in self.index.references.iter().filter(|lead| lead.name == reference) {
            let known = referred.entry(lead.id).or_insert(lead);
            // A moved paragraph may refer to one note from both of its places.
            if known.presence.deleted {
                *known = lead;
            }
        }
        let notes =
            document.tree(part).root().children().filter(|note| matches!(note.name(), w::footnote | w::endnote));
        let notes = notes.filter(|note| {
            note.attr(w::kind).is_none_or(|kind| kind == "normal") || note.subtree().any(|e| is_revision(e.name()))
        });
        let mut notes: Vec<(Option<AnchorRef>, Element<'_>)> =
            notes.map(|note| (referred.remove(&key_of(&note.string(w::id))).map(|lead| lead.at), note)).collect();
        notes.sort_by_key(|note| (note.0.is_none(), note.0));
        notes.into_iter().for_each(|(anchor, note)| self.container(part, note, story, anchor));
    }

    fn container(&mut self, part: PartId, root: Element<'_>, story: Story, referrer: Option<AnchorRef>) {
        let mut setting = Setting {
            story,
            container: root.id,
            row: None,
            inserted_by: None,
            deleted_by: None,
            merged_away: [false; 2],
        };
        if let Some(at) = referrer {
            let (anchor, host) = (self.index.anchor(at), &self.index.entries[at.paragraph]);
            setting.inserted_by = anchor.inserted_by.map(|node| host.node(node)).or(host.setting.inserted_by);
            setting.deleted_by = anchor.deleted_by.map(|node| host.node(node)).or(host.setting.deleted_by);
        }
        let first = self.index.entries.len();
        self.blocks(part, root, setting);
        let mut after = std::mem::take(&mut self.between);
        let Some(last) = self.index.entries[first..].last_mut() else {
            return self.index.loose.extend(after.marks.into_iter().map(|mark| (story, part, mark)));
        };
        if !after.marks.is_empty() || !after.anchors.is_empty() {
            after.marks.iter_mut().for_each(|mark| (mark.start, mark.end) = (u32::MAX, u32::MAX));
            after.anchors.iter_mut().for_each(|anchor| anchor.offset = u32::MAX);
            last.around.get_or_insert_default()[1] = after;
        }
        self.index.referrers.extend(referrer.map(|anchor| (first, anchor)));
    }

    fn blocks(&mut self, part: PartId, parent: Element<'_>, setting: Setting) {
        let children = self.way_in.pop().map_or_else(|| parent.children(), |first| parent.children_from(first));
        for child in children {
            match child.name() {
                _ if self.has_ended => return,
                w::p | w::altChunk => self.paragraph(NodeRef { part, node: child.id }, setting),
                w::tr | w::tc => self.blocks(part, child, within(part, child, setting)),
                w::tblPr | w::tblGrid | w::tblPrEx | w::trPr | w::tcPr | w::sectPr | w::sdtPr | w::sdtEndPr => {
                    marks_within(child, &mut |mark| self.between.marks.push(Mark::read(mark, 0, 0)));
                }
                name if is_revision(name) => {
                    self.between.marks.push(Mark::read(child, 0, 0));
                    let mut setting = setting;
                    track(&mut setting, NodeRef { part, node: child.id }, name);
                    self.blocks(part, child, setting);
                }
                name => match AnchorKind::of_range_marker(name) {
                    Some(kind) => self.between.anchors.push(Anchor::new(kind, child, 0, Context::default())),
                    None => self.blocks(part, child, setting),
                },
            }
        }
    }

    fn paragraph(&mut self, at: NodeRef, setting: Setting) {
        let read = || Arc::new(Facts::read(self.document.get(at), self.document.styles(View::Markup)));
        let facts = (self.cached)(at).unwrap_or_else(read);
        let before = std::mem::take(&mut self.between);
        let around =
            (!before.marks.is_empty() || !before.anchors.is_empty()).then(|| Box::new([before, Between::default()]));
        self.index.entries.push(Entry { at, setting, facts, around, is_ghost: false });
        let references = self.index.references_in(self.document, self.index.entries.len() - 1);
        self.index.references.extend(references);
        self.has_ended = self.through == Some(at.node);
    }
}

impl Index {
    /// Lists the changes that are only in a branch which is not shown. Another program may show that branch.
    fn add_unseen(&mut self, document: &Document, part: PartId, role: Role) {
        let story = match role {
            Role::Header => Story::Header,
            Role::Footer => Story::Footer,
            Role::Footnotes => Story::Footnote,
            Role::Endnotes => Story::Endnote,
            Role::Comments => Story::Comment,
            _ => Story::Body,
        };
        let alternatives = document.tree(part).alternatives().filter(|all| !all.is_in_unselected_branch());
        // Marks in properties are found in every branch already.
        for all in alternatives.filter(|all| !all.ancestors().any(|e| e.local().ends_with("Pr"))) {
            for mark in unseen_marks(all) {
                let story = if mark.ancestor(w::txbxContent).is_some() { Story::Textbox } else { story };
                self.loose.push((story, part, Mark::read(mark, 0, 0)));
            }
        }
    }
}

fn track(setting: &mut Setting, marker: NodeRef, name: Name) {
    match name {
        w::ins | w::cellIns | w::moveTo => setting.inserted_by = Some(marker),
        w::del | w::cellDel | w::moveFrom => setting.deleted_by = Some(marker),
        _ => {}
    }
}

/// The setting inside a row or cell.
fn within(part: PartId, element: Element<'_>, mut setting: Setting) -> Setting {
    if element.is(w::tr) {
        setting.row = setting.row.or(Some(element.id));
    } else {
        let merged = |view: View| table::continues_above(element, view) || table::continues_left(element, view);
        setting.merged_away = View::SIDES.map(|view| setting.merged_away[view.side()] || merged(view));
    }
    let properties = element.child(if element.is(w::tr) { w::trPr } else { w::tcPr });
    for marker in properties.into_iter().flat_map(Element::stored) {
        track(&mut setting, NodeRef { part, node: marker.id }, marker.name());
    }
    setting
}
