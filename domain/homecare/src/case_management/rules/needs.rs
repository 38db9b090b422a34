//! What a social worker finds in the home.

use almoner_core::prelude::*;

use super::{Function, Service};
use crate::assignments::Relationship;

/// The findings of an assessment.
#[derive(
    Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject,
)]
#[graphql(name = "AssessedNeeds", input_name = "AssessedNeedsInput")]
pub struct Needs {
    /// A rank for each of the 14 functions.
    #[graphql(default)]
    pub ranks: Vec<Rank>,
    /// A line for each service that is needed.
    #[graphql(default)]
    pub lines: Vec<ServiceLine>,
    /// The home, and who shares it.
    #[graphql(default)]
    pub home: Home,
    /// The order without which `PARAMEDICAL` has no time.
    pub paramedical_order: Option<ParamedicalOrder>,
    /// The last day of the physician's evaluation on file.
    pub evaluation_expires_on: Option<Date>,
    /// Whether the recipient takes the restaurant allowance in place of meal services.
    #[graphql(default)]
    pub restaurant_allowance: bool,
    /// Whether the recipient is to be paid in advance, and pay their providers.
    #[graphql(default)]
    pub advance_pay: bool,
    /// Monthly time that a county contractor gives. Individual providers have the rest.
    #[graphql(default)]
    pub contractor_minutes: Minutes,
    /// Monthly time that a county homemaker gives.
    #[graphql(default)]
    pub homemaker_minutes: Minutes,
}

/// How much help someone needs with one function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(name = "FunctionRank", input_name = "FunctionRankInput")]
pub struct Rank {
    /// The function.
    pub function: Function,
    /// 1 for none, 2 prompting, 3 some, 4 much, 5 total and 6 paramedical.
    pub rank: i32,
}

/// The need for one service.
#[derive(
    Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject,
)]
#[graphql(name = "AssessedService", input_name = "AssessedServiceInput")]
pub struct ServiceLine {
    /// The service.
    pub service: Service,
    /// The time that the task takes, for everyone who shares it.
    #[graphql(default)]
    pub need_minutes: Minutes,
    /// Makes `needMinutes` a day's time, needed on this many days a week.
    pub days_per_week: Option<i32>,
    /// How many people share it, the recipient included. By default it comes from `home`. For
    /// supervision, how many recipients in the home are supervised.
    pub shared_by: Option<i32>,
    /// The recipient's time that another source covers.
    #[graphql(default)]
    pub alternative_minutes: Minutes,
    /// What someone gives unpaid.
    #[graphql(default)]
    pub voluntary_minutes: Minutes,
    /// What the recipient declines.
    #[graphql(default)]
    pub refused_minutes: Minutes,
    /// Why the need is outside the guideline.
    pub justification: Option<String>,
    /// Its first day, if it is time-limited. For a one-time service, any day of its month.
    pub starts_on: Option<Date>,
    /// Its last day, if it is time-limited.
    pub ends_on: Option<Date>,
}

/// Where a recipient lives.
#[derive(
    Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject,
)]
#[graphql(name = "AssessedHome", input_name = "AssessedHomeInput")]
pub struct Home {
    /// With these, `DOMESTIC` is shared room by room.
    pub rooms: Option<Rooms>,
    /// Whether laundry must be taken out.
    #[graphql(default)]
    pub is_laundry_off_site: bool,
    /// Everyone else who lives there.
    #[graphql(default)]
    pub housemates: Vec<Housemate>,
}

/// A count of a home's rooms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(name = "RoomCount", input_name = "RoomCountInput")]
pub struct Rooms {
    /// All of them.
    pub all: i32,
    /// Those that only the recipient uses.
    pub sole: i32,
    /// Those that the recipient shares.
    pub common: i32,
}

/// Someone who lives with a recipient.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "HousemateInput")]
pub struct Housemate {
    /// Their date of birth. A young child is not counted as sharing.
    pub birth_date: Date,
    /// What they are to the recipient.
    pub relationship: Relationship,
    /// Whether they share meals.
    #[graphql(default)]
    pub shares_meals: bool,
    /// Whether they share laundry.
    #[graphql(default)]
    pub shares_laundry: bool,
    /// Whether they share shopping and errands.
    #[graphql(default)]
    pub shares_shopping: bool,
}

/// A licensed professional's order for paramedical care.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "ParamedicalOrderInput")]
pub struct ParamedicalOrder {
    /// Who signed it.
    pub signed_by: String,
    /// When.
    pub signed_on: Date,
    /// Its last day. An event is raised after it, and the hours go on.
    pub expires_on: Option<Date>,
}

impl Needs {
    pub fn line(&self, service: Service) -> Option<&ServiceLine> {
        self.lines.iter().find(|line| line.service == service)
    }

    pub(super) fn rank(&self, function: Function) -> Option<i32> {
        self.ranks.iter().find(|ranked| ranked.function == function).map(|ranked| ranked.rank)
    }

    /// The time that the county gives itself, or by contract.
    pub fn county_minutes(&self) -> Minutes {
        self.contractor_minutes + self.homemaker_minutes
    }
}

impl ServiceLine {
    /// The days that it covers, in an assessment that starts on a day.
    pub fn days(&self, assessed_from: Date) -> Days {
        let first = self.starts_on.unwrap_or(assessed_from);
        if self.service.is_one_time() {
            first.month().days()
        } else {
            Days::new(first, self.ends_on)
        }
    }
}

impl Housemate {
    pub(super) fn shares(&self, service: Service) -> bool {
        match service {
            Service::Domestic => true,
            Service::MealPrep | Service::MealCleanup => self.shares_meals,
            Service::Laundry => self.shares_laundry,
            Service::FoodShopping | Service::Errands => self.shares_shopping,
            _ => false,
        }
    }
}
