use almoner_core::prelude::*;
use almoner_core::vault::Sealed;
use almoner_evv::partners::Billing;
use almoner_evv::visits::{Visit, VisitId, VisitStatus};

use super::one_line;
use crate::accounts::{PartnerAccount, PartnerAccountId};

code_enum! {
    /// Where a partner's visit stands, in the aggregator's words.
    pub enum PartnerVisitStatus {
        /// Planned, and not yet worked.
        Scheduled,
        /// Held by an open exception, or not yet ended.
        Incomplete,
        /// Complete. Only these are paid and billed.
        Verified,
        /// Worked, and not to be billed.
        Omit,
        /// Planned, and did not happen.
        Missed,
        /// Called off or deleted.
        Cancelled,
    }
}

impl From<PartnerVisitStatus> for VisitStatus {
    fn from(status: PartnerVisitStatus) -> Self {
        match status {
            PartnerVisitStatus::Scheduled => Self::Scheduled,
            PartnerVisitStatus::Incomplete => Self::NeedsMaintenance,
            PartnerVisitStatus::Verified => Self::Verified,
            PartnerVisitStatus::Omit => Self::Omitted,
            PartnerVisitStatus::Missed => Self::Missed,
            PartnerVisitStatus::Cancelled => Self::Cancelled,
        }
    }
}

/// An entry in a partner's change log. Its codes mean what the account's profile says.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct PartnerChange {
    /// Who made it.
    pub made_by: String,
    /// When, if the format says.
    pub at: Option<Instant>,
    /// The reason code.
    pub reason_code: Option<String>,
    /// The action or resolution code.
    pub action_code: Option<String>,
    /// Free text.
    pub memo: Option<String>,
}

/// What an aggregator shows of a visit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct PartnerVisitState {
    /// Where it stands.
    pub status: PartnerVisitStatus,
    /// The partner's codes of the exceptions that hold it.
    pub open_exceptions: Vec<i32>,
    /// The local date of its start.
    pub date: Date,
    /// Its planned start.
    pub scheduled_start: Option<Instant>,
    /// Its planned end.
    pub scheduled_end: Option<Instant>,
    /// The start that counts.
    pub started_at: Option<Instant>,
    /// The end that counts.
    pub ended_at: Option<Instant>,
    /// The seconds between the two, in whole minutes rounded down.
    pub minutes: Option<Minutes>,
    /// The current Sandata sequence number, in digits.
    pub sequence: Option<String>,
    /// Whether a time was entered by hand or changed.
    pub edited: bool,
    /// Whether an HHAeXchange row has billed it, which locks it.
    pub is_billed: bool,
    /// What joins it to the worker's visits with other clients at the same time.
    pub group_code: Option<String>,
    /// Whether it may overlap another, as shared care.
    pub is_shared_care: bool,
    /// The travel time asked for. It is a request, and not time worked.
    pub travel_time: Option<Minutes>,
    /// The change entries of its current version.
    pub changes: Vec<PartnerChange>,
}

impl PartnerVisitState {
    pub(crate) fn new(
        status: PartnerVisitStatus,
        date: Date,
        [started_at, ended_at]: [Option<Instant>; 2],
    ) -> Self {
        Self {
            status,
            open_exceptions: Vec::new(),
            date,
            scheduled_start: None,
            scheduled_end: None,
            started_at,
            ended_at,
            minutes: started_at
                .zip(ended_at)
                .map(|(start, end)| Minutes((end.0 - start.0).num_minutes())),
            sequence: None,
            edited: false,
            is_billed: false,
            group_code: None,
            is_shared_care: false,
            travel_time: None,
            changes: Vec::new(),
        }
    }
}

pub use Model as PartnerVisit;

id!(PartnerVisitId, "PartnerVisit");

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "partner_visits")]
#[graphql(name = "PartnerVisitFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PartnerVisitId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub account_id: PartnerAccountId,
    /// Its `VisitOtherID` or `Schedule ID`.
    pub key: String,
    #[graphql(skip)]
    pub sequence: Option<i64>,
    #[graphql(skip)]
    pub recipient_id: PersonId,
    /// None while it has no known worker.
    #[graphql(skip)]
    pub visit_id: Option<VisitId>,
    /// How it stands.
    pub state: Document<PartnerVisitState>,
    /// Its current record, with what earlier ones left standing.
    #[graphql(skip)]
    #[serde(skip)]
    pub current: Sealed,
}

record!(PartnerVisitId);
guarded!(ExchangeVisits, own: [], recipient: recipient_id);

/// A new current version of a partner's visit.
pub(crate) struct Version<'a> {
    pub key: &'a str,
    pub sequence: Option<i64>,
    pub recipient_id: PersonId,
    pub state: PartnerVisitState,
    pub current: String,
    /// Its parties, service and punches. None if it has no known worker.
    pub draft: Option<Visit>,
}

impl PartnerVisit {
    pub(crate) async fn find(
        db: &Connection,
        account: &PartnerAccount,
        key: &str,
    ) -> Result<Option<Self>> {
        Ok(unscoped::<Self>()
            .filter(Column::AccountId.eq(account.id))
            .filter(Column::Key.eq(key))
            .one(db)
            .await?)
    }

    /// Makes a version current, here and on the one visit. The caller has locked the agency.
    pub(crate) async fn keep(
        tx: &Tx,
        account: &PartnerAccount,
        billing: &Billing,
        known: Option<&Self>,
        version: Version<'_>,
    ) -> Result<Self> {
        let Version { key, sequence, recipient_id, state, current, draft } = version;
        let linked = unscoped::<Visit>()
            .filter(Visit::id_column().is_in(known.and_then(|known| known.visit_id)));
        let before = linked.one(tx.db()).await?;
        let after = match draft {
            Some(draft) => Some(Visit {
                external_id: Some(format!("{}/{key}", account.number)),
                status: state.status.into(),
                service_date: state.date,
                started_at: state.started_at,
                ended_at: state.ended_at,
                edited: state.edited,
                ..draft
            }),
            // Its worker is not known yet, or has been taken off it.
            None => before.clone().map(|before| Visit {
                status: if state.status == PartnerVisitStatus::Incomplete {
                    VisitStatus::NeedsMaintenance
                } else {
                    VisitStatus::Cancelled
                },
                ..before
            }),
        };
        let reason = state.changes.last().map(|change| {
            let parts = [Some(&change.made_by), change.reason_code.as_ref(), change.memo.as_ref()];
            one_line(&parts.into_iter().flatten().cloned().collect::<Vec<_>>().join(": "), 2000)
        });
        let visit_id = match after {
            Some(after) => {
                Some(billing.keep_visit(tx, before.as_ref(), after, reason.as_deref()).await?.id)
            }
            None => None,
        };
        let kept = Self {
            id: match known {
                Some(known) => known.id,
                None => tx.next_id::<Self>().await?,
            },
            organization_id: account.organization_id,
            account_id: account.id,
            key: key.to_owned(),
            sequence,
            recipient_id,
            visit_id,
            state: Document(state),
            current: tx.vault().seal(&current)?,
        };
        tx.save(&kept).await.map(|()| kept)
    }
}
