//! What each action does.

mod answering;
mod auditing;
mod choosing;
mod commands;
mod deciding;
mod drafting;
mod filtering;
mod input;
mod moving;
mod replacing;
mod saving;
mod searching;
mod sending;
mod typing;
mod viewing;
mod wording;

use super::app::{App, Request};
use super::keymap::Action;
use crate::document::{Place, View};
use crate::tui::overlays::{AfterSave, Asking, Mode, Reader};
use crate::tui::state::{Landmark, Pane, Tone};
use crate::{Command, Decision};

impl App {
    pub fn act(&mut self, action: Action) {
        if matches!(action, Action::Follow | Action::UpdateField | Action::Inspect) {
            self.review().typed();
        }
        self.acting = Some(action).filter(|action| drafting::REPEATABLE.contains(action));
        let list = if self.panes.focus() == Pane::Document { Pane::Revisions } else { self.panes.focus() };
        let page = self.cursor.height().saturating_sub(2).max(1);
        match action {
            Action::Next | Action::Previous => self.cycle(list, action == Action::Next),
            Action::Accept => self.decide(Decision::Accept),
            Action::Reject => self.decide(Decision::Reject),
            Action::RejectWithReason => self.reject_with_reason(),
            Action::Repeat => self.repeat(),
            Action::Replace => self.ask(Asking::Find),
            Action::MoveParagraphs => self.ask_with(Asking::Command, "move "),
            Action::CrossReference => self.ask_with(Asking::Command, "reference "),
            Action::Bold => self.emphasise(crate::Emphasis::Bold),
            Action::Italic => self.emphasise(crate::Emphasis::Italic),
            Action::Underline => self.emphasise(crate::Emphasis::Underline),
            Action::Style => self.offer_styles(),
            Action::SplitParagraph
            | Action::Join
            | Action::Promote
            | Action::Demote
            | Action::AddRow
            | Action::DeleteRow
            | Action::Footnote => self.restructure(action),
            Action::Clean => self.offer_cleaning(),
            Action::AcceptAll => self.offer_to_decide_all(Decision::Accept),
            Action::RejectAll => self.offer_to_decide_all(Decision::Reject),
            Action::Split => self.split(),
            Action::Undo | Action::Redo => self.retrace(action == Action::Redo),
            Action::Filter => self.offer_filters(),
            Action::CycleView => self.cycle_view(),

            Action::Comment => self.comment_or_reply(),
            Action::NewThread => self.start_thread(),
            Action::Resolve => self.resolve(),
            Action::Edit => self.edit(),
            Action::Delete => self.delete(),
            Action::DeleteParagraph => self.delete_paragraph(),
            Action::AddParagraph => self.add_paragraph(),
            Action::NextThread | Action::PreviousThread => self.next_thread(action == Action::NextThread),
            Action::Name => self.ask(Asking::Name),

            Action::UpdateField => self.update_field(),
            Action::UpdateFields => self.offer_updates(),
            Action::NextFault | Action::PreviousFault => self.next_fault(action == Action::NextFault),

            Action::Search => self.ask(Asking::Search),
            Action::SearchNext | Action::SearchPrevious => self.search_on(action == Action::SearchNext),
            Action::Follow => self.follow(),
            Action::Back => self.back(),
            Action::Go => self.ask_with(Asking::Command, "go "),
            Action::Inspect => self.mode = Mode::Reader(Reader::inspector()),
            Action::Audit => self.show_audit(),
            Action::Check => self.show_check(0),

            Action::Down | Action::Up => self.vertically(action == Action::Down, 1),
            Action::PageDown | Action::PageUp => self.vertically(action == Action::PageDown, page),
            Action::HalfDown | Action::HalfUp => self.vertically(action == Action::HalfDown, page.div_ceil(2)),
            Action::Top | Action::Bottom if self.panes.focus() != Pane::Document => {
                self.step_in(self.panes.focus(), action == Action::Bottom, usize::MAX)
            }
            Action::Top => self.leap(Place::default()),
            Action::Bottom => self.leap(Place::new(self.review().index().numbered, 0)),
            Action::Left | Action::Right if self.panes.focus() == Pane::Outline => self.fold(action == Action::Left),
            Action::Left | Action::Right => self.moving(|sheet| sheet.move_along(action == Action::Right, false)),
            Action::WordBack | Action::WordForward => {
                self.moving(|sheet| sheet.move_along(action == Action::WordForward, true))
            }
            Action::LineStart | Action::LineEnd => {
                self.moving(|sheet| sheet.point(if action == Action::LineEnd { usize::MAX } else { 0 }, None))
            }

            Action::Select | Action::SelectParagraphs => {
                if !self.cursor.deselect() {
                    self.cursor.select(action == Action::SelectParagraphs);
                }
                self.panes.set_focus(Pane::Document);
            }
            Action::Copy => self.copy(),
            Action::Cancel => self.cancel(),

            Action::NextPane => self.focus_on(self.panes.focus().neighbour(true)),
            Action::PreviousPane => self.focus_on(self.panes.focus().neighbour(false)),
            Action::Document => self.focus_on(Pane::Document),
            Action::Revisions => self.focus_on(Pane::Revisions),
            Action::Comments => self.focus_on(Pane::Comments),
            Action::Fields => self.focus_on(Pane::Fields),
            Action::Outline => self.focus_on(Pane::Outline),
            Action::Zoom => self.panes.toggle_zoom(),
            Action::Proofing => {
                let shown = if self.presentation.toggle_proofing() { "underlined" } else { "hidden" };
                self.say(format!("Word's spelling and grammar marks are {shown}"));
            }
            Action::Mouse => {
                self.presentation.take_mouse(!self.presentation.takes_mouse());
                self.request(Request::Refresh);
                self.say(if self.presentation.takes_mouse() {
                    "The mouse clicks and scrolls"
                } else {
                    "The mouse is the terminal's again"
                });
            }
            Action::Redraw => self.request(Request::Refresh),

            Action::Save => self.save(None, AfterSave::Stay),
            Action::SaveAndQuit => self.save(None, AfterSave::Quit),
            Action::Quit => self.quit(),
            Action::Discard => self.finish(AfterSave::Quit),
            Action::IgnoreProtection => self.toggle_protection(),
            Action::Suspend => self.request(Request::Suspend),
            Action::CommandLine => self.ask(Asking::Command),
            Action::Help => self.mode = Mode::Reader(Reader::help()),
        }
    }

    /// Runs a command and says what came of it. Returns whether it was carried out.
    pub fn run(&mut self, command: Command) -> bool {
        let text = crate::tui::overlays::text_in(&mut command.clone()).cloned();
        let outcome = self.keeping_place(|app| app.session.apply(command));
        if outcome.as_ref().is_ok_and(|outcome| outcome.changed) {
            self.last_act = self.acting.map(|action| (action, text));
        }
        match &outcome {
            Ok(outcome) => {
                let undo = if outcome.changed {
                    format!(" · {} to undo", self.keymap.way(Action::Undo))
                } else {
                    String::new()
                };
                let notes: String = outcome
                    .notes
                    .iter()
                    .take(20)
                    .map(|note| format!("\n{}", crate::words::capitalised(note)))
                    .collect();
                self.messages.tell(
                    if notes.is_empty() { Tone::Done } else { Tone::Warning },
                    format!("{}{undo}{notes}", outcome.summary),
                );
                let made = outcome
                    .comment
                    .as_ref()
                    .and_then(|id| self.review().threads().comments.iter().position(|comment| comment.id == *id));
                if let Some(comment) = made {
                    self.pick(Pane::Comments, comment);
                }
            }
            Err(error) => self.refuse(error),
        }
        outcome.is_ok()
    }

    /// Does something that may change the document, and then puts right whatever pointed into it.
    pub fn keeping_place<T>(&mut self, work: impl FnOnce(&mut App) -> T) -> T {
        let (generation, bearings) = (self.review().generation, self.cursor.bearings(self.review()));
        let outcome = work(self);
        let review = &self.session.review;
        if review.generation != generation {
            review.derive_all();
            if !self.is_long() {
                review.typed();
            }
            self.cursor.regain(review, bearings, |pane, item| self.lists.place_of(review, pane, item));
        }
        outcome
    }

    fn fold(&mut self, folds: bool) {
        let items = self.items(Pane::Outline);
        if let Some(Landmark::Heading(n, _)) =
            self.item_at_cursor(Pane::Outline, &items).map(|n| self.lists.landmark(self.review(), items[n]))
        {
            self.lists.fold(&self.session.review, n, folds);
        }
    }

    fn cycle_view(&mut self) {
        let (view, words) = match self.presentation.view() {
            View::Markup => (View::Final, "Final: as if every change were accepted"),
            View::Final => (View::Original, "Original: as if every change were rejected"),
            View::Original => (View::Markup, "Markup: every change is shown"),
        };
        self.presentation.set_view(view);
        self.say(words);
    }

    fn toggle_protection(&mut self) {
        let review = &mut self.session.review;
        review.ignore_protection(!review.ignores_protection);
        self.say(match (self.review().document.settings.restriction, self.review().ignores_protection) {
            (None, _) => "This document is not protected",
            (_, true) => "The protection is overridden; the saved file keeps it",
            (_, false) => "The protection applies again",
        });
    }

    fn cancel(&mut self) {
        if self.cursor.deselect() || self.search.clear() {
            return;
        }
        if self.panes.focus() != Pane::Document {
            self.panes.set_focus(Pane::Document);
        } else if *self.lists.filters() != Default::default() {
            self.set_filters(Default::default());
        }
    }

    pub fn rename(&mut self, name: &str) {
        self.session.review.set_author(name);
        self.presentation.introduce(name);
        self.say(format!("Your comments and suggestions will be signed {name}"));
    }
}
