use std::collections::HashMap;

use almoner_core::accounts::user;
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;

use super::worker::Column;
use super::{TaskCategory, Worker, WorkerId};
use crate::cases::Program;

/// A caseworker position. Giving a worker ID that the county has corrects that position: what is
/// left out stays as it is, and an empty string or list clears it.
#[derive(Clone, Debug, Default, PartialEq, Eq, InputObject)]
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
    /// The section that the unit is in.
    pub section: Option<String>,
    /// The district, in a county that has them.
    pub district: Option<String>,
    /// The department, in a county that has several.
    pub department: Option<String>,
    /// The name that customers see.
    pub name: Option<String>,
    /// The number that customers call.
    pub phone: Option<String>,
    /// The mailbox that holds their calendar.
    pub email: Option<String>,
    /// The account of whoever holds the position. An account holds one at most.
    pub username: Option<String>,
    /// The worker ID of their supervisor.
    pub supervisor: Option<String>,
    /// The programs that they are trained in.
    pub programs: Option<Vec<Program>>,
    /// The categories of task that may be distributed to them.
    pub categories: Option<Vec<TaskCategory>>,
    /// The languages that they speak besides English.
    pub languages: Option<Vec<String>>,
    /// The five-digit ZIP codes that they cover.
    pub zips: Option<Vec<String>>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn record(tx: &Tx, input: RecordWorkerInput) -> Result<Worker> {
    Ok(save(tx, &Counties::load(tx.db()).await?, input).await?.record)
}

/// Checks all but the organization.
pub(super) async fn draft(
    tx: &Tx,
    county_id: OrganizationId,
    known: Option<&Worker>,
    input: &RecordWorkerInput,
) -> Result<Worker> {
    let mut problems = Problems::default();
    let mut worker = Worker {
        organization_id: input.organization_id,
        county_id,
        number: problems.text("number", &input.number).to_uppercase(),
        ..known.cloned().unwrap_or_default()
    };
    for (field, given, kept) in [
        ("unit", &input.unit, &mut worker.unit),
        ("region", &input.region, &mut worker.region),
        ("regionGroup", &input.region_group, &mut worker.region_group),
        ("section", &input.section, &mut worker.section),
        ("district", &input.district, &mut worker.district),
        ("department", &input.department, &mut worker.department),
        ("name", &input.name, &mut worker.name),
    ] {
        if given.is_some() {
            *kept = problems.optional_text(field, given.as_deref());
        }
    }
    if input.phone.is_some() {
        worker.phone = problems.phone("phone", input.phone.as_deref());
    }
    if input.email.is_some() {
        worker.email = problems.email("email", input.email.as_deref());
    }
    if let Some(name) = &input.username {
        worker.user_id = problems.keep(holder(tx.db(), &worker, name.trim()).await)?.flatten();
    }
    if let Some(number) = &input.supervisor {
        let found = supervisor(tx.db(), &worker, &number.trim().to_uppercase()).await;
        worker.supervisor_id = problems.keep(found)?.flatten();
    }
    worker.programs = input.programs.clone().map_or(worker.programs, Document::set);
    worker.categories = input.categories.clone().map_or(worker.categories, Document::set);
    if let Some(languages) = &input.languages {
        worker.languages = Document::set(
            languages.iter().map(|language| problems.text("languages", language)).collect(),
        );
    }
    worker.zips = input.zips.clone().map_or(worker.zips, Document::set);
    if !worker.zips.iter().all(|zip| almoner_core::values::is_digits(zip, 5)) {
        problems.invalid("zips", "a ZIP code has five digits");
    }
    problems.finish().map(|()| worker)
}

async fn holder(db: &Connection, worker: &Worker, username: &str) -> Result<Option<UserId>> {
    if username.is_empty() {
        return Ok(None);
    }
    let counties = Counties::load(db).await?;
    let is_local = |user: &user::User| {
        user.organization_id
            .is_none_or(|id| counties.of(id).map(Record::id) == Some(worker.county_id))
    };
    let user = user::named(db, username).await?.filter(is_local);
    let user = user.ok_or_else(|| not_found("username", "user of this county"))?;
    match unscoped::<Worker>().filter(Column::UserId.eq(user.id)).one(db).await? {
        Some(other) if other.id != worker.id => {
            let message = format!("this user holds position {}; clear that first", other.number);
            Err(refuse(ErrorCode::AlreadyExists, "username", message))
        }
        _ => Ok(Some(user.id)),
    }
}

async fn supervisor(db: &Connection, worker: &Worker, number: &str) -> Result<Option<WorkerId>> {
    if number.is_empty() {
        return Ok(None);
    }
    match numbered(db, worker.county_id, number).await? {
        Some(found) if found.id != worker.id => Ok(Some(found.id)),
        _ => {
            let message =
                format!("the county has no other worker {number}; add the supervisor first");
            Err(refuse(ErrorCode::NotFound, "supervisor", message))
        }
    }
}

pub(super) async fn save(
    tx: &Tx,
    counties: &Counties,
    input: RecordWorkerInput,
) -> Result<Saved<Worker>> {
    let scope = tx.may(Permission::ManageOrganizations)?;
    let county_id = counties.within(scope, input.organization_id, "organizationId")?.id;
    let known = numbered(tx.db(), county_id, &input.number.trim().to_uppercase()).await?;
    let id = match &known {
        Some(known) if !scope.covers(known.organization_id) => {
            let message = "another office has this worker ID; choose another";
            return Err(refuse(ErrorCode::AlreadyExists, "number", message));
        }
        Some(known) => known.id,
        None => tx.next_id::<Worker>().await?,
    };
    let worker = draft(tx, county_id, known.as_ref(), &input).await?;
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
pub struct WorkersByNumber(HashMap<(OrganizationId, String), WorkerId>);

impl WorkersByNumber {
    pub async fn load(db: &Connection, scope: &Scope, numbers: &[&String]) -> Result<Self> {
        let numbers: Vec<_> = numbers.iter().map(|number| number.to_uppercase()).collect();
        let workers = db.matching(scope.select::<Worker>(), Column::Number, &numbers).await?;
        Ok(Self(workers.into_iter().map(|w| ((w.county_id, w.number), w.id)).collect()))
    }

    pub fn find(&self, county: OrganizationId, number: &str) -> Result<WorkerId> {
        self.0.get(&(county, number.to_uppercase())).copied().ok_or_else(|| {
            let message = format!(
                "the case's county has no worker {number} in your scope; load the workers file first"
            );
            refuse(ErrorCode::NotFound, "workerId", message)
        })
    }
}
