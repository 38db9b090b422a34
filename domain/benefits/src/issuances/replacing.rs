//! Replacing food that was bought with benefits and then lost (ACL 19-95).

use almoner_casework::approvals::{self, Approval, ApprovalStatus, ApprovalSubject};
use almoner_casework::journal::{self, JournalEvent};
use almoner_core::values::round_half_up;

use super::policy::{REPLACEMENT_OUTAGE_SHARE, REPLACEMENT_REPORT_DAYS};
use super::{Immediacy, Issuance, IssuanceId, IssuanceKind, IssuanceStatus, cancel, issue, store};
use crate::disasters::{Disaster, DisasterId};
use crate::prelude::*;

code_enum! {
    /// How food was lost.
    pub enum LossCause {
        /// A power outage spoiled it.
        PowerOutage,
        /// The home was damaged or destroyed.
        StructureLoss,
        /// Any other misfortune.
        Other,
    }
}

/// A household's loss of food. It waits for approval at the county's level for a `REPLACEMENT`.
#[derive(Clone, Debug, InputObject)]
pub struct ReplaceIssuanceInput {
    /// The food benefits that bought it, which may be a replacement themselves.
    pub issuance_id: IssuanceId,
    /// How it was lost.
    pub cause: LossCause,
    /// When.
    pub lost_on: Date,
    /// When the household's CF 303 came. Today by default.
    pub reported_on: Option<Date>,
    /// Whether a waiver allows longer to report it.
    #[graphql(default)]
    pub has_waiver: bool,
    /// The days' food that was lost. By default the rest of the benefit month.
    pub days_lost: Option<u8>,
    /// How much to replace, up to the original issuance. By default what `suggestedReplacement`
    /// gives.
    pub amount: Option<Cents>,
    /// The disaster whose reports it counts in.
    pub disaster_id: Option<DisasterId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub fn suggestion(
    policy: &Policy,
    (issued, month): (Cents, Month),
    days_lost: i64,
    cause: LossCause,
) -> Result<Explained<Cents>> {
    let (mut why, length) = (Explanation::default(), month.days().count());
    let daily =
        Cents(round_half_up(why.given("Issued", issued).0.into(), i128::from(length) * 100) * 100);
    let mut amount = issued.min(daily.times(why.given("Days lost", days_lost)));
    why.step(format!("{issued} ÷ {length} is {daily} a day to the dollar, so {amount}"));
    if cause == LossCause::PowerOutage {
        let share = why.rule(policy.get(&REPLACEMENT_OUTAGE_SHARE, month.first_day())?);
        amount = share_of(amount, share);
        why.step(format!("For a power outage, {share} of that is {amount}"));
    }
    Ok(Explained { value: amount, explanation: why })
}

/// To the dollar, and never more than the whole.
pub fn share_of(issued: Cents, share: Percent) -> Cents {
    Cents(round_half_up(share.of(issued.0), Percent::WHOLE * 100) * 100).min(issued)
}

impl Issuance {
    pub(super) fn replacement(&self, tx: &Tx, case: &Case, amount: Cents, note: String) -> Self {
        Self {
            parent_id: Some(self.id),
            original_id: self.original_id.or(Some(self.id)),
            disaster_id: self.disaster_id,
            aid_code: self.aid_code.clone(),
            persons: self.persons,
            federal_persons: self.federal_persons,
            immediacy: Immediacy::Rush,
            note: Some(note),
            ..Self::new(tx, case, (self.program, IssuanceKind::Replacement), self.month, amount)
        }
    }

    /// The most that any replacement of it can be: what the first issuance of its line paid.
    pub async fn replacement_limit(&self, db: &Connection) -> Result<Cents> {
        Ok(read_optional::<Self>(db, self.original_id)
            .await?
            .map_or(self.amount, |original| original.amount))
    }
}

pub(super) async fn journal(tx: &Tx, place: (&County, &Case), new: &Issuance) -> Result<()> {
    let text = format!("{} of {} for {} to be replaced", new.amount, new.program.name(), new.month);
    journal::record_event(tx, place, JournalEvent::BenefitsReplaced, text, new.note.clone()).await
}

pub async fn replace(tx: &Tx, input: ReplaceIssuanceInput) -> Result<Issuance> {
    let (case, parent) = work_on::<Issuance>(
        tx,
        Permission::EditBenefits,
        (input.issuance_id, "issuanceId"),
        |it| it.case_id,
    )
    .await?;
    let (county, lost_on, mut problems) =
        (County::of(tx, case.county_id).await?, input.lost_on, Problems::default());
    let available_on = parent.available_on.filter(|_| {
        parent.status == IssuanceStatus::Issued
            && parent.is_food()
            && parent.kind != IssuanceKind::Auxiliary
    });
    let available_on = available_on.ok_or_else(|| {
        refuse(
            ErrorCode::InvalidTransition,
            "issuanceId",
            "only food benefits that have been issued are replaced",
        )
    })?;
    almoner_payments::refuse_own(tx, parent.payee_id.unwrap_or(case.person_id), "issuanceId")?;
    let reported_on = day_so_far(&mut problems, "reportedOn", input.reported_on, county.today);
    let days = county
        .policy
        .entry(&REPLACEMENT_REPORT_DAYS, if input.has_waiver { "WAIVER" } else { "" }, lost_on)?
        .value;
    if !(available_on..=reported_on).contains(&lost_on) {
        problems.invalid("lostOn", format!("give a day from {available_on}, when the benefits could be used, to the day of the report"));
    } else if reported_on > lost_on.plus_days(days.into()) {
        problems.invalid(
            "reportedOn",
            format!("the CF 303 was due within {days} days, by {}", lost_on.plus_days(days.into())),
        );
    }
    let once_key = format!("{} lost {lost_on}", parent.id.reference());
    let earlier = unscoped::<Issuance>()
        .filter(super::issuance::Column::ParentId.eq(parent.id))
        .all(tx.db())
        .await?;
    if earlier.iter().any(Issuance::is_live) {
        problems.add(
            ErrorCode::AlreadyExists,
            "issuanceId",
            "it has been replaced; if that food was lost too, replace the replacement",
        );
    }
    let days_lost =
        input.days_lost.map_or(parent.month.last_day().days_since(lost_on).max(0) + 1, i64::from);
    let amount = input.amount.map_or_else(
        || {
            suggestion(&county.policy, (parent.amount, parent.month), days_lost, input.cause)
                .map(|it| it.value)
        },
        Ok,
    )?;
    let limit = parent.replacement_limit(tx.db()).await?;
    if !(Cents(1)..=limit).contains(&amount) {
        problems.invalid(
            "amount",
            format!("give an amount above zero, and up to the {limit} that was first issued"),
        );
    }
    if let Some(id) = input.disaster_id {
        problems.keep(Disaster::in_county(tx.db(), id, case.county_id).await)?;
    }
    problems.finish()?;
    let new = parent.replacement(tx, &case, amount, format!("{} on {lost_on}", input.cause));
    let new = Issuance {
        once_key: Some(format!("{once_key} {}", earlier.len())),
        disaster_id: input.disaster_id.or(new.disaster_id),
        immediacy: Immediacy::Routine,
        ..new
    };
    let before = store(tx, (&county, &case), new).await?;
    journal(tx, (&county, &case), &before).await?;
    let request = approvals::Request {
        subject: ApprovalSubject::Replacement,
        organization_id: case.organization_id,
        requesting_id: case.organization_id,
        record: Some(before.id.reference()),
        case_id: Some(case.id),
        summary: format!("Replace {amount} of {} for {}.", parent.program.name(), parent.month),
        amount: Some(amount),
    };
    let after = Issuance {
        approval_id: Some(approvals::open(tx, request).await?.id),
        immediacy: Immediacy::Rush,
        ..before.clone()
    };
    issue(tx, (&county, &case), tx.change("replaceIssuance", &before, after).await?, None).await
}

/// Follows an approval that has been settled, if it is a replacement's.
pub async fn settle(tx: &Tx, approval: &Approval) -> Result<()> {
    let Some((id, case)) =
        approval.record.as_ref().and_then(Reference::key::<IssuanceId>).zip(approval.case_id)
    else {
        return Ok(());
    };
    let (case, found) = (lock_case(tx, case).await?, read::<Issuance>(tx.db(), id).await?);
    match approval.status {
        _ if found.status != IssuanceStatus::Ready => Ok(()),
        ApprovalStatus::Approved => {
            for person in found.payee_id.into_iter().chain([case.person_id]) {
                almoner_payments::refuse_own(tx, person, "approvalId")?;
            }
            issue(tx, (&County::of(tx, case.county_id).await?, &case), found, None).await.map(drop)
        }
        _ => cancel(tx, &found, "It was not approved.").await.map(drop),
    }
}
