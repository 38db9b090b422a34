//! The month's count of bus tokens or tickets.

use almoner_payments::ledger::{self, Account, Entry};

use super::{Duty, Site, SiteAlertKind, SiteEntry, SiteEntryKind, SiteId, Stock, log};
use crate::prelude::*;
use crate::support::SupportMethod;

const DUE_BUSINESS_DAY: u16 = 5;

pub use Model as StockCount;

id!(StockCountId, "StockCount");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "stock_counts")]
#[graphql(name = "StockCountFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: StockCountId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub site_id: SiteId,
    /// Tokens or tickets.
    pub stock: Stock,
    /// The month that it reports.
    pub month: Month,
    /// How many the last count found.
    pub opening: i32,
    /// How many have come since.
    pub received: i32,
    /// How many have gone out since.
    pub disbursed: i32,
    /// How many there are.
    pub counted: i32,
    /// How many are missing. An overage is negative.
    pub short: i32,
    /// What those are worth.
    pub short_worth: Cents,
    /// When it was made.
    pub counted_on: Date,
    /// When it was due.
    pub due_on: Date,
}

record!(StockCountId);
guarded!(WorkSupport, own: []);

/// A clerk's count of what is there now. The log is set to it.
#[derive(Clone, Debug, InputObject)]
pub struct CountSiteStockInput {
    /// The site.
    pub site_id: SiteId,
    /// `BUS_TOKEN` or `BUS_TICKET`.
    pub stock: Stock,
    /// This month or the last.
    pub month: Month,
    /// How many there are.
    pub counted: u16,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn count(tx: &Tx, input: CountSiteStockInput) -> Result<StockCount> {
    let (site, mut problems) =
        (Site::for_duty(tx, input.site_id, Duty::Clerk).await?, Problems::default());
    let (stock, month, counted, county) =
        (input.stock, input.month, i32::from(input.counted), County::of(tx, site.county_id).await?);
    if stock == Stock::Cash {
        problems.invalid("stock", "cash is counted with countSiteCash");
    }
    let last = unscoped::<StockCount>()
        .filter(Column::SiteId.eq(site.id))
        .filter(Column::Stock.eq(stock))
        .order_by_desc(Column::Id)
        .one(tx.db())
        .await?;
    if !(0..=1).contains(&county.today.month().since(month))
        || last.as_ref().is_some_and(|it| it.month >= month)
    {
        problems.invalid("month", "give this month or the last, and one that has not been counted");
    }
    problems.finish()?;
    let method =
        if stock == Stock::BusToken { SupportMethod::BusToken } else { SupportMethod::BusTicket };
    site.require_none_prepared(tx.db(), method).await?;
    let entries = unscoped::<SiteEntry>()
        .filter(log::Column::SiteId.eq(site.id))
        .filter(log::Column::Stock.eq(stock));
    let entries = entries
        .apply_if(last.as_ref(), |all, last| all.filter(log::Column::PostedOn.gte(last.counted_on)))
        .order_by_desc(log::Column::Id)
        .all(tx.db())
        .await?;
    let since = || entries.iter().take_while(|it| it.kind != SiteEntryKind::Counted);
    let sum = |kind| since().filter(|it| it.kind == kind).filter_map(|it| it.quantity).sum::<i32>();
    let (opening, received, disbursed) = (
        last.map_or(0, |it| it.counted),
        sum(SiteEntryKind::Received),
        -sum(SiteEntryKind::Disbursed),
    );
    let short = opening + received - disbursed - counted;
    let (id, short_worth) = (tx.next_id::<StockCount>().await?, stock.worth(&county, short)?);
    site.move_fares(
        tx,
        (stock, SiteEntryKind::Counted),
        (-short, Cents::ZERO - short_worth),
        Some(id.reference()),
    )
    .await?;
    ledger::post(
        tx,
        vec![Entry::transfer(
            id.reference(),
            site.place(),
            county.today,
            (Account::CashOverOrShort, Account::SiteFunds),
            short_worth,
        )],
    )
    .await?;
    if short > 0 {
        site.alert(
            tx,
            SiteAlertKind::StockShortage,
            format!("{stock} for {month} is {short} short, worth {short_worth}."),
        )
        .await?;
    }
    let due_on = county.business_days_after(month.last_day(), DUE_BUSINESS_DAY)?;
    add(
        tx,
        "countSiteStock",
        StockCount {
            id,
            organization_id: site.organization_id,
            site_id: site.id,
            stock,
            month,
            opening,
            received,
            disbursed,
            counted,
            short,
            short_worth,
            counted_on: county.today,
            due_on,
        },
    )
    .await
}
