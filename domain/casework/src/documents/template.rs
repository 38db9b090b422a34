use super::wording::STANDING;
use super::{CaseDocument, Language, Wording, document};
use crate::prelude::*;

pub use Model as Template;

id!(TemplateId, "Template");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "templates")]
#[graphql(name = "TemplateFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: TemplateId,
    /// The county whose own it is. None for one that is statewide.
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    /// Its form number, such as `CW 63`.
    pub form_number: String,
    /// Its revision, such as `11/20`. What ships with the product is `STARTER`.
    pub revision: String,
    /// Its title in English.
    pub title: String,
    /// What sort of document it makes.
    pub category: TemplateCategory,
    /// The programs that it is for. Empty for all.
    pub programs: Document<Vec<Program>>,
    #[graphql(skip)]
    pub county_ids: Document<Vec<OrganizationId>>,
    /// How it is printed, mailed and signed.
    pub options: Document<TemplateOptions>,
    /// What it says, in each language that it has.
    pub wordings: Document<Vec<Wording>>,
}

record!(TemplateId);

impl Guarded for Template {
    const READ: Permission = Permission::ReadDocuments;

    fn within(scope: &Scope) -> Condition {
        super::statewide_or_shared(scope, Column::OrganizationId)
    }

    fn parties(&self) -> Parties {
        Parties { organization: self.organization_id, ..Parties::default() }
    }
}

code_enum! {
    /// What sort of document a template makes.
    pub enum TemplateCategory {
        /// A form or letter.
        Form,
        /// A notice of action, which `issueNotice` makes.
        Notice,
        /// A packet to fill in and return.
        Packet,
    }
}

code_enum! {
    /// A way of getting a document on paper.
    pub enum Output {
        /// With nothing filled in.
        Blank,
        /// Filled in, and not kept on the case.
        PrintWithoutSaving,
        /// In the office.
        PrintLocally,
        /// By the central print shop.
        PrintCentrally,
        /// Again, in the office.
        ReprintLocally,
        /// Again, by the central print shop.
        ReprintCentrally,
    }
}

/// How a template's documents are printed, mailed and signed, in every language.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "TemplateOptionsInput")]
pub struct TemplateOptions {
    /// The ways in which it may be printed.
    #[graphql(default_with = "Output::all()")]
    pub outputs: Vec<Output>,
    /// Whether the page on hearing rights is attached. A notice of action always has it.
    #[graphql(default)]
    pub has_hearing_page: bool,
    /// Whether it may be posted for the customer to read online.
    #[graphql(default)]
    pub post_to_portal: bool,
    /// Whether it may be signed by text or phone.
    #[graphql(default)]
    pub e_sign: bool,
    /// Whether a worker may attest that it was signed.
    #[graphql(default)]
    pub check_to_sign: bool,
    /// Whether the print shop is to add a return envelope.
    #[graphql(default)]
    pub has_return_envelope: bool,
    /// Whether the print shop is to add a barcode. None is drawn here.
    #[graphql(default)]
    pub has_barcode: bool,
    /// What the county's imaging system calls it.
    pub imaging_name: Option<String>,
    /// Its type there.
    pub imaging_type: Option<String>,
}

impl Output {
    pub(super) fn all() -> Vec<Self> {
        <Self as strum::VariantArray>::VARIANTS.to_vec()
    }
}

/// A whole revision of a template. The last one added is the one that is used, and a county's own
/// comes before a statewide one.
#[derive(Clone, Debug, InputObject)]
pub struct RecordTemplateInput {
    /// The county whose own it is. Without one it is statewide.
    pub county_id: Option<OrganizationId>,
    /// Its form number.
    pub form_number: String,
    /// Its revision. One that has been used can gain languages, and nothing else.
    pub revision: String,
    /// Its title in English.
    pub title: String,
    /// What sort of document it makes.
    #[graphql(default_with = "TemplateCategory::Form")]
    pub category: TemplateCategory,
    /// The programs that it is for. All by default.
    #[graphql(default)]
    pub programs: Vec<Program>,
    /// For a statewide one, the counties that may use it. All by default.
    #[graphql(default)]
    pub county_ids: Vec<OrganizationId>,
    /// How it is printed, mailed and signed.
    pub options: TemplateOptions,
    /// What it says. English is needed.
    pub wordings: Vec<Wording>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn record(tx: &Tx, input: RecordTemplateInput) -> Result<Template> {
    super::owner(tx, input.county_id).await?;
    for id in &input.county_ids {
        County::require(tx.db(), tx.may(Permission::ConfigureCasework)?, *id).await?;
    }
    let template = Template {
        id: TemplateId::default(),
        organization_id: input.county_id,
        form_number: input.form_number,
        revision: input.revision,
        title: input.title,
        category: input.category,
        programs: Document::set(input.programs),
        county_ids: Document::set(input.county_ids),
        options: Document(input.options),
        wordings: Document(input.wordings),
    };
    Ok(template.save(tx).await?.record)
}

impl Template {
    /// The revisions that a county may use, the one that it does use last. With no county, the statewide ones.
    pub(super) async fn revisions(
        db: &Connection,
        county: Option<OrganizationId>,
        form_number: Option<&str>,
    ) -> Result<Vec<Self>> {
        let found = unscoped::<Self>()
            .filter(
                Condition::any()
                    .add(Column::OrganizationId.is_null())
                    .add(Column::OrganizationId.is_in(county)),
            )
            .apply_if(form_number, |all, number| {
                all.filter(Column::FormNumber.eq(super::code(number)))
            });
        let mut found = found.all(db).await?;
        found.retain(|it| {
            it.county_ids.is_empty() || county.is_none_or(|id| it.county_ids.contains(&id))
        });
        found.sort_by_key(|it| (it.form_number.clone(), it.organization_id, it.id));
        Ok(found)
    }

    pub(crate) async fn in_use(
        db: &Connection,
        county: Option<OrganizationId>,
        form_number: &str,
    ) -> Result<Self> {
        Self::revisions(db, county, Some(form_number)).await?.pop().ok_or_else(|| {
            let message = format!(
                "the county has no form {form_number:.40?}; `templates` lists those that it has"
            );
            refuse(ErrorCode::TemplateNotAvailable, "formNumber", message)
        })
    }

    pub(crate) fn allows(&self, program: Program) -> Result<()> {
        if self.programs.is_empty() || self.programs.contains(&program) {
            return Ok(());
        }
        let message = format!("{} is only for {}", self.form_number, listed(self.programs.iter()));
        Err(refuse(ErrorCode::ProgramNotAllowed, "program", message))
    }

    pub(super) fn offers(&self, output: Output) -> Result<()> {
        if self.options.outputs.contains(&output) {
            return Ok(());
        }
        let message = format!(
            "{} does not allow {output}; it allows: {}",
            self.form_number,
            listed(&self.options.outputs)
        );
        Err(refuse(ErrorCode::OutputNotAllowed, "", message))
    }

    /// The variables that a caller gives.
    pub fn variables(&self) -> Vec<&str> {
        Wording::pick(&self.wordings, Language::En)
            .iter()
            .flat_map(|english| english.variables(STANDING))
            .collect()
    }

    pub(super) async fn save(mut self, tx: &Tx) -> Result<Saved<Self>> {
        let mut problems = Problems::default();
        self.form_number = super::code(&problems.text("formNumber", &self.form_number));
        self.revision = super::code(&problems.text("revision", &self.revision));
        self.title = problems.text("title", &self.title);
        if matches!(self.form_number.as_str(), "NOA" | "CSF 166") {
            self.category = TemplateCategory::Notice;
        }
        if self.form_number == "CSF 166" && !self.variables().contains(&"reason") {
            problems.invalid("text", "a CSF 166 must have the blank {reason}");
        }
        let options = &mut self.options.0;
        options.outputs = Document::set(options.outputs.clone()).0;
        options.imaging_name =
            problems.optional_text("options.imagingName", options.imaging_name.as_deref());
        options.imaging_type =
            problems.optional_text("options.imagingType", options.imaging_type.as_deref());
        options.has_hearing_page |= self.category == TemplateCategory::Notice;
        if self
            .wordings
            .iter()
            .any(|wording| wording.language != Language::En && wording.title.is_none())
        {
            problems.add(
                ErrorCode::Required,
                "title",
                "a translation needs its title too, since languages are never mixed",
            );
        }
        let wordings = problems.keep(Wording::checked(self.wordings.0, STANDING, "text"))?;
        self.wordings = problems.finish_with(wordings)?;

        let revisions =
            Self::revisions(tx.db(), self.organization_id, Some(&self.form_number)).await?;
        let known = revisions.into_iter().find(|it| {
            (it.organization_id, &it.revision) == (self.organization_id, &self.revision)
        });
        self.id = key_of(tx, known.as_ref()).await?;
        if let Some(known) = known.as_ref().filter(|known| !self.only_adds_to(known))
            && unscoped::<CaseDocument>()
                .filter(document::Column::TemplateId.eq(known.id))
                .one(tx.db())
                .await?
                .is_some()
        {
            let message = format!(
                "revision {} has been used, so it can only gain languages; give a new revision",
                known.revision
            );
            return Err(refuse(ErrorCode::TemplateInUse, "revision", message));
        }
        tx.put("recordTemplate", known.as_ref(), self).await
    }

    fn only_adds_to(&self, known: &Self) -> bool {
        known.wordings.iter().all(|wording| self.wordings.contains(wording))
            && *known == Self { wordings: known.wordings.clone(), ..self.clone() }
    }
}
