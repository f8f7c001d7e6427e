//! The package as a transaction changes it: new parts, dropped ones, and their content types and relationships.

use std::borrow::Cow;
use std::sync::Arc;

use super::parts::Part;
use super::{Document, PartId, Role, Transaction};
use crate::error::{Error, Result};
use crate::limits::{self, Allowance};
use crate::package::{self, Relationship, part_key};
use crate::xml::{Extent, Name, Ns, Tree, bare};

pub const NO_RELATIONSHIPS: &str =
    r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>"#;

/// An entry that is not held as a tree comes or goes.
#[derive(Clone)]
pub enum EntryEdit {
    Add(String, Arc<[u8]>),
    Drop(String),
}

impl Document {
    pub(super) fn perform(&mut self, edit: &EntryEdit, forwards: bool) {
        match edit {
            EntryEdit::Add(name, bytes) if forwards => {
                _ = self.added.insert(part_key(name), (name.clone(), bytes.clone()))
            }
            EntryEdit::Add(name, _) => _ = self.added.remove(&part_key(name)),
            EntryEdit::Drop(name) if forwards => _ = self.dropped.insert(part_key(name)),
            EntryEdit::Drop(name) => _ = self.dropped.remove(&part_key(name)),
        }
    }

    pub fn name_of(&self, part: PartId) -> &str {
        &self.parts[usize::from(part.0)].name
    }

    pub fn is_strict(&self) -> bool {
        self.tree(PartId::MAIN).root().namespace() == Ns::W.uri(true)
    }

    /// The bytes of an entry that is not held as a tree, if it is there and no larger than `most`.
    pub fn entry(&self, name: &str, most: usize) -> Option<Cow<'_, [u8]>> {
        match self.added.get(&part_key(name)) {
            Some((_, bytes)) => Some(Cow::Borrowed(&**bytes)),
            None if self.package.size_of(name) > most as u64 => None,
            None => self.package.read(name, most as u64).ok()?.map(Cow::Owned),
        }
    }

    /// An XML entry that is not held as a tree, read for a look at it.
    pub fn peek(&self, name: &str) -> Option<Tree> {
        Tree::parse(self.entry(name, limits::XML_BYTES / 4)?.into_owned(), Extent::Whole).ok()
    }

    /// The relationships of any part, as they stand. The package's own have the source `""`.
    pub fn links_of(&self, source: &str) -> Cow<'_, [Relationship]> {
        let (name, key) = (package::relationships_part(source), part_key(source));
        match (self.part_named(&name), self.parts.iter().find(|part| part.key == key)) {
            (Some(links), _) if self.tree(links).is_edited() => package::relationships(self.tree(links), source).into(),
            (_, Some(part)) => Cow::Borrowed(&part.relationships),
            _ => self.peek(&name).map(|tree| package::relationships(&tree, source)).unwrap_or_default().into(),
        }
    }

    pub fn content_type(&self, name: &str) -> Option<String> {
        let (rows, key) = (self.root_of(Role::ContentTypes)?, part_key(name));
        let own = rows.stored().find(|row| part_key(&row.string(bare::PartName)) == key);
        let by_extension =
            || rows.stored().find(|row| Some(&*row.string(bare::Extension).to_lowercase()) == key.rsplit('.').next());
        Some(own.or_else(by_extension)?.string(bare::ContentType).into_owned())
    }

    /// The key of each entry of the archive that is still there.
    pub fn entry_keys(&self) -> impl Iterator<Item = &str> {
        self.package.keys().filter(|key| !self.dropped.contains(*key))
    }

    /// A name like this one that no entry has.
    pub fn free_name(&self, like: &str) -> String {
        let (stem, extension) = like.rsplit_once('.').unwrap_or((like, "bin"));
        let stem = stem.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_free = |name: &String| {
            let key = part_key(name);
            !self.package.contains(name)
                && !self.dropped.contains(&key)
                && !self.added.contains_key(&key)
                && self.parts.iter().all(|part| part.key != key || !part.exists(self))
        };
        [like.to_owned()]
            .into_iter()
            .chain((1..).map(|n: u32| format!("{stem}{n}.{extension}")))
            .find(is_free)
            .unwrap_or_default()
    }
}

impl Transaction<'_> {
    /// The part with this role. If there is none, one is added, and the caller must put something in it.
    pub fn part_or_new(&mut self, role: Role, stem: &str, root: Name, relationship: &str) -> Result<PartId> {
        match self.part(role) {
            Some(part) => Ok(part),
            None => self.add_part(role, stem, root, relationship).map(|(part, _)| part),
        }
    }

    /// Adds a part beside the main one, with its content type, and gives the id of the relationship to it. It exists
    /// once the caller has put something in it.
    pub fn add_part(&mut self, role: Role, stem: &str, root: Name, relationship: &str) -> Result<(PartId, String)> {
        let name = self.free_name(&format!("{}{stem}.xml", package::folder_of(self.name_of(PartId::MAIN))));
        let (prefix, uri) = (root.ns().prefix(), root.ns().uri(self.is_strict()));
        let part = self.slot(role, &name, &format!(r#"<{prefix}:{} xmlns:{prefix}="{uri}"/>"#, root.local()))?;
        self.declare(&name, &format!("application/vnd.openxmlformats-officedocument.wordprocessingml.{stem}+xml"))?;
        // A relationship may have outlived its part.
        let known = self
            .links_of(self.name_of(PartId::MAIN))
            .iter()
            .find(|link| part_key(&link.target) == part_key(&name))
            .map(|link| link.id.clone());
        Ok((part, known.map_or_else(|| self.add_link(PartId::MAIN, relationship, &name, false), Ok)?))
    }

    /// Adds an entry that is kept as bytes.
    pub fn add_entry(&mut self, name: &str, content_type: Option<&str>, bytes: Vec<u8>) -> Result<()> {
        self.record(EntryEdit::Add(name.to_owned(), bytes.into()));
        content_type.map_or(Ok(()), |kind| self.declare(name, kind))
    }

    /// Leaves an entry out of the file, with its content type.
    pub fn drop_entry(&mut self, key: &str) {
        if !self.dropped.contains(key) {
            self.undeclare(key);
            self.record(EntryEdit::Drop(key.to_owned()));
        }
    }

    fn declare(&mut self, name: &str, content_type: &str) -> Result<()> {
        let types = self.part(Role::ContentTypes);
        let types = types
            .ok_or_else(|| Error::refused("the file has no list of content types; save it again in Word first"))?;
        if self.content_type(name).as_deref() != Some(content_type) {
            self.undeclare(name);
            self.edit(types)
                .add_to_root("Override", &[(bare::PartName, &format!("/{name}")), (bare::ContentType, content_type)]);
        }
        Ok(())
    }

    fn undeclare(&mut self, name: &str) {
        let (Some(types), key) = (self.part(Role::ContentTypes), part_key(name)) else { return };
        let row =
            self.tree(types).root().stored().find(|row| part_key(&row.string(bare::PartName)) == key).map(|row| row.id);
        if let Some(row) = row {
            self.edit(types).remove(row);
        }
    }

    /// Adds a relationship to a part's name or an outside address, and gives its id.
    pub fn add_link(&mut self, source: PartId, type_uri: &str, target: &str, external: bool) -> Result<String> {
        let source = self.name_of(source).to_owned();
        let links = self.links_part(&source)?;
        let rows = self.tree(links).root();
        let after = rows
            .last_stored()
            .and_then(|row| row.string(bare::Id).strip_prefix("rId")?.parse::<u16>().ok())
            .unwrap_or(0);
        let ids = (u32::from(after) + 1..).map(|n| format!("rId{n}"));
        let id = ids
            .into_iter()
            .find(|id| {
                !self.tree(links).mentions(&format!("{id}\"")) && !self.tree(links).mentions(&format!("{id}'"))
                    || rows.stored().all(|row| row.string(bare::Id) != *id)
            })
            .unwrap_or_default();
        let kind = type_uri.replace(Ns::R.uri(!self.is_strict()), Ns::R.uri(self.is_strict()));
        let target = if external { target.to_owned() } else { package::relative(&source, target) };
        let row = [(bare::Id, &*id), (bare::Type, &kind), (bare::Target, &target), (bare::TargetMode, "External")];
        self.edit(links).add_to_root("Relationship", &row[..3 + usize::from(external)]);
        Ok(id)
    }

    /// The relationships of a part, as a tree that can be edited.
    pub fn links_part(&mut self, source: &str) -> Result<PartId> {
        let name = package::relationships_part(source);
        self.open(&name)?.map_or_else(|| self.slot(Role::Relationships, &name, NO_RELATIONSHIPS), Ok)
    }

    /// Any XML entry of the archive as a tree that can be edited, if it is there.
    pub fn open(&mut self, name: &str) -> Result<Option<PartId>> {
        if let Some(part) = self.part_named(name) {
            return Ok(Some(part));
        }
        let Some(tree) = self.package.tree(name, Extent::Whole, &Allowance::default())? else { return Ok(None) };
        let relationships = self.links_of(name).into_owned();
        self.hold(Part { relationships, ..Part::new(name, Role::Other, tree, true) }).map(Some)
    }

    /// The place of a new part, which an undone transaction may have made already.
    fn slot(&mut self, role: Role, name: &str, root: &str) -> Result<PartId> {
        if let Some(index) = self.parts.iter().position(|part| part.key == part_key(name)) {
            return Ok(PartId(index as u16));
        }
        let xml = format!("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\r\n{root}");
        self.hold(Part::new(name, role, Tree::parse(xml.into_bytes(), Extent::Whole).map_err(Error::Refused)?, false))
    }
}
