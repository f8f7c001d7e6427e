//! Suggesting structure and formatting, rejecting with a reason, and doing something again.

use crate::document::{Place, View};
use crate::tui::app::App;
use crate::tui::keymap::Action;
use crate::tui::overlays::{Choice, Menu, Mode};
use crate::{Command, Emphasis, Error, Restructuring, Selection};

pub const REPEATABLE: [Action; 19] = {
    use Action::*;
    [
        Accept,
        Reject,
        RejectWithReason,
        Comment,
        NewThread,
        Resolve,
        Edit,
        Delete,
        DeleteParagraph,
        AddParagraph,
        SplitParagraph,
        Join,
        Promote,
        Demote,
        Bold,
        Italic,
        Underline,
        DeleteRow,
        UpdateField,
    ]
};

impl App {
    /// The selection, or else the place of the cursor.
    fn here(&self) -> Selection {
        Selection::new(self.selection().unwrap_or(self.cursor.place()..self.cursor.place()))
    }

    /// The selection, or else the word under the cursor.
    fn words_in_hand(&self) -> Option<Selection> {
        let (n, page) = (self.paragraph()?, self.review().page());
        let word = || {
            let mapped = self.review().mapped_text(&page, n, View::Final);
            let byte = mapped.byte_at(self.cursor.place().offset);
            let (at, word) =
                crate::drafting::difference::words(&mapped.text).take_while(|&(at, _)| at <= byte).last()?;
            Some(mapped.places(n, at..at + word.len()))
        };
        self.selection().or_else(word).map(Selection::new)
    }

    pub fn emphasise(&mut self, emphasis: Emphasis) {
        match self.words_in_hand() {
            Some(on) => self.run_signed(Command::Format { on, emphasis }, "Suggest this formatting"),
            None => self.say("There is no text here to format"),
        }
    }

    pub fn restructure(&mut self, action: Action) {
        let Some(number) = self.paragraph().map(|n| n + 1) else { return self.say("There is no paragraph here") };
        let step = match action {
            Action::SplitParagraph => Restructuring::Split(self.here()),
            Action::Join => Restructuring::Join(number),
            Action::Promote => Restructuring::Promote(number),
            Action::Demote => Restructuring::Demote(number),
            Action::DeleteRow => Restructuring::DeleteRows(self.here()),
            Action::AddRow => {
                let command = Command::Restructure(Restructuring::AddRow(number, String::new()));
                return match self.review().plan_of(&command) {
                    Ok(_) => self.compose(command, "New row; Tab goes to the next cell"),
                    Err(error) => self.refuse(&error),
                };
            }
            _ => {
                return self.compose(
                    Command::Restructure(Restructuring::AddFootnote(
                        self.words_in_hand().unwrap_or(self.here()),
                        String::new(),
                    )),
                    "New footnote",
                );
            }
        };
        self.run_signed(Command::Restructure(step), "Suggest this");
    }

    /// Moves to after a clause, or refers to one.
    pub fn aim_at(&mut self, address: &str, moves: bool) {
        let here = self.here();
        // A clause is moved past with all that is under it.
        let last = |n: usize| {
            let (outline, index) = (self.review().outline(View::Final), self.review().index());
            let is_under = |later: &usize| {
                outline.owner(n).is_some_and(|own| outline.lineage(outline.owner(*later)).any(|clause| clause == own))
            };
            (n..index.body_len()).take_while(is_under).last().unwrap_or(n)
        };
        let command = |n: usize| {
            Command::Restructure(if moves {
                Restructuring::Move(here, last(n) + 1)
            } else {
                Restructuring::AddCrossReference(here, n + 1)
            })
        };
        match &self.review().addressed(address)[..] {
            [] => self.refuse(&Error::refused(format!("there is no clause {address}"))),
            &[only] => self.run_signed(command(only), "Suggest this"),
            several => {
                let mut menu = Menu::new(format!("Which {address}?"), "");
                (1..).zip(several).for_each(|(key, &n)| {
                    menu.add(char::from_digit(key, 10), self.review().gist_of(n), false, Choice::Signed(command(n)))
                });
                self.show(menu);
            }
        }
    }

    pub fn offer_styles(&mut self) {
        let (Some(n), review) = (self.paragraph(), self.review()) else {
            return self.say("There is no paragraph here");
        };
        let own = &review
            .document
            .styles(View::Markup)
            .get(review.index().entries[n].facts.listing[View::Final.side()].style)
            .id;
        let (styles, mut menu) = (review.paragraph_styles(), Menu::new("Style", ""));
        menu.selected = styles.iter().position(|(id, _)| id == own).or(Some(0));
        styles.into_iter().for_each(|(id, name)| {
            menu.add(
                None,
                name,
                id == *own,
                Choice::Signed(Command::Restructure(Restructuring::Style(n + 1, id.clone()))),
            )
        });
        if menu.entries.is_empty() { self.say("The document has no styles") } else { self.show(menu) }
    }

    pub fn set_style(&mut self, name: &str) {
        self.run_signed(
            Command::Restructure(Restructuring::Style(self.cursor.place().paragraph + 1, name.to_owned())),
            "Suggest this style",
        );
    }

    /// The rows that the selection takes whole, as a command to delete them.
    pub fn selected_rows(&self) -> Option<Command> {
        let (range, review) = (self.selection()?, self.review());
        let row = |n: usize| {
            review.index().entries[n]
                .setting
                .row
                .map(|row| review.index().extent(&review.document, review.index().entries[n].node(row)))
        };
        let (first, last) = (row(range.start.paragraph)?, row(range.end.paragraph)?);
        let is_whole = range.start == Place::new(first.start, 0) && range.end >= review.page().whole(last.end - 1).end
            || first != last && range.start.offset == 0 && range.end == review.index().end_of(range.end.paragraph);
        (is_whole && (first.start..last.end).all(|n| review.index().entries[n].setting.row.is_some()))
            .then(|| Command::Restructure(Restructuring::DeleteRows(Selection::new(range))))
    }

    /// Returns whether there was a selection to edit.
    pub fn edit_selection(&mut self) -> bool {
        let Some(range) = self.selection().filter(|range| range.start.paragraph == range.end.paragraph) else {
            return false;
        };
        let (text, title) = (
            self.review().text_of(&self.review().page(), range.clone(), View::Final, ""),
            format!("Suggest new words in {}", self.review().clause(range.start.paragraph)),
        );
        self.compose(Command::SuggestText { on: Selection::new(range), text }, &title);
        true
    }

    pub fn reject_with_reason(&mut self) {
        let Some(current) = self.cursor.current() else { return self.say("Highlight a change first") };
        let change =
            self.review().changes().id(current.change) + current.half.map_or("", crate::revisions::Half::suffix);
        self.compose(
            Command::RejectWithReason { change, text: String::new() },
            &format!("Why reject this in {}", self.review().clause_of_change(current.change)),
        );
    }

    pub fn repeat(&mut self) {
        let Some((action, text)) = self.last_act.clone() else { return self.say("There is nothing to repeat") };
        // A whole paragraph's new text is no use for another.
        if action == Action::Edit && !self.cursor.is_selecting() {
            return self.say("Select the words to replace first");
        }
        self.act(action);
        if let Some(text) = text
            && let Mode::Compose(composer) = &mut self.mode
        {
            composer.set_text(&text);
            let command = composer.filled();
            self.mode = Mode::Normal;
            self.run(command);
        }
    }

    /// Asks first if a comment is someone else's.
    pub fn with_care(&mut self, author: &str, verb: &str, choice: Choice) {
        if author == self.review().author() {
            return self.choose(choice);
        }
        let question = Menu::new(
            "Not your comment",
            format!("{verb} {}'s comment? That is not tracked.", crate::words::named(author)),
        );
        self.show(question.with('y', format!("{verb} it"), choice).with('n', "Cancel", Choice::Nothing));
    }
}
