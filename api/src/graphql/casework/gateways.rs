use almoner_casework::gateways::{self, SetGatewaysInput, settings};

use super::prelude::*;

shown!(Gateways, gateways::Gateways);

/// The servers that a county's messages leave by. Secrets are named, and never shown.
#[Object]
impl Gateways {
    #[graphql(flatten)]
    async fn fields(&self) -> &gateways::Gateways {
        &self.0
    }

    /// The webhook to give the carrier for incoming texts.
    async fn reply_url(&self) -> Option<String> {
        self.0.carrier.as_ref().map(|carrier| carrier.reply_url(self.0.organization_id))
    }
}

#[derive(Default)]
pub struct GatewayQuery;

#[Object]
impl GatewayQuery {
    /// A county's mail server, text carrier and Microsoft Graph settings. Null if none were ever
    /// set.
    async fn gateways(
        &self,
        ctx: &Context<'_>,
        county_id: OrganizationId,
    ) -> Result<Option<Gateways>> {
        ctx.actor().may_statewide(Permission::ManageGateways)?;
        Ok(ctx.few(settings::Column::OrganizationId, county_id).await?.pop().map(Gateways))
    }
}

payloads!(gateways: Gateways => SetGatewaysPayload);

mutations! {
    GatewayMutation {
        /// Connects a county's gateways. One left out stays as it is, and null disconnects it.
        set_gateways(SetGatewaysInput) -> SetGatewaysPayload = settings::set;
    }
}
