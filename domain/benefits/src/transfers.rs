//! Moving a household's aid to another county's case.

use crate::programs::{self, BenefitProgram};
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, Program};
use almoner_registry::people::{TieKind, tie};

use crate::abawd;
use crate::facts::*;

/// Ends the programs on one case on the eve of `starts_on`, and starts them on the other that day.
pub async fn hand_over(
    tx: &Tx,
    (from, to): (&Case, &Case),
    programs: &[Program],
    starts_on: Date,
) -> Result<()> {
    tx.take_turn(TURN).await?;
    if programs.contains(&Program::Cf)
        && BenefitProgram::on_case(tx.db(), from.id, Program::Cf).await?.is_none()
    {
        refuse_if_issued(tx.db(), from, starts_on).await?;
    }
    let members = moving(tx.db(), from, programs, starts_on).await?;
    let people: Vec<_> = members.iter().map(|member| member.person_id).collect();
    let mut book = Book::<ProgramPerson>::load(tx.db(), &people).await?;
    for member in &members {
        let is_moved =
            |old: &ProgramPerson| (old.case_id, old.program) == (from.id, member.program);
        book.end_before(tx, (member.person_id, starts_on), is_moved).await?;
    }
    for member in members {
        if member.days().contains(starts_on) {
            let ended = ProgramPerson {
                status: AidStatus::Discontinued,
                starts_on,
                ends_on: None,
                ..member.clone()
            };
            book.add(tx, &ended).await?;
        }
        let moved = ProgramPerson {
            organization_id: to.organization_id,
            case_id: to.id,
            is_transfer: true,
            starts_on: member.starts_on.max(starts_on),
            ..member
        };
        book.add(tx, &moved).await?;
    }
    book.save(tx).await?;
    let names = programs.iter().map(Program::to_string).collect::<Vec<_>>().join(", ");
    for (case, change) in [(from, "end before"), (to, "start on")] {
        tx.log(tx.event("handOverAid").about(case).noting(format!("{names} {change} {starts_on}")));
    }
    for program in programs {
        Box::pin(programs::moving::move_program(tx, (from, to), *program, starts_on.month()))
            .await?;
    }
    let children = copy_children(tx, (from, to), starts_on).await?;
    let clients =
        people.iter().chain(&children).map(|id| (*id, to.organization_id, TieKind::Client));
    tie::add(tx, clients.collect()).await?;
    abawd::redetermine(tx, abawd::Affected { people, cases: vec![from.id, to.id] }).await
}

/// Those who are still in the programs at the handover. Someone who has left is not disclosed.
async fn moving(
    db: &Connection,
    from: &Case,
    programs: &[Program],
    starts_on: Date,
) -> Result<Vec<ProgramPerson>> {
    let (eve, mut moving) = (starts_on.plus_days(-1), Vec::new());
    for program in programs {
        let members = current::<ProgramPerson>()
            .filter(program_person::Column::CaseId.eq(from.id))
            .filter(program_person::Column::Program.eq(*program));
        let mut members = members.all(db).await?;
        members.retain(|member| member.status.is_open());
        let is_aided = |day| {
            members.iter().any(|it| it.status == AidStatus::Active && it.days().contains(day))
        };
        if !is_aided(eve) {
            let message = format!(
                "the sending county has nobody active in {program} on {eve}; it must keep the aid open until the handover"
            );
            return Err(refuse(ErrorCode::BenefitGap, "", message));
        }
        if is_aided(starts_on) {
            moving.extend(members.into_iter().filter(|member| member.days().last >= starts_on));
        } else {
            // The sender has already ended the program for the handover.
            let last = members.into_iter().filter(|member| member.days().contains(eve));
            moving.extend(last.map(|member| ProgramPerson { ends_on: None, ..member }));
        }
    }
    Ok(moving)
}

async fn refuse_if_issued(db: &Connection, from: &Case, starts_on: Date) -> Result<()> {
    let issued = current::<Allotment>()
        .filter(allotment::Column::CaseId.eq(from.id))
        .filter(allotment::Column::Month.gte(starts_on.month()))
        .filter(allotment::Column::Amount.gt(Cents::ZERO));
    issued.one(db).await?.map_or(Ok(()), |issued| {
        let message = format!(
            "the sending county has an allotment for {}; withdraw it, or agree a later handover",
            issued.month
        );
        Err(refuse(ErrorCode::BenefitOverlap, "", message))
    })
}

/// A child in the household exempts its adults from the time limit, wherever it lives.
async fn copy_children(
    tx: &Tx,
    (from, to): (&Case, &Case),
    starts_on: Date,
) -> Result<Vec<PersonId>> {
    let children = current::<HouseholdChild>().filter(household_child::Column::CaseId.eq(from.id));
    let mut children = children.all(tx.db()).await?;
    children.retain(|child| child.days().last >= starts_on);
    let people: Vec<_> = children.iter().map(|child| child.person_id).collect();
    let mut book = Book::<HouseholdChild>::load(tx.db(), &people).await?;
    for child in children {
        let moved = HouseholdChild {
            organization_id: to.organization_id,
            case_id: to.id,
            starts_on: child.starts_on.max(starts_on),
            ..child
        };
        book.add(tx, &moved).await?;
    }
    book.save(tx).await.map(|()| people)
}
