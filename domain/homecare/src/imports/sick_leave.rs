use almoner_core::intake::{Field, Importer, Row, Verdict};
use almoner_core::prelude::*;

use crate::providers::{Provider, provider};
use crate::sick_leave::{self, CarryOverSickLeaveInput};

pub(super) struct SickLeave;

#[async_trait::async_trait]
impl Importer for SickLeave {
    const KIND: &str = "sick-leave";
    const ABOUT: &str =
        "Sick leave earned under the old system, one row per provider who has earned it.";
    const PERMISSION: Permission = Permission::ManagePayments;
    const FIELDS: &[Field] = &[
        Field::required("provider_number", "Nine digits."),
        Field::required("usable_from", "The day from which they could use it."),
        Field::optional("used_hours", "What they have used since last July 1."),
    ];
    type Input = (String, Date, Minutes);

    fn read(row: &mut Row<'_>) -> Option<Self::Input> {
        let (number, usable_from) =
            (row.digits("provider_number", provider::NUMBER_LENGTH), row.get("usable_from"));
        let used = row.get("used_hours").unwrap_or_default();
        Some((number?, usable_from?, used))
    }

    fn subject((number, ..): &Self::Input) -> Option<(String, Days)> {
        Some((number.clone(), Days::UNDATED))
    }

    async fn load(tx: &Tx, rows: Vec<Self::Input>) -> Result<Vec<Verdict>> {
        let mut verdicts = Vec::new();
        for row in rows {
            verdicts.push(load_row(tx, row).await);
        }
        Ok(verdicts)
    }
}

async fn load_row(
    tx: &Tx,
    (number, usable_from, used_minutes): (String, Date, Minutes),
) -> Verdict {
    let found = tx
        .may(Permission::ManagePayments)?
        .select::<Provider>()
        .filter(provider::Column::Number.eq(number));
    let provider_id =
        found.one(tx.db()).await?.ok_or_else(|| not_found("providerNumber", "provider"))?.id;
    Ok(sick_leave::save_carried(
        tx,
        CarryOverSickLeaveInput { provider_id, usable_from, used_minutes },
    )
    .await?
    .outcome)
}
