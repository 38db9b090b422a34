//! Requests for CalWORKs child care, and the care that is authorized.

pub mod authorization;
pub mod request;
mod service;

pub use authorization::{AuthorizeChildCareInput, ChildCareAuthorization};
pub use request::{ChildCareRequest, ChildCareStatus};
pub use service::*;
