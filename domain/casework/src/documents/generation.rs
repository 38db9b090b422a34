//! Making documents.

use almoner_core::vault::checksum;
use base64::prelude::{BASE64_STANDARD, Engine};

use super::letter::{Composed, Envelope, Stationery};
use super::*;
use crate::actions::{Action, Trigger};
use crate::cases::check_programs;
use crate::customer_reports::{CustomerReport, CustomerReportId};
use crate::notices::Notice;
use crate::prelude::*;

const LARGEST_BATCH: usize = 200;

/// A form or letter to make. One that cannot be addressed is kept as `FAILED`, and raises a task.
#[derive(Clone, Debug, InputObject)]
pub struct GenerateDocumentInput {
    /// The case.
    pub case_id: CaseId,
    /// The template's form number.
    pub form_number: String,
    /// The program that it is for, whose worker it names.
    pub program: Program,
    /// Its recipient. The primary applicant by default.
    pub person_id: Option<PersonId>,
    /// The recipient's written language by default.
    pub language: Option<Language>,
    /// A value for each of the template's variables.
    #[graphql(default)]
    pub variables: Vec<Variable>,
    /// The renewal or SAR 7 that it is the packet for. Printing it marks that as sent.
    pub customer_report_id: Option<CustomerReportId>,
    /// An unsigned document of the case that it overrides.
    pub replaces_id: Option<CaseDocumentId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// One form for many cases. One that fails does not stop the others.
#[derive(Clone, Debug, InputObject)]
pub struct GenerateDocumentsInput {
    /// Up to 200 cases.
    pub case_ids: Vec<CaseId>,
    /// The template's form number.
    pub form_number: String,
    /// The program that it is for.
    pub program: Program,
    /// A value for each of the template's variables.
    #[graphql(default)]
    pub variables: Vec<Variable>,
}

/// A document that is not kept.
#[derive(Clone, Debug, SimpleObject)]
pub struct DocumentPreview {
    /// The language that it is in.
    pub language: Language,
    /// Whether it is in English for want of other wording.
    pub language_fallback: bool,
    /// What it says.
    pub text: String,
    /// The same, ready to print.
    pub html: String,
    /// The same as a PDF. Null if no installed font has its characters.
    pub pdf_base64: Option<String>,
}

/// A letter, and what is kept with it.
pub(crate) struct Draft {
    pub letter: Letter,
    pub record: Option<Reference>,
    pub notice: Option<Notice>,
    pub replaces_id: Option<CaseDocumentId>,
    /// Whether no worker is there to be told of a missing value.
    pub is_automatic: bool,
}

impl Draft {
    pub fn new(letter: Letter) -> Self {
        Self { letter, record: None, notice: None, replaces_id: None, is_automatic: false }
    }

    /// One that the system makes for a record.
    pub async fn automatic(
        db: &Connection,
        county: &County,
        (form_number, program): (&str, Program),
        record: impl Key,
        values: Values,
    ) -> Result<Self> {
        let letter =
            Letter::new(Template::in_use(db, Some(county.id), form_number).await?, program, values);
        Ok(Self { record: Some(record.reference()), is_automatic: true, ..Self::new(letter) })
    }

    /// The case is locked.
    pub fn issue<'a>(
        self,
        tx: &'a Tx,
        county: &'a County,
        case: &'a Case,
    ) -> BoxFuture<'a, Result<CaseDocument>> {
        Box::pin(async move {
            let (letter, mut document, mut files) =
                (&self.letter, self.unwritten(tx, county, case).await?, Vec::new());
            match letter.envelope(tx.db(), county, case).await? {
                Err(failure) => document.failure = Some(failure),
                Ok(envelope) => {
                    document.person_id = envelope.recipient.as_ref().map(Record::id);
                    let composed = letter.compose(
                        &Stationery::load(tx.db(), county, &letter.template).await?,
                        &envelope,
                    )?;
                    if self.is_automatic && !composed.missing.is_empty() {
                        document.failure = Some(DocumentFailure::MissingVariable);
                    } else {
                        files = freeze(tx, &mut document, complete(composed)?).await?;
                    }
                }
            }
            if let Some(failure) = document.failure {
                let trigger = Trigger::new(Action::DocumentFailed, county, document.id, Some(case))
                    .about([document.program]);
                trigger
                    .with("form", &document.form_number)
                    .with("reason", failure.describe())
                    .fire(tx)
                    .await?;
            } else if let Some(id) = self.replaces_id {
                printing::supersede(tx, county, case, id, &document).await?;
                document.replaces_id = Some(id);
            }
            let document = add(tx, "generateDocument", document).await?;
            tx.insert_all(&files).await.map(|()| document)
        })
    }

    async fn unwritten(&self, tx: &Tx, county: &County, case: &Case) -> Result<CaseDocument> {
        let template = &self.letter.template;
        Ok(CaseDocument {
            id: tx.next_id::<CaseDocument>().await?,
            organization_id: case.organization_id,
            case_id: case.id,
            person_id: self.letter.recipient,
            template_id: template.id,
            form_number: template.form_number.clone(),
            title: template.title.clone(),
            category: template.category,
            program: self.letter.program,
            language: Language::En,
            language_fallback: false,
            has_starter_wording: false,
            status: DocumentStatus::Failed,
            failure: None,
            text: None,
            sha256: None,
            english_text: None,
            files: Document::default(),
            notice: self.notice.clone().map(Document),
            record: self.record.clone(),
            variation: Variation::Final,
            replaces_id: None,
            generated_on: county.today,
            generated_by: tx.actor().name().to_owned(),
            printed_locally_on: None,
            first_central_print_on: None,
            last_central_print_on: None,
            posted_on: None,
            signer_ids: Document::default(),
            signed_on: None,
        })
    }
}

fn complete(composed: Composed) -> Result<Composed> {
    let mut problems = Problems::default();
    for name in &composed.missing {
        problems.add(ErrorCode::MissingVariable, "variables", format!("give a value for {name}"));
    }
    problems.finish().map(|()| composed)
}

async fn freeze(
    tx: &Tx,
    document: &mut CaseDocument,
    composed: Composed,
) -> Result<Vec<file::DocumentFile>> {
    let Composed { sheet, english, is_fallback, .. } = composed;
    let text = sheet.text();
    document.status = DocumentStatus::Generated;
    (document.language, document.language_fallback) = (sheet.language, is_fallback);
    document.has_starter_wording = sheet.is_starter;
    (document.sha256, document.text) = (Some(checksum(text.as_bytes())), Some(text));
    let mut files = file::of(tx, document.id, "document", sheet).await?;
    if let Some(english) = english {
        document.english_text = Some(english.text());
        files.extend(file::of(tx, document.id, "english", english).await?);
    }
    document.files = Document(files.iter().map(|file| file.name.clone()).collect());
    Ok(files)
}

async fn letter_for(db: &Connection, case: &Case, input: &GenerateDocumentInput) -> Result<Letter> {
    let (template, mut problems) = (
        Template::in_use(db, Some(case.county_id), &input.form_number).await?,
        Problems::default(),
    );
    if template.category == TemplateCategory::Notice {
        problems.invalid(
            "formNumber",
            "this is a notice of action; issueNotice makes it, and checks that it is in time",
        );
    }
    problems.keep(
        template
            .allows(input.program)
            .and_then(|()| check_programs(case.kind, &[input.program], "program")),
    )?;
    let values = problems.keep(Values::given("variables", &input.variables))?;
    let letter = Letter::new(template, input.program, problems.finish_with(values)?);
    Ok(Letter { recipient: input.person_id, language: input.language, ..letter })
}

pub async fn generate(tx: &Tx, input: GenerateDocumentInput) -> Result<CaseDocument> {
    let case = work_case(tx, input.case_id).await?;
    if let Some(id) = input.customer_report_id {
        let report: CustomerReport =
            tx.may(Permission::EditCasework)?.get(tx.db(), id, "customerReportId").await?;
        if report.case_id != case.id {
            return Err(not_found("customerReportId", "report on the case"));
        }
    }
    let draft = Draft {
        record: input.customer_report_id.map(Key::reference),
        replaces_id: input.replaces_id,
        ..Draft::new(letter_for(tx.db(), &case, &input).await?)
    };
    draft.issue(tx, &County::of(tx, case.county_id).await?, &case).await
}

pub async fn generate_all(tx: &Tx, input: GenerateDocumentsInput) -> Result<Vec<CaseDocument>> {
    tx.may(Permission::EditCasework)?;
    let (cases, mut documents) = (Document::set(input.case_ids).0, Vec::new());
    if !(1..=LARGEST_BATCH).contains(&cases.len()) {
        return Err(refuse(
            ErrorCode::LimitExceeded,
            "caseIds",
            format!("give 1 to {LARGEST_BATCH} cases"),
        ));
    }
    for case_id in cases {
        let one = GenerateDocumentInput {
            case_id,
            form_number: input.form_number.clone(),
            program: input.program,
            variables: input.variables.clone(),
            person_id: None,
            language: None,
            customer_report_id: None,
            replaces_id: None,
            idempotency_key: None,
        };
        documents.push(generate(tx, one).await.map_err(|error| naming(case_id, error))?);
    }
    Ok(documents)
}

fn naming(case: CaseId, mut error: Error) -> Error {
    if let Error::Refused(problems) = &mut error {
        for problem in problems {
            problem.message = format!("case {}: {}", case.global().0, problem.message);
        }
    }
    error
}

/// Fills a form for a case without keeping it. That it was seen is audited.
pub async fn preview(
    app: &App,
    actor: &Actor,
    input: GenerateDocumentInput,
) -> Result<DocumentPreview> {
    let case: Case =
        actor.may(Permission::ReadDocuments)?.get(app.db(), input.case_id, "caseId").await?;
    let (county, letter) =
        (County::read(app, case.county_id).await?, letter_for(app.db(), &case, &input).await?);
    letter.template.offers(Output::PrintWithoutSaving)?;
    let envelope =
        letter.envelope(app.db(), &county, &case).await?.map_err(DocumentFailure::refusal)?;
    let composed = complete(
        letter.compose(&Stationery::load(app.db(), &county, &letter.template).await?, &envelope)?,
    )?;
    let note = letter.template.form_number;
    almoner_core::audit::record(app, actor, "previewDocument", |event| {
        event.about(&case).noting(note)
    })
    .await?;
    shown(app, composed).await
}

/// A form with lines to write on.
pub async fn blank(
    app: &App,
    county: &County,
    form_number: &str,
    language: Language,
) -> Result<DocumentPreview> {
    let template = Template::in_use(app.db(), Some(county.id), form_number).await?;
    template.offers(Output::Blank)?;
    let stationery = Stationery::load(app.db(), county, &template).await?;
    // No program is printed on a blank form.
    let letter = Letter {
        language: Some(language),
        ..Letter::new(template, Program::Cf, Values::default())
    };
    shown(app, letter.compose(&stationery, &Envelope::blank(county))?).await
}

async fn shown(
    app: &App,
    Composed { sheet, is_fallback, .. }: Composed,
) -> Result<DocumentPreview> {
    let (language, text) = (sheet.language, sheet.text());
    let (html, pdf) = file::render(app, sheet).await?;
    Ok(DocumentPreview {
        language,
        language_fallback: is_fallback,
        text,
        html,
        pdf_base64: pdf.map(|pdf| BASE64_STANDARD.encode(pdf)),
    })
}
