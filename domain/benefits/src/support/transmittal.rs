//! A day's receipts, on their way from a site to Fiscal.

use super::receipt::RepaymentForm;
use crate::prelude::*;
use crate::sites::{Duty, Site, SiteId, me, require_apart};

pub use Model as Transmittal;

id!(TransmittalId, "Transmittal");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "transmittals")]
#[graphql(name = "TransmittalFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: TransmittalId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub site_id: SiteId,
    #[graphql(skip)]
    pub sender_id: Option<UserId>,
    /// The site's next number.
    pub number: i32,
    /// The day of its receipts. Those taken after it is sent go on the next day's.
    pub day: Date,
    /// The sum of its receipts that stand.
    pub total: Cents,
    /// How much of that is cash.
    pub cash: Cents,
    /// The last day to send it.
    pub due_on: Date,
    /// When it was sent.
    pub sent_on: Option<Date>,
    /// Who took it by hand.
    pub carrier: Option<String>,
    /// When Fiscal acknowledged it. It is open until then.
    pub acknowledged_on: Option<Date>,
}

record!(TransmittalId);
guarded!(WorkSupport, own: []);

/// A transmittal that is leaving its site.
#[derive(Clone, Debug, InputObject)]
pub struct SendTransmittalInput {
    /// The transmittal.
    pub transmittal_id: TransmittalId,
    /// Who takes it by hand. One with cash needs this.
    pub carrier: Option<String>,
}

/// A transmittal that Fiscal has received.
#[derive(Clone, Debug, InputObject)]
pub struct AcknowledgeTransmittalInput {
    /// The transmittal.
    pub transmittal_id: TransmittalId,
    /// What came, which must be its total.
    pub total: Cents,
}

impl Transmittal {
    /// The one that takes a receipt now. The site is locked.
    pub(super) async fn open(tx: &Tx, site: &Site) -> Result<Self> {
        let last = unscoped::<Self>()
            .filter(Column::SiteId.eq(site.id))
            .order_by_desc(Column::Id)
            .one(tx.db())
            .await?;
        let (number, day) = match last {
            Some(last) if last.day >= tx.today() && last.sent_on.is_none() => return Ok(last),
            Some(last) => (last.number + 1, tx.today().max(last.day.plus_days(1))),
            None => (1, tx.today()),
        };
        let due_on = County::of(tx, site.county_id).await?.business_days_after(tx.today(), 1)?;
        let new = Self {
            id: tx.next_id::<Self>().await?,
            organization_id: site.organization_id,
            site_id: site.id,
            sender_id: None,
            number,
            day,
            total: Cents::ZERO,
            cash: Cents::ZERO,
            due_on,
            sent_on: None,
            carrier: None,
            acknowledged_on: None,
        };
        add(tx, "openTransmittal", new).await
    }

    pub(super) async fn count(&self, tx: &Tx, form: RepaymentForm, amount: Cents) -> Result<()> {
        let cash = if form == RepaymentForm::Ca { self.cash + amount } else { self.cash };
        tx.change(
            "addToTransmittal",
            self,
            Self { total: self.total + amount, cash, ..self.clone() },
        )
        .await
        .map(drop)
    }
}

pub async fn send(tx: &Tx, input: SendTransmittalInput) -> Result<Transmittal> {
    let seen: Transmittal = tx
        .may(Permission::WorkSupport)?
        .get(tx.db(), input.transmittal_id, "transmittalId")
        .await?;
    Site::for_duty(tx, seen.site_id, Duty::Clerk).await?;
    let (before, mut problems) =
        (read::<Transmittal>(tx.db(), seen.id).await?, Problems::default());
    if before.sent_on.is_some() {
        return Err(wrong_status("transmittalId", "sent", "sent again"));
    }
    let carrier = problems.optional_text("carrier", input.carrier.as_deref());
    if before.cash.is_positive() && carrier.is_none() {
        problems.add(ErrorCode::Required, "carrier", "cash goes by hand; name who takes it");
    }
    problems.finish()?;
    tx.change(
        "sendTransmittal",
        &before,
        Transmittal {
            sender_id: Some(me(tx)?),
            sent_on: Some(tx.today()),
            carrier,
            ..before.clone()
        },
    )
    .await
}

pub async fn acknowledge(tx: &Tx, input: AcknowledgeTransmittalInput) -> Result<Transmittal> {
    let before: Transmittal =
        tx.edit(tx.may(Permission::ManageSites)?, input.transmittal_id, "transmittalId").await?;
    if before.sent_on.is_none() || before.acknowledged_on.is_some() {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "transmittalId",
            "it has not been sent, or has been acknowledged",
        ));
    }
    require_apart(tx, before.sender_id.as_slice(), "sent this")?;
    if input.total != before.total {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "total",
            format!("its receipts come to {}; take the difference up with the site", before.total),
        ));
    }
    tx.change(
        "acknowledgeTransmittal",
        &before,
        Transmittal { acknowledged_on: Some(tx.today()), ..before.clone() },
    )
    .await
}
