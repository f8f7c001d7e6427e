//! A decision at work in one part.

use super::decision::Decision;
use super::mend::Debris;
use crate::document::PartId;
use crate::xml::{Editor, Element, NodeId, w};

pub(super) struct Work<'a> {
    pub editor: Editor<'a>,
    pub part: PartId,
    pub decision: Decision,
    pub debris: &'a mut Debris,
}

impl Work<'_> {
    pub fn get(&self, node: NodeId) -> Element<'_> {
        self.editor.get(node)
    }

    pub fn removes(&self, mark: NodeId) -> bool {
        self.decision.removes(self.get(mark).name())
    }

    pub fn discard(&mut self, node: NodeId) {
        self.debris.discard(&mut self.editor, self.part, node);
    }

    /// Removes a marker from properties, and the properties too if it was all that they held.
    pub fn clear(&mut self, marker: NodeId) {
        let holder = self.get(marker).parent().map(|holder| holder.id);
        self.editor.remove(marker);
        let optional = |e: Element<'_>| matches!(e.name(), w::rPr | w::pPr | w::trPr | w::tcPr | w::tblPrEx | w::numPr);
        if let Some(holder) =
            holder.filter(|&holder| optional(self.get(holder)) && self.get(holder).first_stored().is_none())
        {
            self.clear(holder);
        }
    }
}
