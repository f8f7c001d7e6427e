//! From the ids and numbers that a command gives to what they name.

use std::ops::Range;

use crate::comments::Comment;
use crate::controls;
use crate::document::{NodeRef, Place};
use crate::error::{Error, Result};
use crate::review::{Review, Selection};
use crate::revisions::{Changes, Half};
use crate::xml::w;

pub(super) fn chosen_among(changes: &Changes, ids: &[String]) -> Result<Vec<(usize, Option<Half>)>> {
    let unknown =
        |id: &str| Error::refused(format!("there is no change with the id {id}; `docxrev revisions` lists them"));
    let mut chosen = changes.find(ids).map_err(unknown)?;
    chosen.sort_by_key(|row| row.0);
    chosen.dedup();
    Ok(chosen)
}

impl Review {
    pub(crate) fn chosen(&self, ids: &[String]) -> Result<Vec<(usize, Option<Half>)>> {
        chosen_among(self.changes(), ids)
    }

    /// The index of the paragraph with this number, if it can take an edit.
    pub(crate) fn numbered(&self, number: usize) -> Result<usize> {
        match number.checked_sub(1).filter(|&n| n < self.index().numbered) {
            Some(n) if self.document.get(self.index().entries[n].at).is(w::p) => Ok(n),
            Some(_) => Err(Error::refused(format!("paragraph {number} is imported content, which only Word can open"))),
            None => Err(Error::refused(format!(
                "there is no paragraph {number}; the document has {}",
                self.index().numbered
            ))),
        }
    }

    pub(in crate::review) fn selected(&self, selection: Selection) -> Result<Range<Place>> {
        let Range { start, end } = selection.range();
        let [first, last] =
            [start, end].map(|place| self.numbered(place.paragraph.wrapping_add(1)).map(|n| &self.index().entries[n]));
        if first?.container() != last?.container() || start > end {
            return Err(Error::refused(
                "a selection must stay within the body, or within one note, header or text box",
            ));
        }
        Ok(start.min(self.index().end_of(start.paragraph))..end.min(self.index().end_of(end.paragraph)))
    }

    pub(in crate::review) fn field_numbered(&self, number: usize) -> Result<usize> {
        let field = number.checked_sub(1).filter(|&field| field < self.spans().spans.len());
        field.ok_or_else(|| {
            Error::refused(format!("there is no field {number}; `docxrev fields` and `docxrev controls` list them"))
        })
    }

    /// Content controls are numbered on from the last field.
    pub(in crate::review) fn control_numbered(&self, number: usize) -> Option<NodeRef> {
        let n = number.checked_sub(self.spans().spans.len() + 1)?;
        controls::all(&self.document).get(n).copied()
    }

    pub(crate) fn number_of_control(&self, control: NodeRef) -> Option<usize> {
        controls::all(&self.document).iter().position(|at| *at == control).map(|n| self.spans().spans.len() + n + 1)
    }

    pub(in crate::review) fn comment(&self, id: &str) -> Result<&Comment> {
        self.threads().find(id).ok_or_else(|| {
            Error::refused(format!("there is no comment with the id {id}; `docxrev comments` lists them"))
        })
    }

    pub(super) fn thread(&self, id: &str) -> Result<Vec<Comment>> {
        Ok(self.threads().thread_of(&self.comment(id)?.id).to_vec())
    }

    pub(super) fn with_replies(&self, ids: &[String]) -> Vec<Comment> {
        let ids: rustc_hash::FxHashSet<&String> = ids.iter().collect();
        let goes = |comment: &&Comment| {
            ids.contains(&comment.id) || comment.parent.as_ref().is_some_and(|parent| ids.contains(parent))
        };
        self.threads().comments.iter().filter(goes).cloned().collect()
    }
}
