//! Carrying out what was chosen in a menu.

use crate::Command;
use crate::tui::app::App;
use crate::tui::overlays::{Choice, Menu, Mode};

impl App {
    pub fn choose(&mut self, choice: Choice) {
        match choice {
            Choice::Nothing => {}
            Choice::Run(command) => _ = self.run(command),
            Choice::Go(place) => self.leap(place),
            Choice::Fix(fix, row) => {
                self.choose(*fix);
                if matches!(self.mode, Mode::Normal)
                    && self.messages.latest().is_none_or(|message| message.tone == crate::tui::state::Tone::Done)
                {
                    self.show_check(row);
                }
            }
            Choice::RunAll(commands) => _ = commands.into_iter().all(|command| self.run(command)),
            Choice::Signed(command) => self.run_signed(command, "Suggest this"),
            Choice::Preview(command) => self.preview_cleaning(command),
            Choice::NextMatch { with, from, replaces } => self.next_match(with, from, replaces),
            Choice::Filter(filters) => self.set_filters(filters),
            Choice::Ask(asking) => self.ask(asking),
            Choice::Save(after) => self.save(None, after),
            Choice::Overwrite(path, after) => self.write(&path, after),
            Choice::UpdateAndSave(after) => {
                if self.run(Command::UpdateFields { fields: Vec::new(), values: Default::default() }) {
                    self.messages.learn_faults(self.session.review.values());
                    self.save(None, after);
                }
            }
            Choice::Finish(after) => self.finish(after),
            Choice::Compose(command, title) => self.compose(command, &title),
            Choice::Resume(draft, title) => self.resume(draft, &title),
            Choice::DropDraft => self.session.keep_draft(None),
            Choice::Recover => self.recover(),
            Choice::DropRecovery => self.session.discard_recovery(),
        }
    }

    pub fn show(&mut self, menu: Menu) {
        self.mode = Mode::Menu(Box::new(menu));
    }
}
