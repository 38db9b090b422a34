use almoner_core::prelude::*;
use almoner_registry::people::Address;

use super::{Known, Statement, fact};

pub use Model as Residence;

id!(ResidenceId, "Residence");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "residences")]
#[graphql(name = "ResidenceFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ResidenceId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// Where they lived.
    pub address: Document<Address>,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(ResidenceId, dated, of: client, topic: []);

/// Where a client lived over a run of days. On other days their mailing address stands for it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordResidenceInput {
    /// The client.
    pub person_id: PersonId,
    /// Where they lived. It needs a state and a ZIP code.
    pub address: Address,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordResidenceInput {
    type Fact = Residence;
    const ACTION: &str = "recordResidence";
    const BEARS_ON_TIME_LIMIT: bool = false;

    fn people(&self) -> Vec<PersonId> {
        vec![self.person_id]
    }

    fn check(self, known: &Known<'_>) -> Result<Residence> {
        let (Self { person_id, starts_on, ends_on, .. }, mut problems) =
            (&self, Problems::default());
        problems.keep(known.client_over(*person_id, *starts_on, *ends_on))?;
        let address = Document(self.address.checked("address", &mut problems));
        if address.state.is_none() || address.zip.is_none() {
            problems.add(ErrorCode::Required, "address", "give a state and a ZIP code");
        }
        problems.finish()?;
        Ok(Residence {
            id: Default::default(),
            person_id: *person_id,
            address,
            starts_on: *starts_on,
            ends_on: *ends_on,
            recorded_at: known.now,
            superseded_at: None,
        })
    }
}

/// Where someone lived on a day, given their residences.
pub fn on<'a>(residences: &'a [Residence], mailing: &'a Address, day: Date) -> &'a Address {
    residences
        .iter()
        .find(|it| super::Fact::days(*it).contains(day))
        .map_or(mailing, |it| &it.address)
}
