//! The SQL page.

use almoner_core::exports;
use almoner_warehouse::reports::screen::{Cell, Column, Line};
use almoner_warehouse::snapshots::{self, Choice, Snapshot};
use almoner_warehouse::sql::Answer;
use almoner_warehouse::tables::TABLES;

use crate::prelude::*;
use crate::{downloads, form, table};

const ROWS_SHOWN: usize = 500;
const EXAMPLE: &str = "SELECT county_name, count(*) AS payments, sum(gross) AS gross\nFROM payments JOIN organizations USING (organization_id)\nGROUP BY 1\nORDER BY 1";

pub async fn show(Extension(visit): Extension<Visit>) -> Page {
    visit.actor.may(Permission::RunSql)?;
    page(&visit, None, None).await
}

pub async fn run(Extension(visit): Extension<Visit>) -> Page {
    let (sql, choice) =
        (visit.typed("query"), visit.parsed::<Choice>("snapshot")?.unwrap_or_default());
    let Some(format) = visit.parsed::<Format>("download")? else {
        return match visit.warehouse.answer(&visit.actor, sql, choice).await {
            Ok(answered) => page(&visit, Some(answered), None).await,
            Err(error) => page(&visit, None, Some(error)).await,
        };
    };
    let file = exports::draft(visit.app())?;
    match visit.warehouse.export(&visit.actor, sql, choice, format, Box::new(file.reopen()?)).await
    {
        Ok(_) => {
            downloads::attachment(&format!("query.{}", format.extension()), format, file.path())
                .await
        }
        Err(error) => page(&visit, None, Some(error)).await,
    }
}

async fn page(visit: &Visit, answered: Option<(Snapshot, Answer)>, refusal: Option<Error>) -> Page {
    // The query is kept in its box even when it names a table that is not allowed.
    let refusal = match refusal {
        Some(denied @ Error::Forbidden(Permission::ReadRestricted)) => {
            visit.note_denial(&denied).await;
            Some(refuse(denied.code(), "", denied.message()))
        }
        other => other,
    };
    let retained = snapshots::retained().all(visit.app().db()).await?;
    let choices =
        retained.iter().map(|snapshot| (snapshot.id.0.to_string(), visit.time(snapshot.as_of)));
    let fields = html! {
        label for="query" { "Query" }
        p.hint #query-hint { "One SELECT, over the rows in your scope." }
        textarea.code #query name="query" rows="9" spellcheck="false" required aria-describedby="query-hint" { (visit.field("query").unwrap_or(EXAMPLE)) }
        (form::select(visit, ("snapshot", "Data as of", "Any snapshot that is still kept."), [("newest".into(), "The newest".into())].into_iter().chain(choices)))
        .actions {
            button.primary { "Run the query" }
            span { "or download" }
            @for format in Format::VARIANTS { button name="download" value=(format) { (form::format_name(*format)) } }
        }
    };
    visit.form_page(
        Section::Sql,
        "SQL",
        refusal,
        html! {
            .beside {
                .card { (visit.form("/portal/sql", fields)) }
                (tables(visit))
            }
            @if let Some((snapshot, answer)) = answered { (rows(visit, &snapshot, answer)) }
        },
    )
}

fn tables(visit: &Visit) -> Markup {
    let seen = TABLES.iter().filter(|table| {
        (!table.restricted || visit.may(Permission::ReadRestricted))
            && (!table.is_benefits || visit.may(Permission::ReadBenefits))
    });
    html! {
        section.card.tables aria-labelledby="tables" {
            h2 #tables { "Tables" }
            @for table in seen {
                details {
                    summary { code { (table.name) } }
                    p.hint { (table.description) }
                    dl { @for column in &table.columns { dt { code { (column.name) } } dd.hint { (column.description) } } }
                }
            }
        }
    }
}

fn rows(visit: &Visit, snapshot: &Snapshot, answer: Answer) -> Markup {
    let count = answer.rows.len();
    let columns: Vec<_> = answer
        .columns
        .into_iter()
        .map(|column| Column { heading: column.name, is_number: column.is_number })
        .collect();
    let line = |row: Vec<Option<String>>| Line::Row {
        is_total: false,
        cells: row
            .into_iter()
            .map(|text| Cell { text: text.unwrap_or_default(), behind: None })
            .collect(),
    };
    let lines: Vec<_> = answer.rows.into_iter().take(ROWS_SHOWN).map(line).collect();
    html! {
        h2 { "Answer" }
        p.hint role="status" {
            (count) @if count == 1 { " row" } @else { " rows" } ", as of " (visit.time(snapshot.as_of)) "."
            @if count > ROWS_SHOWN { " These are the first " (ROWS_SHOWN) "; a download has them all." }
        }
        (table::figures("The answer's rows", &columns, &lines, None))
    }
}
