//! Taking a request: whose it is, the first stage of checks, and storing it before it is answered.

use almoner_core::prelude::*;
use almoner_core::vault::checksum;
use serde_json::value::RawValue;

use super::answer::{self, Answer, Moment};

use super::reading::{self, Object, Reading};
use crate::accounts::{PartnerAccount, credential};
use crate::received::{
    BatchStatus, Feed, Judged, PartnerBatch, PartnerRecord, Reason, Rejection, batch, record,
    same_number,
};

pub const LARGEST_BODY: usize = 64 << 20;
pub(crate) const MOST_RECORDS: usize = 5000;

/// Where one feed is posted. Its status is at `/status` beneath.
#[derive(Clone, Copy)]
pub struct Route {
    pub path: &'static str,
    feed: Feed,
    is_california: bool,
}

impl Route {
    pub const ALL: [Self; 6] = [
        Self {
            path: "/interfaces/intake/employees/rest/api/v1.1",
            feed: Feed::Employees,
            is_california: false,
        },
        Self {
            path: "/interfaces/intake/clients/rest/api/v1.1",
            feed: Feed::Clients,
            is_california: false,
        },
        Self {
            path: "/interfaces/intake/visits/rest/api/v1.1",
            feed: Feed::Visits,
            is_california: false,
        },
        Self {
            path: "/interfaces/intake/employees/rest/api/v1/evv",
            feed: Feed::Employees,
            is_california: true,
        },
        Self {
            path: "/interfaces/intake/clients/rest/api/v1.1/evv",
            feed: Feed::Clients,
            is_california: true,
        },
        Self {
            path: "/interfaces/intake/schedules/rest/api/v1/evv",
            feed: Feed::Schedules,
            is_california: true,
        },
    ];

    pub(crate) fn path_of(feed: Feed) -> &'static str {
        Self::ALL.iter().find(|route| route.feed == feed).map_or("", |route| route.path)
    }
}

/// A vendor that has shown its credential, with the accounts that its request may be for.
pub struct Caller {
    accounts: Vec<PartnerAccount>,
    username: String,
    route: Route,
}

/// A record, and its text as it came.
struct Sent<'a> {
    text: &'a str,
    fields: Object,
}

fn forbidden(message: &str) -> Error {
    refuse(ErrorCode::Forbidden, "", message)
}

impl Caller {
    /// `account` and `entity_guid` are the headers of those names.
    pub async fn identify(
        app: &App,
        route: Route,
        (username, password): (&str, &str),
        account: Option<&str>,
        entity_guid: Option<&str>,
    ) -> Result<Self> {
        let credential = credential::authenticate(app, username, password).await?;
        let mut accounts = app
            .db()
            .matching(
                unscoped::<PartnerAccount>().order_by_asc(PartnerAccount::id_column()),
                PartnerAccount::id_column(),
                &credential.account_ids,
            )
            .await?;
        accounts.retain(|held| {
            held.is_active && account.is_none_or(|named| same_number(named, &held.number))
        });
        let is_own = |guid: &str| {
            credential.entity_guid.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(guid))
        };
        if accounts.is_empty()
            || (account.is_none() && entity_guid.is_some_and(|guid| !is_own(guid)))
        {
            return Err(forbidden("this credential does not open that account"));
        }
        if accounts.len() > 1 && entity_guid.is_none() {
            return Err(forbidden(
                "this credential opens several accounts; send the Account or EntityGuid header",
            ));
        }
        accounts.retain(|held| {
            held.sandata
                .as_ref()
                .is_some_and(|settings| settings.is_california() == route.is_california)
        });
        if accounts.is_empty() {
            return Err(refuse(
                ErrorCode::NotFound,
                "",
                "the account's profile does not use this route; California's end in /evv, and others' do not",
            ));
        }
        Ok(Self { accounts, username: credential.username, route })
    }

    pub async fn post(&self, app: &App, body: &[u8]) -> Result<Answer> {
        let read = records_of(body);
        let first = read.as_ref().ok().and_then(|(records, _)| records.first());
        let named = self
            .accounts
            .iter()
            .find(|account| first.is_some_and(|first| is_from(account, &first.fields)));
        let account = named.unwrap_or(&self.accounts[0]);

        let tx = app.begin(&Actor::system(&format!("partner {}", self.username))).await?;
        // Its key is drawn under this lock, so that keys are in order of arrival.
        tx.lock::<PartnerAccount>(&[account.id]).await?;
        let uuid = uuid::Builder::from_random_bytes(rand::random()).into_uuid().to_string();
        let mut batch =
            PartnerBatch::new(&tx, account, self.route.feed, uuid, checksum(body)).await?;
        let records = match read {
            Ok((records, is_lone)) => first_stage(&tx, account, &mut batch, &records, is_lone)?,
            Err(failure) => {
                batch.fail(failure);
                Vec::new()
            }
        };
        batch.save(&tx, "receivePartnerBatch").await?;
        record::insert(&tx, records).await?;
        tx.commit().await?;
        answer::of(app, account, &batch, Moment::Post).await
    }

    pub async fn status(&self, app: &App, uuid: &str) -> Result<Answer> {
        let unknown = || not_found("uuid", "request with this uuid");
        let uuid = uuid::Uuid::try_parse(uuid).map_err(|_| unknown())?.to_string();
        let named = unscoped::<PartnerBatch>()
            .filter(batch::Column::Name.eq(uuid))
            .filter(batch::Column::Feed.eq(self.route.feed));
        let batch = named.one(app.db()).await?.ok_or_else(unknown)?;
        let account = self
            .accounts
            .iter()
            .find(|account| account.id == batch.account_id)
            .ok_or_else(unknown)?;
        answer::of(app, account, &batch, Moment::Status).await
    }
}

/// The records, and whether they were one object with no array around it.
fn records_of(body: &[u8]) -> Judged<(Vec<Sent<'_>>, bool)> {
    let bad = |cause: serde_json::Error| {
        let place = format!("line {}, column {}", cause.line(), cause.column());
        Rejection::new(
            Reason::BadBody,
            format!("The body is not a JSON array of records ({place})."),
        )
    };
    let whole: &RawValue =
        serde_json::from_slice(body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(body)).map_err(bad)?;
    let is_lone = whole.get().starts_with('{');
    let texts: Vec<&RawValue> =
        if is_lone { vec![whole] } else { serde_json::from_str(whole.get()).map_err(bad)? };
    if !(1..=MOST_RECORDS).contains(&texts.len()) {
        return Err(Rejection::new(
            Reason::BatchSize,
            format!("Send 1 to {MOST_RECORDS} records; this request has {}.", texts.len()),
        ));
    }
    let records = texts.into_iter().map(|raw| {
        Ok(Sent { text: raw.get(), fields: serde_json::from_str(raw.get()).map_err(bad)? })
    });
    Ok((records.collect::<Judged<_>>()?, is_lone))
}

fn is_from(account: &PartnerAccount, record: &Object) -> bool {
    let Some(settings) = account.sandata.as_deref() else { return false };
    if settings.is_california() {
        return reading::text(record, "Account")
            .is_some_and(|number| same_number(&number, &account.number));
    }
    reading::get(record, "ProviderIdentification").and_then(|value| value.as_object()).is_some_and(
        |provider| {
            reading::text(provider, "ProviderQualifier") == settings.provider_qualifier
                && reading::text(provider, "ProviderID") == settings.provider_id
        },
    )
}

fn label(record: &Object) -> String {
    let parts = [
        "VisitOtherID",
        "ScheduleID",
        "ClientFirstName",
        "ClientLastName",
        "EmployeeFirstName",
        "EmployeeLastName",
    ];
    parts.into_iter().filter_map(|part| reading::text(record, part)).collect::<Vec<_>>().join(" ")
}

fn first_stage(
    tx: &Tx,
    account: &PartnerAccount,
    batch: &mut PartnerBatch,
    sent: &[Sent<'_>],
    is_lone: bool,
) -> Result<Vec<PartnerRecord>> {
    let profile = account.sandata_settings()?.in_force();
    batch.record_count = sent.len() as i32;
    if !sent.iter().all(|sent| is_from(account, &sent.fields)) {
        let field = if profile.is_california { "Account" } else { "ProviderIdentification" };
        let message = format!(
            "ERROR: The {field} of every record must be that of the account. The record is being rejected."
        );
        batch.fail(Rejection::of(Reason::ProviderMismatch, field, message));
    }
    let mut records = Vec::new();
    for (position, sent) in (1..).zip(sent) {
        // Another provider's names are not for this agency to read.
        let label =
            if is_from(account, &sent.fields) { label(&sent.fields) } else { String::new() };
        let mut record = PartnerRecord::new(tx, batch, position, &label, sent.text)?;
        let mut reading = Reading::new(&profile, batch.feed);
        if is_lone {
            reading.variant("body", "is one record, and not an array");
        }
        if let Some(rejection) =
            batch.failure.as_deref().cloned().or_else(|| reading.record(&sent.fields).err())
        {
            record.decide(batch, Err(rejection));
        }
        record.warnings = Document(reading.warnings);
        records.push(record);
    }
    if batch.status == BatchStatus::Queued && batch.judged() == batch.record_count {
        batch.status = BatchStatus::Finished;
    }
    Ok(records)
}
