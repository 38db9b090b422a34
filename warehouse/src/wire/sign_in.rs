//! Who a connection is.

use almoner_core::accounts::session::{self, SignOutInput};
use almoner_core::accounts::sign_in::{self, SignInInput};
use almoner_core::prelude::*;

pub(super) enum Credential {
    /// The refresh token of a session that a password began.
    Session(String),
    /// An access token that was given in place of a password.
    Token(String),
}

impl Credential {
    pub async fn prove(app: &App, username: &str, password: String) -> Result<Self> {
        // An expired token must not count as a wrong password, and lock its user out.
        if !(password.starts_with("eyJ") && password.split('.').count() == 3) {
            let (_, tokens) =
                sign_in::sign_in(app, SignInInput { username: username.into(), password }).await?;
            return Ok(Self::Session(tokens.refresh_token));
        }
        match session::authenticate(app, &password).await {
            Ok(actor) if actor.name().eq_ignore_ascii_case(username) => Ok(Self::Token(password)),
            Ok(_) | Err(Error::Unauthenticated) => Err(refuse(
                ErrorCode::SignInFailed,
                "",
                "the token has expired, has been revoked or is another user's",
            )),
            Err(error) => Err(error),
        }
    }

    /// It is asked for each statement, so a revoked role or session ends at once.
    pub async fn actor(&self, app: &App) -> Result<Actor> {
        match self {
            Self::Session(refresh_token) => session::resume(app, refresh_token).await,
            Self::Token(token) => session::authenticate(app, token).await,
        }
    }

    /// A token outlives the connection.
    pub async fn end(&self, app: &App) -> Result<()> {
        let Self::Session(_) = self else { return Ok(()) };
        let tx = match self.actor(app).await {
            Err(Error::Unauthenticated) => return Ok(()),
            actor => app.begin(&actor?).await?,
        };
        session::sign_out(&tx, SignOutInput::default()).await?;
        tx.commit().await
    }
}
