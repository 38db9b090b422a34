//! A program's status, in runs of whole months.

use super::BenefitProgram;
use crate::determinations::AidReason;
use crate::facts::fact;
use crate::prelude::*;

pub use Model as ProgramStanding;

id!(ProgramStandingId, "ProgramStanding");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "program_standings")]
#[graphql(name = "ProgramStandingFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ProgramStandingId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The program.
    pub program: Program,
    /// Its status on these days.
    pub status: AidStatus,
    /// Why it is closed or ineligible.
    pub reason: Option<AidReason>,
    /// Its aid code, while it is active.
    pub aid_code: Option<String>,
    /// The application that it follows from.
    pub application_number: i32,
    /// Who brought it about.
    pub recorded_by: String,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(ProgramStandingId, dated, of: case, topic: [case_id, program]);

/// In date order.
pub(crate) async fn of(db: &Connection, program: &BenefitProgram) -> Result<Vec<ProgramStanding>> {
    let mut all = current::<ProgramStanding>()
        .filter(Column::CaseId.eq(program.case_id))
        .filter(Column::Program.eq(program.program))
        .all(db)
        .await?;
    all.sort_by_key(|it| it.starts_on);
    Ok(all)
}

/// Of all that a case has had, a program's status on a day, as it was known at some moment or now.
pub fn as_of(
    all: Vec<ProgramStanding>,
    program: Program,
    (day, known_at): (Date, Option<Instant>),
) -> Result<ProgramStanding> {
    let was_known = |it: &ProgramStanding| {
        known_at.map_or(it.is_current(), |then| {
            it.recorded_at <= then && it.superseded_at.is_none_or(|at| at > then)
        })
    };
    let found = all
        .into_iter()
        .rfind(|it| it.program == program && was_known(it) && it.days().contains(day));
    found.ok_or_else(|| {
        refuse(
            ErrorCode::NotFound,
            "asOf",
            format!("the program had no status for {day}; give a later day"),
        )
    })
}

/// How far a change of status reaches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    OneMonth,
    /// Until a later change that is already on record.
    UntilNext,
    Onward,
}

impl ProgramStanding {
    pub(crate) fn new(
        tx: &Tx,
        program: &BenefitProgram,
        month: Month,
        (status, reason): (AidStatus, Option<AidReason>),
    ) -> Self {
        Self {
            id: ProgramStandingId::default(),
            organization_id: program.organization_id,
            case_id: program.case_id,
            person_id: program.person_id,
            program: program.program,
            status,
            reason,
            aid_code: None,
            application_number: program.application_for(month).map_or(1, |it| it.number),
            recorded_by: tx.actor().name().to_owned(),
            starts_on: month.first_day(),
            ends_on: None,
            recorded_at: tx.now(),
            superseded_at: None,
        }
    }
}

/// Records facts from their first days. The caller audits it.
pub(crate) async fn write<F: Fact>(tx: &Tx, facts: Vec<F>, extent: Extent) -> Result<()> {
    tx.take_turn(TURN).await?;
    let mut book =
        Book::<F>::load(tx.db(), &facts.iter().map(F::person).collect::<Vec<_>>()).await?;
    for fact in facts {
        let first = fact.days().first;
        let over = |fact: &F, days| fact.restated(days, fact.id(), tx.now());
        match extent {
            Extent::OneMonth => {
                let next = first.month().plus(1).first_day();
                let rest = book.of(fact.person()).iter().find(|old| {
                    old.has_topic_of(&fact) && old.days().first < next && old.days().last >= next
                });
                if let Some(rest) = rest.map(|old| over(old, Days { first: next, ..old.days() })) {
                    book.add(tx, &rest).await?;
                }
                book.add(tx, &over(&fact, first.month().days())).await?;
            }
            Extent::UntilNext => drop(book.add(tx, &fact).await?),
            Extent::Onward => {
                book.end_before(tx, (fact.person(), first), |old| old.has_topic_of(&fact)).await?;
                book.add(tx, &fact).await?;
            }
        }
    }
    book.save(tx).await
}
