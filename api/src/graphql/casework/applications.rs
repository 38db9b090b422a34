use almoner_casework::applications::application::Column;
use almoner_casework::applications::{self, *};

use super::prelude::*;

object! {
    /// A request for aid, and the decision on each of its programs.
    Application: applications::Application [
        /// The applicant.
        person: Person = person_id;
        /// Its case. Null until it is cleared.
        case: Case = case_id;
        /// The office or county that took it.
        organization: Organization = organization_id;
    ] {}
}

filter! {
    /// Which applications to list.
    ApplicationFilter {
        /// By this applicant.
        person_id: PersonId => |id| Column::PersonId.eq(id),
        /// On this case.
        case_id: CaseId => |id| Column::CaseId.eq(id),
        /// With a case, or with none yet.
        is_cleared: bool => |is_so| is_set(Column::CaseId, is_so),
        /// Dated on or after this day.
        from: Date => |day| Column::AppliedOn.gte(day),
        /// Dated on or before this day.
        to: Date => |day| Column::AppliedOn.lte(day),
    }
}

orders!(ApplicationOrder for applications::Application {
    /// Latest first.
    Newest => descending(Column::AppliedOn),
    /// Earliest first.
    Oldest => ascending(Column::AppliedOn),
});

lists! {
    ApplicationQuery {
        /// The applications in your scope.
        applications: Application, ApplicationFilter, ApplicationOrder;
    }
}

payloads!(application: Application => RecordApplicationPayload, ClearApplicationPayload,
    DecideApplicationPayload);

mutations! {
    ApplicationMutation {
        /// Records an application. It raises a Clearance task, or on a known case an Intake task.
        record_application(RecordApplicationInput) -> RecordApplicationPayload = record;
        /// Gives an application its case. That completes its Clearance task and raises Intake.
        clear_application(ClearApplicationInput) -> ClearApplicationPayload = clear;
        /// Records the decision on one program. It does not itself put anyone on aid.
        decide_application(DecideApplicationInput) -> DecideApplicationPayload = decide;
    }
}
