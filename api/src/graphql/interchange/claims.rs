//! X12 claims, their files and the acknowledgements of them.

use almoner_evv::profiles::MemberId;
use almoner_interchange::claims::{
    self, ClaimFileId, ClaimStatus, PrepareClaimsInput, RecordEncounterInput,
    RecordTradingPartnerInput, ResendClaimInput, SendClaimsInput, TradingPartnerId,
    WithdrawClaimInput, answer, claim, file, partner, sending,
};

use crate::graphql::agencies::Payer;
use crate::graphql::kit::*;
use crate::graphql::members::Member;
use crate::graphql::organizations::Organization;
use crate::graphql::visits::Visit;
use crate::graphql::warehouse::Download;

object! {
    /// A receiver of X12 claims, as one agency or payer deals with it.
    TradingPartner: claims::TradingPartner [
        /// Who sends the claims.
        organization: Organization = organization_id;
        /// The payer whose visits it bills.
        payer: Payer = payer_id;
    ] {
        /// Whether CMS has accepted whole certification files of professional, inpatient and outpatient claims.
        async fn is_certified(&self, ctx: &Context<'_>) -> Result<bool> {
            Ok(self.0.parties.is_cms() && file::is_certified(ctx.app().db(), &self.0).await?)
        }
    }
}

pub struct ClaimedVisit(claim::ClaimedVisit);

/// A version of a visit that a claim bills.
#[Object]
impl ClaimedVisit {
    #[graphql(flatten)]
    async fn fields(&self) -> &claim::ClaimedVisit {
        &self.0
    }

    /// The visit, as it now stands.
    async fn visit(&self, ctx: &Context<'_>) -> Result<Option<Visit>> {
        ctx.link(self.0.visit_id).await
    }
}

object! {
    /// An 837 claim or encounter.
    Claim: claims::Claim [
        /// Who gets it.
        partner: TradingPartner = partner_id;
        /// The accepted claim that it replaces or voids.
        follows: Claim = follows_id;
        /// The file that holds it as it now reads.
        file: ClaimFile = file_id;
    ] {
        /// The member, if it was made from visits.
        async fn member(&self, ctx: &Context<'_>) -> Result<Option<Member>> {
            ctx.link(self.0.recipient_id.map(|id| MemberId(id.0))).await
        }

        /// The visits that it bills.
        async fn visits(&self) -> Vec<ClaimedVisit> {
            self.0.visits.iter().cloned().map(ClaimedVisit).collect()
        }

        /// Each time that it has been sent, and what came of it.
        async fn sendings(&self, ctx: &Context<'_>) -> Result<Vec<ClaimSending>> {
            ctx.few::<claims::ClaimSending>(sending::Column::ClaimId, self.0.id).await.map(show_all)
        }
    }
}

object! {
    /// One claim in one file.
    ClaimSending: claims::ClaimSending [
        /// The file.
        file: ClaimFile = file_id;
    ] {}
}

object! {
    /// An 837 file.
    ClaimFile: claims::ClaimFile [
        /// Who gets it.
        partner: TradingPartner = partner_id;
    ] {
        /// The bytes that were written.
        async fn download(&self, ctx: &Context<'_>) -> Result<Option<Download>> {
            Download::of(ctx, self.0.export_id).await
        }
    }
}

object! {
    /// A TA1, 999 or 277CA that was loaded.
    ClaimAnswer: claims::ClaimAnswer {}
}

filter! {
    /// Which trading partners to list.
    TradingPartnerFilter {
        /// With this name.
        name: String => |wanted| partner::Column::Name.eq(wanted),
    }
}

orders!(TradingPartnerOrder for claims::TradingPartner {
    /// Latest first.
    Newest => descending(partner::Column::Id),
    /// Earliest first.
    Oldest => ascending(partner::Column::Id),
});

filter! {
    /// Which claims to list.
    ClaimFilter {
        /// For this partner.
        trading_partner_id: TradingPartnerId => |wanted| claim::Column::PartnerId.eq(wanted),
        /// With this number of ours.
        number: String => |wanted| claim::Column::Number.eq(wanted),
        /// Made from visits in this month.
        month: Month => |wanted| claim::Column::Month.eq(wanted),
        /// In this file.
        claim_file_id: ClaimFileId => |wanted| claim::Column::FileId.eq(wanted),
        /// With any of these statuses.
        statuses: Vec<ClaimStatus> => |any: Vec<ClaimStatus>| claim::Column::Status.is_in(any),
    }
}

orders!(ClaimOrder for claims::Claim {
    /// Latest first.
    Newest => descending(claim::Column::Id),
    /// Earliest first.
    Oldest => ascending(claim::Column::Id),
});

filter! {
    /// Which files to list.
    ClaimFileFilter(today) {
        /// For this partner.
        trading_partner_id: TradingPartnerId => |wanted| file::Column::PartnerId.eq(wanted),
        /// Those that have had no answer in three business days, or the others.
        is_overdue: bool => |is_so: bool| {
            let late = sea_orm::ExprTrait::and(file::Column::AnsweredAt.is_null(), file::Column::AnswerDueOn.lt(today));
            if is_so { late } else { sea_orm::ExprTrait::not(late) }
        },
    }
}

orders!(ClaimFileOrder for claims::ClaimFile {
    /// Latest first.
    Newest => descending(file::Column::Id),
    /// Earliest first.
    Oldest => ascending(file::Column::Id),
});

filter! {
    /// Which acknowledgements to list.
    ClaimAnswerFilter {
        /// Those with a verdict on nothing that was sent from here, or the others.
        is_unmatched: bool => |is_so: bool| match is_so {
            true => answer::Column::Unmatched.ne(0),
            false => answer::Column::Unmatched.eq(0),
        },
    }
}

orders!(ClaimAnswerOrder for claims::ClaimAnswer {
    /// Latest first.
    Newest => descending(answer::Column::Id),
    /// Earliest first.
    Oldest => ascending(answer::Column::Id),
});

lists! {
    X12Query {
        /// The trading partners in your scope.
        trading_partners: TradingPartner, TradingPartnerFilter, TradingPartnerOrder;
        /// The X12 claims in your scope.
        claims: Claim, ClaimFilter, ClaimOrder;
        /// The 837 files in your scope.
        claim_files: ClaimFile, ClaimFileFilter, ClaimFileOrder;
        /// The acknowledgements in your scope. Load them as `x12-answers`.
        claim_answers: ClaimAnswer, ClaimAnswerFilter, ClaimAnswerOrder;
    }
}

payloads!(partner: TradingPartner => RecordTradingPartnerPayload, PrepareClaimsPayload);
payloads!(claim: Claim => RecordEncounterPayload, ResendClaimPayload, WithdrawClaimPayload);
payloads!(file: ClaimFile => SendClaimsPayload);

mutations! {
    X12Mutation {
        /// Adds or corrects a receiver of X12 claims.
        record_trading_partner(RecordTradingPartnerInput) -> RecordTradingPartnerPayload = partner::record;
        /// Drafts claims for verified visits, and replacements and voids for accepted claims whose visits have changed.
        prepare_claims(PrepareClaimsInput) -> PrepareClaimsPayload = claims::prepare;
        /// Enters or corrects a claim that no visit makes.
        record_encounter(RecordEncounterInput) -> RecordEncounterPayload = claims::record_encounter;
        /// Makes a rejected claim a draft again, as it is.
        resend_claim(ResendClaimInput) -> ResendClaimPayload = claims::resend;
        /// Gives up a claim that was entered by hand.
        withdraw_claim(WithdrawClaimInput) -> WithdrawClaimPayload = claims::withdraw;
    }

    /// Writes the claims of one kind that pass their checks as a file. With none, there is no file and no error.
    async fn send_claims(&self, ctx: &Context<'_>, input: SendClaimsInput) -> Result<Option<SendClaimsPayload>> {
        mutate_if_any(ctx, input, file::send).await
    }
}
