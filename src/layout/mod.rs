//! Blocks into wrapped, styled lines, for a width and a view. It knows of cells and looks, but of no terminal.
//!
//! The unit of layout is a paragraph, the paragraphs that the view joins, or one row of a table, so that a screen
//! costs what is on it.

mod columns;
mod content;
mod line;
mod paragraph;
mod table;
mod wrap;

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

pub use line::{Glyph, Line, Look, Role, fit};
pub use wrap::wrap_plain;

use crate::Review;
use crate::document::flow::Fate;
use crate::document::{Entry, Page, Place, Story, Stretches, View, waypoints};
use crate::xml::{Element, NodeId, w};

/// How much of a very long paragraph is laid out on each side of the focus, which is more than a screen, and how far
/// the focus moves before that is done again.
const REACH: u32 = 7168;
const STEP: u32 = 2048;

#[derive(Clone, Copy, PartialEq)]
pub struct Options {
    pub view: View,
    pub width: usize,
    /// Changes stand in brackets, for a terminal that cannot colour or strike them.
    pub brackets: bool,
    /// Stored spelling and grammar marks are shown.
    pub proofing: bool,
}

pub struct Layout<'a> {
    review: &'a Review,
    page: Page<'a>,
    options: Options,
    /// A look names an author by position here.
    authors: &'a [String],
    /// Of a very long paragraph, only what is near this place is laid out.
    pub focus: Place,
    columns: RefCell<FxHashMap<(NodeId, usize), columns::Columns>>,
}

impl<'a> Layout<'a> {
    pub fn new(review: &'a Review, options: Options, authors: &'a [String]) -> Layout<'a> {
        Layout { review, page: review.page(), options, authors, focus: Place::default(), columns: RefCell::default() }
    }

    fn entry(&self, n: usize) -> &'a Entry {
        &self.review.index().entries[n]
    }

    fn element(&self, n: usize) -> Element<'a> {
        self.review.document.get(self.entry(n).at)
    }

    fn fate(&self, n: usize) -> Option<Fate> {
        self.review.fate(n, self.options.view)
    }

    /// The offsets of a paragraph that are laid out. In another view than Markup, a leg may show nothing.
    pub fn offsets(&self, n: usize) -> Range<u32> {
        let (entry, all) = (self.entry(n), &self.entry(n).facts.waypoints);
        if all.is_empty() || self.options.view != View::Markup || entry.setting.row.is_some() {
            return 0..u32::MAX;
        }
        let focus = self.focus.clamp(Place::new(n, 0), Place::new(n, entry.facts.len)).offset;
        let step = focus / STEP * STEP;
        let legs = waypoints::legs_of(all, step.saturating_sub(REACH)..step.saturating_add(STEP + REACH));
        all[legs.start].offset..all.get(legs.end).map_or(u32::MAX, |next| next.offset)
    }

    /// The paragraphs that are laid out together with this one.
    pub fn unit(&self, paragraph: usize) -> Range<usize> {
        let together = |n: &usize| {
            let (one, next) = (self.entry(*n), self.entry(n + 1));
            one.container() == next.container()
                && one.setting.row == next.setting.row
                && (one.setting.row.is_some() || self.fate(*n) == Some(Fate::Joins))
        };
        let first = (0..paragraph).rev().take_while(together).last().unwrap_or(paragraph);
        let last =
            (paragraph..self.review.index().numbered - 1).take_while(together).last().map_or(paragraph, |n| n + 1);
        first..last + 1
    }

    /// Whether a unit has the lines that it had before some paragraphs were reworded. Spacing hangs on a unit's
    /// neighbours, and a table's columns on its other rows.
    pub fn is_apart_from(&self, unit: &Range<usize>, reworded: &Stretches) -> bool {
        let entry = self.entry(unit.start);
        entry.story() == Story::Body
            && entry.setting.row.is_none()
            && !reworded.meets(unit.start.saturating_sub(1)..unit.end + 1)
    }

    /// A unit's lines, with the space or heading before it. A unit outside the view has none.
    pub fn lines(&self, unit: Range<usize>) -> Vec<Line> {
        let (entry, width) = (self.entry(unit.start), self.options.width.max(1));
        let before = unit.start.checked_sub(1).map(|n| self.entry(n));
        let mut lines = Vec::new();
        if before.is_some_and(|before| before.story() != entry.story())
            && (unit.start..self.review.index().numbered)
                .take_while(|&n| self.entry(n).story() == entry.story())
                .any(|n| !self.is_blank(n))
        {
            lines.extend([Line::default(), Line::rule(&entry.story().plural(), width)]);
        }
        if self.is_blank(unit.start) && unit.len() == 1 {
            return lines;
        }
        let body = self.flow(unit.clone(), entry.setting.container, width, false);
        let apart = before.is_some_and(|before| match before.container() == entry.container() {
            true => self.is_spaced(unit.start),
            false => before.story() == entry.story() && !matches!(entry.story(), Story::Footnote | Story::Endnote),
        });
        lines.extend((apart && !body.is_empty()).then(Line::default));
        lines.extend(body);
        lines
    }

    /// Empty headers and footers are not worth a line, nor is an empty paragraph after another.
    fn is_blank(&self, n: usize) -> bool {
        let is_empty = |n: usize| {
            let entry = self.entry(n);
            entry.facts.len == 0 && entry.marks().next().is_none()
        };
        let is_spacer = |n: usize| {
            is_empty(n)
                && self.entry(n).setting.row.is_none()
                && !self.entry(n).facts.ends_section
                && self.entry(n).facts.anchors.is_empty()
                && self.review.labels(self.options.view).number(n).is_none()
        };
        let repeats =
            n > 0 && is_spacer(n) && is_spacer(n - 1) && self.entry(n).container() == self.entry(n - 1).container();
        matches!(self.entry(n).story(), Story::Header | Story::Footer) && is_empty(n) || repeats
    }

    fn is_spaced(&self, n: usize) -> bool {
        let (before, entry) = (self.entry(n - 1), self.entry(n));
        if before.setting.row.is_some() || entry.setting.row.is_some() {
            let table = |n: usize| {
                self.entry(n)
                    .setting
                    .row
                    .and_then(|row| self.review.document.get(self.entry(n).node(row)).ancestor(w::tbl))
            };
            return table(n) != table(n - 1) && entry.setting.row.is_none() && entry.facts.len > 0;
        }
        let (above, own) = (self.format(n - 1), self.format(n));
        let same_style =
            before.facts.listing[View::Final.side()].style == entry.facts.listing[View::Final.side()].style;
        let space = [(above.space_after, above.contextual), (own.space_before, own.contextual)];
        before.facts.len > 0
            && entry.facts.len > 0
            && space.iter().any(|&(space, contextual)| space >= 100 && !(contextual && same_style))
    }

    /// The lines of the paragraphs and rows directly in a story or cell.
    fn flow(&self, entries: Range<usize>, holder: NodeId, width: usize, bold: bool) -> Vec<Line> {
        let row_of =
            |n: usize| self.element(n).ancestors().take_while(|e| e.id != holder).filter(|e| e.is(w::tr)).last();
        let (mut lines, mut joined, mut n) = (Vec::new(), Vec::new(), entries.start);
        while n < entries.end {
            if let Some(row) = row_of(n) {
                let end = (n..entries.end).find(|&next| row_of(next) != Some(row)).unwrap_or(entries.end);
                if (n..end).any(|n| self.fate(n).is_some()) {
                    lines.extend(self.row(row, n..end, width));
                }
                n = end;
                continue;
            }
            joined.extend(self.fate(n).map(|_| n));
            let has_text = || {
                joined.iter().any(|&n| {
                    self.entry(n).facts.content[self.options.view.side()] != crate::document::Content::Nothing
                })
            };
            if self.fate(n) == Some(Fate::Stays) || n + 1 == entries.end && has_text() {
                lines.extend(self.paragraph(&std::mem::take(&mut joined), width, bold));
            }
            n += 1;
        }
        lines
    }
}
