use async_graphql::MaybeUndefined;

use crate::prelude::*;

pub use Model as CaseDetails;

id!(CaseDetailsId, "CaseDetails");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "case_details")]
#[graphql(name = "CaseDetailsFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: CaseDetailsId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub primary_applicant_id: Option<PersonId>,
    /// Whether it has the domestic violence flag, which stops texts and emails.
    pub has_domestic_violence: bool,
    /// Why it is confidential, which also stops them.
    pub confidentiality: Option<Confidentiality>,
    /// Whether a disability determination is pending, which holds up a transfer.
    pub is_disability_pending: bool,
    /// Whether an appeal is pending, which holds up an IHSS transfer.
    pub is_appeal_pending: bool,
    /// How many responses from the health exchange (DERs) are incomplete.
    pub incomplete_ders: i32,
    /// Whether someone's exchange coverage is carried forward while Medi-Cal is decided.
    pub is_carried_forward: bool,
}
record!(CaseDetailsId);
guarded!(ReadCasework, own: []);

code_enum! {
    /// Why a case is confidential.
    pub enum Confidentiality {
        /// An adoption.
        Adoption,
        /// It is an employee's, or a relative's.
        Employee,
        /// Foster care.
        FosterCare,
        /// It is of public interest.
        HighProfile,
        /// Human trafficking.
        HumanTrafficking,
        /// A minor has consented to their own care.
        MinorConsent,
        /// Another reason, or one that the sending county has withheld.
        Other,
    }
}

/// A case's flags. What is left out stays as it is.
#[derive(Clone, Debug, InputObject)]
pub struct SetCaseDetailsInput {
    /// The case.
    pub case_id: CaseId,
    /// Whom documents go to: the case's own person until changed. Null leaves it with none.
    pub primary_applicant_id: MaybeUndefined<PersonId>,
    /// The domestic violence flag.
    pub has_domestic_violence: Option<bool>,
    /// Why it is confidential. Null clears it.
    pub confidentiality: MaybeUndefined<Confidentiality>,
    /// Whether a disability determination is pending.
    pub is_disability_pending: Option<bool>,
    /// Whether an appeal is pending.
    pub is_appeal_pending: Option<bool>,
    /// How many responses from the health exchange are incomplete.
    pub incomplete_ders: Option<i32>,
    /// Whether someone's exchange coverage is carried forward.
    pub is_carried_forward: Option<bool>,
}

impl CaseDetails {
    pub async fn of(db: &Connection, case: &Case) -> Result<Self> {
        let stored = unscoped::<Self>().filter(Column::CaseId.eq(case.id)).one(db).await?;
        Ok(stored.unwrap_or_else(|| Self::usual(case)))
    }

    /// What holds of a case until something is recorded.
    pub fn usual(case: &Case) -> Self {
        Self {
            id: CaseDetailsId::default(),
            organization_id: case.organization_id,
            case_id: case.id,
            primary_applicant_id: Some(case.person_id),
            has_domestic_violence: false,
            confidentiality: None,
            is_disability_pending: false,
            is_appeal_pending: false,
            incomplete_ders: 0,
            is_carried_forward: false,
        }
    }

    /// Whether a text or email could put someone at risk.
    pub(crate) fn is_protected(&self) -> bool {
        self.has_domestic_violence || self.confidentiality.is_some()
    }

    /// The case is locked.
    pub(crate) async fn replace(&self, tx: &Tx, mut after: Self) -> Result<Self> {
        if self.id == CaseDetailsId::default() {
            after.id = tx.next_id::<Self>().await?;
        }
        tx.change("setCaseDetails", self, after).await
    }
}

pub async fn set(tx: &Tx, input: SetCaseDetailsInput) -> Result<CaseDetails> {
    let case = work_case(tx, input.case_id).await?;
    let (before, mut problems) = (CaseDetails::of(tx.db(), &case).await?, Problems::default());
    if let Some(id) = input.primary_applicant_id.value() {
        problems.keep(super::member(tx.db(), &case, *id, "primaryApplicantId").await)?;
    }
    if input.incomplete_ders.is_some_and(|count| count < 0) {
        problems.invalid("incompleteDers", "this cannot be negative");
    }
    problems.finish()?;
    let mut after = CaseDetails {
        has_domestic_violence: input.has_domestic_violence.unwrap_or(before.has_domestic_violence),
        is_disability_pending: input.is_disability_pending.unwrap_or(before.is_disability_pending),
        is_appeal_pending: input.is_appeal_pending.unwrap_or(before.is_appeal_pending),
        incomplete_ders: input.incomplete_ders.unwrap_or(before.incomplete_ders),
        is_carried_forward: input.is_carried_forward.unwrap_or(before.is_carried_forward),
        ..before.clone()
    };
    input.primary_applicant_id.update_to(&mut after.primary_applicant_id);
    input.confidentiality.update_to(&mut after.confidentiality);
    before.replace(tx, after).await
}
