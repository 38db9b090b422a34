//! Running reports on a calendar, and delivering them.
//!
//! Each day on which a schedule falls makes one [`ReportDelivery`], which a unique index keeps
//! single. It runs and is sent as the schedule's owner, with the grants that they hold then.

mod courier;
pub mod delivery;
pub mod destination;
mod folder;
mod frequency;
pub mod schedule;
mod scheduler;
mod sftp;

pub use courier::DeliverReport;
pub use delivery::{DeliveryStatus, ReportDelivery, ReportDeliveryId};
pub use destination::{ReportDestination, ReportDestinationId};
pub use frequency::Frequency;
pub use schedule::{ReportSchedule, ReportScheduleId};
pub use scheduler::queue_due;

/// Why a file was not delivered.
enum Trouble {
    /// Another try may work.
    Passing(String),
    /// Someone must put it right.
    Lasting(String),
}

impl Trouble {
    fn name_taken(name: &str) -> Self {
        Self::Lasting(format!(
            "a different file called {name} is already there; move it, and retry"
        ))
    }
}

impl From<almoner_core::error::Error> for Trouble {
    fn from(error: almoner_core::error::Error) -> Self {
        match &error {
            almoner_core::error::Error::Fault(cause) => {
                tracing::error!(%cause, "a report delivery failed");
                Self::Passing("the server failed; its log has the cause".into())
            }
            _ => Self::Lasting(error.message()),
        }
    }
}
