//! Boundary tables and properties of the pure rules.

mod cells;
mod taxes;
mod time;
