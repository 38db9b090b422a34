//! What goes with a transfer, frozen when it is sent.

use crate::cases::{member, programs_of};
use crate::documents::{CaseDocument, CaseDocumentId, document};
use crate::prelude::*;

const CHRONIC_TRUANCY: &str = "CIU";

/// Someone on a transfer, as they stood when it was sent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "TransferredPersonFields")]
pub struct TransferredPerson {
    #[graphql(skip)]
    pub person_id: PersonId,
    /// Their first name.
    pub first_name: String,
    /// Their last name.
    pub last_name: String,
    /// Their birth date.
    pub birth_date: Option<Date>,
    /// Their client index number.
    pub cin: Option<String>,
    /// Their language.
    pub language: Option<String>,
    /// Their phone.
    pub phone: Option<String>,
    /// Their address.
    pub address: Address,
    /// The transferred programs that they are active in.
    pub programs: Vec<Program>,
    /// Their sanctions.
    pub sanctions: Vec<Sanction>,
}

/// A sanction that follows someone to another county.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "SanctionInput")]
pub struct Sanction {
    /// The program.
    pub program: Program,
    /// Its type.
    pub kind: String,
    /// Its reason code. `CIU`, chronic truancy, is only for cash aid and Welfare-to-Work.
    pub reason: String,
    /// Which instance it is, from 1.
    pub occurrence: u8,
    /// How long it lasts, if that is fixed.
    pub duration_months: Option<u16>,
    /// Its first day.
    pub starts_on: Date,
    /// Its last.
    pub ends_on: Option<Date>,
}

/// One person's sanction.
#[derive(Clone, Debug, InputObject)]
#[graphql(name = "PersonSanctionInput")]
pub struct PersonSanction {
    /// The person.
    pub person_id: PersonId,
    /// The sanction.
    pub sanction: Sanction,
}

/// A document that went with a transfer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct TransferredDocument {
    /// Its form number.
    pub form_number: String,
    /// Its title.
    pub title: String,
    /// The date on it.
    pub generated_on: Date,
    /// When it was signed.
    pub signed_on: Option<Date>,
    /// What it says.
    pub text: String,
    /// The hash of that.
    pub sha256: String,
}

pub(super) async fn people(
    db: &Connection,
    county: &County,
    case: &Case,
    moving: &[Program],
    sanctions: &[PersonSanction],
) -> Result<Vec<TransferredPerson>> {
    let (mut programs, mut problems) =
        (programs_of(db, case, county.today).await?, Problems::default());
    programs.retain(|on| moving.contains(&on.program));
    let aided = programs.iter().flat_map(|on| on.people.clone());
    let ids = Document::set(
        aided.chain([case.person_id]).chain(sanctions.iter().map(|it| it.person_id)).collect(),
    );
    let mut people = Vec::new();
    for id in ids.0 {
        let Person { first_name, last_name, birth_date, cin, language, phone, address, .. } =
            member(db, case, id, "sanctions").await?;
        let programs = programs
            .iter()
            .filter(|on| on.people.contains(&id) || on.program == Program::Ihss)
            .map(|on| on.program)
            .collect();
        let sanctions = sanctions
            .iter()
            .filter(|it| it.person_id == id)
            .map(|it| it.sanction.checked(&mut problems))
            .collect();
        people.push(TransferredPerson {
            person_id: id,
            first_name,
            last_name,
            birth_date,
            cin,
            language,
            phone,
            address: address.0,
            programs,
            sanctions,
        });
    }
    problems.finish().map(|()| people)
}

impl Sanction {
    fn checked(&self, problems: &mut Problems) -> Self {
        let reason = problems.text("sanctions.reason", &self.reason).to_uppercase();
        if reason == CHRONIC_TRUANCY
            && !matches!(self.program, Program::Cw | Program::Rca | Program::Wtw)
        {
            problems.invalid(
                "sanctions.reason",
                "CIU, chronic truancy, is only for cash aid and Welfare-to-Work",
            );
        }
        if self.occurrence == 0 || self.ends_on.is_some_and(|end| end < self.starts_on) {
            problems.invalid(
                "sanctions",
                "a sanction's occurrence is 1 or more, and it ends on or after its first day",
            );
        }
        Self { kind: problems.text("sanctions.kind", &self.kind), reason, ..self.clone() }
    }
}

pub(super) async fn documents(
    tx: &Tx,
    case: &Case,
    ids: Vec<CaseDocumentId>,
) -> Result<Vec<TransferredDocument>> {
    let mut documents = Vec::new();
    for id in Document::set(ids).0 {
        let found = tx
            .may(Permission::ReadDocuments)?
            .select::<CaseDocument>()
            .filter(document::Column::Id.eq(id));
        let found = found.filter(document::Column::CaseId.eq(case.id)).one(tx.db()).await?;
        let Some(CaseDocument {
            form_number,
            title,
            generated_on,
            signed_on,
            text: Some(text),
            sha256: Some(sha256),
            ..
        }) = found
        else {
            return Err(not_found("documentIds", "document on the case"));
        };
        documents.push(TransferredDocument {
            form_number,
            title,
            generated_on,
            signed_on,
            text,
            sha256,
        });
    }
    Ok(documents)
}
