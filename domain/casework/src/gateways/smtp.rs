use almoner_core::remote;
use lettre::message::Mailbox;
use lettre::message::header::ContentType;
use lettre::transport::smtp::authentication::Credentials;
use lettre::{AsyncSmtpTransport, AsyncTransport, Tokio1Executor};

use super::{Adapters, Gateways, Setback, settings};
use crate::messages::Message;
use crate::prelude::*;

/// A server for email.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "SmtpInput")]
pub struct Smtp {
    /// Its name.
    pub host: String,
    /// Its port.
    pub port: u16,
    /// How the connection is protected.
    #[graphql(default_with = "SmtpSecurity::StartTls")]
    pub security: SmtpSecurity,
    /// The address that mail is sent from.
    pub from: String,
    /// The account, if it needs one.
    pub username: Option<String>,
    /// The name of the secret that holds that account's password.
    pub secret_name: Option<String>,
}

code_enum! {
    /// How a connection to a mail server is protected.
    pub enum SmtpSecurity {
        /// By STARTTLS, which the server must offer.
        StartTls,
        /// By TLS from the start.
        Tls,
        /// Not at all, which is only for a relay on loopback.
        None,
    }
}

impl Smtp {
    pub(super) fn checked(self, problems: &mut Problems) -> Self {
        let host = problems.text("smtp.host", &self.host);
        let is_local = host == "localhost"
            || host.parse::<std::net::IpAddr>().is_ok_and(|address| address.is_loopback());
        if self.security == SmtpSecurity::None && !is_local {
            problems.invalid(
                "smtp.security",
                "NONE is only for a relay on loopback; use START_TLS or TLS",
            );
        }
        if self.username.is_some() != self.secret_name.is_some() {
            problems.add(
                ErrorCode::Required,
                "smtp.secretName",
                "give both username and secretName, or neither",
            );
        }
        Self {
            host,
            from: settings::mailbox(problems, "smtp.from", &self.from),
            username: problems.optional_text("smtp.username", self.username.as_deref()),
            secret_name: self
                .secret_name
                .map(|name| remote::secret_name(problems, "smtp.secretName", &name)),
            ..self
        }
    }

    pub(crate) async fn send(
        &self,
        adapters: &Adapters,
        gateways: &Gateways,
        message: &Message,
    ) -> Result<(), Setback> {
        type Transport = AsyncSmtpTransport<Tokio1Executor>;
        let mut transport = match self.security {
            SmtpSecurity::StartTls => {
                Transport::starttls_relay(&self.host).map_err(Error::fault)?
            }
            SmtpSecurity::Tls => Transport::relay(&self.host).map_err(Error::fault)?,
            SmtpSecurity::None => Transport::builder_dangerous(&self.host),
        };
        if let Some((username, secret)) = self.username.clone().zip(self.secret_name.as_deref()) {
            transport = transport.credentials(Credentials::new(username, adapters.secret(secret)?));
        }
        let (transport, email) =
            (transport.port(self.port).build::<Tokio1Executor>(), self.email(message)?);
        let sent = tokio::time::timeout(gateways.timeout(), transport.send(email)).await;
        sent.map_err(|_| Setback::passing("the mail server did not answer in time"))?
            .map(drop)
            .map_err(|error| match error.status() {
                Some(code) if error.is_permanent() => {
                    Setback::refused(format!("the mail server answered {code}"))
                }
                Some(code) => Setback::passing(format!("the mail server answered {code}")),
                None => Setback::passing(
                    "the mail server could not be reached, or its connection could not be secured",
                ),
            })
    }

    /// Every try has the same Message-ID, by which a mailbox can drop a repeat.
    fn email(&self, message: &Message) -> Result<lettre::Message, Setback> {
        let address = |text: &str| {
            text.parse::<lettre::Address>()
                .map_err(|_| Setback::refused("the email address is not valid"))
        };
        let from = address(&self.from)?;
        let email = lettre::Message::builder()
            .message_id(Some(format!("<{}@{}>", message.key, from.domain())))
            .from(Mailbox::new(None, from))
            .to(Mailbox::new(message.addressee.clone(), address(&message.address)?))
            .subject(one_line(message.subject.as_deref().unwrap_or_default()))
            .header(ContentType::TEXT_PLAIN);
        Ok(email.body(message.body.clone()).map_err(Error::fault)?)
    }
}
