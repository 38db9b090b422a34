//! An agency's Texas Provider Identifiers (TPIs) and contracts, which come from the state.

use almoner_core::prelude::*;

use super::{Agency, AgencyId, Fits, Profile, own_agency};

code_enum! {
    /// A kind of number that the state gives an agency.
    pub enum StateNumberKind {
        /// A Texas Provider Identifier.
        Tpi,
        /// A long-term care contract.
        Contract,
    }
}

/// A long-term care service, as the state codes it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "StateServiceInput")]
pub struct StateService {
    /// The service group.
    pub group: String,
    /// The service code.
    pub code: String,
}

/// A number that an agency holds for a run of days.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct StateNumber {
    /// What it is.
    pub kind: StateNumberKind,
    /// Nine digits.
    pub number: String,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    /// The services that a contract covers.
    pub services: Vec<StateService>,
}

/// A TPI or contract. It replaces the agency's one of that kind and number.
#[derive(Clone, Debug, InputObject)]
pub struct RecordStateNumberInput {
    /// The agency.
    pub agency_id: AgencyId,
    /// What it is.
    pub kind: StateNumberKind,
    /// Nine digits.
    pub number: String,
    /// The first day.
    pub starts_on: Date,
    /// The last day.
    pub ends_on: Option<Date>,
    /// The services that a contract covers.
    #[graphql(default)]
    pub services: Vec<StateService>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[async_trait::async_trait]
impl Profile for RecordStateNumberInput {
    type Record = Agency;

    async fn save(self, tx: &Tx) -> Result<Saved<Agency>> {
        let scope = tx.actor().may_statewide(Permission::ManageEvvReference)?;
        let (before, mut problems) =
            (own_agency(tx, scope, self.agency_id).await?, Problems::default());
        problems.keep(Days::checked(self.starts_on, self.ends_on))?;
        if self.kind == StateNumberKind::Tpi && !self.services.is_empty() {
            problems.invalid("services", "only a contract has services; leave them out");
        }
        let number = problems.digits("number", &self.number, 9);
        let service = |given: &StateService| StateService {
            group: problems.up_to("services", &given.group, 3).to_uppercase(),
            code: problems.up_to("services", &given.code, 50).to_uppercase(),
        };
        let services = self.services.iter().map(service).collect();
        problems.finish()?;

        let new = StateNumber {
            kind: self.kind,
            number,
            starts_on: self.starts_on,
            ends_on: self.ends_on,
            services,
        };
        let mut agency = before.clone();
        agency.state_numbers.retain(|held| (held.kind, &held.number) != (new.kind, &new.number));
        let is_new = agency.state_numbers.len() == before.state_numbers.len();
        agency.state_numbers.push(new);
        agency.state_numbers.sort_by(|a, b| (a.kind, &a.number).cmp(&(b.kind, &b.number)));
        let saved = tx.put("recordStateNumber", Some(&before), agency).await?;
        Ok(Saved { outcome: if is_new { Outcome::Added } else { saved.outcome }, ..saved })
    }
}
