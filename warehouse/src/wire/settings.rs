//! What `SET` and `SHOW` reach. The engine's own settings and the limits are not among them.

use almoner_core::prelude::{Error, ErrorCode, Result, refuse};
use datafusion_postgres::pgwire::api::auth::DefaultServerParameterProvider;

use crate::Limits;

/// The release whose catalog is imitated. `psql` chooses its queries by it.
pub(super) const SERVER_VERSION: &str = "16.6";

/// Drivers set these as they connect. Each has one value here, with its other spellings after it.
const FIXED: &[(&str, &[&str])] = &[
    ("client_encoding", &["UTF8", "UTF-8", "UNICODE"]),
    ("datestyle", &["ISO, YMD", "ISO", "ISO, MDY"]),
    ("default_transaction_read_only", &["on", "true"]),
    ("intervalstyle", &["postgres"]),
    ("max_identifier_length", &["63"]),
    ("search_path", &["public", "$user, public"]),
    ("server_encoding", &["UTF8"]),
    ("server_version", &[SERVER_VERSION]),
    ("server_version_num", &["160006"]),
    ("standard_conforming_strings", &["on"]),
    ("timezone", &["UTC", "GMT", "Etc/UTC"]),
    ("transaction_isolation", &["repeatable read"]),
    ("transaction_read_only", &["on"]),
];

/// And these change no answer.
const IGNORED: &[&str] = &["application_name", "client_min_messages", "extra_float_digits"];

pub(super) fn announced() -> DefaultServerParameterProvider {
    let mut announced = DefaultServerParameterProvider::default();
    announced.server_version = SERVER_VERSION.into();
    announced.client_encoding = Some("UTF8".into());
    announced.time_zone = "UTC".into();
    announced.is_superuser = false;
    announced.default_transaction_read_only = true;
    announced
}

fn fixed(name: &str) -> Option<&'static [&'static str]> {
    FIXED.iter().find(|(known, _)| *known == name).map(|(_, spellings)| *spellings)
}

fn cannot(message: String) -> Error {
    refuse(ErrorCode::SqlReadOnly, "query", message)
}

/// Accepts only what would change nothing.
pub(super) fn check(name: &str, value: Option<&str>) -> Result<()> {
    match (fixed(name), value) {
        (Some(spellings), Some(value))
            if !spellings.iter().any(|known| known.eq_ignore_ascii_case(value)) =>
        {
            Err(cannot(format!("{name} is always {} here", spellings[0])))
        }
        (None, _) if !IGNORED.contains(&name) => {
            Err(cannot(format!("{name} cannot be set; only `SET snapshot` changes anything here")))
        }
        _ => Ok(()),
    }
}

pub(super) fn show(name: &str, limits: &Limits) -> Result<String> {
    let name = match name {
        "statement_timeout" => return Ok(format!("{}s", limits.time.as_secs())),
        "transaction isolation level" => "transaction_isolation",
        "time zone" => "timezone",
        name => name,
    };
    let unknown = || {
        refuse(
            ErrorCode::SqlInvalid,
            "query",
            format!("there is no setting {name:?}; try SHOW snapshot"),
        )
    };
    fixed(name).map(|spellings| spellings[0].to_owned()).ok_or_else(unknown)
}
