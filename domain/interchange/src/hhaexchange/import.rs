//! Loading a file, however it came. Each turn commits with the file's place, so a load that was cut
//! short goes on where it stopped.

use almoner_core::access::Reach;
use almoner_core::exports::{self, Clearance, Label};
use almoner_core::intake::{Import, ImportProblem, Kind, Loading};
use almoner_core::prelude::*;
use almoner_core::vault::checksum;
use almoner_evv::profiles::Agency;

use super::applying::Turn;
use super::columns::Column;
use super::file::{self, File, Line};
use super::{folders, response};
use crate::accounts::{PartnerAccount, PartnerFormat, account};
use crate::received::{
    BatchStatus, Feed, Judged, PartnerBatch, PartnerRecord, RECORDS_PER_TURN, Reason, RecordStatus,
    Rejection, batch, one_line, record,
};

pub const KIND: Kind = Kind::of_format(
    "evv-hhaexchange",
    "An HHAeXchange visit file, v5 or the older layout, named VISITS_<tax ID>_<YYYYMMDDHHMMSS>.CSV. Each row is accepted or rejected by itself.",
    Permission::ExchangeVisits,
    |loading, report| Box::pin(load(loading, report)),
);

/// A file that has come for an account.
pub(super) struct Arrival<'a> {
    pub app: &'a App,
    pub actor: &'a Actor,
    pub account: &'a PartnerAccount,
    pub name: &'a str,
    /// Refused unread, if it is too large.
    pub bytes: Judged<&'a [u8]>,
    pub is_dry_run: bool,
}

/// Told of each row that is judged now, by its line.
pub(super) type Listener<'a> = &'a mut (dyn FnMut(i32, Judged<Outcome>, &[String]) + Send);

fn misnamed() -> Rejection {
    Rejection::new(
        Reason::FileName,
        "Name the file VISITS_<tax ID>_<YYYYMMDDHHMMSS>.CSV, with the tax ID of your HHAeXchange account.",
    )
}

async fn load(loading: Loading<'_>, report: &mut Import) -> Result<()> {
    let Loading { app, actor, bytes, progress } = loading;
    // The command line gives a path.
    let name = report.file_name.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
    let named = actor
        .may(Permission::ExchangeVisits)?
        .select::<PartnerAccount>()
        .filter(account::Column::Format.eq(PartnerFormat::HhaExchange))
        .filter(account::Column::IsActive.eq(true))
        .filter(account::Column::Number.is_in(file::tax_id(&name)));
    let failed = |failure: &Rejection| {
        ImportProblem::of_file(
            ErrorCode::FileUnreadable,
            format!("{}: {}", failure.reason, failure.message),
        )
    };
    let Some(account) = named.one(app.db()).await? else {
        report.note(failed(&misnamed()));
        return Ok(());
    };
    report.skip_bad_rows = true;
    progress.start(bytes.iter().filter(|byte| **byte == b'\n').count());
    let arrival = Arrival {
        app,
        actor,
        account: &account,
        name: &name,
        bytes: Ok(bytes),
        is_dry_run: report.dry_run,
    };
    let batch = arrival
        .receive(&mut |line, verdict, warnings| {
            report.warn(
                warnings
                    .iter()
                    .map(|warning| ImportProblem::of_file(ErrorCode::Warning, warning).at(line)),
            );
            match verdict {
                Ok(outcome) => report.count(outcome),
                Err(Rejection { reason, field, message }) => {
                    let message = format!("{} {reason}: {message}", response::code(reason));
                    report.reject(vec![ImportProblem {
                        column: field,
                        ..ImportProblem::of_file(ErrorCode::EditFailed, message).at(line)
                    }]);
                }
            }
            progress.advance(1);
        })
        .await?;
    if let Some(failure) = &batch.failure {
        report.note(failed(failure));
    }
    let judged_now = report.added + report.updated + report.unchanged + report.rejected;
    (report.rows, report.loaded_before) =
        (batch.record_count, judged_now == 0 && batch.record_count > 0);
    // What an earlier load judged stands.
    (report.rejected, report.unchanged) =
        (batch.rejected, batch.accepted - report.added - report.updated);
    Ok(())
}

impl Arrival<'_> {
    /// The same name with the same bytes is not applied again, and gets the same response.
    pub async fn receive(&self, listener: Listener<'_>) -> Result<PartnerBatch> {
        let is_named = file::tax_id(self.name).as_ref() == Some(&self.account.number);
        let read = if is_named { self.bytes.clone().and_then(File::read) } else { Err(misnamed()) };
        let sum = checksum(self.bytes.clone().unwrap_or_default());
        let (mut tx, mut batch) = self.resume(&sum).await?;
        let file = match read {
            Ok(file) => file,
            Err(failure) => {
                batch.fail(failure);
                batch.save(&tx, "receivePartnerBatch").await?;
                if !self.is_dry_run {
                    tx.commit().await?;
                }
                return Ok(batch);
            }
        };
        batch.record_count = file.row_count as i32;
        let mut lines = (1..).zip(file.lines());
        while batch.judged() < batch.record_count {
            let judged = batch.judged();
            let due: Vec<_> = lines
                .by_ref()
                .filter(|(position, _)| *position > judged)
                .take(RECORDS_PER_TURN)
                .collect();
            self.take_turn(&tx, &mut batch, &file, due, listener).await?;
            // A dry run is one transaction that never commits, so that later rows see the earlier ones.
            if !self.is_dry_run {
                tx.commit().await?;
                (tx, batch) = self.resume(&sum).await?;
            }
        }
        if !self.is_dry_run {
            self.respond(tx, &mut batch, &file).await?;
        }
        Ok(batch)
    }

    /// Locks the agency, and finds how far this file has got.
    async fn resume(&self, sum: &str) -> Result<(Tx, PartnerBatch)> {
        let (tx, name) = (self.app.begin(self.actor).await?, one_line(self.name, 255));
        tx.lock::<Agency>(&[self.account.agency_id()]).await?;
        let same = unscoped::<PartnerBatch>()
            .filter(batch::Column::AccountId.eq(self.account.id))
            .filter(batch::Column::Name.eq(&name))
            .filter(batch::Column::Checksum.eq(sum));
        let batch = match same.one(tx.db()).await? {
            Some(known) => known,
            None => {
                PartnerBatch::new(&tx, self.account, Feed::Visits, name, sum.to_owned()).await?
            }
        };
        Ok((tx, batch))
    }

    async fn take_turn(
        &self,
        tx: &Tx,
        batch: &mut PartnerBatch,
        file: &File<'_>,
        lines: Vec<(i32, Line)>,
        listener: Listener<'_>,
    ) -> Result<()> {
        if lines.is_empty() {
            return Err(Error::fault("a file has fewer rows than were counted"));
        }
        let (turn, mut records) = (Turn::load(tx, self.account).await?, Vec::new());
        for (position, line) in lines {
            let row = file.row(&line);
            let sent: Vec<_> =
                file.header.iter().zip(&line.cells).filter(|(_, cell)| !cell.is_empty()).collect();
            let mut record = PartnerRecord::new(
                tx,
                batch,
                position,
                &row[Column::ScheduleId],
                &serde_json::to_string(&sent)?,
            )?;
            let verdict = turn.apply(&mut record, &row).await?;
            record.decide(batch, verdict.clone().map(|_| RecordStatus::Accepted));
            listener(line.number, verdict, &record.warnings);
            records.push(record);
        }
        batch.save(tx, "applyPartnerBatch").await?;
        record::insert(tx, records).await
    }

    async fn respond(&self, tx: Tx, batch: &mut PartnerBatch, file: &File<'_>) -> Result<()> {
        let records = unscoped::<PartnerRecord>()
            .filter(record::Column::BatchId.eq(batch.id))
            .order_by_asc(record::Column::Position);
        let rejections: Vec<Option<Document<Rejection>>> = records
            .select_only()
            .column(record::Column::Rejection)
            .into_tuple()
            .all(tx.db())
            .await?;
        let (name, contents) = (
            response::name(self.name),
            response::write(
                file,
                rejections.into_iter().map(|rejection| rejection.map(|rejection| rejection.0)),
            )?,
        );
        if batch.status == BatchStatus::Queued {
            let agency = self.account.organization_id;
            let clearances = vec![Clearance {
                permission: Permission::ExchangeVisits,
                reach: Reach::Organizations([agency].into()),
            }];
            let label = Label {
                organization_id: Some(agency),
                file_name: name.clone(),
                media_type: "text/csv",
                clearances,
            };
            (batch.status, batch.response_id) = (
                BatchStatus::Finished,
                Some(exports::keep_encrypted(&tx, label, &contents).await?.id),
            );
            batch.save(&tx, "answerPartnerBatch").await?;
        }
        tx.commit().await?;
        let tree = self
            .account
            .hhaexchange_settings()?
            .folders
            .under(&folders::root(self.app, self.account)?)?;
        tree.purge(self.app.clock.now())?;
        folders::place(self.app, &tree.responses, &name, &contents)
    }
}
