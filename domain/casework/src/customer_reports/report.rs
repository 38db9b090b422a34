use crate::applications::Channel;
use crate::prelude::*;

pub use Model as CustomerReport;

id!(CustomerReportId, "CustomerReport");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "customer_reports")]
#[graphql(name = "CustomerReportFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: CustomerReportId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    /// What it is.
    pub kind: CustomerReportKind,
    /// The programs that it is for.
    pub programs: Document<Vec<Program>>,
    /// The month in which it is to be submitted.
    pub due_month: Month,
    /// For a Medi-Cal renewal, which packet it is.
    pub packet: Option<PacketType>,
    /// Where it stands.
    pub status: CustomerReportStatus,
    /// Since when.
    pub status_on: Date,
    /// When it came in, since it was last found incomplete.
    pub received_on: Option<Date>,
    #[graphql(skip)]
    pub days_to_return: Option<i32>,
    /// The last day to return a packet that was mailed after a missed interview.
    pub return_by: Option<Date>,
    /// What was reported.
    pub note: Option<String>,
    /// Every status, oldest first.
    pub history: Document<Vec<CustomerReportStep>>,
}
record!(CustomerReportId);
guarded!(ReadCasework, own: []);

/// One status of a customer's report.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct CustomerReportStep {
    /// The status.
    pub status: CustomerReportStatus,
    /// From when.
    pub on: Date,
    /// How it came, when it was received.
    pub channel: Option<Channel>,
    /// Who recorded this.
    pub by: String,
    /// Who gets the credit: that user's position, or else the program's worker.
    #[graphql(skip)]
    pub worker_id: Option<WorkerId>,
}

code_enum! {
    /// What a customer sends in.
    pub enum CustomerReportKind {
        /// A renewal.
        Renewal,
        /// The periodic report.
        #[serde(rename = "SAR_7")]
        #[strum(serialize = "SAR_7")]
        #[graphql(name = "SAR_7")]
        Sar7,
        /// A report of a change.
        Change,
    }
}

code_enum! {
    /// Where a customer's report stands.
    pub enum CustomerReportStatus {
        /// It is expected, and has not been made up.
        Due,
        /// It has been made up.
        Generated,
        /// It has been mailed.
        Sent,
        /// It has come in.
        Received,
        /// It came in with something missing.
        Incomplete,
        /// It has been reviewed, and eligibility can be run.
        ReadyToRun,
        /// It has been acted on.
        Complete,
        /// It is no longer needed.
        NotApplicable,
    }
}

code_enum! {
    /// A Medi-Cal renewal packet.
    pub enum PacketType {
        /// For a MAGI household.
        Magi,
        /// For a non-MAGI household.
        NonMagi,
        /// For a household with both.
        Mixed,
        /// For the aged, blind and disabled.
        Abd,
        /// For long-term care.
        Ltc,
    }
}

impl CustomerReportStatus {
    pub fn is_closed(self) -> bool {
        matches!(self, Self::Complete | Self::NotApplicable)
    }

    pub(super) fn is_in_hand(self) -> bool {
        matches!(self, Self::Received | Self::ReadyToRun | Self::Complete)
    }

    /// It only moves forward, but that an incomplete one may come in again.
    pub(super) fn leads_to(self, next: Self) -> bool {
        !self.is_closed()
            && (next > self
                || matches!(
                    (self, next),
                    (Self::Incomplete, Self::Received) | (Self::ReadyToRun, Self::Incomplete)
                ))
    }
}
