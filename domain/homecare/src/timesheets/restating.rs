//! Pricing accepted sheets again, after a back-dated wage, a correction or a void.

use almoner_core::prelude::*;
use almoner_registry::cases::Case;

use super::facts::Background;
use super::review::under_review;
use super::timesheet::Column;
use super::{
    FindingClass, TimeEntry, Timesheet, TimesheetId, TimesheetStatus as Status, accepted, rules,
    store,
};
use crate::pay_items::{self, Difference};
use crate::period::PayPeriod;
use crate::providers::ProviderId;
use crate::records::read;
use crate::violations;

/// The right time for an accepted or paid sheet. What that changes is paid or owed as a difference.
#[derive(Clone, Debug, InputObject)]
pub struct CorrectTimesheetInput {
    /// The timesheet.
    pub timesheet_id: TimesheetId,
    /// The days to change. With none, its claim is judged again against today's record of hours and leave.
    #[graphql(default)]
    pub days: Vec<TimeEntry>,
    /// Why. The provider sees it.
    pub reason: String,
    /// Refuse if the timesheet is no longer at this version.
    pub expected_version: Option<i32>,
}

pub async fn correct(tx: &Tx, input: CorrectTimesheetInput) -> Result<Timesheet> {
    let (before, mut problems) = (
        under_review(tx, Permission::ReviewTimesheets, input.timesheet_id).await?,
        Problems::default(),
    );
    problems.keep(before.expect(&[Status::Accepted, Status::Paid], input.expected_version))?;
    let reason = problems.note("reason", &input.reason);
    let mut sheet = super::opening::filled(tx.db(), vec![before.clone()]).await?.remove(0);
    sheet.enter(&input.days, &mut problems);
    problems.finish()?;
    sheet.paper.iter_mut().for_each(|paper| paper.stated_total_minutes = None);

    tx.lock::<Case>(&[sheet.case_id]).await?;
    let background = Background::load(tx.db(), std::slice::from_ref(&sheet)).await?;
    let judged = rules::judge(
        &Timesheet { received_on: None, ..sheet.clone() },
        &background.facts(&sheet, tx.policy().await?, tx.now())?,
    )?;
    let mut problems = Problems::default();
    for finding in judged.findings.iter().filter(|it| {
        it.code.class() == FindingClass::Hard && it.code != super::FindingCode::NothingPayable
    }) {
        problems.invalid("days", finding.message.clone());
    }
    problems.finish()?;
    let mut findings = judged.findings.clone();
    findings.retain(|finding| finding.cut_minutes.is_positive());
    let corrected = Timesheet {
        service_minutes: judged.service(),
        days: Document(judged.days),
        findings: Document(findings),
        violation_triggers: Document(judged.violation_triggers),
        ..sheet
    };
    let corrected = store(
        tx,
        "correctTimesheet",
        &before,
        corrected.moved(tx, before.status, Some(reason.clone())),
    )
    .await?;
    violations::open(tx, std::slice::from_ref(&corrected)).await?;
    for item in restate(tx, &[before.provider_id], before.period.days(), &reason).await? {
        pay_items::tell_of_underpayment(tx, &item).await?;
    }
    read(tx.db(), before.id).await
}

/// Prices these providers' sheets as if today's facts had been known when each was accepted, and
/// books what that changes on the paid ones. The providers are locked.
pub(crate) async fn restate(
    tx: &Tx,
    providers: &[ProviderId],
    days: Days,
    reason: &str,
) -> Result<Vec<pay_items::PayItem>> {
    // A workweek reaches into the periods on either side.
    let (first, last) =
        (PayPeriod::of(days.first).previous(), PayPeriod::of(days.last.min(tx.today())).next());
    let mut sheets = tx
        .db()
        .matching(
            accepted().filter(Column::Period.between(first, last)),
            Column::ProviderId,
            providers,
        )
        .await?;
    sheets.sort_by_key(|sheet| (sheet.acceptance, sheet.id));
    let (mut background, policy) = (Background::load(tx.db(), &sheets).await?, tx.policy().await?);
    let (mut changed, mut differences) = (Vec::new(), Vec::new());
    for before in sheets {
        let mut facts = background.facts(&before, policy, tx.now())?;
        facts.providers_sheets.retain(|other| other.acceptance < before.acceptance);
        let (days, earnings) = rules::reprice(&before.days, &facts)?;
        let sums = |lines: &[super::Earning]| {
            lines.iter().map(|it| (it.kind, it.minutes, it.amount)).collect::<Vec<_>>()
        };
        if days == *before.days && sums(&earnings) == sums(&before.earnings) {
            continue;
        }
        let gross = earnings.iter().map(|earning| earning.amount).sum();
        let after = Timesheet {
            days: Document(days),
            earnings: Document(earnings),
            gross,
            version: before.version + 1,
            ..before.clone()
        };
        tx.audit_change("repriceTimesheet", &before, &after);
        background.accept(&after);
        differences.extend(
            (before.status == Status::Paid)
                .then(|| Difference { was: before.earnings.0, sheet: after.clone() }),
        );
        changed.push(after);
    }
    tx.save_all(&changed).await?;
    pay_items::book(tx, differences, reason).await
}

/// Gives a voided sheet's hours back, and opens another with its claim. The provider is locked.
pub(crate) async fn void(tx: &Tx, id: TimesheetId, reason: &str) -> Result<()> {
    let before: Timesheet = read(tx.db(), id).await?;
    let retired = Timesheet { is_current: false, share_of_cost: None, ..before.clone() }.moved(
        tx,
        Status::Voided,
        Some(reason.to_owned()),
    );
    store(tx, "voidTimesheet", &before, retired).await?;
    let again = Timesheet {
        replaces_id: Some(id),
        days: before.clone().unsigned().days,
        ..super::review::another(tx, &before).await?
    };
    tx.put("openTimesheet", None, super::opening::filled(tx.db(), vec![again]).await?.remove(0))
        .await?;
    restate(
        tx,
        &[before.provider_id],
        before.period.days(),
        "Another timesheet of the same week was voided.",
    )
    .await
    .map(drop)
}
