//! Keys, pastes and the mouse, sent to whatever should have them.

use crossterm::event::{Event, KeyEvent, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use crate::tui::app::App;
use crate::tui::keymap::Key;
use crate::tui::overlays::{Answer, Mode};
use crate::tui::state::Pane;

impl App {
    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.press(key),
            Event::Paste(text) => self.paste(&text),
            Event::Mouse(mouse) => self.point(mouse),
            _ => {}
        }
    }

    fn press(&mut self, event: KeyEvent) {
        self.messages.clear();
        match std::mem::take(&mut self.mode) {
            Mode::Normal => match self.keymap.action(Key::of(event)) {
                Some(action) => self.act(action),
                None => self.say(format!(
                    "{} does nothing here; {} lists the keys",
                    Key::of(event).shown(),
                    self.keymap.way(crate::tui::keymap::Action::Help)
                )),
            },
            Mode::Prompt(prompt) => self.press_in_prompt(prompt, event),
            Mode::Compose(composer) => self.press_in_composer(composer, event),
            Mode::Reader(mut reader) => {
                if reader.press(Key::of(event)) {
                    self.mode = Mode::Reader(reader);
                }
            }
            Mode::Worklist(mut list) => match list.press(Key::of(event)) {
                Answer::Pending => self.mode = Mode::Worklist(list),
                Answer::Cancelled => {}
                Answer::Chosen(choice) => self.choose(choice),
            },
            // A picture outlasts the cells that it was drawn over.
            Mode::Viewer(_) => self.request(crate::tui::app::Request::Refresh),
            Mode::Menu(mut menu) => match menu.press(Key::of(event)) {
                Answer::Pending => self.show(*menu),
                Answer::Cancelled => {}
                Answer::Chosen(choice) => self.choose(choice),
            },
        }
    }

    fn point(&mut self, mouse: MouseEvent) {
        let wheel = matches!(mouse.kind, MouseEventKind::ScrollDown | MouseEventKind::ScrollUp)
            .then_some(mouse.kind == MouseEventKind::ScrollDown);
        match (&mut self.mode, wheel) {
            (Mode::Normal, _) => {}
            (Mode::Reader(reader), Some(down)) => return reader.scroll(down, 3),
            _ => return,
        }
        let Some((pane, area)) = self.panes.pane_at(Position::new(mouse.column, mouse.row)) else { return };
        let (column, row) =
            (usize::from(mouse.column.saturating_sub(area.x)), usize::from(mouse.row.saturating_sub(area.y)));
        match (pane, mouse.kind, wheel) {
            (Pane::Document, _, Some(down)) => self.moving(|sheet| sheet.move_lines(3, down, true)),
            (_, _, Some(down)) => self.step_in(pane, down, 1),
            (Pane::Document, MouseEventKind::Down(MouseButton::Left) | MouseEventKind::Drag(MouseButton::Left), _) => {
                if matches!(mouse.kind, MouseEventKind::Drag(_)) {
                    self.cursor.select(false);
                } else {
                    self.cursor.deselect();
                }
                self.panes.set_focus(pane);
                self.messages.clear();
                let gutter = self.gutter_width();
                self.moving(|sheet| sheet.point(column.saturating_sub(gutter), Some(row)));
            }
            (_, MouseEventKind::Down(MouseButton::Left), _) => {
                // The rows are those of the last frame, and keys that were queued may have changed the list since.
                let item =
                    self.lists.item_on_row(pane, row).filter(|item| self.items(pane).binary_search(item).is_ok());
                self.panes.set_focus(pane);
                self.messages.clear();
                if let Some(item) = item {
                    self.pick(pane, item);
                }
            }
            _ => {}
        }
    }
}
