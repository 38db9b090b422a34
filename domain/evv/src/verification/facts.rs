//! Everything on record that bears on one visit.

use almoner_core::prelude::*;
use almoner_registry::people::Person;

use crate::billing::Quantity;
use crate::profiles::{
    Agency, Attendant, BillCode, Employer, Member, MemberId, Payer, Schedule, ScheduleKind,
    ServiceAuthorization, bill_code, schedule,
};
use crate::texas::{Profiles, StateData};
use crate::visits::{Visit, VisitSource, VisitStatus, visit};

pub(super) struct Facts<'a> {
    pub state: StateData<'a>,
    pub agency: Agency,
    pub member: Member,
    pub attendant: Attendant,
    people: [Person; 2],
    employer: Option<Employer>,
    pub authorization: Option<ServiceAuthorization>,
    pub schedule: Option<Schedule>,
    /// The attendant's and the member's other live visits, at any agency, within a week.
    pub nearby: Vec<Visit>,
    /// By other verified visits, in the authorization's period.
    pub units_used: Quantity,
}

async fn get<R: Record>(db: &Connection, id: R::Id) -> Result<R> {
    let found = unscoped::<R>().filter(R::id_column().eq(id)).one(db).await?;
    found.ok_or_else(|| Error::fault(format!("a visit's {} is missing", R::Id::KIND)))
}

impl<'a> Facts<'a> {
    /// Also links the visit to its service, authorization, payer, employer and schedule. A visit
    /// from a file keeps those that it came with.
    pub async fn gather(tx: &'a Tx, visit: &mut Visit) -> Result<Self> {
        let (db, day) = (tx.db(), visit.service_date);
        let agency: Agency = get(db, visit.agency_id().unwrap_or_default()).await?;
        let member: Member = get(db, MemberId(visit.recipient_id.0)).await?;
        let theirs = Condition::any()
            .add(visit::Column::WorkerId.eq(visit.worker_id))
            .add(visit::Column::RecipientId.eq(visit.recipient_id));
        let nearby = others(visit)
            .filter(theirs)
            .filter(visit::Column::ServiceDate.between(day.plus_days(-6), day.plus_days(6)));
        let mut facts = Self {
            state: StateData::of(tx, vec![agency.clone()], vec![member.clone()]).await?,
            attendant: get(db, visit.attendant_id.unwrap_or_default()).await?,
            people: [get(db, visit.recipient_id).await?, get(db, visit.worker_id).await?],
            nearby: nearby.order_by_asc(visit::Column::Id).all(db).await?,
            agency,
            member,
            employer: None,
            authorization: None,
            schedule: None,
            units_used: Quantity::default(),
        };
        if visit.source != VisitSource::TexasFile {
            facts.schedule = facts.schedule_for(db, visit).await?;
            visit.schedule_id = facts.schedule.as_ref().map(|schedule| schedule.id);
            facts.infer_service(visit);
        }
        facts.authorization = facts.state.covering(visit).cloned();
        visit.authorization_id = facts.authorization.as_ref().map(|given| given.id);
        if visit.source != VisitSource::TexasFile {
            let covering = facts.member.eligibility_on(day).map(|span| span.payer_id);
            visit.payer_id = covering.or(facts.authorization.as_ref().map(|given| given.payer_id));
            // A doubtful visit still belongs to the employer whose attendant made it.
            visit.employer_id = facts
                .authorization
                .as_ref()
                .map_or(facts.attendant.employer_id, |given| given.employer_id);
        }
        if let Some(id) = visit.employer_id {
            facts.employer = Some(get(db, id).await?);
        }
        if let Some(given) = facts.authorization.as_ref().filter(|given| given.units.is_some()) {
            let Days { first, last } = given.period_of(day);
            let sharing = others(visit)
                .filter(visit::Column::AuthorizationId.eq(given.id))
                .filter(visit::Column::Status.eq(VisitStatus::Verified))
                .filter(visit::Column::ServiceDate.between(first, last));
            let units: Vec<Option<Quantity>> =
                sharing.select_only().column(visit::Column::Units).into_tuple().all(db).await?;
            facts.units_used = units.into_iter().flatten().sum();
        }
        Ok(facts)
    }

    /// A day's entry that no other whole visit has, the attendant's own and the nearest first; or else the week's.
    async fn schedule_for(&self, db: &Connection, visit: &Visit) -> Result<Option<Schedule>> {
        let day = visit.service_date;
        let listed = unscoped::<Schedule>()
            .filter(schedule::Column::RecipientId.eq(visit.recipient_id))
            .filter(schedule::Column::OrganizationId.eq(visit.organization_id))
            .filter(schedule::Column::IsCancelled.eq(false))
            .filter(schedule::Column::Date.between(day.plus_days(-6), day));
        let code = self.bill_code(visit).map(|code| code.id);
        let is_weekly = |entry: &Schedule| entry.kind == ScheduleKind::WeeklyVariable;
        let fits = |entry: &Schedule| {
            entry.days().contains(day)
                && entry.bill_code_id.zip(code).is_none_or(|(planned, given)| planned == given)
                && (is_weekly(entry)
                    || self.nearby.iter().all(|other| {
                        other.schedule_id != Some(entry.id) || other.times().is_none()
                    }))
        };
        Ok(listed.all(db).await?.into_iter().filter(fits).min_by_key(|entry| {
            let is_anothers = entry.attendant_id.is_some_and(|id| id != self.attendant.id);
            let apart = entry.starts_at.map(|start| start.minutes_since(visit.first_at).0.abs());
            (is_weekly(entry), is_anothers, apart, entry.id)
        }))
    }

    fn infer_service(&self, visit: &mut Visit) {
        let authorized: Vec<_> =
            self.state.authorized(visit).map(|(given, _)| given.bill_code_id).collect();
        let only = if let [only] = authorized[..] { Some(only) } else { None };
        let id = self.schedule.as_ref().and_then(|schedule| schedule.bill_code_id).or(only);
        let code = self.state.bill_codes.iter().find(|code| Some(code.id) == id);
        if let Some(code) = code.filter(|_| visit.service.procedure_code.is_none()) {
            visit.service = Document(code.applied_to(&visit.service));
        }
    }

    pub fn bill_code(&self, visit: &Visit) -> Option<&BillCode> {
        bill_code::find(&self.state.bill_codes, &visit.service)
    }

    pub fn profiles(&self, visit: &Visit) -> Profiles<'_> {
        let payer: Option<&Payer> =
            self.state.payers.iter().find(|payer| Some(payer.id) == visit.payer_id);
        Profiles {
            agency: &self.agency,
            member: (&self.member, &self.people[0]),
            attendant: (&self.attendant, &self.people[1]),
            employer: self.employer.as_ref(),
            payer,
            authorization: self.authorization.as_ref(),
            schedule: self.schedule.as_ref(),
            units_used: self.units_used,
        }
    }
}

fn others(visit: &Visit) -> Select<visit::Entity> {
    unscoped::<Visit>()
        .filter(visit::Column::Id.ne(visit.id))
        .filter(visit::Column::Status.is_not_in(VisitStatus::NOT_WORKED))
}
