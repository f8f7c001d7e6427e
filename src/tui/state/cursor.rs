//! Where the reviewer is: the cursor, the highlighted change, the selection, and the way back.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::arrangement::Pane;
use super::body::{Body, Sheet};
use super::presentation::Presentation;
use crate::Review;
use crate::document::inline::{Atom, Inline};
use crate::document::{NodeRef, Place, View};
use crate::revisions::Half;

/// How many places the way back holds.
const TRAIL: usize = 100;

/// The highlighted change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Current {
    pub change: usize,
    pub half: Option<Half>,
}

/// Where a selection began.
#[derive(Clone, Copy)]
struct Anchor {
    place: Place,
    whole_paragraphs: bool,
}

/// The item that was chosen in a list. It settles which of several at one place is meant.
#[derive(Clone, Copy)]
struct Picked {
    pane: Pane,
    item: usize,
}

/// The paragraphs that the cursor and then its trail are in, to find them again after the document changes.
pub struct Bearings(Vec<Option<NodeRef>>);

/// At most one thing is highlighted or picked, and only until the cursor moves or the document changes.
#[derive(Default)]
pub struct Cursor {
    body: Body,
    current: Option<Current>,
    picked: Option<Picked>,
    anchor: Option<Anchor>,
    trail: Vec<Place>,
}

impl Cursor {
    pub fn place(&self) -> Place {
        self.body.cursor
    }

    /// A document may have no paragraph.
    pub fn paragraph(&self, review: &Review) -> Option<usize> {
        Some(self.place().paragraph).filter(|&n| n < review.index().numbered)
    }

    pub fn sheet<'a>(&'a mut self, review: &'a Review, presentation: &'a Presentation) -> Sheet<'a> {
        Sheet::new(&mut self.body, review, presentation)
    }

    pub fn height(&self) -> usize {
        self.body.height
    }

    pub fn set_height(&mut self, height: usize) {
        self.body.height = height;
    }

    /// Opens at a place, with a few lines above it.
    pub fn start_at(&mut self, review: &Review, place: Place) {
        (self.body.cursor, self.body.row) = (review.index().clamp(place), 6);
    }

    /// Puts the cursor at a place, and keeps it on its row of the screen.
    pub fn put(&mut self, review: &Review, place: Place) {
        self.body.cursor = review.index().clamp(place);
    }

    pub fn current(&self) -> Option<Current> {
        self.current
    }

    pub fn highlight(&mut self, current: Option<Current>) {
        (self.current, self.picked) = (current, None);
    }

    /// Highlights the smallest change that the cursor is on.
    pub fn land(&mut self, review: &Review) {
        let (changes, place) = (review.changes(), self.place());
        let pieces =
            changes.around(place.paragraph).flat_map(|n| changes.list[n].pieces.iter().map(move |piece| (n, piece)));
        let smallest = pieces.filter(|(_, piece)| piece.covers(place)).min_by_key(|&(n, piece)| {
            let (start, end) = (piece.start, piece.end);
            (start == end, end.paragraph - start.paragraph, end.offset.abs_diff(start.offset), n)
        });
        self.highlight(smallest.map(|(change, _)| Current { change, half: None }));
    }

    pub fn pick(&mut self, pane: Pane, item: usize) {
        match pane {
            Pane::Revisions => self.highlight(Some(Current { change: item, half: None })),
            _ => (self.current, self.picked) = (None, Some(Picked { pane, item })),
        }
    }

    pub fn picked_in(&self, pane: Pane) -> Option<usize> {
        self.picked.filter(|picked| picked.pane == pane).map(|picked| picked.item)
    }

    pub fn picked_pane(&self) -> Option<Pane> {
        self.picked.map(|picked| picked.pane)
    }

    /// The comment that was picked, or that opens the innermost thread at the cursor.
    pub fn comment(&self, review: &Review) -> Option<usize> {
        let (threads, cursor) = (review.threads(), self.place());
        let holds = |&n: &usize| {
            threads.comments[n]
                .range(review.index())
                .is_some_and(|range| range.contains(&cursor) || range.start == cursor)
        };
        let openers = threads.around(cursor.paragraph).map(|thread| threads.threads[thread].start);
        let on_change = || {
            let change = &review.changes().list[self.current?.change];
            let is_on =
                |&n: &usize| threads.comments[n].range(review.index()).is_some_and(|range| change.overlaps(&range));
            let paragraphs = change
                .pieces
                .iter()
                .take(50)
                .map(|piece| piece.start.paragraph)
                .filter(|&n| n < review.index().numbered);
            paragraphs.flat_map(|n| threads.around(n)).map(|thread| threads.threads[thread].start).find(is_on)
        };
        self.picked_in(Pane::Comments).or_else(|| openers.filter(holds).last()).or_else(on_change)
    }

    /// The fields at the cursor, the innermost first.
    pub fn fields(&self, review: &Review) -> Vec<usize> {
        let spans = review.spans();
        if let Some(field) = self.picked_in(Pane::Fields) {
            return spans.lineage(Some(field)).collect();
        }
        let holds = |&n: &usize| spans.spans[n].extent(review.index()).contains(&self.place()) && !spans.is_in_code(n);
        let near = self.paragraph(review).map(|paragraph| spans.in_paragraph(paragraph)).unwrap_or_default();
        near.into_iter().rev().filter(holds).collect()
    }

    /// The text or object under the cursor.
    pub fn inline<'a>(&self, review: &'a Review) -> Option<Inline<'a>> {
        let (offset, mut found) = (self.place().offset, None);
        review
            .page()
            .visit(self.paragraph(review)?, offset..offset + 1, View::Markup, |inline, _| found = Some(inline.clone()));
        found
    }

    pub fn is_selecting(&self) -> bool {
        self.anchor.is_some()
    }

    /// Starts a selection here, unless there is one already.
    pub fn select(&mut self, whole_paragraphs: bool) {
        self.anchor.get_or_insert(Anchor { place: self.body.cursor, whole_paragraphs });
    }

    /// Returns whether there was a selection.
    pub fn deselect(&mut self) -> bool {
        self.anchor.take().is_some()
    }

    pub fn selection(&self, review: &Review) -> Option<Range<Place>> {
        let anchor = self.anchor.filter(|_| self.paragraph(review).is_some())?;
        let (first, last) = (anchor.place.min(self.place()), anchor.place.max(self.place()));
        if anchor.whole_paragraphs {
            return Some(Place::new(first.paragraph, 0)..review.index().end_of(last.paragraph));
        }
        // The selection takes in the whole grapheme under its end.
        let mut length = 1;
        review.page().visit(last.paragraph, last.offset..last.offset + 1, View::Markup, |inline, _| {
            if let Atom::Text(text) = &inline.atom {
                let rest = text.get((last.offset - inline.offset) as usize..).unwrap_or_default();
                length = rest.graphemes(true).next().map_or(1, str::len);
            }
        });
        Some(first..Place::new(last.paragraph, last.offset + length as u32))
    }

    /// Remembers this place, before a move that may be far.
    pub fn mark_trail(&mut self) {
        self.trail.push(self.place());
        self.trail.drain(..self.trail.len().saturating_sub(TRAIL));
    }

    pub fn has_trail(&self) -> bool {
        !self.trail.is_empty()
    }

    pub fn way_back(&mut self) -> Option<Place> {
        self.trail.pop()
    }

    pub fn bearings(&self, review: &Review) -> Bearings {
        let node = |place: &Place| review.index().entries.get(place.paragraph).map(|entry| entry.at);
        Bearings([&self.body.cursor].into_iter().chain(&self.trail).map(node).collect())
    }

    /// Puts right whatever pointed into the document before it changed. A picked comment or field stays picked if
    /// `place_of` still finds it in the cursor's paragraph.
    pub fn regain(&mut self, review: &Review, bearings: Bearings, place_of: impl Fn(Pane, usize) -> Place) {
        let index = review.index();
        for (place, node) in [&mut self.body.cursor].into_iter().chain(&mut self.trail).zip(bearings.0) {
            let paragraph = node.and_then(|node| index.position(node)).unwrap_or(place.paragraph);
            *place = index.clamp(Place { paragraph, ..*place });
        }
        let count = |pane: Pane| match pane {
            Pane::Comments => review.threads().comments.len(),
            Pane::Fields => review.spans().spans.len(),
            _ => 0,
        };
        let is_here = |&Picked { pane, item }: &Picked| {
            item < count(pane) && place_of(pane, item).paragraph == self.place().paragraph
        };
        (self.current, self.anchor, self.picked) = (None, None, self.picked.filter(is_here));
    }
}
