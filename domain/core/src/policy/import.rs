use super::added::{self, AddPolicyRowInput};
use crate::intake::{Field, Importer, Row, Verdict};
use crate::prelude::*;

pub struct PolicyImporter;

#[async_trait::async_trait]
impl Importer for PolicyImporter {
    const KIND: &str = "policy";
    const ABOUT: &str = "Dated rates, limits, holidays and bank settings.";
    const PERMISSION: Permission = Permission::ManagePolicy;
    const FIELDS: &[Field] = &[
        Field::required("table", "A name from `almoner policy list`."),
        Field::optional("key", "Which entry, where the table has several."),
        Field::required("starts_on", "The first day."),
        Field::optional("ends_on", "The last day."),
        Field::required("value", "Written as the table's other rows are."),
        Field::required("source", "The law or document that it comes from."),
        Field::optional("verified", "Whether it was checked against that source."),
    ];
    type Input = AddPolicyRowInput;

    fn read(row: &mut Row<'_>) -> Option<Self::Input> {
        let (table, starts_on) = (row.get("table"), row.get("starts_on"));
        let (value, source) = (row.get("value"), row.get("source"));
        Some(AddPolicyRowInput {
            key: row.get("key"),
            ends_on: row.get("ends_on"),
            verified: row.flag("verified"),
            idempotency_key: None,
            table: table?,
            starts_on: starts_on?,
            value: value?,
            source: source?,
        })
    }

    async fn load(tx: &Tx, inputs: Vec<Self::Input>) -> Result<Vec<Verdict>> {
        let mut verdicts = Vec::new();
        for input in inputs {
            verdicts.push(added::add(tx, input).await.map(|saved| saved.outcome));
        }
        Ok(verdicts)
    }
}
