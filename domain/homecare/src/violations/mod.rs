//! Overtime and travel violations, and the county's exceptions to the limits.

pub mod exception;
pub mod ladder;
mod notices;
mod service;
pub mod violation;

pub use exception::{GrantOvertimeExceptionInput, OvertimeException};
pub use service::*;
pub use violation::{Trigger, TriggerKind, Violation, ViolationId, ViolationStatus};
