//! One outbox for texts, emails, calendar changes and state transactions. A message is written
//! with its event and delivered later, so an outage never fails a worker's save.

mod courier;
mod inbound;
pub mod message;
mod outbox;
pub mod preference;
mod service;

pub use courier::Courier;
pub use inbound::*;
pub use message::{
    Message, MessageChannel, MessageDirection, MessageId, MessageReason, MessageStatus,
    ReplyOutcome, Suppression,
};
pub(crate) use outbox::{CODE_MASK, Outreach, tell_of_posting};
pub use preference::{ContactPreference, SetContactPreferenceInput};
pub use service::*;
