//! The files of the state's own data.

use almoner_core::intake::{Cell, Field, Row, Unreadable, Verdict, code};
use almoner_core::prelude::*;

use super::Sheet;
use super::lookup::{
    self, AGENCY, ENDS_ON, MODIFIERS, SERVICE_CODE, SERVICE_GROUP, STARTS_ON, identifier,
};
use crate::profiles::*;

#[async_trait::async_trait]
impl Sheet for RecordPayerInput {
    const KIND: &str = "evv-payers";
    const ABOUT: &str = "The payers of agencies' visits, one row each.";
    const PERMISSION: Permission = Permission::ManageEvvReference;
    const FIELDS: &[Field] = &[
        Field::required("code", "The state's code for it."),
        Field::required("name", "Its name on reports."),
        Field::required("is_managed_care", "Whether its members have a plan code."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (code, name) = (row.get("code"), row.get("name"));
        Some(Self {
            is_managed_care: row.get("is_managed_care")?,
            code: code?,
            name: name?,
            idempotency_key: None,
        })
    }

    fn subject(&self) -> Option<String> {
        Some(self.code.clone())
    }

    async fn load(self, tx: &Tx) -> Verdict {
        Ok(self.save(tx).await?.outcome)
    }
}

#[async_trait::async_trait]
impl Sheet for RecordBillCodeInput {
    const KIND: &str = "evv-bill-codes";
    const ABOUT: &str = "The state's bill-code table, one row per service.";
    const PERMISSION: Permission = Permission::ManageEvvReference;
    const FIELDS: &[Field] = &[
        Field::required("hcpcs", "The HCPCS procedure code."),
        MODIFIERS,
        SERVICE_GROUP,
        SERVICE_CODE,
        Field::required("unit", "QUARTER_HOUR, HOUR or VISIT."),
        Field::optional(
            "matches_units",
            "Whether a claim's units must equal its visits'. Yes if blank.",
        ),
        Field::required("description", "A short description."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (hcpcs, unit, description) =
            (row.read("hcpcs", identifier), row.read("unit", code), row.get("description"));
        Some(Self {
            modifiers: row.get(MODIFIERS.name).unwrap_or_default(),
            service_group: row.read(SERVICE_GROUP.name, identifier),
            service_code: row.read(SERVICE_CODE.name, identifier),
            matches_units: row.get("matches_units").unwrap_or(true),
            hcpcs: hcpcs?,
            unit: unit?,
            description: description?,
            idempotency_key: None,
        })
    }

    fn subject(&self) -> Option<String> {
        Some(format!(
            "{} {} {:?} {:?}",
            self.hcpcs,
            bill_code::typed(&self.modifiers),
            self.service_group,
            self.service_code
        ))
    }

    async fn load(self, tx: &Tx) -> Verdict {
        Ok(self.save(tx).await?.outcome)
    }
}

#[async_trait::async_trait]
impl Sheet for RecordAgencyInput {
    const KIND: &str = "evv-agencies";
    const ABOUT: &str =
        "Home-care agencies and FMSAs. A row replaces the whole profile with its NPI or API.";
    const PERMISSION: Permission = Permission::EditEvvProfiles;
    const FIELDS: &[Field] = &[
        Field::optional("npi", "Its National Provider Identifier. Give this or api."),
        Field::optional("api", "Its Atypical Provider Identifier."),
        Field::required("tin", "Its taxpayer identification number."),
        Field::optional("is_fmsa", "Whether it is a financial management services agency."),
        Field::required("legal_name", "Its legal name."),
        Field::optional("dba", "The name that it does business as."),
        Field::optional("address_1", "The first line of its address. An export needs the address."),
        Field::optional("address_2", "The second."),
        Field::optional("city", "City or town."),
        Field::optional("state", "Two-letter code."),
        Field::optional("zip", "Five digits."),
        Field::optional("location", "The name of its office."),
        Field::optional("region", "The state's number for its region."),
        STARTS_ON,
        ENDS_ON,
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (tin, legal_name, starts_on) =
            (row.digits("tin", 9), row.get("legal_name"), row.get("starts_on"));
        Some(Self {
            agency_id: None,
            npi: row.digits("npi", 10),
            api: row.read("api", identifier),
            is_fmsa: row.flag("is_fmsa"),
            dba: row.get("dba"),
            address_1: row.get("address_1"),
            address_2: row.get("address_2"),
            city: row.get("city"),
            state: row.get("state"),
            zip: row.digits("zip", 5),
            location: row.get("location"),
            region: row.read("region", identifier),
            ends_on: row.get("ends_on"),
            tin: tin?,
            legal_name: legal_name?,
            starts_on: starts_on?,
            idempotency_key: None,
        })
    }

    fn subject(&self) -> Option<String> {
        self.npi.clone().or(self.api.clone())
    }

    async fn load(self, tx: &Tx) -> Verdict {
        Ok(self.save(tx).await?.outcome)
    }
}

pub(super) struct StateNumberRow(String, RecordStateNumberInput);

fn services(cell: &Cell) -> Result<Vec<StateService>, Unreadable> {
    let service = |item: &str| {
        item.split_once(':')
            .map(|(group, code)| StateService { group: group.into(), code: code.into() })
    };
    let services: Option<_> =
        cell.text.split([' ', ',', ';']).filter(|item| !item.is_empty()).map(service).collect();
    services
        .ok_or_else(|| cell.invalid("write each group and code like 7:17C, with spaces between"))
}

#[async_trait::async_trait]
impl Sheet for StateNumberRow {
    const KIND: &str = "evv-state-numbers";
    const ABOUT: &str = "Agencies' Texas Provider Identifiers and contracts, one row each.";
    const PERMISSION: Permission = Permission::ManageEvvReference;
    const FIELDS: &[Field] = &[
        AGENCY,
        Field::required("kind", "TPI or CONTRACT."),
        Field::required("number", "Nine digits."),
        STARTS_ON,
        ENDS_ON,
        Field::optional("services", "A contract's service groups and codes, like 7:17C 2:11."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (agency, kind, number) =
            (lookup::npi_api(row), row.read("kind", code), row.digits("number", 9));
        let input = RecordStateNumberInput {
            agency_id: Default::default(),
            services: row.read("services", services).unwrap_or_default(),
            ends_on: row.get("ends_on"),
            starts_on: row.get("starts_on")?,
            kind: kind?,
            number: number?,
            idempotency_key: None,
        };
        Some(Self(agency?, input))
    }

    fn subject(&self) -> Option<String> {
        Some(format!("{} {} {}", self.0, self.1.kind, self.1.number))
    }

    async fn load(self, tx: &Tx) -> Verdict {
        Ok(RecordStateNumberInput { agency_id: lookup::agency(tx, &self.0).await?, ..self.1 }
            .save(tx)
            .await?
            .outcome)
    }
}

#[async_trait::async_trait]
impl Sheet for RecordPhoneListingInput {
    const KIND: &str = "evv-phone-listings";
    const ABOUT: &str =
        "What a look-up service says of members' phone numbers, for the landline report.";
    const PERMISSION: Permission = Permission::ManageEvvReference;
    const FIELDS: &[Field] = &[
        Field::required("phone", "Ten digits."),
        Field::required("phone_type", "Landline, Mobile, Fixed VoIP, Non-Fixed VoIP or the like."),
        Field::required("carrier", "Its carrier."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (phone, phone_type) = (row.read("phone", identifier), row.get("phone_type"));
        Some(Self {
            carrier: row.get("carrier")?,
            phone: phone?,
            phone_type: phone_type?,
            idempotency_key: None,
        })
    }

    fn subject(&self) -> Option<String> {
        Some(self.phone.chars().filter(char::is_ascii_digit).collect())
    }

    async fn load(self, tx: &Tx) -> Verdict {
        Ok(self.save(tx).await?.outcome)
    }
}
