use crate::graphql::ihss_cases::{Assessment, IhssStanding};
use almoner_casework::transfers::transfer::Column;
use almoner_casework::transfers::{self, *};
use almoner_homecare::authorizations::Authorization;
use almoner_homecare::case_management::{Eligibility, moving};
use almoner_registry::cases::case;
use sea_orm::ExprTrait;

use super::Application;
use super::prelude::*;
use crate::joint;

object! {
    /// The move of a case's programs from one county to another. Only those two see it.
    Transfer: transfers::Transfer [
        /// The county that is being left.
        sending_county: Organization = sending_county_id;
        /// The county that is being moved to.
        receiving_county: Organization = receiving_county_id;
        /// The old case, which only its own county can read.
        sending_case: Case = sending_case_id;
        /// The new case, which only its own county can read.
        receiving_case: Case = receiving_case_id;
        /// The receiving county's application.
        application: Application = application_id;
    ] {
        /// The old county's IHSS case as it is today, from when it is sent until it is closed.
async fn ihss_case(&self, ctx: &Context<'_>) -> Result<Option<MovingIhssCase>> {
let file = moving::moving_case(ctx.app(), ctx.actor(), &self.0).await?;
Ok(file.map(|file| MovingIhssCase { standing: IhssStanding(file.standing(ctx.app().today())), authorizations: file.hours, eligibility: file.eligibility, assessment: file.assessment.map(Assessment::from) }))
}

/// Each person, as they stood when it was sent.
        async fn people(&self) -> Vec<TransferredPerson> {
            self.0.people.iter().cloned().map(TransferredPerson).collect()
        }
    }
}

/// The old county's IHSS case, which the new county can read while it is moving.
#[derive(async_graphql::SimpleObject)]
pub struct MovingIhssCase {
    /// Where it stands today.
    standing: IhssStanding,
    /// Its hours.
    authorizations: Vec<Authorization>,
    /// Its eligibility.
    eligibility: Vec<Eligibility>,
    /// Its approved assessment.
    assessment: Option<Assessment>,
}

pub struct TransferredPerson(transfers::TransferredPerson);

/// A frozen copy of someone who is moving.
#[Object]
impl TransferredPerson {
    #[graphql(flatten)]
    async fn fields(&self) -> &transfers::TransferredPerson {
        &self.0
    }

    /// Their record today. The receiving county sees it once it has taken the transfer up.
    async fn person(&self, ctx: &Context<'_>) -> Result<Option<Person>> {
        ctx.link(self.0.person_id).await
    }
}

filter! {
    /// Which transfers to list.
    TransferFilter {
        /// At this status.
        status: TransferStatus => |status| Column::Status.eq(status),
        /// From this county.
        sending_county_id: OrganizationId => |id| Column::SendingCountyId.eq(id),
        /// To this county.
        receiving_county_id: OrganizationId => |id| Column::ReceivingCountyId.eq(id),
        /// From or to this case.
        case_id: CaseId => |id| Column::SendingCaseId.eq(id).or(Column::ReceivingCaseId.eq(id)),
    }
}

orders!(TransferOrder for transfers::Transfer {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

lists! {
    TransferQuery {
        /// The transfers to and from your scope.
        transfers: Transfer, TransferFilter, TransferOrder;
    }

    /// How a case's programs would go, and the forms that they would need.
    async fn transfer_routing(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The case.")] case_id: CaseId,
        #[graphql(desc = "All that are in force by default.")] programs: Option<Vec<Program>>,
    ) -> Result<Option<Routing>> {
        let (db, scope) = (ctx.app().db(), ctx.actor().may(Permission::ReadCasework)?);
        let case: case::Case = scope.get(db, case_id, "caseId").await?;
        routing(db, &case, ctx.app().today(), programs).await.map(Some)
    }
}

payloads!(transfer: Transfer => RequestTransferPayload, SendTransferPayload, ReviewTransferPayload,
    AgreeHandoverPayload, DisposeTransferPayload, CompleteTransferPayload, CancelTransferPayload,
    NoteTransferPayload);

mutations! {
    TransferMutation {
        /// As the receiving county, asks another for the case of someone who has moved here.
        request_transfer(RequestTransferInput) -> RequestTransferPayload = request;
        /// Sends a case's programs, or answers a request. It freezes the copy and starts the
        /// clocks.
        send_transfer(SendTransferInput) -> SendTransferPayload = joint::transfers::send;
        /// As the receiving county, takes a transfer up on a new or a known case.
        review_transfer(ReviewTransferInput) -> ReviewTransferPayload = review;
        /// Proposes the sending county's last day. It holds once both counties have given it.
        agree_handover(AgreeHandoverInput) -> AgreeHandoverPayload = agree_handover;
        /// As the receiving county, approves or denies each program.
        dispose_transfer(DisposeTransferInput) -> DisposeTransferPayload = dispose;
        /// Ends the approved programs in one county, and starts them the next day in the other.
        complete_transfer(CompleteTransferInput) -> CompleteTransferPayload = joint::transfers::complete;
        /// Calls off a transfer that has not been decided.
        cancel_transfer(CancelTransferInput) -> CancelTransferPayload = cancel;
        /// Adds a comment or documents, or asks the other county for documents.
        note_transfer(NoteTransferInput) -> NoteTransferPayload = note;
    }
}
