//! The one error type. It sorts what went wrong into refusals, denied access and faults.

use std::fmt::{self, Display};
use std::sync::Arc;

use async_graphql::{ErrorExtensions, SimpleObject};
use sea_orm::{DbErr, SqlErr};
use serde::{Deserialize, Serialize};

use crate::access::Permission;
use crate::error_code::ErrorCode;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// It has no `Display` on purpose: async-graphql sends any displayable error's text to the caller.
#[derive(Clone, Debug)]
pub enum Error {
    /// The request cannot be carried out as it stands; the caller can put it right.
    Refused(Vec<Problem>),
    Unauthenticated,
    Forbidden(Permission),
    /// Our failure. The text is for the log, never for an API caller.
    Fault(Arc<str>),
}

/// One reason why a request was refused.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "UserError")]
pub struct Problem {
    /// A stable code to branch on.
    pub code: ErrorCode,
    /// The input field at fault, from the outside in. Empty when it is the request as a whole.
    pub path: Vec<String>,
    /// What is wrong and what to do, in plain words.
    pub message: String,
}

/// Refuses with one problem. `field` is the input's GraphQL name, dotted if nested, or empty.
pub fn refuse(code: ErrorCode, field: &str, message: impl Into<String>) -> Error {
    let path = field.split('.').filter(|part| !part.is_empty()).map(String::from).collect();
    Error::Refused(vec![Problem { code, path, message: message.into() }])
}

/// A record that is out of scope is reported exactly like one that does not exist.
pub fn not_found(field: &str, what: impl Display) -> Error {
    let message = format!("no such {what}; check it, and that it is within your scope");
    refuse(ErrorCode::NotFound, field, message)
}

impl Error {
    pub fn fault(cause: impl Display) -> Self {
        Self::Fault(cause.to_string().into())
    }

    pub fn code(&self) -> ErrorCode {
        match self {
            Self::Refused(problems) => problems.first().map_or(ErrorCode::InvalidInput, |p| p.code),
            Self::Unauthenticated => ErrorCode::Unauthenticated,
            Self::Forbidden(_) => ErrorCode::Forbidden,
            Self::Fault(_) => ErrorCode::Internal,
        }
    }

    /// What any caller may be told.
    pub fn message(&self) -> String {
        match self {
            Self::Refused(problems) => {
                problems.iter().map(|p| p.message.as_str()).collect::<Vec<_>>().join("; ")
            }
            Self::Unauthenticated => {
                "sign in, then send the access token as `Authorization: Bearer TOKEN`".into()
            }
            Self::Forbidden(permission) => {
                format!("this needs the {permission} permission; ask a security officer for it")
            }
            Self::Fault(_) => "the server failed; try again, or report the request id".into(),
        }
    }

    /// The message with a fault's cause, for the log and the operator's terminal.
    pub fn detail(&self) -> String {
        match self {
            Self::Fault(cause) => cause.to_string(),
            other => other.message(),
        }
    }

    /// Keeps a refusal's problems and passes every other error on.
    pub fn into_problems(self) -> Result<Vec<Problem>> {
        match self {
            Self::Refused(problems) => Ok(problems),
            other => Err(other),
        }
    }
}

impl From<DbErr> for Error {
    fn from(error: DbErr) -> Self {
        match error.sql_err() {
            Some(SqlErr::UniqueConstraintViolation(_)) => refuse(
                ErrorCode::Conflict,
                "",
                "the same record was saved by another request just now; read it again and retry",
            ),
            _ => Self::fault(error),
        }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::fault(error)
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::fault(error)
    }
}

impl From<tokio::task::JoinError> for Error {
    fn from(error: tokio::task::JoinError) -> Self {
        Self::fault(error)
    }
}

impl From<Error> for async_graphql::Error {
    fn from(error: Error) -> Self {
        let mut public = Self::new(error.message())
            .extend_with(|_, extensions| extensions.set("code", error.code().to_string()));
        public.source = Some(Arc::new(error));
        public
    }
}

/// Gathers an input's problems so that the caller hears of them all at once.
#[derive(Debug, Default)]
pub struct Problems(Vec<Problem>);

const LONGEST_TEXT: usize = 200;
const LONGEST_NOTE: usize = 2000;

impl Problems {
    pub fn add(&mut self, code: ErrorCode, field: &str, message: impl Into<String>) {
        if let Error::Refused(problems) = refuse(code, field, message) {
            self.0.extend(problems);
        }
    }

    pub fn invalid(&mut self, field: &str, message: impl Into<String>) {
        self.add(ErrorCode::InvalidInput, field, message);
    }

    /// Gives the value of a step that passed, and gathers the problems of one that was refused.
    pub fn keep<T>(&mut self, step: Result<T>) -> Result<Option<T>> {
        match step {
            Ok(value) => Ok(Some(value)),
            Err(error) => {
                self.0.extend(error.into_problems()?);
                Ok(None)
            }
        }
    }

    /// A required single line, trimmed.
    pub fn text(&mut self, field: &str, text: &str) -> String {
        if text.chars().any(char::is_control) {
            self.invalid(field, "remove the line break or control character");
        }
        self.bounded(field, text, LONGEST_TEXT)
    }

    /// An optional single line; blank counts as absent.
    pub fn optional_text(&mut self, field: &str, text: Option<&str>) -> Option<String> {
        text.filter(|text| !text.trim().is_empty()).map(|text| self.text(field, text))
    }

    /// A required reason or comment, which may run over several lines.
    pub fn note(&mut self, field: &str, text: &str) -> String {
        self.bounded(field, text, LONGEST_NOTE)
    }

    /// Required text, which may run over several lines, of at most `longest` characters.
    pub fn bounded(&mut self, field: &str, text: &str, longest: usize) -> String {
        let text = text.trim();
        if text.is_empty() {
            self.add(ErrorCode::Required, field, "this cannot be blank");
        } else if text.chars().count() > longest {
            self.invalid(field, format!("shorten this to {longest} characters"));
        }
        text.to_owned()
    }

    /// An optional comment; blank counts as absent.
    pub fn optional_note(&mut self, field: &str, text: Option<&str>) -> Option<String> {
        text.filter(|text| !text.trim().is_empty()).map(|text| self.note(field, text))
    }

    /// A US phone number in any punctuation, as ten digits. Blank counts as absent.
    pub fn phone(&mut self, field: &str, text: Option<&str>) -> Option<String> {
        let digits: String = text?.chars().filter(|c| !" ()-.+".contains(*c)).collect();
        let national = digits.strip_prefix('1').filter(|rest| rest.len() == 10).unwrap_or(&digits);
        if !national.is_empty() && !crate::values::is_digits(national, 10) {
            self.invalid(field, "give ten digits, area code included");
        }
        (!national.is_empty()).then(|| national.to_owned())
    }

    /// An email address with no name or comment. Blank counts as absent.
    pub fn email(&mut self, field: &str, text: Option<&str>) -> Option<String> {
        let address = self.optional_text(field, text)?.to_lowercase();
        let is_dotted = |part: &str, marks: &str| {
            let fits = |c: char| c.is_ascii_alphanumeric() || marks.contains(c);
            part.split('.').all(|word| !word.is_empty() && word.chars().all(fits))
        };
        let parts = address.split_once('@').filter(|(_, host)| host.contains('.'));
        if !parts.is_some_and(|(user, host)| is_dotted(user, "'+-_") && is_dotted(host, "-")) {
            self.invalid(field, "give one address alone, like ana@example.org");
        }
        Some(address)
    }

    /// Compares an edit's optional `expectedVersion` with the record's.
    pub fn version(&mut self, expected: Option<i32>, actual: i32) {
        if expected.is_some_and(|expected| expected != actual) {
            let message = format!("the record is now at version {actual}; read it again and retry");
            self.add(ErrorCode::VersionConflict, "expectedVersion", message);
        }
    }

    pub fn finish(self) -> Result<()> {
        if self.0.is_empty() { Ok(()) } else { Err(Error::Refused(self.0)) }
    }

    /// Finishes, giving the value of a step passed to [`Self::keep`].
    pub fn finish_with<T>(self, kept: Option<T>) -> Result<T> {
        self.finish()?;
        kept.ok_or_else(|| Error::fault("a value is missing, yet no problem was recorded"))
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.path.is_empty() {
            true => write!(f, "{} [{}]", self.message, self.code),
            false => write!(f, "{}: {} [{}]", self.path.join("."), self.message, self.code),
        }
    }
}
