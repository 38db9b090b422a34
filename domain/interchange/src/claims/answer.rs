//! Loading acknowledgements onto claims. They may come in any order, and any number of times.

use std::collections::BTreeSet;

use almoner_core::intake::{Import, ImportProblem, Kind, Loading};
use almoner_core::prelude::*;

use super::{Claim, ClaimFile, ClaimSending, ClaimStatus, TradingPartner, file, sending};
use crate::received::one_line;
use crate::x12::Frequency;
use crate::x12::answers::{self, AnswerStage, Answers, Finding};

pub const ANSWERS_KIND: Kind = Kind::of_format(
    "x12-answers",
    "An X12 acknowledgement: a TA1, a 999 or a 277CA. One that answers no file of yours is kept as unmatched.",
    Permission::SubmitClaims,
    |loading, report| Box::pin(load(loading, report)),
);

pub use Model as ClaimAnswer;

id!(ClaimAnswerId, "ClaimAnswer");

#[derive(Clone, Debug, PartialEq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "claim_answers")]
#[graphql(name = "ClaimAnswerFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: ClaimAnswerId,
    #[graphql(skip)]
    pub organization_id: Option<OrganizationId>,
    /// The name that its file had.
    pub file_name: String,
    #[graphql(skip)]
    pub checksum: String,
    /// The latest sending when it was first loaded. It cannot be about a later one.
    #[graphql(skip)]
    pub last_sending: i64,
    /// Its verdicts.
    pub findings: Document<Vec<Finding>>,
    /// How many of them are about nothing that was sent from here.
    pub unmatched: i32,
    /// Flaws in its own envelope and dates.
    pub warnings: Document<Vec<String>>,
    /// When it was loaded.
    pub received_at: Instant,
}

record!(ClaimAnswerId);
guarded!(SubmitClaims, own: []);

async fn load(loading: Loading<'_>, report: &mut Import) -> Result<()> {
    let Answers { findings, mut warnings } = match answers::read(loading.bytes) {
        Ok(answers) => answers,
        Err(why) => {
            report.note(ImportProblem::of_file(
                ErrorCode::FileUnreadable,
                format!("this is not an X12 acknowledgement that can be used: {why}"),
            ));
            return Ok(());
        }
    };
    warnings.truncate(100);
    report.rows = findings.len() as i32;
    report.warn(warnings.iter().map(|warning| ImportProblem::of_file(ErrorCode::Warning, warning)));
    let tx = loading.app.begin(loading.actor).await?;
    let scope = tx.may(Permission::SubmitClaims)?;
    tx.take_turn(file::TURN).await?;
    let known = scope
        .select::<ClaimAnswer>()
        .filter(Column::Checksum.eq(&report.checksum))
        .one(tx.db())
        .await?;
    let latest = unscoped::<ClaimSending>().order_by_desc(sending::Column::Id).one(tx.db()).await?;
    let last_sending = known
        .as_ref()
        .map(|known| known.last_sending)
        .or(latest.map(|latest| latest.id.0))
        .unwrap_or_default();
    let (mut owners, mut unmatched, mut named_sets) = (BTreeSet::new(), 0, BTreeSet::new());
    for finding in &findings {
        let mut sendings = covered(tx.db(), scope, finding, last_sending).await?;
        owners.extend(sendings.iter().map(|sending| sending.organization_id));
        if sendings.is_empty() {
            unmatched += 1;
            report.count(Outcome::Added);
            report.warn([ImportProblem::of_file(
                ErrorCode::Warning,
                format!(
                    "a {} verdict is about nothing that you sent; it is kept as unmatched",
                    finding.stage
                ),
            )]);
            continue;
        }
        // A group that is accepted in part accepts only the sets that it did not name.
        if finding.set_number.is_some() {
            named_sets.extend(sendings.iter().map(|sending| sending.id));
        } else if finding.stage == AnswerStage::Syntax && finding.is_accepted {
            sendings.retain(|sending| !named_sets.contains(&sending.id));
        }
        let mut outcome = Outcome::Unchanged;
        for sending in sendings {
            outcome = outcome.max(apply(&tx, sending, finding).await?);
        }
        report.count(outcome);
    }
    if known.is_some() {
        (report.loaded_before, report.unchanged, report.added) =
            (true, report.unchanged + report.added, 0);
    }
    let answer = match known.clone() {
        Some(known) => ClaimAnswer { unmatched: unmatched.min(known.unmatched), ..known },
        None => ClaimAnswer {
            id: tx.next_id::<ClaimAnswer>().await?,
            // One that answers several organizations is for statewide staff alone.
            organization_id: owners
                .first()
                .copied()
                .or(tx.actor().organization_id())
                .filter(|_| owners.len() < 2),
            last_sending,
            file_name: report.file_name.clone(),
            checksum: report.checksum.clone(),
            findings: Document(findings),
            unmatched,
            warnings: Document(warnings),
            received_at: tx.now(),
        },
    };
    tx.put("loadClaimAnswer", known.as_ref(), answer).await?;
    if report.dry_run { Ok(()) } else { tx.commit().await }
}

/// The claims, each in one file, that a verdict is about.
async fn covered(
    db: &Connection,
    scope: &Scope,
    finding: &Finding,
    last_sending: i64,
) -> Result<Vec<ClaimSending>> {
    let mut files =
        scope.select::<ClaimFile>().filter(file::Column::SubmitterId.eq(&finding.submitter));
    let number = |text: &Option<String>| text.as_ref().and_then(|text| text.parse::<i32>().ok());
    if finding.stage != AnswerStage::Claim {
        files = files.filter(file::Column::ControlNumber.is_in(number(&finding.control_number)));
    }
    let theirs = unscoped::<ClaimSending>()
        .filter(sending::Column::Id.lte(last_sending))
        .filter(
            sending::Column::FileId
                .in_subquery(files.select_only().column(file::Column::Id).into_query()),
        )
        .order_by_asc(sending::Column::Id);
    let in_batch =
        theirs.clone().filter(sending::Column::BatchNumber.is_in(finding.batch_number.clone()));
    Ok(match (finding.stage, &finding.claim_number, &finding.provider_number) {
        (AnswerStage::Claim, Some(claim), _) => {
            let mut sent = theirs.filter(sending::Column::ClaimNumber.eq(claim)).all(db).await?;
            // Where the receiver does not give back our batch number, it is the claim's last sending.
            if in_batch.one(db).await?.is_some() {
                sent.retain(|sending| Some(&sending.batch_number) == finding.batch_number.as_ref());
            }
            sent.pop().into_iter().collect()
        }
        (AnswerStage::Claim, None, Some(provider)) => {
            in_batch
                .filter(sending::Column::ProviderNumber.is_in([provider.as_str(), ""]))
                .all(db)
                .await?
        }
        (AnswerStage::Claim, None, None) => in_batch.all(db).await?,
        _ if finding.set_number.is_some() => {
            theirs
                .filter(sending::Column::SetNumber.is_in(number(&finding.set_number)))
                .all(db)
                .await?
        }
        _ => theirs.all(db).await?,
    })
}

async fn read<R: Record>(tx: &Tx, id: R::Id) -> Result<R> {
    unscoped::<R>()
        .filter(R::id_column().eq(id))
        .one(tx.db())
        .await?
        .ok_or_else(|| Error::fault("a sending's record is missing"))
}

/// A 277CA outranks the rest, and among equals a rejection stands.
fn rank(stage: Option<AnswerStage>, status: ClaimStatus) -> (bool, bool, bool) {
    (
        stage == Some(AnswerStage::Claim),
        status == ClaimStatus::Rejected,
        status != ClaimStatus::Sent,
    )
}

async fn apply(tx: &Tx, before: ClaimSending, finding: &Finding) -> Result<Outcome> {
    let file: ClaimFile = read(tx, before.file_id).await?;
    tx.lock::<TradingPartner>(&[file.partner_id]).await?;
    let answered = tx
        .put(
            "answerClaimFile",
            Some(&file),
            ClaimFile { answered_at: file.answered_at.or(Some(tx.now())), ..file.clone() },
        )
        .await?
        .outcome;
    let status = match (finding.is_accepted, finding.stage) {
        (false, _) => ClaimStatus::Rejected,
        (_, AnswerStage::Envelope) => ClaimStatus::Sent,
        (_, AnswerStage::Syntax) => ClaimStatus::SyntaxAccepted,
        (_, AnswerStage::Claim) => ClaimStatus::Accepted,
    };
    let stage = Some(finding.stage);
    let receiver_number = finding
        .receiver_number
        .as_ref()
        .filter(|_| finding.is_accepted)
        .map(|number| one_line(number, 100));
    let claim: Claim = read(tx, before.claim_id).await?;
    // A first 277CA may say only that it was received, and a second give its number.
    let numbers_it = before.status == ClaimStatus::Accepted
        && claim.receiver_number.is_none()
        && receiver_number.is_some();
    if rank(stage, status) <= rank(before.stage, before.status) && !numbers_it {
        return Ok(answered);
    }
    let errors = finding
        .errors
        .iter()
        .filter(|error| (before.first_segment..=before.last_segment).contains(&error.position))
        .cloned()
        .collect();
    tx.change(
        "answerClaim",
        &before,
        ClaimSending {
            status,
            stage,
            codes: Document(finding.codes.clone()),
            errors: Document(errors),
            ..before.clone()
        },
    )
    .await?;

    let is_current = claim.file_id == Some(file.id);
    // The receiver has what an earlier file said, whatever has been made of the claim since.
    let is_overtaken =
        !is_current && status == ClaimStatus::Accepted && claim.status != ClaimStatus::Accepted;
    let is_closed = matches!(claim.status, ClaimStatus::Replaced | ClaimStatus::Voided)
        || (claim.status == ClaimStatus::Withdrawn && file.is_test);
    if is_closed || !(is_current || is_overtaken) {
        return Ok(Outcome::Updated);
    }
    let after = Claim {
        status,
        stage,
        receiver_number,
        file_id: Some(file.id),
        encounter: before.encounter,
        visits: before.visits,
        problems: Document::default(),
        lacks: Document::default(),
        ..claim.clone()
    };
    let frequency = tx.change("answerClaim", &claim, after).await?.encounter.frequency;
    if let Some(id) = claim
        .follows_id
        .filter(|_| (status == ClaimStatus::Accepted) != (claim.status == ClaimStatus::Accepted))
    {
        let status = match (status, frequency) {
            (ClaimStatus::Accepted, Frequency::Void) => ClaimStatus::Voided,
            (ClaimStatus::Accepted, _) => ClaimStatus::Replaced,
            _ => ClaimStatus::Accepted,
        };
        let earlier: Claim = read(tx, id).await?;
        tx.change("answerClaim", &earlier, Claim { status, ..earlier.clone() }).await?;
    }
    Ok(Outcome::Updated)
}
