//! The only way to change a document: a set of edits that can be undone as one.

use std::ops::Deref;

use super::parts::Part;
use super::{Document, NodeRef, PartId, Role};
use crate::error::{Error, Result};
use crate::package;
use crate::xml::{Edit, Editor, Extent, Name, Ns, Tree, Watermark, bare, w};

/// The edits of one transaction, by part.
#[derive(Default)]
pub struct Edits(Vec<Vec<Edit>>);

impl Edits {
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }

    /// Makes one set of these edits and some that were made after them.
    pub fn extend(&mut self, later: Edits) {
        self.0.resize_with(self.0.len().max(later.0.len()), Vec::new);
        self.0.iter_mut().zip(later.0).for_each(|(edits, more)| edits.extend(more));
    }

    pub fn touched(&self) -> impl Iterator<Item = NodeRef> {
        let of_part = (0..).zip(&self.0);
        of_part.flat_map(|(part, edits)| {
            edits.iter().map(move |edit| NodeRef { part: PartId(part), node: edit.touched() })
        })
    }

    /// The nodes that were placed or taken away.
    pub fn linked(&self) -> impl Iterator<Item = NodeRef> {
        (0..).zip(&self.0).flat_map(|(part, edits)| {
            edits.iter().filter_map(move |edit| match *edit {
                Edit::Link { node, .. } | Edit::Unlink { node, .. } => Some(NodeRef { part: PartId(part), node }),
                Edit::Retag { .. } => None,
            })
        })
    }

    pub fn touches(&self, part: Option<PartId>) -> bool {
        part.and_then(|part| self.0.get(usize::from(part.0))).is_some_and(|edits| !edits.is_empty())
    }
}

pub struct Transaction<'a> {
    document: &'a mut Document,
    edits: Edits,
    next_id: Option<u32>,
}

impl Deref for Transaction<'_> {
    type Target = Document;

    fn deref(&self) -> &Document {
        self.document
    }
}

impl Document {
    /// Runs `work` as one transaction. If it fails, its edits are undone.
    pub fn transact<T>(&mut self, work: impl FnOnce(&mut Transaction<'_>) -> Result<T>) -> Result<(T, Edits)> {
        let mut transaction = Transaction { document: self, edits: Edits::default(), next_id: None };
        let outcome = work(&mut transaction);
        let edits = transaction.edits;
        match outcome {
            Ok(_) => self.edited(&edits),
            Err(_) => self.undo(&edits),
        }
        outcome.map(|value| (value, edits))
    }

    pub fn undo(&mut self, edits: &Edits) {
        for (part, edits) in self.parts.iter_mut().zip(&edits.0) {
            edits.iter().rev().for_each(|&edit| part.tree.undo(edit));
        }
        self.edited(edits);
    }

    pub fn redo(&mut self, edits: &Edits) {
        for (part, edits) in self.parts.iter_mut().zip(&edits.0) {
            edits.iter().for_each(|&edit| part.tree.redo(edit));
        }
        self.edited(edits);
    }

    fn edited(&mut self, edits: &Edits) {
        if edits.touches(self.part(Role::Styles)) {
            self.read_styles();
        }
    }

    pub fn watermarks(&self) -> Vec<Watermark> {
        self.parts.iter().map(|part| part.tree.watermark()).collect()
    }

    /// Gives back the storage that a trial transaction took, once it has been undone.
    pub fn shrink_to(&mut self, marks: Vec<Watermark>) {
        self.parts.iter_mut().zip(marks).for_each(|(part, mark)| part.tree.shrink_to(mark));
    }
}

impl Transaction<'_> {
    pub fn edit(&mut self, part: PartId) -> Editor<'_> {
        let index = usize::from(part.0);
        if self.edits.0.len() <= index {
            self.edits.0.resize_with(index + 1, Vec::new);
        }
        Editor::new(&mut self.document.parts[index].tree, &mut self.edits.0[index])
    }

    /// The edits so far.
    pub fn edits(&self) -> &Edits {
        &self.edits
    }

    /// An annotation id that no part uses.
    pub fn fresh_id(&mut self) -> u32 {
        let id = self.next_id.unwrap_or_else(|| {
            let elements = self.parts.iter().flat_map(|part| part.tree.root().subtree());
            let bearers = elements.filter(|e| !matches!(e.name(), w::r | w::t | w::p | w::rPr | w::pPr));
            // Permission ranges have random ids up to the top of the range, which would leave no room above.
            let ids = bearers.filter_map(|e| e.number(w::id)).filter(|id| (0..1 << 30).contains(id));
            ids.max().map_or(0, |id| id.unsigned_abs() + 1)
        });
        self.next_id = Some(id + 1);
        id
    }

    /// The part with this role. If there is none, one is added with its content type and relationship, and the
    /// caller must put something in it.
    pub fn part_or_new(&mut self, role: Role, stem: &str, root: Name, relationship: &str) -> Result<PartId> {
        if let Some(part) = self.part(role) {
            return Ok(part);
        }
        let main = self.parts[0].name.clone();
        let (folder, strict) =
            (package::folder_of(&main), self.tree(PartId::MAIN).root().namespace() == Ns::W.uri(true));
        let files = (0..).map(|n: u32| if n == 0 { format!("{stem}.xml") } else { format!("{stem}{n}.xml") });
        let file =
            files.into_iter().find(|file| !self.package.contains(&format!("{folder}{file}"))).unwrap_or_default();
        let (name, prefix) = (format!("{folder}{file}"), root.ns().prefix());
        let xml = format!(r#"<{prefix}:{} xmlns:{prefix}="{}"/>"#, root.local(), root.ns().uri(strict));
        let part = self.slot(role, &name, &xml)?;

        let types = self.part(Role::ContentTypes);
        let types = types
            .ok_or_else(|| Error::refused("the file has no list of content types; save it again in Word first"))?;
        let same_part = |named: &str| package::part_key(named) == package::part_key(&name);
        if !self.tree(types).root().stored().any(|row| same_part(&row.string(bare::PartName))) {
            let kind = format!("application/vnd.openxmlformats-officedocument.wordprocessingml.{stem}+xml");
            self.edit(types)
                .add_to_root("Override", &[(bare::PartName, &format!("/{name}")), (bare::ContentType, &kind)]);
        }

        let empty = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>"#;
        let links = self.slot(Role::MainRelationships, &package::relationships_part(&main), empty)?;
        let kind = relationship.replace(Ns::R.uri(false), Ns::R.uri(strict));
        let rows = package::relationships(self.tree(links), &main);
        // A relationship may have outlived its part.
        if !rows.iter().any(|row| same_part(&row.target)) {
            let id = (1..)
                .map(|n: u32| format!("rId{n}"))
                .find(|id| rows.iter().all(|row| row.id != *id))
                .unwrap_or_default();
            self.edit(links)
                .add_to_root("Relationship", &[(bare::Id, &id), (bare::Type, &kind), (bare::Target, &file)]);
        }
        Ok(part)
    }

    /// The place of a part, which an undone transaction may have made already.
    fn slot(&mut self, role: Role, name: &str, root: &str) -> Result<PartId> {
        let parts = &mut self.document.parts;
        let index = parts.iter().position(|part| part.role == role).unwrap_or(parts.len());
        if index == parts.len() {
            let xml = format!("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\r\n{root}");
            let tree = Tree::parse(xml.into_bytes(), Extent::Whole).map_err(Error::Refused)?;
            parts.push(Part { name: name.to_owned(), role, tree, stored: false, relationships: Vec::new() });
        }
        Ok(PartId(index as u16))
    }
}
