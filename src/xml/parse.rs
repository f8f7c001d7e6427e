//! Reading text into a tree.

use memchr::memmem::Finder;
use rustc_hash::FxHashMap;

use super::name::{Name, mc, w};
use super::scope::{self, Binding, ScopeId, Scopes};
use super::tokens::{self, Kind, Token};
use super::tree::{NodeId, Span, Tag, Tree};
use super::{attributes, encoding};
use crate::limits::{self, Allowance};

/// How much of a part the bytes are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// Its start only. The tree holds what came before the cut, and is for looking at, not for saving.
    Start,
}

/// How many nodes are read between two looks at the allowance.
const INSTALMENT: usize = 1 << 14;

/// Why a part cannot be read. Each completes a sentence about it.
#[derive(Debug)]
pub enum Unparsed {
    Malformed(String),
    TooLarge(String),
}

impl Tree {
    /// A part that stands alone.
    pub fn parse(bytes: Vec<u8>, extent: Extent) -> Result<Tree, String> {
        Tree::parse_within(bytes, extent, &Allowance::default())
            .map_err(|(Unparsed::Malformed(why) | Unparsed::TooLarge(why))| why)
    }

    pub fn parse_within(bytes: Vec<u8>, extent: Extent, allowance: &Allowance) -> Result<Tree, Unparsed> {
        let encoding = encoding::detect(&bytes).map_err(Unparsed::Malformed)?;
        // The text is held as UTF-8, in which a byte of another encoding may take three.
        if encoding != encoding_rs::UTF_8 {
            allowance.take_bytes(bytes.len() * 2).map_err(Unparsed::TooLarge)?;
        }
        let source = encoding::decode(bytes, encoding, extent == Extent::Start).map_err(Unparsed::Malformed)?;
        let nodes = Vec::with_capacity((source.len() / 24).min(limits::NODES / 2));
        let tree = Tree {
            stored: String::new(),
            nodes,
            scopes: Scopes::new(),
            root: NodeId::DOCUMENT,
            encoding,
            is_as_read: true,
            edits: 0,
            prefixes: Vec::new(),
            alternatives: Vec::new(),
            spaced_ends: FxHashMap::default(),
            outsize: FxHashMap::default(),
        };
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
            allowance,
            settled: 0,
            paragraphs: 0,
            exhausted: false,
        };
        let outcome = parser.run();
        let Parser { mut tree, at, exhausted, .. } = parser;
        match outcome {
            Err(why) if exhausted => Err(Unparsed::TooLarge(why)),
            Err(why) if extent == Extent::Whole || tree.root == NodeId::DOCUMENT => {
                let before = &source[..source.floor_char_boundary(at)];
                let line = before.matches('\n').count() + 1;
                let column = before.rsplit('\n').next().map_or(0, |text| text.chars().count()) + 1;
                Err(Unparsed::Malformed(format!("{why} (line {line}, column {column})")))
            }
            _ => {
                tree.stored = source;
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
    allowance: &'a Allowance,
    /// How many nodes the allowance knows of, and how many paragraphs it does not.
    settled: usize,
    paragraphs: usize,
    exhausted: bool,
}

impl<'a> Parser<'a> {
    fn run(&mut self) -> Result<(), String> {
        self.tree.allocate(Tag { name: Name::DOCUMENT, scope: 0, open: Span::default() });
        tokens::each(self.source, |token| self.take(token))?;
        self.settle()?;
        match self.depth {
            1.. => Err("it is malformed: it ends before its elements do".into()),
            _ if self.tree.root == NodeId::DOCUMENT => Err("it holds no XML".into()),
            _ => Ok(()),
        }
    }

    fn settle(&mut self) -> Result<(), String> {
        let count = self.tree.nodes.len();
        let taken = self
            .allowance
            .take_markup(count - std::mem::replace(&mut self.settled, count), std::mem::take(&mut self.paragraphs));
        self.exhausted = taken.is_err();
        taken
    }

    fn take(&mut self, token: Token) -> Result<(), String> {
        let span = Span { start: self.at as u32, end: token.end };
        match token.kind {
            Kind::Start(name) => (self.parent, self.depth) = (self.element(span, name as usize)?, self.depth + 1),
            Kind::Empty(name) => _ = self.element(span, name as usize)?,
            Kind::End => {
                let node = self.tree.node(self.parent);
                let start = node.start;
                self.parent = node.parent.ok_or("it is malformed: an end tag has no start")?;
                if self.source.as_bytes()[span.end as usize - 2].is_ascii_whitespace() {
                    self.tree.spaced_ends.insert(start, span);
                }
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
        match self.tree.last(self.parent).filter(|&last| self.tree.node(last).name.is_text()) {
            Some(last) => {
                let open = Span { start: self.tree.node(last).start, end: span.end };
                self.tree.set_tag(last, Tag { name: Name::MIXED, scope: 0, open });
            }
            None if span.is_empty() => {}
            None => {
                let id = self.tree.allocate(Tag { name, scope: 0, open: span });
                self.tree.link(id, self.parent, None);
            }
        }
    }

    fn element(&mut self, open: Span, name_length: usize) -> Result<NodeId, String> {
        if self.depth >= limits::NESTING {
            return Err(format!("its elements are nested deeper than the limit of {}", limits::NESTING));
        }
        if self.tree.nodes.len() >= self.settled + INSTALMENT {
            self.settle()?;
        }
        let tag: &'a str = &self.source[open.start as usize..open.end as usize];
        let mut scope = self.tree.tag_of(self.parent).scope;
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
        let id = self.tree.allocate(Tag { name, scope, open });
        self.tree.link(id, self.parent, None);
        match name {
            w::p => self.paragraphs += 1,
            mc::AlternateContent => self.tree.alternatives.push(id),
            _ => {}
        }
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
