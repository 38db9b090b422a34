//! From need to hours. Nothing here reads the database or the clock.

mod checks;
pub mod deadlines;
pub mod funding;
mod hours;
mod lines;
mod needs;
mod services;

pub use checks::check;
pub use hours::{Hours, hours};
pub use lines::{Guideline, LineHours, domestic_share};
pub use needs::{Home, Housemate, Needs, ParamedicalOrder, Rank, Rooms, ServiceLine};
pub use services::{Function, Service};
