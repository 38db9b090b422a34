use super::{TransferRoute, TransferredDocument, TransferredPerson};
use crate::applications::ApplicationId;
use crate::prelude::*;

pub use Model as Transfer;

id!(TransferId, "Transfer");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "transfers")]
#[graphql(name = "TransferFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: TransferId,
    #[graphql(skip)]
    pub sending_county_id: OrganizationId,
    #[graphql(skip)]
    pub sending_office_id: OrganizationId,
    #[graphql(skip)]
    pub sending_case_id: CaseId,
    /// The case's number in the sending county.
    pub sending_case_number: String,
    #[graphql(skip)]
    pub receiving_county_id: OrganizationId,
    /// The office nearest the new home, until the transfer has a case.
    #[graphql(skip)]
    pub receiving_office_id: OrganizationId,
    #[graphql(skip)]
    pub receiving_case_id: Option<CaseId>,
    /// Its number in the receiving county.
    pub receiving_case_number: Option<String>,
    #[graphql(skip)]
    pub person_id: PersonId,
    #[graphql(skip)]
    pub application_id: Option<ApplicationId>,
    /// Where it stands.
    pub status: TransferStatus,
    /// Each program, with how it goes and what became of it.
    pub programs: Document<Vec<TransferProgram>>,
    /// The paper forms that a manual transfer goes on.
    pub forms: Document<Vec<String>>,
    /// Whether a signed WTW 37 lets the receiving county be told of domestic violence.
    pub is_abuse_information_released: bool,
    #[graphql(skip)]
    pub people: Document<Vec<TransferredPerson>>,
    /// The documents that went with it.
    pub documents: Document<Vec<TransferredDocument>>,
    /// What the counties have said to each other, oldest first.
    pub notes: Document<Vec<TransferNote>>,
    /// When a county heard of the move.
    pub notified_on: Date,
    /// When the receiving county asked for it.
    pub requested_on: Option<Date>,
    /// The last day to send it.
    pub initiate_by: Date,
    /// When it was sent.
    pub sent_on: Option<Date>,
    /// The 30th day, moved forward to a business day. IHSS has none.
    pub day_30: Option<Date>,
    /// The last day of benefits from the sending county.
    pub sending_ends: Option<Date>,
    /// The day after that.
    pub receiving_starts: Option<Date>,
    /// Another last day, which one county has proposed.
    pub proposed_end: Option<Date>,
    /// Which.
    pub proposed_by: Option<TransferSide>,
    /// The day on which the sender is told if there is no decision.
    pub disposition_due: Option<Date>,
    /// The last day to send the papers of any overpayment claim. They never hold it up.
    pub claim_documents_due: Option<Date>,
    /// When the receiving county took it up.
    pub received_on: Option<Date>,
    /// The last day to complete it.
    pub complete_by: Option<Date>,
    /// When it was decided.
    pub disposed_on: Option<Date>,
    /// When it was completed or cancelled.
    pub closed_on: Option<Date>,
}

record!(TransferId);

impl Guarded for Transfer {
    const READ: Permission = Permission::ReadCasework;

    fn within(scope: &Scope) -> Condition {
        let unplaced = Condition::all()
            .add(Column::ReceivingCaseId.is_null())
            .add(crate::county::shared_with_offices(scope, Column::ReceivingCountyId));
        scope
            .condition(Column::SendingOfficeId, &[])
            .add(scope.reach().condition(Column::ReceivingOfficeId))
            .add(unplaced)
    }

    fn parties(&self) -> Parties {
        Parties {
            organization: Some(self.sending_office_id),
            recipient: Some(self.person_id),
            provider: None,
        }
    }
}

code_enum! {
    /// Where a transfer stands.
    pub enum TransferStatus {
        /// The receiving county has asked for it.
        Requested,
        /// It has been sent.
        Sent,
        /// It has a case in the receiving county.
        InReview,
        /// Each program has been decided.
        Disposed,
        /// The approved programs have moved.
        Completed,
        /// It was called off.
        Cancelled,
    }
}

code_enum! {
    /// One of a transfer's two counties.
    pub enum TransferSide {
        /// The one that the family has left.
        Sending,
        /// The one that it has moved to.
        Receiving,
    }
}

code_enum! {
    /// The receiving county's decision on a program.
    pub enum TransferOutcome {
        /// It takes the program.
        Approved,
        /// It does not, and the program stays with the sender for review.
        Denied,
    }
}

/// One program of a transfer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct TransferProgram {
    /// The program.
    pub program: Program,
    /// How it goes.
    pub route: TransferRoute,
    /// What was decided.
    pub outcome: Option<TransferOutcome>,
    /// Why it was denied.
    pub reason: Option<String>,
}

code_enum! {
    /// What a note on a transfer is.
    pub enum TransferNoteKind {
        /// A comment.
        Comment,
        /// The receiving county's request for documents, which raises a task for the sender.
        DocumentsRequested,
        /// The sender's answer that it cannot find them, which raises one for the receiver.
        DocumentsNotFound,
        /// Why it was cancelled.
        Cancellation,
    }
}

/// Something that one county has said to the other.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct TransferNote {
    /// When.
    pub at: Instant,
    /// Who.
    pub by: String,
    /// From which county.
    pub side: TransferSide,
    /// What it is.
    pub kind: TransferNoteKind,
    /// What they said.
    pub text: String,
}

impl TransferStatus {
    pub const OPEN: [Self; 4] = [Self::Requested, Self::Sent, Self::InReview, Self::Disposed];
}

impl Transfer {
    /// The programs that it can move.
    pub(super) fn moving(&self) -> Vec<Program> {
        self.programs
            .iter()
            .filter(|it| it.route != TransferRoute::NotTransferable)
            .map(|it| it.program)
            .collect()
    }

    pub(super) fn is_ihss(&self) -> bool {
        self.moving() == [Program::Ihss]
    }

    pub(super) async fn open_on(db: &Connection, case: &Case) -> Result<Vec<Self>> {
        let open = unscoped::<Self>()
            .filter(Column::SendingCaseId.eq(case.id))
            .filter(Column::Status.is_in(TransferStatus::OPEN));
        Ok(open.order_by_asc(Column::Id).all(db).await?)
    }
}
