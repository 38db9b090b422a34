use almoner_core::prelude::*;
use chrono_tz::Tz;

use super::{CaptureMethod, Punch, VisitException, VisitReason, minutes_by_day};
use crate::billing::{self, Quantity};
use crate::capture::ClockEventId;
use crate::profiles::{
    AgencyId, AttendantId, EmployerId, PayerId, ScheduleId, ServiceAuthorizationId, shared,
};
use crate::texas::{Submission, TexasRecord};

pub use Model as Visit;

id!(VisitId, "Visit");
// The home-care crate owns assignments; a visit only points at one.
id!(AssignmentId, "Assignment");

code_enum! {
    /// Where a visit stands.
    pub enum VisitStatus {
        /// Clocked in and not yet out.
        Open,
        /// An agency's visit with an open exception.
        NeedsMaintenance,
        /// Complete. Only these count towards pay and billing.
        Verified,
        /// Withdrawn.
        Cancelled,
/// A partner's visit that is planned and not yet worked.
Scheduled,
/// A partner's visit that was worked, and is not to be billed.
Omitted,
/// A partner's visit that was planned and did not happen.
Missed,
    }
}

code_enum! {
    /// Where a visit came from.
    pub enum VisitSource {
        /// The API.
        Api,
        /// A spreadsheet.
        Spreadsheet,
        /// A Texas visit file. Its values are taken as given.
        TexasFile,
/// A vendor's Sandata-style feed. It is changed only there.
Sandata,
/// A vendor's HHAeXchange file. It is changed only there.
#[graphql(name = "HHAEXCHANGE")]
#[serde(rename = "HHAEXCHANGE")]
#[strum(serialize = "HHAEXCHANGE")]
HhaExchange,
}
}

impl VisitStatus {
    /// Those of a visit that takes up nobody's time.
    pub const NOT_WORKED: [Self; 4] =
        [Self::Cancelled, Self::Scheduled, Self::Omitted, Self::Missed];
}

impl VisitSource {
    /// Those for which Almoner is the aggregator.
    pub const PARTNERS: [Self; 2] = [Self::Sandata, Self::HhaExchange];

    pub fn is_partner(self) -> bool {
        Self::PARTNERS.contains(&self)
    }
}

/// What was done on a visit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "VisitService")]
pub struct Service {
    /// The program, such as `IHSS`. An agency's visit has `AGENCY`.
    pub program: String,
    /// The HCPCS procedure code, in programs that bill by one.
    pub procedure_code: Option<String>,
    /// That code's modifiers.
    pub modifiers: Vec<String>,
    /// The state's service group, in long-term care.
    pub service_group: Option<String>,
    /// The state's service code, in long-term care.
    pub service_code: Option<String>,
    /// The tasks done, such as `MEAL_PREP`.
    pub tasks: Vec<String>,
    /// ICD-10 codes, where a partner sent them.
    #[serde(default)]
    pub diagnoses: Vec<String>,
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
    /// Its start, or else its end, or else the start of its day. Visits sort by it.
    #[graphql(skip)]
    #[serde(skip)]
    pub first_at: Instant,
    /// The start that counts, after any correction. An agency's visit may lack one.
    pub started_at: Option<Instant>,
    /// The end that counts, after any correction.
    pub ended_at: Option<Instant>,
    /// Elapsed minutes between the two, each without its seconds. Zero until it is verified.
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

    /// An agency's visit ID with the state. An IHSS visit has none, nor any field from here on.
    pub number: Option<String>,
    #[graphql(skip)]
    pub attendant_id: Option<AttendantId>,
    #[graphql(skip)]
    pub payer_id: Option<PayerId>,
    #[graphql(skip)]
    pub employer_id: Option<EmployerId>,
    #[graphql(skip)]
    pub authorization_id: Option<ServiceAuthorizationId>,
    #[graphql(skip)]
    pub schedule_id: Option<ScheduleId>,
    #[graphql(skip)]
    pub arrival_id: Option<ClockEventId>,
    #[graphql(skip)]
    pub departure_id: Option<ClockEventId>,
    /// The place of service.
    pub place: Option<String>,
    /// Time within it that was spent on services outside EVV.
    pub non_evv_minutes: Minutes,
    /// The hours to bill, in quarters.
    pub bill_hours: Option<Quantity>,
    /// The units to bill.
    pub units: Option<Quantity>,
    /// What is doubtful about it.
    pub exceptions: Document<Vec<VisitException>>,
    /// Its reason codes, oldest first.
    pub reasons: Document<Vec<VisitReason>>,
    /// Free text.
    pub notes: Option<String>,
    /// Whether it is kept out of exports.
    pub do_not_export: bool,
    /// The first day on which changing it needs an unlock.
    pub locks_on: Option<Date>,
    /// What became of the last version that went to the aggregator. Null if none has.
    pub submission: Option<Submission>,
    /// That version. Null if it is to be sent again.
    pub sent_version: Option<i32>,
    /// The last version that the aggregator accepted.
    pub accepted_version: Option<i32>,
    /// It holds the profiles as they were, and a file's values as they came.
    #[graphql(skip)]
    #[serde(skip)]
    pub texas_record: Option<Document<TexasRecord>>,
}

record!(VisitId);
shared!(ReadVisits, own: [WorkerId, RecipientId], recipient: recipient_id, provider: worker_id);

impl Visit {
    pub const AGENCY_PROGRAM: &str = "AGENCY";

    /// A visit of which nothing is known yet but its parties and a time.
    pub(crate) fn blank(
        id: VisitId,
        organization_id: OrganizationId,
        (recipient_id, worker_id): (PersonId, PersonId),
        zone: Tz,
        first_at: Instant,
    ) -> Self {
        Self {
            id,
            organization_id,
            recipient_id,
            worker_id,
            assignment_id: None,
            source: VisitSource::Api,
            external_id: None,
            status: VisitStatus::Open,
            service: Document::default(),
            time_zone: zone.name().to_owned(),
            service_date: first_at.date_in(zone),
            first_at,
            started_at: None,
            ended_at: None,
            minutes: Minutes::ZERO,
            clock_in: None,
            clock_out: None,
            edited: false,
            version: 0,
            number: None,
            attendant_id: None,
            payer_id: None,
            employer_id: None,
            authorization_id: None,
            schedule_id: None,
            arrival_id: None,
            departure_id: None,
            place: None,
            non_evv_minutes: Minutes::ZERO,
            bill_hours: None,
            units: None,
            exceptions: Document::default(),
            reasons: Document::default(),
            notes: None,
            do_not_export: false,
            locks_on: None,
            submission: None,
            sent_version: None,
            accepted_version: None,
            texas_record: None,
        }
    }

    pub fn zone(&self) -> Result<Tz> {
        self.time_zone.parse().map_err(Error::fault)
    }

    /// Agencies' visits that are unverified, or rejected and not yet put right.
    pub fn needs_attention() -> Condition {
        let is_unverified = Condition::all()
            .add(Column::Status.is_in([VisitStatus::Open, VisitStatus::NeedsMaintenance]))
            .add(Column::AttendantId.is_not_null());
        let is_rejected = Condition::all()
            .add(Column::Submission.is_not_null())
            .add(Column::Submission.eq(Submission::Rejected))
            .add(Column::SentVersion.is_not_null())
            .add(sea_orm::ExprTrait::eq(
                Column::SentVersion.into_expr(),
                Column::Version.into_expr(),
            ));
        Condition::any().add(is_unverified).add(is_rejected)
    }

    /// None for an IHSS visit.
    pub fn agency_id(&self) -> Option<AgencyId> {
        self.attendant_id.map(|_| AgencyId(self.organization_id.0))
    }

    /// The start and end that count, if it has both.
    pub fn times(&self) -> Option<(Instant, Instant)> {
        self.started_at.zip(self.ended_at)
    }

    /// The arrival and the departure, where a device captured them.
    pub fn captured(&self) -> [Option<&Punch>; 2] {
        [&self.clock_in, &self.clock_out]
            .map(|side| side.as_deref().filter(|punch| punch.method != CaptureMethod::Manual))
    }

    /// The time between two captured clock events.
    pub fn actual_minutes(&self) -> Option<Minutes> {
        let [arrival, departure] = self.captured();
        Some(billing::elapsed(arrival?.at, departure?.at))
    }

    /// The bill hours that follow from its times.
    pub(crate) fn clocked_hours(&self) -> Option<Quantity> {
        self.times().map(|(start, end)| {
            billing::bill_hours(billing::elapsed(start, end), self.non_evv_minutes)
        })
    }

    pub(crate) fn bill(&mut self) {
        self.bill_hours = self.clocked_hours();
    }

    /// The time that counts towards pay, split at local midnight.
    pub fn payable_minutes(&self) -> Result<Vec<(Date, Minutes)>> {
        match self.times().filter(|_| self.status == VisitStatus::Verified) {
            Some((start, end)) => Ok(minutes_by_day(start, end, self.zone()?)),
            None => Ok(Vec::new()),
        }
    }

    /// Compared in whole minutes, so one visit may start in the minute when another ends. A visit
    /// with one end is only known to cover that minute.
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        let extent = |visit: &Self| {
            let start = visit
                .started_at
                .or(visit.ended_at.map(|end| end.plus(Minutes(-1))))?
                .without_seconds();
            Some((start, visit.ended_at.map_or(start.plus(Minutes(1)), Instant::without_seconds)))
        };
        let is_live = other.id != self.id && !VisitStatus::NOT_WORKED.contains(&other.status);
        is_live
            && extent(self)
                .zip(extent(other))
                .is_some_and(|((start, end), (from, to))| start < to && from < end)
    }
}
