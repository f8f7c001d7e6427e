//! Comments, suggestions, forms and field updates, for whatever is under the cursor.

use crate::document::{self, ControlKind, Place, Restriction};
use crate::fields::{Control, Form};
use crate::tui::app::App;
use crate::tui::keymap::Action;
use crate::tui::overlays::{Asking, Choice, Menu, Mode};
use crate::tui::state::Pane;
use crate::{Command, FieldStatus, Selection, View, controls};

impl App {
    /// The comment that a key is about, unless there is a selection.
    pub fn comment_in_hand(&self) -> Option<&crate::comments::Comment> {
        self.comment().filter(|_| !self.cursor.is_selecting()).map(|n| &self.review().threads().comments[n])
    }

    pub fn comment_or_reply(&mut self) {
        match self.comment_in_hand() {
            Some(comment) => {
                let (command, title) = (
                    Command::Reply { id: comment.id.clone(), text: String::new() },
                    format!("Reply to {}", self.review().whose_comment(comment)),
                );
                self.compose(command, &title);
            }
            None => self.start_thread(),
        }
    }

    pub fn start_thread(&mut self) {
        let (review, cursor) = (self.review(), self.cursor.place());
        let Some(paragraph) = self.paragraph() else { return self.say("There is no text to comment on") };
        let change = self
            .cursor
            .current()
            .map(|current| &review.changes().list[current.change])
            .filter(|change| change.start < change.end);
        // A move has two ends, and a change may reach into a note: the comment is on the part that is here.
        let change = change.and_then(|change| {
            let side = change.pieces.iter().find(|piece| piece.covers(cursor)).and_then(|piece| piece.half());
            let here = |piece: &&crate::revisions::Piece| {
                review.index().entries[piece.start.paragraph].container()
                    == review.index().entries[paragraph].container()
                    && (change.kind != crate::ChangeKind::Move || piece.half() == side)
            };
            let pieces = change.pieces.iter().filter(|piece| piece.start < piece.end).filter(here);
            pieces
                .map(|piece| piece.start..piece.end)
                .reduce(|all, next| all.start.min(next.start)..all.end.max(next.end))
        });
        let (range, what) = match (self.selection(), change) {
            (Some(range), _) => (range, "the selection"),
            (_, Some(range)) => (range, "the change"),
            _ => (review.page().whole(paragraph), "the paragraph"),
        };
        let title = format!("Comment on {what} in {}", review.clause(range.start.paragraph));
        self.compose(Command::AddComment { on: Selection::new(range), text: String::new() }, &title);
    }

    fn no_thread(&mut self) {
        self.say(format!("There is no comment here; {} goes to the next", self.keymap.way(Action::NextThread)));
    }

    pub fn resolve(&mut self) {
        match self.comment_in_hand() {
            Some(comment) => _ = self.run(Command::Resolve { id: comment.id.clone(), resolved: !comment.resolved }),
            None => self.no_thread(),
        }
    }

    pub fn delete(&mut self) {
        match (self.selection(), self.comment_in_hand()) {
            _ if let Some(command) = self.selected_rows() => self.run_signed(command, "Suggest deleting these rows"),
            (Some(range), _) => self.suggest_deletion(Selection::new(range)),
            (_, Some(comment)) => self.with_care(
                &comment.author.clone(),
                "Delete",
                Choice::Run(Command::DeleteComment(comment.id.clone())),
            ),
            _ => {
                let [select, paragraph] =
                    [Action::Select, Action::DeleteParagraph].map(|action| self.keymap.way(action));
                self.say(format!("Select text with {select} first; {paragraph} deletes the whole paragraph"));
            }
        }
    }

    pub fn delete_paragraph(&mut self) {
        let Some(own) = self.paragraph() else { return self.say("There is no paragraph to delete") };
        if self.selected_rows().is_some() {
            return self.delete();
        }
        let (first, last) = self.selection().map_or((own, own), |range| (range.start.paragraph, range.end.paragraph));
        self.suggest_deletion(Selection::new(Place::new(first, 0)..self.review().index().end_of(last)));
    }

    fn suggest_deletion(&mut self, selection: Selection) {
        self.run_signed(Command::SuggestDeletion(selection), "Suggest this deletion");
    }

    /// The text box shows the reviewer's name before it is used. A tracked act with no text box asks, the first time.
    pub fn run_signed(&mut self, command: Command, act: &str) {
        if self.session.permit(&command).is_err() || !self.messages.show_name() {
            self.run(command);
            return;
        }
        let question = Menu::new("Your name", format!("{act} as {}?", self.review().author())).with(
            'y',
            "Suggest it",
            Choice::Run(command),
        );
        self.show(question.with('n', "Use another name", Choice::Ask(Asking::Name)));
    }

    pub fn add_paragraph(&mut self) {
        let Some(paragraph) = self.paragraph() else { return self.say("There is no paragraph to add one after") };
        let title = format!("New paragraph after {}", self.review().clause(paragraph));
        self.compose(Command::SuggestParagraph { after: paragraph + 1, text: String::new() }, &title);
    }

    /// The form field under the cursor.
    pub fn form(&self) -> Option<(usize, Form)> {
        self.fields()
            .into_iter()
            .find_map(|n| Some((n, Form::read(self.review().document.get(self.review().sources().list[n].begin))?)))
    }

    pub fn edit(&mut self) {
        if let Some(comment) = self.comment_in_hand().filter(|_| self.panes.focus() == Pane::Comments) {
            let (text, title) =
                (self.review().comment_text(comment), format!("Edit {}", self.review().whose_comment(comment)));
            return self.with_care(
                &comment.author.clone(),
                "Edit",
                Choice::Compose(Command::EditComment { id: comment.id.clone(), text }, title),
            );
        }
        if self.form().is_none() && self.control().is_none() && self.edit_selection() {
            return;
        }
        if let Some((field, form)) = self.form() {
            return self.fill(field, form);
        }
        if self.fill_control() {
            return;
        }
        let Some(paragraph) = self.paragraph() else { return self.say("There is no paragraph to edit") };
        match self.review().editable_text(paragraph) {
            Ok(text) => self.compose(
                Command::Suggest { paragraph: paragraph + 1, text },
                &format!("Suggest changes to {}", self.review().clause(paragraph)),
            ),
            Err(error) => self.refuse(&error),
        }
        let before = self.review().text_of(
            &self.review().page(),
            Place::new(paragraph, 0)..self.cursor.place(),
            View::Final,
            "",
        );
        if let Mode::Compose(composer) = &mut self.mode {
            let (row, column) =
                (before.matches('\n').count(), before.rsplit('\n').next().map_or(0, |line| line.chars().count()));
            composer.area.move_cursor(ratatui_textarea::CursorMove::Jump(
                u16::try_from(row).unwrap_or(u16::MAX),
                u16::try_from(column).unwrap_or(u16::MAX),
            ));
        }
    }

    /// The content control under the cursor, if it takes one value.
    pub fn control(&self) -> Option<document::Control<'_>> {
        let control = document::Control::around(self.inline()?.element).next()?;
        let is_form =
            self.review().document.settings.restriction == Some(Restriction::Forms) || control.shows_placeholder();
        (control.kind().holds_value() || control.kind() == ControlKind::RichText && is_form).then_some(control)
    }

    /// Returns whether there was a control to fill.
    fn fill_control(&mut self) -> bool {
        let (Some(control), Some(paragraph)) = (self.control(), self.paragraph()) else { return false };
        let Some(field) =
            self.review().number_of_control(self.review().index().entries[paragraph].node(control.element.id))
        else {
            return false;
        };
        let with = |value: &str| Command::Fill { field, value: value.to_owned() };
        let (title, entries) = (format!("Fill in {}", controls::describe(control)), controls::entries(control));
        let text = if control.shows_placeholder() { String::new() } else { control.text(View::Final) };
        match control.kind() {
            ControlKind::CheckBox => _ = self.run(with(if controls::is_ticked(control) { "no" } else { "yes" })),
            kind if !entries.is_empty() => {
                let chosen = entries.iter().position(|entry| entry.text == text);
                let mut menu = Menu { selected: chosen.or(Some(0)), ..Menu::new(&title, "") };
                for (n, entry) in entries.iter().enumerate() {
                    menu.add(
                        char::from_digit(n as u32 + 1, 10),
                        &entry.text,
                        Some(n) == chosen,
                        Choice::Run(with(&entry.text)),
                    );
                }
                if kind == ControlKind::ComboBox {
                    menu.add(Some('o'), "Something else…", false, Choice::Compose(with(&text), title));
                }
                self.show(menu);
            }
            ControlKind::Date => self.compose(with(&text), &format!("{title}, as 2026-03-31 or in words")),
            _ => self.compose(with(&text), &title),
        }
        true
    }

    fn fill(&mut self, field: usize, form: Form) {
        let with = |value: &str| Command::Fill { field: field + 1, value: value.to_owned() };
        let title = format!("Fill in {}", if form.name.is_empty() { "the form field" } else { &form.name });
        match form.control {
            Control::Text(_) if form.enabled => {
                self.compose(with(self.review().sources().list[field].stored.trim()), &title)
            }
            Control::DropDown(entries, chosen) if form.enabled => {
                let mut menu =
                    Menu { selected: Some(chosen.min(entries.len().saturating_sub(1))), ..Menu::new(title, "") };
                entries.iter().enumerate().for_each(|(n, entry)| {
                    menu.add(char::from_digit(n as u32 + 1, 10), entry, n == chosen, Choice::Run(with(entry)))
                });
                self.show(menu);
            }
            control => _ = self.run(with(if control == Control::CheckBox(true) { "no" } else { "yes" })),
        }
    }

    pub fn update_field(&mut self) {
        if self.mend_reference() {
            return;
        }
        let (review, fields) = (self.review(), self.fields());
        // In a table of contents the cursor is in a link and a page number, but the table is what can be updated.
        let updatable =
            |&n: &usize| review.values().list[n].status == FieldStatus::Stale && !review.spans().is_in_code(n);
        let Some(field) = fields.iter().copied().find(updatable).or(fields.first().copied()) else {
            return self.say(format!(
                "There is no field here; {} updates all that are stale",
                self.keymap.way(Action::UpdateFields)
            ));
        };
        match review.sources().list[field].code.question() {
            Some(question) => self.ask(Asking::Answer(field + 1, question.to_owned())),
            None if review.document.settings.tracks_changes => self.run_signed(
                Command::UpdateFields { fields: vec![field + 1], values: Default::default() },
                "Track this update",
            ),
            None => _ = self.run(Command::UpdateFields { fields: vec![field + 1], values: Default::default() }),
        }
    }
}
