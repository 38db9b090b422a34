//! People and their cases: one row per human, whatever programs they are in.

pub mod cases;
pub mod events;
pub mod facts;
pub mod people;
pub mod workers;
