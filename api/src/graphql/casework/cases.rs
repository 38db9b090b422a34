use std::collections::HashMap;

use almoner_casework::appointments::appointment;
use almoner_casework::cases::{self, AssignCaseWorkerInput, SetCaseDetailsInput, details};
use almoner_casework::documents::document;
use almoner_casework::journal::entry;
use almoner_casework::messages::message;
use almoner_casework::notices::{RecordMediCalDeterminationInput, determination};
use almoner_casework::tasks::task;
use almoner_registry::cases::{CaseKind, case};

use super::appointments::{AppointmentFilter, AppointmentOrder};
use super::documents::{DocumentFilter, DocumentOrder};
use super::journal::{JournalEntryFilter, JournalEntryOrder};
use super::messages::{MessageFilter, MessageOrder};
use super::prelude::*;
use super::tasks::{TaskFilter, TaskOrder};
use super::{Appointment, Document, JournalEntry, Message, Task};

/// The fields that casework adds to a case.
pub struct Casework(pub case::Case);

macro_rules! casework {
    ({ $($(#[doc = $about:literal])+ $field:ident: $node:ident, $filter:ident, $order:ident = $column:expr;)+ } $($resolvers:tt)*) => {
        #[Object]
        impl Casework {
            $(
                $(#[doc = $about])+
                #[graphql(complexity = "cost(first, last, child_complexity)")]
                async fn $field(
                    &self,
                    ctx: &Context<'_>,
                    filter: Option<$filter>,
                    #[graphql(default)] order: $order,
                    first: Option<i32>,
                    after: Option<String>,
                    last: Option<i32>,
                    before: Option<String>,
                ) -> Result<Connection<$node>> {
                    let window = Window { first, after, last, before };
                    Connection::under(ctx, ($column, self.0.id), filter, order, window)
                }
            )+

            $($resolvers)*
        }
    };
}

casework! {
    {
        /// Its journal.
        journal: JournalEntry, JournalEntryFilter, JournalEntryOrder = entry::Column::CaseId;
        /// Its tasks.
        tasks: Task, TaskFilter, TaskOrder = task::Column::CaseId;
        /// Its forms and notices.
        documents: Document, DocumentFilter, DocumentOrder = document::Column::CaseId;
        /// Its contact history.
        messages: Message, MessageFilter, MessageOrder = message::Column::CaseId;
        /// Its appointments.
        appointments: Appointment, AppointmentFilter, AppointmentOrder = appointment::Column::CaseId;
    }

    /// Its flags and its primary applicant. It needs `READ_CASEWORK`.
    async fn details(&self, ctx: &Context<'_>) -> Result<Option<CaseDetails>> {
        if !ctx.actor().scope(Permission::ReadCasework).covers(self.0.organization_id) {
            return Ok(None);
        }
        let stored = ctx.few(details::Column::CaseId, self.0.id).await?.pop();
        Ok(Some(CaseDetails(stored.unwrap_or_else(|| cases::CaseDetails::usual(&self.0)))))
    }

    /// How each program stands today. Public assistance needs `READ_BENEFITS`.
    async fn programs(&self, ctx: &Context<'_>) -> Result<Vec<CaseProgram>> {
        let may_read = self.0.kind == CaseKind::HomeCare
            || ctx.actor().scope(Permission::ReadBenefits).covers(self.0.organization_id);
        let programs = if may_read { ctx.load::<Programs>(self.0.id).await? } else { None };
        Ok(programs.into_iter().flatten().map(CaseProgram).collect())
    }

    /// Who had which Medi-Cal coverage, in the order recorded.
    async fn medi_cal_determinations(&self, ctx: &Context<'_>) -> Result<Vec<MediCalDetermination>> {
        let column = determination::Column::CaseId;
        ctx.few::<determination::MediCalDetermination>(column, self.0.id).await.map(show_all)
    }
}

struct Programs;

#[async_trait::async_trait]
impl Batch for Programs {
    type Key = CaseId;
    type Value = Vec<cases::CaseProgram>;

    async fn load(app: &App, _: &Actor, ids: &[CaseId]) -> Result<HashMap<CaseId, Self::Value>> {
        cases::programs_of_all(app.db(), ids, app.today()).await
    }
}

pub struct CaseProgram(cases::CaseProgram);

/// One program of a case.
#[Object]
impl CaseProgram {
    #[graphql(flatten)]
    async fn fields(&self) -> &cases::CaseProgram {
        &self.0
    }

    /// Who carries it.
    async fn worker(&self, ctx: &Context<'_>) -> Result<Option<Worker>> {
        ctx.link(self.0.worker_id).await
    }
}

shown!(CaseDetails, cases::CaseDetails);

/// What casework must know of a case.
#[Object]
impl CaseDetails {
    #[graphql(flatten)]
    async fn fields(&self) -> &cases::CaseDetails {
        &self.0
    }

    /// Whom its documents go to.
    async fn primary_applicant(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.primary_applicant_id).await
    }
}

object! {
    /// Who had Medi-Cal in a month, as another system decided it.
    MediCalDetermination: determination::MediCalDetermination [
        /// The case.
        case: Case = case_id;
    ] {
        /// Those with a MAGI aid code.
        async fn magi_people(&self, ctx: &Context<'_>) -> Result<Vec<Person>> {
            ctx.links(&self.0.magi_ids).await
        }

        /// Those with any other.
        async fn non_magi_people(&self, ctx: &Context<'_>) -> Result<Vec<Person>> {
            ctx.links(&self.0.non_magi_ids).await
        }
    }
}

payloads!(details: CaseDetails => SetCaseDetailsPayload);
payloads!(case: Case => AssignCaseWorkerPayload);
payloads!(determination: MediCalDetermination => RecordMediCalDeterminationPayload);

mutations! {
    CaseDetailsMutation {
        /// Changes a case's flags or its primary applicant. What is left out stays as it is.
        set_case_details(SetCaseDetailsInput) -> SetCaseDetailsPayload = details::set;
        /// Gives a case's programs to a worker from a date.
        assign_case_worker(AssignCaseWorkerInput) -> AssignCaseWorkerPayload = cases::assign_worker;
        /// Records who has Medi-Cal in a month, which its notices go by.
        record_medi_cal_determination(RecordMediCalDeterminationInput)
            -> RecordMediCalDeterminationPayload = determination::record;
    }
}
