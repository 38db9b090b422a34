//! Completing a transfer, or calling it off.

use super::side::Move;
use super::*;
use crate::actions::Action;
use crate::applications::{ApplicationStatus, AppliedProgram};
use crate::cases::CaseDetails;
use crate::journal::{ContactMethod, JournalCategory, JournalEntry, JournalType};
use crate::tasks::{self, TaskStatus};

const LONGEST_COMMENT: usize = 256;

/// A decided transfer. Its approved programs end in one county on the day before they start in the
/// other.
#[derive(Clone, Debug, InputObject)]
pub struct CompleteTransferInput {
    /// The transfer.
    pub transfer_id: TransferId,
    /// How the other county confirmed it. This is needed, and goes in the journal.
    pub confirmation: Option<Confirmation>,
}

/// A contact with the other county.
#[derive(Clone, Debug, InputObject)]
#[graphql(name = "ConfirmationInput")]
pub struct Confirmation {
    /// `PHONE` or `SECURE_EMAIL`.
    pub method: ContactMethod,
    /// Who it was with.
    pub contact_name: String,
    /// Their phone.
    pub contact_phone: String,
}

/// A transfer that has not been decided. The receiving county can cancel only its own request.
#[derive(Clone, Debug, InputObject)]
pub struct CancelTransferInput {
    /// The transfer.
    pub transfer_id: TransferId,
    /// Why, in up to 256 characters.
    pub comment: Option<String>,
}

pub async fn complete(
    tx: &Tx,
    handover: &dyn Handover,
    input: CompleteTransferInput,
) -> Result<Transfer> {
    let (mut step, mut problems) = (
        Move::named(tx, input.transfer_id, &[TransferStatus::Disposed], "completed").await?,
        Problems::default(),
    );
    let (party, from) =
        (step.party(step.deciding_side(&TransferSide::BOTH)?), step.sending_case()?);
    let (Some(own), Some(to)) = (&party.case, &step.receiving.case) else {
        return Err(Error::fault("a decided transfer has no case"));
    };
    if step.transfer.is_ihss() && CaseDetails::of(tx.db(), from).await?.is_appeal_pending {
        problems.add(
            ErrorCode::AppealPending,
            "transferId",
            "an IHSS transfer waits until the appeal is decided",
        );
    }
    let is_whole = |it: &Confirmation| {
        matches!(it.method, ContactMethod::Phone | ContactMethod::SecureEmail)
            && !it.contact_name.trim().is_empty()
            && it.contact_phone.contains(char::is_numeric)
    };
    let entry = input.confirmation.filter(is_whole).map(|it| JournalEntry {
        category: JournalCategory::Transfer,
        kind: JournalType::CountyContact,
        contact_method: Some(it.method),
        contact_name: Some(problems.text("confirmation.contactName", &it.contact_name)),
        contact_phone: problems.phone("confirmation.contactPhone", Some(&it.contact_phone)),
        ..JournalEntry::new(
            tx,
            &party.county,
            own,
            "Transfer confirmed with the other county".into(),
        )
    });
    if entry.is_none() {
        let message = "confirm it with the other county by phone or secure email, and give their name and phone";
        problems.add(ErrorCode::ConfirmationRequired, "confirmation", message);
    }
    problems.finish_with(entry)?.write(tx).await?;

    let approved: Vec<_> = step
        .transfer
        .programs
        .iter()
        .filter(|it| it.outcome == Some(TransferOutcome::Approved))
        .map(|it| it.program)
        .collect();
    if let Some(starts_on) = step.transfer.receiving_starts.filter(|_| !approved.is_empty()) {
        handover.hand_over(tx, (from, to), &approved, starts_on).await?;
    }
    step.close(TransferStatus::Completed, TaskStatus::Completed).await?;
    step.finish("completeTransfer", "Transfer completed".into()).await
}

pub async fn cancel(tx: &Tx, input: CancelTransferInput) -> Result<Transfer> {
    let step = Move::named(tx, input.transfer_id, &TransferStatus::OPEN[..3], "cancelled").await?;
    let side = step.side(if step.transfer.status == TransferStatus::Requested {
        &TransferSide::BOTH
    } else {
        &[TransferSide::Sending]
    })?;
    let comment = input.comment.map(|text| text.trim().to_owned()).filter(|text| !text.is_empty());
    if comment.as_ref().is_some_and(|text| text.chars().count() > LONGEST_COMMENT) {
        return Err(refuse(
            ErrorCode::CommentTooLong,
            "comment",
            format!("shorten this to {LONGEST_COMMENT} characters"),
        ));
    }
    step.call_off(side, comment).await
}

/// For an IHSS case that has just been terminated, after `take_turn`.
pub async fn cancel_for_termination(tx: &Tx, case: &Case) -> Result<()> {
    for transfer in Transfer::open_on(tx.db(), case).await? {
        Move::on(tx, transfer)
            .await?
            .call_off(TransferSide::Sending, Some("The case was terminated.".into()))
            .await?;
    }
    Ok(())
}

impl Move<'_> {
    async fn close(&mut self, status: TransferStatus, tasks: TaskStatus) -> Result<()> {
        (self.transfer.status, self.transfer.closed_on) = (status, Some(self.sending.county.today));
        // The sender must still review a denied program, or answer a request for documents.
        let has_work_left = status == TransferStatus::Completed
            && (self
                .transfer
                .programs
                .iter()
                .any(|it| it.outcome == Some(TransferOutcome::Denied))
                || self
                    .transfer
                    .notes
                    .iter()
                    .any(|it| it.kind == TransferNoteKind::DocumentsRequested));
        let theirs = [
            (TransferSide::Receiving, TaskCategory::Transfer),
            (TransferSide::Receiving, TaskCategory::Clearance),
        ];
        let senders = (!has_work_left).then_some((TransferSide::Sending, TaskCategory::Transfer));
        for (side, category) in theirs.into_iter().chain(senders) {
            let (record, why) =
                (self.transfer.id.reference(), format!("The transfer is {status}."));
            tasks::close_for(self.tx, &self.party(side).county, (record, category), tasks, &why)
                .await?;
        }
        Ok(())
    }

    async fn call_off(mut self, side: TransferSide, comment: Option<String>) -> Result<Transfer> {
        let (decided_on, reason) =
            (Some(self.receiving.county.today), Some("The transfer was cancelled.".to_owned()));
        let withdrawn = |program| AppliedProgram {
            program,
            status: ApplicationStatus::Withdrawn,
            decided_on,
            reason: reason.clone(),
        };
        self.settle_application(
            &self.transfer.moving().into_iter().map(withdrawn).collect::<Vec<_>>(),
        )
        .await?;
        self.close(TransferStatus::Cancelled, TaskStatus::Void).await?;
        comment.into_iter().for_each(|text| self.say(side, TransferNoteKind::Cancellation, text));
        self.trigger(side.other(), Action::IctCancelled).fire(self.tx).await?;
        self.finish("cancelTransfer", "Transfer cancelled".into()).await
    }
}
