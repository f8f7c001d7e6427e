//! Tables, a row at a time.

use std::ops::Range;

use super::{Layout, Line, Look, Role};
use crate::document::{View, table};
use crate::words::excerpt;
use crate::xml::{Element, w};

/// By which arms it has: up 1, down 2, left 4, right 8.
const JUNCTIONS: [&str; 16] = [" ", "│", "│", "│", "─", "┘", "┐", "┤", "─", "└", "┌", "├", "─", "┴", "┬", "┼"];

/// A cell, from the column of its left border to that of its right one.
struct Placed<'a> {
    cell: Element<'a>,
    left: usize,
    right: usize,
    continues: bool,
}

impl<'a> Layout<'a> {
    /// A row's cells on the screen, unless one of them has no room there.
    fn placed(&self, row: Option<Element<'a>>, widths: &[usize]) -> Option<Vec<Placed<'a>>> {
        let (view, mut placed) = (self.options.view, Vec::<Placed<'a>>::new());
        let edge = |column: usize| Some(widths.get(..column)?.iter().sum::<usize>());
        for (column, cell) in row.into_iter().flat_map(|row| table::placed_cells(row, view)) {
            let (left, right) = (edge(column)?, edge(column + table::span(cell, view))?);
            match placed.last_mut().filter(|_| table::continues_left(cell, view) && !cell.subtree().any(|e| e.is(w::r)))
            {
                Some(merged) => merged.right = right,
                None => placed.push(Placed { cell, left, right, continues: table::continues_above(cell, view) }),
            }
        }
        placed.iter().all(|cell| cell.right >= cell.left + 4).then_some(placed)
    }

    fn shown_row(&self, row: Element<'a>, below: bool) -> Option<Element<'a>> {
        std::iter::successors(Some(row), |&row| table::adjacent_row(row, below))
            .skip(1)
            .find(|row| table::is_shown(*row, self.options.view))
    }

    /// A row's lines, with the border above it and, for the last row, the one below.
    pub(super) fn row(&self, row: Element<'a>, entries: Range<usize>, width: usize) -> Vec<Line> {
        let (part, table) = (self.entry(entries.start).at.part, row.ancestor(w::tbl).unwrap_or(row));
        let (above, is_last) = (self.shown_row(row, false), self.shown_row(row, true).is_none());
        let bold = above.is_none() && self.review.document.bolds_first_row(table);
        let cell_of = |n: usize| {
            self.element(n).ancestors().take_while(|e| *e != row).filter(|e| e.is(w::tc)).last().map(|cell| cell.id)
        };
        let owners: Vec<_> = entries.clone().map(cell_of).collect();
        let content = |cell: Element<'a>, width: usize| {
            let first = owners.iter().position(|owner| *owner == Some(cell.id)).unwrap_or(0);
            let count = owners[first..].iter().take_while(|owner| **owner == Some(cell.id)).count();
            self.flow(entries.start + first..entries.start + first + count, cell.id, width, bold)
        };
        let widths = self.columns(part, table, width).unwrap_or_default();
        let Some(cells) = self.placed(Some(row), &widths).filter(|cells| !cells.is_empty()) else {
            return self.stacked(row, part, above.is_none(), is_last, width, &content);
        };

        let mut lines = vec![border(&self.placed(above, &widths).unwrap_or_default(), &cells)];
        let mut contents: Vec<std::vec::IntoIter<Line>> =
            cells.iter().map(|cell| content(cell.cell, cell.right - cell.left - 3).into_iter()).collect();
        for _ in 0..contents.iter().map(ExactSizeIterator::len).max().unwrap_or(0).max(1) {
            let mut line = Line::default();
            for (cell, inner) in cells.iter().zip(&mut contents) {
                line.pad_to(cell.left);
                line.push(if line.width() == cell.left { "│ " } else { " " }, Look::of(Role::Frame));
                let inner = inner.next().unwrap_or_default();
                let room = inner
                    .columns()
                    .take_while(|(column, glyph)| column + usize::from(glyph.width) <= cell.right - cell.left - 2)
                    .count();
                line.starts = line.starts.or(inner.starts);
                line.glyphs.extend(inner.glyphs.into_iter().take(room));
                line.pad_to(cell.right);
                line.push("│", Look::of(Role::Frame));
            }
            lines.push(line);
        }
        lines.extend(is_last.then(|| border(&cells, &[])));
        lines
    }

    /// A row too wide for its columns: each cell under the last, named by the top of its column.
    fn stacked(
        &self,
        row: Element<'a>,
        part: crate::document::PartId,
        is_first: bool,
        is_last: bool,
        width: usize,
        content: &dyn Fn(Element<'a>, usize) -> Vec<Line>,
    ) -> Vec<Line> {
        let frame = Look::of(Role::Frame);
        let rule = |corner: &str| {
            let mut line = Line::default();
            line.push(corner, frame);
            line.repeat("─", frame, width - 1);
            line
        };
        let top = row.ancestor(w::tbl).and_then(|table| table::rows(table).next()).filter(|_| !is_first);
        let (titles, margin) =
            (top.map(|top| table::placed_cells(top, View::Markup)).unwrap_or_default(), (width / 4).min(16));
        let mut lines = vec![rule(if is_first { "┌" } else { "├" })];
        for (column, cell) in table::placed_cells(row, self.options.view) {
            let title = titles
                .iter()
                .find(|title| title.0 == column)
                .map(|title| excerpt(&self.cell_text(part, title.1), margin));
            let title = title.filter(|title| !title.is_empty()).unwrap_or_else(|| format!("Column {}", column + 1));
            for (n, inner) in content(cell, width.saturating_sub(margin + 3).max(1)).into_iter().enumerate() {
                let mut line = Line { starts: inner.starts, ..Line::default() };
                line.push(
                    &format!(
                        "│ {}",
                        if n == 0 { super::fit(&crate::words::one_line(&title), margin) } else { String::new() }
                    ),
                    frame,
                );
                line.pad_to(margin + 3);
                line.glyphs.extend(inner.glyphs);
                lines.push(line);
            }
        }
        lines.extend(is_last.then(|| rule("└")));
        lines
    }
}

/// The line between two rows. It is left out over a cell that continues the one above.
fn border(above: &[Placed<'_>], below: &[Placed<'_>]) -> Line {
    let has_edge = |cells: &[Placed<'_>], x: usize| cells.iter().any(|cell| cell.left == x || cell.right == x);
    let is_ruled = |x: usize| {
        let covers = |cell: &&Placed<'_>| (cell.left..cell.right).contains(&x);
        below
            .iter()
            .find(covers)
            .map_or(above.iter().any(|cell| covers(&cell)), |cell| !cell.continues || above.is_empty())
    };
    let mut line = Line::default();
    for x in 0..=above.iter().chain(below).map(|cell| cell.right).max().unwrap_or(0) {
        let arms = [has_edge(above, x), has_edge(below, x), x > 0 && is_ruled(x - 1), is_ruled(x)];
        line.repeat(JUNCTIONS[(0..4).map(|n| usize::from(arms[n]) << n).sum::<usize>()], Look::of(Role::Frame), 1);
    }
    line
}
