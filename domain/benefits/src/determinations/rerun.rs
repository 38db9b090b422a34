//! Running a whole caseload for one month, as each October's new figures call for.

use almoner_casework::actions::{Action, Trigger};
use almoner_core::jobs::{self, Job, JobId, Running, Task};
use almoner_core::organizations;

use super::{DeterminationId, HouseholdFile, reviewing};
use crate::prelude::*;
use crate::programs::{BenefitProgram, BenefitProgramId, benefit_program};

code_enum! {
    /// What a batch did with a program. All but the first two are reasons to skip it.
    pub enum RerunOutcome {
        /// The new figures raised its benefit, and that was accepted.
        Accepted,
        /// Its benefit stays the same.
        Unchanged,
        /// It is not active and certified in the month.
        NotActive,
        /// Its facts have changed too, or it was overridden. A determination is proposed.
        FactsChanged,
        /// The result is a cut, a correction or over the threshold. A determination is proposed.
        NeedsWorker,
        /// It is paid under a manual determination.
        EnteredByHand,
        /// A worker's own determination of the month is waiting.
        WorkPending,
        /// It lacks something, such as a worker or the month's figures. Run it to see what.
        CannotRun,
    }
}

pub use Model as RerunResult;

id!(RerunResultId, "RerunResult");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "rerun_results")]
#[graphql(name = "RerunResultFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: RerunResultId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub job_id: JobId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub benefit_program_id: BenefitProgramId,
    #[graphql(skip)]
    pub determination_id: Option<DeterminationId>,
    /// The benefit month.
    pub month: Month,
    /// What was done.
    pub outcome: RerunOutcome,
}

record!(RerunResultId);
guarded!(ReadBenefits, own: []);

/// Every open CalFresh or CAPI program of a county or office, for one month. A worker gets a task
/// for each that is skipped.
#[derive(Clone, Debug, InputObject)]
pub struct RerunDeterminationsInput {
    /// The county or office.
    pub organization_id: OrganizationId,
    /// `CF` or `CP`.
    #[graphql(default_with = "Program::Cf")]
    pub program: Program,
    /// One of the next two months.
    pub month: Month,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct RerunDeterminations {
    organization: OrganizationId,
    program: Program,
    month: Month,
}

impl Task for RerunDeterminations {
    const KIND: &str = "rerun_determinations";
}

pub async fn queue(tx: &Tx, input: RerunDeterminationsInput) -> Result<Job> {
    let organization = organizations::in_scope(
        tx.db(),
        tx.may(Permission::IssueBenefits)?,
        input.organization_id,
        "organizationId",
    )
    .await?
    .id;
    let (RerunDeterminationsInput { program, month, .. }, mut problems) =
        (input, Problems::default());
    if !(1..=2).contains(&month.since(tx.today().month())) {
        problems.invalid("month", "give one of the next two months");
    }
    let policy = tx.policy().await?;
    let day = month.first_day();
    problems.keep(match program {
        Program::Cf => {
            policy.get(&crate::calfresh::policy::CALFRESH_MAXIMUM_ALLOTMENT, day).map(|_| ())
        }
        Program::Cp => policy.entry(&crate::capi::policy::CAPI_STANDARD, "ONE 0", day).map(|_| ()),
        _ => Err(refuse(ErrorCode::ProgramNotAllowed, "program", "give CF or CP")),
    })?;
    problems.finish()?;
    jobs::enqueue(tx, &RerunDeterminations { organization, program, month }).await
}

impl RerunDeterminations {
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        use benefit_program::Column as Of;
        let db = job.app.db();
        let done = unscoped::<RerunResult>()
            .filter(Column::JobId.eq(job.id))
            .select_only()
            .column(Column::BenefitProgramId)
            .into_query();
        let open = unscoped::<BenefitProgram>()
            .filter(Of::Program.eq(self.program))
            .filter(Condition::any().add(Of::ClosesIn.is_null()).add(Of::ClosesIn.gt(self.month)))
            .filter(Of::Id.not_in_subquery(done));
        let open = open.filter(
            organizations::reach_of(db, Some(self.organization))
                .await?
                .condition(Of::OrganizationId),
        );
        let programs: Vec<(CaseId, BenefitProgramId)> = open
            .order_by_asc(Of::Id)
            .select_only()
            .columns([Of::CaseId, Of::Id])
            .into_tuple()
            .all(db)
            .await?;
        job.progress.start(programs.len());
        for (case_id, benefit_program_id) in programs {
            let tx = job.app.begin(&job.actor).await?;
            let file = HouseholdFile::locked(&tx, case_id, benefit_program_id).await?;
            let (outcome, determination_id) = reviewing::rerun(&tx, &file, self.month).await?;
            let (id, organization_id) =
                (tx.next_id::<RerunResult>().await?, file.case.organization_id);
            add(
                &tx,
                "rerunDetermination",
                RerunResult {
                    id,
                    organization_id,
                    job_id: job.id,
                    case_id,
                    benefit_program_id,
                    determination_id,
                    month: self.month,
                    outcome,
                },
            )
            .await?;
            if outcome >= RerunOutcome::EnteredByHand {
                Trigger::new(Action::RerunSkipped, &file.county, id, Some(&file.case))
                    .about([self.program])
                    .with("month", self.month)
                    .with("reason", outcome)
                    .fire(&tx)
                    .await?;
            }
            tx.commit().await?;
            job.progress.advance(1);
        }
        Ok(None)
    }
}
