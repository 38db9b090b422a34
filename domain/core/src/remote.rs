//! Calling other systems: where they may be, and the secrets that they are given.

use std::sync::Arc;

use reqwest::{Client, Method, RequestBuilder, redirect};
use tokio::sync::OnceCell;
use url::{Host, Url};

use crate::prelude::*;

/// HTTP clients that follow no redirect: one for other hosts, and one for loopback.
#[derive(Clone)]
pub struct Clients(Arc<[OnceCell<Client>; 2]>);

impl Default for Clients {
    fn default() -> Self {
        // It fails only if a provider is already installed.
        #[expect(
            deprecated,
            reason = "it has no post-quantum key exchange, but the database driver and the mailer use it"
        )]
        let _ = rustls::crypto::ring::default_provider().install_default();
        Self(Arc::default())
    }
}

impl Clients {
    pub async fn request(&self, method: Method, url: Url) -> Result<RequestBuilder> {
        let is_plain = is_loopback(&url) && url.scheme() == "http";
        let build = async || {
            let builder = Client::builder().redirect(redirect::Policy::none());
            if is_plain { builder.no_proxy().tls_certs_only([]) } else { builder }
                .build()
                .map_err(Error::fault)
        };
        Ok(self.0[usize::from(is_plain)].get_or_try_init(build).await?.request(method, url))
    }
}

/// It is read at each use, so a new one needs no restart. The error says where to put it.
pub fn secret(app: &App, name: &str) -> Result<String, String> {
    let from_file = || std::fs::read_to_string(app.data_dir.join("secrets").join(name)).ok();
    let secret = std::env::var(format!("ALMONER_GATEWAY_{name}")).ok().or_else(from_file);
    secret.map(|secret| secret.trim().to_owned()).filter(|secret| !secret.is_empty()).ok_or_else(|| {
        format!("there is no secret {name}; put it in secrets/{name} in the data folder, or in ALMONER_GATEWAY_{name}")
    })
}

fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        host => host == Some(Host::Domain("localhost")),
    }
}

/// Gives it without a closing slash.
pub fn base_url(problems: &mut Problems, field: &str, text: &str) -> String {
    let is_bare = |url: &Url| {
        url.username().is_empty()
            && url.password().is_none()
            && url.query().or(url.fragment()).is_none()
    };
    let is_safe =
        |url: &Url| url.scheme() == "https" || (url.scheme() == "http" && is_loopback(url));
    let url = Url::parse(text.trim()).ok().filter(|url| is_bare(url) && is_safe(url));
    if url.is_none() {
        problems.invalid(
            field,
            "give an https URL with no user, query or fragment; http is only for loopback",
        );
    }
    url.map_or_else(String::new, |url| url.as_str().trim_end_matches('/').to_owned())
}

/// It becomes part of a file's name and a variable's.
pub fn secret_name(problems: &mut Problems, field: &str, name: &str) -> String {
    if !(1..=30).contains(&name.len())
        || !name.bytes().all(|b| b.is_ascii_uppercase() || b.is_ascii_digit() || b == b'_')
    {
        problems.invalid(
            field,
            "give the secret's name and not the secret: up to 30 capitals, digits and underscores",
        );
    }
    name.to_owned()
}
