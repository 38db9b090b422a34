//! Finding the providers and assignments that a file's rows name.

use std::collections::HashMap;

use almoner_core::db::group_by;
use almoner_core::intake::{Field, Row, code};
use almoner_core::prelude::*;
use almoner_registry::cases::{CaseId, CaseKind, CaseNumber, CasesByNumber};

use crate::assignments::{Assignment, AssignmentProgram, assignment};
use crate::providers::{Provider, provider};

pub(super) const PROVIDER: Field =
    Field::required("provider_number", "The nine-digit provider number.");
pub(super) const PROGRAM: Field = Field::optional("program", "IHSS (the default) or WPCS.");

pub(super) struct ProvidersByNumber(HashMap<String, Provider>);

impl ProvidersByNumber {
    pub async fn load(
        db: &Connection,
        among: Select<provider::Entity>,
        numbers: &[String],
    ) -> Result<Self> {
        let providers = db.matching(among, provider::Column::Number, numbers).await?;
        Ok(Self(
            providers.into_iter().map(|provider| (provider.number.clone(), provider)).collect(),
        ))
    }

    /// The number is not quoted: nine digits in this column could be a misplaced SSN.
    pub fn find(&self, number: &str) -> Result<&Provider> {
        let message = "no provider in your scope has this number; load the people file first";
        self.0.get(number).ok_or_else(|| refuse(ErrorCode::NotFound, "providerNumber", message))
    }
}

/// A provider and a recipient, as a file names them.
pub(super) struct Pair {
    pub case: CaseNumber,
    pub provider: String,
    pub program: AssignmentProgram,
}

impl Pair {
    pub fn read(row: &mut Row<'_>) -> Option<Self> {
        let (case, provider) =
            (CaseNumber::read(row), row.digits(PROVIDER.name, provider::NUMBER_LENGTH));
        Some(Self {
            program: row.read(PROGRAM.name, code).unwrap_or_default(),
            case: case?,
            provider: provider?,
        })
    }

    pub fn key(&self) -> String {
        format!("{} {} {}", self.case.key(), self.provider, self.program)
    }
}

pub(super) struct Pairs {
    pub cases: CasesByNumber,
    pub providers: ProvidersByNumber,
    assignments: HashMap<CaseId, Vec<Assignment>>,
}

impl Pairs {
    pub async fn load(
        db: &Connection,
        scope: &Scope,
        among: Select<provider::Entity>,
        pairs: &[&Pair],
    ) -> Result<Self> {
        let (cases, numbers): (Vec<_>, Vec<_>) =
            pairs.iter().map(|pair| (&pair.case, pair.provider.clone())).unzip();
        let providers = ProvidersByNumber::load(db, among, &numbers).await?;
        let ids: Vec<_> = providers.0.values().map(Record::id).collect();
        let in_order = scope.select::<Assignment>().order_by_asc(assignment::Column::StartsOn);
        let assignments = group_by(
            db.matching(in_order, assignment::Column::ProviderId, &ids).await?,
            |assignment| assignment.case_id,
        );
        Ok(Self {
            cases: CasesByNumber::load(db, scope, CaseKind::HomeCare, &cases).await?,
            providers,
            assignments,
        })
    }

    /// For rows about assignments that exist.
    pub async fn assigned(tx: &Tx, permission: Permission, pairs: &[&Pair]) -> Result<Self> {
        let scope = tx.may(permission)?;
        Self::load(tx.db(), scope, scope.select::<Provider>(), pairs).await
    }

    /// The pair's last assignment to have started by `day`, or else their first.
    pub fn assignment(&self, pair: &Pair, day: Date) -> Result<&Assignment> {
        let (case, provider) = (self.cases.find(&pair.case)?, self.providers.find(&pair.provider)?);
        let held = self.assignments.get(&case.id).into_iter().flatten();
        let mut theirs = held.filter(|assignment| {
            (assignment.provider_id, assignment.program) == (provider.id, pair.program)
        });
        theirs.clone().rfind(|assignment| assignment.starts_on <= day).or(theirs.next()).ok_or_else(|| {
            let message = format!("this provider is not assigned to case {} under {}; load the assignments file first", case.number, pair.program);
            refuse(ErrorCode::NotFound, "providerNumber", message)
        })
    }
}
