//! The reviewer's state, and what is under its cursor.

use std::ops::Range;

use ratatui::layout::Rect;

use super::body::{Body, Sheet};
use super::keymap::{Action, Keymap};
use super::lists::Lists;
use super::panes::Pane;
use super::theme::Theme;
use crate::document::inline::Inline;
use crate::document::{Place, View};
use crate::layout::Options;
use crate::review::Consequence;
use crate::revisions::Half;
use crate::session::Session;
use crate::tui::overlays::Mode;
use crate::{Decision, Error, Review};

/// What only the terminal's owner can do.
#[derive(Debug, PartialEq)]
pub enum Request {
    Quit,
    Suspend,
    Editor,
    Copy(String),
    Refresh,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Done,
    Warning,
    Refusal,
}

/// The highlighted change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Current {
    pub change: usize,
    pub half: Option<Half>,
}

#[derive(Clone, Copy)]
pub struct Anchor {
    pub place: Place,
    pub whole_paragraphs: bool,
}

pub struct App {
    pub session: Session,
    pub keymap: Keymap,
    pub theme: Theme,
    pub options: Options,
    pub mouse: bool,
    /// Only the start of the document has been read, so nothing but its text may be shown.
    pub opening: bool,
    /// In the order in which they got their colours.
    pub authors: Vec<String>,

    pub body: Body,
    pub current: Option<Current>,
    /// The item that was chosen in a list, until the cursor moves. It settles which of several at one place is meant.
    pub picked: Option<(Pane, usize)>,
    pub selecting: Option<Anchor>,
    pub search: String,
    pub trail: Vec<Place>,
    pub lists: Lists,
    /// What accepting and rejecting the highlighted change would do, and the generation that it was worked out for.
    pub preview: Option<(u64, Current, [Consequence; 2])>,

    pub focus: Pane,
    /// The list panes, the most recently used first.
    pub recent: [Pane; 4],
    pub zoomed: bool,
    /// Where the panes were last drawn.
    pub areas: Vec<(Pane, Rect)>,
    pub mode: Mode,
    pub message: Option<(Tone, String)>,
    pub requests: Vec<Request>,
    /// The stale and broken counts that the user already knows of.
    pub known_faults: (usize, usize),
    /// Whether the user has seen the name that signs for them.
    pub name_shown: bool,
}

impl App {
    pub fn new(session: Session, keymap: Keymap, theme: Theme, opening: bool) -> App {
        let review = &session.review;
        let mut authors: Vec<String> = review.changes().by_author.keys().map(|author| author.to_string()).collect();
        for name in review.threads().comments.iter().map(|comment| comment.author.as_str()).chain([review.author()]) {
            authors.extend((!authors.iter().any(|known| known == name)).then(|| name.to_owned()));
        }
        let mut recent = [Pane::Revisions, Pane::Comments, Pane::Outline, Pane::Fields];
        recent.sort_by_key(|pane| match pane {
            Pane::Revisions => review.changes().list.is_empty() && !opening,
            Pane::Comments => review.threads().comments.is_empty() && !opening,
            _ => *pane == Pane::Fields,
        });
        App {
            keymap,
            theme,
            options: Options { view: View::Markup, width: 72, brackets: theme.needs_brackets(), proofing: false },
            mouse: false,
            opening,
            authors,
            body: Body::default(),
            current: None,
            picked: None,
            selecting: None,
            search: String::new(),
            trail: Vec::new(),
            lists: Lists::default(),
            preview: None,
            focus: Pane::Document,
            recent,
            zoomed: false,
            areas: Vec::new(),
            mode: Mode::Normal,
            message: None,
            requests: Vec::new(),
            known_faults: (0, if opening { 0 } else { review.values().broken }),
            name_shown: false,
            session,
        }
    }

    pub fn review(&self) -> &Review {
        &self.session.review
    }

    pub fn sheet(&mut self) -> Sheet<'_> {
        Sheet::new(&mut self.body, &self.session.review, self.options, &self.authors)
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.message = Some((Tone::Done, text.into()));
    }

    pub fn refuse(&mut self, error: &Error) {
        let hint = format!("; {} overrides", self.keymap.way(Action::IgnoreProtection));
        let text = crate::words::capitalised(&error.to_string())
            + if matches!(error, Error::Protected(_)) { &hint } else { "" };
        self.message = Some((Tone::Refusal, text));
    }

    pub fn author_style(&self, name: &str) -> ratatui::style::Style {
        self.theme.author(self.authors.iter().position(|author| author == name).unwrap_or(self.authors.len()))
    }

    /// The cursor's paragraph. A document may have none.
    pub fn paragraph(&self) -> Option<usize> {
        Some(self.body.cursor.paragraph).filter(|&n| n < self.review().index().numbered)
    }

    /// The nearest place that the document has.
    pub fn clamp(&self, place: Place) -> Place {
        let index = self.review().index();
        let Some(last) = index.numbered.checked_sub(1) else { return Place::default() };
        let paragraph = place.paragraph.min(last);
        Place::new(paragraph, place.offset.min(index.entries[paragraph].facts.len))
    }

    pub fn selection(&self) -> Option<Range<Place>> {
        let (anchor, index) = (self.selecting?, self.review().index());
        self.paragraph()?;
        let (first, last) = (anchor.place.min(self.body.cursor), anchor.place.max(self.body.cursor));
        if anchor.whole_paragraphs {
            return Some(Place::new(first.paragraph, 0)..index.end_of(last.paragraph));
        }
        // The selection takes in the whole grapheme under its end.
        let mut length = 1;
        self.review().page().visit(last.paragraph, last.offset..last.offset + 1, View::Markup, |inline, _| {
            if let crate::document::inline::Atom::Text(text) = &inline.atom {
                let rest = text.get((last.offset - inline.offset) as usize..).unwrap_or_default();
                length = unicode_segmentation::UnicodeSegmentation::graphemes(rest, true).next().map_or(1, str::len);
            }
        });
        Some(first..Place::new(last.paragraph, last.offset + length as u32))
    }

    /// The smallest change at a place.
    pub fn change_at(&self, place: Place) -> Option<Current> {
        let changes = self.review().changes();
        let size = |n: usize| {
            let pieces = changes.list[n].pieces.iter().filter(|piece| piece.covers(place));
            pieces
                .map(|piece| {
                    (
                        piece.start == piece.end,
                        piece.end.paragraph - piece.start.paragraph,
                        piece.end.offset.abs_diff(piece.start.offset),
                        n,
                    )
                })
                .min()
        };
        changes.around(place.paragraph).filter_map(size).min().map(|size| Current { change: size.3, half: None })
    }

    /// The comment that was picked, or that opens the innermost thread at the cursor.
    pub fn comment(&self) -> Option<usize> {
        let (threads, cursor) = (self.review().threads(), self.body.cursor);
        if let Some((Pane::Comments, comment)) = self.picked {
            return Some(comment);
        }
        let holds = |&n: &usize| {
            threads.comments[n]
                .range(self.review().index())
                .is_some_and(|range| range.contains(&cursor) || range.start == cursor)
        };
        threads.around(cursor.paragraph).map(|thread| threads.threads[thread].start).filter(holds).last()
    }

    /// The fields at the cursor, the innermost first.
    pub fn fields(&self) -> Vec<usize> {
        let (spans, index) = (self.review().spans(), self.review().index());
        if let Some((Pane::Fields, field)) = self.picked {
            return spans.lineage(Some(field)).collect();
        }
        let holds = |&n: &usize| spans.spans[n].extent(index).contains(&self.body.cursor) && !spans.is_in_code(n);
        self.paragraph()
            .map(|paragraph| spans.in_paragraph(paragraph))
            .unwrap_or_default()
            .into_iter()
            .rev()
            .filter(holds)
            .collect()
    }

    /// The text or object under the cursor.
    pub fn inline(&self) -> Option<Inline<'_>> {
        let (offset, mut found) = (self.body.cursor.offset, None);
        self.review()
            .page()
            .visit(self.paragraph()?, offset..offset + 1, View::Markup, |inline, _| found = Some(inline.clone()));
        found
    }

    /// Works out what the frame needs and cannot work out for itself.
    pub fn prepare(&mut self) {
        if !self.opening {
            self.review().derive_all();
        }
        let generation = self.review().generation;
        if let Some(current) = self
            .current
            .filter(|current| self.preview.as_ref().is_none_or(|known| (known.0, known.1) != (generation, *current)))
        {
            let consequence = |decision| self.session.review.consequence(current.change, current.half, decision);
            self.preview = Some((generation, current, [Decision::Accept, Decision::Reject].map(consequence)));
        }
        if !self.session.warnings.is_empty() && matches!(self.mode, Mode::Normal) {
            let said = self.message.take().map(|message| message.1);
            self.message = Some((
                Tone::Warning,
                said.into_iter().chain(self.session.warnings.drain(..)).collect::<Vec<String>>().join(". "),
            ));
        }
    }
}
