use std::collections::HashMap;

use almoner_core::prelude::*;
use almoner_core::{audit, organizations};

use super::{Person, PersonDetails, Register, SsnStatus};
use crate::events::{self, CaseEvent, CaseEventKind};

/// A new person.
#[derive(Clone, InputObject)]
pub struct CreatePersonInput {
    /// The county, office or agency that is registering them.
    pub organization_id: OrganizationId,
    #[graphql(flatten)]
    pub details: PersonDetails,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A correction to a person. What is left out stays as it is, and an empty string clears it.
#[derive(Clone, InputObject)]
pub struct UpdatePersonInput {
    /// The person.
    pub person_id: PersonId,
    #[graphql(flatten)]
    pub details: PersonDetails,
    /// Refuse if the person is no longer at this version.
    pub expected_version: Option<i32>,
}

/// A person's death, or the withdrawal of a mistaken report.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, InputObject)]
pub struct RecordDeathInput {
    /// The person.
    pub person_id: PersonId,
    /// The date of death. Null withdraws it.
    pub died_on: Option<Date>,
    /// Refuse if the person is no longer at this version.
    pub expected_version: Option<i32>,
}

/// The result of matching an SSN with the Social Security Administration.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, InputObject)]
pub struct RecordSsnCheckInput {
    /// The person.
    pub person_id: PersonId,
    /// Whether it matched.
    pub matched: bool,
}

pub async fn create(tx: &Tx, input: CreatePersonInput) -> Result<Person> {
    let scope = tx.may(Permission::EditPeople)?;
    let mut problems = Problems::default();
    problems.keep(
        organizations::in_scope(tx.db(), scope, input.organization_id, "organizationId").await,
    )?;
    let mut register = Register::load(tx, &[&input.details]).await?;
    let id = tx.next_id::<Person>().await?;
    let person = problems.keep(register.draft(tx, id, input.organization_id, &input.details))?;
    let person = problems.finish_with(person)?;
    register.accept(tx, None, &person);
    register.save(tx).await?;
    Ok(person)
}

pub async fn update(tx: &Tx, input: UpdatePersonInput) -> Result<Person> {
    let before: Person =
        tx.edit(tx.may(Permission::EditPeople)?, input.person_id, "personId").await?;
    let mut problems = Problems::default();
    problems.version(input.expected_version, before.version);
    let mut register = Register::load(tx, &[&input.details]).await?;
    let person = problems.keep(register.revise(tx, &before, &input.details))?;
    let person = problems.finish_with(person)?;
    register.accept(tx, Some(&before), &person);
    register.save(tx).await?;
    Ok(person)
}

pub async fn record_death(tx: &Tx, input: RecordDeathInput) -> Result<Person> {
    let before: Person =
        tx.edit(tx.may(Permission::EditPeople)?, input.person_id, "personId").await?;
    let mut problems = Problems::default();
    problems.version(input.expected_version, before.version);
    if input.died_on.is_some_and(|died| died > tx.today() || Some(died) < before.birth_date) {
        problems.invalid("diedOn", "give a date from the person's birth to today");
    }
    problems.finish()?;
    let after = Person { death_date: input.died_on, version: before.version + 1, ..before.clone() };
    if let Some(died) = input.died_on {
        let note = format!("Died on {died}. Later days are not payable.");
        events::raise(
            tx,
            vec![CaseEvent::new(
                CaseEventKind::DeathReported,
                after.organization_id,
                after.id,
                died,
                note,
            )],
        )
        .await?;
    }
    tx.change("recordDeath", &before, after).await
}

pub async fn record_ssn_check(tx: &Tx, input: RecordSsnCheckInput) -> Result<Person> {
    let before: Person =
        tx.edit(tx.may(Permission::EditPeople)?, input.person_id, "personId").await?;
    if before.ssn.is_none() {
        return Err(refuse(
            ErrorCode::SsnRequired,
            "personId",
            "the person has no SSN to check; record it first",
        ));
    }
    if !input.matched {
        let note = "The SSN did not match. Check it against the card.";
        let event = CaseEvent::new(
            CaseEventKind::SsnInvalid,
            before.organization_id,
            before.id,
            tx.today(),
            note,
        );
        events::raise(tx, vec![event]).await?;
    }
    let ssn_status = Some(if input.matched { SsnStatus::Verified } else { SsnStatus::Invalid });
    tx.change(
        "recordSsnCheck",
        &before,
        Person { ssn_status, version: before.version + 1, ..before.clone() },
    )
    .await
}

/// The whole SSN. Each look is audited with its reason.
pub async fn reveal_ssn(
    app: &App,
    actor: &Actor,
    id: PersonId,
    reason: &str,
) -> Result<Option<String>> {
    let person: Person = actor.may(Permission::RevealSsn)?.get(app.db(), id, "personId").await?;
    let mut problems = Problems::default();
    let reason = problems.note("reason", reason);
    problems.finish()?;
    audit::record(app, actor, "revealSsn", |event| event.about(&person).noting(reason)).await?;
    Ok(person.ssn(&app.vault)?.map(|ssn| ssn.digits().to_owned()))
}

/// Names alone, for the other party on a record that the caller can already see.
pub async fn names(db: &Connection, ids: &[PersonId]) -> Result<HashMap<PersonId, String>> {
    let people = db.matching(unscoped::<Person>(), Person::id_column(), ids).await?;
    Ok(people.iter().map(|person| (person.id, person.full_name())).collect())
}
