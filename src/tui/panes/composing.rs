//! The text in the text box: wrapped at spaces as the document is, with the redline so far.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::drafting::difference::hunks;
use crate::tui::app::App;
use crate::tui::overlays::Composer;
use crate::words::one_line;

/// Past this many bytes, the redline would slow the typing.
const LONGEST_MARKED: usize = 20_000;

impl App {
    /// The lines, and the one that has the cursor.
    pub(super) fn composed(&self, composer: &Composer, width: usize) -> (Vec<Line<'static>>, usize) {
        let (text, ink) = (composer.text(), self.author_style(self.review().author()));
        let (row, column) = (composer.area.cursor().0, composer.area.cursor().1);
        let lines = composer.area.lines();
        let cursor = lines[..row].iter().map(|line| line.len() + 1).sum::<usize>()
            + lines[row].chars().take(column).map(char::len_utf8).sum::<usize>();
        let old = composer.before().filter(|old| old.len() + text.len() < LONGEST_MARKED).unwrap_or(&text);
        let (changes, mut cells) = (hunks(old, &text, &[], &[]).unwrap_or_default(), Vec::<(char, Style, bool)>::new());
        let mut changes = changes.iter().peekable();
        let mut added = 0..0;
        for (at, c) in text.char_indices().chain([(text.len(), ' ')]) {
            if let Some(hunk) = changes.next_if(|hunk| hunk.new.start <= at) {
                let struck = if self.theme.needs_brackets() && !hunk.old.is_empty() {
                    format!("[-{}-]", &old[hunk.old.clone()])
                } else {
                    old[hunk.old.clone()].to_owned()
                };
                cells.extend(struck.chars().map(|c| (if c == '\n' { '¶' } else { c }, ink.crossed_out().dim(), false)));
                added = hunk.new.clone();
            }
            cells.push((c, if added.contains(&at) { ink.underlined() } else { Style::new() }, at == cursor));
        }
        let (mut lines, mut used, mut own) = (vec![Line::default()], 0, 0);
        for word in cells.split_inclusive(|&(c, ..)| matches!(c, ' ' | '\n' | '\t')) {
            let spans: Vec<Span<'static>> = word
                .iter()
                .map(|&(c, style, is_cursor)| {
                    Span::styled(
                        if c == '\t' { " │ ".to_owned() } else { one_line(&c.to_string()) },
                        if is_cursor { style.reversed() } else { style },
                    )
                })
                .collect();
            let mut breaks = used > 0 && used + spans.iter().map(Span::width).sum::<usize>() > width;
            for (span, &(c, _, is_cursor)) in spans.into_iter().zip(word) {
                if std::mem::take(&mut breaks) || used + span.width() > width {
                    lines.push(Line::default());
                    used = 0;
                }
                (used, own) = (used + span.width(), if is_cursor { lines.len() - 1 } else { own });
                lines.last_mut().into_iter().for_each(|line| line.push_span(span.clone()));
                if c == '\n' {
                    lines.push(Line::default());
                    used = 0;
                }
            }
        }
        (lines, own)
    }
}
