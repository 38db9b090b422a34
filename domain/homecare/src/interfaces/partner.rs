use almoner_core::accounts::User;
use almoner_core::organizations::{self, Organization, OrganizationKind};
use almoner_core::prelude::*;

use super::{FactKind, NewsKind, TURN, VERSIONS, message};

pub use Model as InterfacePartner;

id!(InterfacePartnerId, "InterfacePartner");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "interface_partners")]
#[graphql(name = "InterfacePartnerFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: InterfacePartnerId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub user_id: UserId,
    /// Its name, such as `SAWS`.
    pub name: String,
    /// While it is off, its messages are held, both ways.
    pub is_enabled: bool,
    /// The version of the messages that it reads and writes.
    pub message_version: i32,
    /// The facts that it may send.
    pub sends: Document<Vec<FactKind>>,
    /// What it is told.
    pub receives: Document<Vec<NewsKind>>,
}

record!(InterfacePartnerId);
guarded!(ManageInterfaces, own: []);

/// A partner to add, or to change if the organization has one of this name.
#[derive(Clone, Debug, InputObject)]
pub struct RecordInterfacePartnerInput {
    /// The county that it serves, or the state for every county.
    pub organization_id: OrganizationId,
    /// Its name.
    pub name: String,
    /// The account that it signs in with, which is no other partner's. It needs `EXCHANGE_MESSAGES` over the organization.
    pub user_id: UserId,
    /// Switching it on releases what was held, in order.
    #[graphql(default = true)]
    pub is_enabled: bool,
    /// The version of the messages that it reads and writes. There is only 1 so far.
    #[graphql(default = 1)]
    pub message_version: i32,
    /// The facts that it may send.
    #[graphql(default)]
    pub sends: Vec<FactKind>,
    /// What it is to be told from now on.
    #[graphql(default)]
    pub receives: Vec<NewsKind>,
}

pub async fn record(tx: &Tx, input: RecordInterfacePartnerInput) -> Result<InterfacePartner> {
    let scope = tx.may(Permission::ManageInterfaces)?;
    let served =
        organizations::in_scope(tx.db(), scope, input.organization_id, "organizationId").await?;
    tx.take_turn(TURN).await?;
    let mut problems = Problems::default();
    let name = problems.text("name", &input.name);
    if !matches!(served.kind, OrganizationKind::State | OrganizationKind::County) {
        problems.invalid("organizationId", "give a county, or the state");
    }
    if !VERSIONS.contains(&input.message_version) {
        problems.invalid("messageVersion", format!("this release has the versions {VERSIONS:?}"));
    }
    let all = unscoped::<InterfacePartner>().all(tx.db()).await?;
    let before = all.iter().find(|it| it.organization_id == served.id && it.name == name);
    if all.iter().any(|it| it.user_id == input.user_id && Some(it) != before) {
        problems.add(
            ErrorCode::AlreadyExists,
            "userId",
            "another partner signs in with this account; give each its own",
        );
    }
    if !exchanges_for(tx.db(), input.user_id, served.id).await? {
        problems.invalid(
            "userId",
            format!("give an account that has the interface_partner role over {}", served.name),
        );
    }
    problems.finish()?;

    let id = match before {
        Some(before) => before.id,
        None => tx.next_id::<InterfacePartner>().await?,
    };
    let partner = InterfacePartner {
        id,
        organization_id: served.id,
        user_id: input.user_id,
        name,
        is_enabled: input.is_enabled,
        message_version: input.message_version,
        sends: Document::set(input.sends),
        receives: Document::set(input.receives),
    };
    let partner = tx.put("recordInterfacePartner", before, partner).await?.record;
    if before.is_some_and(|before| before.is_enabled != partner.is_enabled) {
        message::follow_switch(tx, &partner).await?;
    }
    Ok(partner)
}

async fn exchanges_for(db: &Connection, user: UserId, served: OrganizationId) -> Result<bool> {
    let Some(user) = unscoped::<User>().filter(User::id_column().eq(user)).one(db).await? else {
        return Ok(false);
    };
    Ok(Actor::load(db, &user, None).await?.scope(Permission::ExchangeMessages).covers(served))
}

impl InterfacePartner {
    /// Its facts are entered as a worker of its county or state would enter them.
    pub(super) async fn actor(&self, db: &Connection) -> Result<Actor> {
        let served: Organization =
            almoner_casework::records::read(db, self.organization_id).await?;
        let reach = organizations::reach_of(
            db,
            Some(served.id).filter(|_| served.kind != OrganizationKind::State),
        )
        .await?;
        Ok(Actor::system_within(&format!("interface {}", self.name), reach))
    }
}

/// The partner that the caller's account is.
pub async fn of_caller(db: &Connection, actor: &Actor) -> Result<InterfacePartner> {
    let scope = actor.may(Permission::ExchangeMessages)?;
    let own = scope.select::<InterfacePartner>().filter(Column::UserId.is_in(actor.user_id()));
    own.one(db).await?.ok_or_else(|| {
        refuse(
            ErrorCode::NotFound,
            "",
            "this account is no partner's; have it set up with recordInterfacePartner",
        )
    })
}
