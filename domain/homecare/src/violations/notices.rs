//! Telling a provider and their recipients of a violation (the SOC 2257 series).

use almoner_casework::documents::{Form, issue_form};
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, Program};
use almoner_registry::people::Person;

use super::Violation;
use crate::assignments::{Assignment, assignment};
use crate::records::{read, us_date};

pub(super) async fn send(tx: &Tx, violation: &Violation) -> Result<()> {
    let provider: Person = read(tx.db(), violation.provider_id.person()).await?;
    let jobs = unscoped::<Assignment>()
        .filter(assignment::Column::ProviderId.eq(violation.provider_id))
        .all(tx.db())
        .await?;
    let recipients = Document::set(
        jobs.iter().filter(|job| job.days().last >= tx.today()).map(|job| job.case_id).collect(),
    )
    .0;
    tx.lock::<Case>(&[&recipients[..], &[violation.case_id]].concat()).await?;

    let letters = recipients
        .into_iter()
        .map(|case| (case, None))
        .chain([(violation.case_id, Some(provider.id))]);
    for (case, outsider) in letters {
        let dates = [
            ("trainBy", violation.train_by),
            ("disputeBy", violation.dispute_by),
            ("suspendedFrom", violation.suspended_from),
            ("suspendedTo", violation.suspended_to),
        ];
        let mut values =
            dates.map(|(name, day)| (name, day.map(us_date).unwrap_or_default())).to_vec();
        values.extend([
            ("month", violation.month.first_day().0.format("%m/%Y").to_string()),
            ("providerName", provider.full_name()),
            ("level", violation.level.unwrap_or_default().to_string()),
        ]);
        let form = Form {
            form_number: "SOC 2257",
            program: Program::Ihss,
            outsider,
            record: violation.id.reference(),
            values,
        };
        issue_form(tx, &read(tx.db(), case).await?, form).await?;
    }
    Ok(())
}
