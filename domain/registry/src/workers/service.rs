use std::collections::HashMap;

use almoner_core::organizations::Counties;
use almoner_core::prelude::*;

use super::Worker;
use super::worker::Column;

/// A caseworker position. Giving a worker ID that the county has corrects that position.
#[derive(Clone, Debug, InputObject)]
pub struct RecordWorkerInput {
    /// Its office, or its county.
    pub organization_id: OrganizationId,
    /// The worker ID.
    pub number: String,
    /// The unit's number.
    pub unit: Option<String>,
    /// The region, in a county that has them.
    pub region: Option<String>,
    /// The group that the region is in.
    pub region_group: Option<String>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn record(tx: &Tx, input: RecordWorkerInput) -> Result<Worker> {
    Ok(save(tx, &Counties::load(tx.db()).await?, input).await?.record)
}

/// Checks all but the organization.
pub(super) fn draft(input: &RecordWorkerInput) -> Result<Worker> {
    let mut problems = Problems::default();
    let worker = Worker {
        id: Default::default(),
        organization_id: input.organization_id,
        county_id: Default::default(),
        number: problems.text("number", &input.number).to_uppercase(),
        unit: problems.optional_text("unit", input.unit.as_deref()),
        region: problems.optional_text("region", input.region.as_deref()),
        region_group: problems.optional_text("regionGroup", input.region_group.as_deref()),
    };
    problems.finish().map(|()| worker)
}

pub(super) async fn save(
    tx: &Tx,
    counties: &Counties,
    input: RecordWorkerInput,
) -> Result<Saved<Worker>> {
    let scope = tx.may(Permission::ManageOrganizations)?;
    let county_id = counties.within(scope, input.organization_id, "organizationId")?.id;
    let worker = Worker { county_id, ..draft(&input)? };
    let known = numbered(tx.db(), county_id, &worker.number).await?;
    let id = match &known {
        Some(known) if !scope.covers(known.organization_id) => {
            let message = "another office has this worker ID; choose another";
            return Err(refuse(ErrorCode::AlreadyExists, "number", message));
        }
        Some(known) => known.id,
        None => tx.next_id::<Worker>().await?,
    };
    tx.put("recordWorker", known.as_ref(), Worker { id, ..worker }).await
}

pub(super) async fn numbered(
    db: &Connection,
    county: OrganizationId,
    number: &str,
) -> Result<Option<Worker>> {
    let same = unscoped::<Worker>().filter(Column::CountyId.eq(county));
    Ok(same.filter(Column::Number.eq(number)).one(db).await?)
}

/// The workers whom a file names.
pub struct WorkersByNumber(HashMap<(OrganizationId, String), super::WorkerId>);

impl WorkersByNumber {
    pub async fn load(db: &Connection, scope: &Scope, numbers: &[&String]) -> Result<Self> {
        let numbers: Vec<_> = numbers.iter().map(|number| number.to_uppercase()).collect();
        let workers = db.matching(scope.select::<Worker>(), Column::Number, &numbers).await?;
        Ok(Self(workers.into_iter().map(|w| ((w.county_id, w.number), w.id)).collect()))
    }

    pub fn find(&self, county: OrganizationId, number: &str) -> Result<super::WorkerId> {
        self.0.get(&(county, number.to_uppercase())).copied().ok_or_else(|| {
            let message = format!(
                "the case's county has no worker {number} in your scope; load the workers file first"
            );
            refuse(ErrorCode::NotFound, "workerId", message)
        })
    }
}
