//! Everything on record about some whole households.

use std::collections::HashMap;

use almoner_core::db::{by_id, group_by};
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_registry::cases::Program;
use almoner_registry::cases::{Case, CaseId};
use almoner_registry::people::Person;

use super::Affected;
use crate::facts::*;

pub(super) struct Households {
    pub people: HashMap<PersonId, Person>,
    pub cases: HashMap<CaseId, Case>,
    pub counties: Counties,
    pub programs: Book<ProgramPerson>,
    pub registrations: Book<WorkRegistration>,
    pub conditions: Book<AbawdCondition>,
    pub work: Book<Work>,
    pub hours: Book<WorkHours>,
    pub incomes: Book<SelfEmploymentIncome>,
    pub entries: Book<TimeLimitEntry>,
    /// Under the head of each household.
    pub wages: Book<LocalMinimumWage>,
    pub allotments: Book<Allotment>,
    members: HashMap<CaseId, Vec<PersonId>>,
    children: HashMap<CaseId, Vec<HouseholdChild>>,
}

impl Households {
    pub async fn load(db: &Connection, Affected { people, cases }: &Affected) -> Result<Self> {
        let programs = Book::<ProgramPerson>::load(db, people).await?;
        let mut members: HashMap<CaseId, Vec<PersonId>> = HashMap::new();
        for member in people.iter().flat_map(|person| programs.of(*person)) {
            let listed = members.entry(member.case_id).or_default();
            if !listed.contains(&member.person_id) {
                listed.push(member.person_id);
            }
        }
        let children = db
            .matching(current::<HouseholdChild>(), household_child::Column::CaseId, cases)
            .await?;
        Ok(Self {
            people: by_id(db.matching(unscoped::<Person>(), Person::id_column(), people).await?),
            cases: by_id(db.matching(unscoped::<Case>(), Case::id_column(), cases).await?),
            counties: Counties::load(db).await?,
            programs,
            registrations: Book::load(db, people).await?,
            conditions: Book::load(db, people).await?,
            work: Book::load(db, people).await?,
            hours: Book::load(db, people).await?,
            incomes: Book::load(db, people).await?,
            entries: Book::load(db, people).await?,
            wages: Book::load(db, people).await?,
            allotments: Book::load(db, people).await?,
            members,
            children: group_by(children, |child| child.case_id),
        })
    }

    /// Their CalFresh membership in a month. Of two, a transitional one, or else the later.
    pub fn membership(&self, person: PersonId, month: Month) -> Option<&ProgramPerson> {
        let memberships = self
            .programs
            .of(person)
            .iter()
            .filter(|member| member.touches(month) && member.is_calfresh_member());
        memberships
            .max_by_key(|member| (member.program == Program::Tcf, member.starts_on, member.id))
    }

    pub fn members(&self, case: CaseId, month: Month) -> impl Iterator<Item = &ProgramPerson> {
        let people = self.members.get(&case).into_iter().flatten();
        people
            .filter_map(move |person| self.membership(*person, month))
            .filter(move |member| member.case_id == case)
    }

    pub fn children(&self, case: CaseId, month: Month) -> impl Iterator<Item = &HouseholdChild> {
        self.children.get(&case).into_iter().flatten().filter(move |child| child.touches(month))
    }

    pub fn entry(&self, person: PersonId, month: Month) -> Option<&TimeLimitEntry> {
        self.entries.of(person).iter().find(|entry| entry.month == month)
    }
}
