//! From a row to the one visit. A rejected row changes nothing.

use std::collections::HashMap;

use almoner_core::prelude::*;
use almoner_evv::partners::{self, Billing, FedAttendant, is_same_ssn};
use almoner_evv::profiles::authorization::diagnosis;
use almoner_evv::profiles::{Attendant, Member, Payer, attendant, member};
use almoner_evv::visits::{
    CaptureMethod, Coordinates, ExceptionKind, LocationType, Punch, Service, Visit, VisitException,
    VisitSource, VisitStatus, visit,
};
use almoner_registry::people::Person;
use chrono_tz::Tz;

use super::checks::{self, flaw};
use super::columns::Column::*;
use super::columns::{ENDS, End};
use super::profile::Profile;
use super::row::{CallType, Kind, Row};
use crate::accounts::PartnerAccount;
use crate::received::visit::{self as received, Version};
use crate::received::{
    Judged, PartnerChange, PartnerRecord, PartnerVisit, PartnerVisitState, PartnerVisitStatus,
    Reason, Rejection, one_line,
};

/// One transaction's work for one account, whose agency is locked.
pub(super) struct Turn<'a> {
    tx: &'a Tx,
    account: &'a PartnerAccount,
    zone: Tz,
    billing: Billing,
    /// By `Payer ID`.
    payers: HashMap<&'a str, (Payer, Profile)>,
    members: Vec<Member>,
}

impl<'a> Turn<'a> {
    pub async fn load(tx: &'a Tx, account: &'a PartnerAccount) -> Result<Self> {
        let (settings, billing) = (account.hhaexchange_settings()?, Billing::load(tx.db()).await?);
        let payers = settings
            .payers
            .iter()
            .filter_map(|linked| {
                Some((
                    linked.number.as_str(),
                    (billing.payer(linked.code())?.clone(), linked.in_force()),
                ))
            })
            .collect();
        Ok(Self {
            tx,
            account,
            zone: settings.zone()?,
            billing,
            payers,
            members: member::of_agency(account.organization_id).all(tx.db()).await?,
        })
    }

    pub async fn apply(&self, record: &mut PartnerRecord, sent: &Row) -> Result<Judged<Outcome>> {
        let (tx, zone) = (self.tx, self.zone);
        let known = PartnerVisit::find(tx.db(), self.account, &sent[ScheduleId]).await?;
        record.visit_state = known.as_ref().map(|known| known.state.clone());
        let stored: Option<Row> = match &known {
            Some(known) => Some(serde_json::from_str(&tx.vault().open(&known.current)?)?),
            None => None,
        };
        let row = stored.as_ref().map_or_else(|| sent.clone(), |stored| sent.over(stored));
        let Some((payer, profile)) = self.payers.get(row[PayerId].as_str()) else {
            let mut flaws = self.own_flaws(&row, &Profile::default());
            flaws.push(Rejection::of(
                Reason::PayerNotLinked,
                PayerId.name(),
                "Agency is not Linked with Payer",
            ));
            return Ok(checks::first(flaws).map(|()| Outcome::Unchanged));
        };
        let mut flaws = self.own_flaws(&row, profile);
        let state = self.state(&row, profile);
        let member = match self.member(&row, payer, state.date) {
            Ok(member) => member,
            Err(rejection) => {
                return Ok(
                    checks::first([flaws, vec![rejection]].concat()).map(|()| Outcome::Unchanged)
                );
            }
        };
        let attendant = self.attendant(&row).await?;
        if let Some(attendant) = &attendant
            && attendant
                .ssn(tx.vault())?
                .zip(row.ssn())
                .is_some_and(|(held, given)| !is_same_ssn(&held, &given))
        {
            flaws.push(Rejection::of(
                Reason::CaregiverConflict,
                CaregiverCode.name(),
                "Caregiver Code already exists in HHAeXchange",
            ));
        }
        if known.as_ref().is_some_and(|known| known.recipient_id != member.id.person()) {
            flaws.push(flaw(
                Reason::ScheduleIdConflict,
                ScheduleId,
                "is already that of another member's visit",
            ));
        }
        let is_locked =
            known.as_ref().is_some_and(|known| known.state.is_billed) && !row.has(SubmissionType);
        let is_ignored = matches!(
            (row.kind(), is_locked, &known),
            (Kind::Deletion | Kind::Missed, true, _) | (Kind::Deletion, _, None)
        );
        if let Some(stored) = stored.as_ref().filter(|_| is_locked && !is_ignored) {
            let changed =
                [PayerId, CaregiverCode, ProcedureCode, VisitStart, VisitEnd, InvoiceNumber]
                    .into_iter()
                    .find(|column| row[*column] != stored[*column]);
            flaws.extend(changed.map(|column| {
                flaw(
                    Reason::VisitBilled,
                    column,
                    "cannot change on a billed visit without a Submission Type",
                )
            }));
        }
        if flaws.is_empty()
            && self.overlaps(&row, &state, (member, attendant.as_ref()), known.as_ref()).await?
        {
            flaws.push(flaw(
                Reason::Overlap,
                VisitStart,
                "overlaps another confirmed visit of the caregiver or the member",
            ));
        }
        if let Err(rejection) = checks::first(flaws) {
            return Ok(Err(rejection));
        }
        record.warnings = Document(checks::warnings(&row, zone));
        if is_ignored || stored.as_ref() == Some(&row) {
            return Ok(Ok(Outcome::Unchanged));
        }

        let mut draft = None;
        if !row.is_unassigned() {
            let attendant = match Rejection::catch(
                self.keep_caregiver(&row, attendant.as_ref(), state.date).await,
            )? {
                Ok(attendant) => attendant,
                Err(rejection) => return Ok(Err(rejection)),
            };
            draft = Some(Visit {
                payer_id: Some(payer.id),
                ..self.draft(&row, &state, member, &attendant)
            });
        }
        let version = Version {
            key: &row[ScheduleId],
            sequence: None,
            recipient_id: member.id.person(),
            state,
            current: serde_json::to_string(&row)?,
            draft,
        };
        record.visit_state = Some(
            PartnerVisit::keep(tx, self.account, &self.billing, known.as_ref(), version)
                .await?
                .state,
        );
        Ok(Ok(if known.is_some() { Outcome::Updated } else { Outcome::Added }))
    }

    fn own_flaws(&self, row: &Row, profile: &Profile) -> Vec<Rejection> {
        let mut flaws = checks::of(row, profile, self.zone, self.tx.now());
        flaws.extend(
            (row[TaxId] != self.account.number)
                .then(|| flaw(Reason::AgencyMismatch, TaxId, "is not this account's")),
        );
        flaws
    }

    fn member(&self, row: &Row, payer: &Payer, day: Date) -> Judged<&Member> {
        let column = if row.has(MedicaidNumber) { MedicaidNumber } else { MemberId };
        let is_named = |member: &&Member| {
            member.eligibility.iter().filter(|span| span.payer_id == payer.id).any(|span| {
                match column {
                    MedicaidNumber => row.is(column, &member.medicaid_id),
                    _ => span.member_code == row.get(column),
                }
            })
        };
        match self.members.iter().filter(is_named).collect::<Vec<_>>()[..] {
            [only] if only.eligibility_on(day).is_some_and(|span| span.payer_id == payer.id) => {
                Ok(only)
            }
            [_] => Err(Rejection::of(
                Reason::MemberNotFound,
                column.name(),
                "Cannot schedule visit when there is No Active Contract",
            )),
            _ => Err(flaw(
                Reason::MemberNotFound,
                column,
                "is not that of one member of this agency and payer",
            )),
        }
    }

    async fn attendant(&self, row: &Row) -> Result<Option<Attendant>> {
        if row.is_unassigned() {
            return Ok(None);
        }
        let theirs = unscoped::<Attendant>()
            .filter(attendant::Column::OrganizationId.eq(self.account.organization_id));
        Ok(theirs
            .filter(attendant::Column::EmployeeId.eq(&row[CaregiverCode]))
            .order_by_desc(attendant::Column::Id)
            .one(self.tx.db())
            .await?)
    }

    /// Blanks never clear a caregiver's details.
    async fn keep_caregiver(
        &self,
        row: &Row,
        known: Option<&Attendant>,
        day: Date,
    ) -> Result<Attendant> {
        let person = unscoped::<Person>()
            .filter(Person::id_column().is_in(known.map(|known| known.person_id)))
            .one(self.tx.db())
            .await?;
        let (first, last) = person.map_or(("Unknown".into(), "Unknown".into()), |person| {
            (person.first_name, person.last_name)
        });
        let name = |column, held: String| {
            Some(one_line(&row[column], 50)).filter(|name| !name.is_empty()).unwrap_or(held)
        };
        let fed = FedAttendant {
            employee_id: row.get(CaregiverCode),
            names: (name(CaregiverFirstName, first), name(CaregiverLastName, last)),
            ssn: row.ssn(),
            email: row.get(CaregiverEmail),
            starts_on: known.is_none().then_some(day),
            ends_on: None,
        };
        partners::keep_attendant(self.tx, self.account.agency_id(), known, fed).await
    }

    fn state(&self, row: &Row, profile: &Profile) -> PartnerVisitState {
        let status = match row.kind() {
            Kind::Void => PartnerVisitStatus::Omit,
            Kind::Deletion => PartnerVisitStatus::Cancelled,
            Kind::Missed => PartnerVisitStatus::Missed,
            Kind::Billed | Kind::Confirmed => PartnerVisitStatus::Verified,
            Kind::Started => PartnerVisitStatus::Incomplete,
            Kind::Schedule => PartnerVisitStatus::Scheduled,
        };
        let ([start, end], [planned_start, planned_end]) = (
            row.times([VisitStart, VisitEnd], self.zone),
            row.times([ScheduleStart, ScheduleEnd], self.zone),
        );
        let codes = match row.kind() {
            Kind::Missed => Some([MissedReason, MissedAction, MissedNotes]),
            _ => row.is_edited().then_some([EditReason, EditAction, Notes]),
        };
        let change = codes.map(|[reason, action, memo]| PartnerChange {
            made_by: row.get(EditMadeBy).unwrap_or("Agency User".into()),
            at: None,
            reason_code: row.get(reason),
            action_code: row.get(action),
            memo: row.get(memo),
        });
        PartnerVisitState {
            // The guide has given visit times overwrite the schedule's.
            scheduled_start: start.or(planned_start),
            scheduled_end: end.or(planned_end),
            edited: row.is_edited(),
            is_billed: row.kind() == Kind::Billed,
            is_shared_care: row.has(EditAction)
                && row.get(EditAction) == profile.shared_care_action,
            travel_time: row[TravelHours].parse().ok().filter(|_| !row.is(CancelTravel, "Y")),
            changes: change.into_iter().collect(),
            ..PartnerVisitState::new(
                status,
                start.or(planned_start).unwrap_or(self.tx.now()).date_in(self.zone),
                [start, end],
            )
        }
    }

    /// By more than a minute, with another verified visit at this agency.
    async fn overlaps(
        &self,
        row: &Row,
        state: &PartnerVisitState,
        (member, attendant): (&Member, Option<&Attendant>),
        known: Option<&PartnerVisit>,
    ) -> Result<bool> {
        let Some((start, end)) = state
            .started_at
            .zip(state.ended_at)
            .filter(|_| row.is_worked() && !state.is_shared_care)
        else {
            return Ok(false);
        };
        let worker = attendant.map(|attendant| attendant.person_id);
        let theirs = Condition::any()
            .add(visit::Column::WorkerId.is_in(worker))
            .add(visit::Column::RecipientId.eq(member.id.person()));
        let near = unscoped::<Visit>()
            .filter(theirs)
            .filter(visit::Column::OrganizationId.eq(self.account.organization_id))
            .filter(visit::Column::Status.eq(VisitStatus::Verified))
            .filter(
                visit::Column::ServiceDate
                    .between(state.date.plus_days(-2), state.date.plus_days(2)),
            );
        let given = service(row);
        let clashes = near.all(self.tx.db()).await?.into_iter().filter(|other| {
            Some(other.id) != known.and_then(|known| known.visit_id)
                && (Some(other.worker_id) == worker
                    || (&other.service.procedure_code, &other.service.modifiers)
                        == (&given.procedure_code, &given.modifiers))
                && other.times().is_some_and(|(from, to)| {
                    end.min(to).minutes_since(start.max(from)) > Minutes(1)
                })
        });
        let clashes: Vec<_> = clashes.map(|other| other.id).collect();
        let fed = self
            .tx
            .db()
            .matching(unscoped::<PartnerVisit>(), received::Column::VisitId, &clashes)
            .await?;
        Ok(fed.iter().filter(|other| other.state.is_shared_care).count() < clashes.len())
    }

    fn draft(
        &self,
        row: &Row,
        state: &PartnerVisitState,
        member: &Member,
        attendant: &Attendant,
    ) -> Visit {
        let ([captured_in, captured_out], [arrival, departure]) =
            (row.times([EvvStart, EvvEnd], self.zone), &ENDS);
        let unended = (row.kind() == Kind::Started).then(|| VisitException {
            kind: ExceptionKind::MissingClockOut,
            message: "It has no end yet.".into(),
            is_open: true,
        });
        Visit {
            service: Document(service(row)),
            clock_in: punch(row, arrival, captured_in, state.started_at),
            clock_out: punch(row, departure, captured_out, state.ended_at),
            exceptions: Document(unended.into_iter().collect()),
            notes: row.get(Notes),
            ..partners::draft_visit(
                VisitSource::HhaExchange,
                member.id,
                attendant,
                self.zone,
                state.scheduled_start.unwrap_or(self.tx.now()),
            )
        }
    }
}

/// Payers write a code's modifiers after it, with colons or spaces.
fn service(row: &Row) -> Service {
    let mut parts =
        row[ProcedureCode].split([':', ' ']).filter(|part| !part.is_empty()).map(String::from);
    Service {
        program: Visit::AGENCY_PROGRAM.into(),
        procedure_code: parts.next(),
        modifiers: parts.collect(),
        tasks: row.list(Duties).filter(|duty| !duty.starts_with('*')).map(String::from).collect(),
        diagnoses: row.list(Diagnoses).map(diagnosis).collect(),
        ..Service::default()
    }
}

fn punch(
    row: &Row,
    end: &End,
    captured: Option<Instant>,
    counted: Option<Instant>,
) -> Option<Document<Punch>> {
    let method = match row.call_type(end) {
        _ if captured.is_none() => CaptureMethod::Manual,
        Some(CallType::Mobile) => CaptureMethod::App,
        Some(CallType::Telephony) => CaptureMethod::Phone,
        Some(CallType::Fob) => CaptureMethod::FixedDevice,
        Some(CallType::Manual) => CaptureMethod::Manual,
        Some(CallType::Other) | None => CaptureMethod::Other,
    };
    let location =
        if row.is(end.place, "Community") { LocationType::Community } else { LocationType::Home };
    let angles = row[end.latitude].parse().ok().zip(row[end.longitude].parse().ok());
    Some(Document(Punch {
        coordinates: angles.map(|(latitude, longitude)| Coordinates { latitude, longitude }),
        device: row.get(end.phone),
        ..Punch::new(captured.or(counted)?, method, location)
    }))
}
