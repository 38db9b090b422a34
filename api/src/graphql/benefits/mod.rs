//! CalFresh, Disaster CalFresh and CAPI: from a household's facts to its benefits.

mod auxiliary;
mod determinations;
mod disasters;
mod household;
mod issuances;
mod programs;
mod recovery;

use async_graphql::MergedObject;
pub use auxiliary::{AuxiliaryPayment, Vendor};
pub use determinations::{Determination, RerunResult};
pub use disasters::{Disaster, DisasterFinances};
pub use household::{Circumstance, Expense, Income, Partnership, Residence, Resource};
pub use issuances::{EbtCredit, Issuance, MassReplacement};
pub use programs::{BenefitProgram, ProgramStanding};
pub use recovery::{RecoveryAccount, RecoveryEntry};

pub(super) mod prelude {
    pub use almoner_core::organizations::OrganizationId;
    pub use almoner_core::values::Cents;
    pub use almoner_registry::cases::{CaseId, Program};

    pub use crate::graphql::cases::Case;
    pub use crate::graphql::casework::{Application, Approval, Document};
    pub use crate::graphql::jobs::Job;
    pub use crate::graphql::kit::*;
    pub use crate::graphql::organizations::Organization;
    pub use crate::graphql::payments::Disbursement;
    pub use crate::graphql::people::Person;
}

#[derive(MergedObject, Default)]
pub struct BenefitsQuery(
    auxiliary::AuxiliaryQuery,
    determinations::DeterminationQuery,
    disasters::DisasterQuery,
    issuances::IssuanceQuery,
    programs::BenefitProgramQuery,
    recovery::RecoveryQuery,
);

#[derive(MergedObject, Default)]
pub struct BenefitsMutation(
    auxiliary::AuxiliaryMutation,
    determinations::DeterminationMutation,
    disasters::DisasterMutation,
    household::HouseholdMutation,
    issuances::IssuanceMutation,
    programs::BenefitProgramMutation,
    recovery::RecoveryMutation,
);
