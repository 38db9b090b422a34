use almoner_core::accounts::session::{self, RefreshSessionInput, SignOutInput, Tokens};
use almoner_core::accounts::sign_in::{self, ChangePasswordInput, SignInInput};
use almoner_core::accounts::user;
use async_graphql::SimpleObject;

use super::accounts::User;
use super::kit::*;

/// A signed-in session.
#[derive(SimpleObject)]
pub struct Session {
    /// Whose it is. Ask `me`, with the token, for the rest.
    username: String,
    #[graphql(flatten)]
    tokens: Tokens,
}

fn started((user, tokens): (user::User, Tokens)) -> Option<Session> {
    Some(Session { username: user.username, tokens })
}

#[derive(Default)]
pub struct SignInQuery;

#[Object]
impl SignInQuery {
    /// The signed-in user.
    async fn me(&self, ctx: &Context<'_>) -> Result<Option<User>> {
        ctx.actor().signed_in()?;
        ctx.link(ctx.actor().user_id()).await
    }

    /// What the signed-in user may do somewhere, for deciding what to show them.
    async fn my_permissions(&self, ctx: &Context<'_>) -> Result<Vec<Permission>> {
        ctx.actor().signed_in()?;
        Ok(ctx.actor().permissions().into_iter().collect())
    }

    /// The server's clock. On demo data it is not the real time.
    async fn now(&self, ctx: &Context<'_>) -> Instant {
        ctx.app().clock.now()
    }
}

payloads!(session: Session => SignInPayload, RefreshSessionPayload, ChangePasswordPayload);
payloads!(user: User => SignOutPayload);

#[derive(Default)]
pub struct SignInMutation;

#[Object]
impl SignInMutation {
    /// Starts a session. Three wrong passwords in a row lock the account.
    async fn sign_in(
        &self,
        ctx: &Context<'_>,
        input: SignInInput,
    ) -> Result<Option<SignInPayload>> {
        settle(sign_in::sign_in(ctx.app(), input).await.map(started))
    }

    /// Trades a refresh token for new tokens. It needs no access token.
    async fn refresh_session(
        &self,
        ctx: &Context<'_>,
        input: RefreshSessionInput,
    ) -> Result<Option<RefreshSessionPayload>> {
        settle(session::refresh(ctx.app(), input).await.map(started))
    }

    /// Changes one's own password, ends one's other sessions and starts a new one.
    async fn change_password(
        &self,
        ctx: &Context<'_>,
        input: ChangePasswordInput,
    ) -> Result<Option<ChangePasswordPayload>> {
        settle(sign_in::change_password(ctx.app(), input).await.map(started))
    }

    /// Ends the session. Its tokens stop working at once.
    async fn sign_out(
        &self,
        ctx: &Context<'_>,
        #[graphql(default)] input: SignOutInput,
    ) -> Result<Option<SignOutPayload>> {
        mutate(ctx, input, session::sign_out).await
    }
}
