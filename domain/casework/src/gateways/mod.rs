//! The outside services that carry messages: SMTP, a Twilio-compatible carrier and Microsoft Graph.

mod adapters;
mod carrier;
mod graph;
mod outlook;
mod setback;
pub mod settings;
mod smtp;

pub use adapters::Adapters;
pub use carrier::{Callback, Carrier};
pub use graph::Graph;
pub(crate) use graph::GraphClient;
pub use outlook::OutlookEvent;
pub(crate) use outlook::{EventDetails, Span};
pub(crate) use setback::Setback;
pub use settings::{Gateways, SetGatewaysInput};
pub use smtp::Smtp;
