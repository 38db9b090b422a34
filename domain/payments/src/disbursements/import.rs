use almoner_core::intake::{Field, Importer, Row, Verdict};
use almoner_core::prelude::*;

use super::warrants::{self, ClearWarrantInput};
use super::{Column, Disbursement};

pub struct ClearedWarrants;

pub struct Cleared {
    number: String,
    amount: Cents,
    on: Date,
}

#[async_trait::async_trait]
impl Importer for ClearedWarrants {
    const KIND: &str = "cleared-warrants";
    const ABOUT: &str = "The warrants that the bank has paid, one row each.";
    const PERMISSION: Permission = Permission::ManagePayments;
    const FIELDS: &[Field] = &[
        Field::required("warrant_number", "Up to ten digits."),
        Field::required("amount", "What the bank paid. It must be the warrant's amount."),
        Field::required("cleared_on", "When it paid."),
    ];
    type Input = Cleared;

    fn read(row: &mut Row<'_>) -> Option<Cleared> {
        let (number, amount, on) =
            (row.digits("warrant_number", 10), row.get("amount"), row.get("cleared_on"));
        Some(Cleared { number: number?, amount: amount?, on: on? })
    }

    fn subject(row: &Cleared) -> Option<(String, Days)> {
        Some((row.number.clone(), Days::UNDATED))
    }

    async fn load(tx: &Tx, rows: Vec<Cleared>) -> Result<Vec<Verdict>> {
        let mut verdicts = Vec::new();
        for row in rows {
            verdicts.push(load_row(tx, row).await);
        }
        Ok(verdicts)
    }
}

async fn load_row(tx: &Tx, row: Cleared) -> Verdict {
    let found = tx
        .may(Permission::ManagePayments)?
        .select::<Disbursement>()
        .filter(Column::WarrantNumber.eq(row.number));
    let warrant = found.one(tx.db()).await?.ok_or_else(|| not_found("warrantNumber", "warrant"))?;
    if warrant.amount != row.amount {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "amount",
            format!("the warrant is for {}; take the difference up with the bank", warrant.amount),
        ));
    }
    Ok(warrants::save_clearing(
        tx,
        ClearWarrantInput { disbursement_id: warrant.id, cleared_on: row.on },
    )
    .await?
    .outcome)
}
