//! The GraphQL schema: one module per feature, on the conventions in `kit`.

// Relay's four paging arguments, with a filter and an order, make long signatures.
#![allow(clippy::too_many_arguments)]

mod abawd;
mod accounts;
mod agencies;
mod assignments;
mod audit;
mod bank_accounts;
mod benefits;
mod cases;
mod casework;
mod claims;
mod clients;
mod evv_reports;
mod ihss_cases;
mod imports;
mod interchange;
mod jobs;
mod kit;
mod ledger;
mod maintenance;
mod members;
mod node;
mod organizations;
mod payments;
mod payroll;
mod people;
mod policy;
mod providers;
mod reports;
mod schedules;
mod sign_in;
mod subscriptions;
mod support;
mod texas;
mod timesheets;
mod visits;
mod warehouse;
mod welfare_to_work;
mod workers;

use async_graphql::{MergedObject, SDLExportOptions};

pub use imports::UploadedFile;
pub use kit::{execute, subscribe};

/// Deep enough for the standard introspection query.
pub const MOST_DEPTH: usize = 20;
pub const MOST_ALIASES: usize = 100;
/// Each field counts once for every row that its lists could return.
pub const MOST_COMPLEXITY: usize = 250_000;

pub type Schema = async_graphql::Schema<Query, Mutation, subscriptions::Subscription>;

/// Everything that can be read. A record outside your scope looks as if it did not exist.
#[derive(Default, MergedObject)]
pub struct Query(
    node::NodeQuery,
    sign_in::SignInQuery,
    accounts::AccountQuery,
    organizations::OrganizationQuery,
    audit::AuditQuery,
    jobs::JobQuery,
    policy::PolicyQuery,
    imports::ImportQuery,
    people::PeopleQuery,
    cases::CaseQuery,
    ihss_cases::IhssCaseQuery,
    casework::CaseworkQuery,
    providers::ProviderQuery,
    assignments::AssignmentQuery,
    bank_accounts::BankAccountQuery,
    visits::VisitQuery,
    agencies::AgencyQuery,
    members::MemberQuery,
    maintenance::MaintenanceQuery,
    texas::TexasQuery,
    claims::ClaimQuery,
    interchange::InterchangeQuery,
    evv_reports::EvvReportQuery,
    timesheets::TimesheetQuery,
    payments::PaymentQuery,
    payroll::PayrollQuery,
    ledger::LedgerQuery,
    abawd::AbawdQuery,
    benefits::BenefitsQuery,
    support::SupportQuery,
    workers::WorkerQuery,
    warehouse::WarehouseQuery,
    reports::ReportQuery,
    schedules::ScheduleQuery,
);

/// Everything that can be done. Each payload has the result, or `errors` saying why there is none.
#[derive(Default, MergedObject)]
pub struct Mutation(
    sign_in::SignInMutation,
    accounts::AccountMutation,
    organizations::OrganizationMutation,
    jobs::JobMutation,
    policy::PolicyMutation,
    imports::ImportMutation,
    people::PeopleMutation,
    cases::CaseMutation,
    ihss_cases::IhssCaseMutation,
    casework::CaseworkMutation,
    providers::ProviderMutation,
    assignments::AssignmentMutation,
    bank_accounts::BankAccountMutation,
    visits::VisitMutation,
    agencies::AgencyMutation,
    members::MemberMutation,
    maintenance::MaintenanceMutation,
    texas::TexasMutation,
    claims::ClaimMutation,
    interchange::InterchangeMutation,
    evv_reports::EvvReportMutation,
    timesheets::TimesheetMutation,
    payments::PaymentMutation,
    payroll::PayrollMutation,
    clients::ClientMutation,
    benefits::BenefitsMutation,
    support::SupportMutation,
    welfare_to_work::WelfareToWorkMutation,
    workers::WorkerMutation,
    warehouse::WarehouseMutation,
    reports::ReportMutation,
    schedules::ScheduleMutation,
);

pub fn schema() -> Schema {
    Schema::build(Query::default(), Mutation::default(), subscriptions::Subscription)
        .register_output_type::<kit::UsualArguments>()
        .extension(kit::NullOnError::default())
        .limit_depth(MOST_DEPTH)
        .limit_aliases(MOST_ALIASES)
        .limit_complexity(MOST_COMPLEXITY)
        .limit_directives(10)
        .finish()
}

/// The text of `schema.graphql`.
pub fn sdl() -> String {
    schema().sdl_with_options(
        SDLExportOptions::new()
            .sorted_fields()
            .prefer_single_line_descriptions()
            .use_space_ident()
            .indent_width(2),
    )
}
