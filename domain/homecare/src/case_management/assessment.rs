use almoner_core::error::Problem;
use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;
use almoner_registry::workers::WorkerId;

use super::Figures;
use super::rules::Needs;

pub use Model as Assessment;

id!(AssessmentId, "Assessment");

code_enum! {
    /// Why an assessment was made.
    pub enum AssessmentKind {
        /// To decide an application.
        Initial,
        /// The yearly visit.
        Reassessment,
        /// Something changed between visits.
        Change,
        /// The case came from another county.
        Transfer,
        /// Quality assurance staff made it.
        Qa,
    }
}

code_enum! {
    /// Where an assessment stands.
    pub enum AssessmentStatus {
        /// It can be revised.
        Draft,
        /// It waits for approval.
        InReview,
        /// It is the latest that was approved.
        Approved,
        /// Another has taken its place.
        Superseded,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "assessments")]
#[graphql(name = "AssessmentFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AssessmentId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// Why it was made.
    pub kind: AssessmentKind,
    /// Where it stands.
    pub status: AssessmentStatus,
    /// Who began it.
    pub assessor: String,
    #[graphql(skip)]
    pub worker_id: Option<WorkerId>,
    /// The day of the home visit.
    pub visited_on: Date,
    /// The first day of its hours.
    pub starts_on: Date,
    /// When the next one is due.
    pub reassess_by: Date,
    /// What was found.
    pub needs: Document<Needs>,
    /// What that comes to on its first day, as of its last change. Null until the case has
    /// eligibility for that day.
    #[serde(skip)]
    pub figures: Option<Document<Figures>>,
    /// What kept it from being submitted, as of its last change.
    #[serde(skip)]
    pub problems: Document<Vec<Problem>>,
    /// Rises with each change; pass it as `expectedVersion`.
    pub version: i32,
}

record!(AssessmentId);
guarded!(ReadAssessments, own: [], recipient: person_id);

impl Assessment {
    pub(super) async fn move_to(
        &self,
        tx: &Tx,
        action: &'static str,
        status: AssessmentStatus,
    ) -> Result<Self> {
        tx.change(action, self, Self { status, version: self.version + 1, ..self.clone() }).await
    }
}
