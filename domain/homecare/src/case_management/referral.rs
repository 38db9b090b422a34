use almoner_casework::applications::ApplicationId;

use super::prelude::*;

pub use Model as Referral;

id!(ReferralId, "Referral");

code_enum! {
    /// Who asked the county to help someone.
    pub enum ReferralSource {
        /// The person themselves.
        Applicant,
        /// A relative or a friend.
        Family,
        /// A doctor, hospital or health plan.
        HealthCare,
        /// Adult or child protective services.
        ProtectiveServices,
        /// Another public or community agency.
        Agency,
        /// Anyone else.
        Other,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "referrals")]
#[graphql(name = "ReferralFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ReferralId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// Who made it.
    pub source: ReferralSource,
    /// When.
    pub referred_on: Date,
    /// What they said.
    pub note: Option<String>,
    #[graphql(skip)]
    pub application_id: Option<ApplicationId>,
    /// When its application was decided, or it was closed without one.
    pub closed_on: Option<Date>,
}

record!(ReferralId);
guarded!(ReadCasework, own: [], recipient: person_id);
