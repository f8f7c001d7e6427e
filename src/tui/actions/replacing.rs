//! Replacing, one match at a time or all at once.

use std::ops::Range;

use crate::document::Place;
use crate::tui::app::App;
use crate::tui::overlays::{Choice, Menu};
use crate::tui::state::as_regex;
use crate::words::{count, excerpt};
use crate::{Command, Selection, View};

impl App {
    fn replacement(&self, with: &str, within: Option<Range<Place>>) -> Command {
        let query = self.search.query();
        Command::Replace {
            find: as_regex(query).unwrap_or(query).to_owned(),
            with: with.to_owned(),
            regex: as_regex(query).is_some(),
            within: within.map(Selection::new),
        }
    }

    pub fn offer_replacing(&mut self, with: &str) {
        let (total, all) = (self.search.all(self.review(), View::Final).len(), self.replacement(with, None));
        if total == 0 {
            return self.say(format!("“{}” is not in the text; letter case counts here", self.search.query()));
        }
        self.messages.show_name();
        let text = format!(
            "“{}” → “{}”, {}, as {}",
            self.search.query(),
            excerpt(with, 60),
            count(total, "time"),
            self.review().author()
        );
        let question = Menu::new("Replace", text).with(
            'o',
            "One by one",
            Choice::NextMatch { with: with.to_owned(), from: Place::default(), replaces: false },
        );
        self.show(question.with('a', format!("All {total}"), Choice::Run(all)).with('n', "Cancel", Choice::Nothing));
    }

    /// Asks about the first match from a place on. If it `replaces`, the one at that place is done first.
    pub fn next_match(&mut self, with: String, mut from: Place, replaces: bool) {
        if replaces {
            let own = self
                .search
                .all(self.review(), View::Final)
                .into_iter()
                .find(|found| found.start == from)
                .unwrap_or(from..from);
            let before = self.review().index().entries[from.paragraph].facts.len;
            if !self.run(self.replacement(&with, Some(own.clone()))) {
                return;
            }
            // What was put in is not searched again.
            from.offset =
                (own.end.offset + self.review().index().entries[from.paragraph].facts.len).saturating_sub(before);
        }
        let left: Vec<Range<Place>> =
            self.search.all(self.review(), View::Final).into_iter().filter(|found| found.start >= from).collect();
        let Some(next) = left.first() else {
            self.search.clear();
            return self.say("There are no more matches");
        };
        self.moving(|sheet| sheet.go(next.start));
        let step = |from: Place, replaces: bool| Choice::NextMatch { with: with.clone(), from, replaces };
        let title = format!("Replace this one, in {}? {} left", self.review().clause(next.start.paragraph), left.len());
        let question = Menu::new(title, "")
            .with('y', format!("Yes, with “{}”", excerpt(&with, 40)), step(next.start, true))
            .with('n', "No, go to the next", step(next.end, false));
        self.show(Menu { is_low: true, ..question });
    }
}
