use almoner_core::exports::ExportId;
use almoner_core::prelude::*;

use super::Argument;
use crate::engine::View;
use crate::output::Format;
use crate::snapshots::SnapshotId;

pub use Model as ReportRun;

id!(ReportRunId, "ReportRun");

code_enum! {
    /// How far a report run has come.
    pub enum ReportStatus {
        /// It can still be discarded.
        Draft,
        /// The first to be handed in for its period and scope. It never changes.
        Final,
        /// Handed in after an earlier one. It never changes either.
        Revised,
        /// A draft of a Cal-OAR file that was run again. Its file is gone.
        Replaced,
    }
}

impl ReportStatus {
    pub(super) const FILED: [Self; 2] = [Self::Final, Self::Revised];
}

code_enum! {
    /// What failing an edit check means.
    #[graphql(name = "CheckSeverity")]
    pub enum Severity {
        /// The run cannot be made final.
        Error,
        /// It can, with a comment.
        Warning,
    }
}

/// An edit check that some of a report's rows did not pass.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct FailedCheck {
    /// What should hold.
    pub description: String,
    /// What failing it means.
    pub severity: Severity,
    /// On how many rows it does not.
    pub rows: i32,
}

impl std::fmt::Display for FailedCheck {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let kind = if self.severity == Severity::Error { "Error" } else { "Warning" };
        let rows = if self.rows == 1 { "row" } else { "rows" };
        write!(f, "{kind}: {} {rows} failed the check \"{}\".", self.rows, self.description)
    }
}

/// Everything needed to produce a report again, byte for byte.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "report_runs")]
#[graphql(name = "ReportRunFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ReportRunId,
    /// The one organization that all its rows lie under, if there is one.
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    #[graphql(skip)]
    pub user_id: Option<UserId>,
    #[graphql(skip)]
    pub snapshot_id: SnapshotId,
    #[graphql(skip)]
    pub export_id: ExportId,
    /// The report's key.
    pub report: String,
    #[graphql(skip)]
    pub parameters: Document<Vec<Argument>>,
    /// The kind of file that it made.
    pub format: Format,
    /// The version of the report's layout that it used.
    pub layout_version: String,
    #[graphql(skip)]
    pub view: Document<View>,
    /// How many rows it has.
    pub rows: i32,
    /// The edit checks that it did not pass.
    pub failed_checks: Document<Vec<FailedCheck>>,
    /// The SHA-256 of its file, in hexadecimal.
    pub checksum: String,
    /// Who ran it.
    pub run_by: String,
    /// When.
    pub run_at: Instant,
    /// How far it has come.
    pub status: ReportStatus,
    #[graphql(skip)]
    pub revises_id: Option<ReportRunId>,
    #[graphql(skip)]
    pub comment: Option<String>,
    /// Who made it final.
    pub finalized_by: Option<String>,
    /// When they did.
    pub finalized_at: Option<Instant>,
}

record!(ReportRunId);

impl Guarded for ReportRun {
    const READ: Permission = Permission::RunReports;

    fn within(scope: &Scope) -> Condition {
        scope.condition(Column::OrganizationId, &[]).add(Column::UserId.is_in(scope.user()))
    }

    fn parties(&self) -> Parties {
        Parties { organization: self.organization_id, ..Parties::default() }
    }
}
