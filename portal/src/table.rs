//! Tables. On a narrow screen a listing stacks, and figures scroll sideways.

use almoner_warehouse::reports::screen::{Cell, Column, Line};

use crate::gate::query;
use crate::prelude::*;

/// It takes the focus, so that the keyboard can scroll it.
fn scrolling(name: &str, class: &str, inside: Markup) -> Markup {
    html! { .scrolls role="region" aria-label=(name) tabindex="0" { table class=(class) { (inside) } } }
}

pub fn listing(name: &str, headings: &[&str], rows: Markup) -> Markup {
    scrolling(
        name,
        "listing",
        html! {
            thead { tr { @for heading in headings { th scope="col" { (heading) } } } }
            tbody { (rows) }
        },
    )
}

/// A figure with records behind it is a button of the form that the table stands in.
pub fn figures(
    name: &str,
    columns: &[Column],
    lines: &[Line],
    totals: Option<&[String]>,
) -> Markup {
    scrolling(
        name,
        "figures",
        html! {
            thead { tr { @for column in columns { th.number[column.is_number] scope="col" { (column.heading) } } } }
            tbody {
                @for line in lines {
                    @match line {
                        Line::Banner(text) => tr.banner { th colspan=(columns.len()) scope="colgroup" { (text) } },
                        Line::Row { is_total, cells } => tr.total[*is_total] {
                            @for (cell, column) in cells.iter().zip(columns) {
                                td.number[column.is_number].long[cell.text.len() > LONGEST_UNBROKEN] { (figure(cell)) }
                            }
                        },
                    }
                }
            }
            @if let Some(totals) = totals {
                tfoot {
                    tr.total {
                        @for (index, total) in totals.iter().enumerate() {
                            @if index == 0 && total.is_empty() { th scope="row" { "Total of all rows" } } @else { td.number { (total) } }
                        }
                    }
                }
            }
        },
    )
}

const LONGEST_UNBROKEN: usize = 28;

fn figure(cell: &Cell) -> Markup {
    let Some(behind) = &cell.behind else { return html! { (cell.text) } };
    let picked =
        query(behind.iter().map(|argument| (argument.name.as_str(), argument.value.as_str())));
    html! { button.figure name="figure" value=(picked) title="List the records behind this figure" { (cell.text) } }
}
