//! Finding the cases that a file's rows name.

use std::collections::HashMap;

use almoner_core::db::group_by;
use almoner_core::intake::{Cell, Field, Row};
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;

use super::case::{Column, NUMBER_LENGTH};
use super::{Case, CaseKind};

/// A case as a file names it.
#[derive(Clone, Debug)]
pub struct CaseNumber {
    pub number: String,
    pub county: Option<String>,
}

impl CaseNumber {
    pub const NUMBER: Field = Field::required("case_number", "The seven-digit case number.");
    pub const COUNTY: Field = Field::optional(
        "county",
        "Name or code. Needed only where two counties use one case number.",
    );

    pub fn read(row: &mut Row<'_>) -> Option<Self> {
        Some(Self { county: row.get("county"), number: row.digits("case_number", NUMBER_LENGTH)? })
    }

    /// A public assistance case number may have letters.
    pub fn read_lettered(row: &mut Row<'_>) -> Option<Self> {
        let number = |cell: &Cell| {
            cell.digits(NUMBER_LENGTH).or_else(|_| cell.identifier().map(str::to_uppercase))
        };
        Some(Self { county: row.get("county"), number: row.read("case_number", number)? })
    }

    /// Tells rows about different cases apart.
    pub fn key(&self) -> String {
        format!("{} {}", self.county.as_deref().unwrap_or_default().to_lowercase(), self.number)
    }
}

pub struct CasesByNumber {
    cases: HashMap<String, Vec<Case>>,
    counties: Counties,
    kind: CaseKind,
}

impl CasesByNumber {
    pub async fn load(
        db: &Connection,
        scope: &Scope,
        kind: CaseKind,
        named: &[&CaseNumber],
    ) -> Result<Self> {
        let numbers: Vec<_> = named.iter().map(|case| case.number.clone()).collect();
        let cases = db
            .matching(
                scope.select::<Case>().filter(Column::Kind.eq(kind)),
                Column::Number,
                &numbers,
            )
            .await?;
        Ok(Self {
            cases: group_by(cases, |case| case.number.clone()),
            counties: Counties::load(db).await?,
            kind,
        })
    }

    pub fn find(&self, named: &CaseNumber) -> Result<&Case> {
        let county =
            named.county.as_deref().map(|text| self.counties.find(text, "county")).transpose()?;
        let candidates = self.cases.get(&named.number).into_iter().flatten();
        let mut found =
            candidates.filter(|case| county.is_none_or(|county| county.id == case.county_id));
        match (found.next(), found.next()) {
            (Some(case), None) => Ok(case),
            (Some(_), Some(_)) => Err(refuse(
                ErrorCode::Ambiguous,
                "caseNumber",
                "two counties have a case with this number; add a county column",
            )),
            (None, _) => {
                let file = match self.kind {
                    CaseKind::HomeCare => "people",
                    CaseKind::PublicAssistance => "assistance-cases",
                };
                let message = format!(
                    "there is no case {} in your scope; load the {file} file first",
                    named.number
                );
                Err(refuse(ErrorCode::NotFound, "caseNumber", message))
            }
        }
    }
}
