//! Living through each pay period: visits, signatures and a pay run.

use std::collections::HashMap;

use almoner_core::calendar::Calendar;
use almoner_core::jobs::{self, Progress};
use almoner_core::prelude::*;
use almoner_evv::visits::{CaptureMethod, LocationType, Punch, VisitSource};
use almoner_homecare::assignments::{Assignment, assignment};
use almoner_homecare::daily::DailySweep;
use almoner_homecare::pay_runs::{self, PayRunId, StartPayRunInput};
use almoner_homecare::period::PayPeriod;
use almoner_homecare::timesheets::{
    self, EnterTimeInput, TimeEntry, Timesheet, TimesheetInput, TimesheetStatus, timesheet,
};
use almoner_homecare::visits::{self, Capture};
use async_graphql::MaybeUndefined;
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::cast::{Cast, Job};
use super::{calendar, maker, set_clock, stories, users};
use crate::system::System;

pub struct HomeCare<'a> {
    system: &'a System,
    /// In the cast's order.
    jobs: Vec<(&'a Job, Assignment)>,
    actors: HashMap<PersonId, Actor>,
}

impl<'a> HomeCare<'a> {
    pub async fn start(system: &'a System, cast: &'a Cast) -> Result<Self> {
        let assignments = maker()
            .select::<Assignment>()
            .order_by_asc(assignment::Column::Id)
            .all(system.app.db())
            .await?;
        system
            .app
            .write(&maker(), async |tx| {
                super::pay_stories::take_dues(tx, &assignments[stories::OVERTIME]).await
            })
            .await?;
        let actors = users::for_parties(&system.app, &assignments).await?;
        Ok(Self { system, jobs: cast.jobs.iter().zip(assignments).collect(), actors })
    }

    /// The last period is left where a visitor can act on it: unsigned, unapproved, held or unpaid.
    pub async fn live(&mut self, period: PayPeriod, random: &mut ChaCha8Rng) -> Result<()> {
        let (app, morning_after) = (&self.system.app, period.days().last.plus_days(1));
        let is_last = period.days().last == calendar().last;
        set_clock(app, morning_after, 10);
        self.record_visits(period, random).await?;

        let sheets = maker()
            .select::<Timesheet>()
            .filter(timesheet::Column::Period.eq(period))
            .all(app.db())
            .await?;
        let sheets: HashMap<_, _> =
            sheets.into_iter().map(|sheet| (sheet.assignment_id, sheet.id)).collect();
        for (index, (job, assignment)) in self.jobs.iter().enumerate() {
            let (provider, recipient) = (
                &self.actors[&assignment.provider_id.person()],
                &self.actors[&assignment.recipient_id],
            );
            let sheet = || TimesheetInput {
                timesheet_id: sheets[&assignment.id],
                expected_version: None,
                idempotency_key: None,
            };
            let tx = app.begin(provider).await?;
            let days = entries(job, index, period);
            if !days.is_empty() {
                timesheets::enter_time(
                    &tx,
                    EnterTimeInput {
                        timesheet_id: sheet().timesheet_id,
                        days,
                        expected_version: None,
                    },
                )
                .await?;
            }
            let signs =
                !(stories::goes_unsigned(index, period) || (is_last && index == stories::OVERTIME));
            if signs {
                timesheets::sign(&tx, sheet()).await?;
            }
            tx.commit().await?;
            if signs && !(is_last && index == stories::NIGHT_SHIFT) {
                let approved =
                    app.write(recipient, async |tx| timesheets::approve(tx, sheet()).await).await?;
                if approved.status == TimesheetStatus::Held && !is_last {
                    app.write(&maker(), async |tx| timesheets::release(tx, sheet()).await).await?;
                }
            }
        }

        let sweep = app.write(&maker(), async |tx| jobs::enqueue(tx, &DailySweep).await).await?;
        self.system.jobs.finish(sweep.id, &Progress::default()).await?;
        if is_last {
            app.write(&maker(), async |tx| {
                super::pay_stories::claim_forgeries(tx, &self.jobs[stories::MISSING_TIMESHEET].1)
                    .await
            })
            .await?;
        } else {
            set_clock(
                app,
                Calendar::Banking.days_after(&app.policy().await?, morning_after, 2)?,
                9,
            );
            let run = app
                .write(&maker(), async |tx| pay_runs::start(tx, StartPayRunInput::default()).await)
                .await?;
            self.system
                .jobs
                .finish(run.job_id, &Progress::default())
                .await?
                .outcome::<PayRunId>()?;
        }
        Ok(())
    }

    async fn record_visits(&self, period: PayPeriod, random: &mut ChaCha8Rng) -> Result<()> {
        let (app, mut captures) = (&self.system.app, Vec::new());
        for (index, (job, assignment)) in self
            .jobs
            .iter()
            .enumerate()
            .filter(|(index, (job, _))| !types_totals(job, *index, period))
        {
            for date in worked(job, period) {
                // Times are on the wall clock, so a night over the clock change is longer or shorter.
                let wall = |minutes: i64| {
                    date.0.and_time(chrono::NaiveTime::MIN)
                        + chrono::TimeDelta::minutes(job.routine.start_hour * 60 + minutes)
                };
                let mut punch = |minutes: i64| {
                    let late = if index <= stories::HELD { 0 } else { random.random_range(0..6) };
                    let at = almoner_core::intake::LocalTime::OnTheWall(wall(minutes + late))
                        .in_zone(app.zone, "")?;
                    Ok::<_, Error>(Punch::new(at, CaptureMethod::App, LocationType::Home))
                };
                captures.push(Capture {
                    assignment_id: assignment.id,
                    source: VisitSource::Api,
                    client_key: None,
                    clock_in: punch(0)?,
                    clock_out: Some(punch(
                        (job.routine.length + stories::extra_time(index, date)).0,
                    )?),
                    tasks: vec!["MEAL_PREP".into(), "BATHING".into()],
                    reason: None,
                });
            }
        }
        let recorded = app
            .write(&maker(), async |tx| visits::record_all(tx, "enterVisit", captures).await)
            .await?;
        recorded.into_iter().try_for_each(|visit| visit.map(drop))
    }
}

fn worked(job: &Job, period: PayPeriod) -> impl Iterator<Item = Date> {
    period
        .days()
        .iter()
        .filter(|date| job.routine.days[date.days_since(date.week_start()) as usize])
}

fn types_totals(job: &Job, index: usize, period: PayPeriod) -> bool {
    job.live_in || stories::skips_clocking(index, period)
}

fn entries(job: &Job, index: usize, period: PayPeriod) -> Vec<TimeEntry> {
    let service_minutes = if types_totals(job, index, period) {
        MaybeUndefined::Value(job.routine.length)
    } else {
        MaybeUndefined::Undefined
    };
    let has_entries = service_minutes.is_value() || job.routine.travel.is_positive();
    worked(job, period)
        .filter(|_| has_entries)
        .map(|date| TimeEntry { date, service_minutes, travel_minutes: Some(job.routine.travel) })
        .collect()
}
