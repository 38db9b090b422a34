use crate::assignments::Assignment;
use crate::authorizations::Entitlements;
use crate::providers::{ProviderStatus, ProviderTerms};
use crate::violations::{Violation, violation};
use almoner_registry::cases::ProgramStatus;
use std::collections::HashMap;

use almoner_core::db::timeline::Timelines;
use almoner_core::prelude::*;
use almoner_payments::ledger::fiscal_year;

use super::SickLeaveAccount;
use crate::assignments::{self, AssignmentId, AssignmentTerms};
use crate::pay_items::{PayItem, PayItemStatus, pay_item};
use crate::pay_runs::PayKind;
use crate::period::PayPeriod;
use crate::providers::{Provider, ProviderId};
use crate::timesheets::{Earning, EarningKind, rules};
use crate::wages::WageRate;

/// One day's sick leave. The next pay run pays it, outside the recipient's hours.
#[derive(Clone, Debug, InputObject)]
pub struct ClaimSickLeaveInput {
    /// The assignment that they would have worked.
    pub assignment_id: AssignmentId,
    /// The day.
    pub date: Date,
    /// At least 60, in steps of 30. What is over the balance is cut.
    pub minutes: Minutes,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Sick leave that a provider earned under another system.
#[derive(Clone, Debug, InputObject)]
pub struct CarryOverSickLeaveInput {
    /// The provider.
    pub provider_id: ProviderId,
    /// The day from which they could use it.
    pub usable_from: Date,
    /// All that they have used since last July 1, here and there.
    #[graphql(default)]
    pub used_minutes: Minutes,
}

/// A provider's sick leave on one day.
#[derive(Clone, Debug, SimpleObject)]
pub struct SickLeave {
    /// When they earned it. Null until they have been paid for 100 hours.
    pub accrued_on: Option<Date>,
    /// The first day that they can claim.
    pub usable_from: Option<Date>,
    /// What is left until June 30.
    pub balance_minutes: Minutes,
}

/// One for each provider, new if need be.
pub(crate) async fn accounts(
    db: &Connection,
    providers: &[ProviderId],
) -> Result<HashMap<ProviderId, SickLeaveAccount>> {
    let stored = db
        .matching(unscoped::<SickLeaveAccount>(), SickLeaveAccount::id_column(), providers)
        .await?;
    let all = providers.iter().copied().map(SickLeaveAccount::new).chain(stored);
    Ok(all.map(|account| (ProviderId(account.id.0), account)).collect())
}

async fn account(db: &Connection, provider: ProviderId) -> Result<SickLeaveAccount> {
    Ok(accounts(db, &[provider]).await?.remove(&provider).unwrap_or_default())
}

pub async fn standing(app: &App, actor: &Actor, id: ProviderId, day: Date) -> Result<SickLeave> {
    actor.may(Permission::ReadPayments)?.get::<Provider>(app.db(), id, "providerId").await?;
    let account = account(app.db(), id).await?;
    Ok(SickLeave {
        accrued_on: account.accrued_on,
        usable_from: account.usable_from,
        balance_minutes: account.balance(&app.policy().await?, day)?,
    })
}

pub async fn claim(tx: &Tx, input: ClaimSickLeaveInput) -> Result<PayItem> {
    let scope =
        tx.may(Permission::ReviewTimesheets).or_else(|_| tx.may(Permission::SignTimesheets))?;
    let (assignment, db, day) =
        (assignments::locked(tx, scope, input.assignment_id).await?, tx.db(), input.date);
    let mut problems = Problems::default();
    if !assignment.days().contains(day) || assignment.paid_through >= Some(day) {
        problems.add(
            ErrorCode::OutsideAssignment,
            "date",
            "this day is outside the assignment, or another system has paid it",
        );
    } else if day > tx.today() {
        problems.add(ErrorCode::FutureTime, "date", "this day has not come yet");
    }
    if let Some(bar) = bar(db, &assignment, day).await?.filter(|_| assignment.days().contains(day))
    {
        problems.add(
            ErrorCode::SickNotEligible,
            "date",
            format!("they could not have worked on this day: {bar}"),
        );
    }
    let has_lapsed =
        fiscal_year(day) < fiscal_year(tx.today()) && tx.today().month() > day.month().plus(1);
    if has_lapsed && tx.actor().is(assignment.provider_id.person()) {
        problems.add(
            ErrorCode::SickNotEligible,
            "date",
            "that year's leave has lapsed; ask the county to enter a late claim",
        );
    }
    if input.minutes > day.length_in(tx.app().zone) {
        problems.invalid("minutes", "this is longer than the day");
    }
    let claimed = unscoped::<PayItem>()
        .filter(pay_item::Column::AssignmentId.eq(assignment.id))
        .filter(pay_item::Column::SickOn.eq(day))
        .filter(pay_item::Column::Status.ne(PayItemStatus::Cancelled));
    if claimed.one(db).await?.is_some() {
        problems.add(
            ErrorCode::AlreadyExists,
            "date",
            "sick leave is already claimed for this day",
        );
    }
    let own = Timelines::<AssignmentTerms>::load(db, &[assignment.id])
        .await?
        .on(assignment.id, day)
        .and_then(|terms| terms.hourly_wage);
    let default = Timelines::<WageRate>::load(db, &[assignment.county_id])
        .await?
        .on(assignment.county_id, day)
        .map(|rate| rate.hourly_wage);
    let wage = problems.keep(own.max(default).ok_or_else(|| {
        refuse(ErrorCode::NoWageRate, "date", "the county has no wage rate for this day")
    }))?;
    let (mut account, policy) = (account(db, assignment.provider_id).await?, tx.policy().await?);
    let paid = problems.keep(account.claim(policy, day, input.minutes))?;
    let (wage, minutes) = problems.finish_with(wage.zip(paid))?;
    tx.save(&account).await?;

    let (mut why, amount) = (Explanation::default(), wage.for_time(minutes));
    why.given("claimed", input.minutes);
    why.step(format!("{} minutes × {wage} ÷ 60 = {amount}", minutes.0));
    let earning = Earning {
        kind: EarningKind::SickLeave,
        minutes,
        hourly_wage: Some(wage),
        week_of: None,
        amount,
        explanation: why,
    };
    let cut_minutes = input.minutes - minutes;
    let reason = match cut_minutes.is_positive() {
        true => format!("Sick leave on {day}. {cut_minutes} is cut, since the balance ran out."),
        false => format!("Sick leave on {day}."),
    };
    let item = PayItem::new(
        tx,
        PayKind::SickLeave,
        &assignment,
        PayPeriod::of(day),
        vec![earning],
        reason,
    )
    .await?;
    let item = PayItem {
        sick_on: Some(day),
        cut_minutes,
        due_on: Some(rules::usual_due_date(policy, tx.today())?),
        ..item
    };
    Ok(tx.put("claimSickLeave", None, item).await?.record)
}

/// What would have kept a day's work from being paid.
async fn bar(db: &Connection, job: &Assignment, day: Date) -> Result<Option<&'static str>> {
    let terms = Timelines::<ProviderTerms>::load(db, &[job.provider_id]).await?;
    let violations = unscoped::<Violation>()
        .filter(violation::Column::ProviderId.eq(job.provider_id))
        .all(db)
        .await?;
    let own = Timelines::<AssignmentTerms>::load(db, &[job.id]).await?;
    let status = Entitlements::load(db, &[job.case_id]).await?.of(job.case_id).status_on(day);
    let bars = [
        (
            terms.on(job.provider_id, day).is_none_or(|it| it.status != ProviderStatus::Eligible),
            "they were not eligible",
        ),
        (
            violations.iter().filter_map(Violation::suspension).any(|days| days.contains(day)),
            "they were suspended",
        ),
        (own.on(job.id, day).is_some_and(|it| it.on_leave), "they were on leave"),
        (status != Some(ProgramStatus::Eligible), "the recipient was not getting services"),
    ];
    Ok(bars.into_iter().find(|(applies, _)| *applies).map(|(_, reason)| reason))
}

/// For a claim that is cancelled or voided. The provider is locked.
pub(crate) async fn give_back(tx: &Tx, item: &PayItem) -> Result<()> {
    let Some(day) = item.sick_on else { return Ok(()) };
    let mut account = account(tx.db(), item.provider_id).await?;
    account.spend(day, Minutes::ZERO - item.earnings.iter().map(|earning| earning.minutes).sum());
    tx.save(&account).await
}

pub async fn carry_over(tx: &Tx, input: CarryOverSickLeaveInput) -> Result<Provider> {
    Ok(save_carried(tx, input).await?.record)
}

pub(crate) async fn save_carried(
    tx: &Tx,
    input: CarryOverSickLeaveInput,
) -> Result<Saved<Provider>> {
    let provider: Provider =
        tx.edit(tx.may(Permission::ManagePayments)?, input.provider_id, "providerId").await?;
    crate::records::refuse_own(tx, provider.id.person(), "providerId")?;
    let before = account(tx.db(), provider.id).await?;
    let mut after = SickLeaveAccount {
        accrued_on: Some(before.accrued_on.unwrap_or(tx.today()).min(input.usable_from)),
        usable_from: Some(input.usable_from),
        ..before.clone()
    };
    after.used.insert(fiscal_year(tx.today()), input.used_minutes);
    if after == before {
        return Ok(Saved { record: provider, outcome: Outcome::Unchanged });
    }
    tx.save(&after).await?;
    tx.log(tx.event("carryOverSickLeave").about(&provider).changing(&before, &after));
    Ok(Saved {
        record: provider,
        outcome: before.accrued_on.map_or(Outcome::Added, |_| Outcome::Updated),
    })
}
