//! Sending an agency's verified visits to aggregators. What is to go is stored before it goes, so
//! a restart at either end loses nothing.

pub mod delivery;
pub mod destination;
mod outgoing;
mod running;
pub mod shipment;
mod staging;
mod to_hhaexchange;
mod to_sandata;

pub use delivery::{Delivery, DeliveryId, DeliveryStatus, ResendDeliveryInput};
pub use destination::{
    Destination, DestinationId, HhaDestination, RecordDestinationInput, SandataDestination,
};
pub(crate) use outgoing::{Client, Outgoing, Worker};
pub(crate) use running::run_due;
pub use shipment::{Shipment, ShipmentStatus};
