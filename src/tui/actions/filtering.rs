//! The filter menus.

use std::collections::BTreeMap;

use crate::tui::app::App;
use crate::tui::keymap::Action;
use crate::tui::overlays::{Asking, Choice, Menu};
use crate::tui::state::{Filters, Pane};
use crate::words::named;
use crate::{ChangeKind, FieldStatus};

fn toggle<T: PartialEq>(list: &mut Vec<T>, item: T) {
    match list.iter().position(|other| *other == item) {
        Some(n) => drop(list.remove(n)),
        None => list.push(item),
    }
}

fn switch<T: PartialEq>(setting: &mut Option<T>, value: T) {
    *setting = Some(value).filter(|value| setting.as_ref() != Some(value));
}

fn tally<'a>(names: impl Iterator<Item = &'a str>) -> impl Iterator<Item = (Option<char>, &'a str, usize)> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    names.for_each(|name| *counts.entry(name).or_default() += 1);
    (1..).zip(counts).map(|(n, (name, count))| (char::from_digit(n, 10), name, count))
}

impl App {
    fn filtered_pane(&self) -> Pane {
        if matches!(self.panes.focus(), Pane::Comments | Pane::Fields) { self.panes.focus() } else { Pane::Revisions }
    }

    pub fn offer_filters(&mut self) {
        let (pane, review, now) = (self.filtered_pane(), self.review(), self.lists.filters());
        let mut menu = Menu::new(format!("Filter {}", pane.name()), "");
        let with = |change: &dyn Fn(&mut Filters)| {
            let mut filters = now.clone();
            change(&mut filters);
            Choice::Filter(filters)
        };
        match pane {
            Pane::Comments => {
                for (key, label, resolved) in [('o', "Open threads", false), ('r', "Resolved threads", true)] {
                    menu.add(
                        Some(key),
                        label,
                        now.resolved == Some(resolved),
                        with(&|f| switch(&mut f.resolved, resolved)),
                    );
                }
                for (key, author, count) in
                    tally(review.threads().comments.iter().map(|comment| named(&comment.author)))
                {
                    menu.add(
                        key,
                        format!("{author} ({count})"),
                        now.comment_author.as_deref() == Some(author),
                        with(&|f| switch(&mut f.comment_author, author.to_owned())),
                    );
                }
                menu.add(
                    Some('x'),
                    "Clear the filter",
                    false,
                    with(&|f| (f.resolved, f.comment_author) = (None, None)),
                );
            }
            Pane::Fields => {
                use FieldStatus::{Broken, Current, Locked, Stale, Unavailable};
                let listed = || (0..review.spans().spans.len()).filter(|&n| review.is_listed(n));
                for status in [Stale, Broken, Current, Locked, Unavailable] {
                    let label = format!(
                        "{} ({})",
                        crate::words::capitalised(status.name()),
                        listed().filter(|&n| review.values().list[n].status == status).count()
                    );
                    menu.add(
                        status.name().chars().next(),
                        label,
                        now.statuses.contains(&status),
                        with(&|f| toggle(&mut f.statuses, status)),
                    );
                }
                for (key, kind, count) in tally(listed().map(|n| review.field_type(n))) {
                    menu.add(
                        key,
                        format!("{kind} ({count})"),
                        now.field_type.as_deref() == Some(kind),
                        with(&|f| switch(&mut f.field_type, kind.to_owned())),
                    );
                }
                menu.add(
                    Some('x'),
                    "Clear the filter",
                    false,
                    with(&|f| (f.statuses, f.field_type) = (Vec::new(), None)),
                );
            }
            _ => {
                use ChangeKind::{Deletion, Formatting, Insertion, Merge, Move, Replacement};
                let changes = &review.changes().list;
                for (key, kind) in [
                    ('f', Formatting),
                    ('i', Insertion),
                    ('d', Deletion),
                    ('r', Replacement),
                    ('m', Move),
                    ('c', Merge),
                ] {
                    let (count, ticked) = (
                        changes.iter().filter(|change| change.kind == kind).count(),
                        now.changes.kinds.contains(&kind),
                    );
                    let label = if kind == Formatting {
                        "Formatting".to_owned()
                    } else {
                        format!("{}s", crate::words::capitalised(kind.name()))
                    };
                    if count > 0 || ticked || kind == Formatting {
                        menu.add(
                            Some(key),
                            format!("{label} ({count})"),
                            ticked,
                            with(&|f| toggle(&mut f.changes.kinds, kind)),
                        );
                    }
                }
                for (key, author, count) in tally(changes.iter().map(|change| named(&change.author))) {
                    let ticked = now.changes.authors.iter().any(|chosen| chosen == author);
                    menu.add(
                        key,
                        format!("{author} ({count})"),
                        ticked,
                        with(&|f| toggle(&mut f.changes.authors, author.to_owned())),
                    );
                }
                menu.add(
                    Some('s'),
                    "In the section that the cursor is in",
                    now.in_section,
                    with(&|f| f.in_section ^= true),
                );
                menu.add(Some('t'), "Containing text…", !now.changes.text.is_empty(), Choice::Ask(Asking::FilterText));
                menu.add(Some('>'), "Since a day…", now.changes.since.is_some(), Choice::Ask(Asking::Since));
                menu.add(Some('<'), "Until a day…", now.changes.until.is_some(), Choice::Ask(Asking::Until));
                menu.add(
                    Some('x'),
                    "Clear the filter",
                    false,
                    with(&|f| (f.changes, f.in_section) = Default::default()),
                );
            }
        }
        self.show(menu);
    }

    pub fn set_filters(&mut self, filters: Filters) {
        let pane = self.filtered_pane();
        self.lists.set_filters(filters);
        let (items, words) = (self.items(pane), self.lists.filters().words(pane));
        if !words.is_empty() && self.item_at_cursor(pane, &items).is_none() {
            self.cursor.highlight(None);
            self.cycle(pane, true);
        }
        self.say(match (words.is_empty(), pane) {
            (true, _) => "The filter is cleared".to_owned(),
            _ if items.is_empty() => self.why_empty(pane),
            (_, Pane::Revisions) => {
                let [accept, reject] = [Action::AcceptAll, Action::RejectAll].map(|action| self.keymap.way(action));
                format!(
                    "{} in the filter ({words}) · {accept} or {reject} decides all",
                    crate::words::count(items.len(), "change")
                )
            }
            _ => format!("{} in the filter ({words})", items.len()),
        });
    }
}
