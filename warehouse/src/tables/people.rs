//! Organizations, people and cases.

use almoner_core::organizations::{Counties, Organization};
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, ProgramSpan};
use almoner_registry::people::Person;
use almoner_registry::people::tie::Tie;
use almoner_registry::workers::Worker;
use futures::FutureExt;

use super::builder::{code, derived, spans, table};
use super::{Audience, Source, Table};

pub(super) fn tables() -> Vec<Table> {
    vec![
        derived(
            "organizations",
            "One row per state, county, office or other organization.",
            |source, rows| with_counties(source, rows).boxed(),
        )
        .column("organization_id", "Its key.", |(o, _)| o.id.0)
        .column("parent_id", "The organization above it.", |(o, _)| o.parent_id.map(|id| id.0))
        .column("kind", "STATE, COUNTY, OFFICE and so on.", |(o, _)| o.kind.to_string())
        .column("code", "Its code.", |(o, _)| o.code.clone())
        .column("name", "Its name.", |(o, _)| o.name.clone())
        .column("county_code", "The code of the county that it is or belongs to.", |(_, county)| {
            code(county.as_ref().map(|c| &c.code))
        })
        .column("county_name", "That county's name.", |(_, county)| {
            code(county.as_ref().map(|c| &c.name))
        })
        .seen_by(Audience::Everyone),
        table::<Tie>(
            "person_ties",
            "One row per person, organization and way in which it knows them.",
        )
        .column("person_id", "The person.", |t| t.person_id.0)
        .column("kind", "REGISTERED, RECIPIENT, CLIENT, MEMBER or PROVIDER.", |t| {
            t.kind.to_string()
        })
        .owned_by(|t| t.organization_id.0),
        table::<Person>("people", "One row per person, with nothing that identifies them.")
            .column(
                "person_id",
                "Their key, which is also their provider_id and recipient_id.",
                |p| p.id.0,
            )
            .column("gender", "FEMALE, MALE or NONBINARY.", |p| code(p.gender))
            .column("language", "The language that they prefer.", |p| p.language.clone())
            .column("has_died", "Whether a death is recorded.", |p| p.death_date.is_some())
            .seen_through("person_ties", "person_id"),
        table::<Person>("person_details", "One row per person, with what identifies them.")
            .column("person_id", "The person.", |p| p.id.0)
            .column("first_name", "Given name.", |p| p.first_name.clone())
            .column("middle_name", "Middle name or initial.", |p| p.middle_name.clone())
            .column("last_name", "Surname.", |p| p.last_name.clone())
            .column("birth_date", "Date of birth.", |p| p.birth_date)
            .column("death_date", "Date of death.", |p| p.death_date)
            .column("race_ethnicity", "In the county's words or codes.", |p| {
                p.race_ethnicity.clone()
            })
            .column("cin", "Client index number.", |p| p.cin.clone())
            .column("phone", "Ten digits.", |p| p.phone.clone())
            .column("street", "Number, street and unit.", |p| p.address.street.clone())
            .column("city", "City or town.", |p| p.address.city.clone())
            .column("state", "Two-letter code.", |p| p.address.state.clone())
            .column("zip", "ZIP code.", |p| p.address.zip.clone())
            .seen_through("person_ties", "person_id")
            .into_restricted(),
        table::<Worker>("workers", "One row per caseworker position.")
            .column("worker_id", "Its key.", |w| w.id.0)
            .column("worker_number", "The worker ID, unique in the county.", |w| w.number.clone())
            .column("unit", "The unit's number.", |w| w.unit.clone())
            .column("region", "The region.", |w| w.region.clone())
            .column("region_group", "The group that the region is in.", |w| w.region_group.clone())
            .column("section", "The section that the unit is in.", |w| w.section.clone())
            .column("district", "The district.", |w| w.district.clone())
            .column("department", "The department.", |w| w.department.clone())
            .owned_by(|w| w.organization_id.0),
        table::<Case>("cases", "One row per case.")
            .column("case_id", "Its key.", |c| c.id.0)
            .column("case_number", "Its number, unique within the county and kind.", |c| {
                c.number.clone()
            })
            .column("kind", "HOME_CARE or PUBLIC_ASSISTANCE.", |c| c.kind.to_string())
            .column("person_id", "Whose case it is.", |c| c.person_id.0)
            .owned_by(|c| c.organization_id.0),
        spans::<ProgramSpan>(
            "program_spans",
            "One row per run of days at one status in a program.",
        )
        .column("case_id", "The case.", |s| s.case_id.0)
        .column("program", "The program.", |s| s.program.to_string())
        .column("status", "The status on these days.", |s| s.status.to_string())
        .seen_through("cases", "case_id"),
    ]
}

async fn with_counties(
    source: &Source,
    rows: Vec<Organization>,
) -> Result<Vec<(Organization, Option<Organization>)>> {
    let counties = Counties::load(&source.db).await?;
    Ok(rows.into_iter().map(|row| (row.clone(), counties.of(row.id).cloned())).collect())
}
