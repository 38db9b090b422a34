//! Recording and withdrawing facts, and determining the household's months again.

use std::collections::HashMap;

use almoner_core::db::{group_by, only};
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, CaseId, CaseKind};
use almoner_registry::people::Person;
use almoner_registry::people::clients::Clients;
use almoner_registry::workers::{Worker, WorkerId};
use async_graphql::ID;

use super::*;
use crate::abawd;

/// An input that states one fact.
pub trait Statement: Send + Sync + 'static {
    type Fact: Fact;
    /// What the audit trail calls it.
    const ACTION: &'static str;
    const BEARS_ON_TIME_LIMIT: bool = true;

    /// The clients whom it names.
    fn people(&self) -> Vec<PersonId>;

    fn case(&self) -> Option<CaseId> {
        None
    }

    fn worker(&self) -> Option<WorkerId> {
        None
    }

    fn check(self, known: &Known<'_>) -> Result<Self::Fact>;

    /// Checks a fact against the client's others of its kind, those of the same file included.
    fn check_beside(_: &Self::Fact, _others: &[Self::Fact]) -> Result<()> {
        Ok(())
    }
}

/// What statements are checked against.
pub struct Known<'a> {
    pub(super) today: Date,
    pub(super) now: Instant,
    pub(super) policy: &'a Policy,
    pub(super) clients: Clients,
    cases: HashMap<CaseId, Case>,
    pub(super) workers: HashMap<WorkerId, Worker>,
    /// Everyone's, on the cases that are being given a worker.
    pub(super) programs: HashMap<CaseId, Vec<ProgramPerson>>,
    work: Book<Work>,
    pub(super) hours: Book<WorkHours>,
}

impl Known<'_> {
    pub(super) fn case(&self, id: CaseId) -> Result<&Case> {
        let case = self.cases.get(&id).filter(|case| case.kind == CaseKind::PublicAssistance);
        case.ok_or_else(|| not_found("caseId", "public assistance case"))
    }

    pub(super) fn client(&self, id: PersonId) -> Result<&Person> {
        self.clients.get(id, "personId")
    }

    /// Checks the client and the days of a dated fact together.
    pub(super) fn client_over(&self, id: PersonId, first: Date, last: Option<Date>) -> Result<()> {
        let mut problems = Problems::default();
        problems.keep(self.client(id))?;
        problems.keep(Days::checked(first, last))?;
        problems.finish()
    }

    /// The same, with a name and a sum of money. Gives the name as it is kept.
    pub(super) fn client_sum(
        &self,
        id: PersonId,
        (reference, amount): (&str, Cents),
        first: Date,
        last: Option<Date>,
    ) -> Result<String> {
        let mut problems = Problems::default();
        problems.keep(self.client_over(id, first, last))?;
        if amount < Cents::ZERO {
            problems.invalid("amount", "give an amount that is not below zero");
        }
        let reference = work::normal(&problems.text("reference", reference));
        problems.finish().map(|()| reference)
    }

    pub(super) fn has_come(&self, day: Option<Date>, field: &str) -> Result<()> {
        day.filter(|day| *day > self.today).map_or(Ok(()), |day| {
            Err(refuse(ErrorCode::FutureTime, field, format!("{day} has not come yet; correct it")))
        })
    }

    pub(super) fn work(&self, person: PersonId, reference: &str) -> Result<&Work> {
        self.client(person)?;
        let reference = work::normal(reference);
        self.work.of(person).iter().find(|work| work.reference == reference).ok_or_else(|| {
            let message = format!("the client has no job or activity {reference}; record it first");
            refuse(ErrorCode::NotFound, "reference", message)
        })
    }
}

pub async fn record<S: Statement>(tx: &Tx, input: S) -> Result<S::Fact> {
    only(record_all(tx, vec![input]).await?)
}

pub async fn record_all<S: Statement>(
    tx: &Tx,
    inputs: Vec<S>,
) -> Result<Vec<Result<Saved<S::Fact>>>> {
    let (db, scope) = (tx.db(), tx.may(Permission::EditBenefits)?);
    tx.take_turn(TURN).await?;
    let cases: Vec<_> = inputs.iter().filter_map(S::case).collect();
    let cases = scope.get_all::<Case>(db, &cases).await?;
    let heads = cases.values().map(|case| case.person_id);
    let people: Vec<_> = inputs.iter().flat_map(S::people).chain(heads).collect();
    let workers: Vec<_> = inputs.iter().filter_map(S::worker).collect();
    let assigned: Vec<_> =
        inputs.iter().filter_map(|input| input.worker().and(input.case())).collect();
    let programs =
        db.matching(current::<ProgramPerson>(), program_person::Column::CaseId, &assigned).await?;
    let known = Known {
        today: tx.today(),
        now: tx.now(),
        policy: tx.policy().await?,
        clients: Clients::load(db, scope, &people).await?,
        cases,
        workers: scope.get_all(db, &workers).await?,
        programs: group_by(programs, |on| on.case_id),
        work: Book::load(db, &people).await?,
        hours: Book::load(db, &people).await?,
    };

    let mut book = Book::<S::Fact>::load(db, &people).await?;
    let each = Book::<S::Fact>::KEYS_PER_FACT;
    let ids = tx.reserve::<S::Fact>(inputs.len() * each).await?;
    let mut affected = abawd::Affected::default();
    let put = |(input, ids): (S, &[_])| {
        let case = input.case();
        let fact = input.check(&known)?;
        S::check_beside(&fact, book.of(fact.person()))?;
        let (saved, before) = book.put(&fact, ids, tx.now());
        if saved.outcome != Outcome::Unchanged {
            let event = tx.event(S::ACTION);
            let event = match case {
                Some(case) => event.about(known.case(case)?),
                None => event.about(known.client(fact.person())?),
            };
            let mut event = event.changing(&before.as_ref(), &Some(&saved.record));
            event.changes.retain(|change| !["id", "recorded_at"].contains(&change.field.as_str()));
            tx.log(event.noting(name::<S::Fact>(saved.record.id())));
            affected.people.push(fact.person());
            affected.cases.extend(case);
        }
        Ok(saved)
    };
    let results = inputs.into_iter().zip(ids.chunks(each)).map(put).collect();
    book.save(tx).await?;
    crate::determinations::review_soon(tx, &affected.people, &affected.cases).await?;
    if S::BEARS_ON_TIME_LIMIT {
        abawd::redetermine(tx, affected).await?;
    }
    Ok(results)
}

/// How an audit event names a fact, which `node` can then fetch.
fn name<F: Fact>(id: F::Id) -> String {
    format!("{} {}", F::Id::KIND, id.global().as_str())
}

/// A fact that was never true. One that has ended is recorded again with its last day.
#[derive(Clone, Debug, InputObject)]
pub struct WithdrawClientFactInput {
    /// The id that a `record…` mutation gave. Withdraw a job's hours, income and activities before the job.
    pub id: ID,
    /// Why.
    pub reason: String,
}

pub async fn withdraw(tx: &Tx, input: WithdrawClientFactInput) -> Result<Person> {
    tx.may(Permission::EditBenefits)?;
    let mut problems = Problems::default();
    let reason = problems.note("reason", &input.reason);
    problems.finish()?;
    tx.take_turn(TURN).await?;
    let reference = Reference::from_global(&input.id);
    macro_rules! one_of {
        ($($fact:ty),+) => {$(
            if let Some(id) = reference.as_ref().and_then(Reference::key) {
                return withdraw_fact::<$fact>(tx, id, reason).await;
            }
        )+};
    }
    one_of!(
        AbawdCondition,
        Allotment,
        Appraisal,
        Circumstance,
        Expense,
        Income,
        Partnership,
        Residence,
        Resource,
        HomeVisiting,
        HouseholdChild,
        LocalMinimumWage,
        ProgramPerson,
        ProgramWorker,
        SelfEmploymentIncome,
        SupportiveService,
        TimeLimitEntry,
        Work,
        WorkHours,
        WorkRegistration,
        WtwStatus
    );
    Err(not_found("id", "fact"))
}

async fn withdraw_fact<F: Fact>(tx: &Tx, id: F::Id, reason: String) -> Result<Person> {
    let scope = tx.may(Permission::EditBenefits)?;
    let mut fact: F = scope.get(tx.db(), id, "id").await?;
    if !fact.is_current() {
        let message = "it has already been replaced or withdrawn; read the client's facts again";
        return Err(refuse(ErrorCode::VersionConflict, "id", message));
    }
    let person: Person = scope.get(tx.db(), fact.person(), "id").await?;
    // Gathered first, since the fact may be what joins the household.
    let affected = abawd::Affected { people: vec![person.id], cases: Vec::new() };
    let affected = affected.with_households(tx.db()).await?;
    let standing = fact.clone();
    fact.supersede(tx.now());
    tx.save(&fact).await?;
    refuse_orphans(tx, person.id).await?;
    let event = tx.event("withdrawClientFact").about(&person).changing(&standing, &fact);
    tx.log(event.noting(format!("{}: {reason}", name::<F>(id))));
    crate::determinations::review_soon(tx, &affected.people, &affected.cases).await?;
    abawd::redetermine(tx, affected).await?;
    Ok(person)
}

async fn refuse_orphans(tx: &Tx, person: PersonId) -> Result<()> {
    let work = Book::<Work>::load(tx.db(), &[person]).await?;
    let hours = Book::<WorkHours>::load(tx.db(), &[person]).await?;
    let incomes = Book::<SelfEmploymentIncome>::load(tx.db(), &[person]).await?;
    let mut references = hours
        .of(person)
        .iter()
        .map(|hours| &hours.reference)
        .chain(incomes.of(person).iter().map(|income| &income.reference))
        .chain(work.of(person).iter().filter_map(|activity| activity.job_reference.as_ref()));
    match references
        .all(|reference| work.of(person).iter().any(|work| work.reference == *reference))
    {
        true => Ok(()),
        false => Err(refuse(
            ErrorCode::InvalidTransition,
            "id",
            "it has hours, income or a linked activity; withdraw those first",
        )),
    }
}
