use almoner_core::prelude::*;

use super::{Fits, Profile};

pub use Model as PhoneListing;

id!(PhoneListingId, "PhoneListing");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "phone_listings")]
#[graphql(name = "PhoneListingFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PhoneListingId,
    /// Ten digits.
    pub phone: String,
    /// Landline, Mobile, Fixed VoIP, Non-Fixed VoIP or the like.
    pub phone_type: String,
    /// Its carrier.
    pub carrier: String,
}

record!(PhoneListingId);

impl Guarded for PhoneListing {
    const READ: Permission = Permission::ManageEvvReference;

    /// The numbers are those of every agency's members.
    fn within(_: &Scope) -> Condition {
        Condition::any()
    }

    fn parties(&self) -> Parties {
        Parties::default()
    }
}

/// What a look-up service says of a phone number. Giving a number again corrects it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordPhoneListingInput {
    /// Ten digits.
    pub phone: String,
    /// Landline, Mobile, Fixed VoIP, Non-Fixed VoIP or the like.
    pub phone_type: String,
    /// Its carrier.
    pub carrier: String,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[async_trait::async_trait]
impl Profile for RecordPhoneListingInput {
    type Record = PhoneListing;

    async fn save(self, tx: &Tx) -> Result<Saved<PhoneListing>> {
        tx.actor().may_statewide(Permission::ManageEvvReference)?;
        let mut problems = Problems::default();
        let phone = problems.digits("phone", &self.phone, 10);
        let (phone_type, carrier) =
            (problems.text("phoneType", &self.phone_type), problems.text("carrier", &self.carrier));
        problems.finish()?;
        let known =
            unscoped::<PhoneListing>().filter(Column::Phone.eq(&phone)).one(tx.db()).await?;
        let id = match &known {
            Some(known) => known.id,
            None => tx.next_id::<PhoneListing>().await?,
        };
        tx.put(
            "recordPhoneListing",
            known.as_ref(),
            PhoneListing { id, phone, phone_type, carrier },
        )
        .await
    }
}
