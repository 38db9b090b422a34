use almoner_core::organizations::Counties;
use almoner_core::values::is_digits;

use super::{CaseworkSettings, TimeOfDay, settings};
use crate::prelude::*;

const OPENS: TimeOfDay = TimeOfDay::hour(8);
const CLOSES: TimeOfDay = TimeOfDay::hour(17);

/// Where an office is, when it is open and whom it serves.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "OfficeDetailsFields")]
pub struct OfficeDetails {
    #[graphql(skip)]
    pub office_id: OrganizationId,
    /// Where it is.
    pub address: Address,
    /// When it opens on a business day.
    pub opens_at: TimeOfDay,
    /// When it closes.
    pub closes_at: TimeOfDay,
    /// The ZIP codes to which it is nearest.
    pub zips: Vec<String>,
}

/// An office's details, in place of what was recorded.
#[derive(Clone, Debug, InputObject)]
pub struct RecordOfficeDetailsInput {
    /// The office, or a county that has only one.
    pub office_id: OrganizationId,
    /// Where it is.
    #[graphql(default)]
    pub address: Address,
    /// When it opens on a business day. 08:00 by default.
    pub opens_at: Option<TimeOfDay>,
    /// When it closes. 17:00 by default.
    pub closes_at: Option<TimeOfDay>,
    /// The five-digit ZIP codes to which it is nearest.
    #[graphql(default)]
    pub zips: Vec<String>,
}

pub async fn record_office(tx: &Tx, input: RecordOfficeDetailsInput) -> Result<CaseworkSettings> {
    let (scope, office_id) = (tx.may(Permission::ConfigureCasework)?, input.office_id);
    let county = Counties::load(tx.db()).await?.within(scope, office_id, "officeId")?.id;
    let (before, mut problems) = (settings::edit(tx, county).await?, Problems::default());
    let mut after = before.clone();
    after.offices.retain(|other| other.office_id != office_id);
    let office = OfficeDetails {
        office_id,
        address: input.address.checked("address", &mut problems),
        opens_at: input.opens_at.unwrap_or(OPENS),
        closes_at: input.closes_at.unwrap_or(CLOSES),
        zips: Document::set(input.zips).0,
    };
    if office.closes_at <= office.opens_at {
        problems.invalid("closesAt", "it must close after it opens");
    }
    for zip in &office.zips {
        if !is_digits(zip, 5) {
            problems.invalid("zips", format!("{zip:.20?} is not five digits"));
        } else if after.offices.iter().any(|other| other.zips.contains(zip)) {
            problems.add(
                ErrorCode::AlreadyExists,
                "zips",
                format!("another office lists {zip}; take it off there first"),
            );
        }
    }
    problems.finish()?;
    after.offices.push(office);
    after.offices.sort_by_key(|office| office.office_id);
    tx.change("recordOfficeDetails", &before, after).await
}

impl County {
    pub fn office(&self, id: OrganizationId) -> Option<&OfficeDetails> {
        self.settings.offices.iter().find(|office| office.office_id == id)
    }

    pub fn office_hours(&self, id: OrganizationId, day: Date) -> (Instant, Instant) {
        let (opens, closes) =
            self.office(id).map_or((OPENS, CLOSES), |o| (o.opens_at, o.closes_at));
        (opens.on(day, self.zone), closes.on(day, self.zone))
    }

    /// The office that lists a ZIP code, or else the default one.
    pub fn nearest_office(&self, zip: Option<&str>) -> Option<OrganizationId> {
        let lists = |office: &&OfficeDetails| {
            zip.is_some_and(|zip| office.zips.iter().any(|z| zip.starts_with(z)))
        };
        let nearest = self.settings.offices.iter().find(lists);
        nearest.map(|office| office.office_id).or(self.settings.default_office_id)
    }
}
