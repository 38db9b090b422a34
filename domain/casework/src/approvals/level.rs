use almoner_core::organizations::{self, OrganizationKind};

use super::ApprovalSubject;
use crate::county::{CaseworkSettings, settings};
use crate::prelude::*;

code_enum! {
    /// How many people must approve.
    pub enum ApprovalLevel {
        /// Nobody.
        None,
        /// One.
        #[serde(rename = "LEVEL_1")]
        #[strum(serialize = "LEVEL_1")]
        #[graphql(name = "LEVEL_1")]
        Level1,
        /// Two, in turn.
        #[serde(rename = "LEVEL_2")]
        #[strum(serialize = "LEVEL_2")]
        #[graphql(name = "LEVEL_2")]
        Level2,
    }
}

/// The level that one subject has been given.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct SubjectLevel {
    /// The subject.
    pub subject: ApprovalSubject,
    /// Its level.
    pub level: ApprovalLevel,
}

/// The level for new requests on one subject.
#[derive(Clone, Debug, InputObject)]
pub struct SetApprovalLevelInput {
    /// The county, or for unlocks the payer's organization.
    pub organization_id: OrganizationId,
    /// The subject.
    pub subject: ApprovalSubject,
    /// Its level.
    pub level: ApprovalLevel,
}

pub async fn set_level(tx: &Tx, input: SetApprovalLevelInput) -> Result<CaseworkSettings> {
    let (scope, SetApprovalLevelInput { organization_id, subject, level }) =
        (tx.may(Permission::ConfigureCasework)?, input);
    let decider = if subject == ApprovalSubject::EvvUnlock {
        OrganizationKind::Payer
    } else {
        OrganizationKind::County
    };
    if organizations::in_scope(tx.db(), scope, organization_id, "organizationId").await?.kind
        != decider
    {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "organizationId",
            format!("the level for {subject} is set by a {decider}"),
        ));
    }
    use ApprovalSubject::{Determination, SupplementalPayment, SupportiveService};
    if level == ApprovalLevel::None
        && matches!(subject, Determination | SupplementalPayment | SupportiveService)
    {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "level",
            format!("{subject} always needs a second person"),
        ));
    }
    let before = settings::edit(tx, organization_id).await?;
    let mut after = before.clone();
    after.approval_levels.retain(|set| set.subject != subject);
    after.approval_levels.push(SubjectLevel { subject, level });
    after.approval_levels.sort_by_key(|set| set.subject);
    tx.change("setApprovalLevel", &before, after).await
}

impl CaseworkSettings {
    pub(super) fn level_for(&self, subject: ApprovalSubject) -> ApprovalLevel {
        let set = self.approval_levels.iter().find(|set| set.subject == subject);
        set.map_or(ApprovalLevel::Level1, |set| set.level)
    }
}
