//! Medi-Cal is decided elsewhere. What was decided is recorded here, and never changed.

use crate::cases::{check_programs, member};
use crate::prelude::*;

pub use Model as MediCalDetermination;

id!(MediCalDeterminationId, "MediCalDetermination");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "medi_cal_determinations")]
#[graphql(name = "MediCalDeterminationFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: MediCalDeterminationId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    /// The benefit month.
    pub month: Month,
    #[graphql(skip)]
    pub magi_ids: Document<Vec<PersonId>>,
    #[graphql(skip)]
    pub non_magi_ids: Document<Vec<PersonId>>,
    /// When it was saved. A month's latest counts.
    pub recorded_at: Instant,
}

record!(MediCalDeterminationId);
guarded!(ReadCasework, own: []);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    Magi,
    NonMagi,
}

/// Who was found to have which kind of Medi-Cal in a month.
#[derive(Clone, Debug, InputObject)]
pub struct RecordMediCalDeterminationInput {
    /// The case.
    pub case_id: CaseId,
    /// The benefit month.
    pub month: Month,
    /// Those with a MAGI aid code.
    #[graphql(default)]
    pub magi_person_ids: Vec<PersonId>,
    /// Those with a non-MAGI aid code.
    #[graphql(default)]
    pub non_magi_person_ids: Vec<PersonId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn record(
    tx: &Tx,
    input: RecordMediCalDeterminationInput,
) -> Result<MediCalDetermination> {
    let (case, mut problems) = (work_case(tx, input.case_id).await?, Problems::default());
    problems.keep(check_programs(case.kind, &[Program::Mc], "caseId"))?;
    let (magi_ids, non_magi_ids) =
        (Document::set(input.magi_person_ids), Document::set(input.non_magi_person_ids));
    for (field, ids) in [("magiPersonIds", &magi_ids), ("nonMagiPersonIds", &non_magi_ids)] {
        for id in ids.iter() {
            problems.keep(member(tx.db(), &case, *id, field).await)?;
        }
    }
    problems.finish()?;
    let (id, organization_id) = (tx.next_id::<MediCalDetermination>().await?, case.organization_id);
    let new = MediCalDetermination {
        id,
        organization_id,
        case_id: case.id,
        month: input.month,
        magi_ids,
        non_magi_ids,
        recorded_at: tx.now(),
    };
    add(tx, "recordMediCalDetermination", new).await
}

impl MediCalDetermination {
    /// The latest for a month, or else for the month before.
    pub(super) async fn prior(db: &Connection, case: &Case, month: Month) -> Result<Option<Self>> {
        let found = unscoped::<Self>()
            .filter(Column::CaseId.eq(case.id))
            .filter(Column::Month.is_in([month, month.plus(-1)]));
        Ok(found.order_by_desc(Column::Month).order_by_desc(Column::Id).one(db).await?)
    }

    pub(super) fn with(&self, coverage: Coverage) -> &[PersonId] {
        match coverage {
            Coverage::Magi => &self.magi_ids,
            Coverage::NonMagi => &self.non_magi_ids,
        }
    }
}
