//! What differs from county to county, held as data: its calendar, offices and contacts.

mod calendar;
mod contacts;
mod offices;
pub mod settings;
mod time_of_day;

use almoner_core::organizations::{self, Organization, OrganizationKind};
use almoner_core::policy::{Dated, Table};
use chrono_tz::Tz;
use std::fmt::Display;
use std::str::FromStr;

pub use calendar::{CountyCalendar, RecordCountyCalendarInput, record_calendar};
pub use contacts::{ContactKind, CountyContact, RecordCountyContactInput, record_contact};
pub use offices::{OfficeDetails, RecordOfficeDetailsInput, record_office};
pub use settings::{CaseworkSettings, SetCaseworkSettingsInput, TransferClock};
pub use time_of_day::TimeOfDay;

use crate::prelude::*;

/// A county, as things stand now.
#[derive(Clone)]
pub struct County {
    pub id: OrganizationId,
    pub name: String,
    pub code: String,
    pub zone: Tz,
    pub now: Instant,
    pub today: Date,
    pub settings: CaseworkSettings,
    pub policy: Policy,
}

impl County {
    /// The county that an organization is, or is an office of.
    pub async fn of(tx: &Tx, id: OrganizationId) -> Result<Self> {
        Self::load(tx.db(), tx.policy().await?.clone(), tx.now(), id).await
    }

    /// The same, outside a transaction.
    pub async fn read(app: &App, id: OrganizationId) -> Result<Self> {
        Self::load(app.db(), app.policy().await?, app.clock.now(), id).await
    }

    /// The county that an input names, which the caller holds a permission over.
    pub async fn named(tx: &Tx, permission: Permission, id: OrganizationId) -> Result<Self> {
        Self::require(tx.db(), tx.may(permission)?, id).await?;
        Self::of(tx, id).await
    }

    pub(crate) async fn require(db: &Connection, scope: &Scope, id: OrganizationId) -> Result<()> {
        match organizations::in_scope(db, scope, id, "countyId").await?.kind {
            OrganizationKind::County => Ok(()),
            _ => Err(not_found("countyId", "county")),
        }
    }

    /// A county in which the caller holds a permission, if only over one office.
    pub async fn seen(app: &App, scope: &Scope, id: OrganizationId) -> Result<Self> {
        let reach = organizations::reach_of(app.db(), Some(id)).await?.intersection(scope.reach());
        let found = unscoped::<Organization>().filter(organizations::Column::Id.eq(id));
        match found.one(app.db()).await? {
            Some(found) if found.kind == OrganizationKind::County && !reach.is_empty() => {
                Self::read(app, id).await
            }
            _ => Err(not_found("countyId", "county")),
        }
    }

    fn load(
        db: &Connection,
        policy: Policy,
        now: Instant,
        id: OrganizationId,
    ) -> BoxFuture<'_, Result<Self>> {
        Box::pin(async move {
            let mut county: Organization = read(db, id).await?;
            if let (OrganizationKind::Office, Some(parent)) = (county.kind, county.parent_id) {
                county = read(db, parent).await?;
            }
            let (zone, settings) = (county.zone()?, settings::of(db, county.id).await?);
            let Organization { id, name, code, .. } = county;
            Ok(Self { id, name, code, zone, now, today: now.date_in(zone), settings, policy })
        })
    }

    /// The county's own row of a policy table, or else the one for every county.
    pub fn rule<T: FromStr<Err: Display>>(
        &self,
        table: &Table<T>,
        day: Date,
    ) -> Result<Dated<'_, T>> {
        self.policy.find(table, &self.code, day)?.map_or_else(|| self.policy.get(table, day), Ok)
    }

    /// As it is printed.
    pub fn title(&self) -> String {
        format!("{} County", self.name)
    }

    /// Lower is higher. Programs that the county has not ranked follow, by code.
    pub fn rank(&self, program: Program) -> (usize, String) {
        let ranking = &self.settings.program_ranking;
        (ranking.iter().position(|p| *p == program).unwrap_or(ranking.len()), program.to_string())
    }

    /// One of its offices, or the county itself.
    pub(crate) async fn place(
        &self,
        db: &Connection,
        id: OrganizationId,
        field: &str,
    ) -> Result<Organization> {
        let found =
            unscoped::<Organization>().filter(organizations::Column::Id.eq(id)).one(db).await?;
        let is_ours = |place: &Organization| {
            place.id == self.id
                || (place.kind, place.parent_id) == (OrganizationKind::Office, Some(self.id))
        };
        found.filter(is_ours).ok_or_else(|| not_found(field, "office of the county"))
    }
}

/// Rows of a county that the scope covers, or covers an office of.
pub fn shared_with_offices(scope: &Scope, county: impl ColumnTrait) -> Condition {
    let offices = unscoped::<Organization>()
        .filter(scope.reach().condition(organizations::Column::Id))
        .filter(organizations::Column::Kind.eq(OrganizationKind::Office));
    let parents = offices.select_only().column(organizations::Column::ParentId).into_query();
    scope.condition(county, &[]).add(county.in_subquery(parents))
}
