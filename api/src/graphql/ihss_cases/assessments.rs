use almoner_homecare::case_management::assessing::{
    self, RecordParamedicalOrderInput, ReviseAssessmentInput, StartAssessmentInput,
    SubmitAssessmentInput,
};
use almoner_homecare::case_management::assessment::{self, AssessmentStatus, Column};

use super::CaseDecision;
use super::prelude::*;

object! {
    /// What help a recipient needs, and the hours that it comes to.
    Assessment: assessment::Assessment [
        /// The case.
        case: Case = case_id;
        /// The assessor's position, or else the case's worker.
        worker: Worker = worker_id;
    ] {}
}

filter! {
    /// Which assessments to list.
    AssessmentFilter {
        /// On this case.
        case_id: CaseId => |id| Column::CaseId.eq(id),
        /// At this status.
        status: AssessmentStatus => |status| Column::Status.eq(status),
        /// With the next one due on or before this day.
        reassess_by: Date => |day| Column::ReassessBy.lte(day),
    }
}

orders!(AssessmentOrder for assessment::Assessment {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

lists! {
    AssessmentQuery {
        /// The IHSS assessments in your scope.
        assessments: Assessment, AssessmentFilter, AssessmentOrder;
    }
}

payloads!(assessment: Assessment => StartAssessmentPayload, ReviseAssessmentPayload, RecordParamedicalOrderPayload);
payloads!(decision: CaseDecision => SubmitAssessmentPayload);

mutations! {
    AssessmentMutation {
        /// Begins a draft. Its `figures` show the hours so far, and its `problems` what is missing.
        start_assessment(StartAssessmentInput) -> StartAssessmentPayload = assessing::start;
        /// Changes a draft.
        revise_assessment(ReviseAssessmentInput) -> ReviseAssessmentPayload = assessing::revise;
        /// Sends a draft for approval, which writes its hours and makes its notice.
        submit_assessment(SubmitAssessmentInput) -> SubmitAssessmentPayload = assessing::submit;
        /// Records a paramedical order, and adds its time back to the assessment's first day.
        record_paramedical_order(RecordParamedicalOrderInput) -> RecordParamedicalOrderPayload = assessing::record_order;
    }
}
