//! Which rows and cells of two tables are versions of one another.

use rustc_hash::FxHashMap;

use super::align::{Aligner, Grain};
use super::flow::{Reading, Row};
use super::pairing::{Item, Pair, gaps, pair_up};

pub struct RowPair {
    pub rows: Pair,
    pub cells: Vec<Pair>,
}

pub struct TablePair {
    pub tables: Pair,
    pub rows: Vec<RowPair>,
}

/// Adds the pairs of gaps that are as long on both sides, where `fits` allows.
fn fill_even_gaps(mut pairs: Vec<Pair>, lengths: Pair, fits: impl Fn(Pair) -> bool) -> Vec<Pair> {
    let even = gaps(&pairs, 0..lengths.old, 0..lengths.new).filter(|(old, new)| old.len() == new.len());
    let more: Vec<Pair> = even
        .flat_map(|(old, new)| old.zip(new))
        .map(|(old, new)| Pair { old, new })
        .filter(|&pair| fits(pair))
        .collect();
    pairs.extend(more);
    pairs.sort_unstable();
    pairs
}

/// Nothing, if the tables have too little in common to be marked row by row.
pub fn pair_tables(aligner: &Aligner<'_>, old: usize, new: usize) -> Option<TablePair> {
    let (before, after) = (&aligner.old.tables[old].rows, &aligner.new.tables[new].rows);
    let [old_rows, new_rows]: [Vec<Vec<usize>>; 2] =
        [before, after].map(|rows| rows.iter().map(|row| row.cells.iter().map(|cell| cell.flow).collect()).collect());
    let widths = |pair: Pair| (before[pair.old].cells.len(), after[pair.new].cells.len());
    let is_even = |pair: Pair| before[pair.old].cells.len() == after[pair.new].cells.len();
    let mut pairs = pair_up(&items_of(aligner.old, &old_rows), &items_of(aligner.new, &new_rows));
    pairs.retain(|&pair| is_even(pair) || matches!(aligner.grain, Grain::Raw | Grain::Fine));
    // Columns come and go for all the rows of one width together, so that empty cells follow their neighbours.
    let mut columns: FxHashMap<(usize, usize), Vec<Pair>> = FxHashMap::default();
    for &pair in pairs.iter().filter(|&&pair| !is_even(pair)) {
        columns.entry(widths(pair)).or_insert_with(|| {
            let alike: Vec<&Pair> = pairs.iter().filter(|other| widths(**other) == widths(pair)).collect();
            let (old_width, new_width) = widths(pair);
            let from: Vec<Vec<usize>> =
                (0..old_width).map(|n| alike.iter().map(|pair| old_rows[pair.old][n]).collect()).collect();
            let to: Vec<Vec<usize>> =
                (0..new_width).map(|n| alike.iter().map(|pair| new_rows[pair.new][n]).collect()).collect();
            let found = pair_up(&items_of(aligner.old, &from), &items_of(aligner.new, &to));
            fill_even_gaps(found, Pair { old: old_width, new: new_width }, |_| true)
        });
    }
    let pairs = fill_even_gaps(pairs, Pair { old: before.len(), new: after.len() }, |pair| {
        is_even(pair) || columns.contains_key(&widths(pair))
    });
    let cells = |pair: Pair| match columns.get(&widths(pair)) {
        Some(columns) => columns.clone(),
        None => (0..before[pair.old].cells.len()).map(|n| Pair { old: n, new: n }).collect(),
    };
    let rows: Vec<RowPair> = pairs
        .into_iter()
        .map(|rows| RowPair { rows, cells: cells(rows) })
        .filter(|pair| !pair.cells.is_empty())
        .collect();
    let kept: Vec<Pair> = rows.iter().map(|pair| pair.rows).collect();
    // A row that begins a vertical merge hands it on when it goes. That must not be to a row which continues another.
    let takes_over = |gone: &[Row], next: Option<&Row>| {
        let begins =
            |column: usize| gone.iter().flat_map(|row| &row.cells).any(|cell| cell.column == column && !cell.continues);
        next.is_some_and(|next| next.cells.iter().any(|cell| cell.continues && begins(cell.column)))
    };
    let disturbs = gaps(&kept, 0..before.len(), 0..after.len()).any(|(from, to)| {
        takes_over(&before[from.clone()], after.get(to.start)) || takes_over(&after[to], before.get(from.end))
    });
    let is_sound = !disturbs || aligner.grain == Grain::Raw;
    (is_sound && (!rows.is_empty() || before.len() + after.len() == 0))
        .then_some(TablePair { tables: Pair { old, new }, rows })
}

/// An item for each list of flows.
fn items_of<'a>(reading: &'a Reading, lists: &[Vec<usize>]) -> Vec<Item<'a>> {
    lists
        .iter()
        .map(|flows| Item::new(flows.iter().map(|&flow| &reading.flows[flow].tokens[..]).collect(), false))
        .collect()
}

/// Aligns the cells that are kept, and marks what is in the others.
pub fn align_cells(aligner: &mut Aligner<'_>, pair: TablePair) {
    let (before, after) = (&aligner.old.tables[pair.tables.old].rows, &aligner.new.tables[pair.tables.new].rows);
    let mut kept = pair.rows.iter().peekable();
    for (n, row) in after.iter().enumerate() {
        let partner = kept.next_if(|kept| kept.rows.new == n);
        for (column, cell) in row.cells.iter().enumerate() {
            match partner.and_then(|partner| {
                Some(&before[partner.rows.old].cells[partner.cells.iter().find(|cells| cells.new == column)?.old])
            }) {
                Some(old) => aligner.flows(old.flow, cell.flow),
                None => aligner.insert(cell.flow),
            }
        }
    }
    aligner.script.tables.push(pair);
}
