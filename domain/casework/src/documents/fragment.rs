//! Pieces of wording: those that notices are built from, those that every page shares, and texts.

use super::wording::{STANDING, STANDING_IN_OUTREACH};
use super::{Language, Wording};
use crate::notices::NoticeAction;
use crate::prelude::*;

pub use Model as Fragment;

id!(FragmentId, "Fragment");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "fragments")]
#[graphql(name = "FragmentFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: FragmentId,
    /// The county whose own it is. None for one that is statewide.
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    /// Its code.
    pub code: String,
    /// Where it goes.
    pub part: FragmentPart,
    /// The programs that it is for. Empty for all.
    pub programs: Document<Vec<Program>>,
    /// The action that it is for. Null for any.
    pub action: Option<NoticeAction>,
    /// Whom it speaks of.
    pub level: FragmentLevel,
    /// Whether a notice may have it more than once.
    pub is_repeatable: bool,
    /// A variable without which it is left out.
    pub condition: Option<String>,
    /// The rules that a notice cites for it.
    pub regulations: Document<Vec<String>>,
    /// The form number that it puts at a notice's foot.
    pub footer: Option<String>,
    /// The first effective date that it serves.
    pub starts_on: Date,
    /// The last, once it is retired.
    pub ends_on: Option<Date>,
    /// What it says, in each language that it has.
    pub wordings: Document<Vec<Wording>>,
}

record!(FragmentId);

impl Guarded for Fragment {
    const READ: Permission = Permission::ReadDocuments;

    fn within(scope: &Scope) -> Condition {
        super::statewide_or_shared(scope, Column::OrganizationId)
    }

    fn parties(&self) -> Parties {
        Parties { organization: self.organization_id, ..Parties::default() }
    }
}

code_enum! {
    /// Where a fragment goes. A notice has its action, then reasons, then messages.
    pub enum FragmentPart {
        /// What the county is doing.
        Action,
        /// Why.
        Reason,
        /// What else the customer should know.
        Message,
        /// Wording that documents share, such as the header.
        Page,
        /// A text or an email.
        Outreach,
    }
}

code_enum! {
    /// Whom a fragment speaks of.
    pub enum FragmentLevel {
        /// The whole program.
        Program,
        /// Some of its people, whose names fill `{people}`.
        Person,
    }
}

/// A whole fragment. It replaces the one with its code and first day. Of those in force, a
/// county's own comes first, and then the last to start.
#[derive(Clone, Debug, InputObject)]
pub struct RecordFragmentInput {
    /// The county whose own it is. Without one it is statewide.
    pub county_id: Option<OrganizationId>,
    /// Its code.
    pub code: String,
    /// Where it goes.
    pub part: FragmentPart,
    /// The programs that it is for. All by default.
    #[graphql(default)]
    pub programs: Vec<Program>,
    /// The action that it is for. Any by default.
    pub action: Option<NoticeAction>,
    /// Whom it speaks of.
    #[graphql(default_with = "FragmentLevel::Program")]
    pub level: FragmentLevel,
    /// Whether a notice may have it more than once.
    #[graphql(default)]
    pub is_repeatable: bool,
    /// A variable without which it is left out.
    pub condition: Option<String>,
    /// The rules that a notice cites for it.
    #[graphql(default)]
    pub regulations: Vec<String>,
    /// The form number that it puts at a notice's foot.
    pub footer: Option<String>,
    /// The first effective date that it serves.
    pub starts_on: Date,
    /// The last.
    pub ends_on: Option<Date>,
    /// What it says. English is needed.
    pub wordings: Vec<Wording>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn record(tx: &Tx, input: RecordFragmentInput) -> Result<Fragment> {
    super::owner(tx, input.county_id).await?;
    let fragment = Fragment {
        id: FragmentId::default(),
        organization_id: input.county_id,
        code: input.code,
        part: input.part,
        programs: Document::set(input.programs),
        action: input.action,
        level: input.level,
        is_repeatable: input.is_repeatable,
        condition: input.condition,
        regulations: Document(input.regulations),
        footer: input.footer,
        starts_on: input.starts_on,
        ends_on: input.ends_on,
        wordings: Document(input.wordings),
    };
    Ok(fragment.save(tx).await?.record)
}

impl Fragment {
    /// A county's own and the statewide ones, each code's strongest last.
    pub(super) async fn versions(
        db: &Connection,
        county: Option<OrganizationId>,
        code: Option<&str>,
    ) -> Result<Vec<Self>> {
        let found = unscoped::<Self>()
            .filter(
                Condition::any()
                    .add(Column::OrganizationId.is_null())
                    .add(Column::OrganizationId.is_in(county)),
            )
            .apply_if(code, |all, code| all.filter(Column::Code.eq(super::code(code))));
        let mut found = found.all(db).await?;
        found.sort_by_key(|it| (it.code.clone(), it.organization_id, it.starts_on));
        Ok(found)
    }

    pub(super) fn days(&self) -> Days {
        Days::new(self.starts_on, self.ends_on)
    }

    pub(crate) async fn in_force(
        db: &Connection,
        county: Option<OrganizationId>,
        code: &str,
        day: Date,
    ) -> Result<Self> {
        let found = Self::versions(db, county, Some(code))
            .await?
            .into_iter()
            .rfind(|it| it.days().contains(day));
        found.ok_or_else(|| {
            let message = format!("the county has no fragment {code:.40?} in force on {day}; `fragments` lists those that it has");
            refuse(ErrorCode::TemplateNotAvailable, "", message)
        })
    }

    pub(super) fn standing(&self) -> &'static [&'static str] {
        if self.part == FragmentPart::Outreach { STANDING_IN_OUTREACH } else { STANDING }
    }

    /// The variables that a caller, or the system, gives.
    pub fn variables(&self) -> Vec<&str> {
        Wording::pick(&self.wordings, Language::En)
            .iter()
            .flat_map(|english| english.variables(self.standing()))
            .collect()
    }

    pub(super) async fn save(mut self, tx: &Tx) -> Result<Saved<Self>> {
        let mut problems = Problems::default();
        self.code = super::code(&problems.text("code", &self.code));
        self.condition = problems.optional_text("condition", self.condition.as_deref());
        self.footer = problems.optional_text("footer", self.footer.as_deref());
        self.regulations = Document(
            self.regulations.iter().map(|rule| problems.text("regulations", rule)).collect(),
        );
        problems.keep(Days::checked(self.starts_on, self.ends_on))?;
        let wordings =
            problems.keep(Wording::checked(self.wordings.0.clone(), self.standing(), "text"))?;
        self.wordings = problems.finish_with(wordings)?;
        self.check_against_starter()?;
        let versions = Self::versions(tx.db(), self.organization_id, Some(&self.code)).await?;
        let known = versions.into_iter().find(|it| {
            (it.organization_id, it.starts_on) == (self.organization_id, self.starts_on)
        });
        self.id = key_of(tx, known.as_ref()).await?;
        tx.put("recordFragment", known.as_ref(), self).await
    }

    /// The system fills the fragments that it ships, so their stand-ins must have the same blanks.
    fn check_against_starter(&self) -> Result<()> {
        let Some(starter) =
            super::starter::fragments().into_iter().find(|starter| starter.code == self.code)
        else {
            return Ok(());
        };
        if self.organization_id.is_none()
            && self.starts_on == starter.starts_on
            && self.ends_on.is_some()
        {
            let message = format!(
                "the system always needs {}; record a later version instead of ending this one",
                self.code
            );
            return Err(refuse(ErrorCode::InvalidInput, "endsOn", message));
        }
        if (self.part, self.variables()) != (starter.part, starter.variables()) {
            let (part, needed, standing) =
                (starter.part, listed(starter.variables()), listed(starter.standing()));
            let message = format!(
                "{} is a {part} fragment whose variables are [{needed}]; besides those it may use only {standing}",
                self.code
            );
            return Err(refuse(ErrorCode::InvalidInput, "text", message));
        }
        Ok(())
    }
}
