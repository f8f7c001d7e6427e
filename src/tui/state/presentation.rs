//! How the document is shown: the view, the width, and each author's colour.

use crate::layout::{Layout, Options};
use crate::{Review, View};

pub struct Presentation {
    options: Options,
    /// In the order in which they got their colours. None ever leaves, so no colour changes.
    authors: Vec<String>,
    mouse: bool,
}

impl Presentation {
    pub fn new(review: &Review, brackets: bool) -> Presentation {
        let options = Options { view: View::Markup, width: 72, brackets, proofing: false };
        let mut presentation =
            Presentation { options, authors: vec![crate::review::UNTRACKED.to_owned()], mouse: false };
        let others = review.changes().by_author.keys().filter(|author| *author != crate::review::UNTRACKED);
        presentation.authors.extend(others.map(|author| author.to_string()));
        for name in review.threads().comments.iter().map(|comment| comment.author.as_str()).chain([review.author()]) {
            presentation.introduce(name);
        }
        presentation
    }

    pub fn introduce(&mut self, author: &str) {
        if !self.authors.iter().any(|known| known == author) {
            self.authors.push(author.to_owned());
        }
    }

    pub fn colour_of(&self, author: &str) -> usize {
        self.authors.iter().position(|known| known == author).unwrap_or(self.authors.len())
    }

    pub fn options(&self) -> Options {
        self.options
    }

    pub fn layout<'a>(&'a self, review: &'a Review) -> Layout<'a> {
        Layout::new(review, self.options, &self.authors)
    }

    pub fn view(&self) -> View {
        self.options.view
    }

    pub fn set_view(&mut self, view: View) {
        self.options.view = view;
    }

    pub fn set_width(&mut self, width: usize) {
        self.options.width = width.max(1);
    }

    /// Returns whether proofing marks are shown now.
    pub fn toggle_proofing(&mut self) -> bool {
        self.options.proofing ^= true;
        self.options.proofing
    }

    pub fn takes_mouse(&self) -> bool {
        self.mouse
    }

    pub fn take_mouse(&mut self, takes: bool) {
        self.mouse = takes;
    }
}
