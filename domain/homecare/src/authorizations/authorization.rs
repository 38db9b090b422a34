use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use crate::assignments::AssignmentProgram;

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
#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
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

impl Authorization {
    /// None if the program is not authorized.
    pub fn minutes_for(&self, program: AssignmentProgram) -> Option<Minutes> {
        match program {
            AssignmentProgram::Ihss => Some(self.monthly_minutes),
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
