//! Local accounts: users, their passwords and their sessions.

pub mod password;
pub mod session;
pub mod sign_in;
pub mod user;

pub use user::{User, UserId};
