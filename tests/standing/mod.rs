//! Tests that fail when a feature forgets a convention.

mod column_classes;
mod isolation;
mod role_matrix;
mod schema;
mod statement_count;
