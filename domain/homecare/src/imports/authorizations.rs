use almoner_core::intake::{Field, Importer, Row, Verdict, code, in_order};
use almoner_core::prelude::*;
use almoner_registry::cases::{CaseId, CaseKind, CaseNumber, CasesByNumber};

use crate::authorizations::{self, AuthorizeHoursInput};

pub(super) struct Authorizations;

#[async_trait::async_trait]
impl Importer for Authorizations {
    const KIND: &str = "authorizations";
    const ABOUT: &str = "Each recipient's monthly hours and share of cost. A row replaces whatever was authorized for its days.";
    const PERMISSION: Permission = Permission::EnterDecisions;
    const FIELDS: &[Field] = &[
        CaseNumber::NUMBER,
        CaseNumber::COUNTY,
        Field::required("program", "PCSP, IPO, CFCO or IHSS_R."),
        Field::required("starts_on", "The first day."),
        Field::optional("ends_on", "The last day. If blank it runs until the next authorization."),
        Field::required(
            "monthly_hours",
            "Hours and minutes like 99:40, or decimal hours like 99.5.",
        ),
        Field::optional("wpcs_hours", "WPCS hours on top of those."),
        Field::optional("share_of_cost", "Dollars a month."),
        Field::optional(
            "pays_county",
            "Whether the recipient pays that to the county instead of the provider.",
        ),
    ];
    type Input = (CaseNumber, AuthorizeHoursInput);

    fn read(row: &mut Row<'_>) -> Option<Self::Input> {
        let (case, program) = (CaseNumber::read(row), row.read("program", code));
        let (starts_on, monthly_minutes) = (row.get("starts_on"), row.get("monthly_hours"));
        let hours = AuthorizeHoursInput {
            case_id: CaseId::default(),
            wpcs_minutes: row.get("wpcs_hours"),
            share_of_cost: row.get("share_of_cost"),
            pays_county: row.flag("pays_county"),
            advance_pay: false,
            ends_on: row.get("ends_on"),
            idempotency_key: None,
            program: program?,
            starts_on: starts_on?,
            monthly_minutes: monthly_minutes?,
        };
        Some((case?, hours))
    }

    fn subject((case, hours): &Self::Input) -> Option<(String, Days)> {
        Some((case.key(), Days::new(hours.starts_on, hours.ends_on)))
    }

    async fn load(tx: &Tx, inputs: Vec<Self::Input>) -> Result<Vec<Verdict>> {
        let named: Vec<_> = inputs.iter().map(|(case, _)| case).collect();
        let cases =
            CasesByNumber::load(tx.db(), tx.may(Self::PERMISSION)?, CaseKind::HomeCare, &named)
                .await?;
        let found = inputs.into_iter().map(|(case, hours)| {
            Ok(AuthorizeHoursInput { case_id: cases.find(&case)?.id, ..hours })
        });
        in_order(found.collect(), |inputs| authorizations::authorize_all(tx, inputs)).await
    }
}
