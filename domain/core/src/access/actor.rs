use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use strum::VariantArray;

use super::{Grant, GrantScope, Reach, Role, grant};
use crate::accounts::User;
use crate::accounts::session::SessionId;
use crate::db::by_id;
use crate::organizations;
use crate::prelude::*;

/// Who is calling, with everything that their grants allow.
#[derive(Clone, Debug)]
pub struct Actor(Arc<Identity>);

#[derive(Debug, Default)]
struct Identity {
    name: String,
    user: Option<UserId>,
    session: Option<SessionId>,
    person: Option<PersonId>,
    organization: Option<OrganizationId>,
    scopes: HashMap<Permission, Scope>,
    /// The scope of a permission that is not held.
    nothing: Scope,
}

impl Actor {
    pub fn anonymous() -> Self {
        Self(Arc::new(Identity { name: "(not signed in)".into(), ..Identity::default() }))
    }

    /// The operator at the command line, or the scheduler. Either already holds the database.
    pub fn system(name: &str) -> Self {
        Self::system_within(name, Reach::Statewide)
    }

    /// The same, for work that is done on behalf of some organizations.
    pub fn system_within(name: &str, reach: Reach) -> Self {
        let everything = Scope { reach, person: None, user: None };
        let scopes = Permission::VARIANTS.iter().map(|p| (*p, everything.clone())).collect();
        Self(Arc::new(Identity { name: format!("({name})"), scopes, ..Identity::default() }))
    }

    /// Reads the user's grants as they stand now, so that a revoked role ends at once.
    pub async fn load(db: &Connection, user: &User, session: Option<SessionId>) -> Result<Self> {
        let grants = grant::held_by(db, user.id).await?;
        let role_ids: Vec<_> = grants.iter().map(|grant| grant.role_id).collect();
        let roles = by_id(db.matching(unscoped::<Role>(), Role::id_column(), &role_ids).await?);
        let roots: Vec<_> = grants.iter().filter_map(|grant| grant.organization_id).collect();
        let subtrees = organizations::subtrees(db, &roots).await?;

        let nothing = Scope { user: Some(user.id), ..Scope::default() };
        let mut scopes = HashMap::new();
        for grant in &grants {
            for permission in roles.get(&grant.role_id).iter().flat_map(|r| r.permissions.iter()) {
                let scope = scopes.entry(*permission).or_insert_with(|| nothing.clone());
                widen(scope, grant, user, &subtrees);
            }
        }
        Ok(Self(Arc::new(Identity {
            name: user.username.clone(),
            user: Some(user.id),
            session,
            person: user.person_id,
            organization: user.organization_id,
            scopes,
            nothing,
        })))
    }

    /// The scope of a permission, or `FORBIDDEN` if it is not held anywhere.
    pub fn may(&self, permission: Permission) -> Result<&Scope> {
        self.signed_in()?;
        self.0.scopes.get(&permission).ok_or(Error::Forbidden(permission))
    }

    /// For what affects every county.
    pub fn may_statewide(&self, permission: Permission) -> Result<&Scope> {
        let scope = self.may(permission)?;
        if scope.is_statewide() { Ok(scope) } else { Err(Error::Forbidden(permission)) }
    }

    /// The scope of a permission, which reaches nothing if it is not held. For following links.
    pub fn scope(&self, permission: Permission) -> &Scope {
        self.0.scopes.get(&permission).unwrap_or(&self.0.nothing)
    }

    /// The rows of `R` that this actor may read.
    pub fn select<R: Guarded>(&self) -> Select<R::Entity> {
        let (rows, shown) = (self.scope(R::READ).select::<R>(), R::shown_to(self));
        if shown.is_empty() { rows } else { rows.filter(shown) }
    }

    pub fn signed_in(&self) -> Result<()> {
        let known = self.0.user.is_some() || !self.0.scopes.is_empty();
        if known { Ok(()) } else { Err(Error::Unauthenticated) }
    }

    /// Whether two readings of a user's grants agree.
    pub fn has_same_access_as(&self, other: &Self) -> bool {
        self.0.scopes == other.0.scopes
    }

    pub fn permissions(&self) -> BTreeSet<Permission> {
        self.0.scopes.keys().copied().collect()
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn user_id(&self) -> Option<UserId> {
        self.0.user
    }

    pub fn session_id(&self) -> Option<SessionId> {
        self.0.session
    }

    pub fn is(&self, person: PersonId) -> bool {
        self.0.person == Some(person)
    }

    pub fn organization_id(&self) -> Option<OrganizationId> {
        self.0.organization
    }
}

fn widen(
    scope: &mut Scope,
    grant: &Grant,
    user: &User,
    subtrees: &HashMap<OrganizationId, BTreeSet<OrganizationId>>,
) {
    match (grant.scope, &mut scope.reach) {
        (GrantScope::OwnRecords, _) => scope.person = user.person_id,
        (GrantScope::Statewide, reach) => *reach = Reach::Statewide,
        (GrantScope::Organization, Reach::Organizations(set)) => {
            set.extend(
                grant.organization_id.and_then(|root| subtrees.get(&root)).into_iter().flatten(),
            );
        }
        (GrantScope::Organization, Reach::Statewide) => {}
    }
}
