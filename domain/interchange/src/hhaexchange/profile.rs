//! What each payer asks beyond the format. Profiles are data, and an account may replace their lists.

use std::sync::LazyLock;

use almoner_core::prelude::*;
use almoner_evv::partners::Billing;
use chrono_tz::Tz;

use super::HhaFolders;
use super::columns::Column;

code_enum! {
    /// A payer's code tables.
    pub enum HhaProfile {
        /// None. Any code is taken, unless the payer's own lists are given.
        Generic,
        /// VNSNY's, of August 2023. They list no services or duties.
        Vns,
    }
}

/// A payer in HHAeXchange files. Each list stands instead of the profile's, and an empty one takes any value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "HhaPayerInput")]
pub struct HhaPayer {
    /// Its `Payer ID`.
    pub number: String,
    /// The code of the `Payer` that it is here. By default the same as `number`.
    pub payer_code: Option<String>,
    /// Its code tables.
    #[graphql(default_with = "HhaProfile::Generic")]
    pub profile: HhaProfile,
    /// Procedure codes, each with its modifiers.
    pub services: Option<Vec<String>>,
    /// Duty codes.
    pub duties: Option<Vec<String>>,
    /// Visit edit reason codes.
    pub edit_reasons: Option<Vec<String>>,
    /// Visit edit action codes.
    pub edit_actions: Option<Vec<String>>,
    /// Missed visit reason codes.
    pub missed_reasons: Option<Vec<String>>,
    /// Missed visit action codes.
    pub missed_actions: Option<Vec<String>>,
    /// Condition codes.
    pub condition_codes: Option<Vec<String>>,
    /// The headings of further columns that a worked visit needs.
    pub required_columns: Option<Vec<String>>,
    /// The edit action that lets visits overlap, as shared care.
    pub shared_care_action: Option<String>,
}

/// How an agency's HHAeXchange files are read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "HhaSettingsInput")]
pub struct HhaSettings {
    /// The IANA zone of every time in them.
    pub time_zone: String,
    /// The payers that the agency is linked with.
    pub payers: Vec<HhaPayer>,
    /// The names of its folders.
    #[graphql(default)]
    pub folders: HhaFolders,
    /// How long a file must lie unchanged in the inbox before it is read.
    #[graphql(default = 60)]
    pub quiet_seconds: u16,
}

#[derive(Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Profile {
    pub services: Vec<String>,
    pub duties: Vec<String>,
    pub edit_reasons: Vec<String>,
    pub edit_actions: Vec<String>,
    pub missed_reasons: Vec<String>,
    pub missed_actions: Vec<String>,
    pub condition_codes: Vec<String>,
    required_columns: Vec<String>,
    pub shared_care_action: Option<String>,
    pub needs_medicaid_number: bool,
    pub needs_caregiver_to_delete: bool,
    #[serde(skip)]
    pub required: Vec<Column>,
}

static VNS: LazyLock<Profile> = LazyLock::new(|| {
    serde_json::from_str(include_str!("vns.json")).expect("a shipped profile is well formed")
});

impl HhaPayer {
    pub(super) fn in_force(&self) -> Profile {
        let shipped =
            if self.profile == HhaProfile::Vns { VNS.clone() } else { Profile::default() };
        Profile {
            required: self
                .required_columns
                .as_ref()
                .unwrap_or(&shipped.required_columns)
                .iter()
                .filter_map(|heading| Column::named(heading))
                .collect(),
            services: self.services.clone().unwrap_or(shipped.services),
            duties: self.duties.clone().unwrap_or(shipped.duties),
            edit_reasons: self.edit_reasons.clone().unwrap_or(shipped.edit_reasons),
            edit_actions: self.edit_actions.clone().unwrap_or(shipped.edit_actions),
            missed_reasons: self.missed_reasons.clone().unwrap_or(shipped.missed_reasons),
            missed_actions: self.missed_actions.clone().unwrap_or(shipped.missed_actions),
            condition_codes: self.condition_codes.clone().unwrap_or(shipped.condition_codes),
            shared_care_action: self.shared_care_action.clone().or(shipped.shared_care_action),
            ..shipped
        }
    }

    pub(crate) fn code(&self) -> &str {
        self.payer_code.as_ref().unwrap_or(&self.number)
    }
}

impl HhaSettings {
    pub(crate) fn zone(&self) -> Result<Tz> {
        self.time_zone.parse().map_err(Error::fault)
    }

    pub(crate) async fn check(&self, db: &Connection, problems: &mut Problems) -> Result<()> {
        if self.zone().is_err() {
            problems
                .invalid("hhaexchange.timeZone", "give an IANA time zone, like America/New_York");
        }
        self.folders.check(problems);
        let billing = Billing::load(db).await?;
        for payer in &self.payers {
            if billing.payer(payer.code()).is_none() {
                problems.add(
                    ErrorCode::NotFound,
                    "hhaexchange.payers",
                    format!(
                        "no payer has the code {}; record it first, or give its `payerCode`",
                        payer.code()
                    ),
                );
            }
            if let Some(unknown) = payer
                .required_columns
                .iter()
                .flatten()
                .find(|heading| Column::named(heading).is_none())
            {
                problems
                    .invalid("hhaexchange.payers", format!("the file has no column {unknown:?}"));
            }
        }
        Ok(())
    }
}
