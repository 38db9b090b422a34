//! Settings kept in the database, and the reference rows that every installation needs.

use crate::access::role;
use crate::organizations;
use crate::prelude::*;

id!(SettingId, "Setting");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel)]
#[sea_orm(table_name = "settings")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: SettingId,
    pub name: String,
    pub value: String,
}

record!(SettingId);

const KEY_FINGERPRINT: &str = "key_fingerprint";

pub async fn setting(db: &Connection, name: &str) -> Result<Option<String>> {
    Ok(unscoped::<Model>().filter(Column::Name.eq(name)).one(db).await?.map(|row| row.value))
}

pub async fn save_setting(tx: &Tx, name: &str, value: String) -> Result<()> {
    let id = match unscoped::<Model>().filter(Column::Name.eq(name)).one(tx.db()).await? {
        Some(existing) => existing.id,
        None => tx.next_id::<Model>().await?,
    };
    tx.save(&Model { id, name: name.to_owned(), value }).await
}

/// Runs after every migration. It changes nothing that is already right.
pub async fn install(tx: &Tx) -> Result<()> {
    tx.take_turn("setup").await?;
    if setting(tx.db(), KEY_FINGERPRINT).await?.is_none() {
        save_setting(tx, KEY_FINGERPRINT, tx.vault().hash("fingerprint", "")).await?;
    }
    organizations::install(tx).await?;
    role::install_built_in(tx).await
}

/// Refuses a key other than the one the data was sealed with, which would miss duplicate SSNs
/// and write records that the right key cannot read.
pub async fn check_key(app: &App) -> Result<()> {
    match setting(app.db(), KEY_FINGERPRINT).await? {
        Some(stored) if stored != app.vault.hash("fingerprint", "") => Err(refuse(
            ErrorCode::NotReady,
            "",
            "this database was set up with a different secret key; restore secret.key to the \
             data folder, or set ALMONER_SECRET_KEY",
        )),
        _ => Ok(()),
    }
}
