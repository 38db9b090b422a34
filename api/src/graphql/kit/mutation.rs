//! A mutation is one service call in one transaction. A refusal goes into its payload.

use almoner_core::error::Problem;
use almoner_core::idempotency::{self, Attempt};
use almoner_core::prelude::{Error, ErrorCode, Guarded, Key, Result, Tx};
use async_graphql::{Context, Value};
use futures::future::BoxFuture;
use futures::{FutureExt, TryFutureExt};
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

/// An `async fn(&Tx, Input)`. Naming its future lets it be boxed, so that the code around it is
/// compiled once for each kind of result and not once for each mutation.
pub trait Service<'t, I, T>: FnOnce(&'t Tx, I) -> Self::Call + Send + 'static {
    type Call: Future<Output = Result<T>> + Send + 't;
}

impl<'t, I, T, F, C> Service<'t, I, T> for F
where
    F: FnOnce(&'t Tx, I) -> C + Send + 'static,
    C: Future<Output = Result<T>> + Send + 't,
{
    type Call = C;
}

type Work<T> = Box<dyn for<'t> FnOnce(&'t Tx) -> BoxFuture<'t, Result<T>> + Send>;

/// Runs a service, honouring the input's `idempotencyKey` if it has one.
pub fn mutate<'a, P: Payload<Result: From<R>> + 'a, I: Send + 'static, R: Guarded>(
    ctx: &'a Context<'_>,
    input: I,
    service: impl for<'t> Service<'t, I, R>,
) -> BoxFuture<'a, Result<Option<P>>> {
    settled(once(ctx, Box::new(|tx| service(tx, input).map_ok(Some).boxed())))
}

/// The same, for a service that may find nothing to do. Its key is then not spent.
pub fn mutate_if_any<'a, P: Payload<Result: From<R>> + 'a, I: Send + 'static, R: Guarded>(
    ctx: &'a Context<'_>,
    input: I,
    service: impl for<'t> Service<'t, I, Option<R>>,
) -> BoxFuture<'a, Result<Option<P>>> {
    settled(once(ctx, Box::new(|tx| service(tx, input).boxed())))
}

/// Runs a service whose result is not one record, and so takes no key.
pub fn perform<'a, I: Send + 'static, T: Send + 'static>(
    ctx: &'a Context<'_>,
    input: I,
    service: impl for<'t> Service<'t, I, T>,
) -> BoxFuture<'a, Result<T>> {
    let work: Work<T> = Box::new(|tx| service(tx, input).boxed());
    Box::pin(async move {
        let tx = begin(ctx).await?;
        let result = work(&tx).await?;
        tx.commit().await.map(|()| result)
    })
}

async fn begin(ctx: &Context<'_>) -> Result<Tx> {
    ctx.actor().signed_in()?;
    ctx.app().begin(ctx.actor()).await
}

fn once<'a, R: Guarded>(
    ctx: &'a Context<'_>,
    work: Work<Option<R>>,
) -> BoxFuture<'a, Result<Option<R>>> {
    Box::pin(async move {
        let tx = begin(ctx).await?;
        let claim = match attempt(ctx, &tx).await? {
            Some(Attempt::Repeat(first)) => {
                let again = ctx.actor().select::<R>().filter(R::id_column().eq(first.number));
                return Ok(again.one(tx.db()).await?);
            }
            Some(Attempt::First(claim)) => Some(claim),
            None => None,
        };
        let record = match work(&tx).await {
            Ok(Some(record)) => record,
            Ok(None) => return Ok(None),
            Err(error) => {
                drop(tx);
                return Err(logged(ctx, error).await?);
            }
        };
        if let Some(claim) = claim {
            idempotency::remember(&tx, claim, record.id().reference()).await?;
        }
        tx.commit().await.map(|()| Some(record))
    })
}

/// An attempt to hold two duties is audited, though nothing of it is saved.
async fn logged(ctx: &Context<'_>, error: Error) -> Result<Error> {
    if matches!(
        error.code(),
        ErrorCode::SeparationOfDuties | ErrorCode::SiteRoleRequired | ErrorCode::SelfApproval
    ) {
        let note = format!("{}: {}", ctx.field().name(), error.message());
        almoner_core::audit::record(ctx.app(), ctx.actor(), "dutyRefused", |event| {
            event.noting(note)
        })
        .await?;
    }
    Ok(error)
}

fn settled<'a, P: Payload<Result: From<R>> + 'a, R: 'a>(
    done: BoxFuture<'a, Result<Option<R>>>,
) -> BoxFuture<'a, Result<Option<P>>> {
    done.map(|outcome| settle(outcome.map(|record| record.map(Into::into)))).boxed()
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
