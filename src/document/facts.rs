//! What the rest of the program needs to know of a paragraph without reading it again. Text is not kept.

use std::any::Any;
use std::cell::RefCell;
use std::ops::Range;
use std::sync::OnceLock;

use super::inline::{self, AnchorKind, Atom, Context, Inline, Object};
use super::waypoints::{self, Seam, Waypoint};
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
    pub level: Option<i16>,
    pub outline: Option<i16>,
}

impl Listing {
    pub fn read(paragraph: Element<'_>, styles: &Styles, view: View) -> Listing {
        Listing::of(properties_in(paragraph, w::pPr, view), styles, view)
    }

    pub fn of(properties: Option<Element<'_>>, styles: &Styles, view: View) -> Listing {
        let small = |level: i32| level.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        let list = properties.and_then(|p| p.child(w::numPr));
        let list = list.filter(|list| view != View::Original || list.child(w::ins).is_none());
        Listing {
            style: styles.of_paragraph(properties),
            num_id: list.and_then(|list| list.number_of(w::numId)),
            level: list.and_then(|list| list.number_of(w::ilvl)).map(small),
            outline: properties.and_then(|p| p.number_of(w::outlineLvl)).map(small),
        }
    }

    /// Its level in the outline, from 1, if it is a heading.
    pub fn outline_level(&self, styles: &Styles) -> Option<u8> {
        let style = styles.get(self.style);
        match self.outline.map(i32::from).or(style.paragraph.outline) {
            Some(level) => u8::try_from(level).ok().filter(|level| *level < 9).map(|level| level + 1),
            None => style.heading,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Content {
    #[default]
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
    /// None, unless it is very long.
    pub waypoints: Box<[Waypoint]>,
    /// Its words and characters, counted when a field first asks.
    pub counts: OnceLock<(u32, u32)>,
    /// What other modules have worked out from its text. It goes when the paragraph changes.
    memos: [OnceLock<Box<dyn Any + Send + Sync>>; 4],
}

/// What a walk of some of a paragraph's children has found.
#[derive(Default)]
struct Found {
    marks: Vec<Mark>,
    anchors: Vec<Anchor>,
    waypoints: Vec<Waypoint>,
    /// That of the last leg.
    content: [Content; 2],
    ends_in_space: bool,
}

impl Found {
    fn take(&mut self, inline: Inline<'_>) {
        self.content.iter_mut().zip(View::SIDES).for_each(|(content, view)| content.add(&inline, view));
        match inline.atom {
            Atom::Anchor(kind) => self.anchors.push(Anchor::new(kind, inline.element, inline.offset, inline.context)),
            Atom::Mark(start) => {
                // A wrapper is met at its end, but comes before the marks inside it.
                let inside = self.marks.iter().rev().take_while(|mark| inline.element.holds(mark.node)).count();
                self.marks.insert(self.marks.len() - inside, Mark::read(inline.element, start, inline.offset));
            }
            Atom::Text(text) => self.ends_in_space = text.ends_with(' '),
            _ => {}
        }
    }

    fn end_leg(&mut self) {
        if let Some(last) = self.waypoints.last_mut() {
            last.content = std::mem::take(&mut self.content);
        }
    }

    /// Reads from a waypoint up to a node, or to the end. Gives the offset there, unless a field is left open.
    fn read(self, paragraph: Element<'_>, from: Waypoint, until: Option<NodeId>) -> (Found, Option<u32>) {
        let (found, mut leg) = (RefCell::new(Found { waypoints: vec![from], ..self }), (0, from.offset));
        let children =
            if from.node == paragraph.id { paragraph.children() } else { paragraph.children_from(from.node) };
        let visit = &mut |inline| found.borrow_mut().take(inline);
        let (end, is_in_field) = inline::walk_children(children, from.offset, visit, |child, offset, is_in_field| {
            let found = &mut *found.borrow_mut();
            let is_own = !is_in_field && Some(child.id) != until && child.parent() == Some(paragraph);
            if is_own && waypoints::is_due(leg.0, offset - leg.1, found.ends_in_space, child) {
                found.end_leg();
                let (marks, anchors) = (found.marks.len(), found.anchors.len());
                found.waypoints.push(Waypoint { node: child.id, offset, marks, anchors, ..from });
                leg = (0, offset);
            }
            leg.0 += 1;
            Some(child.id) == until
        });
        let mut found = found.into_inner();
        found.end_leg();
        (found, (!is_in_field).then_some(end))
    }
}

/// What legs hold together, if that is plain.
fn content_of(waypoints: &[Waypoint]) -> Option<[Content; 2]> {
    let has_text = |side: usize| waypoints.iter().any(|leg| leg.content[side] == Content::Something);
    (waypoints.last()?.offset >= waypoints::LONG && has_text(0) && has_text(1)).then_some([Content::Something; 2])
}

impl Facts {
    /// The facts after some edits inside a very long paragraph, with the offsets that were read again as they were and
    /// as they are.
    pub(super) fn amended(&self, paragraph: Element<'_>, seams: &[Seam<'_>]) -> Option<(Facts, [Range<u32>; 2])> {
        let legs = waypoints::touched(paragraph, Some(&*self.waypoints).filter(|all| !all.is_empty())?, seams)?;
        let (from, next) = (self.waypoints[legs.start], self.waypoints.get(legs.end));
        let kept = Found {
            marks: self.marks[..from.marks].into(),
            anchors: self.anchors[..from.anchors].into(),
            ..Found::default()
        };
        let (mut found, end) = kept.read(paragraph, from, next.map(|next| next.node));
        let (end, old_end) = (end?, next.map_or(self.len, |next| next.offset));
        let moved = |offset: u32| offset - old_end + end;
        let own_marks = self.marks.iter().rposition(|mark| mark.end <= self.len).map_or(0, |last| last + 1);
        let (marks, anchors) = next.map_or((own_marks, self.anchors.len()), |next| (next.marks, next.anchors));
        let later = self.waypoints[legs.end..].iter().map(|waypoint| Waypoint {
            offset: moved(waypoint.offset),
            marks: waypoint.marks - marks + found.marks.len(),
            anchors: waypoint.anchors - anchors + found.anchors.len(),
            ..*waypoint
        });
        let waypoints: Box<[Waypoint]> =
            self.waypoints[..legs.start].iter().chain(&found.waypoints).copied().chain(later).collect();
        found.marks[from.marks..].sort_by_key(|mark| mark.start);
        let shifted = |mark: &Mark| Mark { start: moved(mark.start), end: moved(mark.end), ..mark.clone() };
        found.marks.extend(self.marks[marks..].iter().map(shifted));
        found
            .anchors
            .extend(self.anchors[anchors..].iter().map(|anchor| Anchor { offset: moved(anchor.offset), ..*anchor }));
        let facts = Facts {
            len: moved(self.len),
            marks: found.marks.into(),
            anchors: found.anchors.into(),
            content: content_of(&waypoints)?,
            waypoints,
            counts: OnceLock::new(),
            memos: Default::default(),
            ..*self
        };
        Some((facts, [from.offset..old_end, from.offset..end]))
    }

    /// A paragraph with many children, read in legs.
    fn read_long(paragraph: Element<'_>) -> Option<(Found, u32)> {
        paragraph.nodes().nth(500)?;
        let start = Waypoint { node: paragraph.id, offset: 0, marks: 0, anchors: 0, content: Default::default() };
        let is_usual = paragraph.is(w::p) && paragraph.child(w::rPr).is_none();
        let (found, len) = is_usual.then(|| Found::default().read(paragraph, start, None))?;
        Some((Found { content: content_of(&found.waypoints)?, ..found }, len?))
    }

    pub(super) fn read(paragraph: Element<'_>, styles: &Styles) -> Facts {
        let (Found { mut marks, anchors, waypoints, content, .. }, len) =
            Facts::read_long(paragraph).unwrap_or_else(|| {
                let mut found = Found::default();
                let len = inline::walk(paragraph, &mut |inline| found.take(inline));
                (found, len)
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
            // A change to its formatting is a mark that reaches across them all.
            waypoints: if reformatted { Box::default() } else { waypoints.into() },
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
