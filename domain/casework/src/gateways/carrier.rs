//! Texts, through Twilio's Messages API or one like it.

use almoner_core::remote;
use base64::prelude::{BASE64_STANDARD, Engine};
use hmac::{Hmac, KeyInit, Mac};
use reqwest::Method;

use super::adapters::under;
use super::{Adapters, Gateways, Setback};
use crate::messages::{self, Message, MessageId, ReceiveTextInput};
use crate::prelude::*;

/// A carrier with Twilio's Messages API.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "CarrierInput")]
pub struct Carrier {
    /// Where its API is. Twilio's is `https://api.twilio.com`.
    pub base_url: String,
    /// The account.
    pub account_sid: String,
    /// The name of the secret that holds the account's auth token.
    pub secret_name: String,
    /// The county's number.
    pub from: String,
    /// Where the carrier reaches this server. Its signatures cover this URL.
    pub public_url: String,
}

impl Carrier {
    pub(super) fn checked(self, problems: &mut Problems) -> Self {
        let from = problems.text("carrier.from", &self.from);
        Self {
            base_url: remote::base_url(problems, "carrier.baseUrl", &self.base_url),
            account_sid: problems.text("carrier.accountSid", &self.account_sid),
            secret_name: remote::secret_name(problems, "carrier.secretName", &self.secret_name),
            from: problems.phone("carrier.from", Some(&from)).unwrap_or_default(),
            public_url: remote::base_url(problems, "carrier.publicUrl", &self.public_url),
        }
    }

    /// Where the carrier is to post customers' texts.
    pub fn reply_url(&self, county: OrganizationId) -> String {
        format!("{}/gateways/{}/texts", self.public_url, county.global().0)
    }

    pub(crate) async fn send(
        &self,
        adapters: &Adapters,
        gateways: &Gateways,
        message: &Message,
        body: &str,
    ) -> Result<(), Setback> {
        let url =
            under(&self.base_url, &["2010-04-01", "Accounts", &self.account_sid, "Messages.json"])?;
        let receipts = format!(
            "{}/gateways/{}/receipts/{}",
            self.public_url,
            message.county_id.global().0,
            message.id.global().0
        );
        let form = [
            ("To", format!("+1{}", message.address)),
            ("From", format!("+1{}", self.from)),
            ("Body", body.to_owned()),
            ("StatusCallback", receipts),
        ];
        let request = adapters.request(gateways, Method::POST, url).await?;
        let answer = request
            .basic_auth(&self.account_sid, Some(adapters.secret(&self.secret_name)?))
            .form(&form)
            .send()
            .await?;
        Setback::unless_taken("the carrier", answer).await.map(drop)
    }
}

/// A request from a carrier: a customer's text, or a report on one of ours.
pub struct Callback<'a> {
    pub county_id: OrganizationId,
    pub report_on: Option<MessageId>,
    /// The path and query, as they came.
    pub path: &'a str,
    /// The `X-Twilio-Signature` header.
    pub signature: &'a str,
    pub form: &'a [u8],
}

impl Callback<'_> {
    pub async fn take(self, adapters: &Adapters) -> Result<()> {
        let app = &adapters.0.app;
        let mut fields: Vec<(String, String)> =
            url::form_urlencoded::parse(self.form).into_owned().collect();
        fields.sort();
        let carrier = Gateways::of(app.db(), self.county_id).await?.carrier;
        let is_signed = |carrier: &Carrier| {
            let token = adapters.secret(&carrier.secret_name);
            token.is_ok_and(|token| {
                is_signature(
                    self.signature,
                    &token,
                    &format!("{}{}", carrier.public_url, self.path),
                    &fields,
                )
            })
        };
        if !carrier.as_deref().is_some_and(is_signed) {
            return Err(refuse(
                ErrorCode::Forbidden,
                "",
                "this is not signed by the county's carrier; check its auth token and publicUrl",
            ));
        }
        let field = |name: &str| {
            fields.iter().find(|(given, _)| given == name).map(|(_, value)| value.clone())
        };
        let tx = app.begin(&Actor::system("carrier")).await?;
        match self.report_on {
            None => {
                let (from, text) =
                    (field("From").unwrap_or_default(), field("Body").unwrap_or_default());
                messages::receive_text(
                    &tx,
                    ReceiveTextInput {
                        county_id: self.county_id,
                        from,
                        text,
                        carrier_id: field("MessageSid"),
                    },
                )
                .await?;
            }
            Some(id)
                if matches!(field("MessageStatus").as_deref(), Some("undelivered" | "failed")) =>
            {
                let why = one_line(&format!(
                    "the carrier could not deliver it {:.10}",
                    field("ErrorCode").unwrap_or_default()
                ));
                messages::record_undeliverable(
                    &tx,
                    &County::of(&tx, self.county_id).await?,
                    id,
                    why,
                )
                .await?;
            }
            Some(_) => {}
        }
        tx.commit().await
    }
}

/// Twilio's "Webhooks security": HMAC-SHA1 of the URL, then each field's name and value in order of name.
fn is_signature(signature: &str, token: &str, url: &str, fields: &[(String, String)]) -> bool {
    let Ok(mut mac) = Hmac::<sha1::Sha1>::new_from_slice(token.as_bytes()) else { return false };
    mac.update(url.as_bytes());
    fields
        .iter()
        .flat_map(|(name, value)| [name, value])
        .for_each(|text| mac.update(text.as_bytes()));
    BASE64_STANDARD.decode(signature).is_ok_and(|given| mac.verify_slice(&given).is_ok())
}
