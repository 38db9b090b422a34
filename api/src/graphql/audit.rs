use almoner_core::accounts::UserId;
use almoner_core::audit::{self, Column};
use almoner_core::values::Reference;
use almoner_homecare::providers::ProviderId;

use super::accounts::User;
use super::kit::*;
use super::node::Node;
use super::organizations::Organization;

shown!(AuditEvent, audit::AuditEvent);

/// One entry in the audit trail, which can never be changed or deleted.
#[Object]
impl AuditEvent {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &audit::AuditEvent {
        &self.0
    }

    /// The account that acted, if you may see it.
    async fn user(&self, ctx: &Context<'_>) -> Result<Option<User>> {
        ctx.link(self.0.user_id).await
    }

    /// The record that it is about, if you may see it.
    async fn subject(&self, ctx: &Context<'_>) -> Result<Option<Node>> {
        Node::load(ctx, self.0.subject.as_ref()).await
    }

    /// That record's id, whether or not you may see it.
    async fn subject_id(&self) -> Option<ID> {
        self.0.subject.as_ref().map(Reference::global)
    }

    /// That record's type.
    async fn subject_type(&self) -> Option<&str> {
        self.0.subject.as_ref().map(|subject| subject.kind.as_str())
    }

    /// The organization that it belongs to.
    async fn organization(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.organization_id).await
    }
}

/// Which audit events to list.
#[derive(InputObject)]
pub struct AuditEventFilter {
    /// About this recipient.
    recipient_id: Option<PersonId>,
    /// About this provider.
    provider_id: Option<ProviderId>,
    /// About this record.
    subject_id: Option<ID>,
    /// By this user.
    user_id: Option<UserId>,
    /// With this action. Security officers watch `accessDenied`, `signInFailed` and `lockUser`.
    action: Option<String>,
    /// At or after this instant.
    from: Option<Instant>,
    /// Before this instant.
    until: Option<Instant>,
}

impl Filter for AuditEventFilter {
    fn condition(self, _: Date) -> Condition {
        all([
            self.recipient_id.map(|id| Column::RecipientId.eq(id)),
            self.provider_id.map(|id| Column::ProviderId.eq(id)),
            self.subject_id.map(|id| Column::Subject.is_in(Reference::from_global(&id))),
            self.user_id.map(|id| Column::UserId.eq(id)),
            self.action.map(|action| Column::Action.eq(action)),
            self.from.map(|at| Column::At.gte(at)),
            self.until.map(|at| Column::At.lt(at)),
        ])
    }
}

orders!(AuditEventOrder for audit::AuditEvent {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

#[derive(Default)]
pub struct AuditQuery;

#[Object]
impl AuditQuery {
    /// Every write, sign-in, denial and disclosure in your scope.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn audit_events(
        &self,
        ctx: &Context<'_>,
        filter: Option<AuditEventFilter>,
        #[graphql(default)] order: AuditEventOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<AuditEvent>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }
}
