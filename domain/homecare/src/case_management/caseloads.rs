//! Choosing a worker for a case, and moving all of one worker's cases.

use std::cmp::Reverse;
use std::collections::HashMap;

use almoner_casework::documents::Language;
use almoner_casework::records::worker_in;
use almoner_registry::cases::{ProgramWorker, case, program_worker};
use almoner_registry::facts::current;
use almoner_registry::people::Person;
use almoner_registry::workers::{Worker, WorkerId, worker};

use super::prelude::*;

const BATCH: usize = 500;

/// Every open IHSS case that a worker carries in your scope, for others to carry from today.
#[derive(Clone, Debug, InputObject)]
pub struct MoveCaseloadInput {
    /// The worker who has them.
    pub worker_id: WorkerId,
    /// Workers of the same county. Each case goes to the one that `suggestWorkers` would put first.
    pub successor_ids: Vec<WorkerId>,
}

/// How well a worker suits a case.
#[derive(Clone, Debug, SimpleObject)]
#[graphql(name = "WorkerSuggestionFields")]
pub struct Suggestion {
    #[graphql(skip)]
    pub worker: Worker,
    /// Whether they speak the recipient's language.
    pub speaks_language: bool,
    /// Whether they cover the recipient's ZIP code.
    pub covers_zip: bool,
    /// How many open IHSS cases they carry.
    pub open_cases: i32,
}

/// The best first: by language, then ZIP code, then the fewest cases.
fn ranked(person: &Person, workers: &[Worker], loads: &HashMap<WorkerId, i32>) -> Vec<Suggestion> {
    let wanted = person.language.as_deref().unwrap_or("English");
    let is_wanted = |spoken: &String| {
        spoken.eq_ignore_ascii_case(wanted)
            || Language::named(spoken).is_some_and(|it| Some(it) == Language::named(wanted))
    };
    let suggest = |worker: &Worker| Suggestion {
        speaks_language: Language::named(wanted) == Some(Language::En)
            || worker.languages.iter().any(is_wanted),
        covers_zip: person
            .address
            .zip
            .as_ref()
            .is_some_and(|zip| worker.zips.iter().any(|covered| zip.starts_with(covered))),
        open_cases: loads.get(&worker.id).copied().unwrap_or(0),
        worker: worker.clone(),
    };
    let mut all: Vec<_> = workers.iter().map(suggest).collect();
    all.sort_by_key(|it| {
        (Reverse((it.speaks_language, it.covers_zip)), it.open_cases, it.worker.id)
    });
    all
}

/// The IHSS cases that some workers carry on a day, open or not.
fn carried(workers: Vec<WorkerId>, day: Date) -> Select<case::Entity> {
    use program_worker::Column;
    let theirs = current::<ProgramWorker>()
        .filter(Column::WorkerId.is_in(workers))
        .filter(Column::Program.eq(Program::Ihss))
        .filter(Column::StartsOn.lte(day))
        .filter(Condition::any().add(Column::EndsOn.is_null()).add(Column::EndsOn.gte(day)));
    let theirs = theirs.select_only().column(Column::CaseId).into_query();
    unscoped::<Case>().filter(case::Column::Id.in_subquery(theirs)).order_by_asc(case::Column::Id)
}

async fn loads(db: &Connection, workers: &[Worker], day: Date) -> Result<HashMap<WorkerId, i32>> {
    let (cases, mut loads) =
        (carried(workers.iter().map(Record::id).collect(), day), HashMap::new());
    for cases in cases.all(db).await?.chunks(BATCH) {
        for file in CaseFile::load_all(db, cases.to_vec()).await? {
            if let Some(worker) = file.worker_on(day).filter(|_| file.status(day).is_open()) {
                *loads.entry(worker).or_default() += 1;
            }
        }
    }
    Ok(loads)
}

/// The workers trained in IHSS in a case's office, or its county if it has no office.
pub async fn suggest(app: &App, actor: &Actor, id: CaseId) -> Result<Vec<Suggestion>> {
    let (db, scope) = (app.db(), actor.may(Permission::ReadCasework)?);
    let case: Case = scope.get(db, id, "caseId").await?;
    case.require_home_care()?;
    let place = if case.organization_id == case.county_id {
        worker::Column::CountyId
    } else {
        worker::Column::OrganizationId
    };
    let mut workers =
        scope.select::<Worker>().filter(place.eq(case.organization_id)).all(db).await?;
    workers.retain(|worker| worker.programs.contains(&Program::Ihss));
    Ok(ranked(&read(db, case.person_id).await?, &workers, &loads(db, &workers, app.today()).await?))
}

pub async fn move_all(tx: &Tx, input: MoveCaseloadInput) -> Result<Worker> {
    let (db, scope, today) = (tx.db(), tx.may(Permission::EditCasework)?, tx.today());
    let from: Worker = scope.get(db, input.worker_id, "workerId").await?;
    let mut successors = Vec::new();
    for id in Document::set(input.successor_ids).0 {
        let found = Problems::default()
            .keep(worker_in(db, from.county_id, id).await)?
            .filter(|it| it.id != from.id);
        successors
            .push(found.ok_or_else(|| not_found("successorIds", "other worker in the county"))?);
    }
    if successors.is_empty() {
        return Err(refuse(ErrorCode::Required, "successorIds", "name at least one worker"));
    }
    let theirs =
        carried(vec![from.id], today).filter(scope.reach().condition(case::Column::OrganizationId));
    let cases = theirs.all(db).await?;
    let ids: Vec<_> = cases.iter().map(Record::id).collect();
    tx.lock::<Case>(&ids).await?;
    let mut loads = loads(db, &successors, today).await?;
    for file in CaseFile::load_all(db, cases).await? {
        let is_theirs = file.status(today).is_open() && file.worker_on(today) == Some(from.id);
        let best = ranked(&file.person, &successors, &loads).into_iter().next();
        if let Some(best) = best.filter(|_| is_theirs) {
            almoner_casework::cases::assign(tx, &file.case, &[Program::Ihss], &best.worker, today)
                .await?;
            loads.insert(best.worker.id, best.open_cases + 1);
        }
    }
    Ok(from)
}
