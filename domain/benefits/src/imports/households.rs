//! The files of facts about a case.

use almoner_core::intake::{Field, Row, code};
use almoner_core::prelude::*;
use almoner_registry::cases::CaseNumber;

use super::sheet::{CASE_NUMBER, CIN, ENDS_ON, Links, STARTS_ON, Sheet};
use crate::facts::*;

impl Sheet for RecordProgramPersonInput {
    const KIND: &str = "program-persons";
    const ABOUT: &str =
        "Each client's status and role in each program of a case, one row per change.";
    const FIELDS: &[Field] = &[
        CASE_NUMBER,
        CaseNumber::COUNTY,
        CIN,
        Field::required("program", "A program's code, like CF, CW, MC or WTW."),
        Field::required("status", "PENDING, ACTIVE, INELIGIBLE, DENIED or DISCONTINUED."),
        Field::required("role", "MEM, FRE or OTHER."),
        Field::optional("role_reason", "The code for why they have that role, like QUIT_JOB."),
        Field::required("aid_begins_on", "The beginning date of aid."),
        Field::optional("is_transfer", "Whether they came by inter-county transfer."),
        Field::optional("assistance", "For CF: NA or PA."),
        Field::optional("funding", "For CF: FEDERAL or CFAP."),
        STARTS_ON,
        ENDS_ON,
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (program, status, role) =
            (row.get("program"), row.read("status", code), row.read("role", code));
        let (aid_begins_on, starts_on) = (row.get("aid_begins_on"), row.get("starts_on"));
        Some(Self {
            case_id: Default::default(),
            person_id: Default::default(),
            role_reason: row.get("role_reason"),
            is_transfer: row.flag("is_transfer"),
            assistance: row.read("assistance", code),
            funding: row.read("funding", code),
            ends_on: row.get("ends_on"),
            idempotency_key: None,
            program: program?,
            status: status?,
            role: role?,
            aid_begins_on: aid_begins_on?,
            starts_on: starts_on?,
        })
    }

    fn linked(self, Links { person_id, case_id, .. }: Links) -> Self {
        Self { person_id, case_id, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (self.program.to_string(), Days::new(self.starts_on, self.ends_on))
    }
}

impl Sheet for RecordHouseholdChildInput {
    const KIND: &str = "household-children";
    const ABOUT: &str =
        "The children in each household, aided or not, and who is responsible for them.";
    const FIELDS: &[Field] = &[
        CASE_NUMBER,
        CaseNumber::COUNTY,
        CIN,
        Field::optional(
            "responsible_cins",
            "The CINs of the parents and other responsible adults, separated by spaces.",
        ),
        STARTS_ON,
        ENDS_ON,
    ];
    const OTHERS: Option<&str> = Some("responsible_cins");

    fn read(row: &mut Row<'_>) -> Option<Self> {
        Some(Self {
            case_id: Default::default(),
            person_id: Default::default(),
            responsible_ids: Vec::new(),
            ends_on: row.get("ends_on"),
            starts_on: row.get("starts_on")?,
            idempotency_key: None,
        })
    }

    fn linked(self, Links { person_id, case_id, other_ids, .. }: Links) -> Self {
        Self { person_id, case_id, responsible_ids: other_ids, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (String::new(), Days::new(self.starts_on, self.ends_on))
    }
}

impl Sheet for RecordAllotmentInput {
    const KIND: &str = "allotments";
    const ABOUT: &str =
        "Each case's CalFresh allotment by month. It is needed only for months with workfare.";
    const FIELDS: &[Field] = &[
        CASE_NUMBER,
        CaseNumber::COUNTY,
        Field::required("month", "The benefit month."),
        Field::required("amount", "Dollars as computed, before any override."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (month, amount) = row.get("month").zip(row.get("amount"))?;
        Some(Self { case_id: Default::default(), month, amount, idempotency_key: None })
    }

    fn linked(self, Links { case_id, .. }: Links) -> Self {
        Self { case_id, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (String::new(), self.month.days())
    }
}

impl Sheet for RecordLocalMinimumWageInput {
    const KIND: &str = "local-minimum-wages";
    const ABOUT: &str = "The minimum wage where a household lives, if it is above the state's.";
    const FIELDS: &[Field] = &[
        CASE_NUMBER,
        CaseNumber::COUNTY,
        Field::required("amount", "Dollars an hour."),
        Field::required("first_month", "The first month."),
        Field::optional("last_month", "The last month. If blank it runs until the next wage."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let last_month = row.get("last_month");
        let (amount, first_month) = row.get("amount").zip(row.get("first_month"))?;
        Some(Self {
            case_id: Default::default(),
            amount,
            first_month,
            last_month,
            idempotency_key: None,
        })
    }

    fn linked(self, Links { case_id, .. }: Links) -> Self {
        Self { case_id, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (String::new(), self.days())
    }
}
