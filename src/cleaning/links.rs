//! Relationships and parts that nothing uses any more.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Account;
use crate::document::{Document, NodeRef, PartId, Transaction};
use crate::error::Result;
use crate::package::{Relationship, part_key, relationships_part};
use crate::words::count;
use crate::xml::{Element, NodeId, Ns, bare, w};

/// The relationships that mean something only if markup names them.
const NAMED: [&str; 15] = [
    "image",
    "hyperlink",
    "header",
    "footer",
    "oleObject",
    "package",
    "chart",
    "diagramData",
    "diagramLayout",
    "diagramQuickStyle",
    "diagramColors",
    "hdphoto",
    "control",
    "video",
    "aFChunk",
];

/// Each relationship that can be followed from the package's own, with the name of its source.
pub fn reachable(document: &Document) -> Vec<(String, Relationship)> {
    let (mut all, mut sources, mut seen) = (Vec::new(), vec![String::new()], FxHashSet::default());
    while let Some(source) = sources.pop() {
        for link in document.links_of(&source).iter() {
            sources.extend((!link.external && seen.insert(part_key(&link.target))).then(|| link.target.clone()));
            all.push((source.clone(), link.clone()));
        }
    }
    all
}

fn used_keys(document: &Document) -> FxHashSet<String> {
    let targets = reachable(document).into_iter().filter(|(_, link)| !link.external).map(|(_, link)| link.target);
    let names = targets.chain([String::new()]).flat_map(|name| [relationships_part(&name), name]);
    names.chain(["[Content_Types].xml".to_owned()]).map(|name| part_key(&name)).collect()
}

/// Removes relationships, each by its source and id, and the parts that only they led to.
pub fn unlink(tx: &mut Transaction<'_>, links: &[(String, String)]) -> Result<()> {
    if links.is_empty() {
        return Ok(());
    }
    let before = used_keys(tx);
    for group in links.chunk_by(|(one, _), (next, _)| one == next) {
        let ((source, _), ids): (_, FxHashSet<&str>) = (&group[0], group.iter().map(|(_, id)| &**id).collect());
        let part = tx.links_part(source)?;
        let rows: Vec<NodeId> = tx
            .tree(part)
            .root()
            .stored()
            .filter(|row| ids.contains(&*row.string(bare::Id)))
            .map(|row| row.id)
            .collect();
        rows.into_iter().for_each(|row| tx.edit(part).remove(row));
    }
    let mut gone: Vec<String> = before.difference(&used_keys(tx)).cloned().collect();
    gone.sort_unstable();
    gone.iter().for_each(|key| tx.drop_entry(key));
    Ok(())
}

/// The relationships that pass a test, for [`unlink`].
pub fn links_where(document: &Document, test: impl Fn(&Relationship) -> bool) -> Vec<(String, String)> {
    reachable(document).into_iter().filter(|(_, link)| test(link)).map(|(source, link)| (source, link.id)).collect()
}

fn ids_in(holder: Element<'_>) -> impl Iterator<Item = String> {
    let may_name = |e: &Element<'_>| {
        e.name().ns() != Ns::W
            || !matches!(e.name(), w::r | w::t | w::delText | w::p | w::ins | w::del)
                && !e.is_child_of(w::rPr)
                && !e.is_child_of(w::pPr)
    };
    holder.subtree().filter(may_name).flat_map(Element::relationship_ids).map(String::from)
}

/// Those of a part's relationships that pass a test and that its markup does not name.
fn unnamed(document: &Document, part: PartId, test: impl Fn(&Relationship) -> bool) -> Vec<(String, String)> {
    let (source, links) = (document.name_of(part), document.links_of(document.name_of(part)));
    let mut ids: Vec<&Relationship> = links.iter().filter(|link| NAMED.contains(&&*link.kind) && test(link)).collect();
    let used: FxHashSet<String> =
        if ids.is_empty() { FxHashSet::default() } else { ids_in(document.tree(part).root()).collect() };
    ids.retain(|link| !used.contains(&link.id));
    // A diagram's drawing is named by its data, and so goes with the last diagram.
    let is_data = |link: &&Relationship| link.kind == "diagramData";
    if ids.iter().any(is_data) && links.iter().filter(is_data).all(|link| !used.contains(&link.id)) {
        ids.extend(links.iter().filter(|link| link.kind == "diagramDrawing"));
    }
    ids.into_iter().map(|link| (source.to_owned(), link.id.clone())).collect()
}

/// Takes along the pictures, links and headers that only some removed nodes used.
pub fn sweep(tx: &mut Transaction<'_>, moved: impl Iterator<Item = NodeRef>) -> Result<()> {
    let mut named: FxHashMap<PartId, FxHashSet<String>> = FxHashMap::default();
    for at in moved.filter(|&at| tx.get(at).parent().is_none()) {
        ids_in(tx.get(at)).for_each(|id| _ = named.entry(at.part).or_default().insert(id));
    }
    let mut links: Vec<(String, String)> =
        named.iter().flat_map(|(&part, ids)| unnamed(tx, part, |link| ids.contains(&link.id))).collect();
    links.sort_unstable();
    unlink(tx, &links)
}

/// Every part that is WordprocessingML, the glossary's too, opened for editing.
pub fn open_all(tx: &mut Transaction<'_>) -> Result<Vec<PartId>> {
    let is_word = |name: &String| {
        tx.content_type(name).is_some_and(|kind| {
            kind.contains("wordprocessingml") && kind.ends_with("+xml") && !kind.contains("fontTable")
        })
    };
    let names: Vec<String> = reachable(tx)
        .into_iter()
        .filter(|(_, link)| !link.external)
        .map(|(_, link)| link.target)
        .filter(is_word)
        .collect();
    let mut parts: Vec<PartId> = names.iter().filter_map(|name| tx.open(name).transpose()).collect::<Result<_>>()?;
    parts.extend(tx.parts().filter(|(_, role)| role.holds_markup()).map(|(part, _)| part));
    parts.sort_unstable();
    parts.dedup();
    Ok(parts)
}

pub fn remove_leftovers(tx: &mut Transaction<'_>, account: &mut Account) -> Result<()> {
    let (parts, mut ids) = (open_all(tx)?, 0);
    for &part in parts.iter().filter(|&&part| tx.tree(part).mentions("rsid")).collect::<Vec<&PartId>>() {
        let mut editor = tx.edit(part);
        let bearers = editor.root().subtree().filter(|e| {
            matches!(e.name(), w::p | w::r | w::tr | w::sectPr | w::rsids) || e.is(w::rsid) && e.is_child_of(w::style)
        });
        for node in bearers.map(|e| e.id).collect::<Vec<NodeId>>() {
            let own = [w::rsidR, w::rsidRPr, w::rsidDel, w::rsidP, w::rsidRDefault, w::rsidTr, w::rsidSect]
                .map(|name| editor.get(node).attr(name).map(|_| name));
            ids += own.iter().flatten().count();
            own.into_iter().flatten().for_each(|name| editor.remove_attr(node, name));
            if matches!(editor.get(node).name(), w::rsids | w::rsid) {
                ids += 1;
                editor.remove(node);
            }
        }
    }
    let (thumbnails, unused): (_, Vec<(String, String)>) = (
        links_where(tx, |link| link.kind == "thumbnail"),
        parts.iter().flat_map(|&part| unnamed(tx, part, |_| true)).collect(),
    );
    unlink(tx, &[&thumbnails[..], &unused].concat())?;
    let used = used_keys(tx);
    let mut strays: Vec<String> =
        tx.entry_keys().filter(|key| !used.contains(*key) && !key.ends_with('/')).map(String::from).collect();
    strays.sort_unstable();
    strays.iter().for_each(|key| tx.drop_entry(key));
    let tallies = [
        (ids, "save id"),
        (thumbnails.len(), "thumbnail"),
        (unused.len(), "unused relationship"),
        (strays.len(), "unused part"),
    ];
    account.removed.extend(tallies.into_iter().filter(|&(n, _)| n > 0).map(|(n, noun)| count(n, noun)));
    Ok(())
}
