use almoner_core::prelude::*;

use crate::profiles::{AttendantId, BillCodeId};
use crate::visits::Punch;

pub use Model as ClockEvent;

id!(ClockEventId, "ClockEvent");

code_enum! {
    /// Which end of a visit a clock event is.
    pub enum ClockDirection {
        /// An arrival.
        In,
        /// A departure.
        Out,
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "clock_events")]
#[graphql(name = "ClockEventFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ClockEventId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub attendant_id: AttendantId,
    #[graphql(skip)]
    pub worker_id: PersonId,
    /// None if the agency has no member with the number that was entered.
    #[graphql(skip)]
    pub recipient_id: Option<PersonId>,
    #[graphql(skip)]
    pub bill_code_id: Option<BillCodeId>,
    /// The member's EVV ID, as it was entered.
    pub member_number: String,
    /// Which end of a visit it is.
    pub direction: ClockDirection,
    #[graphql(skip)]
    pub at: Instant,
    /// What was captured.
    #[serde(skip)]
    pub punch: Document<Punch>,
    /// For a departure, the time spent on services outside EVV.
    pub non_evv_minutes: Minutes,
    /// Whether it came just after another of its kind, and so changed no visit.
    pub is_repeat: bool,
    /// When it reached us.
    pub received_at: Instant,
}

record!(ClockEventId);
guarded!(ReadVisits, own: [WorkerId], recipient: recipient_id, provider: worker_id);
