//! Loading a Texas file. Each batch commits with the file's place, so that a load which was cut
//! short goes on where it stopped, and a file that is loaded again tries only its rejected rows.

use std::collections::HashMap;

use almoner_core::intake::{Import, ImportProblem, Kind, Loading};
use almoner_core::prelude::*;

use super::business::{self, History};
use super::file::{self, Line};
use super::intake::Intake;
use super::texas_file::{Column, TURN, TexasFileKind};
use super::{
    EditFailure, Finding, StateData, Submission, TexasFile, TexasRecord, Transmission, edits,
    field, finding, transmission,
};
use crate::policy::EVV_LARGEST_FILE;
use crate::visits::{Visit, VisitSource, VisitStatus};

const ROWS_PER_BATCH: usize = 1000;

pub const VISITS_KIND: Kind = Kind::of_format(
    "evv-texas",
    "A Texas visit file: 120 fields separated by bars. A row that fails an edit is rejected, and the rest are accepted.",
    Permission::ExchangeVisits,
    |loading, report| Box::pin(load(loading, report, TexasFileKind::Import)),
);

pub const PENDING_KIND: Kind = Kind::of_format(
    "evv-texas-pending",
    "Visits that still need maintenance, in the Texas layout, from an earlier system. The edits are not run.",
    Permission::ExchangeVisits,
    |loading, report| Box::pin(load(loading, report, TexasFileKind::Pending)),
);

async fn load(loading: Loading<'_>, report: &mut Import, kind: TexasFileKind) -> Result<()> {
    let Loading { app, actor, bytes, progress } = loading;
    let lines =
        match file::read(bytes, app.policy().await?.get(&EVV_LARGEST_FILE, app.today())?.value) {
            Ok(lines) => lines,
            Err(failure) => {
                report.note(ImportProblem::of_file(ErrorCode::EditFailed, failure.to_string()));
                return Ok(());
            }
        };
    (report.rows, report.skip_bad_rows) = (lines.len() as i32, true);
    progress.start(lines.len());
    // A dry run is one transaction that never commits, so that later rows see the earlier ones.
    let mut open = None;
    for batch in lines.chunks(ROWS_PER_BATCH) {
        let tx = match open.take() {
            Some(tx) => tx,
            None => app.begin(actor).await?,
        };
        load_batch(&tx, kind, batch, report).await?;
        match report.dry_run {
            true => open = Some(tx),
            false => tx.commit().await?,
        }
        progress.advance(batch.len());
    }
    report.loaded_before = report.unchanged == report.rows;
    Ok(())
}

async fn load_batch(
    tx: &Tx,
    kind: TexasFileKind,
    lines: &[Line<'_>],
    report: &mut Import,
) -> Result<()> {
    let scope = tx.may(Permission::ExchangeVisits)?;
    tx.take_turn(TURN).await?;
    let same = scope
        .select::<TexasFile>()
        .filter(Column::Kind.eq(kind))
        .filter(Column::Checksum.eq(&report.checksum));
    let before = same.order_by_asc(Column::Id).one(tx.db()).await?;
    let mut file = match &before {
        Some(known) => known.clone(),
        None => TexasFile {
            checksum: Some(report.checksum.clone()),
            ..TexasFile::new(tx, scope, kind, report.file_name.clone()).await?
        },
    };
    let rejected = unscoped::<Finding>()
        .filter(finding::Column::FileId.eq(file.id))
        .filter(finding::Column::IsRejected.eq(true));
    let numbers: Vec<_> =
        lines.iter().map(|line| line.number).filter(|number| *number <= file.last_line).collect();
    let rejected = tx.db().matching(rejected, finding::Column::Line, &numbers).await?;
    let mut rejected: HashMap<_, _> =
        rejected.into_iter().map(|finding| (finding.line, finding)).collect();
    let is_due = |line: &&Line<'_>| {
        line.number > file.last_line || rejected.contains_key(&Some(line.number))
    };
    let rows: Vec<_> =
        lines.iter().filter(is_due).map(|line| (line.number, line.record())).collect();
    report.unchanged += (lines.len() - rows.len()) as i32;

    let records: Vec<_> = rows.iter().map(|(_, record)| record).collect();
    let state = StateData::named_in(tx, scope, &records).await?;
    let mut intake = Intake::load(tx, &state, &records).await?;
    let overtaken = overtaken(tx, &file, &intake, &rows).await?;
    let mut findings = Vec::new();
    for (line, record) in rows {
        let earlier = rejected.remove(&Some(line));
        let failures = match (&earlier, kind) {
            (Some(earlier), _) if overtaken.contains(&line) => earlier.failures.0.clone(),
            (_, TexasFileKind::Pending) => unfit(&record, intake.known(&record), &state),
            _ => edits::check(&record, history(intake.known(&record), scope), &state)?,
        };
        let is_rejected = !failures.is_empty();
        let failures = if is_rejected { failures } else { business::warnings(&record, &state)? };
        let finding = Finding {
            id: earlier.as_ref().map(|old| old.id).unwrap_or_default(),
            ..Finding::new(file.id, Some(line), &record, is_rejected, failures)
        };
        let problem = |code| {
            ImportProblem::of_file(
                code,
                format!("visit {}: {}", finding.visit_number, finding.summary()),
            )
            .at(line)
        };
        file.rejected += i32::from(is_rejected) - i32::from(earlier.is_some());
        file.last_line = file.last_line.max(line);
        if is_rejected {
            report.reject(vec![problem(ErrorCode::EditFailed)]);
        } else {
            report.warn((!finding.failures.is_empty()).then(|| problem(ErrorCode::Warning)));
            report.count(
                intake
                    .take(record, (kind == TexasFileKind::Import).then_some((file.id, line)))
                    .await?,
            );
            file.accepted += 1;
        }
        if earlier.map_or(!finding.failures.is_empty(), |earlier| earlier != finding) {
            findings.push(finding);
        }
    }
    if before.as_ref() != Some(&file) || !findings.is_empty() {
        tx.save(&file).await?;
        tx.log(
            tx.event("importTexasFile")
                .about(&file)
                .noting(format!("{}, through line {}", file.name, file.last_line)),
        );
    }
    intake.save().await?;
    finding::save(tx, &mut findings).await
}

/// The lines being tried again whose visit has since been accepted from a later line or file.
async fn overtaken(
    tx: &Tx,
    file: &TexasFile,
    intake: &Intake<'_>,
    rows: &[(i32, TexasRecord)],
) -> Result<Vec<i32>> {
    let again = rows.iter().filter(|(line, _)| *line <= file.last_line);
    let again: Vec<_> =
        again.filter_map(|(line, record)| Some((*line, intake.known(record)?.id))).collect();
    let accepted =
        unscoped::<Transmission>().filter(transmission::Column::Status.eq(Submission::Accepted));
    let visits: Vec<_> = again.iter().map(|(_, visit)| *visit).collect();
    let accepted = tx.db().matching(accepted, transmission::Column::VisitId, &visits).await?;
    let is_overtaken = |(line, visit): &(i32, _)| {
        accepted
            .iter()
            .any(|sent| sent.visit_id == *visit && (sent.file_id, sent.line) > (file.id, *line))
    };
    Ok(again.into_iter().filter(is_overtaken).map(|(line, _)| line).collect())
}

fn history(known: Option<&Visit>, scope: &Scope) -> History {
    match known {
        Some(visit) if !scope.covers(visit.organization_id) => History::Taken,
        Some(visit) if visit.status == VisitStatus::Cancelled => History::Cancelled,
        Some(visit) if visit.source != VisitSource::TexasFile => History::Captured,
        Some(visit) if visit.accepted_version.is_some() => History::Accepted,
        _ => History::Unknown,
    }
}

/// The least that a row needs to become a visit.
fn unfit(record: &TexasRecord, known: Option<&Visit>, state: &StateData<'_>) -> Vec<EditFailure> {
    let fits = |position: usize| {
        (1..=super::LAYOUT[position - 1].length).contains(&record.get(position).chars().count())
    };
    let attendant = [
        field::EMPLOYEE_ID,
        field::ATTENDANT_FIRST_NAME,
        field::ATTENDANT_LAST_NAME,
        field::ATTENDANT_NUMBER,
    ];
    let needs = [
        (
            state.agency(record.npi_api()).is_some(),
            "Ex0002C",
            "its NPI or API is not that of an agency on record",
        ),
        (attendant.into_iter().all(fits), "Ex00022B", "it needs its attendant's IDs and names"),
        (
            state.member(record.get(field::MEDICAID_ID)).is_some(),
            "Ex00034C1",
            "its Medicaid ID is not that of a member on record",
        ),
        (fits(field::VISIT_ID), "Ex00049B", "it needs a visit ID of up to 30 characters"),
        (known.is_none(), "Ex00049C1", "its visit ID is already in use"),
        (
            record
                .date(field::DATE)
                .is_some_and(|day| (state.first_date..=state.today).contains(&day)),
            "Ex00060C",
            "it needs a visit date that has come",
        ),
    ];
    let unmet = needs.into_iter().filter(|(is_met, ..)| !is_met);
    unmet
        .map(|(_, edit, message)| EditFailure { edit: Some(edit.into()), message: message.into() })
        .collect()
}
