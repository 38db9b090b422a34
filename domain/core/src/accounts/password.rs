//! Password hashes, past and present, and the rules for a new one.

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use sea_orm::ExprTrait;
use tokio::sync::Semaphore;

use super::User;
use crate::policy::{PASSWORD_LENGTH, PASSWORD_REUSE_DAYS};
use crate::prelude::*;

pub use Model as Password;

id!(PasswordId, "Password");

const LONGEST: usize = 1024;

/// Each hash takes 19 MiB, so a crowd of sign-ins must queue.
static HASHING: Semaphore = Semaphore::const_new(4);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel)]
#[sea_orm(table_name = "passwords")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: PasswordId,
    pub user_id: UserId,
    #[serde(skip)]
    pub hash: String,
    pub must_change: bool,
    pub set_at: Instant,
    pub replaced_at: Option<Instant>,
}

record!(PasswordId);

pub(super) async fn current(db: &Connection, user: UserId) -> Result<Option<Password>> {
    let passwords = unscoped::<Password>().filter(Column::UserId.eq(user));
    Ok(passwords.filter(Column::ReplacedAt.is_null()).one(db).await?)
}

/// With no stored password it still does the work, so that timing does not reveal user names.
pub(super) async fn matches(stored: Option<&Password>, text: &str) -> Result<bool> {
    let Some(stored) = stored else {
        return hash(text).await.map(|_| false);
    };
    let (stored, text) = (PasswordHash::new(&stored.hash).map_err(Error::fault)?, text.to_owned());
    off_thread(move || Argon2::default().verify_password(text.as_bytes(), &stored).is_ok()).await
}

async fn hash(text: &str) -> Result<String> {
    let text = text.to_owned();
    let hashed = off_thread(move || Argon2::default().hash_password(text.as_bytes())).await?;
    Ok(hashed.map_err(Error::fault)?.to_string())
}

async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let permit = HASHING.acquire().await.map_err(Error::fault)?;
    Ok(tokio::task::spawn_blocking(move || (work(), permit).0).await?)
}

pub(super) async fn check_length(tx: &Tx, field: &str, text: &str) -> Result<()> {
    let shortest = tx.policy().await?.get(&PASSWORD_LENGTH, tx.today())?.value;
    match text.chars().count() {
        length if length < shortest.into() => Err(refuse(
            ErrorCode::PasswordTooShort,
            field,
            format!("use at least {shortest} characters"),
        )),
        length if length > LONGEST => {
            Err(refuse(ErrorCode::InvalidInput, field, format!("use at most {LONGEST} characters")))
        }
        _ => Ok(()),
    }
}

pub(super) async fn set(
    tx: &Tx,
    user: &User,
    field: &str,
    text: &str,
    must_change: bool,
) -> Result<()> {
    check_length(tx, field, text).await?;
    let days = tx.policy().await?.get(&PASSWORD_REUSE_DAYS, tx.today())?.value;
    let in_recent_use = Column::ReplacedAt
        .is_null()
        .or(Column::ReplacedAt.gt(tx.now().plus_days(-i64::from(days))));
    let recent = unscoped::<Password>().filter(Column::UserId.eq(user.id)).filter(in_recent_use);
    let recent = recent.all(tx.db()).await?;
    for old in &recent {
        if matches(Some(old), text).await? {
            let message =
                format!("this password was in use within the last {days} days; choose another");
            return Err(refuse(ErrorCode::PasswordReused, field, message));
        }
    }
    for old in recent.into_iter().filter(|old| old.replaced_at.is_none()) {
        tx.save(&Password { replaced_at: Some(tx.now()), ..old }).await?;
    }
    tx.insert(&Password {
        id: tx.next_id::<Password>().await?,
        user_id: user.id,
        hash: hash(text).await?,
        must_change,
        set_at: tx.now(),
        replaced_at: None,
    })
    .await
}
