//! How wide a table's columns are on a terminal.

use unicode_width::UnicodeWidthStr;

use super::Layout;
use crate::document::{NodeRef, PartId, table};
use crate::xml::{Element, w};

/// How many rows are read to judge the columns, so that a long table costs no more than a short one.
const SAMPLE: usize = 24;
/// A longer word may be broken.
const LONGEST_WORD: usize = 12;

/// The width of each grid column, with its padding and its right border. None, if the table cannot be read as a grid.
pub type Columns = Option<Vec<usize>>;

impl Layout<'_> {
    pub(super) fn cell_text(&self, part: PartId, cell: Element<'_>) -> String {
        let paragraphs = cell
            .subtree()
            .filter(|e| e.is(w::p))
            .take(8)
            .filter_map(|p| self.review.index().position(NodeRef { part, node: p.id }));
        paragraphs.map(|n| self.review.text_of(&self.page, self.page.whole(n), self.options.view, "") + "\n").collect()
    }

    pub(super) fn columns(&self, part: PartId, table: Element<'_>, width: usize) -> Columns {
        if let Some(known) = self.columns.borrow().get(&(table.id, width)) {
            return known.clone();
        }
        let columns = self.measure(part, table, width);
        self.columns.borrow_mut().insert((table.id, width), columns.clone());
        columns
    }

    fn measure(&self, part: PartId, table: Element<'_>, width: usize) -> Columns {
        let (view, brackets) = (self.options.view, if self.options.brackets { 4 } else { 0 });
        // For each cell: its columns, the least width in which it can be read, and the width of its longest line.
        let mut cells: Vec<(std::ops::Range<usize>, usize, usize)> = Vec::new();
        let mut rows = table::rows(table);
        for row in rows.by_ref().take(SAMPLE) {
            for (column, cell) in table::placed_cells(row, view) {
                let text = self.cell_text(part, cell);
                let word = text.split_whitespace().map(UnicodeWidthStr::width).max().unwrap_or(1).min(LONGEST_WORD);
                let plain = !cell.subtree().any(|e| matches!(e.name(), w::numPr | w::ind | w::tbl | w::tab));
                let line = text.lines().map(UnicodeWidthStr::width).max().unwrap_or(0) + 3 + brackets;
                cells.push((column..column + table::span(cell, view), word + 3, if plain { line + 3 } else { width }));
            }
        }
        let grid = table::grid(table, view);
        let count = cells.iter().map(|cell| cell.0.end).max().unwrap_or(1).max(grid.len());
        let (mut least, mut most) = (vec![0; count], vec![0; count]);
        cells.sort_by_key(|cell| cell.0.len());
        for (columns, word, line) in cells {
            for (widths, wanted) in [(&mut least, word), (&mut most, line)] {
                let lacking = wanted.saturating_sub(widths[columns.clone()].iter().sum());
                widths[columns.clone()].iter_mut().for_each(|width| *width += lacking.div_ceil(columns.len()));
            }
        }
        if rows.next().is_some() {
            least.iter_mut().for_each(|width| *width = 4.max(*width));
            most.fill(width);
        }
        // Each spare cell goes to the column that is furthest below its share of the page.
        let share = |n: usize| grid.get(n).map_or(1000, |&twips| twips.max(1) as usize);
        for _ in 0..width.checked_sub(least.iter().sum::<usize>() + 1)? {
            let growing = (0..count).filter(|&n| least[n] < most[n]);
            let Some(n) = growing.min_by_key(|&n| (least[n] + 1) * 100_000 / share(n)) else { break };
            least[n] += 1;
        }
        Some(least)
    }
}
