//! The reviewer: a session, and the parts of the state around it.

use std::ops::Range;
use std::time::Duration;

use ratatui::style::Style;

use super::keymap::{Action, Keymap};
use super::overlays::Mode;
use super::panes::KeptRows;
use super::state::{Arrangement, Cursor, Lists, Messages, Pane, Presentation, Preview, Search, Sheet, Tone};
use super::theme::Theme;
use crate::document::Place;
use crate::document::inline::Inline;
use crate::review::Effort;
use crate::session::Session;
use crate::words::capitalised;
use crate::{Error, Review};

/// A run of keys should not wait for a slow preview of each change that it passes.
const PAUSE: Duration = Duration::from_millis(100);

/// What only the terminal's owner can do.
#[derive(Debug, PartialEq)]
pub enum Request {
    Quit,
    Suspend,
    Editor,
    Copy(String),
    Refresh,
}

/// The parts guard their own fields. The app only brings them together.
pub struct App {
    pub session: Session,
    pub keymap: Keymap,
    pub theme: Theme,
    pub presentation: Presentation,
    pub cursor: Cursor,
    pub panes: Arrangement,
    pub lists: Lists,
    pub kept_rows: KeptRows,
    pub messages: Messages,
    pub search: Search,
    pub preview: Preview,
    pub mode: Mode,
    /// What was found, if the file was opened against the one that was sent.
    pub audit: Option<Vec<crate::AuditFinding>>,
    /// What a document that has no file is called.
    pub working_name: &'static str,
    /// The action in hand, if it can be repeated; and the last that changed the document, with what was typed for it.
    pub acting: Option<Action>,
    pub last_act: Option<(Action, Option<String>)>,
    /// How the terminal draws pictures, once it has been asked.
    pub picker: Option<ratatui_image::picker::Picker>,
    requests: Vec<Request>,
    opening: bool,
}

impl App {
    pub fn new(session: Session, keymap: Keymap, theme: Theme, opening: bool) -> App {
        let review = &session.review;
        App {
            keymap,
            theme,
            presentation: Presentation::new(review, theme.needs_brackets()),
            cursor: Cursor::default(),
            panes: Arrangement::new(review, opening),
            lists: Lists::default(),
            kept_rows: KeptRows::default(),
            messages: if opening { Messages::default() } else { Messages::new(review.values()) },
            search: Search::default(),
            preview: Preview::default(),
            mode: Mode::Normal,
            audit: None,
            picker: None,
            acting: None,
            last_act: None,
            working_name: "sample.docx",
            requests: Vec::new(),
            opening,
            session,
        }
    }

    pub fn review(&self) -> &Review {
        &self.session.review
    }

    /// Whether only the start of the document has been read, so that nothing but its text may be shown.
    pub fn is_opening(&self) -> bool {
        self.opening
    }

    pub fn request(&mut self, request: Request) {
        self.requests.push(request);
    }

    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.requests)
    }

    pub fn sheet(&mut self) -> Sheet<'_> {
        self.cursor.sheet(&self.session.review, &self.presentation)
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.messages.tell(Tone::Done, text.into());
    }

    pub fn refuse(&mut self, error: &Error) {
        let hint = format!("; {} overrides", self.keymap.way(Action::IgnoreProtection));
        let text = capitalised(&error.to_string()) + if matches!(error, Error::Protected(_)) { &hint } else { "" };
        self.messages.tell(Tone::Refusal, text);
    }

    pub fn author_style(&self, name: &str) -> Style {
        self.theme.author(self.presentation.colour_of(name))
    }

    pub fn paragraph(&self) -> Option<usize> {
        self.cursor.paragraph(self.review())
    }

    pub fn selection(&self) -> Option<Range<Place>> {
        self.cursor.selection(self.review())
    }

    pub fn comment(&self) -> Option<usize> {
        self.cursor.comment(self.review())
    }

    pub fn fields(&self) -> Vec<usize> {
        self.cursor.fields(self.review())
    }

    pub fn inline(&self) -> Option<Inline<'_>> {
        self.cursor.inline(self.review())
    }

    pub fn items(&mut self, pane: Pane) -> std::sync::Arc<Vec<usize>> {
        self.lists.items(&self.session.review, &self.cursor, pane)
    }

    pub fn item_at_cursor(&self, pane: Pane, items: &[usize]) -> Option<usize> {
        self.lists.item_at_cursor(self.review(), &self.cursor, pane, items)
    }

    pub fn next_from_cursor(&self, pane: Pane, items: &[usize]) -> usize {
        self.lists.next_from(self.review(), self.cursor.place(), pane, items)
    }

    /// In a long document, what a frame can do without waits until that frame has been drawn.
    pub fn is_long(&self) -> bool {
        let entries = &self.review().index().entries;
        entries.len() > 2000 || entries.iter().any(|entry| !entry.facts.waypoints.is_empty())
    }

    /// How long the keyboard must be still before it is worth catching up, if anything is left to work out.
    pub fn arrears(&self) -> Option<Duration> {
        let is_previewed =
            self.cursor.current().is_none_or(|current| self.preview.of(self.review(), current).is_some());
        // Steps with the wording are short, unless a paragraph is very long.
        let is_in_long_paragraph =
            self.paragraph().is_some_and(|n| !self.review().index().entries[n].facts.waypoints.is_empty());
        match self.review().is_wording_known() {
            true => (!is_previewed).then_some(PAUSE),
            false => Some(if is_in_long_paragraph { PAUSE } else { Duration::ZERO }),
        }
    }

    /// Takes a step with the wording, or finds the consequences that a quick look did not. Returns whether the screen
    /// may now say more.
    pub fn catch_up(&mut self) -> bool {
        if !self.review().is_wording_known() {
            self.session.review.document.compact();
            self.session.review.study_wording();
        } else if let Some(current) = self.cursor.current() {
            self.preview.work_out(&mut self.session.review, current, Effort::Full);
        }
        self.review().is_wording_known()
    }

    /// Works out what the frame needs and cannot work out for itself.
    pub fn prepare(&mut self) {
        if !self.opening {
            self.review().derive_all();
        }
        if let Some(current) = self.cursor.current().filter(|_| !self.is_long() || self.review().is_wording_known()) {
            let effort = if self.is_long() { Effort::Quick } else { Effort::Full };
            self.preview.work_out(&mut self.session.review, current, effort);
        }
        if matches!(self.mode, Mode::Normal) {
            self.messages.warn(std::mem::take(&mut self.session.warnings));
        }
    }
}
