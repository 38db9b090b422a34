//! Signing a document by text, by phone or by a worker's attestation.

mod ceremony;
mod delivery;
mod replies;
pub mod request;
mod service;

pub use ceremony::Signer;
pub(crate) use ceremony::{expire, withdraw_all};
pub(crate) use delivery::{follow_message, still_needs};
pub(crate) use replies::{Heard, hear_text};
pub use replies::{ReceiveSignatureCallInput, receive_call};
pub use request::{SignatureMethod, SignatureRequest, SignatureRequestId, SignatureStatus};
pub use service::*;
