//! Boundary tables and properties of the pure rules.

mod cells;
mod readers;
mod small_cells;
mod taxes;
mod time;
