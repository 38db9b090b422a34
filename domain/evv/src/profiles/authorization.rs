use almoner_core::prelude::*;

use super::{
    AgencyId, BillCode, BillCodeId, EmployerId, Fits, MemberId, Payer, PayerId, Profile,
    StateNumberKind, employer, member, own_agency, shared,
};
use crate::billing::Quantity;

pub use Model as ServiceAuthorization;

id!(ServiceAuthorizationId, "ServiceAuthorization");

code_enum! {
    /// The time for which an authorization's units are given.
    pub enum UnitPeriod {
        /// Each day.
        Daily,
        /// Each Sunday-to-Saturday week.
        Weekly,
        /// Each calendar month.
        Monthly,
        /// All of the authorization.
        Total,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "service_authorizations")]
#[graphql(name = "ServiceAuthorizationFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ServiceAuthorizationId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub payer_id: PayerId,
    #[graphql(skip)]
    pub employer_id: Option<EmployerId>,
    #[graphql(skip)]
    pub recipient_id: PersonId,
    #[graphql(skip)]
    pub bill_code_id: BillCodeId,
    /// The agency's contract, in long-term care.
    pub contract: Option<String>,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// The most units in each `unitPeriod`. Null if there is no limit.
    pub units: Option<Quantity>,
    /// The time for which they are given.
    pub unit_period: UnitPeriod,
    /// Whether a visit with no schedule is an exception.
    pub needs_schedule: bool,
    /// The ICD-10 codes that claims under it carry, the principal one first.
    pub diagnoses: Document<Vec<String>>,
    /// Whether it was recorded in error, and so covers nothing.
    pub is_withdrawn: bool,
}

record!(ServiceAuthorizationId);
shared!(ReadEvvProfiles, own: [], recipient: recipient_id);

impl ServiceAuthorization {
    pub fn days(&self) -> Days {
        Days::new(self.starts_on, self.ends_on)
    }

    /// The days that share their units with this one.
    pub fn period_of(&self, day: Date) -> Days {
        match self.unit_period {
            UnitPeriod::Daily => Days { first: day, last: day },
            UnitPeriod::Weekly => {
                Days { first: day.week_start(), last: day.week_start().plus_days(6) }
            }
            UnitPeriod::Monthly => day.month().days(),
            UnitPeriod::Total => self.days(),
        }
    }
}

/// An ICD-10 code as claims write it: in capitals, with no dot.
pub fn diagnosis(code: &str) -> String {
    code.trim().replace('.', "").to_uppercase()
}

/// A letter, a digit, and then one to five letters or digits.
pub fn is_diagnosis(code: &str) -> bool {
    matches!(code.as_bytes(), [letter, digit, rest @ ..] if letter.is_ascii_uppercase() && digit.is_ascii_digit() && (1..=5).contains(&rest.len()) && rest.iter().all(u8::is_ascii_alphanumeric))
}

/// Those that have not been withdrawn, oldest first.
pub async fn of_members(
    db: &Connection,
    members: &[PersonId],
) -> Result<Vec<ServiceAuthorization>> {
    let standing = unscoped::<ServiceAuthorization>().filter(Column::IsWithdrawn.eq(false));
    db.matching(standing.order_by_asc(Column::Id), Column::RecipientId, members).await
}

/// A payer's authorization of one service. Giving the agency, member, bill code and start of one corrects it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordServiceAuthorizationInput {
    /// The agency.
    pub agency_id: AgencyId,
    /// One of its members.
    pub member_id: MemberId,
    /// The payer.
    pub payer_id: PayerId,
    /// The service.
    pub bill_code_id: BillCodeId,
    /// The consumer employer, in consumer-directed services.
    pub employer_id: Option<EmployerId>,
    /// One of the agency's contracts, in long-term care.
    pub contract: Option<String>,
    /// The first day.
    pub starts_on: Date,
    /// The last day.
    pub ends_on: Option<Date>,
    /// The most units in each `unitPeriod`.
    pub units: Option<Quantity>,
    /// The time for which they are given.
    #[graphql(default_with = "UnitPeriod::Total")]
    pub unit_period: UnitPeriod,
    /// Whether a visit with no schedule is an exception.
    #[graphql(default)]
    pub needs_schedule: bool,
    /// The ICD-10 codes that claims under it carry, the principal one first.
    #[graphql(default)]
    pub diagnoses: Vec<String>,
    /// Whether it was recorded in error.
    #[graphql(default)]
    pub is_withdrawn: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[async_trait::async_trait]
impl Profile for RecordServiceAuthorizationInput {
    type Record = ServiceAuthorization;

    async fn save(self, tx: &Tx) -> Result<Saved<ServiceAuthorization>> {
        let (db, scope, mut problems) =
            (tx.db(), tx.may(Permission::EditEvvProfiles)?, Problems::default());
        let agency = own_agency(tx, scope, self.agency_id).await?;
        problems.keep(member::served(db, agency.id.organization(), self.member_id).await)?;
        problems.keep(scope.get::<Payer>(db, self.payer_id, "payerId").await)?;
        problems.keep(scope.get::<BillCode>(db, self.bill_code_id, "billCodeId").await)?;
        problems.keep(employer::check(tx, agency.id, self.employer_id).await)?;
        problems.keep(Days::checked(self.starts_on, self.ends_on))?;
        let mut new = ServiceAuthorization {
            id: Default::default(),
            organization_id: agency.id.organization(),
            payer_id: self.payer_id,
            employer_id: self.employer_id,
            recipient_id: self.member_id.person(),
            bill_code_id: self.bill_code_id,
            contract: self.contract.as_ref().map(|number| problems.digits("contract", number, 9)),
            starts_on: self.starts_on,
            ends_on: self.ends_on,
            units: self.units,
            unit_period: self.unit_period,
            needs_schedule: self.needs_schedule,
            diagnoses: Document(self.diagnoses.iter().map(|code| diagnosis(code)).collect()),
            is_withdrawn: self.is_withdrawn,
        };
        if new.diagnoses.len() > 12 || !new.diagnoses.iter().all(|code| is_diagnosis(code)) {
            problems.invalid("diagnoses", "give up to 12 ICD-10 codes, like R26.89");
        }
        let holds = |number: &String| {
            agency
                .state_numbers
                .iter()
                .any(|held| held.kind == StateNumberKind::Contract && held.number == *number)
        };
        if new.contract.as_ref().is_some_and(|number| !holds(number)) {
            problems.add(
                ErrorCode::NotFound,
                "contract",
                "the agency has no such contract; record it first",
            );
        }
        let alike = unscoped::<ServiceAuthorization>()
            .filter(Column::RecipientId.eq(new.recipient_id))
            .filter(Column::OrganizationId.eq(new.organization_id))
            .filter(Column::BillCodeId.eq(new.bill_code_id));
        let (known, others): (Vec<_>, Vec<_>) =
            alike.all(db).await?.into_iter().partition(|old| old.starts_on == new.starts_on);
        let clash = others
            .iter()
            .find(|old| !old.is_withdrawn && !new.is_withdrawn && old.days().overlaps(new.days()));
        if let Some(old) = clash {
            let message =
                format!("it overlaps the authorization from {}; end that one first", old.starts_on);
            problems.add(ErrorCode::Conflict, "startsOn", message);
        }
        problems.finish()?;

        new.id = match known.first() {
            Some(known) => known.id,
            None => tx.next_id::<ServiceAuthorization>().await?,
        };
        let saved = tx.put("recordServiceAuthorization", known.first(), new).await?;
        member::set_ties(tx, self.member_id).await?;
        Ok(saved)
    }
}
