//! The files that say more of visits which are already here.

use almoner_core::intake::{Field, Row, Verdict};
use almoner_core::prelude::*;

use super::Sheet;
use super::lookup::{self, AGENCY, MEMBER, MODIFIERS, identifier};
use crate::claims::{ClaimLineInput, RecordClaimLineInput};
use crate::maintenance;
use crate::profiles::Profile;
use crate::texas::RecordVerdictInput;

const VISIT: Field = Field::required("visit_id", "The visit's ID in the Texas file.");

pub(super) struct NonEvvRow {
    visit: String,
    minutes: Minutes,
}

#[async_trait::async_trait]
impl Sheet for NonEvvRow {
    const KIND: &str = "evv-non-evv-time";
    const ABOUT: &str =
        "The non-EVV time of visits that came in a Texas file, which has no field for it.";
    const PERMISSION: Permission = Permission::MaintainVisits;
    const FIELDS: &[Field] = &[VISIT, Field::required("minutes", "Whole minutes.")];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (visit, minutes) = row.read(VISIT.name, identifier).zip(row.get::<i32>("minutes"))?;
        let minutes = Minutes::checked(minutes.into())
            .map_err(|advice| row.refuse("minutes", ErrorCode::InvalidInput, advice));
        Some(Self { visit, minutes: minutes.ok()? })
    }

    fn subject(&self) -> Option<String> {
        Some(self.visit.clone())
    }

    async fn load(self, tx: &Tx) -> Verdict {
        maintenance::set_non_evv_time(tx, lookup::visit(tx, &self.visit).await?, self.minutes).await
    }
}

pub(super) struct VerdictRow(String, RecordVerdictInput);

#[async_trait::async_trait]
impl Sheet for VerdictRow {
    const KIND: &str = "evv-verdicts";
    const ABOUT: &str = "The aggregator's verdicts on exported visits, one row each.";
    const PERMISSION: Permission = Permission::ExchangeVisits;
    const FIELDS: &[Field] = &[
        VISIT,
        Field::required("file_export_id", "The EVV_FILEEXPORTID that it was sent under."),
        Field::required("is_accepted", "Whether it was accepted."),
        Field::optional("edits", "The edits that rejected it, separated by spaces."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (visit, file_export_id) =
            (row.read(VISIT.name, identifier), row.read("file_export_id", identifier));
        let edits: String = row.get("edits").unwrap_or_default();
        let edits: Vec<_> = edits
            .split([' ', ',', ';'])
            .filter(|edit| !edit.is_empty())
            .map(String::from)
            .collect();
        if row.get::<bool>("is_accepted")? != edits.is_empty() {
            row.refuse(
                "edits",
                ErrorCode::InvalidInput,
                "a rejected visit has edits, and an accepted one has none",
            );
        }
        Some(Self(
            visit?,
            RecordVerdictInput {
                visit_id: Default::default(),
                file_export_id,
                edits,
                idempotency_key: None,
            },
        ))
    }

    fn subject(&self) -> Option<String> {
        Some(format!("{} {:?}", self.0, self.1.file_export_id))
    }

    async fn load(self, tx: &Tx) -> Verdict {
        Ok(RecordVerdictInput { visit_id: lookup::visit(tx, &self.0).await?, ..self.1 }
            .save(tx)
            .await?
            .outcome)
    }
}

pub(super) struct ClaimRow(String, RecordClaimLineInput);

#[async_trait::async_trait]
impl Sheet for ClaimRow {
    const KIND: &str = "evv-claim-lines";
    const ABOUT: &str = "Claim lines to match with accepted visits. claimLines gives the results.";
    const PERMISSION: Permission = Permission::MatchClaims;
    const FIELDS: &[Field] = &[
        AGENCY,
        Field::required("reference", "Your name for the line, unique in the agency."),
        MEMBER,
        Field::required("starts_on", "The first day of service."),
        Field::optional("ends_on", "The last. The first if blank."),
        Field::required("hcpcs", "The HCPCS procedure code."),
        MODIFIERS,
        Field::required("units", "The units claimed."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (agency, reference, medicaid_id) =
            (lookup::npi_api(row), row.read("reference", identifier), lookup::medicaid_id(row));
        let (hcpcs, units) = (row.read("hcpcs", identifier), row.get("units"));
        let line = ClaimLineInput {
            agency_id: Default::default(),
            modifiers: row.get(MODIFIERS.name).unwrap_or_default(),
            ends_on: row.get("ends_on"),
            starts_on: row.get("starts_on")?,
            medicaid_id: medicaid_id?,
            hcpcs: hcpcs?,
            units: units?,
        };
        Some(Self(
            agency?,
            RecordClaimLineInput { reference: reference?, line, idempotency_key: None },
        ))
    }

    fn subject(&self) -> Option<String> {
        Some(format!("{} {}", self.0, self.1.reference))
    }

    async fn load(mut self, tx: &Tx) -> Verdict {
        self.1.line.agency_id = lookup::agency(tx, &self.0).await?;
        Ok(self.1.save(tx).await?.outcome)
    }
}
