use almoner_core::db::only;
use almoner_core::db::timeline::{Span, Timelines};
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, CaseId};

use super::totals::{Quarter, WageTotals};
use super::{Amounts, De4, TaxElection, UnemploymentRate, W4};
use crate::assignments::{Assignment, AssignmentId};
use crate::policy::ELECTIVE_SDI_YEARS;
use crate::providers::Provider;

/// All of a provider's tax forms for one recipient, from a pay date until their next election.
#[derive(Clone, Debug, InputObject)]
pub struct SetTaxElectionInput {
    /// The assignment.
    pub assignment_id: AssignmentId,
    /// The first pay date that it applies to. Today by default.
    pub starts_on: Option<Date>,
    /// The federal form. Without one no income tax is withheld.
    #[graphql(name = "w4")]
    pub w4: Option<W4>,
    /// The state form. It needs a W-4.
    #[graphql(name = "de4")]
    pub de4: Option<De4>,
    /// Whether a live-in certificate, SOC 2298, is in force.
    #[graphql(default)]
    pub live_in_certificate: bool,
    /// Whether a family provider chooses disability insurance. It lasts two full calendar years.
    #[graphql(default)]
    pub elective_sdi: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// The unemployment insurance rate that the state has given a recipient.
#[derive(Clone, Debug, InputObject)]
pub struct SetUnemploymentRateInput {
    /// The recipient's case.
    pub case_id: CaseId,
    /// The rate.
    pub rate: Percent,
    /// The first pay date that it applies to.
    pub starts_on: Date,
    /// The last, after which the default applies again.
    pub ends_on: Option<Date>,
}

/// What another system paid on an assignment in one quarter.
pub struct CarriedWages {
    pub assignment_id: AssignmentId,
    pub year: i32,
    pub quarter: i32,
    pub amounts: Amounts,
}

pub async fn elect(tx: &Tx, input: SetTaxElectionInput) -> Result<Assignment> {
    only(elect_all(tx, vec![input]).await?)
}

pub async fn elect_all(
    tx: &Tx,
    inputs: Vec<SetTaxElectionInput>,
) -> Result<Vec<Result<Saved<Assignment>>>> {
    let scope = tx.may(Permission::EditPaySettings)?;
    let ids: Vec<_> = inputs.iter().map(|input| input.assignment_id).collect();
    let mut assignments = scope.get_all::<Assignment>(tx.db(), &ids).await?;
    assignments.retain(|_, assignment| assignment.is_workable_in(scope));
    tx.lock::<Provider>(
        &assignments.values().map(|assignment| assignment.provider_id).collect::<Vec<_>>(),
    )
    .await?;
    let firsts: Vec<_> =
        assignments.values().map(|assignment| assignment.first_assignment_id).collect();
    let mut elections = Timelines::<TaxElection>::load(tx.db(), &firsts).await?;
    let policy = tx.policy().await?;

    let elect = |input: SetTaxElectionInput| {
        let assignment = assignments
            .get(&input.assignment_id)
            .ok_or_else(|| not_found("assignmentId", "Assignment"))?;
        let election = elections.until_next(TaxElection {
            id: Default::default(),
            assignment_id: assignment.first_assignment_id,
            w4: input.w4.map(Document),
            de4: input.de4.map(Document),
            live_in_certificate: input.live_in_certificate,
            elective_sdi: input.elective_sdi,
            starts_on: input.starts_on.unwrap_or(tx.today()),
            ends_on: None,
            recorded_at: tx.now(),
            superseded_at: None,
        });
        check(policy, &election, elections.of(assignment.first_assignment_id))?;
        Ok(Saved {
            outcome: elections.put(tx, "setTaxElection", assignment, election),
            record: assignment.clone(),
        })
    };
    let results = inputs.into_iter().map(elect).collect();
    elections.save(tx).await?;
    Ok(results)
}

fn check(policy: &Policy, election: &TaxElection, history: &[TaxElection]) -> Result<()> {
    let mut problems = Problems::default();
    election.w4.iter().for_each(|w4| w4.check(&mut problems));
    election.de4.iter().for_each(|de4| de4.check(&mut problems));
    if election.de4.is_some() && election.w4.is_none() {
        problems.add(
            ErrorCode::StateFormNeedsFederal,
            "de4.status",
            "a DE 4 needs a W-4 on file; give both",
        );
    }
    let earlier = history.iter().rev().filter(|earlier| earlier.starts_on < election.starts_on);
    if let Some(chosen) =
        earlier.take_while(|earlier| earlier.elective_sdi).last().filter(|_| !election.elective_sdi)
    {
        let years = i32::from(policy.get(&ELECTIVE_SDI_YEARS, election.starts_on)?.value);
        // The year in which it was chosen counts only if it was covered from January 1.
        let last_year = chosen.days().first.plus_days(-1).year() + years;
        if election.starts_on.year() <= last_year {
            problems.add(
                ErrorCode::ElectiveSdiTerm,
                "electiveSdi",
                format!(
                    "elective SDI must run to the end of {last_year}; keep it in this election"
                ),
            );
        }
    }
    problems.finish()
}

pub async fn set_unemployment_rate(tx: &Tx, input: SetUnemploymentRateInput) -> Result<Case> {
    let case: Case = tx.edit(tx.may(Permission::ManagePayments)?, input.case_id, "caseId").await?;
    case.require_home_care()?;
    let SetUnemploymentRateInput { case_id, rate, starts_on, ends_on } = input;
    Days::checked(starts_on, ends_on)?;
    let mut rates = Timelines::<UnemploymentRate>::load(tx.db(), &[case_id]).await?;
    let rate = UnemploymentRate {
        id: Default::default(),
        case_id,
        rate,
        starts_on,
        ends_on,
        recorded_at: tx.now(),
        superseded_at: None,
    };
    rates.put(tx, "setUnemploymentRate", &case, rates.until_next(rate));
    rates.save(tx).await?;
    Ok(case)
}

/// Each input replaces whatever was carried over for its quarter before.
pub async fn carry_over(tx: &Tx, inputs: Vec<CarriedWages>) -> Result<Vec<Result<Saved<()>>>> {
    let scope = tx.may(Permission::ManagePayments)?;
    let ids: Vec<_> = inputs.iter().map(|input| input.assignment_id).collect();
    let assignments = scope.get_all::<Assignment>(tx.db(), &ids).await?;
    let mut totals =
        WageTotals::load(tx, &assignments.values().collect::<Vec<_>>(), i32::MIN..=i32::MAX)
            .await?;
    let carry = |CarriedWages { assignment_id, year, quarter, amounts }| {
        let assignment = assignments
            .get(&assignment_id)
            .ok_or_else(|| not_found("assignmentId", "Assignment"))?;
        let mut problems = Problems::default();
        if !(1..=4).contains(&quarter) {
            problems.invalid("quarter", "give 1, 2, 3 or 4");
        } else if !((2000, 1)..=(tx.today().year(), tx.today().quarter()))
            .contains(&(year, quarter))
        {
            problems.invalid("year", "give a four-digit year, and a quarter that has begun");
        }
        if amounts.live_in_wages + amounts.taxable_overtime > amounts.gross {
            problems.invalid(
                "liveInWages",
                "this and the overtime premium come to more than the gross; check the row",
            );
        }
        if amounts.fica_wages > amounts.gross || amounts.net < Cents::ZERO {
            problems.invalid(
                "gross",
                "this is less than the FICA wages, or than what was withheld; check the row",
            );
        }
        problems.finish()?;
        let before =
            totals.update(assignment, Quarter { year, quarter, carried_over: true }, |_| amounts);
        if before == amounts {
            return Ok(Saved { record: (), outcome: Outcome::Unchanged });
        }
        tx.log(
            tx.event("carryOverWages")
                .about(assignment)
                .changing(&before, &amounts)
                .noting(format!("{year} quarter {quarter}")),
        );
        Ok(Saved {
            record: (),
            outcome: if before == Amounts::default() { Outcome::Added } else { Outcome::Updated },
        })
    };
    let results = inputs.into_iter().map(carry).collect();
    totals.save(tx).await?;
    Ok(results)
}
