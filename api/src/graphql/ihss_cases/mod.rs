//! IHSS case management.

mod assessments;
mod decisions;
mod enrollments;
mod hearings;
mod intake;
mod interfaces;

use async_graphql::MergedObject;

pub use assessments::Assessment;
pub use decisions::CaseDecision;
pub use enrollments::{ProviderEnrollment, ProviderExclusion, ProviderStandings};
pub use hearings::Hearing;
pub use intake::{IhssStanding, Referral, Standings};
pub use interfaces::{InterfaceMessage, InterfacePartner};

mod prelude {
    pub use almoner_registry::cases::CaseId;

    pub use crate::graphql::cases::Case;
    pub use crate::graphql::kit::*;
    pub use crate::graphql::workers::Worker;
}

#[derive(Default, MergedObject)]
pub struct IhssCaseQuery(
    intake::ReferralQuery,
    assessments::AssessmentQuery,
    decisions::CaseDecisionQuery,
    hearings::HearingQuery,
    enrollments::EnrollmentQuery,
    interfaces::InterfaceQuery,
);

#[derive(Default, MergedObject)]
pub struct IhssCaseMutation(
    intake::ReferralMutation,
    assessments::AssessmentMutation,
    decisions::CaseDecisionMutation,
    hearings::HearingMutation,
    enrollments::EnrollmentMutation,
    interfaces::InterfaceMutation,
);
