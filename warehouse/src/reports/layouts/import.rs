//! Loading layouts from a spreadsheet, one row per column.

use std::collections::BTreeMap;

use almoner_core::access::Reach;
use almoner_core::intake::{Cell, Field, Importer, Row, Unreadable, Verdict};
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use datafusion::arrow::datatypes::{DataType, Schema};

use super::column::date_pattern;
use super::{CodeMapping, LayoutColumn, ReportLayout, loaded};
use crate::engine::{View, off_api_threads};
use crate::reports::parameters::bind;
use crate::reports::runner::Order;
use crate::reports::{Argument, Report, headings};

const MOST_COLUMNS: usize = 1000;
const MOST_CODES: usize = 500;
const LONGEST_VERSION: usize = 40;

pub struct LayoutImporter;

pub struct LayoutRow {
    report: String,
    version: String,
    position: i32,
    column: LayoutColumn,
}

fn items(cell: &Cell) -> Result<Vec<String>, Unreadable> {
    let items = cell.text.split(['|', ';']).map(str::trim).filter(|item| !item.is_empty());
    let items: Vec<_> = items.map(String::from).collect();
    if items.len() <= MOST_CODES {
        Ok(items)
    } else {
        Err(cell.invalid(format!("list at most {MOST_CODES}")))
    }
}

/// A bare `N/A` is read as a blank cell.
fn without_brackets(text: String) -> String {
    text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(&text).to_owned()
}

fn mappings(cell: &Cell) -> Result<Vec<CodeMapping>, Unreadable> {
    let mut codes: Vec<CodeMapping> = Vec::new();
    for item in items(cell)? {
        let pair = item.split_once('=').map(|(from, to)| (from.trim(), to.trim()));
        let (from, to) = pair
            .filter(|(from, to)| !from.is_empty() && !to.is_empty())
            .ok_or_else(|| cell.invalid("write them like ACTIVE=1|PENDING=2"))?;
        if codes.iter().any(|code| code.from.to_uppercase() == from.to_uppercase()) {
            return Err(cell.invalid(format!("{from} is given twice; keep one")));
        }
        codes.push(CodeMapping { from: from.into(), to: to.into() });
    }
    Ok(codes)
}

#[async_trait::async_trait]
impl Importer for LayoutImporter {
    const KIND: &str = "report-layouts";
    const ABOUT: &str = "New versions of reports' layouts, one row per column. The newest is used by default, in every county.";
    const PERMISSION: Permission = Permission::ManagePolicy;
    const FIELDS: &[Field] = &[
        Field::required("report", "The report's key."),
        Field::required("version", "A new name for this layout. A loaded one never changes."),
        Field::required("position", "The column's place, from 1."),
        Field::required("code", "Its name in a data file."),
        Field::optional("name", "Its heading in a file for reading."),
        Field::optional(
            "element",
            "The computed element that fills it. If blank the column is empty.",
        ),
        Field::optional(
            "date_format",
            "For a date: YYYY, MM and DD in any order, with / or - or nothing between.",
        ),
        Field::optional("codes", "Values to replace, like ACTIVE=1|PENDING=2."),
        Field::optional(
            "if_blank",
            "What to write in place of a blank. Put [N/A], [NULL] or [-] in brackets.",
        ),
        Field::optional("length", "The most characters that it may have."),
        Field::optional("is_required", "Whether a blank is a warning."),
        Field::optional("allowed_values", "The only values that it may have, like Y|N."),
        Field::optional("description", "What it holds."),
    ];
    const IS_ONE_WHOLE: bool = true;
    type Input = LayoutRow;

    fn read(row: &mut Row<'_>) -> Option<LayoutRow> {
        let (report, version, position) =
            (row.get::<String>("report"), row.get("version"), row.get("position"));
        let column = LayoutColumn {
            name: row.get("name"),
            description: row.get("description"),
            element: row.get("element").map(|name: String| name.to_lowercase()),
            date_format: row.get("date_format").map(|format: String| format.to_uppercase()),
            codes: row.read("codes", mappings).unwrap_or_default(),
            if_blank: row.get("if_blank").map(without_brackets),
            length: row.get("length"),
            is_required: row.flag("is_required"),
            allowed_values: row.read("allowed_values", items).unwrap_or_default(),
            code: row.get("code")?,
        };
        Some(LayoutRow {
            report: report?.to_lowercase(),
            version: version?,
            position: position?,
            column,
        })
    }

    async fn load(tx: &Tx, rows: Vec<LayoutRow>) -> Result<Vec<Verdict>> {
        tx.actor().may_statewide(Self::PERMISSION)?;
        let mut layouts: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (index, row) in rows.iter().enumerate() {
            layouts.entry((&row.report, &row.version)).or_default().push((index, row));
        }
        // In file order, so that the last version in a file is the newest.
        let mut layouts: Vec<_> = layouts.into_values().collect();
        layouts.sort_by_key(|rows| rows[0].0);

        let mut verdicts = vec![Ok(Outcome::Unchanged); rows.len()];
        for mut layout in layouts {
            layout.sort_by_key(|(_, row)| row.position);
            let (places, rows): (Vec<_>, Vec<_>) = layout.into_iter().unzip();
            match load_layout(tx, &rows).await {
                Ok(each) => places
                    .into_iter()
                    .zip(each)
                    .for_each(|(place, verdict)| verdicts[place] = verdict),
                Err(error) => verdicts[places[0]] = Err(error),
            }
        }
        Ok(verdicts)
    }
}

/// One layout's rows, in order of position. An error of the whole is reported on its first.
async fn load_layout(tx: &Tx, rows: &[&LayoutRow]) -> Result<Vec<Verdict>> {
    let (report, mut problems) = (Report::find(&rows[0].report)?, Problems::default());
    let version = problems.text("version", &rows[0].version);
    if version.len() > LONGEST_VERSION || version.eq_ignore_ascii_case(report.layout_version) {
        let message = format!(
            "give a name of up to {LONGEST_VERSION} characters, other than the built-in {}",
            report.layout_version
        );
        problems.invalid("version", message);
    }
    if rows.len() > MOST_COLUMNS {
        problems.invalid("position", format!("a layout has at most {MOST_COLUMNS} columns"));
    }
    problems.finish()?;
    let elements = elements(tx.app(), &Counties::load(tx.db()).await?, report).await?;
    let checked: Vec<_> =
        (0..rows.len()).map(|index| check(rows[index], &rows[..index], &elements)).collect();

    let mut outcome = Outcome::Unchanged;
    if checked.iter().all(Result::is_ok) {
        let columns = Document(rows.iter().map(|row| row.column.clone()).collect());
        match loaded(tx.db(), report).await?.iter().find(|layout| layout.version == version) {
            Some(known) if known.columns == columns => {}
            Some(_) => {
                let message =
                    format!("{version} is already loaded and differs; give this one a new version");
                return Err(refuse(ErrorCode::AlreadyExists, "version", message));
            }
            None => {
                let layout = ReportLayout {
                    id: tx.next_id::<ReportLayout>().await?,
                    report: report.key.to_owned(),
                    version,
                    columns,
                    loaded_by: tx.actor().name().to_owned(),
                    loaded_at: tx.now(),
                };
                tx.insert(&layout).await?;
                let note = format!("{} {}", layout.report, layout.version);
                tx.log(tx.event("loadReportLayout").about(&layout).noting(note));
                outcome = Outcome::Added;
            }
        }
    }
    Ok(checked.into_iter().map(|checked| checked.map(|()| outcome)).collect())
}

fn check(row: &LayoutRow, earlier: &[&LayoutRow], elements: &Schema) -> Result<()> {
    let (column, mut problems) = (&row.column, Problems::default());
    let expected = earlier.last().map_or(1, |last| last.position.saturating_add(1));
    if row.position != expected {
        problems.invalid(
            "position",
            format!("{expected} comes next; number the columns from 1, with no gap or repeat"),
        );
    }
    problems.text("code", &column.code);
    problems.optional_text("name", column.name.as_deref());
    problems.optional_text("ifBlank", column.if_blank.as_deref());
    if earlier.iter().any(|other| other.column.code.eq_ignore_ascii_case(&column.code)) {
        problems.add(
            ErrorCode::AlreadyExists,
            "code",
            "an earlier column has this code; choose another",
        );
    }
    let element = column.element.as_ref().map(|name| (name, elements.field_with_name(name)));
    if let Some((name, Err(_))) = element {
        let message = format!(
            "there is no element {name:?}; `almoner report layout {}` lists them",
            row.report
        );
        problems.add(ErrorCode::NotFound, "element", message);
    } else if let Some(format) = &column.date_format {
        if !matches!(element, Some((_, Ok(field))) if *field.data_type() == DataType::Date32) {
            problems.invalid("dateFormat", "the element is not a date; leave this blank");
        } else if date_pattern(format).is_none() {
            problems.invalid("dateFormat", "write it like MM/DD/YYYY or YYYYMMDD");
        }
    }
    if column.length.is_some_and(|length| length < 1) {
        problems.invalid("length", "give a whole number from 1");
    }
    problems.finish()
}

/// What a report computes, found by planning it over a snapshot with no rows.
async fn elements(app: &App, counties: &Counties, report: &'static Report) -> Result<Schema> {
    let required = report.parameters.iter().filter(|parameter| parameter.is_required);
    let examples: Vec<_> = required
        .map(|parameter| Argument { name: parameter.name.into(), value: parameter.example.into() })
        .collect();
    let empty = tempfile::tempdir_in(app.folder("tmp")?)?;
    let order = Order {
        progress: Default::default(),
        report,
        layout: None,
        zone: app.zone,
        bound: bind(report, &examples, counties, app.today())?,
        view: View {
            open: Reach::Statewide,
            restricted: Reach::Statewide,
            benefits: Reach::Statewide,
        },
        snapshot: empty.path().to_owned(),
        scratch: empty.path().to_owned(),
        limits: Default::default(),
    };
    off_api_threads(async { Ok(order.plan().await?.rows.schema().as_arrow().clone()) }).await
}

/// A file to edit and load, with a row for each element: the built-in layout's, then the rest.
pub async fn template(app: &App, report: &'static Report) -> Result<String> {
    let elements = elements(app, &Counties::load(app.db()).await?, report).await?;
    let mut columns: Vec<_> =
        headings(report.layout)?.into_iter().map(|h| (h.column, h.heading)).collect();
    for field in elements.fields() {
        if !columns.iter().any(|(element, _)| element == field.name()) {
            columns.push((field.name().clone(), String::new()));
        }
    }
    let mut file = csv::Writer::from_writer(Vec::new());
    file.write_record(LayoutImporter::FIELDS.iter().map(|field| field.name))
        .map_err(Error::fault)?;
    for (position, (element, name)) in (1..).zip(&columns) {
        let filled = [report.key, "", &format!("{position}"), element, name, element];
        let cells =
            filled.into_iter().chain(std::iter::repeat("")).take(LayoutImporter::FIELDS.len());
        file.write_record(cells).map_err(Error::fault)?;
    }
    String::from_utf8(file.into_inner().map_err(Error::fault)?).map_err(Error::fault)
}
