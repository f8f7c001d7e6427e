//! The three reversible edits, and the editor that records them.

use std::ops::Deref;

use super::build::{Build, Content};
use super::name::{Name, Ns, mc, xml};
use super::scope::{self, Binding};
use super::tree::{NodeId, Tag, Tree};
use super::{attributes, encoding};

#[derive(Clone, Copy, Debug)]
pub enum Edit {
    Link { node: NodeId, parent: NodeId, next: Option<NodeId> },
    Unlink { node: NodeId, parent: NodeId, next: Option<NodeId> },
    Retag { node: NodeId, old: Tag, new: Tag },
}

impl Edit {
    fn inverse(self) -> Edit {
        match self {
            Edit::Link { node, parent, next } => Edit::Unlink { node, parent, next },
            Edit::Unlink { node, parent, next } => Edit::Link { node, parent, next },
            Edit::Retag { node, old, new } => Edit::Retag { node, old: new, new: old },
        }
    }

    /// The element whose tag or list of children changes.
    pub fn touched(self) -> NodeId {
        match self {
            Edit::Link { parent, .. } | Edit::Unlink { parent, .. } => parent,
            Edit::Retag { node, .. } => node,
        }
    }
}

impl Tree {
    fn perform(&mut self, edit: Edit) {
        match edit {
            Edit::Link { node, parent, next } => self.link(node, parent, next),
            Edit::Unlink { node, parent, .. } => self.unlink(node, parent),
            Edit::Retag { node, new, .. } => self.set_tag(node, new),
        }
    }

    pub fn redo(&mut self, edit: Edit) {
        self.perform(edit);
        self.edits += 1;
    }

    /// Edits must be undone in the reverse of the order in which they were made.
    pub fn undo(&mut self, edit: Edit) {
        self.perform(edit.inverse());
        if edit.touched() == self.root {
            self.prefixes.clear();
        }
        self.edits -= 1;
    }
}

/// Where a node goes.
#[derive(Clone, Copy, Debug)]
pub enum At {
    Before(NodeId),
    After(NodeId),
    Start(NodeId),
    End(NodeId),
}

/// Changes a tree, and logs each edit so that it can be undone.
pub struct Editor<'a> {
    pub(super) tree: &'a mut Tree,
    log: &'a mut Vec<Edit>,
}

impl Deref for Editor<'_> {
    type Target = Tree;

    fn deref(&self) -> &Tree {
        self.tree
    }
}

impl<'a> Editor<'a> {
    pub fn new(tree: &'a mut Tree, log: &'a mut Vec<Edit>) -> Editor<'a> {
        tree.is_as_read = false;
        Editor { tree, log }
    }

    fn record(&mut self, edit: Edit) {
        self.tree.redo(edit);
        self.log.push(edit);
    }

    pub fn remove(&mut self, node: NodeId) {
        if let Some(parent) = self.node(node).parent {
            self.record(Edit::Unlink { node, parent, next: self.node(node).next });
        }
    }

    /// Moves a node, or places a new one.
    pub fn put(&mut self, node: NodeId, at: At) {
        if matches!(at, At::Before(other) | At::After(other) if other == node) {
            return;
        }
        self.remove(node);
        let (parent, next) = match at {
            At::Before(other) => (self.node(other).parent, Some(other)),
            At::After(other) => (self.node(other).parent, self.node(other).next),
            At::Start(parent) => (Some(parent), self.node(parent).first),
            At::End(parent) => (Some(parent), None),
        };
        if let Some(parent) = parent {
            self.record(Edit::Link { node, parent, next });
            self.carry_namespaces(node, parent);
        }
    }

    /// A node that leaves the element which declared its prefixes takes the declarations along.
    fn carry_namespaces(&mut self, node: NodeId, parent: NodeId) {
        let (own, around) = (self.tag_of(node), self.tag_of(parent).scope);
        if own.scope == around || own.name.is_text() {
            return;
        }
        let in_force =
            |scope: scope::ScopeId, binding: &Binding| self.scopes.resolve(scope, &binding.prefix) == Some(binding);
        let lost = self.scopes.bindings(own.scope).filter(|b| in_force(own.scope, b) && !in_force(around, b));
        for binding in lost.cloned().collect::<Vec<Binding>>() {
            self.add_declaration(node, &binding);
        }
    }

    pub(super) fn add_declaration(&mut self, node: NodeId, binding: &Binding) {
        let (tag, key) = (self.get(node).start_tag(), binding.attribute());
        if !attributes::scan(tag).any(|found| found.qualified == key) {
            let end = attributes::closer(tag);
            self.splice_tag(node, end..end, &attributes::written(&key, &binding.uri));
        }
    }

    /// Replaces an element with its content.
    pub fn unwrap(&mut self, node: NodeId) {
        while let Some(child) = self.node(node).first {
            self.put(child, At::Before(node));
        }
        self.remove(node);
    }

    fn splice_tag(&mut self, node: NodeId, range: std::ops::Range<usize>, with: &str) {
        let mut text = self.get(node).start_tag().to_owned();
        text.replace_range(range, &encoding::escape(with, self.encoding));
        let old = self.tag_of(node);
        let new = Tag { open: self.tree.store(&text), ..old };
        self.record(Edit::Retag { node, old, new });
    }

    /// Gives an element another name in the same namespace.
    pub fn rename(&mut self, node: NodeId, name: Name) {
        let (element, old) = (self.get(node), self.tag_of(node));
        let qualified = qualify(scope::split(element.qualified()).0, name.local());
        let open = format!("<{qualified}{}", &element.start_tag()[1 + element.qualified().len()..]);
        let open = self.tree.store(&open);
        self.record(Edit::Retag { node, old, new: Tag { name, open, ..old } });
    }

    pub fn set_attr(&mut self, node: NodeId, name: Name, value: &str) {
        let (range, key) = match self.get(node).find_attribute(name) {
            Some(found) => (found.extent, found.qualified.to_owned()),
            None => {
                let key = qualify(&self.attribute_prefix(node, name.ns()), name.local());
                let end = attributes::closer(self.get(node).start_tag());
                (end..end, key)
            }
        };
        self.splice_tag(node, range, &attributes::written(&key, value));
    }

    /// Changes the attributes that name a relationship.
    pub fn map_relationship_ids(&mut self, node: NodeId, ids: &[(String, String)]) {
        let found = self
            .get(node)
            .relationship_attributes()
            .map(|found| (found.value().into_owned(), found.qualified.to_owned(), found.extent));
        for (old, key, extent) in found.collect::<Vec<_>>().into_iter().rev() {
            if let Some((_, new)) = ids.iter().find(|(from, _)| *from == old) {
                self.splice_tag(node, extent, &attributes::written(&key, new));
            }
        }
    }

    /// Changes an attribute outside the vocabulary, if the element has it.
    pub fn set_foreign_attr(&mut self, node: NodeId, namespace: &str, local: &str, value: &str) {
        if let Some(found) = self.get(node).find_foreign_attribute(namespace, local) {
            let written = attributes::written(found.qualified, value);
            self.splice_tag(node, found.extent, &written);
        }
    }

    pub fn remove_attr(&mut self, node: NodeId, name: Name) {
        if let Some(found) = self.get(node).find_attribute(name) {
            self.splice_tag(node, found.extent, "");
        }
    }

    /// Replaces the content of an element that holds a document's text.
    pub fn set_text(&mut self, node: NodeId, text: &str) {
        self.clear(node);
        self.append_text(node, text);
    }

    /// Replaces the content of an element that holds data, and so takes no `xml:space`.
    pub fn set_data(&mut self, node: NodeId, text: &str) {
        self.clear(node);
        self.append_data(node, text);
    }

    pub fn clear(&mut self, node: NodeId) {
        while let Some(child) = self.node(node).first {
            self.remove(child);
        }
    }

    fn append_text(&mut self, node: NodeId, text: &str) {
        if text.trim() != text {
            self.set_attr(node, xml::space, "preserve");
        }
        self.append_data(node, text);
    }

    fn append_data(&mut self, node: NodeId, text: &str) {
        let escaped = quick_xml::escape::partial_escape(text).replace('\r', "&#13;");
        let open = self.tree.store(&encoding::escape(&escaped, self.encoding));
        let child = self.tree.allocate(Tag { name: Name::MIXED, scope: 0, open });
        self.put(child, At::End(node));
    }

    /// A copy of an element's tag, with no content and no place yet.
    pub fn copy_tag(&mut self, node: NodeId) -> NodeId {
        self.tree.allocate(self.tree.tag_of(node))
    }

    /// An element with the name of another but no attributes, and no place yet.
    pub fn bare_copy(&mut self, node: NodeId) -> NodeId {
        let qualified = self.get(node).qualified().to_owned();
        self.create(self.get(node).name(), &qualified)
    }

    /// A deep copy, with no place yet.
    pub fn copy(&mut self, node: NodeId) -> NodeId {
        let copy = self.copy_tag(node);
        for child in self.get(node).nodes().collect::<Vec<NodeId>>() {
            let child = self.copy(child);
            self.put(child, At::End(copy));
        }
        copy
    }

    pub fn add(&mut self, build: Build, at: At) -> NodeId {
        let qualified = qualify(&self.root_prefix(build.name.ns(), true), build.name.local());
        let mut tag = qualified;
        for (name, value) in &build.attributes {
            let prefix = self.attribute_prefix(self.root, name.ns());
            tag += &encoding::escape(&attributes::written(&qualify(&prefix, name.local()), value), self.encoding);
        }
        let node = self.create(build.name, &tag);
        self.fill(node, build);
        self.put(node, at);
        node
    }

    /// Appends to the root an element of the root's own namespace, as the package's own parts need.
    pub fn add_to_root(&mut self, local: &str, attributes: &[(Name, &str)]) {
        let qualified = qualify(scope::split(self.root().qualified()).0, local);
        let node = self.create(Name::intern(self.root().name().ns(), local), &qualified);
        for (name, value) in attributes {
            self.set_attr(node, *name, value);
        }
        self.put(node, At::End(self.root));
    }

    /// Appends to the root an element of any namespace, by its URI.
    pub fn add_foreign_to_root(&mut self, namespace: &str, local: &str) -> NodeId {
        let outer = self.tag_of(self.root).scope;
        let known = self.scopes.bindings(outer).find(|binding| &*binding.uri == namespace).cloned();
        let binding = known.clone().unwrap_or_else(|| Binding::new("", namespace));
        let node = self.create(Name::intern(binding.ns, local), &qualify(&binding.prefix, local));
        if known.is_none() {
            self.add_declaration(node, &binding);
            let scope = self.tree.scopes.open(outer, vec![binding]).unwrap_or(outer);
            self.tree.set_tag(node, Tag { scope, ..self.tree.tag_of(node) });
        }
        self.put(node, At::End(self.root));
        node
    }

    /// `inside` is what stands between the brackets of its tag.
    fn create(&mut self, name: Name, inside: &str) -> NodeId {
        let (open, scope) = (self.tree.store(&format!("<{inside}/>")), self.tag_of(self.root).scope);
        self.tree.allocate(Tag { name, scope, open })
    }

    fn fill(&mut self, node: NodeId, build: Build) {
        for content in build.content {
            match content {
                Content::Element(child) => drop(self.add(child, At::End(node))),
                Content::Text(text) => self.append_text(node, &text),
                Content::Copy(original) => {
                    let copy = self.copy(original);
                    self.put(copy, At::End(node));
                }
            }
        }
    }

    fn attribute_prefix(&mut self, node: NodeId, ns: Ns) -> String {
        if matches!(ns, Ns::None | Ns::Xml) {
            return ns.prefix().to_owned();
        }
        let at_root = self.root_prefix(ns, false);
        let element = self.get(node);
        let means_it = |prefix: &&str| !prefix.is_empty() && element.binding(prefix).is_some_and(|b| b.ns == ns);
        let nearer = self.scopes.bindings(self.tag_of(node).scope).map(|binding| &*binding.prefix);
        std::iter::once(at_root.as_str()).chain(nearer).find(means_it).unwrap_or(&at_root).to_owned()
    }

    /// The prefix that the root element gives a namespace. If it gives none, one is declared.
    fn root_prefix(&mut self, ns: Ns, may_be_default: bool) -> String {
        if let Some((_, prefix)) = self.prefixes.iter().find(|(key, _)| *key == (ns, may_be_default)) {
            return prefix.to_string();
        }
        let (root, scope) = (self.root, self.tag_of(self.root).scope);
        let known = self.scopes.bindings(scope).find(|b| b.ns == ns && (may_be_default || !b.prefix.is_empty()));
        let binding = known.cloned().unwrap_or_else(|| {
            let mut prefix = ns.prefix().to_owned();
            while self.scopes.resolve(scope, &prefix).is_some() {
                prefix.push('x');
            }
            Binding::new(&prefix, ns.uri(self.root().namespace() == Ns::W.uri(true)))
        });
        // The scope keeps a binding whose declaration was undone, so the tag is what counts.
        self.tree.scopes.add(scope, binding.clone());
        self.add_declaration(root, &binding);
        if ns.is_extension() && self.root().name().ns() != ns {
            self.make_ignorable(&binding.prefix);
        }
        self.tree.prefixes.push(((ns, may_be_default), (*binding.prefix).into()));
        binding.prefix.into()
    }

    pub(super) fn make_ignorable(&mut self, prefix: &str) {
        let ignorable = self.root().string(mc::Ignorable);
        if !ignorable.split_whitespace().any(|known| known == prefix) {
            let ignorable = format!("{ignorable} {prefix}");
            self.set_attr(self.root, mc::Ignorable, ignorable.trim_start());
        }
    }
}

fn qualify(prefix: &str, local: &str) -> String {
    if prefix.is_empty() { local.to_owned() } else { format!("{prefix}:{local}") }
}
