//! The files of what is authorized and scheduled.

use almoner_core::intake::{Field, LocalTime, Row, Verdict, code};
use almoner_core::prelude::*;

use super::Sheet;
use super::lookup::{
    self, AGENCY, EMPLOYER, ENDS_ON, MEMBER, MODIFIERS, NamedService, PAYER, SERVICE_CODE,
    SERVICE_GROUP, STARTS_ON, identifier,
};
use crate::profiles::authorization::UnitPeriod;
use crate::profiles::*;

pub(super) struct AuthorizationRow {
    agency: String,
    medicaid_id: String,
    payer: String,
    employer: Option<String>,
    service: NamedService,
    terms: RecordServiceAuthorizationInput,
}

#[async_trait::async_trait]
impl Sheet for AuthorizationRow {
    const KIND: &str = "evv-authorizations";
    const ABOUT: &str = "Service authorizations. A row replaces the one with its agency, member, service and start.";
    const PERMISSION: Permission = Permission::EditEvvProfiles;
    const FIELDS: &[Field] = &[
        AGENCY,
        MEMBER,
        PAYER,
        Field::required("hcpcs", "The HCPCS procedure code."),
        MODIFIERS,
        SERVICE_GROUP,
        SERVICE_CODE,
        EMPLOYER,
        Field::optional("contract", "The agency's contract, in long-term care."),
        STARTS_ON,
        ENDS_ON,
        Field::optional("units", "The most units in each period."),
        Field::optional("unit_period", "DAILY, WEEKLY, MONTHLY or TOTAL (if blank)."),
        Field::optional("diagnoses", "ICD-10 codes for claims, separated by spaces."),
        Field::optional("needs_schedule", "Whether a visit with no schedule is an exception."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (agency, medicaid_id, payer) =
            (lookup::npi_api(row), lookup::medicaid_id(row), row.get(PAYER.name));
        let (employer, service) = (row.read(EMPLOYER.name, identifier), NamedService::read(row));
        let terms = RecordServiceAuthorizationInput {
            agency_id: Default::default(),
            member_id: Default::default(),
            payer_id: Default::default(),
            bill_code_id: Default::default(),
            employer_id: None,
            contract: row.digits("contract", 9),
            units: row.get("units"),
            unit_period: row.read("unit_period", code).unwrap_or(UnitPeriod::Total),
            needs_schedule: row.flag("needs_schedule"),
            diagnoses: row
                .get::<String>("diagnoses")
                .iter()
                .flat_map(|codes| codes.split([' ', ',', ';', '|']))
                .filter(|code| !code.is_empty())
                .map(String::from)
                .collect(),
            ends_on: row.get("ends_on"),
            starts_on: row.get("starts_on")?,
            is_withdrawn: false,
            idempotency_key: None,
        };
        Some(Self {
            agency: agency?,
            medicaid_id: medicaid_id?,
            payer: payer?,
            employer,
            service: service?,
            terms,
        })
    }

    fn subject(&self) -> Option<String> {
        Some(format!(
            "{} {} {} {}",
            self.agency,
            self.medicaid_id,
            self.service.key(),
            self.terms.starts_on
        ))
    }

    async fn load(self, tx: &Tx) -> Verdict {
        let agency_id = lookup::agency(tx, &self.agency).await?;
        let input = RecordServiceAuthorizationInput {
            agency_id,
            member_id: lookup::member(tx, &self.medicaid_id).await?.id,
            payer_id: lookup::payer(tx, &self.payer).await?,
            bill_code_id: self.service.find(tx).await?,
            employer_id: lookup::employer(tx, agency_id, self.employer).await?,
            ..self.terms
        };
        Ok(input.save(tx).await?.outcome)
    }
}

pub(super) struct ScheduleRow {
    agency: String,
    medicaid_id: String,
    employee_id: Option<String>,
    service: Option<NamedService>,
    times: [Option<LocalTime>; 2],
    entry: RecordScheduleInput,
}

#[async_trait::async_trait]
impl Sheet for ScheduleRow {
    const KIND: &str = "evv-schedules";
    const ABOUT: &str =
        "Planned care, one row per day or week. A row replaces the one with its schedule ID.";
    const PERMISSION: Permission = Permission::EditEvvProfiles;
    const FIELDS: &[Field] = &[
        AGENCY,
        MEMBER,
        Field::required("schedule_id", "Its ID, unique in the agency."),
        Field::required("kind", "DAILY_FIXED, DAILY_VARIABLE or WEEKLY_VARIABLE."),
        Field::required("date", "Its day, or the first of its seven days."),
        Field::optional("starts_at", "The date and time at which the visit is to start."),
        Field::optional("ends_at", "The date and time at which it is to end."),
        Field::optional(
            "hours",
            "Decimal hours, in quarters. By default those between the two times.",
        ),
        Field::optional("employee_id", "Who is to go."),
        Field::optional("hcpcs", "The service. By default any."),
        MODIFIERS,
        SERVICE_GROUP,
        SERVICE_CODE,
        Field::optional("place", "Where it is to be."),
        Field::optional("is_cancelled", "Whether it is called off."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (agency, medicaid_id) = (lookup::npi_api(row), lookup::medicaid_id(row));
        let (employee_id, service) = (row.read("employee_id", identifier), NamedService::read(row));
        let (times, kind) = ([row.get("starts_at"), row.get("ends_at")], row.read("kind", code));
        let entry = RecordScheduleInput {
            agency_id: Default::default(),
            member_id: Default::default(),
            number: row.read("schedule_id", identifier),
            hours: row.get("hours"),
            place: row.get("place"),
            is_cancelled: row.flag("is_cancelled"),
            date: row.get("date")?,
            kind: kind?,
            starts_at: None,
            ends_at: None,
            attendant_id: None,
            bill_code_id: None,
            idempotency_key: None,
        };
        Some(Self {
            agency: agency?,
            medicaid_id: medicaid_id?,
            employee_id,
            service,
            times,
            entry,
        })
    }

    fn subject(&self) -> Option<String> {
        Some(format!("{} {}", self.agency, self.entry.number.as_ref()?))
    }

    async fn load(self, tx: &Tx) -> Verdict {
        let (agency_id, member) =
            (lookup::agency(tx, &self.agency).await?, lookup::member(tx, &self.medicaid_id).await?);
        let (zone, [start, end]) = (member.zone()?, self.times);
        let input = RecordScheduleInput {
            agency_id,
            member_id: member.id,
            starts_at: start.map(|time| time.in_zone(zone, "startsAt")).transpose()?,
            ends_at: end.map(|time| time.in_zone(zone, "endsAt")).transpose()?,
            attendant_id: lookup::attendant(tx, agency_id, self.employee_id).await?,
            bill_code_id: match &self.service {
                Some(service) => Some(service.find(tx).await?),
                None => None,
            },
            ..self.entry
        };
        Ok(input.save(tx).await?.outcome)
    }
}
