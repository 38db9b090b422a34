use almoner_core::intake::{Field, Importer, Row, Verdict};
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;

use crate::wages::{self, SetWageRateInput};

pub(super) struct WageRates;

#[async_trait::async_trait]
impl Importer for WageRates {
    const KIND: &str = "wage-rates";
    const ABOUT: &str = "Each county's hourly wage, from a date until its next rate.";
    const PERMISSION: Permission = Permission::SetWageRates;
    const FIELDS: &[Field] = &[
        Field::required("county", "Name or code."),
        Field::required("starts_on", "The first day."),
        Field::required("hourly_wage", "The default wage."),
        Field::optional(
            "maximum_wage",
            "The most that an assignment may pay. The default wage if blank.",
        ),
        Field::optional("source", "The agreement or notice that set it."),
        Field::optional("verified", "Whether it was checked against that source. Yes if blank."),
    ];
    /// The county is looked up when the batch is loaded.
    type Input = (String, SetWageRateInput);

    fn read(row: &mut Row<'_>) -> Option<Self::Input> {
        let (county, starts_on, hourly_wage) =
            (row.get("county"), row.get("starts_on"), row.get("hourly_wage"));
        let rate = SetWageRateInput {
            county_id: OrganizationId::default(),
            maximum_wage: row.get("maximum_wage"),
            source: row.get("source"),
            verified: row.get("verified").unwrap_or(true),
            idempotency_key: None,
            starts_on: starts_on?,
            hourly_wage: hourly_wage?,
        };
        Some((county?, rate))
    }

    fn subject((county, rate): &Self::Input) -> Option<(String, Days)> {
        Some((county.to_lowercase(), Days::new(rate.starts_on, None)))
    }

    async fn load(tx: &Tx, inputs: Vec<Self::Input>) -> Result<Vec<Verdict>> {
        let counties = Counties::load(tx.db()).await?;
        let mut verdicts = Vec::new();
        for (county, rate) in inputs {
            verdicts.push(match counties.find(&county, "county") {
                Ok(county) => wages::set(tx, SetWageRateInput { county_id: county.id, ..rate })
                    .await
                    .map(|saved| saved.outcome),
                Err(unknown) => Err(unknown),
            });
        }
        Ok(verdicts)
    }
}
