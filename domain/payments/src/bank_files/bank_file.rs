use almoner_core::exports::ExportId;
use almoner_core::prelude::*;

pub use Model as BankFile;

id!(BankFileId, "BankFile");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "bank_files")]
#[graphql(name = "BankFileFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: BankFileId,
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    #[graphql(skip)]
    pub batch: Reference,
    #[graphql(skip)]
    pub export_id: ExportId,
    /// The creation date in its header.
    pub created_on: Date,
    /// The banking day on which its deposits settle.
    pub effective_on: Date,
    /// How many deposits it holds.
    pub deposits: i32,
    /// How many zero-dollar prenotes it holds.
    pub prenotes: i32,
    /// The sum of its deposits.
    pub total: Cents,
    #[graphql(skip)]
    pub next_sequence: i32,
}

record!(BankFileId);
guarded!(ReadLedger, own: []);
