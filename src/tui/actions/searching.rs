//! Finding text in the view.

use crate::tui::app::App;
use crate::tui::keymap::Action;

impl App {
    pub fn search_on(&mut self, forwards: bool) {
        if self.search.query().is_empty() {
            return self.say(format!("Nothing is being searched for; {} searches", self.keymap.way(Action::Search)));
        }
        let (all, cursor) = (self.search.all(&self.session.review, self.presentation.view()), self.cursor.place());
        let Some(last) = all.len().checked_sub(1) else {
            return self.say(format!("“{}” is not in this view", self.search.query()));
        };
        let next = if forwards {
            all.iter().position(|found| found.start > cursor)
        } else {
            all.iter().rposition(|found| found.start < cursor)
        };
        let n = next.unwrap_or(if forwards { 0 } else { last });
        self.leap(all[n].start);
        let (clause, round) =
            (self.review().clause(all[n].start.paragraph), if next.is_none() { ", after going round" } else { "" });
        self.say(format!("Found “{}” in {clause}{round} · {} of {}", self.search.query(), n + 1, all.len()));
    }
}
