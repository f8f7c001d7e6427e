//! Bringing what imported markup has relationships to: addresses, pictures, charts, embedded files and headers.

use rustc_hash::FxHashMap;

use super::adopt::Imports;
use super::keys::{ENTRY_BYTES, drawing_id};
use crate::document::{Document, NO_RELATIONSHIPS, NodeRef, PartId, Role, Transaction};
use crate::error::{Error, Result};
use crate::package::{self, Relationship};
use crate::xml::{At, Editor, Extent, NodeId, Tree, bare, w};

#[derive(Default)]
pub struct Related {
    /// The new id of each relationship, by the parts that it is from and to, and its old id.
    ids: FxHashMap<([PartId; 2], String), String>,
    links: FxHashMap<PartId, FxHashMap<String, Relationship>>,
    /// The new name of each entry.
    names: FxHashMap<String, String>,
    notes: FxHashMap<PartId, FxHashMap<String, NodeId>>,
}

impl Related {
    /// A note of the source. Each is given once, since no two references may share one.
    pub fn note(&mut self, source: &Document, part: PartId, id: &str) -> Option<NodeId> {
        let read =
            || source.tree(part).root().children().map(|note| (note.string(w::id).into_owned(), note.id)).collect();
        self.notes.entry(part).or_insert_with(read).remove(id)
    }

    /// The id, in the part that markup has come to, of a relationship of the part that it came from.
    pub fn bring(
        &mut self,
        tx: &mut Transaction<'_>,
        imports: &mut Imports,
        source: &Document,
        parts: [PartId; 2],
        id: &str,
    ) -> Result<String> {
        let [from, to] = parts;
        if let Some(known) = self.ids.get(&(parts, id.to_owned())) {
            return Ok(known.clone());
        }
        let read =
            || source.links_of(source.name_of(from)).iter().map(|link| (link.id.clone(), link.clone())).collect();
        let Some(link) = self.links.entry(from).or_insert_with(read).get(id).cloned() else { return Ok(String::new()) };
        let new = match (&*link.kind, source.part_named(&link.target)) {
            _ if link.external => tx.add_link(to, &link.type_uri, &link.target, true)?,
            ("header" | "footer", Some(story)) => {
                let (role, root) = if link.kind == "header" { (Role::Header, w::hdr) } else { (Role::Footer, w::ftr) };
                let (part, id) = tx.add_part(role, &link.kind, root, &link.type_uri)?;
                let mut editor = tx.edit(part);
                let top = editor.root().id;
                for block in source.tree(story).root().stored() {
                    let copy = imports.element(&mut editor, story, part, block);
                    editor.put(copy, At::End(top));
                }
                if editor.root().first_stored().is_none() {
                    editor.add(crate::xml::el(w::p), At::End(top));
                }
                imports.strike_later(Some(NodeRef { part, node: top }));
                id
            }
            _ => {
                let mut bytes = read_entry(source, &link.target)?;
                if let Some(span) = drawing_id(&link, &bytes) {
                    // The entry is known by now, so that a drawing which names the data ends the circle.
                    self.ids.insert((parts, id.to_owned()), String::new());
                    let drawing =
                        self.bring(tx, imports, source, parts, &String::from_utf8_lossy(&bytes[span.clone()]))?;
                    bytes.splice(span, drawing.bytes());
                }
                let name = self.copy(tx, source, &link.target, bytes)?;
                tx.add_link(to, &link.type_uri, &name, false)?
            }
        };
        self.ids.insert((parts, id.to_owned()), new.clone());
        Ok(new)
    }

    /// Copies an entry with all that it needs, and gives its new name.
    fn copy(&mut self, tx: &mut Transaction<'_>, source: &Document, name: &str, bytes: Vec<u8>) -> Result<String> {
        let links = source.links_of(name);
        if let Some(known) = self.names.get(name) {
            return Ok(known.clone());
        }
        if links.is_empty()
            && tx.links_of(name).is_empty()
            && tx.entry(name, bytes.len()).is_some_and(|own| *own == *bytes)
        {
            return Ok(name.to_owned());
        }
        let new = tx.free_name(name);
        self.names.insert(name.to_owned(), new.clone());
        tx.add_entry(&new, source.content_type(name).as_deref(), bytes)?;
        if !links.is_empty() {
            let (mut tree, mut log) =
                (Tree::parse(NO_RELATIONSHIPS.into(), Extent::Whole).map_err(Error::Refused)?, Vec::new());
            for link in links.iter() {
                let target = match link.external {
                    true => link.target.clone(),
                    false => package::relative(
                        &new,
                        &self.copy(tx, source, &link.target, read_entry(source, &link.target)?)?,
                    ),
                };
                let row = [
                    (bare::Id, &*link.id),
                    (bare::Type, &link.type_uri),
                    (bare::Target, &target),
                    (bare::TargetMode, "External"),
                ];
                Editor::new(&mut tree, &mut log).add_to_root("Relationship", &row[..3 + usize::from(link.external)]);
            }
            tx.add_entry(&package::relationships_part(&new), None, tree.root().to_xml().into_bytes())?;
        }
        Ok(new)
    }
}

fn read_entry(source: &Document, name: &str) -> Result<Vec<u8>> {
    let unread = || {
        Error::refused(format!(
            "{name} is missing, damaged or too large to copy; open that file in Word and save it again"
        ))
    };
    source.entry(name, ENTRY_BYTES).map(Vec::from).ok_or_else(unread)
}
