use almoner_core::prelude::*;

pub use Model as LedgerLine;

id!(LedgerLineId, "LedgerLine");

code_enum! {
    /// A ledger account.
    #[graphql(name = "LedgerAccount")]
    pub enum Account {
        /// Debited with gross pay.
        Wages,
        /// Debited with the employer's own taxes.
        EmployerTaxes,
        /// Credited with what the recipient pays the provider directly.
        ShareOfCost,
        /// Credited with federal taxes, withheld and the employer's.
        FederalTaxesPayable,
        /// Credited with state taxes, withheld and the employer's.
        StateTaxesPayable,
        /// Credited with what the payee is sent.
        NetPay,
        /// Debited with the federal share of the cost.
        DueFromFederal,
        /// Debited with the state's share of the cost.
        DueFromState,
        /// Debited with the county's share of the cost.
        DueFromCounty,
        /// Credited with the whole cost.
        ProgramFunding,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "ledger_lines")]
#[graphql(name = "LedgerLineFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: LedgerLineId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    /// The lines with one source are an entry, and balance.
    #[graphql(skip)]
    pub source: Reference,
    /// The funding program, such as `PCSP`.
    pub program: String,
    /// The July-to-June year of the service, named for the year in which it starts.
    pub fiscal_year: i32,
    /// The pay date.
    pub posted_on: Date,
    /// The account.
    pub account: Account,
    /// The debit, or zero.
    pub debit: Cents,
    /// The credit, or zero.
    pub credit: Cents,
}

record!(LedgerLineId);
guarded!(ReadLedger, own: []);
