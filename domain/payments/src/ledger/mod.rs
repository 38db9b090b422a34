//! The double-entry ledger. Lines are only ever added, and each source posts once.

mod funding;
pub mod line;

use almoner_core::prelude::*;
use sea_orm::ExprTrait;

pub use funding::Funding;
pub use line::{Account, LedgerLine, LedgerLineId};

/// What one payment does to the books.
pub struct Entry {
    pub source: Reference,
    pub organization_id: OrganizationId,
    pub county_id: OrganizationId,
    pub program: String,
    pub fiscal_year: i32,
    pub posted_on: Date,
    pub debits: Vec<(Account, Cents)>,
    pub credits: Vec<(Account, Cents)>,
}

impl Entry {
    /// One sum from one account to another, in no funding program.
    pub fn transfer(
        source: Reference,
        (organization_id, county_id): (OrganizationId, OrganizationId),
        on: Date,
        (debit, credit): (Account, Account),
        amount: Cents,
    ) -> Self {
        Self {
            source,
            organization_id,
            county_id,
            program: String::new(),
            fiscal_year: fiscal_year(on),
            posted_on: on,
            debits: vec![(debit, amount)],
            credits: vec![(credit, amount)],
        }
    }
}

/// An account's totals over some lines.
#[derive(Clone, Debug, SimpleObject)]
#[graphql(name = "LedgerBalance")]
pub struct Balance {
    /// The account.
    pub account: Account,
    /// The sum of its debits.
    pub debits: Cents,
    /// The sum of its credits.
    pub credits: Cents,
}

/// The state's fiscal year runs July to June, and is named here for the year in which it starts.
pub fn fiscal_year(day: Date) -> i32 {
    day.year() - i32::from(day.month().number() < 7)
}

/// Fails, and so undoes the whole transaction, if any entry does not balance.
pub async fn post(tx: &Tx, entries: Vec<Entry>) -> Result<()> {
    let mut lines = Vec::new();
    for entry in entries {
        let total =
            |side: &[(Account, Cents)]| side.iter().map(|(_, amount)| *amount).sum::<Cents>();
        if total(&entry.debits) != total(&entry.credits) {
            return Err(Error::fault(format!(
                "the ledger entry for {} does not balance",
                entry.source
            )));
        }
        // A negative amount, such as a void's, goes on the other side.
        let credits =
            entry.credits.iter().map(|(account, amount)| (*account, Cents::ZERO - *amount));
        let signed = entry
            .debits
            .iter()
            .copied()
            .chain(credits)
            .filter(|(_, amount)| *amount != Cents::ZERO);
        let moving = signed.map(|(account, amount)| {
            (account, amount.above(Cents::ZERO), Cents::ZERO.above(amount))
        });
        lines.extend(moving.map(|(account, debit, credit)| LedgerLine {
            id: LedgerLineId::default(),
            organization_id: entry.organization_id,
            county_id: entry.county_id,
            source: entry.source.clone(),
            program: entry.program.clone(),
            fiscal_year: entry.fiscal_year,
            posted_on: entry.posted_on,
            account,
            debit,
            credit,
        }));
    }
    for (id, line) in tx.reserve::<LedgerLine>(lines.len()).await?.into_iter().zip(&mut lines) {
        line.id = id;
    }
    tx.insert_all(&lines).await
}

pub async fn balances(db: &Connection, lines: Select<line::Entity>) -> Result<Vec<Balance>> {
    use line::Column;
    // PostgreSQL sums big integers as decimals.
    let sum = |column: Column| ColumnTrait::sum(&column).cast_as("bigint");
    let totals = lines
        .select_only()
        .column(Column::Account)
        .expr(sum(Column::Debit))
        .expr(sum(Column::Credit));
    let mut totals: Vec<(Account, Cents, Cents)> =
        totals.group_by(Column::Account).into_tuple().all(db).await?;
    totals.sort();
    Ok(totals
        .into_iter()
        .map(|(account, debits, credits)| Balance { account, debits, credits })
        .collect())
}
