//! The Inspector's box, which also carries what the last action said.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Block, Padding, Paragraph};

use crate::tui::app::App;
use crate::tui::keymap::Action;
use crate::tui::state::{Message, Tone};
use crate::tui::styled::{fitted, span, wrapped};

impl App {
    pub fn draw_inspector(&self, frame: &mut Frame<'_>, area: Rect) {
        let (theme, width, height) =
            (&self.theme, usize::from(area.width).saturating_sub(4), usize::from(area.height).saturating_sub(2));
        let block = Block::bordered().padding(Padding::horizontal(1));
        let (mut block, lines): (Block<'_>, Vec<Line<'_>>) = match self.messages.latest() {
            // A warning or a refusal may be long, and must be read.
            Some(Message { tone, text }) if *tone != Tone::Done => {
                let (title, style) =
                    if *tone == Tone::Refusal { (" Not done ", theme.danger()) } else { (" Note ", theme.warning()) };
                let lines = text.split('\n').flat_map(|line| wrapped(vec![span(line, Style::new())], width));
                (block.border_style(style).title(span(title, style.bold())), lines.collect())
            }
            _ => {
                let facts = if self.is_opening() { Vec::new() } else { self.explanations() };
                // Each fact gets a line before any gets a second, but a vital one may take the lines of the others.
                let vital = self.vital_facts().min(facts.len());
                let wanted: usize = facts
                    .iter()
                    .take(vital)
                    .skip(1)
                    .map(|fact| wrapped(fact.clone(), width).len().saturating_sub(1))
                    .sum();
                let shown = height.saturating_sub(wanted).clamp(vital, facts.len());
                let mut spare = height.saturating_sub(shown);
                let lines = facts[..shown].iter().enumerate().flat_map(|(n, fact)| {
                    let own = if n == 0 && vital > 0 { spare.saturating_sub(wanted) } else { spare };
                    let mut lines = wrapped(fact.clone(), width);
                    if lines.len() > own + 1 {
                        let rest: Vec<_> = lines
                            .drain(own..)
                            .enumerate()
                            .flat_map(|(n, line)| line.spans.into_iter().skip(usize::from(n > 0)))
                            .collect();
                        lines.push(fitted(rest, width));
                    }
                    spare -= lines.len() - 1;
                    lines
                });
                let lines: Vec<Line<'_>> = lines.collect();
                let cut = facts.len() > height
                    || lines.iter().map(Line::width).sum::<usize>()
                        < facts.iter().flatten().map(|span| span.width()).sum();
                let more = Line::from(span(
                    &if cut { format!(" {} shows all ", self.keymap.way(Action::Inspect)) } else { String::new() },
                    theme.muted(),
                ));
                (
                    block
                        .border_style(theme.muted())
                        .title(span(" Inspector ", Style::reset()))
                        .title(more.right_aligned()),
                    lines,
                )
            }
        };
        if let Some(Message { tone: Tone::Done, text }) = self.messages.latest() {
            block = block.title_bottom(fitted([span(&format!(" {text} "), theme.key().not_dim())], width + 2));
        }
        frame.render_widget(Paragraph::new(lines).block(block), area);
    }
}
