use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use crate::assignments::AssignmentProgram;
use crate::case_management::AssessmentId;

pub use Model as Authorization;

id!(AuthorizationId, "Authorization");

code_enum! {
    /// Who funds a recipient's hours.
    pub enum FundingProgram {
        /// Personal Care Services Program.
        Pcsp,
        /// IHSS Plus Option.
        Ipo,
        /// Community First Choice Option.
        Cfco,
        /// IHSS Residual, with no federal share.
        IhssR,
        /// Waiver Personal Care Services: an add-on, authorized as `wpcsMinutes`.
        Wpcs,
    }
}

/// A recipient's authorized hours over a run of days.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "authorizations")]
#[graphql(name = "Authorization")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AuthorizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    /// Who funds the hours.
    pub program: FundingProgram,
    /// IHSS time for a whole month.
    pub monthly_minutes: Minutes,
    /// WPCS time for a whole month, on top of that.
    pub wpcs_minutes: Option<Minutes>,
    /// What the recipient owes each month. The amount on the month's first authorized day applies.
    pub share_of_cost: Cents,
    /// Whether the recipient pays it to the county, so that nothing comes out of providers' pay.
    pub pays_county: bool,
    /// Whether the recipient is paid at the start of each month, and pays their providers themselves.
    pub advance_pay: bool,
    /// Whether these hours go on only because a hearing is pending.
    pub aid_pending: bool,
    /// What its assessment found. Null for hours that another system decided.
    pub basis: Option<Document<Basis>>,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    #[graphql(skip)]
    pub superseded_at: Option<Instant>,
}

record!(AuthorizationId);
almoner_core::span!(CaseId, case_id, CaseId);

/// What an assessment adds to a figure of hours. Its times are monthly.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "AuthorizationBasis")]
pub struct Basis {
    #[graphql(skip)]
    pub assessment_id: AssessmentId,
    /// Whether the recipient is severely impaired.
    pub is_severe: bool,
    /// Need above the cap.
    pub unmet_minutes: Minutes,
    /// The part of the hours that is for one-time services, and is never prorated.
    pub one_time_minutes: Minutes,
    /// The part that a county contractor gives.
    pub contractor_minutes: Minutes,
    /// The part that a county homemaker gives.
    pub homemaker_minutes: Minutes,
}

impl Authorization {
    pub fn assessment_id(&self) -> Option<AssessmentId> {
        self.basis.as_ref().map(|basis| basis.assessment_id)
    }

    pub fn is_worse_than(&self, other: &Self) -> bool {
        self.monthly_minutes < other.monthly_minutes || self.share_of_cost > other.share_of_cost
    }

    /// The IHSS time that is left for individual providers.
    pub fn provider_minutes(&self) -> Minutes {
        self.monthly_minutes.above(
            self.basis
                .as_ref()
                .map_or(Minutes::ZERO, |it| it.contractor_minutes + it.homemaker_minutes),
        )
    }

    pub(super) fn one_time_minutes(&self, program: AssignmentProgram) -> Minutes {
        let basis = self.basis.as_ref().filter(|_| program == AssignmentProgram::Ihss);
        basis.map_or(Minutes::ZERO, |basis| basis.one_time_minutes.min(self.provider_minutes()))
    }

    /// None if the program is not authorized.
    pub fn minutes_for(&self, program: AssignmentProgram) -> Option<Minutes> {
        match program {
            AssignmentProgram::Ihss => Some(self.provider_minutes()),
            AssignmentProgram::Wpcs => self.wpcs_minutes,
        }
    }

    pub fn funding_for(&self, program: AssignmentProgram) -> FundingProgram {
        match program {
            AssignmentProgram::Ihss => self.program,
            AssignmentProgram::Wpcs => FundingProgram::Wpcs,
        }
    }
}
