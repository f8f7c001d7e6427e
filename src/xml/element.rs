//! A cheap handle for reading an element.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::Event;

use super::attributes::{self, Attribute};
use super::compat::{self, Children};
use super::name::{Name, Ns, w, xml};
use super::scope::{self, Binding};
use super::tree::{NodeId, Tag, Tree};

#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub(super) tree: &'a Tree,
    pub id: NodeId,
}

impl PartialEq for Element<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl<'a> Element<'a> {
    pub fn name(self) -> Name {
        self.tree.node(self.id).name
    }

    pub fn is(self, name: Name) -> bool {
        self.name() == name
    }

    pub(super) fn start_tag(self) -> &'a str {
        self.tree.slice(self.tree.tag_of(self.id).open)
    }

    pub(super) fn qualified(self) -> &'a str {
        let tag = self.start_tag();
        tag.get(1..attributes::name_end(tag)).unwrap_or_default()
    }

    pub fn local(self) -> &'a str {
        scope::split(self.qualified()).1
    }

    pub(super) fn binding(self, prefix: &str) -> Option<&'a Binding> {
        self.tree.scopes.resolve(self.tree.tag_of(self.id).scope, prefix)
    }

    pub fn namespace(self) -> &'a str {
        self.binding(scope::split(self.qualified()).0).map_or("", |binding| &binding.uri)
    }

    pub(super) fn find_attribute(self, name: Name) -> Option<Attribute<'a>> {
        let wanted = name.local();
        attributes::scan(self.start_tag()).find(|found| match found.qualified.strip_suffix(wanted) {
            Some("") => name.ns() == Ns::None,
            Some(head) => {
                head.strip_suffix(':').and_then(|prefix| self.binding(prefix)).is_some_and(|b| b.ns == name.ns())
            }
            None => false,
        })
    }

    pub fn attr(self, name: Name) -> Option<Cow<'a, str>> {
        self.find_attribute(name).map(|found| found.value())
    }

    pub(super) fn find_foreign_attribute(self, namespace: &str, local: &str) -> Option<Attribute<'a>> {
        attributes::scan(self.start_tag()).find(|found| match scope::split(found.qualified) {
            ("", own) => own == local && namespace.is_empty(),
            (prefix, own) => own == local && self.binding(prefix).is_some_and(|binding| &*binding.uri == namespace),
        })
    }

    pub(super) fn relationship_attributes(self) -> impl Iterator<Item = Attribute<'a>> {
        attributes::scan(self.start_tag()).filter(move |found| match scope::split(found.qualified) {
            ("" | "w" | "xmlns", _) => false,
            (prefix, local) => local == "relid" || self.binding(prefix).is_some_and(|binding| binding.ns == Ns::R),
        })
    }

    /// The relationships that its attributes name.
    pub fn relationship_ids(self) -> impl Iterator<Item = Cow<'a, str>> {
        self.relationship_attributes().map(|found| found.value()).filter(|id| !id.is_empty())
    }

    /// An attribute outside the vocabulary, by the URI of its namespace.
    pub fn foreign_attr(self, namespace: &str, local: &str) -> Option<Cow<'a, str>> {
        self.find_foreign_attribute(namespace, local).map(|found| found.value())
    }

    /// The attribute, or nothing if it is missing.
    pub fn string(self, name: Name) -> Cow<'a, str> {
        self.attr(name).unwrap_or_default()
    }

    pub fn number(self, name: Name) -> Option<i32> {
        self.attr(name)?.trim().parse().ok()
    }

    /// An on/off attribute in any of its spellings.
    pub fn flag(self, name: Name) -> Option<bool> {
        let value = self.attr(name)?;
        Some(!["0", "false", "off"].iter().any(|no| value.trim().eq_ignore_ascii_case(no)))
    }

    /// §17.17.4: an on/off property is on unless its value says otherwise.
    pub fn is_on(self) -> bool {
        self.flag(w::val).unwrap_or(true)
    }

    /// The `w:val` of a child.
    pub fn value_of(self, child: Name) -> Option<Cow<'a, str>> {
        self.child(child)?.attr(w::val)
    }

    pub fn number_of(self, child: Name) -> Option<i32> {
        self.child(child)?.number(w::val)
    }

    /// Local names and values, without the namespace declarations.
    pub fn attributes(self) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> {
        let declared = attributes::scan(self.start_tag()).filter(|found| !found.qualified.starts_with("xmlns"));
        declared.map(|found| (scope::split(found.qualified).1, found.value()))
    }

    /// The character data directly inside.
    pub fn text(self) -> Cow<'a, str> {
        let piece = |id: NodeId| match self.tree.tag_of(id) {
            Tag { name: Name::TEXT, open, .. } => Cow::Borrowed(self.tree.slice(open)),
            Tag { name: Name::MIXED, open, .. } => Cow::Owned(resolve(self.tree.slice(open))),
            _ => Cow::Borrowed(""),
        };
        self.nodes().map(piece).reduce(|all, piece| all + piece).unwrap_or_default()
    }

    /// The text, with white space at its ends only under `xml:space="preserve"`.
    pub fn trimmed_text(self) -> Cow<'a, str> {
        const SPACE: [char; 4] = [' ', '\t', '\n', '\r'];
        let mut text = self.text();
        let padded = text.starts_with(SPACE) || text.ends_with(SPACE);
        if padded && self.lineage().find_map(|e| e.attr(xml::space)).is_none_or(|space| space != "preserve") {
            text = Cow::Owned(text.trim_matches(SPACE).to_owned());
        }
        text
    }

    /// The same as Word reads it, which takes a line feed for a space.
    pub fn significant_text(self) -> Cow<'a, str> {
        let text = self.trimmed_text();
        if memchr::memchr2(b'\n', b'\r', text.as_bytes()).is_some() {
            text.replace(['\n', '\r'], " ").into()
        } else {
            text
        }
    }

    pub fn parent(self) -> Option<Element<'a>> {
        self.tree.node(self.id).parent.filter(|&id| id != NodeId::DOCUMENT).map(|id| self.tree.get(id))
    }

    /// Another node of the same tree.
    pub fn beside(self, node: NodeId) -> Element<'a> {
        self.tree.get(node)
    }

    pub fn is_child_of(self, name: Name) -> bool {
        self.parent().is_some_and(|parent| parent.is(name))
    }

    /// The element and those around it, from the inside out.
    pub fn lineage(self) -> impl Iterator<Item = Element<'a>> {
        std::iter::successors(Some(self), |element| element.parent())
    }

    pub fn ancestors(self) -> impl Iterator<Item = Element<'a>> {
        self.lineage().skip(1)
    }

    pub fn ancestor(self, name: Name) -> Option<Element<'a>> {
        self.ancestors().find(|element| element.is(name))
    }

    pub fn holds(self, node: NodeId) -> bool {
        self.tree.get(node).ancestors().any(|ancestor| ancestor == self)
    }

    /// Whether it is in the document, rather than removed or not yet placed.
    pub fn is_attached(self) -> bool {
        self.lineage().last() == Some(self.tree.root())
    }

    /// The child elements as markup compatibility presents them.
    pub fn children(self) -> Children<'a> {
        Children::new(self, &compat::WORD)
    }

    pub fn child(self, name: Name) -> Option<Element<'a>> {
        self.children().find(|child| child.is(name))
    }

    pub fn children_named(self, name: Name) -> impl Iterator<Item = Element<'a>> {
        self.children().filter(move |child| child.is(name))
    }

    /// Every child node as it is stored, text included.
    pub fn nodes(self) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.tree.node(self.id).first, move |&id| self.tree.node(id).next)
    }

    fn element_from(self, start: Option<NodeId>, forwards: bool) -> Option<Element<'a>> {
        let step = |&id: &NodeId| if forwards { self.tree.node(id).next } else { self.tree.previous(id) };
        std::iter::successors(start, step).map(|id| self.tree.get(id)).find(|node| !node.name().is_text())
    }

    pub fn first_stored(self) -> Option<Element<'a>> {
        self.element_from(self.tree.node(self.id).first, true)
    }

    pub fn last_stored(self) -> Option<Element<'a>> {
        self.element_from(self.tree.last(self.id), false)
    }

    pub fn next_stored(self) -> Option<Element<'a>> {
        self.element_from(self.tree.node(self.id).next, true)
    }

    pub fn previous_stored(self) -> Option<Element<'a>> {
        self.element_from(self.tree.previous(self.id), false)
    }

    /// The child elements as they are stored, whatever markup compatibility says.
    pub fn stored(self) -> impl Iterator<Item = Element<'a>> {
        std::iter::successors(self.first_stored(), |element| element.next_stored())
    }

    /// The next element in document order that is not inside this one, nor outside `top`.
    fn following_within(self, top: Option<NodeId>) -> Option<Element<'a>> {
        self.lineage().take_while(|element| Some(element.id) != top).find_map(Element::next_stored)
    }

    /// The element and all that is stored in it, every branch included, in document order.
    pub fn subtree(self) -> impl Iterator<Item = Element<'a>> {
        std::iter::successors(Some(self), move |e| e.first_stored().or_else(|| e.following_within(Some(self.id))))
    }

    /// Every stored element after this one's start tag, to the end of the part.
    pub fn onwards(self) -> impl Iterator<Item = Element<'a>> {
        std::iter::successors(Some(self), |e| e.first_stored().or_else(|| e.following_within(None))).skip(1)
    }

    /// Every stored element after this one's end tag, to the end of the part.
    pub fn following(self) -> impl Iterator<Item = Element<'a>> {
        self.following_within(None).into_iter().flat_map(|next| [next].into_iter().chain(next.onwards()))
    }

    /// The element as it would be saved.
    pub fn to_xml(self) -> String {
        let mut out = String::new();
        self.tree.write(self.id, &mut |text| out.push_str(text));
        out
    }
}

/// The characters in a stretch of text, references, CDATA and comments.
fn resolve(raw: &str) -> String {
    let mut out = String::with_capacity(raw.len());
    let body = raw.trim_start_matches('\u{FEFF}');
    out.push_str(&raw[..raw.len() - body.len()]);
    let mut reader = Reader::from_str(body);
    loop {
        let from = reader.buffer_position() as usize;
        match reader.read_event() {
            Ok(Event::Text(text)) => out.push_str(&text.xml10_content()),
            Ok(Event::CData(text)) => out.push_str(&text.xml10_content()),
            Ok(Event::GeneralRef(_)) => {
                let reference = body.get(from..reader.buffer_position() as usize).unwrap_or_default();
                out.push_str(&quick_xml::escape::unescape(reference).unwrap_or_default());
            }
            Ok(Event::Eof) | Err(_) => return out,
            Ok(_) => {}
        }
    }
}
