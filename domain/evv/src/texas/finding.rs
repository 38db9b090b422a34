use almoner_core::prelude::*;

use super::{EditFailure, TexasFile, TexasFileId, TexasRecord, field, texas_file};

pub use Model as Finding;

id!(FindingId, "TexasFinding");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "texas_findings")]
#[graphql(name = "TexasFindingFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: FindingId,
    #[graphql(skip)]
    pub file_id: TexasFileId,
    /// The row's line in an imported file. Null for a visit that was held out of an export.
    pub line: Option<i32>,
    /// Its visit ID, as far as it has one.
    pub visit_number: String,
    /// Whether it stands rejected. Otherwise it has only warnings, or passed on a later try.
    pub is_rejected: bool,
    /// What is wrong with it, in the state's order.
    pub failures: Document<Vec<EditFailure>>,
}

record!(FindingId);

impl Guarded for Finding {
    const READ: Permission = Permission::ExchangeVisits;

    fn within(scope: &Scope) -> Condition {
        let files = scope.select::<TexasFile>().select_only().column(texas_file::Column::Id);
        Condition::all().add(Column::FileId.in_subquery(files.into_query()))
    }

    fn parties(&self) -> Parties {
        Parties::default()
    }
}

impl Finding {
    pub(super) fn new(
        file_id: TexasFileId,
        line: Option<i32>,
        record: &TexasRecord,
        is_rejected: bool,
        failures: Vec<EditFailure>,
    ) -> Self {
        let visit_number = record.get(field::VISIT_ID).chars().take(30).collect();
        Self {
            id: Default::default(),
            file_id,
            line,
            visit_number,
            is_rejected,
            failures: Document(failures),
        }
    }

    pub fn summary(&self) -> String {
        self.failures.iter().map(ToString::to_string).collect::<Vec<_>>().join("; ")
    }
}

/// Gives the new ones their keys.
pub(super) async fn save(tx: &Tx, findings: &mut [Finding]) -> Result<()> {
    let is_new = |finding: &Finding| finding.id == FindingId::default();
    let ids =
        tx.reserve::<Finding>(findings.iter().filter(|finding| is_new(finding)).count()).await?;
    findings
        .iter_mut()
        .filter(|finding| is_new(finding))
        .zip(ids)
        .for_each(|(finding, id)| finding.id = id);
    tx.save_all(findings).await
}
