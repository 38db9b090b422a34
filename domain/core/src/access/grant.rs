//! A role held by a user over a scope.

use super::role::{self, RoleId};
use crate::accounts::{User, user};
use crate::organizations::Organization;
use crate::prelude::*;

pub use Model as Grant;

id!(GrantId, "Grant");

code_enum! {
    /// How far a granted role reaches.
    pub enum GrantScope {
        /// Every record.
        Statewide,
        /// One organization and those beneath it.
        Organization,
        /// The user's own records, as a provider or recipient.
        OwnRecords,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "grants")]
#[graphql(name = "GrantFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: GrantId,
    #[graphql(skip)]
    pub user_id: UserId,
    #[graphql(skip)]
    pub role_id: RoleId,
    /// How far the role reaches.
    pub scope: GrantScope,
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    /// When it was granted.
    pub granted_at: Instant,
    #[graphql(skip)]
    pub revoked_at: Option<Instant>,
}

record!(GrantId);

impl Guarded for Grant {
    const READ: Permission = Permission::ManageUsers;

    fn within(scope: &Scope) -> Condition {
        let users = scope.select::<User>().select_only().column(user::Column::Id).into_query();
        Condition::all().add(Column::UserId.in_subquery(users))
    }

    fn parties(&self) -> Parties {
        Parties { organization: self.organization_id, ..Parties::default() }
    }
}

/// A role and how far it is to reach.
#[derive(Clone, Debug, InputObject)]
pub struct RoleAssignment {
    /// The role's name, such as `payroll_clerk`.
    pub role: String,
    /// How far it reaches.
    pub scope: GrantScope,
    /// The organization, when `scope` is `ORGANIZATION`.
    pub organization_id: Option<OrganizationId>,
}

/// A role to give a user.
#[derive(Clone, Debug, InputObject)]
pub struct GrantRoleInput {
    /// Who gets it.
    pub user_id: UserId,
    #[graphql(flatten)]
    pub assignment: RoleAssignment,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A grant to take back.
#[derive(Clone, Debug, InputObject)]
pub struct RevokeRoleInput {
    /// The grant.
    pub grant_id: GrantId,
}

pub(crate) async fn held_by(db: &Connection, user: UserId) -> Result<Vec<Grant>> {
    let held = unscoped::<Grant>().filter(Column::UserId.eq(user));
    Ok(held.filter(Column::RevokedAt.is_null()).all(db).await?)
}

impl Grant {
    /// Whether an officer with this scope could have made the grant.
    pub(crate) fn is_within(&self, scope: &Scope) -> bool {
        match self.scope {
            GrantScope::Statewide => scope.is_statewide(),
            GrantScope::Organization => self.organization_id.is_some_and(|id| scope.covers(id)),
            GrantScope::OwnRecords => true,
        }
    }
}

pub async fn grant(tx: &Tx, input: GrantRoleInput) -> Result<User> {
    let user = user::managed(tx, input.user_id).await?;
    add(tx, &user, input.assignment).await?;
    Ok(user)
}

pub(crate) async fn add(tx: &Tx, user: &User, wanted: RoleAssignment) -> Result<()> {
    let scope = tx.may(Permission::ManageUsers)?;
    let role = role::named(tx.db(), &wanted.role).await?;
    let role = role.ok_or_else(|| not_found("role", format!("role as {:?}", wanted.role)))?;
    let mut problems = Problems::default();
    let own = wanted.scope == GrantScope::OwnRecords;
    if role.for_own_records != own {
        problems.invalid(
            "scope",
            "OWN_RECORDS is the scope of the attendant, provider and recipient roles, and of no other",
        );
    }
    if own && user.person_id.is_none() {
        problems
            .invalid("scope", "the user is not linked to a person, so has no records of their own");
    }
    if (wanted.scope == GrantScope::Organization) != wanted.organization_id.is_some() {
        problems.invalid(
            "organizationId",
            "name an organization when the scope is ORGANIZATION, and only then",
        );
    }
    if tx.actor().user_id() == Some(user.id) {
        problems.add(
            ErrorCode::SelfApproval,
            "userId",
            "another security officer must grant your roles",
        );
    }
    problems.finish()?;

    let grant = Grant {
        id: tx.next_id::<Grant>().await?,
        user_id: user.id,
        role_id: role.id,
        scope: wanted.scope,
        organization_id: wanted.organization_id,
        granted_at: tx.now(),
        revoked_at: None,
    };
    if !grant.is_within(scope) {
        return Err(Error::Forbidden(Permission::ManageUsers));
    }
    let place = match grant.organization_id {
        Some(id) => scope.get::<Organization>(tx.db(), id, "organizationId").await?.name,
        None => grant.scope.to_string(),
    };
    let same = |held: &Grant| {
        (held.role_id, held.scope, held.organization_id)
            == (role.id, grant.scope, grant.organization_id)
    };
    if !held_by(tx.db(), user.id).await?.iter().any(same) {
        tx.insert(&grant).await?;
        tx.log(tx.event("grantRole").about(user).noting(format!("{} over {place}", role.name)));
    }
    Ok(())
}

pub async fn revoke(tx: &Tx, input: RevokeRoleInput) -> Result<User> {
    let scope = tx.may(Permission::ManageUsers)?;
    let grant: Grant = tx.edit(scope, input.grant_id, "grantId").await?;
    let user = user::managed(tx, grant.user_id).await?;
    if grant.revoked_at.is_none() {
        let role: role::Role = scope.get(tx.db(), grant.role_id, "grantId").await?;
        tx.save(&Grant { revoked_at: Some(tx.now()), ..grant }).await?;
        tx.log(tx.event("revokeRole").about(&user).noting(role.name));
    }
    Ok(user)
}
