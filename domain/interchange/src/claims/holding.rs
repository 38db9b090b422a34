//! The checks that need the other claims and the visits, and holding a claim that fails any check.

use almoner_core::prelude::*;
use almoner_evv::claims::{ClaimLineInput, match_line};
use almoner_evv::profiles::{Agency, AgencyId, bill_code};
use almoner_evv::visits::Visit;

use super::{Claim, ClaimStatus, TradingPartner, claim, file};
use crate::x12::{self, CheckCode, ClaimProblem, Encounter, EncounterLine, Frequency};

/// Makes it a draft or holds it, as it would be judged if it were sent now.
pub(super) async fn judge(tx: &Tx, partner: &TradingPartner, claim: &mut Claim) -> Result<()> {
    let mut problems = claim.lacks.0.clone();
    let own =
        x12::check(&partner.parties, &claim.number, &claim.encounter, tx.now().date_in(file::ZONE));
    problems.extend(own.into_iter().filter(|found| {
        claim.lacks.iter().all(|lack| (lack.line, &lack.element) != (found.line, &found.element))
    }));
    let others = claim::of(partner.id)
        .filter(claim::Column::MemberNumber.eq(&claim.member_number))
        .filter(claim::Column::Id.ne(claim.id))
        .all(tx.db())
        .await?;
    problems.extend(original(tx.db(), claim).await?);
    problems.extend(duplicates(claim, &others));
    match claim.month {
        Some(_) => problems.extend(changed_visit(tx.db(), claim).await?),
        None if claim.encounter.frequency == Frequency::Void => {}
        None => problems.extend(unmatched_lines(tx, partner, &claim.encounter).await?),
    }
    (claim.status, claim.stage) =
        (if problems.is_empty() { ClaimStatus::Draft } else { ClaimStatus::Held }, None);
    claim.problems = Document(problems);
    Ok(())
}

async fn original(db: &Connection, claim: &mut Claim) -> Result<Option<ClaimProblem>> {
    let Some(number) =
        claim.encounter.original_number.as_ref().map(|number| number.replace('\0', ""))
    else {
        return Ok(None);
    };
    let named = claim::of(claim.partner_id)
        .filter(claim::Column::ReceiverNumber.eq(&number))
        .filter(claim::Column::Status.ne(ClaimStatus::Withdrawn))
        .all(db)
        .await?;
    let accepted = named.iter().find(|named| {
        named.status == ClaimStatus::Accepted
            && named.encounter.frequency != Frequency::Void
            && (claim.month.is_none() || Some(named.id) == claim.follows_id)
    });
    let rivals = claim::of(claim.partner_id)
        .filter(claim::Column::FollowsId.is_in(accepted.map(|accepted| accepted.id)))
        .filter(claim::Column::Id.ne(claim.id))
        .all(db)
        .await?;
    let problem = match accepted {
        None if named.is_empty() && claim.encounter.was_accepted_elsewhere => None,
        None => Some(format!("no claim that stands accepted has the receiver's number {number}")),
        Some(accepted) if accepted.month.is_some() && claim.month.is_none() => {
            Some("that claim was made from visits; correct them, and prepare claims again".into())
        }
        Some(_) => rivals
            .iter()
            .find(|rival| goes_before(rival, claim))
            .map(|rival| format!("claim {} already follows that one", rival.number)),
    };
    claim.follows_id =
        accepted.map(|accepted| accepted.id).or(claim.follows_id.filter(|_| claim.month.is_some()));
    Ok(problem.map(|message| ClaimProblem::new(CheckCode::OriginalRef, "REF*F8", message)))
}

/// Whether the receiver has the other claim, or will have it first.
fn goes_before(other: &Claim, claim: &Claim) -> bool {
    other.status.is_on_its_way()
        || other.status == ClaimStatus::Accepted
        || (other.status == ClaimStatus::Draft && other.id < claim.id)
}

/// A line's provider, day and codes, in one spelling.
pub(super) fn service(encounter: &Encounter, line: &EncounterLine) -> (Option<Date>, String) {
    let provider = encounter.provider.npi.as_ref().or(encounter.provider.api.as_ref());
    let codes = [provider, line.procedure_code.as_ref(), line.revenue_code.as_ref()]
        .map(|code| code.cloned().unwrap_or_default());
    let day = line.date.or(encounter.institutional.as_ref().map(|stay| stay.starts_on));
    (
        day,
        format!(
            "{} {}",
            codes.join(" ").to_uppercase(),
            bill_code::typed(&line.modifiers.join(":"))
        ),
    )
}

fn duplicates(claim: &Claim, others: &[Claim]) -> Vec<ClaimProblem> {
    let live = others.iter().filter(|other| {
        goes_before(other, claim)
            && other.encounter.frequency != Frequency::Void
            && Some(other.id) != claim.follows_id
    });
    let lines = claim
        .encounter
        .lines
        .iter()
        .enumerate()
        .filter(|_| claim.encounter.frequency != Frequency::Void);
    lines
        .filter_map(|(index, line)| {
            let billed = service(&claim.encounter, line);
            let other = live.clone().find(|other| {
                other
                    .encounter
                    .lines
                    .iter()
                    .any(|theirs| service(&other.encounter, theirs) == billed)
            })?;
            Some(
                ClaimProblem::new(
                    CheckCode::Duplicate,
                    "LX",
                    format!("claim {} has this service on this day", other.number),
                )
                .on_line(index),
            )
        })
        .collect()
}

async fn changed_visit(db: &Connection, claim: &Claim) -> Result<Option<ClaimProblem>> {
    let ids: Vec<_> = claim.visits.iter().map(|claimed| claimed.visit_id).collect();
    let visits = db.matching(unscoped::<Visit>(), Visit::id_column(), &ids).await?;
    let changed = claim.visits.iter().find(|claimed| {
        visits.iter().any(|visit| visit.id == claimed.visit_id && visit.version != claimed.version)
    });
    Ok(changed.map(|claimed| ClaimProblem {
        line: Some(claimed.line),
        ..ClaimProblem::new(CheckCode::EvvMatch, "LX", "a visit has changed; prepare claims again")
    }))
}

/// An agency's Medicaid line for an EVV service needs its visits, however it was entered.
async fn unmatched_lines(
    tx: &Tx,
    partner: &TradingPartner,
    encounter: &Encounter,
) -> Result<Vec<ClaimProblem>> {
    let (agency_id, mut problems) = (AgencyId(partner.organization_id.0), Vec::new());
    if partner.parties.is_cms()
        || unscoped::<Agency>().filter(Agency::id_column().eq(agency_id)).count(tx.db()).await? == 0
    {
        return Ok(problems);
    }
    for (index, line) in encounter.lines.iter().enumerate() {
        let Some((starts_on, hcpcs)) = line.date.zip(line.procedure_code.clone()) else { continue };
        let asked = ClaimLineInput {
            agency_id,
            medicaid_id: encounter.subscriber.member_number.clone(),
            starts_on,
            ends_on: None,
            hcpcs,
            modifiers: line.modifiers.join(":"),
            units: line.quantity,
        };
        problems.extend(mismatch(tx, asked, true).await?.map(|problem| problem.on_line(index)));
    }
    Ok(problems)
}

/// Matches a line against the visits that the Texas aggregator has accepted.
pub(super) async fn mismatch(
    tx: &Tx,
    line: ClaimLineInput,
    may_be_outside_evv: bool,
) -> Result<Option<ClaimProblem>> {
    let why = match match_line(tx.db(), &Actor::system("claims"), tx.policy().await?, line).await {
        Ok(found) => match found.code {
            Some(code) => code
                .is_mismatch()
                .then(|| format!("no aggregator has accepted visits that match it ({code})")),
            None => {
                (!may_be_outside_evv).then(|| "no aggregator has accepted its visits".to_owned())
            }
        },
        Err(refusal @ Error::Refused(_)) => {
            Some(format!("it cannot be matched with visits: {}", refusal.message()))
        }
        Err(fault) => return Err(fault),
    };
    Ok(why.map(|why| ClaimProblem::new(CheckCode::EvvMatch, "SV1", why)))
}
