//! Updating fields, and filling in forms.

use std::collections::BTreeMap;

use super::writable;
use crate::controls::{self, Cause};
use crate::document::{Edits, NodeRef, Restriction};
use crate::error::{Error, Result};
use crate::fields::{Control, Environment, FieldStatus, Form, Update, Values};
use crate::review::{Action, Outcome, Review};
use crate::revisions::Signature;
use crate::words::count;

impl Review {
    /// The values of the fields at the time of an action, and with some answers given.
    pub(in crate::review) fn values_with(
        &self,
        answers: &BTreeMap<String, String>,
        action: Option<&Action>,
    ) -> (Environment, Values) {
        let mut environment = self.environment.clone();
        environment.answers = answers.iter().map(|(name, value)| (name.trim().to_lowercase(), value.clone())).collect();
        if let Some(action) = action {
            (environment.now, environment.user) = (action.now(), action.author.clone());
        }
        let values = self.values_in(&environment, crate::fields::Depth::Corrections);
        (environment, values)
    }

    pub(super) fn update_fields(
        &mut self,
        chosen: &[usize],
        answers: &BTreeMap<String, String>,
        action: &Action,
    ) -> Result<(Outcome, Edits)> {
        for (name, value) in answers {
            writable(value)?;
            let asks = |question: &str| question.to_lowercase() == name.trim().to_lowercase();
            if !self.sources().list.iter().any(|source| source.code.question().is_some_and(asks)) {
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
        let unpaged = Some(update.unpaged_entries()).filter(|&n| n > 0);
        notes.extend(unpaged.map(|n| {
            format!("the contents have {} whose page Word will fill in when it opens the file", count(n, "new entry"))
        }));
        let tracked = self.document.settings.tracks_changes;
        let summary = match update.fields.len() {
            0 if chosen.len() == 1 => "The field is up to date".to_owned(),
            n => {
                format!("Updated {}{}", count(n, "field"), if tracked && n > 0 { ", with changes tracked" } else { "" })
            }
        };
        let signature = self.signature(action);
        let (more, edits) = self.transact(|tx, _| {
            update.apply(tx, &signature, tracked);
            controls::follow(tx, Cause::Decision)
        })?;
        notes.extend(more);
        Ok((Outcome { notes, ..Outcome::saying(summary) }, edits))
    }

    /// Word does not track what is typed into a protected form.
    pub(crate) fn tracks_filling(&self) -> bool {
        self.document.settings.tracks_changes && self.document.settings.restriction != Some(Restriction::Forms)
    }

    pub(super) fn fill_control(
        &mut self,
        control: NodeRef,
        value: &str,
        signature: &Signature,
    ) -> Result<(Outcome, Edits)> {
        let name = controls::describe(crate::document::Control { element: self.document.get(control) });
        let signature = self.tracks_filling().then_some(signature);
        let (notes, edits) = self.transact(|tx, _| controls::fill(tx, control, value, signature))?;
        let summary = if edits.is_empty() { "The value is unchanged".to_owned() } else { format!("Filled {name}") };
        Ok((Outcome { notes, ..Outcome::saying(summary) }, edits))
    }

    pub(super) fn fill(&mut self, field: usize, value: &str, action: &Action) -> Result<(Outcome, Edits)> {
        let begin: NodeRef = self.sources().list[field].begin;
        let form = Form::read(self.document.get(begin)).ok_or_else(|| Error::refused("that is not a form field"))?;
        if !form.enabled || self.index().presence(self.spans().spans[field].begin).deleted {
            return Err(Error::refused("that form field is disabled or deleted"));
        }
        let mut update = Update::default();
        if let Control::Text(input) = &form.control {
            let scene = self.scene(&self.environment);
            update.fill(&scene, field, input, value).map_err(Error::Refused)?;
        }
        let tracked = self.tracks_filling();
        let signature = self.signature(action);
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
