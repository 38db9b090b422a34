//! Applications, from the counter to the decision. What aid follows is each program's business.

pub mod application;
mod service;

pub use application::{
    Application, ApplicationId, ApplicationStatus, ApplicationType, AppliedProgram, Channel,
};
pub use service::*;
