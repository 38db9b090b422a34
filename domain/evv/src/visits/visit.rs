use almoner_core::prelude::*;
use chrono_tz::Tz;

use super::{Punch, minutes_by_day};

pub use Model as Visit;

id!(VisitId, "Visit");
// The home-care crate owns assignments; a visit only points at one.
id!(AssignmentId, "Assignment");

code_enum! {
    /// Where a visit stands.
    pub enum VisitStatus {
        /// Clocked in and not yet out.
        Open,
        /// Complete. Only these count towards pay.
        Verified,
        /// Withdrawn.
        Cancelled,
    }
}

code_enum! {
    /// Where a visit came from.
    pub enum VisitSource {
        /// The API.
        Api,
        /// A spreadsheet.
        Spreadsheet,
    }
}

/// What was done on a visit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "VisitService")]
pub struct Service {
    /// The program, such as `IHSS`.
    pub program: String,
    /// The HCPCS procedure code, in programs that bill by one.
    pub procedure_code: Option<String>,
    /// That code's modifiers.
    pub modifiers: Vec<String>,
    /// The tasks done, such as `MEAL_PREP`.
    pub tasks: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "visits")]
#[graphql(name = "VisitFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: VisitId,
    /// The county, office or agency that it belongs to.
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub recipient_id: PersonId,
    #[graphql(skip)]
    pub worker_id: PersonId,
    #[graphql(skip)]
    pub assignment_id: Option<AssignmentId>,
    /// Where it came from.
    pub source: VisitSource,
    /// The sender's own key for it.
    pub external_id: Option<String>,
    /// Where it stands.
    pub status: VisitStatus,
    /// What was done.
    pub service: Document<Service>,
    /// The IANA zone in which its days are counted.
    pub time_zone: String,
    /// The local date of its start.
    pub service_date: Date,
    /// The start that counts, after any correction.
    pub started_at: Instant,
    /// The end that counts, after any correction.
    pub ended_at: Option<Instant>,
    /// Elapsed minutes between the two, each without its seconds. Zero while open.
    pub minutes: Minutes,
    /// The arrival as it was captured.
    #[serde(skip)]
    pub clock_in: Option<Document<Punch>>,
    /// The departure as it was captured.
    #[serde(skip)]
    pub clock_out: Option<Document<Punch>>,
    /// Whether any of it was entered by hand or corrected.
    pub edited: bool,
    /// Rises with each change; pass it as `expectedVersion`.
    pub version: i32,
}

record!(VisitId);
guarded!(ReadVisits, own: [WorkerId, RecipientId], recipient: recipient_id, provider: worker_id);

impl Visit {
    pub fn zone(&self) -> Result<Tz> {
        self.time_zone.parse().map_err(Error::fault)
    }

    /// The time that counts towards pay, split at local midnight.
    pub fn payable_minutes(&self) -> Result<Vec<(Date, Minutes)>> {
        match self.ended_at.filter(|_| self.status == VisitStatus::Verified) {
            Some(end) => Ok(minutes_by_day(self.started_at, end, self.zone()?)),
            None => Ok(Vec::new()),
        }
    }
}
