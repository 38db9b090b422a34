//! When workers are free.

use std::collections::HashMap;

use super::Appointment;
use crate::gateways::{Adapters, Gateways, OutlookEvent, Span};
use crate::prelude::*;

const MOST_WORKERS: usize = 100;
const MOST_DAYS: i64 = 92;
const MOST_SLOTS: usize = 1000;

/// Whose free time to find, and how much of it.
#[derive(Clone, Debug, InputObject)]
pub struct FreeSlotsInput {
    /// Up to 100 workers of one county.
    pub worker_ids: Vec<WorkerId>,
    /// The first day.
    pub from: Date,
    /// The last day, within 92 days of it.
    pub to: Date,
    /// How long the appointment is.
    pub minutes: i32,
    /// How far apart slots start, counted from the office's opening: 5 to 1,440.
    #[graphql(default = 30)]
    pub interval_minutes: i32,
}

/// Office hours on business days, less appointments and busy time in Outlook.
#[derive(Clone, Debug, SimpleObject)]
#[graphql(name = "FreeSlotsFields")]
pub struct FreeSlots {
    /// Whether Outlook was consulted. If Graph is not connected or failed, only appointments were.
    pub calendar_checked: bool,
    #[graphql(skip)]
    pub slots: Vec<Slot>,
    /// Whether there are more than the 1,000 earliest that are given.
    pub has_more: bool,
    #[graphql(skip)]
    pub unknown: Vec<WorkerId>,
}

/// A time for which a worker can be booked.
#[derive(Clone, Debug, SimpleObject)]
#[graphql(name = "SlotFields")]
pub struct Slot {
    #[graphql(skip)]
    pub worker_id: WorkerId,
    /// When it starts.
    pub starts_at: Instant,
    /// When it ends.
    pub ends_at: Instant,
}

fn days(from: Date, to: Date) -> Result<Days> {
    let days = Days { first: from, last: to };
    let message =
        format!("give a last day that is on or after the first, and within {MOST_DAYS} days of it");
    (1..=MOST_DAYS)
        .contains(&days.count())
        .then_some(days)
        .ok_or_else(|| refuse(ErrorCode::InvalidInput, "to", message))
}

pub async fn free_slots(
    app: &App,
    actor: &Actor,
    adapters: &Adapters,
    input: FreeSlotsInput,
) -> Result<FreeSlots> {
    let (scope, ids, mut workers) =
        (actor.may(Permission::ReadCasework)?, Document::set(input.worker_ids).0, Vec::new());
    if !(5..=1440).contains(&input.interval_minutes) || !(1..=720).contains(&input.minutes) {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "minutes",
            "give 1 to 720 minutes, and an interval of 5 to 1440",
        ));
    }
    for id in ids.iter().take(MOST_WORKERS + 1) {
        workers.push(scope.get::<Worker>(app.db(), *id, "workerIds").await?);
    }
    let counties = Document::set(workers.iter().map(|worker| worker.county_id).collect());
    let ([county], ..=MOST_WORKERS) = (&counties[..], workers.len()) else {
        return Err(refuse(
            ErrorCode::LimitExceeded,
            "workerIds",
            format!("give 1 to {MOST_WORKERS} workers of one county"),
        ));
    };
    let (county, mut hours) = (County::read(app, *county).await?, Vec::new());
    for day in days(input.from, input.to)?.iter() {
        if county.is_open(day)? {
            hours.extend(
                workers
                    .iter()
                    .map(|worker| (worker, county.office_hours(worker.organization_id, day))),
            );
        }
    }
    let whole = hours
        .iter()
        .map(|(_, (opens, _))| *opens)
        .min()
        .zip(hours.iter().map(|(_, (_, closes))| *closes).max());
    let Some(whole) = whole else {
        return Ok(FreeSlots {
            calendar_checked: false,
            slots: Vec::new(),
            has_more: false,
            unknown: Vec::new(),
        });
    };

    let (interval, length) = (i64::from(input.interval_minutes), Minutes(input.minutes.into()));
    let booked =
        almoner_core::db::group_by(Appointment::blocking(&ids, whole).all(app.db()).await?, |it| {
            it.worker_id
        });
    let views = outlook(app, adapters, &county, &workers, (whole, interval)).await?;
    let is_free = |worker: &Worker, (from, to): Span| {
        let intervals =
            from.minutes_since(whole.0).0 / interval..=(to.minutes_since(whole.0).0 - 1) / interval;
        let is_clear = |view: &Vec<bool>| {
            intervals.clone().all(|index| view.get(index as usize) == Some(&true))
        };
        views
            .as_ref()
            .zip(worker.email.as_ref())
            .is_none_or(|(views, mailbox)| views.get(mailbox).is_some_and(is_clear))
            && !booked
                .get(&worker.id)
                .into_iter()
                .flatten()
                .any(|it| it.starts_at < to && it.ends_at > from)
    };
    let mut slots = Vec::new();
    for (worker, (opens, closes)) in hours {
        let spans = (0..)
            .map(|step| opens.plus(Minutes(step * interval)))
            .map(|from| (from, from.plus(length)));
        let spans = spans
            .take_while(|(_, to)| *to <= closes)
            .filter(|span| span.0 >= county.now && is_free(worker, *span));
        slots.extend(spans.map(|(starts_at, ends_at)| Slot {
            worker_id: worker.id,
            starts_at,
            ends_at,
        }));
    }
    slots.sort_by_key(|slot| (slot.starts_at, slot.worker_id));
    let has_more = slots.drain(slots.len().min(MOST_SLOTS)..).count() > 0;
    let is_unknown = |worker: &&Worker| {
        views
            .as_ref()
            .zip(worker.email.as_ref())
            .is_some_and(|(views, mailbox)| !views.contains_key(mailbox))
    };
    Ok(FreeSlots {
        calendar_checked: views.is_some(),
        slots,
        has_more,
        unknown: workers.iter().filter(is_unknown).map(Record::id).collect(),
    })
}

/// None if Graph is not connected, or fails.
async fn outlook(
    app: &App,
    adapters: &Adapters,
    county: &County,
    workers: &[Worker],
    (span, interval): (Span, i64),
) -> Result<Option<HashMap<String, Vec<bool>>>> {
    let gateways = Gateways::of(app.db(), county.id).await?;
    let mailboxes =
        Document::set(workers.iter().filter_map(|worker| worker.email.clone()).collect());
    let Some(graph) = adapters.graph(&gateways).filter(|_| !mailboxes.is_empty()) else {
        return Ok(None);
    };
    let views = graph.availability(&mailboxes, span, interval).await;
    Ok(views
        .inspect_err(|setback| tracing::warn!(cause = setback.cause, "cannot read calendars"))
        .ok())
}

/// What Outlook has on a worker's calendar, for checking it against their appointments.
pub async fn outlook_events(
    app: &App,
    actor: &Actor,
    adapters: &Adapters,
    worker: WorkerId,
    (from, to): (Date, Date),
) -> Result<Vec<OutlookEvent>> {
    let worker: Worker =
        actor.may(Permission::ReadCasework)?.get(app.db(), worker, "workerId").await?;
    let (zone, gateways, days) = (
        County::read(app, worker.county_id).await?.zone,
        Gateways::of(app.db(), worker.county_id).await?,
        days(from, to)?,
    );
    let Some((graph, mailbox)) = adapters.graph(&gateways).zip(worker.email) else {
        return Err(refuse(
            ErrorCode::GatewayFailed,
            "workerId",
            "the county has not connected Graph, or the worker has no mailbox on record",
        ));
    };
    Ok(graph
        .events(&mailbox, (days.first.start_in(zone), days.last.plus_days(1).start_in(zone)))
        .await?)
}
