use super::interchange::{
    Claim, ClaimAnswer, ClaimFile, ClaimSending, Delivery, Destination, PartnerAccount,
    PartnerBatch, PartnerCredential, PartnerLink, PartnerPerson, PartnerRecord, PartnerVisit,
    Shipment, TradingPartner,
};
use almoner_core::values::Reference;
use async_graphql::Interface;

use super::abawd::AbawdMonth;
use super::accounts::{Grant, Role, User};
use super::agencies::{Agency, BillCode, Employer, Payer, PhoneListing};
use super::assignments::Assignment;
use super::audit::AuditEvent;
use super::bank_accounts::BankAccount;
use super::benefits::*;
use super::cases::{Case, CaseEvent};
use super::casework::{
    ActionEvent, ActionSetting, Application, Appointment, Approval, ChildCareAuthorization,
    ChildCareRequest, ContactPreference, CustomerReport, Delegation, Document, Fragment,
    JournalEntry, MediCalDetermination, MedsAlert, Message, SignatureRequest, Task, TaskBank,
    TaskType, Template, Transfer,
};
use super::claims::ClaimLine;
use super::clients::{
    AbawdCondition, Allotment, HouseholdChild, LocalMinimumWage, ProgramPerson,
    SelfEmploymentIncome, TimeLimitEntry, Work, WorkHours, WorkRegistration,
};
use super::ihss_cases::{
    Assessment, CaseDecision, Hearing, InterfaceMessage, InterfacePartner, ProviderEnrollment,
    ProviderExclusion, Referral,
};
use super::imports::Import;
use super::jobs::Job;
use super::kit::*;
use super::ledger::LedgerLine;
use super::maintenance::{ClockEvent, UnlockRequest};
use super::members::{Attendant, Member, Schedule, ServiceAuthorization};
use super::organizations::Organization;
use super::payments::{BankFile, Disbursement, PayRun, Payment};
use super::payroll::{
    Advance, Deduction, DeductionLine, OvertimeException, PayItem, PositivePayFile, Remittance,
    Violation,
};
use super::people::Person;
use super::providers::Provider;
use super::reports::ReportRun;
use super::schedules::{ReportDelivery, ReportDestination, ReportSchedule};
use super::support::*;
use super::texas::{TexasFile, TexasFinding};
use super::timesheets::Timesheet;
use super::visits::Visit;
use super::warehouse::Snapshot;
use super::welfare_to_work::{
    Appraisal, HomeVisiting, ProgramWorker, SupportiveService, WtwStatus,
};
use super::workers::Worker;

macro_rules! nodes {
    ($($object:ident),+ $(,)?) => {
        /// Anything that has an id.
        #[derive(Interface)]
        #[graphql(field(name = "id", ty = "ID", desc = "An opaque id, which `node` accepts."))]
        #[allow(clippy::large_enum_variant)]
        pub enum Node { $($object($object)),+ }

        impl Node {
            /// None if there is no such record, or the caller may not read it.
            pub async fn load(ctx: &Context<'_>, reference: Option<&Reference>) -> Result<Option<Self>> {
                $(if let Some(id) = reference.and_then(Reference::key::<<<$object as Shown>::Record as Record>::Id>) {
                    return Ok(ctx.link::<$object>(id).await?.map(Self::$object));
                })+
                Ok(None)
            }
        }
    };
}

nodes!(
    AbawdCondition,
    AbawdMonth,
    ActionEvent,
    ActionSetting,
    Advance,
    Agency,
    Allotment,
    AncillaryMaximum,
    Application,
    Appointment,
    Appraisal,
    Approval,
    Assessment,
    Assignment,
    Attendant,
    AuditEvent,
    AuxiliaryPayment,
    BankAccount,
    BankFile,
    BenefitProgram,
    BillCode,
    Case,
    CaseDecision,
    CaseEvent,
    CashCount,
    ChildCareAuthorization,
    ChildCareRequest,
    Circumstance,
    Claim,
    ClaimAnswer,
    ClaimFile,
    ClaimLine,
    ClaimSending,
    ClockEvent,
    ContactPreference,
    CustomerReport,
    Deduction,
    DeductionLine,
    Delegation,
    Delivery,
    Destination,
    Determination,
    Disaster,
    DisasterFinances,
    Disbursement,
    Document,
    EbtCredit,
    Employer,
    Expense,
    Fragment,
    Grant,
    Hearing,
    HomeVisiting,
    HouseholdChild,
    Import,
    InterfaceMessage,
    InterfacePartner,
    Income,
    Issuance,
    Job,
    JournalEntry,
    LedgerLine,
    LocalMinimumWage,
    MassReplacement,
    MediCalDetermination,
    MedsAlert,
    Member,
    Message,
    Organization,
    OvertimeException,
    PartnerAccount,
    PartnerBatch,
    PartnerCredential,
    PartnerLink,
    PartnerPerson,
    PartnerRecord,
    PartnerVisit,
    Partnership,
    PayItem,
    PayRun,
    Payer,
    Payment,
    Person,
    PhoneListing,
    PositivePayFile,
    ProgramPerson,
    ProgramStanding,
    ProgramWorker,
    Provider,
    ProviderEnrollment,
    ProviderExclusion,
    Receipt,
    RecoveryAccount,
    RecoveryEntry,
    Referral,
    Remittance,
    ReportDelivery,
    ReportDestination,
    ReportRun,
    ReportSchedule,
    RerunResult,
    Residence,
    Resource,
    Role,
    Schedule,
    SelfEmploymentIncome,
    ServiceAuthorization,
    Shipment,
    SignatureRequest,
    Site,
    SiteAlert,
    SiteEntry,
    SiteRole,
    Snapshot,
    StockCount,
    SupportAuthorization,
    SupportLine,
    SupportPayment,
    SupportTransaction,
    SupportiveService,
    Task,
    TaskBank,
    TaskType,
    Template,
    TexasFile,
    TexasFinding,
    TimeLimitEntry,
    Timesheet,
    TradingPartner,
    Transfer,
    Transmittal,
    UnlockRequest,
    User,
    Vendor,
    Violation,
    Visit,
    Work,
    WorkHours,
    WorkRegistration,
    Worker,
    WtwStatus,
);

#[derive(Default)]
pub struct NodeQuery;

#[Object]
impl NodeQuery {
    /// Any record by its id. Null if there is none that you may see.
    async fn node(&self, ctx: &Context<'_>, id: ID) -> Result<Option<Node>> {
        ctx.actor().signed_in()?;
        Node::load(ctx, Reference::from_global(&id).as_ref()).await
    }
}
