//! An agency's files, in the order in which they should be loaded.

mod lookup;
mod people;
mod plans;
mod reference;
mod visits;

use std::marker::PhantomData;

use almoner_core::intake::{Field, Importer, Kind, Row, Verdict};
use almoner_core::prelude::*;

use crate::texas;

pub const KINDS: &[Kind] = &[
    Kind::of::<RowByRow<crate::profiles::RecordPayerInput>>(),
    Kind::of::<RowByRow<crate::profiles::RecordBillCodeInput>>(),
    Kind::of::<RowByRow<crate::profiles::RecordAgencyInput>>(),
    Kind::of::<RowByRow<reference::StateNumberRow>>(),
    Kind::of::<RowByRow<crate::profiles::RecordPhoneListingInput>>(),
    Kind::of::<RowByRow<people::EmployerRow>>(),
    Kind::of::<RowByRow<people::MemberRow>>(),
    Kind::of::<RowByRow<people::EligibilityRow>>(),
    Kind::of::<RowByRow<people::AttendantRow>>(),
    Kind::of::<RowByRow<plans::AuthorizationRow>>(),
    Kind::of::<RowByRow<plans::ScheduleRow>>(),
    texas::VISITS_KIND,
    texas::PENDING_KIND,
    Kind::of::<RowByRow<visits::NonEvvRow>>(),
    Kind::of::<RowByRow<visits::VerdictRow>>(),
    Kind::of::<RowByRow<visits::ClaimRow>>(),
];

/// A row that is saved on its own, through the same service as its mutation.
#[async_trait::async_trait]
trait Sheet: Send + Sized + 'static {
    const KIND: &'static str;
    const ABOUT: &'static str;
    const PERMISSION: Permission;
    const FIELDS: &'static [Field];

    fn read(row: &mut Row<'_>) -> Option<Self>;

    /// What it is about. Two rows that differ about one thing are refused.
    fn subject(&self) -> Option<String>;

    async fn load(self, tx: &Tx) -> Verdict;
}

struct RowByRow<S>(PhantomData<S>);

#[async_trait::async_trait]
impl<S: Sheet> Importer for RowByRow<S> {
    const KIND: &'static str = S::KIND;
    const ABOUT: &'static str = S::ABOUT;
    const PERMISSION: Permission = S::PERMISSION;
    const FIELDS: &'static [Field] = S::FIELDS;
    type Input = S;

    fn read(row: &mut Row<'_>) -> Option<S> {
        S::read(row)
    }

    fn subject(row: &S) -> Option<(String, Days)> {
        Some((row.subject()?.to_uppercase(), Days::UNDATED))
    }

    async fn load(tx: &Tx, rows: Vec<S>) -> Result<Vec<Verdict>> {
        let mut verdicts = Vec::new();
        for row in rows {
            verdicts.push(row.load(tx).await);
        }
        Ok(verdicts)
    }
}
