//! Cash, checks and bus fares, which one clerk prepares and another hands over.

use super::ancillary::{self, Enrollment};
use super::line::{ClaimCodesInput, SupportLineStatus};
use super::payment::{self, Column};
use super::policy::{
    CASH_PAYMENT_MAXIMUM, CHECK_DAYS, CHECK_MAXIMUM, NON_POSTING_DAYS, ONE_CHECK_POSTED_A_DAY,
};
use super::{
    NeedCategory, PayeeKind, SupportLine, SupportLineId, SupportMethod as Method, SupportPayment,
    SupportPaymentId, SupportStatus as Status,
};
use crate::prelude::*;
use crate::sites::{Duty, Site, SiteEntryKind, SiteId, Stock, me, require_apart};
use crate::vendors::Vendor;

const DECIDED: &str = "authorized, approved or signed this";

code_enum! {
    /// How a clerk knows the payee.
    pub enum Identification {
        /// By photo identification.
        PhotoId,
        /// By the case manager's word.
        CaseManager,
    }
}

/// Cash or a check for authorized lines. Cash leaves the log now, and a check takes the next
/// number.
#[derive(Clone, Debug, InputObject)]
pub struct PrepareSupportPaymentInput {
    /// Unpaid lines of one site, participant, method, payee and reference.
    pub line_ids: Vec<SupportLineId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Tokens or tickets from a site's stock.
#[derive(Clone, Debug, InputObject)]
pub struct PrepareBusFareInput {
    /// The site.
    pub site_id: SiteId,
    /// The case.
    pub case_id: CaseId,
    /// The participant.
    pub person_id: PersonId,
    /// `BUS_TOKEN` or `BUS_TICKET`.
    pub method: Method,
    /// How many.
    pub quantity: u16,
    /// How it is claimed.
    pub codes: ClaimCodesInput,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A check for a supervisor or alternate to sign.
#[derive(Clone, Debug, InputObject)]
pub struct SignSupportCheckInput {
    /// The check.
    pub support_payment_id: SupportPaymentId,
}

/// A second clerk's handover. It posts the payment.
#[derive(Clone, Debug, InputObject)]
pub struct HandOverSupportPaymentInput {
    /// The payment.
    pub support_payment_id: SupportPaymentId,
    /// Whether the payee has signed for it, as they must.
    pub is_signed_for: bool,
    /// How the payee is known. A check needs this.
    pub identification: Option<Identification>,
}

/// Receipts and vouchers run from 1 in each site, month and method. A voided number stays used.
async fn store(tx: &Tx, site: &Site, mut new: SupportPayment) -> Result<SupportPayment> {
    let number = match new.method {
        Method::Check => site.take_check(tx).await? as u64,
        method => {
            unscoped::<SupportPayment>()
                .filter(Column::SiteId.eq(site.id))
                .filter(Column::Method.eq(method))
                .filter(Column::EnteredOn.gte(new.entered_on.month().first_day()))
                .count(tx.db())
                .await?
                + 1
        }
    };
    (new.number, new.preparer_id) = (Some(number.to_string()), Some(me(tx)?));
    move_stock(tx, site, &new, -1).await?;
    let new = add(tx, "prepareSupportPayment", new.step(tx, Status::Prepared, None)).await?;
    new.mark_lines(tx, SupportLineStatus::InPayment).await.map(|()| new)
}

/// Takes a payment's cash or fares out of the log, or with a `sign` of 1 puts them back.
pub(super) async fn move_stock(
    tx: &Tx,
    site: &Site,
    it: &SupportPayment,
    sign: i32,
) -> Result<Site> {
    let (amount, source) = (it.amount.times(sign.into()), Some(it.id.reference()));
    match it.method.stock() {
        Some(Stock::Cash) => site.move_cash(tx, SiteEntryKind::Disbursed, amount, source).await,
        Some(stock) => {
            site.move_fares(
                tx,
                (stock, SiteEntryKind::Disbursed),
                (it.quantity.unwrap_or(0) * sign, amount),
                source,
            )
            .await
        }
        None => Ok(site.clone()),
    }
}

pub async fn prepare(tx: &Tx, input: PrepareSupportPaymentInput) -> Result<SupportPayment> {
    let (county, lines) = payment::payable(tx, &input.line_ids).await?;
    let new = SupportPayment::new(tx, &county, &lines).await?;
    let site = Site::for_duty(tx, new.site_id, Duty::Clerk).await?;
    require_apart(tx, &new.decider_ids, DECIDED)?;
    let (total, most) = match new.method {
        Method::Check => (new.amount, county.rule(&CHECK_MAXIMUM, county.today)?.value),
        Method::Cash => {
            let today = unscoped::<SupportPayment>()
                .filter(Column::PersonId.eq(new.person_id))
                .filter(Column::Method.eq(Method::Cash))
                .filter(Column::EnteredOn.eq(county.today))
                .filter(Column::Status.is_not_in([Status::NonIssue, Status::Void]));
            (
                new.amount + today.all(tx.db()).await?.iter().map(|it| it.amount).sum(),
                county.rule(&CASH_PAYMENT_MAXIMUM, county.today)?.value,
            )
        }
        _ => {
            return Err(refuse(
                ErrorCode::MethodNotAllowed,
                "lineIds",
                "a warrant or EBT credit is queued, with queueSupportPayment",
            ));
        }
    };
    if total > most {
        return Err(refuse(
            ErrorCode::LimitExceeded,
            "lineIds",
            format!(
                "that makes {total} in one check or one day's cash, and the most is {most}; give fewer lines"
            ),
        ));
    }
    store(tx, &site, new).await
}

pub async fn prepare_fare(tx: &Tx, input: PrepareBusFareInput) -> Result<SupportPayment> {
    let PrepareBusFareInput { case_id, person_id, method, .. } = input;
    let (site, case) =
        ancillary::participant(tx, (input.site_id, Duty::Clerk), case_id, person_id).await?;
    let (county, today, mut problems) =
        (County::of(tx, case.county_id).await?, tx.today(), Problems::default());
    let stock = method.stock().filter(|it| *it != Stock::Cash).ok_or_else(|| {
        refuse(ErrorCode::MethodNotAllowed, "method", "give BUS_TOKEN or BUS_TICKET")
    })?;
    if input.quantity == 0 {
        problems.invalid("quantity", "give one or more");
    }
    problems
        .keep(Enrollment::of(tx.db(), person_id).await?.require(Days::new(today, Some(today))))?;
    let ClaimCodesInput { aid_code, fund_code, pay_code, is_employed } =
        input.codes.checked(&mut problems);
    problems.finish()?;
    let line = SupportLine {
        id: tx.next_id::<SupportLine>().await?,
        organization_id: case.organization_id,
        site_id: site.id,
        case_id,
        person_id,
        authorization_id: None,
        payment_id: None,
        vendor_id: None,
        category: NeedCategory::Transportation,
        need_type: "Bus fare".into(),
        amount: stock.worth(&county, input.quantity.into())?,
        method,
        payee: PayeeKind::Participant,
        reference: None,
        aid_code,
        fund_code,
        pay_code,
        is_employed,
        starts_on: today,
        ends_on: today,
        entered_on: today,
        status: SupportLineStatus::Unpaid,
    };
    tx.insert(&line).await?;
    let new = SupportPayment {
        quantity: Some(input.quantity.into()),
        ..SupportPayment::new(tx, &county, &[line]).await?
    };
    store(tx, &site, new).await
}

pub async fn sign(tx: &Tx, input: SignSupportCheckInput) -> Result<SupportPayment> {
    let before =
        SupportPayment::to_edit(tx, Permission::WorkSupport, input.support_payment_id).await?;
    Site::for_duty(tx, before.site_id, Duty::Approve).await?;
    if (before.method, before.status) != (Method::Check, Status::Prepared) {
        return Err(before.cannot("signed"));
    }
    let mut others = Vec::from_iter(before.preparer_id);
    for line in before.lines(tx.db()).await? {
        others.extend(
            read_optional::<super::SupportAuthorization>(tx.db(), line.authorization_id)
                .await?
                .map(|it| it.author_id),
        );
    }
    require_apart(tx, &others, "authorized or prepared this")?;
    let mut after = before.step(tx, Status::Signed, None);
    after.decider_ids.push(me(tx)?);
    tx.change("signSupportCheck", &before, after).await
}

pub async fn hand_over(tx: &Tx, input: HandOverSupportPaymentInput) -> Result<SupportPayment> {
    let before =
        SupportPayment::to_edit(tx, Permission::WorkSupport, input.support_payment_id).await?;
    let (site, is_check) =
        (Site::for_duty(tx, before.site_id, Duty::Clerk).await?, before.method == Method::Check);
    if before.status != if is_check { Status::Signed } else { Status::Prepared } {
        return Err(before.cannot("handed over"));
    }
    require_apart(tx, &before.decider_ids, DECIDED)?;
    require_apart(tx, before.preparer_id.as_slice(), "prepared this")?;
    Vendor::to_pay(tx.db(), before.vendor_id).await?;
    let (county, mut problems) = (County::of(tx, before.county_id).await?, Problems::default());
    if !input.is_signed_for {
        problems.add(ErrorCode::Required, "isSignedFor", "the payee must sign for it");
    }
    if is_check && input.identification.is_none() {
        problems.add(
            ErrorCode::Required,
            "identification",
            "a check needs photo identification, or the case manager's word",
        );
    }
    problems.finish()?;
    if before.method == Method::Cash {
        site.claim(tx, before.amount).await?;
    }
    let expires_on =
        Some(county.today.plus_days(county.rule(&CHECK_DAYS, county.today)?.value.into()))
            .filter(|_| is_check);
    let after = SupportPayment {
        issued_on: Some(county.today),
        expires_on,
        ..before.step(tx, Status::Issued, input.identification.map(|it| it.to_string()))
    };
    after.mark_lines(tx, SupportLineStatus::Paid).await?;
    advance(tx, &county, tx.change("handOverSupportPayment", &before, after).await?).await
}

async fn may_post(db: &Connection, county: &County, it: &SupportPayment) -> Result<bool> {
    let (today, closed_days) = (county.today, county.rule(&NON_POSTING_DAYS, county.today)?.value);
    if closed_days > 0
        && county.business_days_after(today, closed_days.into())?.month() > today.month()
    {
        return Ok(false);
    }
    let checks = unscoped::<SupportPayment>()
        .filter(Column::PersonId.eq(it.person_id))
        .filter(Column::Method.eq(Method::Check))
        .filter(Column::PostedOn.eq(today));
    Ok(it.method != Method::Check
        || !county.rule(&ONE_CHECK_POSTED_A_DAY, today)?.value
        || checks.one(db).await?.is_none())
}

/// Posts what has been handed over, on the first day that allows it, and lets a check expire.
pub(super) async fn advance(
    tx: &Tx,
    county: &County,
    before: SupportPayment,
) -> Result<SupportPayment> {
    if before.status == Status::Issued && may_post(tx.db(), county, &before).await? {
        before.post(tx).await?;
        let after = SupportPayment {
            posted_on: Some(county.today),
            ..before.step(tx, Status::Posted, None)
        };
        return tx.change("postSupportPayment", &before, after).await;
    }
    if before.status == Status::Posted && before.expires_on.is_some_and(|last| last < county.today)
    {
        return tx
            .change("expireSupportCheck", &before, before.step(tx, Status::Expired, None))
            .await;
    }
    Ok(before)
}
