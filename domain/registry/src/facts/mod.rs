//! Dated facts about a client, which are superseded and never overwritten.

mod book;

use almoner_core::prelude::*;

pub use book::{Book, current};

/// Taken by every change to a client's facts. A change reaches everyone who has shared a case with
/// them, who cannot be locked in order because they are not known until read.
pub const TURN: &str = "client_facts";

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
#[macro_export]
macro_rules! fact {
    ($id:ty, $when:ident $(: $day:ident)?, of: $whose:ident, topic: [$($topic:ident),*]) => {
        record!($id);
        $crate::fact!(@guard $whose);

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

            $crate::fact!(@days $when $($day)?);
        }
    };
    (@guard case) => {
        guarded!(ReadBenefits, own: [], recipient: person_id);
    };
    (@guard client) => {
        impl Guarded for Model {
            const READ: Permission = Permission::ReadBenefits;

            fn within(scope: &Scope) -> Condition {
                use $crate::people::{TieKind, tie};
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

        $crate::fact!(@uncut);
    };
    (@days on $day:ident) => {
        fn days(&self) -> Days {
            Days::new(self.$day, Some(self.$day))
        }

        $crate::fact!(@uncut);
    };
    (@days whole) => {
        fn days(&self) -> Days {
            Days::UNDATED
        }

        $crate::fact!(@uncut);
    };
    (@uncut) => {
        fn restated(&self, _: Days, id: Self::Id, recorded_at: Instant) -> Self {
            Self { id, recorded_at, superseded_at: None, ..self.clone() }
        }
    };
}
