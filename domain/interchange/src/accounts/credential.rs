//! The user names and passwords with which vendors call the Sandata-style routes.

use almoner_core::prelude::*;

use super::{PartnerAccount, PartnerAccountId, PartnerFormat};

/// A program holds it, so it can be long enough that a fast, keyed hash is safe.
const SHORTEST_PASSWORD: usize = 20;
const PURPOSE: &str = "partner password";

pub use Model as PartnerCredential;

id!(PartnerCredentialId, "PartnerCredential");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "partner_credentials")]
#[graphql(name = "PartnerCredentialFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PartnerCredentialId,
    /// The user name.
    pub username: String,
    #[graphql(skip)]
    #[serde(skip)]
    pub password_hash: String,
    /// When its password was last set.
    pub password_set_at: Instant,
    /// What a vendor that serves several agencies sends instead of an account number.
    pub entity_guid: Option<String>,
    #[graphql(skip)]
    pub account_ids: Document<Vec<PartnerAccountId>>,
    /// Whether it works.
    pub is_active: bool,
}

record!(PartnerCredentialId);

impl Guarded for PartnerCredential {
    const READ: Permission = Permission::ManageEvvReference;

    /// One may serve several agencies, so only statewide staff see it.
    fn within(_: &Scope) -> Condition {
        Condition::all().add(Column::Id.is_null())
    }

    fn parties(&self) -> Parties {
        Parties::default()
    }
}

/// A credential's whole profile. Giving the user name of one corrects it.
#[derive(Clone, InputObject)]
pub struct RecordPartnerCredentialInput {
    /// The user name, with no colon.
    pub username: String,
    /// At least 20 random characters. Left out, it stays as it is.
    #[graphql(secret)]
    pub password: Option<String>,
    /// What a vendor that serves several agencies sends instead of an account number.
    pub entity_guid: Option<String>,
    /// The Sandata accounts that it opens.
    pub partner_account_ids: Vec<PartnerAccountId>,
    /// Whether it works.
    #[graphql(default = true)]
    pub is_active: bool,
}

pub async fn record(tx: &Tx, input: RecordPartnerCredentialInput) -> Result<PartnerCredential> {
    let scope = tx.actor().may_statewide(Permission::ManageEvvReference)?;
    let mut problems = Problems::default();
    let username = problems.text("username", &input.username);
    let entity_guid = problems.optional_text("entityGuid", input.entity_guid.as_deref());
    if username.contains(':') {
        problems.invalid("username", "remove the colon, which HTTP Basic does not allow");
    }
    if input.password.as_ref().is_some_and(|password| password.chars().count() < SHORTEST_PASSWORD)
    {
        problems.add(
            ErrorCode::PasswordTooShort,
            "password",
            format!("give at least {SHORTEST_PASSWORD} random characters"),
        );
    }
    let ids = Document::set(input.partner_account_ids);
    let accounts = scope.get_all::<PartnerAccount>(tx.db(), &ids).await?;
    if !ids
        .iter()
        .all(|id| accounts.get(id).is_some_and(|account| account.format == PartnerFormat::Sandata))
    {
        problems.add(
            ErrorCode::NotFound,
            "partnerAccountIds",
            "one of these is not a Sandata account",
        );
    }
    problems.finish()?;
    let known =
        unscoped::<PartnerCredential>().filter(Column::Username.eq(&username)).one(tx.db()).await?;
    let (password_hash, password_set_at) = match (&input.password, &known) {
        (Some(password), _) => (hashed(tx.app(), &username, password), tx.now()),
        (None, Some(known)) => (known.password_hash.clone(), known.password_set_at),
        (None, None) => {
            return Err(refuse(ErrorCode::Required, "password", "a new credential needs this"));
        }
    };
    let credential = PartnerCredential {
        id: match &known {
            Some(known) => known.id,
            None => tx.next_id::<PartnerCredential>().await?,
        },
        username,
        password_hash,
        password_set_at,
        entity_guid,
        account_ids: ids,
        is_active: input.is_active,
    };
    Ok(tx.put("recordPartnerCredential", known.as_ref(), credential).await?.record)
}

fn hashed(app: &App, username: &str, password: &str) -> String {
    app.vault.hash(PURPOSE, &format!("{username}:{password}"))
}

pub async fn authenticate(app: &App, username: &str, password: &str) -> Result<PartnerCredential> {
    let holder = unscoped::<PartnerCredential>()
        .filter(Column::PasswordHash.eq(hashed(app, username, password)));
    holder.filter(Column::IsActive.eq(true)).one(app.db()).await?.ok_or(Error::Unauthenticated)
}
