//! Styled text for the screen: made harmless, cut or wrapped to fit, and boxed.

use ratatui::Frame;
use ratatui::layout::{Constraint, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Padding};

use super::theme::Theme;
use crate::layout::fit;
use crate::words::one_line;

/// Any text, made harmless.
pub fn span(text: &str, style: Style) -> Span<'static> {
    Span::styled(one_line(text), style)
}

/// The spans, cut with an ellipsis to fit.
pub fn fitted(spans: impl IntoIterator<Item = Span<'static>>, mut width: usize) -> Line<'static> {
    let cut = |span: Span<'static>| {
        let span = Span::styled(fit(&span.content, width), span.style);
        width -= span.width().min(width);
        span
    };
    spans.into_iter().map(cut).collect()
}

/// Styled text in lines of at most `width` columns. Lines after the first are indented a little.
pub fn wrapped(spans: Vec<Span<'static>>, width: usize) -> Vec<Line<'static>> {
    hanging(spans, width, 2)
}

pub fn hanging(spans: Vec<Span<'static>>, width: usize, indent: usize) -> Vec<Line<'static>> {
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
                if let Some(line) = lines.last_mut() {
                    line.push_span(Span::styled(piece, span.style));
                }
            }
        }
    }
    lines
}

/// Clears a box in the middle of the screen, and returns its inside.
pub fn popup(frame: &mut Frame<'_>, theme: &Theme, title: &str, width: usize, height: usize) -> Rect {
    popup_in(frame, frame.area(), theme, title, width, height)
}

pub fn popup_in(frame: &mut Frame<'_>, room: Rect, theme: &Theme, title: &str, width: usize, height: usize) -> Rect {
    let size =
        |inner: usize, extra: u16| Constraint::Length(u16::try_from(inner).unwrap_or(u16::MAX).saturating_add(extra));
    let area = room.centered(size(width, 4), size(height, 2));
    let block =
        Block::bordered().border_type(BorderType::Rounded).border_style(theme.accent()).padding(Padding::horizontal(1));
    let block = block.title(span(&format!(" {} ", fit(title, width)), theme.key()));
    let inner = block.inner(area);
    frame.render_widget(Clear, area);
    frame.render_widget(block, area);
    inner
}
