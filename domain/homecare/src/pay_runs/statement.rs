//! From gross pay to a payment and its statement.

use crate::taxes::{De4, W4};
use std::collections::HashMap;

use almoner_core::db::by_id;
use almoner_core::db::timeline::{Span, Timelines};
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_payments::bank_accounts::{self, BankAccount, BankAccountId};
use almoner_payments::ledger::Funding;
use almoner_registry::people::Person;

use super::balances::Balances;
use super::payable::Payable;
use super::payment::{Column, Statement};
use super::{PayKind, PayRun, Payment, PaymentId};
use crate::assignments::{Assignment, AssignmentId};
use crate::authorizations::Entitlements;
use crate::deductions::line::DeductionSource;
use crate::deductions::rules::Pay;
use crate::deductions::{DeductionKind, DeductionLine};
use crate::policy::DIRECT_DEPOSIT_WAIT_DAYS;
use crate::providers::{Provider, ProviderId};
use crate::taxes::totals::Quarter;
use crate::taxes::{
    self, Amounts, Earner, PayLine, PayLineKind as Kind, TaxElection, UnemploymentRate, Withheld,
};
use crate::timesheets::EarningKind;
use crate::year_end;

/// What a batch is calculated from, loaded in a fixed number of statements.
pub(super) struct Payroll {
    assignments: HashMap<AssignmentId, Assignment>,
    providers: HashMap<ProviderId, Provider>,
    people: HashMap<PersonId, Person>,
    counties: Counties,
    entitlements: Entitlements,
    elections: Timelines<TaxElection>,
    unemployment_rates: Timelines<UnemploymentRate>,
    accounts: HashMap<PersonId, BankAccount>,
    /// The payments of the years whose FICA is being refunded.
    refunded: Vec<Payment>,
    pub balances: Balances,
}

impl Payroll {
    pub async fn load(tx: &Tx, payables: &[Payable], pay_date: Date) -> Result<Self> {
        let (db, ids) = (tx.db(), payables.iter().map(Payable::assignment_id).collect::<Vec<_>>());
        let assignments =
            by_id(db.matching(unscoped::<Assignment>(), Assignment::id_column(), &ids).await?);
        let work: Vec<_> =
            payables.iter().map(|it| (&assignments[&it.assignment_id()], it.period())).collect();
        let (payees, cases): (Vec<_>, Vec<_>) =
            assignments.values().map(|it| (it.provider_id.person(), it.case_id)).unzip();
        let (recipients, firsts): (Vec<_>, Vec<_>) =
            assignments.values().map(|it| (it.recipient_id, it.first_assignment_id)).unzip();
        let refunds = payables.iter().filter(|it| it.kind() == PayKind::FicaRefund);
        let (refunded, years): (Vec<_>, Vec<_>) = refunds
            .map(|it| {
                (assignments[&it.assignment_id()].provider_id, it.period().days().last.year())
            })
            .unzip();
        let entitlements = Entitlements::load(db, &cases).await?;
        Ok(Self {
            balances: Balances::load(tx, &work, &entitlements, pay_date).await?,
            providers: by_id(
                db.matching(unscoped::<Provider>(), Provider::id_column(), &payees).await?,
            ),
            people: by_id(
                db.matching(
                    unscoped::<Person>(),
                    Person::id_column(),
                    &[&payees[..], &recipients].concat(),
                )
                .await?,
            ),
            counties: Counties::load(db).await?,
            elections: Timelines::load(db, &firsts).await?,
            unemployment_rates: Timelines::load(db, &cases).await?,
            accounts: bank_accounts::active(db, &payees).await?,
            refunded: db
                .matching(
                    unscoped::<Payment>().filter(Column::TaxYear.is_in(Document::set(years).0)),
                    Column::ProviderId,
                    &refunded,
                )
                .await?,
            entitlements,
            assignments,
        })
    }

    /// The payment, and the account that it goes to. No balance changes unless it succeeds.
    pub fn calculate(
        &mut self,
        policy: &Policy,
        run: &PayRun,
        id: PaymentId,
        payable: &Payable,
    ) -> Result<(Payment, Option<BankAccountId>)> {
        let (job, pay_date, period, kind) = (
            self.assignments[&payable.assignment_id()].clone(),
            run.pay_date,
            payable.period(),
            payable.kind(),
        );
        let (mut withheld, taxed_on) = match kind {
            PayKind::FicaRefund => {
                (self.refund(policy, &job, period.days().last)?, period.days().last)
            }
            _ => (self.withhold(policy, &job, payable, pay_date)?, pay_date),
        };
        let taken = self.deduct(policy, &job, payable, pay_date, &mut withheld)?;
        let (amounts, program) = (withheld.amounts, payable.program()?);
        let employer_taxes = withheld.employer_taxes.iter().map(|line| line.amount).sum();
        let funding = Funding::split(
            policy,
            &program.to_string(),
            period.days().last,
            amounts.gross - amounts.share_of_cost + employer_taxes,
        )?;
        let account = self.account(policy, job.provider_id, pay_date)?;
        let mut sick_leave = self.balances.sick_leave[&job.provider_id].clone();
        let (sheet, item) = match payable {
            Payable::Sheet(sheet) => (Some(sheet), None),
            Payable::Item(item) => (None, Some(item)),
        };
        for day in sheet.iter().flat_map(|sheet| sheet.days.iter()) {
            sick_leave.work(policy, day.date, day.payable_minutes)?;
        }
        let sick_leave_minutes = sick_leave.balance(policy, pay_date)?;

        self.balances.sick_leave.insert(job.provider_id, sick_leave);
        self.draw(
            &job,
            payable,
            &withheld,
            taken.into_iter().map(|line| DeductionLine { payment_id: Some(id), ..line }).collect(),
        );
        let quarter =
            Quarter { year: taxed_on.year(), quarter: taxed_on.quarter(), carried_over: false };
        self.balances.wages.update(&job, quarter, |before| [before, amounts].into_iter().sum());

        let statement = Statement {
            provider_name: self.people[&job.provider_id.person()].full_name(),
            recipient_name: self.people[&job.recipient_id].full_name(),
            note: item.map(|item| item.reason.clone()),
            earnings: payable.earnings().to_vec(),
            cutbacks: sheet
                .iter()
                .flat_map(|sheet| sheet.findings.iter())
                .filter(|it| it.cut_minutes.is_positive())
                .cloned()
                .collect(),
            deductions: withheld.deductions,
            employer_taxes: withheld.employer_taxes,
            amounts,
            year_to_date: self.balances.wages.year_to_date(&job, quarter.year),
            sick_leave_minutes,
            funding: funding.explanation,
        };
        let hours = self.entitlements.of(job.case_id).authorizations;
        let payment = Payment {
            id,
            organization_id: job.organization_id,
            county_id: job.county_id,
            pay_run_id: Some(run.id),
            timesheet_id: sheet.map(|sheet| sheet.id),
            pay_item_id: item.map(|item| item.id),
            voids_id: None,
            assignment_id: job.id,
            case_id: job.case_id,
            recipient_id: job.recipient_id,
            provider_id: job.provider_id,
            kind,
            period,
            pay_date,
            tax_year: quarter.year,
            tax_quarter: quarter.quarter,
            program,
            is_aid_pending: hours
                .iter()
                .any(|it| it.aid_pending && it.days().overlaps(period.days())),
            gross: amounts.gross,
            taxes: amounts.taxes(),
            share_of_cost: amounts.share_of_cost,
            deductions: amounts.deductions,
            net: amounts.net,
            employer_taxes,
            federal_share: funding.value.federal,
            state_share: funding.value.state,
            county_share: funding.value.county,
            statement: Document(statement),
        };
        Ok((payment, account))
    }

    fn is_advanced(&self, job: &Assignment, payable: &Payable) -> bool {
        payable.kind() == PayKind::Timesheet
            && job.program == Default::default()
            && self.balances.advances.contains_key(&(job.recipient_id, payable.period().month()))
    }

    fn withhold(
        &self,
        policy: &Policy,
        job: &Assignment,
        payable: &Payable,
        pay_date: Date,
    ) -> Result<Withheld> {
        let (person, election) = (
            &self.people[&job.provider_id.person()],
            self.elections.on(job.first_assignment_id, pay_date),
        );
        // The recipient has already paid these wages, with no income tax kept back.
        let forms = election.filter(|_| !self.is_advanced(job, payable));
        // The forms ask for their extra each pay period, and the period's timesheet has had it.
        let extra = |asked| if payable.kind() == PayKind::Timesheet { asked } else { Cents::ZERO };
        let w4 = forms
            .and_then(|it| it.w4.as_deref())
            .map(|form| W4 { extra: extra(form.extra), ..*form });
        let de4 = forms
            .and_then(|it| it.de4.as_deref())
            .map(|form| De4 { extra: extra(form.extra), ..*form });
        let earner = Earner {
            relationship: job.relationship,
            age: payable.period().days().last.age_since(person.born_on()),
            has_died: !person.is_alive_on(pay_date),
            w4: w4.as_ref(),
            de4: de4.as_ref(),
            live_in_certificate: election.is_some_and(|election| election.live_in_certificate),
            elective_sdi: election.is_some_and(|election| election.elective_sdi),
            unemployment_rate: self
                .unemployment_rates
                .on(job.case_id, pay_date)
                .map(|own| own.rate),
        };
        let owed = if payable.kind() == PayKind::SickLeave {
            Cents::ZERO
        } else {
            let month = payable.period().month();
            let taken = self.balances.share_of_cost_taken.get(&(job.recipient_id, month));
            self.entitlements
                .of(job.case_id)
                .share_of_cost(month)
                .above(taken.copied().unwrap_or_default())
        };
        let mut withheld = taxes::withhold(
            policy,
            pay_date,
            payable.gross(),
            &earner,
            &self.balances.wages.before(job, pay_date),
            owed,
        )?;
        if !earner.live_in_certificate {
            withheld.amounts.taxable_overtime =
                payable.earned(EarningKind::OvertimePremium, |it| it.amount);
        }
        Ok(withheld)
    }

    /// Undoes a year's FICA: the provider's half as pay, and the employer's half in the books.
    fn refund(&self, policy: &Policy, job: &Assignment, last_day: Date) -> Result<Withheld> {
        let (year, wages) = (last_day.year(), &self.balances.wages);
        let pair = wages.year_to_date(job, year);
        let is_owed = year_end::is_refundable(
            policy,
            last_day,
            pair,
            wages.before(job, last_day).provider_fica,
        )?;
        let theirs = || {
            self.refunded.iter().filter(|it| {
                is_owed
                    && (it.provider_id, it.recipient_id, it.tax_year)
                        == (job.provider_id, job.recipient_id, year)
            })
        };
        let employers = |kind| theirs().map(|payment| payment.statement.amount(kind)).sum();
        let line = |kind, paid: Cents| {
            PayLine::new(
                kind,
                Explanation::default()
                    .concluding(format!("All {paid} of {year} is given back"), Cents::ZERO - paid),
            )
        };
        let Amounts { fica_wages, social_security_wages, social_security, medicare, .. } =
            if is_owed { pair } else { Amounts::default() };
        let undone = Amounts {
            fica_wages,
            social_security_wages,
            social_security,
            medicare,
            net: Cents::ZERO - social_security - medicare,
            ..Amounts::default()
        };
        Ok(Withheld {
            amounts: undone.negated(),
            deductions: vec![
                line(Kind::SocialSecurity, social_security),
                line(Kind::Medicare, medicare),
            ],
            employer_taxes: [Kind::EmployerSocialSecurity, Kind::EmployerMedicare]
                .map(|kind| line(kind, employers(kind)))
                .to_vec(),
        })
    }

    /// Takes the advance, or else the deductions, from what is left.
    fn deduct(
        &self,
        policy: &Policy,
        job: &Assignment,
        payable: &Payable,
        pay_date: Date,
        withheld: &mut Withheld,
    ) -> Result<Vec<DeductionLine>> {
        let period = payable.period();
        if self.is_advanced(job, payable) {
            let amount = self.balances.advances[&(job.recipient_id, period.month())]
                .outstanding
                .min(withheld.amounts.net);
            withheld.deduct(PayLine::new(
                Kind::AdvancePay,
                Explanation::default()
                    .concluding("The recipient pays this from the month's advance", amount),
            ));
            return Ok(Vec::new());
        }
        let Some(deductions) = self
            .balances
            .deductions
            .get(&job.provider_id)
            .filter(|_| payable.kind() != PayKind::FicaRefund)
        else {
            return Ok(Vec::new());
        };
        let county = self.counties.of(job.county_id).map_or("", |county| &county.code);
        let earlier = self.balances.deducted.get(&job.provider_id).map_or(&[][..], Vec::as_slice);
        let taken = Pay {
            policy,
            pay_date,
            period,
            county,
            amounts: withheld.amounts,
            is_timesheet: payable.kind() == PayKind::Timesheet,
            earlier,
        }
        .take(deductions)?;
        let mut lines = Vec::new();
        for (deduction, amount) in
            deductions.iter().zip(taken).filter(|(_, amount)| amount.value.is_positive())
        {
            lines.push(DeductionLine {
                organization_id: job.organization_id,
                period: Some(period),
                ..deduction.line(DeductionSource::Pay, pay_date, amount.value)
            });
            let kind = if deduction.kind == DeductionKind::Overpayment {
                Kind::OverpaymentRecovery
            } else {
                Kind::Deduction
            };
            withheld.deduct(PayLine {
                label: Some(format!("{}: {}", deduction.kind.name(), deduction.payee)),
                ..PayLine::new(kind, amount)
            });
        }
        Ok(lines)
    }

    fn draw(
        &mut self,
        job: &Assignment,
        payable: &Payable,
        withheld: &Withheld,
        taken: Vec<DeductionLine>,
    ) {
        let (month, is_advanced, balances) = (
            (job.recipient_id, payable.period().month()),
            self.is_advanced(job, payable),
            &mut self.balances,
        );
        *balances.share_of_cost_taken.entry(month).or_default() += withheld.amounts.share_of_cost;
        if let Some(advance) = balances.advances.get_mut(&month).filter(|_| is_advanced) {
            advance.outstanding -= withheld.amount(Kind::AdvancePay);
            advance.worked_minutes += payable.earned(EarningKind::Service, |it| it.minutes);
            advance.worked_gross += withheld.amounts.gross;
        }
        for line in taken {
            for deduction in balances
                .deductions
                .get_mut(&job.provider_id)
                .into_iter()
                .flatten()
                .filter(|it| it.id == line.deduction_id)
            {
                deduction.balance = deduction.balance.map(|balance| balance - line.amount);
            }
            balances.deducted.entry(job.provider_id).or_default().push(line);
        }
    }

    /// Pay to someone who has died goes by warrant, for their estate.
    fn account(
        &self,
        policy: &Policy,
        provider: ProviderId,
        pay_date: Date,
    ) -> Result<Option<BankAccountId>> {
        let wait = policy.get(&DIRECT_DEPOSIT_WAIT_DAYS, pay_date)?.value;
        let has_waited = pay_date >= self.providers[&provider].enrolled_on.plus_days(wait.into());
        let may_deposit = has_waited && self.people[&provider.person()].death_date.is_none();
        Ok(self.accounts.get(&provider.person()).filter(|_| may_deposit).map(Record::id))
    }
}
