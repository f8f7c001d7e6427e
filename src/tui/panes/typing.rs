//! The prompt with its completions, and the text box.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Block, Clear, Padding, Paragraph};

use crate::tui::app::App;
use crate::tui::keymap::completions;
use crate::tui::overlays::{Asking, Mode, Prompt};
use crate::tui::state::Tone;
use crate::tui::styled::{fitted, span, wrapped};

pub fn draw_prompt(app: &App, prompt: &Prompt, frame: &mut Frame<'_>, area: Rect) {
    let label = Line::from(span(&prompt.label(), app.theme.key()));
    let [head, rest] = Layout::horizontal([Constraint::Length(label.width() as u16), Constraint::Fill(1)]).areas(area);
    frame.render_widget(label, head);
    if !rest.is_empty() {
        frame.render_widget(&prompt.area, rest);
    }
    let rows = if prompt.asking == Asking::Command { completions(prompt.text()) } else { Vec::new() };
    let height = rows.len().min(10).min(usize::from(area.y).saturating_sub(2));
    if height == 0 {
        return;
    }
    let line = |(n, row): (usize, &&crate::tui::keymap::Row)| {
        let name = span(
            &format!(" {:<18}", row.name),
            if n == prompt.selected { app.theme.key().reversed() } else { app.theme.key() },
        );
        let key = span(&format!(" {:<7}", app.keymap.keys(row.action).next().unwrap_or_default()), app.theme.muted());
        fitted([name, key, span(row.meaning, Style::new())], usize::from(area.width).saturating_sub(2))
    };
    let lines: Vec<Line<'_>> =
        rows.iter().enumerate().skip((prompt.selected + 1).saturating_sub(height)).map(line).collect();
    let list = Rect { y: area.y - height as u16 - 2, height: height as u16 + 2, ..area };
    let block = Block::bordered()
        .border_style(app.theme.accent())
        .title(span(" Tab completes · Enter runs ", app.theme.muted()));
    frame.render_widget(Clear, list);
    frame.render_widget(Paragraph::new(lines).block(block), list);
}

impl App {
    pub fn draw_composer(&self, frame: &mut Frame<'_>, area: Rect) {
        let Mode::Compose(composer) = &self.mode else { return };
        let title = fitted(
            [span(&format!(" {} ", composer.title), self.theme.key().reversed())],
            usize::from(area.width).saturating_sub(2),
        );
        let block = Block::bordered().border_style(self.theme.accent()).padding(Padding::horizontal(1)).title(title);
        let inner = block.inner(area);
        let refusal = self.messages.latest().filter(|message| message.tone != Tone::Done);
        let refusal = refusal
            .map(|message| wrapped(vec![span(&message.text, self.theme.danger())], usize::from(inner.width)))
            .unwrap_or_default();
        let [text, below] =
            Layout::vertical([Constraint::Min(1), Constraint::Length(refusal.len().min(3) as u16)]).areas(inner);
        frame.render_widget(block, area);
        frame.render_widget(Paragraph::new(refusal), below);
        if !text.is_empty() {
            // The text area moves up and down by the width that it was last drawn at.
            ratatui::widgets::Widget::render(&composer.area, text, &mut ratatui::buffer::Buffer::empty(text));
            let (mut lines, own) = self.composed(composer, usize::from(text.width));
            frame.render_widget(
                Paragraph::new(lines.split_off((own + 1).saturating_sub(usize::from(text.height)))),
                text,
            );
        }
    }
}
