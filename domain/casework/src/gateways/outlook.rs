//! The Outlook calls of Microsoft Graph v1.0. Every time is in UTC.

use std::collections::HashMap;

use chrono::NaiveDateTime;
use reqwest::Method;
use serde_json::json;

use super::graph::Page;
use super::{GraphClient, Setback};
use crate::messages::Message;
use crate::prelude::*;

/// The limits of one `getSchedule` call.
const MOST_MAILBOXES: usize = 20;
const MOST_MINUTES: i64 = 61 * 24 * 60;

/// From the first instant up to, and not including, the second.
pub(crate) type Span = (Instant, Instant);

pub(crate) struct EventDetails {
    pub subject: String,
    pub text: String,
    pub place: String,
    pub span: Span,
    pub transaction_id: String,
}

/// An event on a worker's Outlook calendar. Its subject is not read.
#[derive(Clone, Debug, SimpleObject)]
pub struct OutlookEvent {
    /// Graph's id for it.
    pub event_id: String,
    /// The value by which Graph knows a repeated create.
    pub transaction_id: Option<String>,
    /// When it starts.
    pub starts_at: Option<Instant>,
    /// When it ends.
    pub ends_at: Option<Instant>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Event {
    id: String,
    transaction_id: Option<String>,
    start: Option<Moment>,
    end: Option<Moment>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Moment {
    date_time: NaiveDateTime,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Schedule {
    schedule_id: String,
    availability_view: Option<String>,
    error: Option<Json>,
}

fn moment(at: Instant) -> Json {
    json!({ "dateTime": at.0.format("%Y-%m-%dT%H:%M:%S").to_string(), "timeZone": "UTC" })
}

impl GraphClient<'_> {
    /// It has no attendees, since Graph would invite them.
    pub async fn create_event(
        &self,
        mailbox: &str,
        event: &EventDetails,
    ) -> Result<String, Setback> {
        let body = json!({
            "subject": event.subject,
            "body": { "contentType": "text", "content": event.text },
            "start": moment(event.span.0),
            "end": moment(event.span.1),
            "location": { "displayName": event.place },
            "showAs": "busy",
            "sensitivity": "private",
            "transactionId": event.transaction_id,
        });
        Ok(self
            .call(Method::POST, self.url(mailbox, &["events"])?, Some(body))
            .await?
            .json::<Event>()
            .await?
            .id)
    }

    pub async fn move_event(
        &self,
        mailbox: &str,
        id: &str,
        event: &EventDetails,
    ) -> Result<(), Setback> {
        let body = json!({ "start": moment(event.span.0), "end": moment(event.span.1), "location": { "displayName": event.place } });
        self.call(Method::PATCH, self.url(mailbox, &["events", id])?, Some(body)).await.map(drop)
    }

    /// One that is already gone is as good as cancelled.
    pub async fn cancel_event(&self, mailbox: &str, id: &str) -> Result<(), Setback> {
        match self
            .call(Method::POST, self.url(mailbox, &["events", id, "cancel"])?, Some(json!({})))
            .await
        {
            Err(setback) if !setback.is_not_found() => Err(setback),
            _ => Ok(()),
        }
    }

    pub async fn events(
        &self,
        mailbox: &str,
        (from, to): Span,
    ) -> Result<Vec<OutlookEvent>, Setback> {
        let mut url = self.url(mailbox, &["calendarView"])?;
        url.query_pairs_mut()
            .append_pair("startDateTime", &from.to_string())
            .append_pair("endDateTime", &to.to_string())
            .append_pair("$select", "id,transactionId,start,end");
        let at =
            |moment: Option<Moment>| moment.map(|moment| Instant::new(moment.date_time.and_utc()));
        let shown = |it: Event| OutlookEvent {
            event_id: it.id,
            transaction_id: it.transaction_id,
            starts_at: at(it.start),
            ends_at: at(it.end),
        };
        Ok(self.list(url).await?.into_iter().map(shown).collect())
    }

    /// For each mailbox, whether each interval from the start is free. One that Graph could not read is left out.
    pub async fn availability(
        &self,
        mailboxes: &[String],
        (from, to): Span,
        interval: i64,
    ) -> Result<HashMap<String, Vec<bool>>, Setback> {
        let mut views: HashMap<_, _> =
            mailboxes.iter().map(|mailbox| (mailbox.clone(), Vec::new())).collect();
        let (mut start, intervals) = (from, MOST_MINUTES / interval);
        while start < to {
            let end = start.plus(Minutes(intervals * interval)).min(to);
            for mailboxes in mailboxes.chunks(MOST_MAILBOXES) {
                let body = json!({ "schedules": mailboxes, "startTime": moment(start), "endTime": moment(end), "availabilityViewInterval": interval });
                let url = self.url(&self.settings.mailbox, &["calendar", "getSchedule"])?;
                let found: Page<Schedule> =
                    self.call(Method::POST, url, Some(body)).await?.json().await?;
                for mailbox in mailboxes {
                    let schedule = found.value.iter().find(|it| {
                        it.schedule_id.eq_ignore_ascii_case(mailbox) && it.error.is_none()
                    });
                    match schedule
                        .and_then(|it| it.availability_view.as_deref())
                        .zip(views.get_mut(mailbox))
                    {
                        // 4 is working elsewhere, which one of Microsoft's pages gives as 0.
                        Some((digits, view)) => {
                            let free = digits.chars().map(|digit| matches!(digit, '0' | '4'));
                            view.extend(
                                free.chain(std::iter::repeat(false)).take(intervals as usize),
                            );
                        }
                        None => drop(views.remove(mailbox)),
                    }
                }
            }
            start = end;
        }
        Ok(views)
    }

    /// It takes no idempotency key, so a try that went unanswered may be delivered twice.
    pub async fn send_mail(&self, email: &Message) -> Result<(), Setback> {
        let body = json!({ "message": {
            "subject": email.subject,
            "body": { "contentType": "text", "content": email.body },
            "toRecipients": [{ "emailAddress": { "address": email.address } }],
        } });
        self.call(Method::POST, self.url(&self.settings.mailbox, &["sendMail"])?, Some(body))
            .await
            .map(drop)
    }
}
