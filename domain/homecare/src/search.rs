//! Finding a person anywhere in the state. It is here because it reads providers as well as cases.

use std::collections::HashMap;

use almoner_core::audit;
use almoner_core::db::by_id;
use almoner_core::db::timeline::Timelines;
use almoner_core::organizations::{self, Counties};
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, CaseKind, ProgramSpan, ProgramStatus, case, program_span};
use almoner_registry::people::person::{self, Column};
use almoner_registry::people::{Gender, Person, Ssn, fold, soundex, tie};
use async_graphql::ID;
use sea_orm::sea_query::SelectStatement;

use crate::case_management::{Referral, referral};
use crate::providers::{Provider, ProviderStatus, ProviderTerms, provider, terms};

code_enum! {
    /// What a person is to the program.
    pub enum PersonRole {
        /// They have a case.
        Recipient,
        /// They are enrolled to give care.
        Provider,
    }
}

/// Whom to find. Give an identifier or a surname; the rest only narrows.
#[derive(Clone, Default, InputObject)]
pub struct PersonSearch {
    /// A whole SSN.
    #[graphql(secret)]
    pub ssn: Option<String>,
    /// A client index number.
    pub cin: Option<String>,
    /// A MEDS number.
    #[graphql(secret)]
    pub meds_number: Option<String>,
    /// A case number.
    pub case_number: Option<String>,
    /// A provider number.
    pub provider_number: Option<String>,
    /// A surname or its beginning. Case, accents, spaces and punctuation do not matter.
    pub last_name: Option<String>,
    /// Match the surname by its American Soundex code instead.
    #[graphql(default)]
    pub sounds_like: bool,
    /// A given name or its beginning.
    pub first_name: Option<String>,
    /// Date of birth.
    pub birth_date: Option<Date>,
    /// Gender.
    pub gender: Option<Gender>,
    /// Any part of the street, city or ZIP code.
    pub address: Option<String>,
    /// A county that knows them.
    pub county_id: Option<OrganizationId>,
    /// Only recipients, or only providers.
    pub role: Option<PersonRole>,
    /// Also find people who have died, or whose every case and enrollment has ended.
    #[graphql(default)]
    pub include_inactive: bool,
}

/// All that a search tells of someone outside the caller's scope.
#[derive(Clone, Debug, Default, SimpleObject)]
#[graphql(name = "PersonMatchFields")]
pub struct Summary {
    /// The name of the county that has their case, or else the one that registered them.
    pub county: Option<String>,
    /// Their case number, if they have a case.
    pub case_number: Option<String>,
    /// That case's status today.
    pub case_status: Option<ProgramStatus>,
    /// Their provider number, if they are a provider.
    pub provider_number: Option<String>,
    /// Their status as a provider today.
    pub provider_status: Option<ProviderStatus>,
    /// The id to pass to `assignProvider`, if they are a provider.
    pub provider_id: Option<ID>,
}

/// The people who match: statewide, and audited, for a caller with that permission.
pub async fn search(
    app: &App,
    actor: &Actor,
    wanted: &PersonSearch,
) -> Result<Select<person::Entity>> {
    let in_scope = actor.may(Permission::ReadPeople)?.select::<Person>();
    let (criteria, names) = criteria(app, wanted)?;
    let mut matching = criteria.add(narrowing(wanted, app.today()));
    if wanted.county_id.is_some() {
        let county = organizations::reach_of(app.db(), wanted.county_id).await?;
        matching = matching.add(Column::Id.in_subquery(tie::people_of(&county, None)));
    }
    if actor.may(Permission::SearchStatewide).is_err() {
        return Ok(in_scope.filter(matching));
    }
    audit::record(app, actor, "searchPeople", |event| {
        event.noting(format!("statewide, by {}", names.join(", ")))
    })
    .await?;
    Ok(unscoped::<Person>().filter(matching))
}

/// What identifies the person, and how the audit trail may describe it.
fn criteria(app: &App, wanted: &PersonSearch) -> Result<(Condition, Vec<String>)> {
    let given = |text: &Option<String>| text.as_deref().map(fold).filter(|text| !text.is_empty());
    let mut found = Vec::new();
    if let Some(ssn) = given(&wanted.ssn).map(|text| Ssn::parse(&text)).transpose()? {
        found.push((Column::SsnHash.eq(ssn.hash(&app.vault)), "SSN".to_owned()));
    }
    if let Some(number) = given(&wanted.meds_number) {
        found
            .push((Column::MedsHash.eq(app.vault.hash("meds", &number)), "MEDS number".to_owned()));
    }
    if let Some(cin) = given(&wanted.cin) {
        found.push((Column::Cin.eq(cin), "CIN".to_owned()));
    }
    if let Some(number) = given(&wanted.case_number).map(|number| format!("{number:0>7}")) {
        found.push((
            Column::Id.in_subquery(recipients(case::Column::Number.eq(&number))),
            format!("case number {number:.7}"),
        ));
    }
    if let Some(number) = given(&wanted.provider_number).map(|number| format!("{number:0>9}")) {
        found.push((
            Column::Id.in_subquery(providers(provider::Column::Number.eq(&number))),
            "provider number".to_owned(),
        ));
    }
    if let Some(name) = given(&wanted.last_name) {
        let test = if wanted.sounds_like {
            Column::Soundex.eq(soundex(&name))
        } else {
            beginning(Column::SearchLastName, &name)
        };
        found.push((test, format!("surname {name:.50}")));
    }
    if found.is_empty() {
        return Err(refuse(
            ErrorCode::Required,
            "filter",
            "give an SSN, CIN, MEDS, case or provider number, or a surname",
        ));
    }
    let (tests, names): (Vec<_>, _) = found.into_iter().unzip();
    Ok((tests.into_iter().fold(Condition::all(), Condition::add), names))
}

/// A range, which both databases answer from an index. Folded text sorts before a tilde.
fn beginning(column: Column, folded: &str) -> Expr {
    column.between(folded, format!("{folded}~").as_str())
}

fn ihss_cases() -> Select<case::Entity> {
    unscoped::<Case>().filter(case::Column::Kind.eq(CaseKind::HomeCare))
}

fn recipients(which: impl Into<Condition>) -> SelectStatement {
    ihss_cases().filter(which.into()).select_only().column(case::Column::PersonId).into_query()
}

fn providers(which: impl Into<Condition>) -> SelectStatement {
    unscoped::<Provider>()
        .filter(which.into())
        .select_only()
        .column(provider::Column::Id)
        .into_query()
}

fn narrowing(wanted: &PersonSearch, today: Date) -> Condition {
    use sea_orm::ExprTrait;
    let (mut case, mut enrollment) = (Condition::all(), Condition::all());
    if !wanted.include_inactive {
        let open = unscoped::<ProgramSpan>()
            .filter(program_span::Column::SupersededAt.is_null())
            .filter(program_span::Column::Status.ne(ProgramStatus::Terminated))
            .filter(unexpired(program_span::Column::EndsOn, today));
        let eligible = unscoped::<ProviderTerms>()
            .filter(terms::Column::SupersededAt.is_null())
            .filter(terms::Column::Status.eq(ProviderStatus::Eligible))
            .filter(unexpired(terms::Column::EndsOn, today));
        let open = open.select_only().column(program_span::Column::CaseId).into_query();
        let referred = unscoped::<Referral>()
            .filter(referral::Column::ClosedOn.is_null())
            .select_only()
            .column(referral::Column::CaseId)
            .into_query();
        case =
            case.add(case::Column::Id.in_subquery(open).or(case::Column::Id.in_subquery(referred)));
        enrollment = enrollment
            .add(provider::Column::Id.in_subquery(
                eligible.select_only().column(terms::Column::ProviderId).into_query(),
            ));
    }
    let person = || Expr::col(Column::Id.as_column_ref());
    let is_recipient = |which: Condition| {
        Expr::exists(recipients(which.add(case::Column::PersonId.into_expr().eq(person()))))
    };
    let is_provider = |which: Condition| {
        Expr::exists(providers(which.add(provider::Column::Id.into_expr().eq(person()))))
    };
    let role = match wanted.role {
        Some(PersonRole::Recipient) => is_recipient(case),
        Some(PersonRole::Provider) => is_provider(enrollment),
        // Someone just registered has no role yet, and must be found so as not to be entered twice.
        None => is_recipient(case)
            .or(is_provider(enrollment))
            .or(is_recipient(Condition::all()).or(is_provider(Condition::all())).not()),
    };
    Condition::all()
        .add(role)
        .add_option((!wanted.include_inactive).then(|| Column::DeathDate.is_null()))
        .add_option(
            wanted
                .first_name
                .as_deref()
                .map(|name| beginning(Column::SearchFirstName, &fold(name))),
        )
        .add_option(wanted.birth_date.map(|day| Column::BirthDate.eq(day)))
        .add_option(wanted.gender.map(|gender| Column::Gender.eq(gender)))
        .add_option(
            wanted.address.as_deref().map(|part| Column::SearchAddress.contains(fold(part))),
        )
}

fn unexpired(ends_on: impl ColumnTrait, today: Date) -> Condition {
    Condition::any().add(ColumnTrait::is_null(&ends_on)).add(ColumnTrait::gte(&ends_on, today))
}

/// For people whom a search has found.
pub async fn summaries(
    db: &Connection,
    today: Date,
    ids: &[PersonId],
) -> Result<HashMap<PersonId, Summary>> {
    let people = db.matching(unscoped::<Person>(), Column::Id, ids).await?;
    let cases = db.matching(ihss_cases(), case::Column::PersonId, ids).await?;
    let providers = by_id(db.matching(unscoped::<Provider>(), provider::Column::Id, ids).await?);
    let statuses =
        Timelines::<ProgramSpan>::load(db, &cases.iter().map(Record::id).collect::<Vec<_>>())
            .await?;
    let terms =
        Timelines::<ProviderTerms>::load(db, &providers.keys().copied().collect::<Vec<_>>())
            .await?;
    let counties = Counties::load(db).await?;
    let summary = |person: &Person| {
        let is_open = |case: &Case| {
            statuses.on(case.id, today).is_some_and(|span| span.status != ProgramStatus::Terminated)
        };
        let case = cases
            .iter()
            .filter(|case| case.person_id == person.id)
            .max_by_key(|case| (is_open(case), case.id));
        let provider = providers.get(&crate::providers::ProviderId::of(person.id));
        let summary = Summary {
            county: counties
                .of(case.map_or(person.organization_id, |case| case.county_id))
                .map(|county| county.name.clone()),
            case_number: case.map(|case| case.number.clone()),
            case_status: case.and_then(|case| statuses.on(case.id, today)).map(|span| span.status),
            provider_number: provider.map(|provider| provider.number.clone()),
            provider_status: provider
                .and_then(|provider| terms.on(provider.id, today))
                .map(|terms| terms.status),
            provider_id: provider.map(|provider| provider.id.global()),
        };
        (person.id, summary)
    };
    Ok(people.iter().map(summary).collect())
}
