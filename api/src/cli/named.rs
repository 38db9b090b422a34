//! The records that flags name.

use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_evv::profiles::{
    Agency, Attendant, Employer, Payer, agency, attendant, employer, payer,
};
use almoner_homecare::providers::{Provider, provider};
use almoner_registry::cases::{CaseKind, CaseNumber, CasesByNumber};
use almoner_registry::people::Person;

use super::operator;

/// How far a role reaches.
#[derive(clap::Args, Default)]
pub struct Place {
    /// The county that the role reaches, by name or code.
    #[arg(long, conflicts_with_all = ["statewide", "agency", "payer"])]
    county: Option<String>,
    /// The agency that it reaches, by NPI or API.
    #[arg(long, value_name = "NUMBER", conflicts_with_all = ["statewide", "payer"])]
    agency: Option<String>,
    /// Only this consumer employer of that agency, by CDS employer ID.
    #[arg(long, value_name = "ID", requires = "agency")]
    employer: Option<String>,
    /// The payer that it reaches, by code.
    #[arg(long, value_name = "CODE", conflicts_with = "statewide")]
    payer: Option<String>,
    /// The role reaches everything.
    #[arg(long)]
    pub statewide: bool,
}

/// Whose records are an account's own.
#[derive(clap::Args, Default)]
pub struct Owner {
    /// For the provider role: their provider number.
    #[arg(long, value_name = "NUMBER", conflicts_with_all = ["case", "employee"])]
    provider: Option<String>,
    /// For the recipient role: their case number.
    #[arg(long, value_name = "NUMBER", conflicts_with = "employee")]
    case: Option<String>,
    /// For the attendant role: their employee ID at --agency.
    #[arg(long, value_name = "ID", requires = "agency")]
    employee: Option<String>,
}

async fn one<R: Guarded>(
    db: &Connection,
    flag: &str,
    tests: impl IntoIterator<Item = Expr>,
) -> Result<R> {
    let named = tests.into_iter().fold(Condition::all(), Condition::add);
    operator().select::<R>().filter(named).one(db).await?.ok_or_else(|| not_found(flag, &flag[2..]))
}

pub async fn agency(db: &Connection, number: &str) -> Result<Agency> {
    one(db, "--agency", [agency::Column::NpiApi.eq(number.to_uppercase())]).await
}

impl Place {
    pub fn everywhere() -> Self {
        Self { statewide: true, ..Self::default() }
    }

    pub async fn organization(&self, db: &Connection) -> Result<Option<OrganizationId>> {
        Ok(Some(match self {
            Self { county: Some(county), .. } => {
                Counties::load(db).await?.find(county, "--county")?.id
            }
            Self { payer: Some(code), .. } => {
                one::<Payer>(db, "--payer", [payer::Column::Code.eq(code.to_uppercase())])
                    .await?
                    .id
                    .organization()
            }
            Self { agency: Some(number), employer: Some(id), .. } => {
                let theirs = employer::Column::OrganizationId
                    .eq(agency(db, number).await?.id.organization());
                one::<Employer>(db, "--employer", [theirs, employer::Column::Number.eq(id)])
                    .await?
                    .id
                    .organization()
            }
            Self { agency: Some(number), .. } => agency(db, number).await?.id.organization(),
            _ => return Ok(None),
        }))
    }
}

impl Owner {
    pub async fn person(self, db: &Connection, place: &Place) -> Result<Option<Person>> {
        let operator = operator();
        let everyone = operator.may(Permission::ReadPeople)?;
        let id = match self {
            Self { provider: Some(number), .. } => {
                one::<Provider>(db, "--provider", [provider::Column::Number.eq(number)])
                    .await?
                    .id
                    .person()
            }
            Self { case: Some(number), .. } => {
                let case = CaseNumber { number, county: place.county.clone() };
                CasesByNumber::load(db, everyone, CaseKind::HomeCare, &[&case])
                    .await?
                    .find(&case)?
                    .person_id
            }
            Self { employee: Some(id), .. } => {
                let agency = agency(db, place.agency.as_deref().unwrap_or_default())
                    .await?
                    .id
                    .organization();
                let named = [
                    attendant::Column::OrganizationId.eq(agency),
                    attendant::Column::EmployeeId.eq(id),
                ];
                one::<Attendant>(db, "--employee", named).await?.person_id
            }
            _ => return Ok(None),
        };
        everyone.get(db, id, "").await.map(Some)
    }
}
