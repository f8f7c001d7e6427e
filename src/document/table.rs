//! Rows and cells, seen through the content controls that may wrap them.

use super::{Presence, View, properties_in, snapshot_in, twips};
use crate::xml::{Element, Name, w};

/// Word's limit on the columns of a table, which also bounds what a hostile span can cost.
pub const MOST_COLUMNS: usize = 63;

fn members<'a>(holder: Element<'a>, name: Name) -> Box<dyn Iterator<Item = Element<'a>> + 'a> {
    Box::new(holder.children().flat_map(move |child| {
        let wrapped = matches!(child.name(), w::sdt | w::sdtContent | w::customXml).then(|| members(child, name));
        Some(child).filter(|child| child.is(name)).into_iter().chain(wrapped.into_iter().flatten())
    }))
}

pub fn rows(table: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    members(table, w::tr)
}

pub fn cells(row: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    members(row, w::tc)
}

/// The row above or below in the same table.
pub fn adjacent_row<'a>(row: Element<'a>, below: bool) -> Option<Element<'a>> {
    let step = move |e: &Element<'a>| if below { e.next_stored() } else { e.previous_stored() };
    let inside_table = row.lineage().take_while(|e| !e.is(w::tbl));
    inside_table.flat_map(|e| std::iter::successors(step(&e), step)).find_map(|e| match e.name() {
        w::tr => Some(e),
        _ if below => rows(e).next(),
        _ => rows(e).last(),
    })
}

/// A row's or a cell's own marker.
pub fn presence(row_or_cell: Element<'_>) -> Presence {
    Presence::marked_in(row_or_cell.child(if row_or_cell.is(w::tr) { w::trPr } else { w::tcPr }))
}

/// Whether a table, row or cell is in a view. It is not if all that it holds is not.
pub fn is_shown(element: Element<'_>, view: View) -> bool {
    let any_shown = |name: Name| {
        let mut inner = members(element, name).peekable();
        inner.peek().is_none() || inner.any(|member| is_shown(member, view))
    };
    match element.name() {
        _ if view == View::Markup => true,
        w::tbl => any_shown(w::tr),
        w::tr => presence(element).shown_in(view) && any_shown(w::tc),
        _ => presence(element).shown_in(view),
    }
}

fn columns(properties: Option<Element<'_>>, name: Name) -> Option<usize> {
    usize::try_from(properties?.number_of(name)?).ok().map(|count| count.min(MOST_COLUMNS))
}

/// The number of grid columns that a cell covers.
pub fn span(cell: Element<'_>, view: View) -> usize {
    columns(properties_in(cell, w::tcPr, view), w::gridSpan).unwrap_or(1).max(1)
}

/// A row's cells in a view, each with its first grid column.
pub fn placed_cells(row: Element<'_>, view: View) -> Vec<(usize, Element<'_>)> {
    let mut column = columns(properties_in(row, w::trPr, view), w::gridBefore).unwrap_or(0);
    let place = |cell| {
        column += span(cell, view);
        (column - span(cell, view), cell)
    };
    cells(row).filter(|cell| is_shown(*cell, view)).map(place).collect()
}

/// A table's properties or its grid, which come before its rows.
pub fn head(table: Element<'_>, name: Name) -> Option<Element<'_>> {
    table.children().take_while(|child| !child.is(w::tr)).find(|child| child.is(name))
}

/// The widths of the grid's columns.
pub fn grid(table: Element<'_>, view: View) -> Vec<i32> {
    let columns = head(table, w::tblGrid)
        .and_then(|grid| snapshot_in(grid, view))
        .into_iter()
        .flat_map(|grid| grid.children_named(w::gridCol));
    columns.map(|column| twips(&column.string(w::w)).unwrap_or(0)).collect()
}

/// Whether a cell is the continuation of the one above it.
pub fn continues_above(cell: Element<'_>, view: View) -> bool {
    let side = if view == View::Original { w::vMergeOrig } else { w::vMerge };
    match cell.child(w::tcPr).and_then(|p| p.child(w::cellMerge)).and_then(|merge| merge.attr(side)) {
        Some(pending) => pending == "cont",
        None => continues(cell, w::vMerge, view),
    }
}

/// Whether a cell is the continuation of the one before it, in the older way to merge along a row.
pub fn continues_left(cell: Element<'_>, view: View) -> bool {
    continues(cell, w::hMerge, view)
}

fn continues(cell: Element<'_>, merge: Name, view: View) -> bool {
    properties_in(cell, w::tcPr, view).and_then(|p| p.child(merge)).is_some_and(|e| e.string(w::val) != "restart")
}
