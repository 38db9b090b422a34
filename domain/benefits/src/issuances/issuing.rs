//! Issuing one issuance, or saying why not.

use almoner_casework::approvals::{Approval, ApprovalStatus};
use almoner_casework::cases::CaseDetails;
use almoner_casework::customer_reports::{
    CustomerReport, CustomerReportKind, CustomerReportStatus, report,
};
use almoner_core::values::round_half_up;
use almoner_payments::bank_accounts;
use almoner_payments::disbursements::{self, Due};
use almoner_payments::ledger::{self, Account, Entry};

use super::ebt::{self, EbtCredit, EbtType};
use super::policy::{EBT_HOST_TO_HOST, EBT_STAGGER_DAYS};
use super::{
    Immediacy, Issuance, IssuanceKind, IssuanceMethod, IssuanceStatus, SkipReason, horizon,
    issuance,
};
use crate::auxiliary::AuxiliaryPayment;
use crate::prelude::*;
use crate::programs::{BenefitProgram, RoleKind};
use crate::recovery;
use crate::vendors::Vendor;

/// Whom an issuance goes to, and how.
struct Delivery {
    payee: PersonId,
    vendor: Option<Vendor>,
    method: IssuanceMethod,
    is_ongoing: bool,
}

/// By head count. The federal share is rounded half up.
pub fn federal_share(amount: Cents, federal_persons: i32, persons: i32) -> Cents {
    Cents(round_half_up(i128::from(amount.0) * i128::from(federal_persons), persons.max(1).into()))
}

/// Adds an issuance to a locked case, and issues it at once unless it is routine.
pub(crate) async fn store(
    tx: &Tx,
    (county, case): (&County, &Case),
    new: Issuance,
) -> Result<Issuance> {
    let id = tx.next_id::<Issuance>().await?;
    let new = add(
        tx,
        "authorizeIssuance",
        Issuance { id, control_number: format!("{}{:010}", county.code, id.0), ..new },
    )
    .await?;
    if new.immediacy == Immediacy::Routine {
        Ok(new)
    } else {
        issue(tx, (county, case), new, None).await
    }
}

/// `run` is the nightly run, whose bank file takes any deposit. The case is locked.
pub(crate) fn issue<'a>(
    tx: &'a Tx,
    (county, case): (&'a County, &'a Case),
    before: Issuance,
    run: Option<Reference>,
) -> BoxFuture<'a, Result<Issuance>> {
    Box::pin(async move {
        let Delivery { payee, vendor, method, is_ongoing } =
            match delivery(tx.db(), (county, case), &before).await? {
                Ok(delivery) => delivery,
                Err(reason) => {
                    return tx
                        .change(
                            "skipIssuance",
                            &before,
                            Issuance { skip_reason: Some(reason), ..before.clone() },
                        )
                        .await;
                }
            };
        let reduction = if is_ongoing && before.program == Program::Cf {
            recovery::reduce(tx, &before).await?
        } else {
            Cents::ZERO
        };
        let may_deposit =
            method == IssuanceMethod::DirectDeposit && vendor.is_none() && run.is_some();
        let account = bank_accounts::active(tx.db(), &Vec::from_iter(may_deposit.then_some(payee)))
            .await?
            .remove(&payee)
            .map(|it| it.id);
        let (amount, source, available_on) = (
            before.authorized - reduction,
            before.id.reference(),
            available_on(county, case, &before, is_ongoing)?,
        );
        let method = if method == IssuanceMethod::DirectDeposit && account.is_none() {
            IssuanceMethod::Warrant
        } else {
            method
        };
        if method == IssuanceMethod::Ebt {
            let kind = match before.kind {
                IssuanceKind::Disaster => EbtType::Dfsp,
                IssuanceKind::DisasterSupplement => EbtType::Sdfsp,
                _ if before.is_food() => EbtType::Food,
                _ => EbtType::Cash,
            };
            ebt::queue(
                tx,
                EbtCredit::new(
                    case,
                    source.clone(),
                    (kind, &before.control_number),
                    amount,
                    (before.month, available_on),
                ),
            )
            .await?;
            if before.immediacy != Immediacy::Routine && available_on <= county.today {
                ebt::send_soon(tx, case.organization_id).await?;
            }
        } else {
            let batch = run.unwrap_or(source.clone());
            let due = Due {
                organization_id: case.organization_id,
                payee_id: payee,
                made_out_to: vendor.map(|it| it.name),
                source: source.clone(),
                batch,
                amount,
                on: county.today,
                account,
            };
            disbursements::issue(tx, vec![due]).await?;
        }
        let after = Issuance {
            status: IssuanceStatus::Issued,
            skip_reason: None,
            payee_id: Some(payee),
            method: Some(method),
            reduction,
            amount,
            issued_on: Some(county.today),
            available_on: Some(available_on),
            ..before.clone()
        };
        ledger::post(tx, vec![after.entry(source, county.today)]).await?;
        tx.change("issueBenefits", &before, after).await
    })
}

impl Issuance {
    pub(super) fn entry(&self, source: Reference, posted_on: Date) -> Entry {
        let federal = federal_share(self.authorized, self.federal_persons, self.persons);
        Entry {
            source,
            organization_id: self.organization_id,
            county_id: self.county_id,
            program: self.program.to_string(),
            fiscal_year: ledger::fiscal_year(self.month.first_day()),
            posted_on,
            debits: vec![
                (Account::Benefits, self.authorized),
                (Account::DueFromFederal, federal),
                (Account::DueFromState, self.authorized - federal),
            ],
            credits: vec![
                (Account::BenefitsIssued, self.amount),
                (Account::BenefitsReceivable, self.reduction),
                (Account::ProgramFunding, self.authorized),
            ],
        }
    }
}

fn available_on(county: &County, case: &Case, it: &Issuance, is_ongoing: bool) -> Result<Date> {
    let (today, first) = (county.today, it.month.first_day());
    if it.kind.is_disaster() {
        return Ok(today.plus_days((!county.rule(&EBT_HOST_TO_HOST, today)?.value).into()));
    }
    let digit = case.number.chars().rev().find_map(|c| c.to_digit(10)).unwrap_or(0) as usize;
    let day = county
        .policy
        .get(&EBT_STAGGER_DAYS, today)?
        .value
        .0
        .get(digit)
        .copied()
        .filter(|_| is_ongoing && it.is_food());
    Ok(today.max(first.plus_days(day.map_or(0, |day| i64::from(day) - 1))))
}

async fn delivery(
    db: &Connection,
    (county, case): (&County, &Case),
    it: &Issuance,
) -> Result<Result<Delivery, SkipReason>> {
    let (program, auxiliary) = (
        BenefitProgram::on_case(db, case.id, it.program).await?,
        read_optional::<AuxiliaryPayment>(db, it.auxiliary_payment_id).await?,
    );
    let day = county.today.max(it.month.first_day());
    let holder =
        |kind| program.as_ref().and_then(|program| program.holder(kind, Days::new(day, Some(day))));
    let (applicant, payee, method) = match &auxiliary {
        Some(own) => (
            CaseDetails::of(db, case).await?.primary_applicant_id,
            Some(own.payee_id),
            Some(own.method),
        ),
        None => (
            holder(RoleKind::PrimaryApplicant),
            holder(RoleKind::Payee),
            program.as_ref().and_then(|program| program.method),
        ),
    };
    let vendor =
        read_optional::<Vendor>(db, auxiliary.as_ref().and_then(|own| own.vendor_id)).await?;
    let payee = read_optional::<Person>(db, payee)
        .await?
        .filter(|person| vendor.is_some() || person.death_date.is_none());
    let address = vendor
        .as_ref()
        .map(|vendor| &vendor.address)
        .or(payee.as_ref().map(|person| &person.address));
    let approval = read_optional::<Approval>(db, it.approval_id).await?;
    let is_regular = it.kind == IssuanceKind::Regular;
    let is_initial = program
        .as_ref()
        .and_then(|program| program.application_for(it.month))
        .is_some_and(|application| application.is_initial(it.month));
    let earlier = unscoped::<Issuance>()
        .filter(issuance::Column::CaseId.eq(case.id))
        .filter(issuance::Column::Program.eq(it.program))
        .filter(issuance::Column::Month.eq(it.month));
    let earlier = earlier
        .filter(issuance::Column::Kind.eq(IssuanceKind::Regular))
        .filter(issuance::Column::Status.eq(IssuanceStatus::Issued));
    let is_first = program.as_ref().is_some_and(|program| program.paid_through < Some(it.month))
        && earlier.one(db).await?.is_none();
    let is_ongoing = is_regular && !is_initial && is_first;
    let is_renewed =
        program.as_ref().and_then(|program| program.eligible_since(it.month)) == Some(it.month);
    let skips = [
        (
            SkipReason::ApprovalPending,
            approval.is_some_and(|approval| approval.status != ApprovalStatus::Approved),
        ),
        (SkipReason::FutureMonth, it.month > horizon(county)?),
        (SkipReason::NoAidCode, it.aid_code.is_none()),
        (SkipReason::NoApplicant, applicant.is_none()),
        (SkipReason::NoPayee, payee.is_none()),
        (SkipReason::NoAddress, address.and_then(|address| address.lines()).is_none()),
        (SkipReason::PaymentHold, program.as_ref().is_some_and(|program| program.is_on_hold)),
        (SkipReason::VendorSuspended, vendor.as_ref().is_some_and(|vendor| vendor.is_suspended)),
        (
            SkipReason::NoRecertification,
            is_regular
                && program
                    .as_ref()
                    .and_then(|program| program.certified_through)
                    .is_some_and(|last| last < it.month),
        ),
        (SkipReason::NoPeriodicReport, is_ongoing && !is_renewed && lacks_report(db, it).await?),
    ];
    Ok(match (skips.into_iter().find(|(_, holds)| *holds), payee.zip(method)) {
        (Some((reason, _)), _) => Err(reason),
        (None, Some((payee, method))) => {
            Ok(Delivery { payee: payee.id, vendor, method, is_ongoing })
        }
        (None, None) => Err(SkipReason::NoMethod),
    })
}

/// A report that was sent for an earlier month of this certification, and has not come back whole.
async fn lacks_report(db: &Connection, it: &Issuance) -> Result<bool> {
    let since = BenefitProgram::on_case(db, it.case_id, it.program)
        .await?
        .and_then(|program| program.eligible_since(it.month));
    let unanswered = unscoped::<CustomerReport>()
        .filter(report::Column::CaseId.eq(it.case_id))
        .filter(report::Column::DueMonth.lt(it.month))
        .filter(report::Column::Kind.ne(CustomerReportKind::Change))
        .filter(
            report::Column::Status
                .is_in([CustomerReportStatus::Sent, CustomerReportStatus::Incomplete]),
        );
    Ok(unanswered
        .all(db)
        .await?
        .iter()
        .any(|report| report.programs.contains(&it.program) && Some(report.due_month) >= since))
}
