use almoner_core::prelude::*;
use async_graphql::ComplexObject;

code_enum! {
    /// What a finding does to a timesheet.
    #[graphql(name = "TimesheetFindingClass")]
    pub enum FindingClass {
        /// Nothing is paid; the sheet goes to the county's queue.
        Hard,
        /// The sheet is held until the county releases it.
        Soft,
        /// The system deals with it, by waiting or by cutting time back.
        Automatic,
    }
}

code_enum! {
    /// Something that the validator can find on a timesheet.
    #[graphql(name = "TimesheetFindingCode")]
    pub enum FindingCode {
        /// Hard: the provider did not sign.
        NoProviderSignature,
        /// Hard: the recipient did not sign.
        NoRecipientSignature,
        /// Hard: the paper cannot be read.
        Unreadable,
        /// Hard: the stated total differs from the days.
        TotalMismatch,
        /// Hard: the period has already been accepted.
        Duplicate,
        /// Hard: time is claimed outside the period.
        OutsidePeriod,
        /// Hard: time is claimed for a day that has not come.
        FutureTime,
        /// Hard: the provider's time for all recipients is longer than the day.
        DayTooLong,
        /// Hard: the recipient has no WPCS hours.
        WpcsNotAuthorized,
        /// Hard: the county has no wage for a day.
        NoWageRate,
        /// Hard: nothing is left after the cutbacks.
        NothingPayable,
        /// Soft: Part A uses too much of the month.
        PartAHigh,
        /// Soft: the provider is under review.
        Flagged,
        /// Soft: it was drawn in the review sample.
        Sampled,
        /// Soft: a provider who does not live in claims time that no visit shows.
        EvvMissing,
        /// Soft: gross pay is unusually large.
        LargePayment,
        /// Automatic: it waits for the end of the period.
        Early,
        /// Automatic: days that are not payable were cut.
        IneligibleDays,
        /// Automatic: time past the authorized hours was cut.
        OverAuthorized,
        /// Automatic: travel was cut.
        TravelCut,
    }
}

impl FindingCode {
    pub fn class(self) -> FindingClass {
        use FindingCode::*;
        match self {
            NoProviderSignature | NoRecipientSignature | Unreadable | TotalMismatch | Duplicate
            | OutsidePeriod | FutureTime | DayTooLong | WpcsNotAuthorized | NoWageRate
            | NothingPayable => FindingClass::Hard,
            PartAHigh | Flagged | Sampled | EvvMissing | LargePayment => FindingClass::Soft,
            Early | IneligibleDays | OverAuthorized | TravelCut => FindingClass::Automatic,
        }
    }
}

/// An exception, hold or cutback on a timesheet.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
#[graphql(name = "TimesheetFinding", complex)]
pub struct Finding {
    /// What was found.
    pub code: FindingCode,
    /// What it means for this sheet, in plain words.
    pub message: String,
    /// The days that it concerns, if it concerns some.
    pub dates: Vec<Date>,
    /// The time that it cut.
    pub cut_minutes: Minutes,
    /// The calculation behind it, where there is one.
    pub explanation: Option<Explanation>,
}

#[ComplexObject]
impl Finding {
    /// What it does to the sheet.
    async fn class(&self) -> FindingClass {
        self.code.class()
    }
}

impl Finding {
    pub fn new(code: FindingCode, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            dates: Vec::new(),
            cut_minutes: Minutes::ZERO,
            explanation: None,
        }
    }

    /// None if there are no such days.
    pub fn on(self, dates: impl IntoIterator<Item = Date>) -> Option<Self> {
        Some(Self { dates: dates.into_iter().collect(), ..self })
            .filter(|finding| !finding.dates.is_empty())
    }

    /// None if nothing was cut.
    pub fn cutting(self, mut cuts: Vec<(Date, Minutes)>) -> Option<Self> {
        cuts.retain(|(_, minutes)| minutes.is_positive());
        cuts.sort();
        Self { cut_minutes: cuts.iter().map(|(_, minutes)| *minutes).sum(), ..self }
            .on(cuts.into_iter().map(|(date, _)| date))
    }

    pub fn because(self, explanation: Explanation) -> Self {
        Self { explanation: Some(explanation), ..self }
    }
}
