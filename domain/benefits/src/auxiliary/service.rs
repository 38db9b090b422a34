use almoner_casework::approvals::{self, ApprovalSubject};
use almoner_casework::cases::member;

use super::issuing::{aided_days, issuances_of};
use super::{AuxiliaryPayment, AuxiliaryPaymentId, AuxiliaryStatus as Status};
use crate::issuances::policy::{FEDERAL_PROGRAMS, RUSH_WARRANTS};
use crate::issuances::{self, Immediacy, IssuanceMethod, IssuanceStatus};
use crate::prelude::*;
use crate::programs::applying::work_case;
use crate::vendors::{Vendor, VendorId};

const LARGEST: Cents = Cents(9_999_999);
const FURTHEST_END: i32 = 12;

/// A payment with no determination. Two that look alike are both paid.
#[derive(Clone, Debug, InputObject)]
pub struct RequestAuxiliaryPaymentInput {
    /// The public assistance case.
    pub case_id: CaseId,
    /// A cash or food program that is active in each month.
    pub program: Program,
    /// Its aid code.
    pub aid_code: String,
    /// Its pay code, which a supportive service needs.
    pub pay_code: Option<String>,
    /// How much each month, up to 99,999.99.
    pub amount: Cents,
    /// Someone on the case. Its own person by default.
    pub payee_id: Option<PersonId>,
    /// A vendor who is paid on their behalf.
    pub vendor_id: Option<VendorId>,
    /// How it is paid.
    pub method: IssuanceMethod,
    /// How soon.
    #[graphql(default_with = "Immediacy::Routine")]
    pub immediacy: Immediacy,
    /// The first benefit month.
    pub begin_month: Month,
    /// The last, at most 12 months later.
    pub end_month: Month,
    /// The business day of each month on which it is issued, from 1 to 28.
    #[graphql(default_with = "1")]
    pub business_day: u8,
    /// Whether each month waits until its regular benefit is issued.
    #[graphql(default_with = "true")]
    pub waits_for_regular_benefit: bool,
    /// For a mixed aid code, how many are federally funded.
    pub federal_persons: Option<u8>,
    /// And how many are not.
    pub non_federal_persons: Option<u8>,
    /// What it is for.
    pub comments: Option<String>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// All that can change once a payment is approved. What is left out stays as it is.
#[derive(Clone, Debug, InputObject)]
pub struct ChangeAuxiliaryPaymentInput {
    /// The payment.
    pub auxiliary_payment_id: AuxiliaryPaymentId,
    /// Its last month. A later one than was approved needs a new payment.
    pub end_month: Option<Month>,
    /// What it is for.
    pub comments: Option<String>,
}

/// A payment of which nothing has been issued.
#[derive(Clone, Debug, InputObject)]
pub struct VoidAuxiliaryPaymentInput {
    /// The payment.
    pub auxiliary_payment_id: AuxiliaryPaymentId,
}

fn check_months(it: &AuxiliaryPayment, problems: &mut Problems) {
    match it.end_month.since(it.begin_month) {
        span if span < 0 => problems.add(
            ErrorCode::EndBeforeBegin,
            "endMonth",
            format!("give {} or later", it.begin_month),
        ),
        span if span > FURTHEST_END => problems.add(
            ErrorCode::SpanTooLong,
            "endMonth",
            format!("give {} or earlier", it.begin_month.plus(FURTHEST_END)),
        ),
        1.. if it.immediacy != Immediacy::Routine => problems.add(
            ErrorCode::SingleMonthOnly,
            "endMonth",
            "a rush or manual payment is for one month",
        ),
        _ => {}
    }
}

fn check_delivery(county: &County, it: &AuxiliaryPayment, problems: &mut Problems) -> Result<()> {
    let (is_rush, is_vendor) = (it.immediacy == Immediacy::Rush, it.vendor_id.is_some());
    let is_barred = match it.method {
        IssuanceMethod::DirectDeposit => true,
        IssuanceMethod::Warrant => !county.rule(&RUSH_WARRANTS, county.today)?.value,
        IssuanceMethod::Ebt => false,
    };
    let is_food = matches!(it.program, Program::Cf | Program::Tcf);
    let rules = [
        (
            is_rush && it.begin_month > county.today.month(),
            ErrorCode::RushFutureMonth,
            "beginMonth",
            "a rush payment is not for a month to come",
        ),
        (
            is_rush && (is_barred || is_vendor),
            ErrorCode::RushNotAllowed,
            "immediacy",
            "a deposit, a vendor's payment or, in some counties, a warrant cannot be rushed",
        ),
        (
            is_vendor && it.method == IssuanceMethod::Ebt,
            ErrorCode::EbtNotAllowed,
            "method",
            "a vendor has no EBT account",
        ),
        (
            !is_vendor && matches!(it.program, Program::Fc | Program::Kg | Program::Aa),
            ErrorCode::PayeeTypeNotAllowed,
            "vendorId",
            "this program pays a vendor; name one",
        ),
        (
            is_food && it.method != IssuanceMethod::Ebt,
            ErrorCode::MethodNotAllowed,
            "method",
            "food benefits go only by EBT",
        ),
        (
            matches!(it.program, Program::Mc | Program::Cms | Program::Ihss | Program::Dcf),
            ErrorCode::ProgramNotAllowed,
            "program",
            "give a cash or food program",
        ),
        (
            it.pay_code.is_none()
                && (it.program.is_personal() || matches!(it.program, Program::Cl | Program::Cc)),
            ErrorCode::Required,
            "payCode",
            "a supportive service needs this",
        ),
        (
            !(Cents(1)..=LARGEST).contains(&it.amount),
            ErrorCode::InvalidInput,
            "amount",
            "give an amount from 0.01 to 99,999.99",
        ),
        (
            !(1..=28).contains(&it.business_day),
            ErrorCode::InvalidInput,
            "businessDay",
            "give a day from 1 to 28",
        ),
        (
            it.federal_persons + it.non_federal_persons == 0,
            ErrorCode::InvalidInput,
            "federalPersons",
            "the head counts come to nobody",
        ),
    ];
    rules
        .into_iter()
        .filter(|(holds, ..)| *holds)
        .for_each(|(_, code, field, message)| problems.add(code, field, message));
    Ok(())
}

pub async fn request(tx: &Tx, input: RequestAuxiliaryPaymentInput) -> Result<AuxiliaryPayment> {
    let (case, mut problems) = (work_case(tx, input.case_id).await?, Problems::default());
    let (county, id, payee_id) = (
        County::of(tx, case.county_id).await?,
        tx.next_id::<AuxiliaryPayment>().await?,
        input.payee_id.unwrap_or(case.person_id),
    );
    let RequestAuxiliaryPaymentInput {
        program,
        amount,
        vendor_id,
        method,
        immediacy,
        begin_month,
        end_month,
        waits_for_regular_benefit,
        ..
    } = input;
    almoner_payments::refuse_own(tx, payee_id, "payeeId")?;
    problems.keep(member(tx.db(), &case, payee_id, "payeeId").await)?;
    if let Some(id) = vendor_id {
        problems.keep(Vendor::of_county(tx.db(), county.id, id).await)?;
    }
    let is_federal = county.policy.get(&FEDERAL_PROGRAMS, county.today)?.value.0.contains(&program);
    let (federal, others) = match (input.federal_persons, input.non_federal_persons) {
        (None, None) => (is_federal.into(), (!is_federal).into()),
        (federal, others) => (federal.unwrap_or(0), others.unwrap_or(0)),
    };
    let new = AuxiliaryPayment {
        id,
        organization_id: case.organization_id,
        case_id: case.id,
        payee_id,
        vendor_id,
        approval_id: None,
        number: format!("{}{:08}", county.code, id.0),
        program,
        aid_code: crate::support::code(&mut problems, "aidCode", &input.aid_code),
        pay_code: input
            .pay_code
            .as_deref()
            .map(|text| crate::support::code(&mut problems, "payCode", text)),
        amount,
        method,
        immediacy,
        begin_month,
        end_month,
        business_day: input.business_day.into(),
        waits_for_regular_benefit,
        federal_persons: federal.into(),
        non_federal_persons: others.into(),
        comments: problems.optional_note("comments", input.comments.as_deref()),
        status: Status::PendingApproval,
        approved_on: None,
        is_fully_authorized: false,
    };
    check_months(&new, &mut problems);
    check_delivery(&county, &new, &mut problems)?;
    let aided = aided_days(tx.db(), &new).await?;
    if let Some(month) =
        new.months().find(|month| !aided.iter().any(|days| days.overlaps(month.days())))
    {
        problems.add(
            ErrorCode::ProgramNotActive,
            "program",
            format!("nobody is active in {program} in {month}"),
        );
    }
    problems.finish()?;
    let request = approvals::Request {
        subject: ApprovalSubject::AuxiliaryPayment,
        organization_id: case.organization_id,
        requesting_id: case.organization_id,
        record: Some(id.reference()),
        case_id: Some(case.id),
        summary: format!(
            "Pay {amount} of {} a month, from {begin_month} to {end_month}.",
            program.name()
        ),
        amount: Some(amount),
    };
    add(
        tx,
        "requestAuxiliaryPayment",
        AuxiliaryPayment { approval_id: Some(approvals::open(tx, request).await?.id), ..new },
    )
    .await
}

/// Cancels what is ready after a month, and gives the last month that has been issued.
async fn stop_after(tx: &Tx, it: &AuxiliaryPayment, last: Month) -> Result<Option<Month>> {
    let mut own = issuances_of(tx.db(), it).await?;
    own.retain(|old| old.auxiliary_payment_id == Some(it.id));
    for waiting in own.iter().filter(|old| old.status == IssuanceStatus::Ready && old.month > last)
    {
        issuances::cancel(tx, waiting, "Its auxiliary payment was shortened or voided.").await?;
    }
    Ok(own.iter().filter(|old| old.status == IssuanceStatus::Issued).map(|old| old.month).max())
}

async fn approved(tx: &Tx, id: AuxiliaryPaymentId) -> Result<AuxiliaryPayment> {
    let (_, found) = work_on::<AuxiliaryPayment>(
        tx,
        Permission::EditBenefits,
        (id, "auxiliaryPaymentId"),
        |it| it.case_id,
    )
    .await?;
    match found.status {
        Status::Approved => Ok(found),
        status => Err(wrong_status(
            "auxiliaryPaymentId",
            status,
            "changed; one that is waiting is taken back with withdrawApproval",
        )),
    }
}

pub async fn change(tx: &Tx, input: ChangeAuxiliaryPaymentInput) -> Result<AuxiliaryPayment> {
    let (before, mut problems) =
        (approved(tx, input.auxiliary_payment_id).await?, Problems::default());
    let comments =
        problems.optional_note("comments", input.comments.as_deref()).or(before.comments.clone());
    let after = AuxiliaryPayment {
        end_month: input.end_month.unwrap_or(before.end_month),
        comments,
        ..before.clone()
    };
    check_months(&after, &mut problems);
    if after.end_month > before.end_month {
        problems.add(
            ErrorCode::ApprovalRequired,
            "endMonth",
            format!(
                "it was approved through {}; ask for another payment after that",
                before.end_month
            ),
        );
    }
    if let Some(issued) =
        stop_after(tx, &after, after.end_month).await?.filter(|issued| *issued > after.end_month)
    {
        problems.add(
            ErrorCode::EndBeforeIssued,
            "endMonth",
            format!("{issued} has been issued; give that month or later"),
        );
    }
    problems.finish()?;
    tx.change("changeAuxiliaryPayment", &before, after).await
}

pub async fn void(tx: &Tx, input: VoidAuxiliaryPaymentInput) -> Result<AuxiliaryPayment> {
    let before = approved(tx, input.auxiliary_payment_id).await?;
    match stop_after(tx, &before, before.begin_month.plus(-1)).await? {
        Some(issued) => Err(refuse(
            ErrorCode::InvalidTransition,
            "auxiliaryPaymentId",
            format!("{issued} has been issued; bring its last month forward instead"),
        )),
        None => {
            tx.change(
                "voidAuxiliaryPayment",
                &before,
                AuxiliaryPayment { status: Status::Voided, ..before.clone() },
            )
            .await
        }
    }
}
