use almoner_core::intake::{Cell, FromCell, Unreadable, code};
use almoner_core::prelude::*;
use almoner_core::vault::{Sealed, Vault};

use super::{Address, Ssn, tie};

pub use Model as Person;

code_enum! {
    /// A person's gender.
    pub enum Gender {
        /// Female.
        Female,
        /// Male.
        Male,
        /// Nonbinary or another gender.
        Nonbinary,
    }
}

impl FromCell for Gender {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        match cell.text.to_uppercase().as_str() {
            "F" => Ok(Self::Female),
            "M" => Ok(Self::Male),
            "X" => Ok(Self::Nonbinary),
            _ => code(cell),
        }
    }
}

code_enum! {
    /// What is known of a person's SSN.
    pub enum SsnStatus {
        /// Not yet matched with the Social Security Administration.
        Unchecked,
        /// Matched.
        Verified,
        /// The match failed.
        Invalid,
        /// The person has applied for one.
        AppliedFor,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "people")]
#[graphql(name = "PersonFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PersonId,
    /// Who first registered the person. Others see them through a tie.
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    /// Given name.
    pub first_name: String,
    /// Middle name or initial.
    pub middle_name: Option<String>,
    /// Surname.
    pub last_name: String,
    /// Date of birth. Only an agency's attendant may have none.
    pub birth_date: Option<Date>,
    /// Date of death, if they have died.
    pub death_date: Option<Date>,
    /// Gender, if stated.
    pub gender: Option<Gender>,
    #[graphql(skip)]
    pub ssn: Option<Sealed>,
    #[graphql(skip)]
    #[serde(skip)]
    pub ssn_hash: Option<String>,
    /// What is known of their SSN. Null when they have none.
    pub ssn_status: Option<SsnStatus>,
    /// Why they were let through with an SSN that someone else holds.
    pub ssn_override_reason: Option<String>,
    /// Client index number.
    pub cin: Option<String>,
    /// A MEDS number is often the SSN, so only its keyed hash is kept, for search.
    #[graphql(skip)]
    #[serde(skip)]
    pub meds_hash: Option<String>,
    /// Ten digits.
    pub phone: Option<String>,
    /// The language that they prefer.
    pub language: Option<String>,
    /// Their race and ethnicity, in the county's words or codes.
    pub race_ethnicity: Option<String>,
    /// Where they live.
    pub address: Document<Address>,
    #[graphql(skip)]
    #[serde(skip)]
    pub search_last_name: String,
    #[graphql(skip)]
    #[serde(skip)]
    pub search_first_name: String,
    #[graphql(skip)]
    #[serde(skip)]
    pub search_address: String,
    #[graphql(skip)]
    #[serde(skip)]
    pub soundex: String,
    /// Rises with each change; pass it as `expectedVersion`.
    pub version: i32,
}

record!(PersonId);

impl Guarded for Person {
    const READ: Permission = Permission::ReadPeople;

    fn within(scope: &Scope) -> Condition {
        tie::condition(scope, Column::Id, None)
    }

    fn parties(&self) -> Parties {
        Parties {
            organization: Some(self.organization_id),
            recipient: Some(self.id),
            provider: Some(self.id),
        }
    }
}

impl Person {
    pub fn full_name(&self) -> String {
        format!("{} {}", self.first_name, self.last_name)
    }

    /// It prints masked.
    pub fn ssn(&self, vault: &Vault) -> Result<Option<Ssn>> {
        self.ssn.as_ref().map(|sealed| Ssn::parse(&vault.open(sealed)?)).transpose()
    }

    /// For someone on a case or a payroll, who always has a birth date.
    pub fn born_on(&self) -> Date {
        self.birth_date.unwrap_or(Date::LAST)
    }

    pub fn is_alive_on(&self, day: Date) -> bool {
        self.death_date.is_none_or(|died| day <= died)
    }

    /// An application or enrollment needs a birth date, and an SSN or proof of having applied for one.
    pub fn require_ssn(&self) -> Result<()> {
        if self.birth_date.is_none() {
            return Err(refuse(
                ErrorCode::Required,
                "personId",
                "record the person's birth date first",
            ));
        }
        match self.ssn_status {
            Some(_) => Ok(()),
            None => Err(refuse(
                ErrorCode::SsnRequired,
                "personId",
                "record the person's SSN, or that they have applied for one, first",
            )),
        }
    }
}
