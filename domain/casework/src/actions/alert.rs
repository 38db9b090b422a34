//! Alerts from MEDS, the state's eligibility file. Each is stored, whether or not it can be matched.

use almoner_core::organizations::Counties;
use almoner_registry::cases::case;
use almoner_registry::people::{TieKind, fold, person, tie};

use super::{Action, ActionSetting, Trigger};
use crate::cases::label;
use crate::prelude::*;

pub use Model as MedsAlert;

id!(MedsAlertId, "MedsAlert");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "meds_alerts")]
#[graphql(name = "MedsAlertFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: MedsAlertId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    /// The alert's id, with any leading zeros.
    pub alert_id: String,
    /// What MEDS calls it.
    pub description: String,
    /// Its type, as MEDS gives it.
    pub alert_type: Option<String>,
    /// The client index number that it named.
    pub cin: Option<String>,
    /// The case number that it named.
    pub case_number: Option<String>,
    #[graphql(skip)]
    pub person_id: Option<PersonId>,
    #[graphql(skip)]
    pub case_id: Option<CaseId>,
    /// The date of death that it reported.
    pub died_on: Option<Date>,
    /// When it came.
    pub received_on: Date,
}
record!(MedsAlertId);
guarded!(ReadCasework, own: [], recipient: person_id);

/// An alert. One that is already on record, the same in every detail, is not stored twice.
#[derive(Clone, Debug, InputObject)]
pub struct RecordMedsAlertInput {
    /// The office or county that it came to.
    pub organization_id: OrganizationId,
    /// Its id, with any leading zeros.
    pub alert_id: String,
    /// What MEDS calls it.
    pub description: String,
    /// Its type.
    pub alert_type: Option<String>,
    /// The client index number that it names.
    pub cin: Option<String>,
    /// The public assistance case number that it names.
    pub case_number: Option<String>,
    /// The date of death that it reports.
    pub died_on: Option<Date>,
    /// When it came. Today by default.
    pub received_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub(super) fn checked_id(problems: &mut Problems, id: &str) -> String {
    let id = id.trim().to_uppercase();
    if !(1..=10).contains(&id.len()) || !id.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        problems.invalid("alertId", "give the alert's id: up to ten letters and digits");
    }
    id
}

pub async fn record(tx: &Tx, input: RecordMedsAlertInput) -> Result<MedsAlert> {
    let counties = Counties::load(tx.db()).await?;
    counties.within(tx.may(Permission::EditCasework)?, input.organization_id, "organizationId")?;
    Ok(save(tx, &County::of(tx, input.organization_id).await?, input).await?.record)
}

/// The caller has checked that the organization is in its scope.
pub(crate) async fn save(
    tx: &Tx,
    county: &County,
    input: RecordMedsAlertInput,
) -> Result<Saved<MedsAlert>> {
    let (db, mut problems) = (tx.db(), Problems::default());
    let mut alert = MedsAlert {
        id: MedsAlertId::default(),
        organization_id: input.organization_id,
        county_id: county.id,
        alert_id: checked_id(&mut problems, &input.alert_id),
        description: problems.text("description", &input.description),
        alert_type: problems.optional_text("alertType", input.alert_type.as_deref()),
        cin: problems.optional_text("cin", input.cin.as_deref().map(fold).as_deref()),
        case_number: problems
            .optional_text("caseNumber", input.case_number.as_deref().map(fold).as_deref()),
        person_id: None,
        case_id: None,
        died_on: input.died_on,
        received_on: day_so_far(&mut problems, "receivedOn", input.received_on, county.today),
    };
    problems.finish()?;
    tx.take_turn("meds_alerts").await?;
    let same_day = unscoped::<MedsAlert>()
        .filter(Column::CountyId.eq(county.id))
        .filter(Column::ReceivedOn.eq(alert.received_on))
        .filter(Column::AlertId.eq(&alert.alert_id))
        .filter(alert.cin.as_ref().map_or(Column::Cin.is_null(), |cin| Column::Cin.eq(cin)));
    let known = same_day.all(db).await?.into_iter().find(|known| {
        *known
            == MedsAlert {
                id: known.id,
                person_id: known.person_id,
                case_id: known.case_id,
                ..alert.clone()
            }
    });
    let (person, case) = named(db, &alert).await?;
    (alert.person_id, alert.case_id) =
        (person.as_ref().map(Record::id), case.as_ref().map(Record::id));
    alert.id = key_of(tx, known.as_ref()).await?;
    let saved = tx.put("recordMedsAlert", known.as_ref(), alert).await?;
    let alert = &saved.record;
    if ActionSetting::of(db, county.id, Action::MedsAlert, &alert.alert_id).await?.is_none()
        && !Action::built_in().any(|(_, id)| id == alert.alert_id)
    {
        ActionSetting::off(county.id, Action::MedsAlert, &alert.alert_id).save(tx).await?;
    }
    let unmatched = || format!("client {}", alert.cin.as_deref().unwrap_or("(no CIN)"));
    let trigger = Trigger {
        alert_id: &alert.alert_id,
        received_on: alert.received_on,
        office: Some(alert.organization_id).filter(|id| *id != county.id),
        ..Trigger::new(Action::MedsAlert, county, alert.id, case.as_ref())
    };
    trigger
        .with("alert", &alert.alert_id)
        .with("description", &alert.description)
        .with("name", person.map_or_else(unmatched, |person| label(&person, alert.received_on)))
        .with("date", alert.died_on.map_or_else(|| "a day not given".into(), us_date))
        .fire(tx)
        .await?;
    Ok(saved)
}

/// Only the county's own clients and cases are matched.
async fn named(db: &Connection, alert: &MedsAlert) -> Result<(Option<Person>, Option<Case>)> {
    let county = almoner_core::organizations::reach_of(db, Some(alert.county_id)).await?;
    let person = unscoped::<Person>()
        .filter(person::Column::Cin.is_in(alert.cin.clone()))
        .filter(person::Column::Id.in_subquery(tie::people_of(&county, Some(TieKind::Client))));
    let case = unscoped::<Case>()
        .filter(case::Column::CountyId.eq(alert.county_id))
        .filter(case::Column::Kind.eq(CaseKind::PublicAssistance))
        .filter(case::Column::Number.is_in(alert.case_number.clone()));
    Ok((person.one(db).await?, case.one(db).await?))
}
