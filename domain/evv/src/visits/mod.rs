//! A visit holds the six elements of the 21st Century Cures Act, section 12006: the service, who
//! received it, who gave it, its date, its start and end, and where it happened.
//!
//! What was captured (the punches) is never altered. What counts (`started_at`, `ended_at`) may be
//! corrected, and every version is kept.

mod exception;
mod log;
mod punch;
mod reason;
mod time;
pub mod version;
pub mod visit;

pub use exception::{ExceptionKind, VisitException};
pub use log::{CancelVisitInput, NewVisit, VisitLog, alert_left_open};
pub use punch::{CaptureMethod, Coordinates, LocationType, Punch};
pub use reason::{OVERNIGHT, ReasonCode, ReasonOption, VisitReason, reason_options};
pub use time::minutes_by_day;
pub use version::VisitVersion;
pub use visit::{AssignmentId, Service, Visit, VisitId, VisitSource, VisitStatus};
