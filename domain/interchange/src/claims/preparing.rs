//! Bringing a partner's claims into line with its visits: originals for what is not yet billed, and
//! a replacement or a void for an accepted claim whose visits have changed.

use std::collections::BTreeSet;

use almoner_core::db::{by_id, group_by};
use almoner_core::prelude::*;
use almoner_evv::profiles::{Agency, AgencyId, Member, MemberId, authorization};
use almoner_evv::visits::{Visit, VisitStatus, visit};
use almoner_registry::people::Person;

use super::billing::{self, Bill, Biller, Line, Patient};
use super::entering::PREPARED_PREFIX;
use super::{Claim, ClaimId, ClaimStatus, TradingPartner, TradingPartnerId, claim, holding};
use crate::x12::{Encounter, Frequency};

const MOST_LINES: usize = 50;
/// A Medicaid claim must be filed within 12 months of its service: 42 CFR 447.45(d).
const MONTHS_BACK: i32 = 12;

/// A partner whose claims are to follow its payer's visits.
#[derive(Clone, Debug, InputObject)]
pub struct PrepareClaimsInput {
    /// The partner.
    pub trading_partner_id: TradingPartnerId,
    /// The last date of service for new claims. Today by default.
    pub through: Option<Date>,
}

/// One member's month.
struct Account<'a> {
    tx: &'a Tx,
    partner: &'a TradingPartner,
    biller: &'a Biller<'a>,
    patient: &'a Patient,
    month: Month,
}

pub async fn prepare(tx: &Tx, input: PrepareClaimsInput) -> Result<TradingPartner> {
    let (db, partner) = (tx.db(), TradingPartner::locked(tx, input.trading_partner_id).await?);
    let Some((payer, bills_from)) = partner.payer_id.zip(partner.bills_from) else {
        return Err(refuse(
            ErrorCode::Required,
            "tradingPartnerId",
            "it bills no visits; give it a `payerId` and `billsFrom`",
        ));
    };
    let agency = tx
        .may(Permission::SubmitClaims)?
        .get::<Agency>(db, AgencyId(partner.organization_id.0), "tradingPartnerId")
        .await?;
    let (biller, this_month) = (Biller::load(tx, &partner, agency).await?, tx.today().month());
    let new_days = Days { first: bills_from, last: input.through.unwrap_or(Date::LAST) };
    // The server's day may be behind the member's.
    for month in (-MONTHS_BACK..=1).map(|offset| this_month.plus(offset)) {
        let verified = unscoped::<Visit>()
            .filter(visit::Column::OrganizationId.eq(partner.organization_id))
            .filter(visit::Column::PayerId.eq(payer))
            .filter(visit::Column::Status.eq(VisitStatus::Verified))
            .filter(visit::Column::ServiceDate.between(month.first_day(), month.last_day()));
        let mut visits =
            group_by(verified.order_by_asc(visit::Column::Id).all(db).await?, |visit| {
                visit.recipient_id
            });
        let mut claims = group_by(
            claim::of(partner.id).filter(claim::Column::Month.eq(month)).all(db).await?,
            |claim| claim.recipient_id.unwrap_or_default(),
        );
        let people: BTreeSet<_> = visits.keys().chain(claims.keys()).copied().collect();
        for patient in patients(db, &partner, &Vec::from_iter(people)).await? {
            let account =
                Account { tx, partner: &partner, biller: &biller, patient: &patient, month };
            let lines = biller
                .lines(&patient, visits.remove(&patient.person.id).unwrap_or_default())
                .await?;
            account
                .settle(lines, claims.remove(&patient.person.id).unwrap_or_default(), new_days)
                .await?;
        }
    }
    tx.audit("prepareClaims", &partner);
    Ok(partner)
}

async fn patients(
    db: &Connection,
    partner: &TradingPartner,
    ids: &[PersonId],
) -> Result<Vec<Patient>> {
    let mut members = by_id(db.matching(unscoped::<Member>(), Member::id_column(), ids).await?);
    let mut people = by_id(db.matching(unscoped::<Person>(), Person::id_column(), ids).await?);
    let mut given = authorization::of_members(db, ids).await?;
    given.retain(|given| given.organization_id == partner.organization_id);
    let mut given = group_by(given, |given| given.recipient_id);
    Ok(ids
        .iter()
        .filter_map(|id| {
            Some(Patient {
                member: members.remove(&MemberId(id.0))?,
                person: people.remove(id)?,
                authorizations: given.remove(id).unwrap_or_default(),
            })
        })
        .collect())
}

/// Whether a claim has a line's day and service, or any of its visits.
fn holds(claim: &Claim, line: &Line) -> bool {
    claim.encounter.lines.iter().any(|billed| billing::key(billed) == line.key)
        || line
            .visits
            .iter()
            .any(|visit| claim.visits.iter().any(|claimed| claimed.visit_id == visit.id))
}

impl Account<'_> {
    async fn settle(&self, mut lines: Vec<Line>, claims: Vec<Claim>, new_days: Days) -> Result<()> {
        let is_there =
            |claim: &&Claim| claim.status.is_on_its_way() || claim.status == ClaimStatus::Accepted;
        for claim in claims
            .iter()
            .filter(is_there)
            .filter(|claim| claim.encounter.frequency != Frequency::Void)
        {
            let own: Vec<_> = lines.extract_if(.., |line| holds(claim, line)).collect();
            let next = claims.iter().find(|next| {
                next.follows_id == Some(claim.id)
                    && (next.status.is_ours() || next.status.is_on_its_way())
            });
            // What is on its way is answered before anything follows it.
            if claim.status == ClaimStatus::Accepted
                && next.is_none_or(|next| next.status.is_ours())
            {
                self.follow(claim, next, &own).await?;
            }
        }

        let mut originals: Vec<_> = claims
            .iter()
            .filter(|claim| claim.status.is_ours() && claim.follows_id.is_none())
            .collect();
        lines.retain(|line| {
            line.key.0.is_some_and(|day| new_days.contains(day))
                || originals
                    .iter()
                    .any(|claim| claim.status == ClaimStatus::Rejected && holds(claim, line))
        });
        // A line that lacks something is held apart, so that the rest are paid.
        let (whole, lacking): (Vec<_>, Vec<_>) =
            lines.into_iter().partition(|line| line.lacks.is_empty());
        for lines in whole.chunks(MOST_LINES).chain(lacking.chunks(MOST_LINES)) {
            let known = originals
                .iter()
                .position(|claim| lines.iter().any(|line| holds(claim, line)))
                .map(|index| originals.remove(index));
            self.keep(known, None, self.biller.bill(self.patient, lines)).await?;
        }
        for unused in originals {
            self.withdraw(unused).await?;
        }
        Ok(())
    }

    /// `next` is the replacement or void that was proposed before.
    async fn follow(&self, accepted: &Claim, next: Option<&Claim>, lines: &[Line]) -> Result<()> {
        let (mut bill, billed) = (self.biller.bill(self.patient, lines), &accepted.encounter.0);
        // A new address alone is no reason to bill again.
        let is_same = (
            &bill.encounter.lines,
            &bill.encounter.diagnoses,
            &bill.encounter.subscriber.member_number,
        ) == (&billed.lines, &billed.diagnoses, &billed.subscriber.member_number);
        match next {
            Some(next) if is_same => return self.withdraw(next).await,
            None if is_same => return Ok(()),
            _ if lines.is_empty() => {
                bill = Bill {
                    encounter: Encounter { frequency: Frequency::Void, ..billed.clone() },
                    visits: accepted.visits.0.clone(),
                    lacks: Vec::new(),
                }
            }
            _ => bill.encounter.frequency = Frequency::Replacement,
        }
        bill.encounter.original_number = accepted.receiver_number.clone();
        self.keep(next, Some(accepted.id), bill).await
    }

    /// A rejected claim that would read the same stays rejected, until someone resends it.
    async fn keep(
        &self,
        known: Option<&Claim>,
        follows_id: Option<ClaimId>,
        bill: Bill,
    ) -> Result<()> {
        let id = match known {
            Some(known) => known.id,
            None => self.tx.next_id::<Claim>().await?,
        };
        let is_rejected_still = known.filter(|known| {
            known.status == ClaimStatus::Rejected && *known.encounter == bill.encounter
        });
        let drafted = is_rejected_still.cloned().unwrap_or_else(|| {
            Claim::new(self.partner, id, format!("{PREPARED_PREFIX}{:08}", id.0), bill.encounter)
        });
        let mut claim = Claim {
            follows_id,
            recipient_id: Some(self.patient.person.id),
            month: Some(self.month),
            visits: Document(bill.visits),
            lacks: Document(bill.lacks),
            ..drafted
        };
        if is_rejected_still.is_none() {
            holding::judge(self.tx, self.partner, &mut claim).await?;
        }
        self.tx.put("prepareClaim", known, claim).await.map(drop)
    }

    async fn withdraw(&self, claim: &Claim) -> Result<()> {
        self.tx
            .change(
                "withdrawClaim",
                claim,
                Claim { status: ClaimStatus::Withdrawn, ..claim.clone() },
            )
            .await
            .map(drop)
    }
}
