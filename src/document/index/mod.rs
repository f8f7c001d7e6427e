//! Every paragraph of every story in reading order, with its cached facts.

mod builder;
mod damage;
mod patching;

use std::sync::Arc;

use builder::Builder;
pub use patching::{Located, Occasion, Patch};

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{Anchor, AnchorKind, Content, Document, Facts, Mark, NodeRef, PartId, Presence, Stretches, View, key_of};
use crate::parallel;
use crate::xml::{Element, Name, NodeId, w};

/// A flow of text. Each has its own list numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Story {
    /// The main text, with its tables.
    Body,
    /// A footnote.
    Footnote,
    /// An endnote.
    Endnote,
    /// A page header.
    Header,
    /// A page footer.
    Footer,
    /// A text box.
    Textbox,
    /// A comment's own text.
    Comment,
    /// The style definitions, which have changes but no text.
    Styles,
    /// The list definitions, which have changes but no text.
    Numbering,
}

impl Story {
    /// The heading over all the stories of this kind.
    pub(crate) fn plural(self) -> String {
        crate::words::capitalised(self.name()) + if self == Story::Textbox { "es" } else { "s" }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Story::Body => "body",
            Story::Footnote => "footnote",
            Story::Endnote => "endnote",
            Story::Header => "header",
            Story::Footer => "footer",
            Story::Textbox => "text box",
            Story::Comment => "comment",
            Story::Styles => "styles",
            Story::Numbering => "lists",
        }
    }
}

/// A position: a paragraph's index, from 0, and an offset in it (see [`super::inline`]).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub paragraph: usize,
    pub offset: u32,
}

impl Place {
    pub fn new(paragraph: usize, offset: u32) -> Place {
        Place { paragraph, offset }
    }
}

/// An anchor by its position among a paragraph's anchors. Unlike a place, it holds while only text changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AnchorRef {
    pub paragraph: usize,
    pub nth: u32,
}

/// Markup that stands between paragraphs, or in the properties of a table, row, cell or final section.
#[derive(Clone, Debug, Default, PartialEq)]
struct Between {
    marks: Vec<Mark>,
    anchors: Vec<Anchor>,
}

/// Where a paragraph is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setting {
    pub story: Story,
    /// The body, header, note, text box or comment.
    pub container: NodeId,
    /// The outermost row around it in that container.
    pub row: Option<NodeId>,
    /// The markup that tracks its row, its cell, or the reference to its note or text box.
    pub inserted_by: Option<NodeRef>,
    pub deleted_by: Option<NodeRef>,
    /// Whether its cell is merged into another, by [`View::side`].
    pub merged_away: [bool; 2],
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub at: NodeRef,
    pub setting: Setting,
    pub facts: Arc<Facts>,
    /// What comes before it and, if it ends its container, after it.
    around: Option<Box<[Between; 2]>>,
    /// It has been taken out on trial, and only keeps its place. It is in no view, and has no marks or anchors.
    is_ghost: bool,
}

/// A reference to a note or a text box.
#[derive(Clone, Copy, Debug)]
pub struct Lead {
    pub at: AnchorRef,
    /// That of the reference, or `w:txbxContent`.
    pub name: Name,
    /// The key of a note's id.
    pub id: u64,
    pub presence: Presence,
    pub has_own_mark: bool,
}

impl Entry {
    pub fn story(&self) -> Story {
        self.setting.story
    }

    pub fn presence(&self) -> Presence {
        Presence { inserted: self.setting.inserted_by.is_some(), deleted: self.setting.deleted_by.is_some() }
    }

    pub fn node(&self, node: NodeId) -> NodeRef {
        NodeRef { part: self.at.part, node }
    }

    pub fn container(&self) -> NodeRef {
        self.node(self.setting.container)
    }

    pub fn marks(&self) -> impl Iterator<Item = &Mark> {
        let side = |n: usize| self.around.as_ref().map_or(&[][..], |around| &around[n].marks);
        side(0).iter().chain(if self.is_ghost { &[][..] } else { &self.facts.marks }).chain(side(1))
    }

    pub fn anchors(&self) -> impl Iterator<Item = &Anchor> {
        let side = |n: usize| self.around.as_ref().map_or(&[][..], |around| &around[n].anchors);
        side(0).iter().chain(if self.is_ghost { &[][..] } else { &self.facts.anchors }).chain(side(1))
    }

    fn ghost(&self) -> Entry {
        let setting = Setting { inserted_by: Some(self.at), deleted_by: Some(self.at), ..self.setting };
        Entry { at: self.at, setting, facts: self.facts.clone(), around: None, is_ghost: true }
    }
}

#[derive(Default)]
pub struct Index {
    pub entries: Vec<Entry>,
    /// How many entries have a paragraph number. The rest are in comments.
    pub numbered: usize,
    /// Marks that are in no paragraph.
    pub loose: Vec<(Story, PartId, Mark)>,
    /// The first entry of each note, and of each text box, with the anchor that refers to it.
    pub referrers: Vec<(usize, AnchorRef)>,
    /// Every reference to a note or a text box, in order.
    pub references: Vec<Lead>,
    /// The body's paragraphs that end a section.
    pub section_ends: Vec<usize>,
    referents: FxHashMap<AnchorRef, usize>,
    positions: FxHashMap<NodeRef, u32>,
}

impl Index {
    pub fn read(document: &Document) -> Index {
        // The body's own paragraphs are most of the work, and are read on two cores before the walk needs them.
        let (tree, styles) = (document.tree(PartId::MAIN), document.styles(View::Markup));
        let paragraphs: Vec<Element<'_>> =
            tree.root().children_named(w::body).flat_map(|body| body.children_named(w::p)).collect();
        let read = |paragraph: &Element<'_>| {
            (NodeRef { part: PartId::MAIN, node: paragraph.id }, Arc::new(Facts::read(*paragraph, styles)))
        };
        let known = FxHashMap::from_iter(parallel::halves(paragraphs.len(), |some| {
            paragraphs[some].iter().map(read).collect()
        }));
        Builder::run(document, &|at| known.get(&at).cloned())
    }

    /// How many entries the body has. They come first.
    pub fn body_len(&self) -> usize {
        self.entries.partition_point(|entry| entry.story() == Story::Body)
    }

    /// The paragraph that ends the section which a paragraph of the body is in, unless that is the last section.
    pub fn section_end(&self, paragraph: usize) -> Option<&Entry> {
        self.section_ends.get(self.section_ends.partition_point(|&end| end < paragraph)).map(|&end| &self.entries[end])
    }

    pub fn position(&self, paragraph: NodeRef) -> Option<usize> {
        self.positions.get(&paragraph).map(|&n| n as usize)
    }

    /// The entries inside an element.
    pub fn extent(&self, document: &Document, at: NodeRef) -> std::ops::Range<usize> {
        let position = |e: Element<'_>| self.position(NodeRef { node: e.id, ..at }).filter(|_| e.is(w::p));
        let Some(first) = document.get(at).subtree().filter(|e| e.is(w::p)).find_map(position) else { return 0..0 };
        let inside = |entry: &Entry| {
            entry.container() == self.entries[first].container()
                && document.get(entry.at).lineage().any(|e| e.id == at.node)
        };
        first..first + self.entries[first..].partition_point(inside)
    }

    pub fn anchors(&self) -> impl Iterator<Item = (AnchorRef, &Anchor)> {
        (0..self.entries.len()).flat_map(|paragraph| self.anchors_in(paragraph))
    }

    pub fn anchors_in(&self, paragraph: usize) -> impl Iterator<Item = (AnchorRef, &Anchor)> {
        self.anchors_from(paragraph, 0)
    }

    fn references_in(&self, document: &Document, paragraph: usize) -> Vec<Lead> {
        let lead = |(at, anchor): (AnchorRef, &Anchor)| {
            let element = document.get(self.entries[paragraph].node(anchor.node));
            let (id, has_own_mark) = (key_of(&element.string(w::id)), element.flag(w::customMarkFollows) == Some(true));
            Lead { at, name: element.name(), id, presence: self.presence(at), has_own_mark }
        };
        let leads_away = |anchor: &Anchor| matches!(anchor.kind, AnchorKind::NoteReference | AnchorKind::TextBox);
        self.anchors_in(paragraph).filter(|(_, anchor)| leads_away(anchor)).map(lead).collect()
    }

    /// The paragraphs whose fate in a view may hang on some others: their own rows, and on either side the
    /// paragraphs with tracked marks, with the one that the last of those may join. A table between is passed over, unless it is in
    /// both views.
    pub fn surroundings(&self, paragraphs: &Stretches) -> Stretches {
        let mut all: Vec<std::ops::Range<usize>> = Vec::new();
        for own in paragraphs.ranges() {
            let reach = |from: usize, others: &mut dyn Iterator<Item = usize>, all: &mut Vec<_>| {
                let (container, mut row) = (self.entries[from].container(), self.entries[from].setting.row);
                // A row that came or went is beside the window, so the next row counts as its own too.
                let mut spare_rows = 1;
                for n in others {
                    let entry = &self.entries[n];
                    if entry.container() != container {
                        break;
                    } else if entry.setting.row.is_some() && entry.setting.row != row {
                        match std::mem::take(&mut spare_rows) {
                            0 if entry.presence().is_tracked() => continue,
                            0 => break,
                            _ => {}
                        }
                        row = entry.setting.row;
                    }
                    let is_settled = entry.setting.row.is_none() && !entry.facts.mark.or(entry.presence()).is_tracked();
                    all.extend((!is_settled || n > from).then_some(n..n + 1));
                    // Text that is in both views ends what an empty run of paragraphs can change.
                    let has_text = entry.facts.content == [Content::Something; 2] && !entry.presence().is_tracked();
                    if is_settled || has_text && entry.setting.row.is_none() {
                        break;
                    }
                }
            };
            reach(own.start, &mut (0..own.start).rev(), &mut all);
            reach(own.end - 1, &mut (own.end..self.entries.len()), &mut all);
        }
        paragraphs.and(all)
    }

    fn anchors_from(&self, paragraph: usize, first: u32) -> impl Iterator<Item = (AnchorRef, &Anchor)> {
        (first..)
            .map(move |nth| AnchorRef { paragraph, nth })
            .zip(self.entries[paragraph].anchors().skip(first as usize))
    }

    /// The anchors inside a paragraph that stand at a place.
    pub fn anchors_at(&self, place: Place) -> impl Iterator<Item = (AnchorRef, &Anchor)> {
        let entry = &self.entries[place.paragraph];
        let (own, before) = (&entry.facts.anchors, entry.around.as_ref().map_or(0, |around| around[0].anchors.len()));
        let first = own.partition_point(|anchor| anchor.offset < place.offset);
        let refs = (before + first..).map(move |nth| AnchorRef { paragraph: place.paragraph, nth: nth as u32 });
        refs.zip(own[first..].iter().take_while(move |anchor| anchor.offset == place.offset))
    }

    /// The anchors after `from`, up to but not including `to`.
    pub fn anchors_between(&self, from: AnchorRef, to: AnchorRef) -> impl Iterator<Item = (AnchorRef, &Anchor)> {
        let of = move |paragraph: usize| {
            self.anchors_from(paragraph, if paragraph == from.paragraph { from.nth + 1 } else { 0 })
        };
        (from.paragraph..=to.paragraph).flat_map(of).take_while(move |found| found.0 < to)
    }

    /// The reference must come from this index.
    pub fn anchor(&self, at: AnchorRef) -> Anchor {
        let (entry, nth) = (&self.entries[at.paragraph], at.nth as usize);
        match &entry.around {
            None => entry.facts.anchors[nth],
            Some(around) => match nth.checked_sub(around[0].anchors.len()) {
                None => around[0].anchors[nth],
                Some(own) => {
                    *entry.facts.anchors.get(own).unwrap_or_else(|| &around[1].anchors[own - entry.facts.anchors.len()])
                }
            },
        }
    }

    pub fn node(&self, at: AnchorRef) -> NodeRef {
        self.entries[at.paragraph].node(self.anchor(at).node)
    }

    pub fn place(&self, at: AnchorRef) -> Place {
        Place::new(at.paragraph, self.anchor(at).offset.min(self.entries[at.paragraph].facts.len + 1))
    }

    pub fn presence(&self, at: AnchorRef) -> Presence {
        self.anchor(at).presence().or(self.entries[at.paragraph].presence())
    }

    /// The nearest place that a numbered paragraph has.
    pub fn clamp(&self, place: Place) -> Place {
        let Some(last) = self.numbered.checked_sub(1) else { return Place::default() };
        let paragraph = place.paragraph.min(last);
        Place::new(paragraph, place.offset.min(self.entries[paragraph].facts.len))
    }

    /// The place after a paragraph's mark.
    pub fn end_of(&self, paragraph: usize) -> Place {
        Place::new(paragraph, self.entries[paragraph].facts.len + 1)
    }

    /// The anchor that refers to the note or text box which holds a paragraph.
    pub fn referrer(&self, paragraph: usize) -> Option<AnchorRef> {
        let &(first, anchor) = self.referrers[..self.referrers.partition_point(|row| row.0 <= paragraph)].last()?;
        (self.entries[first].container() == self.entries[paragraph].container()).then_some(anchor)
    }

    /// The first paragraph of the note or text box that an anchor refers to.
    pub fn referent(&self, anchor: AnchorRef) -> Option<usize> {
        self.referents.get(&anchor).copied()
    }
}
