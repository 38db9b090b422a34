//! The record of one attempt to load a file.

use std::fmt;

use crate::prelude::*;

pub use Model as Import;

id!(ImportId, "Import");

const PROBLEMS_KEPT: usize = 1000;

code_enum! {
    /// What became of a file.
    pub enum ImportStatus {
        /// Its good rows were saved.
        Loaded,
        /// A dry run found that it would load. Nothing was saved.
        Checked,
        /// It has problems. Nothing was saved.
        Refused,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "imports")]
#[graphql(name = "ImportFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ImportId,
    #[graphql(skip)]
    pub user_id: Option<UserId>,
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    /// What kind of file it is.
    pub kind: String,
    /// The file's name.
    pub file_name: String,
    /// The file's SHA-256, in hexadecimal.
    pub checksum: String,
    /// Whether it was only checked.
    pub dry_run: bool,
    /// Whether good rows were to be saved despite bad ones.
    pub skip_bad_rows: bool,
    /// Whether this very file was loaded in full before. It is then not applied again, so that it
    /// cannot undo later changes.
    pub loaded_before: bool,
    /// What became of it.
    pub status: ImportStatus,
    /// Rows beneath the header, not counting blank ones.
    pub rows: i32,
    /// Rows that added a record, or would have.
    pub added: i32,
    /// Rows that changed a record, or would have.
    pub updated: i32,
    /// Rows that said nothing new.
    pub unchanged: i32,
    /// Rows with a problem.
    pub rejected: i32,
    /// Up to 1,000 of its problems, in file order.
    pub problems: Document<Vec<ImportProblem>>,
    /// Headings that are not columns of this kind of file. Their values were not read.
    pub ignored_columns: Document<Vec<String>>,
    /// When it was loaded or checked.
    pub imported_at: Instant,
}

record!(ImportId);

impl Guarded for Import {
    const READ: Permission = Permission::ImportFiles;

    /// Its problems may quote any county that its loader could reach, so it is theirs alone.
    fn within(scope: &Scope) -> Condition {
        Condition::all().add(Column::UserId.is_in(scope.user()))
    }

    fn parties(&self) -> Parties {
        Parties { organization: self.organization_id, ..Parties::default() }
    }
}

/// How to load a file.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, InputObject)]
pub struct ImportOptions {
    /// Check everything and save nothing.
    #[graphql(default)]
    pub dry_run: bool,
    /// Save the good rows even if some are bad. Otherwise one bad row refuses the file.
    #[graphql(default)]
    pub skip_bad_rows: bool,
}

/// Something wrong with a file, and where.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct ImportProblem {
    /// The line or spreadsheet row, counting from 1. Null when it is the file as a whole.
    pub line: Option<i32>,
    /// The column's heading as the file has it. Null when it is the row as a whole.
    pub column: Option<String>,
    /// A stable code to branch on.
    pub code: ErrorCode,
    /// What is wrong and what to do.
    pub message: String,
}

impl ImportProblem {
    pub fn of_file(code: ErrorCode, message: impl Into<String>) -> Self {
        Self { line: None, column: None, code, message: message.into() }
    }

    pub fn at(self, line: i32) -> Self {
        Self { line: Some(line), ..self }
    }
}

/// Reads well after the file's name.
impl fmt::Display for ImportProblem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        if let Some(column) = &self.column {
            write!(f, ", column {column}")?;
        }
        write!(f, ": {} [{}]", self.message, self.code)
    }
}

impl Import {
    pub(super) fn new(
        kind: &str,
        file_name: &str,
        checksum: String,
        options: &ImportOptions,
    ) -> Self {
        Self {
            id: ImportId::default(),
            user_id: None,
            organization_id: None,
            kind: kind.to_owned(),
            file_name: file_name.chars().filter(|c| !c.is_control()).take(255).collect(),
            checksum,
            dry_run: options.dry_run,
            skip_bad_rows: options.skip_bad_rows,
            loaded_before: false,
            status: if options.dry_run { ImportStatus::Checked } else { ImportStatus::Loaded },
            rows: 0,
            added: 0,
            updated: 0,
            unchanged: 0,
            rejected: 0,
            problems: Document::default(),
            ignored_columns: Document::default(),
            imported_at: Instant(chrono::DateTime::UNIX_EPOCH),
        }
    }

    /// A problem that refuses the whole file, even when bad rows are being skipped.
    pub fn note(&mut self, problem: ImportProblem) {
        self.status = ImportStatus::Refused;
        self.problems.push(problem);
    }

    pub fn reject(&mut self, problems: Vec<ImportProblem>) {
        self.rejected += 1;
        self.warn(problems);
    }

    /// Problems that do not stop their row.
    pub fn warn(&mut self, problems: impl IntoIterator<Item = ImportProblem>) {
        self.problems.extend(problems);
        if self.problems.len() > 2 * PROBLEMS_KEPT {
            self.keep_first_problems();
        }
    }

    fn keep_first_problems(&mut self) {
        self.problems.sort_by_key(|problem| problem.line);
        self.problems.truncate(PROBLEMS_KEPT);
    }

    pub fn count(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::Added => self.added += 1,
            Outcome::Updated => self.updated += 1,
            Outcome::Unchanged => self.unchanged += 1,
        }
    }

    pub(super) fn conclude(&mut self) {
        if self.rejected > 0 && !self.skip_bad_rows {
            self.status = ImportStatus::Refused;
        }
        self.keep_first_problems();
    }
}

pub(super) async fn was_loaded(db: &Connection, report: &Import) -> Result<bool> {
    let same = unscoped::<Import>()
        .filter(Column::Kind.eq(&report.kind))
        .filter(Column::Checksum.eq(&report.checksum));
    Ok(same
        .filter(Column::Status.eq(ImportStatus::Loaded))
        .filter(Column::Rejected.eq(0))
        .one(db)
        .await?
        .is_some())
}

pub(super) async fn record(tx: &Tx, report: Import) -> Result<Import> {
    let report = Import {
        id: tx.next_id::<Import>().await?,
        user_id: tx.actor().user_id(),
        organization_id: tx.actor().organization_id(),
        imported_at: tx.now(),
        ..report
    };
    tx.insert(&report).await?;
    let note = format!("{} from {}: {}", report.kind, report.file_name, report.status);
    tx.log(tx.event("importFile").about(&report).noting(note));
    Ok(report)
}
