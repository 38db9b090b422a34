//! Boundary tables and properties of the pure rules.

mod cells;
mod readers;
mod taxes;
mod time;
