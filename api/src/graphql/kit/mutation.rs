//! A mutation is one service call in one transaction. A refusal goes into its payload.

use almoner_core::error::Problem;
use almoner_core::idempotency::{self, Attempt};
use almoner_core::prelude::{Guarded, Key, Result, Tx};
use async_graphql::{Context, Value};
use sea_orm::{ColumnTrait, QueryFilter};

use super::Caller;

pub trait Payload {
    type Result;
    fn new(result: Option<Self::Result>, errors: Vec<Problem>) -> Self;
}

/// Declares the payloads of mutations that all give one kind of result. Each has a type of its
/// own, so that it can gain fields later.
macro_rules! payloads {
    ($field:ident: $result:ty => $($name:ident),+ $(,)?) => {$(
        /// What came of a mutation.
        #[derive(async_graphql::SimpleObject)]
        pub struct $name {
            /// The result. Null if the request was refused.
            $field: Option<$result>,
            /// Every reason why it was refused. Empty if it succeeded.
            errors: Vec<almoner_core::error::Problem>,
        }

        impl Payload for $name {
            type Result = $result;

            fn new($field: Option<$result>, errors: Vec<almoner_core::error::Problem>) -> Self {
                Self { $field, errors }
            }
        }
    )+};
}
pub(crate) use payloads;

/// Runs a service, honouring the input's `idempotencyKey` if it has one.
pub async fn mutate<P, I, R>(
    ctx: &Context<'_>,
    input: I,
    service: impl AsyncFnOnce(&Tx, I) -> Result<R>,
) -> Result<Option<P>>
where
    P: Payload<Result: From<R>>,
    R: Guarded,
{
    ctx.actor().signed_in()?;
    let tx = ctx.app().begin(ctx.actor()).await?;
    let done = async move {
        let claim = match attempt(ctx, &tx).await? {
            Some(Attempt::Repeat(first)) => {
                let again = ctx.actor().select::<R>().filter(R::id_column().eq(first.number));
                return Ok(again.one(tx.db()).await?);
            }
            Some(Attempt::First(claim)) => Some(claim),
            None => None,
        };
        let record = service(&tx, input).await?;
        if let Some(claim) = claim {
            idempotency::remember(&tx, claim, record.id().reference()).await?;
        }
        tx.commit().await?;
        Ok(Some(record))
    };
    settle(done.await.map(|record| record.map(Into::into)))
}

/// Puts a refusal into the payload, and leaves faults and denials as top-level errors.
pub fn settle<P: Payload>(outcome: Result<Option<P::Result>>) -> Result<Option<P>> {
    Ok(Some(match outcome {
        Ok(result) => P::new(result, Vec::new()),
        Err(error) => {
            let mut problems = error.into_problems()?;
            problems.iter_mut().for_each(|problem| problem.path.insert(0, "input".into()));
            P::new(None, problems)
        }
    }))
}

async fn attempt(ctx: &Context<'_>, tx: &Tx) -> Result<Option<Attempt>> {
    let arguments = ctx.field().arguments().unwrap_or_default();
    let Some((_, input @ Value::Object(fields))) = arguments.first() else { return Ok(None) };
    let Some(Value::String(key)) = fields.get("idempotencyKey") else { return Ok(None) };
    let mut canonical = serde_json::to_value(input)?;
    canonical.sort_all_objects();
    let uploads = crate::graphql::imports::checksums(ctx);
    idempotency::claim(tx, ctx.field().name(), key, &format!("{canonical}{uploads}"))
        .await
        .map(Some)
}
