//! Starting, answering, editing, resolving and deleting comments.

use std::ops::Range;

use super::writable;
use crate::comments;
use crate::document::{Control, Edits, FieldForm, Place, Story, View};
use crate::drafting::difference::{Hunk, hunks_by_line};
use crate::error::{Error, Result};
use crate::review::{Outcome, Review, Selection};
use crate::revisions::Signature;
use crate::words::count;

/// Word refuses a file with more comments than this.
const MOST_COMMENTS: usize = 32_767;

pub(super) fn comment_text(text: &str) -> Result<String> {
    let text = writable(text)?.trim_end().to_owned();
    if text.is_empty() { Err(Error::refused("a comment needs some text")) } else { Ok(text) }
}

impl Review {
    pub(super) fn reply(&mut self, id: &str, text: &str, signature: &Signature) -> Result<(Outcome, Edits)> {
        let (thread, text) = (self.thread(id)?, comment_text(text)?);
        self.room_for_comment()?;
        let summary = format!("Replied to {}", self.whose_comment(&thread[0]));
        let (id, edits) =
            self.transact(|tx, derived| comments::reply(tx, &derived.index, &thread, &text, signature))?;
        Ok((Outcome { comment: Some(id), ..Outcome::saying(summary) }, edits))
    }

    pub(super) fn edit_comment(&mut self, id: &str, text: &str) -> Result<(Outcome, Edits)> {
        let (comment, new) = (self.comment(id)?.clone(), comment_text(text)?);
        let (old, summary) = (self.comment_text(&comment), format!("Edited {}", self.whose_comment(&comment)));
        if old == new {
            return Ok((Outcome::saying("The comment is unchanged"), Edits::default()));
        }
        // The place of each byte of the old text, and of its end.
        let (page, mut places) = (self.page(), Vec::new());
        for n in comment.paragraphs.clone() {
            places.extend(
                self.mapped_text(&page, n, View::Final).offsets.into_iter().map(|offset| Place::new(n, offset)),
            );
            places.push(page.whole(n).end);
        }
        drop(page);
        if places.len() != old.len() + 1 {
            return Err(Error::refused("that comment holds a table with changes, or no text at all; reply instead"));
        }
        let replacement = |hunk: Hunk| (places[hunk.old.start]..places[hunk.old.end], &new[hunk.new]);
        let replacements: Vec<(Range<Place>, &str)> = hunks_by_line(&old, &new).into_iter().map(replacement).collect();
        let ((), edits) = self.transact(|tx, derived| comments::edit(tx, &derived.index, &replacements))?;
        Ok((Outcome::saying(summary), edits))
    }

    pub(super) fn resolve(&mut self, id: &str, resolved: bool) -> Result<(Outcome, Edits)> {
        let thread = self.thread(id)?;
        let summary = format!("{} {}", if resolved { "Resolved" } else { "Reopened" }, self.whose_comment(&thread[0]));
        let ((), edits) = self.transact(|tx, _| comments::set_resolved(tx, &thread, resolved))?;
        Ok((Outcome::saying(summary), edits))
    }

    pub(super) fn delete_comment(&mut self, id: &str) -> Result<(Outcome, Edits)> {
        let doomed = self.with_replies(std::slice::from_ref(&self.comment(id)?.id));
        let replies =
            if doomed.len() > 1 { format!(" and {}", count(doomed.len() - 1, "reply")) } else { String::new() };
        let summary = format!("Deleted {}{replies}", self.whose_comment(&doomed[0]));
        let ((), edits) = self.transact(|tx, derived| {
            comments::delete(tx, &derived.index, &doomed);
            Ok(())
        })?;
        Ok((Outcome::saying(summary), edits))
    }

    fn room_for_comment(&self) -> Result<()> {
        let full = self.threads().comments.len() >= MOST_COMMENTS;
        if full {
            Err(Error::refused("the document has as many comments as Word can open; delete some first"))
        } else {
            Ok(())
        }
    }

    pub(super) fn add_comment(&mut self, on: Selection, text: &str, signature: &Signature) -> Result<(Outcome, Edits)> {
        let range = self.around_controls(self.around_fields(self.selected(on)?));
        self.room_for_comment()?;
        let story = self.index().entries[range.start.paragraph].story();
        if matches!(story, Story::Header | Story::Footer | Story::Textbox) {
            return Err(Error::refused(format!(
                "Word shows no comments in a {}; comment on the body instead",
                story.name()
            )));
        }
        let summary = format!("Commented on {}", self.clause(range.start.paragraph));
        let (id, edits) = self.transact(|tx, derived| comments::add(tx, &derived.index, range, text, signature))?;
        let caution = matches!(story, Story::Footnote | Story::Endnote)
            .then(|| "Word shows a comment in a note, but LibreOffice 7.4 cannot open a file that has one".to_owned());
        Ok((Outcome { comment: Some(id), notes: caution.into_iter().collect(), ..Outcome::saying(summary) }, edits))
    }

    /// Widens a range so that neither end is in a control that holds one value, whose content Word may replace.
    fn around_controls(&self, range: Range<Place>) -> Range<Place> {
        let control_around = |place: Place| {
            let inlines = self.page().inlines(place.paragraph);
            let under = inlines.iter().find(|inline| inline.len() > 0 && inline.end() > place.offset)?;
            let control = Control::around(under.element).find(|control| control.kind().holds_value())?;
            let inside = inlines.iter().filter(|inline| control.element.holds(inline.element.id));
            let extent = inside.map(|inline| inline.offset..inline.end()).reduce(|all, next| all.start..next.end)?;
            (extent.start < place.offset)
                .then_some(Place { offset: extent.start, ..place }..Place { offset: extent.end, ..place })
        };
        control_around(range.start).map_or(range.start, |control| control.start)
            ..control_around(range.end).map_or(range.end, |control| control.end)
    }

    /// Widens a range so that neither end is in a short field's result, where Word's next update would destroy it.
    fn around_fields(&self, range: Range<Place>) -> Range<Place> {
        let field_around = |place: Place| {
            let spans = self.spans().in_paragraph(place.paragraph).into_iter().map(|field| &self.spans().spans[field]);
            let short = spans.filter(|span| span.form != FieldForm::Link && span.begin.paragraph == span.end.paragraph);
            short.map(|span| span.extent(self.index())).find(|field| field.start < place && place < field.end)
        };
        field_around(range.start).map_or(range.start, |field| field.start)
            ..field_around(range.end).map_or(range.end, |field| field.end)
    }
}
