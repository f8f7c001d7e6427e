//! Finding text in the view.

use std::ops::Range;

use crate::document::{Page, Place};
use crate::tui::app::App;

/// Quotes, dashes and spaces match their typed forms, and letters match in any case unless a capital was typed.
fn fold(c: char, exact_case: bool) -> char {
    match c {
        '‘' | '’' => '\'',
        '“' | '”' => '"',
        '\u{2011}' | '–' => '-',
        _ if c.is_whitespace() => ' ',
        _ if exact_case => c,
        _ => c.to_lowercase().next().unwrap_or(c),
    }
}

impl App {
    /// The matches of the search in a paragraph.
    pub fn matches(&self, page: &Page<'_>, paragraph: usize) -> Vec<Range<Place>> {
        let (review, view, exact_case) = (self.review(), self.options.view, self.search.contains(char::is_uppercase));
        let folded = |text: &str| text.chars().map(|c| fold(c, exact_case)).collect::<String>();
        let wanted = folded(&self.search);
        if wanted.is_empty() || !folded(&review.text_of(page, page.whole(paragraph), view, "")).contains(&wanted) {
            return Vec::new();
        }
        let mapped = review.mapped_text(page, paragraph, view);
        // For each byte of the folded text, the bytes of the character that it came from.
        let origin: Vec<Range<usize>> = (mapped.text.char_indices())
            .flat_map(|(at, c)| vec![at..at + c.len_utf8(); fold(c, exact_case).len_utf8()])
            .collect();
        let place = |at: usize| mapped.places(paragraph, origin[at].start..origin[at + wanted.len() - 1].end);
        folded(&mapped.text).match_indices(&wanted).map(|(at, _)| place(at)).collect()
    }

    pub fn search_on(&mut self, forwards: bool) {
        let (Some(own), false) = (self.paragraph(), self.search.is_empty()) else {
            return self.say(format!(
                "Nothing is being searched for; {} searches",
                self.keymap.way(crate::tui::keymap::Action::Search)
            ));
        };
        let (count, cursor, page) = (self.review().index().numbered, self.body.cursor, self.review().page());
        let found = (0..=count).find_map(|step| {
            let mut starts = self
                .matches(&page, (if forwards { own + step } else { own + count - step }) % count)
                .into_iter()
                .map(|found| found.start);
            if forwards {
                starts.find(|start| step > 0 || *start > cursor)
            } else {
                starts.rfind(|start| step > 0 || *start < cursor)
            }
        });
        drop(page);
        let Some(place) = found else { return self.say(format!("“{}” is not in this view", self.search)) };
        self.leap(place);
        let wrapped = if forwards { place <= cursor } else { place >= cursor };
        self.say(format!(
            "Found “{}” in {}{}",
            self.search,
            self.review().clause(place.paragraph),
            if wrapped { ", after going round" } else { "" }
        ));
    }
}
