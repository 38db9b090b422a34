use almoner_core::intake::{Field, Importer, LocalTime, Row, Verdict, code, in_order};
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_evv::visits::{CaptureMethod, LocationType, Punch, VisitSource};
use almoner_registry::cases::CaseNumber;

use super::lookup::{PROGRAM, PROVIDER, Pair, Pairs};
use crate::visits::{self, Capture};

pub(super) struct Visits;

pub(super) struct VisitRow {
    pair: Pair,
    started_at: LocalTime,
    ended_at: LocalTime,
    location: LocationType,
    method: CaptureMethod,
    tasks: Vec<String>,
    client_key: Option<String>,
}

#[async_trait::async_trait]
impl Importer for Visits {
    const KIND: &str = "visits";
    const ABOUT: &str = "Finished visits. They fill timesheets just as clocking in and out does.";
    const PERMISSION: Permission = Permission::RecordVisits;
    const FIELDS: &[Field] = &[
        CaseNumber::NUMBER,
        CaseNumber::COUNTY,
        PROVIDER,
        PROGRAM,
        Field::required(
            "started_at",
            "Date and time, in the county's zone unless it has an offset.",
        ),
        Field::required("ended_at", "Date and time, likewise."),
        Field::optional("location", "Home (the default) or community."),
        Field::optional("method", "App, web, phone, fixed device or manual (the default)."),
        Field::optional("tasks", "Task codes, separated by spaces."),
        Field::optional(
            "client_key",
            "Your own key for the visit. Without one, its times are its key.",
        ),
    ];
    type Input = VisitRow;

    fn read(row: &mut Row<'_>) -> Option<VisitRow> {
        let (pair, started_at, ended_at) =
            (Pair::read(row), row.get("started_at"), row.get("ended_at"));
        let tasks: String = row.get("tasks").unwrap_or_default();
        let client_key: Option<String> = row.get("client_key");
        if client_key.as_ref().is_some_and(|key| key.len() > 200) {
            row.refuse("client_key", ErrorCode::InvalidInput, "shorten this to 200 characters");
        }
        Some(VisitRow {
            location: row.read("location", code).unwrap_or(LocationType::Home),
            method: row.read("method", code).unwrap_or(CaptureMethod::Manual),
            tasks: tasks
                .split([' ', ',', ';'])
                .filter(|task| !task.is_empty())
                .map(str::to_uppercase)
                .collect(),
            client_key,
            pair: pair?,
            started_at: started_at?,
            ended_at: ended_at?,
        })
    }

    async fn load(tx: &Tx, rows: Vec<VisitRow>) -> Result<Vec<Verdict>> {
        let pairs = Pairs::assigned(
            tx,
            Self::PERMISSION,
            &rows.iter().map(|row| &row.pair).collect::<Vec<_>>(),
        )
        .await?;
        let counties = Counties::load(tx.db()).await?;
        let capture = |row: VisitRow| {
            let zone = counties.zone(pairs.cases.find(&row.pair.case)?.county_id)?;
            let punch = |at| Punch::new(at, row.method, row.location);
            let (start, end) = (
                row.started_at.in_zone(zone, "startedAt")?,
                row.ended_at.in_zone(zone, "endedAt")?,
            );
            let assignment_id = pairs.assignment(&row.pair, start.date_in(zone))?.id;
            Ok(Capture {
                assignment_id,
                source: VisitSource::Spreadsheet,
                client_key: row
                    .client_key
                    .or_else(|| Some(format!("{}/{start}/{end}", assignment_id.0))),
                clock_in: punch(start),
                clock_out: Some(punch(end)),
                tasks: row.tasks,
                reason: None,
            })
        };
        in_order(rows.into_iter().map(capture).collect(), |captures| {
            visits::record_all(tx, "importVisit", captures)
        })
        .await
    }
}
