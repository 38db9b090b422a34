//! Keeping the stored months in step with the facts.

use std::collections::{BTreeSet, HashMap};

use almoner_core::jobs::{Running, Task};
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, CaseId, CaseKind, case};
use almoner_registry::people::{TieKind, tie};

use super::AbawdMonth;
use super::determine::Determiner;
use super::households::Households;
use crate::facts::{
    Book, Fact, HouseholdChild, ProgramPerson, current, household_child, program_person,
};

const CLIENTS_PER_BATCH: usize = 500;

/// Whose months may have changed.
#[derive(Default)]
pub(crate) struct Affected {
    pub people: Vec<PersonId>,
    pub cases: Vec<CaseId>,
}

impl Affected {
    /// Adds everyone who has shared a case with them, and so on outward.
    pub async fn with_households(self, db: &Connection) -> Result<Self> {
        let (mut people, mut cases) = (BTreeSet::new(), BTreeSet::new());
        let mut next = self;
        loop {
            next.people.retain(|person| people.insert(*person));
            next.cases.retain(|case| cases.insert(*case));
            if next.people.is_empty() && next.cases.is_empty() {
                return Ok(Self { people: Vec::from_iter(people), cases: Vec::from_iter(cases) });
            }
            let (new_people, new_cases) = (&next.people, &next.cases);
            let assistance =
                || unscoped::<Case>().filter(case::Column::Kind.eq(CaseKind::PublicAssistance));
            let members = [
                db.matching(
                    current::<ProgramPerson>(),
                    program_person::Column::PersonId,
                    new_people,
                )
                .await?,
                db.matching(current::<ProgramPerson>(), program_person::Column::CaseId, new_cases)
                    .await?,
            ];
            let children = [
                db.matching(
                    current::<HouseholdChild>(),
                    household_child::Column::PersonId,
                    new_people,
                )
                .await?,
                db.matching(
                    current::<HouseholdChild>(),
                    household_child::Column::CaseId,
                    new_cases,
                )
                .await?,
            ];
            let heads = [
                db.matching(assistance(), case::Column::PersonId, new_people).await?,
                db.matching(assistance(), case::Column::Id, new_cases).await?,
            ];
            let links = (members.iter().flatten().map(|member| (member.person_id, member.case_id)))
                .chain(children.iter().flatten().map(|child| (child.person_id, child.case_id)))
                .chain(heads.iter().flatten().map(|case| (case.person_id, case.id)));
            (next.people, next.cases) = links.unzip();
        }
    }
}

/// Determines every month again, and stores those that came out differently.
pub(crate) async fn redetermine(tx: &Tx, affected: Affected) -> Result<()> {
    let affected = affected.with_households(tx.db()).await?;
    let households = Households::load(tx.db(), &affected).await?;
    let determiner = Determiner {
        policy: tx.policy().await?,
        households: &households,
        this_month: tx.today().month(),
        now: tx.now(),
    };
    for people in affected.people.chunks(CLIENTS_PER_BATCH) {
        let stored = Book::<AbawdMonth>::load(tx.db(), people).await?;
        let (mut superseded, mut added) = (Vec::new(), Vec::new());
        for person in people {
            let mut months = determiner.months(*person)?;
            let mut outdated: HashMap<_, _> =
                stored.of(*person).iter().map(|old| (old.month, old)).collect();
            months.retain(|new| {
                let stands = outdated
                    .get(&new.month)
                    .is_some_and(|old| old.restated(old.days(), new.id, new.recorded_at) == *new);
                !stands || outdated.remove(&new.month).is_none()
            });
            if let Some(earliest) =
                months.iter().map(|new| new.month).chain(outdated.keys().copied()).min()
            {
                tx.log(
                    tx.event("determineAbawdMonths")
                        .about(&households.people[person])
                        .noting(format!("from {earliest}")),
                );
            }
            superseded.extend(
                outdated
                    .into_values()
                    .map(|old| AbawdMonth { superseded_at: Some(tx.now()), ..old.clone() }),
            );
            added.extend(months);
        }
        let ids = tx.reserve::<AbawdMonth>(added.len()).await?;
        added.iter_mut().zip(ids).for_each(|(month, id)| month.id = id);
        tx.save_all(&superseded).await?;
        tx.insert_all(&added).await?;
    }
    Ok(())
}

/// Runs daily. It brings in each new month, new policy rows and corrected birth dates.
#[derive(Serialize, Deserialize)]
pub struct DetermineAbawdMonths;

impl Task for DetermineAbawdMonths {
    const KIND: &str = "determine_abawd_months";
}

impl DetermineAbawdMonths {
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        let ties = unscoped::<tie::Tie>().filter(tie::Column::Kind.eq(TieKind::Client));
        let clients = ties
            .select_only()
            .column(tie::Column::PersonId)
            .distinct()
            .order_by_asc(tie::Column::PersonId);
        let clients: Vec<PersonId> = clients.into_tuple().all(job.app.db()).await?;
        job.progress.start(clients.len());
        for people in clients.chunks(CLIENTS_PER_BATCH) {
            let tx = job.app.begin(&job.actor).await?;
            tx.take_turn(crate::facts::TURN).await?;
            redetermine(&tx, Affected { people: people.to_vec(), cases: Vec::new() }).await?;
            tx.commit().await?;
            job.progress.advance(people.len());
        }
        Ok(None)
    }
}
