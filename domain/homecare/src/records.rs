//! Reading a record that the caller has already been shown to reach.

use almoner_core::prelude::*;
pub(crate) use almoner_payments::refuse_own;

pub(crate) async fn read<R: Record>(db: &Connection, id: R::Id) -> Result<R> {
    let found = unscoped::<R>().filter(R::id_column().eq(id)).one(db).await?;
    found.ok_or_else(|| Error::fault(format!("{} is missing", id.reference())))
}

pub(crate) fn us_date(day: Date) -> String {
    day.0.format("%m/%d/%Y").to_string()
}
