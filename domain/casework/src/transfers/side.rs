//! One county's move on a transfer: who may make it, and how the other county learns of it.

use super::*;
use crate::actions::{Action, Trigger};
use crate::cases::CaseDetails;
use crate::documents::CaseDocumentId;
use crate::journal::{JournalEntry, JournalEvent};

/// Something to say to the other county.
#[derive(Clone, Debug, InputObject)]
pub struct NoteTransferInput {
    /// A transfer that has not been cancelled.
    pub transfer_id: TransferId,
    /// What it is.
    #[graphql(default_with = "TransferNoteKind::Comment")]
    pub kind: TransferNoteKind,
    /// What you say.
    pub text: String,
    /// From the sending county, more documents of the case.
    #[graphql(default)]
    pub document_ids: Vec<CaseDocumentId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// To be taken before either case is locked.
pub async fn take_turn(tx: &Tx) -> Result<()> {
    tx.take_turn("transfers").await
}

pub(super) struct Party {
    pub county: County,
    pub case: Option<Case>,
}

/// A transfer whose cases are locked.
pub(super) struct Move<'a> {
    pub tx: &'a Tx,
    before: Option<Transfer>,
    pub transfer: Transfer,
    pub sending: Party,
    pub receiving: Party,
}

impl TransferSide {
    pub(super) const BOTH: [Self; 2] = [Self::Sending, Self::Receiving];

    pub(super) fn other(self) -> Self {
        if self == Self::Sending { Self::Receiving } else { Self::Sending }
    }
}

impl<'a> Move<'a> {
    /// For a transfer that is new if it has no key yet.
    pub fn on(tx: &'a Tx, mut transfer: Transfer) -> BoxFuture<'a, Result<Self>> {
        Box::pin(async move {
            let before = Some(transfer.clone()).filter(|it| it.id != TransferId::default());
            transfer.id = key_of(tx, before.as_ref()).await?;
            tx.lock::<Case>(
                &[Some(transfer.sending_case_id), transfer.receiving_case_id]
                    .into_iter()
                    .flatten()
                    .collect::<Vec<_>>(),
            )
            .await?;
            let party = async |county, case| {
                Ok::<_, Error>(Party {
                    county: County::of(tx, county).await?,
                    case: read_optional(tx.db(), case).await?,
                })
            };
            let sending = party(transfer.sending_county_id, Some(transfer.sending_case_id)).await?;
            let receiving = party(transfer.receiving_county_id, transfer.receiving_case_id).await?;
            Ok(Self { tx, before, transfer, sending, receiving })
        })
    }

    pub async fn named(
        tx: &'a Tx,
        id: TransferId,
        from: &[TransferStatus],
        step: &str,
    ) -> Result<Self> {
        let scope = tx.may(Permission::EditCasework)?;
        take_turn(tx).await?;
        let transfer: Transfer = scope.get(tx.db(), id, "transferId").await?;
        if !from.contains(&transfer.status) {
            return Err(wrong_status("transferId", transfer.status, step));
        }
        Self::on(tx, transfer).await
    }

    pub fn party(&self, side: TransferSide) -> &Party {
        if side == TransferSide::Sending { &self.sending } else { &self.receiving }
    }

    pub fn sending_case(&self) -> Result<&Case> {
        self.sending.case.as_ref().ok_or_else(|| Error::fault("a transfer has no case"))
    }

    /// Whoever can reach a transfer from outside the sending office is of the receiving county.
    pub fn acts_for(&self, side: TransferSide) -> bool {
        let scope = self.tx.actor().scope(Permission::EditCasework);
        let is_sender = scope.covers(self.transfer.sending_office_id);
        if side == TransferSide::Sending {
            is_sender
        } else {
            !is_sender || scope.covers(self.transfer.receiving_office_id)
        }
    }

    /// The first of these sides that the caller acts for.
    pub fn side(&self, allowed: &[TransferSide]) -> Result<TransferSide> {
        allowed.iter().copied().find(|side| self.acts_for(*side)).ok_or_else(|| {
            refuse(
                ErrorCode::InvalidTransition,
                "transferId",
                format!("only the {} county can do this now", listed(allowed).to_lowercase()),
            )
        })
    }

    /// As `side`, for a move that changes aid, which casework alone gives no right to do.
    pub fn deciding_side(&self, allowed: &[TransferSide]) -> Result<TransferSide> {
        let permission = match self.sending_case()?.kind {
            CaseKind::HomeCare => Permission::EditCases,
            CaseKind::PublicAssistance => Permission::EditBenefits,
        };
        let (side, scope) = (self.side(allowed)?, self.tx.may(permission)?);
        match &self.party(side).case {
            Some(case) if !scope.covers(case.organization_id) => Err(Error::Forbidden(permission)),
            _ => Ok(side),
        }
    }

    pub fn say(&mut self, side: TransferSide, kind: TransferNoteKind, text: String) {
        self.transfer.notes.push(TransferNote {
            at: self.tx.now(),
            by: self.tx.actor().name().to_owned(),
            side,
            kind,
            text,
        });
    }

    /// An event in one county, about the other.
    pub fn trigger(&self, side: TransferSide, action: Action) -> Trigger<'_> {
        let Party { county, case } = self.party(side);
        let office = Some(self.transfer.receiving_office_id).filter(|_| case.is_none());
        let trigger =
            Trigger { office, ..Trigger::new(action, county, self.transfer.id, case.as_ref()) };
        trigger
            .about(self.transfer.moving())
            .with("county", self.party(side.other()).county.title())
    }

    /// Adds documents, unless they could tell of abuse that is to be withheld.
    pub async fn attach(&mut self, ids: Vec<CaseDocumentId>) -> Result<()> {
        let case = self.sending_case()?;
        if !ids.is_empty()
            && CaseDetails::of(self.tx.db(), case).await?.has_domestic_violence
            && !self.transfer.is_abuse_information_released
        {
            return Err(refuse(
                ErrorCode::InvalidInput,
                "documentIds",
                "with no signed WTW 37, this case's documents are not sent; leave them out",
            ));
        }
        let documents = packet::documents(self.tx, case, ids).await?;
        self.transfer.documents.extend(documents);
        Ok(())
    }

    /// Saves it, and writes the move in each county's journal and audit trail.
    pub fn finish(self, action: &'static str, what: String) -> BoxFuture<'a, Result<Transfer>> {
        Box::pin(async move {
            let (tx, transfer) = (self.tx, &self.transfer);
            tx.save(transfer).await?;
            let between = format!(
                "{} from {} to {}.",
                listed(transfer.moving()),
                self.sending.county.title(),
                self.receiving.county.title()
            );
            for (party, office) in [
                (&self.sending, transfer.sending_office_id),
                (&self.receiving, transfer.receiving_office_id),
            ] {
                let mut event = tx.event(action).about(transfer).noting(&what);
                event.organization_id = Some(office);
                tx.log(
                    event.changing(
                        &self.before.as_ref().map(|it| it.status),
                        &Some(transfer.status),
                    ),
                );
                if let Some(case) = &party.case {
                    JournalEntry::automatic(
                        tx,
                        &party.county,
                        case,
                        JournalEvent::TransferMoved,
                        what.clone(),
                    )
                    .saying(between.clone())
                    .write(tx)
                    .await?;
                }
            }
            Ok(self.transfer)
        })
    }
}

pub async fn note(tx: &Tx, input: NoteTransferInput) -> Result<Transfer> {
    let standing = [&TransferStatus::OPEN[..], &[TransferStatus::Completed]].concat();
    let (mut step, mut problems) =
        (Move::named(tx, input.transfer_id, &standing, "added to").await?, Problems::default());
    let text = problems.note("text", &input.text);
    problems.finish()?;
    let (side, action) = match input.kind {
        TransferNoteKind::Comment => (step.side(&TransferSide::BOTH)?, None),
        TransferNoteKind::DocumentsRequested => {
            (step.side(&[TransferSide::Receiving])?, Some(Action::IctDocumentsRequested))
        }
        TransferNoteKind::DocumentsNotFound => {
            (step.side(&[TransferSide::Sending])?, Some(Action::IctDocumentsNotFound))
        }
        TransferNoteKind::Cancellation => {
            return Err(refuse(ErrorCode::InvalidInput, "kind", "use cancelTransfer"));
        }
    };
    if !input.document_ids.is_empty() {
        step.side(&[TransferSide::Sending])?;
        step.attach(input.document_ids).await?;
    }
    step.say(side, input.kind, text);
    if let Some(action) = action {
        Trigger {
            occurrence: step.transfer.notes.len().to_string(),
            ..step.trigger(side.other(), action)
        }
        .fire(tx)
        .await?;
    }
    step.finish("noteTransfer", format!("Transfer note: {}", input.kind)).await
}
