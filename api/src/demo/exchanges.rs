//! The demo's interface partner, and its scheduled reports.

use super::users::actor;
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_homecare::interfaces::partner::{self, RecordInterfacePartnerInput};
use almoner_homecare::interfaces::{FactKind, NewsKind};
use almoner_warehouse::output::Format;
use almoner_warehouse::schedules::Frequency;
use almoner_warehouse::schedules::destination::{self, RecordReportDestinationInput};
use almoner_warehouse::schedules::schedule::{self, ScheduleReportInput};
use strum::VariantArray;

use super::cast::COUNTIES;
use super::maker;

pub async fn set_up(app: &App) -> Result<()> {
    let county = Counties::load(app.db()).await?.find(COUNTIES[0], "")?.id;
    let partner = RecordInterfacePartnerInput {
        organization_id: county,
        name: "Example eligibility system".into(),
        user_id: actor(app, "interface_partner").await?.user_id().ok_or(Error::Unauthenticated)?,
        is_enabled: true,
        message_version: 1,
        sends: vec![FactKind::Eligibility],
        receives: NewsKind::VARIANTS.to_vec(),
    };
    let folder = RecordReportDestinationInput {
        name: "County pickup folder".into(),
        organization_id: Some(county),
        folder: "county-reports".into(),
        sftp: None,
        is_active: true,
    };
    let tx = app.begin(&maker()).await?;
    partner::record(&tx, partner).await?;
    let folder = destination::record(&tx, folder).await?;
    tx.commit().await?;

    let tx = app.begin(&actor(app, "manager").await?).await?;
    for (name, report, frequency) in [
        ("CalOAR19 for the state", "cal_oar_19", Frequency::WhenDue),
        ("Spending for the auditor", "program_spending", Frequency::Monthly),
    ] {
        let schedule = ScheduleReportInput {
            report_schedule_id: None,
            name: name.into(),
            report: report.into(),
            parameters: Vec::new(),
            format: Format::Xlsx,
            frequency,
            starts_on: Some(tx.today().month().plus(1).first_day()),
            report_destination_id: Some(folder.id),
            expected_version: None,
            idempotency_key: None,
        };
        schedule::save(&tx, schedule).await?;
    }
    tx.commit().await
}
