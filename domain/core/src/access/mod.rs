//! Access is role permissions × scope, both held as data.
//!
//! Only this module can build a [`Scope`], and a scope goes into the SQL, so pages, counts, links
//! and exports agree. A record out of scope looks missing.

mod actor;
pub mod grant;
mod permission;
pub mod role;
mod scope;

pub use actor::Actor;
pub use grant::{Grant, GrantId, GrantScope};
pub use permission::Permission;
pub use role::{Role, RoleId};
pub use scope::{Reach, Scope};
