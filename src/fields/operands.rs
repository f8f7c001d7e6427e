//! Table cells as the operands of a formula (§17.16.3.5).

use super::evaluate::Evaluator;
use super::fault::{Outcome, broken};
use super::format::Number;
use crate::document::{NodeRef, PartId, View, table};
use crate::xml::{Element, w};

/// A name such as `B3`, `B` or `3`: its column and its row, from 0.
fn coordinates(name: &str) -> Option<(Option<usize>, Option<usize>)> {
    let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(name.len()));
    if letters.len() > 2 || !letters.bytes().all(|byte| byte.is_ascii_uppercase()) {
        return None;
    }
    let column = letters.bytes().fold(0, |column, letter| column * 26 + usize::from(letter - b'A') + 1).checked_sub(1);
    Some((column, if digits.is_empty() { None } else { Some(digits.parse::<usize>().ok()?.checked_sub(1)?) }))
}

fn live_cells(row: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    table::cells(row).filter(|cell| table::is_shown(*cell, View::Final))
}

impl<'a> Evaluator<'a> {
    /// The numbers in a cell, a range or a direction, or nothing if the names are not such a reference.
    pub fn cells(
        &mut self,
        field: usize,
        bookmark: Option<&str>,
        from: &str,
        to: Option<&str>,
    ) -> Outcome<Option<Vec<Number>>> {
        let direction = matches!(from, "ABOVE" | "BELOW" | "LEFT" | "RIGHT");
        let corners = coordinates(from)
            .zip(coordinates(to.unwrap_or(from)))
            .filter(|(first, _)| to.is_some() || first.0.and(first.1).is_some());
        if !direction && corners.is_none() {
            return Ok(None);
        }
        self.findings.reach.widen(super::reach::Scope::Structure);
        let (page, begin) = (&self.scene.page, self.scene.sources.list[field].begin);
        let inside = match bookmark {
            Some(name) => page.index.entries[self.bookmark(name)?.start.paragraph].at,
            None => begin,
        };
        let Some(cell) = page.document.get(inside).ancestor(w::tc) else {
            return broken(format!("{from} is not in a table"));
        };
        let own = page.document.get(begin).ancestor(w::tc).filter(|_| begin.part == inside.part);
        let Some((first, last)) = corners else { return self.towards(inside.part, cell, from).map(Some) };

        let span = |one: Option<usize>, other: Option<usize>| {
            one.zip(other).map_or(0..usize::MAX, |(a, b)| a.min(b)..a.max(b).saturating_add(1))
        };
        let (columns, rows) = (span(first.0, last.0), span(first.1, last.1));
        let all =
            cell.ancestor(w::tbl).into_iter().flat_map(table::rows).filter(|row| table::is_shown(*row, View::Final));
        let cells: Vec<Element<'a>> = (all.take(rows.end).skip(rows.start))
            .flat_map(|row| live_cells(row).take(columns.end).skip(columns.start))
            .collect();
        if cells.is_empty() {
            return broken(format!("{from} is not in the table"));
        }
        let mut numbers = Vec::new();
        for cell in cells.into_iter().filter(|cell| to.is_none() || Some(*cell) != own) {
            let number = Number::within(&self.cell_text(inside.part, cell)?, page.document.settings.decimal_symbol);
            numbers.extend(number.or(to.is_none().then(Number::default)));
        }
        Ok(Some(numbers))
    }

    /// The numbers in one direction, up to the first cell that holds none. A blank first cell counts as zero.
    fn towards(&mut self, part: PartId, cell: Element<'a>, direction: &str) -> Outcome<Vec<Number>> {
        let Some(row) = cell.ancestor(w::tr) else { return Ok(Vec::new()) };
        let placed = table::placed_cells(row, View::Final);
        let (before, after) = placed.split_at(placed.iter().position(|placed| placed.1 == cell).unwrap_or(0));
        let column = after.first().map_or(0, |own| own.0);
        let cells: Box<dyn Iterator<Item = Element<'a>>> = match direction {
            "LEFT" => Box::new(before.iter().rev().map(|placed| placed.1)),
            "RIGHT" => Box::new(after.iter().skip(1).map(|placed| placed.1)),
            _ => {
                let rows =
                    std::iter::successors(Some(row), |&row| table::adjacent_row(row, direction == "BELOW")).skip(1);
                let under = |row: Element<'a>| {
                    table::placed_cells(row, View::Final).into_iter().rfind(|placed| placed.0 <= column)
                };
                Box::new(
                    rows.filter(|row| table::is_shown(*row, View::Final)).filter_map(move |row| Some(under(row)?.1)),
                )
            }
        };
        let (mut numbers, point) = (Vec::new(), self.scene.page.document.settings.decimal_symbol);
        for cell in cells {
            let text = self.cell_text(part, cell)?;
            let blank_first = numbers.is_empty() && text.trim().is_empty();
            let Some(number) = Number::within(&text, point).or(blank_first.then(Number::default)) else { break };
            numbers.push(number);
        }
        Ok(numbers)
    }

    fn cell_text(&mut self, part: PartId, cell: Element<'_>) -> Outcome<String> {
        let index = self.scene.page.index;
        let paragraphs =
            cell.subtree().filter(|e| e.is(w::p)).filter_map(|p| index.position(NodeRef { part, node: p.id }));
        paragraphs.map(|paragraph| Ok(self.paragraph_text(paragraph)? + " ")).collect()
    }
}
