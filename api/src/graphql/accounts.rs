use almoner_core::access::grant::{self, GrantRoleInput, RevokeRoleInput};
use almoner_core::access::role::{self, DefineRoleInput};
use almoner_core::accounts::user::{
    self, Column, CreateUserInput, ResetPasswordInput, UserId, UserInput,
};
use almoner_core::organizations::OrganizationId;
use sea_orm::QueryOrder;

use super::kit::*;
use super::organizations::Organization;
use super::people::Person;

shown!(User, user::User);

/// An account that can sign in.
#[Object]
impl User {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &user::User {
        &self.0
    }

    /// Whose security officers manage it.
    async fn organization(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.organization_id).await
    }

    /// The provider or recipient whose account it is.
    async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.person_id).await
    }

    /// The roles that it holds.
    async fn grants(&self, ctx: &Context<'_>) -> Result<Vec<Grant>> {
        let grants = ctx.few::<grant::Grant>(grant::Column::UserId, self.0.id).await?;
        Ok(grants.into_iter().filter(|grant| grant.revoked_at.is_none()).map(Grant).collect())
    }
}

shown!(Grant, grant::Grant);

/// A role held over a scope.
#[Object]
impl Grant {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &grant::Grant {
        &self.0
    }

    /// The role.
    async fn role(&self, ctx: &Context<'_>) -> Result<Option<Role>> {
        ctx.link(self.0.role_id).await
    }

    /// The organization that it reaches, when its scope is `ORGANIZATION`.
    async fn organization(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.organization_id).await
    }
}

shown!(Role, role::Role);

/// A named set of permissions.
#[Object]
impl Role {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &role::Role {
        &self.0
    }
}

/// Which users to list.
#[derive(InputObject)]
pub struct UserFilter {
    /// Exactly this user name.
    username: Option<String>,
    /// Managed by this organization.
    organization_id: Option<OrganizationId>,
    /// Linked to this person.
    person_id: Option<PersonId>,
    /// Locked, or not locked.
    locked: Option<bool>,
    /// Deactivated, or active.
    deactivated: Option<bool>,
}

impl Filter for UserFilter {
    fn condition(self, _: Date) -> Condition {
        all([
            self.username.map(|name| Column::Username.eq(name.to_lowercase())),
            self.organization_id.map(|id| Column::OrganizationId.eq(id)),
            self.person_id.map(|id| Column::PersonId.eq(id)),
            self.locked.map(|locked| is_set(Column::LockedAt, locked)),
            self.deactivated.map(|deactivated| is_set(Column::DeactivatedAt, deactivated)),
        ])
    }
}

orders!(UserOrder for user::User {
    /// By user name.
    Username => ascending(Column::Username),
    /// Last created first.
    Newest => descending(Column::Id),
});

#[derive(Default)]
pub struct AccountQuery;

#[Object]
impl AccountQuery {
    /// The accounts that you manage.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn users(
        &self,
        ctx: &Context<'_>,
        filter: Option<UserFilter>,
        #[graphql(default)] order: UserOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<User>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }

    /// One account that you manage.
    async fn user(&self, ctx: &Context<'_>, id: UserId) -> Result<Option<User>> {
        ctx.find(id).await
    }

    /// Every role, by name.
    async fn roles(&self, ctx: &Context<'_>) -> Result<Vec<Role>> {
        ctx.actor().signed_in()?;
        let roles = ctx
            .actor()
            .select::<role::Role>()
            .order_by_asc(role::Column::Name)
            .all(ctx.app().db())
            .await?;
        Ok(roles.into_iter().map(Role).collect())
    }
}

payloads!(user: User => CreateUserPayload, GrantRolePayload, RevokeRolePayload, ResetPasswordPayload, UnlockUserPayload,
    DeactivateUserPayload, ReactivateUserPayload, EndSessionsPayload);
payloads!(role: Role => DefineRolePayload);

#[derive(Default)]
pub struct AccountMutation;

#[Object]
impl AccountMutation {
    /// Adds an account.
    async fn create_user(
        &self,
        ctx: &Context<'_>,
        input: CreateUserInput,
    ) -> Result<Option<CreateUserPayload>> {
        mutate(ctx, input, user::create::<almoner_registry::people::Person>).await
    }

    /// Gives another user a role, no wider than your own scope.
    async fn grant_role(
        &self,
        ctx: &Context<'_>,
        input: GrantRoleInput,
    ) -> Result<Option<GrantRolePayload>> {
        mutate(ctx, input, grant::grant).await
    }

    /// Takes a role back, with effect from the user's next request.
    async fn revoke_role(
        &self,
        ctx: &Context<'_>,
        input: RevokeRoleInput,
    ) -> Result<Option<RevokeRolePayload>> {
        mutate(ctx, input, grant::revoke).await
    }

    /// Sets a user's password, unlocks them and ends their sessions.
    async fn reset_password(
        &self,
        ctx: &Context<'_>,
        input: ResetPasswordInput,
    ) -> Result<Option<ResetPasswordPayload>> {
        mutate(ctx, input, user::reset_password).await
    }

    /// Lifts a lockout.
    async fn unlock_user(
        &self,
        ctx: &Context<'_>,
        input: UserInput,
    ) -> Result<Option<UnlockUserPayload>> {
        mutate(ctx, input, user::unlock).await
    }

    /// Shuts an account and ends its sessions. Nothing is deleted.
    async fn deactivate_user(
        &self,
        ctx: &Context<'_>,
        input: UserInput,
    ) -> Result<Option<DeactivateUserPayload>> {
        mutate(ctx, input, user::deactivate).await
    }

    /// Opens a deactivated account again.
    async fn reactivate_user(
        &self,
        ctx: &Context<'_>,
        input: UserInput,
    ) -> Result<Option<ReactivateUserPayload>> {
        mutate(ctx, input, user::reactivate).await
    }

    /// Signs a user out everywhere.
    async fn end_sessions(
        &self,
        ctx: &Context<'_>,
        input: UserInput,
    ) -> Result<Option<EndSessionsPayload>> {
        mutate(ctx, input, user::end_sessions).await
    }

    /// Adds or replaces a role of your own making.
    async fn define_role(
        &self,
        ctx: &Context<'_>,
        input: DefineRoleInput,
    ) -> Result<Option<DefineRolePayload>> {
        mutate(ctx, input, role::define).await
    }
}
