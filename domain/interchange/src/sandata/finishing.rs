//! The second stage: applying stored records, in the order in which they came.

use almoner_core::prelude::*;
use almoner_evv::partners::Billing;
use almoner_evv::profiles::Agency;
use serde::de::DeserializeOwned;

use super::directory::Directory;
use super::profile::{Profile, SandataSettings};
use super::reading::{self, Object, Reading};
use crate::accounts::{PartnerAccount, PartnerFormat, account};
use crate::received::{
    BatchStatus, Feed, Judged, PartnerBatch, PartnerRecord, RECORDS_PER_TURN, Reason, RecordStatus,
    Rejection, batch, record,
};

/// One transaction's work for one account, whose agency is locked.
pub(super) struct Turn<'a> {
    pub tx: &'a Tx,
    pub account: &'a PartnerAccount,
    pub settings: &'a SandataSettings,
    pub profile: Profile,
    pub directory: Directory<'a>,
    pub billing: Billing,
}

pub(super) type Verdict = Result<Judged<RecordStatus>>;

fn queued() -> Select<batch::Entity> {
    unscoped::<PartnerBatch>().filter(batch::Column::Status.eq(BatchStatus::Queued))
}

/// Accounts take turns, so that neither a large request nor a fault in one holds up the rest.
pub(crate) async fn finish_requests(app: &App) -> Result<()> {
    let (mut outcome, mut stuck) = (Ok(()), Vec::new());
    loop {
        let waiting =
            unscoped::<PartnerAccount>()
                .filter(account::Column::Format.eq(PartnerFormat::Sandata))
                .filter(account::Column::Id.is_not_in(stuck.iter().copied()))
                .filter(account::Column::Id.in_subquery(
                    queued().select_only().column(batch::Column::AccountId).into_query(),
                ));
        let waiting = waiting.all(app.db()).await?;
        if waiting.is_empty() {
            return outcome;
        }
        for account in waiting {
            if let Err(fault) = take_turn(app, &account).await {
                outcome = Err(fault);
                stuck.push(account.id);
            }
        }
    }
}

async fn take_turn(app: &App, account: &PartnerAccount) -> Result<()> {
    let tx = app.begin(&account.actor()).await?;
    tx.lock::<Agency>(&[account.agency_id()]).await?;
    let oldest =
        queued().filter(batch::Column::AccountId.eq(account.id)).order_by_asc(batch::Column::Id);
    let Some(mut batch) = oldest.one(tx.db()).await? else { return Ok(()) };
    let records = record::of_batch(batch.id, RecordStatus::Queued)
        .limit(RECORDS_PER_TURN as u64)
        .all(tx.db())
        .await?;
    let settings = account.sandata_settings()?;
    let mut turn = Turn {
        tx: &tx,
        account,
        settings,
        profile: settings.in_force(),
        directory: Directory::load(&tx, account).await?,
        billing: Billing::load(tx.db()).await?,
    };
    let is_last = records.len() < RECORDS_PER_TURN;
    for mut record in records {
        let verdict = Rejection::catch(turn.apply(&mut record).await)?.and_then(|verdict| verdict);
        record.decide(&mut batch, verdict);
        tx.save(&record).await?;
    }
    if is_last {
        batch.status = BatchStatus::Finished;
    }
    batch.save(&tx, "applyPartnerBatch").await?;
    tx.commit().await
}

pub(super) fn typed<T: DeserializeOwned>(fields: Object) -> Result<T> {
    serde_json::from_value(fields.into())
        .map_err(|_| refuse(ErrorCode::InvalidInput, "", "A value of this record is out of range"))
}

impl Turn<'_> {
    async fn apply(&mut self, record: &mut PartnerRecord) -> Verdict {
        let sent: Object = serde_json::from_str(&self.tx.vault().open(&record.sent)?)?;
        let fields = match Reading::new(&self.profile, record.feed).record(&sent) {
            Ok(fields) => fields,
            // The account's settings have changed since it came.
            Err(rejection) => return Ok(Err(rejection)),
        };
        let key_field = match (record.feed, self.profile.is_california) {
            (Feed::Clients, false) => "ClientIdentifier",
            (Feed::Employees, false) => "EmployeeIdentifier",
            (Feed::Visits, _) => "VisitOtherID",
            (Feed::Clients, true) => "ClientMedicaidID",
            (Feed::Employees, true) => "EmployeeIDCustom1",
            (Feed::Schedules, _) => "ScheduleID",
        };
        let key =
            self.directory.key(record.feed, &reading::text(&fields, key_field).unwrap_or_default());
        (record.key_hash, record.sequence) =
            (Some(key.clone()), fields.get("SequenceID").and_then(|number| number.as_i64()));
        match (record.feed, self.profile.is_california) {
            (Feed::Visits, _) => self.visit(record, typed(fields)?).await,
            (Feed::Clients, true) => self.california_client(&key, fields).await,
            (Feed::Employees, true) => self.california_employee(&key, typed(fields)?).await,
            (Feed::Schedules, _) => self.california_schedule(&key, typed(fields)?).await,
            (feed, false) => match self
                .place(record, self.directory.stored(&key).and_then(|known| known.sequence))
                .await?
            {
                Ok(RecordStatus::Accepted) if feed == Feed::Clients => {
                    self.client(&key, typed(fields)?).await
                }
                Ok(RecordStatus::Accepted) => self.employee(&key, typed(fields)?).await,
                other => Ok(other),
            },
        }
    }

    /// Whether a record's sequence number makes it current, history or a duplicate.
    pub async fn place(&self, record: &PartnerRecord, current: Option<i64>) -> Verdict {
        let same = unscoped::<PartnerRecord>()
            .filter(record::Column::KeyHash.eq(record.key_hash.clone()))
            .filter(record::Column::AccountId.eq(record.account_id))
            .filter(record::Column::Sequence.eq(record.sequence));
        let is_older = record.sequence < current;
        Ok(
            match same.count(self.tx.db()).await? > 0
                || (is_older && self.settings.rejects_older_sequence)
            {
                true => Err(Rejection::of(
                    Reason::SeqDuplicate,
                    "SequenceID",
                    "Version number is duplicated or older than current",
                )),
                false if is_older => Ok(RecordStatus::History),
                false => Ok(RecordStatus::Accepted),
            },
        )
    }
}
