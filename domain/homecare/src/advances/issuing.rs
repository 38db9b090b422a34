use std::collections::HashSet;

use almoner_core::db::timeline::{Span, Timelines};
use almoner_core::db::{by_id, group_by};
use almoner_core::organizations;
use almoner_core::prelude::*;
use almoner_payments::disbursements::{self, Due};
use almoner_payments::ledger::{self, Account, Entry};
use almoner_registry::cases::{Case, case};
use almoner_registry::people::Person;

use super::{Advance, AdvanceStatus, advance};
use crate::assignments::{Assignment, AssignmentProgram, Relationship, assignment};
use crate::authorizations::{Authorization, Entitlements, authorization};
use crate::pay_runs::PayRun;
use crate::period::PayPeriod;
use crate::taxes::{self, EarlierWages, Earner, Withheld};
use crate::timesheets::{Timesheet, TimesheetStatus, timesheet};
use crate::wages::WageRate;

/// FICA, SDI and the share of cost, as for an unrelated provider unless the only one is exempt.
/// `providers` are each one's relationship and age.
pub fn withhold(
    policy: &Policy,
    pay_date: Date,
    gross: Cents,
    providers: &[(Relationship, u32)],
    share_of_cost: Cents,
) -> Result<Withheld> {
    let (relationship, age) =
        if let [only] = providers { *only } else { (Relationship::Other, u32::MAX) };
    let earner = Earner {
        relationship,
        age,
        has_died: false,
        w4: None,
        de4: None,
        live_in_certificate: false,
        elective_sdi: false,
        unemployment_rate: None,
    };
    taxes::withhold(policy, pay_date, gross, &earner, &EarlierWages::default(), share_of_cost)
}

/// The cases in a run's reach that have advance pay in a month, and have had nothing for it.
async fn waiting(db: &Connection, run: &PayRun, month: Month) -> Result<Vec<Case>> {
    use authorization::Column;
    let chosen = unscoped::<Authorization>()
        .filter(Column::AdvancePay.eq(true))
        .filter(Column::SupersededAt.is_null())
        .filter(Column::StartsOn.lte(month.last_day()))
        .filter(
            Condition::any()
                .add(Column::EndsOn.is_null())
                .add(Column::EndsOn.gte(month.first_day())),
        );
    let advanced = unscoped::<Advance>().filter(advance::Column::Month.eq(month));
    let cases = unscoped::<Case>()
        .filter(
            case::Column::Id.in_subquery(chosen.select_only().column(Column::CaseId).into_query()),
        )
        .filter(case::Column::PersonId.not_in_subquery(
            advanced.select_only().column(advance::Column::RecipientId).into_query(),
        ))
        .filter(
            organizations::reach_of(db, run.organization_id)
                .await?
                .condition(case::Column::OrganizationId),
        );
    let mut cases = cases.order_by_asc(case::Column::Id).all(db).await?;
    let paid = unscoped::<Timesheet>()
        .filter(timesheet::Column::Status.eq(TimesheetStatus::Paid))
        .filter(timesheet::Column::Period.is_in(PayPeriod::covering(month.days())));
    let paid = db
        .matching(
            paid,
            timesheet::Column::RecipientId,
            &cases.iter().map(|case| case.person_id).collect::<Vec<_>>(),
        )
        .await?;
    let paid: HashSet<PersonId> = paid.iter().map(|sheet| sheet.recipient_id).collect();
    cases.retain(|case| !paid.contains(&case.person_id));
    Ok(cases)
}

/// Issues the advances for the month of a run's pay date, and counts them in its totals.
pub(crate) async fn issue(tx: &Tx, run: &mut PayRun) -> Result<()> {
    let (db, month, policy) = (tx.db(), run.pay_date.month(), tx.policy().await?);
    let cases = waiting(db, run, month).await?;
    if cases.is_empty() {
        return Ok(());
    }
    let (ids, counties): (Vec<_>, Vec<_>) =
        cases.iter().map(|case| (case.id, case.county_id)).unzip();
    let (entitlements, wages) =
        (Entitlements::load(db, &ids).await?, Timelines::<WageRate>::load(db, &counties).await?);
    let mut jobs = db.matching(unscoped::<Assignment>(), assignment::Column::CaseId, &ids).await?;
    jobs.retain(|job| job.days().overlaps(month.days()));
    let people: Vec<_> = jobs
        .iter()
        .map(|job| job.provider_id.person())
        .chain(cases.iter().map(|case| case.person_id))
        .collect();
    let (people, jobs) = (
        by_id(db.matching(unscoped::<Person>(), Person::id_column(), &people).await?),
        group_by(jobs, |job| job.case_id),
    );

    let mut advanced = HashSet::new();
    let (mut advances, mut sums, mut entries) = (Vec::new(), Vec::new(), Vec::new());
    for (id, case) in tx.reserve::<Advance>(cases.len()).await?.into_iter().zip(cases) {
        let entitlement = entitlements.of(case.id);
        let minutes = entitlement.limit(AssignmentProgram::Ihss, month).value;
        let first = entitlement
            .authorizations
            .iter()
            .find(|it| it.days().overlaps(month.days()))
            .filter(|it| it.advance_pay);
        let terms = first.and_then(|first| {
            Some((
                first.program,
                wages.on(case.county_id, first.starts_on.max(month.first_day()))?.hourly_wage,
            ))
        });
        // Otherwise the month is paid in arrears, as any other is.
        let Some((program, hourly_wage)) =
            terms.filter(|_| minutes.is_positive() && people[&case.person_id].death_date.is_none())
        else {
            continue;
        };
        // Someone who changes county within the month has two cases in it.
        if !advanced.insert(case.person_id) {
            continue;
        }
        let provider = |job: &Assignment| {
            (
                job.relationship,
                month.last_day().age_since(people[&job.provider_id.person()].born_on()),
            )
        };
        let providers: Vec<_> = jobs.get(&case.id).into_iter().flatten().map(provider).collect();
        let Withheld { amounts, deductions, .. } = withhold(
            policy,
            run.pay_date,
            hourly_wage.for_time(minutes),
            &providers,
            entitlement.share_of_cost(month),
        )?;
        let advance = Advance {
            id,
            organization_id: case.organization_id,
            county_id: case.county_id,
            case_id: case.id,
            recipient_id: case.person_id,
            month,
            program,
            pay_date: run.pay_date,
            minutes,
            hourly_wage,
            amounts: Document(amounts),
            withheld: Document(deductions),
            worked_minutes: Minutes::ZERO,
            worked_gross: Cents::ZERO,
            outstanding: amounts.net,
            status: AdvanceStatus::Open,
        };
        sums.push(Due {
            organization_id: case.organization_id,
            payee_id: case.person_id,
            made_out_to: None,
            source: id.reference(),
            batch: run.id.reference(),
            amount: amounts.net,
            on: run.pay_date,
            account: None,
        });
        entries.push(advance.entry(
            run.pay_date,
            (Account::Advances, Account::AdvancesPaid),
            amounts.net,
        ));
        tx.audit("payAdvance", &advance);
        run.totals.advances += amounts.net;
        advances.push(advance);
    }
    tx.insert_all(&advances).await?;
    ledger::post(tx, entries).await?;
    disbursements::issue(tx, sums).await?;
    tx.save(run).await
}

impl Advance {
    pub(super) fn entry(&self, on: Date, accounts: (Account, Account), amount: Cents) -> Entry {
        let entry = Entry::transfer(
            self.id.reference(),
            (self.organization_id, self.county_id),
            on,
            accounts,
            amount,
        );
        Entry {
            program: self.program.to_string(),
            fiscal_year: ledger::fiscal_year(self.month.first_day()),
            ..entry
        }
    }
}
