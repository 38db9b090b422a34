//! Supportive services, as they are claimed.

use almoner_benefits::sites::Site;
use almoner_benefits::support::{SupportLine, SupportPayment, SupportTransaction};
use almoner_core::db::by_id;
use almoner_core::prelude::{Record, Result, unscoped};
use futures::FutureExt;

use super::builder::{derived, table};
use super::{Source, Table};

pub(super) fn tables() -> Vec<Table> {
    let tables = [
        table::<Site>("sites", "One row per site that pays supportive services.")
            .column("site_id", "Its key.", |s| s.id.0)
            .column("name", "Its name.", |s| s.name.clone())
            .owned_by(|s| s.organization_id.0),
        table::<SupportPayment>(
            "support_payment_details",
            "One row per payment of supportive services, with its payee.",
        )
        .column("support_payment_id", "The payment.", |p| p.id.0)
        .column("made_out_to", "The name on it.", |p| p.made_out_to.clone())
        .owned_by(|p| p.organization_id.0)
        .into_restricted(),
        transactions(),
    ];
    tables.map(Table::into_benefits).into()
}

fn transactions() -> Table {
    derived(
        "support_transactions",
        "One row per line of a participant's ledger.",
        |source, rows| joined(source, rows).boxed(),
    )
    .column("support_transaction_id", "Its key.", |(t, ..)| t.id.0)
    .column("support_payment_id", "The payment.", |(t, ..)| t.payment_id.0)
    .column("site_id", "The site.", |(t, ..)| t.site_id.0)
    .column("case_id", "The case.", |(t, ..)| t.case_id.0)
    .column("person_id", "The participant.", |(t, ..)| t.person_id.0)
    .column("kind", "ISSUANCE, CANCELLATION, ADJUSTMENT or REPAYMENT.", |(t, ..)| {
        t.kind.to_string()
    })
    .column("need_category", "CHILD_CARE, TRANSPORTATION or ANCILLARY.", |(t, ..)| {
        t.category.to_string()
    })
    .column("need_type", "The need, in the county's words.", |(_, l, _)| l.need_type.clone())
    .column("method", "CASH, CHECK, WARRANT, EBT, BUS_TOKEN or BUS_TICKET.", |(.., p)| {
        p.method.to_string()
    })
    .column("aid_code", "Its aid code.", |(_, l, _)| l.aid_code.clone())
    .column("fund_code", "Its fund code.", |(_, l, _)| l.fund_code.clone())
    .column("pay_code", "Its pay code.", |(_, l, _)| l.pay_code.clone())
    .column("state_pin", "The State PIN on file that day.", |(t, ..)| t.state_pin.clone())
    .column("is_employed", "Whether the participant was employed.", |(_, l, _)| l.is_employed)
    .column("service_month", "The first day of the service's month.", |(t, ..)| t.service_month)
    .column("control_number", "The payment's control number.", |(.., p)| p.control_number.clone())
    .column("issued_on", "When the payment was issued.", |(.., p)| p.issued_on)
    .column("posted_on", "The transaction date.", |(t, ..)| t.posted_on)
    .column("amount", "How much. Money that comes back is negative.", |(t, ..)| t.amount)
    .by_month(|(t, ..)| t.posted_on.month())
    .owned_by(|(t, ..)| t.organization_id.0)
}

async fn joined(
    source: &Source,
    rows: Vec<SupportTransaction>,
) -> Result<Vec<(SupportTransaction, SupportLine, SupportPayment)>> {
    let (lines, payments): (Vec<_>, Vec<_>) =
        rows.iter().map(|it| (it.line_id, it.payment_id)).unzip();
    let lines = by_id(
        source.db.matching(unscoped::<SupportLine>(), SupportLine::id_column(), &lines).await?,
    );
    let payments = by_id(
        source
            .db
            .matching(unscoped::<SupportPayment>(), SupportPayment::id_column(), &payments)
            .await?,
    );
    let join = |it: SupportTransaction| {
        let (line, payment) = (lines[&it.line_id].clone(), payments[&it.payment_id].clone());
        (it, line, payment)
    };
    Ok(rows.into_iter().map(join).collect())
}
