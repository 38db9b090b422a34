//! Welfare-to-Work's supportive services: authorizing them, paying them and getting advances back.

pub mod ancillary;
pub mod authorization;
pub mod authorizing;
pub mod correcting;
pub mod counter;
pub mod line;
pub mod overpayments;
pub mod payment;
pub mod policy;
pub mod receipt;
pub mod transaction;
pub mod transmittal;
pub mod warrants;

pub use ancillary::AncillaryMaximum;
pub use authorization::{SupportAuthorization, SupportAuthorizationId, SupportAuthorizationStatus};
pub use line::{NeedCategory, PayeeKind, SupportLine, SupportLineId, SupportMethod};
pub use payment::{SupportPayment, SupportPaymentId, SupportStatus};
pub use receipt::Receipt;
pub use transaction::{SupportTransaction, SupportTransactionKind};
pub use transmittal::{Transmittal, TransmittalId};

use crate::prelude::*;

const LONGEST_CODE: usize = 8;

/// An aid, fund or pay code, in capitals.
pub(crate) fn code(problems: &mut Problems, field: &str, text: &str) -> String {
    let code = text.trim().to_ascii_uppercase();
    if !(1..=LONGEST_CODE).contains(&code.len())
        || !code.bytes().all(|byte| byte.is_ascii_alphanumeric())
    {
        problems.invalid(field, format!("give 1 to {LONGEST_CODE} letters or digits"));
    }
    code
}

/// What a night does to a payment that is not settled. Its case is locked.
pub(crate) async fn advance(tx: &Tx, case: &Case, it: SupportPayment) -> Result<()> {
    let county = County::of(tx, case.county_id).await?;
    match it.method {
        SupportMethod::Warrant | SupportMethod::Ebt => {
            warrants::advance(tx, (&county, case), it).await
        }
        _ => counter::advance(tx, &county, it).await.map(drop),
    }
}
