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
    let same = unscoped::<Worker>()
        .filter(Column::CountyId.eq(county_id))
        .filter(Column::Number.eq(&worker.number));
    match same.one(tx.db()).await? {
        Some(known) if !scope.covers(known.organization_id) => {
            let message = "another office has this worker ID; choose another";
            Err(refuse(ErrorCode::AlreadyExists, "number", message))
        }
        Some(known) => {
            let worker = Worker { id: known.id, ..worker };
            let outcome = if worker == known { Outcome::Unchanged } else { Outcome::Updated };
            Ok(Saved { record: tx.change("recordWorker", &known, worker).await?, outcome })
        }
        None => {
            let worker = Worker { id: tx.next_id::<Worker>().await?, ..worker };
            tx.insert(&worker).await?;
            tx.audit("recordWorker", &worker);
            Ok(Saved { record: worker, outcome: Outcome::Added })
        }
    }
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
