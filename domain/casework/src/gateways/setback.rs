//! Why a gateway did not take something, and whether trying again could help.

use reqwest::{Response, StatusCode, header};

use crate::prelude::*;

const LONGEST_WAIT_SECONDS: f64 = 86_400.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Passing,
    Refused,
    ForeignLink,
}

/// Its cause is shown to workers, so it never holds a gateway's own words, which may quote a secret or a code.
#[derive(Debug)]
pub(crate) struct Setback {
    kind: Kind,
    status: Option<StatusCode>,
    pub retry_after: Option<i64>,
    pub cause: String,
}

impl Setback {
    pub fn passing(cause: impl Into<String>) -> Self {
        Self { kind: Kind::Passing, status: None, retry_after: None, cause: cause.into() }
    }

    pub fn refused(cause: impl Into<String>) -> Self {
        Self { kind: Kind::Refused, ..Self::passing(cause) }
    }

    pub fn foreign_link() -> Self {
        Self {
            kind: Kind::ForeignLink,
            ..Self::passing(
                "the gateway pointed to another origin, where its credentials are not sent",
            )
        }
    }

    pub fn is_final(&self) -> bool {
        self.kind != Kind::Passing
    }

    pub fn is_throttling(&self) -> bool {
        self.status == Some(StatusCode::TOO_MANY_REQUESTS)
    }

    pub fn is_not_found(&self) -> bool {
        self.status == Some(StatusCode::NOT_FOUND)
    }

    /// The same, from a step whose 404 says nothing of what was asked for.
    pub(super) fn on_the_way(self) -> Self {
        Self { status: self.status.filter(|_| self.is_throttling()), ..self }
    }

    /// Passes on a 2xx answer. No redirect is followed.
    pub(super) async fn unless_taken(who: &str, answer: Response) -> Result<Response, Self> {
        let status = answer.status();
        if status.is_success() {
            return Ok(answer);
        }
        if status.is_redirection() {
            return Err(Self::foreign_link());
        }
        // Graph has been seen to send a fraction of a second.
        let seconds = answer
            .headers()
            .get(header::RETRY_AFTER)
            .and_then(|value| value.to_str().ok()?.trim().parse::<f64>().ok());
        let retry_after = seconds
            .filter(|seconds| seconds.is_finite())
            .map(|seconds| seconds.clamp(1.0, LONGEST_WAIT_SECONDS).ceil() as i64);
        let body: Json = answer.json().await.unwrap_or_default();
        let code = [&body["error"]["code"], &body["error"], &body["code"]]
            .into_iter()
            .find(|code| code.is_string() || code.is_number());
        let code: String = code
            .map(Json::to_string)
            .unwrap_or_default()
            .chars()
            .filter(|c| c.is_ascii_alphanumeric() || *c == '_')
            .take(60)
            .collect();
        let may_pass = status.is_server_error()
            || matches!(status, StatusCode::TOO_MANY_REQUESTS | StatusCode::REQUEST_TIMEOUT);
        Err(Self {
            kind: if may_pass { Kind::Passing } else { Kind::Refused },
            status: Some(status),
            retry_after,
            cause: format!("{who} answered {} {code}", status.as_u16()).trim_end().to_owned(),
        })
    }
}

impl From<reqwest::Error> for Setback {
    fn from(error: reqwest::Error) -> Self {
        Self::passing(if error.is_timeout() {
            "the gateway did not answer in time"
        } else if error.is_decode() {
            "the gateway's answer could not be read"
        } else {
            "the gateway could not be reached"
        })
    }
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        tracing::error!(cause = error.detail(), "cannot call a gateway");
        Self::passing("the server failed; its log has the cause")
    }
}

impl From<Setback> for Error {
    fn from(setback: Setback) -> Self {
        let code = if setback.kind == Kind::ForeignLink {
            ErrorCode::ForeignNextLink
        } else {
            ErrorCode::GatewayFailed
        };
        refuse(code, "", setback.cause)
    }
}
