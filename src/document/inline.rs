//! The content of a paragraph as a flat sequence.
//!
//! Offsets count the bytes of all the text, deleted text included, and one for each object. The paragraph's mark
//! stands at the offset after the last of them. Anchors and field codes take no room.

use std::borrow::Cow;

use super::{Presence, is_revision, marks_within, math, symbols};
use crate::xml::{Element, Name, NodeId, Ns, bare, m, v, w, wp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AnchorKind {
    FieldBegin,
    FieldSeparator,
    FieldEnd,
    FieldCode,
    /// The two ends of a `w:fldSimple`, or of a `w:hyperlink` to a bookmark.
    ElementBegin,
    ElementEnd,
    BookmarkStart,
    BookmarkEnd,
    PermissionStart,
    PermissionEnd,
    CommentStart,
    CommentEnd,
    CommentReference,
    NoteReference,
    TextBox,
}

impl AnchorKind {
    /// The markers that may stand between paragraphs as well as in them.
    pub fn of_range_marker(name: Name) -> Option<AnchorKind> {
        Some(match name {
            w::bookmarkStart => AnchorKind::BookmarkStart,
            w::bookmarkEnd => AnchorKind::BookmarkEnd,
            w::permStart => AnchorKind::PermissionStart,
            w::permEnd => AnchorKind::PermissionEnd,
            w::commentRangeStart => AnchorKind::CommentStart,
            w::commentRangeEnd => AnchorKind::CommentEnd,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Object {
    /// A picture, shape, text box or embedded file.
    Graphic,
    /// A note's number in the text that refers to it.
    NoteReference,
    /// A note's number in the note itself.
    NoteNumber,
    PageBreak,
    /// The place of a field that stores no result, such as a check box.
    EmptyField,
}

#[derive(Clone, Debug)]
pub enum Atom<'a> {
    Text(Cow<'a, str>),
    Object(Object),
    Anchor(AnchorKind),
    /// A stored spelling or grammar mark.
    Proofing,
    /// Revision markup that covers everything from the given offset up to here.
    Mark(u32),
}

/// What is around an atom.
#[derive(Clone, Copy, Debug, Default)]
pub struct Context {
    pub presence: Presence,
    /// The innermost revision elements that give it that presence.
    pub inserted_by: Option<NodeId>,
    pub deleted_by: Option<NodeId>,
    pub link: Option<NodeId>,
    pub control: Option<NodeId>,
    /// The equation or ruby that it is part of.
    pub compound: Option<NodeId>,
}

impl Context {
    pub(super) fn inside(mut self, revision: Element<'_>) -> Context {
        if matches!(revision.name(), w::ins | w::moveTo) {
            (self.presence.inserted, self.inserted_by) = (true, Some(revision.id));
        } else {
            (self.presence.deleted, self.deleted_by) = (true, Some(revision.id));
        }
        self
    }
}

#[derive(Clone)]
pub struct Inline<'a> {
    pub atom: Atom<'a>,
    pub element: Element<'a>,
    pub offset: u32,
    pub context: Context,
}

impl<'a> Inline<'a> {
    pub fn len(&self) -> u32 {
        match &self.atom {
            Atom::Text(text) => text.len() as u32,
            Atom::Object(_) => 1,
            _ => 0,
        }
    }

    pub fn end(&self) -> u32 {
        self.offset + self.len()
    }

    pub fn run(&self) -> Option<Element<'a>> {
        self.element.ancestors().take_while(|e| !e.is(w::p)).find(|e| matches!(e.name(), w::r | m::r))
    }
}

/// Visits a paragraph's content in order, and returns the offset of its mark.
pub fn walk<'a>(paragraph: Element<'a>, visit: &mut dyn FnMut(Inline<'a>)) -> u32 {
    let mut walker = Walker::new(visit, 0);
    // Content in another format has no paragraphs until Word opens it, so it stands as one object.
    if paragraph.is(w::altChunk) {
        walker.emit(Atom::Object(Object::Graphic), paragraph, Context::default());
    }
    walker.content(paragraph, Context::default());
    walker.offset
}

/// Visits a paragraph's children from one, which stands at an offset, until `ends` says so of another. It is told the
/// offset, and whether a field is open. Gives both at the end.
pub fn walk_children<'a>(
    children: impl Iterator<Item = Element<'a>>,
    offset: u32,
    visit: &mut dyn FnMut(Inline<'a>),
    mut ends: impl FnMut(Element<'a>, u32, bool) -> bool,
) -> (u32, bool) {
    let mut walker = Walker::new(visit, offset);
    for child in children.filter(|child| !child.is(w::pPr)) {
        if ends(child, walker.offset, !walker.open_fields.is_empty()) {
            break;
        }
        walker.item(child, Context::default());
    }
    (walker.offset, !walker.open_fields.is_empty())
}

pub fn inlines(paragraph: Element<'_>) -> Vec<Inline<'_>> {
    let mut all = Vec::new();
    walk(paragraph, &mut |inline| all.push(inline));
    all
}

/// The same, with equations as a version 1 journal has them.
pub fn older_inlines(paragraph: Element<'_>) -> Vec<Inline<'_>> {
    let mut all = Vec::new();
    let visit = &mut |inline| all.push(inline);
    Walker { spelling: &math::older::SPELLING, ..Walker::new(visit, 0) }.content(paragraph, Context::default());
    all
}

pub(super) struct Walker<'a, 'v> {
    pub spelling: &'static math::Spelling,
    visit: &'v mut dyn FnMut(Inline<'a>),
    pub offset: u32,
    /// Where the result of each field that began in this paragraph starts, once its separator has been seen.
    open_fields: Vec<Option<u32>>,
}

impl<'a, 'v> Walker<'a, 'v> {
    fn new(visit: &'v mut dyn FnMut(Inline<'a>), offset: u32) -> Walker<'a, 'v> {
        Walker { spelling: &math::UNICODE_MATH, visit, offset, open_fields: Vec::new() }
    }
    pub fn emit(&mut self, atom: Atom<'a>, element: Element<'a>, context: Context) {
        let inline = Inline { atom, element, offset: self.offset, context };
        self.offset = self.offset.saturating_add(inline.len());
        (self.visit)(inline);
    }

    pub fn literal(&mut self, text: impl Into<Cow<'a, str>>, element: Element<'a>, context: Context) {
        self.emit(Atom::Text(text.into()), element, context);
    }

    /// The marks in properties, which cover their owner from `start` on.
    pub fn marks_in(&mut self, properties: Element<'a>, start: u32, context: Context) {
        marks_within(properties, &mut |mark| self.emit(Atom::Mark(start), mark, context));
    }

    pub fn content(&mut self, parent: Element<'a>, context: Context) {
        let (start, mut properties) = (self.offset, None);
        for child in parent.children() {
            match child.name() {
                w::pPr => {}
                w::rPr if properties.is_none() => properties = Some(child),
                _ => self.item(child, context),
            }
        }
        if let Some(properties) = properties {
            self.marks_in(properties, start, context);
        }
    }

    pub fn item(&mut self, element: Element<'a>, context: Context) {
        let start = self.offset;
        match element.name() {
            w::r | m::r => self.content(element, context),
            w::t | w::delText => self.literal(element.significant_text(), element, context),
            m::t => self.literal(element.text(), element, context),
            w::tab | w::ptab => self.literal("\t", element, context),
            w::br if element.string(w::kind) == "page" => self.emit(Atom::Object(Object::PageBreak), element, context),
            w::br | w::cr => self.literal("\n", element, context),
            w::noBreakHyphen => self.literal("\u{2011}", element, context),
            w::softHyphen => self.literal("\u{AD}", element, context),
            w::sym => self.literal(symbols::of_element(element).to_string(), element, context),
            w::ins | w::del | w::moveFrom | w::moveTo => {
                self.content(element, context.inside(element));
                self.emit(Atom::Mark(start), element, context);
            }
            w::instrText | w::delInstrText => self.emit(Atom::Anchor(AnchorKind::FieldCode), element, context),
            w::fldChar => self.field_character(element, context),
            w::fldSimple => self.field_element(element, context),
            w::hyperlink => {
                let context = Context { link: Some(element.id), ..context };
                if element.attr(w::anchor).is_some() && element.attr(crate::xml::r::id).is_none() {
                    self.field_element(element, context);
                } else {
                    self.content(element, context);
                }
            }
            w::sdt => self.content(element, Context { control: Some(element.id), ..context }),
            w::commentReference => self.emit(Atom::Anchor(AnchorKind::CommentReference), element, context),
            w::footnoteReference | w::endnoteReference => {
                self.emit(Atom::Anchor(AnchorKind::NoteReference), element, context);
                self.emit(Atom::Object(Object::NoteReference), element, context);
            }
            w::footnoteRef | w::endnoteRef => self.emit(Atom::Object(Object::NoteNumber), element, context),
            w::drawing | w::pict | w::object | w::contentPart | w::subDoc => {
                text_boxes(element, &mut |found| self.emit(Atom::Anchor(AnchorKind::TextBox), found, context));
                self.emit(Atom::Object(Object::Graphic), element, context);
            }
            w::ruby => self.ruby(element, Context { compound: Some(element.id), ..context }),
            w::proofErr => self.emit(Atom::Proofing, element, context),
            w::rPr | w::sdtPr | w::sdtEndPr | w::customXmlPr | w::smartTagPr => self.marks_in(element, start, context),
            name if is_revision(name) => self.emit(Atom::Mark(start), element, context),
            name if name.ns() == Ns::M => math::object(self, element, context),
            name => match AnchorKind::of_range_marker(name) {
                Some(kind) => self.emit(Atom::Anchor(kind), element, context),
                None => self.content(element, context),
            },
        }
    }

    fn field_character(&mut self, element: Element<'a>, context: Context) {
        let kind = match &*element.string(w::fldCharType) {
            "begin" => {
                self.open_fields.push(None);
                AnchorKind::FieldBegin
            }
            "separate" => {
                if let Some(result) = self.open_fields.last_mut() {
                    *result = Some(self.offset);
                }
                AnchorKind::FieldSeparator
            }
            _ => AnchorKind::FieldEnd,
        };
        if kind == AnchorKind::FieldEnd
            && self.open_fields.pop().is_some_and(|from| from.is_none_or(|at| at == self.offset))
        {
            self.emit(Atom::Object(Object::EmptyField), element, context);
        }
        self.emit(Atom::Anchor(kind), element, context);
        self.marks_in(element, self.offset, context);
    }

    fn field_element(&mut self, element: Element<'a>, context: Context) {
        let start = self.offset;
        self.emit(Atom::Anchor(AnchorKind::ElementBegin), element, context);
        self.content(element, context);
        if self.offset == start && element.is(w::fldSimple) {
            self.emit(Atom::Object(Object::EmptyField), element, context);
        }
        self.emit(Atom::Anchor(AnchorKind::ElementEnd), element, context);
    }

    /// The base text, then its reading in brackets.
    fn ruby(&mut self, ruby: Element<'a>, context: Context) {
        ruby.children_named(w::rubyBase).for_each(|base| self.content(base, context));
        for reading in ruby.children_named(w::rt) {
            self.literal("(", reading, context);
            self.content(reading, context);
            self.literal(")", reading, context);
        }
    }
}

/// Calls `found` for the content of each text box in a graphic.
pub fn text_boxes<'a>(graphic: Element<'a>, found: &mut impl FnMut(Element<'a>)) {
    for child in graphic.children() {
        if child.is(w::txbxContent) { found(child) } else { text_boxes(child, found) }
    }
}

/// What stands for a graphic in text: its kind, and its alternative text if it has any.
pub fn describe_graphic(graphic: Element<'_>) -> String {
    let holds = |local: &str| graphic.subtree().any(|e| e.local() == local);
    let kind = match graphic.name() {
        w::object => "embedded object",
        w::subDoc => "subdocument",
        w::altChunk => "imported content, kept but not shown",
        w::contentPart => "ink",
        _ if holds("txbxContent") => "text box",
        _ if holds("chart") => "chart",
        _ if holds("relIds") => "diagram",
        _ if holds("blip") || holds("imagedata") => "picture",
        _ => "shape",
    };
    let descriptions = graphic.subtree().flat_map(|e| match e.name() {
        wp::docPr => [e.attr(bare::descr), e.attr(bare::title)],
        v::shape | v::textpath => [e.attr(bare::alt), e.attr(bare::string)],
        _ => [None, None],
    });
    match descriptions.flatten().find(|text| !text.trim().is_empty()) {
        Some(text) => format!("[{kind}: {}]", crate::words::excerpt(&text, 400)),
        None => format!("[{kind}]"),
    }
}
