//! What is known of a client. Every kind of fact is recorded, superseded and withdrawn the same way.

pub mod allotment;
pub mod appraisal;
mod book;
pub mod condition;
pub mod home_visiting;
pub mod household_child;
pub mod local_wage;
pub mod program_person;
pub mod program_worker;
pub mod self_employment;
mod service;
pub mod supportive_service;
pub mod time_limit_entry;
pub mod work;
pub mod work_hours;
pub mod work_registration;
mod work_terms;
pub mod wtw_status;

use almoner_core::prelude::*;

pub use allotment::{Allotment, RecordAllotmentInput};
pub use appraisal::{Appraisal, RecordAppraisalInput};
pub(crate) use book::{Book, current};
pub use condition::{AbawdCondition, ConditionKind, RecordAbawdConditionInput};
pub use home_visiting::{HomeVisiting, RecordHomeVisitingInput, VisitedPerson};
pub use household_child::{HouseholdChild, RecordHouseholdChildInput};
pub use local_wage::{LocalMinimumWage, RecordLocalMinimumWageInput};
pub use program_person::{AidProgram, AidRole, AidStatus, ProgramPerson, RecordProgramPersonInput};
pub use program_worker::{AssignProgramWorkerInput, ProgramWorker};
pub use self_employment::{RecordSelfEmploymentIncomeInput, SelfEmploymentIncome};
pub use service::{Known, Statement, WithdrawClientFactInput, record, record_all, withdraw};
pub use supportive_service::{RecordSupportiveServiceInput, SupportiveService};
pub use time_limit_entry::{EnterTimeLimitMonthInput, TimeLimitEntry};
pub use work::{RecordWorkInput, Work, WorkKind};
pub use work_hours::{RecordWorkHoursInput, WorkHours};
pub use work_registration::{
    RecordWorkRegistrationInput, RegistrationExemption, RegistrationProgram, RegistrationStatus,
    WorkRegistration,
};
pub use work_terms::ActivityGroup;
pub use wtw_status::{RecordWtwStatusInput, WtwStatus};

type ColumnOf<R> = <<R as ModelTrait>::Entity as EntityTrait>::Column;

/// A row about one client. Facts on one topic never overlap. Declare one with `fact!`.
pub trait Fact: Guarded + Clone {
    fn person(&self) -> PersonId;
    fn person_column() -> ColumnOf<Self>;
    fn superseded_column() -> ColumnOf<Self>;
    fn has_topic_of(&self, other: &Self) -> bool;
    fn days(&self) -> Days;
    /// The same fact over other days, as a current row with this key and time.
    fn restated(&self, days: Days, id: Self::Id, recorded_at: Instant) -> Self;
    fn supersede(&mut self, at: Instant);
    fn is_current(&self) -> bool;

    fn touches(&self, month: Month) -> bool {
        self.days().overlaps(month.days())
    }
}

/// Makes an entity module's `Model` a [`Fact`]. It is `dated` (its days can be cut), `monthly`,
/// `on` one day, or `whole` (always replaced entirely). A fact of a `client` is seen by every county
/// that serves them, since the time limit follows the person; one of a `case` only by its county.
macro_rules! fact {
    ($id:ty, $when:ident $(: $day:ident)?, of: $whose:ident, topic: [$($topic:ident),*]) => {
        record!($id);
        $crate::facts::fact!(@guard $whose);

        impl $crate::facts::Fact for Model {
            fn person(&self) -> PersonId {
                self.person_id
            }

            fn person_column() -> Column {
                Column::PersonId
            }

            fn superseded_column() -> Column {
                Column::SupersededAt
            }

            fn has_topic_of(&self, other: &Self) -> bool {
                self.person_id == other.person_id $(&& self.$topic == other.$topic)*
            }

            fn supersede(&mut self, at: Instant) {
                self.superseded_at = Some(at);
            }

            fn is_current(&self) -> bool {
                self.superseded_at.is_none()
            }

            $crate::facts::fact!(@days $when $($day)?);
        }
    };
    (@guard case) => {
        guarded!(ReadBenefits, own: [], recipient: person_id);
    };
    (@guard client) => {
        impl Guarded for Model {
            const READ: Permission = Permission::ReadBenefits;

            fn within(scope: &Scope) -> Condition {
                use almoner_registry::people::{TieKind, tie};
                tie::condition(scope, Column::PersonId, Some(TieKind::Client))
            }

            fn parties(&self) -> Parties {
                Parties { recipient: Some(self.person_id), ..Parties::default() }
            }
        }
    };
    (@days dated) => {
        fn days(&self) -> Days {
            Days::new(self.starts_on, self.ends_on)
        }

        fn restated(&self, days: Days, id: Self::Id, recorded_at: Instant) -> Self {
            let (starts_on, ends_on) = (days.first, days.end());
            Self { id, starts_on, ends_on, recorded_at, superseded_at: None, ..self.clone() }
        }
    };
    (@days monthly) => {
        fn days(&self) -> Days {
            self.month.days()
        }

        $crate::facts::fact!(@uncut);
    };
    (@days on $day:ident) => {
        fn days(&self) -> Days {
            Days::new(self.$day, Some(self.$day))
        }

        $crate::facts::fact!(@uncut);
    };
    (@days whole) => {
        fn days(&self) -> Days {
            Days::UNDATED
        }

        $crate::facts::fact!(@uncut);
    };
    (@uncut) => {
        fn restated(&self, _: Days, id: Self::Id, recorded_at: Instant) -> Self {
            Self { id, recorded_at, superseded_at: None, ..self.clone() }
        }
    };
}
pub(crate) use fact;
