//! The form's cells: who is behind each, and how they add up.

use crate::reports::figures::Row;
use crate::reports::small_cells::{Counts, Figures, Grid};
use crate::reports::{Argument, Report};

const COLUMNS: &[&str] = &["month_1", "month_2", "month_3", "total"];
const TOTAL: usize = 3;

pub(super) fn of_form(_: &Report, row: &Row, column: &str) -> Option<Vec<Argument>> {
    let (place, cells) = (COLUMNS.iter().position(|known| *known == column)?, row.get("cells")?);
    let cell = match cells.split_once('-') {
        Some((first, _)) => first.parse::<usize>().ok()? + place,
        None => cells.parse().ok()?,
    };
    Some([Argument::new("cell", cell)].into_iter().chain(row.county("county")).collect())
}

pub(super) fn of_flat(_: &Report, row: &Row, column: &str) -> Option<Vec<Argument>> {
    Some(
        [Argument::new("cell", column.strip_prefix("cell_")?)]
            .into_iter()
            .chain(row.county("county_code"))
            .collect(),
    )
}

pub(super) fn of_fns_583(_: &Report, row: &Row, column: &str) -> Option<Vec<Argument>> {
    let part = match column.strip_prefix("month_") {
        Some(place) => Argument::new("month", place),
        None => Argument::new("span", if column == "total" { "quarter" } else { "year" }),
    };
    let item = row
        .get("source")
        .and_then(|source| source.rsplit(' ').next())
        .map(|item| Argument::new("item", item));
    Some([row.argument("line", "line")?, part].into_iter().chain(item).collect())
}

pub(super) const COUNTS: Counts = Counts { columns: COLUMNS, dependents: &[], relate };

/// The sums of the edit checks E1 to E9, and the state's.
fn relate(grid: &Grid, figures: &mut Figures) {
    grid.sum_counties(&["part", "item", "description"], figures);
    for row in 0..grid.rows.len() {
        figures
            .sums
            .push((grid.cell(row, TOTAL), (0..TOTAL).map(|month| grid.cell(row, month)).collect()));
    }

    let run = |items: std::ops::RangeInclusive<u8>, line: &str| {
        Vec::from_iter(items.map(|item| format!("{item}{line}")))
    };
    let mut sums = Vec::from_iter(
        (4..=23).map(|item| (item.to_string(), vec![format!("{item}a"), format!("{item}b")])),
    );
    sums.extend(
        [
            ("14a", run(5..=13, "a")),
            ("14b", run(5..=13, "b")),
            ("24", run(17..=23, "a")),
            ("25", run(15..=16, "a")),
            ("26", run(15..=23, "b")),
            ("27", run(25..=26, "")),
        ]
        .map(|(total, parts)| (total.to_owned(), parts)),
    );
    for rows in grid.groups(&["county"]).into_values() {
        for column in 0..COLUMNS.len() {
            let cell = |item: &str| {
                rows.iter()
                    .find(|row| grid.rows[**row].get("item") == Some(item))
                    .map(|row| grid.cell(*row, column))
            };
            let sum = |(total, parts): &(String, Vec<String>)| {
                cell(total).zip(parts.iter().map(|part| cell(part)).collect())
            };
            figures.sums.extend(sums.iter().filter_map(sum));
            figures.subsets.extend(
                [("2", "1"), ("29", "28")]
                    .into_iter()
                    .filter_map(|(some, all)| cell(some).zip(cell(all))),
            );
        }
    }
}
