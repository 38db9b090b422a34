//! A county's caseworker positions, to which programs are assigned.

mod import;
mod service;
pub mod worker;

pub use import::WorkerImporter;
pub use service::{RecordWorkerInput, WorkersByNumber, record};
pub use worker::{Worker, WorkerId};
