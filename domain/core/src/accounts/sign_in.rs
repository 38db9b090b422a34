//! Proving a password: signing in, changing it, and the lockout that guards both.

use super::password::{self, Password};
use super::session::{self, Tokens};
use super::{User, user};
use crate::policy::{PASSWORD_LIFE_DAYS, SIGN_IN_ATTEMPTS};
use crate::prelude::*;

/// A user name and password.
#[derive(Clone, InputObject)]
pub struct SignInInput {
    /// The user name. Case does not matter.
    pub username: String,
    /// The password.
    #[graphql(secret)]
    pub password: String,
}

/// A user's own change of password. It needs no token, so it works when the password has expired.
#[derive(Clone, InputObject)]
pub struct ChangePasswordInput {
    /// The user name.
    pub username: String,
    /// The current password.
    #[graphql(secret)]
    pub password: String,
    /// The new password.
    #[graphql(secret)]
    pub new_password: String,
}

pub async fn sign_in(app: &App, input: SignInInput) -> Result<(User, Tokens)> {
    let (tx, user, password) = prove(app, &input.username, &input.password).await?;
    let life = tx.policy().await?.get(&PASSWORD_LIFE_DAYS, tx.today())?.value;
    if password.must_change || tx.now() >= password.set_at.plus_days(life.into()) {
        let error = refuse(
            ErrorCode::PasswordExpired,
            "password",
            "choose a new password with changePassword",
        );
        return Err(failed(tx, Some(&user), error).await?);
    }
    tx.audit("signIn", &user);
    admit(tx, user).await
}

/// Ends the user's other sessions and signs them in afresh.
pub async fn change_password(app: &App, input: ChangePasswordInput) -> Result<(User, Tokens)> {
    let (tx, user, _) = prove(app, &input.username, &input.password).await?;
    password::set(&tx, &user, "newPassword", &input.new_password, false).await?;
    session::end_all(&tx, &user).await?;
    tx.audit("changePassword", &user);
    admit(tx, user).await
}

async fn admit(tx: Tx, user: User) -> Result<(User, Tokens)> {
    let user = User { failed_sign_ins: 0, last_used_at: tx.now(), ..user };
    tx.save(&user).await?;
    let tokens = session::start(&tx, &user, None).await?;
    tx.commit().await?;
    Ok((user, tokens))
}

/// Checks a password and opens a transaction as its user. The slow hash runs first; the lockout
/// is judged afterwards under a lock, so parallel guesses gain nothing.
async fn prove(app: &App, username: &str, text: &str) -> Result<(Tx, User, Password)> {
    let wrong = || {
        refuse(
            ErrorCode::SignInFailed,
            "",
            "the user name or password is wrong, or the account is deactivated",
        )
    };
    let Some(named) = user::named(app.db(), username).await? else {
        password::matches(None, text).await?;
        // The name is not logged: people type their password into that box.
        return Err(failed(app.begin(&Actor::anonymous()).await?, None, wrong()).await?);
    };
    let checked = password::current(app.db(), named.id).await?;
    let matched = password::matches(checked.as_ref(), text).await?;

    let tx = app.begin(&Actor::load(app.db(), &named, None).await?).await?;
    let mut user: User = tx.edit(tx.actor().scope(User::READ), named.id, "username").await?;
    let policy = tx.policy().await?;
    if user.deactivated_at.is_some()
        || user.last_used_at <= user::unused_since(policy, tx.now(), tx.today())?
    {
        return Err(failed(tx, Some(&user), wrong()).await?);
    }
    if user.locked_at.is_some() {
        let locked = refuse(
            ErrorCode::AccountLocked,
            "",
            "the account is locked; ask a security officer to unlock it",
        );
        return Err(failed(tx, Some(&user), locked).await?);
    }
    match password::current(tx.db(), user.id).await? {
        Some(password) if matched && Some(&password) == checked.as_ref() => {
            Ok((tx, user, password))
        }
        _ => {
            user.failed_sign_ins += 1;
            if user.failed_sign_ins >= policy.get(&SIGN_IN_ATTEMPTS, tx.today())?.value.into() {
                user.locked_at = Some(tx.now());
                tx.audit("lockUser", &user);
            }
            tx.save(&user).await?;
            Err(failed(tx, Some(&user), wrong()).await?)
        }
    }
}

/// Commits the record of a failed attempt, and hands back its error.
async fn failed(tx: Tx, user: Option<&User>, error: Error) -> Result<Error> {
    let event = tx.event("signInFailed").noting(error.code().to_string());
    tx.log(match user {
        Some(user) => event.about(user),
        None => event,
    });
    tx.commit().await?;
    Ok(error)
}
