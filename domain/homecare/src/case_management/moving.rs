//! What IHSS adds to an inter-county transfer.

use almoner_casework::transfers::{self, Transfer, TransferId};
use almoner_core::organizations::Counties;

use super::decision::Column;
use super::file::during;
use super::prelude::*;
use super::{Eligibility, Hearing, closing, deciding, hearing};

/// An authorized case to send to another county.
#[derive(Clone, Debug, InputObject)]
pub struct RequestTransferApprovalInput {
    /// The case.
    pub case_id: CaseId,
    /// The county that it is to go to.
    pub county_id: OrganizationId,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn request(tx: &Tx, input: RequestTransferApprovalInput) -> Result<CaseDecision> {
    let file = CaseFile::to_edit(tx, input.case_id).await?;
    crate::transfers::require_authorized(tx, &file.case).await?;
    let counties = Counties::load(tx.db()).await?;
    let county = counties
        .of(input.county_id)
        .filter(|it| it.id == input.county_id)
        .ok_or_else(|| not_found("countyId", "county"))?;
    if county.id == file.case.county_id {
        return Err(refuse(
            ErrorCode::SameCounty,
            "countyId",
            "a transfer is between two counties; name the other one",
        ));
    }
    let decision = CaseDecision {
        county_id: Some(county.id),
        ..CaseDecision::new(tx, &file.case, DecisionKind::Transfer, tx.today())
    };
    deciding::request(tx, &file, decision, format!("Transfer the case to {} County.", county.name))
        .await
}

/// Spends the approval of an IHSS transfer that is being sent. Whoever enters decisions needs none.
pub async fn use_approval(tx: &Tx, transfer: &Transfer) -> Result<()> {
    if !transfer.programs.iter().any(|it| it.program == Program::Ihss) {
        return Ok(());
    }
    let unused = unscoped::<CaseDecision>()
        .filter(Column::CaseId.eq(transfer.sending_case_id))
        .filter(Column::CountyId.eq(transfer.receiving_county_id))
        .filter(Column::Status.eq(DecisionStatus::Approved))
        .filter(Column::TransferId.is_null());
    match unused.order_by_asc(Column::Id).one(tx.db()).await? {
        Some(before) => tx
            .change(
                "sendTransfer",
                &before,
                CaseDecision { transfer_id: Some(transfer.id), ..before.clone() },
            )
            .await
            .map(drop),
        None if tx.actor().scope(Permission::EnterDecisions).covers(transfer.sending_office_id) => {
            Ok(())
        }
        None => Err(refuse(
            ErrorCode::ApprovalRequired,
            "caseId",
            "a transfer to this county is not approved; ask with requestTransferApproval",
        )),
    }
}

/// Completing a transfer ends its assignments, whose providers are locked before its cases.
pub async fn lock_providers(tx: &Tx, id: TransferId) -> Result<()> {
    let scope = tx.may(Permission::EditCasework)?;
    transfers::take_turn(tx).await?;
    let transfer: Transfer = scope.get(tx.db(), id, "transferId").await?;
    let cases: Vec<_> = [Some(transfer.sending_case_id), transfer.receiving_case_id]
        .into_iter()
        .flatten()
        .collect();
    crate::assignments::lock_cases(tx, &cases, &[]).await
}

/// For a transfer that the caller can already see. It is audited, being outside the new county's scope.
pub async fn moving_case(
    app: &App,
    actor: &Actor,
    transfer: &Transfer,
) -> Result<Option<CaseFile>> {
    let scope = actor.scope(Permission::ReadAssessments);
    let is_party = [transfer.sending_office_id, transfer.receiving_office_id]
        .into_iter()
        .any(|office| scope.covers(office));
    let is_moving = transfer.sent_on.is_some()
        && transfer.closed_on.is_none()
        && transfer.programs.iter().any(|it| it.program == Program::Ihss);
    if !is_party || !is_moving {
        return Ok(None);
    }
    let file = CaseFile::load(app.db(), transfer.sending_case_id).await?;
    almoner_core::audit::record(app, actor, "readMovingCase", |event| event.about(&file.case))
        .await?;
    Ok(Some(file))
}

pub(crate) async fn refuse_if_heard(db: &Connection, case: &Case) -> Result<()> {
    let open = unscoped::<Hearing>()
        .filter(hearing::Column::CaseId.eq(case.id))
        .filter(hearing::Column::ClosedOn.is_null());
    open.one(db).await?.map_or(Ok(()), |_| {
        Err(refuse(
            ErrorCode::HearingOpen,
            "transferId",
            "the case has a hearing that is not closed; the transfer waits for it",
        ))
    })
}

pub(crate) async fn end_assignments(tx: &Tx, case: &Case, closed_on: Date) -> Result<()> {
    closing::end_assignments(tx, &CaseFile::load(tx.db(), case.id).await?, closed_on)
        .await
        .map(drop)
}

/// Gives the new county the eligibility and the assessment behind the hours that it took over.
pub(crate) async fn carry_over(tx: &Tx, (from, to): (&Case, &Case), starts_on: Date) -> Result<()> {
    const ACTION: &str = "completeTransfer";
    let (theirs, ours, onward) = (
        CaseFile::load(tx.db(), from.id).await?,
        CaseFile::load(tx.db(), to.id).await?,
        Days::new(starts_on, None),
    );
    let mut eligibility = Timelines::<Eligibility>::load(tx.db(), &[to.id]).await?;
    // The assessment is figured from its own first day, which is before the handover.
    let since = theirs.assessment.as_ref().map_or(starts_on, |it| it.starts_on.min(starts_on));
    for span in during(&theirs.eligibility, Days::new(since, None), tx.now()) {
        eligibility.put(tx, ACTION, to, Eligibility { case_id: to.id, ..span });
    }
    eligibility.save(tx).await?;

    let Some(original) = theirs.assessment else { return Ok(()) };
    if let Some(last) = &ours.assessment {
        last.move_to(tx, "supersedeAssessment", AssessmentStatus::Superseded).await?;
    }
    let (was, id) = (original.id, tx.next_id::<Assessment>().await?);
    let copy = Assessment {
        id,
        organization_id: to.organization_id,
        case_id: to.id,
        kind: AssessmentKind::Transfer,
        worker_id: None,
        version: 1,
        ..original
    };
    add(tx, ACTION, copy).await?;
    let mut hours = Timelines::<Authorization>::load(tx.db(), &[to.id]).await?;
    hours.amend(tx, ACTION, to, (to.id, onward), |span| {
        if let Some(basis) = span.basis.as_mut().filter(|basis| basis.assessment_id == was) {
            basis.assessment_id = id;
        }
    });
    hours.save(tx).await
}
