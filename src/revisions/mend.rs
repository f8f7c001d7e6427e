//! Removing content, and mending what hung on it: fields, ranges, notes and comments.

use rustc_hash::FxHashSet;

use super::tags;
use crate::document::{
    AnchorKind, AnchorRef, FieldForm, FieldSpans, Index, NodeRef, PartId, Role, Transaction, is_revision, key_of,
};
use crate::xml::{At, Editor, Element, Name, NodeId, m, w};

/// What removed content has left behind so far.
#[derive(Default)]
pub struct Debris {
    /// Starts of ranges that may have lost all their content.
    suspects: Vec<NodeRef>,
    /// The references to notes and comments that went, by name and id.
    references: Vec<(Name, String)>,
    /// The paragraphs that lost a field character.
    cut: Vec<NodeRef>,
    /// The first runs of simple fields that were written out to be tracked, and may be so no longer.
    pub expanded: Vec<NodeRef>,
}

/// Whether an element holds nothing that a reader would miss.
fn is_hollow(element: Element<'_>) -> bool {
    let is_content =
        |e: Element<'_>| !e.local().ends_with("Pr") && !e.is(w::proofErr) && tags::range_of(e.name()).is_none();
    // From both ends at once, since markers gather where content was taken out.
    let backwards = std::iter::successors(element.last_stored(), |e| e.previous_stored());
    !element.stored().zip(backwards).any(|(one, other)| is_content(one) || is_content(other))
}

impl Debris {
    pub fn suspect(&mut self, part: PartId, starts: Vec<NodeId>) {
        self.suspects.extend(starts.into_iter().map(|node| NodeRef { part, node }));
    }

    /// Removes an element, and the wrappers that held nothing else. Range markers inside it stay where it was.
    pub fn discard(&mut self, editor: &mut Editor<'_>, part: PartId, node: NodeId) {
        let element = editor.get(node);
        let Some(parent) = element.parent() else { return };
        let is_block = matches!(element.name(), w::p | w::tbl | w::tr | w::tc);
        let whole_story = matches!(element.name(), w::footnote | w::endnote);
        let mut markers: Vec<NodeId> = Vec::new();
        for inner in element.subtree() {
            match inner.name() {
                w::r | w::t | w::delText => {}
                w::fldChar => {
                    self.cut.extend(inner.ancestor(w::p).map(|paragraph| NodeRef { part, node: paragraph.id }))
                }
                w::footnoteReference | w::endnoteReference | w::commentReference => {
                    self.references.push((inner.name(), inner.string(w::id).into_owned()));
                }
                name if tags::range_of(name).is_some() && !whole_story => {
                    let in_text_box = inner.ancestors().take_while(|e| e.id != node).any(|e| e.is(w::txbxContent));
                    markers.extend((!in_text_box).then_some(inner.id));
                }
                _ => {}
            }
        }
        let parent = parent.id;
        markers.iter().for_each(|&marker| editor.put(marker, At::Before(node)));
        self.suspect(part, markers);
        editor.remove(node);

        let parent = editor.get(parent);
        let wrapper = match parent.name() {
            w::hyperlink | w::fldSimple | w::smartTag | w::r | m::r | m::oMath | m::oMathPara => Some(parent),
            w::sdtContent if is_block => parent.parent(),
            w::customXml if is_block => Some(parent),
            name => Some(parent).filter(|_| is_revision(name)),
        };
        if let Some(wrapper) = wrapper.filter(|_| is_hollow(parent)) {
            self.discard(editor, part, wrapper.id);
        }
    }

    /// A field that lost its beginning or its end loses its other characters and its code. Its result stays as text.
    pub fn dissolve_fields(&mut self, tx: &mut Transaction<'_>, index: &Index, fields: &FieldSpans) {
        self.cut.dedup();
        let paragraphs = self.cut.drain(..).filter_map(|paragraph| index.position(paragraph));
        let mut suspects: Vec<usize> = paragraphs.flat_map(|n| fields.in_paragraph(n)).collect();
        suspects.sort_unstable();
        suspects.dedup();
        let alive = |at: AnchorRef| tx.get(index.node(at)).is_attached();
        let mut spares: Vec<AnchorRef> =
            fields.strays.iter().chain(&fields.replaced).copied().filter(|&stray| alive(stray)).collect();
        let mut remains: Vec<NodeRef> = Vec::new();
        for span in
            suspects.into_iter().map(|field| &fields.spans[field]).filter(|span| span.form == FieldForm::Complex)
        {
            let (begins, ends) = (alive(span.begin), alive(span.end));
            if begins && ends {
                continue;
            }
            // One end of a field may have been replaced as a tracked change.
            let replaces = |&spare: &AnchorRef| match index.anchor(spare).kind {
                _ if index.entries[spare.paragraph].container() != index.entries[span.begin.paragraph].container() => {
                    false
                }
                AnchorKind::FieldEnd => begins && spare > span.begin,
                AnchorKind::FieldBegin => ends && spare < span.end,
                _ => false,
            };
            if let Some(spare) = spares.iter().position(replaces) {
                spares.remove(spare);
                continue;
            }
            let of_fields = |kind| {
                matches!(
                    kind,
                    AnchorKind::FieldBegin | AnchorKind::FieldSeparator | AnchorKind::FieldEnd | AnchorKind::FieldCode
                )
            };
            let code = index
                .anchors_between(span.begin, span.code_end())
                .filter(|found| of_fields(found.1.kind))
                .map(|found| found.0);
            for at in
                code.chain([span.begin, span.code_end(), span.end]).filter(|&at| alive(at)).map(|at| index.node(at))
            {
                remains.push(at);
                remains.extend(tx.get(at).twins().iter().map(|twin| NodeRef { node: twin.id, ..at }));
            }
        }
        remains.into_iter().for_each(|at| self.discard(&mut tx.edit(at.part), at.part, at.node));
    }

    /// Removes notes and ranges that nothing holds up any more, and returns the ids of such comments.
    pub fn clear_up(mut self, tx: &mut Transaction<'_>, index: &Index) -> Vec<String> {
        for (reference, role) in [(w::footnoteReference, Role::Footnotes), (w::endnoteReference, Role::Endnotes)] {
            let (ids, Some(part)) = (self.orphans(tx, index, reference), tx.part(role)) else { continue };
            let notes: Vec<NodeId> =
                tx.tree(part).root().stored().filter(|note| ids.contains(&*note.string(w::id))).map(|e| e.id).collect();
            notes.into_iter().for_each(|note| self.discard(&mut tx.edit(part), part, note));
        }
        for at in self.expanded.iter().rev() {
            super::simple_fields::contract(&mut tx.edit(at.part), at.node);
        }
        for at in std::mem::take(&mut self.suspects) {
            let start = tx.get(at);
            let pair = tags::range_of(start.name()).filter(|pair| start.is(pair.0) && pair.0 != w::commentRangeStart);
            let Some((_, end)) = pair.filter(|_| start.is_attached()) else { continue };
            let is_content = |e: &Element<'_>| e.is_child_of(w::r) && !e.is(w::rPr) || e.is(m::r);
            let end = start
                .onwards()
                .take_while(|e| !is_content(e))
                .find(|e| e.is(end) && e.attr(w::id) == start.attr(w::id));
            if let Some(end) = end.map(|end| end.id) {
                [at.node, end].into_iter().for_each(|marker| tx.edit(at.part).remove(marker));
            }
        }
        self.orphans(tx, index, w::commentReference).into_iter().collect()
    }

    /// The ids whose last reference of this kind has gone.
    fn orphans(&self, tx: &Transaction<'_>, index: &Index, reference: Name) -> FxHashSet<String> {
        let mut ids: FxHashSet<String> =
            self.references.iter().filter(|row| row.0 == reference).map(|row| row.1.clone()).collect();
        if !ids.is_empty() {
            let comments = (reference == w::commentReference).then(|| index.anchors()).into_iter().flatten();
            let comments = comments.filter(|(_, anchor)| anchor.kind == AnchorKind::CommentReference).map(|(at, _)| at);
            let keys: FxHashSet<u64> = ids.iter().map(|id| key_of(id)).collect();
            let notes = index.references.iter().filter(|lead| lead.name == reference && keys.contains(&lead.id));
            for element in notes.map(|lead| lead.at).chain(comments).map(|at| tx.get(index.node(at))) {
                if element.is(reference) && element.is_attached() {
                    ids.remove(&*element.string(w::id));
                }
            }
        }
        ids
    }
}
