//! User accounts and their administration.

use super::{password, session};
use crate::access::grant::{self, RoleAssignment};
use crate::organizations::Organization;
use crate::policy::UNUSED_ACCOUNT_DAYS;
use crate::prelude::*;

pub use Model as User;

id!(UserId, "User");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "users")]
#[graphql(name = "UserFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: UserId,
    /// The name they sign in with, in lower case.
    pub username: String,
    /// Their name as people say it.
    pub display_name: String,
    /// Whose security officers manage the account. None leaves it to the state's.
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    #[graphql(skip)]
    pub person_id: Option<PersonId>,
    /// Failed sign-ins since the last good one.
    pub failed_sign_ins: i32,
    /// When failed sign-ins locked the account, if they have.
    pub locked_at: Option<Instant>,
    /// When the account was deactivated, if it has been.
    pub deactivated_at: Option<Instant>,
    /// When it was last signed in to, created or reactivated.
    pub last_used_at: Instant,
}

record!(UserId);

impl Guarded for User {
    const READ: Permission = Permission::ManageUsers;

    fn within(scope: &Scope) -> Condition {
        scope
            .condition(Column::OrganizationId, &[])
            .add_option(scope.user().map(|me| Column::Id.eq(me)))
    }

    fn parties(&self) -> Parties {
        Parties { organization: self.organization_id, ..Parties::default() }
    }
}

/// A new account.
#[derive(Clone, Default, InputObject)]
pub struct CreateUserInput {
    /// Letters, digits and `. _ - @ +`. Case does not matter.
    pub username: String,
    /// Their name as people say it.
    pub display_name: String,
    /// Their first password. Without one they cannot sign in until it is reset.
    #[graphql(secret)]
    pub password: Option<String>,
    /// Whether they must change that password before signing in.
    #[graphql(default)]
    pub must_change_password: bool,
    /// Whose security officers manage the account. Only a statewide officer may leave it out.
    pub organization_id: Option<OrganizationId>,
    /// The person whose records are their own, for a provider or recipient.
    pub person_id: Option<PersonId>,
    /// Roles to grant at once.
    #[graphql(default)]
    pub roles: Vec<RoleAssignment>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Names an account.
#[derive(Clone, Debug, InputObject)]
pub struct UserInput {
    /// The account.
    pub user_id: UserId,
}

/// A new password set by a security officer.
#[derive(Clone, InputObject)]
pub struct ResetPasswordInput {
    /// The account.
    pub user_id: UserId,
    /// The new password.
    #[graphql(secret)]
    pub password: String,
    /// Whether they must change it before signing in.
    #[graphql(default = true)]
    pub must_change_password: bool,
}

pub async fn named(db: &Connection, username: &str) -> Result<Option<User>> {
    let username = username.trim().to_lowercase();
    Ok(unscoped::<User>().filter(Column::Username.eq(username)).one(db).await?)
}

/// `P` is the registry's person, which this crate cannot name; a linked one must be in scope.
pub async fn create<P: Guarded<Id = PersonId>>(tx: &Tx, input: CreateUserInput) -> Result<User> {
    let scope = tx.may(Permission::ManageUsers)?;
    let mut problems = Problems::default();
    let username = problems.text("username", &input.username).to_lowercase();
    if !username.chars().all(|c| c.is_ascii_alphanumeric() || "._-@+".contains(c)) {
        problems.invalid("username", "use only letters, digits and . _ - @ +");
    } else if named(tx.db(), &username).await?.is_some() {
        problems.add(
            ErrorCode::AlreadyExists,
            "username",
            "this user name is taken; choose another",
        );
    }
    match input.organization_id {
        Some(id) if scope.covers(id) => {
            drop(problems.keep(scope.get::<Organization>(tx.db(), id, "organizationId").await)?)
        }
        None if scope.is_statewide() => {}
        _ => problems.add(
            ErrorCode::NotFound,
            "organizationId",
            "name an organization whose users you manage",
        ),
    }
    if let Some(id) = input.person_id {
        problems.keep(check_person::<P>(tx, scope, id).await)?;
    }
    if let Some(text) = &input.password {
        problems.keep(password::check_length(tx, "password", text).await)?;
    }
    let user = User {
        id: tx.next_id::<User>().await?,
        username,
        display_name: problems.text("displayName", &input.display_name),
        organization_id: input.organization_id,
        person_id: input.person_id,
        failed_sign_ins: 0,
        locked_at: None,
        deactivated_at: None,
        last_used_at: tx.now(),
    };
    problems.finish()?;

    tx.insert(&user).await?;
    tx.audit("createUser", &user);
    if let Some(text) = &input.password {
        password::set(tx, &user, "password", text, input.must_change_password).await?;
    }
    for assignment in input.roles {
        grant::add(tx, &user, assignment).await?;
    }
    Ok(user)
}

/// An account opens all of a person's records, in every county, so there is one, and it is made
/// by the organization that registered them.
async fn check_person<P: Guarded<Id = PersonId>>(
    tx: &Tx,
    scope: &Scope,
    id: PersonId,
) -> Result<()> {
    let person: P = scope.get(tx.db(), id, "personId").await?;
    if !person.parties().organization.is_some_and(|home| scope.covers(home)) {
        return Err(refuse(
            ErrorCode::Forbidden,
            "personId",
            "the county that registered this person makes their account; ask them",
        ));
    }
    match unscoped::<User>().filter(Column::PersonId.eq(id)).one(tx.db()).await? {
        Some(_) => Err(refuse(
            ErrorCode::AlreadyExists,
            "personId",
            "this person has an account; grant it the role, or reset its password",
        )),
        None => Ok(()),
    }
}

/// Locks an account that the caller manages. One that reaches further than the caller is refused,
/// since resetting its password would hand that reach over.
pub(crate) async fn managed(tx: &Tx, id: UserId) -> Result<User> {
    let scope = tx.may(Permission::ManageUsers)?;
    let user: User = tx.edit(scope, id, "userId").await?;
    let grants = grant::held_by(tx.db(), id).await?;
    match grants.iter().all(|grant| grant.is_within(scope)) {
        true => Ok(user),
        false => Err(Error::Forbidden(Permission::ManageUsers)),
    }
}

pub async fn unlock(tx: &Tx, input: UserInput) -> Result<User> {
    let user = managed(tx, input.user_id).await?;
    tx.change("unlockUser", &user, User { failed_sign_ins: 0, locked_at: None, ..user.clone() })
        .await
}

pub async fn deactivate(tx: &Tx, input: UserInput) -> Result<User> {
    let user = managed(tx, input.user_id).await?;
    if tx.actor().user_id() == Some(user.id) {
        return Err(refuse(
            ErrorCode::SelfApproval,
            "userId",
            "another security officer must deactivate your account",
        ));
    }
    close(tx, &user).await
}

async fn close(tx: &Tx, user: &User) -> Result<User> {
    session::end_all(tx, user).await?;
    let deactivated_at = user.deactivated_at.or(Some(tx.now()));
    tx.change("deactivateUser", user, User { deactivated_at, ..user.clone() }).await
}

pub async fn reactivate(tx: &Tx, input: UserInput) -> Result<User> {
    let user = managed(tx, input.user_id).await?;
    let after = User { deactivated_at: None, last_used_at: tx.now(), ..user.clone() };
    tx.change("reactivateUser", &user, after).await
}

pub async fn reset_password(tx: &Tx, input: ResetPasswordInput) -> Result<User> {
    let user = managed(tx, input.user_id).await?;
    password::set(tx, &user, "password", &input.password, input.must_change_password).await?;
    session::end_all(tx, &user).await?;
    tx.audit("resetPassword", &user);
    tx.change("unlockUser", &user, User { failed_sign_ins: 0, locked_at: None, ..user.clone() })
        .await
}

pub async fn end_sessions(tx: &Tx, input: UserInput) -> Result<User> {
    let user = managed(tx, input.user_id).await?;
    session::end_all(tx, &user).await?;
    Ok(user)
}

/// The last moment of use that leaves an account unused now.
pub(crate) fn unused_since(policy: &Policy, now: Instant, today: Date) -> Result<Instant> {
    Ok(now.plus_days(-i64::from(policy.get(&UNUSED_ACCOUNT_DAYS, today)?.value)))
}

/// Part of the daily sweep.
pub async fn deactivate_unused(tx: &Tx) -> Result<()> {
    let cutoff = unused_since(tx.policy().await?, tx.now(), tx.today())?;
    let unused = unscoped::<User>()
        .filter(Column::DeactivatedAt.is_null())
        .filter(Column::LastUsedAt.lte(cutoff));
    for user in unused.lock_exclusive().all(tx.db()).await? {
        close(tx, &user).await?;
    }
    Ok(())
}
