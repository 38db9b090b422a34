use almoner_core::db::timeline::{Span, Timelines};
use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use crate::assignments::{Assignment, AssignmentId};
use crate::authorizations::{Authorization, FundingProgram};
use crate::pay_runs::PayKind;
use crate::period::PayPeriod;
use crate::providers::ProviderId;
use crate::timesheets::{Earning, TimesheetId};

pub use Model as PayItem;

id!(PayItemId, "PayItem");

code_enum! {
    /// Where a pay item stands.
    pub enum PayItemStatus {
        /// Someone must approve it first.
        AwaitingApproval,
        /// The next pay run pays it.
        Due,
        /// Paid.
        Paid,
        /// Disapproved, withdrawn, voided, or taken into a later difference.
        Cancelled,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "pay_items")]
#[graphql(name = "PayItemFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PayItemId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub assignment_id: AssignmentId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub recipient_id: PersonId,
    #[graphql(skip)]
    pub provider_id: ProviderId,
    /// The sheet that an adjustment corrects.
    #[graphql(skip)]
    pub timesheet_id: Option<TimesheetId>,
    /// What it is.
    pub kind: PayKind,
    /// The period of service that it belongs to.
    pub period: PayPeriod,
    /// Who funds it.
    pub program: FundingProgram,
    /// Its gross pay, line by line.
    #[serde(skip)]
    pub earnings: Document<Vec<Earning>>,
    /// Their sum. A refund of tax has none.
    pub gross: Cents,
    /// The day of sick leave.
    pub sick_on: Option<Date>,
    /// Sick leave that was claimed past the balance, and cut.
    pub cut_minutes: Minutes,
    /// Why it is owed.
    pub reason: String,
    /// Where it stands.
    pub status: PayItemStatus,
    /// When it arose.
    pub created_on: Date,
    /// When its payment is due, if it has a deadline.
    pub due_on: Option<Date>,
}

record!(PayItemId);
guarded!(ReadPayments, own: [ProviderId], recipient: recipient_id, provider: provider_id);

impl PayItem {
    /// It is funded as the recipient's latest hours by the end of its period were.
    pub(crate) async fn new(
        tx: &Tx,
        kind: PayKind,
        assignment: &Assignment,
        period: PayPeriod,
        earnings: Vec<Earning>,
        reason: String,
    ) -> Result<Self> {
        let hours = Timelines::<Authorization>::load(tx.db(), &[assignment.case_id]).await?;
        let latest = hours
            .of(assignment.case_id)
            .iter()
            .rfind(|segment| segment.days().first <= period.days().last);
        let unfunded = || {
            refuse(
                ErrorCode::InvalidInput,
                "",
                format!(
                    "the recipient had no hours authorized by {period}, so no program funds this"
                ),
            )
        };
        Ok(Self {
            id: tx.next_id::<Self>().await?,
            organization_id: assignment.organization_id,
            assignment_id: assignment.id,
            case_id: assignment.case_id,
            recipient_id: assignment.recipient_id,
            provider_id: assignment.provider_id,
            timesheet_id: None,
            kind,
            period,
            program: latest.ok_or_else(unfunded)?.funding_for(assignment.program),
            gross: earnings.iter().map(|earning| earning.amount).sum(),
            earnings: Document(earnings),
            sick_on: None,
            cut_minutes: Minutes::ZERO,
            reason,
            status: PayItemStatus::Due,
            created_on: tx.today(),
            due_on: None,
        })
    }
}
