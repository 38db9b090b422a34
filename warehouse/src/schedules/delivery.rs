use almoner_casework::records::{add, wrong_status};
use almoner_core::access::Reach;
use almoner_core::jobs;
use almoner_core::prelude::*;

use super::{DeliverReport, ReportDestinationId, ReportSchedule, ReportScheduleId, destination};
use crate::output::Format;
use crate::reports::{self, Argument, ReportRunId};

pub use Model as ReportDelivery;

id!(ReportDeliveryId, "ReportDelivery");

code_enum! {
    /// Where a delivery stands.
    #[graphql(name = "ReportDeliveryStatus")]
    pub enum DeliveryStatus {
        /// It is being run and sent, or is about to be.
        Queued,
        /// A try has failed, and another follows at `retryAt`.
        Retrying,
        /// The file is at its destination. With none, the run is ready.
        Delivered,
        /// It waits for someone to put its `problem` right and retry it.
        Failed,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "report_deliveries")]
#[graphql(name = "ReportDeliveryFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ReportDeliveryId,
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    #[graphql(skip)]
    pub covered: Document<Reach>,
    /// It is run and sent as this user.
    #[graphql(skip)]
    pub user_id: UserId,
    #[graphql(skip)]
    pub schedule_id: Option<ReportScheduleId>,
    #[graphql(skip)]
    pub destination_id: Option<ReportDestinationId>,
    #[graphql(skip)]
    pub report_run_id: Option<ReportRunId>,
    /// The report's key.
    pub report: String,
    #[graphql(skip)]
    pub parameters: Document<Vec<Argument>>,
    /// The kind of file.
    pub format: Format,
    /// The day on which its schedule fell, or on which it was asked for.
    pub due_on: Date,
    /// Where it stands.
    pub status: DeliveryStatus,
    /// The tries since it was queued, or last retried by hand.
    pub attempts: i32,
    /// When it will be tried again.
    pub retry_at: Option<Instant>,
    /// Why the last try failed.
    pub problem: Option<String>,
    /// When it was delivered.
    pub delivered_at: Option<Instant>,
    /// Where the file was put.
    pub delivered_to: Option<String>,
}

record!(ReportDeliveryId);

impl Guarded for ReportDelivery {
    const READ: Permission = Permission::ScheduleReports;

    fn within(scope: &Scope) -> Condition {
        scope.condition(Column::OrganizationId, &[]).add(Column::UserId.is_in(scope.user()))
    }

    fn parties(&self) -> Parties {
        Parties { organization: self.organization_id, ..Parties::default() }
    }
}

impl ReportDelivery {
    pub(super) async fn new(
        tx: &Tx,
        user_id: UserId,
        (report, format): (&str, Format),
    ) -> Result<Self> {
        Ok(Self {
            id: tx.next_id::<Self>().await?,
            organization_id: None,
            covered: Document::default(),
            user_id,
            schedule_id: None,
            destination_id: None,
            report_run_id: None,
            report: report.into(),
            parameters: Document::default(),
            format,
            due_on: tx.today(),
            status: DeliveryStatus::Queued,
            attempts: 0,
            retry_at: None,
            problem: None,
            delivered_at: None,
            delivered_to: None,
        })
    }
}

/// A run to send, such as one that has been made final.
#[derive(Clone, Debug, InputObject)]
pub struct DeliverReportInput {
    /// The run.
    pub report_run_id: ReportRunId,
    /// Where to.
    pub report_destination_id: ReportDestinationId,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A delivery to try again now.
#[derive(Clone, Debug, InputObject)]
pub struct RetryReportDeliveryInput {
    /// One that has failed, or is waiting to retry. It is then run and sent as you.
    pub report_delivery_id: ReportDeliveryId,
}

pub async fn deliver(tx: &Tx, input: DeliverReportInput) -> Result<ReportDelivery> {
    tx.may(Permission::ScheduleReports)?;
    let run = reports::reproducible(tx.db(), tx.actor(), input.report_run_id).await?;
    destination::usable(tx.db(), tx.actor(), input.report_destination_id, &run.view.open).await?;
    let delivery = ReportDelivery {
        organization_id: run.organization_id,
        destination_id: Some(input.report_destination_id),
        report_run_id: Some(run.id),
        ..ReportDelivery::new(
            tx,
            tx.actor().user_id().ok_or(Error::Unauthenticated)?,
            (&run.report, run.format),
        )
        .await?
    };
    jobs::enqueue(tx, &DeliverReport(delivery.id)).await?;
    add(tx, "deliverReport", delivery).await
}

pub async fn retry(tx: &Tx, input: RetryReportDeliveryInput) -> Result<ReportDelivery> {
    let field = "reportDeliveryId";
    let before: ReportDelivery =
        tx.edit(tx.may(Permission::ScheduleReports)?, input.report_delivery_id, field).await?;
    if matches!(before.status, DeliveryStatus::Queued | DeliveryStatus::Delivered) {
        return Err(wrong_status(field, before.status, "retried"));
    }
    let user_id = tx.actor().user_id().ok_or(Error::Unauthenticated)?;
    queue_again(
        tx,
        "retryReportDelivery",
        &before,
        ReportDelivery { attempts: 0, user_id, ..before.clone() },
    )
    .await
}

pub(super) async fn queue_again(
    tx: &Tx,
    action: &'static str,
    before: &ReportDelivery,
    after: ReportDelivery,
) -> Result<ReportDelivery> {
    jobs::enqueue(tx, &DeliverReport(before.id)).await?;
    tx.change(
        action,
        before,
        ReportDelivery { status: DeliveryStatus::Queued, retry_at: None, ..after },
    )
    .await
}

/// What a schedule has yet to deliver follows its new destination and owner.
pub(super) async fn redirect(tx: &Tx, schedule: &ReportSchedule) -> Result<()> {
    let waiting = unscoped::<ReportDelivery>()
        .filter(Column::ScheduleId.eq(schedule.id))
        .filter(Column::Status.is_in([DeliveryStatus::Retrying, DeliveryStatus::Failed]));
    for before in waiting.order_by_asc(Column::Id).lock_exclusive().all(tx.db()).await? {
        let after = ReportDelivery {
            destination_id: schedule.destination_id,
            user_id: schedule.user_id,
            ..before.clone()
        };
        tx.change("redirectReportDelivery", &before, after).await?;
    }
    Ok(())
}
