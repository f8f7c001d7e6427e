//! Drawing the help and the whole Inspector.

use ratatui::Frame;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use crate::tui::app::App;
use crate::tui::keymap::ACTIONS;
use crate::tui::overlays::{Mode, Topic};
use crate::tui::styled::{hanging, popup, span};

const SIGNS: &[(&str, &str)] = &[
    ("▌", "In the gutter: the line has a tracked change, in its author's colour"),
    ("!", "In the gutter: the line has a stale or broken field"),
    ("◆", "A comment"),
    ("¶", "A paragraph's end that is inserted, deleted or reformatted"),
    ("{+ +} [- -]", "An insertion and a deletion, where they cannot be underlined and struck"),
    ("⟨ ⟩  ⟦ ⟧  ‹ ›", "A bookmark; an editable range; a content control"),
];

impl App {
    /// Each entry with the heading that it is under.
    fn help_entries(&self) -> Vec<(&'static str, Vec<Span<'static>>)> {
        let entry = |keys: &str, meaning: &str, name: &str| {
            vec![
                span(&format!("{keys:<14} "), self.theme.key()),
                span(meaning, Style::new()),
                span(name, self.theme.muted()),
            ]
        };
        let actions = ACTIONS.iter().map(|row| match self.keymap.keys(row.action).collect::<Vec<String>>().join(" ") {
            keys if keys.is_empty() => (row.group, entry(&format!(":{}", row.name), row.meaning, "")),
            keys => (row.group, entry(&keys, row.meaning, &format!("  :{}", row.name))),
        });
        actions.chain(SIGNS.iter().map(|(sign, meaning)| ("Signs", entry(sign, meaning, "")))).collect()
    }

    pub fn draw_reader(&mut self, frame: &mut Frame<'_>) {
        let Mode::Reader(reader) = &self.mode else { return };
        let (width, query) =
            (usize::from(frame.area().width).saturating_sub(4).min(104), reader.query.trim().to_lowercase());
        let (title, entries, if_none): (&str, Vec<(&str, Vec<Span<'static>>)>, &str) = match &reader.topic {
            Topic::Help => ("Help", self.help_entries(), ""),
            Topic::Inspector => (
                "Inspector",
                self.explanations().into_iter().map(|fact| ("", fact)).collect(),
                "There is nothing under the cursor.",
            ),
        };
        let height = usize::from(frame.area().height).saturating_sub(4).max(1);
        let (mut lines, mut group): (Vec<Line<'static>>, &str) = (Vec::new(), "");
        for (heading, mut spans) in entries {
            let text = spans.iter().fold(heading.to_owned(), |all, span| all + " " + &span.content).to_lowercase();
            if !query.split(' ').all(|word| text.contains(word)) || lines.len() > reader.top.saturating_add(height) {
                continue;
            }
            if std::mem::replace(&mut group, heading) != heading {
                lines.extend((!lines.is_empty()).then(Line::default));
                lines.push(Line::from(span(heading, Style::new().bold())));
            }
            // A command's name is not worth a second line.
            if !heading.is_empty() && spans.iter().map(Span::width).sum::<usize>() > width {
                spans.pop();
            }
            // In a table, the text wraps under itself.
            let column = spans.first().map(Span::width).filter(|_| !matches!(reader.topic, Topic::Inspector));
            lines.extend(hanging(spans, width, column.filter(|&column| column < width / 3).unwrap_or(2)));
        }
        if lines.is_empty() {
            lines.push(Line::from(span(
                if query.is_empty() { if_none } else { "Nothing matches." },
                self.theme.muted(),
            )));
        }
        let top = reader.top.min(lines.len().saturating_sub(height));
        let title = if reader.query.is_empty() {
            format!("{title} · type to search")
        } else {
            format!("{title} · {}", reader.query.trim_start())
        };
        let steady = !reader.query.is_empty() || matches!(reader.topic, Topic::Help);
        let area = popup(frame, &self.theme, &title, width, if steady { height } else { height.min(lines.len()) });
        frame.render_widget(Paragraph::new(lines.split_off(top)), area);
        if let Mode::Reader(reader) = &mut self.mode {
            reader.top = top;
        }
    }
}
