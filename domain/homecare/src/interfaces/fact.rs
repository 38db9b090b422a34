//! What the messages say.

use almoner_core::prelude::*;
use almoner_registry::people::{self, Person, RecordDeathInput, RecordSsnCheckInput};
use async_graphql::OneofObject;

use crate::case_management::ClosingReason;
use crate::case_management::eligibility::{self, RecordIhssEligibilityInput};
use crate::providers::exclusion::{self, ExcludeProviderInput};

code_enum! {
    /// A kind of fact that a partner sends.
    #[graphql(name = "InboundFactKind")]
    pub enum FactKind {
        /// Eligibility and share of cost.
        Eligibility,
        /// The result of an SSN match.
        SsnCheck,
        /// A death.
        Death,
        /// A provider's exclusion.
        Exclusion,
    }
}

/// One fact from a partner. Each is the input of the mutation that enters it by hand.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, OneofObject)]
#[graphql(name = "InboundFactInput")]
pub enum InboundFact {
    /// As `recordIhssEligibility`.
    Eligibility(RecordIhssEligibilityInput),
    /// As `recordSsnCheck`.
    SsnCheck(RecordSsnCheckInput),
    /// As `recordDeath`. It stops pay for later days and raises an event, but closes no case.
    Death(RecordDeathInput),
    /// As `excludeProvider`.
    Exclusion(ExcludeProviderInput),
}

code_enum! {
    /// A change in an IHSS case that partners are told of.
    #[graphql(name = "CaseNewsKind")]
    pub enum NewsKind {
        /// An application was taken.
        Pending,
        /// It was approved.
        Approved,
        /// It was denied.
        Denied,
        /// It was withdrawn.
        Withdrawn,
        /// Services end, or move to another county.
        Closed,
        /// A closing was rescinded or put off by a hearing, or the case came from another county.
        Reopened,
    }
}

/// What an outbound message says.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct CaseNews {
    /// What happened.
    pub kind: NewsKind,
    /// The case's number.
    pub case_number: String,
    /// Its county's two-digit code.
    pub county_code: String,
    /// The recipient's client index number, if they have one.
    pub cin: Option<String>,
    /// The day from which it holds. For a closing, the first day without services.
    pub effective_on: Date,
    /// Why it was denied or closed.
    pub reason: Option<ClosingReason>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Content {
    Fact(InboundFact),
    News(CaseNews),
}

impl InboundFact {
    pub fn kind(&self) -> FactKind {
        match self {
            Self::Eligibility(_) => FactKind::Eligibility,
            Self::SsnCheck(_) => FactKind::SsnCheck,
            Self::Death(_) => FactKind::Death,
            Self::Exclusion(_) => FactKind::Exclusion,
        }
    }

    /// Whom it is about, if a scope reaches all that it names.
    pub(super) async fn person(&self, db: &Connection, scope: &Scope) -> Result<PersonId> {
        let id = match self {
            Self::Eligibility(found) => {
                let case: almoner_registry::cases::Case =
                    scope.get(db, found.case_id, "fact").await?;
                return Ok(case.person_id);
            }
            Self::SsnCheck(check) => check.person_id,
            Self::Death(death) => death.person_id,
            Self::Exclusion(barred) if scope.covers(barred.organization_id) => barred.person_id,
            Self::Exclusion(_) => return Err(not_found("fact", "organization")),
        };
        scope.get::<Person>(db, id, "fact").await.map(|person| person.id)
    }

    pub(super) async fn apply(self, tx: &Tx) -> Result<()> {
        match self {
            Self::Eligibility(found) => Box::pin(eligibility::record(tx, found)).await.map(drop),
            Self::SsnCheck(check) => Box::pin(people::record_ssn_check(tx, check)).await.map(drop),
            Self::Death(death) => Box::pin(people::record_death(tx, death)).await.map(drop),
            Self::Exclusion(barred) => Box::pin(exclusion::exclude(tx, barred)).await.map(drop),
        }
    }
}
