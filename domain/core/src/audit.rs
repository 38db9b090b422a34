//! The append-only record of who did what, and when.

use serde_json::Value as Json;

use crate::prelude::*;

pub use Model as AuditEvent;

id!(AuditEventId, "AuditEvent");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "audit_events")]
#[graphql(name = "AuditEventFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AuditEventId,
    /// When it happened.
    pub at: Instant,
    #[graphql(skip)]
    pub user_id: Option<UserId>,
    /// The user's name, or the part of the system that acted.
    pub actor: String,
    /// What was done: usually a mutation's name, or `accessDenied`, `signInFailed`, `download`.
    pub action: String,
    #[graphql(skip)]
    pub subject: Option<Reference>,
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    #[graphql(skip)]
    pub recipient_id: Option<PersonId>,
    #[graphql(skip)]
    pub provider_id: Option<PersonId>,
    /// The fields that changed. Money is in cents and time in minutes.
    pub changes: Document<Vec<FieldChange>>,
    /// A reason or other detail; for a disclosure, where it went and why.
    pub note: Option<String>,
}

record!(AuditEventId);
guarded!(ReadAudit, own: [], recipient: recipient_id, provider: provider_id);

/// One field's value before and after a change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct FieldChange {
    /// The stored field's name.
    pub field: String,
    /// Its value before, if it had one.
    pub before: Option<String>,
    /// Its value after, if it has one.
    pub after: Option<String>,
}

/// Until it is about a record, an event belongs to the actor's own organization.
pub(crate) fn event(actor: &Actor, at: Instant, action: &'static str) -> AuditEvent {
    AuditEvent {
        id: AuditEventId::default(),
        at,
        user_id: actor.user_id(),
        actor: actor.name().to_owned(),
        action: action.to_owned(),
        subject: None,
        organization_id: actor.organization_id(),
        recipient_id: None,
        provider_id: None,
        changes: Document::default(),
        note: None,
    }
}

impl AuditEvent {
    pub fn about<R: Guarded>(self, record: &R) -> Self {
        let parties = record.parties();
        Self {
            subject: Some(record.id().reference()),
            organization_id: parties.organization,
            recipient_id: parties.recipient,
            provider_id: parties.provider,
            ..self
        }
    }

    pub fn noting(self, note: impl Into<String>) -> Self {
        Self { note: Some(note.into()), ..self }
    }

    pub fn changing<T: Serialize>(mut self, before: &T, after: &T) -> Self {
        compare("", &json(before), &json(after), &mut self.changes);
        self
    }

    /// The change from one dated fact to another, with the days that the new one covers.
    pub(crate) fn restating<S: crate::db::timeline::Span>(
        self,
        before: Option<&S>,
        after: &S,
    ) -> Self {
        let days = after.days();
        let note = match days.end() {
            Some(end) => format!("from {} to {end}", days.first),
            None => format!("from {}", days.first),
        };
        let mut event = self.changing(&before, &Some(after)).noting(note);
        let bookkeeping = ["id", "starts_on", "ends_on", "recorded_at"];
        event
            .changes
            .retain(|c| !bookkeeping.contains(&c.field.as_str()) && !c.field.ends_with("_id"));
        event
    }
}

fn json(value: &impl Serialize) -> Json {
    serde_json::to_value(value).unwrap_or_default()
}

fn compare(path: &str, before: &Json, after: &Json, changes: &mut Vec<FieldChange>) {
    let child =
        |name: &str| if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") };
    match (before, after) {
        _ if before == after => {}
        (Json::Object(_) | Json::Null, Json::Object(fields)) => {
            for (name, value) in fields {
                compare(&child(name), &before[name], value, changes);
            }
        }
        (Json::Array(old), Json::Array(new)) if old.len() == new.len() => {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                // A list of days reads better by date than by position.
                let label = new["date"].as_str().map_or_else(|| index.to_string(), str::to_owned);
                compare(&child(&label), old, new, changes);
            }
        }
        _ => changes.push(FieldChange {
            field: path.to_owned(),
            before: text(before),
            after: text(after),
        }),
    }
}

fn text(value: &Json) -> Option<String> {
    match value {
        Json::Null => None,
        Json::String(text) => Some(text.clone()),
        other => Some(other.to_string()),
    }
}

/// Records something that changed nothing, such as a disclosure or a denial, in its own
/// transaction. Do not call it while holding another.
pub async fn record(
    app: &App,
    actor: &Actor,
    action: &'static str,
    describe: impl FnOnce(AuditEvent) -> AuditEvent,
) -> Result<()> {
    let tx = app.begin(actor).await?;
    tx.log(describe(tx.event(action)));
    tx.commit().await
}
