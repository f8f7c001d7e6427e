//! Making tracked changes.

use super::signature::Signature;
use crate::document::{NodeRef, PartId, Transaction, runs};
use crate::xml::{At, Build, Editor, Name, NodeId, el, w, w16du};

/// Makes tracked changes in one part.
pub struct Tracker<'a> {
    pub editor: Editor<'a>,
    signature: Option<&'a Signature>,
    /// New revision markup, which still needs its ids. The end of a range follows its start.
    pub fresh: Vec<NodeId>,
}

impl<'a> Tracker<'a> {
    /// Runs `work` on a node and on each of its twins, then numbers the markup that it made. With no signature, the
    /// same edits are made untracked.
    pub fn on<'s>(
        tx: &mut Transaction<'_>,
        at: NodeRef,
        signature: impl Into<Option<&'s Signature>>,
        mut work: impl FnMut(&mut Tracker<'_>, NodeId),
    ) {
        let twins: Vec<NodeId> = tx.get(at).twins().iter().map(|twin| twin.id).collect();
        Tracker::in_part(tx, at.part, signature.into(), |tracker| {
            [at.node].into_iter().chain(twins).for_each(|node| work(tracker, node))
        });
    }

    pub fn in_part<T>(
        tx: &mut Transaction<'_>,
        part: PartId,
        signature: Option<&Signature>,
        work: impl FnOnce(&mut Tracker<'_>) -> T,
    ) -> T {
        let mut tracker = Tracker { editor: tx.edit(part), signature, fresh: Vec::new() };
        let outcome = work(&mut tracker);
        let mut id = String::new();
        for node in tracker.fresh {
            if !tx.tree(part).get(node).local().ends_with("End") {
                id = tx.fresh_id().to_string();
            }
            tx.edit(part).set_attr(node, w::id, &id);
        }
        outcome
    }

    pub fn is_tracking(&self) -> bool {
        self.signature.is_some()
    }

    /// Adds a `w:ins`, `w:del` or the like under the signature.
    pub fn mark(&mut self, name: Name, content: Vec<Build>, at: At) -> NodeId {
        let mut mark = el(name).attr(w::id, 0);
        if let Some(Signature { author, local, utc }) = self.signature {
            let utc = utc.as_ref().filter(|_| !super::is_range_marker(name));
            mark = mark.attr(w::author, author).attr_if(w::date, local.as_ref()).attr_if(w16du::dateUtc, utc);
        }
        let node = self.editor.add(mark.children(content), at);
        self.fresh.push(node);
        node
    }

    /// Inserts whatever `fill` puts in the holder that it is given, outside any revision that the place is in.
    pub fn insert(&mut self, at: At, fill: impl FnOnce(&mut Editor<'a>, NodeId)) {
        let at = runs::outside_revisions(&mut self.editor, at, &mut self.fresh);
        let holder =
            if self.is_tracking() { self.mark(w::ins, Vec::new(), at) } else { self.editor.add(el(w::ins), at) };
        fill(&mut self.editor, holder);
        if !self.is_tracking() {
            self.editor.unwrap(holder);
        }
    }

    /// Inserts text with a copy of some run properties.
    pub fn insert_text(&mut self, model: Option<NodeId>, text: &str, at: At) {
        if !text.is_empty() {
            self.insert(at, |editor, holder| runs::append(editor, holder, model, text));
        }
    }

    /// Strikes runs and equations. The author's own pending text simply goes, as in Word.
    pub fn strike(&mut self, units: &[NodeId]) {
        let mut open: Option<NodeId> = None;
        for &unit in units {
            let element = self.editor.get(unit);
            let insertion = element.parent().filter(|e| e.is(w::ins));
            let only_text = element
                .stored()
                .all(|e| matches!(e.name(), w::rPr | w::t | w::tab | w::br | w::noBreakHyphen | w::softHyphen));
            let is_own =
                |signature: &Signature| only_text && insertion.is_some_and(|e| e.string(w::author) == signature.author);
            if self.signature.is_none_or(is_own) {
                let insertion = insertion.map(|insertion| insertion.id);
                self.editor.remove(unit);
                if let Some(insertion) =
                    insertion.filter(|&insertion| self.editor.get(insertion).first_stored().is_none())
                {
                    self.editor.remove(insertion);
                }
                continue;
            }
            let deletion = open.filter(|&open| element.previous_stored().is_some_and(|e| e.id == open));
            let deletion = deletion.unwrap_or_else(|| self.mark(w::del, Vec::new(), At::Before(unit)));
            self.editor.put(unit, At::End(deletion));
            runs::spell_as_deleted(&mut self.editor, unit);
            open = Some(deletion);
        }
    }

    /// Tracks a control's own tags as inserted or as deleted.
    pub fn track_tags(&mut self, control: NodeId, inserted: bool) {
        if let Some(Signature { author, local, .. }) = self.signature {
            runs::track_tags(&mut self.editor, control, inserted, author, local.as_deref(), &mut self.fresh);
        }
    }
}
