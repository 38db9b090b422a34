//! Bringing a partner's claims into line with its visits: originals for what is not yet billed, and
//! a replacement or a void for an accepted claim whose visits have changed.

use super::claim::ClaimedVisit;
use std::collections::{BTreeSet, HashMap};

use almoner_core::db::{by_id, group_by};
use almoner_core::prelude::*;
use almoner_evv::profiles::{Agency, AgencyId, Member, MemberId, authorization};
use almoner_evv::visits::{Visit, VisitId, VisitStatus, visit};
use almoner_registry::people::Person;

use super::billing::{self, Bill, Biller, Line, Patient};
use super::entering::PREPARED_PREFIX;
use super::{Claim, ClaimId, ClaimStatus, TradingPartner, TradingPartnerId, claim, holding};
use crate::x12::{CheckCode, ClaimProblem, Encounter, Frequency};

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

/// For each visit, the months' claims that some receiver has for it.
type Billed = HashMap<VisitId, Vec<(TradingPartnerId, PersonId, Month)>>;

/// One member's month.
struct Account<'a> {
    tx: &'a Tx,
    partner: &'a TradingPartner,
    biller: &'a Biller<'a>,
    patient: &'a Patient,
    month: Month,
    billed: &'a Billed,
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
    let new_days = Days {
        first: bills_from.max(this_month.plus(-MONTHS_BACK).first_day()),
        last: input.through.unwrap_or(Date::LAST),
    };
    let unsettled = unscoped::<Claim>().filter(claim::Column::PartnerId.eq(partner.id)).filter(
        claim::Column::Status.is_in([ClaimStatus::Draft, ClaimStatus::Held, ClaimStatus::Rejected]),
    );
    let unsettled: Vec<Option<Month>> = unsettled
        .select_only()
        .column(claim::Column::Month)
        .distinct()
        .into_tuple()
        .all(db)
        .await?;
    // The server's day may be behind the member's.
    let months: BTreeSet<_> = (-MONTHS_BACK..=1)
        .map(|offset| this_month.plus(offset))
        .chain(unsettled.into_iter().flatten())
        .collect();
    let billed = billed_visits(db, &partner, this_month.plus(-2 * MONTHS_BACK)).await?;
    for month in months {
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
            let account = Account {
                tx,
                partner: &partner,
                biller: &biller,
                patient: &patient,
                month,
                billed: &billed,
            };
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

async fn billed_visits(db: &Connection, partner: &TradingPartner, since: Month) -> Result<Billed> {
    let there = unscoped::<Claim>()
        .filter(claim::Column::OrganizationId.eq(partner.organization_id))
        .filter(claim::Column::Month.gte(since))
        .filter(claim::Column::Status.is_in([
            ClaimStatus::Sent,
            ClaimStatus::SyntaxAccepted,
            ClaimStatus::Accepted,
        ]));
    let mut billed = Billed::new();
    for claim in
        there.all(db).await?.iter().filter(|claim| claim.encounter.frequency != Frequency::Void)
    {
        let account = claim
            .recipient_id
            .zip(claim.month)
            .map(|(member, month)| (claim.partner_id, member, month));
        claim
            .visits
            .iter()
            .for_each(|claimed| billed.entry(claimed.visit_id).or_default().extend(account));
    }
    Ok(billed)
}

async fn patients(
    db: &Connection,
    partner: &TradingPartner,
    ids: &[PersonId],
) -> Result<Vec<Patient>> {
    let mut members = by_id(db.matching(unscoped::<Member>(), Member::id_column(), ids).await?);
    let mut people = by_id(db.matching(unscoped::<Person>(), Person::id_column(), ids).await?);
    let mut given = authorization::of_members(db, ids).await?;
    given.retain(|given| {
        (given.organization_id, Some(given.payer_id)) == (partner.organization_id, partner.payer_id)
    });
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
        self.note_duplicates(&mut lines).await?;
        let is_there =
            |claim: &&Claim| claim.status.is_on_its_way() || claim.status == ClaimStatus::Accepted;
        for claim in claims
            .iter()
            .filter(is_there)
            .filter(|claim| claim.encounter.frequency != Frequency::Void)
        {
            let mut own: Vec<_> = lines.extract_if(.., |line| holds(claim, line)).collect();
            lines.extend(own.split_off(billing::fitting(&own)));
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
        for mut rest in [&whole[..], &lacking[..]] {
            while let (lines @ [_, ..], more) = rest.split_at(billing::fitting(rest)) {
                let known = originals
                    .iter()
                    .position(|claim| lines.iter().any(|line| holds(claim, line)))
                    .map(|index| originals.remove(index));
                self.keep(known, None, self.biller.bill(self.patient, lines)).await?;
                rest = more;
            }
        }
        for unused in originals {
            self.withdraw(unused).await?;
        }
        Ok(())
    }

    /// A line waits while a claim of another month, member or payer has its visit, or one entered by hand has its day.
    async fn note_duplicates(&self, lines: &mut [Line]) -> Result<()> {
        let by_hand = claim::of(self.partner.id)
            .filter(claim::Column::MemberNumber.eq(self.patient.member.medicaid_id.to_uppercase()))
            .filter(claim::Column::Month.is_null());
        let mut by_hand = by_hand.all(self.tx.db()).await?;
        by_hand.retain(|claim| {
            (claim.status.is_on_its_way()
                || matches!(claim.status, ClaimStatus::Draft | ClaimStatus::Accepted))
                && claim.encounter.frequency != Frequency::Void
        });
        let entered: BTreeSet<_> = by_hand
            .iter()
            .flat_map(|claim| {
                claim.encounter.lines.iter().map(|line| holding::service(&claim.encounter, line))
            })
            .collect();
        let (own, all) = (
            (self.partner.id, self.patient.person.id, self.month),
            self.biller.bill(self.patient, lines).encounter,
        );
        for (line, billed) in lines.iter_mut().zip(&all.lines) {
            let is_elsewhere = line
                .visits
                .iter()
                .filter_map(|visit| self.billed.get(&visit.id))
                .flatten()
                .any(|account| *account != own);
            let why = [
                (
                    is_elsewhere,
                    "a claim of another month, member or payer still has its visit; that one's replacement or void must be accepted first",
                ),
                (
                    entered.contains(&holding::service(&all, billed)),
                    "a claim that was entered by hand has this service on this day",
                ),
            ];
            line.lacks.extend(
                why.into_iter()
                    .filter(|(applies, _)| *applies)
                    .map(|(_, why)| ClaimProblem::new(CheckCode::Duplicate, "LX", why)),
            );
        }
        Ok(())
    }

    /// A claim's visits as they now are, so that its void is stopped if one changes again.
    async fn as_now(&self, claim: &Claim) -> Result<Vec<ClaimedVisit>> {
        let ids: Vec<_> = claim.visits.iter().map(|claimed| claimed.visit_id).collect();
        let visits =
            by_id(self.tx.db().matching(unscoped::<Visit>(), Visit::id_column(), &ids).await?);
        Ok(claim
            .visits
            .iter()
            .filter_map(|claimed| {
                Some(ClaimedVisit {
                    version: visits.get(&claimed.visit_id)?.version,
                    ..claimed.clone()
                })
            })
            .collect())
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
                    visits: self.as_now(accepted).await?,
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
