//! Public assistance: who is eligible and for how much, issuing and recovering it, the work rules,
//! and Welfare-to-Work's supportive services.
//!
//! Whatever changes a case locks it first, and only then takes the turn for clients' facts.

pub mod abawd;
pub mod auxiliary;
pub mod calfresh;
pub mod capi;
pub mod daily;
pub mod determinations;
pub mod disasters;
pub mod et;
pub mod facts;
pub mod imports;
pub mod issuances;
pub mod policy;
pub mod programs;
pub mod recovery;
pub mod sites;
pub mod support;
pub mod transfers;
pub mod vendors;

mod prelude {
    pub use almoner_casework::county::County;
    pub use almoner_casework::records::{
        add, day_so_far, lock_case, read, read_optional, us_date, work_on, wrong_status,
    };
    pub use almoner_core::prelude::*;
    pub use almoner_registry::cases::{AidRole, AidStatus, Case, CaseId, Program, ProgramPerson};
    pub use almoner_registry::facts::{Book, Fact, TURN, current};
    pub use almoner_registry::people::Person;
    pub use futures::future::BoxFuture;
}
