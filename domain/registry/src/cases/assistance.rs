//! Opening public assistance cases. Who is aided on one is the benefit programs' business.

use std::collections::HashMap;

use almoner_core::db::only;
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;

use super::case::{Column, NUMBER_LENGTH};
use super::{Case, CaseKind};
use crate::people::clients;

/// A new case for CalFresh, CalWORKs and the programs that go with them.
#[derive(Clone, Debug, InputObject)]
pub struct OpenAssistanceCaseInput {
    /// The head of the household, who is already a client.
    pub person_id: PersonId,
    /// The county or office that will carry it.
    pub organization_id: OrganizationId,
    /// Seven letters and digits.
    pub case_number: String,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn open_assistance(tx: &Tx, input: OpenAssistanceCaseInput) -> Result<Case> {
    only(open_assistance_all(tx, vec![input]).await?)
}

pub async fn open_assistance_all(
    tx: &Tx,
    inputs: Vec<OpenAssistanceCaseInput>,
) -> Result<Vec<Result<Saved<Case>>>> {
    let scope = tx.may(Permission::EditBenefits)?;
    let heads: Vec<_> = inputs.iter().map(|input| input.person_id).collect();
    let heads = clients::Clients::load(tx.db(), scope, &heads).await?;
    let counties = Counties::load(tx.db()).await?;
    let numbers: Vec<_> = inputs.iter().map(|input| input.case_number.to_uppercase()).collect();
    let cases = unscoped::<Case>().filter(Column::Kind.eq(CaseKind::PublicAssistance));
    let cases = tx.db().matching(cases, Column::Number, &numbers).await?;
    let mut known: HashMap<_, _> =
        cases.into_iter().map(|case| ((case.county_id, case.number.clone()), case)).collect();

    let (ids, mut added) = (tx.reserve::<Case>(inputs.len()).await?, Vec::new());
    let open = |((input, number), id): ((OpenAssistanceCaseInput, String), _)| {
        let OpenAssistanceCaseInput { person_id, organization_id, .. } = input;
        let mut problems = Problems::default();
        problems.keep(heads.get(person_id, "personId"))?;
        if number.len() != NUMBER_LENGTH || !number.bytes().all(|byte| byte.is_ascii_alphanumeric())
        {
            problems.invalid("caseNumber", "a case number has seven letters and digits");
        }
        let county = problems.keep(counties.within(scope, organization_id, "organizationId"))?;
        let county_id = problems.finish_with(county)?.id;
        match known.get(&(county_id, number.clone())) {
            Some(case)
                if (case.person_id, scope.covers(case.organization_id)) == (person_id, true) =>
            {
                Ok(Saved { record: case.clone(), outcome: Outcome::Unchanged })
            }
            Some(_) => Err(refuse(
                ErrorCode::AlreadyExists,
                "caseNumber",
                "another case has this number; check the number and the head of household",
            )),
            None => {
                let kind = CaseKind::PublicAssistance;
                let case = Case {
                    id,
                    organization_id,
                    county_id,
                    kind,
                    number,
                    person_id,
                    created_at: tx.now(),
                };
                tx.audit("openAssistanceCase", &case);
                known.insert((county_id, case.number.clone()), case.clone());
                added.push(case.clone());
                Ok(Saved { record: case, outcome: Outcome::Added })
            }
        }
    };
    let results = inputs.into_iter().zip(numbers).zip(ids).map(open).collect();
    tx.insert_all(&added).await?;
    Ok(results)
}
