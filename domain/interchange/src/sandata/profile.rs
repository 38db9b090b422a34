//! What one state asks beyond the format. Profiles are data, and an account may replace their lists.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use almoner_core::prelude::*;
use regex::Regex;

use crate::received::{Feed, same_number};

const PROVIDER_QUALIFIERS: [&str; 8] =
    ["MedicaidID", "SandataID", "NPI", "API", "TaxID", "Taxonomy", "Legacy", "Other"];

code_enum! {
    /// A state's rules for Sandata-style JSON.
    pub enum SandataProfile {
        /// The format alone, with the account's own lists.
        Generic,
        /// BlueCare Tennessee's Alt EVV specification, v1.1.
        Tn,
        /// Indiana's bulletin BT201910. It lists no services.
        In,
        /// California's Open EVV, v2.6: clients, employees and schedules, and no visits.
        CaOpen,
    }
}

/// A service, in a partner's codes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "PartnerServiceInput")]
pub struct PartnerService {
    /// Its `PayerID`.
    pub payer: String,
    /// Its `PayerProgram`. Null matches any.
    pub program: Option<String>,
    /// Its `ProcedureCode`.
    pub code: String,
    /// Its modifiers, in order.
    #[graphql(default)]
    pub modifiers: Vec<String>,
}

/// A partner's reason for a change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "PartnerReasonCodeInput")]
pub struct PartnerReasonCode {
    /// Its `ReasonCode`.
    pub code: String,
    /// Whether it needs a `ChangeReasonMemo`.
    #[graphql(default)]
    pub needs_note: bool,
}

/// Whose Sandata-style records they are, and by which rules they are judged.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "SandataSettingsInput")]
pub struct SandataSettings {
    /// The state's rules.
    pub profile: SandataProfile,
    /// The `ProviderQualifier` that every record must have. California has none.
    pub provider_qualifier: Option<String>,
    /// The `ProviderID` that every record must have.
    pub provider_id: Option<String>,
    /// Whether variants that otherwise raise a warning are rejected.
    #[graphql(default)]
    pub is_strict: bool,
    /// Whether a lower, unused sequence number is rejected, and not kept as history.
    #[graphql(default)]
    pub rejects_older_sequence: bool,
    /// Whether a visit by an unknown employee is held by exception 1, and not rejected.
    #[graphql(default)]
    pub holds_unknown_employee: bool,
    /// Services, instead of the profile's. An empty list takes any.
    pub services: Option<Vec<PartnerService>>,
    /// Reason codes, instead of the profile's. An empty list takes any.
    pub reasons: Option<Vec<PartnerReasonCode>>,
    /// Task IDs, instead of the profile's. An empty list takes any.
    pub tasks: Option<Vec<String>>,
    /// The exceptions to raise, instead of the profile's.
    pub exceptions: Option<Vec<i32>>,
}

/// A regular expression that a whole value must match.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Pattern(Regex);

impl TryFrom<String> for Pattern {
    type Error = regex::Error;

    fn try_from(text: String) -> Result<Self, regex::Error> {
        Regex::new(&format!("^(?:{text})$")).map(Self)
    }
}

impl Pattern {
    pub fn fits(&self, text: &str) -> bool {
        self.0.is_match(text)
    }
}

/// What a state adds to one field.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct FieldRule {
    pub is_required: bool,
    pub pattern: Option<Pattern>,
    pub codes: Option<Vec<String>>,
}

/// How much of an employee's SSN a state wants.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
pub(super) enum SsnForm {
    /// All of it, which is then their identifier.
    Whole,
    LastFive,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Profile {
    agency_id: Option<Pattern>,
    clients: BTreeMap<String, FieldRule>,
    employees: BTreeMap<String, FieldRule>,
    visits: BTreeMap<String, FieldRule>,
    payers: Vec<String>,
    services: Vec<PartnerService>,
    pub(super) reasons: Vec<PartnerReasonCode>,
    pub(super) tasks: Vec<String>,
    pub(super) exceptions: Vec<i32>,
    pub(super) longest_memo: usize,
    pub(super) member_ids_match: bool,
    /// How a sent visit names its client.
    pub(super) client_qualifier: String,
    pub(super) ssn: Option<SsnForm>,
    /// In California, unless the payer has its own.
    pub(super) member_id: Option<Pattern>,
    pub(super) payers_member_ids: BTreeMap<String, Pattern>,
    pub(super) jurisdictions: BTreeMap<String, Vec<String>>,
    #[serde(skip)]
    pub(super) is_strict: bool,
    #[serde(skip)]
    pub(super) is_california: bool,
}

/// In the order of [`SandataProfile`].
static PROFILES: LazyLock<[Profile; 4]> = LazyLock::new(|| {
    [
        include_str!("profiles/generic.json"),
        include_str!("profiles/tn.json"),
        include_str!("profiles/in.json"),
        include_str!("profiles/ca-open.json"),
    ]
    .map(|text| serde_json::from_str(text).expect("a shipped profile is well formed"))
});

impl SandataSettings {
    pub(crate) fn is_california(&self) -> bool {
        self.profile == SandataProfile::CaOpen
    }

    pub(crate) fn in_force(&self) -> Profile {
        let shipped = PROFILES[self.profile as usize].clone();
        Profile {
            services: self.services.clone().unwrap_or(shipped.services),
            reasons: self.reasons.clone().unwrap_or(shipped.reasons),
            tasks: self.tasks.clone().unwrap_or(shipped.tasks),
            exceptions: self.exceptions.clone().unwrap_or(shipped.exceptions),
            is_strict: self.is_strict,
            is_california: self.is_california(),
            ..shipped
        }
    }

    pub(crate) fn check(&self, account_number: &str, problems: &mut Problems) {
        let profile = self.in_force();
        let (field, id) = match profile.is_california {
            true => ("number", account_number),
            false => ("sandata.providerId", self.provider_id.as_deref().unwrap_or_default()),
        };
        if id.is_empty() || profile.agency_id.as_ref().is_some_and(|pattern| !pattern.fits(id)) {
            problems.invalid(
                field,
                format!("give the agency's ID as the {} profile writes it", self.profile),
            );
        }
        if !profile.is_california
            && !PROVIDER_QUALIFIERS
                .contains(&self.provider_qualifier.as_deref().unwrap_or_default())
        {
            problems.invalid(
                "sandata.providerQualifier",
                format!("give one of {}", PROVIDER_QUALIFIERS.join(", ")),
            );
        }
    }
}

impl Profile {
    pub(super) fn rule(&self, feed: Feed, field: &str) -> Option<&FieldRule> {
        match feed {
            Feed::Clients => self.clients.get(field),
            Feed::Employees => self.employees.get(field),
            Feed::Visits => self.visits.get(field),
            Feed::Schedules => None,
        }
    }

    pub fn offers(&self, service: &PartnerService) -> bool {
        let is_it = |row: &PartnerService| {
            (&row.payer, &row.code, &row.modifiers)
                == (&service.payer, &service.code, &service.modifiers)
                && row
                    .program
                    .as_ref()
                    .zip(service.program.as_ref())
                    .is_none_or(|(listed, sent)| listed == sent)
        };
        match self.services.is_empty() {
            true => self.payers.is_empty() || self.payers.contains(&service.payer),
            false => self.services.iter().any(is_it),
        }
    }

    pub(super) fn reason(&self, code: &str) -> Option<&PartnerReasonCode> {
        self.reasons.iter().find(|reason| same_number(&reason.code, code))
    }
}
