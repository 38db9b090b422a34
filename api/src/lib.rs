//! The `almoner` binary: command line, HTTP and GraphQL. Everything here is thin, and calls the
//! same services.

#![recursion_limit = "512"]

pub mod cli;
pub mod demo;
pub mod graphql;
pub mod http;
mod joint;
pub mod system;
