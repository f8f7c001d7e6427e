//! The hint bar: the keys that work here and now.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::Line;

use crate::tui::app::App;
use crate::tui::keymap::Action;
use crate::tui::overlays::Mode;
use crate::tui::state::{Message, Pane};
use crate::tui::styled::span;
use crate::{ChangeKind, Command, Decision, FieldStatus};

impl App {
    /// The most useful first, since the bar shows as many as fit.
    fn useful_actions(&self) -> Vec<(Action, &'static str)> {
        let review = self.review();
        let open = !self.session.read_only;
        let unrestricted = review.document.settings.restriction.is_none() || review.ignores_protection;
        let allowed = |command: &dyn Fn() -> Option<Command>| {
            open && (unrestricted || command().is_some_and(|command| self.session.permit(&command).is_ok()))
        };
        let here = || {
            self.paragraph()
                .map(|_| crate::Selection::new(self.selection().unwrap_or(self.cursor.place()..self.cursor.place())))
        };
        let decides = self.cursor.current().is_some()
            && allowed(&|| {
                Some(Command::Decide {
                    decision: Decision::Accept,
                    changes: vec![review.changes().id(self.cursor.current()?.change)],
                })
            });
        let comments = allowed(&|| Some(Command::AddComment { on: here()?, text: String::new() }));
        let edits = allowed(&|| Some(Command::SuggestDeletion(here()?)));

        let (selecting, comment, fields) = (self.cursor.is_selecting(), self.comment_in_hand(), self.fields());
        let (in_text, in_comments) = (self.panes.focus() == Pane::Document, self.panes.focus() == Pane::Comments);
        let has_changes = !review.changes().list.is_empty();
        let filtered = !self.lists.filters().words(Pane::Revisions).is_empty()
            && matches!(self.panes.focus(), Pane::Document | Pane::Revisions);
        let in_bulk = (selecting || filtered) && has_changes && open && unrestricted;
        let updates = |&n: &usize| {
            review.values().list[n].status == FieldStatus::Stale
                || review.values().list[n].on_request
                || review.sources().list[n].code.question().is_some()
        };
        let halves = self
            .cursor
            .current()
            .is_some_and(|current| review.changes().list[current.change].kind == ChangeKind::Replacement);
        let form = self.form().filter(|(field, form)| {
            form.enabled && allowed(&|| Some(Command::Fill { field: field + 1, value: String::new() }))
        });
        let fills = form.is_some() || self.control().is_some_and(|control| open && !control.locks_content());
        let all = [
            (decides && !selecting, Action::Accept, "accept"),
            (decides && !selecting, Action::Reject, "reject"),
            (
                self.audit.iter().flatten().next().is_some() && review.last_done().is_none() && !decides,
                Action::Audit,
                "what they did",
            ),
            (selecting && comments, Action::Comment, "comment"),
            (selecting && edits, Action::Edit, "edit"),
            (selecting && edits, Action::Delete, "suggest deleting"),
            (selecting, Action::Copy, "copy"),
            (in_bulk, Action::AcceptAll, "accept all"),
            (in_bulk, Action::RejectAll, "reject all"),
            (selecting, Action::Cancel, "cancel"),
            (fills, Action::Edit, "fill in"),
            (edits && fields.iter().any(updates), Action::UpdateField, "update"),
            (edits && self.typed_reference().is_some_and(|typed| typed.mended.is_some()), Action::UpdateField, "mend"),
            (
                self.destination().is_none() && self.term().is_some_and(|(_, is_definition)| is_definition),
                Action::Follow,
                "its uses",
            ),
            (comment.is_some() && comments, Action::Comment, "reply"),
            (
                comment.is_some() && comments,
                Action::Resolve,
                if comment.is_some_and(|comment| comment.resolved) { "reopen" } else { "resolve" },
            ),
            (in_comments && comment.is_some() && comments, Action::Edit, "edit"),
            (in_comments && comment.is_some() && comments, Action::Delete, "delete"),
            (self.destination().is_some() && (in_text || self.panes.focus() == Pane::Fields), Action::Follow, "follow"),
            (
                matches!(self.panes.focus(), Pane::Outline | Pane::Revisions | Pane::Comments),
                Action::Follow,
                "to the text",
            ),
            (self.address().is_some() && !selecting, Action::Copy, "copy link"),
            (
                has_changes && in_text,
                Action::Next,
                if self.cursor.current().is_some() { "next" } else { "next change" },
            ),
            (in_text && !self.graphics().is_empty() && self.referent().is_none(), Action::Follow, "show it"),
            (self.panes.focus() == Pane::Outline, Action::Left, "fold"),
            (self.panes.focus() == Pane::Outline, Action::Right, "unfold"),
            (!in_text, Action::Next, "next"),
            (!self.search.query().is_empty(), Action::SearchNext, "next match"),
            (review.last_done().is_some(), Action::Undo, "undo"),
            (
                self.panes.focus() == Pane::Fields && review.values().stale > 0 && edits,
                Action::UpdateFields,
                "update all",
            ),
            (self.session.is_modified(), Action::Save, "save"),
            (comment.is_none() && !selecting && comments, Action::Comment, "comment"),
            (in_text && !fills && edits && self.cursor.current().is_none(), Action::Edit, "edit"),
            (has_changes && in_text || !in_text && self.panes.focus() != Pane::Outline, Action::Filter, "filter"),
            (decides && comments, Action::RejectWithReason, "reject, and say why"),
            (halves && decides, Action::Split, "halves"),
            (self.cursor.has_trail(), Action::Back, "back"),
            (review.threads().open > 0 && !in_comments, Action::NextThread, "next comment"),
            (has_changes, Action::CycleView, "view"),
            (true, Action::NextPane, "panes"),
            (true, Action::Search, "search"),
            (true, Action::Quit, "quit"),
        ];
        all.into_iter().filter_map(|(useful, action, label)| useful.then_some((action, label))).collect()
    }

    /// On a screen too small for the Inspector, messages come here.
    pub fn draw_hints(&self, frame: &mut Frame<'_>, area: Rect, takes_messages: bool) {
        let fixed = |hints: &[(&str, &'static str)]| {
            hints.iter().map(|&(key, label)| (key.to_owned(), label)).collect::<Vec<(String, &str)>>()
        };
        let (hints, last) = match (&self.mode, self.messages.latest()) {
            _ if self.is_opening() => return,
            (Mode::Normal, Some(Message { text, .. })) if takes_messages => {
                return frame.render_widget(Line::from(span(text, self.theme.accent())), area);
            }
            (Mode::Normal, _) => {
                let hints = self.useful_actions().into_iter().map(|(action, label)| (self.keymap.way(action), label));
                (hints.collect(), (self.keymap.way(Action::Help), "help"))
            }
            (Mode::Compose(_), _) => (
                fixed(&[("Enter", "done"), ("Ctrl-J", "new line"), ("Ctrl-G", "open in your editor")]),
                ("Esc".to_owned(), "cancel"),
            ),
            (Mode::Menu(_), _) => (fixed(&[("Up/Down", "move"), ("Enter", "choose")]), ("Esc".to_owned(), "cancel")),
            (Mode::Reader(_), _) => {
                (fixed(&[("Up/Down", "scroll"), ("Type", "to search")]), ("Esc".to_owned(), "close"))
            }
            (Mode::Worklist(list), _) => (fixed(&list.hints()), ("Esc".to_owned(), "close")),
            (Mode::Viewer(_), _) => (Vec::new(), ("Esc".to_owned(), "close")),
            (Mode::Prompt(_), _) => return,
        };
        let size = |(key, label): &(String, &str)| key.chars().count() + label.len() + 3;
        let mut room = usize::from(area.width).saturating_sub(size(&last));
        let fitting =
            hints.into_iter().take_while(|hint| room.checked_sub(size(hint)).map(|left| room = left).is_some());
        let spans = fitting.chain([last]).flat_map(|(key, label)| {
            [span(&format!(" {key} "), self.theme.key()), span(&format!("{label} "), Default::default())]
        });
        frame.render_widget(spans.collect::<Line<'_>>(), area);
    }
}
