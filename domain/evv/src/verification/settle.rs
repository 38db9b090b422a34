//! The one way in which an agency's visit changes.

use almoner_core::audit::AuditEvent;
use almoner_core::prelude::*;

use super::facts::Facts;
use super::rules::{self, Doubt};
use crate::claims;
use crate::policy::{EVV_MAINTENANCE_DAYS, OPEN_VISIT_ALERT};
use crate::texas::{self, Maintainer, Submission};
use crate::visits::{ExceptionKind, Visit, VisitException, VisitSource, VisitStatus, VisitVersion};

/// Who or what is changing a visit.
pub(crate) struct Change {
    pub action: &'static str,
    pub note: Option<String>,
    /// Set when a person gives a reason code, which explains the visit's exceptions.
    pub maintainer: Option<Maintainer>,
}

impl Change {
    pub fn of(action: &'static str) -> Self {
        Self { action, note: None, maintainer: None }
    }
}

pub(crate) fn locks_on(policy: &Policy, day: Date) -> Result<Date> {
    Ok(day.plus_days(i64::from(policy.get(&EVV_MAINTENANCE_DAYS, day)?.value) + 1))
}

/// The caller has locked the agency.
pub(crate) async fn settle(
    tx: &Tx,
    before: Option<Visit>,
    visit: Visit,
    change: &Change,
) -> Result<Visit> {
    let settled = settle_all(tx, vec![(before, visit)], change).await?.pop();
    settled.ok_or_else(|| Error::fault("a visit was lost"))
}

/// Keeps a change to the notes or to `do_not_export`. The visit is not judged again, and one that
/// was rejected stays so.
pub(crate) async fn annotate(tx: &Tx, before: &Visit, mut visit: Visit) -> Result<Visit> {
    visit.version += 1;
    if before.submission == Some(Submission::Rejected)
        && before.sent_version == Some(before.version)
    {
        visit.sent_version = Some(visit.version);
    }
    visit.texas_record =
        Some(Document(texas::with_own_changes(Some(before), &visit, tx.policy().await?)?));
    keep_versions(tx, std::slice::from_ref(&visit), None).await?;
    tx.audit_change("maintainVisit", before, &visit);
    Ok(visit)
}

/// Saves some visits, then judges again the unsent ones whose overlap or missing end they bear on.
pub(crate) async fn settle_all(
    tx: &Tx,
    changes: Vec<(Option<Visit>, Visit)>,
    change: &Change,
) -> Result<Vec<Visit>> {
    let (mut settled, mut neighbours) = (Vec::new(), std::collections::BTreeSet::new());
    for (before, visit) in changes {
        let (visit, nearby) = judge_and_keep(tx, before.as_ref(), visit, change).await?;
        let is_touched = |other: &&Visit| {
            let was_overlapping =
                other.exceptions.iter().any(|exception| exception.kind == ExceptionKind::Overlap);
            let is_unsent = matches!(other.submission, None | Some(Submission::Rejected));
            (other.organization_id, other.source) == (visit.organization_id, VisitSource::Api)
                && is_unsent
                && (was_overlapping || other.status == VisitStatus::Open || other.overlaps(&visit))
        };
        neighbours.extend(nearby.iter().filter(is_touched).map(|other| other.id));
        settled.push(visit);
    }
    let ids = Vec::from_iter(neighbours);
    for other in tx
        .db()
        .matching(unscoped::<Visit>().order_by_asc(Visit::id_column()), Visit::id_column(), &ids)
        .await?
    {
        let (other, _) =
            judge_and_keep(tx, Some(&other), other.clone(), &Change::of("recheckVisit")).await?;
        settled
            .iter_mut()
            .filter(|visit| visit.id == other.id)
            .for_each(|visit| *visit = other.clone());
    }
    Ok(settled)
}

async fn judge_and_keep(
    tx: &Tx,
    before: Option<&Visit>,
    mut visit: Visit,
    change: &Change,
) -> Result<(Visit, Vec<Visit>)> {
    visit.first_at = visit.started_at.or(visit.ended_at).unwrap_or(visit.first_at);
    let mut judged = visit.clone();
    let facts = Facts::gather(tx, &mut judged).await?;
    if visit.status != VisitStatus::Cancelled {
        visit = judge(tx, before, judged, &facts, change)?;
    }
    visit.minutes = visit.payable_minutes()?.into_iter().map(|(_, minutes)| minutes).sum();
    if before != Some(&visit) {
        visit.version += 1;
        keep_versions(tx, std::slice::from_ref(&visit), change.note.as_deref()).await?;
        let event = tx.event(change.action).about(&visit);
        let event = before.map_or(event.clone(), |before| event.changing(before, &visit));
        tx.log(AuditEvent { note: change.note.clone(), ..event });
        if before.is_some_and(|before| claims::would_differ(before, &visit)) {
            claims::flag_for_adjustment(tx, std::slice::from_ref(&visit)).await?;
        }
    }
    Ok((visit, facts.nearby))
}

fn judge(
    tx: &Tx,
    before: Option<&Visit>,
    mut visit: Visit,
    facts: &Facts<'_>,
    change: &Change,
) -> Result<Visit> {
    let (policy, is_ours) = (facts.state.policy, visit.source != VisitSource::TexasFile);
    let is_rebilled = before.is_none_or(|before| {
        (before.bill_hours, &before.service) != (visit.bill_hours, &visit.service)
    });
    if is_ours || is_rebilled {
        visit.units = facts
            .bill_code(&visit)
            .zip(visit.bill_hours)
            .map(|(code, hours)| code.unit.units(hours));
    }
    visit.edited |= change.maintainer.is_some();
    let mut doubts = Vec::new();
    if is_ours {
        rules::measure(&mut visit, facts);
        doubts = rules::of_capture(&visit, facts)?;
    }
    if is_ours || visit.accepted_version.is_none() {
        doubts.extend(rules::of_circumstances(&visit, facts)?);
    }
    let mut record = texas::restate(
        before,
        &visit,
        &facts.profiles(&visit),
        change.maintainer.as_ref(),
        policy,
        tx.now(),
    )?;

    let had = |kind| {
        before.iter().flat_map(|before| before.exceptions.iter()).find(|old| old.kind == kind)
    };
    doubts.extend(had(ExceptionKind::CarriedOver).map(|old| (old.kind, old.message.clone())));
    let is_locked = visit.locks_on <= Some(tx.now().date_in(visit.zone()?));
    let has_new_event = before.is_none_or(|before| {
        (before.arrival_id, before.departure_id) != (visit.arrival_id, visit.departure_id)
    });
    if had(ExceptionKind::PastWindow).is_some()
        || (is_locked && has_new_event && change.maintainer.is_none())
    {
        doubts.push((
            ExceptionKind::PastWindow,
            "It arrived too late to be verified without an unlock.".into(),
        ));
    }
    let [has_start, has_end] = record.has_sides();
    doubts.extend(missing(tx, &visit, facts, (has_start, has_end))?);
    if has_start && has_end {
        let failures = texas::check_unsent(&record, &visit, &facts.state)?;
        doubts
            .extend(failures.iter().map(|failure| (ExceptionKind::FailsEdit, failure.to_string())));
    }

    let exception = |(kind, message): Doubt| {
        // A reason does not excuse what a later clock event brings.
        let is_it =
            |old: &VisitException| old.kind == kind && (!has_new_event || old.message == message);
        let mut earlier = before.iter().flat_map(|before| before.exceptions.iter());
        let is_explained =
            change.maintainer.is_some() || earlier.any(|old| !old.is_open && is_it(old));
        VisitException { kind, message, is_open: !(is_explained && kind.can_be_explained()) }
    };
    visit.exceptions = Document(doubts.into_iter().map(exception).collect());
    let is_open = |kind: Option<ExceptionKind>| {
        visit
            .exceptions
            .iter()
            .any(|found| found.is_open && kind.is_none_or(|kind| kind == found.kind))
    };
    visit.status = match has_end || is_open(Some(ExceptionKind::MissingClockOut)) {
        false => VisitStatus::Open,
        true if is_open(None) => VisitStatus::NeedsMaintenance,
        true => VisitStatus::Verified,
    };
    if is_ours {
        record.set_auto_verified(visit.status == VisitStatus::Verified && !visit.edited);
    }
    visit.texas_record = Some(Document(record));
    Ok(visit)
}

/// A visit with no end is merely open, until it is overdue or the attendant starts another.
fn missing(
    tx: &Tx,
    visit: &Visit,
    facts: &Facts<'_>,
    (has_start, has_end): (bool, bool),
) -> Result<Vec<Doubt>> {
    let longest = facts.state.policy.get(&OPEN_VISIT_ALERT, tx.today())?.value;
    let is_later = |other: &Visit| {
        other.worker_id == visit.worker_id && other.started_at > Some(visit.first_at)
    };
    let is_overdue = tx.now() >= visit.first_at.plus(longest)
        || visit.source == VisitSource::TexasFile
        || facts.nearby.iter().any(is_later);
    let sides = [
        (!has_start, ExceptionKind::MissingClockIn, "There is no clock-in."),
        (!has_end && is_overdue, ExceptionKind::MissingClockOut, "There is no clock-out."),
    ];
    Ok(sides
        .into_iter()
        .filter(|(is_missing, ..)| *is_missing)
        .map(|(_, kind, message)| (kind, message.into()))
        .collect())
}

/// Saves visits, each with a record of its present version.
pub(crate) async fn keep_versions(tx: &Tx, visits: &[Visit], reason: Option<&str>) -> Result<()> {
    // Of several versions of one visit, the last stands.
    let latest: std::collections::BTreeMap<_, _> =
        visits.iter().map(|visit| (visit.id, visit.clone())).collect();
    tx.save_all(&latest.into_values().collect::<Vec<_>>()).await?;
    let ids = tx.reserve::<VisitVersion>(visits.len()).await?;
    let version =
        |(id, visit)| VisitVersion { id, ..VisitVersion::of(tx, visit, reason.map(String::from)) };
    tx.insert_all(&ids.into_iter().zip(visits).map(version).collect::<Vec<_>>()).await
}
