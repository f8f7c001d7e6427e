//! Finding a document's parts through its relationships, and holding their trees.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::sync::Arc;

use super::{Settings, Styles, View};
use crate::error::Result;
use crate::limits::Allowance;
use crate::package::{self, Content, Package, Relationship};
use crate::parallel;
use crate::xml::{Element, Extent, NodeId, Tree, bare, r, w};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PartId(pub(super) u16);

impl PartId {
    pub const MAIN: PartId = PartId(0);
}

/// A node anywhere in the document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeRef {
    pub part: PartId,
    pub node: NodeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Main,
    ContentTypes,
    Relationships,
    Header,
    Footer,
    Footnotes,
    Endnotes,
    Comments,
    CommentsExtended,
    CommentsIds,
    CommentsExtensible,
    People,
    Styles,
    /// Word 2010's second copy of the styles.
    StylesWithEffects,
    Numbering,
    Settings,
    CoreProperties,
    AppProperties,
    CustomProperties,
    /// A custom XML part that a content control may be bound to, and the part that gives it its id.
    Store,
    StoreProperties,
    /// A part that a command opened.
    Other,
}

impl Role {
    /// Whether a field may show something from it that is in no paragraph.
    pub fn informs_fields(self) -> bool {
        use Role::*;
        matches!(self, Settings | CoreProperties | AppProperties | CustomProperties | Other)
    }

    /// Whether it is WordprocessingML that may hold text or tracked changes.
    pub fn holds_markup(self) -> bool {
        use Role::*;
        matches!(
            self,
            Main | Header | Footer | Footnotes | Endnotes | Comments | Styles | StylesWithEffects | Numbering
        )
    }
}

/// The parts that are read, by the last segment of their relationship's type.
const ROLES: &[(&str, Role)] = &[
    ("header", Role::Header),
    ("footer", Role::Footer),
    ("footnotes", Role::Footnotes),
    ("endnotes", Role::Endnotes),
    ("comments", Role::Comments),
    ("commentsExtended", Role::CommentsExtended),
    ("commentsIds", Role::CommentsIds),
    ("commentsExtensible", Role::CommentsExtensible),
    ("people", Role::People),
    ("styles", Role::Styles),
    ("stylesWithEffects", Role::StylesWithEffects),
    ("numbering", Role::Numbering),
    ("settings", Role::Settings),
    ("core-properties", Role::CoreProperties),
    ("extended-properties", Role::AppProperties),
    ("extendedProperties", Role::AppProperties),
    ("custom-properties", Role::CustomProperties),
    ("customProperties", Role::CustomProperties),
];

pub(super) struct Part {
    pub name: String,
    /// Its name in the form in which names are compared.
    pub key: String,
    pub role: Role,
    pub tree: Tree,
    /// False for a part that a command added. Such a part exists for as long as its edits stand.
    pub stored: bool,
    /// As they were read.
    pub relationships: Vec<Relationship>,
}

impl Part {
    pub fn new(name: &str, role: Role, tree: Tree, stored: bool) -> Part {
        Part { name: name.to_owned(), key: package::part_key(name), role, tree, stored, relationships: Vec::new() }
    }

    pub fn exists(&self, document: &Document) -> bool {
        (self.stored || self.tree.is_edited()) && !document.dropped.contains(&self.key)
    }
}

pub struct Document {
    pub package: Package,
    pub(super) parts: Vec<Part>,
    /// The entries that commands added as bytes, each with its name, and those that they dropped; both by key.
    pub(super) added: BTreeMap<String, (String, Arc<[u8]>)>,
    pub(super) dropped: BTreeSet<String>,
    styles: [Arc<Styles>; 2],
    pub settings: Settings,
    pub signed: bool,
}

impl Document {
    /// Whether the main part is so long that its start is worth showing while the rest is read.
    pub fn is_long(package: &Package) -> bool {
        let outer = relationships_of(package, "", &Allowance::default()).unwrap_or_default();
        outer.iter().any(|link| link.kind == "officeDocument" && package.is_long(&link.target))
    }

    pub fn read(package: Package, extent: Extent) -> Result<Document> {
        let allowance = Allowance::default();
        let outer = relationships_of(&package, "", &allowance)?;
        let main = outer.iter().find(|link| link.kind == "officeDocument" && package.contains(&link.target));
        let main = main.ok_or_else(|| package.not_word(None))?.target.clone();
        let inner = relationships_of(&package, &main, &allowance)?;

        let mut wanted = vec![
            ("[Content_Types].xml".to_owned(), Role::ContentTypes),
            (package::relationships_part(&main), Role::Relationships),
        ];
        let mut seen = rustc_hash::FxHashSet::from_iter([package::part_key(&main)]);
        for link in inner.iter().chain(&outer).filter(|link| !link.external && package.contains(&link.target)) {
            let role =
                ROLES.iter().find(|row| row.0 == link.kind).filter(|_| seen.insert(package::part_key(&link.target)));
            wanted.extend(role.map(|row| (link.target.clone(), row.1)));
        }
        if extent == Extent::Start {
            wanted.retain(|part| matches!(part.1, Role::Styles | Role::Numbering | Role::Settings));
        }
        let (others, tree) =
            parallel::both(|| read_parts(&package, &wanted, &allowance), || package.tree(&main, extent, &allowance));
        let tree = tree?.ok_or_else(|| package.not_word(None))?;
        if !tree.root().is(w::document) {
            return Err(package.not_word(Some(tree.root().local())));
        }
        let mut parts = vec![Part { relationships: inner, ..Part::new(&main, Role::Main, tree, true) }];
        parts.extend(others?);
        if extent == Extent::Whole && parts.iter().any(|part| part.tree.mentions("dataBinding")) {
            parts.extend(read_stores(&package, &parts[0].relationships, &allowance)?);
        }

        let signed = outer.iter().any(|link| link.kind == "origin");
        let mut document = Document {
            package,
            parts,
            added: BTreeMap::new(),
            dropped: BTreeSet::new(),
            styles: Default::default(),
            settings: Settings::default(),
            signed,
        };
        document.read_settings();
        document.read_styles();
        Ok(document)
    }

    pub(super) fn read_settings(&mut self) {
        self.settings = self.root_of(Role::Settings).map(Settings::read).unwrap_or_default();
    }

    pub(super) fn read_styles(&mut self) {
        let Some(tree) = self.part(Role::Styles).map(|part| self.tree(part)) else { return };
        let current = Arc::new(Styles::read(tree, View::Final));
        let original =
            if tree.mentions("PrChange") { Arc::new(Styles::read(tree, View::Original)) } else { current.clone() };
        self.styles = [current, original];
    }

    pub fn styles(&self, view: View) -> &Styles {
        &self.styles[view.side()]
    }

    pub fn parts(&self) -> impl Iterator<Item = (PartId, Role)> {
        (0..).zip(&self.parts).filter(|(_, part)| part.exists(self)).map(|(id, part)| (PartId(id), part.role))
    }

    pub fn parts_with(&self, role: Role) -> impl Iterator<Item = PartId> {
        self.parts().filter(move |part| part.1 == role).map(|part| part.0)
    }

    pub fn part(&self, role: Role) -> Option<PartId> {
        self.parts_with(role).next()
    }

    pub fn root_of(&self, role: Role) -> Option<Element<'_>> {
        self.part(role).map(|part| self.tree(part).root())
    }

    /// The body's own section properties, which are its last section's.
    pub fn last_section(&self) -> Option<Element<'_>> {
        let last = self.tree(PartId::MAIN).root().child(w::body)?.last_stored();
        std::iter::successors(last, |e| e.previous_stored()).take_while(|e| !e.is(w::p)).find(|e| e.is(w::sectPr))
    }

    pub fn tree(&self, part: PartId) -> &Tree {
        &self.parts[usize::from(part.0)].tree
    }

    pub fn get(&self, at: NodeRef) -> Element<'_> {
        self.tree(at.part).get(at.node)
    }

    /// What an element's `r:id` points at.
    pub fn target(&self, at: NodeRef) -> Option<String> {
        let id = self.get(at).attr(r::id)?;
        self.links_of(self.name_of(at.part)).iter().find(|link| link.id == id).map(|link| link.target.clone())
    }

    /// The parts that a part has a relationship of some kind to, by name.
    pub fn related(&self, part: PartId, kind: &str) -> impl Iterator<Item = &str> {
        let links = self.parts[usize::from(part.0)].relationships.iter();
        links.filter(move |link| link.kind == kind && !link.external).map(|link| link.target.as_str())
    }

    pub fn part_named(&self, name: &str) -> Option<PartId> {
        let key = package::part_key(name);
        self.parts().map(|(part, _)| part).find(|part| self.parts[usize::from(part.0)].key == key)
    }

    /// What the file demands of a reader and docxrev cannot give.
    pub fn mismatches(&self) -> Vec<String> {
        let of_part = |part: &Part| {
            let mut found = part.tree.mismatches();
            found.dedup();
            found
                .into_iter()
                .map(|why| format!("{} may not be shown in full: {why}", part.name))
                .collect::<Vec<String>>()
        };
        self.parts.iter().flat_map(of_part).collect()
    }

    /// The file extension that Word insists on for this kind of document.
    pub fn extension(&self) -> Option<&'static str> {
        const KINDS: [(&str, &str); 4] = [
            ("macroEnabledTemplate", "dotm"),
            ("macroEnabled", "docm"),
            (".template.", "dotx"),
            (".document.", "docx"),
        ];
        let is_main = |row: &Element<'_>| {
            package::part_key(&row.string(bare::PartName)) == package::part_key(&self.parts[0].name)
        };
        let kind = self.root_of(Role::ContentTypes)?.stored().find(is_main)?.string(bare::ContentType);
        KINDS.iter().find(|row| kind.contains(row.0)).map(|row| row.1)
    }

    pub fn is_edited(&self) -> bool {
        self.parts.iter().any(|part| part.tree.is_edited())
    }

    pub fn to_bytes(&self) -> io::Result<Vec<u8>> {
        let mut out = io::Cursor::new(Vec::with_capacity(self.package.file_size() / 4 * 5));
        self.write_to(&mut out).map(|()| out.into_inner())
    }

    pub fn write_to(&self, out: &mut dyn crate::package::Destination) -> io::Result<()> {
        let edited = self
            .parts
            .iter()
            .filter(|part| part.tree.is_edited() && part.exists(self))
            .map(|part| (&*part.name, Content::Tree(&part.tree)));
        let added = self
            .added
            .iter()
            .filter(|(key, _)| !self.dropped.contains(*key))
            .map(|(_, (name, bytes))| (&**name, Content::Bytes(bytes)));
        let dropped = self.dropped.iter().map(|key| (&**key, Content::Dropped));
        self.package.write_to(out, &edited.chain(added).chain(dropped).collect::<Vec<(&str, Content<'_>)>>())
    }
}

fn relationships_of(package: &Package, source: &str, allowance: &Allowance) -> Result<Vec<Relationship>> {
    let tree = package.tree(&package::relationships_part(source), Extent::Whole, allowance)?;
    Ok(tree.map(|tree| package::relationships(&tree, source)).unwrap_or_default())
}

fn read_parts(package: &Package, wanted: &[(String, Role)], allowance: &Allowance) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    for (name, role) in wanted.iter().cloned() {
        let dispensable = matches!(
            role,
            Role::CoreProperties | Role::AppProperties | Role::CustomProperties | Role::Store | Role::StoreProperties
        );
        match package.tree(&name, Extent::Whole, allowance) {
            Ok(Some(tree)) => {
                let relationships = relationships_of(package, &name, allowance)?;
                parts.push(Part { relationships, ..Part::new(&name, role, tree, true) });
            }
            Err(error) if !dispensable => return Err(error),
            _ => {}
        }
    }
    Ok(parts)
}

fn read_stores(package: &Package, links: &[Relationship], allowance: &Allowance) -> Result<Vec<Part>> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut wanted = |links: &[Relationship], kind: &str, role: Role| -> Vec<(String, Role)> {
        let links = links
            .iter()
            .filter(|link| link.kind == kind && !link.external && seen.insert(package::part_key(&link.target)));
        links.map(|link| (link.target.clone(), role)).collect()
    };
    let mut stores = read_parts(package, &wanted(links, "customXml", Role::Store), allowance)?;
    let properties: Vec<(String, Role)> =
        stores.iter().flat_map(|store| wanted(&store.relationships, "customXmlProps", Role::StoreProperties)).collect();
    stores.extend(read_parts(package, &properties, allowance)?);
    Ok(stores)
}
