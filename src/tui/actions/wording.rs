//! Following and mending typed references, going to definitions and clauses, and walking a term's uses.

use crate::document::Place;
use crate::tui::app::App;
use crate::tui::overlays::{Choice, Menu};
use crate::tui::state::Pane;
use crate::wording::{Scan, Term, Typed};
use crate::{Command, Error, Selection};

impl App {
    /// Nothing is said of the wording until it has been read, which the first frame does not wait for.
    pub fn typed_reference(&self) -> Option<&Typed> {
        self.paragraph().and(self.review().typed_if_known()).and_then(|_| self.review().typed_at(self.cursor.place()))
    }

    /// The term under the cursor, and whether this is a definition of it.
    pub fn term(&self) -> Option<(&Term, bool)> {
        self.review().typed_if_known()?;
        self.review().defined().at(&self.review().page(), self.paragraph()?, self.cursor.place().offset)
    }

    /// Where the typed reference or the term under the cursor leads.
    pub fn wording_destination(&self) -> Option<Place> {
        let page = self.review().page();
        let definition = || {
            let (n, definition) = self.term()?.0.definition(&page)?;
            Some(Scan::of(&page, n).places(n, &definition.bytes))
                .filter(|own| !own.contains(&self.cursor.place()))
                .map(|own| own.start)
        };
        self.typed_reference().and_then(|typed| typed.target).map(|n| Place::new(n, 0)).or_else(definition)
    }

    /// Makes the uses of the term that is defined here what is searched for. Returns whether there is such a term.
    pub fn walk_uses(&mut self) -> bool {
        let Some(name) = self.term().filter(|&(_, is_definition)| is_definition).map(|(term, _)| term.name.clone())
        else {
            return false;
        };
        self.search.ask_for_term(name);
        self.search_on(true);
        true
    }

    /// Returns whether the cursor is on a typed reference.
    pub fn mend_reference(&mut self) -> bool {
        let Some(typed) = self.typed_reference() else { return false };
        match (&typed.mended, self.review().fault_of(typed)) {
            (Some(_), _) => self.run_signed(
                Command::MendReferences(Some(Selection::new(typed.places(&self.review().page())))),
                "Mend this reference",
            ),
            (_, fault) if fault.is_empty() => self.say("That reference needs no mending"),
            (_, fault) => self.refuse(&Error::refused(format!("{fault}, so the words must be changed by hand"))),
        }
        true
    }

    /// Goes to the next field or typed reference that is wrong.
    pub fn next_fault(&mut self, forwards: bool) {
        let (review, cursor) = (self.review(), self.cursor.place());
        let fields = (0..review.values().list.len()).filter(|&n| review.values().list[n].status.is_wrong());
        let fields = fields.map(|n| (self.lists.place_of(review, Pane::Fields, n), Some(n)));
        let typed = review
            .typed()
            .list
            .iter()
            .filter(|typed| typed.status.is_wrong())
            .map(|typed| (typed.places(&review.page()).start, None));
        let mut all: Vec<(Place, Option<usize>)> = fields.chain(typed).collect();
        all.sort_unstable();
        let here = (cursor, self.cursor.picked_in(Pane::Fields));
        let next =
            if forwards { all.iter().find(|&&fault| fault > here) } else { all.iter().rfind(|&&fault| fault < here) };
        let Some(&(place, field)) = next.or(if forwards { all.first() } else { all.last() }) else {
            return self.say("No field or typed reference is stale or broken");
        };
        if next.is_none() {
            self.say(if forwards { "Back at the first" } else { "Round to the last" });
        }
        match field {
            Some(field) => {
                self.pick(Pane::Fields, field);
                self.panes.bring_forward(Pane::Fields);
            }
            None => {
                self.sheet().go(place);
                self.cursor.highlight(None);
            }
        }
    }

    pub fn go_to(&mut self, target: &str) {
        let review = self.review();
        let bookmark = review.ranges().bookmark(target).map(|span| review.index().place(span.start));
        match (&review.addressed(target)[..], bookmark) {
            ([], None) => self.refuse(&Error::refused(format!("there is no clause, term or bookmark {target}"))),
            ([], Some(place)) => self.leap(place),
            (&[only], _) => self.leap(Place::new(only, 0)),
            (several, _) => {
                let mut menu = Menu::new(format!("Which {target}?"), "");
                for (key, &n) in (1..).zip(several) {
                    menu.add(
                        char::from_digit(key, 10),
                        format!("¶{} · {}", n + 1, review.gist_of(n)),
                        false,
                        Choice::Go(Place::new(n, 0)),
                    );
                }
                self.show(menu);
            }
        }
    }
}
