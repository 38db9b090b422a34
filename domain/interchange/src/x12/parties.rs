use almoner_core::prelude::*;
use almoner_registry::people::Address;

use super::ClaimKind;

code_enum! {
    /// How a receiver wants its claims.
    #[graphql(name = "X12Profile")]
    pub enum PartnerProfile {
        /// CMS's Medicare Advantage Encounter Data System: a plan reports what it has paid.
        CmsEds,
        /// A provider bills a Medicaid payer directly.
        MedicaidClaim,
    }
}

/// A payer or a receiver, as a claim names it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "NamedPartyInput")]
pub struct NamedParty {
    /// Its name.
    pub name: String,
    /// Its ID.
    pub number: String,
    /// Its address, where the claim carries one.
    pub address: Option<Address>,
}

/// Who sends a partner's files, and who gets them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(name = "X12Parties", input_name = "X12PartiesInput")]
pub struct X12Parties {
    /// The receiver's rules.
    pub profile: PartnerProfile,
    /// The sender. For `CMS_EDS` it is the plan, with its contract ID and its address; `EN` is put before the ID.
    pub submitter: NamedParty,
    /// Whom to ask about a file.
    pub contact_name: String,
    /// Their ten-digit phone number, or their email address.
    pub contact: String,
    /// For `MEDICAID_CLAIM`, who gets the files.
    pub receiver: Option<NamedParty>,
    /// For `MEDICAID_CLAIM`, who pays. By default the receiver.
    pub payer: Option<NamedParty>,
}

impl X12Parties {
    pub fn is_cms(&self) -> bool {
        self.profile == PartnerProfile::CmsEds
    }

    pub fn submitter_id(&self) -> String {
        format!("{}{}", if self.is_cms() { "EN" } else { "" }, self.submitter.number).to_uppercase()
    }

    pub(crate) fn receiver_of(&self, kind: ClaimKind) -> NamedParty {
        let number = match kind {
            ClaimKind::Institutional => "80881",
            ClaimKind::Professional => "80882",
            ClaimKind::Equipment => "80887",
        };
        let [street, city, state, zip] = ["7500 Security Blvd", "Baltimore", "MD", "212441850"]
            .map(|part| Some(part.to_owned()));
        let cms = NamedParty {
            name: "EDSCMS".into(),
            number: number.into(),
            address: Some(Address { street, city, state, zip }),
        };
        self.receiver.clone().filter(|_| !self.is_cms()).unwrap_or(cms)
    }

    pub(super) fn payer_of(&self, kind: ClaimKind) -> NamedParty {
        self.payer.clone().filter(|_| !self.is_cms()).unwrap_or_else(|| self.receiver_of(kind))
    }

    pub(crate) fn check(&mut self, problems: &mut Problems) {
        let is_cms = self.is_cms();
        for (field, party) in [
            ("submitter", Some(&self.submitter)),
            ("receiver", self.receiver.as_ref()),
            ("payer", self.payer.as_ref()),
        ] {
            let Some(party) = party else { continue };
            let longest = if is_cms { 13 } else { 15 };
            problems.text(&format!("parties.{field}.name"), &super::syntax::plain(&party.name));
            if !(2..=longest).contains(&party.number.len())
                || !party.number.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
            {
                problems.invalid(
                    &format!("parties.{field}.number"),
                    format!("give 2 to {longest} letters and digits"),
                );
            }
            if party.address.as_ref().map_or(is_cms && field == "submitter", |address| {
                address.checked(&format!("parties.{field}.address"), problems).lines().is_none()
            }) {
                problems.add(
                    ErrorCode::Required,
                    &format!("parties.{field}.address"),
                    "give the street, city, state and ZIP",
                );
            }
        }
        if !is_cms && self.receiver.is_none() {
            problems.add(
                ErrorCode::Required,
                "parties.receiver",
                "a Medicaid claim needs a receiver",
            );
        }
        problems.text("parties.contactName", &super::syntax::plain(&self.contact_name));
        let contact = Some(problems.text("parties.contact", &self.contact));
        let checked = match self.contact.contains('@') {
            true => problems.email("parties.contact", contact.as_deref()),
            false => problems.phone("parties.contact", contact.as_deref()),
        };
        self.contact = checked.unwrap_or_default();
    }
}
