//! The arena, and writing it out.

use std::io;
use std::num::NonZeroU32;

use encoding_rs::Encoding;
use rustc_hash::FxHashMap;

use super::name::Name;
use super::scope::{ScopeId, Scopes};
use super::{Element, attributes, encoding};

/// A node of one tree. Nodes that were read are numbered in document order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(NonZeroU32);

impl NodeId {
    /// The node that holds the root element and whatever stands around it.
    pub(super) const DOCUMENT: NodeId = NodeId(NonZeroU32::MIN);

    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

/// How a node is written: its start tag, or its text. An end tag follows from the start tag.
#[derive(Clone, Copy, Debug)]
pub struct Tag {
    pub(super) name: Name,
    pub(super) scope: ScopeId,
    pub(super) open: Span,
}

/// The length of a tag that does not fit in its node.
pub(super) const OUTSIZE: u8 = u8::MAX;

/// Nodes are most of a tree's memory, so a tag's length and scope have a byte each.
pub(super) struct Node {
    pub name: Name,
    /// Where its tag is stored.
    pub start: u32,
    pub len: u8,
    scope: u8,
    pub parent: Option<NodeId>,
    pub first: Option<NodeId>,
    /// The sibling before it. The first has the last here.
    before: Option<NodeId>,
    pub next: Option<NodeId>,
}

/// One XML part.
pub struct Tree {
    /// The source, or what [`Tree::compact`] left of it, and then what edits added.
    pub(super) stored: String,
    pub(super) nodes: Vec<Node>,
    pub(super) scopes: Scopes,
    pub(super) root: NodeId,
    pub(super) encoding: &'static Encoding,
    /// Its nodes are all in the order of their text, and nothing else points at that.
    pub(super) is_as_read: bool,
    /// Edits made, less edits undone.
    pub(super) edits: usize,
    /// The prefixes that the root is known to declare, by namespace and by whether one may be the default.
    pub(super) prefixes: Vec<((super::Ns, bool), compact_str::CompactString)>,
    /// The `mc:AlternateContent` elements that were read.
    pub(super) alternatives: Vec<NodeId>,
    /// The few end tags that have white space in them, by where their start tags are stored.
    pub(super) spaced_ends: FxHashMap<u32, Span>,
    /// The tags that do not fit in their nodes.
    pub(super) outsize: FxHashMap<NodeId, Tag>,
}

/// The size of a tree's storage, to give back what a trial edit took.
#[derive(Clone, Copy)]
pub struct Watermark(usize, usize);

impl Tree {
    pub fn root(&self) -> Element<'_> {
        self.get(self.root)
    }

    pub fn get(&self, id: NodeId) -> Element<'_> {
        Element { tree: self, id }
    }

    pub fn is_edited(&self) -> bool {
        self.edits > 0
    }

    /// Whether any start tag or text holds this string: a quick way to rule out rare markup.
    pub fn mentions(&self, needle: &str) -> bool {
        memchr::memmem::find(self.stored.as_bytes(), needle.as_bytes()).is_some()
    }

    /// The `mc:AlternateContent` elements that were read and are still in the part.
    pub fn alternatives(&self) -> impl Iterator<Item = Element<'_>> {
        self.alternatives.iter().map(|&id| self.get(id)).filter(|element| element.is_attached())
    }

    pub fn watermark(&self) -> Watermark {
        Watermark(self.nodes.len(), self.stored.len())
    }

    /// Every edit made since the watermark must have been undone, never to be redone.
    pub fn shrink_to(&mut self, mark: Watermark) {
        self.nodes.truncate(mark.0);
        self.stored.truncate(mark.1);
    }

    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.index()]
    }

    #[inline]
    pub(super) fn tag_of(&self, id: NodeId) -> Tag {
        match *self.node(id) {
            Node { len: OUTSIZE, .. } => self.outsize_tag(id),
            Node { name, start, len, scope, .. } => {
                Tag { name, scope: scope.into(), open: Span { start, end: start + u32::from(len) } }
            }
        }
    }

    #[cold]
    fn outsize_tag(&self, id: NodeId) -> Tag {
        self.outsize[&id]
    }

    #[inline]
    pub(super) fn set_tag(&mut self, id: NodeId, tag: Tag) {
        let (len, scope) = match (u8::try_from(tag.open.end - tag.open.start), u8::try_from(tag.scope)) {
            (Ok(len), Ok(scope)) if len != OUTSIZE => (len, scope),
            _ => {
                self.outsize.insert(id, tag);
                (OUTSIZE, 0)
            }
        };
        let node = self.node_mut(id);
        (node.name, node.start, node.len, node.scope) = (tag.name, tag.open.start, len, scope);
    }

    pub(super) fn slice(&self, span: Span) -> &str {
        &self.stored[span.start as usize..span.end as usize]
    }

    pub(super) fn store(&mut self, text: &str) -> Span {
        // Doubling a store of many megabytes for the sake of one tag would double the program's memory.
        if self.stored.capacity() - self.stored.len() < text.len() {
            self.stored.reserve_exact(text.len() + self.stored.len() / 8);
        }
        let start = self.stored.len() as u32;
        self.stored.push_str(text);
        Span { start, end: self.stored.len() as u32 }
    }

    pub(super) fn allocate(&mut self, tag: Tag) -> NodeId {
        let id = NodeId(NonZeroU32::MIN.saturating_add(self.nodes.len() as u32));
        if self.nodes.len() == self.nodes.capacity() {
            self.nodes.reserve_exact(self.nodes.len() / 4 + 16);
        }
        self.nodes.push(Node {
            name: tag.name,
            start: 0,
            len: 0,
            scope: 0,
            parent: None,
            first: None,
            before: None,
            next: None,
        });
        self.set_tag(id, tag);
        id
    }

    pub(super) fn last(&self, parent: NodeId) -> Option<NodeId> {
        self.node(self.node(parent).first?).before
    }

    pub(super) fn previous(&self, id: NodeId) -> Option<NodeId> {
        self.node(id).before.filter(|&before| self.node(before).next.is_some())
    }

    pub(super) fn link(&mut self, id: NodeId, parent: NodeId, next: Option<NodeId>) {
        let first = self.node(parent).first;
        let before = next.or(first).and_then(|later| self.node_mut(later).before.replace(id));
        match before.filter(|_| next != first) {
            Some(previous) => self.node_mut(previous).next = Some(id),
            None => self.node_mut(parent).first = Some(id),
        }
        let node = self.node_mut(id);
        (node.parent, node.before, node.next) = (Some(parent), before.or(Some(id)), next);
    }

    pub(super) fn unlink(&mut self, id: NodeId, parent: NodeId) {
        let (previous, node) = (self.previous(id), self.node_mut(id));
        let (before, next) = (node.before.take(), node.next.take());
        node.parent = None;
        match previous {
            Some(previous) => self.node_mut(previous).next = next,
            None => self.node_mut(parent).first = next,
        }
        if let Some(later) = next.or(self.node(parent).first) {
            self.node_mut(later).before = before;
        }
    }

    /// Writes the part a piece at a time, so that a long one is not held twice.
    pub fn write_to(&self, out: &mut impl io::Write) -> io::Result<()> {
        const PIECE: usize = 1 << 16;
        let (mut piece, mut written) = (String::with_capacity(2 * PIECE), Ok(()));
        self.write(NodeId::DOCUMENT, &mut |text| {
            piece.push_str(text);
            if piece.len() >= PIECE && written.is_ok() {
                written = out.write_all(&encoding::encode(&piece, self.encoding));
                piece.clear();
            }
        });
        written.and_then(|()| out.write_all(&encoding::encode(&piece, self.encoding)))
    }

    #[cfg(test)]
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write_to(&mut bytes).unwrap();
        bytes
    }

    pub(super) fn write(&self, id: NodeId, out: &mut impl FnMut(&str)) {
        let node = self.node(id);
        let open = self.slice(self.tag_of(id).open);
        let is_element = !node.name.is_text() && !open.is_empty();
        let closes_itself = is_element && open.ends_with("/>");
        if closes_itself && node.first.is_some() {
            [&open[..attributes::closer(open)], ">"].into_iter().for_each(&mut *out);
        } else {
            out(open);
        }
        for child in std::iter::successors(node.first, |&child| self.node(child).next) {
            self.write(child, out);
        }
        if is_element && (!closes_itself || node.first.is_some()) {
            match self.spaced_ends.get(&node.start) {
                Some(&end) => out(self.slice(end)),
                None => ["</", &open[1..attributes::name_end(open)], ">"].into_iter().for_each(out),
            }
        }
    }
}
