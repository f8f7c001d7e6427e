//! What the list panes hold under their filters, and where each item is in the document.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::arrangement::Pane;
use super::cursor::Cursor;
use crate::document::{NodeRef, Place};
use crate::review::Filter;
use crate::words::named;
use crate::{FieldStatus, Review};

#[derive(Clone, Default, PartialEq)]
pub struct Filters {
    pub changes: Filter,
    /// Only the changes in the section that the cursor is in.
    pub in_section: bool,
    pub comment_author: Option<String>,
    pub resolved: Option<bool>,
    pub statuses: Vec<FieldStatus>,
    pub field_type: Option<String>,
}

impl Filters {
    /// A list's filter in a few words, or nothing if it has none.
    pub fn words(&self, pane: Pane) -> String {
        let Filters { changes, in_section, comment_author, resolved, statuses, field_type } = self;
        let words: Vec<String> = match pane {
            Pane::Revisions => (changes.authors.iter().cloned())
                .chain(changes.kinds.iter().map(|kind| kind.name().to_owned()))
                .chain(in_section.then(|| "this section".to_owned()))
                .chain(changes.since.map(|day| format!("since {day}")))
                .chain(changes.until.map(|day| format!("until {day}")))
                .chain((!changes.text.is_empty()).then(|| format!("“{}”", changes.text)))
                .collect(),
            Pane::Comments => comment_author
                .iter()
                .cloned()
                .chain(resolved.map(|done| String::from(if done { "resolved" } else { "open" })))
                .collect(),
            Pane::Fields => statuses.iter().map(|status| status.name().to_owned()).chain(field_type.clone()).collect(),
            _ => Vec::new(),
        };
        words.join(", ")
    }
}

/// A row of the outline.
#[derive(Clone, Copy)]
pub enum Landmark {
    Heading(usize, u8),
    /// By its position among the ranges that are shown.
    Range(usize),
    Story(usize),
}

/// A list's items, with what they were worked out for.
struct Cached {
    generation: u64,
    filters: Filters,
    items: Arc<Vec<usize>>,
}

impl Cached {
    /// Returns false if the items must be listed again.
    fn catch_up(&mut self, review: &Review, pane: Pane) -> bool {
        match pane {
            Pane::Revisions if self.filters.changes.is_empty() => {
                let (items, count) = (Arc::make_mut(&mut self.items), review.changes().list.len());
                items.truncate(count);
                items.extend(items.len()..count);
            }
            Pane::Comments if review.reworded_since(self.generation).is_some() => {}
            _ => return false,
        }
        self.generation = review.generation;
        true
    }
}

/// What a list showed in the last frame.
#[derive(Default)]
struct Window {
    /// The position of the first item.
    top: usize,
    /// The item on each row.
    rows: Vec<usize>,
}

/// Whether each change has the text that is being looked for, by its first and last marks and its length.
#[derive(Default)]
struct Worded {
    text: String,
    known: FxHashMap<(NodeRef, NodeRef, u32), bool>,
}

/// The arrays are by pane.
#[derive(Default)]
pub struct Lists {
    filters: Filters,
    items: [Option<Cached>; 5],
    windows: [Window; 5],
    landmarks: Vec<(usize, Landmark)>,
    /// The headings whose rows hide those under them.
    folded: rustc_hash::FxHashSet<NodeRef>,
    worded: Worded,
}

impl Landmark {
    /// All but the headings, in order, each with its position among all the rows.
    fn others(review: &Review) -> Vec<(usize, Landmark)> {
        let (entries, ranges) = (&review.index().entries[..review.index().numbered], &review.ranges().shown);
        let after = |&n: &usize| Some(entries.partition_point(|entry| entry.story() <= entries[n].story()));
        let stories = std::iter::successors(Some(review.index().body_len()).filter(|&n| n < entries.len()), |n| {
            after(n).filter(|&next| next < entries.len())
        });
        let shown = (0..ranges.len()).filter(|&n| ranges[n].start.paragraph < entries.len());
        let mut all: Vec<Landmark> = stories.map(Landmark::Story).chain(shown.map(Landmark::Range)).collect();
        let paragraph = |landmark: Landmark| match landmark {
            Landmark::Heading(paragraph, _) | Landmark::Story(paragraph) => paragraph,
            Landmark::Range(n) => ranges[n].start.paragraph,
        };
        all.sort_by_key(|&landmark| paragraph(landmark));
        let headings_before =
            |landmark: Landmark| review.headings().partition_point(|&(n, _)| n as usize <= paragraph(landmark));
        all.into_iter().enumerate().map(|(n, landmark)| (n + headings_before(landmark), landmark)).collect()
    }

    fn place(self, review: &Review) -> Place {
        match self {
            Landmark::Heading(paragraph, _) | Landmark::Story(paragraph) => Place::new(paragraph, 0),
            Landmark::Range(n) => review.index().place(review.ranges().shown[n].start),
        }
    }
}

impl Lists {
    pub fn filters(&self) -> &Filters {
        &self.filters
    }

    pub fn set_filters(&mut self, filters: Filters) {
        self.filters = filters;
    }

    pub fn landmark(&self, review: &Review, item: usize) -> Landmark {
        match self.landmarks.binary_search_by_key(&item, |&(row, _)| row) {
            Ok(n) => self.landmarks[n].1,
            Err(others) => {
                let (paragraph, level) = review.headings().get(item - others).copied().unwrap_or((0, 1));
                Landmark::Heading(paragraph as usize, level)
            }
        }
    }

    pub fn is_folded(&self, review: &Review, heading: usize) -> bool {
        self.folded.contains(&review.index().entries[heading].at)
    }

    /// Folds or unfolds a heading's row.
    pub fn fold(&mut self, review: &Review, heading: usize, folds: bool) {
        let at = review.index().entries[heading].at;
        _ = if folds { self.folded.insert(at) } else { self.folded.remove(&at) };
        self.items[Pane::Outline as usize] = None;
    }

    pub fn top(&self, pane: Pane) -> usize {
        self.windows[pane as usize].top
    }

    pub fn note_drawn(&mut self, pane: Pane, top: usize, rows: Vec<usize>) {
        self.windows[pane as usize] = Window { top, rows };
    }

    /// As it was in the last frame.
    pub fn item_on_row(&self, pane: Pane, row: usize) -> Option<usize> {
        self.windows[pane as usize].rows.get(row).copied()
    }
    /// A list's items: changes, comments, fields or landmarks, by position.
    pub fn items(&mut self, review: &Review, cursor: &Cursor, pane: Pane) -> Arc<Vec<usize>> {
        let mut filters = self.filters.clone();
        if pane == Pane::Revisions && filters.in_section {
            let section: Range<usize> =
                cursor.paragraph(review).map(|paragraph| review.section(paragraph)).unwrap_or_default();
            filters.changes.within = Some(Place::new(section.start, 0)..Place::new(section.end, 0));
        }
        let generation = review.generation;
        if let Some(known) = self.items[pane as usize].as_mut().filter(|known| known.filters == filters)
            && (known.generation == generation || known.catch_up(review, pane))
        {
            return known.items.clone();
        }
        let items: Vec<usize> = match pane {
            Pane::Document => Vec::new(),
            Pane::Revisions => self.filtered_changes(review, &filters.changes),
            Pane::Comments => {
                let threads = review.threads();
                let wanted = |&n: &usize| {
                    let by = |author: &String| threads.thread(n).iter().any(|comment| named(&comment.author) == author);
                    filters.resolved.is_none_or(|resolved| threads.thread(n)[0].resolved == resolved)
                        && filters.comment_author.as_ref().is_none_or(by)
                };
                (0..threads.threads.len()).filter(wanted).flat_map(|n| threads.threads[n].clone()).collect()
            }
            Pane::Fields => {
                let wanted = |&n: &usize| {
                    (filters.statuses.is_empty() || filters.statuses.contains(&review.values().list[n].status))
                        && filters.field_type.as_ref().is_none_or(|kind| review.field_type(n) == kind)
                };
                (0..review.spans().spans.len()).filter(|&n| review.is_listed(n)).filter(wanted).collect()
            }
            Pane::Outline => {
                self.landmarks = Landmark::others(review);
                let (all, mut hidden) = (0..self.landmarks.len() + review.headings().len(), 0..0);
                let is_shown = |&item: &usize| {
                    let landmark = self.landmark(review, item);
                    let shows = !hidden.contains(&landmark.place(review).paragraph);
                    if let Landmark::Heading(n, _) = landmark
                        && shows
                        && self.is_folded(review, n)
                    {
                        hidden = n..review.section(n).end;
                    }
                    shows
                };
                if self.folded.is_empty() { all.collect() } else { all.filter(is_shown).collect() }
            }
        };
        self.items[pane as usize].insert(Cached { generation, filters, items: Arc::new(items) }).items.clone()
    }

    /// Reading every change's text again for each decision would make a text filter slow.
    fn filtered_changes(&mut self, review: &Review, filter: &Filter) -> Vec<usize> {
        let Worded { text, known } = &mut self.worded;
        let mut changes = review.filtered(&Filter { text: String::new(), ..filter.clone() });
        if std::mem::replace(text, filter.text.clone()) != filter.text {
            known.clear();
        }
        let (page, by_text) = (review.page(), Filter { text: filter.text.clone(), ..Filter::default() });
        changes.retain(|&n| {
            filter.text.is_empty() || {
                let pieces = &review.changes().list[n].pieces;
                let length = pieces
                    .iter()
                    .fold(0u32, |sum, piece| sum.wrapping_add(piece.end.offset.wrapping_sub(piece.start.offset)));
                *known
                    .entry((pieces[0].at, pieces[pieces.len() - 1].at, length))
                    .or_insert_with(|| review.matches(&page, &by_text, n))
            }
        });
        changes
    }

    /// Where an item is. One that is not in the text is placed past its end.
    pub fn place_of(&self, review: &Review, pane: Pane, item: usize) -> Place {
        let nowhere = Place::new(usize::MAX, 0);
        match pane {
            Pane::Document => nowhere,
            Pane::Revisions => review.changes().list[item].start,
            Pane::Comments => review.threads().thread(review.threads().thread_at(item))[0]
                .range(review.index())
                .map_or(nowhere, |range| range.start),
            Pane::Fields => review.index().place(review.spans().spans[item].begin),
            Pane::Outline => self.landmark(review, item).place(review),
        }
    }

    /// The item of a list that the cursor is on.
    pub fn item_at_cursor(&self, review: &Review, cursor: &Cursor, pane: Pane, items: &[usize]) -> Option<usize> {
        let item = match pane {
            _ if let Some(item) = cursor.picked_in(pane) => Some(item),
            Pane::Document => None,
            Pane::Revisions => cursor.current().map(|current| current.change),
            Pane::Comments => cursor.comment(review),
            Pane::Fields => cursor.fields(review).into_iter().find(|field| items.binary_search(field).is_ok()),
            Pane::Outline => items
                .partition_point(|&item| self.place_of(review, pane, item) <= cursor.place())
                .checked_sub(1)
                .map(|n| items[n]),
        };
        items.binary_search(&item?).ok()
    }

    /// The position in a list of the first item that is not before a place.
    pub fn next_from(&self, review: &Review, place: Place, pane: Pane, items: &[usize]) -> usize {
        items.partition_point(|&item| self.place_of(review, pane, item) < place)
    }
}
