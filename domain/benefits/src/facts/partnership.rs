use almoner_core::prelude::*;

use super::{Known, Statement, fact};

code_enum! {
    /// What two adults who live together are to each other.
    pub enum PartnershipKind {
        /// Married.
        Spouse,
        /// Married at common law.
        CommonLaw,
        /// Registered domestic partners.
        DomesticPartner,
        /// None of those.
        Unrelated,
    }
}

pub use Model as Partnership;

id!(PartnershipId, "Partnership");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "partnerships")]
#[graphql(name = "PartnershipFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PartnershipId,
    #[graphql(skip)]
    pub person_id: PersonId,
    #[graphql(skip)]
    pub partner_id: PersonId,
    /// What they are to each other.
    pub kind: PartnershipKind,
    /// Whether, though unrelated, they count as a couple for CAPI.
    pub is_capi_couple: bool,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(PartnershipId, dated, of: client, topic: [partner_id]);

impl Partnership {
    /// The other half of the couple, if it is one and this person is in it.
    pub fn partner_of(&self, person: PersonId) -> Option<PersonId> {
        let pair = [self.person_id, self.partner_id];
        let is_couple = self.kind != PartnershipKind::Unrelated || self.is_capi_couple;
        pair.into_iter()
            .find(|other| *other != person)
            .filter(|_| is_couple && pair.contains(&person))
    }
}

/// Two clients who live together. It holds for both, in whichever order they are named. Give it a
/// last day when one leaves home.
#[derive(Clone, Debug, InputObject)]
pub struct RecordPartnershipInput {
    /// One of them.
    pub person_id: PersonId,
    /// The other.
    pub partner_id: PersonId,
    /// What they are to each other.
    pub kind: PartnershipKind,
    /// Whether, though unrelated, they count as a couple for CAPI.
    #[graphql(default)]
    pub is_capi_couple: bool,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordPartnershipInput {
    type Fact = Partnership;
    const ACTION: &str = "recordPartnership";
    const BEARS_ON_TIME_LIMIT: bool = false;

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id, self.partner_id]
    }

    fn check(self, known: &Known<'_>) -> Result<Partnership> {
        let Self {
            person_id: one,
            partner_id: other,
            kind,
            is_capi_couple,
            starts_on,
            ends_on,
            ..
        } = self;
        let mut problems = Problems::default();
        problems.keep(known.client_over(one, starts_on, ends_on))?;
        problems.keep(known.clients.get(other, "partnerId"))?;
        if one == other {
            problems.invalid("partnerId", "name two different clients");
        }
        if is_capi_couple && kind != PartnershipKind::Unrelated {
            problems.invalid(
                "isCapiCouple",
                "this is only for two who are UNRELATED; the others are a couple already",
            );
        }
        problems.finish()?;
        Ok(Partnership {
            id: Default::default(),
            person_id: one.min(other),
            partner_id: one.max(other),
            kind,
            is_capi_couple,
            starts_on,
            ends_on,
            recorded_at: known.now,
            superseded_at: None,
        })
    }
}
