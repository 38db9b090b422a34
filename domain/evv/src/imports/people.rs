//! The files of an agency's employers, members and attendants.

use almoner_core::intake::{Cell, Field, Row, Unreadable, Verdict, code};
use almoner_core::prelude::*;
use almoner_registry::people::Address;

use super::Sheet;
use super::lookup::{self, AGENCY, EMPLOYER, ENDS_ON, MEMBER, PAYER, STARTS_ON, identifier};
use crate::profiles::*;
use crate::visits::Coordinates;

const FIRST_NAME: Field = Field::required("first_name", "Given name.");
const LAST_NAME: Field = Field::required("last_name", "Surname.");

fn names(row: &mut Row<'_>) -> Option<(String, String)> {
    row.get(FIRST_NAME.name).zip(row.get(LAST_NAME.name))
}

pub(super) struct EmployerRow(String, RecordEmployerInput);

#[async_trait::async_trait]
impl Sheet for EmployerRow {
    const KIND: &str = "evv-employers";
    const ABOUT: &str = "The employers in consumer-directed services, one row each.";
    const PERMISSION: Permission = Permission::EditEvvProfiles;
    const FIELDS: &[Field] = &[
        AGENCY,
        Field::required(EMPLOYER.name, "Their ID, unique in the agency."),
        FIRST_NAME,
        LAST_NAME,
        Field::optional("maintains_visits", "Whether they chose Option 1 on Form 1722."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (agency, number, maintains_visits) = (
            lookup::npi_api(row),
            row.read(EMPLOYER.name, identifier),
            row.flag("maintains_visits"),
        );
        let (first_name, last_name) = names(row)?;
        Some(Self(
            agency?,
            RecordEmployerInput {
                agency_id: Default::default(),
                number: number?,
                first_name,
                last_name,
                maintains_visits,
                idempotency_key: None,
            },
        ))
    }

    fn subject(&self) -> Option<String> {
        Some(format!("{} {}", self.0, self.1.number))
    }

    async fn load(self, tx: &Tx) -> Verdict {
        Ok(RecordEmployerInput { agency_id: lookup::agency(tx, &self.0).await?, ..self.1 }
            .save(tx)
            .await?
            .outcome)
    }
}

pub(super) struct MemberRow(String, RecordMemberInput);

fn degrees(cell: &Cell) -> Result<f64, Unreadable> {
    cell.text
        .replace(',', ".")
        .replace('\u{2212}', "-")
        .parse()
        .map_err(|_| cell.invalid("write decimal degrees, like -97.7431"))
}

#[async_trait::async_trait]
impl Sheet for MemberRow {
    const KIND: &str = "evv-members";
    const ABOUT: &str =
        "The people whom agencies serve. A row replaces the whole profile with its Medicaid ID.";
    const PERMISSION: Permission = Permission::EditEvvProfiles;
    const FIELDS: &[Field] = &[
        AGENCY,
        MEMBER,
        FIRST_NAME,
        LAST_NAME,
        Field::required("birth_date", "Date of birth."),
        Field::optional("gender", "F, M or X. Blank leaves it as it is."),
        Field::optional("street", "Where they live. A blank address leaves it as it is."),
        Field::optional("city", "City or town."),
        Field::optional("state", "Two-letter state code."),
        Field::optional("zip", "Five digits, or ZIP+4."),
        STARTS_ON,
        ENDS_ON,
        Field::optional("priority", "Their priority level."),
        Field::optional("phone", "The landline from which attendants call."),
        Field::optional("phone_2", "Another."),
        Field::optional("phone_3", "A third."),
        Field::optional("latitude", "Of their home, in decimal degrees."),
        Field::optional("longitude", "Of their home. It is negative in Texas."),
        Field::optional("device", "The id of the fixed device in their home."),
        Field::optional("time_zone", "Like America/Denver, if it is not the usual one."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        if row.has("latitude") != row.has("longitude") {
            row.refuse(
                "longitude",
                ErrorCode::Required,
                "give both the latitude and the longitude, or neither",
            );
        }
        let (agency, medicaid_id, names) =
            (lookup::npi_api(row), lookup::medicaid_id(row), names(row));
        let (birth_date, starts_on) = (row.get("birth_date"), row.get("starts_on"));
        let home = row.read("latitude", degrees).zip(row.read("longitude", degrees));
        let input = RecordMemberInput {
            agency_id: Default::default(),
            member_id: None,
            gender: row.get("gender"),
            address: Address::from_row(row),
            ends_on: row.get("ends_on"),
            priority: row.read("priority", identifier),
            phones: ["phone", "phone_2", "phone_3"]
                .into_iter()
                .filter_map(|name| row.read(name, identifier))
                .collect(),
            home: home.map(|(latitude, longitude)| Coordinates { latitude, longitude }),
            device: row.read("device", identifier),
            time_zone: row.get("time_zone"),
            medicaid_id: medicaid_id?,
            first_name: names.clone()?.0,
            last_name: names?.1,
            birth_date: birth_date?,
            starts_on: starts_on?,
            idempotency_key: None,
        };
        Some(Self(agency?, input))
    }

    fn subject(&self) -> Option<String> {
        Some(format!("{} {}", self.0, self.1.medicaid_id))
    }

    async fn load(self, tx: &Tx) -> Verdict {
        Ok(RecordMemberInput { agency_id: lookup::agency(tx, &self.0).await?, ..self.1 }
            .save(tx)
            .await?
            .outcome)
    }
}

pub(super) struct EligibilityRow {
    medicaid_id: String,
    payer: String,
    span: RecordEligibilityInput,
}

#[async_trait::async_trait]
impl Sheet for EligibilityRow {
    const KIND: &str = "evv-eligibility";
    const ABOUT: &str = "Which payer covers each member, one row per change.";
    const PERMISSION: Permission = Permission::EditEvvProfiles;
    const FIELDS: &[Field] = &[
        MEMBER,
        PAYER,
        Field::optional("plan_code", "Two characters, with a managed care organization."),
        Field::optional("member_code", "The payer's own ID for them."),
        STARTS_ON,
        ENDS_ON,
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (medicaid_id, payer) = (lookup::medicaid_id(row), row.get(PAYER.name));
        let span = RecordEligibilityInput {
            member_id: Default::default(),
            payer_id: Default::default(),
            member_code: row.read("member_code", identifier),
            plan_code: row.read("plan_code", |cell| cell.digits(2).or_else(|_| identifier(cell))),
            ends_on: row.get("ends_on"),
            starts_on: row.get("starts_on")?,
            is_withdrawn: false,
            idempotency_key: None,
        };
        Some(Self { medicaid_id: medicaid_id?, payer: payer?, span })
    }

    fn subject(&self) -> Option<String> {
        Some(format!("{} {}", self.medicaid_id, self.span.starts_on))
    }

    async fn load(self, tx: &Tx) -> Verdict {
        let (member_id, payer_id) = (
            lookup::member(tx, &self.medicaid_id).await?.id,
            lookup::payer(tx, &self.payer).await?,
        );
        Ok(RecordEligibilityInput { member_id, payer_id, ..self.span }.save(tx).await?.outcome)
    }
}

pub(super) struct AttendantRow {
    agency: String,
    employer: Option<String>,
    attendant: RecordAttendantInput,
}

#[async_trait::async_trait]
impl Sheet for AttendantRow {
    const KIND: &str = "evv-attendants";
    const ABOUT: &str =
        "Agencies' attendants. A row replaces the whole profile with its employee ID.";
    const PERMISSION: Permission = Permission::EditEvvProfiles;
    const FIELDS: &[Field] = &[
        AGENCY,
        Field::required("employee_id", "The agency's own ID for them."),
        FIRST_NAME,
        LAST_NAME,
        Field::required("last_four", "The last four digits of their SSN or passport number."),
        Field::optional(
            "ssn",
            "Their whole SSN, which some aggregators need. Blank leaves it as it is.",
        ),
        Field::optional("email", "Their email address."),
        Field::optional("discipline", "Attendant (if blank), Nurse, CNA, PT, OT, SLP or Other."),
        EMPLOYER,
        STARTS_ON,
        ENDS_ON,
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (agency, employer, names) =
            (lookup::npi_api(row), row.read(EMPLOYER.name, identifier), names(row));
        let (employee_id, last_four) =
            (row.read("employee_id", identifier), row.digits("last_four", 4));
        let attendant = RecordAttendantInput {
            agency_id: Default::default(),
            attendant_id: None,
            ssn: row.digits("ssn", 9),
            email: row.get("email"),
            employer_id: None,
            discipline: row.read("discipline", code).unwrap_or(Discipline::Attendant),
            ends_on: row.get("ends_on"),
            starts_on: row.get("starts_on")?,
            employee_id: employee_id?,
            first_name: names.clone()?.0,
            last_name: names?.1,
            last_four: last_four?,
            idempotency_key: None,
        };
        Some(Self { agency: agency?, employer, attendant })
    }

    fn subject(&self) -> Option<String> {
        Some(format!("{} {}", self.agency, self.attendant.employee_id))
    }

    async fn load(self, tx: &Tx) -> Verdict {
        let agency_id = lookup::agency(tx, &self.agency).await?;
        let employer_id = lookup::employer(tx, agency_id, self.employer).await?;
        Ok(RecordAttendantInput { agency_id, employer_id, ..self.attendant }
            .save(tx)
            .await?
            .outcome)
    }
}
