//! The data dictionary, as Markdown.

use super::{Audience, TABLES, Table};

const INTRODUCTION: &str = "# Data dictionary

`almoner dictionary` writes this page from the table definitions. Any column may be null. `DECIMAL` is
exact, with two places, and `TIMESTAMP` is in UTC. [The warehouse](warehouse.md) says how to connect.
";

pub fn dictionary() -> String {
    let link = |table: &Table| format!("[{0}](#{0})", table.name);
    let contents: Vec<_> = TABLES.iter().map(link).collect();
    let entries: String = TABLES.iter().map(entry).collect();
    format!("{INTRODUCTION}\n{}\n{entries}", contents.join(" ·\n"))
}

fn entry(table: &Table) -> String {
    let seen = match table.audience {
        Audience::Everyone => "Everyone sees every row".to_owned(),
        Audience::AnyOf(columns) => {
            format!("You see a row if its `{}` is in your scope", columns.join("` or `"))
        }
        Audience::Through { table, column } => {
            format!("You see a row if you see its `{column}` in `{table}`")
        }
    };
    let needs = match (table.restricted, table.is_benefits) {
        (true, true) => ", with `READ_RESTRICTED` and `READ_BENEFITS`",
        (true, false) => ", with `READ_RESTRICTED`",
        (false, true) => ", with `READ_BENEFITS`",
        (false, false) => "",
    };
    let columns: String = (table.columns.iter())
        .map(|column| {
            format!(
                "| `{}` | {} | {} |\n",
                column.name,
                column.kind,
                column.description.replace('|', "\\|")
            )
        })
        .collect();
    format!(
        "\n## {}\n\n{} {seen}{needs}. Its files are in `{}/`.\n\n| Column | Type | Meaning |\n|---|---|---|\n{columns}",
        table.name,
        table.description,
        table.folder()
    )
}
