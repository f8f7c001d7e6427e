//! What a reference with no settled meaning must watch: the clauses whose coming or going could give it another.
//!
//! A topic stands for a number. Two things may share one, which only costs a second look.

use std::ops::Range;

use super::mentions::{Home, Mention};
use super::numbers;
use super::outline::Outline;
use crate::document::key_of;

pub type Topic = u64;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Watched {
    /// The first and the last.
    Topics(Topic, Topic),
    /// What the clause that starts in this paragraph holds.
    Clause(usize),
    Anything,
}

impl Watched {
    pub fn only(topic: Topic) -> Watched {
        Watched::Topics(topic, topic)
    }
}

/// Set in the topic of a number that goes on from that of the clause above it.
const CHILD: Topic = 1 << 17;
/// Set in the topic of a clause's being there, and not in that of what it holds.
const EXISTENCE: Topic = 1 << 16;

/// A last part in figures is the topic's low bits, so that a range of topics is a range of numbers.
fn of_number(number: &str) -> Topic {
    let plain = numbers::in_figures(number).unwrap_or_else(|| numbers::plain(number));
    let (prefix, last) = plain.rsplit_once('.').unwrap_or(("", &plain));
    last.parse::<u16>().map_or_else(|_| of_key(key_of(&plain)), |last| of_key(key_of(prefix)) | Topic::from(last))
}

pub fn of_key(key: u64) -> Topic {
    key.wrapping_mul(CHILD << 1)
}

fn of_term(term: &str) -> Topic {
    of_key(term.chars().next().map_or(0, u64::from))
}

fn of_clause(outline: &Outline, n: usize) -> Topic {
    let clause = &outline.clauses[n];
    if clause.is_definition() { of_term(&clause.label.number) } else { of_number(&clause.label.number) }
}

/// An item is not looked for by its own number, unless that is in figures.
fn is_sought(outline: &Outline, n: usize) -> bool {
    let clause = &outline.clauses[n];
    !clause.label.is_item || clause.label.number.starts_with(char::is_numeric)
}

/// The topics of a mention. `here` is the clause that it is in, in each outline.
pub fn watched_by(mention: &Mention, here: [(&Outline, Option<usize>); 2], watched: &mut Vec<Watched>) {
    let only = Watched::only;
    match &mention.home {
        Home::Elsewhere => return,
        Home::Definition(text) => watched.push(only(of_term(text))),
        _ => {}
    }
    if mention.head.is_empty() {
        // The search ends with the clause that holds the items.
        for (outline, here) in here {
            let holder =
                outline.lineage(here).find(|&n| !outline.clauses[n].label.is_item).or(outline.lineage(here).last());
            watched.extend(holder.map(|n| Watched::Clause(outline.paragraph(n))));
        }
        return;
    }
    let (own, last) = (of_number(&mention.head), mention.head.rsplit_once('.').map(|(_, last)| last));
    // A missing number is judged by those just before it.
    let reach = (own % EXISTENCE).min(if mention.home == Home::Here || last.is_some() { 100 } else { 3 });
    watched.extend([only(own), Watched::Topics((own | EXISTENCE) - reach, own | EXISTENCE)]);
    watched.extend(last.map(|last| only(of_number(last) | CHILD)));
}

/// The topics that a change has touched.
#[derive(Default)]
pub struct Topics {
    all: Vec<Topic>,
    /// The paragraphs of the clauses whose content it touched.
    clauses: Vec<usize>,
}

impl Topics {
    pub fn add(&mut self, topic: Topic) {
        self.all.push(topic);
    }

    fn add_one(&mut self, outline: &Outline, n: usize, is_itself_changed: bool) {
        let clause = &outline.clauses[n];
        self.clauses.push(outline.paragraph(n));
        if is_sought(outline, n) {
            let own = of_clause(outline, n);
            self.all.push(own);
            self.all.extend(outline.parent(n).map(|_| own | CHILD));
            self.all.extend((is_itself_changed && !clause.label.is_item).then_some(own | EXISTENCE));
        }
    }

    /// For some clauses that came, went or changed their places.
    pub fn add_clauses(&mut self, outline: &Outline, clauses: Range<usize>) {
        for n in clauses.clone() {
            self.add_one(outline, n, true);
            if let Some(parent) = outline.parent(n).filter(|parent| !clauses.contains(parent)) {
                self.add_content(outline, parent);
            }
        }
    }

    /// What a clause holds is found through those above it.
    pub fn add_content(&mut self, outline: &Outline, clause: usize) {
        outline.lineage(Some(clause)).for_each(|n| self.add_one(outline, n, false));
    }

    /// A test of whether something that is watched was touched.
    pub fn into_test(mut self) -> impl Fn(&Watched) -> bool {
        self.all.sort_unstable();
        self.all.dedup();
        self.clauses.sort_unstable();
        // A range of topics has one key, and a bit for that rules most out.
        let bit = |topic: Topic| 1u64 << ((topic / (CHILD << 1)) % 64);
        let keys = self.all.iter().fold(0, |keys, &topic| keys | bit(topic));
        move |watched| match *watched {
            Watched::Topics(first, _) if keys & bit(first) == 0 => false,
            Watched::Topics(first, last) => {
                self.all.get(self.all.partition_point(|&own| own < first)).is_some_and(|&own| own <= last)
            }
            Watched::Clause(paragraph) => self.clauses.binary_search(&paragraph).is_ok(),
            Watched::Anything => true,
        }
    }
}
