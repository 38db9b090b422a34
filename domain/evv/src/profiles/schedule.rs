use almoner_core::prelude::*;
use chrono_tz::Tz;

use super::{
    AgencyId, Attendant, AttendantId, BillCode, BillCodeId, EmployerId, Fits, MemberId, PayerId,
    Profile, authorization, generated, member, own_agency, shared,
};
use crate::billing::{Quantity, elapsed, rounded};

pub use Model as Schedule;

id!(ScheduleId, "Schedule");

/// The Texas file has two digits for them.
const MOST_HOURS: Quantity = Quantity(9975);

code_enum! {
    /// What a visit must do to match its schedule.
    pub enum ScheduleKind {
        /// Start and end near the scheduled times, and round to the scheduled hours.
        DailyFixed,
        /// Be on that day, and round to the scheduled hours.
        DailyVariable,
        /// Keep the week's bill hours within the scheduled hours.
        WeeklyVariable,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "schedules")]
#[graphql(name = "ScheduleFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ScheduleId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub payer_id: Option<PayerId>,
    #[graphql(skip)]
    pub employer_id: Option<EmployerId>,
    #[graphql(skip)]
    pub recipient_id: PersonId,
    #[graphql(skip)]
    pub attendant_id: Option<AttendantId>,
    #[graphql(skip)]
    pub worker_id: Option<PersonId>,
    #[graphql(skip)]
    pub bill_code_id: Option<BillCodeId>,
    /// Its schedule ID, unique in the agency.
    pub number: String,
    /// What a visit must do to match it.
    pub kind: ScheduleKind,
    /// Its day, or the first of its seven days.
    pub date: Date,
    /// When the visit is to start.
    pub starts_at: Option<Instant>,
    /// When it is to end.
    pub ends_at: Option<Instant>,
    /// The hours of the day or week.
    pub hours: Quantity,
    /// Where it is to be.
    pub place: Option<String>,
    /// Whether it has been called off.
    pub is_cancelled: bool,
}

record!(ScheduleId);
shared!(ReadEvvProfiles, own: [WorkerId], recipient: recipient_id, provider: worker_id);

impl Schedule {
    pub fn days(&self) -> Days {
        let length = if self.kind == ScheduleKind::WeeklyVariable { 6 } else { 0 };
        Days { first: self.date, last: self.date.plus_days(length) }
    }
}

/// One day's or one week's planned care. Giving a schedule ID that the agency has corrects it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordScheduleInput {
    /// The agency.
    pub agency_id: AgencyId,
    /// One of its members.
    pub member_id: MemberId,
    /// Its schedule ID. A new one by default.
    pub number: Option<String>,
    /// What a visit must do to match it.
    pub kind: ScheduleKind,
    /// Its day, or the first of its seven days.
    pub date: Date,
    /// When the visit is to start. A fixed schedule needs this.
    pub starts_at: Option<Instant>,
    /// When it is to end: by midnight, so a night takes two schedules.
    pub ends_at: Option<Instant>,
    /// The hours, in quarters. By default those between the two times.
    pub hours: Option<Quantity>,
    /// Who is to go.
    pub attendant_id: Option<AttendantId>,
    /// The service. By default any.
    pub bill_code_id: Option<BillCodeId>,
    /// Where it is to be.
    pub place: Option<String>,
    /// Whether it is called off.
    #[graphql(default)]
    pub is_cancelled: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl RecordScheduleInput {
    fn hours(&self, zone: Tz) -> Result<Quantity> {
        let invalid = |field, message| Err(refuse(ErrorCode::InvalidInput, field, message));
        let between = match (self.kind, self.starts_at, self.ends_at) {
            (ScheduleKind::DailyVariable | ScheduleKind::WeeklyVariable, None, None) => None,
            (ScheduleKind::WeeklyVariable, ..) => {
                return invalid("startsAt", "a week has no times; leave them out");
            }
            (_, Some(start), Some(end)) => {
                if start.date_in(zone) != self.date
                    || end <= start
                    || end > self.date.plus_days(1).start_in(zone)
                {
                    return invalid(
                        "endsAt",
                        "it must start on its date and end later, by midnight; a night takes two schedules",
                    );
                }
                Some(rounded(elapsed(start, end)))
            }
            _ => {
                return Err(refuse(
                    ErrorCode::Required,
                    "startsAt",
                    "give both the start and the end",
                ));
            }
        };
        match self.hours.or(between) {
            Some(hours) if hours.0 > 0 && hours <= MOST_HOURS && hours.0 % 25 == 0 => Ok(hours),
            Some(_) => invalid("hours", "give whole quarters of an hour, from 0.25 to 99.75"),
            None => Err(refuse(ErrorCode::Required, "hours", "give the hours")),
        }
    }
}

#[async_trait::async_trait]
impl Profile for RecordScheduleInput {
    type Record = Schedule;

    async fn save(self, tx: &Tx) -> Result<Saved<Schedule>> {
        let (db, scope, mut problems) =
            (tx.db(), tx.may(Permission::EditEvvProfiles)?, Problems::default());
        let agency = own_agency(tx, scope, self.agency_id).await?.id.organization();
        let member = member::served(db, agency, self.member_id).await?;
        let attendant = scope
            .get_all::<Attendant>(db, self.attendant_id.as_slice())
            .await?
            .into_values()
            .next();
        let attendant = attendant.filter(|attendant| attendant.organization_id == agency);
        if self.attendant_id.is_some() && attendant.is_none() {
            problems.keep::<()>(Err(not_found("attendantId", "attendant at this agency")))?;
        }
        if let Some(id) = self.bill_code_id {
            problems.keep(scope.get::<BillCode>(db, id, "billCodeId").await)?;
        }
        let (number, place) =
            (problems.maybe("number", &self.number, 30), problems.maybe("place", &self.place, 50));
        let hours = problems.keep(self.hours(member.zone()?))?;
        let hours = problems.finish_with(hours)?;

        let authorization =
            authorization::of_members(db, &[member.id.person()]).await?.into_iter().find(|given| {
                given.organization_id == agency
                    && given.days().contains(self.date)
                    && self.bill_code_id.is_none_or(|code| code == given.bill_code_id)
            });
        let same = unscoped::<Schedule>()
            .filter(Column::OrganizationId.eq(agency))
            .filter(Column::Number.is_in(number.clone()));
        let known = same.one(db).await?;
        let id = match &known {
            Some(known) => known.id,
            None => tx.next_id::<Schedule>().await?,
        };
        let covering = member.eligibility_on(self.date).map(|span| span.payer_id);
        let schedule = Schedule {
            id,
            organization_id: agency,
            payer_id: covering.or(authorization.as_ref().map(|given| given.payer_id)),
            employer_id: authorization.and_then(|given| given.employer_id),
            recipient_id: member.id.person(),
            attendant_id: self.attendant_id,
            worker_id: attendant.map(|attendant| attendant.person_id),
            bill_code_id: self.bill_code_id,
            number: number.unwrap_or_else(|| generated(tx.now(), id.0)),
            kind: self.kind,
            date: self.date,
            starts_at: self.starts_at,
            ends_at: self.ends_at,
            hours,
            place,
            is_cancelled: self.is_cancelled,
        };
        tx.put("recordSchedule", known.as_ref(), schedule).await
    }
}
