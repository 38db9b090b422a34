//! Separation of duties: nobody both decides on a payment and handles its money.

use almoner_core::accounts::user;

use super::{Site, SiteAlertKind, SiteId};
use crate::prelude::*;

code_enum! {
    /// What someone does at a site. Fiscal is whoever has `MANAGE_SITES`.
    pub enum SiteRoleKind {
        /// Authorizes, queues warrants and raises overpayments.
        CaseManager,
        /// Approves, signs checks and raises an ancillary maximum.
        Supervisor,
        /// A case manager who approves and signs while the supervisor is away.
        DesignatedAlternate,
        /// Holds the stock, prepares payments and takes repayments.
        PaymentClerk,
        /// Hands payments over, and stands in for the payment clerk.
        IssuanceClerk,
        /// Acts as either clerk.
        EmergencyAlternate,
        /// Recounts, and stands in for either clerk.
        ClericalSupervisor,
        /// Assigns roles, recounts and approves cash differences.
        SiteManager,
    }
}

pub use Model as SiteRole;

id!(SiteRoleId, "SiteRole");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "site_roles")]
#[graphql(name = "SiteRoleFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: SiteRoleId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub site_id: SiteId,
    #[graphql(skip)]
    pub user_id: UserId,
    /// Who holds it.
    pub username: String,
    /// The role.
    pub kind: SiteRoleKind,
    /// The first day.
    pub starts_on: Date,
    /// The last day, if there is one.
    pub ends_on: Option<Date>,
}

record!(SiteRoleId);
guarded!(WorkSupport, own: []);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Duty {
    Authorize,
    Approve,
    RaiseMaximum,
    Clerk,
    TakeRepayment,
    Recount,
    Manage,
    CountIn,
}

impl Duty {
    /// The roles that have it, and those that rule it out whatever else is held.
    fn roles(self) -> (&'static [SiteRoleKind], &'static [SiteRoleKind]) {
        use SiteRoleKind::*;
        const DECIDERS: &[SiteRoleKind] =
            &[CaseManager, Supervisor, DesignatedAlternate, SiteManager];
        match self {
            Self::Authorize => (&[CaseManager, DesignatedAlternate], &[ClericalSupervisor]),
            Self::Approve => (&[Supervisor, DesignatedAlternate], &[ClericalSupervisor]),
            Self::RaiseMaximum => (&[Supervisor], &[ClericalSupervisor]),
            Self::Clerk => {
                (&[PaymentClerk, IssuanceClerk, EmergencyAlternate, ClericalSupervisor], DECIDERS)
            }
            Self::TakeRepayment => (&[PaymentClerk], DECIDERS),
            Self::Recount => (&[ClericalSupervisor, SiteManager], &[]),
            Self::Manage => (&[SiteManager], &[]),
            Self::CountIn => (
                &[PaymentClerk, IssuanceClerk, EmergencyAlternate, ClericalSupervisor, SiteManager],
                &[],
            ),
        }
    }
}

pub(crate) fn me(tx: &Tx) -> Result<UserId> {
    tx.actor().user_id().ok_or(Error::Unauthenticated)
}

/// Refuses someone who has already had another part, which `part` names.
pub(crate) fn require_apart(tx: &Tx, others: &[UserId], part: &str) -> Result<()> {
    match others.contains(&me(tx)?) {
        true => Err(refuse(
            ErrorCode::SeparationOfDuties,
            "",
            format!("you {part}, so someone else must do this"),
        )),
        false => Ok(()),
    }
}

impl Site {
    pub(crate) async fn require(&self, tx: &Tx, duty: Duty) -> Result<()> {
        let mine = unscoped::<SiteRole>()
            .filter(Column::SiteId.eq(self.id))
            .filter(Column::UserId.eq(me(tx)?));
        let mut held = mine.all(tx.db()).await?;
        held.retain(|it| it.days().contains(tx.today()));
        let (having, barred) = duty.roles();
        if !held.iter().any(|it| having.contains(&it.kind)) {
            let roles = having.iter().map(ToString::to_string).collect::<Vec<_>>().join(" or ");
            return Err(refuse(
                ErrorCode::SiteRoleRequired,
                "",
                format!("this needs the role {roles} at {}", self.name),
            ));
        }
        let is_fiscal = duty == Duty::Authorize && self.is_fiscal(tx);
        let bar = held.iter().find(|it| barred.contains(&it.kind)).map(|it| it.kind.to_string());
        match bar.or(is_fiscal.then(|| "Fiscal".to_owned())) {
            Some(role) => Err(refuse(
                ErrorCode::SeparationOfDuties,
                "",
                format!("you are also {role} for {}, so someone else must do this", self.name),
            )),
            None => Ok(()),
        }
    }

    fn is_fiscal(&self, tx: &Tx) -> bool {
        tx.actor().scope(Permission::ManageSites).covers(self.organization_id)
    }

    /// Fiscal appoints the manager, and the manager everyone else.
    async fn to_staff(tx: &Tx, id: SiteId, kind: SiteRoleKind) -> Result<Self> {
        match kind {
            SiteRoleKind::SiteManager => Self::for_fiscal(tx, id).await,
            _ => Self::for_duty(tx, id, Duty::Manage).await,
        }
    }
}

impl SiteRole {
    fn days(&self) -> Days {
        Days::new(self.starts_on, self.ends_on)
    }

    async fn report(self, tx: &Tx, site: &Site) -> Result<Self> {
        let Self { username, kind, starts_on, .. } = &self;
        let until = self.ends_on.map(|day| format!(" through {day}")).unwrap_or_default();
        let text = format!("{} made {username} {kind} from {starts_on}{until}.", tx.actor().name());
        site.alert(tx, SiteAlertKind::RoleChanged, text).await.map(|()| self)
    }
}

/// A role at a site. Fiscal appoints the site manager, who assigns the others.
#[derive(Clone, Debug, InputObject)]
pub struct AssignSiteRoleInput {
    /// The site.
    pub site_id: SiteId,
    /// A user who has `WORK_SUPPORT` there.
    pub username: String,
    /// The role.
    pub kind: SiteRoleKind,
    /// The first day, which is not in the past. Today by default.
    pub starts_on: Option<Date>,
    /// The last day.
    pub ends_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A role to cut short.
#[derive(Clone, Debug, InputObject)]
pub struct EndSiteRoleInput {
    /// The role.
    pub site_role_id: SiteRoleId,
    /// Its last day. Yesterday ends it at once.
    pub ends_on: Date,
}

pub async fn assign(tx: &Tx, input: AssignSiteRoleInput) -> Result<SiteRole> {
    let (site, mut problems) =
        (Site::to_staff(tx, input.site_id, input.kind).await?, Problems::default());
    let no_user = || not_found("username", "user who has WORK_SUPPORT at the site");
    let user = user::named(tx.db(), &input.username)
        .await?
        .filter(|it| it.deactivated_at.is_none())
        .ok_or_else(no_user)?;
    if !Actor::load(tx.db(), &user, None)
        .await?
        .scope(Permission::WorkSupport)
        .covers(site.organization_id)
    {
        return Err(no_user());
    }
    require_apart(tx, &[user.id], "would hold this role")?;
    let (kind, starts_on, ends_on) =
        (input.kind, input.starts_on.unwrap_or(tx.today()), input.ends_on);
    problems.keep(Days::checked(starts_on, ends_on))?;
    if starts_on < tx.today() {
        problems.add(ErrorCode::InThePast, "startsOn", "give today or later");
    }
    let same = unscoped::<SiteRole>()
        .filter(Column::SiteId.eq(site.id))
        .filter(Column::UserId.eq(user.id))
        .filter(Column::Kind.eq(kind));
    if same.all(tx.db()).await?.iter().any(|it| it.days().overlaps(Days::new(starts_on, ends_on))) {
        problems.add(
            ErrorCode::AlreadyExists,
            "kind",
            "they already hold it on some of those days",
        );
    }
    problems.finish()?;
    let new = SiteRole {
        id: tx.next_id::<SiteRole>().await?,
        organization_id: site.organization_id,
        site_id: site.id,
        user_id: user.id,
        username: user.username,
        kind,
        starts_on,
        ends_on,
    };
    add(tx, "assignSiteRole", new).await?.report(tx, &site).await
}

pub async fn end(tx: &Tx, input: EndSiteRoleInput) -> Result<SiteRole> {
    let before: SiteRole =
        tx.edit(tx.may(Permission::WorkSupport)?, input.site_role_id, "siteRoleId").await?;
    let site = Site::to_staff(tx, before.site_id, before.kind).await?;
    if !(tx.today().plus_days(-1)..=before.days().last).contains(&input.ends_on) {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "endsOn",
            "give a day from yesterday to its present last day",
        ));
    }
    let after = SiteRole { ends_on: Some(input.ends_on), ..before.clone() };
    tx.change("endSiteRole", &before, after).await?.report(tx, &site).await
}
