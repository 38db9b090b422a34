//! What every adapter shares: HTTP clients, secrets and tokens.

use std::collections::HashMap;
use std::sync::Arc;

use almoner_core::remote::{self, Clients};
use reqwest::{Method, RequestBuilder};
use tokio::sync::Mutex;
use url::Url;

use super::graph::Token;
use super::{Gateways, GraphClient, Setback};
use crate::prelude::*;

#[derive(Clone)]
pub struct Adapters(pub(super) Arc<Shared>);

pub(super) struct Shared {
    pub app: App,
    clients: Clients,
    /// Each county's Graph token. None is ever stored.
    pub tokens: Mutex<HashMap<OrganizationId, Token>>,
}

impl Adapters {
    pub fn new(app: App) -> Self {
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
        Ok(self.0.clients.request(method, url).await?.timeout(gateways.timeout()))
    }

    pub(super) fn secret(&self, name: &str) -> Result<String, Setback> {
        remote::secret(&self.0.app, name).map_err(Setback::passing)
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
