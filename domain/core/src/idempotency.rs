//! Makes a retried mutation return its first result instead of acting again.

use crate::prelude::*;

id!(IdempotencyKeyId, "IdempotencyKey");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel)]
#[sea_orm(table_name = "idempotency_keys")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: IdempotencyKeyId,
    pub user_id: UserId,
    pub operation: String,
    pub key: String,
    /// A keyed hash of the input, which may hold an SSN.
    pub input_hash: String,
    pub result: Option<Reference>,
    pub used_at: Instant,
}

record!(IdempotencyKeyId);

pub enum Attempt {
    /// The key is new. Pass the result to [`remember`] before committing.
    First(Model),
    /// The key was used before, and gave this record.
    Repeat(Reference),
}

/// Claims a key. The unique index makes a concurrent twin wait until this transaction ends.
pub async fn claim(tx: &Tx, operation: &str, key: &str, input: &str) -> Result<Attempt> {
    let mut problems = Problems::default();
    let key = problems.text("idempotencyKey", key);
    problems.finish()?;
    let claim = Model {
        id: tx.next_id::<Model>().await?,
        user_id: tx.actor().user_id().ok_or(Error::Unauthenticated)?,
        operation: operation.to_owned(),
        key,
        input_hash: tx.vault().hash("idempotency", input),
        result: None,
        used_at: tx.now(),
    };
    if tx.insert_new(std::slice::from_ref(&claim)).await? == 1 {
        return Ok(Attempt::First(claim));
    }
    let earlier = unscoped::<Model>()
        .filter(Column::UserId.eq(claim.user_id))
        .filter(Column::Operation.eq(operation))
        .filter(Column::Key.eq(&claim.key))
        .one(tx.db())
        .await?;
    match earlier.filter(|earlier| earlier.input_hash == claim.input_hash).and_then(|e| e.result) {
        Some(result) => Ok(Attempt::Repeat(result)),
        None => Err(refuse(
            ErrorCode::IdempotencyKeyReused,
            "idempotencyKey",
            "this key was used with a different input; send a new key for a new request",
        )),
    }
}

pub async fn remember(tx: &Tx, claim: Model, result: Reference) -> Result<()> {
    tx.save(&Model { result: Some(result), ..claim }).await
}
