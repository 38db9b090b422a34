//! The moves of one document's signature requests, each with its journal entry and task.

use super::request::Column;
use super::*;
use crate::actions::{Action, Trigger};
use crate::cases::label;
use crate::documents::{CaseDocument, CaseDocumentId, Values};
use crate::journal::{JournalEntry, JournalEvent};
use crate::messages::{Message, MessageReason, Outreach};
use crate::policy::SIGNATURE_DAYS;
use crate::prelude::*;

/// Someone who is to sign a document.
#[derive(Clone, Debug, SimpleObject)]
#[graphql(name = "SignerFields")]
pub struct Signer {
    #[graphql(skip)]
    pub person_id: PersonId,
    /// That of their request that is furthest along, so they show as expired only when all are.
    pub status: SignatureStatus,
}

impl Signer {
    pub fn all(document: &CaseDocument, requests: &[SignatureRequest]) -> Vec<Self> {
        let signer = |person_id: &PersonId| {
            let status = requests
                .iter()
                .filter(|it| it.signer_id == *person_id)
                .map(|it| it.status)
                .min()?;
            Some(Self { person_id: *person_id, status })
        };
        document.signer_ids.iter().filter_map(signer).collect()
    }
}

/// Its case is locked.
pub(super) struct Ceremony<'a> {
    pub tx: &'a Tx,
    pub county: &'a County,
    pub case: &'a Case,
    pub document: CaseDocument,
}

impl<'a> Ceremony<'a> {
    pub async fn of(
        tx: &'a Tx,
        county: &'a County,
        case: &'a Case,
        document: CaseDocumentId,
    ) -> Result<Self> {
        Ok(Self { tx, county, case, document: read(tx.db(), document).await? })
    }

    pub async fn requests(&self) -> Result<Vec<SignatureRequest>> {
        let all = unscoped::<SignatureRequest>().filter(Column::DocumentId.eq(self.document.id));
        Ok(all.order_by_asc(Column::Id).all(self.tx.db()).await?)
    }

    pub fn days(&self) -> Result<u16> {
        Ok(self.county.policy.get(&SIGNATURE_DAYS, self.county.today)?.value)
    }

    pub async fn set(
        &self,
        request: &SignatureRequest,
        status: SignatureStatus,
    ) -> Result<SignatureRequest> {
        self.tx
            .change("moveSignatureRequest", request, SignatureRequest { status, ..request.clone() })
            .await
    }

    /// Journals an event, and fires its action if it has one.
    pub fn note(
        &self,
        request: &SignatureRequest,
        event: JournalEvent,
    ) -> BoxFuture<'_, Result<()>> {
        let request = request.clone();
        Box::pin(async move {
            let (what, action) = match event {
                JournalEvent::SignatureSent => ("requested", None),
                JournalEvent::SignatureReminded => ("reminder sent", None),
                JournalEvent::SignatureReceived => ("received", Some(Action::EsignReceived)),
                JournalEvent::SignatureExpired => ("request expired", Some(Action::EsignExpired)),
                JournalEvent::SignatureUndeliverable => {
                    ("request undeliverable", Some(Action::EsignUndeliverable))
                }
                _ => ("request cancelled", None),
            };
            let (tx, county, form) = (self.tx, self.county, &self.document.form_number);
            let name = label(&read(tx.db(), request.signer_id).await?, county.today);
            let entry =
                JournalEntry::automatic(tx, county, self.case, event, format!("Signature {what}"));
            entry
                .saying(format!(
                    "{name}, {form}, by {}. Asked for by {}.",
                    request.method, request.requested_by
                ))
                .write(tx)
                .await?;
            // A worker who attests needs no task to tell them so.
            if let Some(action) = action.filter(|_| request.method != SignatureMethod::CheckToSign)
            {
                let trigger = Trigger {
                    requester: request.requester_id,
                    ..Trigger::new(action, county, request.id, Some(self.case))
                };
                trigger
                    .about([self.document.program])
                    .with("name", name)
                    .with("form", form)
                    .fire(tx)
                    .await?;
            }
            Ok(())
        })
    }

    /// A text to a request's signer, yet to be stored.
    pub async fn text(
        &self,
        request: &SignatureRequest,
        reason: MessageReason,
        fragment: &str,
    ) -> Result<Message> {
        let (db, person) = (self.tx.db(), read::<Person>(self.tx.db(), request.signer_id).await?);
        let values = Values::default()
            .with("form", self.document.form_number.clone())
            .with("code", crate::messages::CODE_MASK.to_owned())
            .with("days", self.days()?.to_string())
            .with("lastDay", request.expires_on.map(us_date));
        let (outreach, phone) = (
            Outreach::to(db, self.county, self.case, &person).await?,
            request.phone.as_deref().unwrap_or_default(),
        );
        let text = outreach
            .write(db, (reason, &format!("TEXT_SIGNATURE_{fragment}")), phone, values)
            .await?;
        Ok(Message { record: Some(request.id.reference()), ..text })
    }

    /// Its clock starts now.
    pub async fn sent(&self, request: &SignatureRequest) -> Result<SignatureRequest> {
        let (sent_at, expires_on) =
            (Some(self.county.now), Some(self.county.today.plus_days(self.days()?.into())));
        let sent = SignatureRequest {
            status: SignatureStatus::Sent,
            sent_at,
            expires_on,
            ..request.clone()
        };
        self.note(request, JournalEvent::SignatureSent).await?;
        self.tx.change("moveSignatureRequest", request, sent).await
    }

    pub async fn expire(&self, request: &SignatureRequest) -> Result<()> {
        self.set(request, SignatureStatus::Expired).await?;
        self.note(request, JournalEvent::SignatureExpired).await
    }

    pub async fn receive(&mut self, request: &SignatureRequest) -> Result<()> {
        let (signed_at, document_sha256) = (Some(self.county.now), self.document.sha256.clone());
        let signed = SignatureRequest {
            status: SignatureStatus::Received,
            signed_at,
            document_sha256,
            ..request.clone()
        };
        self.tx.change("receiveSignature", request, signed).await?;
        for other in self.requests().await? {
            if other.signer_id == request.signer_id
                && SignatureStatus::UNDER_WAY.contains(&other.status)
            {
                self.set(&other, SignatureStatus::AlreadyReceived).await?;
            }
        }
        self.note(request, JournalEvent::SignatureReceived).await?;
        self.set_signers(self.document.signer_ids.0.clone()).await
    }

    /// The document is signed once each of them has signed.
    pub async fn set_signers(&mut self, signers: Vec<PersonId>) -> Result<()> {
        let requests = self.requests().await?;
        let signed_at = |id: &PersonId| {
            requests
                .iter()
                .find(|it| it.signer_id == *id && it.status == SignatureStatus::Received)?
                .signed_at
        };
        let all: Option<Vec<Instant>> = signers.iter().map(signed_at).collect();
        let signed_on =
            all.and_then(|all| all.into_iter().max()).map(|last| last.date_in(self.county.zone));
        let after =
            CaseDocument { signer_ids: Document(signers), signed_on, ..self.document.clone() };
        self.document = self.tx.change("signDocument", &self.document, after).await?;
        Ok(())
    }

    /// Cancels all of one signer's requests, and tells them if one was open.
    pub async fn withdraw(&self, signer: PersonId) -> Result<()> {
        let mut theirs = self.requests().await?;
        theirs.retain(|it| it.signer_id == signer && it.status != SignatureStatus::Canceled);
        for request in &theirs {
            self.set(request, SignatureStatus::Canceled).await?;
        }
        if let Some(open) =
            theirs.iter().rfind(|it| it.is_open() && it.method == SignatureMethod::Text)
        {
            self.text(open, MessageReason::SignatureCanceled, "NO_LONGER_NEEDED")
                .await?
                .store(self.tx)
                .await?;
        }
        match theirs.last() {
            Some(last) => self.note(last, JournalEvent::SignatureCanceled).await,
            None => Ok(()),
        }
    }

    pub fn require_unsigned(&self) -> Result<()> {
        self.document.signed_on.map_or(Ok(()), |day| {
            Err(refuse(
                ErrorCode::AlreadySigned,
                "documentId",
                format!("it was signed on {day}, and cannot be changed; make a new document"),
            ))
        })
    }
}

/// For a document that is being cancelled or replaced. The case is locked.
pub(crate) async fn withdraw_all(
    tx: &Tx,
    county: &County,
    case: &Case,
    document: &CaseDocument,
) -> Result<()> {
    let ceremony = Ceremony { tx, county, case, document: document.clone() };
    ceremony.require_unsigned()?;
    for signer in document.signer_ids.iter() {
        ceremony.withdraw(*signer).await?;
    }
    Ok(())
}

pub(crate) async fn expire(tx: &Tx, county: &County, as_of: Date) -> Result<()> {
    let stale = unscoped::<SignatureRequest>()
        .filter(Column::CountyId.eq(county.id))
        .filter(Column::Status.is_in(SignatureStatus::OPEN))
        .filter(Column::ExpiresOn.lte(as_of));
    for seen in stale.order_by_asc(Column::CaseId).order_by_asc(Column::Id).all(tx.db()).await? {
        let (case, request) =
            (lock_case(tx, seen.case_id).await?, read::<SignatureRequest>(tx.db(), seen.id).await?);
        if request.is_open() {
            Ceremony::of(tx, county, &case, request.document_id).await?.expire(&request).await?;
        }
    }
    Ok(())
}
