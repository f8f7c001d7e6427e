//! Dividing the screen, and drawing everything on it.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};

use crate::tui::app::App;
use crate::tui::overlays::Mode;
use crate::tui::state::Pane;

impl App {
    pub fn draw(&mut self, frame: &mut Frame<'_>) {
        self.prepare();
        let whole = frame.area();
        let usual = match whole.height {
            0..12 => 0,
            12..20 => 4,
            height => (height / 6 + 1).clamp(5, 9),
        };
        // The text box takes the Inspector's place, and grows with what is typed.
        let typed = match &self.mode {
            Mode::Compose(composer) => {
                let (lines, _) = self.composed(composer, usize::from(whole.width).saturating_sub(4).max(1));
                Some(lines.len())
            }
            _ => None,
        };
        let refusal = if self.messages.latest().is_some() { 2 } else { 0 };
        let grown = |lines: usize| {
            (lines.min(100) as u16 + 2 + refusal).min(whole.height / 2).max(usual).max(3).min(whole.height)
        };
        let (typing, below) = (typed.is_some(), typed.map_or(usual, grown));
        let bars = u16::from(whole.height > 3);
        let heights = [
            Constraint::Length(bars),
            Constraint::Fill(1),
            Constraint::Length(below),
            Constraint::Length(u16::from(whole.height > 1)),
        ];
        let [status, middle, bottom, hints] = Layout::vertical(heights).areas(whole);

        let (review, lists) = (&self.session.review, &mut self.lists);
        let areas =
            self.panes.divide(middle, whole.height >= 32, |pane| lists.items(review, &self.cursor, pane).is_empty());
        let draw = |(pane, area): (Pane, Rect)| match pane {
            Pane::Document => (pane, self.draw_document(frame, area)),
            _ => (pane, self.draw_list(frame, pane, area)),
        };
        let insides = areas.into_iter().map(draw).collect();
        self.panes.note_drawn(insides);
        self.draw_status(frame, status);
        if typing {
            self.draw_composer(frame, bottom)
        } else {
            self.draw_inspector(frame, bottom)
        }
        self.draw_hints(frame, hints, below == 0);
        match &self.mode {
            Mode::Menu(menu) => menu.draw(frame, &self.theme),
            Mode::Worklist(list) => list.draw(frame, &self.theme),
            Mode::Reader(_) => self.draw_reader(frame),
            Mode::Prompt(prompt) => super::typing::draw_prompt(self, prompt, frame, hints),
            _ => {}
        }
        match &mut self.mode {
            Mode::Viewer(viewer) => viewer.draw(frame, middle.union(bottom), &self.theme),
            _ => self.theme.finish(frame.buffer_mut()),
        }
    }
}
