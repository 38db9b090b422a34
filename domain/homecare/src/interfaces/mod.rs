//! The one outbox and one inbox through which IHSS facts are exchanged with other systems.
//!
//! An outbound message commits with the change that it tells of, and waits until its partner
//! acknowledges it. An inbound one is stored under its partner's key and then applied by the same
//! service that a worker's entry goes through. A unique index makes both once-only.

mod fact;
pub mod inbox;
pub mod message;
pub mod outbox;
pub mod partner;

pub use fact::{CaseNews, Content, FactKind, InboundFact, NewsKind};
pub use inbox::ApplyInterfaceMessages;
pub use message::{Direction, InterfaceMessage, InterfaceMessageId, MessageStatus};
pub use partner::{InterfacePartner, InterfacePartnerId};

/// The versions of the messages that this release reads and writes.
const VERSIONS: &[i32] = &[1];

/// Taken by whatever changes a message's status, or a partner's switch.
const TURN: &str = "interfaces";
