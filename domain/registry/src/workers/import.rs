use std::collections::HashMap;

use almoner_core::intake::{Cell, Field, Importer, Row, Unreadable, Verdict};
use almoner_core::organizations::{self, Counties, CreateOrganizationInput, OrganizationKind};
use almoner_core::prelude::*;

use super::service::{draft, numbered, save};
use super::{RecordWorkerInput, Worker};

pub struct WorkerImporter;

pub struct WorkerRow {
    county: String,
    office_number: Option<String>,
    office_name: Option<String>,
    worker: RecordWorkerInput,
    /// The columns that the file does not have.
    absent: Vec<&'static str>,
}

/// A spreadsheet drops the zero of office or unit 01.
fn two_or_more(cell: &Cell) -> Result<String, Unreadable> {
    cell.digits(2).or_else(|_| cell.identifier().map(String::from))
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
    ];
    type Input = WorkerRow;

    fn read(row: &mut Row<'_>) -> Option<WorkerRow> {
        if row.has("office_name") && !row.has("office_number") {
            row.refuse("office_number", ErrorCode::Required, "an office needs its number");
        }
        let (county, office_name) = (row.get("county"), row.get("office_name"));
        let office_number = row.read("office_number", two_or_more);
        let worker = RecordWorkerInput {
            organization_id: Default::default(),
            unit: row.read("unit", two_or_more),
            region: row.get("region"),
            region_group: row.get("region_group"),
            number: row.read("worker_id", |cell| cell.identifier().map(String::from))?,
            idempotency_key: None,
        };
        let absent = Self::FIELDS
            .iter()
            .map(|field| field.name)
            .filter(|name| !row.has_column(name))
            .collect();
        Some(WorkerRow { county: county?, office_number, office_name, worker, absent })
    }

    fn subject(row: &WorkerRow) -> Option<(String, Days)> {
        Some((format!("{} {}", row.county, row.worker.number).to_uppercase(), Days::UNDATED))
    }

    async fn load(tx: &Tx, rows: Vec<WorkerRow>) -> Result<Vec<Verdict>> {
        let (mut counties, mut verdicts) = (Counties::load(tx.db()).await?, Vec::new());
        let mut seen = HashMap::new();
        for row in rows {
            verdicts.push(load_row(tx, &mut counties, &mut seen, row).await);
        }
        Ok(verdicts)
    }
}

/// What the file has said of each county's worker ID, whether it named the county or gave its code.
type Seen = HashMap<(OrganizationId, String), (Option<String>, Worker)>;

async fn load_row(
    tx: &Tx,
    counties: &mut Counties,
    seen: &mut Seen,
    mut row: WorkerRow,
) -> Verdict {
    // Checked first, so that a refused row adds no office.
    let said = (row.office_number.clone(), draft(&row.worker)?);
    let county = counties.find(&row.county, "county")?.id;
    let known = numbered(tx.db(), county, &said.1.number).await?;
    if *seen.entry((county, said.1.number.clone())).or_insert(said.clone()) != said {
        let message = "another line says something different about this worker; keep one";
        return Err(refuse(ErrorCode::Ambiguous, "workerId", message));
    }
    let mut place = county;
    if let Some(known) = known {
        for column in &row.absent {
            match *column {
                "unit" => row.worker.unit.clone_from(&known.unit),
                "region" => row.worker.region.clone_from(&known.region),
                "region_group" => row.worker.region_group.clone_from(&known.region_group),
                "office_number" => place = known.organization_id,
                _ => {}
            }
        }
    }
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
