//! One row for all of a county's choices. A payer has one too, for its approval levels.

use almoner_core::organizations::Organization;
use async_graphql::MaybeUndefined;

use super::{CountyCalendar, CountyContact, OfficeDetails};
use crate::approvals::SubjectLevel;
use crate::prelude::*;

pub use Model as CaseworkSettings;

id!(CaseworkSettingsId, "CaseworkSettings");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "casework_settings")]
#[graphql(name = "CaseworkSettingsFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: CaseworkSettingsId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    /// The number that texts tell customers to call.
    pub help_phone: Option<String>,
    /// Whether customers can sign by phone.
    pub has_phone_system: bool,
    #[graphql(skip)]
    pub default_office_id: Option<OrganizationId>,
    #[graphql(skip)]
    pub foster_care_office_id: Option<OrganizationId>,
    /// Whose worker counts as a case's, highest first. Other programs follow by code.
    pub program_ranking: Document<Vec<Program>>,
    /// When a transfer's 30 days start.
    pub transfer_clock: TransferClock,
    /// The subjects that have been given a level. The others are at `LEVEL_1`.
    pub approval_levels: Document<Vec<SubjectLevel>>,
    /// The years for which it has a calendar of its own.
    pub calendars: Document<Vec<CountyCalendar>>,
    #[graphql(skip)]
    pub offices: Document<Vec<OfficeDetails>>,
    /// The addresses and phones that documents print.
    pub contacts: Document<Vec<CountyContact>>,
}
record!(CaseworkSettingsId);
guarded!(ReadCasework, own: []);

code_enum! {
    /// The day from which a transfer's 30 days are counted.
    pub enum TransferClock {
        /// The day it was sent.
        Sent,
        /// The day the county heard of the move.
        Notified,
    }
}

/// A county's choices. What is left out stays as it is.
#[derive(Clone, Debug, InputObject)]
pub struct SetCaseworkSettingsInput {
    /// The county.
    pub county_id: OrganizationId,
    /// The number that texts tell customers to call. An empty string clears it.
    pub help_phone: Option<String>,
    /// Whether customers can sign by phone.
    pub has_phone_system: Option<bool>,
    /// The office for a ZIP code that no office lists. Null clears it.
    pub default_office_id: MaybeUndefined<OrganizationId>,
    /// The office for alerts on foster care, Kin-GAP and adoption cases. Null clears it.
    pub foster_care_office_id: MaybeUndefined<OrganizationId>,
    /// Whose worker counts as a case's, highest first.
    pub program_ranking: Option<Vec<Program>>,
    /// When a transfer's 30 days start.
    pub transfer_clock: Option<TransferClock>,
}

pub(crate) async fn of(
    db: &Connection,
    organization_id: OrganizationId,
) -> Result<CaseworkSettings> {
    use Program::{Cf, Cw, Ihss, Mc, Rca};
    let stored = unscoped::<CaseworkSettings>().filter(Column::OrganizationId.eq(organization_id));
    Ok(stored.one(db).await?.unwrap_or_else(|| CaseworkSettings {
        id: CaseworkSettingsId::default(),
        organization_id,
        help_phone: None,
        has_phone_system: false,
        default_office_id: None,
        foster_care_office_id: None,
        program_ranking: Document(vec![Cw, Rca, Cf, Mc, Ihss]),
        transfer_clock: TransferClock::Sent,
        approval_levels: Document::default(),
        calendars: Document::default(),
        offices: Document::default(),
        contacts: Document::default(),
    }))
}

/// Locks an organization's settings, first storing the defaults if it has none.
pub(crate) async fn edit(tx: &Tx, organization_id: OrganizationId) -> Result<CaseworkSettings> {
    tx.lock::<Organization>(&[organization_id]).await?;
    let settings = of(tx.db(), organization_id).await?;
    if settings.id != CaseworkSettingsId::default() {
        return Ok(settings);
    }
    let id = tx.next_id::<CaseworkSettings>().await?;
    add(tx, "setCaseworkSettings", CaseworkSettings { id, ..settings }).await
}

pub async fn set(tx: &Tx, input: SetCaseworkSettingsInput) -> Result<CaseworkSettings> {
    let county = County::named(tx, Permission::ConfigureCasework, input.county_id).await?;
    let (before, mut problems) = (edit(tx, county.id).await?, Problems::default());
    let mut after = before.clone();
    for (field, given, kept) in [
        ("defaultOfficeId", input.default_office_id, &mut after.default_office_id),
        ("fosterCareOfficeId", input.foster_care_office_id, &mut after.foster_care_office_id),
    ] {
        if let Some(id) = given.value() {
            problems.keep(county.place(tx.db(), *id, field).await)?;
        }
        given.update_to(kept);
    }
    if input.help_phone.is_some() {
        after.help_phone = problems.phone("helpPhone", input.help_phone.as_deref());
    }
    problems.finish()?;
    after.has_phone_system = input.has_phone_system.unwrap_or(before.has_phone_system);
    after.program_ranking = input.program_ranking.map_or(after.program_ranking, Document);
    after.transfer_clock = input.transfer_clock.unwrap_or(before.transfer_clock);
    tx.change("setCaseworkSettings", &before, after).await
}
