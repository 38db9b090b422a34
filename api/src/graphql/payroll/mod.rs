//! What payroll does besides paying a timesheet.

mod advances;
mod deductions;
mod pay_items;
mod violations;
mod warrants;
mod year_end;

pub use advances::Advance;
use async_graphql::MergedObject;
pub use deductions::{Deduction, DeductionLine, Remittance};
pub use pay_items::PayItem;
pub use violations::{OvertimeException, Violation};
pub use warrants::PositivePayFile;

mod prelude {

    pub use almoner_homecare::providers::ProviderId;
    pub use almoner_registry::cases::CaseId;

    pub use crate::graphql::cases::Case;
    pub use crate::graphql::kit::*;
    pub use crate::graphql::organizations::Organization;
    pub use crate::graphql::payments::{Disbursement, Payment};
    pub use crate::graphql::providers::Provider;
    pub use crate::graphql::timesheets::Timesheet;
}

#[derive(Default, MergedObject)]
pub struct PayrollQuery(
    advances::AdvanceQuery,
    deductions::DeductionQuery,
    pay_items::PayItemQuery,
    violations::ViolationQuery,
    warrants::WarrantQuery,
    year_end::YearEndQuery,
);

#[derive(Default, MergedObject)]
pub struct PayrollMutation(
    advances::AdvanceMutation,
    deductions::DeductionMutation,
    pay_items::PayItemMutation,
    violations::ViolationMutation,
    warrants::WarrantMutation,
    year_end::YearEndMutation,
);
