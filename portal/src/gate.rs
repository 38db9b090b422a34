//! What every request passes: its cookie, the check against forgery, and the page for an error.

use std::net::SocketAddr;
use std::str::FromStr;
use std::sync::Arc;

use almoner_core::accounts::session;
use almoner_core::audit;
use almoner_core::prelude::{Actor, App, Tx};
use almoner_core::vault::random_token;
use almoner_warehouse::Warehouse;
use almoner_warehouse::policy::REPORT_BRAND;
use axum::body::{Body, to_bytes};
use axum::extract::{ConnectInfo, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderName, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::Redirect;
use url::form_urlencoded;

use crate::prelude::*;

pub const SIGN_IN: &str = "/portal/sign-in";
/// With this prefix a browser takes it only over HTTPS or loopback, and from this host alone.
const COOKIE: &str = "__Host-almoner";
const FORM_TOKEN: &str = "form_token";
const LARGEST_FORM: usize = 128 << 10;

/// One request.
#[derive(Clone)]
pub struct Visit {
    pub warehouse: Warehouse,
    pub actor: Actor,
    /// The installation's name for its reports.
    pub brand: Option<String>,
    /// Where the request came from, for the record of a download.
    pub origin: String,
    form_token: String,
    /// Those of the form, or else of the address.
    fields: Arc<Vec<(String, String)>>,
}

pub type Page = Result<Response, Failure>;

/// The gate makes a page of it.
#[derive(Clone)]
pub struct Failure(Error);

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        (StatusCode::INTERNAL_SERVER_ERROR, Extension(self)).into_response()
    }
}

pub fn go_to(path: impl AsRef<str>) -> Page {
    Ok(Redirect::to(path.as_ref()).into_response())
}

pub fn query<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
}

/// It lasts until the browser closes.
pub fn cookie(value: &str) -> Result<(HeaderName, HeaderValue)> {
    let text = format!("{COOKIE}={value}; Path=/; Secure; HttpOnly; SameSite=Lax");
    Ok((header::SET_COOKIE, text.parse().map_err(Error::fault)?))
}

impl Visit {
    pub fn app(&self) -> &App {
        self.warehouse.app()
    }

    pub fn may(&self, permission: Permission) -> bool {
        self.actor.may(permission).is_ok()
    }

    pub async fn begin(&self) -> Result<Tx> {
        self.app().begin(&self.actor).await
    }

    /// As it was typed.
    pub fn typed(&self, name: &str) -> &str {
        self.all(name).next().unwrap_or_default()
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.fields.iter().filter(move |(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    /// None if it is blank.
    pub fn field(&self, name: &str) -> Option<&str> {
        Some(self.typed(name).trim()).filter(|value| !value.is_empty())
    }

    pub fn parsed<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        let invalid =
            |text| refuse(ErrorCode::InvalidInput, name, format!("{name} cannot be {text:.40?}"));
        self.field(name).map(|text| text.parse().map_err(|_| invalid(text))).transpose()
    }

    pub async fn note_denial(&self, error: &Error) {
        let Error::Forbidden(permission) = error else { return };
        let note = format!("the portal needs {permission}");
        if let Err(error) =
            audit::record(self.app(), &self.actor, "accessDenied", |event| event.noting(note)).await
        {
            tracing::error!(cause = error.detail(), "cannot audit a denial");
        }
    }

    /// A form that the gate will accept.
    pub fn form(&self, action: impl AsRef<str>, inside: Markup) -> Markup {
        html! {
            form method="post" action=(action.as_ref()) {
                input type="hidden" name=(FORM_TOKEN) value=(self.form_token);
                (inside)
            }
        }
    }
}

pub async fn missing() -> Page {
    Err(not_found("", "page").into())
}

/// Before anyone signs in, the cookie is a random value that ties the sign-in form to its browser.
pub async fn admit(State(warehouse): State<Warehouse>, request: Request, next: Next) -> Response {
    let (mut parts, body) = request.into_parts();
    let sent = sent_cookie(&parts);
    let secret = sent.clone().unwrap_or_else(random_token);
    let peer =
        parts.extensions.get::<ConnectInfo<SocketAddr>>().map(|peer| format!(" at {}", peer.ip()));
    let mut visit = Visit {
        form_token: warehouse.app().vault.hash("portal form", &secret),
        warehouse,
        actor: Actor::anonymous(),
        brand: None,
        origin: format!("the portal{}", peer.unwrap_or_default()),
        fields: Arc::default(),
    };

    let back_to =
        parts.uri.path_and_query().filter(|_| parts.method == Method::GET).map(ToString::to_string);
    let outcome = match open(&mut visit, &parts, body, &secret).await {
        Ok(()) => {
            parts.extensions.insert(visit.clone());
            let mut response = next.run(Request::from_parts(parts, Body::empty())).await;
            response
                .extensions_mut()
                .remove::<Failure>()
                .map_or(Ok(response), |Failure(error)| Err(error))
        }
        Err(error) => Err(error),
    };
    let mut response = match outcome {
        Ok(response) => response,
        Err(Error::Unauthenticated) => {
            let next = match back_to.as_deref() {
                Some("/portal") => String::new(),
                Some(path) => query([("next", path)]),
                None => query([("unsent", "form")]),
            };
            Redirect::to(format!("{SIGN_IN}?{next}").trim_end_matches('?')).into_response()
        }
        Err(error) => explain(&visit, error).await,
    };
    if sent.is_none() && !response.headers().contains_key(header::SET_COOKIE) {
        response.headers_mut().extend(cookie(&secret).ok());
    }
    response
}

fn sent_cookie(parts: &Parts) -> Option<String> {
    let mut pairs = parts
        .headers
        .get_all(header::COOKIE)
        .iter()
        .filter_map(|value| value.to_str().ok())
        .flat_map(|list| list.split(';'));
    pairs
        .find_map(|pair| pair.trim().strip_prefix(COOKIE)?.strip_prefix('='))
        .filter(|value| !value.is_empty())
        .map(String::from)
}

async fn open(visit: &mut Visit, parts: &Parts, body: Body, secret: &str) -> Result<()> {
    let app = visit.app().clone();
    visit.brand =
        app.policy().await?.find(&REPORT_BRAND, "", app.today())?.map(|brand| brand.value);
    match session::resume(&app, secret).await {
        Err(Error::Unauthenticated) if parts.uri.path() == SIGN_IN => {}
        resumed => visit.actor = resumed?,
    }

    let fields = |text: &[u8]| Arc::new(form_urlencoded::parse(text).into_owned().collect());
    if matches!(parts.method, Method::GET | Method::HEAD) {
        visit.fields = fields(parts.uri.query().unwrap_or_default().as_bytes());
        return Ok(());
    }
    let too_long =
        |_| refuse(ErrorCode::LimitExceeded, "", "the form is too long; go back and shorten it");
    visit.fields = fields(&to_bytes(body, LARGEST_FORM).await.map_err(too_long)?);
    let is_from_here = parts.headers.get("sec-fetch-site").is_none_or(|site| site == "same-origin");
    // Hashed again, so that the time taken to compare them says nothing.
    let [sent, expected] = [visit.typed(FORM_TOKEN), &visit.form_token]
        .map(|token| app.vault.hash("portal form", token));
    if !is_from_here || sent != expected {
        let message = "nothing was done, because the form is out of date or came from another site. Go back, reload it and try again. The portal needs cookies, and HTTPS";
        return Err(refuse(ErrorCode::Forbidden, "", message));
    }
    Ok(())
}

async fn explain(visit: &Visit, error: Error) -> Response {
    let (status, title) = match error.code() {
        ErrorCode::Forbidden => (StatusCode::FORBIDDEN, "Not allowed"),
        ErrorCode::NotFound => (StatusCode::NOT_FOUND, "Not found"),
        ErrorCode::Busy => (StatusCode::SERVICE_UNAVAILABLE, "The server is busy"),
        ErrorCode::Internal => (StatusCode::INTERNAL_SERVER_ERROR, "Something went wrong"),
        _ => (StatusCode::BAD_REQUEST, "That cannot be done"),
    };
    if let Error::Fault(cause) = &error {
        tracing::error!(%cause, "a portal page failed");
    }
    visit.note_denial(&error).await;
    // A service names a missing record as the API does.
    let error = if error.code() == ErrorCode::NotFound {
        refuse(error.code(), "", "there is no such page, or it is outside your scope")
    } else {
        error
    };
    let body = html! {
        (problems(Some(&error)))
        p { a href="/portal" { "Go to the first page" } }
    };
    (status, visit.page(Section::None, title, body)).into_response()
}
