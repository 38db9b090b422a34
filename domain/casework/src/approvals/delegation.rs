//! Lending one's place as an approver. A delegate cannot lend it on.

use almoner_core::accounts::{User, user};

use crate::prelude::*;

pub use Model as Delegation;

id!(DelegationId, "Delegation");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "delegations")]
#[graphql(name = "DelegationFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: DelegationId,
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    #[graphql(skip)]
    pub approver_id: UserId,
    #[graphql(skip)]
    pub delegate_id: UserId,
    /// The user who lends their place.
    pub approver: String,
    /// The user who stands in.
    pub delegate: String,
    /// The first day.
    pub starts_on: Date,
    /// The last day.
    pub ends_on: Date,
    /// When it was ended early.
    pub ended_at: Option<Instant>,
}
record!(DelegationId);

impl Guarded for Delegation {
    const READ: Permission = Permission::ReadApprovals;

    fn within(scope: &Scope) -> Condition {
        let mine =
            [Column::ApproverId, Column::DelegateId].map(|column| column.is_in(scope.user()));
        mine.into_iter().fold(scope.condition(Column::OrganizationId, &[]), Condition::add)
    }

    fn parties(&self) -> Parties {
        Parties { organization: self.organization_id, ..Parties::default() }
    }
}

/// Someone to decide in your place, with your rights and your position.
#[derive(Clone, Debug, InputObject)]
pub struct DelegateApprovalsInput {
    /// The delegate, who needs `READ_APPROVALS`.
    pub username: String,
    /// The first day.
    pub starts_on: Date,
    /// The last day.
    pub ends_on: Date,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A delegation to end now.
#[derive(Clone, Debug, InputObject)]
pub struct EndDelegationInput {
    /// One that you gave or were given.
    pub delegation_id: DelegationId,
}

pub async fn delegate(tx: &Tx, input: DelegateApprovalsInput) -> Result<Delegation> {
    let scope = tx
        .may(Permission::ApproveFirstLevel)
        .or_else(|_| tx.may(Permission::ApproveSecondLevel))?;
    let approver_id = tx.actor().user_id().ok_or(Error::Unauthenticated)?;
    Days::checked(input.starts_on, Some(input.ends_on))?;
    let delegate =
        user::named(tx.db(), &input.username).await?.filter(|user| user.deactivated_at.is_none());
    let delegate = delegate.ok_or_else(|| not_found("username", "user"))?;
    let theirs = Actor::load(tx.db(), &delegate, None).await?;
    if theirs.scope(Permission::ReadApprovals).reach().intersection(scope.reach()).is_empty() {
        return Err(not_found("username", "user"));
    }
    if delegate.id == approver_id {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "username",
            "name someone other than yourself",
        ));
    }
    let delegation = Delegation {
        id: tx.next_id::<Delegation>().await?,
        organization_id: tx.actor().organization_id(),
        approver_id,
        delegate_id: delegate.id,
        approver: tx.actor().name().to_owned(),
        delegate: delegate.username,
        starts_on: input.starts_on,
        ends_on: input.ends_on,
        ended_at: None,
    };
    add(tx, "delegateApprovals", delegation).await
}

pub async fn end(tx: &Tx, input: EndDelegationInput) -> Result<Delegation> {
    let before: Delegation =
        tx.edit(tx.may(Permission::ReadApprovals)?, input.delegation_id, "delegationId").await?;
    if !tx
        .actor()
        .user_id()
        .is_some_and(|me| [before.approver_id, before.delegate_id].contains(&me))
    {
        return Err(refuse(
            ErrorCode::Forbidden,
            "delegationId",
            "only the approver or the delegate ends it",
        ));
    }
    let ended_at = before.ended_at.or(Some(tx.now()));
    tx.change("endDelegation", &before, Delegation { ended_at, ..before.clone() }).await
}

/// Those whom the caller stands in for today, with the rights that they hold now.
pub(super) async fn principals(tx: &Tx) -> Result<Vec<Actor>> {
    let current = unscoped::<Delegation>()
        .filter(Column::DelegateId.is_in(tx.actor().user_id()))
        .filter(Column::StartsOn.lte(tx.today()))
        .filter(Column::EndsOn.gte(tx.today()))
        .filter(Column::EndedAt.is_null());
    let mut principals = Vec::new();
    for delegation in current.order_by_asc(Column::Id).all(tx.db()).await? {
        let user: User = read(tx.db(), delegation.approver_id).await?;
        if user.deactivated_at.is_none() {
            principals.push(Actor::load(tx.db(), &user, None).await?);
        }
    }
    Ok(principals)
}
