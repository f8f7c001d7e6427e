//! Each command: what it checks, the transaction that it runs, and what it reports.

use std::collections::BTreeMap;
use std::ops::Range;

use super::derived::Derived;
use super::history::Action;
use super::{Command, Outcome, Review, Selection};
use crate::comments::{self, Comment};
use crate::document::{Edits, FieldForm, NodeRef, Place, Story, Transaction};
use crate::error::{Error, Result};
use crate::fields::{Control, Environment, FieldStatus, Form, Update, Values};
use crate::revisions::{self, Decision, Half, Scope, Signature};
use crate::words::{count, excerpt, named};
use crate::xml::{self, w};

/// Word refuses a file with more comments than this.
const MOST_COMMENTS: usize = 32_767;

/// Typed text with plain line ends, if a Word file can hold it.
pub(super) fn writable(text: &str) -> Result<String> {
    match xml::unwritable(text) {
        Some(c) => Err(Error::refused(format!(
            "the text has the character U+{:04X}, which a Word file cannot hold; remove it",
            u32::from(c)
        ))),
        None => Ok(text.replace("\r\n", "\n").replace('\r', "\n")),
    }
}

fn comment_text(text: &str) -> Result<String> {
    let text = writable(text)?.trim_end().to_owned();
    if text.is_empty() { Err(Error::refused("a comment needs some text")) } else { Ok(text) }
}

impl Review {
    /// Runs a transaction that may read the derived state as it was before, then refreshes that state.
    pub(super) fn transact<T>(
        &mut self,
        work: impl FnOnce(&mut Transaction<'_>, &Derived) -> Result<T>,
    ) -> Result<(T, Edits)> {
        let (value, edits) = self.document.transact(|tx| work(tx, &self.derived))?;
        if !edits.is_empty() {
            self.refresh(&edits);
        }
        Ok((value, edits))
    }

    pub(super) fn execute(&mut self, action: &Action) -> Result<(Outcome, Edits)> {
        let signature = Signature::new(&writable(&action.author)?, &action.now());
        match &action.command {
            Command::DecideAll(decision) => {
                let summary = format!("{} {}", decision.past(), count(self.changes().list.len(), "change"));
                self.decide(Scope::All, *decision, summary)
            }
            Command::Decide { decision, changes } => {
                let chosen = self.chosen(changes)?;
                let what = match chosen[..] {
                    [(change, half)] => format!("{} in {}", self.whose(change, half), self.clause_of_change(change)),
                    _ => count(chosen.len(), "change"),
                };
                self.decide(self.scope(&chosen), *decision, format!("{} {what}", decision.past()))
            }
            Command::AddComment { on, text } => self.add_comment(*on, &comment_text(text)?, &signature),
            Command::Reply { id, text } => {
                let (thread, text) = (self.thread(id)?, comment_text(text)?);
                self.room_for_comment()?;
                let summary = format!("Replied to {}", self.whose_comment(&thread[0]));
                let (id, edits) =
                    self.transact(|tx, derived| comments::reply(tx, &derived.index, &thread, &text, &signature))?;
                Ok((Outcome { comment: Some(id), ..Outcome::saying(summary) }, edits))
            }
            Command::EditComment { id, text } => {
                let (comment, new) = (self.comment(id)?.clone(), comment_text(text)?);
                let (old, summary) = (self.comment_text(&comment), format!("Edited {}", self.whose_comment(&comment)));
                let ((), edits) =
                    self.transact(|tx, _| if old == new { Ok(()) } else { comments::edit(tx, &comment, &old, &new) })?;
                Ok((Outcome::saying(if old == new { "The comment is unchanged".to_owned() } else { summary }), edits))
            }
            Command::Resolve { id, resolved } => {
                let thread = self.thread(id)?;
                let summary =
                    format!("{} {}", if *resolved { "Resolved" } else { "Reopened" }, self.whose_comment(&thread[0]));
                let ((), edits) = self.transact(|tx, _| comments::set_resolved(tx, &thread, *resolved))?;
                Ok((Outcome::saying(summary), edits))
            }
            Command::DeleteComment(id) => {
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
            Command::Suggest { paragraph, text } => {
                self.suggest(self.numbered(*paragraph)?, &writable(text)?, &signature)
            }
            Command::SuggestDeletion(selection) => self.suggest_deletion(self.selected(*selection)?, &signature),
            Command::SuggestParagraph { after, text } => {
                self.suggest_paragraph(self.numbered(*after)?, &writable(text)?, &signature)
            }
            Command::UpdateFields { fields, values } => {
                let fields: Vec<usize> =
                    fields.iter().map(|&number| self.field_numbered(number)).collect::<Result<_>>()?;
                self.update_fields(&fields, values, action)
            }
            Command::Fill { field, value } => self.fill(self.field_numbered(*field)?, &writable(value)?, action),
        }
    }

    pub(crate) fn chosen(&self, ids: &[String]) -> Result<Vec<(usize, Option<Half>)>> {
        let unknown =
            |id: &str| Error::refused(format!("there is no change with the id {id}; `docxrev revisions` lists them"));
        let mut chosen = self.changes().find(ids).map_err(unknown)?;
        chosen.sort_by_key(|row| row.0);
        chosen.dedup();
        Ok(chosen)
    }

    pub(super) fn scope(&self, chosen: &[(usize, Option<Half>)]) -> Scope {
        Scope::Marks(chosen.iter().flat_map(|&(change, half)| self.changes().list[change].marks(half)).collect())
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

    pub(super) fn selected(&self, selection: Selection) -> Result<Range<Place>> {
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

    pub(super) fn field_numbered(&self, number: usize) -> Result<usize> {
        let field = number.checked_sub(1).filter(|&field| field < self.spans().spans.len());
        field.ok_or_else(|| Error::refused(format!("there is no field {number}; `docxrev fields` lists them")))
    }

    pub(super) fn comment(&self, id: &str) -> Result<&Comment> {
        self.threads().find(id).ok_or_else(|| {
            Error::refused(format!("there is no comment with the id {id}; `docxrev comments` lists them"))
        })
    }

    fn thread(&self, id: &str) -> Result<Vec<Comment>> {
        Ok(self.threads().thread_of(&self.comment(id)?.id).to_vec())
    }

    fn with_replies(&self, ids: &[String]) -> Vec<Comment> {
        let ids: rustc_hash::FxHashSet<&String> = ids.iter().collect();
        let goes = |comment: &&Comment| {
            ids.contains(&comment.id) || comment.parent.as_ref().is_some_and(|parent| ids.contains(parent))
        };
        self.threads().comments.iter().filter(goes).cloned().collect()
    }

    /// Decides marks, and removes the comments that go with their text. The derived state is left as it was.
    pub(super) fn decide_in_trees(&mut self, scope: Scope, decision: Decision) -> Result<(Vec<Comment>, Edits)> {
        // The threads must be read before the trees change.
        self.threads();
        let (ids, mut edits) = self
            .document
            .transact(|tx| Ok(revisions::decide(tx, &self.derived.index, &self.derived.fields, scope, decision)))?;
        let doomed = if ids.is_empty() { Vec::new() } else { self.with_replies(&ids) };
        let ((), more) = self.document.transact(|tx| {
            comments::delete(tx, &self.derived.index, &doomed);
            Ok(())
        })?;
        edits.extend(more);
        Ok((doomed, edits))
    }

    fn decide(&mut self, scope: Scope, decision: Decision, summary: String) -> Result<(Outcome, Edits)> {
        let (removed, edits) = self.decide_in_trees(scope, decision)?;
        let note = |comment: &Comment| {
            format!(
                "{}'s comment went with its text: “{}”",
                named(&comment.author),
                excerpt(&self.comment_text(comment), 40)
            )
        };
        let notes = removed.iter().map(note).collect();
        if !edits.is_empty() {
            self.refresh(&edits);
        }
        Ok((Outcome { notes, ..Outcome::saying(summary) }, edits))
    }

    fn room_for_comment(&self) -> Result<()> {
        let full = self.threads().comments.len() >= MOST_COMMENTS;
        if full {
            Err(Error::refused("the document has as many comments as Word can open; delete some first"))
        } else {
            Ok(())
        }
    }

    fn add_comment(&mut self, on: Selection, text: &str, signature: &Signature) -> Result<(Outcome, Edits)> {
        let range = self.around_fields(self.selected(on)?);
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

    /// The values of the fields at the time of an action, and with some answers given.
    pub(super) fn values_with(
        &self,
        answers: &BTreeMap<String, String>,
        action: Option<&Action>,
    ) -> (Environment, Values) {
        let mut environment = self.environment.clone();
        environment.answers = answers.iter().map(|(name, value)| (name.trim().to_lowercase(), value.clone())).collect();
        if let Some(action) = action {
            (environment.now, environment.user) = (action.now(), action.author.clone());
        }
        let values = self.values_in(&environment);
        (environment, values)
    }

    fn update_fields(
        &mut self,
        chosen: &[usize],
        answers: &BTreeMap<String, String>,
        action: &Action,
    ) -> Result<(Outcome, Edits)> {
        for (name, value) in answers {
            writable(value)?;
            let asks = |question: &str| question.to_lowercase() == name.trim().to_lowercase();
            if !self.sources().0.iter().any(|source| source.code.question().is_some_and(asks)) {
                return Err(Error::refused(format!(
                    "no field asks for “{name}”; `docxrev fields` lists what they ask"
                )));
            }
        }
        let (environment, values) = self.values_with(answers, Some(action));
        let stale = (0..values.list.len())
            .filter(|&field| values.list[field].status == FieldStatus::Stale && chosen.is_empty());
        let (scene, mut update, mut notes) = (self.scene(&environment), Update::default(), Vec::new());
        for field in chosen.iter().copied().chain(stale) {
            let value = &values.list[field];
            let planned = match value.status {
                FieldStatus::Stale => update.add(&scene, field, value),
                FieldStatus::Current if value.on_request => update.add(&scene, field, value),
                FieldStatus::Current => Ok(()),
                _ => Err(value.reason.as_deref().unwrap_or_default()),
            };
            if let Err(why) = planned {
                let place = self.clause(self.spans().spans[field].begin.paragraph);
                let note = format!("the {} field in {place} cannot be updated: {why}", self.field_type(field));
                if chosen.len() == 1 {
                    return Err(Error::Refused(note));
                }
                notes.push(note);
            }
        }
        drop(scene);
        let tracked = self.document.settings.tracks_changes;
        let summary = match update.fields.len() {
            0 if chosen.len() == 1 => "The field is up to date".to_owned(),
            n => {
                format!("Updated {}{}", count(n, "field"), if tracked && n > 0 { ", with changes tracked" } else { "" })
            }
        };
        let signature = Signature::new(&action.author, &action.now());
        let ((), edits) = self.transact(|tx, _| {
            update.apply(tx, &signature, tracked);
            Ok(())
        })?;
        Ok((Outcome { notes, ..Outcome::saying(summary) }, edits))
    }

    fn fill(&mut self, field: usize, value: &str, action: &Action) -> Result<(Outcome, Edits)> {
        let begin: NodeRef = self.sources().0[field].begin;
        let form = Form::read(self.document.get(begin)).ok_or_else(|| Error::refused("that is not a form field"))?;
        if !form.enabled || self.index().presence(self.spans().spans[field].begin).deleted {
            return Err(Error::refused("that form field is disabled or deleted"));
        }
        let mut update = Update::default();
        if let Control::Text(input) = &form.control {
            let scene = self.scene(&self.environment);
            update.fill(&scene, field, input, value).map_err(Error::Refused)?;
        }
        // Word does not track what is typed into a protected form.
        let settings = &self.document.settings;
        let tracked = settings.tracks_changes && settings.restriction != Some(crate::document::Restriction::Forms);
        let signature = Signature::new(&action.author, &action.now());
        let ((), mut edits) = self.transact(|tx, _| {
            update.apply(tx, &signature, tracked);
            if matches!(form.control, Control::Text(_)) { Ok(()) } else { form.choose(tx, begin, value) }
        })?;
        let mut outcome = Outcome::saying(format!("Filled the form field {}", form.name).trim_end());
        if form.calculates {
            let (recalculated, more) = self.update_fields(&[], &BTreeMap::new(), action)?;
            outcome.notes.extend((!more.is_empty()).then_some(recalculated.summary));
            edits.extend(more);
        }
        Ok((outcome, edits))
    }
}
