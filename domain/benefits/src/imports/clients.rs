use almoner_core::intake::{Field, Importer, Row, Verdict, in_order};
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_registry::cases::{self, CaseNumber, OpenAssistanceCaseInput};
use almoner_registry::people::clients::{self, ClientsByCin, RegisterClientInput};
use almoner_registry::people::{Address, PersonDetails, fold};

use super::sheet::{CASE_NUMBER, CIN};

const COUNTY: Field = Field::required("county", "Name or code.");

fn county_id(tx: &Tx, counties: &Counties, text: &str) -> Result<OrganizationId> {
    let county = counties.find(text, "county")?;
    match tx.may(Permission::EditBenefits)?.covers(county.id) {
        true => Ok(county.id),
        false => Err(refuse(
            ErrorCode::Forbidden,
            "county",
            format!("this row needs EDIT_BENEFITS in {} County", county.name),
        )),
    }
}

pub(super) struct Clients;

#[async_trait::async_trait]
impl Importer for Clients {
    const KIND: &str = "clients";
    const ABOUT: &str = "Everyone on a public assistance case, children included. Rows are matched by CIN, and a blank cell changes nothing.";
    const PERMISSION: Permission = Permission::EditBenefits;
    const FIELDS: &[Field] = &[
        COUNTY,
        CIN,
        Field::required("first_name", "Given name."),
        Field::optional("middle_name", "Middle name or initial."),
        Field::required("last_name", "Surname."),
        Field::required("birth_date", "Date of birth."),
        Field::optional("ssn", "Social Security number."),
        Field::optional("gender", "F, M or X."),
        Field::optional("language", "Preferred language."),
        Field::optional("race_ethnicity", "Race and ethnicity, in your own words or codes."),
        Field::optional("phone", "Ten digits."),
        Field::optional(
            "street",
            "Number, street and unit. An address needs all four of its columns.",
        ),
        Field::optional("city", "City or town."),
        Field::optional("state", "Two-letter code."),
        Field::optional("zip", "Five digits, or ZIP+4."),
    ];
    type Input = (String, PersonDetails);

    fn read(row: &mut Row<'_>) -> Option<Self::Input> {
        let details = PersonDetails {
            cin: row.get("cin"),
            first_name: row.get("first_name"),
            middle_name: row.get("middle_name"),
            last_name: row.get("last_name"),
            birth_date: row.get("birth_date"),
            ssn: row.digits("ssn", 9),
            gender: row.get("gender"),
            language: row.get("language"),
            race_ethnicity: row.get("race_ethnicity"),
            phone: row.read("phone", |cell| cell.identifier().map(str::to_owned)),
            address: Address::from_row(row),
            ..PersonDetails::default()
        };
        if details.address.as_ref().is_some_and(|address| address.lines().is_none()) {
            row.refuse(
                "street",
                ErrorCode::Required,
                "give the street, city, state and ZIP code, or none of them",
            );
        }
        Some((row.get("county")?, details))
    }

    fn subject((county, details): &Self::Input) -> Option<(String, Days)> {
        Some((
            format!("{} {}", county.to_lowercase(), fold(details.cin.as_deref()?)),
            Days::UNDATED,
        ))
    }

    async fn load(tx: &Tx, rows: Vec<Self::Input>) -> Result<Vec<Verdict>> {
        let counties = Counties::load(tx.db()).await?;
        let inputs = rows.into_iter().map(|(county, details)| {
            Ok(RegisterClientInput {
                organization_id: county_id(tx, &counties, &county)?,
                details,
                idempotency_key: None,
            })
        });
        in_order(inputs.collect(), |inputs| clients::register_all(tx, inputs)).await
    }
}

pub(super) struct AssistanceCases;

#[async_trait::async_trait]
impl Importer for AssistanceCases {
    const KIND: &str = "assistance-cases";
    const ABOUT: &str = "Public assistance cases, one row each.";
    const PERMISSION: Permission = Permission::EditBenefits;
    const FIELDS: &[Field] =
        &[COUNTY, CASE_NUMBER, Field::required("cin", "The head of the household.")];
    type Input = (CaseNumber, String);

    fn read(row: &mut Row<'_>) -> Option<Self::Input> {
        CaseNumber::read_lettered(row).zip(row.get("cin"))
    }

    fn subject((case, _): &Self::Input) -> Option<(String, Days)> {
        Some((case.key(), Days::UNDATED))
    }

    async fn load(tx: &Tx, rows: Vec<Self::Input>) -> Result<Vec<Verdict>> {
        let counties = Counties::load(tx.db()).await?;
        let cins: Vec<_> = rows.iter().map(|(_, cin)| cin).collect();
        let clients = ClientsByCin::load(tx.db(), tx.may(Self::PERMISSION)?, &cins).await?;
        let inputs = rows.into_iter().map(|(case, cin)| {
            Ok(OpenAssistanceCaseInput {
                organization_id: county_id(tx, &counties, &case.county.unwrap_or_default())?,
                person_id: clients.find(&cin, "cin")?,
                case_number: case.number,
                idempotency_key: None,
            })
        });
        in_order(inputs.collect(), |inputs| cases::open_assistance_all(tx, inputs)).await
    }
}
