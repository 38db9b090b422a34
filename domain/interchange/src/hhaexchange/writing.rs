//! From a visit to the rows that are sent. Each holds the visit's whole state, because blanks erase.

use almoner_core::prelude::{Days, Error, Instant, Result};
use almoner_evv::visits::{CaptureMethod, LocationType, Punch, VisitSource};
use chrono_tz::Tz;

use super::checks::{self, flaw};
use super::columns::Column::*;
use super::columns::{COLUMNS, ENDS, End};
use super::file;
use super::row::{CallType, Row, TIME};
use crate::received::{Judged, Reason, Rejection, one_line};
use crate::sending::destination::ReasonMapping;
use crate::sending::{HhaDestination, Outgoing};

pub(crate) fn key(row: &Row) -> String {
    row[ScheduleId].clone()
}

pub(crate) fn file(rows: Vec<Row>) -> Result<String> {
    let header = COLUMNS.map(|column| column.name().to_owned()).into();
    String::from_utf8(file::write(
        [header].into_iter().chain(rows.into_iter().map(|row| row.cells)),
    )?)
    .map_err(Error::fault)
}

fn local(at: Instant, zone: Tz) -> String {
    at.0.with_timezone(&zone).format(TIME).to_string()
}

/// `there` are the Schedule IDs that the aggregator may have; those not used now are deleted first.
/// `cut` explains the times of a cut at midnight.
pub(crate) fn rows(
    outgoing: &Outgoing,
    to: &HhaDestination,
    cut: Option<&ReasonMapping>,
    there: &[String],
    now: Instant,
) -> Result<Judged<Vec<Row>>> {
    let (zone, visit, named) = (to.rules.zone()?, &outgoing.visit, &outgoing.service.payer);
    let Some(payer) = to
        .rules
        .payers
        .iter()
        .find(|payer| payer.number == *named || payer.code().eq_ignore_ascii_case(named))
    else {
        return Ok(Err(Rejection::new(
            Reason::PayerNotLinked,
            format!("The destination lists no payer {named:?}."),
        )));
    };
    let mut common = parties(outgoing);
    (common[TaxId], common[PayerId]) = (to.tax_id.clone(), payer.number.clone());
    let times = visit
        .times()
        .filter(|_| !outgoing.is_withdrawn)
        .map(|(start, end)| [start.without_seconds(), end.without_seconds()]);
    let parts = times.map(|times| parts(times, zone, to.splits_at_midnight)).unwrap_or_default();
    let (mut worked, mut flaws) = (Vec::new(), Vec::new());
    for (number, part) in (1..).zip(&parts) {
        let mut row = common.clone();
        row[ScheduleId] =
            if parts.len() == 1 { outgoing.key() } else { format!("{}-{number}", outgoing.key()) };
        let punches = [(&visit.clock_in, number == 1), (&visit.clock_out, number == parts.len())];
        for ((end, at), (punch, is_uncut)) in ENDS.iter().zip(part).zip(punches) {
            row[end.visit_time] = local(*at, zone);
            describe(&mut row, end, punch.as_deref().filter(|_| is_uncut), outgoing, zone);
        }
        (row[ScheduleStart], row[ScheduleEnd]) = (row[VisitStart].clone(), row[VisitEnd].clone());
        if let Some(reason) = outgoing.reason.as_ref().or(cut).filter(|_| row.is_edited()) {
            (row[EditReason], row[EditAction]) =
                (reason.code.clone(), reason.action.clone().unwrap_or_default());
            row[EditMadeBy] = if visit.edited {
                one_line(&outgoing.version.recorded_by, 100)
            } else {
                String::new()
            };
        }
        if row.times([VisitStart, VisitEnd], zone) != part.map(Some) {
            flaws.push(flaw(Reason::Format, VisitStart, "or its end is in the repeated hour of a clock change, which the file cannot tell apart"));
        }
        worked.push(row);
    }
    let unused = there.iter().filter(|key| worked.iter().all(|row| row[ScheduleId] != **key));
    let mut rows: Vec<_> = unused
        .map(|key| {
            let mut row = common.clone();
            (row[ScheduleId], row[IsDeletion]) = (key.clone(), "Y".into());
            (row[ScheduleStart], row[ScheduleEnd]) =
                (local(visit.first_at, zone), local(visit.first_at.plus_seconds(60), zone));
            row
        })
        .collect();
    rows.extend(worked);
    let profile = payer.in_force();
    flaws.extend(rows.iter().flat_map(|row| checks::of(row, &profile, zone, now)));
    Ok(checks::first(flaws).map(|()| rows))
}

fn parts([start, end]: [Instant; 2], zone: Tz, splits: bool) -> Vec<[Instant; 2]> {
    let days = Days { first: start.date_in(zone), last: end.plus_seconds(-1).date_in(zone) };
    // One of several days is left whole, for the checks to refuse.
    match splits && days.count() == 2 {
        true => vec![[start, days.last.start_in(zone)], [days.last.start_in(zone), end]],
        false => vec![[start, end]],
    }
}

fn parties(outgoing: &Outgoing) -> Row {
    let Outgoing { visit, client, worker, service, .. } = outgoing;
    let ssn = worker
        .ssn
        .as_deref()
        .and_then(|ssn| Some(format!("{}-{}-{}", ssn.get(..3)?, ssn.get(3..5)?, ssn.get(5..)?)));
    let code: Vec<_> = [&service.code].into_iter().chain(&service.modifiers).cloned().collect();
    // Another format's task codes are not this one's duties.
    let duties = if visit.source == VisitSource::HhaExchange {
        visit.service.tasks.join("|")
    } else {
        String::new()
    };
    let cells = [
        (MedicaidNumber, client.member.medicaid_id.clone()),
        (MemberFirstName, client.person.first_name.clone()),
        (MemberLastName, client.person.last_name.clone()),
        (CaregiverCode, worker.attendant.employee_id.clone()),
        (CaregiverFirstName, worker.person.first_name.clone()),
        (CaregiverLastName, worker.person.last_name.clone()),
        (CaregiverSsn, ssn.unwrap_or_default()),
        (CaregiverEmail, worker.attendant.email.clone().unwrap_or_default()),
        (ProcedureCode, code.join(":")),
        (Diagnoses, visit.service.diagnoses.join("|")),
        (Duties, duties),
        (Notes, one_line(visit.notes.as_deref().unwrap_or_default(), 1000)),
    ];
    let mut row = Row::blank();
    cells.into_iter().for_each(|(column, text)| row[column] = text);
    row
}

fn describe(row: &mut Row, end: &End, punch: Option<&Punch>, outgoing: &Outgoing, zone: Tz) {
    if punch.is_some_and(|punch| punch.location == LocationType::Community) {
        // No address is kept for a place in the community, and the file demands one.
        (row[end.place], row[end.address]) = ("Community".into(), "Community".into());
    } else {
        let address = &outgoing.client.person.address;
        row[end.place] = "Home".into();
        for (column, part) in [
            (end.address, &address.street),
            (end.city, &address.city),
            (end.state, &address.state),
            (end.zip, &address.zip),
        ] {
            row[column] = part.clone().unwrap_or_default();
        }
        row[end.zip].retain(|c| c != '-');
    }
    let call_type = match punch.map(|punch| (punch.method, punch.coordinates)) {
        Some((CaptureMethod::App | CaptureMethod::Web, Some(at))) => {
            (row[end.latitude], row[end.longitude]) =
                (at.latitude.to_string(), at.longitude.to_string());
            CallType::Mobile
        }
        Some((CaptureMethod::Phone, _)) => {
            row[end.phone] = punch.and_then(Punch::phone).unwrap_or_default();
            CallType::Telephony
        }
        Some((CaptureMethod::FixedDevice, _)) => {
            row[end.device] = "FOB".into();
            CallType::Fob
        }
        _ => CallType::Manual,
    };
    row[end.call_type] = call_type.to_string();
    if let Some(punch) = punch.filter(|_| call_type != CallType::Manual) {
        row[end.evv_time] = local(punch.at, zone);
    }
}
