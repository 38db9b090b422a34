//! What a county's workers do all day, built once for every program: tasks, approvals, the journal,
//! documents, signatures, messages, appointments and transfers.
//!
//! Whatever changes a case's records locks the case first.

pub mod actions;
pub mod applications;
pub mod appointments;
pub mod approvals;
pub mod cases;
pub mod child_care;
pub mod county;
pub mod customer_reports;
pub mod documents;
pub mod gateways;
pub mod imports;
pub mod journal;
pub mod messages;
pub mod notices;
pub mod policy;
pub mod records;
pub mod signatures;
pub mod sweep;
pub mod tasks;
pub mod transfers;

mod prelude {
    pub use almoner_core::prelude::*;
    pub use almoner_registry::cases::{AidStatus, Case, CaseId, CaseKind, Program};
    pub use almoner_registry::people::{Address, Person};
    pub use almoner_registry::workers::{TaskCategory, Worker, WorkerId};
    pub use futures::future::BoxFuture;

    pub use crate::county::County;
    pub(crate) use crate::records::*;
}
