//! Writing the visits that the aggregator has yet to see. The file and its records commit together.

use crate::visits::VisitSource;
use std::io::{BufWriter, Write};

use almoner_core::access::Reach;
use almoner_core::exports::{self, Clearance, Export, Label};
use almoner_core::jobs::{self, Job, Running, Task};
use almoner_core::prelude::*;
use sea_orm::ExprTrait;
use sea_orm::sea_query::Expr;

use super::business::History;
use super::record::time_text;
use super::texas_file::{self, TURN, TexasFileKind};
use super::{
    Finding, StateData, Submission, TexasFile, TexasRecord, Transmission, edits, field, file,
    finding, transmission,
};
use crate::policy::{EVV_LARGEST_FILE, EVV_LOCAL_VERDICT};
use crate::profiles::{Agency, AgencyId, agency};
use crate::verification::{self, Change};
use crate::visits::visit::Column;
use crate::visits::{Visit, VisitId, VisitStatus};

const VISITS_PER_BATCH: u64 = 1000;
/// No line is longer: the fields' lengths come to less, in characters of four bytes.
const LONGEST_LINE: usize = 40_000;

/// Whose visits to export.
#[derive(Clone, Debug, Default, Serialize, Deserialize, InputObject)]
pub struct ExportTexasFileInput {
    /// Only this agency's. By default every agency's in your scope.
    pub agency_id: Option<AgencyId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct ExportTexasFile(Option<AgencyId>);

impl Task for ExportTexasFile {
    const KIND: &str = "export_texas_file";
}

impl ExportTexasFile {
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        let tx = job.app.begin(&job.actor).await?;
        let file = export(&tx, self.0).await?;
        tx.commit().await?;
        Ok(Some(file.id.reference()))
    }
}

pub async fn queue_export(tx: &Tx, input: ExportTexasFileInput) -> Result<Job> {
    agencies(tx, input.agency_id).await?;
    jobs::enqueue(tx, &ExportTexasFile(input.agency_id)).await
}

async fn agencies(tx: &Tx, only: Option<AgencyId>) -> Result<Vec<AgencyId>> {
    let covered = unscoped::<Agency>()
        .filter(tx.may(Permission::ExchangeVisits)?.reach().condition(agency::Column::Id))
        .apply_if(only, |agencies, id| agencies.filter(agency::Column::Id.eq(id)));
    let ids: Vec<_> =
        covered.select_only().column(agency::Column::Id).into_tuple().all(tx.db()).await?;
    if only.is_some() && ids.is_empty() { Err(not_found("agencyId", "agency")) } else { Ok(ids) }
}

/// Fills in who sends a row, in which file, and as what.
pub(super) fn address(
    record: &mut TexasRecord,
    visit: &Visit,
    state: &StateData<'_>,
    file_export_id: &str,
) -> History {
    let (indicator, history) = match (visit.accepted_version, visit.status) {
        (None, _) => (field::NEW, History::Unknown),
        (Some(_), VisitStatus::Cancelled) => (field::CANCELLED, History::Accepted),
        (Some(_), _) => (field::UPDATED, History::Accepted),
    };
    record.set(field::OVERALL_REASON, "");
    record.set(field::VENDOR_ID, &state.vendor_id);
    record.set(field::FILE_EXPORT_ID, file_export_id);
    record.set(field::INDICATOR, indicator);
    history
}

fn of_agencies(agencies: &[AgencyId]) -> Select<crate::visits::visit::Entity> {
    unscoped::<Visit>()
        .filter(Column::OrganizationId.is_in(agencies.iter().map(|id| id.organization())))
        .filter(Column::Source.is_not_in(VisitSource::PARTNERS))
}

async fn page(
    db: &Connection,
    visits: &Select<crate::visits::visit::Entity>,
    after: VisitId,
) -> Result<Vec<Visit>> {
    Ok(visits
        .clone()
        .filter(ColumnTrait::gt(&Column::Id, after))
        .order_by_asc(Column::Id)
        .limit(VISITS_PER_BATCH)
        .all(db)
        .await?)
}

/// What does not fit within the size limit waits for the next file.
pub async fn export(tx: &Tx, only: Option<AgencyId>) -> Result<TexasFile> {
    let (scope, policy, agencies) =
        (tx.may(Permission::ExchangeVisits)?, tx.policy().await?, agencies(tx, only).await?);
    tx.take_turn(TURN).await?;
    tx.lock::<Agency>(&agencies).await?;
    let is = |column: Column, value: Value| ColumnTrait::eq(&column, value);
    let is_ready =
        is(Column::Status, VisitStatus::Verified.into()).and(is(Column::DoNotExport, false.into()));
    let is_withdrawn = is(Column::Status, VisitStatus::Cancelled.into())
        .and(ColumnTrait::is_not_null(&Column::AcceptedVersion));
    let due = of_agencies(&agencies)
        .filter(is_ready.or(is_withdrawn))
        .filter(
            ColumnTrait::is_null(&Column::SentVersion)
                .or(Expr::col(Column::SentVersion).ne(Expr::col(Column::Version))),
        )
        .filter(
            ColumnTrait::is_null(&Column::Submission)
                .or(ColumnTrait::ne(&Column::Submission, Submission::Exported)),
        );

    let mut sent_file =
        TexasFile::new(tx, scope, TexasFileKind::Export, name(tx, "").await?).await?;
    tx.insert(&sent_file).await?;
    let (draft, is_local) =
        (exports::draft(tx.app())?, policy.get(&EVV_LOCAL_VERDICT, tx.today())?.value);
    let mut room = policy.get(&EVV_LARGEST_FILE, tx.today())?.value.saturating_sub(LONGEST_LINE);
    let (mut out, mut after) = (BufWriter::new(draft.reopen()?), VisitId::default());
    file::write_header(&mut out)?;
    loop {
        let visits = page(tx.db(), &due, after).await?;
        let Some(last) = visits.last().filter(|_| room > 0 || sent_file.accepted == 0) else {
            break;
        };
        after = last.id;
        let records = records(tx, &visits).await?;
        let state = StateData::named_in(tx, scope, &records.iter().collect::<Vec<_>>()).await?;
        let (mut sent, mut marked, mut held, mut findings) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (mut visit, mut record) in visits.into_iter().zip(records) {
            if room == 0 && sent_file.accepted > 0 {
                break;
            }
            let history = address(&mut record, &visit, &state, &format!("X{}", sent_file.id.0));
            record.set(field::UPLOADED_AT, time_text(tx.now(), visit.zone()?));
            // A cancellation repeats what was accepted, and must go even if the eligibility has since ended.
            let is_cancelled = visit.status == VisitStatus::Cancelled;
            let failures =
                if is_cancelled { Vec::new() } else { edits::check(&record, history, &state)? };
            if !failures.is_empty() {
                findings.push(Finding::new(sent_file.id, None, &record, true, failures));
                held.push((Some(visit.clone()), visit));
                continue;
            }
            file::write(&mut out, &record)?;
            room = room.saturating_sub(record.to_string().len() + 2);
            sent_file.accepted += 1;
            visit.texas_record = Some(Document(record.clone()));
            let mut transmission = Transmission::send(
                &mut visit,
                record,
                (sent_file.id, sent_file.accepted + 1),
                tx.now(),
            );
            if is_local {
                transmission.decide(&mut visit, Vec::new());
            }
            sent.push(transmission);
            marked.push(visit);
        }
        sent_file.rejected += findings.len() as i32;
        tx.save_all(&marked).await?;
        transmission::save(tx, sent).await?;
        finding::save(tx, &mut findings).await?;
        verification::settle_all(tx, held, &Change::of("recheckVisit")).await?;
    }
    out.flush()?;
    if sent_file.accepted > 0 {
        sent_file.export_id =
            Some(exports::keep(tx, label(sent_file.name.clone(), &agencies), draft).await?.id);
    }
    tx.save(&sent_file).await?;
    let note = format!(
        "{}: {} visits, {} held back",
        sent_file.name, sent_file.accepted, sent_file.rejected
    );
    tx.log(tx.event("exportTexasFile").about(&sent_file).noting(note));
    Ok(sent_file)
}

/// A cancellation repeats the version that the aggregator holds, whatever has been changed since.
async fn records(tx: &Tx, visits: &[Visit]) -> Result<Vec<TexasRecord>> {
    let cancelled: Vec<_> = visits
        .iter()
        .filter(|visit| visit.status == VisitStatus::Cancelled)
        .map(|visit| visit.id)
        .collect();
    let standing =
        unscoped::<Transmission>().filter(ColumnTrait::eq(&transmission::Column::Stands, true));
    let standing = tx.db().matching(standing, transmission::Column::VisitId, &cancelled).await?;
    let record = |visit: &Visit| {
        let held = standing.iter().find(|sent| sent.visit_id == visit.id).map(|sent| &sent.record);
        held.or(visit.texas_record.as_ref()).map(|record| record.0.clone()).unwrap_or_default()
    };
    Ok(visits.iter().map(record).collect())
}

/// Its time is moved on a second while another file has the name.
async fn name(tx: &Tx, suffix: &str) -> Result<String> {
    let (state, mut at) = (StateData::of(tx, Vec::new(), Vec::new()).await?, tx.now());
    loop {
        let name = format!(
            "{}_{}{suffix}.txt",
            state.vendor_id,
            at.0.with_timezone(&state.zone).format("%Y%m%d%H%M%S")
        );
        let same =
            unscoped::<TexasFile>().filter(ColumnTrait::eq(&texas_file::Column::Name, &name));
        if same.one(tx.db()).await?.is_none() {
            return Ok(name);
        }
        at = at.plus_seconds(1);
    }
}

fn label(file_name: String, agencies: &[AgencyId]) -> Label {
    let reach = Reach::Organizations(agencies.iter().map(|id| id.organization()).collect());
    Label {
        organization_id: if let [only] = agencies { Some(only.organization()) } else { None },
        file_name,
        media_type: "text/plain; charset=utf-8",
        clearances: vec![Clearance { permission: Permission::ExchangeVisits, reach }],
    }
}

/// Every visit of some days as it stands, for an audit. Nothing is checked, or marked as sent.
pub async fn copy(tx: &Tx, only: Option<AgencyId>, days: Days) -> Result<(Export, usize)> {
    let agencies = agencies(tx, only).await?;
    let visits = of_agencies(&agencies).filter(ColumnTrait::between(
        &Column::ServiceDate,
        days.first,
        days.last,
    ));
    let draft = exports::draft(tx.app())?;
    let (mut out, mut after, mut rows) = (BufWriter::new(draft.reopen()?), VisitId::default(), 0);
    file::write_header(&mut out)?;
    while let found @ [.., last] = page(tx.db(), &visits, after).await?.as_slice() {
        found
            .iter()
            .filter_map(|visit| visit.texas_record.as_deref())
            .try_for_each(|record| file::write(&mut out, record))?;
        (after, rows) = (last.id, rows + found.len());
    }
    out.flush()?;
    let export = exports::keep(tx, label(name(tx, "_copy").await?, &agencies), draft).await?;
    tx.log(tx.event("copyTexasFile").noting(format!("{}: {rows} visits", export.file_name)));
    Ok((export, rows))
}
