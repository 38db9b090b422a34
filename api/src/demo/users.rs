//! The demo's accounts: one for each provider and recipient, and one named for each role.

use std::collections::HashMap;

use almoner_core::access::grant::RoleAssignment;
use almoner_core::access::{GrantScope, Role};
use almoner_core::accounts::User;
use almoner_core::accounts::user::{self, CreateUserInput, ResetPasswordInput, UserInput};
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_core::vault::random_token;
use almoner_evv::profiles::{Agency, Attendant, Employer, Payer};
use almoner_homecare::assignments::Assignment;
use almoner_registry::people::{self, Person};

use super::cast::COUNTIES;
use super::{maker, stories};

/// The other county roles are Sacramento's.
const STATEWIDE: &[&str] = &["admin", "analyst", "fiscal", "help_desk", "state_staff"];

/// The overtime story's provider is `provider`, and the night shift's recipient is `recipient`.
pub async fn for_parties(
    app: &App,
    assignments: &[Assignment],
) -> Result<HashMap<PersonId, Actor>> {
    let named = [
        assignments[stories::OVERTIME].provider_id.person(),
        assignments[stories::NIGHT_SHIFT].recipient_id,
    ];
    let (tx, mut actors) = (app.begin(&maker()).await?, HashMap::new());
    let parties: Vec<_> = assignments
        .iter()
        .flat_map(|a| [("provider", a.provider_id.person(), a), ("recipient", a.recipient_id, a)])
        .collect();
    let names =
        people::names(tx.db(), &parties.iter().map(|(_, person, _)| *person).collect::<Vec<_>>())
            .await?;
    for (role, person, assignment) in parties {
        if actors.contains_key(&person) {
            continue;
        }
        let input = CreateUserInput {
            username: if named.contains(&person) {
                role.into()
            } else {
                format!("{role}{}", person.0)
            },
            display_name: names[&person].clone(),
            organization_id: Some(assignment.organization_id),
            person_id: Some(person),
            roles: vec![RoleAssignment {
                role: role.into(),
                scope: GrantScope::OwnRecords,
                organization_id: None,
            }],
            ..CreateUserInput::default()
        };
        actors.insert(
            person,
            Actor::load(tx.db(), &user::create::<Person>(&tx, input).await?, None).await?,
        );
    }
    tx.commit().await?;
    Ok(actors)
}

/// Adds the staff, and gives the password of every user who is named for a role.
pub async fn create(app: &App) -> Result<String> {
    let (tx, password) = (app.begin(&maker()).await?, random_token()[..20].to_owned());
    // Nobody signed in during the simulated year, so the daily sweep has deactivated them all.
    for party in maker().select::<User>().all(tx.db()).await? {
        user::reactivate(&tx, UserInput { user_id: party.id }).await?;
        if matches!(party.username.as_str(), "provider" | "recipient") {
            user::reset_password(
                &tx,
                ResetPasswordInput {
                    user_id: party.id,
                    password: password.clone(),
                    must_change_password: false,
                },
            )
            .await?;
        }
    }
    let county = Counties::load(tx.db()).await?.find(COUNTIES[0], "")?.id;
    let roles = maker().select::<Role>().order_by_asc(Role::id_column()).all(tx.db()).await?;
    let (agency, employer, payer, attendant) = (
        first::<Agency>(&tx).await?,
        first::<Employer>(&tx).await?,
        first::<Payer>(&tx).await?,
        first::<Attendant>(&tx).await?,
    );
    for role in
        roles.into_iter().filter(|role| !matches!(role.name.as_str(), "provider" | "recipient"))
    {
        let home = match role.name.as_str() {
            "agency_staff" | "attendant" => Some(agency.id.organization()),
            "consumer_employer" => Some(employer.id.organization()),
            "payer_staff" => Some(payer.id.organization()),
            name => Some(county).filter(|_| !STATEWIDE.contains(&name)),
        };
        let (scope, organization_id) = match home {
            _ if role.for_own_records => (GrantScope::OwnRecords, None),
            Some(_) => (GrantScope::Organization, home),
            None => (GrantScope::Statewide, None),
        };
        let input = CreateUserInput {
            username: role.name.clone(),
            display_name: format!("Demo {}", role.name.replace('_', " ")),
            password: Some(password.clone()),
            organization_id: home,
            person_id: role.for_own_records.then_some(attendant.person_id),
            roles: vec![RoleAssignment { role: role.name, scope, organization_id }],
            ..CreateUserInput::default()
        };
        user::create::<Person>(&tx, input).await?;
    }
    tx.commit().await?;
    Ok(password)
}

async fn first<R: Guarded>(tx: &Tx) -> Result<R> {
    let found = maker().select::<R>().order_by_asc(R::id_column()).one(tx.db()).await?;
    found.ok_or_else(|| Error::fault(format!("the demo has no {}", R::Id::KIND)))
}

pub async fn actor(app: &App, username: &str) -> Result<Actor> {
    let account = user::named(app.db(), username)
        .await?
        .ok_or_else(|| Error::fault(format!("the demo has no {username}")))?;
    Actor::load(app.db(), &account, None).await
}
