//! The one test binary, so that DataFusion is linked once.
//!
//! Scenarios use the real router and database, and a clock that moves only when told. They run on
//! SQLite, or on PostgreSQL when `ALMONER_TEST_POSTGRES_URL` is set.

mod cases;
mod rules;
mod scenarios;
mod standing;
mod support;
