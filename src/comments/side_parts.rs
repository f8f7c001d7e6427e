//! The rows that Word keeps for each comment in `commentsExtended`, `commentsIds`, `commentsExtensible` and `people`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::threads::key_of;
use crate::document::{NodeRef, PartId, Role, Transaction};
use crate::error::{Error, Result};
use crate::xml::{At, Build, Element, Name, NodeId, el, w, w14, w15, w16cex, w16cid};

/// Each part's role, file stem, root, and the start of its relationship's type.
const PARTS: [(Role, &str, Name, &str); 5] = [
    (Role::Comments, "comments", w::comments, "http://schemas.openxmlformats.org/officeDocument/2006"),
    (Role::CommentsExtended, "commentsExtended", w15::commentsEx, "http://schemas.microsoft.com/office/2011"),
    (Role::CommentsIds, "commentsIds", w16cid::commentsIds, "http://schemas.microsoft.com/office/2016/09"),
    (
        Role::CommentsExtensible,
        "commentsExtensible",
        w16cex::commentsExtensible,
        "http://schemas.microsoft.com/office/2018/08",
    ),
    (Role::People, "people", w15::people, "http://schemas.microsoft.com/office/2011"),
];

/// Appends a row to one of the comment parts, which is made if the file lacks it.
pub fn append(tx: &mut Transaction<'_>, role: Role, row: Build) -> Result<NodeRef> {
    let (_, stem, root, base) = PARTS.into_iter().find(|part| part.0 == role).unwrap_or(PARTS[0]);
    let part = tx.part_or_new(role, stem, root, &format!("{base}/relationships/{stem}"))?;
    let root = tx.tree(part).root();
    let at =
        root.last_stored().filter(|last| last.local() == "extLst").map_or(At::End(root.id), |list| At::Before(list.id));
    Ok(NodeRef { part, node: tx.edit(part).add(row, at) })
}

fn find(tx: &Transaction<'_>, role: Role, attribute: Name, value: &str) -> Option<NodeRef> {
    let part = tx.part(role)?;
    let row = tx.tree(part).root().children().find(|row| row.string(attribute).eq_ignore_ascii_case(value))?;
    Some(NodeRef { part, node: row.id })
}

/// A comment's key, and its `commentEx` row.
pub struct Entered {
    pub key: String,
    pub row: NodeRef,
}

/// The rows and keys that the file has, read once for however many comments need entering.
pub struct Register {
    extended: FxHashMap<String, NodeRef>,
    durable: FxHashSet<String>,
    used: Option<FxHashSet<u32>>,
}

fn rows<'a>(tx: &'a Transaction<'_>, role: Role, key: Name) -> impl Iterator<Item = (String, NodeRef)> + 'a {
    let of_part = move |part: PartId| {
        tx.tree(part).root().children().map(move |row| (row.string(key).to_uppercase(), NodeRef { part, node: row.id }))
    };
    tx.part(role).into_iter().flat_map(of_part)
}

impl Register {
    pub fn read(tx: &Transaction<'_>) -> Register {
        Register {
            extended: rows(tx, Role::CommentsExtended, w15::paraId).collect(),
            durable: rows(tx, Role::CommentsIds, w16cid::paraId).map(|(key, _)| key).collect(),
            used: None,
        }
    }

    /// An id of eight hex digits in Word's range that nothing in the file uses. It follows from `seed`, so that a
    /// replayed command makes the same file.
    fn fresh_key(&mut self, tx: &Transaction<'_>, seed: &str) -> String {
        let used = self.used.get_or_insert_with(|| {
            let attribute = |e: Element<'_>| match e.name() {
                w::p | w::tr => u32::from_str_radix(&e.attr(w14::paraId)?, 16).ok(),
                w15::commentEx => u32::from_str_radix(&e.attr(w15::paraId)?, 16).ok(),
                w16cid::commentId => u32::from_str_radix(&e.attr(w16cid::durableId)?, 16).ok(),
                _ => None,
            };
            tx.parts().flat_map(|(part, _)| tx.tree(part).root().subtree()).filter_map(attribute).collect()
        });
        let first = crc32fast::hash(seed.as_bytes()) % 0x7000_0000 + 1;
        format!("{:08X}", (first..).find(|&key| used.insert(key)).unwrap_or(first))
    }

    /// Gives a comment whatever it lacks of its key and rows.
    pub fn enter(&mut self, tx: &mut Transaction<'_>, comment: NodeRef, utc: Option<&str>) -> Result<Entered> {
        let element = tx.get(comment);
        let seed = format!("{}{}", element.string(w::id), element.string(w::date));
        let valid = |key: &String| u32::from_str_radix(key, 16).is_ok_and(|key| (1..0x8000_0000).contains(&key));
        let key = match key_of(element).filter(|key| valid(key) || self.extended.contains_key(key)) {
            Some(key) => key,
            None => {
                let last = element.subtree().filter(|e| e.is(w::p)).last().map(|e| e.id);
                let last = last.ok_or_else(|| Error::refused("that comment has no text to answer"))?;
                let key = self.fresh_key(tx, &seed);
                tx.edit(comment.part).set_attr(last, w14::paraId, &key);
                // Word's own value for text that it has not yet hashed.
                tx.edit(comment.part).set_attr(last, w14::textId, "77777777");
                key
            }
        };
        let row = match self.extended.get(&key) {
            Some(&row) => row,
            None => append(tx, Role::CommentsExtended, el(w15::commentEx).attr(w15::paraId, &key).attr(w15::done, 0))?,
        };
        self.extended.insert(key.clone(), row);
        if self.durable.insert(key.clone()) {
            let durable = self.fresh_key(tx, &key);
            append(
                tx,
                Role::CommentsIds,
                el(w16cid::commentId).attr(w16cid::paraId, &key).attr(w16cid::durableId, &durable),
            )?;
            if let Some(utc) = utc {
                let row = el(w16cex::commentExtensible).attr(w16cex::durableId, &durable).attr(w16cex::dateUtc, utc);
                append(tx, Role::CommentsExtensible, row)?;
            }
        }
        Ok(Entered { key, row })
    }
}

pub fn introduce(tx: &mut Transaction<'_>, author: &str) -> Result<()> {
    if find(tx, Role::People, w15::author, author).is_none() {
        let presence = el(w15::presenceInfo).attr(w15::providerId, "None").attr(w15::userId, author);
        append(tx, Role::People, el(w15::person).attr(w15::author, author).child(presence))?;
    }
    Ok(())
}

/// Removes the rows of the comments with these keys.
pub fn forget(tx: &mut Transaction<'_>, keys: &FxHashSet<String>) {
    let mut remove = |role: Role, attribute: Name, values: &FxHashSet<String>| -> FxHashSet<String> {
        let Some(part) = tx.part(role) else { return FxHashSet::default() };
        let rows = tx.tree(part).root().children().filter(|row| values.contains(&row.string(attribute).to_uppercase()));
        let rows: Vec<(NodeId, String)> =
            rows.map(|row| (row.id, row.string(w16cid::durableId).to_uppercase())).collect();
        rows.iter().for_each(|row| tx.edit(part).remove(row.0));
        rows.into_iter().map(|row| row.1).collect()
    };
    remove(Role::CommentsExtended, w15::paraId, keys);
    let durable = remove(Role::CommentsIds, w16cid::paraId, keys);
    remove(Role::CommentsExtensible, w16cex::durableId, &durable);
}
