//! Sending Sandata-style JSON: employees, then clients, then visits.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use almoner_core::prelude::*;
use almoner_core::remote::{self, Clients};
use almoner_evv::profiles::{AttendantId, MemberId};
use reqwest::{Method, StatusCode};
use serde_json::Value;

use super::running::trouble;
use super::shipment::Verdict;
use super::staging::{Staging, Subject};
use super::{DeliveryStatus, Destination, SandataDestination, Shipment, ShipmentStatus, outgoing};
use crate::received::Feed;
use crate::sandata::writing::{Draft, Writer};
use crate::sandata::{DUPLICATE_CODE, LARGEST_BODY, MOST_RECORDS, Route, WAIT};

const TIMEOUT: Duration = Duration::from_secs(120);

/// The records of the next request.
struct Request<'a> {
    staging: Staging<'a>,
    writer: Writer<'a>,
    records: Vec<Value>,
}

impl Request<'_> {
    fn offer(&mut self, subject: Subject, person: PersonId, draft: &Draft<'_>) -> Result<()> {
        if self.records.len() == MOST_RECORDS
            || !self.staging.is_news(subject, person, &self.writer.contents(draft)?)?
        {
            return Ok(());
        }
        let (sequence, is_update) = (
            self.staging.next_sequence(),
            !self.staging.delivery(subject, person).partner_keys.is_empty(),
        );
        match self.writer.checked(draft, sequence, is_update)? {
            Ok(record) => {
                self.records.push(record);
                self.staging.pack(subject, draft.key(), Some(sequence));
            }
            Err(flaw) => self
                .staging
                .delivery(subject, person)
                .mark(DeliveryStatus::Held, Some(flaw.message)),
        }
        Ok(())
    }
}

pub(super) async fn stage<'a>(staging: Staging<'a>, to: &'a SandataDestination) -> Result<bool> {
    let tx = staging.tx;
    let mut request = Request { staging, writer: Writer::new(to), records: Vec::new() };
    // Those who were sent before are looked at again, in case their profiles have changed.
    let mut attendants: BTreeSet<_> =
        request.staging.subjects(Feed::Employees).map(AttendantId).collect();
    let mut members: BTreeSet<_> = request.staging.subjects(Feed::Clients).map(MemberId).collect();
    let mut visits = Vec::new();
    while let Some(page) = request.staging.next_page().await? {
        visits.extend(page);
    }
    attendants.extend(visits.iter().map(|outgoing| outgoing.worker.attendant.id));
    members.extend(visits.iter().map(|outgoing| outgoing.client.member.id));

    for (id, worker) in
        BTreeMap::from_iter(outgoing::workers(tx, &Vec::from_iter(attendants)).await?)
    {
        request.offer((Feed::Employees, id.0), worker.person.id, &Draft::Employee(&worker))?;
    }
    if request.records.is_empty() {
        for (id, client) in
            BTreeMap::from_iter(outgoing::clients(tx.db(), &Vec::from_iter(members)).await?)
        {
            request.offer((Feed::Clients, id.0), client.person.id, &Draft::Client(&client))?;
        }
    }
    let are_people_settled = request.records.is_empty();
    for outgoing in visits.iter().filter(|_| are_people_settled) {
        let people = [
            (
                "employee",
                (Feed::Employees, outgoing.worker.attendant.id.0),
                outgoing.worker.person.id,
            ),
            ("client", (Feed::Clients, outgoing.client.member.id.0), outgoing.client.person.id),
        ];
        let missing = people.into_iter().find_map(|(who, subject, person)| {
            let theirs = request.staging.delivery(subject, person);
            theirs.partner_keys.is_empty().then(|| {
                format!(
                    "Its {who} has not been accepted. {}",
                    theirs.reason.as_deref().unwrap_or_default()
                )
            })
        });
        let (subject, person) = ((Feed::Visits, outgoing.visit.id.0), outgoing.visit.recipient_id);
        match missing {
            Some(why) => {
                request.staging.delivery(subject, person).mark(DeliveryStatus::Held, Some(why))
            }
            None => request.offer(subject, person, &Draft::Visit(outgoing))?,
        }
    }
    let body = serde_json::to_string(&request.records)?;
    request.staging.finish(None, &body).await
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Answer {
    id: Option<String>,
    status: Option<String>,
    message_summary: Option<String>,
    message_detail: Option<String>,
    data: Value,
}

impl Answer {
    /// Any entry with a message is a rejection, whatever `status` says. Each is by its sequence number.
    fn rejections(&self, may_have_arrived_before: bool) -> BTreeMap<Option<i64>, Verdict> {
        let entries = self.data.as_array().into_iter().flatten().filter_map(|entry| {
            let message = entry["ErrorMessage"].as_str().filter(|message| !message.is_empty())?;
            let is_duplicate = entry["ErrorCode"].to_string().trim_matches('"') == DUPLICATE_CODE;
            let verdict = if is_duplicate && may_have_arrived_before {
                Verdict::Unknown
            } else {
                Verdict::Rejected(message.to_owned())
            };
            Some((entry["SequenceID"].to_string().trim_matches('"').parse().ok(), verdict))
        });
        entries.collect()
    }

    fn is_waiting(&self) -> bool {
        self.message_summary.as_deref() == Some(WAIT) || self.data["message"] == WAIT
    }

    fn refusal(&self) -> Verdict {
        Verdict::Rejected(
            [&self.message_summary, &self.message_detail]
                .into_iter()
                .flatten()
                .cloned()
                .collect::<Vec<_>>()
                .join(" "),
        )
    }
}

/// None if the destination does not know the request that was asked after.
async fn call(
    app: &App,
    clients: &Clients,
    to: &SandataDestination,
    shipment: &Shipment,
) -> Result<Option<Answer>> {
    let mut url = url::Url::parse(&format!("{}{}", to.base_url, Route::path_of(shipment.feed)))
        .map_err(Error::fault)?;
    let request = match &shipment.name {
        Some(uuid) => {
            url.set_path(&format!("{}/status", url.path()));
            url.query_pairs_mut().append_pair("uuid", uuid);
            clients.request(Method::GET, url).await?
        }
        None => clients
            .request(Method::POST, url)
            .await?
            .header("content-type", "application/json")
            .body(app.vault.open(&shipment.body)?),
    };
    let password = remote::secret(app, &to.secret_name).map_err(trouble)?;
    let unreachable = |cause: reqwest::Error| {
        trouble(format!("the aggregator could not be reached: {}", cause.without_url()))
    };
    let mut response = request
        .basic_auth(&to.username, Some(password))
        .header("account", &to.account)
        .timeout(TIMEOUT)
        .send()
        .await
        .map_err(unreachable)?;
    match response.status() {
        StatusCode::NOT_FOUND if shipment.name.is_some() => return Ok(None),
        // These records would only be refused again, and hold up the rest.
        status @ (StatusCode::BAD_REQUEST | StatusCode::PAYLOAD_TOO_LARGE)
            if shipment.name.is_none() =>
        {
            return Ok(Some(Answer {
                message_summary: Some(format!("The aggregator answered {status}.")),
                ..Answer::default()
            }));
        }
        status if !status.is_success() => {
            return Err(trouble(format!(
                "the aggregator answered {status}; check the URL, the account and the credential"
            )));
        }
        _ => {}
    }
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await.map_err(unreachable)? {
        body.extend(chunk);
        if body.len() > 2 * LARGEST_BODY {
            return Err(trouble("the aggregator's answer is too large"));
        }
    }
    let answer =
        serde_json::from_slice(&body).ok().filter(|answer: &Answer| answer.status.is_some());
    answer
        .map(Some)
        .ok_or_else(|| trouble("the aggregator's answer is not Sandata's envelope; check the URL"))
}

pub(super) async fn follow(
    app: &App,
    clients: &Clients,
    (destination, to): (&Destination, &SandataDestination),
    shipment: &mut Shipment,
) -> Result<()> {
    let is_posting = shipment.status == ShipmentStatus::Unsent;
    // The attempt is counted first, since it may arrive though no answer does.
    if is_posting && !shipment.advance(app, destination, |shipment| shipment.attempts += 1).await? {
        return Ok(());
    }
    let (called, now) = (call(app, clients, to, shipment).await, app.clock.now());
    let answer =
        if shipment.has_waited_too_long(now) { called.unwrap_or_default() } else { called? };
    let change = |shipment: &mut Shipment| match answer {
        Some(answer) if is_posting || !answer.is_waiting() => {
            let rejections = answer.rejections(shipment.attempts > 1);
            if is_posting {
                (shipment.status, shipment.sent_at, shipment.name) = (
                    ShipmentStatus::Awaiting,
                    Some(now),
                    answer.id.as_deref().map(|id| crate::received::one_line(id, 100)),
                );
            }
            let is_refused = shipment.name.is_none()
                || (answer.status.as_deref() != Some("SUCCESS") && rejections.is_empty());
            // A rejection that names none of our records could be any of them.
            let is_unclear = rejections
                .keys()
                .any(|sequence| shipment.pieces.iter().all(|piece| piece.sequence != *sequence));
            let rest = if is_refused || (is_unclear && !is_posting) {
                Some(answer.refusal())
            } else {
                (!is_posting).then_some(Verdict::Accepted)
            };
            shipment.judge(|_, piece| rejections.get(&piece.sequence).cloned().or(rest.clone()));
        }
        _ if shipment.has_waited_too_long(now) => shipment.judge(|_, _| Some(Verdict::Unknown)),
        _ => {}
    };
    shipment.advance(app, destination, change).await.map(drop)
}
