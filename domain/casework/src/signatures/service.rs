//! Asking for signatures.

use super::ceremony::Ceremony;
use super::replies::code_hash;
use super::request::Column;
use super::*;
use crate::cases::member;
use crate::documents::{CaseDocument, CaseDocumentId, Template};
use crate::messages::{Message, MessageChannel, MessageReason, MessageStatus, Outreach};
use crate::prelude::*;

const TRIES_FOR_A_CODE: usize = 100;

/// Everyone who is to sign a document. Someone who has already signed it is not asked again.
#[derive(Clone, Debug, InputObject)]
pub struct RequestSignaturesInput {
    /// The document.
    pub document_id: CaseDocumentId,
    /// How many signatures it takes: 1 or 2.
    pub signer_count: i32,
    /// That many different people on the case.
    pub signers: Vec<SignerInput>,
    /// For `CHECK_TO_SIGN`: you declare under penalty of perjury that each signer has agreed to
    /// sign.
    #[graphql(default)]
    pub is_attested: bool,
}

/// One signer. Either all are `CHECK_TO_SIGN`, or none is.
#[derive(Clone, Debug, InputObject)]
pub struct SignerInput {
    /// The person.
    pub person_id: PersonId,
    /// How they sign.
    pub method: SignatureMethod,
}

/// A new request, with its own code and expiry. Earlier ones stay good.
#[derive(Clone, Debug, InputObject)]
pub struct ResendSignatureRequestInput {
    /// The document.
    pub document_id: CaseDocumentId,
    /// One of its signers, who has not signed.
    pub person_id: PersonId,
    /// `TEXT` or `IVR`. As before by default.
    pub method: Option<SignatureMethod>,
}

/// A signer who is no longer needed.
#[derive(Clone, Debug, InputObject)]
pub struct RemoveSignerInput {
    /// A document that is not yet fully signed.
    pub document_id: CaseDocumentId,
    /// The signer.
    pub person_id: PersonId,
}

/// A document, and the codes that the worker is to read out. They are given only this once.
pub struct Requested {
    pub document: CaseDocument,
    pub phone_codes: Vec<PhoneCode>,
}

/// A code to read out to someone who signs by phone.
#[derive(Clone, Debug, SimpleObject)]
#[graphql(name = "PhoneCodeFields")]
pub struct PhoneCode {
    #[graphql(skip)]
    pub person_id: PersonId,
    /// Six digits.
    pub code: String,
}

async fn unsigned(tx: &Tx, id: CaseDocumentId) -> Result<(County, Case, CaseDocument)> {
    let (case, document) = CaseDocument::locked(tx, Permission::RequestSignatures, id).await?;
    let county = County::of(tx, case.county_id).await?;
    document.require_standing("signed")?;
    Ceremony { tx, county: &county, case: &case, document: document.clone() }.require_unsigned()?;
    Ok((county, case, document))
}

pub async fn request(tx: &Tx, input: RequestSignaturesInput) -> Result<Requested> {
    let (county, case, document) = unsigned(tx, input.document_id).await?;
    let (mut ceremony, mut problems) =
        (Ceremony { tx, county: &county, case: &case, document }, Problems::default());
    if !(1..=2).contains(&input.signer_count) || input.signer_count as usize != input.signers.len()
    {
        return Err(refuse(
            ErrorCode::SignerCountMismatch,
            "signers",
            "a document takes one or two signers; give as many as signerCount",
        ));
    }
    let people: Vec<_> = input.signers.iter().map(|signer| signer.person_id).collect();
    if people.first() == people.get(1) {
        problems.add(
            ErrorCode::DuplicateSigner,
            "signers",
            "the two signers must be different people",
        );
    }
    if !ceremony.document.signer_ids.iter().all(|known| people.contains(known)) {
        problems.add(
            ErrorCode::SignerCountMismatch,
            "signers",
            "this leaves out someone who has been asked; use removeSigner first",
        );
    }
    let mut signed = ceremony.requests().await?;
    signed.retain(|request| request.status == SignatureStatus::Received);
    let methods = input
        .signers
        .iter()
        .map(|signer| signer.method)
        .chain(signed.iter().map(|request| request.method));
    let attested =
        Document::set(methods.map(|method| method == SignatureMethod::CheckToSign).collect());
    if attested.len() > 1 {
        problems.add(
            ErrorCode::MethodNotAllowed,
            "signers",
            "a document is signed wholly by attestation, or wholly by text and phone",
        );
    } else if attested.contains(&true) && !input.is_attested {
        problems.add(
            ErrorCode::CheckRequired,
            "isAttested",
            "declare that each signer has agreed, by setting this to true",
        );
    }
    let mut asked = Vec::new();
    for signer in input
        .signers
        .iter()
        .filter(|signer| !signed.iter().any(|it| it.signer_id == signer.person_id))
    {
        asked.extend(problems.keep(ceremony.draft(signer, "signers").await)?);
    }
    problems.finish()?;
    ceremony.set_signers(people).await?;
    ceremony.ask(asked).await
}

pub async fn resend(tx: &Tx, input: ResendSignatureRequestInput) -> Result<Requested> {
    let (county, case, document) = unsigned(tx, input.document_id).await?;
    let ceremony = Ceremony { tx, county: &county, case: &case, document };
    let mut theirs = ceremony.requests().await?;
    theirs.retain(|it| {
        it.signer_id == input.person_id && ceremony.document.signer_ids.contains(&it.signer_id)
    });
    let method = input.method.unwrap_or(
        theirs.last().ok_or_else(|| not_found("personId", "signer of the document"))?.method,
    );
    if theirs.iter().any(|request| request.status == SignatureStatus::Received) {
        return Err(refuse(ErrorCode::AlreadySigned, "personId", "they have signed it"));
    }
    if method == SignatureMethod::CheckToSign {
        return Err(refuse(
            ErrorCode::MethodNotAllowed,
            "method",
            "give TEXT or IVR; requestSignatures takes an attestation",
        ));
    }
    let request =
        ceremony.draft(&SignerInput { person_id: input.person_id, method }, "personId").await?;
    ceremony.ask(vec![request]).await
}

pub async fn remove_signer(tx: &Tx, input: RemoveSignerInput) -> Result<CaseDocument> {
    let (county, case, document) = unsigned(tx, input.document_id).await?;
    let (removed, others): (Vec<PersonId>, _) =
        document.signer_ids.iter().partition(|id| **id == input.person_id);
    let mut ceremony = Ceremony { tx, county: &county, case: &case, document };
    ceremony
        .withdraw(*removed.first().ok_or_else(|| not_found("personId", "signer of the document"))?)
        .await?;
    ceremony.set_signers(others).await.map(|()| ceremony.document)
}

impl Ceremony<'_> {
    async fn draft(&self, signer: &SignerInput, field: &str) -> Result<SignatureRequest> {
        let (tx, db, county, method) = (self.tx, self.tx.db(), self.county, signer.method);
        let (person, options) = (
            member(db, self.case, signer.person_id, field).await?,
            read::<Template>(db, self.document.template_id).await?.options,
        );
        let (outreach, name) =
            (Outreach::to(db, county, self.case, &person).await?, one_line(&person.full_name()));
        let is_allowed = match method {
            SignatureMethod::CheckToSign => options.check_to_sign,
            SignatureMethod::Text => options.e_sign,
            SignatureMethod::Ivr => options.e_sign && county.settings.has_phone_system,
        };
        let refusal = match (method, outreach.phone()) {
            _ if !is_allowed => Some((
                ErrorCode::MethodNotAllowed,
                format!(
                    "{} cannot be signed by {method} in this county",
                    self.document.form_number
                ),
            )),
            (SignatureMethod::Ivr, _) if person.birth_date.is_none() => {
                Some((ErrorCode::DobRequired, format!("record {name}'s birth date first")))
            }
            (SignatureMethod::Text, None) => {
                Some((ErrorCode::PhoneRequired, format!("record a phone for {name} first")))
            }
            // It does not say why, since the reason may be domestic violence.
            (SignatureMethod::Text, Some(phone))
                if outreach.bar(db, MessageReason::SignatureRequest, phone).await?.is_some() =>
            {
                Some((
                    ErrorCode::PhoneCannotReceive,
                    format!("{name} cannot be sent texts; get the signature another way"),
                ))
            }
            _ => None,
        };
        if let Some((code, message)) = refusal {
            return Err(refuse(code, field, message));
        }
        Ok(SignatureRequest {
            id: tx.next_id::<SignatureRequest>().await?,
            organization_id: self.case.organization_id,
            county_id: county.id,
            case_id: self.case.id,
            document_id: self.document.id,
            signer_id: person.id,
            method,
            phone: outreach
                .phone()
                .filter(|_| method != SignatureMethod::CheckToSign)
                .map(String::from),
            code_hash: None,
            status: SignatureStatus::NotSent,
            requested_by: tx.actor().name().to_owned(),
            requester_id: own_position(tx, county.id).await?.map(|worker| worker.id),
            requested_at: county.now,
            sent_at: None,
            expires_on: None,
            wrong_codes: 0,
            signed_at: None,
            document_sha256: None,
        })
    }

    async fn ask(mut self, requests: Vec<SignatureRequest>) -> Result<Requested> {
        let (tx, mut phone_codes) = (self.tx, Vec::new());
        for mut request in requests {
            let code = self.give_code(&mut request).await?;
            let request = add(tx, "requestSignature", request).await?;
            match code {
                None => self.receive(&request).await?,
                Some(code) if request.method == SignatureMethod::Text => {
                    let text =
                        self.text(&request, MessageReason::SignatureRequest, "REQUEST").await?;
                    Message { code: Some(tx.vault().seal(&code)?), ..text }.store(tx).await?;
                }
                Some(code) => {
                    self.record_read_out(&self.sent(&request).await?).await?;
                    phone_codes.push(PhoneCode { person_id: request.signer_id, code });
                }
            }
        }
        Ok(Requested { document: self.document, phone_codes })
    }

    async fn record_read_out(&self, request: &SignatureRequest) -> Result<()> {
        let (kind, phone) = (
            (MessageChannel::Phone, MessageReason::SignatureRequest),
            request.phone.as_deref().unwrap_or_default(),
        );
        let contact = Message {
            person_id: Some(request.signer_id),
            record: Some(request.id.reference()),
            status: MessageStatus::Sent,
            sent_at: request.sent_at,
            ..Message::new(
                self.county,
                Some(self.case),
                kind,
                phone,
                format!("A code to sign {} was read out.", self.document.form_number),
            )
        };
        contact.store(self.tx).await.map(drop)
    }

    /// One that no request under way has. `rand`'s own generator is a cryptographic one.
    async fn give_code(&self, request: &mut SignatureRequest) -> Result<Option<String>> {
        if request.method == SignatureMethod::CheckToSign {
            return Ok(None);
        }
        self.tx.take_turn("signature_codes").await?;
        for _ in 0..TRIES_FOR_A_CODE {
            let (phone, code) = match request.method {
                SignatureMethod::Text => {
                    (request.phone.as_deref(), format!("CC{:04}", rand::random_range(0..10_000)))
                }
                _ => (None, format!("{:06}", rand::random_range(0..1_000_000))),
            };
            let hash = code_hash(self.tx, phone, &code);
            let twin = unscoped::<SignatureRequest>()
                .filter(Column::CodeHash.eq(&hash))
                .filter(Column::Status.is_in(SignatureStatus::UNDER_WAY));
            if twin.one(self.tx.db()).await?.is_none() {
                request.code_hash = Some(hash);
                return Ok(Some(code));
            }
        }
        Err(refuse(
            ErrorCode::LimitExceeded,
            "signers",
            "too many requests are open to find a free code; let some expire",
        ))
    }
}
