use almoner_core::organizations::Counties;

use super::Duty;
use crate::prelude::*;
use crate::support::policy::{SITE_FUND_MAXIMUM, SITE_FUND_MINIMUM};

pub use Model as Site;

id!(SiteId, "Site");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "sites")]
#[graphql(name = "SiteFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: SiteId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    /// Its name.
    pub name: String,
    /// Its fixed cash fund: the next three, and any cash that is prepared and not handed over.
    pub fund: Cents,
    /// What its log says is in the box and the safe.
    pub cash: Cents,
    /// What Fiscal has sent, and is not yet counted in.
    pub in_transit: Cents,
    /// What the next replenishment will send.
    pub unreimbursed: Cents,
    #[graphql(skip)]
    pub counted_in_by: Option<UserId>,
    /// The next check's number.
    pub next_check: i32,
    /// How many checks it has.
    pub checks_left: i32,
    /// How many bus tokens.
    pub bus_tokens: i32,
    /// How many bus tickets.
    pub bus_tickets: i32,
}

record!(SiteId);
guarded!(WorkSupport, own: []);

/// A new site, or all of one that is being changed.
#[derive(Clone, Debug, InputObject)]
pub struct RecordSiteInput {
    /// Its office or county, which never changes.
    pub organization_id: OrganizationId,
    /// The one to change.
    pub site_id: Option<SiteId>,
    /// Its name.
    pub name: String,
    /// Its cash fund. A new one is in transit, and a change goes into the next replenishment.
    pub fund: Cents,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn record(tx: &Tx, input: RecordSiteInput) -> Result<Site> {
    let (scope, mut problems) = (tx.may(Permission::ManageSites)?, Problems::default());
    let RecordSiteInput { organization_id, fund, .. } = input;
    let county_id =
        Counties::load(tx.db()).await?.within(scope, organization_id, "organizationId")?.id;
    let (county, name) = (County::of(tx, county_id).await?, problems.text("name", &input.name));
    let least = county.rule(&SITE_FUND_MINIMUM, county.today)?.value;
    let most = county.rule(&SITE_FUND_MAXIMUM, county.today)?.value;
    if !(least..=most).contains(&fund) {
        problems.invalid("fund", format!("give an amount from {least} to {most}"));
    }
    let Some(id) = input.site_id else {
        problems.finish()?;
        let new = Site {
            id: tx.next_id::<Site>().await?,
            organization_id,
            county_id,
            name,
            fund,
            cash: Cents::ZERO,
            in_transit: fund,
            unreimbursed: Cents::ZERO,
            counted_in_by: None,
            next_check: 1,
            checks_left: 0,
            bus_tokens: 0,
            bus_tickets: 0,
        };
        return add(tx, "recordSite", new).await;
    };
    let before = Site::for_fiscal(tx, id).await?;
    if before.organization_id != organization_id {
        problems.invalid("organizationId", "a site does not move; record a new one");
    }
    problems.finish()?;
    let unreimbursed = before.unreimbursed + fund - before.fund;
    tx.change("recordSite", &before, Site { name, fund, unreimbursed, ..before.clone() }).await
}

impl Site {
    pub(crate) async fn for_fiscal(tx: &Tx, id: SiteId) -> Result<Self> {
        tx.edit(tx.may(Permission::ManageSites)?, id, "siteId").await
    }

    /// Locks a site, for someone who has a duty there today.
    pub(crate) async fn for_duty(tx: &Tx, id: SiteId, duty: Duty) -> Result<Self> {
        let site: Self = tx.edit(tx.may(Permission::WorkSupport)?, id, "siteId").await?;
        site.require(tx, duty).await.map(|()| site)
    }

    pub(crate) fn place(&self) -> (OrganizationId, OrganizationId) {
        (self.organization_id, self.county_id)
    }
}
