//! A county's caseworker positions, to which programs are assigned.

mod category;
mod import;
mod service;
pub mod worker;

pub use category::TaskCategory;
pub use import::WorkerImporter;
pub use service::{RecordWorkerInput, WorkersByNumber, record};
pub use worker::{Worker, WorkerId};
