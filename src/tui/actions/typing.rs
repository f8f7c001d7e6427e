//! Keys in the prompt and the text box, and what is done with what was typed.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::tui::app::{App, Request};
use crate::tui::keymap::Key;
use crate::tui::overlays::{Asking, Choice, Composer, Edited, Menu, Mode, Prompt, edit};
use crate::tui::state::Tone;
use crate::{Command, Error};

impl App {
    pub fn ask(&mut self, asking: Asking) {
        let text = match &asking {
            Asking::FilterText => self.lists.filters().changes.text.clone(),
            Asking::SavePath(_) => {
                self.review().path().map_or(self.working_name.to_owned(), |path| path.display().to_string())
            }
            Asking::Name => self.review().author().to_owned(),
            Asking::Answer(field, _) => {
                self.review().sources().list[field - 1].code.value('d').unwrap_or_default().to_owned()
            }
            _ => String::new(),
        };
        self.ask_with(asking, &text);
    }

    pub fn ask_with(&mut self, asking: Asking, text: &str) {
        self.mode = Mode::Prompt(Box::new(Prompt::new(asking, text)));
    }

    pub fn press_in_prompt(&mut self, mut prompt: Box<Prompt>, event: KeyEvent) {
        let completions =
            if prompt.asking == Asking::Command { crate::tui::keymap::completions(prompt.text()) } else { Vec::new() };
        let count = completions.len().max(1);
        match Key::of(event) {
            Key(KeyCode::Esc, _) | Key(KeyCode::Char('c'), KeyModifiers::CONTROL) => return,
            Key(KeyCode::Backspace, _) if prompt.text().is_empty() => return,
            Key(KeyCode::Enter, _) | Key(KeyCode::Char('j' | 'm'), KeyModifiers::CONTROL) => {
                let chosen = completions.get(prompt.selected).filter(|_| prompt.selected > 0).map(|row| row.name);
                return self.answer(&prompt.asking, chosen.unwrap_or(prompt.text()));
            }
            Key(KeyCode::Tab, _) => {
                if let Some(row) = completions.get(prompt.selected) {
                    *prompt = Prompt::new(Asking::Command, &format!("{} ", row.name));
                }
            }
            Key(code @ (KeyCode::Up | KeyCode::Down), _) if matches!(prompt.asking, Asking::Search | Asking::Find) => {
                let history = self.search.history();
                let selected = if code == KeyCode::Up {
                    (prompt.selected + 1).min(history.len())
                } else {
                    prompt.selected.saturating_sub(1)
                };
                *prompt = Prompt {
                    selected,
                    ..Prompt::new(
                        prompt.asking.clone(),
                        history.get(history.len() - selected).map_or("", String::as_str),
                    )
                };
            }
            Key(KeyCode::Down, _) => prompt.selected = (prompt.selected + 1) % count,
            Key(KeyCode::Up | KeyCode::BackTab, _) => prompt.selected = (prompt.selected + count - 1) % count,
            _ => {
                edit(&mut prompt.area, event);
                prompt.selected = 0;
            }
        }
        self.mode = Mode::Prompt(prompt);
    }

    pub fn answer(&mut self, asking: &Asking, text: &str) {
        let mut filters = self.lists.filters().clone();
        match asking {
            Asking::Command => return self.command_line(text),
            Asking::Search | Asking::Find => {
                return match self.search.ask(text, *asking == Asking::Find) {
                    Err(error) => self.refuse(&error),
                    Ok(()) if *asking == Asking::Find && !self.search.query().is_empty() => {
                        self.ask(Asking::ReplaceWith)
                    }
                    Ok(()) => self.search_on(true),
                };
            }
            Asking::ReplaceWith => return self.offer_replacing(text),
            Asking::SavePath(_) | Asking::Name if text.trim().is_empty() => return,
            Asking::SavePath(after) => {
                let home = text
                    .strip_prefix("~/")
                    .zip(directories::BaseDirs::new())
                    .map(|(rest, folders)| folders.home_dir().join(rest));
                return self.save(Some(home.unwrap_or_else(|| PathBuf::from(text.trim()))), *after);
            }
            Asking::Name => return self.rename(text.trim()),
            Asking::Answer(_, question) => {
                let values = BTreeMap::from([(question.clone(), text.to_owned())]);
                let asks = |&n: &usize| self.review().sources().list[n].code.question() == Some(question);
                let fields = (0..self.review().sources().list.len()).filter(asks).map(|n| n + 1).collect();
                self.run(Command::UpdateFields { fields, values });
                return;
            }
            Asking::FilterText => filters.changes.text = text.to_owned(),
            Asking::Since | Asking::Until => {
                let day = text.trim().parse().ok();
                if day.is_none() && !text.trim().is_empty() {
                    self.refuse(&Error::refused("write the day as year-month-day, such as 2026-03-31"));
                    return self.ask_with(asking.clone(), text);
                }
                *(if *asking == Asking::Since { &mut filters.changes.since } else { &mut filters.changes.until }) = day;
            }
        }
        self.set_filters(filters);
    }

    /// Opens the text box on the text that the command has, unless the command would be refused anyway.
    pub fn compose(&mut self, command: Command, title: &str) {
        if let Err(error) = self.session.permit(&command) {
            return self.refuse(&error);
        }
        let signed = !matches!(command, Command::EditComment { .. } | Command::Fill { .. });
        if signed {
            self.messages.show_name();
        }
        let title = if signed { format!("{title}, as {}", self.review().author()) } else { title.to_owned() };
        self.mode = Mode::Compose(Box::new(Composer::new(command, title)));
    }

    pub fn resume(&mut self, draft: Command, title: &str) {
        self.mode = Mode::Compose(Box::new(Composer::resumed(draft, title.to_owned())));
    }

    pub fn press_in_composer(&mut self, mut composer: Box<Composer>, event: KeyEvent) {
        match Key::of(event) {
            Key(KeyCode::Esc, _) | Key(KeyCode::Char('c'), KeyModifiers::CONTROL) if composer.is_untouched() => {
                return self.session.keep_draft(None);
            }
            Key(KeyCode::Esc, _) | Key(KeyCode::Char('c'), KeyModifiers::CONTROL) => {
                let back = Choice::Resume(composer.filled(), composer.title.clone());
                self.session.keep_draft(Some(composer.filled()));
                let question =
                    Menu::new("Not sent", "Discard what you typed?").with('y', "Discard it", Choice::DropDraft);
                return self.show(Menu { on_escape: Some(back.clone()), ..question.with('n', "Go on typing", back) });
            }
            Key(KeyCode::Enter, KeyModifiers::ALT) | Key(KeyCode::Char('j'), KeyModifiers::CONTROL) => {
                composer.area.insert_newline()
            }
            Key(KeyCode::Enter, _) | Key(KeyCode::Char('s'), KeyModifiers::CONTROL) => {
                let state = self.review().generation;
                if self.run(composer.filled()) {
                    if self.review().generation == state {
                        self.session.keep_draft(None);
                    }
                    return;
                }
            }
            Key(KeyCode::Char('g'), KeyModifiers::CONTROL) if self.review().is_encrypted() => {
                self.refuse(&Error::refused("an editor would need this text on the disk, unencrypted; type it here"));
            }
            Key(KeyCode::Char('g'), KeyModifiers::CONTROL) => {
                self.session.keep_draft(Some(composer.filled()));
                self.request(Request::Editor);
            }
            _ => {
                let before = composer.text();
                let mut event = event;
                if let KeyCode::Char(mark @ ('"' | '\'')) = &mut event.code
                    && self.review().curls_quotes()
                {
                    let (row, column) = (composer.area.cursor().0, composer.area.cursor().1);
                    *mark = crate::drafting::curled(*mark, composer.area.lines()[row].chars().take(column).last());
                }
                edit(&mut composer.area, event);
                // A kill gives no warning, so each change is kept at once.
                if composer.text() != before {
                    self.session.keep_draft(Some(composer.filled()));
                }
            }
        }
        self.mode = Mode::Compose(composer);
    }

    /// Takes back the text from the user's editor.
    pub fn take_edited(&mut self, edited: &Edited) {
        if let Mode::Compose(composer) = &mut self.mode {
            composer.set_text(&edited.text);
            self.session.keep_draft(Some(composer.filled()));
        }
        if edited.guessed {
            self.messages
                .tell(Tone::Warning, "The editor did not save UTF-8, so check the accents and signs".to_owned());
        }
    }

    /// Pasted text is only ever text: outside a place to type, it does nothing.
    pub fn paste(&mut self, text: &str) {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        match &mut self.mode {
            Mode::Prompt(prompt) => drop(prompt.area.insert_str(text.trim_end().replace('\n', " "))),
            Mode::Compose(composer) => {
                composer.area.insert_str(text);
                self.session.keep_draft(Some(composer.filled()));
            }
            _ => self.say("Pasted text goes in a comment, an edit or a search"),
        }
    }
}
