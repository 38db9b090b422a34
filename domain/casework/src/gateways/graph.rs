//! Calling Microsoft Graph as an application ("Get access without a user").

use almoner_core::remote;
use reqwest::{Method, Response, StatusCode};
use serde::de::DeserializeOwned;
use url::Url;

use super::adapters::under;
use super::{Adapters, Gateways, Setback, settings};
use crate::prelude::*;

const SCOPE: &str = "https://graph.microsoft.com/.default";
const RENEW_EARLY_SECONDS: i64 = 300;
const LONGEST_LIFE_SECONDS: i64 = 86_400;
const MOST_PAGES: usize = 200;

/// An application in a Microsoft 365 tenant, with the `Calendars.ReadWrite` and `Mail.Send`
/// application permissions.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "GraphInput")]
pub struct Graph {
    /// The tenant's id.
    pub tenant: String,
    /// The application's id.
    pub client_id: String,
    /// The name of the secret that holds its client secret.
    pub secret_name: String,
    /// The mailbox that email is sent from.
    pub mailbox: String,
    /// Where tokens come from. Microsoft's is `https://login.microsoftonline.com`.
    pub token_base_url: String,
    /// Where the API is. Microsoft's is `https://graph.microsoft.com/v1.0`.
    pub api_base_url: String,
}

impl Graph {
    pub(super) fn checked(self, problems: &mut Problems) -> Self {
        Self {
            tenant: problems.text("graph.tenant", &self.tenant),
            client_id: problems.text("graph.clientId", &self.client_id),
            secret_name: remote::secret_name(problems, "graph.secretName", &self.secret_name),
            mailbox: settings::mailbox(problems, "graph.mailbox", &self.mailbox),
            token_base_url: remote::base_url(problems, "graph.tokenBaseUrl", &self.token_base_url),
            api_base_url: remote::base_url(problems, "graph.apiBaseUrl", &self.api_base_url),
        }
    }
}

pub(super) struct Token {
    value: String,
    issued_for: Graph,
    renew_at: Instant,
}

#[derive(Deserialize)]
struct Grant {
    access_token: String,
    expires_in: i64,
}

#[derive(Deserialize)]
pub(super) struct Page<T> {
    pub value: Vec<T>,
    #[serde(rename = "@odata.nextLink")]
    next: Option<String>,
}

pub(crate) struct GraphClient<'a> {
    pub(super) adapters: &'a Adapters,
    pub(super) gateways: &'a Gateways,
    pub(super) settings: &'a Graph,
}

impl GraphClient<'_> {
    /// There is no signed-in user, so no path uses `/me`.
    pub(super) fn url(&self, mailbox: &str, path: &[&str]) -> Result<Url, Setback> {
        under(&self.settings.api_base_url, &[&["users", mailbox], path].concat())
    }

    async fn token(&self, rejected: Option<&str>) -> Result<String, Setback> {
        let (shared, settings, county) =
            (&self.adapters.0, self.settings, self.gateways.organization_id);
        let is_good = |token: &&Token| {
            token.issued_for == *settings
                && shared.app.clock.now() < token.renew_at
                && rejected != Some(&token.value)
        };
        if let Some(token) = shared.tokens.lock().await.get(&county).filter(is_good) {
            return Ok(token.value.clone());
        }

        let url = under(&settings.token_base_url, &[&settings.tenant, "oauth2", "v2.0", "token"])?;
        let secret = self.adapters.secret(&settings.secret_name)?;
        let form = [
            ("client_id", settings.client_id.as_str()),
            ("client_secret", &secret),
            ("scope", SCOPE),
            ("grant_type", "client_credentials"),
        ];
        let answer = self
            .adapters
            .request(self.gateways, Method::POST, url)
            .await?
            .form(&form)
            .send()
            .await?;
        let grant: Grant = Setback::unless_taken("the token service", answer)
            .await
            .map_err(Setback::on_the_way)?
            .json()
            .await?;
        let renew_at =
            shared.app.clock.now().plus_seconds(
                grant.expires_in.clamp(0, LONGEST_LIFE_SECONDS) - RENEW_EARLY_SECONDS,
            );
        shared.tokens.lock().await.insert(
            county,
            Token { value: grant.access_token.clone(), issued_for: settings.clone(), renew_at },
        );
        Ok(grant.access_token)
    }

    /// A 401 gets one new token and one more try.
    pub(super) fn call(
        &self,
        method: Method,
        url: Url,
        body: Option<Json>,
    ) -> BoxFuture<'_, Result<Response, Setback>> {
        Box::pin(async move {
            let mut rejected = None;
            loop {
                let token = self.token(rejected.as_deref()).await?;
                let request =
                    self.adapters.request(self.gateways, method.clone(), url.clone()).await?;
                // Ordinary ids change when an event is moved to another folder.
                let request =
                    request.bearer_auth(&token).header("Prefer", "IdType=\"ImmutableId\"");
                let answer = match &body {
                    Some(body) => request.json(body),
                    None => request,
                }
                .send()
                .await?;
                if answer.status() != StatusCode::UNAUTHORIZED || rejected.replace(token).is_some()
                {
                    return Setback::unless_taken("Graph", answer).await;
                }
            }
        })
    }

    /// Follows `@odata.nextLink` until there is none, through any empty page.
    pub(super) async fn list<T: DeserializeOwned>(&self, mut url: Url) -> Result<Vec<T>, Setback> {
        let (origin, mut items) = (url.origin(), Vec::new());
        for _ in 0..MOST_PAGES {
            let page: Page<T> = self.call(Method::GET, url, None).await?.json().await?;
            items.extend(page.value);
            let Some(next) = page.next else { return Ok(items) };
            url = Url::parse(&next)
                .ok()
                .filter(|next| next.origin() == origin)
                .ok_or_else(Setback::foreign_link)?;
        }
        Err(Setback::refused(format!(
            "Graph's list went on past {MOST_PAGES} pages; ask for fewer days"
        )))
    }
}
