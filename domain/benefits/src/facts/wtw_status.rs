use almoner_core::prelude::*;

use super::{Known, Statement, fact};

pub use Model as WtwStatus;

id!(WtwStatusId, "WtwStatus");

code_enum! {
    /// Where a client stands under the Welfare-to-Work rules.
    pub enum WtwStanding {
        /// They must take part.
        Mandatory,
        /// They need not.
        Exempt,
        /// They need not, and choose to.
        ExemptVolunteer,
        /// They are excused for now.
        GoodCause,
        /// They have not taken part, and may be sanctioned.
        Noncompliant,
        /// Their share of the grant is withheld.
        Sanctioned,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "wtw_statuses")]
#[graphql(name = "WtwStatusFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: WtwStatusId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// Where they stand on these days.
    pub status: WtwStanding,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(WtwStatusId, dated, of: client, topic: []);

/// A client's Welfare-to-Work status, over a run of days.
#[derive(Clone, Debug, InputObject)]
pub struct RecordWtwStatusInput {
    /// The client.
    pub person_id: PersonId,
    /// Where they stand.
    pub status: WtwStanding,
    /// The first day.
    pub starts_on: Date,
    /// The last day. Without one it runs until the next status.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordWtwStatusInput {
    type Fact = WtwStatus;
    const ACTION: &str = "recordWtwStatus";
    const BEARS_ON_TIME_LIMIT: bool = false;

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn check(self, known: &Known<'_>) -> Result<WtwStatus> {
        let Self { person_id, status, starts_on, ends_on, .. } = self;
        known.client_over(person_id, starts_on, ends_on)?;
        let (id, recorded_at) = (Default::default(), known.now);
        Ok(WtwStatus {
            id,
            person_id,
            status,
            starts_on,
            ends_on,
            recorded_at,
            superseded_at: None,
        })
    }
}
