//! Drawing the panes.

mod composing;
mod document;
mod draw;
mod explanations;
mod hints;
mod inspector;
mod list;
mod reading;
mod rows;
mod status;
mod typing;
mod wording;

pub use rows::KeptRows;

use ratatui::style::Style;
use ratatui::widgets::Block;

use super::app::App;
use crate::tui::state::Pane;
use crate::tui::styled::{fitted, span};

impl App {
    /// A pane's border, with its number, its name and a few more words. The focused pane's title is reversed.
    fn frame_of(&self, pane: Pane, detail: &str, width: u16) -> Block<'static> {
        let (focused, theme) = (self.panes.focus() == pane, &self.theme);
        let title = span(
            &format!(" {} {} ", pane as usize + 1, pane.name()),
            if focused { theme.key().reversed() } else { Style::new().not_dim().fg(ratatui::style::Color::Reset) },
        );
        let detail = (!detail.is_empty()).then(|| span(&format!(" {detail} "), theme.warning()));
        let border = if focused { theme.accent() } else { theme.muted() };
        Block::bordered()
            .border_style(border)
            .title(fitted([title].into_iter().chain(detail), usize::from(width).saturating_sub(2)))
    }
}
