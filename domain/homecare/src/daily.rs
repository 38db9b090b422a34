//! The work that each day brings. Every step is safe to repeat, and catches up after a gap.

use almoner_core::calendar::Calendar;
use almoner_core::db::BULK_WORK;
use almoner_core::db::timeline::Timelines;
use almoner_core::jobs::{Running, Task};
use almoner_core::prelude::*;
use almoner_evv::visits::{self, Visit, VisitStatus, visit};
use almoner_payments::bank_accounts;
use almoner_registry::cases::ProgramStatus;
use almoner_registry::events::{self, CaseEvent, CaseEventKind};

use crate::assignments::{Assignment, AssignmentId, AssignmentTerms, assignment};
use crate::authorizations::Entitlements;
use crate::pay_runs::{self, StartPayRunInput};
use crate::period::PayPeriod;
use crate::policy::{AUTOMATIC_PAY_RUN, UNSERVED_DAYS};
use crate::providers::{Provider, ProviderId};
use crate::timesheets::{self, Timesheet, TimesheetId, TimesheetStatus, timesheet};

const BATCH: usize = 500;

#[derive(Serialize, Deserialize)]
pub struct DailySweep;

impl Task for DailySweep {
    const KIND: &str = "daily_sweep";
}

impl DailySweep {
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        let Running { app, actor, business_date: today, .. } = &job;
        open_timesheets(app, actor, *today).await?;
        process_early_timesheets(app, actor, *today).await?;
        alert_unserved(app, actor, *today).await?;

        almoner_evv::verification::flag_left_open(app, actor).await?;

        let tx = app.begin(actor).await?;
        visits::alert_left_open(&tx).await?;
        bank_accounts::activate_proved(&tx).await?;
        almoner_payments::disbursements::warrants::mark_stale(&tx).await?;
        almoner_core::accounts::user::deactivate_unused(&tx).await?;
        tx.commit().await?;

        app.write(actor, async |tx| crate::advances::reconcile(tx).await).await?;

        let policy = app.policy().await?;
        if policy.get(&AUTOMATIC_PAY_RUN, *today)?.value
            && Calendar::State.is_open(&policy, *today)?
        {
            let tx = app.begin(actor).await?;
            pay_runs::start(&tx, StartPayRunInput::default()).await?;
            tx.commit().await?;
        }
        Ok(None)
    }
}

/// A sheet opens when its period starts, whatever became of the last one.
async fn open_timesheets(app: &App, actor: &Actor, today: Date) -> Result<()> {
    use assignment::Column;
    let behind = unscoped::<Assignment>().filter(Column::NextPeriod.lte(PayPeriod::of(today)));
    let listed = behind.select_only().columns([
        Column::Id,
        Column::ProviderId,
        Column::NextPeriod,
        Column::EndsOn,
    ]);
    let mut listed: Vec<(AssignmentId, ProviderId, PayPeriod, Option<Date>)> =
        listed.order_by_asc(Column::Id).into_tuple().all(app.db()).await?;
    listed.retain(|(_, _, next, end)| end.is_none_or(|end| next.days().first <= end));
    for batch in listed.chunks(BATCH) {
        let (ids, providers): (Vec<_>, Vec<_>) =
            batch.iter().map(|(id, provider, ..)| (*id, *provider)).unzip();
        let tx = app.begin(actor).await?;
        tx.take_turn(BULK_WORK).await?;
        tx.lock::<Provider>(&providers).await?;
        let mut assignments = tx
            .db()
            .matching(unscoped::<Assignment>().order_by_asc(Column::Id), Column::Id, &ids)
            .await?;
        timesheets::open_all(&tx, &timesheets::due_to_open(&mut assignments, today)).await?;
        tx.save_all(&assignments).await?;
        tx.commit_housekeeping().await?;
    }
    Ok(())
}

/// It waits until the last day is over, since that day's visit may be yet to come.
async fn process_early_timesheets(app: &App, actor: &Actor, today: Date) -> Result<()> {
    use timesheet::Column;
    let ended = unscoped::<Assignment>()
        .filter(assignment::Column::EndsOn.lt(today))
        .select_only()
        .column(assignment::Column::Id);
    let is_over = Condition::any()
        .add(Column::Period.lt(PayPeriod::of(today)))
        .add(Column::AssignmentId.in_subquery(ended.into_query()));
    let waiting = unscoped::<Timesheet>()
        .filter(Column::Status.eq(TimesheetStatus::Approved))
        .filter(is_over);
    let in_order = waiting.order_by_asc(Column::RecipientSignedAt).order_by_asc(Column::Id);
    let ids: Vec<TimesheetId> =
        in_order.select_only().column(Column::Id).into_tuple().all(app.db()).await?;
    for ids in ids.chunks(BATCH) {
        let tx = app.begin(actor).await?;
        tx.take_turn(BULK_WORK).await?;
        timesheets::process_waiting(&tx, Column::Id.is_in(ids.to_vec())).await?;
        tx.commit().await?;
    }
    Ok(())
}

/// Alerts the county, once per gap, to a recipient who should have had a visit and has not.
async fn alert_unserved(app: &App, actor: &Actor, today: Date) -> Result<()> {
    use assignment::Column;
    let gap = app.policy().await?.get(&UNSERVED_DAYS, today)?.value;
    let since = today.plus_days(-i64::from(gap));
    let visits = || {
        unscoped::<Visit>()
            .filter(visit::Column::Status.ne(VisitStatus::Cancelled))
            .select_only()
            .column(visit::Column::RecipientId)
    };
    let unvisited =
        unscoped::<Assignment>()
            .filter(Column::StartsOn.lte(since))
            .filter(Condition::any().add(Column::EndsOn.is_null()).add(Column::EndsOn.gte(today)))
            .filter(Column::RecipientId.not_in_subquery(
                visits().filter(visit::Column::ServiceDate.gte(since)).into_query(),
            ))
            .order_by_asc(Column::CaseId)
            .all(app.db())
            .await?;

    let by_case: Vec<_> = unvisited.chunk_by(|a, b| a.case_id == b.case_id).collect();
    for cases in by_case.chunks(BATCH) {
        let (case_ids, recipients): (Vec<_>, Vec<_>) =
            cases.iter().map(|case| (case[0].case_id, case[0].recipient_id)).unzip();
        let terms = Timelines::<AssignmentTerms>::load(
            app.db(),
            &cases.concat().iter().map(Record::id).collect::<Vec<_>>(),
        )
        .await?;
        let entitlements = Entitlements::load(app.db(), &case_ids).await?;
        let latest = visits()
            .filter(visit::Column::RecipientId.is_in(recipients))
            .expr(ColumnTrait::max(&visit::Column::ServiceDate));
        let latest: Vec<(PersonId, Date)> =
            latest.group_by(visit::Column::RecipientId).into_tuple().all(app.db()).await?;

        let alert = |assignments: &&[Assignment]| {
            let Assignment { case_id, recipient_id, organization_id, starts_on, .. } =
                assignments[0];
            // A live-in provider records no visits.
            let has_live_in = assignments.iter().any(|a| {
                terms.on(a.id, today).is_some_and(|terms| terms.live_in && !terms.on_leave)
            });
            let is_due_care =
                |day| entitlements.of(case_id).status_on(day) == Some(ProgramStatus::Eligible);
            let last = latest
                .iter()
                .find(|(recipient, _)| *recipient == recipient_id)
                .map_or(starts_on, |(_, day)| *day);
            let note = format!(
                "No visit is recorded after {last}. Check that the recipient is getting care."
            );
            (!has_live_in && Days { first: since, last: today }.iter().all(is_due_care)).then(
                || {
                    CaseEvent::new(
                        CaseEventKind::RecipientUnserved,
                        organization_id,
                        recipient_id,
                        last,
                        note,
                    )
                },
            )
        };
        let tx = app.begin(actor).await?;
        events::raise(&tx, cases.iter().filter_map(alert).collect()).await?;
        tx.commit().await?;
    }
    Ok(())
}
