//! Appointments, the times that are free for one, and their copies in Outlook.

pub mod appointment;
pub mod calendar;
mod missed;
mod service;
mod slots;

pub use appointment::{
    Appointment, AppointmentId, AppointmentMode, AppointmentStatus, AppointmentStep,
    AppointmentType, FollowUp,
};
pub use missed::{RecordMissedInterviewClosureInput, record_closure};
pub use service::*;
pub use slots::*;
