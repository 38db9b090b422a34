use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;

use super::{Known, Statement, fact};

pub use Model as HomeVisiting;

id!(HomeVisitingId, "HomeVisiting");

/// Someone whom an offer of home visiting is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, InputObject)]
#[graphql(name = "VisitedPersonInput")]
pub struct VisitedPerson {
    /// The client.
    pub person_id: PersonId,
    /// The day of their first visit, once there has been one.
    pub first_visit_on: Option<Date>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "home_visiting")]
#[graphql(name = "HomeVisitingFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: HomeVisitingId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The day of the offer.
    pub offered_on: Date,
    /// Whether the family accepted it.
    pub is_accepted: bool,
    /// The first day in the program.
    pub starts_on: Option<Date>,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
    #[graphql(skip)]
    pub people: Document<Vec<VisitedPerson>>,
    /// When this was recorded.
    pub recorded_at: Instant,
    /// When it was replaced or withdrawn.
    pub superseded_at: Option<Instant>,
}

fact!(HomeVisitingId, on: offered_on, of: case, topic: [case_id]);

impl HomeVisiting {
    fn enrolled(&self) -> Option<Days> {
        self.starts_on.map(|first| Days::new(first, self.ends_on))
    }
}

/// An offer of the CalWORKs Home Visiting Program, and what came of it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordHomeVisitingInput {
    /// The public assistance case.
    pub case_id: CaseId,
    /// The day of the offer. Giving a day that has one corrects it.
    pub offered_on: Date,
    /// Whether the family accepted it.
    pub is_accepted: bool,
    /// The first day in the program. Required if they accepted.
    pub starts_on: Option<Date>,
    /// The last day.
    pub ends_on: Option<Date>,
    /// Whom it is for: at least one client.
    pub people: Vec<VisitedPerson>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl Statement for RecordHomeVisitingInput {
    type Fact = HomeVisiting;
    const ACTION: &str = "recordHomeVisiting";
    const BEARS_ON_TIME_LIMIT: bool = false;

    fn people(&self) -> Vec<PersonId> {
        self.people.iter().map(|visited| visited.person_id).collect()
    }

    fn case(&self) -> Option<CaseId> {
        Some(self.case_id)
    }

    fn check(self, known: &Known<'_>) -> Result<HomeVisiting> {
        let Self { case_id, offered_on, is_accepted, starts_on, ends_on, mut people, .. } = self;
        let mut problems = Problems::default();
        problems.keep(known.has_come(Some(offered_on), "offeredOn"))?;
        people.sort_by_key(|visited| visited.person_id);
        if people.is_empty() {
            problems.add(ErrorCode::Required, "people", "name at least one person");
        }
        if people.windows(2).any(|pair| pair[0].person_id == pair[1].person_id) {
            problems.invalid("people", "someone is named twice; keep one");
        }
        for visited in &people {
            problems.keep(known.clients.get(visited.person_id, "people"))?;
            problems.keep(known.has_come(visited.first_visit_on, "people"))?;
        }
        let first_visit = people.iter().filter_map(|visited| visited.first_visit_on).min();
        match (is_accepted, starts_on) {
            (true, None) => {
                problems.add(
                    ErrorCode::Required,
                    "startsOn",
                    "an accepted offer needs its first day",
                );
            }
            (true, Some(first)) => {
                problems.keep(Days::checked(first, ends_on))?;
                if first < offered_on {
                    problems.invalid(
                        "startsOn",
                        format!("this is before the offer, {offered_on}; correct one of them"),
                    );
                }
                let mut visits = people.iter().filter_map(|visited| visited.first_visit_on);
                if visits.any(|visit| !Days::new(first, ends_on).contains(visit)) {
                    problems.invalid(
                        "people",
                        "a first visit is before the start or after the end; correct one of them",
                    );
                }
            }
            (false, _) if starts_on.or(ends_on).or(first_visit).is_some() => {
                problems.invalid(
                    "isAccepted",
                    "a declined offer has no start, end or visit; leave them out",
                );
            }
            (false, _) => {}
        }
        let case = problems.keep(known.case(case_id))?;
        let case = problems.finish_with(case)?;
        Ok(HomeVisiting {
            id: Default::default(),
            organization_id: case.organization_id,
            case_id,
            person_id: case.person_id,
            offered_on,
            is_accepted,
            starts_on,
            ends_on,
            people: Document(people),
            recorded_at: known.now,
            superseded_at: None,
        })
    }

    fn check_beside(offer: &HomeVisiting, others: &[HomeVisiting]) -> Result<()> {
        let overlaps = |other: &&HomeVisiting| {
            other.case_id == offer.case_id
                && other.offered_on != offer.offered_on
                && offer.enrolled().zip(other.enrolled()).is_some_and(|(a, b)| a.overlaps(b))
        };
        others.iter().find(overlaps).map_or(Ok(()), |other| {
            let message = format!(
                "these days overlap those of the offer of {}; end that one first",
                other.offered_on
            );
            Err(refuse(ErrorCode::Conflict, "startsOn", message))
        })
    }
}
