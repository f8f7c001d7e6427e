//! A list of things to look at, in groups. Enter goes to one, and a key fixes it.

use crossterm::event::{KeyCode, KeyModifiers};
use ratatui::Frame;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::Paragraph;

use super::choice::Choice;
use super::menu::Answer;
use crate::document::Place;
use crate::tui::keymap::Key;
use crate::tui::styled::{fitted, hanging, popup, span};
use crate::tui::theme::Theme;

#[derive(Clone)]
pub struct Task {
    pub group: String,
    /// Whether it is only for information.
    pub is_note: bool,
    pub clause: String,
    pub text: String,
    pub place: Option<Place>,
    /// What the fix is called, and what it does.
    pub fix: Option<(&'static str, Choice)>,
}

pub struct Worklist {
    pub title: &'static str,
    /// A line above the rest.
    pub verdict: String,
    /// Those of one group are together.
    pub tasks: Vec<Task>,
    pub selected: usize,
}

impl Worklist {
    pub fn hints(&self) -> Vec<(&'static str, &'static str)> {
        let task = self.tasks.get(self.selected);
        let (go, fix) =
            (task.and_then(|task| task.place).map(|_| ("Enter", "go there")), task.and_then(|task| task.fix.as_ref()));
        [("Up/Down", "move")].into_iter().chain(go).chain(fix.map(|&(label, _)| ("f", label))).collect()
    }

    pub fn press(&mut self, Key(code, modifiers): Key) -> Answer<Choice> {
        let (task, last) = (self.tasks.get(self.selected), self.tasks.len().saturating_sub(1));
        self.selected = match code {
            KeyCode::Esc | KeyCode::Char('q') => return Answer::Cancelled,
            KeyCode::Char('c') if modifiers == KeyModifiers::CONTROL => return Answer::Cancelled,
            KeyCode::Enter if let Some(place) = task.and_then(|task| task.place) => {
                return Answer::Chosen(Choice::Go(place));
            }
            KeyCode::Char('f') if let Some((_, fix)) = task.and_then(|task| task.fix.clone()) => {
                return Answer::Chosen(Choice::Fix(Box::new(fix), self.selected));
            }
            KeyCode::Down | KeyCode::Char('j' | ']') => self.selected + 1,
            KeyCode::Up | KeyCode::Char('k' | '[') => self.selected.saturating_sub(1),
            KeyCode::PageDown | KeyCode::Char(' ') => self.selected + 10,
            KeyCode::PageUp => self.selected.saturating_sub(10),
            KeyCode::Home | KeyCode::Char('g') => 0,
            KeyCode::End | KeyCode::Char('G') => last,
            _ => self.selected,
        }
        .min(last);
        Answer::Pending
    }

    pub fn draw(&self, frame: &mut Frame<'_>, theme: &Theme) {
        let (width, height) = (
            usize::from(frame.area().width).saturating_sub(4).min(104),
            usize::from(frame.area().height).saturating_sub(4).max(1),
        );
        let first = self.selected.saturating_sub(height);
        let near = &self.tasks[first.min(self.tasks.len())..self.tasks.len().min(self.selected + height)];
        let column = near.iter().map(|task| task.clause.chars().count()).max().unwrap_or(0).min(width / 4);
        let (mut lines, mut chosen) =
            (if first == 0 { hanging(vec![span(&self.verdict, Style::new())], width, 0) } else { Vec::new() }, 0..0);
        for (n, task) in (first..).zip(near) {
            if n == first || self.tasks[n - 1].group != task.group {
                let size = self.tasks.iter().filter(|other| other.group == task.group).count();
                let style = if task.is_note { theme.muted() } else { theme.warning() };
                lines.push(Line::from(vec![
                    span(&task.group, style.bold()),
                    span(&if size > 1 { format!(" {size}") } else { String::new() }, theme.muted()),
                ]));
            }
            let clause = span(&format!("{:column$} ", crate::layout::fit(&task.clause, column)), theme.muted());
            if n == self.selected {
                let start = lines.len();
                lines.extend(
                    hanging(
                        vec![span("▸ ", theme.key()), clause, span(&task.text, Style::new().bold())],
                        width,
                        column + 3,
                    )
                    .into_iter()
                    .take(6),
                );
                chosen = start..lines.len();
            } else {
                lines.push(fitted([span("  ", Style::new()), clause, span(&task.text, Style::new())], width));
            }
        }
        let top = (chosen.end + 2).saturating_sub(height).min(lines.len().saturating_sub(height)).min(chosen.start);
        let area = popup(frame, theme, self.title, width, height.min(lines.len()));
        frame.render_widget(Paragraph::new(lines.split_off(top)), area);
    }
}
