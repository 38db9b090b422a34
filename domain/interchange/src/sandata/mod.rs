//! Sandata-style JSON. The protocol is that of Sandata's Specification User Guide for the EVV
//! Vendor REST API, v1.3; the fields are those of the states' specifications.

mod answer;
mod california;
mod directory;
mod exceptions;
mod fields;
mod finishing;
mod people;
mod profile;
mod reading;
mod records;
mod request;
mod visits;
pub(crate) mod writing;
mod zones;

pub use answer::Answer;
pub(crate) use answer::{DUPLICATE_CODE, WAIT};
pub(crate) use finishing::finish_requests;

pub use profile::{PartnerService, SandataSettings};
pub(crate) use request::MOST_RECORDS;
pub use request::{Caller, LARGEST_BODY, Route};
