//! Clients: the people on public assistance cases, whom the state knows by client index number.

use std::collections::{HashMap, HashSet};

use almoner_core::db::{by_id, only};
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;

use super::person::Column;
use super::{Person, PersonDetails, Register, TieKind, fold, tie};

/// Someone who applies for public assistance, or lives with someone who does.
#[derive(Clone, InputObject)]
pub struct RegisterClientInput {
    /// The county or office that serves them.
    pub organization_id: OrganizationId,
    /// Who they are. It needs a CIN. Someone on record is recognized by CIN or SSN, with their
    /// birth date and a name; in another county, that needs `SEARCH_STATEWIDE`.
    pub details: PersonDetails,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Those of some people who are clients within a scope.
pub struct Clients(HashMap<PersonId, Person>);

fn within(scope: &Scope) -> Select<super::person::Entity> {
    unscoped::<Person>().filter(tie::condition(scope, Column::Id, Some(TieKind::Client)))
}

impl Clients {
    pub async fn load(db: &Connection, scope: &Scope, ids: &[PersonId]) -> Result<Self> {
        Ok(Self(by_id(db.matching(within(scope), Column::Id, ids).await?)))
    }

    pub fn get(&self, id: PersonId, field: &str) -> Result<&Person> {
        let message = "no such client in your scope; register them with registerClient first";
        self.0.get(&id).ok_or_else(|| refuse(ErrorCode::NotFound, field, message))
    }
}

/// The clients whom a file names.
pub struct ClientsByCin(HashMap<String, PersonId>);

impl ClientsByCin {
    pub async fn load(db: &Connection, scope: &Scope, cins: &[&String]) -> Result<Self> {
        let cins: Vec<_> = cins.iter().map(|cin| fold(cin)).collect();
        let people = db.matching(within(scope), Column::Cin, &cins).await?;
        Ok(Self(people.into_iter().filter_map(|person| Some((person.cin?, person.id))).collect()))
    }

    pub fn find(&self, cin: &str, field: &str) -> Result<PersonId> {
        self.0.get(&fold(cin)).copied().ok_or_else(|| {
            let message =
                format!("there is no client {cin} in your scope; load the clients file first");
            refuse(ErrorCode::NotFound, field, message)
        })
    }
}

pub async fn register(tx: &Tx, input: RegisterClientInput) -> Result<Person> {
    let under_details = |mut problem: almoner_core::error::Problem| {
        if problem.path != ["organizationId"] {
            problem.path.insert(0, "details".into());
        }
        problem
    };
    only(register_all(tx, vec![input]).await?).map_err(|error| match error {
        Error::Refused(problems) => {
            Error::Refused(problems.into_iter().map(under_details).collect())
        }
        other => other,
    })
}

pub async fn register_all(
    tx: &Tx,
    inputs: Vec<RegisterClientInput>,
) -> Result<Vec<Result<Saved<Person>>>> {
    let scope = tx.may(Permission::EditBenefits)?;
    let editors = tx.may(Permission::EditPeople)?;
    let may_look = tx.may(Permission::SearchStatewide).is_ok();
    let counties = Counties::load(tx.db()).await?;
    let mut register =
        Register::load(tx, &inputs.iter().map(|input| &input.details).collect::<Vec<_>>()).await?;
    let known = register.ids();
    let mut editable: HashSet<_> =
        editors.get_all::<Person>(tx.db(), &known).await?.into_keys().collect();
    let ties = unscoped::<tie::Tie>().filter(tie::Column::Kind.eq(TieKind::Client));
    let ties = tx.db().matching(ties, tie::Column::PersonId, &known).await?;
    let mut tied: HashSet<_> =
        ties.iter().map(|tie| (tie.person_id, tie.organization_id)).collect();

    let (ids, mut new_ties) = (tx.reserve::<Person>(inputs.len()).await?, Vec::new());
    let admit = |(input, id): (RegisterClientInput, PersonId)| {
        let RegisterClientInput { organization_id, details, .. } = input;
        counties.within(scope, organization_id, "organizationId")?;
        if details.cin.as_deref().is_none_or(|cin| fold(cin).is_empty()) {
            return Err(refuse(ErrorCode::Required, "cin", "a client needs a CIN"));
        }
        let known =
            register.recognize(tx, &details).or_else(|| register.recognize_by_cin(&details));
        let known = known.filter(|known| may_look || editable.contains(&known.id)).cloned();
        let person = match &known {
            // Another county's person is taken on as they are.
            Some(known) if !editable.contains(&known.id) => {
                let cin = PersonDetails { cin: details.cin, ..PersonDetails::default() };
                register.revise(tx, known, &cin)?
            }
            Some(known) => register.revise(tx, known, &details)?,
            None => register.draft(tx, id, organization_id, &details)?,
        };
        if known.as_ref().is_some_and(|known| known.cin.is_some() && known.cin != person.cin) {
            let message = "this person is on record under another CIN; correct one of them";
            return Err(refuse(ErrorCode::AlreadyExists, "cin", message));
        }
        let mut outcome = register.accept(tx, known.as_ref(), &person);
        editable.insert(person.id);
        if tied.insert((person.id, organization_id)) {
            new_ties.push((person.id, organization_id, TieKind::Client));
            tx.audit("registerClient", &person);
            outcome = outcome.max(Outcome::Updated);
        }
        Ok(Saved { record: person, outcome })
    };
    let results = inputs.into_iter().zip(ids).map(admit).collect();
    register.save(tx).await?;
    tie::add(tx, new_ties).await?;
    Ok(results)
}
