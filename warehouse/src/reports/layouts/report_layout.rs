use almoner_core::prelude::*;

use super::LayoutColumn;

pub use Model as ReportLayout;

id!(ReportLayoutId, "ReportLayout");

/// A loaded version of a report's columns. It never changes, so that its runs can be reproduced.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "report_layouts")]
#[graphql(name = "ReportLayout")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ReportLayoutId,
    /// The report's key.
    pub report: String,
    /// The name to pass as `layoutVersion`.
    pub version: String,
    /// Its columns, in order.
    pub columns: Document<Vec<LayoutColumn>>,
    /// Who loaded it.
    pub loaded_by: String,
    /// When.
    pub loaded_at: Instant,
}

record!(ReportLayoutId);

impl Guarded for ReportLayout {
    const READ: Permission = Permission::RunReports;

    fn within(_: &Scope) -> Condition {
        Condition::all()
    }

    fn parties(&self) -> Parties {
        Parties::default()
    }
}
