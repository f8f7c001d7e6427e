//! What the four list panes share: a window on the items that follows the cursor. Only what is in it is worded.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::Paragraph;

use crate::tui::app::App;
use crate::tui::keymap::Action;
use crate::tui::state::Pane;
use crate::tui::styled::{span, wrapped};

impl App {
    pub fn why_empty(&self, pane: Pane) -> String {
        let (filter, way) = (self.lists.filters().words(pane), |action| self.keymap.way(action));
        match pane {
            _ if !filter.is_empty() => {
                format!("Nothing matches the filter ({filter}); {} changes it", way(Action::Filter))
            }
            Pane::Revisions if self.review().last_done().is_some() && self.session.is_modified() => {
                format!("No changes to decide; {} saves", way(Action::Save))
            }
            Pane::Revisions => format!("No tracked changes; {} suggests one", way(Action::Edit)),
            Pane::Comments => format!("No comments; {} adds one", way(Action::Comment)),
            Pane::Fields => "No fields: no cross-references, dates or formulas".to_owned(),
            _ => "No headings, bookmarks or editable ranges".to_owned(),
        }
    }

    /// Returns the area that holds the rows.
    pub fn draw_list(&mut self, frame: &mut Frame<'_>, pane: Pane, area: Rect) -> Rect {
        let mut block = self.frame_of(pane, &self.lists.filters().words(pane), area.width);
        let inner = block.inner(area);
        let (width, height) = (usize::from(inner.width).saturating_sub(2), usize::from(inner.height));
        if self.is_opening() {
            frame.render_widget(block, area);
            return inner;
        }
        if pane == Pane::Revisions {
            let counts = self.review().changes().by_author.iter().take(12);
            let counts = counts.map(|(author, n)| {
                span(&format!(" {} {n} ", crate::words::named(author)), self.author_style(author).not_dim())
            });
            block = block.title_bottom(crate::tui::styled::fitted(counts, usize::from(inner.width)));
        }
        frame.render_widget(block, area);
        let items = self.items(pane);
        self.lists.note_drawn(pane, self.lists.top(pane), Vec::new());
        if items.is_empty() {
            frame.render_widget(
                Paragraph::new(wrapped(
                    vec![span(&format!("  {}.", self.why_empty(pane)), self.theme.muted())],
                    width + 1,
                )),
                inner,
            );
            return inner;
        }

        let selected = self.item_at_cursor(pane, &items);
        let centre = selected.unwrap_or_else(|| self.next_from_cursor(pane, &items)).min(items.len() - 1);
        let top = self.window(pane, &items, centre, width, height);
        let (buffer, mut rows) = (frame.buffer_mut(), Vec::new());
        for (n, item) in (top..).zip(self.rows(pane, &items[top..items.len().min(top + height)], width, height)) {
            for ((nth, line), row) in item.iter().enumerate().zip(inner.rows().skip(rows.len())) {
                if selected == Some(n) && nth == 0 {
                    let mut line = line.clone();
                    line.spans.insert(0, span("▸", self.theme.key()));
                    let line = if self.panes.focus() == pane {
                        reversed(line, width + 2)
                    } else {
                        line.style(Style::new().bold())
                    };
                    buffer.set_line(row.x, row.y, &line, row.width);
                } else {
                    buffer.set_line(row.x + 1, row.y, line, row.width.saturating_sub(1));
                }
                rows.push(items[n]);
            }
        }
        self.lists.note_drawn(pane, top, rows);
        inner
    }

    /// The first item on the screen: as before, unless `centre` or a little of what follows it would be out of sight.
    fn window(&self, pane: Pane, items: &[usize], centre: usize, width: usize, height: usize) -> usize {
        let old = self.lists.top(pane);
        if pane != Pane::Comments {
            let margin = height / 4;
            let top = old.max((centre + margin + 1).saturating_sub(height)).min(centre.saturating_sub(margin));
            return top.min(items.len().saturating_sub(height));
        }
        // Comments differ in height, and a thread is best seen from its start.
        let threads = self.review().threads();
        let thread = &threads.threads[threads.thread_at(items[centre])];
        let (first, last) = (centre - (items[centre] - thread.start), centre + (thread.end - 1 - items[centre]));
        let fits = |from: usize, to: usize| {
            to - from < height
                && self.rows(pane, &items[from..=to], width, height + 1).iter().map(|rows| rows.len()).sum::<usize>()
                    <= height
        };
        if old <= first && fits(old, last) {
            old
        } else {
            (first.max(centre.saturating_sub(height))..centre).find(|&top| fits(top, centre)).unwrap_or(centre)
        }
    }
}

/// One bar across the pane, in one colour.
fn reversed(line: Line<'static>, width: usize) -> Line<'static> {
    let padding = " ".repeat(width.saturating_sub(line.width()));
    Line::from(span(&format!("{line}{padding}"), Style::new().reversed()))
}
