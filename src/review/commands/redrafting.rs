//! The commands that replace, restructure and format.

use std::ops::Range;

use super::writable;
use crate::document::{RunFormat, View};
use crate::drafting::{Pattern, Plan};
use crate::error::{Error, Result};
use crate::review::{Command, Emphasis, Restructuring, Review, Selection};
use crate::words::{count, nearest};
use crate::xml::{Name, w};

impl Review {
    /// Whether the document's quotation marks are mostly curly.
    pub(crate) fn curls_quotes(&self) -> bool {
        let page = self.page();
        let text: String = (0..self.index().numbered.min(400)).map(|n| page.text(page.whole(n), View::Final)).collect();
        text.matches(['“', '”', '’']).count() > text.matches(['"', '\'']).count()
    }

    /// What a command would write, and what would be said of it.
    pub(crate) fn plan_of(&self, command: &Command) -> Result<(Plan, String)> {
        let said = |plan: Plan, what: &str| {
            let place =
                plan.places.first().map(|range| format!("Suggested {what} in {}", self.clause(range.start.paragraph)));
            (plan, place.unwrap_or_else(|| "The text is unchanged".to_owned()))
        };
        match command {
            Command::Replace { find, with, regex, within } => {
                self.replacing(&Pattern::new(find, *regex, false)?, &writable(with)?, *within)
            }
            Command::SuggestText { on, text } => match self.selected(*on)? {
                range if range.start.paragraph == range.end.paragraph => {
                    Ok(said(self.drafter().reword_part(range, &writable(text)?)?, "new words"))
                }
                _ => Err(Error::refused("select within one paragraph to edit it")),
            },
            Command::Format { on, emphasis } => {
                let (property, has, name): (Name, fn(&RunFormat) -> bool, &str) = match emphasis {
                    Emphasis::Bold => (w::b, |format| format.bold, "bold"),
                    Emphasis::Italic => (w::i, |format| format.italic, "italic"),
                    Emphasis::Underline => (w::u, |format| format.underline, "underline"),
                };
                let (plan, is_on) = self.drafter().format(self.selected(*on)?, property, has)?;
                Ok(said(plan, &format!("{}{name}", if is_on { "" } else { "no " })))
            }
            Command::Restructure(step) => self.restructuring(step).map(|(plan, what)| said(plan, what)),
            _ => Err(Error::refused("that is not a draft")),
        }
    }

    fn replacing(&self, pattern: &Pattern, with: &str, within: Option<Selection>) -> Result<(Plan, String)> {
        let (within, curls) = (
            within.map(|within| self.selected(within)).transpose()?,
            with.contains(['"', '\'']) && self.curls_quotes(),
        );
        let paragraphs =
            within.as_ref().map_or(0..self.index().numbered, |range| range.start.paragraph..range.end.paragraph + 1);
        self.drafter();
        let each = crate::parallel::halves(paragraphs.len(), |some| {
            let drafter = self.drafter();
            some.map(|n| drafter.replace(paragraphs.start + n, pattern, with, within.as_ref(), curls)).collect()
        });
        let (mut plan, mut done, mut skipped) = (Plan::default(), 0, 0);
        for replaced in each {
            match replaced {
                Ok(replaced) => {
                    (done, skipped) = (done + replaced.count, skipped + replaced.skipped);
                    plan.extend(replaced.plan);
                }
                Err(_) => skipped += 1,
            }
        }
        let left = if skipped > 0 { format!(", and left {skipped} in fields or locked text") } else { String::new() };
        Ok((plan, format!("Suggested {}{left}", count(done, "replacement"))))
    }

    fn restructuring(&self, step: &Restructuring) -> Result<(Plan, &'static str)> {
        let (drafter, styles) = (self.drafter(), self.document.styles(View::Markup));
        let paragraphs = |selection: &Selection| {
            self.selected(*selection).map(|range| -> Range<usize> { range.start.paragraph..range.end.paragraph + 1 })
        };
        Ok(match step {
            Restructuring::Split(at) => (drafter.split(self.selected(*at)?.start)?, "a new paragraph"),
            Restructuring::Join(number) => (drafter.join(self.numbered(*number)?)?, "joining two paragraphs"),
            Restructuring::Move(these, after) => {
                (drafter.move_after(paragraphs(these)?, self.numbered(*after)?)?, "a move")
            }
            Restructuring::Promote(number) => (self.relevel(self.numbered(*number)?, -1)?, "a higher level"),
            Restructuring::Demote(number) => (self.relevel(self.numbered(*number)?, 1)?, "a lower level"),
            Restructuring::Style(number, name) => {
                let known = self.paragraph_styles();
                let unknown = || {
                    Error::refused(format!(
                        "the document has no paragraph style “{name}”{}",
                        nearest(name, known.iter().map(|(_, own)| &**own))
                            .map(|meant| format!("; did you mean “{meant}”?"))
                            .unwrap_or_default()
                    ))
                };
                let (id, _) = known
                    .iter()
                    .find(|(id, own)| id == name || own.to_lowercase() == name.to_lowercase())
                    .ok_or_else(unknown)?;
                let n = self.numbered(*number)?;
                let is_same = styles.get(self.index().entries[n].facts.listing[View::Final.side()].style).id == *id;
                (if is_same { Plan::default() } else { drafter.restyle(n, Some(id.clone()), None)? }, "a style")
            }
            Restructuring::AddRow(number, text) => {
                (drafter.add_row(self.numbered(*number)?, &writable(text)?)?, "a new row")
            }
            Restructuring::DeleteRows(these) => (drafter.delete_rows(paragraphs(these)?)?, "deleting rows"),
            Restructuring::AddFootnote(at, text) => {
                (drafter.add_footnote(self.selected(*at)?.end, &writable(text)?)?, "a footnote")
            }
            Restructuring::AddCrossReference(at, target) => {
                let target = self.numbered(*target)?;
                let number = self
                    .clause_number(target)
                    .filter(|_| self.fate(target, View::Final) == Some(crate::document::flow::Fate::Stays));
                let number = number.ok_or_else(|| {
                    Error::refused(
                        "Word does not count that paragraph's number, so a field cannot follow it; type the reference",
                    )
                })?;
                (drafter.add_cross_reference(self.selected(*at)?.end, target, number)?, "a cross-reference")
            }
        })
    }

    /// Each one's id and name.
    pub(crate) fn paragraph_styles(&self) -> Vec<(String, String)> {
        let all = self
            .document
            .root_of(crate::document::Role::Styles)
            .into_iter()
            .flat_map(|root| root.children_named(w::style));
        all.filter(|style| style.string(w::kind) == "paragraph")
            .map(|style| {
                (style.string(w::styleId).into_owned(), style.value_of(w::name).unwrap_or_default().into_owned())
            })
            .collect()
    }

    /// A level that has a style of its own brings that style.
    fn relevel(&self, paragraph: usize, step: isize) -> Result<Plan> {
        let number = self
            .labels(View::Final)
            .number(paragraph)
            .ok_or_else(|| Error::refused("that paragraph is not in a list"))?;
        let (list, depth) = (number.list as usize, usize::from(number.level).wrapping_add_signed(step));
        let level = (depth < 9)
            .then(|| self.definitions().level(list, depth))
            .flatten()
            .zip(self.definitions().lists[list].source);
        let (level, source) = level.ok_or_else(|| Error::refused("the list has no level beyond this one"))?;
        let style = level.style.map(|style| self.document.styles(View::Markup).get(Some(style)).id.clone());
        self.drafter().restyle(paragraph, style, Some((source.id, depth)))
    }
}
