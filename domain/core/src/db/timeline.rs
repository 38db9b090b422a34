//! Facts that hold for a run of days. They never overlap, and are superseded, not overwritten.

use std::collections::{BTreeMap, HashMap};

use super::group_by;
use crate::prelude::*;

type ColumnOf<R> = <<R as ModelTrait>::Entity as EntityTrait>::Column;

/// A row with `starts_on`, `ends_on`, `recorded_at` and `superseded_at`. See [`crate::span!`].
pub trait Span: Record {
    /// What the history is of.
    type Subject: Key;

    fn subject(&self) -> Self::Subject;
    fn subject_column() -> ColumnOf<Self>;
    fn superseded_column() -> ColumnOf<Self>;
    fn days(&self) -> Days;
    /// The same fact over other days, as a row with this key and these times.
    fn restated(&self, days: Days, id: Self::Id, recorded_at: Instant) -> Self;
    fn supersede(&mut self, at: Instant);
}

/// Makes an entity module's `Model` a [`Span`] of the subject in the named field and column.
#[macro_export]
macro_rules! span {
    ($subject:ty, $field:ident, $column:ident) => {
        impl $crate::db::timeline::Span for Model {
            type Subject = $subject;

            fn subject(&self) -> $subject {
                self.$field
            }

            fn subject_column() -> Column {
                Column::$column
            }

            fn superseded_column() -> Column {
                Column::SupersededAt
            }

            fn days(&self) -> Days {
                Days::new(self.starts_on, self.ends_on)
            }

            fn restated(&self, days: Days, id: Self::Id, recorded_at: Instant) -> Self {
                let (starts_on, ends_on) = (days.first, days.end());
                Self { id, starts_on, ends_on, recorded_at, superseded_at: None, ..self.clone() }
            }

            fn supersede(&mut self, at: Instant) {
                self.superseded_at = Some(at);
            }
        }
    };
}

/// The current spans of some subjects. Change them in memory, then [`Self::save`].
pub struct Timelines<S: Span> {
    spans: HashMap<S::Subject, Vec<S>>,
    /// What the changed subjects' spans were when loaded.
    stored: BTreeMap<S::Subject, Vec<S>>,
}

impl<S: Span> Default for Timelines<S> {
    fn default() -> Self {
        Self { spans: HashMap::new(), stored: BTreeMap::new() }
    }
}

fn over<S: Span>(span: &S, days: Days) -> S {
    span.restated(days, Key::from_number(0), Instant(chrono::DateTime::UNIX_EPOCH))
}

/// Whether two spans state the same fact, whatever their days.
fn agree<S: Span>(a: &S, b: &S) -> bool {
    over(a, a.days()) == over(b, a.days())
}

impl<S: Span> Timelines<S> {
    /// The caller has already checked that the subjects are in scope.
    pub async fn load(db: &Connection, subjects: &[S::Subject]) -> Result<Self> {
        let current = unscoped::<S>().filter(S::superseded_column().is_null());
        Ok(Self::from_rows(db.matching(current, S::subject_column(), subjects).await?))
    }

    pub fn from_rows(mut rows: Vec<S>) -> Self {
        rows.sort_by_key(|span| span.days().first);
        Self { spans: group_by(rows, S::subject), stored: BTreeMap::new() }
    }

    /// In date order.
    pub fn of(&self, subject: S::Subject) -> &[S] {
        self.spans.get(&subject).map_or(&[], Vec::as_slice)
    }

    pub fn on(&self, subject: S::Subject, day: Date) -> Option<&S> {
        self.of(subject).iter().find(|span| span.days().contains(day))
    }

    /// Whether the span's fact is already recorded for every one of its days.
    pub fn holds(&self, span: &S) -> bool {
        let agreeing = self.of(span.subject()).iter().filter(|other| agree(*other, span));
        let covered: i64 =
            agreeing.filter_map(|s| s.days().overlap(span.days())).map(Days::count).sum();
        covered == span.days().count()
    }

    fn replace(&mut self, span: S) -> Outcome {
        if self.holds(&span) {
            return Outcome::Unchanged;
        }
        let start = span.days().first;
        let corrects = self.of(span.subject()).iter().any(|other| other.days().first == start);
        self.cut(span.subject(), span.days());
        self.add(span);
        if corrects { Outcome::Updated } else { Outcome::Added }
    }

    /// The span, ended on the eve of the next recorded one if it has no end of its own. This is
    /// what "from this date" means when a later change is already known.
    pub fn until_next(&self, span: S) -> S {
        let days = span.days();
        let next = self.of(span.subject()).iter().find(|other| other.days().first > days.first);
        match (days.end(), next) {
            (None, Some(next)) => {
                over(&span, Days { last: next.days().first.plus_days(-1), ..days })
            }
            _ => span,
        }
    }

    /// Withdraws whatever is recorded for `days`.
    pub fn cut(&mut self, subject: S::Subject, days: Days) {
        let spans = self.spans.entry(subject).or_default();
        self.stored.entry(subject).or_insert_with(|| spans.clone());
        for span in std::mem::take(spans) {
            let had = span.days();
            if !had.overlaps(days) {
                spans.push(span);
                continue;
            }
            if had.first < days.first {
                spans.push(over(&span, Days { last: days.first.plus_days(-1), ..had }));
            }
            if had.last > days.last {
                spans.push(over(&span, Days { first: days.last.plus_days(1), ..had }));
            }
        }
    }

    fn add(&mut self, span: S) {
        let spans = self.spans.entry(span.subject()).or_default();
        let position = spans.partition_point(|other| other.days().first < span.days().first);
        spans.insert(position, over(&span, span.days()));
    }

    /// Supersedes the rows that no longer stand, and adds the new ones.
    pub async fn save(&mut self, tx: &Tx) -> Result<()> {
        let stored = std::mem::take(&mut self.stored);
        let is_new = |span: &S| span.id().number() == 0;
        let count =
            stored.keys().flat_map(|subject| self.of(*subject)).filter(|s| is_new(s)).count();
        let mut ids = tx.reserve::<S>(count).await?.into_iter();
        let (mut superseded, mut added) = (Vec::new(), Vec::new());
        for (subject, before) in stored {
            let spans = self.spans.entry(subject).or_default();
            for mut old in before {
                if !spans.iter().any(|span| span.id() == old.id()) {
                    old.supersede(tx.now());
                    superseded.push(old);
                }
            }
            for (span, id) in spans.iter_mut().filter(|span| is_new(span)).zip(&mut ids) {
                *span = span.restated(span.days(), id, tx.now());
                added.push(span.clone());
            }
        }
        tx.save_all(&superseded).await?;
        tx.insert_all(&added).await
    }

    /// Records a fact for its days, in place of whatever was recorded for them, and audits it
    /// under `owner`.
    pub fn put(&mut self, tx: &Tx, action: &'static str, owner: &impl Guarded, span: S) -> Outcome {
        let before = self.on(span.subject(), span.days().first).map(|old| over(old, old.days()));
        let after = over(&span, span.days());
        let outcome = self.replace(span);
        if outcome != Outcome::Unchanged {
            tx.log(tx.event(action).about(owner).restating(before.as_ref(), &after));
        }
        outcome
    }

    /// Changes what is recorded within `days`. Days with nothing recorded stay so.
    pub fn amend(
        &mut self,
        tx: &Tx,
        action: &'static str,
        owner: &impl Guarded,
        (subject, days): (S::Subject, Days),
        change: impl Fn(&mut S),
    ) -> Outcome {
        let within = |span: &S| span.days().overlap(days).map(|shared| over(span, shared));
        let parts: Vec<S> = self.of(subject).iter().filter_map(within).collect();
        let outcomes = parts.into_iter().map(|mut part| {
            change(&mut part);
            self.put(tx, action, owner, part).min(Outcome::Updated)
        });
        outcomes.max().unwrap_or(Outcome::Unchanged)
    }
}
