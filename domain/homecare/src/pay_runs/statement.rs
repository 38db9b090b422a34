//! One timesheet's payment and ledger entry, from what a batch has loaded.

use std::collections::HashMap;

use almoner_core::db::by_id;
use almoner_core::db::timeline::Timelines;
use almoner_core::prelude::*;
use almoner_payments::bank_accounts::{self, BankAccount, BankAccountId};
use almoner_payments::ledger::{self, Account, Entry, Funding};
use almoner_registry::cases::CaseId;
use almoner_registry::people::Person;

use super::payment::{Column, Statement};
use super::{PayRun, Payment, PaymentId};
use crate::assignments::{Assignment, AssignmentId};
use crate::authorizations::Entitlements;
use crate::period::PayPeriod;
use crate::policy::DIRECT_DEPOSIT_WAIT_DAYS;
use crate::providers::{Provider, ProviderId};
use crate::taxes::totals::{Quarter, WageTotals};
use crate::taxes::{
    self, Amounts, Earner, PayLineKind as Kind, TaxElection, UnemploymentRate, Withheld,
};
use crate::timesheets::Timesheet;

pub(super) struct Calculated {
    pub payment: Payment,
    pub amounts: Amounts,
    pub entry: Entry,
    /// None sends a warrant.
    pub account: Option<BankAccountId>,
}

/// What a batch of sheets is paid from. It is kept current as each is calculated.
pub(super) struct Payroll {
    assignments: HashMap<AssignmentId, Assignment>,
    providers: HashMap<ProviderId, Provider>,
    people: HashMap<PersonId, Person>,
    elections: Timelines<TaxElection>,
    unemployment_rates: Timelines<UnemploymentRate>,
    accounts: HashMap<PersonId, BankAccount>,
    /// All of a recipient's providers draw on one balance, which never passes to another month.
    share_of_cost_owed: HashMap<(CaseId, Month), Cents>,
    pub totals: WageTotals,
}

impl Payroll {
    pub async fn load(tx: &Tx, sheets: &[Timesheet], pay_date: Date) -> Result<Self> {
        let db = tx.db();
        let (assignment_ids, cases): (Vec<_>, Vec<_>) =
            sheets.iter().map(|sheet| (sheet.assignment_id, sheet.case_id)).unzip();
        let payees: Vec<_> = sheets.iter().map(|sheet| sheet.provider_id.person()).collect();
        let parties: Vec<_> =
            sheets.iter().map(|sheet| sheet.recipient_id).chain(payees.iter().copied()).collect();
        let assignments =
            db.matching(unscoped::<Assignment>(), Assignment::id_column(), &assignment_ids).await?;
        let firsts: Vec<_> =
            assignments.iter().map(|assignment| assignment.first_assignment_id).collect();
        Ok(Self {
            totals: WageTotals::load(
                tx,
                &assignments.iter().collect::<Vec<_>>(),
                pay_date.year() - 1..=pay_date.year(),
            )
            .await?,
            assignments: by_id(assignments),
            providers: by_id(
                db.matching(unscoped::<Provider>(), Provider::id_column(), &payees).await?,
            ),
            people: by_id(db.matching(unscoped::<Person>(), Person::id_column(), &parties).await?),
            elections: Timelines::load(db, &firsts).await?,
            unemployment_rates: Timelines::load(db, &cases).await?,
            accounts: bank_accounts::active(db, &payees).await?,
            share_of_cost_owed: share_of_cost_owed(db, sheets, &cases).await?,
        })
    }

    /// A refusal leaves the running totals as they were.
    pub fn calculate(
        &mut self,
        policy: &Policy,
        run: &PayRun,
        id: PaymentId,
        sheet: &Timesheet,
    ) -> Result<Calculated> {
        let (assignment, pay_date) = (&self.assignments[&sheet.assignment_id], run.pay_date);
        let program = sheet
            .funding_program
            .ok_or_else(|| Error::fault("an accepted timesheet has no funding program"))?;
        let month = (sheet.case_id, sheet.period.month());
        let owed = self.share_of_cost_owed[&month];
        let earlier = self.totals.before(assignment, pay_date);
        let withheld = taxes::withhold(
            policy,
            pay_date,
            sheet.gross,
            &self.earner(assignment, sheet, pay_date),
            &earlier,
            owed,
        )?;
        let (amounts, employer_taxes) =
            (withheld.amounts, withheld.employer_taxes.iter().map(|line| line.amount).sum());
        let cost = amounts.gross - amounts.share_of_cost + employer_taxes;
        let funding = Funding::split(policy, &program.to_string(), sheet.period.days().last, cost)?;
        let account = self.account(policy, sheet.provider_id, pay_date)?;

        self.share_of_cost_owed.insert(month, owed - amounts.share_of_cost);
        let quarter =
            Quarter { year: pay_date.year(), quarter: pay_date.quarter(), carried_over: false };
        self.totals.update(assignment, quarter, |before| [before, amounts].into_iter().sum());

        let (debits, credits) = postings(&withheld, employer_taxes, funding.value);
        let entry = Entry {
            source: id.reference(),
            organization_id: sheet.organization_id,
            county_id: assignment.county_id,
            program: program.to_string(),
            fiscal_year: ledger::fiscal_year(sheet.period.days().last),
            posted_on: pay_date,
            debits,
            credits,
        };
        let statement = Statement {
            provider_name: self.people[&sheet.provider_id.person()].full_name(),
            recipient_name: self.people[&sheet.recipient_id].full_name(),
            earnings: sheet.earnings.0.clone(),
            cutbacks: sheet
                .findings
                .iter()
                .filter(|finding| finding.cut_minutes.is_positive())
                .cloned()
                .collect(),
            deductions: withheld.deductions,
            employer_taxes: withheld.employer_taxes,
            year_to_date: self.totals.year_to_date(assignment, pay_date.year()),
            funding: funding.explanation,
        };
        let payment = Payment {
            id,
            organization_id: sheet.organization_id,
            county_id: assignment.county_id,
            pay_run_id: run.id,
            timesheet_id: sheet.id,
            assignment_id: assignment.id,
            case_id: sheet.case_id,
            recipient_id: sheet.recipient_id,
            provider_id: sheet.provider_id,
            period: sheet.period,
            pay_date,
            program,
            gross: amounts.gross,
            taxes: amounts.taxes(),
            share_of_cost: amounts.share_of_cost,
            net: amounts.net,
            employer_taxes,
            federal_share: funding.value.federal,
            state_share: funding.value.state,
            county_share: funding.value.county,
            statement: Document(statement),
        };
        Ok(Calculated { payment, amounts, entry, account })
    }

    fn earner(&self, assignment: &Assignment, sheet: &Timesheet, pay_date: Date) -> Earner<'_> {
        let (person, election) = (
            &self.people[&sheet.provider_id.person()],
            self.elections.on(assignment.first_assignment_id, pay_date),
        );
        Earner {
            relationship: assignment.relationship,
            age: sheet.period.days().last.age_since(person.born_on()),
            has_died: !person.is_alive_on(pay_date),
            w4: election.and_then(|election| election.w4.as_deref()),
            de4: election.and_then(|election| election.de4.as_deref()),
            live_in_certificate: election.is_some_and(|election| election.live_in_certificate),
            elective_sdi: election.is_some_and(|election| election.elective_sdi),
            unemployment_rate: self
                .unemployment_rates
                .on(sheet.case_id, pay_date)
                .map(|own| own.rate),
        }
    }

    /// A bank must return a deposit to someone who has died, so their pay goes by warrant.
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

async fn share_of_cost_owed(
    db: &Connection,
    sheets: &[Timesheet],
    cases: &[CaseId],
) -> Result<HashMap<(CaseId, Month), Cents>> {
    let entitlements = Entitlements::load(db, cases).await?;
    let months = sheets.iter().map(|sheet| (sheet.case_id, sheet.period.month()));
    let mut owed: HashMap<_, _> = months
        .map(|(case, month)| ((case, month), entitlements.of(case).share_of_cost(month)))
        .collect();
    let owing = || owed.iter().filter(|(_, amount)| amount.is_positive()).map(|(key, _)| *key);
    let periods: std::collections::BTreeSet<_> =
        owing().flat_map(|(_, month)| PayPeriod::covering(month.days())).collect();
    let taken: Vec<(CaseId, PayPeriod, Cents)> = unscoped::<Payment>()
        .filter(Column::CaseId.is_in(owing().map(|(case, _)| case)))
        .filter(Column::Period.is_in(periods))
        .select_only()
        .columns([Column::CaseId, Column::Period, Column::ShareOfCost])
        .into_tuple()
        .all(db)
        .await?;
    for (case, period, amount) in taken {
        owed.entry((case, period.month())).and_modify(|left| *left = left.above(amount));
    }
    Ok(owed)
}

type Side = Vec<(Account, Cents)>;

fn postings(withheld: &Withheld, employer_taxes: Cents, funding: Funding) -> (Side, Side) {
    let sum = |kinds: &[Kind]| kinds.iter().map(|kind| withheld.amount(*kind)).sum();
    let federal = [
        Kind::SocialSecurity,
        Kind::Medicare,
        Kind::FederalIncomeTax,
        Kind::EmployerSocialSecurity,
        Kind::EmployerMedicare,
        Kind::Futa,
    ];
    let state = [Kind::Sdi, Kind::StateIncomeTax, Kind::UnemploymentInsurance, Kind::Ett];
    let Amounts { gross, share_of_cost, net, .. } = withheld.amounts;
    let debits = vec![
        (Account::Wages, gross),
        (Account::EmployerTaxes, employer_taxes),
        (Account::DueFromFederal, funding.federal),
        (Account::DueFromState, funding.state),
        (Account::DueFromCounty, funding.county),
    ];
    let credits = vec![
        (Account::ShareOfCost, share_of_cost),
        (Account::FederalTaxesPayable, sum(&federal)),
        (Account::StateTaxesPayable, sum(&state)),
        (Account::NetPay, net),
        (Account::ProgramFunding, gross - share_of_cost + employer_taxes),
    ];
    (debits, credits)
}
