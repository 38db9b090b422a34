use almoner_casework::applications::{ApplicationId, Channel};

use crate::disasters::DisasterId;
use crate::issuances::IssuanceMethod;
use crate::prelude::*;

code_enum! {
    /// What someone does for a program.
    #[graphql(name = "AdministrativeRoleKind")]
    pub enum RoleKind {
        /// They applied, and get its notices.
        PrimaryApplicant,
        /// They are paid its benefits.
        Payee,
        /// They may be sent copies of its mail.
        CorrespondenceRecipient,
        /// They may act for the household.
        AuthorizedRepresentative,
    }
}

/// Someone's part in a program, from a day until the next holder of it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "AdministrativeRoleFields")]
pub struct AdministrativeRole {
    #[graphql(skip)]
    pub person_id: PersonId,
    /// Their part.
    pub kind: RoleKind,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
}

/// One of a program's applications.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "ProgramApplicationFields")]
pub struct ProgramApplication {
    /// Its place among them, from 1.
    pub number: i32,
    #[graphql(skip)]
    pub application_id: Option<ApplicationId>,
    #[graphql(skip)]
    pub disaster_id: Option<DisasterId>,
    /// The application date.
    pub applied_on: Date,
    /// How it came.
    pub channel: Channel,
    /// The beginning date of aid.
    pub aid_begins_on: Date,
    /// Whether it renews a certification in time, so that nothing is prorated.
    pub is_recertification: bool,
    /// Whether it is owed expedited service.
    pub is_expedited: bool,
    /// The last day to decide it.
    pub decide_by: Date,
}

pub use Model as BenefitProgram;

id!(BenefitProgramId, "BenefitProgram");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "benefit_programs")]
#[graphql(name = "BenefitProgramFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: BenefitProgramId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// `CF`, `DCF` or `CP`.
    pub program: Program,
    #[graphql(skip)]
    pub applications: Document<Vec<ProgramApplication>>,
    #[graphql(skip)]
    pub roles: Document<Vec<AdministrativeRole>>,
    /// How it is paid. With none, nothing is issued.
    pub method: Option<IssuanceMethod>,
    /// Whether its payments are held.
    pub is_on_hold: bool,
    /// The last month of CalFresh's certification.
    pub certified_through: Option<Month>,
    /// The last month that another system or county paid.
    pub paid_through: Option<Month>,
    /// The last month whose benefit has been authorized.
    pub authorized_through: Option<Month>,
    #[serde(skip)]
    #[graphql(skip)]
    pub reviewed_through: Option<Month>,
    /// The month from which it is closed, if it is.
    pub closes_in: Option<Month>,
}

record!(BenefitProgramId);
guarded!(ReadBenefits, own: [], recipient: person_id);

impl ProgramApplication {
    pub(crate) fn new(
        applied_on: Date,
        channel: Channel,
        aid_begins_on: Date,
        decide_by: Date,
    ) -> Self {
        Self {
            number: 0,
            application_id: None,
            disaster_id: None,
            applied_on,
            channel,
            aid_begins_on,
            is_recertification: false,
            is_expedited: false,
            decide_by,
        }
    }

    /// Whether aid starts afresh in a month, as against going on from another system or certification.
    pub(crate) fn is_initial(&self, month: Month) -> bool {
        self.aid_begins_on.month() == month
            && self.application_id.is_some()
            && !self.is_recertification
    }
}

impl BenefitProgram {
    pub(crate) async fn new(tx: &Tx, case: &Case, program: Program) -> Result<Self> {
        Ok(Self {
            id: tx.next_id::<Self>().await?,
            organization_id: case.organization_id,
            county_id: case.county_id,
            case_id: case.id,
            person_id: case.person_id,
            program,
            applications: Document::default(),
            roles: Document::default(),
            method: Some(IssuanceMethod::Ebt),
            is_on_hold: false,
            certified_through: None,
            paid_through: None,
            authorized_through: None,
            reviewed_through: None,
            closes_in: None,
        })
    }

    pub(crate) async fn on_case(
        db: &Connection,
        case: CaseId,
        program: Program,
    ) -> Result<Option<Self>> {
        Ok(unscoped::<Self>()
            .filter(Column::CaseId.eq(case))
            .filter(Column::Program.eq(program))
            .one(db)
            .await?)
    }

    /// Locks its case, for someone who works it.
    pub(crate) async fn to_edit(tx: &Tx, id: BenefitProgramId) -> Result<(Case, Self)> {
        work_on::<Self>(tx, Permission::EditBenefits, (id, "benefitProgramId"), |it| it.case_id)
            .await
    }

    pub(crate) fn application_for(&self, month: Month) -> Option<&ProgramApplication> {
        self.applications.iter().rfind(|it| it.aid_begins_on.month() <= month)
    }

    pub(crate) fn eligible_since(&self, month: Month) -> Option<Month> {
        self.application_for(month).map(|it| it.aid_begins_on.month())
    }

    /// The last holder of a role on some days.
    pub fn holder(&self, kind: RoleKind, days: Days) -> Option<PersonId> {
        let held = self
            .roles
            .iter()
            .filter(|it| it.kind == kind && Days::new(it.starts_on, it.ends_on).overlaps(days));
        held.max_by_key(|it| it.starts_on).map(|it| it.person_id)
    }

    /// Gives a role to someone from a day, or with nobody ends it.
    pub(crate) fn appoint(&mut self, kind: RoleKind, person: Option<PersonId>, starts_on: Date) {
        self.roles.retain(|it| it.kind != kind || it.starts_on < starts_on);
        for old in self
            .roles
            .iter_mut()
            .filter(|it| it.kind == kind && it.ends_on.is_none_or(|end| end >= starts_on))
        {
            old.ends_on = Some(starts_on.plus_days(-1));
        }
        self.roles.extend(person.map(|person_id| AdministrativeRole {
            person_id,
            kind,
            starts_on,
            ends_on: None,
        }));
    }

    /// Adds an application, whose applicant is the primary applicant and payee from its first month.
    pub(crate) fn take(&mut self, application: ProgramApplication, applicant: PersonId) {
        for kind in [RoleKind::PrimaryApplicant, RoleKind::Payee]
            .into_iter()
            .filter(|_| !application.is_recertification)
        {
            self.appoint(kind, Some(applicant), application.aid_begins_on.month().first_day());
        }
        let number = self.applications.len() as i32 + 1;
        self.applications.push(ProgramApplication { number, ..application });
        self.closes_in = None;
    }
}
