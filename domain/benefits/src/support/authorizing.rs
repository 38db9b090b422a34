use almoner_casework::approvals::{
    self, Approval, ApprovalStatus, ApprovalSubject, WithdrawApprovalInput,
};

use super::ancillary::{self, Enrollment};
use super::line::{self, ClaimCodesInput, SupportLineStatus};
use super::policy::{CASH_PAYMENT_MAXIMUM, CHECK_MAXIMUM, CHECK_MINIMUM, SUPPORT_APPROVAL_ABOVE};
use super::{
    NeedCategory, PayeeKind, SupportAuthorization, SupportAuthorizationId,
    SupportAuthorizationStatus as Status, SupportLine, SupportMethod,
};
use crate::prelude::*;
use crate::sites::{Duty, Site, SiteId, me};
use crate::vendors::{Vendor, VendorId};

const MOST_LINES: usize = 50;
const LONGEST_CHILD_CARE: i64 = 31;

/// One need, to be paid in one way.
#[derive(Clone, Debug, InputObject)]
pub struct SupportLineInput {
    /// What it is for.
    pub category: NeedCategory,
    /// The need, in the county's words.
    pub need_type: String,
    /// How much.
    pub amount: Cents,
    /// `CASH`, `CHECK`, `WARRANT` or `EBT`.
    pub method: SupportMethod,
    /// To whom.
    #[graphql(default_with = "PayeeKind::Participant")]
    pub payee: PayeeKind,
    /// The vendor or provider, unless it is for the participant alone.
    pub vendor_id: Option<VendorId>,
    /// Whether there is a written estimate or receipt. A vendor's check needs one.
    #[graphql(default)]
    pub has_estimate: bool,
    /// The invoice or account that the payment names.
    pub reference: Option<String>,
    /// How it is claimed.
    pub codes: ClaimCodesInput,
}

/// A case manager's authorization. It waits for a supervisor if it is above the limit, with the
/// participant's others of the day in its categories, or if it passes their ancillary maximum.
#[derive(Clone, Debug, InputObject)]
pub struct AuthorizeSupportInput {
    /// The site.
    pub site_id: SiteId,
    /// The case.
    pub case_id: CaseId,
    /// The participant.
    pub person_id: PersonId,
    /// The activity that it supports.
    pub activity: String,
    /// The first day of service.
    pub starts_on: Date,
    /// The last.
    pub ends_on: Date,
    /// What is to be paid.
    pub lines: Vec<SupportLineInput>,
    /// Why it is wanted, though the same need is covered on some of these days.
    pub duplicate_reason: Option<String>,
    /// An unpaid one that this cancels, to change an amount or payee. Its approval does not carry
    /// over.
    pub replaces_id: Option<SupportAuthorizationId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// An authorization whose unpaid lines are not to be paid.
#[derive(Clone, Debug, InputObject)]
pub struct CancelSupportAuthorizationInput {
    /// The authorization.
    pub support_authorization_id: SupportAuthorizationId,
    /// Why.
    pub reason: String,
}

async fn check_payment(
    db: &Connection,
    county: &County,
    it: &SupportLineInput,
    problems: &mut Problems,
) -> Result<()> {
    let (least, most) = (
        county.rule(&CHECK_MINIMUM, county.today)?.value,
        county.rule(&CHECK_MAXIMUM, county.today)?.value,
    );
    if !it.amount.is_positive() {
        problems.invalid("lines", "give amounts above zero");
    } else if it.method == SupportMethod::Check && !(least..=most).contains(&it.amount) {
        problems.add(
            ErrorCode::LimitExceeded,
            "lines",
            format!("a check is from {least} to {most}; give more lines, or a warrant"),
        );
    }
    let vendor = match it.vendor_id {
        Some(id) => problems.keep(Vendor::of_county(db, county.id, id).await)?,
        None => None,
    };
    let (has_vendor, is_fare) = (
        it.payee != PayeeKind::Participant,
        matches!(it.method, SupportMethod::BusToken | SupportMethod::BusTicket),
    );
    let rules = [
        (
            is_fare,
            ErrorCode::MethodNotAllowed,
            "bus fares need no authorization; use prepareBusFare",
        ),
        (
            has_vendor != it.vendor_id.is_some(),
            ErrorCode::InvalidInput,
            "name a vendor for any payee but the participant, and only then",
        ),
        (
            has_vendor && matches!(it.method, SupportMethod::Cash | SupportMethod::Ebt),
            ErrorCode::MethodNotAllowed,
            "a vendor is paid by check or warrant",
        ),
        (
            has_vendor && it.method == SupportMethod::Check && !it.has_estimate,
            ErrorCode::Required,
            "a vendor's check needs a written estimate or receipt",
        ),
        (
            vendor.as_ref().is_some_and(|it| it.is_suspended),
            ErrorCode::PayeeTypeNotAllowed,
            "the vendor is suspended; choose another",
        ),
        (
            it.payee == PayeeKind::Provider
                && vendor.is_some_and(|it| it.provider_number.is_none()),
            ErrorCode::PayeeTypeNotAllowed,
            "the vendor has no provider number; pay it FOR the participant",
        ),
    ];
    rules
        .into_iter()
        .filter(|(holds, ..)| *holds)
        .for_each(|(_, code, message)| problems.add(code, "lines", message));
    Ok(())
}

/// Checks new lines against the participant's others, and says whether they need a supervisor.
fn is_above_limit(
    county: &County,
    it: &SupportAuthorization,
    (new, old): (&[SupportLine], &[SupportLine]),
    problems: &mut Problems,
) -> Result<bool> {
    let cash = new
        .iter()
        .chain(old)
        .filter(|line| (line.method, line.entered_on) == (SupportMethod::Cash, county.today));
    let most = county.rule(&CASH_PAYMENT_MAXIMUM, county.today)?.value;
    if cash.map(|line| line.amount).sum::<Cents>() > most
        && new.iter().any(|line| line.method == SupportMethod::Cash)
    {
        problems.add(
            ErrorCode::LimitExceeded,
            "lines",
            format!("a participant gets at most {most} in cash in a day; pay the rest by check"),
        );
    }
    let is_twin = |a: &SupportLine, b: &SupportLine| {
        a.category == b.category
            && a.need_type.eq_ignore_ascii_case(&b.need_type)
            && a.starts_on <= b.ends_on
            && b.starts_on <= a.ends_on
    };
    if let Some(twin) = old
        .iter()
        .find(|old| it.duplicate_reason.is_none() && new.iter().any(|new| is_twin(new, old)))
    {
        problems.add(
            ErrorCode::PossibleDuplicate,
            "duplicateReason",
            format!(
                "{} is covered from {} to {}; give a reason to go on",
                twin.need_type, twin.starts_on, twin.ends_on
            ),
        );
    }
    let limit = county.rule(&SUPPORT_APPROVAL_ABOVE, county.today)?.value;
    let is_like_new = |line: &&SupportLine| {
        line.entered_on == county.today && new.iter().any(|own| own.category == line.category)
    };
    let earlier: Cents = old.iter().filter(is_like_new).map(|line| line.amount).sum();
    Ok(it.total + earlier > limit)
}

pub async fn authorize(tx: &Tx, input: AuthorizeSupportInput) -> Result<SupportAuthorization> {
    let AuthorizeSupportInput { case_id, person_id, starts_on, ends_on, .. } = input;
    if let Some(id) = input.replaces_id {
        let old = cancel(
            tx,
            CancelSupportAuthorizationInput {
                support_authorization_id: id,
                reason: "Another took its place.".into(),
            },
        )
        .await?;
        if (old.status, old.case_id, old.person_id) != (Status::Cancelled, case_id, person_id) {
            return Err(not_found("replacesId", "unpaid authorization of this participant"));
        }
    }
    let (site, case) =
        ancillary::participant(tx, (input.site_id, Duty::Authorize), case_id, person_id).await?;
    let (county, db, mut problems) =
        (County::of(tx, case.county_id).await?, tx.db(), Problems::default());
    if !(1..=MOST_LINES).contains(&input.lines.len()) {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "lines",
            format!("give 1 to {MOST_LINES} lines"),
        ));
    }
    if let Some(days) = problems.keep(Days::checked(starts_on, Some(ends_on)))? {
        problems.keep(Enrollment::of(db, person_id).await?.require(days))?;
        if days.count() > LONGEST_CHILD_CARE
            && input.lines.iter().any(|line| line.category == NeedCategory::ChildCare)
        {
            problems.add(ErrorCode::RangeTooLong, "endsOn", format!("child care here is for one occasion of up to {LONGEST_CHILD_CARE} days; use requestChildCare for more"));
        }
    }
    let mut it = SupportAuthorization {
        id: tx.next_id::<SupportAuthorization>().await?,
        organization_id: case.organization_id,
        site_id: site.id,
        case_id,
        person_id,
        approval_id: None,
        author_id: me(tx)?,
        approver_ids: Document::default(),
        author: tx.actor().name().to_owned(),
        activity: problems.text("activity", &input.activity),
        starts_on,
        ends_on,
        total: input.lines.iter().map(|line| line.amount).sum(),
        status: Status::Authorized,
        is_over_maximum: false,
        duplicate_reason: problems
            .optional_note("duplicateReason", input.duplicate_reason.as_deref()),
        authorized_on: county.today,
    };
    let mut lines = Vec::new();
    for (id, line) in
        tx.reserve::<SupportLine>(input.lines.len()).await?.into_iter().zip(&input.lines)
    {
        check_payment(db, &county, line, &mut problems).await?;
        let SupportLineInput { category, amount, method, payee, vendor_id, .. } = *line;
        let ClaimCodesInput { aid_code, fund_code, pay_code, is_employed } =
            line.codes.checked(&mut problems);
        lines.push(SupportLine {
            id,
            organization_id: it.organization_id,
            site_id: site.id,
            case_id,
            person_id,
            authorization_id: Some(it.id),
            payment_id: None,
            vendor_id,
            category,
            need_type: problems.text("needType", &line.need_type),
            amount,
            method,
            payee,
            reference: problems.optional_text("reference", line.reference.as_deref()),
            aid_code,
            fund_code,
            pay_code,
            is_employed,
            starts_on,
            ends_on,
            entered_on: county.today,
            status: SupportLineStatus::Unpaid,
        });
    }
    let others =
        line::live(person_id).filter(line::Column::AuthorizationId.is_not_null()).all(db).await?;
    let is_above_limit = is_above_limit(&county, &it, (&lines, &others), &mut problems)?;
    problems.finish()?;
    tx.insert(&it).await?;
    tx.insert_all(&lines).await?;
    it.is_over_maximum = lines.iter().any(|line| line.category == NeedCategory::Ancillary)
        && ancillary::excess(db, &county, person_id, starts_on).await?.is_positive();
    if is_above_limit || it.is_over_maximum {
        let over = if it.is_over_maximum { " It needs a raised ancillary maximum." } else { "" };
        let request = approvals::Request {
            subject: ApprovalSubject::SupportiveService,
            organization_id: it.organization_id,
            requesting_id: it.organization_id,
            record: Some(it.id.reference()),
            case_id: Some(case_id),
            summary: format!("Pay {} of supportive services for {}.{over}", it.total, it.activity),
            amount: Some(it.total),
        };
        (it.status, it.approval_id) =
            (Status::PendingApproval, Some(approvals::open(tx, request).await?.id));
        tx.save(&it).await?;
    }
    tx.audit("authorizeSupport", &it);
    Ok(it)
}

/// Follows each decision on an approval, if it is an authorization's.
pub async fn settle(tx: &Tx, approval: &Approval) -> Result<()> {
    let Some((id, case)) = approval
        .record
        .as_ref()
        .and_then(Reference::key::<SupportAuthorizationId>)
        .zip(approval.case_id)
    else {
        return Ok(());
    };
    let (case, before) =
        (lock_case(tx, case).await?, read::<SupportAuthorization>(tx.db(), id).await?);
    if approval.status == ApprovalStatus::Withdrawn {
        return line::mark(tx, &line::of(tx.db(), id).await?, SupportLineStatus::Cancelled, None)
            .await;
    }
    read::<Site>(tx.db(), before.site_id).await?.require(tx, Duty::Approve).await?;
    almoner_payments::refuse_own(tx, before.person_id, "approvalId")?;
    let status = match approval.status {
        ApprovalStatus::Approved => Status::Authorized,
        ApprovalStatus::Disapproved => Status::Denied,
        _ => Status::PendingApproval,
    };
    if status == Status::Denied {
        line::mark(tx, &line::of(tx.db(), id).await?, SupportLineStatus::Cancelled, None).await?;
    } else if before.is_over_maximum {
        let excess = ancillary::excess(
            tx.db(),
            &County::of(tx, case.county_id).await?,
            before.person_id,
            before.starts_on,
        )
        .await?;
        if excess.is_positive() {
            return Err(refuse(
                ErrorCode::AncillaryMaximum,
                "approvalId",
                format!(
                    "this is {excess} over the participant's ancillary maximum; use raiseAncillaryMaximum first"
                ),
            ));
        }
    }
    tx.change(
        "settleSupportAuthorization",
        &before,
        SupportAuthorization {
            status,
            approver_ids: Document([&before.approver_ids[..], &[me(tx)?]].concat()),
            ..before.clone()
        },
    )
    .await
    .map(drop)
}

pub async fn cancel(
    tx: &Tx,
    input: CancelSupportAuthorizationInput,
) -> Result<SupportAuthorization> {
    let (id, field, mut problems) =
        (input.support_authorization_id, "supportAuthorizationId", Problems::default());
    let seen: SupportAuthorization =
        tx.may(Permission::WorkSupport)?.get(tx.db(), id, field).await?;
    read::<Site>(tx.db(), seen.site_id).await?.require(tx, Duty::Authorize).await?;
    let reason = problems.note("reason", &input.reason);
    problems.finish()?;
    // An approval is locked before its case, as when it is decided.
    if let Some(approval_id) = seen.approval_id.filter(|_| seen.status == Status::PendingApproval) {
        approvals::withdraw(tx, WithdrawApprovalInput { approval_id, reason: reason.clone() })
            .await?;
    }
    let (_, found) =
        work_on::<SupportAuthorization>(tx, Permission::WorkSupport, (id, field), |it| it.case_id)
            .await?;
    let mut lines = line::of(tx.db(), id).await?;
    lines.retain(|it| it.status < SupportLineStatus::Paid);
    if lines.is_empty() || lines.iter().any(|it| it.status == SupportLineStatus::InPayment) {
        return Err(wrong_status(
            field,
            found.status,
            "cancelled, unless a line is unpaid and none is queued or prepared",
        ));
    }
    line::mark(tx, &lines, SupportLineStatus::Cancelled, None).await?;
    tx.log(tx.event("cancelSupportAuthorization").about(&found).noting(reason));
    read(tx.db(), id).await
}
