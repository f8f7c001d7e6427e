//! Drawing the panes.

mod document;
mod explanations;
mod inspector;
mod list;
mod reader;
mod rows;
mod status;
mod typing;

use ratatui::Frame;
use ratatui::layout::{Constraint, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Padding};

pub use reader::Reader;
pub use typing::draw_prompt;

use super::app::App;
use super::theme::Theme;
use crate::layout::fit;
use crate::words::one_line;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Document,
    Revisions,
    Comments,
    Fields,
    Outline,
}

impl Pane {
    pub const ALL: [Pane; 5] = [Pane::Document, Pane::Revisions, Pane::Comments, Pane::Fields, Pane::Outline];

    pub fn name(self) -> &'static str {
        ["Document", "Revisions", "Comments", "Fields", "Outline"][self as usize]
    }
}

/// Any text, made harmless.
pub fn span(text: &str, style: Style) -> Span<'static> {
    Span::styled(one_line(text), style)
}

/// The spans, cut with an ellipsis to fit.
fn fitted(spans: impl IntoIterator<Item = Span<'static>>, mut width: usize) -> Line<'static> {
    let cut = |span: Span<'static>| {
        let span = Span::styled(fit(&span.content, width), span.style);
        width -= span.width().min(width);
        span
    };
    spans.into_iter().map(cut).collect()
}

/// Styled text in lines of at most `width` columns. Lines after the first are indented a little.
fn wrapped(spans: Vec<Span<'static>>, width: usize) -> Vec<Line<'static>> {
    hanging(spans, width, 2)
}

fn hanging(spans: Vec<Span<'static>>, width: usize, indent: usize) -> Vec<Line<'static>> {
    let mut lines = vec![Line::default()];
    for span in spans {
        for word in span.content.split_inclusive(' ') {
            let long = Span::raw(word).width() + indent > width;
            for piece in
                if long { crate::layout::wrap_plain(word, width.saturating_sub(indent)) } else { vec![word.to_owned()] }
            {
                let used = lines.last().map_or(0, Line::width);
                if used > indent && used + Span::raw(piece.trim_end()).width() > width {
                    lines.push(Line::from(" ".repeat(indent)));
                }
                lines.last_mut().into_iter().for_each(|line| line.push_span(Span::styled(piece.clone(), span.style)));
            }
        }
    }
    lines
}

/// Clears a box in the middle of the screen, and returns its inside.
pub fn popup(frame: &mut Frame<'_>, theme: &Theme, title: &str, width: usize, height: usize) -> Rect {
    let size =
        |inner: usize, extra: u16| Constraint::Length(u16::try_from(inner).unwrap_or(u16::MAX).saturating_add(extra));
    let area = frame.area().centered(size(width, 4), size(height, 2));
    let block =
        Block::bordered().border_type(BorderType::Rounded).border_style(theme.accent()).padding(Padding::horizontal(1));
    let block = block.title(span(&format!(" {} ", fit(title, width)), theme.key()));
    let inner = block.inner(area);
    frame.render_widget(Clear, area);
    frame.render_widget(block, area);
    inner
}

impl App {
    /// A pane's border, with its number, its name and a few more words. The focused pane's title is reversed.
    fn frame_of(&self, pane: Pane, detail: &str, width: u16) -> Block<'static> {
        let (focused, theme) = (self.focus == pane, &self.theme);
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
