//! The current facts of one kind, changed in memory and saved as a set.

use std::collections::{BTreeMap, HashMap};

use almoner_core::db::group_by;
use almoner_core::prelude::*;

use super::Fact;

pub fn current<F: Fact>() -> Select<F::Entity> {
    unscoped::<F>().filter(F::superseded_column().is_null()).order_by_asc(F::id_column())
}

pub struct Book<F: Fact> {
    facts: HashMap<PersonId, Vec<F>>,
    /// In key order, so that a row is superseded before its successor meets the unique index.
    changed: BTreeMap<F::Id, F>,
}

impl<F: Fact> Book<F> {
    /// A fact takes one key, and so does each end left of a fact that it cuts in two.
    pub const KEYS_PER_FACT: usize = 3;

    /// The caller has already checked that the people are in scope.
    pub async fn load(db: &Connection, people: &[PersonId]) -> Result<Self> {
        let facts = db.matching(current::<F>(), F::person_column(), people).await?;
        Ok(Self { facts: group_by(facts, F::person), changed: BTreeMap::new() })
    }

    pub fn of(&self, person: PersonId) -> &[F] {
        self.facts.get(&person).map_or(&[], Vec::as_slice)
    }

    /// Records a fact, and gives it with the one that held on its first day. It replaces one on
    /// its topic that starts the same day, and cuts into any other. A fact with no end runs until
    /// the next, whichever is recorded first.
    pub fn put(&mut self, fact: &F, ids: &[F::Id], now: Instant) -> (Saved<F>, Option<F>) {
        let facts = self.facts.entry(fact.person()).or_default();
        let mut days = fact.days();
        let starts = facts.iter().filter(|old| old.has_topic_of(fact)).map(|old| old.days().first);
        if let (None, Some(next)) = (days.end(), starts.filter(|start| *start > days.first).min()) {
            days.last = next.plus_days(-1);
        }
        let new = fact.restated(days, ids[0], now);
        if let Some(same) = facts.iter().find(|old| old.restated(old.days(), ids[0], now) == new) {
            return (Saved { record: same.clone(), outcome: Outcome::Unchanged }, None);
        }

        let displaced: Vec<_> = facts
            .extract_if(.., |old| old.has_topic_of(fact) && old.days().overlaps(days))
            .collect();
        let before = displaced.iter().find(|old| old.days().contains(days.first)).cloned();
        let (mut added, mut outcome) = (vec![new.clone()], Outcome::Added);
        for mut old in displaced {
            let had = old.days();
            if had.first < days.first {
                added.push(old.restated(
                    Days { last: days.first.plus_days(-1), ..had },
                    ids[1],
                    now,
                ));
            }
            if had.first == days.first {
                outcome = Outcome::Updated;
            } else if had.end().is_some_and(|end| end > days.last) {
                added.push(old.restated(
                    Days { first: days.last.plus_days(1), ..had },
                    ids[2],
                    now,
                ));
            }
            old.supersede(now);
            self.changed.insert(old.id(), old);
        }
        self.changed.extend(added.iter().map(|fact| (fact.id(), fact.clone())));
        facts.extend(added);
        (Saved { record: new, outcome }, before)
    }

    /// Ends a person's facts that `is_ended` picks on the eve of a day, and withdraws later ones.
    pub async fn end_before(
        &mut self,
        tx: &Tx,
        (person, day): (PersonId, Date),
        is_ended: impl Fn(&F) -> bool + Send,
    ) -> Result<()> {
        let facts = self.facts.entry(person).or_default();
        let ended: Vec<_> =
            facts.extract_if(.., |old| is_ended(old) && old.days().last >= day).collect();
        for mut old in ended {
            if old.days().first < day {
                let days = Days { last: day.plus_days(-1), ..old.days() };
                let kept = old.restated(days, tx.next_id::<F>().await?, tx.now());
                self.changed.insert(kept.id(), kept.clone());
                facts.push(kept);
            }
            old.supersede(tx.now());
            self.changed.insert(old.id(), old);
        }
        Ok(())
    }

    /// [`Self::put`], for one fact that the caller audits.
    pub async fn add(&mut self, tx: &Tx, fact: &F) -> Result<Saved<F>> {
        Ok(self.put(fact, &tx.reserve::<F>(Self::KEYS_PER_FACT).await?, tx.now()).0)
    }

    pub async fn save(self, tx: &Tx) -> Result<()> {
        tx.save_all(&self.changed.into_values().collect::<Vec<_>>()).await
    }
}
