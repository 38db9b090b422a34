//! The day's count of cash and checks, and what follows when it differs from the log.

use almoner_payments::ledger::{self, Account, Entry};

use super::{Duty, Site, SiteAlertKind, SiteEntryKind, SiteId, me, require_apart};
use crate::prelude::*;
use crate::support::SupportMethod;
use crate::support::policy::{CASH_BOX_MAXIMUM, SHORTAGE_ESCALATION_ABOVE};

code_enum! {
    /// Where a day's count stands.
    pub enum CashCountStatus {
        /// It differs from the log, and a clerical supervisor or the site manager must recount.
        NeedsRecount,
        /// The recount differs too, and the clerk must give the cause.
        NeedsReport,
        /// The report waits for the site manager.
        NeedsApproval,
        /// It balanced, or its difference has been posted.
        Closed,
    }
}

pub use Model as CashCount;

id!(CashCountId, "CashCount");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "cash_counts")]
#[graphql(name = "CashCountFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: CashCountId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub site_id: SiteId,
    #[graphql(skip)]
    pub clerk_id: UserId,
    /// The day.
    pub day: Date,
    /// Where it stands.
    pub status: CashCountStatus,
    /// The site's fund.
    pub fund: Cents,
    /// The cash in the box.
    pub in_box: Cents,
    /// The cash in the safe.
    pub in_safe: Cents,
    /// Replenishment that was on its way.
    pub in_transit: Cents,
    /// Payments that were in no replenishment yet.
    pub unreimbursed: Cents,
    /// The fund less those four. An overage is negative.
    pub shortage: Cents,
    /// Whether the shortage is large enough to need the department head.
    pub is_escalated: bool,
    /// The top check of the stock.
    pub next_unused_check: Option<i32>,
    /// The clerk.
    pub counted_by: String,
    /// Who recounted.
    pub recounted_by: Option<String>,
    /// What the clerk reported.
    pub cause: Option<String>,
    /// The site manager who approved the report.
    pub approved_by: Option<String>,
    /// The department head who signed it.
    pub department_head: Option<String>,
}

record!(CashCountId);
guarded!(WorkSupport, own: []);

/// A clerk's count at the end of the day. No cash moves after it.
#[derive(Clone, Debug, InputObject)]
pub struct CountSiteCashInput {
    /// The site.
    pub site_id: SiteId,
    /// The cash in the box.
    pub in_box: Cents,
    /// The cash in the safe.
    pub in_safe: Cents,
    /// The top check of the stock. It is needed while the register has any left.
    pub next_unused_check: Option<i32>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A second person's count. It can be made again until the difference is approved.
#[derive(Clone, Debug, InputObject)]
pub struct RecountSiteCashInput {
    /// The count that differed.
    pub cash_count_id: CashCountId,
    /// The cash in the box.
    pub in_box: Cents,
    /// The cash in the safe.
    pub in_safe: Cents,
}

/// The report of the clerk who counted.
#[derive(Clone, Debug, InputObject)]
pub struct ReportCashDifferenceInput {
    /// The count.
    pub cash_count_id: CashCountId,
    /// The cause, as far as it is known.
    pub cause: String,
}

/// The site manager's approval, which posts the difference.
#[derive(Clone, Debug, InputObject)]
pub struct ApproveCashDifferenceInput {
    /// The count.
    pub cash_count_id: CashCountId,
    /// The department head who has signed. An escalated shortage needs this.
    pub department_head: Option<String>,
}

/// The fund's figures as they now stand, against a count.
async fn against(
    tx: &Tx,
    site: &Site,
    it: CashCount,
    if_not: CashCountStatus,
) -> Result<CashCount> {
    if it.in_box.min(it.in_safe) < Cents::ZERO {
        return Err(refuse(ErrorCode::InvalidInput, "inBox", "no amount can be below zero"));
    }
    site.require_none_prepared(tx.db(), SupportMethod::Cash).await?;
    let Site { fund, in_transit, unreimbursed, .. } = *site;
    let shortage = fund - (it.in_box + it.in_safe + in_transit + unreimbursed);
    let status = if shortage == Cents::ZERO { CashCountStatus::Closed } else { if_not };
    Ok(CashCount { fund, in_transit, unreimbursed, shortage, status, ..it })
}

pub async fn count(tx: &Tx, input: CountSiteCashInput) -> Result<CashCount> {
    let (site, day) = (Site::for_duty(tx, input.site_id, Duty::Clerk).await?, tx.today());
    let last = unscoped::<CashCount>()
        .filter(Column::SiteId.eq(site.id))
        .order_by_desc(Column::Id)
        .one(tx.db())
        .await?;
    if let Some(last) = last.filter(|it| it.day == day || it.status != CashCountStatus::Closed) {
        return Err(refuse(
            ErrorCode::AlreadyExists,
            "siteId",
            format!(
                "the count of {} is {}; a day is counted once, after the last is closed",
                last.day, last.status
            ),
        ));
    }
    let CountSiteCashInput { in_box, in_safe, next_unused_check, .. } = input;
    let new = CashCount {
        id: tx.next_id::<CashCount>().await?,
        organization_id: site.organization_id,
        site_id: site.id,
        clerk_id: me(tx)?,
        day,
        status: CashCountStatus::Closed,
        fund: site.fund,
        in_box,
        in_safe,
        in_transit: site.in_transit,
        unreimbursed: site.unreimbursed,
        shortage: Cents::ZERO,
        is_escalated: false,
        next_unused_check,
        counted_by: tx.actor().name().to_owned(),
        recounted_by: None,
        cause: None,
        approved_by: None,
        department_head: None,
    };
    let new = against(tx, &site, new, CashCountStatus::NeedsRecount).await?;
    let most = County::of(tx, site.county_id).await?.rule(&CASH_BOX_MAXIMUM, day)?.value;
    if in_box > most {
        site.alert(
            tx,
            SiteAlertKind::BoxOverMaximum,
            format!("The box held {in_box} on {day}, and may hold {most}."),
        )
        .await?;
    }
    check_register(tx, &site, next_unused_check).await?;
    add(tx, "countSiteCash", new).await
}

/// The register stands as it is, since the count may be what is wrong.
async fn check_register(tx: &Tx, site: &Site, top: Option<i32>) -> Result<()> {
    let next = site.next_check;
    match top {
        None if site.checks_left > 0 => Err(refuse(
            ErrorCode::Required,
            "nextUnusedCheck",
            "give the top check's number, or the one after the last if all are gone",
        )),
        Some(top) if top != next => {
            site.alert(
                tx,
                SiteAlertKind::MissingCheck,
                format!("The next unused check is {top}, and the register's next is {next}."),
            )
            .await
        }
        _ => Ok(()),
    }
}

async fn at(
    tx: &Tx,
    id: CashCountId,
    duty: Duty,
    (statuses, step): (&[CashCountStatus], &str),
) -> Result<(Site, CashCount)> {
    let seen: CashCount = tx.may(Permission::WorkSupport)?.get(tx.db(), id, "cashCountId").await?;
    let (site, found) =
        (Site::for_duty(tx, seen.site_id, duty).await?, read::<CashCount>(tx.db(), id).await?);
    if statuses.contains(&found.status) {
        Ok((site, found))
    } else {
        Err(wrong_status("cashCountId", found.status, step))
    }
}

pub async fn recount(tx: &Tx, input: RecountSiteCashInput) -> Result<CashCount> {
    let (site, before) = at(
        tx,
        input.cash_count_id,
        Duty::Recount,
        (
            &[
                CashCountStatus::NeedsRecount,
                CashCountStatus::NeedsReport,
                CashCountStatus::NeedsApproval,
            ],
            "recounted",
        ),
    )
    .await?;
    require_apart(tx, &[before.clerk_id], "made the first count")?;
    let after = CashCount {
        in_box: input.in_box,
        in_safe: input.in_safe,
        cause: None,
        recounted_by: Some(tx.actor().name().to_owned()),
        ..before.clone()
    };
    let mut after = against(tx, &site, after, CashCountStatus::NeedsReport).await?;
    let limit =
        County::of(tx, site.county_id).await?.rule(&SHORTAGE_ESCALATION_ABOVE, after.day)?.value;
    after.is_escalated = after.shortage > limit;
    if after.is_escalated {
        site.alert(
            tx,
            SiteAlertKind::CashShortage,
            format!("The cash of {} is {} short.", after.day, after.shortage),
        )
        .await?;
    }
    tx.change("recountSiteCash", &before, after).await
}

pub async fn report(tx: &Tx, input: ReportCashDifferenceInput) -> Result<CashCount> {
    let (_, before) =
        at(tx, input.cash_count_id, Duty::Clerk, (&[CashCountStatus::NeedsReport], "reported"))
            .await?;
    let mut problems = Problems::default();
    let cause = Some(problems.note("cause", &input.cause));
    problems.finish()?;
    let after = CashCount {
        cause,
        clerk_id: me(tx)?,
        status: CashCountStatus::NeedsApproval,
        ..before.clone()
    };
    tx.change("reportCashDifference", &before, after).await
}

pub async fn approve(tx: &Tx, input: ApproveCashDifferenceInput) -> Result<CashCount> {
    let (site, before) =
        at(tx, input.cash_count_id, Duty::Manage, (&[CashCountStatus::NeedsApproval], "approved"))
            .await?;
    require_apart(tx, &[before.clerk_id], "made the report")?;
    let mut problems = Problems::default();
    let department_head =
        problems.optional_text("departmentHead", input.department_head.as_deref());
    if before.is_escalated && department_head.is_none() {
        problems.add(
            ErrorCode::Required,
            "departmentHead",
            "a shortage this large needs the department head's signature",
        );
    }
    problems.finish()?;
    let (source, shortage) = (before.id.reference(), before.shortage);
    let moved = site
        .move_cash(tx, SiteEntryKind::Counted, Cents::ZERO - shortage, Some(source.clone()))
        .await?;
    moved.claim(tx, shortage).await?;
    ledger::post(
        tx,
        vec![Entry::transfer(
            source,
            site.place(),
            tx.today(),
            (Account::CashOverOrShort, Account::SiteFunds),
            shortage,
        )],
    )
    .await?;
    let after = CashCount {
        department_head,
        approved_by: Some(tx.actor().name().to_owned()),
        status: CashCountStatus::Closed,
        ..before.clone()
    };
    tx.change("approveCashDifference", &before, after).await
}
