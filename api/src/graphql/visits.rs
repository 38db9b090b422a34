use super::interchange::{Delivery, PartnerVisit};
use almoner_core::db::Tx;
use almoner_evv::maintenance;
use almoner_evv::profiles::{AgencyId, AttendantId, EmployerId, MemberId, PayerId};
use almoner_evv::texas::{Submission, TexasField, Transmission, transmission};
use almoner_evv::visits::visit::{self, Column};
use almoner_evv::visits::{
    AssignmentId, CancelVisitInput, VisitId, VisitStatus, VisitVersion, version,
};
use almoner_homecare::visits::{
    self, ClockInInput, ClockOutInput, CorrectVisitInput, EnterVisitInput,
};
use almoner_interchange::{received, sending};

use super::agencies::{Agency, Employer, Payer};
use super::assignments::Assignment;
use super::kit::*;
use super::members::{Attendant, Member, Schedule, ServiceAuthorization};
use super::people::Person;

shown!(Visit, visit::Visit);

/// One spell of care: what was done, for whom, by whom, when and where.
#[Object]
impl Visit {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &visit::Visit {
        &self.0
    }

    /// The assignment that it was made under.
    async fn assignment(&self, ctx: &Context<'_>) -> Result<Option<Assignment>> {
        ctx.link(self.0.assignment_id).await
    }

    /// Who received the care.
    async fn recipient(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.recipient_id).await
    }

    /// Who gave it.
    async fn worker(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.worker_id).await
    }

    /// Every version of it, oldest first.
    async fn versions(&self, ctx: &Context<'_>) -> Result<Vec<VisitVersion>> {
        ctx.few::<VisitVersion>(version::Column::VisitId, self.0.id).await
    }

    /// The agency. An IHSS visit has none, nor any field from here on.
    async fn agency(&self, ctx: &Context<'_>) -> Result<Option<Agency>> {
        ctx.link(self.0.agency_id()).await
    }

    /// The agency's member who received the care.
    async fn member(&self, ctx: &Context<'_>) -> Result<Option<Member>> {
        ctx.link(self.0.agency_id().map(|_| MemberId(self.0.recipient_id.0))).await
    }

    /// The agency's attendant who gave it.
    async fn attendant(&self, ctx: &Context<'_>) -> Result<Option<Attendant>> {
        ctx.link(self.0.attendant_id).await
    }

    /// Its payer.
    async fn payer(&self, ctx: &Context<'_>) -> Result<Option<Payer>> {
        ctx.link(self.0.payer_id).await
    }

    /// Its consumer employer.
    async fn employer(&self, ctx: &Context<'_>) -> Result<Option<Employer>> {
        ctx.link(self.0.employer_id).await
    }

    /// The service authorization that covers it.
    async fn authorization(&self, ctx: &Context<'_>) -> Result<Option<ServiceAuthorization>> {
        ctx.link(self.0.authorization_id).await
    }

    /// The schedule that it was matched with.
    async fn schedule(&self, ctx: &Context<'_>) -> Result<Option<Schedule>> {
        ctx.link(self.0.schedule_id).await
    }

    /// The days, with today, on which an agency's visit can still be changed without an unlock.
    async fn days_left(&self, ctx: &Context<'_>) -> Result<Option<i64>> {
        let today = ctx.app().clock.now().date_in(self.0.zone()?);
        Ok(self.0.locks_on.map(|day| day.days_since(today).max(0)))
    }

    /// Where it stands with each destination that it has been staged for.
    async fn deliveries(&self, ctx: &Context<'_>) -> Result<Vec<Delivery>> {
        ctx.few::<sending::Delivery>(sending::delivery::Column::VisitId, self.0.id)
            .await
            .map(show_all)
    }

    /// The same visit as the vendor that sent it knows it.
    async fn partner_visit(&self, ctx: &Context<'_>) -> Result<Option<PartnerVisit>> {
        Ok(ctx
            .few::<received::PartnerVisit>(received::visit::Column::VisitId, self.0.id)
            .await?
            .pop()
            .map(PartnerVisit::from))
    }

    /// Each time that it went to the aggregator, oldest first.
    async fn transmissions(&self, ctx: &Context<'_>) -> Result<Vec<Transmission>> {
        ctx.few::<Transmission>(transmission::Column::VisitId, self.0.id).await
    }

    /// Its 120 fields in the Texas file. Null unless you hold `READ_RESTRICTED` over it.
    async fn texas_fields(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "As they stood in this version. By default, as they stand.")]
        version: Option<i32>,
    ) -> Result<Option<Vec<TexasField>>> {
        let visit = &self.0;
        let others = [
            visit.payer_id.map(PayerId::organization),
            visit.employer_id.map(EmployerId::organization),
        ];
        let mut parties = others.into_iter().flatten().chain([visit.organization_id]);
        if !parties.any(|id| ctx.actor().scope(Permission::ReadRestricted).covers(id)) {
            return Ok(None);
        }
        let record = match version {
            None => visit.texas_record.clone(),
            Some(number) => {
                let versions = ctx.few::<VisitVersion>(version::Column::VisitId, visit.id).await?;
                versions
                    .into_iter()
                    .find(|kept| kept.version == number)
                    .and_then(|kept| kept.texas_record)
            }
        };
        Ok(record.map(|record| record.fields()))
    }
}

filter! {
    /// Which visits to list.
    VisitFilter {
        /// Under this assignment.
        assignment_id: AssignmentId => |id| Column::AssignmentId.eq(id),
        /// To this recipient.
        recipient_id: PersonId => |id| Column::RecipientId.eq(id),
        /// By this worker.
        worker_id: PersonId => |id| Column::WorkerId.eq(id),
        /// At this status.
        status: VisitStatus => |status| Column::Status.eq(status),
        /// Starting on or after this day.
        from: Date => |day| Column::ServiceDate.gte(day),
        /// Starting on or before this day.
        to: Date => |day| Column::ServiceDate.lte(day),
        /// At this agency.
        agency_id: AgencyId => |id: AgencyId| Column::OrganizationId.eq(id.organization()),
        /// To this member of an agency.
        member_id: MemberId => |id: MemberId| Column::RecipientId.eq(id.person()),
        /// By this attendant.
        attendant_id: AttendantId => |id| Column::AttendantId.eq(id),
        /// Of this payer.
        payer_id: PayerId => |id| Column::PayerId.eq(id),
        /// Of this consumer employer.
        employer_id: EmployerId => |id| Column::EmployerId.eq(id),
        /// With this visit ID.
        number: String => |number| Column::Number.eq(number),
        /// Whose last sending came to this.
        submission: Submission => |outcome| Column::Submission.eq(outcome),
        /// The exception queue: agencies' visits that are unverified, or rejected and not yet put right.
        needs_attention: bool => |is_so: bool| {
            let needs_it = visit::Visit::needs_attention();
            Expr::from(if is_so { needs_it } else { needs_it.not() })
        },
    }
}

orders!(VisitOrder for visit::Visit {
    /// Last to start first.
    Newest => descending(Column::FirstAt),
    /// First to start first, and so with the fewest `daysLeft` first.
    Oldest => ascending(Column::FirstAt),
});

lists! {
    VisitQuery {
        /// The visits in your scope.
        visits: Visit, VisitFilter, VisitOrder;
    }

    /// One visit.
    async fn visit(&self, ctx: &Context<'_>, id: VisitId) -> Result<Option<Visit>> {
        ctx.find(id).await
    }
}

payloads!(visit: Visit => ClockInPayload, ClockOutPayload, EnterVisitPayload, CorrectVisitPayload, CancelVisitPayload);

mutations! {
    VisitMutation {
        /// Records an IHSS provider's arrival.
        clock_in(ClockInInput) -> ClockInPayload = visits::clock_in;
        /// Records their departure, and puts the time on the timesheet.
        clock_out(ClockOutInput) -> ClockOutPayload = visits::clock_out;
        /// Records a whole IHSS visit that was not clocked.
        enter_visit(EnterVisitInput) -> EnterVisitPayload = visits::enter;
        /// Corrects an IHSS visit. A signed timesheet reopens; an accepted one stands, and the county is told.
        correct_visit(CorrectVisitInput) -> CorrectVisitPayload = visits::correct;
        /// Withdraws a visit. It is kept, but no longer counts. If the aggregator has it, the next export says so.
        cancel_visit(CancelVisitInput) -> CancelVisitPayload = cancel;
    }
}

/// IHSS and the agencies each have their own rules.
async fn cancel(tx: &Tx, input: CancelVisitInput) -> Result<visit::Visit> {
    let seen = tx
        .actor()
        .select::<visit::Visit>()
        .filter(Column::Id.eq(input.visit_id))
        .one(tx.db())
        .await?;
    match seen
        .map_or(tx.may(Permission::MaintainVisits).is_ok(), |visit| visit.agency_id().is_some())
    {
        true => maintenance::cancel(tx, input).await,
        false => visits::cancel(tx, input).await,
    }
}
