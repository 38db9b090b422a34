use almoner_core::organizations::{self, OrganizationKind};
use almoner_core::prelude::*;

use super::{
    Attendant, Fits, Profile, ServiceAuthorization, StateNumber, StateNumberKind, attendant,
    authorization, named_by, organization_key, own_agency, under_the_state,
};
use crate::visits::{Visit, visit};

pub use Model as Agency;

organization_key!(AgencyId, "Agency");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "agencies")]
#[graphql(name = "AgencyFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AgencyId,
    /// Its National Provider Identifier (NPI), or else its Atypical Provider Identifier (API).
    pub npi_api: String,
    /// Whether that is an API.
    pub is_atypical: bool,
    /// Its taxpayer identification number.
    pub tin: String,
    /// Whether it is a financial management services agency, which serves consumer employers.
    pub is_fmsa: bool,
    /// Its legal name.
    pub legal_name: String,
    /// The name that it does business as.
    pub dba: Option<String>,
    /// The first line of its address.
    #[sea_orm(column_name = "address_1")]
    pub address_1: Option<String>,
    /// The second.
    #[sea_orm(column_name = "address_2")]
    pub address_2: Option<String>,
    /// City or town.
    pub city: Option<String>,
    /// Two-letter state code.
    pub state: Option<String>,
    /// Five digits.
    pub zip: Option<String>,
    /// The name of its office.
    pub location: Option<String>,
    /// The state's number for its region.
    pub region: Option<String>,
    /// Its first day with the state.
    pub starts_on: Date,
    /// Its last, if there is one.
    pub ends_on: Option<Date>,
    /// Its Texas Provider Identifiers and contracts.
    pub state_numbers: Document<Vec<StateNumber>>,
}

record!(AgencyId);

impl Guarded for Agency {
    const READ: Permission = Permission::ReadEvvProfiles;

    fn within(scope: &Scope) -> Condition {
        scope
            .condition(Column::Id, &[])
            .add(named_by::<ServiceAuthorization>(
                scope,
                Column::Id,
                authorization::Column::OrganizationId,
            ))
            .add(named_by::<Attendant>(scope, Column::Id, attendant::Column::OrganizationId))
            .add(named_by::<Visit>(scope, Column::Id, visit::Column::OrganizationId))
    }

    fn parties(&self) -> Parties {
        Parties { organization: Some(self.id.organization()), ..Parties::default() }
    }
}

impl Agency {
    pub fn is_active_on(&self, day: Date) -> bool {
        Days::new(self.starts_on, self.ends_on).contains(day)
    }

    pub fn numbers_on(
        &self,
        kind: StateNumberKind,
        day: Date,
    ) -> impl Iterator<Item = &StateNumber> {
        let held =
            move |number: &&StateNumber| Days::new(number.starts_on, number.ends_on).contains(day);
        self.state_numbers.iter().filter(move |number| number.kind == kind).filter(held)
    }

    /// What only the state's provider data may set.
    fn enrollment(&self) -> (&str, bool, &str, bool, Date, Option<Date>) {
        (&self.npi_api, self.is_atypical, &self.tin, self.is_fmsa, self.starts_on, self.ends_on)
    }
}

/// The Luhn check over `80840` and the NPI: 45 CFR 162.406.
pub fn has_check_digit(npi: &str) -> bool {
    let digits = "80840".chars().chain(npi.chars()).rev().filter_map(|c| c.to_digit(10));
    let weighed = |(index, digit): (usize, u32)| {
        if index % 2 == 0 { digit } else { digit * 2 % 10 + digit / 5 }
    };
    digits.enumerate().map(weighed).sum::<u32>().is_multiple_of(10)
}

/// An agency's whole profile. Adding one, or changing its numbers or dates, needs `MANAGE_EVV_REFERENCE` statewide.
#[derive(Clone, Debug, InputObject)]
pub struct RecordAgencyInput {
    /// The agency to correct. By default the one with this NPI or API, or a new one.
    pub agency_id: Option<AgencyId>,
    /// Its National Provider Identifier. Give this or `api`.
    pub npi: Option<String>,
    /// Its Atypical Provider Identifier: ten letters and digits.
    pub api: Option<String>,
    /// Its taxpayer identification number: nine digits.
    pub tin: String,
    /// Whether it is a financial management services agency.
    #[graphql(default)]
    pub is_fmsa: bool,
    /// Its legal name.
    pub legal_name: String,
    /// The name that it does business as.
    pub dba: Option<String>,
    /// The first line of its address. No visit can be exported without an address.
    pub address_1: Option<String>,
    /// The second.
    pub address_2: Option<String>,
    /// City or town.
    pub city: Option<String>,
    /// Two-letter state code.
    pub state: Option<String>,
    /// Five digits.
    pub zip: Option<String>,
    /// The name of its office.
    pub location: Option<String>,
    /// The state's number for its region.
    pub region: Option<String>,
    /// Its first day with the state.
    pub starts_on: Date,
    /// Its last.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl RecordAgencyInput {
    fn draft(&self) -> Result<Agency> {
        let mut problems = Problems::default();
        let npi_api = match (&self.npi, &self.api) {
            (Some(npi), None) => problems.digits("npi", npi, 10),
            (None, Some(api)) => api.trim().to_uppercase(),
            _ => {
                return Err(refuse(
                    ErrorCode::Required,
                    "npi",
                    "give an NPI or an API, and not both",
                ));
            }
        };
        let is_whole =
            npi_api.len() == 10 && npi_api.bytes().all(|byte| byte.is_ascii_alphanumeric());
        if self.api.is_some() && !is_whole {
            problems.invalid("api", "an API has ten letters and digits");
        } else if self.npi.is_some() && is_whole && !has_check_digit(&npi_api) {
            problems.invalid("npi", "its check digit is wrong; check the number");
        }
        problems.keep(Days::checked(self.starts_on, self.ends_on))?;
        let agency = Agency {
            id: Default::default(),
            npi_api,
            is_atypical: self.api.is_some(),
            tin: problems.digits("tin", &self.tin, 9),
            is_fmsa: self.is_fmsa,
            legal_name: problems.up_to("legalName", &self.legal_name, 50),
            dba: problems.maybe("dba", &self.dba, 50),
            address_1: problems.maybe("address1", &self.address_1, 50),
            address_2: problems.maybe("address2", &self.address_2, 50),
            city: problems.maybe("city", &self.city, 50),
            state: problems.maybe("state", &self.state, 2).map(|state| state.to_uppercase()),
            zip: self.zip.as_ref().map(|zip| problems.digits("zip", zip, 5)),
            location: problems.maybe("location", &self.location, 50),
            region: problems.maybe("region", &self.region, 2),
            starts_on: self.starts_on,
            ends_on: self.ends_on,
            state_numbers: Document::default(),
        };
        if agency
            .region
            .as_ref()
            .is_some_and(|region| !region.bytes().all(|byte| byte.is_ascii_digit()))
        {
            problems.invalid("region", "give one or two digits");
        }
        problems.finish().map(|()| agency)
    }
}

#[async_trait::async_trait]
impl Profile for RecordAgencyInput {
    type Record = Agency;

    async fn save(self, tx: &Tx) -> Result<Saved<Agency>> {
        let scope = tx.may(Permission::EditEvvProfiles)?;
        let mut agency = self.draft()?;
        let holder =
            unscoped::<Agency>().filter(Column::NpiApi.eq(&agency.npi_api)).one(tx.db()).await?;
        let holder = holder.map(|holder| holder.id);
        let known = match self.agency_id.or(holder.filter(|id| scope.covers(id.organization()))) {
            Some(id) => Some(own_agency(tx, scope, id).await?),
            None => None,
        };
        if known.as_ref().is_none_or(|known| known.enrollment() != agency.enrollment()) {
            tx.actor().may_statewide(Permission::ManageEvvReference)?;
        }
        if holder.is_some() && holder != known.as_ref().map(|known| known.id) {
            return Err(refuse(ErrorCode::AlreadyExists, "npi", "another agency has this number"));
        }
        let (code, name) = (&agency.npi_api, &agency.legal_name);
        match &known {
            Some(known) => {
                organizations::rename(tx, known.id.organization(), code, name).await?;
                (agency.id, agency.state_numbers) = (known.id, known.state_numbers.clone());
            }
            None => {
                agency.id = AgencyId(
                    under_the_state(tx, OrganizationKind::ProviderAgency, code, name).await?.id.0,
                )
            }
        }
        tx.put("recordAgency", known.as_ref(), agency).await
    }
}
