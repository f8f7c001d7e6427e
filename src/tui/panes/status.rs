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

/// Its words in full and in short.
type Item = ([String; 2], Style);

impl App {
    fn status_items(&mut self) -> Vec<Item> {
        let items = self.items(Pane::Revisions);
        let (review, theme, both) = (self.review(), &self.theme, |text: &str| [text.to_owned(), text.to_owned()]);
        let view = match self.presentation.view() {
            View::Markup => (both("Markup"), theme.accent()),
            View::Final => (both(" Final "), theme.key().reversed()),
            View::Original => (both(" Original "), theme.key().reversed()),
        };
        let (total, open) = (review.changes().list.len(), review.threads().open);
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
        ];
        all.into_iter().flatten().collect()
    }

    /// What is stale, broken or wrong: kind by kind, and as one item for a narrow screen.
    fn fault_items(&self) -> (Vec<Item>, Option<Item>) {
        let (review, theme) = (self.review(), &self.theme);
        let (broken, wrong) =
            (review.values().broken, review.typed_if_known().map_or(0, |typed| typed.stale + typed.broken));
        let kinds = [
            (review.values().stale, "stale field", theme.warning()),
            (wrong, "wrong reference", theme.warning()),
            (broken, "broken field", if broken > self.messages.inherited { theme.danger() } else { theme.muted() }),
        ];
        let present = || kinds.into_iter().filter(|&(n, ..)| n > 0);
        let together = format!("{} to mend", present().map(|(n, ..)| n).sum::<usize>());
        let style =
            present().map(|(.., style)| style).max_by_key(|&style| (style == theme.danger(), style == theme.warning()));
        (
            present().map(|(n, noun, style)| ([count(n, noun), count(n, noun)], style)).collect(),
            style.map(|style| ([together.clone(), together], style)),
        )
    }

    pub fn draw_status(&mut self, frame: &mut Frame<'_>, area: Rect) {
        let (mut items, (faults, together)) = if self.is_opening() {
            (vec![(["Opening…", "…"].map(String::from), self.theme.accent())], Default::default())
        } else {
            (self.status_items(), self.fault_items())
        };
        let (name, width) = (
            self.review()
                .path()
                .and_then(|path| path.file_name())
                .map_or(self.working_name.into(), |name| name.to_string_lossy()),
            usize::from(area.width),
        );
        let full: usize = items.iter().chain(&faults).map(|([words, _], _)| words.chars().count() + 2).sum();
        items.extend(if full + 3 + name.chars().count() <= width { faults } else { Vec::from_iter(together) });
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
