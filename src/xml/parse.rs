//! Reading text into a tree.

use memchr::memmem::Finder;
use rustc_hash::FxHashMap;

use super::name::Name;
use super::scope::{self, Binding, ScopeId, Scopes};
use super::tokens::{self, Kind, Token};
use super::tree::{NodeId, Span, Tag, Tree};
use super::{attributes, encoding};
use crate::limits;

/// How much of a part the bytes are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// Its start only. The tree holds what came before the cut, and is for looking at, not for saving.
    Start,
}

impl Tree {
    /// The error completes the sentence "the part cannot be read: …".
    pub fn parse(bytes: Vec<u8>, extent: Extent) -> Result<Tree, String> {
        let (source, encoding) = encoding::decode(bytes, extent == Extent::Start)?;
        let nodes = Vec::with_capacity((source.len() / 24).min(limits::NODES));
        let tree =
            Tree { source: String::new(), nodes, scopes: Scopes::new(), root: NodeId::DOCUMENT, encoding, edits: 0 };
        let mut parser = Parser {
            source: &source,
            tree,
            parent: NodeId::DOCUMENT,
            depth: 0,
            names: FxHashMap::default(),
            scopes: FxHashMap::default(),
            declaration: Finder::new("xmlns"),
            next_declaration: 0,
            at: 0,
        };
        let outcome = parser.run();
        let Parser { mut tree, at, .. } = parser;
        match outcome {
            Err(why) if extent == Extent::Whole || tree.root == NodeId::DOCUMENT => {
                let before = &source[..source.floor_char_boundary(at)];
                let line = before.matches('\n').count() + 1;
                let column = before.rsplit('\n').next().map_or(0, |text| text.chars().count()) + 1;
                Err(format!("{why} (line {line}, column {column})"))
            }
            _ => {
                tree.source = source;
                Ok(tree)
            }
        }
    }
}

struct Parser<'a> {
    source: &'a str,
    tree: Tree,
    parent: NodeId,
    depth: usize,
    names: FxHashMap<(ScopeId, &'a str), Name>,
    scopes: FxHashMap<(ScopeId, Vec<Binding>), ScopeId>,
    declaration: Finder<'static>,
    /// Where `xmlns` next occurs. Tags that end before it need no look at their attributes.
    next_declaration: usize,
    at: usize,
}

impl<'a> Parser<'a> {
    fn run(&mut self) -> Result<(), String> {
        self.tree.allocate(Tag { name: Name::DOCUMENT, scope: 0, open: Span::default(), close: Span::default() });
        tokens::each(self.source, |token| self.take(token))?;
        match self.depth {
            1.. => Err("it is malformed: it ends before its elements do".into()),
            _ if self.tree.root == NodeId::DOCUMENT => Err("it holds no XML".into()),
            _ => Ok(()),
        }
    }

    fn take(&mut self, token: Token) -> Result<(), String> {
        let span = Span { start: self.at as u32, end: token.end };
        match token.kind {
            Kind::Start(name) => (self.parent, self.depth) = (self.element(span, name as usize)?, self.depth + 1),
            Kind::Empty(name) => _ = self.element(span, name as usize)?,
            Kind::End => {
                let node = self.tree.node_mut(self.parent);
                node.tag.close = span;
                self.parent = node.parent.ok_or("it is malformed: an end tag has no start")?;
                self.depth -= 1;
            }
            Kind::Text => self.text(span, Name::TEXT),
            Kind::Mixed => self.text(span, Name::MIXED),
        }
        self.at = token.end as usize;
        Ok(())
    }

    /// All that stands between two tags is one node.
    fn text(&mut self, span: Span, name: Name) {
        match self.tree.node(self.parent).last.filter(|&last| self.tree.node(last).tag.name.is_text()) {
            Some(last) => {
                let tag = &mut self.tree.node_mut(last).tag;
                (tag.name, tag.open.end) = (Name::MIXED, span.end);
            }
            None if span.is_empty() => {}
            None => {
                let id = self.tree.allocate(Tag { name, scope: 0, open: span, close: Span::default() });
                self.tree.link(id, self.parent, None);
            }
        }
    }

    fn element(&mut self, open: Span, name_length: usize) -> Result<NodeId, String> {
        if self.depth >= limits::NESTING {
            return Err(format!("its elements are nested deeper than the limit of {}", limits::NESTING));
        }
        if self.tree.nodes.len() >= limits::NODES {
            return Err(format!("it is larger than the limit of {} nodes", limits::NODES));
        }
        let tag: &'a str = &self.source[open.start as usize..open.end as usize];
        let mut scope = self.tree.node(self.parent).tag.scope;
        if self.next_declaration < open.end as usize {
            scope = self.declare(scope, tag)?;
            let rest = &self.source.as_bytes()[open.end as usize..];
            self.next_declaration = self.declaration.find(rest).map_or(usize::MAX, |found| open.end as usize + found);
        }
        let qualified = tag.get(1..=name_length).unwrap_or_default();
        let name = match self.names.get(&(scope, qualified)) {
            Some(&name) => name,
            None => self.intern(scope, qualified)?,
        };
        let id = self.tree.allocate(Tag { name, scope, open, close: Span::default() });
        self.tree.link(id, self.parent, None);
        if self.depth == 0 && std::mem::replace(&mut self.tree.root, id) != NodeId::DOCUMENT {
            return Err("it is malformed: it has a second root element".into());
        }
        Ok(id)
    }

    fn intern(&mut self, scope: ScopeId, qualified: &'a str) -> Result<Name, String> {
        let (prefix, local) = scope::split(qualified);
        if local.is_empty() || local.contains(|c: char| c <= ' ' || "/<>\"'=".contains(c)) {
            return Err("it is malformed: a tag has no proper name".into());
        }
        let binding = self.tree.scopes.resolve(scope, prefix);
        let binding = binding.ok_or_else(|| format!("it is malformed: the prefix {prefix} is not declared"))?;
        let name = Name::intern(binding.ns, local);
        self.names.insert((scope, qualified), name);
        Ok(name)
    }

    /// The scope inside a tag. Equal scopes are shared, since every picture declares the same few namespaces.
    fn declare(&mut self, outer: ScopeId, tag: &str) -> Result<ScopeId, String> {
        let mut bindings: Vec<Binding> = attributes::scan(tag)
            .filter_map(|found| match scope::split(found.qualified) {
                ("xmlns", prefix) => Some(Binding::new(prefix, &found.value())),
                ("", "xmlns") => Some(Binding::new("", &found.value())),
                _ => None,
            })
            .collect();
        if bindings.is_empty() && self.depth > 0 {
            return Ok(outer);
        }
        // Nearly every look-up is for WordprocessingML.
        bindings.sort_by_key(|binding| binding.ns != super::Ns::W);
        let key = (outer, bindings);
        if let Some(&scope) = self.scopes.get(&key) {
            return Ok(scope);
        }
        let scope = self.tree.scopes.open(outer, key.1.clone());
        let scope = scope.ok_or("it is past the limit of 65,535 different sets of namespace declarations")?;
        self.scopes.insert(key, scope);
        Ok(scope)
    }
}
