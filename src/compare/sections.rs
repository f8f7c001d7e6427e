//! Which header and footer of the old document each of the new one's is a version of.
//!
//! They pair by section and kind, following inheritance. Where the new document has one for what were two, or none,
//! it is given a part to hold the history.

use rustc_hash::FxHashMap;

use super::align::{Aligner, FlowPair, Grain, Script};
use super::flow::{Flow, Kind, Reading};
use super::reader::{Lens, Reader};
use super::tokens;
use crate::document::{Document, PartId, Role, Transaction, order};
use crate::error::{Error, Result};
use crate::xml::{At, Element, Extent, Importer, Name, NodeId, Tree, el, r, w};

const SLOTS: [(Name, &str); 6] = [
    (w::headerReference, "default"),
    (w::headerReference, "first"),
    (w::headerReference, "even"),
    (w::footerReference, "default"),
    (w::footerReference, "first"),
    (w::footerReference, "even"),
];

/// A header or footer, and the id of the relationship to it.
type Linked = (PartId, String);

struct Section {
    node: NodeId,
    /// The offset of its mark. The last has none.
    offset: Option<u32>,
    /// By slot, its own or inherited.
    stories: [Option<Linked>; 6],
}

fn own_reference<'a>(section: Element<'a>, (name, kind): (Name, &str)) -> Option<Element<'a>> {
    section.children_named(name).find(|reference| reference.attr(w::kind).as_deref().unwrap_or("default") == kind)
}

fn sections(document: &Document, body: &Flow) -> Vec<Section> {
    let links = document.links_of(document.name_of(PartId::MAIN));
    let marks = body.shown.pieces.iter().filter(|piece| piece.kind == Kind::Mark && piece.key != 0);
    let breaks = marks.filter_map(|mark| {
        Some((document.get(body.node(mark.node)).child(w::pPr)?.child(w::sectPr)?, Some(mark.span.start)))
    });
    let mut inherited: [Option<Linked>; 6] = Default::default();
    let section = |(element, offset): (Element<'_>, Option<u32>)| {
        for (story, slot) in inherited.iter_mut().zip(SLOTS) {
            let link = own_reference(element, slot)
                .and_then(|reference| links.iter().find(|link| link.id == reference.string(r::id)));
            *story = link.and_then(|link| Some((document.part_named(&link.target)?, link.id.clone()))).or(story.take());
        }
        Section { node: element.id, offset, stories: inherited.clone() }
    };
    breaks.chain(document.last_section().map(|last| (last, None))).map(section).collect()
}

/// The old and the new part of each header and footer, as they were paired.
pub type StoryPairs = Vec<(Option<PartId>, PartId)>;

pub struct Margins<'a> {
    pub old: &'a Document,
    pub readings: [&'a mut Reading; 2],
    pub lenses: [Lens<'a>; 2],
    pub grain: Grain,
}

impl Margins<'_> {
    /// Pairs and aligns the headers and footers, once the bodies have been aligned. With `adds_parts`, the new
    /// document is given those that it lacks.
    pub fn align(self, tx: &mut Transaction<'_>, script: &mut Script, adds_parts: bool) -> Result<StoryPairs> {
        let Margins { old, readings: [before, after], lenses: [old_lens, new_lens], grain } = self;
        let (from, to) = (
            sections(old, &before.flows[before.stories[&PartId::MAIN]]),
            sections(tx, &after.flows[after.stories[&PartId::MAIN]]),
        );
        let body: Option<&FlowPair> = script.flows.iter().find(|pair| pair.new == after.stories[&PartId::MAIN]);
        let became = |section: &Section| match section.offset {
            Some(offset) => body?.kept_at(offset).map(Some),
            None => Some(None),
        };
        let by_offset: FxHashMap<Option<u32>, &Section> =
            from.iter().filter_map(|section| Some((became(section)?, section))).collect();
        let is_recut = from.len() != to.len() || by_offset.len() != to.len();
        let mut content = |part: PartId| {
            let flow = Reader::new(old, old_lens, before).story(part);
            Some(tokens::key_of(&before.flows[flow].tokens)).filter(|_| before.flows[flow].tokens.len() > 1)
        };
        // By new part and old content: the part that holds that history.
        let mut holders: FxHashMap<(Option<PartId>, Option<u64>), Linked> = FxHashMap::default();
        let mut pairs = StoryPairs::new();
        let mut inherited: [Option<PartId>; 6] = Default::default();
        for section in &to {
            for (n, slot) in SLOTS.into_iter().enumerate() {
                let mut story = section.stories[n].clone();
                if let Some(partner) = by_offset.get(&section.offset) {
                    let (old_part, new_part) =
                        (partner.stories[n].as_ref().map(|&(part, _)| part), story.as_ref().map(|&(part, _)| part));
                    let key = (new_part, old_part.and_then(&mut content));
                    let is_taken = pairs.iter().any(|&(_, taken)| Some(taken) == new_part);
                    story = match (holders.get(&key), story) {
                        (Some(known), _) => Some(known.clone()),
                        (None, None) if key == (None, None) && inherited[n].is_none() => None,
                        (None, story) => {
                            let holder = match story.filter(|_| !is_taken) {
                                Some(story) => story,
                                None if adds_parts => add_story(tx, slot, new_part)?,
                                None => continue,
                            };
                            let &mut (part, _) = holders.entry(key).or_insert(holder.clone());
                            pairs.push((old_part, part));
                            Some(holder)
                        }
                    };
                }
                let Some((part, id)) = story.filter(|_| adds_parts) else { continue };
                let own = own_reference(tx.tree(PartId::MAIN).get(section.node), slot)
                    .map(|own| (own.id, own.string(r::id) == id));
                let mut editor = tx.edit(PartId::MAIN);
                match own {
                    Some((_, true)) => {}
                    Some((reference, false)) => editor.set_attr(reference, r::id, &id),
                    // Where sections come or go, one that inherited would inherit from another after the decision.
                    None if is_recut || inherited[n] != Some(part) => {
                        let (name, kind) = slot;
                        editor.add(
                            el(name).attr(w::kind, kind).attr(r::id, &id),
                            order::place_for(editor.get(section.node), name.local()),
                        );
                    }
                    None => {}
                }
                inherited[n] = Some(part);
            }
        }
        for &(part, _) in to.iter().flat_map(|section| section.stories.iter().flatten()) {
            if pairs.iter().all(|&(_, paired)| paired != part) {
                pairs.push((None, part));
            }
        }
        for &(from, to) in &pairs {
            let (from, to) = (
                from.map(|part| Reader::new(old, old_lens, before).story(part)),
                Reader::new(tx, new_lens, after).story(to),
            );
            let mut aligner = Aligner { old: before, new: after, grain, script };
            match from {
                Some(from) => aligner.flows(from, to),
                None => aligner.insert_story(to),
            }
        }
        Ok(pairs)
    }
}

/// A new header or footer, empty or like another, and the id of the relationship to it.
fn add_story(tx: &mut Transaction<'_>, (reference, _): (Name, &str), like: Option<PartId>) -> Result<Linked> {
    let (role, stem, root) = if reference == w::headerReference {
        (Role::Header, "header", w::hdr)
    } else {
        (Role::Footer, "footer", w::ftr)
    };
    let (part, id) = tx.add_part(
        role,
        stem,
        root,
        &format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{stem}"),
    )?;
    let top = tx.tree(part).root().id;
    let Some(like) = like else {
        tx.edit(part).add(el(w::p), At::End(top));
        return Ok((part, id));
    };
    let mut ids: Vec<(String, String)> = Vec::new();
    for link in tx.links_of(tx.name_of(like)).into_owned() {
        ids.push((link.id, tx.add_link(part, &link.type_uri, &link.target, link.external)?));
    }
    let model = Tree::parse(tx.tree(like).root().to_xml().into_bytes(), Extent::Whole).map_err(Error::Refused)?;
    let (mut editor, mut importer) = (tx.edit(part), Importer::default());
    for block in model.root().stored() {
        let copy = importer.element(&mut editor, block);
        editor.put(copy, At::End(top));
    }
    for node in editor.root().subtree().map(|e| e.id).collect::<Vec<NodeId>>() {
        match editor.get(node).name() {
            w::bookmarkStart | w::bookmarkEnd => editor.remove(node),
            w::p | w::tr => editor.remove_attr(node, crate::xml::w14::paraId),
            _ => editor.map_relationship_ids(node, &ids),
        }
    }
    Ok((part, id))
}
