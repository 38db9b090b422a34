//! A county's gateways. They say where customers' details and the installation's secrets are sent,
//! so only statewide staff set them.

use async_graphql::MaybeUndefined;

use super::{Carrier, Graph, Smtp};
use crate::prelude::*;

const USUAL_TIMEOUT_SECONDS: i32 = 20;

pub use Model as Gateways;

id!(GatewaysId, "Gateways");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "gateways")]
#[graphql(name = "GatewaysFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: GatewaysId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    /// The server for email. Without one, email goes through Graph.
    pub smtp: Option<Document<Smtp>>,
    /// The carrier for texts.
    pub carrier: Option<Document<Carrier>>,
    /// The Microsoft 365 tenant that holds workers' calendars.
    pub graph: Option<Document<Graph>>,
    /// How long an answer is waited for.
    pub timeout_seconds: i32,
}

record!(GatewaysId);
guarded!(ManageGateways, own: []);

/// A county's gateways. What is left out stays as it is, and null takes one away.
#[derive(Clone, Debug, InputObject)]
pub struct SetGatewaysInput {
    /// The county.
    pub county_id: OrganizationId,
    /// The server for email.
    pub smtp: MaybeUndefined<Smtp>,
    /// The carrier for texts.
    pub carrier: MaybeUndefined<Carrier>,
    /// The Microsoft 365 tenant.
    pub graph: MaybeUndefined<Graph>,
    /// How long an answer is waited for: 1 to 60, and at first 20.
    pub timeout_seconds: Option<i32>,
}

impl Gateways {
    pub(crate) async fn of(db: &Connection, organization_id: OrganizationId) -> Result<Self> {
        let stored =
            unscoped::<Self>().filter(Column::OrganizationId.eq(organization_id)).one(db).await?;
        let id = GatewaysId::default();
        Ok(stored.unwrap_or(Self {
            id,
            organization_id,
            smtp: None,
            carrier: None,
            graph: None,
            timeout_seconds: USUAL_TIMEOUT_SECONDS,
        }))
    }

    pub(super) fn timeout(&self) -> std::time::Duration {
        std::time::Duration::from_secs(self.timeout_seconds.unsigned_abs().into())
    }
}

pub async fn set(tx: &Tx, input: SetGatewaysInput) -> Result<Gateways> {
    County::require(
        tx.db(),
        tx.actor().may_statewide(Permission::ManageGateways)?,
        input.county_id,
    )
    .await?;
    tx.take_turn("gateways").await?;
    let (before, mut problems) =
        (Gateways::of(tx.db(), input.county_id).await?, Problems::default());
    let mut after = Gateways {
        timeout_seconds: input.timeout_seconds.unwrap_or(before.timeout_seconds),
        ..before.clone()
    };
    input.smtp.map_value(|smtp| Document(smtp.checked(&mut problems))).update_to(&mut after.smtp);
    input
        .carrier
        .map_value(|carrier| Document(carrier.checked(&mut problems)))
        .update_to(&mut after.carrier);
    input
        .graph
        .map_value(|graph| Document(graph.checked(&mut problems)))
        .update_to(&mut after.graph);
    if !(1..=60).contains(&after.timeout_seconds) {
        problems.invalid("timeoutSeconds", "give 1 to 60");
    }
    problems.finish()?;
    if before.id == GatewaysId::default() {
        after.id = tx.next_id::<Gateways>().await?;
    }
    tx.change("setGateways", &before, after).await
}

pub(super) fn mailbox(problems: &mut Problems, field: &str, address: &str) -> String {
    let address = problems.text(field, address);
    problems.email(field, Some(&address)).unwrap_or_default()
}
