//! Who gets an automated action's task.

use super::{ActionSetting, Trigger};
use crate::cases::{Carriers, programs_of};
use crate::prelude::*;
use crate::tasks::{Assignee, TaskBank};

code_enum! {
    /// How a task's assignee is chosen. When it finds nobody, the action's bank gets the task.
    pub enum AssignmentMethod {
        /// The current worker of the event's program.
        ProgramWorker,
        /// The worker who started what the event is about, or else the program's worker.
        Requester,
        /// That worker's supervisor.
        Supervisor,
        /// The worker of the case's highest-ranked program, within the look-back.
        CaseWorkerOrBank,
        /// A bank in the customer's nearest office that accepts the task's category.
        CategoryBank,
        /// The case's current worker, or else the office's least busy position that accepts the
        /// category.
        OfficeDistribution,
        /// That position, in the alert's office or the county's foster care office.
        AlertDistribution,
    }
}

code_enum! {
    /// How long ago a worker may have left a case and still get its task.
    pub enum LookBack {
        /// They must have it now.
        Current,
        /// 30 days.
        #[serde(rename = "DAYS_30")]
        #[strum(serialize = "DAYS_30")]
        #[graphql(name = "DAYS_30")]
        Days30,
        /// 60 days.
        #[serde(rename = "DAYS_60")]
        #[strum(serialize = "DAYS_60")]
        #[graphql(name = "DAYS_60")]
        Days60,
        /// 90 days.
        #[serde(rename = "DAYS_90")]
        #[strum(serialize = "DAYS_90")]
        #[graphql(name = "DAYS_90")]
        Days90,
        /// 120 days.
        #[serde(rename = "DAYS_120")]
        #[strum(serialize = "DAYS_120")]
        #[graphql(name = "DAYS_120")]
        Days120,
        /// Any time.
        Any,
        /// No worker gets it.
        None,
    }
}

impl LookBack {
    /// The earliest day on which the assignment may have ended.
    fn since(self, today: Date) -> Option<Date> {
        let days = match self {
            Self::Current => 0,
            Self::Days30 => 30,
            Self::Days60 => 60,
            Self::Days90 => 90,
            Self::Days120 => 120,
            Self::Any => return Some(Date(chrono::NaiveDate::MIN)),
            Self::None => return None,
        };
        Some(today.plus_days(-days))
    }
}

impl Trigger<'_> {
    pub(super) async fn assignee(
        &self,
        db: &Connection,
        method: AssignmentMethod,
        setting: &ActionSetting,
        category: TaskCategory,
    ) -> Result<Option<Assignee>> {
        let (county, today) = (self.county, self.county.today);
        let (carriers, programs) = match self.case {
            Some(case) => {
                (Carriers::of(db, county, case.id).await?, programs_of(db, case, today).await?)
            }
            None => Default::default(),
        };
        let program_worker = carriers.since(&self.programs, today);
        let open: Vec<_> = programs.iter().filter(|on| on.is_open()).map(|on| on.program).collect();
        let case_worker = carriers.since(&open, today).filter(|_| !open.is_empty());
        let requester = self.requester.or(program_worker);
        let found = match method {
            // A county that has no case yet has no worker for it.
            AssignmentMethod::ProgramWorker if self.case.is_none() => {
                Assignee::anyone(db, self.staffed_office(), category).await?
            }
            AssignmentMethod::ProgramWorker => Assignee::position(db, program_worker).await?,
            AssignmentMethod::Requester => Assignee::position(db, requester).await?,
            AssignmentMethod::Supervisor => {
                let worker = read_optional::<Worker>(db, requester).await?;
                Assignee::position(db, worker.and_then(|worker| worker.supervisor_id)).await?
            }
            AssignmentMethod::CaseWorkerOrBank => {
                let top = programs.iter().min_by_key(|on| (!on.is_open(), county.rank(on.program)));
                let asked = top.zip(setting.look_back.since(today));
                Assignee::position(
                    db,
                    asked.and_then(|(top, day)| carriers.since(&[top.program], day)),
                )
                .await?
            }
            AssignmentMethod::CategoryBank => {
                TaskBank::accepting(db, self.nearest_office(db).await?, category)
                    .await?
                    .map(Assignee::Bank)
            }
            AssignmentMethod::OfficeDistribution => match case_worker {
                Some(worker) => Assignee::position(db, Some(worker)).await?,
                None => Assignee::least_busy(db, self.staffed_office(), category).await?,
            },
            AssignmentMethod::AlertDistribution => {
                let is_foster = programs.iter().any(|on| {
                    on.is_open() && matches!(on.program, Program::Fc | Program::Kg | Program::Aa)
                });
                let office = county.settings.foster_care_office_id.filter(|_| is_foster);
                Assignee::least_busy(db, office.unwrap_or(self.staffed_office()), category).await?
            }
        };
        match found {
            Some(found) => Ok(Some(found)),
            None => Ok(read_optional::<TaskBank>(db, setting.bank_id).await?.map(Assignee::Bank)),
        }
    }

    /// What is placed in the county as a whole goes to its default office.
    fn staffed_office(&self) -> OrganizationId {
        let default =
            self.county.settings.default_office_id.filter(|_| self.place() == self.county.id);
        default.unwrap_or(self.place())
    }

    async fn nearest_office(&self, db: &Connection) -> Result<OrganizationId> {
        let person = read_optional::<Person>(db, self.case.map(|case| case.person_id)).await?;
        let zip = self.zip.clone().or_else(|| person?.address.0.zip);
        Ok(self.county.nearest_office(zip.as_deref()).unwrap_or(self.place()))
    }
}
