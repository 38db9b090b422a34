//! Sessions: short-lived access tokens, and refresh tokens that work once.

use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey, Header, Validation};

use super::{User, user};
use crate::policy::{ACCESS_TOKEN_LIFE, SESSION_IDLE_LIMIT, SESSION_LIFE};
use crate::prelude::*;
use crate::vault::random_token;

pub use Model as Session;

id!(SessionId, "Session");

const ISSUER: &str = "almoner";
const AUDIENCE: &str = "almoner-api";
/// Servers that share a database may disagree about the time by this many seconds.
const CLOCK_SKEW: i64 = 60;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel)]
#[sea_orm(table_name = "sessions")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: SessionId,
    pub user_id: UserId,
    pub refresh_hash: String,
    /// Seeing the spent token again means that someone has a copy.
    pub spent_refresh_hash: Option<String>,
    pub refreshed_at: Instant,
    pub expires_at: Instant,
    pub ended_at: Option<Instant>,
}

record!(SessionId);

/// What a signed-in client holds.
#[derive(Clone, SimpleObject)]
pub struct Tokens {
    /// Send it as `Authorization: Bearer TOKEN`.
    pub access_token: String,
    /// When the access token stops working.
    pub access_token_expires_at: Instant,
    /// Trade it for new tokens with `refreshSession`. It works once.
    pub refresh_token: String,
}

/// A refresh token to trade for new tokens.
#[derive(Clone, InputObject)]
pub struct RefreshSessionInput {
    /// The latest refresh token. Sending a spent one ends the session.
    #[graphql(secret)]
    pub refresh_token: String,
}

/// Which sessions to end.
#[derive(Clone, Debug, Default, InputObject)]
pub struct SignOutInput {
    /// End the user's sessions on every device, not only this one.
    #[graphql(default)]
    pub everywhere: bool,
}

#[derive(Serialize, Deserialize)]
struct Claims {
    iss: String,
    aud: String,
    sub: String,
    sid: SessionId,
    nbf: i64,
    exp: i64,
}

/// `life` makes one long-lived access token, for the command line; None follows policy.
pub(super) async fn start(tx: &Tx, user: &User, life: Option<Minutes>) -> Result<Tokens> {
    let by_policy = tx.policy().await?.get(&SESSION_LIFE, tx.today())?.value;
    let session = Session {
        id: tx.next_id::<Session>().await?,
        user_id: user.id,
        refresh_hash: String::new(),
        spent_refresh_hash: None,
        refreshed_at: tx.now(),
        expires_at: tx.now().plus(life.unwrap_or(by_policy)),
        ended_at: None,
    };
    issue(tx, session, life).await
}

async fn issue(tx: &Tx, mut session: Session, life: Option<Minutes>) -> Result<Tokens> {
    let by_policy = tx.policy().await?.get(&ACCESS_TOKEN_LIFE, tx.today())?.value;
    let expires_at = tx.now().plus(life.unwrap_or(by_policy)).min(session.expires_at);
    let claims = Claims {
        iss: ISSUER.into(),
        aud: AUDIENCE.into(),
        sub: session.user_id.global().0,
        sid: session.id,
        nbf: tx.now().0.timestamp(),
        exp: expires_at.0.timestamp(),
    };
    let key =
        EncodingKey::from_secret(&tx.vault().key_for("access token")).map_err(Error::fault)?;
    let access_token = jsonwebtoken::encode(&Header::new(Algorithm::HS256), &claims, &key)
        .map_err(Error::fault)?;
    let refresh_token = random_token();
    session.refresh_hash = tx.vault().hash("refresh token", &refresh_token);
    session.refreshed_at = tx.now();
    tx.save(&session).await?;
    Ok(Tokens { access_token, access_token_expires_at: expires_at, refresh_token })
}

/// A token for scripts and trials, issued by the operator without the user's password.
pub async fn issue_for(tx: &Tx, username: &str, life: Minutes) -> Result<Tokens> {
    tx.actor().may_statewide(Permission::ManageUsers)?;
    let user = user::named(tx.db(), username).await?.filter(|user| user.deactivated_at.is_none());
    let user = user.ok_or_else(|| not_found("user", format!("active user as {username:?}")))?;
    tx.save(&User { last_used_at: tx.now(), ..user.clone() }).await?;
    tx.audit("issueToken", &user);
    start(tx, &user, Some(life)).await
}

/// Who an access token speaks for. Its session is read every time, so revocation is immediate.
pub async fn authenticate(app: &App, token: &str) -> Result<Actor> {
    let mut rules = Validation::new(Algorithm::HS256);
    rules.set_issuer(&[ISSUER]);
    rules.set_audience(&[AUDIENCE]);
    rules.set_required_spec_claims(&["iss", "aud", "exp", "nbf"]);
    // The library would read the system clock; the times are checked below against ours.
    rules.validate_exp = false;
    let key = DecodingKey::from_secret(&app.vault.key_for("access token")).map_err(Error::fault)?;
    let claims: Claims =
        jsonwebtoken::decode(token, &key, &rules).map_err(|_| Error::Unauthenticated)?.claims;
    if !(claims.nbf - CLOCK_SKEW..claims.exp).contains(&app.clock.now().0.timestamp()) {
        return Err(Error::Unauthenticated);
    }
    let live =
        unscoped::<Session>().filter(Column::Id.eq(claims.sid)).filter(Column::EndedAt.is_null());
    let user = unscoped::<User>()
        .filter(
            user::Column::Id.in_subquery(live.select_only().column(Column::UserId).into_query()),
        )
        .filter(user::Column::DeactivatedAt.is_null())
        .one(app.db())
        .await?
        .filter(|user| user.id.global().0 == claims.sub);
    Actor::load(app.db(), &user.ok_or(Error::Unauthenticated)?, Some(claims.sid)).await
}

pub async fn refresh(app: &App, input: RefreshSessionInput) -> Result<(User, Tokens)> {
    let ended =
        || refuse(ErrorCode::SessionEnded, "refreshToken", "the session has ended; sign in again");
    let hash = app.vault.hash("refresh token", &input.refresh_token);
    let tx = app.begin(&Actor::anonymous()).await?;
    let either =
        Condition::any().add(Column::RefreshHash.eq(&hash)).add(Column::SpentRefreshHash.eq(&hash));
    let found =
        unscoped::<Session>().filter(either).filter(Column::EndedAt.is_null()).lock_exclusive();
    let session = found.one(tx.db()).await?.ok_or_else(ended)?;
    let user = unscoped::<User>().filter(user::Column::Id.eq(session.user_id)).one(tx.db()).await?;
    let user = user.filter(|user| user.deactivated_at.is_none()).ok_or_else(ended)?;

    if session.refresh_hash != hash {
        tx.save(&Session { ended_at: Some(tx.now()), ..session }).await?;
        tx.audit("refreshTokenReused", &user);
        tx.commit().await?;
        return Err(ended());
    }
    let idle_limit = tx.policy().await?.get(&SESSION_IDLE_LIMIT, tx.today())?.value;
    if tx.now() >= session.expires_at.min(session.refreshed_at.plus(idle_limit)) {
        return Err(ended());
    }
    let tokens = issue(&tx, Session { spent_refresh_hash: Some(hash), ..session }, None).await?;
    tx.commit_housekeeping().await?;
    Ok((user, tokens))
}

/// Who a session speaks for, where the refresh token itself is the credential and is not traded:
/// in a browser's cookie, or on an SQL connection. Each use keeps the session from going idle.
pub async fn resume(app: &App, refresh_token: &str) -> Result<Actor> {
    let live = unscoped::<Session>()
        .filter(Column::RefreshHash.eq(app.vault.hash("refresh token", refresh_token)))
        .filter(Column::EndedAt.is_null());
    let session = live.clone().one(app.db()).await?.ok_or(Error::Unauthenticated)?;
    let (now, idle_limit) =
        (app.clock.now(), app.policy().await?.get(&SESSION_IDLE_LIMIT, app.today())?.value);
    let user =
        unscoped::<User>().filter(user::Column::Id.eq(session.user_id)).one(app.db()).await?;
    let is_live = now < session.expires_at.min(session.refreshed_at.plus(idle_limit));
    let user = user
        .filter(|user| is_live && user.deactivated_at.is_none())
        .ok_or(Error::Unauthenticated)?;

    if now >= session.refreshed_at.plus(Minutes(1)) {
        let tx = app.begin(&Actor::anonymous()).await?;
        let session = live.lock_exclusive().one(tx.db()).await?.ok_or(Error::Unauthenticated)?;
        tx.save(&Session { refreshed_at: now, ..session }).await?;
        tx.commit_housekeeping().await?;
    }
    Actor::load(app.db(), &user, Some(session.id)).await
}

pub async fn sign_out(tx: &Tx, input: SignOutInput) -> Result<User> {
    let me = tx.actor().user_id().ok_or(Error::Unauthenticated)?;
    let user: User = tx.actor().scope(User::READ).get(tx.db(), me, "").await?;
    let only = tx.actor().session_id().filter(|_| !input.everywhere);
    end(tx, "signOut", &user, only).await?;
    Ok(user)
}

pub(super) async fn end_all(tx: &Tx, user: &User) -> Result<()> {
    end(tx, "endSessions", user, None).await
}

async fn end(tx: &Tx, action: &'static str, user: &User, only: Option<SessionId>) -> Result<()> {
    let mut live = unscoped::<Session>()
        .filter(Column::UserId.eq(user.id))
        .filter(Column::EndedAt.is_null())
        .filter(Column::ExpiresAt.gt(tx.now()))
        .apply_if(only, |sessions, id| sessions.filter(Column::Id.eq(id)))
        .lock_exclusive()
        .all(tx.db())
        .await?;
    if !live.is_empty() {
        live.iter_mut().for_each(|session| session.ended_at = Some(tx.now()));
        tx.save_all(&live).await?;
        tx.audit(action, user);
    }
    Ok(())
}
