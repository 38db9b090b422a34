//! People enrolled to give care.

pub mod enrollment;
pub mod exclusion;
pub mod provider;
mod roll;
mod service;
mod standing;
pub mod terms;

pub use provider::{Provider, ProviderId};
pub use roll::{NewProvider, Roll};
pub use service::*;
pub use standing::{ProviderStanding, standings};
pub use terms::{ProviderStatus, ProviderTerms};
