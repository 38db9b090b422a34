use std::collections::{HashMap, HashSet};

use almoner_core::intake::{Cell, Field, FromCell, Importer, Row, Unreadable, Verdict};
use almoner_core::organizations::{self, Counties, CreateOrganizationInput, OrganizationKind};
use almoner_core::prelude::*;

use super::RecordWorkerInput;
use super::service::{draft, numbered, save};

pub struct WorkerImporter;

pub struct WorkerRow {
    county: String,
    office_number: Option<String>,
    office_name: Option<String>,
    worker: RecordWorkerInput,
    has_office_column: bool,
}

/// A spreadsheet drops the zero of office or unit 01.
fn two_or_more(cell: &Cell) -> Result<String, Unreadable> {
    cell.digits(2).or_else(|_| cell.identifier().map(String::from))
}

fn identifier(cell: &Cell) -> Result<String, Unreadable> {
    cell.identifier().map(String::from)
}

/// None if the file lacks the column, and empty if the cell is blank.
fn stated<T: Default>(
    row: &mut Row<'_>,
    name: &str,
    parse: fn(&Cell) -> Result<T, Unreadable>,
) -> Option<T> {
    row.has_column(name).then(|| row.read(name, parse).unwrap_or_default())
}

#[async_trait::async_trait]
impl Importer for WorkerImporter {
    const KIND: &str = "workers";
    const ABOUT: &str = "Caseworker positions, one row each. An office that is new is added, and a column that is left out stays as it is.";
    const PERMISSION: Permission = Permission::ManageOrganizations;
    const FIELDS: &[Field] = &[
        Field::required("county", "Name or code."),
        Field::required("worker_id", "The worker ID, unique in the county."),
        Field::optional("unit", "The unit's number."),
        Field::optional("office_number", "The office's number, unique in the county."),
        Field::optional("office_name", "Its name. Needed the first time that it appears."),
        Field::optional("region", "The region, in a county that has them."),
        Field::optional("region_group", "The group that the region is in."),
        Field::optional("section", "The section that the unit is in."),
        Field::optional("district", "The district, in a county that has them."),
        Field::optional("department", "The department, in a county that has several."),
        Field::optional("name", "The name that customers see."),
        Field::optional("phone", "The number that customers call."),
        Field::optional("email", "The mailbox that holds their calendar."),
        Field::optional("username", "The account of whoever holds the position."),
        Field::optional("supervisor", "The supervisor's worker ID, on record or in this file."),
        Field::optional("programs", "The programs that they are trained in, like CF CW MC."),
        Field::optional(
            "categories",
            "The categories of task that they take, like CLEARANCE INTAKE.",
        ),
    ];
    type Input = WorkerRow;

    fn read(row: &mut Row<'_>) -> Option<WorkerRow> {
        if row.has("office_name") && !row.has("office_number") {
            row.refuse("office_number", ErrorCode::Required, "an office needs its number");
        }
        let (county, office_name) = (row.get("county"), row.get("office_name"));
        let office_number = row.read("office_number", two_or_more);
        let worker = RecordWorkerInput {
            unit: stated(row, "unit", two_or_more),
            region: stated(row, "region", FromCell::from_cell),
            region_group: stated(row, "region_group", FromCell::from_cell),
            section: stated(row, "section", two_or_more),
            district: stated(row, "district", FromCell::from_cell),
            department: stated(row, "department", FromCell::from_cell),
            name: stated(row, "name", FromCell::from_cell),
            phone: stated(row, "phone", identifier),
            email: stated(row, "email", FromCell::from_cell),
            username: stated(row, "username", FromCell::from_cell),
            supervisor: stated(row, "supervisor", identifier),
            programs: stated(row, "programs", FromCell::from_cell),
            categories: stated(row, "categories", FromCell::from_cell),
            number: row.read("worker_id", identifier)?.to_uppercase(),
            ..RecordWorkerInput::default()
        };
        let has_office_column = row.has_column("office_number");
        Some(WorkerRow { county: county?, office_number, office_name, worker, has_office_column })
    }

    fn subject(row: &WorkerRow) -> Option<(String, Days)> {
        Some((format!("{} {}", row.county, row.worker.number).to_uppercase(), Days::UNDATED))
    }

    async fn load(tx: &Tx, rows: Vec<WorkerRow>) -> Result<Vec<Verdict>> {
        let (mut counties, mut seen) = (Counties::load(tx.db()).await?, HashMap::new());
        let mut verdicts = vec![Ok(Outcome::Unchanged); rows.len()];
        let mut waiting: Vec<_> = rows.into_iter().enumerate().collect();
        while !waiting.is_empty() {
            // Supervisors go before their staff, wherever they are in the file.
            let numbers: HashSet<_> =
                waiting.iter().map(|(_, row)| row.worker.number.clone()).collect();
            let (mut ready, mut later): (Vec<_>, Vec<_>) =
                waiting.into_iter().partition(|(_, row)| {
                    !row.worker
                        .supervisor
                        .as_ref()
                        .is_some_and(|id| numbers.contains(&id.to_uppercase()))
                });
            if ready.is_empty() {
                ready.append(&mut later);
            }
            for (index, row) in ready {
                verdicts[index] = load_row(tx, &mut counties, &mut seen, row).await;
            }
            waiting = later;
        }
        Ok(verdicts)
    }
}

/// What the file has said of each county's worker ID, whether it named the county or gave its code.
type Seen = HashMap<(OrganizationId, String), (Option<String>, RecordWorkerInput)>;

async fn load_row(tx: &Tx, counties: &mut Counties, seen: &mut Seen, row: WorkerRow) -> Verdict {
    let county = counties.find(&row.county, "county")?.id;
    let known = numbered(tx.db(), county, &row.worker.number).await?;
    // Checked first, so that a refused row adds no office.
    draft(tx, county, known.as_ref(), &row.worker).await?;
    let said = (row.office_number.clone(), row.worker.clone());
    if *seen.entry((county, row.worker.number.clone())).or_insert(said.clone()) != said {
        let message = "another line says something different about this worker; keep one";
        return Err(refuse(ErrorCode::Ambiguous, "workerId", message));
    }
    let place =
        known.filter(|_| !row.has_office_column).map_or(county, |known| known.organization_id);
    let office =
        row.office_number.as_deref().map(|number| (number, counties.office(county, number)));
    let organization_id = match (office, row.office_name) {
        (None, _) => place,
        (Some((number, Some(office))), Some(name)) if !name.eq_ignore_ascii_case(&office.name) => {
            let message = format!("office {number} is {}; correct the name or number", office.name);
            return Err(refuse(ErrorCode::Conflict, "officeName", message));
        }
        (Some((_, Some(office))), _) => office.id,
        (Some((number, None)), None) => {
            let message = format!("office {number} is new; give its name");
            return Err(refuse(ErrorCode::Required, "officeName", message));
        }
        (Some((number, None)), Some(name)) => {
            let office = CreateOrganizationInput {
                parent_id: Some(county),
                kind: OrganizationKind::Office,
                code: number.to_owned(),
                name,
                time_zone: None,
                idempotency_key: None,
            };
            let id = organizations::create(tx, office).await?.id;
            *counties = Counties::load(tx.db()).await?;
            id
        }
    };
    Ok(save(tx, counties, RecordWorkerInput { organization_id, ..row.worker }).await?.outcome)
}
