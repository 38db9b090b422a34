//! Our errors as PostgreSQL's.

use almoner_core::prelude::{Error, ErrorCode};
use datafusion_postgres::pgwire::error::{ErrorInfo, PgWireError};

/// The states are those of the PostgreSQL manual's appendix A.
pub(super) fn to_client(error: Error) -> PgWireError {
    let (severity, state) = match error.code() {
        ErrorCode::Unauthenticated => ("FATAL", "28000"),
        ErrorCode::SignInFailed | ErrorCode::AccountLocked | ErrorCode::PasswordExpired => {
            ("FATAL", "28P01")
        }
        ErrorCode::Forbidden => ("ERROR", "42501"),
        ErrorCode::SqlReadOnly => ("ERROR", "25006"),
        ErrorCode::SqlInvalid => ("ERROR", "42000"),
        ErrorCode::LimitExceeded => ("ERROR", "54000"),
        ErrorCode::Busy => ("ERROR", "53000"),
        ErrorCode::NoSnapshot => ("ERROR", "55000"),
        ErrorCode::Internal => ("ERROR", "XX000"),
        _ => ("ERROR", "22023"),
    };
    let message = match &error {
        Error::Unauthenticated => "the session or token has ended; connect again".into(),
        Error::Refused(_) | Error::Forbidden(_) => error.message(),
        Error::Fault(cause) => {
            tracing::error!(%cause, "an SQL statement failed");
            "the server failed; its log has the cause".into()
        }
    };
    // A message ends at its first NUL, and this one may quote a value.
    PgWireError::UserError(Box::new(ErrorInfo::new(
        severity.into(),
        state.into(),
        message.replace('\0', ""),
    )))
}
