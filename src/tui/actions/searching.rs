//! Finding text in the view.

use crate::tui::app::App;

impl App {
    pub fn search_on(&mut self, forwards: bool) {
        let (Some(own), false) = (self.paragraph(), self.search.query().is_empty()) else {
            return self.say(format!(
                "Nothing is being searched for; {} searches",
                self.keymap.way(crate::tui::keymap::Action::Search)
            ));
        };
        let (count, cursor, page) = (self.review().index().numbered, self.cursor.place(), self.review().page());
        let found = (0..=count).find_map(|step| {
            let mut starts = self
                .search
                .matches(
                    self.review(),
                    &page,
                    self.presentation.view(),
                    (if forwards { own + step } else { own + count - step }) % count,
                )
                .into_iter()
                .map(|found| found.start);
            if forwards {
                starts.find(|start| step > 0 || *start > cursor)
            } else {
                starts.rfind(|start| step > 0 || *start < cursor)
            }
        });
        drop(page);
        let Some(place) = found else { return self.say(format!("“{}” is not in this view", self.search.query())) };
        self.leap(place);
        let wrapped = if forwards { place <= cursor } else { place >= cursor };
        self.say(format!(
            "Found “{}” in {}{}",
            self.search.query(),
            self.review().clause(place.paragraph),
            if wrapped { ", after going round" } else { "" }
        ));
    }
}
