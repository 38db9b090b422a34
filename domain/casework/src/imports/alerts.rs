use almoner_core::intake::{Field, Importer, Row, Verdict};
use almoner_core::organizations::Counties;
use almoner_registry::cases::case::NUMBER_LENGTH;

use super::padded;
use crate::actions::{RecordMedsAlertInput, alert};
use crate::prelude::*;

pub struct AlertImporter;

pub struct AlertRow {
    county: String,
    office: Option<String>,
    alert: RecordMedsAlertInput,
}

#[async_trait::async_trait]
impl Importer for AlertImporter {
    const KIND: &str = "meds-alerts";
    const ABOUT: &str =
        "Alerts from MEDS, one row each. Each raises the task that its county has configured.";
    const PERMISSION: Permission = Permission::EditCasework;
    const FIELDS: &[Field] = &[
        Field::required("county", "Name or code."),
        Field::optional("office_number", "The office that it came to."),
        Field::required(
            "alert_id",
            "The alert's id. A number of fewer than four digits gets leading zeros.",
        ),
        Field::required("description", "What MEDS calls it."),
        Field::optional("alert_type", "Its type."),
        Field::optional("cin", "The client index number that it names."),
        Field::optional("case_number", "The case that it names."),
        Field::optional("death_date", "The date of death that it reports."),
        Field::required("received_date", "When it came."),
    ];
    type Input = AlertRow;

    fn read(row: &mut Row<'_>) -> Option<AlertRow> {
        let (county, alert_id, description) =
            (row.get("county"), row.read("alert_id", padded(4)), row.get("description"));
        let alert = RecordMedsAlertInput {
            organization_id: OrganizationId::default(),
            alert_type: row.get("alert_type"),
            cin: row.read("cin", |cell| cell.identifier().map(String::from)),
            case_number: row.read("case_number", padded(NUMBER_LENGTH)),
            died_on: row.get("death_date"),
            received_on: row.get("received_date"),
            alert_id: alert_id?,
            description: description?,
            idempotency_key: None,
        };
        Some(AlertRow { office: row.read("office_number", padded(2)), county: county?, alert })
    }

    fn subject(AlertRow { county, alert, .. }: &AlertRow) -> Option<(String, Days)> {
        let subject = format!("{county} {alert:?}");
        Some((subject.to_uppercase(), Days::UNDATED))
    }

    async fn load(tx: &Tx, rows: Vec<AlertRow>) -> Result<Vec<Verdict>> {
        let (counties, mut verdicts) = (Counties::load(tx.db()).await?, Vec::new());
        for row in rows {
            verdicts.push(load_row(tx, &counties, row).await);
        }
        Ok(verdicts)
    }
}

async fn load_row(tx: &Tx, counties: &Counties, row: AlertRow) -> Verdict {
    let county = counties.find(&row.county, "county")?.id;
    let organization_id = match row.office {
        Some(number) => {
            counties
                .office(county, &number)
                .ok_or_else(|| not_found("officeNumber", "office of the county"))?
                .id
        }
        None => county,
    };
    counties.within(tx.may(Permission::EditCasework)?, organization_id, "county")?;
    Ok(alert::save(
        tx,
        &County::of(tx, county).await?,
        RecordMedsAlertInput { organization_id, ..row.alert },
    )
    .await?
    .outcome)
}
