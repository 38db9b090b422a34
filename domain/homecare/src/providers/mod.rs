//! People enrolled to give care.

pub mod provider;
mod roll;
mod service;
pub mod terms;

pub use provider::{Provider, ProviderId};
pub use roll::{NewProvider, Roll};
pub use service::*;
pub use terms::{ProviderStatus, ProviderTerms};
