//! What is known of a client. Every kind of fact is recorded, superseded and withdrawn the same way.

pub mod allotment;
pub mod appraisal;
pub mod circumstance;
pub mod condition;
pub mod expense;
pub mod home_visiting;
pub mod household_child;
pub mod income;
pub mod local_wage;
pub mod partnership;
pub mod program_person;
pub mod program_worker;
pub mod residence;
pub mod resource;
pub mod self_employment;
mod service;
pub mod supportive_service;
pub mod time_limit_entry;
pub mod work;
pub mod work_hours;
pub mod work_registration;
mod work_terms;
pub mod wtw_status;

pub use allotment::{Allotment, RecordAllotmentInput};
pub(crate) use almoner_registry::fact;
pub use almoner_registry::facts::Fact;
pub(crate) use almoner_registry::facts::{Book, TURN, current};
pub use appraisal::{Appraisal, RecordAppraisalInput};
pub use circumstance::{Circumstance, CircumstanceKind, RecordCircumstanceInput, Verification};
pub use condition::{AbawdCondition, ConditionKind, RecordAbawdConditionInput};
pub use expense::{Expense, ExpenseKind, RecordExpenseInput};
pub use home_visiting::{HomeVisiting, RecordHomeVisitingInput, VisitedPerson};
pub use household_child::{HouseholdChild, RecordHouseholdChildInput};
pub use income::{Frequency, Income, IncomeKind, RecordIncomeInput};
pub use local_wage::{LocalMinimumWage, RecordLocalMinimumWageInput};
pub use partnership::{Partnership, PartnershipKind, RecordPartnershipInput};
pub use program_person::{AidRole, AidStatus, ProgramPerson, RecordProgramPersonInput};
pub use program_worker::{AssignProgramWorkerInput, ProgramWorker};
pub use residence::{RecordResidenceInput, Residence};
pub use resource::{RecordResourceInput, Resource};
pub use self_employment::{RecordSelfEmploymentIncomeInput, SelfEmploymentIncome};
pub use service::{Known, Statement, WithdrawClientFactInput, record, record_all, withdraw};
pub use supportive_service::{RecordSupportiveServiceInput, SupportiveService};
pub use time_limit_entry::{EnterTimeLimitMonthInput, TimeLimitEntry};
pub use work::{RecordWorkInput, Work, WorkKind};
pub use work_hours::{RecordWorkHoursInput, WorkHours};
pub use work_registration::{
    RecordWorkRegistrationInput, RegistrationExemption, RegistrationProgram, RegistrationStatus,
    WorkRegistration,
};
pub use work_terms::ActivityGroup;
pub use wtw_status::{RecordWtwStatusInput, WtwStatus};
