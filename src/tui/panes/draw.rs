//! Dividing the screen, and drawing everything on it.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};

use crate::layout::wrap_plain;
use crate::tui::app::App;
use crate::tui::overlays::Mode;
use crate::tui::panes::Pane;

/// Past this the document pane's lines would be too long to read.
const WIDEST_DOCUMENT: u16 = 112;

impl App {
    /// The panes that fit, and where. The body gets the room.
    fn arrange(&mut self, area: Rect, tall: bool) -> Vec<(Pane, Rect)> {
        if self.zoomed || area.width < 64 {
            return vec![(self.focus, area)];
        }
        let outline = if area.width >= 180 { (area.width - 146).min(44) } else { 0 };
        let side = ((area.width - outline) * 9 / 25).max((area.width - outline).saturating_sub(WIDEST_DOCUMENT));
        let [left, middle, right] =
            Layout::horizontal([Constraint::Length(outline), Constraint::Fill(1), Constraint::Length(side)])
                .areas(area);
        let mut lists: Vec<Pane> =
            self.recent.into_iter().filter(|pane| outline == 0 || *pane != Pane::Outline).collect();
        lists.truncate(if tall { 2 } else { 1 });
        lists.sort_by_key(|pane| *pane as usize);
        // An empty list needs only the room to say so.
        let empty: Vec<bool> = lists.iter().map(|&pane| self.items(pane).is_empty()).collect();
        let share =
            |&own: &bool| if own && empty.contains(&false) { Constraint::Length(4) } else { Constraint::Fill(1) };
        let rows = Layout::vertical(empty.iter().map(share)).split(right);
        let others = lists.into_iter().zip(rows.iter().copied()).chain((outline > 0).then_some((Pane::Outline, left)));
        [(Pane::Document, middle)].into_iter().chain(others).collect()
    }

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
                Some(wrap_plain(&composer.text(), usize::from(whole.width).saturating_sub(5)).len())
            }
            _ => None,
        };
        let refusal = if self.message.is_some() { 2 } else { 0 };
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

        self.areas.clear();
        for (pane, area) in self.arrange(middle, whole.height >= 32) {
            let inner = match pane {
                Pane::Document => self.draw_document(frame, area),
                _ => self.draw_list(frame, pane, area),
            };
            self.areas.push((pane, inner));
        }
        self.draw_status(frame, status);
        if typing {
            self.draw_composer(frame, bottom)
        } else {
            self.draw_inspector(frame, bottom)
        }
        self.draw_hints(frame, hints, below == 0);
        match &self.mode {
            Mode::Menu(menu) => menu.draw(frame, &self.theme),
            Mode::Reader(_) => self.draw_reader(frame),
            Mode::Prompt(prompt) => super::typing::draw_prompt(self, prompt, frame, hints),
            _ => {}
        }
        self.theme.finish(frame.buffer_mut());
    }
}
