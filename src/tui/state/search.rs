//! What is being searched for, and where it is in a paragraph.

use std::ops::Range;

use crate::document::{Page, Place};
use crate::{Review, View};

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

#[derive(Default)]
pub struct Search {
    query: String,
    /// The query is a defined term, and its uses are what match.
    is_term: bool,
}

impl Search {
    pub fn query(&self) -> &str {
        &self.query
    }

    /// An empty query repeats the last one.
    pub fn ask(&mut self, query: &str) {
        if !query.is_empty() {
            (self.query, self.is_term) = (query.to_owned(), false);
        }
    }

    pub fn ask_for_term(&mut self, term: String) {
        (self.query, self.is_term) = (term, true);
    }

    /// Returns whether anything was being searched for.
    pub fn clear(&mut self) -> bool {
        !std::mem::take(&mut self.query).is_empty()
    }

    /// The matches of the search in a paragraph.
    pub fn matches(&self, review: &Review, page: &Page<'_>, view: View, paragraph: usize) -> Vec<Range<Place>> {
        if self.is_term && !self.query.is_empty() {
            return review.uses_in(&self.query, paragraph..paragraph + 1);
        }
        let exact_case = self.query.contains(char::is_uppercase);
        let folded = |text: &str| text.chars().map(|c| fold(c, exact_case)).collect::<String>();
        let wanted = folded(&self.query);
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
}
