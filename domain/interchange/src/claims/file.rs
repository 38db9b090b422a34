//! Writing a partner's drafts as a file.

use std::collections::BTreeSet;

use almoner_core::access::Reach;
use almoner_core::calendar::Calendar;
use almoner_core::exports::{self, Clearance, ExportId, Label};
use almoner_core::prelude::*;
use chrono::Timelike;
use chrono_tz::Tz;

use super::{
    Claim, ClaimSending, ClaimStatus, TradingPartner, TradingPartnerId, claim, holding, sending,
};
use crate::x12::ClaimKind;
use crate::x12::writing::Envelope;

/// CMS keeps Eastern time, and its day ends at five.
pub(super) const ZONE: Tz = Tz::America__New_York;
const CLOSING_HOUR: u32 = 17;
const BUSINESS_DAYS_TO_ANSWER: u16 = 3;
const CERTIFICATION_CLAIMS: std::ops::RangeInclusive<usize> = 50..=100;
/// Taken by whatever draws or shares control numbers.
pub(super) const TURN: &str = "x12";

pub use Model as ClaimFile;

id!(ClaimFileId, "ClaimFile");

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "claim_files")]
#[graphql(name = "ClaimFileFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ClaimFileId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub partner_id: TradingPartnerId,
    /// The ID that it came from.
    pub submitter_id: String,
    /// Its ISA13 and GS06.
    pub control_number: i32,
    /// The last number that its sets' BHT03s took.
    #[graphql(skip)]
    pub last_number: i32,
    /// The kind of claims in it.
    pub kind: ClaimKind,
    /// How many.
    pub claim_count: i32,
    /// Whether it is marked as a test.
    pub is_test: bool,
    /// Whether it is for CMS's certification.
    pub is_certification: bool,
    #[graphql(skip)]
    pub export_id: ExportId,
    /// When it was written.
    pub sent_at: Instant,
    /// The third business day after that.
    pub answer_due_on: Date,
    /// When any acknowledgement of it was first loaded.
    pub answered_at: Option<Instant>,
}

record!(ClaimFileId);
guarded!(SubmitClaims, own: []);

/// A partner whose drafts of one kind are to go.
#[derive(Clone, Debug, InputObject)]
pub struct SendClaimsInput {
    /// The partner.
    pub trading_partner_id: TradingPartnerId,
    /// The kind.
    #[graphql(default_with = "ClaimKind::Professional")]
    pub kind: ClaimKind,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Each draft and held claim is checked again. None if no claim passes.
pub async fn send(tx: &Tx, input: SendClaimsInput) -> Result<Option<ClaimFile>> {
    tx.may(Permission::SubmitClaims)?;
    tx.take_turn(TURN).await?;
    let (partner, mut ready) =
        (TradingPartner::locked(tx, input.trading_partner_id).await?, Vec::new());
    let waiting = claim::of(partner.id)
        .filter(claim::Column::Kind.eq(input.kind))
        .filter(claim::Column::Status.is_in([ClaimStatus::Draft, ClaimStatus::Held]));
    for before in waiting.all(tx.db()).await? {
        let mut claim = before.clone();
        holding::judge(tx, &partner, &mut claim).await?;
        ready.extend(
            Some(tx.change("checkClaim", &before, claim).await?)
                .filter(|claim| claim.status == ClaimStatus::Draft),
        );
    }
    if partner.is_certifying {
        if ready.len() < *CERTIFICATION_CLAIMS.start() {
            return Err(refuse(
                ErrorCode::NotReady,
                "tradingPartnerId",
                format!("a certification file has 50 to 100 claims, and {} are ready", ready.len()),
            ));
        }
        ready.truncate(*CERTIFICATION_CLAIMS.end());
    }
    if ready.is_empty() {
        return Ok(None);
    }
    write(tx, &partner, input.kind, ready).await.map(Some)
}

async fn write(
    tx: &Tx,
    partner: &TradingPartner,
    kind: ClaimKind,
    claims: Vec<Claim>,
) -> Result<ClaimFile> {
    // Files are never deleted, so no number is ever used again.
    let latest = unscoped::<ClaimFile>()
        .filter(Column::SubmitterId.eq(&partner.submitter_id))
        .order_by_desc(Column::ControlNumber)
        .one(tx.db())
        .await?;
    let control_number =
        latest.map_or(1, |latest| latest.last_number + 1).max(partner.first_control_number);
    let (at, claims_per_set) =
        (tx.now().0.with_timezone(&ZONE).naive_local(), partner.claims_per_set as usize);
    let envelope = Envelope {
        parties: &partner.parties,
        kind,
        is_test: partner.is_test,
        at,
        control_number: control_number.into(),
        claims_per_set,
    };
    let (text, placings) = envelope.write(
        &claims.iter().map(|claim| (claim.number.as_str(), &claim.encounter.0)).collect::<Vec<_>>(),
    );
    let label = Label {
        organization_id: Some(partner.organization_id),
        file_name: format!(
            "{}_{}_{control_number:09}.x12",
            partner.submitter_id,
            if kind == ClaimKind::Institutional { "837I" } else { "837P" }
        ),
        media_type: "application/edi-x12",
        clearances: vec![Clearance {
            permission: Permission::SubmitClaims,
            reach: Reach::Organizations([partner.organization_id].into()),
        }],
    };
    let policy = tx.policy().await?;
    let counted_from = Calendar::Banking
        .on_or_after(policy, Date(at.date()).plus_days((at.hour() >= CLOSING_HOUR).into()))?;
    let file = ClaimFile {
        answer_due_on: Calendar::Banking.days_after(
            policy,
            counted_from,
            BUSINESS_DAYS_TO_ANSWER,
        )?,
        id: tx.next_id::<ClaimFile>().await?,
        organization_id: partner.organization_id,
        partner_id: partner.id,
        submitter_id: partner.submitter_id.clone(),
        control_number,
        last_number: control_number + claims.len().div_ceil(claims_per_set) as i32 - 1,
        kind,
        claim_count: claims.len() as i32,
        is_test: partner.is_test,
        is_certification: partner.is_certifying,
        export_id: exports::keep_encrypted(tx, label, text.as_bytes()).await?.id,
        sent_at: tx.now(),
        answered_at: None,
    };
    tx.insert(&file).await?;
    tx.audit("sendClaims", &file);
    let ids = tx.reserve::<ClaimSending>(claims.len()).await?;
    let sendings =
        ids.into_iter().zip(&claims).zip(placings).map(|((id, claim), at)| ClaimSending {
            id,
            organization_id: claim.organization_id,
            file_id: file.id,
            claim_id: claim.id,
            claim_number: claim.number.clone(),
            provider_number: claim.encounter.provider.npi.clone().unwrap_or_default(),
            encounter: claim.encounter.clone(),
            visits: claim.visits.clone(),
            set_number: at.set_number,
            batch_number: at.batch_number,
            first_segment: at.first_segment,
            last_segment: at.last_segment,
            status: ClaimStatus::Sent,
            stage: None,
            codes: Document::default(),
            errors: Document::default(),
        });
    tx.insert_all(&sendings.collect::<Vec<_>>()).await?;
    for claim in &claims {
        tx.change(
            "sendClaim",
            claim,
            Claim { status: ClaimStatus::Sent, file_id: Some(file.id), ..claim.clone() },
        )
        .await?;
    }
    Ok(file)
}

/// Whether 277CAs have accepted every claim of certification files that between them have
/// professional, inpatient and outpatient claims.
pub async fn is_certified(db: &Connection, partner: &TradingPartner) -> Result<bool> {
    let flawed = unscoped::<ClaimSending>()
        .filter(sending::Column::Status.ne(ClaimStatus::Accepted))
        .select_only()
        .column(sending::Column::FileId);
    let passed = unscoped::<ClaimFile>()
        .filter(Column::PartnerId.eq(partner.id))
        .filter(Column::IsCertification.eq(true))
        .filter(Column::Id.not_in_subquery(flawed.into_query()));
    let claims = claim::of(partner.id)
        .filter(
            claim::Column::FileId.in_subquery(passed.select_only().column(Column::Id).into_query()),
        )
        .all(db)
        .await?;
    let kinds: BTreeSet<_> =
        claims.iter().map(|claim| (claim.kind, claim.encounter.is_inpatient())).collect();
    Ok([
        (ClaimKind::Professional, false),
        (ClaimKind::Institutional, true),
        (ClaimKind::Institutional, false),
    ]
    .iter()
    .all(|kind| kinds.contains(kind)))
}
