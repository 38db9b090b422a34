use almoner_benefits::daily::{self, StartIssuanceRunInput};
use almoner_benefits::disasters::DisasterId;
use almoner_benefits::issuances::issuance::Column;
use almoner_benefits::issuances::mass_replacement::{
    self, MassReplacementId, MassReplacementInput, MassReplacementPreview,
};
use almoner_benefits::issuances::replacing::{self, LossCause, ReplaceIssuanceInput};
use almoner_benefits::issuances::{
    self, IssuanceKind, IssuanceStatus, SkipReason, VoidIssuanceInput, ebt,
};
use almoner_core::explained::Explanation;
use almoner_payments::disbursements;
use async_graphql::SimpleObject;

use super::prelude::*;
use super::{AuxiliaryPayment, Determination, Disaster};

object! {
    /// One payment of benefits.
    Issuance: issuances::Issuance [
        /// The case.
        case: Case = case_id;
        /// Whom it went to.
        payee: Person = payee_id;
        /// The determination that it is paid under.
        determination: Determination = determination_id;
        /// Or the auxiliary payment.
        auxiliary_payment: AuxiliaryPayment = auxiliary_payment_id;
        /// The disaster whose reports it counts in.
        disaster: Disaster = disaster_id;
        /// What it replaces.
        replaces: Issuance = parent_id;
        /// The mass replacement that it is part of.
        mass_replacement: MassReplacement = mass_replacement_id;
        /// A replacement's approval.
        approval: Approval = approval_id;
    ] {
        /// The part of what was authorized that is federally funded.
        async fn federal_share(&self) -> Cents {
            let it = &self.0;
            issuances::federal_share(it.authorized, it.federal_persons, it.persons)
        }

        /// Its warrant or deposit, and any that replaced it.
        async fn disbursements(&self, ctx: &Context<'_>) -> Result<Vec<Disbursement>> {
            let link = disbursements::Column::Source;
            ctx.few::<disbursements::Disbursement>(link, self.0.id.reference()).await.map(show_all)
        }

        /// What to replace after a loss of food, by the days that were lost.
        async fn suggested_replacement(
            &self,
            ctx: &Context<'_>,
            #[graphql(desc = "How the food was lost.")] cause: LossCause,
            #[graphql(desc = "The days' food that was lost.")] days_lost: u8,
        ) -> Result<Option<SuggestedReplacement>> {
            let (policy, issued) = (ctx.app().policy().await?, (self.0.amount, self.0.month));
            let it = replacing::suggestion(&policy, issued, days_lost.into(), cause)?;
            Ok(Some(SuggestedReplacement { amount: it.value, explanation: it.explanation }))
        }
    }
}

/// What a replacement would be by default.
#[derive(Clone, Debug, SimpleObject)]
pub struct SuggestedReplacement {
    /// How much.
    pub amount: Cents,
    /// Why.
    pub explanation: Explanation,
}

object! {
    /// A share of a month's CalFresh, replaced for everyone in some ZIP codes.
    MassReplacement: mass_replacement::MassReplacement [
        /// The county.
        county: Organization = organization_id;
        /// Its disaster.
        disaster: Disaster = disaster_id;
        /// The job that issues it.
        job: Job = job_id;
    ] {}
}

object! {
    /// One credit for the EBT vendor.
    EbtCredit: ebt::EbtCredit [
        /// The county or office.
        organization: Organization = organization_id;
    ] {}
}

filter! {
    /// Which to list.
    IssuanceFilter {
        /// On this case.
        case_id: CaseId => |it| Column::CaseId.eq(it),
        /// Of this program.
        program: Program => |it| Column::Program.eq(it),
        /// For this month.
        month: Month => |it| Column::Month.eq(it),
        /// Of this kind.
        kind: IssuanceKind => |it| Column::Kind.eq(it),
        /// At this status.
        status: IssuanceStatus => |it| Column::Status.eq(it),
        /// Passed over for this reason.
        skip_reason: SkipReason => |it| Column::SkipReason.eq(it),
        /// Under this disaster.
        disaster_id: DisasterId => |it| Column::DisasterId.eq(it),
        /// In this mass replacement.
        mass_replacement_id: MassReplacementId => |it| Column::MassReplacementId.eq(it),
        /// With this control number.
        control_number: String => |it| Column::ControlNumber.eq(it),
    }
}

orders!(IssuanceOrder for issuances::Issuance {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

filter! {
    /// Which to list.
    MassReplacementFilter {
        /// For this month.
        month: Month => |it| mass_replacement::Column::Month.eq(it),
    }
}

orders!(MassReplacementOrder for mass_replacement::MassReplacement {
    /// Latest first.
    Newest => descending(mass_replacement::Column::Id),
    /// Earliest first.
    Oldest => ascending(mass_replacement::Column::Id),
});

filter! {
    /// Which to list.
    EbtCreditFilter {
        /// With this control number.
        control_number: String => |it| ebt::Column::ControlNumber.eq(it),
        /// Sent, or not.
        is_sent: bool => |it| is_set(ebt::Column::SentOn, it),
    }
}

orders!(EbtCreditOrder for ebt::EbtCredit {
    /// Latest first.
    Newest => descending(ebt::Column::Id),
    /// Earliest first.
    Oldest => ascending(ebt::Column::Id),
});

lists! {
    IssuanceQuery {
        /// The benefits that have been authorized in your scope.
        issuances: Issuance, IssuanceFilter, IssuanceOrder;
        /// The mass replacements in your scope.
        mass_replacements: MassReplacement, MassReplacementFilter, MassReplacementOrder;
        /// What has gone, or is to go, to the EBT vendor.
        ebt_credits: EbtCredit, EbtCreditFilter, EbtCreditOrder;
    }

    /// What a mass replacement would issue now. It saves nothing.
    async fn mass_replacement_preview(
        &self,
        ctx: &Context<'_>,
        input: MassReplacementInput,
    ) -> Result<Option<MassReplacementPreview>> {
        mass_replacement::preview(ctx.app(), ctx.actor(), input).await.map(Some)
    }
}

payloads!(job: Job => StartIssuanceRunPayload);
payloads!(issuance: Issuance => VoidIssuancePayload, ReplaceIssuancePayload);
payloads!(mass_replacement: MassReplacement => StartMassReplacementPayload);

mutations! {
    IssuanceMutation {
        /// Issues what is due now, as the server does each night.
        start_issuance_run(StartIssuanceRunInput) -> StartIssuanceRunPayload = daily::start;
        /// Calls an issuance off, and reverses its ledger entry.
        void_issuance(VoidIssuanceInput) -> VoidIssuancePayload = issuances::void;
        /// Replaces food that one household lost.
        replace_issuance(ReplaceIssuanceInput) -> ReplaceIssuancePayload = replacing::replace;
        /// Replaces a share of CalFresh over a whole area.
        start_mass_replacement(MassReplacementInput) -> StartMassReplacementPayload
            = mass_replacement::start;
    }
}
