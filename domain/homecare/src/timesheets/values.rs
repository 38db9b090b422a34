//! What a timesheet holds: its days, its earnings and its history.

use almoner_core::prelude::*;
use async_graphql::ComplexObject;

use super::TimesheetStatus;

/// One day on a timesheet.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "TimesheetDay", complex)]
pub struct Day {
    /// The day.
    pub date: Date,
    /// Time on the day's visits.
    pub visit_minutes: Minutes,
    /// A total entered by hand, which is claimed instead of the visits.
    pub entered_minutes: Option<Minutes>,
    /// Travel claimed, from another recipient to this one.
    pub travel_minutes: Minutes,
    /// Service that is paid, after any cutback. Zero until the sheet is judged.
    pub payable_minutes: Minutes,
    /// Travel that is paid, after any cutback. Zero until the sheet is judged.
    pub payable_travel_minutes: Minutes,
    /// The wage that prices it.
    pub hourly_wage: Option<Cents>,
}

#[ComplexObject]
impl Day {
    /// Service claimed: the entered total if there is one, otherwise the visits.
    async fn claimed_minutes(&self) -> Minutes {
        self.claimed()
    }
}

impl Day {
    pub fn blank(date: Date) -> Self {
        let none = Minutes::ZERO;
        Self {
            date,
            visit_minutes: none,
            entered_minutes: None,
            travel_minutes: none,
            payable_minutes: none,
            payable_travel_minutes: none,
            hourly_wage: None,
        }
    }

    pub fn claimed(&self) -> Minutes {
        self.entered_minutes.unwrap_or(self.visit_minutes)
    }

    /// Payable service and travel together.
    pub fn worked(&self) -> Minutes {
        self.payable_minutes + self.payable_travel_minutes
    }

    /// The claim alone, as it was before being judged.
    pub fn unjudged(&self) -> Self {
        Self {
            payable_minutes: Minutes::ZERO,
            payable_travel_minutes: Minutes::ZERO,
            hourly_wage: None,
            ..self.clone()
        }
    }
}

code_enum! {
    /// A kind of pay.
    pub enum EarningKind {
        /// Service at the hourly wage, overtime hours included.
        Service,
        /// Travel at the hourly wage.
        Travel,
        /// The extra half on one workweek's overtime.
        OvertimePremium,
        /// Sick leave at the hourly wage.
        SickLeave,
        /// A sum that the county has approved.
        Supplemental,
    }
}

/// One line of gross pay.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct Earning {
    /// What it is for.
    pub kind: EarningKind,
    /// The time that it pays.
    pub minutes: Minutes,
    /// The wage, for service and travel.
    pub hourly_wage: Option<Cents>,
    /// The Sunday that starts the workweek, for an overtime premium.
    pub week_of: Option<Date>,
    /// How much.
    pub amount: Cents,
    /// How the amount was reached.
    pub explanation: Explanation,
}

/// One step in a timesheet's life.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "TimesheetStep")]
pub struct Step {
    /// The status that it led to.
    pub status: TimesheetStatus,
    /// When.
    pub at: Instant,
    /// Who took it.
    pub by: String,
    /// Why, where a reason was given.
    pub reason: Option<String>,
}

/// What only a paper timesheet can have.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "PaperDetails")]
pub struct Paper {
    /// The service total written on it.
    pub stated_total_minutes: Option<Minutes>,
    /// Whether any of it could not be read.
    pub unreadable: bool,
}
