//! The `:` line.

use crate::Error;
use crate::document::Place;
use crate::tui::app::App;
use crate::tui::keymap::{ACTIONS, Action, action_named, in_full};
use crate::tui::overlays::{AfterSave, Asking};

impl App {
    pub fn command_line(&mut self, line: &str) {
        let (word, argument) =
            line.trim().split_once(' ').map_or((line.trim(), ""), |(word, rest)| (word, rest.trim()));
        if word.is_empty() {
            return;
        }
        if word.starts_with(|c: char| c.is_ascii_digit()) {
            return match word.parse::<usize>() {
                Ok(number) => self.leap(Place::new(number.saturating_sub(1), 0)),
                Err(_) => self.go_to(word),
            };
        }
        // Losing work must be asked for by name.
        let begun = ACTIONS
            .iter()
            .find(|row| row.name.starts_with(word) && row.action != Action::Discard)
            .map(|row| row.action);
        match (action_named(in_full(word)).or_else(|why| begun.ok_or(why)), argument) {
            (Err(why), _) => self.refuse(&Error::Refused(why)),
            (Ok(action), "") => self.act(action),
            (Ok(Action::Save), path) => self.answer(&Asking::SavePath(AfterSave::Stay), path),
            (Ok(Action::SaveAndQuit), path) => self.answer(&Asking::SavePath(AfterSave::Quit), path),
            (Ok(Action::Go), target) => self.go_to(target),
            (Ok(action @ (Action::MoveParagraphs | Action::CrossReference)), address) => {
                self.aim_at(address, action == Action::MoveParagraphs)
            }
            (Ok(Action::Style), name) => self.set_style(name),
            (Ok(Action::Replace), text) => self.answer(&Asking::Find, text),
            (Ok(Action::Name), name) => self.rename(name),
            (Ok(Action::Search), text) => self.answer(&Asking::Search, text),
            (Ok(Action::Filter), text) => self.answer(&Asking::FilterText, text),
            (Ok(_), _) => self.refuse(&Error::refused(format!("`{word}` takes nothing after it"))),
        }
    }
}
