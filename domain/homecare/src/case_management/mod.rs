//! An IHSS case, from referral to termination.
//!
//! Whatever takes or gives hours is a [`CaseDecision`]. It waits on the approval engine, takes
//! effect with its notice in the transaction that approves it, and keeps what it replaced, so that
//! a hearing or a rescission can put that back.

pub mod assessing;
pub mod assessment;
mod authorizing;
pub mod caseloads;
pub mod closing;
mod deciding;
pub mod decision;
pub mod eligibility;
mod figures;
mod file;
pub mod hearing;
pub mod hearings;
pub mod intake;
pub mod moving;
mod notices;
pub mod policy;
pub mod profile;
pub mod referral;
pub mod rules;
pub mod staffing;
mod standing;
mod sweep;

pub use assessment::{Assessment, AssessmentId, AssessmentKind, AssessmentStatus};
pub use deciding::settle;
pub use decision::{
    CaseDecision, CaseDecisionId, ClosingReason, DecisionKind, DecisionStatus, WorkerMessage,
};
pub use eligibility::Eligibility;
pub use figures::Figures;
pub use file::CaseFile;
pub use hearing::{Hearing, HearingId, HearingOutcome, HearingStatus};
pub use referral::{Referral, ReferralSource};
pub use standing::{CaseStatus, Standing};
pub use sweep::CaseSweep;

mod prelude {
    pub use almoner_casework::records::{add, day_so_far, read, us_date, wrong_status};
    pub use almoner_core::db::timeline::{Span, Timelines};
    pub use almoner_core::prelude::*;
    pub use almoner_registry::cases::{Case, CaseId, Program, ProgramSpan, ProgramStatus};
    pub use almoner_registry::events::{self, CaseEvent, CaseEventKind};

    pub use super::{
        Assessment, AssessmentId, AssessmentKind, AssessmentStatus, CaseDecision, CaseDecisionId,
        CaseFile, CaseStatus, ClosingReason, DecisionKind, DecisionStatus, WorkerMessage,
    };
    pub use crate::authorizations::Authorization;
}
