use almoner_casework::customer_reports::report::Column;
use almoner_casework::customer_reports::{self, *};

use super::prelude::*;

object! {
    /// A renewal, a periodic report or a reported change.
    CustomerReport: customer_reports::CustomerReport [
        /// The case.
        case: Case = case_id;
    ] {}
}

filter! {
    /// Which customer reports to list.
    CustomerReportFilter {
        /// On this case.
        case_id: CaseId => |id| Column::CaseId.eq(id),
        /// Of this kind.
        kind: CustomerReportKind => |kind| Column::Kind.eq(kind),
        /// At this status.
        status: CustomerReportStatus => |status| Column::Status.eq(status),
        /// Due in this month.
        due_month: Month => |month| Column::DueMonth.eq(month),
    }
}

orders!(CustomerReportOrder for customer_reports::CustomerReport {
    /// Latest first.
    Newest => descending(Column::DueMonth),
    /// Earliest first.
    Oldest => ascending(Column::DueMonth),
});

lists! {
    CustomerReportQuery {
        /// The renewals, periodic reports and reported changes in your scope.
        customer_reports: CustomerReport, CustomerReportFilter, CustomerReportOrder;
    }
}

payloads!(customer_report: CustomerReport => RecordCustomerReportPayload, MoveCustomerReportPayload);

mutations! {
    CustomerReportMutation {
        /// Records that a renewal or periodic report is due, or that a change was reported.
        record_customer_report(RecordCustomerReportInput) -> RecordCustomerReportPayload = record;
        /// Moves one to its next status. Its receipt raises a task.
        move_customer_report(MoveCustomerReportInput) -> MoveCustomerReportPayload = move_on;
    }
}
