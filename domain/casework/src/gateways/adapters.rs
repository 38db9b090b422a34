//! What every adapter shares: HTTP clients, secrets and tokens.

use std::collections::HashMap;
use std::sync::Arc;

use reqwest::{Client, Method, RequestBuilder, redirect};
use tokio::sync::{Mutex, OnceCell};
use url::Url;

use super::graph::Token;
use super::{Gateways, GraphClient, Setback, settings};
use crate::prelude::*;

#[derive(Clone)]
pub struct Adapters(pub(super) Arc<Shared>);

pub(super) struct Shared {
    pub app: App,
    /// For other hosts, and for loopback.
    clients: [OnceCell<Client>; 2],
    /// Each county's Graph token. None is ever stored.
    pub tokens: Mutex<HashMap<OrganizationId, Token>>,
}

impl Adapters {
    pub fn new(app: App) -> Self {
        // It fails only if a provider is already installed.
        #[expect(
            deprecated,
            reason = "it has no post-quantum key exchange, but the database driver and the mailer use it"
        )]
        let _ = rustls::crypto::ring::default_provider().install_default();
        Self(Arc::new(Shared { app, clients: Default::default(), tokens: Mutex::default() }))
    }

    pub(crate) fn graph<'a>(&'a self, gateways: &'a Gateways) -> Option<GraphClient<'a>> {
        gateways.graph.as_deref().map(|settings| GraphClient { adapters: self, gateways, settings })
    }

    pub(super) async fn request(
        &self,
        gateways: &Gateways,
        method: Method,
        url: Url,
    ) -> Result<RequestBuilder, Setback> {
        let is_plain = settings::is_loopback(&url) && url.scheme() == "http";
        let build = async || {
            let builder = Client::builder().redirect(redirect::Policy::none());
            if is_plain { builder.no_proxy().tls_certs_only([]) } else { builder }
                .build()
                .map_err(Error::fault)
        };
        let client = self.0.clients[usize::from(is_plain)].get_or_try_init(build).await?;
        Ok(client.request(method, url).timeout(gateways.timeout()))
    }

    /// It is read at each use, so a new one needs no restart.
    pub(super) fn secret(&self, name: &str) -> Result<String, Setback> {
        let from_file =
            || std::fs::read_to_string(self.0.app.data_dir.join("secrets").join(name)).ok();
        let secret = std::env::var(format!("ALMONER_GATEWAY_{name}")).ok().or_else(from_file);
        secret.map(|secret| secret.trim().to_owned()).filter(|secret| !secret.is_empty()).ok_or_else(|| {
            Setback::passing(format!("there is no secret {name}; put it in secrets/{name} in the data folder, or in ALMONER_GATEWAY_{name}"))
        })
    }
}

/// A base URL with more segments, each of them escaped.
pub(super) fn under(base: &str, segments: &[&str]) -> Result<Url, Setback> {
    let mut url = Url::parse(base).map_err(Error::fault)?;
    url.path_segments_mut()
        .map_err(|()| Error::fault("a gateway's URL has no path"))?
        .pop_if_empty()
        .extend(segments);
    Ok(url)
}
