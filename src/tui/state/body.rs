//! The cursor in the document, and the lines around it.
//!
//! The only scroll state is the screen row that the cursor is on, so a resize, a change of view or an edit keeps the
//! place without any bookkeeping.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::presentation::Presentation;
use crate::Review;
use crate::document::Place;
use crate::layout::{Layout, Line, Options};

/// How many paragraphs stay laid out on each side of the screen.
const NEAR: usize = 3;
/// The cursor may travel far between two frames that show the document.
const MOST_UNITS: usize = 150;

/// A line, by the first paragraph of its unit and its position in that unit.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Spot {
    unit: usize,
    line: usize,
}

struct Unit {
    paragraphs: Range<usize>,
    /// Those of its first paragraph that are laid out.
    offsets: Range<u32>,
    lines: Vec<Line>,
}

#[derive(Default)]
pub struct Body {
    pub cursor: Place,
    pub row: usize,
    pub height: usize,
    /// The column that moving up and down keeps to.
    goal: Option<usize>,
    units: FxHashMap<usize, Arc<Unit>>,
    laid_out_for: Option<(u64, Options)>,
}

/// The body, with the means to lay it out.
pub struct Sheet<'a> {
    body: &'a mut Body,
    layout: Layout<'a>,
    paragraphs: usize,
}

/// A line that stays valid while the sheet moves on.
pub struct Shown {
    unit: Arc<Unit>,
    line: usize,
}

impl std::ops::Deref for Shown {
    type Target = Line;

    fn deref(&self) -> &Line {
        &self.unit.lines[self.line]
    }
}

impl<'a> Sheet<'a> {
    pub fn new(body: &'a mut Body, review: &'a Review, presentation: &'a Presentation) -> Sheet<'a> {
        let (options, layout) = (presentation.options(), presentation.layout(review));
        let earlier = body.laid_out_for.replace((review.generation, options));
        match earlier.filter(|&(_, own)| own == options && body.units.len() <= MOST_UNITS) {
            Some((generation, _)) if generation == review.generation => {}
            Some((generation, _)) if let Some(reworded) = review.reworded_since(generation) => {
                body.units.retain(|_, unit| layout.is_apart_from(&unit.paragraphs, reworded));
            }
            _ => body.units.clear(),
        }
        let mut sheet = Sheet { body, layout, paragraphs: review.index().numbered };
        sheet.focus_on(sheet.body.cursor);
        sheet
    }

    fn focus_on(&mut self, place: Place) {
        self.layout.focus = place;
        let layout = &self.layout;
        self.body.units.retain(|_, unit| unit.offsets == layout.offsets(unit.paragraphs.start));
    }

    fn unit(&mut self, paragraph: usize) -> Arc<Unit> {
        let first =
            self.body.units.get(&paragraph).map_or_else(|| self.layout.unit(paragraph), |unit| unit.paragraphs.clone());
        let lay_out = || {
            Arc::new(Unit {
                lines: self.layout.lines(first.clone()),
                offsets: self.layout.offsets(first.start),
                paragraphs: first.clone(),
            })
        };
        let unit = self.body.units.entry(first.start).or_insert_with(lay_out).clone();
        self.body.units.insert(paragraph, unit.clone());
        unit
    }

    fn line(&mut self, spot: Spot) -> Shown {
        Shown { unit: self.unit(spot.unit), line: spot.line }
    }

    /// The next unit that has any lines.
    fn neighbour(&mut self, from: &Unit, down: bool) -> Option<Arc<Unit>> {
        let mut paragraphs = from.paragraphs.clone();
        loop {
            let next = if down {
                Some(paragraphs.end).filter(|&n| n < self.paragraphs)
            } else {
                paragraphs.start.checked_sub(1)
            };
            let unit = self.unit(next?);
            if !unit.lines.is_empty() {
                return Some(unit);
            }
            self.body.units.remove(&unit.paragraphs.start);
            paragraphs = unit.paragraphs.clone();
        }
    }

    fn step(&mut self, spot: Spot, down: bool) -> Option<Spot> {
        let unit = self.unit(spot.unit);
        match if down { Some(spot.line + 1).filter(|&line| line < unit.lines.len()) } else { spot.line.checked_sub(1) }
        {
            Some(line) => Some(Spot { line, ..spot }),
            None => self
                .neighbour(&unit, down)
                .map(|next| Spot { unit: next.paragraphs.start, line: if down { 0 } else { next.lines.len() - 1 } }),
        }
    }

    /// A spot and up to `count` after or before it.
    fn walk(&mut self, from: Spot, down: bool, count: usize) -> Vec<Spot> {
        let mut spots = vec![from];
        while let Some(next) =
            spots.last().copied().filter(|_| spots.len() <= count).and_then(|last| self.step(last, down))
        {
            spots.push(next);
        }
        spots
    }

    /// The line and column that show a place, or the nearest place that the view has.
    fn locate(&mut self, place: Place) -> Option<(Spot, usize)> {
        let own = self.unit(place.paragraph.min(self.paragraphs.checked_sub(1)?));
        let nearest = |unit: &Unit| {
            let stops = unit
                .lines
                .iter()
                .enumerate()
                .flat_map(|(n, line)| line.stops().map(move |(column, stop)| (stop, n, column)));
            let distance = |stop: Place| {
                (
                    stop.paragraph.abs_diff(place.paragraph),
                    stop < place,
                    if stop.paragraph < place.paragraph {
                        u32::MAX - stop.offset
                    } else if stop.paragraph > place.paragraph {
                        stop.offset
                    } else {
                        stop.offset.abs_diff(place.offset)
                    },
                )
            };
            stops
                .min_by_key(|&(stop, ..)| distance(stop))
                .map(|(_, line, column)| (Spot { unit: unit.paragraphs.start, line }, column))
        };
        nearest(&own).or_else(|| {
            [true, false].into_iter().find_map(|down| {
                let mut unit = own.clone();
                loop {
                    unit = self.neighbour(&unit, down)?;
                    if let Some(found) = nearest(&unit) {
                        return Some(found);
                    }
                }
            })
        })
    }

    /// The rows that the cursor keeps from the top and bottom.
    fn margin(&self) -> usize {
        (self.body.height / 5).min(4)
    }

    /// The lines on the screen, and the cursor's column and row.
    pub fn screen(&mut self) -> (Vec<Shown>, (usize, usize)) {
        let Some((spot, column)) = self.locate(self.body.cursor).filter(|_| self.body.height > 0) else {
            return Default::default();
        };
        let below = self.walk(spot, true, self.body.height - 1);
        // At the end of the document the cursor goes down to the last row, rather than leave the screen half empty.
        let row = self.body.row.min(self.body.height - 1).max(self.body.height - below.len());
        let mut spots = self.walk(spot, false, row);
        self.body.row = spots.len() - 1;
        spots.reverse();
        spots.extend(below.into_iter().skip(1));
        // Only what is on the screen or just off it is worth its memory.
        let near = spots[0].unit.saturating_sub(NEAR)..=spots[spots.len() - 1].unit + NEAR;
        self.body.units.retain(|_, unit| near.contains(&unit.paragraphs.start));
        (spots.into_iter().take(self.body.height).map(|spot| self.line(spot)).collect(), (column, self.body.row))
    }

    /// Puts the cursor at a place. The text stays where it is on the screen if the place is comfortably in sight.
    pub fn go(&mut self, place: Place) {
        self.focus_on(place);
        let (from, to) = (self.locate(self.body.cursor), self.locate(place));
        (self.body.cursor, self.body.goal) = (place, None);
        let (Some((from, _)), Some((to, _))) = (from, to) else { return };
        let (row, height, margin) = (self.body.row, self.body.height, self.margin());
        let room = if to >= from { height.saturating_sub(row + margin + 1) } else { row };
        let distance = self.walk(from, to >= from, room).iter().position(|spot| *spot == to);
        self.body.row = distance
            .map_or(height / 3, |distance| if to >= from { row + distance } else { (row - distance).max(margin) });
    }

    /// Moves by lines. With `scrolling` the text moves under the cursor instead.
    pub fn move_lines(&mut self, count: usize, down: bool, scrolling: bool) {
        let Some((mut spot, column)) = self.locate(self.body.cursor) else { return };
        let (goal, mut moved, mut landed) = (*self.body.goal.get_or_insert(column), 0, 0);
        while let Some(next) = (landed < count).then(|| self.step(spot, down)).flatten() {
            (spot, moved) = (next, moved + 1);
            if let Some((_, place)) = self
                .line(spot)
                .stops()
                .filter(|&(_, place)| place != self.body.cursor)
                .min_by_key(|(own, _)| own.abs_diff(goal))
            {
                (self.body.cursor, landed) = (place, moved);
            }
        }
        let (shift, margin) = (if scrolling { landed.saturating_sub(count) } else { landed }, self.margin());
        let row = if down { self.body.row + shift } else { self.body.row.saturating_sub(shift) };
        self.body.row = row.min(self.body.height.saturating_sub(margin + 1)).max(margin);
    }

    /// Moves to the next place in reading order, or to the next that starts a word.
    pub fn move_along(&mut self, forwards: bool, by_word: bool) {
        let Some((spot, _)) = self.locate(self.body.cursor) else { return };
        let mut unit = Some(self.unit(spot.unit));
        while let Some(current) = unit {
            let glyphs = current.lines.iter().flat_map(|line| &line.glyphs).filter(|glyph| glyph.is_stop);
            let mut stops: Vec<(Place, bool)> = glyphs
                .filter_map(|glyph| Some((glyph.place()?, glyph.text.starts_with(char::is_alphanumeric))))
                .collect();
            stops.sort_by_key(|&(place, _)| place);
            let starts_word = |n: usize| {
                let (place, letter) = stops[n];
                letter
                    && stops[..n].last().is_none_or(|(before, letter)| !letter || before.paragraph != place.paragraph)
            };
            let mut places =
                stops.iter().enumerate().filter(|&(n, _)| !by_word || starts_word(n)).map(|(_, &(place, _))| place);
            let cursor = self.body.cursor;
            if let Some(place) =
                if forwards { places.find(|place| *place > cursor) } else { places.rfind(|place| *place < cursor) }
            {
                let row = self.body.row;
                self.go(place);
                self.body.row = if self.body.row.abs_diff(row) > 3 { row } else { self.body.row };
                return;
            }
            unit = self.neighbour(&current, forwards);
        }
    }

    /// Moves to the place nearest a column of a screen row, or of the cursor's own.
    pub fn point(&mut self, column: usize, row: Option<usize>) {
        let (lines, (_, own)) = self.screen();
        let row = row.unwrap_or(own);
        if let Some((_, place)) =
            lines.get(row).and_then(|line| line.stops().min_by_key(|(own, _)| own.abs_diff(column)))
        {
            (self.body.cursor, self.body.row, self.body.goal) = (place, row, None);
        }
    }
}
