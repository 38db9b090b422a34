use almoner_homecare::case_management::hearing::{self, Column, HearingStatus};
use almoner_homecare::case_management::hearings::{
    self, CloseHearingInput, RequestHearingInput, ScheduleHearingInput,
};

use super::CaseDecision;
use super::prelude::*;

object! {
    /// An IHSS recipient's state hearing.
    Hearing: hearing::Hearing [
        /// The case.
        case: Case = case_id;
        /// The decision that is disputed.
        decision: CaseDecision = decision_id;
    ] {}
}

filter! {
    /// Which hearings to list.
    HearingFilter {
        /// On this case.
        case_id: CaseId => |id| Column::CaseId.eq(id),
        /// At this status.
        status: HearingStatus => |status| Column::Status.eq(status),
        /// Closed, or still open.
        is_closed: bool => |is_so| is_set(Column::ClosedOn, is_so),
    }
}

orders!(HearingOrder for hearing::Hearing {
    /// Latest first.
    Newest => descending(Column::RequestedOn),
    /// Earliest first.
    Oldest => ascending(Column::RequestedOn),
});

lists! {
    HearingQuery {
        /// The IHSS hearings in your scope.
        hearings: Hearing, HearingFilter, HearingOrder;
    }
}

payloads!(hearing: Hearing => RequestHearingPayload, ScheduleHearingPayload, CloseHearingPayload);

mutations! {
    HearingMutation {
        /// Records a request for a hearing. One made in time keeps the old hours running.
        request_hearing(RequestHearingInput) -> RequestHearingPayload = hearings::request;
        /// Records when a hearing is heard.
        schedule_hearing(ScheduleHearingInput) -> ScheduleHearingPayload = hearings::schedule;
        /// Records how a hearing ended, and carries out or undoes the action that it disputed.
        close_hearing(CloseHearingInput) -> CloseHearingPayload = hearings::close;
    }
}
