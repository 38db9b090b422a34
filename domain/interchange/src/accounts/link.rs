//! California's cross reference: which worker gives a client which service.

use almoner_core::prelude::*;
use almoner_evv::profiles::{Attendant, AttendantId, MemberId, member, own_agency};

use super::{PartnerAccount, PartnerAccountId};
use crate::sandata::PartnerService;

pub use Model as PartnerLink;

id!(PartnerLinkId, "PartnerLink");

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "partner_links")]
#[graphql(name = "PartnerLinkFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PartnerLinkId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub account_id: PartnerAccountId,
    #[graphql(skip)]
    pub recipient_id: PersonId,
    #[graphql(skip)]
    pub attendant_id: AttendantId,
    /// The service.
    pub service: Document<PartnerService>,
    /// The first day.
    pub starts_on: Date,
    /// The last, if there is one.
    pub ends_on: Option<Date>,
}

record!(PartnerLinkId);
guarded!(ExchangeVisits, own: [], recipient: recipient_id);

/// A link between a client and a worker. Giving the two and the service of one corrects it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordPartnerLinkInput {
    /// The Sandata account.
    pub partner_account_id: PartnerAccountId,
    /// The client.
    pub member_id: MemberId,
    /// The worker.
    pub attendant_id: AttendantId,
    /// One of the services of the account's profile.
    pub service: PartnerService,
    /// The first day. Today by default.
    pub starts_on: Option<Date>,
    /// The last.
    pub ends_on: Option<Date>,
}

pub async fn record(tx: &Tx, input: RecordPartnerLinkInput) -> Result<PartnerLink> {
    let (db, scope) = (tx.db(), tx.may(Permission::ExchangeVisits)?);
    let account: PartnerAccount =
        scope.get(db, input.partner_account_id, "partnerAccountId").await?;
    let agency = own_agency(tx, scope, account.agency_id()).await?.id.organization();
    let served =
        member::of_agency(agency).filter(member::Column::Id.eq(input.member_id)).one(db).await?;
    let attendant: Attendant = scope.get(db, input.attendant_id, "attendantId").await?;
    let (starts_on, mut problems) = (input.starts_on.unwrap_or(tx.today()), Problems::default());
    problems.keep(Days::checked(starts_on, input.ends_on))?;
    if served.is_none() || attendant.organization_id != agency {
        problems.add(
            ErrorCode::NotFound,
            "memberId",
            "the client and the worker must both be the account's agency's",
        );
    }
    if !account.sandata_settings()?.in_force().offers(&input.service) {
        problems.invalid("service", "the account's profile has no such service");
    }
    problems.finish()?;
    let between = unscoped::<PartnerLink>()
        .filter(Column::AccountId.eq(account.id))
        .filter(Column::RecipientId.eq(input.member_id.person()))
        .filter(Column::AttendantId.eq(attendant.id));
    let known = between.all(db).await?.into_iter().find(|link| *link.service == input.service);
    let link = PartnerLink {
        id: match &known {
            Some(known) => known.id,
            None => tx.next_id::<PartnerLink>().await?,
        },
        organization_id: agency,
        account_id: account.id,
        recipient_id: input.member_id.person(),
        attendant_id: attendant.id,
        service: Document(input.service),
        starts_on,
        ends_on: input.ends_on,
    };
    Ok(tx.put("recordPartnerLink", known.as_ref(), link).await?.record)
}
