use almoner_core::organizations::{self, OrganizationKind};
use almoner_core::prelude::*;

use super::{
    AgencyId, Fits, Profile, ServiceAuthorization, authorization, named_by, organization_key,
    own_agency,
};
use crate::policy::EVV_TIME_ZONE;
use crate::visits::{Visit, visit};

pub use Model as Employer;

organization_key!(EmployerId, "Employer");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "employers")]
#[graphql(name = "EmployerFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: EmployerId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    /// Their CDS employer ID, unique in their agency.
    pub number: String,
    /// Given name.
    pub first_name: String,
    /// Surname.
    pub last_name: String,
    /// Whether they chose Option 1 on Form 1722, and so maintain their own visits.
    pub maintains_visits: bool,
}

record!(EmployerId);

impl Guarded for Employer {
    const READ: Permission = Permission::ReadEvvProfiles;

    fn within(scope: &Scope) -> Condition {
        scope
            .condition(Column::Id, &[])
            .add(scope.reach().condition(Column::OrganizationId))
            .add(named_by::<ServiceAuthorization>(
                scope,
                Column::Id,
                authorization::Column::EmployerId,
            ))
            .add(named_by::<Visit>(scope, Column::Id, visit::Column::EmployerId))
    }

    fn parties(&self) -> Parties {
        Parties { organization: Some(self.organization_id), ..Parties::default() }
    }
}

/// An employer in consumer-directed services (CDS). Giving an ID that the agency has corrects them.
#[derive(Clone, Debug, InputObject)]
pub struct RecordEmployerInput {
    /// The agency that runs their payroll.
    pub agency_id: AgencyId,
    /// Their CDS employer ID.
    pub number: String,
    /// Given name.
    pub first_name: String,
    /// Surname.
    pub last_name: String,
    /// Whether they chose Option 1 on Form 1722.
    #[graphql(default)]
    pub maintains_visits: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[async_trait::async_trait]
impl Profile for RecordEmployerInput {
    type Record = Employer;

    async fn save(self, tx: &Tx) -> Result<Saved<Employer>> {
        let agency = own_agency(tx, tx.may(Permission::EditEvvProfiles)?, self.agency_id).await?;
        let mut problems = Problems::default();
        let employer = Employer {
            id: Default::default(),
            organization_id: agency.id.organization(),
            number: problems.up_to("number", &self.number, 30),
            first_name: problems.up_to("firstName", &self.first_name, 50),
            last_name: problems.up_to("lastName", &self.last_name, 50),
            maintains_visits: self.maintains_visits,
        };
        problems.finish()?;
        store(tx, employer).await
    }
}

/// The caller has locked the agency.
pub(crate) async fn store(tx: &Tx, employer: Employer) -> Result<Saved<Employer>> {
    let (agency, number) = (employer.organization_id, &employer.number);
    let same = unscoped::<Employer>()
        .filter(Column::OrganizationId.eq(agency))
        .filter(Column::Number.eq(number));
    let known = same.one(tx.db()).await?;
    // Organizations' names are open to analysts, so theirs is not the person's.
    let (kind, name) = (OrganizationKind::ConsumerEmployer, format!("Consumer employer {number}"));
    let zone = tx.policy().await?.get(&EVV_TIME_ZONE, tx.today())?.value;
    let id =
        EmployerId(organizations::ensure(tx, Some(agency), kind, number, &name, zone).await?.id.0);
    tx.put("recordEmployer", known.as_ref(), Employer { id, ..employer }).await
}

/// Refuses an employer who is not this agency's.
pub(super) async fn check(tx: &Tx, agency: AgencyId, id: Option<EmployerId>) -> Result<()> {
    let Some(id) = id else { return Ok(()) };
    let theirs = unscoped::<Employer>().filter(Column::OrganizationId.eq(agency.organization()));
    let found = theirs.filter(Column::Id.eq(id)).one(tx.db()).await?;
    found.map(drop).ok_or_else(|| not_found("employerId", "employer at this agency"))
}
