//! Businesses and providers that a county pays on a client's behalf.

use almoner_registry::people::Address;

use crate::prelude::*;

pub use Model as Vendor;

id!(VendorId, "Vendor");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "vendors")]
#[graphql(name = "VendorFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: VendorId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    /// Its name.
    pub name: String,
    /// A registered provider's number: TRS or ANC, and three digits.
    pub provider_number: Option<String>,
    /// Where it gets mail.
    pub address: Document<Address>,
    /// Whether it is not to be paid.
    pub is_suspended: bool,
}

record!(VendorId);

impl Guarded for Vendor {
    const READ: Permission = Permission::WorkSupport;

    fn within(scope: &Scope) -> Condition {
        almoner_casework::county::shared_with_offices(scope, Column::OrganizationId)
    }

    fn parties(&self) -> Parties {
        Parties { organization: Some(self.organization_id), ..Parties::default() }
    }
}

/// A new vendor, or all of one that is being changed.
#[derive(Clone, Debug, InputObject)]
pub struct RecordVendorInput {
    /// The county.
    pub county_id: OrganizationId,
    /// The one to change.
    pub vendor_id: Option<VendorId>,
    /// Its name.
    pub name: String,
    /// A registered provider's number, like TRS001.
    pub provider_number: Option<String>,
    /// Where it gets mail.
    pub address: Address,
    /// Whether it is not to be paid.
    #[graphql(default)]
    pub is_suspended: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Vendor {
    /// A payment's vendor, if it has one. One that is suspended is refused.
    pub(crate) async fn to_pay(db: &Connection, id: Option<VendorId>) -> Result<Option<Self>> {
        match read_optional::<Self>(db, id).await? {
            Some(it) if it.is_suspended => Err(refuse(
                ErrorCode::PayeeTypeNotAllowed,
                "",
                format!("{} is suspended; authorize another payee", it.name),
            )),
            vendor => Ok(vendor),
        }
    }

    pub(crate) async fn of_county(
        db: &Connection,
        county: OrganizationId,
        id: VendorId,
    ) -> Result<Self> {
        let found = unscoped::<Self>()
            .filter(Column::Id.eq(id))
            .filter(Column::OrganizationId.eq(county))
            .one(db)
            .await?;
        found.ok_or_else(|| not_found("vendorId", "vendor of the county"))
    }
}

pub async fn record(tx: &Tx, input: RecordVendorInput) -> Result<Vendor> {
    let (county, mut problems) =
        (County::named(tx, Permission::ManageSites, input.county_id).await?, Problems::default());
    let before = match input.vendor_id {
        Some(id) => Some(Vendor::of_county(tx.db(), county.id, id).await?),
        None => None,
    };
    let id = match input.vendor_id {
        Some(id) => id,
        None => tx.next_id::<Vendor>().await?,
    };
    let provider_number = problems
        .optional_text("providerNumber", input.provider_number.as_deref())
        .map(|number| number.to_uppercase());
    if let Some(number) = &provider_number {
        let digits = number.strip_prefix("TRS").or(number.strip_prefix("ANC"));
        let twin = unscoped::<Vendor>()
            .filter(Column::OrganizationId.eq(county.id))
            .filter(Column::ProviderNumber.eq(number))
            .filter(Column::Id.ne(id));
        if !digits.is_some_and(|digits| almoner_core::values::is_digits(digits, 3)) {
            problems.invalid("providerNumber", "give TRS or ANC and three digits, like TRS001");
        } else if twin.one(tx.db()).await?.is_some() {
            problems.add(
                ErrorCode::AlreadyExists,
                "providerNumber",
                "another provider has this number",
            );
        }
    }
    let (name, address) = (
        problems.text("name", &input.name),
        Document(input.address.checked("address", &mut problems)),
    );
    problems.finish()?;
    Ok(tx
        .put(
            "recordVendor",
            before.as_ref(),
            Vendor {
                id,
                organization_id: county.id,
                name,
                provider_number,
                address,
                is_suspended: input.is_suspended,
            },
        )
        .await?
        .record)
}
