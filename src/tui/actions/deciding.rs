//! Accepting, rejecting, undoing and redoing.

use std::collections::BTreeMap;

use crate::review::Filter;
use crate::revisions::{ChangeKind, Half};
use crate::tui::app::App;
use crate::tui::keymap::Action;
use crate::tui::overlays::{Choice, Menu};
use crate::tui::state::{Current, Pane};
use crate::words::{count, named};
use crate::{Command, Decision};

impl App {
    /// With no change highlighted this only goes to the next: nothing unseen is decided.
    pub fn decide(&mut self, decision: Decision) {
        let Some(Current { change, half }) = self.cursor.current() else { return self.cycle(Pane::Revisions, true) };
        let changes = self.review().changes();
        let (id, start) = (changes.id(change) + half.map_or("", Half::suffix), changes.list[change].start);
        if !self.run(Command::Decide { decision, changes: vec![id] }) {
            return;
        }
        if start.paragraph < self.review().index().numbered {
            self.cursor.put(&self.session.review, start);
        }
        let (items, changes) = (self.items(Pane::Revisions), self.review().changes());
        // Changes that start at the same place but were passed over stay passed over.
        let from_here = changes.list.partition_point(|other| other.start < start);
        let next = from_here.max(change.min(changes.list.partition_point(|other| other.start <= start)));
        match items.get(items.partition_point(|&item| item < next)).or(items.first()) {
            Some(&item) => self.pick(Pane::Revisions, item),
            None => {
                let done =
                    if changes.list.is_empty() { " · no changes are left" } else { " · none left in the filter" };
                self.messages.add_to_news(done);
            }
        }
    }

    pub fn offer_to_decide_all(&mut self, decision: Decision) {
        let (mut items, selection) = (self.items(Pane::Revisions).to_vec(), self.selection());
        let (review, filter) = (self.review(), self.lists.filters().words(Pane::Revisions));
        let (page, within) = (review.page(), Filter { within: selection.clone(), ..Filter::default() });
        items.retain(|&n| review.matches(&page, &within, n));
        drop(page);
        if items.is_empty() {
            return self.say(if selection.is_some() {
                "There are no changes in the selection".to_owned()
            } else {
                self.why_empty(Pane::Revisions)
            });
        }
        let (command, scope) = if items.len() == review.changes().list.len() && selection.is_none() && filter.is_empty()
        {
            (Command::DecideAll(decision), "in the document".to_owned())
        } else {
            let ids = review.changes().ids();
            let scope = [
                selection.map(|_| "in the selection".to_owned()),
                (!filter.is_empty()).then(|| format!("in the filter ({filter})")),
            ];
            (
                Command::Decide { decision, changes: items.iter().map(|&n| ids[n].clone()).collect() },
                scope.into_iter().flatten().collect::<Vec<String>>().join(" and "),
            )
        };
        if let Err(error) = self.session.permit(&command) {
            return self.refuse(&error);
        }
        let mut authors: BTreeMap<&str, usize> = BTreeMap::new();
        items.iter().for_each(|&n| *authors.entry(named(&review.changes().list[n].author)).or_default() += 1);
        let authors: Vec<String> = authors.iter().take(8).map(|(author, n)| format!("{author} {n}")).collect();
        let verb = if decision == Decision::Accept { "Accept" } else { "Reject" };
        let text = format!("{verb} {} {scope}?\n{}", count(items.len(), "change"), authors.join(" · "));
        let yes = format!("{verb}; {} undoes it in one step", self.keymap.way(Action::Undo));
        self.show(Menu::new(format!("{verb} all"), text).with('y', yes, Choice::Run(command)).with(
            'n',
            "Cancel",
            Choice::Nothing,
        ));
    }

    pub fn split(&mut self) {
        let replacement = self
            .cursor
            .current()
            .filter(|current| self.review().changes().list[current.change].kind == ChangeKind::Replacement);
        let Some(current) = replacement else { return self.say("Only a replacement has halves; highlight one first") };
        let (half, words) = match current.half {
            None => (Some(Half::Deletion), "Deciding only the deletion"),
            Some(Half::Deletion) => (Some(Half::Insertion), "Deciding only the insertion"),
            Some(Half::Insertion) => (None, "Deciding the whole replacement"),
        };
        self.cursor.highlight(Some(Current { half, ..current }));
        self.say(words);
    }

    /// Undoes or redoes, and shows where.
    pub fn retrace(&mut self, redo: bool) {
        let Some(summary) = self.keeping_place(|app| if redo { app.session.redo() } else { app.session.undo() }) else {
            return self.say(if redo { "There is nothing to redo" } else { "There is nothing to undo" });
        };
        let step = if redo { self.review().last_done() } else { self.review().last_undone() };
        let restored = step.filter(|_| !redo).and_then(|step| match &step.action.command {
            Command::Decide { changes, .. } if changes.len() == 1 => self.review().chosen(changes).ok()?.pop(),
            _ => None,
        });
        match (restored, step.and_then(|step| step.place)) {
            (Some((change, _)), _) => self.pick(Pane::Revisions, change),
            (_, Some(place)) if place.paragraph < self.review().index().numbered => {
                let place = self.review().index().clamp(place);
                self.sheet().go(place);
                self.cursor.highlight(None);
            }
            _ => {}
        }
        let (done, again) = if redo { ("Redid", Action::Undo) } else { ("Undid", Action::Redo) };
        self.say(format!("{done}: {summary} · {} to {}", self.keymap.way(again), if redo { "undo" } else { "redo" }));
    }
}
