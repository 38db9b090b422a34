//! Writing to a customer, and the checks that come first.

use super::*;
use crate::actions::ActionSetting;
use crate::cases::CaseDetails;
use crate::documents::{CaseDocument, Fragment, Language, Values, Wording};
use crate::prelude::*;

/// What stands for a signature code everywhere but in the text that the signer gets.
pub(crate) const CODE_MASK: &str = "CC••••";

/// One person on one case, and what may be sent to them.
pub(crate) struct Outreach<'a> {
    county: &'a County,
    case: &'a Case,
    person: &'a Person,
    preference: ContactPreference,
}

impl<'a> Outreach<'a> {
    pub async fn to(
        db: &Connection,
        county: &'a County,
        case: &'a Case,
        person: &'a Person,
    ) -> Result<Self> {
        Ok(Self {
            county,
            case,
            person,
            preference: ContactPreference::of(db, case, person).await?,
        })
    }

    pub fn phone(&self) -> Option<&str> {
        self.preference.phone.as_deref()
    }

    /// Why a message may not go to an address. It is asked when it is written, and again when it leaves.
    pub async fn bar(
        &self,
        db: &Connection,
        reason: MessageReason,
        address: &str,
    ) -> Result<Option<Suppression>> {
        let (preference, is_email) = (&self.preference, reason == MessageReason::DocumentPosted);
        let is_on = is_email
            || ActionSetting::of(db, self.county.id, reason.action(), "")
                .await?
                .is_some_and(|it| it.is_active);
        let (has_agreed, is_theirs) = match reason {
            MessageReason::DocumentPosted => {
                (preference.wants_email, preference.email.as_deref() == Some(address))
            }
            MessageReason::OptIn => (true, self.phone() == Some(address)),
            _ => (preference.is_opted_in, preference.is_verified && self.phone() == Some(address)),
        };
        let checks = [
            (is_on, Suppression::ActionInactive),
            (!CaseDetails::of(db, self.case).await?.is_protected(), Suppression::DomesticViolence),
            (has_agreed, Suppression::NotOptedIn),
            (is_theirs, Suppression::NotVerified),
        ];
        Ok(checks.into_iter().find(|(passes, _)| !passes).map(|(_, why)| why))
    }

    /// A text or an email from a fragment, in Spanish for those who read it and otherwise in English.
    pub async fn write(
        &self,
        db: &Connection,
        (reason, fragment): (MessageReason, &str),
        address: &str,
        values: Values,
    ) -> Result<Message> {
        let county = self.county;
        let wordings =
            Fragment::in_force(db, Some(county.id), fragment, county.today).await?.wordings;
        let spanish = Wording::pick(&wordings, Language::Es)
            .filter(|_| Language::of(self.person) == Some(Language::Es));
        let wording = spanish
            .or_else(|| Wording::pick(&wordings, Language::En))
            .ok_or_else(|| Error::fault("a text has no English"))?;
        let values = values
            .with("county", county.title())
            .with("firstName", one_line(&self.person.first_name))
            .with("helpPhone", county.help_phone().map(us_phone));
        let (paragraphs, is_email) =
            (wording.paragraphs(&values), reason == MessageReason::DocumentPosted);
        let (channel, between) =
            if is_email { (MessageChannel::Email, "\n\n") } else { (MessageChannel::Text, " ") };
        let message = Message {
            person_id: Some(self.person.id),
            addressee: is_email.then(|| one_line(&self.person.full_name())),
            subject: is_email.then(|| wording.title.clone().unwrap_or(county.title())),
            not_before: if is_email || reason.is_answer() {
                county.now
            } else {
                county.texting_time(county.now)
            },
            ..Message::new(
                county,
                Some(self.case),
                (channel, reason),
                address,
                paragraphs.join(between),
            )
        };
        Ok(match self.bar(db, reason, address).await? {
            Some(why) => message.suppressed(why),
            None => message,
        })
    }
}

/// The email says only that a document is waiting.
pub(crate) async fn tell_of_posting(
    tx: &Tx,
    county: &County,
    case: &Case,
    document: &CaseDocument,
) -> Result<()> {
    let Some(person) = read_optional::<Person>(tx.db(), document.person_id).await? else {
        return Ok(());
    };
    let outreach = Outreach::to(tx.db(), county, case, &person).await?;
    let Some(address) =
        outreach.preference.email.as_ref().filter(|_| outreach.preference.wants_email)
    else {
        return Ok(());
    };
    let email = outreach
        .write(
            tx.db(),
            (MessageReason::DocumentPosted, "EMAIL_DOCUMENT_POSTED"),
            address,
            Values::default(),
        )
        .await?;
    Message { record: Some(document.id.reference()), ..email }.store(tx).await.map(drop)
}
