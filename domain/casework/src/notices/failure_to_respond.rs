//! The notice that Medi-Cal ends because its renewal did not come back (WIC 14005.37(i)).

use super::service::{self, FragmentChoice};
use super::*;
use crate::cases::member;
use crate::customer_reports::{CustomerReport, CustomerReportStatus, PacketType, report};
use crate::documents::{CaseDocument, Language};
use crate::policy::MEDI_CAL_CURE_DAYS;
use crate::prelude::*;

code_enum! {
    /// Why a Medi-Cal determination failed.
    pub enum MediCalFailureReason {
        /// The renewal was not completed.
        FailedToCompleteRedetermination,
        /// Any other reason, for which `issueNotice` makes the notice.
        Other,
    }
}

/// The result of a Medi-Cal determination that ends someone's coverage.
#[derive(Clone, Debug, InputObject)]
pub struct IssueFailureToRespondNoticeInput {
    /// The case.
    pub case_id: CaseId,
    /// The last month of coverage.
    pub benefit_month: Month,
    /// Why it failed.
    pub reason: MediCalFailureReason,
    /// Those who fail, if the program stays active. Without this the whole program is
    /// discontinued.
    pub failing_person_ids: Option<Vec<PersonId>>,
    /// Why it needs no timely notice.
    pub exemption_reason: Option<String>,
    /// The recipient's written language by default.
    pub language: Option<Language>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

fn not_applicable(field: &str, why: impl Into<String>) -> Error {
    refuse(ErrorCode::NoticeNotApplicable, field, why)
}

pub async fn issue_failure_to_respond(
    tx: &Tx,
    input: IssueFailureToRespondNoticeInput,
) -> Result<CaseDocument> {
    let case = work_case(tx, input.case_id).await?;
    let (db, county, end_date) =
        (tx.db(), County::of(tx, case.county_id).await?, input.benefit_month.last_day());
    if input.reason != MediCalFailureReason::FailedToCompleteRedetermination {
        return Err(not_applicable(
            "reason",
            "this notice is only for a renewal that was not completed; use issueNotice",
        ));
    }
    for id in input.failing_person_ids.iter().flatten() {
        member(db, &case, *id, "failingPersonIds").await?;
    }
    let packet = unreturned_packet(db, &case, end_date).await?;
    let prior = MediCalDetermination::prior(db, &case, input.benefit_month).await?.ok_or_else(|| {
        not_applicable("benefitMonth", "no determination is on record for this month or the one before; use recordMediCalDetermination")
    })?;
    let (kind, reasons) = reasons(packet, &prior, input.failing_person_ids.as_deref())?;

    let cure_days = county.policy.get(&MEDI_CAL_CURE_DAYS, end_date)?.value;
    let failure = FailureToRespond {
        kind,
        end_date,
        cure_by: end_date.plus_days(cure_days.into()),
        restore_from: end_date.plus_days(1),
    };
    let others = ["MC_FAILURE_ACTION", "MC_CURE"].map(|code| FragmentChoice::of(code, Vec::new()));
    let notice = IssueNoticeInput {
        case_id: case.id,
        program: Program::Mc,
        action: NoticeAction::Discontinuance,
        effective_on: failure.restore_from,
        fragments: reasons.into_iter().chain(others).collect(),
        reason: None,
        regulations: Vec::new(),
        exemption_reason: input.exemption_reason,
        person_id: None,
        language: input.language,
        replaces_id: None,
        idempotency_key: None,
    };
    let mut draft = service::draft(db, &county, &case, notice).await?;
    for (name, day) in
        [("endDate", end_date), ("cureBy", failure.cure_by), ("restoreFrom", failure.restore_from)]
    {
        draft.letter.values = draft.letter.values.with(name, us_date(day));
    }
    draft.notice =
        draft.notice.map(|notice| Notice { failure_to_respond: Some(failure), ..notice });
    draft.issue(tx, &county, &case).await
}

/// Only the latest renewal counts: an old one that was never closed is no ground to end coverage.
async fn unreturned_packet(db: &Connection, case: &Case, end_date: Date) -> Result<PacketType> {
    let renewals = unscoped::<CustomerReport>()
        .filter(report::Column::CaseId.eq(case.id))
        .filter(report::Column::Packet.is_not_null())
        .filter(
            report::Column::Status
                .is_not_in([CustomerReportStatus::Due, CustomerReportStatus::NotApplicable]),
        );
    let latest = renewals
        .order_by_desc(report::Column::DueMonth)
        .order_by_desc(report::Column::Id)
        .one(db)
        .await?;
    let latest = latest.filter(|it| {
        matches!(it.status, CustomerReportStatus::Generated | CustomerReportStatus::Sent)
    });
    let Some((packet, report)) = latest.and_then(|report| Some((report.packet?, report))) else {
        return Err(not_applicable(
            "caseId",
            "the case's latest Medi-Cal renewal packet is not GENERATED or SENT",
        ));
    };
    match (report.days_to_return, report.return_by) {
        (Some(days), None) => Err(not_applicable(
            "caseId",
            format!("mail the packet first; the family has {days} days from then"),
        )),
        (_, Some(day)) if end_date < day => Err(not_applicable(
            "benefitMonth",
            format!("the family has until {day} to return the packet; give a later month"),
        )),
        _ => Ok(packet),
    }
}

/// `failing` is None when the whole program is discontinued.
fn reasons(
    packet: PacketType,
    prior: &MediCalDetermination,
    failing: Option<&[PersonId]>,
) -> Result<(FailureToRespondKind, Vec<FragmentChoice>)> {
    let losing = |coverage, applies: bool| -> Vec<PersonId> {
        prior
            .with(coverage)
            .iter()
            .copied()
            .filter(|id| applies && failing.is_none_or(|failing| failing.contains(id)))
            .collect()
    };
    let magi = losing(Coverage::Magi, matches!(packet, PacketType::Magi | PacketType::Mixed));
    let non_magi = losing(Coverage::NonMagi, packet != PacketType::Magi && failing.is_none());
    let kind = match (magi.is_empty(), non_magi.is_empty()) {
        (false, false) => FailureToRespondKind::Mixed,
        (false, true) => FailureToRespondKind::Magi,
        (true, false) => FailureToRespondKind::NonMagi,
        (true, true) => {
            return Err(not_applicable(
                "caseId",
                format!("nobody loses coverage that a {packet} packet renews; use issueNotice"),
            ));
        }
    };
    let mut fragments = Vec::new();
    for (code, people) in [("MAGI_REASON", magi), ("NON_MAGI_REASON", non_magi)]
        .into_iter()
        .filter(|(_, people)| !people.is_empty())
    {
        if kind == FailureToRespondKind::Mixed || failing.is_some() {
            fragments.push(FragmentChoice::of("PERSON_LIST", people));
        }
        fragments.push(FragmentChoice::of(code, Vec::new()));
    }
    Ok((kind, fragments))
}
