//! What every program needs: values, calendars, dated policy, the database, access, the audit
//! trail, jobs and file intake.

pub mod access;
pub mod accounts;
pub mod app;
pub mod audit;
pub mod calendar;
pub mod clock;
pub mod db;
pub mod error;
pub mod error_code;
pub mod explained;
pub mod exports;
pub mod fonts;
pub mod idempotency;
pub mod intake;
pub mod jobs;
pub mod organizations;
pub mod policy;
pub mod remote;
pub mod setup;
pub mod values;
pub mod vault;

/// The names that nearly every entity and service uses.
pub mod prelude {
    pub use async_graphql::{InputObject, SimpleObject};
    pub use sea_orm::entity::prelude::*;
    pub use sea_orm::{Condition, QueryOrder, QuerySelect, QueryTrait};
    pub use serde::{Deserialize, Serialize};

    pub use crate::access::{Actor, Permission, Scope};
    pub use crate::accounts::UserId;
    pub use crate::app::App;
    pub use crate::db::{Connection, Guarded, Outcome, Parties, Record, Saved, Tx, unscoped};
    pub use crate::error::{Error, Problems, Result, not_found, refuse};
    pub use crate::error_code::ErrorCode;
    pub use crate::explained::{Explained, Explanation};
    pub use crate::organizations::OrganizationId;
    pub use crate::policy::Policy;
    pub use crate::values::{
        Cents, Date, Days, Document, Instant, Key, Minutes, Month, Percent, PersonId, Reference,
    };
    pub use crate::{code_enum, guarded, id, record};
}
