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
        /// Credited with deductions for others, and debited when they are remitted.
        DeductionsPayable,
        /// Credited with remittances.
        Remitted,
        /// Debited with overpaid wages, and credited as they are recovered or written off.
        OverpaymentsReceivable,
        /// Credited with overpaid wages, and debited with what is written off.
        OverpaidWages,
        /// Debited with money that is handed back.
        CashReceived,
        /// Debited with advance pay, and credited as timesheets account for it.
        Advances,
        /// Credited with the advance pay that is sent.
        AdvancesPaid,
        /// Credited with what was left in `ADVANCES` when an advance was closed.
        AdvancesClosed,
        /// Debited with the part of that which was not repaid.
        AdvancesWrittenOff,
        /// Debited with benefits, before any reduction.
        Benefits,
        /// Credited with the benefits and supportive services that go by EBT, warrant or deposit.
        BenefitsIssued,
        /// Debited with overissuances, and credited as they are recovered or given up.
        BenefitsReceivable,
        /// Credited with overissuances, and debited with what is given up.
        BenefitsOverissued,
        /// Debited with supportive services.
        SupportiveServices,
        /// Credited with what a site pays from its own cash, checks and stock.
        SiteFunds,
        /// Debited with a site's cash shortage, and credited with an overage.
        CashOverOrShort,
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
    /// The funding program, such as `PCSP` or `CF`. Empty for a remittance.
    pub program: String,
    /// The July-to-June year of the service, named for the year in which it starts.
    pub fiscal_year: i32,
    /// The pay date, or the day that it was recorded.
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
