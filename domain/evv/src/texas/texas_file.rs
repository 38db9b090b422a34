use almoner_core::exports::ExportId;
use almoner_core::prelude::*;

pub use Model as TexasFile;

id!(TexasFileId, "TexasFile");

/// Taken by whatever names a file, or moves its place.
pub(super) const TURN: &str = "texas_files";

code_enum! {
    /// Which way a Texas file went.
    pub enum TexasFileKind {
        /// It was written here, for the aggregator.
        Export,
        /// It was loaded, with the edits as the verdict.
        Import,
        /// It was loaded as visits that still need maintenance, with no edits.
        Pending,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "texas_files")]
#[graphql(name = "TexasFileFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: TexasFileId,
    /// The one organization that all its rows lie under, if there is one.
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    #[graphql(skip)]
    pub user_id: Option<UserId>,
    /// None for an import, and for an export that found nothing to send.
    #[graphql(skip)]
    pub export_id: Option<ExportId>,
    /// Which way it went.
    pub kind: TexasFileKind,
    /// Its name.
    pub name: String,
    /// For an import, the file's SHA-256 in hexadecimal.
    pub checksum: Option<String>,
    /// The visits that were written, or the rows that were accepted.
    pub accepted: i32,
    /// The visits that an edit held back, or the rows that it rejected.
    pub rejected: i32,
    /// For an import, the last line that has been dealt with. A later try goes on from there.
    pub last_line: i32,
    /// When it was written or first loaded.
    pub created_at: Instant,
}

record!(TexasFileId);

impl Guarded for TexasFile {
    const READ: Permission = Permission::ExchangeVisits;

    fn within(scope: &Scope) -> Condition {
        scope.condition(Column::OrganizationId, &[]).add(Column::UserId.is_in(scope.user()))
    }

    fn parties(&self) -> Parties {
        Parties { organization: self.organization_id, ..Parties::default() }
    }
}

impl TexasFile {
    pub(super) async fn new(
        tx: &Tx,
        scope: &Scope,
        kind: TexasFileKind,
        name: String,
    ) -> Result<Self> {
        Ok(Self {
            id: tx.next_id::<Self>().await?,
            organization_id: almoner_core::organizations::root_of(tx.db(), scope.reach()).await?,
            user_id: tx.actor().user_id(),
            export_id: None,
            kind,
            name,
            checksum: None,
            accepted: 0,
            rejected: 0,
            last_line: 0,
            created_at: tx.now(),
        })
    }
}
