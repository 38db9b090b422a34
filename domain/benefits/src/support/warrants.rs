//! Warrants and EBT credits, which the nightly run issues.

use almoner_casework::county::TimeOfDay;
use almoner_payments::disbursements::{self, Disbursement, DisbursementStatus, Due};

use super::line::{self, SupportLineStatus};
use super::payment::{self, Column};
use super::{
    PayeeKind, SupportLineId, SupportMethod, SupportPayment, SupportPaymentId,
    SupportStatus as Status,
};
use crate::issuances::ebt::{self, EbtCredit, EbtType};
use crate::prelude::*;
use crate::sites::{Duty, Site};
use crate::vendors::Vendor;

const MAIL_TIME: TimeOfDay = TimeOfDay::hour(12);

/// A warrant or EBT credit for authorized lines. They join any that is queued for the same payee
/// and reference.
#[derive(Clone, Debug, InputObject)]
pub struct QueueSupportPaymentInput {
    /// Unpaid lines of one site, participant, method, payee and reference.
    pub line_ids: Vec<SupportLineId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A warrant to keep from the mail, which can be done until noon on the business day after its
/// issue.
#[derive(Clone, Debug, InputObject)]
pub struct HoldSupportWarrantInput {
    /// The warrant.
    pub support_payment_id: SupportPaymentId,
    /// False mails one that is held.
    #[graphql(default_with = "true")]
    pub is_held: bool,
}

pub async fn queue(tx: &Tx, input: QueueSupportPaymentInput) -> Result<SupportPayment> {
    let (county, lines) = payment::payable(tx, &input.line_ids).await?;
    let new = SupportPayment::new(tx, &county, &lines).await?;
    Site::for_duty(tx, new.site_id, Duty::Authorize).await?;
    if !new.method.is_central() {
        return Err(refuse(
            ErrorCode::MethodNotAllowed,
            "lineIds",
            "a clerk prepares cash or a check, with prepareSupportPayment",
        ));
    }
    if new.method == SupportMethod::Warrant {
        require_mailable(tx.db(), &new).await?;
    }
    let queued = unscoped::<SupportPayment>()
        .filter(Column::CaseId.eq(new.case_id))
        .filter(Column::Status.eq(Status::Queued))
        .filter(Column::ReissueOfId.is_null());
    let terms = |it: &SupportPayment| {
        (it.site_id, it.person_id, it.method, it.payee, it.vendor_id, it.reference.clone())
    };
    let payment = match queued.all(tx.db()).await?.into_iter().find(|it| terms(it) == terms(&new)) {
        Some(before) => {
            let mut after = SupportPayment {
                amount: before.amount + new.amount,
                ..before.step(tx, Status::Queued, None)
            };
            after.line_ids.extend(new.line_ids.0);
            tx.change("queueSupportPayment", &before, after).await?
        }
        None => add(tx, "queueSupportPayment", new.step(tx, Status::Queued, None)).await?,
    };
    line::mark(tx, &lines, SupportLineStatus::InPayment, Some(payment.id)).await.map(|()| payment)
}

pub async fn hold(tx: &Tx, input: HoldSupportWarrantInput) -> Result<SupportPayment> {
    let before =
        SupportPayment::to_edit(tx, Permission::WorkSupport, input.support_payment_id).await?;
    Site::for_duty(tx, before.site_id, Duty::Authorize).await?;
    let status = match (before.status, input.is_held) {
        (Status::Issued, true) if before.mails_at > Some(tx.now()) => Status::Held,
        (Status::Held, false) => Status::Mailed,
        (_, true) => {
            return Err(
                before.cannot("held, which is for an issued warrant until it is mailed at noon")
            );
        }
        (_, false) => return Err(before.cannot("released")),
    };
    tx.change("holdSupportWarrant", &before, before.step(tx, status, None)).await
}

/// The warrant that stands for a payment, which may have replaced its first.
pub(super) async fn standing(db: &Connection, it: &SupportPayment) -> Result<Option<Disbursement>> {
    let sent =
        unscoped::<Disbursement>().filter(disbursements::Column::Source.eq(it.id.reference()));
    Ok(sent.filter(disbursements::Column::Status.ne(DisbursementStatus::Voided)).one(db).await?)
}

/// A provider's warrant goes to the provider, and any other to the participant.
async fn require_mailable(db: &Connection, it: &SupportPayment) -> Result<()> {
    let address = match Vendor::to_pay(db, it.vendor_id).await? {
        Some(provider) if it.payee == PayeeKind::Provider => provider.address,
        _ => read::<Person>(db, it.person_id).await?.address,
    };
    let missing = || {
        refuse(
            ErrorCode::NoMailingAddress,
            "",
            "a warrant needs a mailing address; record one, or pay another way",
        )
    };
    address.lines().map(drop).ok_or_else(missing)
}

async fn issue(
    tx: &Tx,
    (county, case): (&County, &Case),
    before: &SupportPayment,
) -> Result<SupportPayment> {
    let (source, today) = (before.id.reference(), county.today);
    let mut after = SupportPayment {
        issued_on: Some(today),
        posted_on: Some(today),
        ..before.step(tx, Status::Issued, None)
    };
    if before.method == SupportMethod::Ebt {
        ebt::queue(
            tx,
            EbtCredit::new(
                case,
                source,
                (EbtType::Cash, &before.control_number),
                before.amount,
                (today.month(), today),
            ),
        )
        .await?;
    } else {
        require_mailable(tx.db(), before).await?;
        let due = Due {
            organization_id: before.organization_id,
            payee_id: before.person_id,
            made_out_to: before.vendor_id.map(|_| before.made_out_to.clone()),
            source: source.clone(),
            batch: source,
            amount: before.amount,
            on: today,
            account: None,
        };
        after.number =
            disbursements::issue(tx, vec![due]).await?.pop().and_then(|it| it.warrant_number);
        after.mails_at = Some(MAIL_TIME.on(county.business_days_after(today, 1)?, county.zone));
    }
    after.post(tx).await?;
    after.mark_lines(tx, SupportLineStatus::Paid).await.map(|()| after)
}

pub(super) async fn advance(
    tx: &Tx,
    place: (&County, &Case),
    before: SupportPayment,
) -> Result<()> {
    let after = match (before.status, standing(tx.db(), &before).await?.map(|it| it.status)) {
        (Status::Queued, _) => issue(tx, place, &before).await?,
        (Status::Issued, _) if before.mails_at <= Some(tx.now()) => {
            before.step(tx, Status::Mailed, None)
        }
        (_, Some(DisbursementStatus::Cleared)) => before.step(tx, Status::Cashed, None),
        _ => return Ok(()),
    };
    tx.change("advanceSupportPayment", &before, after).await.map(drop)
}
