//! What Fiscal must be told of a site.

use super::{Site, SiteId};
use crate::prelude::*;

code_enum! {
    /// What has happened at a site.
    pub enum SiteAlertKind {
        /// A role was assigned or ended.
        RoleChanged,
        /// Its cash has fallen to the level for replenishment.
        ReplenishmentDue,
        /// A recount found a large shortage. Security must be told too.
        CashShortage,
        /// Its box held more than it may.
        BoxOverMaximum,
        /// The next unused check is not the register's next.
        MissingCheck,
        /// Bus tokens or tickets are short.
        StockShortage,
    }
}

pub use Model as SiteAlert;

id!(SiteAlertId, "SiteAlert");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "site_alerts")]
#[graphql(name = "SiteAlertFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: SiteAlertId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub site_id: SiteId,
    /// What has happened.
    pub kind: SiteAlertKind,
    /// The particulars.
    pub text: String,
    /// When.
    pub raised_at: Instant,
    /// What Fiscal did about it. Null while it is open.
    pub resolution: Option<String>,
}

record!(SiteAlertId);
guarded!(WorkSupport, own: []);

/// An alert that Fiscal has dealt with.
#[derive(Clone, Debug, InputObject)]
pub struct ResolveSiteAlertInput {
    /// The alert.
    pub site_alert_id: SiteAlertId,
    /// What was done.
    pub resolution: String,
}

impl Site {
    pub(crate) async fn alert(&self, tx: &Tx, kind: SiteAlertKind, text: String) -> Result<()> {
        let new = SiteAlert {
            id: tx.next_id::<SiteAlert>().await?,
            organization_id: self.organization_id,
            site_id: self.id,
            kind,
            text,
            raised_at: tx.now(),
            resolution: None,
        };
        add(tx, "raiseSiteAlert", new).await.map(drop)
    }
}

pub async fn resolve(tx: &Tx, input: ResolveSiteAlertInput) -> Result<SiteAlert> {
    let before: SiteAlert =
        tx.edit(tx.may(Permission::ManageSites)?, input.site_alert_id, "siteAlertId").await?;
    if before.resolution.is_some() {
        return Err(wrong_status("siteAlertId", "resolved", "resolved again"));
    }
    let mut problems = Problems::default();
    let resolution = Some(problems.note("resolution", &input.resolution));
    problems.finish()?;
    tx.change("resolveSiteAlert", &before, SiteAlert { resolution, ..before.clone() }).await
}
