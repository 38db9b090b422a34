use almoner_core::intake::{Field, Importer, Row, Verdict, code, in_order};
use almoner_core::prelude::*;
use almoner_registry::cases::CaseNumber;

use super::lookup::{PROGRAM, PROVIDER, Pair, Pairs};
use crate::assignments::{self, AssignProviderInput};

pub(super) struct Assignments;

#[async_trait::async_trait]
impl Importer for Assignments {
    const KIND: &str = "assignments";
    const ABOUT: &str = "Which provider works for which recipient. A repeated row may add an end date; other changes go through the API.";
    const PERMISSION: Permission = Permission::EnterDecisions;
    const FIELDS: &[Field] = &[
        CaseNumber::NUMBER,
        CaseNumber::COUNTY,
        PROVIDER,
        PROGRAM,
        Field::required(
            "relationship",
            "What the provider is to the recipient: spouse, domestic partner, parent, child or other.",
        ),
        Field::required("starts_on", "The first day of work."),
        Field::optional("ends_on", "The last day of work."),
        Field::optional(
            "paid_through",
            "The last day that the old system paid, so that it is not paid again.",
        ),
        Field::optional("live_in", "Whether the provider lives with the recipient."),
        Field::optional(
            "monthly_hours",
            "This provider's share. If blank they draw on the shared total.",
        ),
        Field::optional("hourly_wage", "A wage from the county's default to its maximum."),
    ];
    type Input = (Pair, AssignProviderInput);

    fn read(row: &mut Row<'_>) -> Option<Self::Input> {
        let (pair, relationship, starts_on) =
            (Pair::read(row), row.read("relationship", code), row.get("starts_on"));
        let assignment = AssignProviderInput {
            case_id: Default::default(),
            provider_id: Default::default(),
            ends_on: row.get("ends_on"),
            paid_through: row.get("paid_through"),
            live_in: row.flag("live_in"),
            monthly_minutes: row.get("monthly_hours"),
            hourly_wage: row.get("hourly_wage"),
            idempotency_key: None,
            program: pair.as_ref()?.program,
            relationship: relationship?,
            starts_on: starts_on?,
        };
        Some((pair?, assignment))
    }

    fn subject((pair, assignment): &Self::Input) -> Option<(String, Days)> {
        Some((pair.key(), Days::new(assignment.starts_on, None)))
    }

    async fn load(tx: &Tx, inputs: Vec<Self::Input>) -> Result<Vec<Verdict>> {
        let named: Vec<_> = inputs.iter().map(|(pair, _)| pair).collect();
        let pairs = Pairs::load(
            tx.db(),
            tx.may(Self::PERMISSION)?,
            assignments::hirable(tx.actor()),
            &named,
        )
        .await?;
        let found = inputs.into_iter().map(|(pair, assignment)| {
            let (case, provider) =
                (pairs.cases.find(&pair.case)?, pairs.providers.find(&pair.provider)?);
            Ok(AssignProviderInput { case_id: case.id, provider_id: provider.id, ..assignment })
        });
        in_order(found.collect(), |inputs| assignments::assign_all(tx, inputs)).await
    }
}
