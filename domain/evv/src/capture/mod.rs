//! Clock events at an agency. Every one is kept, and the visits follow from them whatever the
//! order in which they arrive. What is doubtful becomes an exception, never a refusal.

pub mod clock_event;
mod pairing;
mod service;

pub use clock_event::{ClockDirection, ClockEvent, ClockEventId};
pub(crate) use pairing::days_of;
pub use service::{RecordClockEventInput, record};
