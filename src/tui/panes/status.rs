//! The status bar.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use crate::View;
use crate::layout::fit;
use crate::tui::app::App;
use crate::tui::state::Pane;
use crate::tui::styled::{fitted, span};
use crate::words::count;

impl App {
    /// Each item in full and in short.
    fn status_items(&mut self) -> Vec<([String; 2], Style)> {
        let items = self.items(Pane::Revisions);
        let (review, theme, both) = (self.review(), &self.theme, |text: &str| [text.to_owned(), text.to_owned()]);
        let view = match self.presentation.view() {
            View::Markup => (both("Markup"), theme.accent()),
            View::Final => (both(" Final "), theme.key().reversed()),
            View::Original => (both(" Original "), theme.key().reversed()),
        };
        let (total, open, stale, broken) =
            (review.changes().list.len(), review.threads().open, review.values().stale, review.values().broken);
        let progress = match (self.item_at_cursor(Pane::Revisions, &items), items.len()) {
            (Some(n), shown) if shown < total => [
                format!("change {} of {shown} (filtered from {total})", n + 1),
                format!("{} of {shown}/{total}", n + 1),
            ],
            (Some(n), _) => [format!("change {} of {total}", n + 1), format!("{} of {total}", n + 1)],
            (None, shown) if shown < total => {
                [format!("{} (filtered from {total})", count(shown, "change")), format!("{shown}/{total} changes")]
            }
            (None, 0) => both("no changes"),
            (None, _) => both(&count(total, "change")),
        };
        let protection = review.document.settings.restriction.map(|restriction| match review.ignores_protection {
            true => {
                ([format!("protection overridden ({})", restriction.name()), "overridden".to_owned()], theme.danger())
            }
            false => ([format!("protected: {}", restriction.name()), restriction.name().to_owned()], theme.warning()),
        });
        let all = [
            Some(view),
            self.session.read_only.then(|| (both("read-only"), theme.warning())),
            protection,
            review.changes().by_author.get(crate::review::UNTRACKED).map(|&n| {
                (
                    [count(n, "untracked edit"), format!("{n} untracked")].map(|text| format!(" {text} ")),
                    theme.danger().reversed(),
                )
            }),
            Some((progress, Style::new())),
            (open > 0).then(|| ([count(open, "open comment"), count(open, "comment")], Style::new())),
            (stale > 0).then(|| ([count(stale, "stale field"), format!("{stale} stale")], theme.warning())),
            review
                .typed_if_known()
                .map(|typed| typed.stale + typed.broken)
                .filter(|&n| n > 0)
                .map(|n| ([count(n, "wrong reference"), format!("{n} wrong")], theme.warning())),
            (broken > 0).then(|| {
                (
                    [count(broken, "broken field"), format!("{broken} broken")],
                    if broken > self.messages.inherited { theme.danger() } else { theme.muted() },
                )
            }),
        ];
        all.into_iter().flatten().collect()
    }

    pub fn draw_status(&mut self, frame: &mut Frame<'_>, area: Rect) {
        let items = if self.is_opening() {
            vec![(["Opening…", "…"].map(String::from), self.theme.accent())]
        } else {
            self.status_items()
        };
        let (name, width) = (
            self.review()
                .path()
                .and_then(|path| path.file_name())
                .map_or(self.working_name.into(), |name| name.to_string_lossy()),
            usize::from(area.width),
        );
        // Items are cut short from the last, as far as they must be.
        let needed = |whole: usize| {
            items
                .iter()
                .enumerate()
                .map(|(n, (texts, _))| {
                    texts[usize::from(n >= whole)].chars().count() + 3 - usize::from(whole < items.len())
                })
                .sum::<usize>()
                + 3
        };
        let whole = (0..=items.len()).rev().find(|&whole| needed(whole) + name.chars().count() <= width).unwrap_or(0);
        let name = span(&format!(" {}", fit(&name, width.saturating_sub(needed(whole)).max(12))), Style::new().bold());
        let unsaved = span(if self.session.is_modified() { " ●" } else { "  " }, self.theme.warning());
        let rest = items.iter().enumerate().flat_map(|(n, (texts, style))| {
            [Span::raw(" ".repeat(3 - usize::from(whole < items.len()))), span(&texts[usize::from(n >= whole)], *style)]
        });
        frame.render_widget(fitted([name, unsaved].into_iter().chain(rest), width), area);
    }
}
