use almoner_core::prelude::*;

use super::{Known, Statement, fact};

pub use Model as Resource;

id!(ResourceId, "Resource");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "resources")]
#[graphql(name = "ResourceFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ResourceId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// What it is, unique for the client.
    pub reference: String,
    /// Its countable value.
    pub amount: Cents,
    /// Whether it is cash, or as good as cash.
    pub is_liquid: bool,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(ResourceId, dated, of: client, topic: [reference]);

/// Something of countable value that a client has. With no last day it runs until the next record
/// of it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordResourceInput {
    /// The client.
    pub person_id: PersonId,
    /// What it is.
    pub reference: String,
    /// Its countable value.
    pub amount: Cents,
    /// Whether it is cash, or as good as cash.
    #[graphql(default_with = "true")]
    pub is_liquid: bool,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordResourceInput {
    type Fact = Resource;
    const ACTION: &str = "recordResource";
    const BEARS_ON_TIME_LIMIT: bool = false;

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn check(self, known: &Known<'_>) -> Result<Resource> {
        let Self { person_id, amount, is_liquid, starts_on, ends_on, .. } = self;
        let reference =
            known.client_sum(person_id, (&self.reference, amount), starts_on, ends_on)?;
        Ok(Resource {
            id: Default::default(),
            person_id,
            reference,
            amount,
            is_liquid,
            starts_on,
            ends_on,
            recorded_at: known.now,
            superseded_at: None,
        })
    }
}
