//! What a customer must send in, or chooses to: renewals, SAR 7s and reports of a change.

pub mod report;
mod service;

pub use report::{
    CustomerReport, CustomerReportId, CustomerReportKind, CustomerReportStatus, PacketType,
};
pub use service::*;
