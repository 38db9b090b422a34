use almoner_core::prelude::*;
use almoner_core::vault::{Sealed, Vault};
use almoner_registry::people::PersonDetails;

use super::{
    AgencyId, EmployerId, Fits, Profile, employer, generated, named_by, own_agency, save_person,
};
use crate::visits::{Visit, visit};

pub use Model as Attendant;

id!(AttendantId, "Attendant");

code_enum! {
    /// An attendant's kind of work.
    pub enum Discipline {
        /// Personal care.
        Attendant,
        /// A nurse.
        Nurse,
        /// A certified nurse aide.
        Cna,
        /// A physical therapist.
        Pt,
        /// An occupational therapist.
        Ot,
        /// A speech-language pathologist.
        Slp,
        /// Anything else.
        Other,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "attendants")]
#[graphql(name = "AttendantFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AttendantId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub employer_id: Option<EmployerId>,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// Their EVV ID.
    pub number: String,
    /// The agency's own ID for them.
    pub employee_id: String,
    /// The end of their SSN or passport number, which starts their Texas attendant ID.
    #[graphql(skip)]
    #[serde(skip)]
    pub last_four: String,
    /// Whole, or masked as a partner sent it. It is not checked against those that can be issued.
    #[graphql(skip)]
    #[serde(skip)]
    pub ssn: Option<Sealed>,
    /// Their email address.
    pub email: Option<String>,
    /// Their kind of work.
    pub discipline: Discipline,
    /// Their first day.
    pub starts_on: Date,
    /// Their last, if there is one.
    pub ends_on: Option<Date>,
}

record!(AttendantId);

impl Guarded for Attendant {
    const READ: Permission = Permission::ReadEvvProfiles;

    fn within(scope: &Scope) -> Condition {
        scope
            .condition(Column::OrganizationId, &[Column::PersonId])
            .add(scope.reach().condition(Column::EmployerId))
            .add(named_by::<Visit>(scope, Column::Id, visit::Column::AttendantId))
    }

    fn parties(&self) -> Parties {
        Parties {
            organization: Some(self.organization_id),
            provider: Some(self.person_id),
            recipient: None,
        }
    }
}

impl Attendant {
    pub fn ssn(&self, vault: &Vault) -> Result<Option<String>> {
        self.ssn.as_ref().map(|sealed| vault.open(sealed)).transpose()
    }

    pub fn is_active_on(&self, day: Date) -> bool {
        Days::new(self.starts_on, self.ends_on).contains(day)
    }
}

/// An attendant's whole profile at one agency.
#[derive(Clone, InputObject)]
pub struct RecordAttendantInput {
    /// The agency.
    pub agency_id: AgencyId,
    /// The attendant to correct. By default the one with this employee ID, or a new one.
    pub attendant_id: Option<AttendantId>,
    /// The agency's own ID for them.
    pub employee_id: String,
    /// Given name.
    pub first_name: String,
    /// Surname.
    pub last_name: String,
    /// The last four digits of their SSN or passport number.
    #[graphql(secret)]
    pub last_four: String,
    /// Their whole SSN, which some aggregators need. It is kept encrypted. Left out, it stays as it is.
    #[graphql(secret)]
    pub ssn: Option<String>,
    /// Their email address.
    pub email: Option<String>,
    /// Their kind of work.
    #[graphql(default_with = "Discipline::Attendant")]
    pub discipline: Discipline,
    /// The consumer employer whom they work for, who can then see them.
    pub employer_id: Option<EmployerId>,
    /// Their first day.
    pub starts_on: Date,
    /// Their last.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[async_trait::async_trait]
impl Profile for RecordAttendantInput {
    type Record = Attendant;

    async fn save(self, tx: &Tx) -> Result<Saved<Attendant>> {
        let agency = own_agency(tx, tx.may(Permission::EditEvvProfiles)?, self.agency_id).await?.id;
        let mut problems = Problems::default();
        problems.keep(Days::checked(self.starts_on, self.ends_on))?;
        problems.keep(employer::check(tx, agency, self.employer_id).await)?;
        let names = (
            problems.up_to("firstName", &self.first_name, 50),
            problems.up_to("lastName", &self.last_name, 50),
        );
        let ssn = self.ssn.as_deref().map(|ssn| problems.digits("ssn", ssn, 9));
        let mut draft = Attendant {
            id: Default::default(),
            organization_id: agency.organization(),
            employer_id: self.employer_id,
            person_id: Default::default(),
            number: String::new(),
            employee_id: problems.up_to("employeeId", &self.employee_id, 30),
            last_four: problems.digits("lastFour", &self.last_four, 4),
            ssn: None,
            email: problems.email("email", self.email.as_deref()),
            discipline: self.discipline,
            starts_on: self.starts_on,
            ends_on: self.ends_on,
        };
        if ssn.as_ref().is_some_and(|ssn| !ssn.ends_with(&draft.last_four)) {
            problems.invalid("ssn", "it must end with `lastFour`");
        }
        problems.finish()?;
        let same = self
            .attendant_id
            .map_or(Column::EmployeeId.eq(&draft.employee_id), |id| Column::Id.eq(id));
        let theirs =
            unscoped::<Attendant>().filter(Column::OrganizationId.eq(agency.organization()));
        let known = theirs.filter(same).order_by_desc(Column::Id).one(tx.db()).await?;
        if known.is_none() && self.attendant_id.is_some() {
            return Err(not_found("attendantId", "attendant at this agency"));
        }
        draft.ssn = sealed_ssn(tx.vault(), known.as_ref(), ssn.as_deref())?;
        store(tx, known.as_ref(), draft, names).await
    }
}

/// The stored one stands unless another is given, since no two sealings are alike.
pub(crate) fn sealed_ssn(
    vault: &Vault,
    known: Option<&Attendant>,
    given: Option<&str>,
) -> Result<Option<Sealed>> {
    let stored = known.map(|known| known.ssn(vault)).transpose()?.flatten();
    match given.filter(|given| Some(*given) != stored.as_deref()) {
        Some(ssn) => vault.seal(ssn).map(Some),
        None => Ok(known.and_then(|known| known.ssn.clone())),
    }
}

/// The caller has locked the agency. A new attendant with no number is given one.
pub(crate) async fn store(
    tx: &Tx,
    known: Option<&Attendant>,
    mut attendant: Attendant,
    (first_name, last_name): (String, String),
) -> Result<Saved<Attendant>> {
    let details = PersonDetails {
        first_name: Some(first_name),
        last_name: Some(last_name),
        ..PersonDetails::default()
    };
    let agency = AgencyId(attendant.organization_id.0);
    let person = save_person(tx, known.map(|known| known.person_id), agency, details).await?;
    attendant.person_id = person.record.id;
    match known {
        Some(known) => (attendant.id, attendant.number) = (known.id, known.number.clone()),
        None => attendant.id = tx.next_id::<Attendant>().await?,
    }
    if attendant.number.is_empty() {
        attendant.number = generated(tx.now(), attendant.id.0);
    }
    let saved = tx.put("recordAttendant", known, attendant).await?;
    Ok(Saved { outcome: saved.outcome.max(person.outcome), ..saved })
}
