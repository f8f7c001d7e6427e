//! What the rest of the program needs to know of a paragraph without reading it again. Text is not kept.

use std::any::Any;
use std::sync::OnceLock;

use super::inline::{self, AnchorKind, Atom, Context, Inline, Object};
use super::{Host, Mark, Presence, StyleId, Styles, View, flow, marks_within, properties_in};
use crate::xml::{Element, NodeId, w};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Anchor {
    pub kind: AnchorKind,
    pub node: NodeId,
    pub offset: u32,
    /// For a range's marker: [`key_of`] its id, and of its name. With these, ranges are paired without the tree.
    pub id: u64,
    pub name: u64,
    /// A bookmark that Word made for itself, and does not show.
    pub hidden: bool,
    pub inserted_by: Option<NodeId>,
    pub deleted_by: Option<NodeId>,
}

/// A 64-bit hash (FNV-1a) of a name, the same in any letter case.
pub fn key_of(name: &str) -> u64 {
    let mix = |hash: u64, c: char| (hash ^ u64::from(c)).wrapping_mul(0x100_0000_01B3);
    name.chars().fold(0xCBF2_9CE4_8422_2325, |hash, c| {
        if c.is_ascii() { mix(hash, c.to_ascii_lowercase()) } else { c.to_lowercase().fold(hash, mix) }
    })
}

impl Anchor {
    pub(super) fn new(kind: AnchorKind, element: Element<'_>, offset: u32, context: Context) -> Anchor {
        let id = AnchorKind::of_range_marker(element.name()).map_or(0, |_| key_of(&element.string(w::id)));
        let name = if element.is(w::bookmarkStart) { element.string(w::name) } else { "".into() };
        let (inserted_by, deleted_by, hidden) = (context.inserted_by, context.deleted_by, name.starts_with('_'));
        Anchor { kind, node: element.id, offset, id, name: key_of(&name), hidden, inserted_by, deleted_by }
    }

    pub fn presence(&self) -> Presence {
        Presence { inserted: self.inserted_by.is_some(), deleted: self.deleted_by.is_some() }
    }
}

/// A paragraph's style, and what it says itself of its list and outline level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Listing {
    pub style: Option<StyleId>,
    pub num_id: Option<i32>,
    pub level: Option<i32>,
    pub outline: Option<i32>,
}

impl Listing {
    pub fn read(paragraph: Element<'_>, styles: &Styles, view: View) -> Listing {
        Listing::of(properties_in(paragraph, w::pPr, view), styles, view)
    }

    pub fn of(properties: Option<Element<'_>>, styles: &Styles, view: View) -> Listing {
        let list = properties.and_then(|p| p.child(w::numPr));
        let list = list.filter(|list| view != View::Original || list.child(w::ins).is_none());
        Listing {
            style: styles.of_paragraph(properties),
            num_id: list.and_then(|list| list.number_of(w::numId)),
            level: list.and_then(|list| list.number_of(w::ilvl)),
            outline: properties.and_then(|p| p.number_of(w::outlineLvl)),
        }
    }

    /// Its level in the outline, from 1, if it is a heading.
    pub fn outline_level(&self, styles: &Styles) -> Option<u8> {
        let style = styles.get(self.style);
        match self.outline.or(style.paragraph.outline) {
            Some(level) => u8::try_from(level).ok().filter(|level| *level < 9).map(|level| level + 1),
            None => style.heading,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Nothing,
    PageBreak,
    Something,
}

impl Content {
    /// What a paragraph holds in a view. The Markup view tells what is there now.
    pub fn of(paragraph: Element<'_>, view: View) -> Content {
        let mut content = Content::Nothing;
        inline::walk(paragraph, &mut |inline| content.add(&inline, view));
        content
    }

    fn add(&mut self, inline: &Inline<'_>, view: View) {
        use AnchorKind::{CommentReference, FieldBegin, FieldEnd};
        match inline.atom {
            _ if !inline.context.presence.shown_in(view) => {}
            Atom::Object(Object::PageBreak) if *self == Content::Nothing => *self = Content::PageBreak,
            Atom::Anchor(FieldBegin | FieldEnd | CommentReference) => *self = Content::Something,
            _ if inline.len() > 0 => *self = Content::Something,
            _ => {}
        }
    }
}

#[derive(Debug)]
pub struct Facts {
    /// The offset of the paragraph's mark.
    pub len: u32,
    pub marks: Box<[Mark]>,
    pub anchors: Box<[Anchor]>,
    /// These pairs are indexed by [`View::side`].
    pub listing: [Listing; 2],
    pub content: [Content; 2],
    pub mark: Presence,
    pub ends_section: bool,
    /// Its words and characters, counted when a field first asks.
    pub counts: OnceLock<(u32, u32)>,
    /// What other modules have worked out from its text. It goes when the paragraph changes.
    memos: [OnceLock<Box<dyn Any + Send + Sync>>; 3],
}

impl Facts {
    pub(super) fn read(paragraph: Element<'_>, styles: &Styles) -> Facts {
        let (mut marks, mut anchors, mut content) = (Vec::new(), Vec::new(), [Content::Nothing; 2]);
        let len = inline::walk(paragraph, &mut |inline| {
            content.iter_mut().zip(View::SIDES).for_each(|(content, view)| content.add(&inline, view));
            match inline.atom {
                Atom::Anchor(kind) => anchors.push(Anchor::new(kind, inline.element, inline.offset, inline.context)),
                Atom::Mark(start) => {
                    // A wrapper is met at its end, but comes before the marks inside it.
                    let inside = marks.iter().rev().take_while(|mark: &&Mark| inline.element.holds(mark.node)).count();
                    marks.insert(marks.len() - inside, Mark::read(inline.element, start, inline.offset));
                }
                _ => {}
            }
        });
        let (properties, mut reformatted) = (paragraph.child(w::pPr), false);
        if let Some(properties) = properties {
            marks_within(properties, &mut |element| {
                let whole = element.is(w::pPrChange) || element.is_child_of(w::numPr);
                reformatted |= whole;
                marks.push(Mark::read(element, if whole { 0 } else { len }, len + 1));
            });
        }
        marks.sort_by_key(|mark| (mark.start, mark.host == Host::ParagraphMark));
        let current = Listing::read(paragraph, styles, View::Final);
        Facts {
            len,
            marks: marks.into(),
            anchors: anchors.into(),
            listing: [current, if reformatted { Listing::read(paragraph, styles, View::Original) } else { current }],
            content,
            mark: flow::mark_presence(paragraph),
            ends_section: properties.is_some_and(|p| p.child(w::sectPr).is_some()),
            counts: OnceLock::new(),
            memos: Default::default(),
        }
    }

    /// Each slot must always be used for one type.
    pub fn memo<T: Any + Send + Sync>(&self, slot: usize, make: impl FnOnce() -> T) -> &T {
        match self.memos[slot].get_or_init(|| Box::new(make())).downcast_ref() {
            Some(value) => value,
            None => unreachable!("a memo's slot is used for two types"),
        }
    }

    pub fn recall<T: Any>(&self, slot: usize) -> Option<&T> {
        self.memos[slot].get()?.downcast_ref()
    }

    /// Whether the two differ in nothing that reaches past the paragraph: only in text, formatting and offsets.
    pub(super) fn same_shape(&self, other: &Facts) -> bool {
        let unplaced = |anchor: &Anchor| Anchor { offset: 0, ..*anchor };
        let breaks_page = |facts: &Facts| facts.content.contains(&Content::PageBreak);
        let content_matters = self.mark.is_tracked() || self.ends_section || breaks_page(self) || breaks_page(other);
        (self.listing, self.mark, self.ends_section) == (other.listing, other.mark, other.ends_section)
            && (!content_matters || self.content == other.content)
            && self.anchors.iter().map(unplaced).eq(other.anchors.iter().map(unplaced))
    }
}
