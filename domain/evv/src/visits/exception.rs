use almoner_core::prelude::*;

code_enum! {
    /// Why an agency's visit did not verify itself.
    pub enum ExceptionKind {
        /// It has no start. Give one.
        MissingClockIn,
        /// It has no end, and is overdue or followed by another visit. Give one.
        MissingClockOut,
        /// It ends before it starts, or is shorter than its non-EVV time. Correct the time.
        ImpossibleTimes,
        /// The state's file would reject it. Correct the visit or a profile.
        FailsEdit,
        /// A time was entered by hand.
        ManualEntry,
        /// A call came from a number that is not the member's.
        UnknownPhone,
        /// The fixed device is not the member's.
        UnknownDevice,
        /// A mobile clock event at home was outside the perimeter, or could not be placed.
        AwayFromHome,
        /// A device's clock was ahead of ours.
        DoubtfulTime,
        /// The attendant was not employed that day.
        AttendantInactive,
        /// No authorization covers the service.
        NoAuthorization,
        /// It takes the member past the authorized units.
        OverAuthorization,
        /// The attendant or the member has another visit at that time.
        Overlap,
        /// Its authorization needs a schedule, and it has none.
        NoSchedule,
        /// It does not match its schedule.
        ScheduleMismatch,
        /// Its clock events came after its maintenance window closed.
        PastWindow,
        /// It was not yet verified in the system that it came from.
        CarriedOver,
/// A partner did not say that the member confirmed it.
NotAttested,
    }
}

impl ExceptionKind {
    /// Whether maintenance with a reason code clears it, as against putting the visit right.
    pub fn can_be_explained(self) -> bool {
        !matches!(
            self,
            Self::MissingClockIn | Self::MissingClockOut | Self::ImpossibleTimes | Self::FailsEdit
        )
    }
}

/// Something doubtful about a visit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct VisitException {
    /// What it is.
    pub kind: ExceptionKind,
    /// The particulars.
    pub message: String,
    /// Whether it still holds the visit out of pay and billing. False once a reason code explains it.
    pub is_open: bool,
}
