use almoner_casework::approvals::{self, SetApprovalLevelInput};
use almoner_casework::county::{self, *};
use almoner_casework::sweep::{self, RunCaseworkSweepInput};

use super::prelude::*;

shown!(CaseworkSettings, county::CaseworkSettings);

/// How a county does its casework.
#[Object]
impl CaseworkSettings {
    #[graphql(flatten)]
    async fn fields(&self) -> &county::CaseworkSettings {
        &self.0
    }

    /// The county, or the payer that has set an approval level.
    async fn organization(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.organization_id).await
    }

    /// Where work goes when no office lists the customer's ZIP code.
    async fn default_office(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.default_office_id).await
    }

    /// Where alerts about foster care, Kin-GAP and adoption assistance go.
    async fn foster_care_office(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.foster_care_office_id).await
    }

    /// The offices whose details are on record.
    async fn offices(&self) -> Vec<OfficeDetails> {
        self.0.offices.iter().cloned().map(OfficeDetails).collect()
    }
}

pub struct OfficeDetails(county::OfficeDetails);

/// An office's address, its hours and the ZIP codes that it serves.
#[Object]
impl OfficeDetails {
    #[graphql(flatten)]
    async fn fields(&self) -> &county::OfficeDetails {
        &self.0
    }

    /// The office.
    async fn office(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.office_id).await
    }
}

#[derive(Default)]
pub struct CountyQuery;

#[Object]
impl CountyQuery {
    /// A county's calendars, contacts, offices and approval levels.
    async fn casework_settings(
        &self,
        ctx: &Context<'_>,
        county_id: OrganizationId,
    ) -> Result<Option<CaseworkSettings>> {
        Ok(Some(county_for(ctx, Permission::ReadCasework, county_id).await?.settings.into()))
    }
}

payloads!(settings: CaseworkSettings => SetCaseworkSettingsPayload, RecordCountyCalendarPayload,
    RecordCountyContactPayload, RecordOfficeDetailsPayload, SetApprovalLevelPayload);
payloads!(county: Organization => RunCaseworkSweepPayload);

mutations! {
    CountyMutation {
        /// Changes a county's settings. What is left out stays as it is.
        set_casework_settings(SetCaseworkSettingsInput) -> SetCaseworkSettingsPayload = settings::set;
        /// Replaces a county's holidays and MEDS periods for one year.
        record_county_calendar(RecordCountyCalendarInput) -> RecordCountyCalendarPayload = record_calendar;
        /// Records an address and phone that the county's documents show.
        record_county_contact(RecordCountyContactInput) -> RecordCountyContactPayload = record_contact;
        /// Replaces an office's address, hours and ZIP codes.
        record_office_details(RecordOfficeDetailsInput) -> RecordOfficeDetailsPayload = record_office;
        /// Sets how many approvals a subject needs. Requests already made keep their level.
        set_approval_level(SetApprovalLevelInput) -> SetApprovalLevelPayload = approvals::set_level;
        /// Expires tasks and signature requests, and flags overdue transfers. A server does this
        /// daily.
        run_casework_sweep(RunCaseworkSweepInput) -> RunCaseworkSweepPayload = sweep::run;
    }
}
