use almoner_core::prelude::*;
pub use almoner_registry::cases::program_worker::*;
use almoner_registry::cases::{CaseId, Program};
use almoner_registry::workers::WorkerId;

use super::{Known, Statement};

/// The worker who carries a program, over a run of days.
#[derive(Clone, Debug, InputObject)]
pub struct AssignProgramWorkerInput {
    /// The public assistance case.
    pub case_id: CaseId,
    /// The program, which is already recorded on the case.
    pub program: Program,
    /// The client, for WTW, REP, CFET and GROW. The other programs have one worker for the case.
    pub person_id: Option<PersonId>,
    /// A worker of the case's county.
    pub worker_id: WorkerId,
    /// The first day.
    pub starts_on: Date,
    /// The last day. Without one it runs until the next worker.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for AssignProgramWorkerInput {
    type Fact = ProgramWorker;
    const ACTION: &str = "assignProgramWorker";
    const BEARS_ON_TIME_LIMIT: bool = false;

    fn people(&self) -> Vec<PersonId> {
        Vec::from_iter(self.person_id)
    }

    fn case(&self) -> Option<CaseId> {
        Some(self.case_id)
    }

    fn worker(&self) -> Option<WorkerId> {
        Some(self.worker_id)
    }

    fn check(self, known: &Known<'_>) -> Result<ProgramWorker> {
        let Self { case_id, program, person_id, worker_id, starts_on, ends_on, .. } = self;
        let (case, mut problems) = (known.case(case_id)?, Problems::default());
        problems.keep(Days::checked(starts_on, ends_on))?;
        if known.workers.get(&worker_id).is_none_or(|worker| worker.county_id != case.county_id) {
            problems.keep::<()>(Err(not_found("workerId", "worker in the case's county")))?;
        }
        let on_case = || {
            known.programs.get(&case_id).into_iter().flatten().filter(|on| on.program == program)
        };
        let is_on_it = |person| on_case().any(|on| on.person_id == person);
        match (program.is_personal(), person_id) {
            (true, None) => {
                problems.add(
                    ErrorCode::Required,
                    "personId",
                    format!("{program} is assigned by client; name them"),
                );
            }
            (true, Some(person)) if !is_on_it(person) => {
                let message =
                    format!("the client is not in {program} on this case; record that first");
                problems.add(ErrorCode::NotFound, "program", message);
            }
            (false, None) if on_case().next().is_none() => {
                let message = format!("nobody is in {program} on this case; record that first");
                problems.add(ErrorCode::NotFound, "program", message);
            }
            (false, Some(_)) => {
                problems.invalid(
                    "personId",
                    format!("{program} has one worker for the case; leave the client out"),
                );
            }
            _ => {}
        }
        problems.finish()?;
        Ok(ProgramWorker {
            id: Default::default(),
            organization_id: case.organization_id,
            case_id,
            person_id: person_id.unwrap_or(case.person_id),
            program,
            worker_id,
            starts_on,
            ends_on,
            recorded_at: known.now,
            superseded_at: None,
        })
    }
}
