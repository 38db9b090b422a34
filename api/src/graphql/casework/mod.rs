//! Casework and correspondence, which every program shares.

mod actions;
mod applications;
mod appointments;
mod approvals;
mod cases;
mod child_care;
mod county;
mod customer_reports;
mod documents;
mod gateways;
mod journal;
mod messages;
mod reports;
mod signatures;
mod tasks;
mod templates;
mod transfers;

use async_graphql::MergedObject;

pub use actions::{ActionEvent, ActionSetting, MedsAlert};
pub use applications::Application;
pub use appointments::Appointment;
pub use approvals::{Approval, Delegation};
pub use cases::{Casework, MediCalDetermination};
pub use child_care::{ChildCareAuthorization, ChildCareRequest};
pub use customer_reports::CustomerReport;
pub use documents::Document;
pub use journal::JournalEntry;
pub use messages::{ContactPreference, Message};
pub use signatures::SignatureRequest;
pub use tasks::{Task, TaskBank, TaskFilter, TaskType};
pub use templates::{Fragment, Template};
pub use transfers::Transfer;

mod prelude {
    pub use almoner_core::organizations::OrganizationId;
    pub use almoner_registry::cases::{CaseId, Program};
    pub use almoner_registry::workers::WorkerId;

    pub use crate::graphql::cases::Case;
    pub use crate::graphql::kit::*;
    pub use crate::graphql::node::Node;
    pub use crate::graphql::organizations::Organization;
    pub use crate::graphql::people::Person;
    pub use crate::graphql::workers::Worker;

    use almoner_casework::county::County;

    /// A county in which the caller holds a permission, if only over one office.
    pub async fn county_for(
        ctx: &Context<'_>,
        permission: Permission,
        id: OrganizationId,
    ) -> Result<County> {
        County::seen(ctx.app(), ctx.actor().may(permission)?, id).await
    }
}

#[derive(Default, MergedObject)]
pub struct CaseworkQuery(
    county::CountyQuery,
    journal::JournalQuery,
    tasks::TaskQuery,
    actions::ActionQuery,
    applications::ApplicationQuery,
    customer_reports::CustomerReportQuery,
    approvals::ApprovalQuery,
    child_care::ChildCareQuery,
    templates::TemplateQuery,
    documents::DocumentQuery,
    signatures::SignatureQuery,
    messages::MessageQuery,
    gateways::GatewayQuery,
    appointments::AppointmentQuery,
    transfers::TransferQuery,
    reports::CaseworkReportQuery,
);

#[derive(Default, MergedObject)]
pub struct CaseworkMutation(
    county::CountyMutation,
    cases::CaseDetailsMutation,
    journal::JournalMutation,
    tasks::TaskMutation,
    actions::ActionMutation,
    applications::ApplicationMutation,
    customer_reports::CustomerReportMutation,
    approvals::ApprovalMutation,
    child_care::ChildCareMutation,
    templates::TemplateMutation,
    documents::DocumentMutation,
    signatures::SignatureMutation,
    messages::MessageMutation,
    gateways::GatewayMutation,
    appointments::AppointmentMutation,
    transfers::TransferMutation,
);
