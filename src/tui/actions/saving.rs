//! Saving, quitting and recovering.

use std::path::{Path, PathBuf};

use crate::session::{Hazard, Turn};
use crate::tui::app::{App, Request};
use crate::tui::overlays::{AfterSave, Asking, Choice, Menu, Mode};
use crate::words::{capitalised, count};

impl App {
    /// Saves to `path`, or to the review's own file, asking first if anything could be lost.
    pub fn save(&mut self, path: Option<PathBuf>, after: AfterSave) {
        let own = self.review().path().filter(|_| !self.session.read_only).map(Path::to_owned);
        if path.is_none() && own.as_ref().is_some_and(|own| own.exists()) && !self.session.differs_from_disk() {
            self.say("There is nothing new to save");
            return self.finish(after);
        }
        let Some(path) = path.or(own) else { return self.ask(Asking::SavePath(after)) };
        let _turn = Turn::take(&path);
        let hazards: Vec<String> =
            self.session.hazards(&path).iter().map(|hazard: &Hazard| capitalised(&hazard.to_string()) + ".").collect();
        if hazards.is_empty() {
            return self.write(&path, after);
        }
        let question = Menu::new(format!("Save {}?", name_of(&path)), hazards.join("\n")).with(
            'y',
            "Save anyway",
            Choice::Overwrite(path, after),
        );
        self.show(question.with('o', "Save under another name", Choice::Ask(Asking::SavePath(after))).with(
            'n',
            "Cancel",
            Choice::Nothing,
        ));
    }

    pub fn write(&mut self, path: &Path, after: AfterSave) {
        if let Err(error) = self.session.save(path) {
            let text = format!(
                "{}.\nThe file on disk is as it was, and your work is still here.",
                capitalised(&error.to_string())
            );
            let question =
                Menu::new("Not saved", text).with('o', "Save under another name", Choice::Ask(Asking::SavePath(after)));
            return self.show(question.with('n', "Go back to the review", Choice::Nothing));
        }
        self.say(format!("Saved {}", name_of(path)));
        let values = self.session.review.values();
        let (stale, broken) = (values.stale, values.broken);
        if !self.messages.learn_faults(values) {
            return self.finish(after);
        }
        let left =
            [(stale > 0).then(|| count(stale, "stale field")), (broken > 0).then(|| count(broken, "broken field"))];
        let text =
            format!("The document now has {}.", left.into_iter().flatten().collect::<Vec<String>>().join(" and "));
        let mut question = Menu::new(format!("Saved {}", name_of(path)), text);
        if stale > 0 {
            question = question.with('y', "Update the stale fields and save again", Choice::UpdateAndSave(after));
        }
        self.show(question.with('n', "Leave them as they are", Choice::Finish(after)));
    }

    pub fn finish(&mut self, after: AfterSave) {
        if after == AfterSave::Quit {
            self.session.discard_journal();
            self.request(Request::Quit);
        }
    }

    pub fn quit(&mut self) {
        if !self.session.is_modified() {
            return self.finish(AfterSave::Quit);
        }
        let question = Menu::new("Unsaved work", "Save before quitting?").with(
            'y',
            "Save and quit",
            Choice::Save(AfterSave::Quit),
        );
        self.show(question.with('n', "Quit without saving", Choice::Finish(AfterSave::Quit)).with(
            'c',
            "Go back to the review",
            Choice::Nothing,
        ));
    }

    pub fn offer_recovery(&mut self) {
        let Some(recovery) = self.session.recovery() else { return };
        let text = match (recovery.actions(), recovery.draft().is_some()) {
            (0, true) => "Recover what you were typing?".to_owned(),
            (n, draft) => format!(
                "Recover {}?{}",
                count(n, "action"),
                if draft { " What you were typing comes back too." } else { "" }
            ),
        };
        let question =
            Menu::new("The last review of this file was not saved", text).with('y', "Recover", Choice::Recover);
        self.show(question.with('n', "Discard that work", Choice::DropRecovery).with(
            'l',
            "Decide later",
            Choice::Nothing,
        ));
    }

    pub fn recover(&mut self) {
        match self.keeping_place(|app| app.session.recover()) {
            Ok((summary, draft)) => {
                if let Some(place) = self
                    .review()
                    .last_done()
                    .and_then(|step| step.place)
                    .map(|place| self.review().index().clamp(place))
                {
                    self.sheet().go(place);
                }
                self.say(summary);
                if let Some(draft) = draft {
                    self.resume(draft, "What you were typing");
                }
            }
            Err(error) => self.refuse(&error),
        }
    }

    /// The terminal has gone, or the system wants the program gone. The journal stays, with whatever was being typed.
    pub fn abandon(&mut self) {
        if let Mode::Compose(composer) = &self.mode {
            self.session.keep_draft(Some(composer.filled()));
        }
        self.session.unlock();
    }
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
