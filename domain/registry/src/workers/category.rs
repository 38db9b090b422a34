use almoner_core::intake::{Cell, FromCell, Unreadable, code};
use almoner_core::prelude::*;

code_enum! {
    /// A kind of work. Positions and banks say which they accept.
    pub enum TaskCategory {
        /// Check-ins and missed interviews.
        Appointment,
        /// Approving another worker's request.
        Approval,
        /// A change that a customer has reported.
        Change,
        /// Matching a new application with a case.
        Clearance,
        /// A document that could not be made.
        Document,
        /// Anything else.
        General,
        /// Deciding a new application.
        Intake,
        /// An alert from MEDS.
        MedsAlert,
        /// A SAR 7.
        PeriodicReport,
        /// A renewal.
        Renewal,
        /// An electronic signature.
        Signature,
        /// An inter-county transfer.
        Transfer,
    }
}

impl FromCell for TaskCategory {
    fn from_cell(cell: &Cell) -> Result<Self, Unreadable> {
        code(cell)
    }
}
