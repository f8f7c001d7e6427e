//! The only way to change a document: a set of edits that can be undone as one.

use std::ops::Deref;

use super::entries::EntryEdit;
use super::parts::Part;
use super::{Document, NodeRef, PartId, Role};
use crate::error::{Error, Result};
use crate::xml::{Edit, Editor, NodeId, Watermark, w};

/// The edits of one transaction.
#[derive(Default)]
pub struct Edits {
    /// By part.
    trees: Vec<Vec<Edit>>,
    entries: Vec<EntryEdit>,
}

impl Edits {
    pub fn is_empty(&self) -> bool {
        self.trees.iter().all(Vec::is_empty) && self.entries.is_empty()
    }

    /// Makes one set of these edits and some that were made after them.
    pub fn extend(&mut self, later: Edits) {
        self.trees.resize_with(self.trees.len().max(later.trees.len()), Vec::new);
        self.trees.iter_mut().zip(later.trees).for_each(|(edits, more)| edits.extend(more));
        self.entries.extend(later.entries);
    }

    pub fn touched(&self) -> impl Iterator<Item = NodeRef> {
        let of_part = (0..).zip(&self.trees);
        of_part.flat_map(|(part, edits)| {
            edits.iter().map(move |edit| NodeRef { part: PartId(part), node: edit.touched() })
        })
    }

    /// Each touched element. If a child came or went, also that child and the node that followed it.
    pub fn seams(&self) -> impl Iterator<Item = (NodeRef, Option<(NodeId, Option<NodeId>)>)> {
        let ends = self.trees.iter().flatten().map(|edit| match *edit {
            Edit::Link { node, next, .. } | Edit::Unlink { node, next, .. } => Some((node, next)),
            Edit::Retag { .. } => None,
        });
        self.touched().zip(ends)
    }

    /// Whether an entry that is not held as a tree came or went.
    pub fn changes_entries(&self) -> bool {
        !self.entries.is_empty()
    }

    /// The nodes that were placed or taken away.
    pub fn linked(&self) -> impl Iterator<Item = NodeRef> {
        (0..).zip(&self.trees).flat_map(|(part, edits)| {
            edits.iter().filter_map(move |edit| match *edit {
                Edit::Link { node, .. } | Edit::Unlink { node, .. } => Some(NodeRef { part: PartId(part), node }),
                Edit::Retag { .. } => None,
            })
        })
    }

    pub fn touches(&self, part: Option<PartId>) -> bool {
        part.and_then(|part| self.trees.get(usize::from(part.0))).is_some_and(|edits| !edits.is_empty())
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
        for (part, edits) in self.parts.iter_mut().zip(&edits.trees) {
            edits.iter().rev().for_each(|&edit| part.tree.undo(edit));
        }
        edits.entries.iter().rev().for_each(|edit| self.perform(edit, false));
        self.edited(edits);
    }

    pub fn redo(&mut self, edits: &Edits) {
        for (part, edits) in self.parts.iter_mut().zip(&edits.trees) {
            edits.iter().for_each(|&edit| part.tree.redo(edit));
        }
        edits.entries.iter().for_each(|edit| self.perform(edit, true));
        self.edited(edits);
    }

    fn edited(&mut self, edits: &Edits) {
        if edits.touches(self.part(Role::Styles)) {
            self.read_styles();
        }
        if edits.touches(self.part(Role::Settings)) {
            self.read_settings();
        }
    }

    /// Gives back the memory that the parts which have never been edited can do without.
    pub fn compact(&mut self) {
        self.parts.iter_mut().for_each(|part| part.tree.compact());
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
        if self.edits.trees.len() <= index {
            self.edits.trees.resize_with(index + 1, Vec::new);
        }
        Editor::new(&mut self.document.parts[index].tree, &mut self.edits.trees[index])
    }

    /// Makes the styles that this transaction has added known within it.
    pub fn reread_styles(&mut self) {
        if self.edits.touches(self.document.part(Role::Styles)) {
            self.document.read_styles();
        }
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

    pub(super) fn record(&mut self, edit: EntryEdit) {
        self.document.perform(&edit, true);
        self.edits.entries.push(edit);
    }

    pub(super) fn hold(&mut self, part: Part) -> Result<PartId> {
        let id =
            u16::try_from(self.parts.len()).map_err(|_| Error::refused("the file has too many parts to change"))?;
        self.document.parts.push(part);
        Ok(PartId(id))
    }
}
