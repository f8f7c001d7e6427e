//! Deciding rows, cells and merges, and keeping the grid in step.

use rustc_hash::FxHashMap;

use super::Decision;
use super::work::Work;
use crate::document::{View, flow, order, table};
use crate::xml::{At, Build, Element, NodeId, el, w};

/// The cells whose own properties this decision settles, and for each whether that gives it another span.
pub fn reshaped_cells(work: &Work<'_>, changes: &[NodeId]) -> FxHashMap<NodeId, bool> {
    let cells = changes
        .iter()
        .map(|&change| work.get(change))
        .filter(|e| e.is(w::tcPrChange))
        .filter_map(|e| e.ancestor(w::tc));
    cells.map(|cell| (cell.id, table::span(cell, work.decision.view()) != table::span(cell, View::Markup))).collect()
}

pub fn decide(work: &mut Work<'_>, row_marks: &[NodeId], cell_marks: &[NodeId], reshaped: &FxHashMap<NodeId, bool>) {
    let mut tables: Vec<NodeId> = Vec::new();
    let mut doomed_cells: FxHashMap<NodeId, Vec<NodeId>> = FxHashMap::default();
    for &mark in row_marks.iter().chain(cell_marks) {
        let element = work.get(mark);
        let owner = element.parent().and_then(Element::parent).filter(|owner| owner.is_attached());
        let Some((owner, table)) = owner.zip(element.ancestor(w::tbl)).map(|(owner, table)| (owner.id, table.id))
        else {
            work.clear(mark);
            continue;
        };
        if element.is(w::cellMerge) {
            merge(work, owner, mark);
        } else if !work.removes(mark) {
            work.clear(mark);
        } else if work.get(owner).is(w::tr) {
            tables.push(table);
            remove_row(work, owner);
        } else {
            tables.push(table);
            doomed_cells.entry(table).or_default().push(owner);
        }
    }
    tables.dedup();
    for table in tables {
        if let Some(cells) = doomed_cells.remove(&table) {
            remove_cells(work, table, &cells.into_iter().collect(), reshaped);
        }
        let element = work.get(table);
        if element.is_attached() && table::rows(element).next().is_none() {
            let before = flow::previous_block(element, View::Markup);
            if flow::next_block(element, View::Markup).is_none() && !before.is_some_and(|block| block.is(w::p)) {
                work.editor.add(el(w::p), At::After(table));
            }
            work.discard(table);
        }
    }
}

fn merge(work: &mut Work<'_>, cell: NodeId, mark: NodeId) {
    let side = if work.decision == Decision::Accept { w::vMerge } else { w::vMergeOrig };
    match work.get(mark).attr(side).as_deref() {
        Some("rest") => set_property(work, cell, el(w::vMerge).attr(w::val, "restart")),
        Some("cont") => set_property(work, cell, el(w::vMerge).attr(w::val, "continue")),
        _ => {}
    }
    work.clear(mark);
}

fn set_property(work: &mut Work<'_>, cell: NodeId, property: Build) {
    let properties = order::properties_of(&mut work.editor, cell);
    order::set(&mut work.editor, properties, property);
}

/// A vertical merge that began in the row begins in the row below instead.
fn remove_row(work: &mut Work<'_>, row: NodeId) {
    let below = table::adjacent_row(work.get(row), true)
        .map(|below| table::placed_cells(below, View::Markup))
        .unwrap_or_default();
    let own = table::placed_cells(work.get(row), View::Markup);
    let began_here =
        |column: usize| own.iter().any(|placed| placed.0 == column && !table::continues_above(placed.1, View::Markup));
    let orphans = below.iter().filter(|placed| table::continues_above(placed.1, View::Markup) && began_here(placed.0));
    for cell in orphans.map(|placed| placed.1.id).collect::<Vec<NodeId>>() {
        set_property(work, cell, el(w::vMerge).attr(w::val, "restart"));
    }
    work.discard(row);
}

/// A row's cell that goes: its grid columns, and the cell that is next to it afterwards.
struct Gap {
    cell: NodeId,
    columns: std::ops::Range<usize>,
    neighbour: Option<NodeId>,
}

/// Columns that every row loses leave the grid. Otherwise a neighbour widens to fill the gap.
fn remove_cells(
    work: &mut Work<'_>,
    table: NodeId,
    doomed: &rustc_hash::FxHashSet<NodeId>,
    reshaped: &FxHashMap<NodeId, bool>,
) {
    let gaps_in = |row: Element<'_>| {
        let cells = table::placed_cells(row, View::Markup);
        let stays = |placed: &&(usize, Element<'_>)| !doomed.contains(&placed.1.id);
        let gaps = cells.iter().enumerate().filter(|(_, placed)| !stays(placed)).map(|(n, &(column, cell))| Gap {
            cell: cell.id,
            columns: column..column + table::span(cell, View::Markup),
            neighbour: cells[..n]
                .iter()
                .rfind(stays)
                .or_else(|| cells[n..].iter().find(stays))
                .map(|placed| placed.1.id),
        });
        (row.id, cells.last().map_or(0, |last| last.0 + table::span(last.1, View::Markup)), gaps.collect::<Vec<Gap>>())
    };
    let rows: Vec<(NodeId, usize, Vec<Gap>)> = table::rows(work.get(table)).map(gaps_in).collect();
    let grid: Vec<NodeId> = work
        .get(table)
        .child(w::tblGrid)
        .into_iter()
        .flat_map(|g| g.children_named(w::gridCol))
        .map(|e| e.id)
        .collect();
    let lost = |gaps: &[Gap]| gaps.iter().flat_map(|gap| gap.columns.clone()).collect::<Vec<usize>>();
    let widened_already =
        rows.iter().flat_map(|row| &row.2).any(|gap| gap.neighbour.is_some_and(|cell| reshaped.contains_key(&cell)));
    let whole_columns = !widened_already && rows.windows(2).all(|pair| lost(&pair[0].2) == lost(&pair[1].2));
    if let Some((_, _, gaps)) = rows.first().filter(|row| whole_columns && row.1 <= grid.len()) {
        lost(gaps).into_iter().for_each(|column| work.editor.remove(grid[column]));
    }
    for (row, width, gaps) in rows {
        let mut spare = if grid.is_empty() { width } else { (grid.len() + lost(&gaps).len()).saturating_sub(width) };
        for gap in &gaps {
            let Some(neighbour) = gap.neighbour else {
                remove_row(work, row);
                break;
            };
            let filled = gap.columns.len().min(spare);
            if !whole_columns && filled > 0 && reshaped.get(&neighbour) != Some(&true) {
                widen(work, neighbour, gap.cell, filled, !reshaped.contains_key(&neighbour));
                spare -= filled;
            }
            work.discard(gap.cell);
        }
    }
}

fn widen(work: &mut Work<'_>, cell: NodeId, over: NodeId, columns: usize, width_too: bool) {
    let span = table::span(work.get(cell), View::Markup) + columns;
    set_property(work, cell, el(w::gridSpan).attr(w::val, span));
    let width = |cell: NodeId| {
        let width = work.get(cell).child(w::tcPr)?.child(w::tcW)?;
        Some((width.id, width.number(w::w)?, width.string(w::kind).into_owned()))
    };
    if let Some((own, other)) = width(cell).zip(width(over)).filter(|(own, other)| width_too && own.2 == other.2) {
        work.editor.set_attr(own.0, w::w, &own.1.saturating_add(other.1).to_string());
    }
}
