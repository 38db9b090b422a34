use std::collections::HashSet;

use almoner_core::intake::{Cell, Field, Importer, Row, Unreadable, Verdict};
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, CaseBook, CaseId, NewCase, case};
use almoner_registry::people::{Address, Person, PersonDetails, Register, TieKind, tie};

use crate::providers::{NewProvider, Roll, provider};

pub(super) struct People;

pub(super) struct PersonRow {
    county: String,
    details: PersonDetails,
    case_number: Option<String>,
    provider_number: Option<String>,
    starts_on: Date,
    travel_agreement: bool,
}

#[async_trait::async_trait]
impl Importer for People {
    const KIND: &str = "people";
    const ABOUT: &str = "Recipients and providers, one row per person. Rows are matched by SSN, and a blank cell changes nothing.";
    const PERMISSION: Permission = Permission::EditPeople;
    const FIELDS: &[Field] = &[
        Field::required("county", "Name or code."),
        Field::required("first_name", "Given name."),
        Field::optional("middle_name", "Middle name or initial."),
        Field::required("last_name", "Surname."),
        Field::required("birth_date", "Date of birth."),
        Field::required("ssn", "Social Security number."),
        Field::optional("case_number", "Seven digits, for a recipient. It opens their case."),
        Field::optional("provider_number", "Nine digits, for a provider. It enrolls them."),
        Field::required(
            "starts_on",
            "The first day of the case's eligibility, or of the enrollment.",
        ),
        Field::optional("travel_agreement", "Whether a provider has signed SOC 2255."),
        Field::optional("gender", "F, M or X."),
        Field::optional("cin", "Client index number."),
        Field::optional("meds_number", "MEDS number."),
        Field::optional("phone", "Ten digits."),
        Field::optional("language", "Preferred language."),
        Field::optional("street", "Number, street and unit."),
        Field::optional("city", "City or town."),
        Field::optional("state", "Two-letter code."),
        Field::optional("zip", "Five digits, or ZIP+4."),
    ];
    type Input = PersonRow;

    fn read(row: &mut Row<'_>) -> Option<PersonRow> {
        let text = |cell: &Cell| cell.identifier().map(str::to_owned);
        let details = PersonDetails {
            first_name: row.get("first_name"),
            middle_name: row.get("middle_name"),
            last_name: row.get("last_name"),
            birth_date: row.get("birth_date"),
            gender: row.get("gender"),
            ssn: row.read("ssn", |cell| cell.digits(9).map_err(as_ssn)),
            cin: row.get("cin"),
            meds_number: row.read("meds_number", |cell| cell.digits(9).or_else(|_| text(cell))),
            phone: row.read("phone", text),
            language: row.get("language"),
            address: Address::from_row(row),
            ..PersonDetails::default()
        };
        let (county, starts_on) = (row.get("county"), row.get("starts_on"));
        Some(PersonRow {
            details,
            case_number: row.digits("case_number", case::NUMBER_LENGTH),
            provider_number: row.digits("provider_number", provider::NUMBER_LENGTH),
            travel_agreement: row.flag("travel_agreement"),
            county: county?,
            starts_on: starts_on?,
        })
    }

    fn subject(row: &PersonRow) -> Option<(String, Days)> {
        let what = format!(
            "{:?} {} {:?} {:?}",
            row.details.ssn,
            row.county.to_lowercase(),
            row.case_number,
            row.provider_number
        );
        Some((what, Days::UNDATED))
    }

    async fn load(tx: &Tx, rows: Vec<PersonRow>) -> Result<Vec<Verdict>> {
        let mut batch = Batch::load(tx, &rows).await?;
        let ids = tx
            .reserve::<Person>(rows.len())
            .await?
            .into_iter()
            .zip(tx.reserve::<Case>(rows.len()).await?);
        let verdicts = rows.iter().zip(ids).map(|(row, ids)| batch.apply(tx, row, ids)).collect();
        batch.register.save(tx).await?;
        batch.cases.save(tx).await?;
        batch.roll.save(tx).await?;
        tie::add(tx, batch.ties).await?;
        Ok(verdicts)
    }
}

impl PersonRow {
    /// A blank part of the address keeps what is on record.
    fn details_over(&self, known: &Person) -> PersonDetails {
        let old = known.address.0.clone();
        let address = self.details.address.clone().map(|new| Address {
            street: new.street.or(old.street),
            city: new.city.or(old.city),
            state: new.state.or(old.state),
            zip: new.zip.or(old.zip),
        });
        PersonDetails { address, ..self.details.clone() }
    }
}

fn as_ssn(problem: Unreadable) -> Unreadable {
    let code =
        if problem.code == ErrorCode::InvalidInput { ErrorCode::SsnInvalid } else { problem.code };
    Unreadable { code, ..problem }
}

struct Batch {
    counties: Counties,
    register: Register,
    cases: CaseBook,
    roll: Roll,
    /// The people whose details the caller may change.
    editable: HashSet<PersonId>,
    ties: Vec<(PersonId, OrganizationId, TieKind)>,
}

impl Batch {
    async fn load(tx: &Tx, rows: &[PersonRow]) -> Result<Self> {
        let register =
            Register::load(tx, &rows.iter().map(|row| &row.details).collect::<Vec<_>>()).await?;
        let known = register.ids();
        let numbers = |of: fn(&PersonRow) -> &Option<String>| {
            rows.iter().filter_map(|row| of(row).clone()).collect::<Vec<_>>()
        };
        Ok(Self {
            counties: Counties::load(tx.db()).await?,
            cases: CaseBook::load(tx.db(), &known, &numbers(|row| &row.case_number)).await?,
            roll: Roll::load(tx.db(), &known, &numbers(|row| &row.provider_number)).await?,
            editable: tx
                .may(Permission::EditPeople)?
                .get_all::<Person>(tx.db(), &known)
                .await?
                .into_keys()
                .collect(),
            register,
            ties: Vec::new(),
        })
    }

    /// Checks the person, the case and the enrollment before keeping any of them.
    fn apply(
        &mut self,
        tx: &Tx,
        row: &PersonRow,
        (new_id, case_id): (PersonId, CaseId),
    ) -> Verdict {
        let county = self.county(tx, row)?;
        // Another county's person is recognized only by a caller who may look there, and is not edited.
        let may_look = tx.may(Permission::SearchStatewide).is_ok();
        let known = self
            .register
            .recognize(tx, &row.details)
            .filter(|known| may_look || self.editable.contains(&known.id))
            .cloned();
        let is_foreign = known.as_ref().is_some_and(|known| !self.editable.contains(&known.id));
        let person = match &known {
            Some(known) if is_foreign => known.clone(),
            Some(known) => self.register.revise(tx, known, &row.details_over(known))?,
            None => self.register.draft(tx, new_id, county, &row.details)?,
        };

        let (starts_on, travel_agreement) = (row.starts_on, row.travel_agreement);
        let case = row.case_number.clone().map(|number| NewCase {
            id: case_id,
            person: &person,
            organization_id: county,
            county_id: county,
            number,
            starts_on,
        });
        let provider = row.provider_number.clone().map(|number| NewProvider {
            person: &person,
            organization_id: county,
            number,
            enrolled_on: starts_on,
            travel_agreement,
        });
        let mut problems = Problems::default();
        problems.keep(case.as_ref().map_or(Ok(()), |case| self.cases.check(case)))?;
        // A county that shares a provider need not know when another enrolled them.
        let is_shared = |provider: &NewProvider<'_>| {
            person.organization_id != county && self.roll.has(provider)
        };
        problems.keep(
            provider
                .as_ref()
                .filter(|provider| !is_shared(provider))
                .map_or(Ok(()), |provider| self.roll.check(provider)),
        )?;
        let (case, provider) = (
            case.filter(|case| !self.cases.has(case)),
            provider.filter(|provider| !self.roll.has(provider)),
        );
        problems.finish()?;

        let mut outcome = self.register.accept(tx, known.as_ref(), &person);
        if case.is_some() || provider.is_some() {
            outcome = outcome.max(Outcome::Updated);
        }
        case.map(|case| self.cases.add(tx, case));
        provider.map(|provider| self.roll.add(tx, provider));
        if is_foreign {
            let kind =
                if row.provider_number.is_some() { TieKind::Provider } else { TieKind::Registered };
            self.ties.push((person.id, county, kind));
            tx.audit("sharePerson", &person);
            outcome = outcome.max(Outcome::Updated);
        }
        self.editable.insert(person.id);
        Ok(outcome)
    }

    fn county(&self, tx: &Tx, row: &PersonRow) -> Result<OrganizationId> {
        let county = self.counties.find(&row.county, "county")?;
        let needed = [
            Some(Permission::EditPeople),
            row.case_number.as_ref().map(|_| Permission::EnterDecisions),
            row.provider_number.as_ref().map(|_| Permission::EnterDecisions),
        ];
        match needed
            .into_iter()
            .flatten()
            .find(|permission| !tx.actor().scope(*permission).covers(county.id))
        {
            Some(permission) => Err(refuse(
                ErrorCode::Forbidden,
                "county",
                format!("this row needs {permission} in {} County", county.name),
            )),
            None => Ok(county.id),
        }
    }
}
