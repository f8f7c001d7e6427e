//! Questions and menus: some words, and a few choices that each have a key.

use crossterm::event::KeyCode;
use ratatui::Frame;
use ratatui::text::Line;

use super::choice::Choice;
use crate::layout::{fit, wrap_plain};
use crate::tui::keymap::Key;
use crate::tui::styled::{popup_in, span};
use crate::tui::theme::Theme;

pub struct Entry<T> {
    pub key: Option<char>,
    pub label: String,
    pub ticked: bool,
    pub choice: T,
}

pub struct Menu<T = Choice> {
    pub title: String,
    pub text: String,
    pub entries: Vec<Entry<T>>,
    /// A question has none until an arrow is pressed, so that a stray Enter answers nothing.
    pub selected: Option<usize>,
    pub on_escape: Option<T>,
    /// It stands at the foot of the screen, to leave the text in sight.
    pub is_low: bool,
}

pub enum Answer<T> {
    Pending,
    Cancelled,
    Chosen(T),
}

impl<T: Clone> Menu<T> {
    pub fn new(title: impl Into<String>, text: impl Into<String>) -> Menu<T> {
        let text = text.into();
        Menu {
            title: title.into(),
            selected: text.is_empty().then_some(0),
            text,
            entries: Vec::new(),
            on_escape: None,
            is_low: false,
        }
    }

    pub fn add(&mut self, key: Option<char>, label: impl Into<String>, ticked: bool, choice: T) {
        self.entries.push(Entry { key, label: label.into(), ticked, choice });
    }

    pub fn with(mut self, key: char, label: impl Into<String>, choice: T) -> Menu<T> {
        self.add(Some(key), label, false, choice);
        self
    }

    pub fn press(&mut self, Key(code, modifiers): Key) -> Answer<T> {
        let count = self.entries.len().max(1);
        let hot = self.entries.iter().find(|entry| entry.key.map(KeyCode::Char) == Some(code) && modifiers.is_empty());
        match (hot, code) {
            (Some(entry), _) => return Answer::Chosen(entry.choice.clone()),
            (_, KeyCode::Enter) if let Some(entry) = self.selected.and_then(|n| self.entries.get(n)) => {
                return Answer::Chosen(entry.choice.clone());
            }
            (_, KeyCode::Esc | KeyCode::Char('q')) => {
                return self.on_escape.clone().map_or(Answer::Cancelled, Answer::Chosen);
            }
            (_, KeyCode::Char('c')) if !modifiers.is_empty() => {
                return self.on_escape.clone().map_or(Answer::Cancelled, Answer::Chosen);
            }
            (_, KeyCode::Down | KeyCode::Tab | KeyCode::Char('j')) => {
                self.selected = Some(self.selected.map_or(0, |n| (n + 1) % count))
            }
            (_, KeyCode::Up | KeyCode::BackTab | KeyCode::Char('k')) => {
                self.selected = Some((self.selected.unwrap_or(0) + count - 1) % count)
            }
            _ => {}
        }
        Answer::Pending
    }

    pub fn draw(&self, frame: &mut Frame<'_>, theme: &Theme) {
        let wanted = self
            .entries
            .iter()
            .map(|entry| entry.label.chars().count() + 6)
            .chain([self.text.chars().count(), self.title.chars().count() + 2]);
        let width = wanted.max().unwrap_or(0).clamp(32, 64).min(usize::from(frame.area().width).saturating_sub(4));
        let mut lines: Vec<Line<'_>> = if self.text.is_empty() {
            Vec::new()
        } else {
            wrap_plain(&format!("{}\n", self.text), width).into_iter().map(Line::from).collect()
        };
        let room = usize::from(frame.area().height).saturating_sub(lines.len() + 4).max(1);
        let first = (self.selected.unwrap_or(0) + 1).saturating_sub(room);
        for (n, entry) in self.entries.iter().enumerate().skip(first).take(room) {
            let style = if self.selected == Some(n) {
                ratatui::style::Style::new().reversed()
            } else {
                ratatui::style::Style::new()
            };
            let key = span(&format!("{} ", entry.key.unwrap_or(' ')), theme.key());
            lines.push(Line::from(vec![
                key,
                span(if entry.ticked { "✓" } else { " " }, theme.accent()),
                span(&format!(" {} ", fit(&entry.label, width.saturating_sub(5))), style),
            ]));
        }
        let whole = frame.area();
        let foot = ratatui::layout::Rect {
            y: whole.bottom().saturating_sub(lines.len() as u16 + 3),
            height: whole.height.min(lines.len() as u16 + 2),
            ..whole
        };
        let area = popup_in(frame, if self.is_low { foot } else { whole }, theme, &self.title, width, lines.len());
        frame.render_widget(ratatui::widgets::Paragraph::new(lines), area);
    }
}
