//! Making imported markup at home: it gets ids of its own, and brings the styles, lists, notes, headers, pictures and
//! links that it needs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lists::Lists;
use super::related::Related;
use super::styles::StyleMap;
use crate::document::{Control, Document, Listing, NodeRef, PartId, Role, Transaction, View, is_revision, order};
use crate::error::Result;
use crate::revisions::{Signature, Tracker, range_of};
use crate::xml::{At, Editor, Element, Importer, Name, NodeId, bare, el, w, w14, wp};

const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

struct Import {
    from: PartId,
    at: NodeRef,
    /// Whether what is in it was imported with it.
    is_deep: bool,
}

/// What has been imported, and is still to be made at home.
#[derive(Default)]
pub struct Imports {
    importers: FxHashMap<(PartId, PartId), Importer>,
    pending: Vec<Import>,
    /// Tables, rows, cells, notes and headers that came whole.
    wholes: Vec<NodeRef>,
    /// The copies of controls, each with the author and date of its insertion if the source tracks that.
    controls: Vec<(NodeRef, Option<Signature>)>,
    /// Paragraph properties whose content was imported.
    pub snapshots: Vec<NodeRef>,
    /// Changes of properties whose snapshot was found not to be what the properties had been.
    pub overridden: Vec<NodeRef>,
}

impl Imports {
    pub fn element(&mut self, editor: &mut Editor<'_>, from: PartId, part: PartId, original: Element<'_>) -> NodeId {
        let node = self.importers.entry((from, part)).or_default().element(editor, original);
        self.pending.push(Import { from, at: NodeRef { part, node }, is_deep: true });
        node
    }

    pub fn tag(&mut self, editor: &mut Editor<'_>, from: PartId, part: PartId, original: Element<'_>) -> NodeId {
        let node = self.importers.entry((from, part)).or_default().tag(editor, original);
        if !original.is(w::r) {
            self.pending.push(Import { from, at: NodeRef { part, node }, is_deep: false });
        }
        node
    }

    pub fn count(&self) -> usize {
        self.pending.len()
    }

    /// What has been imported since there were so many.
    pub fn since(&self, count: usize) -> impl Iterator<Item = NodeRef> {
        self.pending[count..].iter().map(|import| import.at)
    }

    pub fn strike_later(&mut self, whole: Option<NodeRef>) {
        self.wholes.extend(whole);
    }

    pub fn note_shell(&mut self, copy: NodeRef, original: Option<Control<'_>>) {
        let Some(original) = original else { return };
        let opener = original.element.previous_stored().filter(|_| !original.is_shown(View::Original));
        self.controls.push((copy, opener.map(Signature::of)));
    }
}

pub struct Adopter<'a> {
    source: &'a Document,
    lists: &'a Lists,
    /// With one, all that is imported is deleted under it.
    signature: Option<&'a Signature>,
    /// The ids that the source's comments have here. The markers of any other are dropped.
    pub comments: FxHashMap<String, String>,
    bookmarks: FxHashSet<String>,
    styles: StyleMap,
    related: Related,
    list_ids: FxHashMap<usize, i32>,
    definitions: FxHashMap<usize, i32>,
    /// The starts of ranges that have not met their ends, and the ends that have not met their starts.
    unpaired: FxHashMap<(PartId, Name, String), Vec<NodeRef>>,
    /// Paragraph properties, each with the list and level that it had in the source.
    listed: Vec<(NodeRef, Option<(usize, usize)>)>,
    next_drawing: Option<i32>,
}

impl<'a> Adopter<'a> {
    /// `bookmarks` has the names that are taken.
    pub fn new(
        source: &'a Document,
        target: &Document,
        lists: &'a Lists,
        signature: Option<&'a Signature>,
        bookmarks: FxHashSet<String>,
    ) -> Adopter<'a> {
        let (comments, related, list_ids, definitions, unpaired, listed, next_drawing) = Default::default();
        Adopter {
            source,
            lists,
            signature,
            comments,
            bookmarks,
            styles: StyleMap::new(target),
            related,
            list_ids,
            definitions,
            unpaired,
            listed,
            next_drawing,
        }
    }

    pub fn adopt(mut self, tx: &mut Transaction<'_>, imports: &mut Imports) -> Result<()> {
        std::mem::take(&mut imports.snapshots).into_iter().for_each(|snapshot| self.note_list(tx, snapshot));
        loop {
            for import in std::mem::take(&mut imports.pending) {
                let elements = tx.get(import.at).subtree().take(if import.is_deep { usize::MAX } else { 1 });
                for node in elements.map(|e| e.id).collect::<Vec<NodeId>>() {
                    self.element(tx, imports, import.from, NodeRef { node, ..import.at })?;
                }
            }
            while let Some(id) = self.styles.pending.pop() {
                self.import_style(tx, imports, &id)?;
            }
            if imports.pending.is_empty() {
                tx.reread_styles();
                std::mem::take(&mut self.listed)
                    .into_iter()
                    .try_for_each(|(at, place)| self.enlist(tx, imports, at, place))?;
            }
            if imports.pending.is_empty() {
                break;
            }
        }
        self.pair_ranges(tx);
        for (at, inserted_by) in std::mem::take(&mut imports.controls) {
            let signature = self.signature.or(inserted_by.as_ref());
            Tracker::in_part(tx, at.part, signature, |tracker| tracker.track_tags(at.node, self.signature.is_none()));
        }
        for at in std::mem::take(&mut imports.wholes).into_iter().filter(|_| self.signature.is_some()) {
            Tracker::in_part(tx, at.part, self.signature, |tracker| tracker.strike_all(at.node));
        }
        Ok(())
    }

    fn element(&mut self, tx: &mut Transaction<'_>, imports: &mut Imports, from: PartId, at: NodeRef) -> Result<()> {
        let element = tx.get(at);
        match element.name() {
            w::t | w::delText | w::r | w::rPr => return Ok(()),
            w::p | w::tr => {
                [w14::paraId, w14::textId].into_iter().for_each(|name| tx.edit(at.part).remove_attr(at.node, name));
            }
            w::pPr if !element.is_child_of(w::lvl) => self.note_list(tx, at),
            w::pStyle | w::rStyle | w::tblStyle | w::basedOn | w::next | w::link => {
                match self.styles.id_for(self.source, &element.string(w::val)) {
                    Some(id) if id == element.string(w::val) => {}
                    Some(id) => tx.edit(at.part).set_attr(at.node, w::val, &id),
                    None => tx.edit(at.part).remove(at.node),
                }
            }
            w::footnoteReference | w::endnoteReference => self.import_note(tx, imports, at)?,
            w::commentRangeStart | w::commentRangeEnd | w::commentReference => {
                match self.comments.get(&*element.string(w::id)) {
                    Some(id) => tx.edit(at.part).set_attr(at.node, w::id, id),
                    None => tx.edit(at.part).remove(at.node),
                }
            }
            w::id if element.is_child_of(w::sdtPr) => tx.edit(at.part).remove(at.node),
            wp::docPr => {
                let last = || {
                    tx.parts()
                        .flat_map(|(part, _)| tx.tree(part).root().subtree())
                        .filter(|e| e.is(wp::docPr))
                        .filter_map(|e| e.number(bare::id))
                        .max()
                };
                let id = self.next_drawing.or_else(last).unwrap_or(0).wrapping_add(1) & i32::MAX;
                self.next_drawing = Some(id);
                tx.edit(at.part).set_attr(at.node, bare::id, &id.to_string());
            }
            name if let Some((start, _)) = range_of(name) => {
                self.unpaired.entry((from, start, element.string(w::id).into_owned())).or_default().push(at)
            }
            name if is_revision(name) => {
                let id = tx.fresh_id().to_string();
                tx.edit(at.part).set_attr(at.node, w::id, &id);
            }
            _ => {
                let mut ids: Vec<(String, String)> = Vec::new();
                for id in element.relationship_ids().map(String::from).collect::<Vec<String>>() {
                    let new = self.related.bring(tx, imports, self.source, [from, at.part], &id)?;
                    ids.push((id, new));
                }
                tx.edit(at.part).map_relationship_ids(at.node, &ids);
            }
        }
        Ok(())
    }

    /// A range comes only with both its ends, and a bookmark only under a name that is free.
    fn pair_ranges(&mut self, tx: &mut Transaction<'_>) {
        let mut ranges: Vec<Vec<NodeRef>> = self.unpaired.drain().map(|(_, markers)| markers).collect();
        ranges.sort_unstable();
        for markers in ranges {
            let start = markers.iter().map(|&at| tx.get(at)).find(|marker| marker.local().ends_with("Start"));
            let is_whole = markers.len() == 2 && markers.iter().any(|&at| tx.get(at).local().ends_with("End"));
            let is_free = |start: Element<'_>| {
                !start.is(w::bookmarkStart) || self.bookmarks.insert(start.string(w::name).to_lowercase())
            };
            let id = (is_whole && start.is_some_and(is_free)).then(|| tx.fresh_id().to_string());
            for at in markers {
                match &id {
                    Some(id) => tx.edit(at.part).set_attr(at.node, w::id, id),
                    None => tx.edit(at.part).remove(at.node),
                }
            }
        }
    }

    fn import_note(&mut self, tx: &mut Transaction<'_>, imports: &mut Imports, reference: NodeRef) -> Result<()> {
        let (role, stem, root) = match tx.get(reference).name() {
            w::footnoteReference => (Role::Footnotes, "footnotes", w::footnotes),
            _ => (Role::Endnotes, "endnotes", w::endnotes),
        };
        let id = tx.get(reference).string(w::id).into_owned();
        let Some((from, note)) =
            self.source.part(role).and_then(|from| Some((from, self.related.note(self.source, from, &id)?)))
        else {
            return Ok(());
        };
        let (is_first, notes) = (tx.part(role).is_none(), self.source.tree(from).root());
        let part = tx.part_or_new(role, stem, root, &format!("{OFFICE}/{stem}"))?;
        let (mut editor, separators) =
            (tx.edit(part), notes.children().filter(|note| is_first && note.attr(w::kind).is_some()));
        let top = editor.root().id;
        for original in separators.chain([notes.beside(note)]) {
            let copy = imports.element(&mut editor, from, part, original);
            editor.put(copy, At::End(top));
        }
        let (copy, id) = (editor.root().last_stored().map_or(top, |last| last.id), tx.fresh_id().to_string());
        tx.edit(part).set_attr(copy, w::id, &id);
        tx.edit(reference.part).set_attr(reference.node, w::id, &id);
        imports.strike_later(Some(NodeRef { part, node: copy }));
        Ok(())
    }

    fn import_style(&mut self, tx: &mut Transaction<'_>, imports: &mut Imports, id: &str) -> Result<()> {
        let styles = self.source.styles(View::Markup);
        let (Some(from), Some(node)) = (self.source.part(Role::Styles), styles.get(styles.find(id)).node) else {
            return Ok(());
        };
        let (part, own) = (
            tx.part_or_new(Role::Styles, "styles", w::styles, &format!("{OFFICE}/styles"))?,
            self.styles.id_for(self.source, id),
        );
        let mut editor = tx.edit(part);
        let (copy, root) =
            (imports.element(&mut editor, from, part, self.source.tree(from).get(node)), editor.root().id);
        editor.put(copy, At::End(root));
        editor.set_attr(copy, w::styleId, &own.unwrap_or_default());
        editor.remove_attr(copy, w::default);
        // Each paragraph is told its list itself.
        if let Some(list) =
            editor.get(copy).child(w::pPr).and_then(|properties| properties.child(w::numPr)).map(|list| list.id)
        {
            editor.remove(list);
        }
        Ok(())
    }

    /// The properties must still have the source's ids.
    fn note_list(&mut self, tx: &Transaction<'_>, properties: NodeRef) {
        let (styles, element) = (self.source.styles(View::Markup), tx.get(properties));
        if element.ancestor(w::style).is_none() {
            self.listed.push((
                properties,
                self.lists.old.of_paragraph(&Listing::of(Some(element), styles, View::Final), styles),
            ));
        }
    }

    /// Says in some paragraph properties what list they are in, unless they mean that one already.
    fn enlist(
        &mut self,
        tx: &mut Transaction<'_>,
        imports: &mut Imports,
        at: NodeRef,
        place: Option<(usize, usize)>,
    ) -> Result<()> {
        let styles = tx.styles(View::Markup);
        let listing = Listing::of(Some(tx.get(at)), styles, View::Final);
        let (now, is_direct) =
            (self.lists.new.of_paragraph(&listing, styles), listing.num_id.is_some_and(|id| id != 0));
        let (id, level) = match place {
            None if now.is_none() && !is_direct => return Ok(()),
            Some((list, level)) if now.is_some() && self.lists.lists.get(&list).map(|&list| (list, level)) == now => {
                return Ok(());
            }
            Some((list, level)) => (self.list_id(tx, imports, list)?, level),
            None => (0, 0),
        };
        let mut editor = tx.edit(at.part);
        let list = order::child(&mut editor, at.node, w::numPr);
        order::set(&mut editor, list, el(w::ilvl).attr(w::val, level));
        order::set(&mut editor, list, el(w::numId).attr(w::val, id));
        Ok(())
    }

    /// The `w:numId` here for a list of the source, which is imported if it has become none of this document's.
    fn list_id(&mut self, tx: &mut Transaction<'_>, imports: &mut Imports, list: usize) -> Result<i32> {
        let kept =
            self.lists.lists.get(&list).and_then(|&list| self.lists.new.lists[list].source).map(|source| source.id);
        if let Some(id) = kept.or(self.list_ids.get(&list).copied()) {
            return Ok(id);
        }
        let (Some(from), Some(original)) = (self.source.part(Role::Numbering), self.lists.old.lists[list].source)
        else {
            return Ok(0);
        };
        let shared =
            self.lists.shared_definition([self.source, tx], list).and_then(|list| self.lists.new.lists[list].source);
        let part = tx.part_or_new(Role::Numbering, "numbering", w::numbering, &format!("{OFFICE}/numbering"))?;
        let (mut editor, family) = (tx.edit(part), self.lists.old.lists[list].family);
        let next = |editor: &Editor<'_>, name: Name, id: Name| {
            editor.root().children_named(name).filter_map(|e| e.number(id)).max().unwrap_or(0).saturating_add(1)
        };
        let mut add = |editor: &mut Editor<'_>, original: NodeId, name: Name, attribute: Name| {
            let (id, copy) = (
                next(editor, name, attribute),
                imports.element(editor, from, part, self.source.tree(from).get(original)),
            );
            let later = editor
                .root()
                .stored()
                .find(|e| name == w::abstractNum && e.is(w::num) || e.local() == "numIdMacAtCleanup");
            editor.put(copy, later.map_or(At::End(editor.root().id), |later| At::Before(later.id)));
            editor.set_attr(copy, attribute, &id.to_string());
            editor.remove_attr(copy, crate::xml::w16cid::durableId);
            // What ties a definition to styles, or to one with the same identity, stays with the document's own.
            let ties = editor.get(copy).subtree().filter(|e| {
                matches!(e.name(), w::pStyle | w::styleLink | w::numStyleLink | w::nsid | w::name | w::lvlPicBulletId)
            });
            ties.map(|tie| tie.id).collect::<Vec<NodeId>>().into_iter().for_each(|tie| editor.remove(tie));
            (id, copy)
        };
        let definition = match shared
            .and_then(|shared| editor.get(shared.definition).number(w::abstractNumId))
            .or(self.definitions.get(&family).copied())
        {
            Some(id) => id,
            None => {
                let (id, _) = add(&mut editor, original.definition, w::abstractNum, w::abstractNumId);
                *self.definitions.entry(family).or_insert(id)
            }
        };
        let (id, num) = add(&mut editor, original.num, w::num, w::numId);
        if let Some(base) = editor.get(num).child(w::abstractNumId).map(|base| base.id) {
            editor.set_attr(base, w::val, &definition.to_string());
        }
        self.list_ids.insert(list, id);
        Ok(id)
    }
}
