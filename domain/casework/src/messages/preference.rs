//! What a person has agreed to get from a county.

use crate::cases::member;
use crate::prelude::*;

pub use Model as ContactPreference;

id!(ContactPreferenceId, "ContactPreference");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "contact_preferences")]
#[graphql(name = "ContactPreferenceFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ContactPreferenceId,
    /// The county.
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The case on which it was last recorded, where replies are filed.
    #[graphql(skip)]
    pub case_id: CaseId,
    /// The phone that texts go to.
    pub phone: Option<String>,
    /// Whether that is the phone on their own record, and so changes with it.
    #[graphql(skip)]
    pub is_own_phone: bool,
    /// Whether they were invited, or stopped texts themselves, so that a YES is theirs to give.
    #[graphql(skip)]
    pub awaits_yes: bool,
    /// Whether they have agreed to texts.
    pub is_opted_in: bool,
    /// Whether the phone is known to be theirs.
    pub is_verified: bool,
    /// Their email address.
    pub email: Option<String>,
    /// Whether they want to be told by email that a document is waiting.
    pub wants_email: bool,
}

record!(ContactPreferenceId);

impl Guarded for ContactPreference {
    const READ: Permission = Permission::ReadCasework;

    fn within(scope: &Scope) -> Condition {
        let cases = scope.select::<Case>().select_only().column(Case::id_column()).into_query();
        scope.condition(Column::OrganizationId, &[]).add(Column::CaseId.in_subquery(cases))
    }

    fn parties(&self) -> Parties {
        Parties {
            organization: Some(self.organization_id),
            recipient: Some(self.person_id),
            provider: None,
        }
    }
}

/// What someone on a case has agreed to. What is left out stays as it is.
#[derive(Clone, Debug, InputObject)]
pub struct SetContactPreferenceInput {
    /// The case.
    pub case_id: CaseId,
    /// The person.
    pub person_id: PersonId,
    /// The phone for texts: at first, the one on their record. A new one is neither opted in nor
    /// verified unless this says so.
    pub phone: Option<String>,
    /// Whether they have agreed to texts. Replying YES to `inviteToTexts` also sets it.
    pub is_opted_in: Option<bool>,
    /// Whether you have seen that the phone is theirs. Replying YES also sets it.
    pub is_verified: Option<bool>,
    /// Their email address. An empty string clears it.
    pub email: Option<String>,
    /// Whether they want to be told by email that a document is waiting.
    pub wants_email: Option<bool>,
}

impl ContactPreference {
    /// Consent belongs to a number, so it ends when the person's own phone changes.
    pub fn following(self, person: &Person) -> Self {
        if !self.is_own_phone || self.phone == person.phone {
            return self;
        }
        Self {
            phone: person.phone.clone(),
            is_opted_in: false,
            is_verified: false,
            awaits_yes: false,
            ..self
        }
    }

    pub(crate) async fn of(db: &Connection, case: &Case, person: &Person) -> Result<Self> {
        let stored = unscoped::<Self>()
            .filter(Column::OrganizationId.eq(case.county_id))
            .filter(Column::PersonId.eq(person.id));
        Ok(stored.one(db).await?.map(|stored| stored.following(person)).unwrap_or_else(|| Self {
            id: ContactPreferenceId::default(),
            organization_id: case.county_id,
            person_id: person.id,
            case_id: case.id,
            phone: person.phone.clone(),
            is_own_phone: true,
            awaits_yes: false,
            is_opted_in: false,
            is_verified: false,
            email: None,
            wants_email: false,
        }))
    }
}

pub async fn set(tx: &Tx, input: SetContactPreferenceInput) -> Result<ContactPreference> {
    let (case, mut problems) = (work_case(tx, input.case_id).await?, Problems::default());
    let person = member(tx.db(), &case, input.person_id, "personId").await?;
    let mut before = ContactPreference::of(tx.db(), &case, &person).await?;
    if before.id != ContactPreferenceId::default() {
        // A STOP may be on its way in.
        tx.lock::<ContactPreference>(&[before.id]).await?;
        before = read::<ContactPreference>(tx.db(), before.id).await?.following(&person);
    }
    let phone =
        input.phone.map_or(before.phone.clone(), |phone| problems.phone("phone", Some(&phone)));
    let is_same = phone == before.phone;
    let mut after = ContactPreference {
        case_id: case.id,
        is_own_phone: phone == person.phone,
        awaits_yes: before.awaits_yes && is_same && input.is_opted_in.is_none(),
        phone,
        is_opted_in: input.is_opted_in.unwrap_or(before.is_opted_in && is_same),
        is_verified: input.is_verified.unwrap_or(before.is_verified && is_same),
        email: input
            .email
            .map_or(before.email.clone(), |email| problems.email("email", Some(&email))),
        wants_email: input.wants_email.unwrap_or(before.wants_email),
        ..before.clone()
    };
    if after.phone.is_none() && (after.is_opted_in || after.is_verified) {
        problems.add(ErrorCode::PhoneRequired, "phone", "give the phone that texts are to go to");
    }
    if after.email.is_none() && after.wants_email {
        problems.add(ErrorCode::Required, "email", "give an address, or set wantsEmail to false");
    }
    problems.finish()?;
    if before.id == ContactPreferenceId::default() {
        after.id = tx.next_id::<ContactPreference>().await?;
    }
    tx.change("setContactPreference", &before, after).await
}
