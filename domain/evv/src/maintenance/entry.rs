use almoner_core::prelude::*;

use super::maintain::{active_attendant, authorized_service, check_times};
use super::{ReasonInput, UnlockField, capacity, check_window, reasons};
use crate::billing::elapsed;
use crate::capture::days_of;
use crate::policy::OPEN_VISIT_ALERT;
use crate::profiles::{
    Agency, AgencyId, Attendant, AttendantId, BillCodeId, MemberId, authorization, member,
};
use crate::verification::{self, Change};
use crate::visits::{LocationType, Visit};

/// A whole visit at an agency that was not clocked. A night becomes one visit for each day.
#[derive(Clone, Debug, InputObject)]
pub struct EnterAgencyVisitInput {
    /// Who gave the care.
    pub attendant_id: AttendantId,
    /// Who received it.
    pub member_id: MemberId,
    /// A service that the member has an authorization for.
    pub bill_code_id: BillCodeId,
    /// When it started.
    pub started_at: Instant,
    /// When it ended.
    pub ended_at: Instant,
    /// Time within it that was spent on services outside EVV.
    #[graphql(default)]
    pub non_evv_minutes: Minutes,
    /// At home or in the community.
    #[graphql(default_with = "LocationType::Home")]
    pub location: LocationType,
    /// Why it was not clocked: at least one.
    pub reasons: Vec<ReasonInput>,
    /// Free text, in at most 500 characters.
    pub notes: Option<String>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Gives the first day's visit.
pub async fn enter(tx: &Tx, input: EnterAgencyVisitInput) -> Result<Visit> {
    let (db, scope, policy) = (tx.db(), tx.may(Permission::MaintainVisits)?, tx.policy().await?);
    let attendant: Attendant = scope.get(db, input.attendant_id, "attendantId").await?;
    let agency = attendant.organization_id;
    tx.lock::<Agency>(&[AgencyId(agency.0)]).await?;
    let member = member::served(
        db,
        agency,
        scope.get::<member::Member>(db, input.member_id, "memberId").await?.id,
    )
    .await?;
    let (start, end, zone) = (input.started_at, input.ended_at, member.zone()?);
    let longest = policy.get(&OPEN_VISIT_ALERT, tx.today())?.value;
    if elapsed(start, end) > longest {
        return Err(refuse(
            ErrorCode::VisitTooLong,
            "endedAt",
            format!("enter at most {longest} hours at a time"),
        ));
    }
    let authorizations = authorization::of_members(db, &[member.id.person()]).await?;
    let days = days_of(start, end, input.non_evv_minutes, zone);

    let mut entered = Vec::new();
    for (start, end, non_evv_minutes) in days.iter().copied() {
        let mut visit = verification::new_visit(tx, &attendant, &member, start).await?;
        let covering = authorizations.iter().find(|given| {
            (given.organization_id, given.bill_code_id) == (agency, input.bill_code_id)
                && given.days().contains(visit.service_date)
        });
        visit.employer_id = covering.map_or(attendant.employer_id, |given| given.employer_id);
        let (capacity, mut problems) =
            (capacity(tx, agency, visit.employer_id).await?, Problems::default());
        problems.keep(active_attendant(tx, &visit, attendant.id).await)?;
        if let Some(code) =
            problems.keep(authorized_service(tx, &visit, input.bill_code_id, capacity).await)?
        {
            visit.service = Document(code.applied_to(&visit.service));
        }
        (visit.started_at, visit.ended_at, visit.non_evv_minutes) =
            (Some(start), Some(end), non_evv_minutes);
        check_times(&visit, tx.now(), &mut problems)?;
        visit.bill();
        visit.place = Some(verification::place(input.location == LocationType::Home));
        visit.notes = reasons::free_text(&mut problems, "notes", input.notes.as_deref());
        if days.len() > 1 {
            verification::mark_overnight(tx, &mut visit).await?;
        }
        reasons::add(&mut visit, &input.reasons, policy, &mut problems)?;
        if input.reasons.is_empty() {
            reasons::needed(&mut problems);
        }
        problems.keep(check_window(tx, &visit, &[UnlockField::Entry]).await)?;
        problems.finish()?;
        entered.push((None, visit));
    }
    let change = Change {
        maintainer: Some(reasons::maintainer(tx).await?),
        ..Change::of("enterAgencyVisit")
    };
    let first = verification::settle_all(tx, entered, &change).await?.into_iter().next();
    first.ok_or_else(|| Error::fault("no visit was entered"))
}
