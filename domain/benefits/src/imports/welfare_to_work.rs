//! The files of facts about Welfare-to-Work and home visiting.

use almoner_core::intake::{Cell, Field, FromCell, Row, Unreadable, code};
use almoner_core::prelude::*;
use almoner_registry::cases::CaseNumber;

use super::sheet::{CASE_NUMBER, CIN, ENDS_ON, Links, STARTS_ON, Sheet, WORKER, listed};
use crate::facts::*;

impl Sheet for RecordWtwStatusInput {
    const KIND: &str = "wtw-statuses";
    const ABOUT: &str = "Each client's Welfare-to-Work status, one row per change.";
    const FIELDS: &[Field] = &[
        CIN,
        Field::required(
            "status",
            "MANDATORY, EXEMPT, EXEMPT_VOLUNTEER, GOOD_CAUSE, NONCOMPLIANT or SANCTIONED.",
        ),
        STARTS_ON,
        ENDS_ON,
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let ends_on = row.get("ends_on");
        let (status, starts_on) = row.read("status", code).zip(row.get("starts_on"))?;
        Some(Self {
            person_id: Default::default(),
            status,
            starts_on,
            ends_on,
            idempotency_key: None,
        })
    }

    fn linked(self, Links { person_id, .. }: Links) -> Self {
        Self { person_id, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (String::new(), Days::new(self.starts_on, self.ends_on))
    }
}

impl Sheet for RecordAppraisalInput {
    const KIND: &str = "appraisals";
    const ABOUT: &str = "Completed appraisals (OCAT), one row each.";
    const FIELDS: &[Field] = &[
        CIN,
        Field::required("completed_on", "The day that it was completed."),
        Field::required("wants_education", "Whether they are interested in education."),
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (completed_on, wants_education) =
            row.get("completed_on").zip(row.get("wants_education"))?;
        Some(Self {
            person_id: Default::default(),
            completed_on,
            wants_education,
            idempotency_key: None,
        })
    }

    fn linked(self, Links { person_id, .. }: Links) -> Self {
        Self { person_id, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (self.completed_on.to_string(), Days::UNDATED)
    }
}

impl Sheet for RecordSupportiveServiceInput {
    const KIND: &str = "supportive-services";
    const ABOUT: &str =
        "The supportive services that clients need, and those that they receive, in separate rows.";
    const FIELDS: &[Field] = &[
        CIN,
        Field::required("kind", "CHILD_CARE, HOUSING or ANCILLARY."),
        Field::required("stage", "NEED or RECEIVED."),
        STARTS_ON,
        ENDS_ON,
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (kind, stage) = (row.read("kind", code), row.read("stage", code));
        Some(Self {
            person_id: Default::default(),
            ends_on: row.get("ends_on"),
            starts_on: row.get("starts_on")?,
            kind: kind?,
            stage: stage?,
            idempotency_key: None,
        })
    }

    fn linked(self, Links { person_id, .. }: Links) -> Self {
        Self { person_id, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (format!("{} {}", self.kind, self.stage), Days::new(self.starts_on, self.ends_on))
    }
}

fn visited(cell: &Cell) -> Result<Vec<VisitedPerson>, Unreadable> {
    let person = |item: &str| {
        let day = item.split_once('=').map(|(_, day)| Cell { text: day.into(), ..Cell::default() });
        let first_visit_on = day.as_ref().map(Date::from_cell).transpose()?;
        Ok(VisitedPerson { person_id: Default::default(), first_visit_on })
    };
    listed(&cell.text).map(person).collect()
}

impl Sheet for RecordHomeVisitingInput {
    const KIND: &str = "home-visiting";
    const ABOUT: &str =
        "Offers of home visiting, one row each. A row replaces the case's offer of that day.";
    const FIELDS: &[Field] = &[
        CASE_NUMBER,
        CaseNumber::COUNTY,
        Field::required("offered_on", "The day of the offer."),
        Field::required("is_accepted", "Whether the family accepted it."),
        Field::optional("starts_on", "The first day in the program."),
        Field::optional("ends_on", "The last day."),
        Field::required(
            "people",
            "CINs separated by spaces, each with the day of any first visit, like 90000001A=2026-01-22 90000002A.",
        ),
    ];
    const OTHERS: Option<&str> = Some("people");

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let (offered_on, is_accepted) = (row.get("offered_on"), row.get("is_accepted"));
        Some(Self {
            case_id: Default::default(),
            starts_on: row.get("starts_on"),
            ends_on: row.get("ends_on"),
            people: row.read("people", visited)?,
            offered_on: offered_on?,
            is_accepted: is_accepted?,
            idempotency_key: None,
        })
    }

    fn linked(mut self, Links { case_id, other_ids, .. }: Links) -> Self {
        self.people.iter_mut().zip(other_ids).for_each(|(visited, id)| visited.person_id = id);
        Self { case_id, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (String::new(), Days::new(self.offered_on, Some(self.offered_on)))
    }
}

impl Sheet for AssignProgramWorkerInput {
    const KIND: &str = "program-workers";
    const ABOUT: &str = "The worker who carries each program, one row per change.";
    const FIELDS: &[Field] = &[
        CASE_NUMBER,
        CaseNumber::COUNTY,
        Field::required("program", "A program's code, like CF, CW, MC or WTW."),
        Field::optional("cin", "The client, for WTW, REP, CFET and GROW only."),
        WORKER,
        STARTS_ON,
        ENDS_ON,
    ];

    fn read(row: &mut Row<'_>) -> Option<Self> {
        let ends_on = row.get("ends_on");
        let (program, starts_on) = row.get("program").zip(row.get("starts_on"))?;
        Some(Self {
            case_id: Default::default(),
            person_id: row.has("cin").then(Default::default),
            worker_id: Default::default(),
            program,
            starts_on,
            ends_on,
            idempotency_key: None,
        })
    }

    fn linked(self, Links { person_id, case_id, worker_id, .. }: Links) -> Self {
        Self { person_id: self.person_id.and(Some(person_id)), case_id, worker_id, ..self }
    }

    fn topic(&self) -> (String, Days) {
        (self.program.to_string(), Days::new(self.starts_on, self.ends_on))
    }
}
