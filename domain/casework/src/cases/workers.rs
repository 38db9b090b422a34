//! Who carries a case's programs.

use almoner_registry::cases::{ProgramWorker, program_worker};
use almoner_registry::facts::{Book, Fact, TURN, current};

use super::programs_of;
use crate::prelude::*;

/// A worker for a case's programs, whether active, applied for or IHSS.
#[derive(Clone, Debug, InputObject)]
pub struct AssignCaseWorkerInput {
    /// The case.
    pub case_id: CaseId,
    /// A worker of its county.
    pub worker_id: WorkerId,
    /// The programs. By default every open one that is not assigned by client.
    pub programs: Option<Vec<Program>>,
    /// The first day. Today by default.
    pub starts_on: Option<Date>,
}

pub async fn assign_worker(tx: &Tx, input: AssignCaseWorkerInput) -> Result<Case> {
    let case = work_case(tx, input.case_id).await?;
    let today = County::of(tx, case.county_id).await?.today;
    let worker = worker_in(tx.db(), case.county_id, input.worker_id).await?;
    // A referral has a worker before it has an application.
    if case.kind == CaseKind::HomeCare
        && input.programs.as_ref().is_none_or(|named| *named == [Program::Ihss])
    {
        assign(tx, &case, &[Program::Ihss], &worker, input.starts_on.unwrap_or(today)).await?;
        return Ok(case);
    }
    let mut on_case = programs_of(tx.db(), &case, today).await?;
    on_case.retain(|on| !on.program.is_personal());
    let open = || on_case.iter().filter(|on| on.is_open()).map(|on| on.program).collect();
    let programs = input.programs.unwrap_or_else(open);
    if programs.is_empty() || !programs.iter().all(|p| on_case.iter().any(|on| on.program == *p)) {
        let message = "name programs that are on the case; assignProgramWorker assigns those that go by client";
        return Err(refuse(ErrorCode::ProgramNotAllowed, "programs", message));
    }
    assign(tx, &case, &programs, &worker, input.starts_on.unwrap_or(today)).await?;
    Ok(case)
}

/// The caller has checked its permission, and locked the case.
pub async fn assign(
    tx: &Tx,
    case: &Case,
    programs: &[Program],
    worker: &Worker,
    starts_on: Date,
) -> Result<()> {
    tx.take_turn(TURN).await?;
    let mut book = Book::<ProgramWorker>::load(tx.db(), &[case.person_id]).await?;
    let mut is_new_to_ihss = false;
    for program in programs {
        let carried = ProgramWorker {
            id: Default::default(),
            organization_id: case.organization_id,
            case_id: case.id,
            person_id: case.person_id,
            program: *program,
            worker_id: worker.id,
            starts_on,
            ends_on: None,
            recorded_at: tx.now(),
            superseded_at: None,
        };
        if book.add(tx, &carried).await?.outcome != Outcome::Unchanged {
            is_new_to_ihss |= *program == Program::Ihss;
            let note = format!("{program} to {} from {starts_on}", worker.number);
            tx.log(tx.event("assignCaseWorker").about(case).noting(note));
        }
    }
    book.save(tx).await?;
    if is_new_to_ihss {
        almoner_registry::events::hand_to(tx, case, worker, starts_on).await?;
    }
    Ok(())
}

/// A case's assignments so far, highest-ranked program first and then latest first.
#[derive(Default)]
pub(crate) struct Carriers(Vec<ProgramWorker>);

impl Carriers {
    pub async fn of(db: &Connection, county: &County, case: CaseId) -> Result<Self> {
        let begun = current::<ProgramWorker>()
            .filter(program_worker::Column::CaseId.eq(case))
            .filter(program_worker::Column::StartsOn.lte(county.today));
        let mut carried = begun.all(db).await?;
        carried.sort_by_key(|c| (county.rank(c.program), std::cmp::Reverse(c.days().last)));
        Ok(Self(carried))
    }

    /// The worker of the highest of these programs, or of any if none is named, who had it on or
    /// after a day.
    pub fn since(&self, programs: &[Program], day: Date) -> Option<WorkerId> {
        let mut carried =
            self.0.iter().filter(|c| programs.is_empty() || programs.contains(&c.program));
        carried.find(|c| c.days().last >= day).map(|c| c.worker_id)
    }
}
