//! Something long to read and search over the panes: the help, or the whole Inspector.

use crossterm::event::{KeyCode, KeyModifiers};

use crate::tui::keymap::Key;

pub enum Topic {
    Help,
    Inspector,
}

pub struct Reader {
    pub topic: Topic,
    pub query: String,
    pub top: usize,
}

impl Reader {
    fn new(topic: Topic) -> Reader {
        Reader { topic, query: String::new(), top: 0 }
    }

    pub fn help() -> Reader {
        Reader::new(Topic::Help)
    }

    pub fn inspector() -> Reader {
        Reader::new(Topic::Inspector)
    }

    pub fn scroll(&mut self, down: bool, lines: usize) {
        self.top = if down { self.top.saturating_add(lines) } else { self.top.saturating_sub(lines) };
    }

    /// Returns whether it stays open.
    pub fn press(&mut self, Key(code, modifiers): Key) -> bool {
        match (code, self.query.is_empty()) {
            (KeyCode::Esc | KeyCode::Enter, _) | (KeyCode::Char('q' | '?'), true) => return false,
            (KeyCode::Char('c'), _) if modifiers == KeyModifiers::CONTROL => return false,
            (KeyCode::Down, _) | (KeyCode::Char('j'), true) => self.scroll(true, 1),
            (KeyCode::Up, _) | (KeyCode::Char('k'), true) => self.scroll(false, 1),
            (KeyCode::PageDown, _) | (KeyCode::Char(' '), true) => self.scroll(true, 15),
            (KeyCode::PageUp, _) => self.scroll(false, 15),
            // After a slash, a search may start with any letter.
            (KeyCode::Char('/'), true) => self.query.push(' '),
            (KeyCode::Backspace, _) => drop(self.query.pop()),
            (KeyCode::Char(c), _) if modifiers.is_empty() => {
                self.query.push(c);
                self.top = 0;
            }
            _ => {}
        }
        true
    }
}
