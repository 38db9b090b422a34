use almoner_core::values::Days;
use almoner_warehouse::reports::layouts::{self, ReportLayout};
use almoner_warehouse::reports::{
    self, DrillDownInput, DueReport, FinalizeReportInput, MovedCell, REPORTS, Report,
    ReportException, ReportRunId, ReportStatus, ReproduceReportInput, RunReportInput, report_run,
};

use super::jobs::Job;
use super::kit::*;
use super::warehouse::{Download, Snapshot};

shown!(ReportRun, reports::ReportRun);

/// One running of a report.
#[Object]
impl ReportRun {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &reports::ReportRun {
        &self.0
    }

    /// What it was told. Empty unless you could run it yourself.
    async fn parameters(&self, ctx: &Context<'_>) -> &[reports::Argument] {
        if self.0.check_access(ctx.actor()).is_ok() { &self.0.parameters } else { &[] }
    }

    /// Why its warnings are acceptable, or why it was revised. Null unless you could run it yourself.
    async fn comment(&self, ctx: &Context<'_>) -> Option<&str> {
        self.0.comment.as_deref().filter(|_| self.0.check_access(ctx.actor()).is_ok())
    }

    /// The snapshot that it read.
    async fn snapshot(&self, ctx: &Context<'_>) -> Result<Option<Snapshot>> {
        ctx.link(self.0.snapshot_id).await
    }

    /// The final run that it revises. `movedCells` compares the two.
    async fn revises(&self, ctx: &Context<'_>) -> Result<Option<ReportRun>> {
        ctx.link(self.0.revises_id).await
    }

    /// Its file. Null unless you may see everything in it, or if it has been replaced or purged.
    async fn download(&self, ctx: &Context<'_>) -> Result<Option<Download>> {
        Download::of(ctx, self.0.export_id).await
    }
}

/// Which report runs to list.
#[derive(InputObject)]
pub struct ReportRunFilter {
    /// Of the report with this key.
    report: Option<String>,
    /// With this status.
    status: Option<ReportStatus>,
}

impl Filter for ReportRunFilter {
    fn condition(self, _: Date) -> Condition {
        all([
            self.report.map(|key| report_run::Column::Report.eq(key)),
            self.status.map(|status| report_run::Column::Status.eq(status)),
        ])
    }
}

orders!(ReportRunOrder for reports::ReportRun {
    /// Latest first.
    Newest => descending(report_run::Column::Id),
    /// Earliest first.
    Oldest => ascending(report_run::Column::Id),
});

#[derive(Default)]
pub struct ReportQuery;

#[Object]
impl ReportQuery {
    /// The reports that can be run, and their parameters.
    async fn reports(&self, ctx: &Context<'_>) -> Result<&[Report]> {
        ctx.actor().signed_in().map(|()| REPORTS.as_slice())
    }

    /// The cells that a revision changed. It computes both runs again, so it takes as long as they did.
    async fn moved_cells(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A run whose status is `REVISED`.")] report_run_id: ReportRunId,
    ) -> Result<Option<Vec<MovedCell>>> {
        ctx.system().warehouse.moved_cells(ctx.actor(), report_run_id).await.map(Some)
    }

    /// Your report runs, and those that lie wholly in your scope.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn report_runs(
        &self,
        ctx: &Context<'_>,
        filter: Option<ReportRunFilter>,
        #[graphql(default)] order: ReportRunOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<ReportRun>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }

    /// The rows on which a run failed its checks, up to 1,000 for each. It computes the run again.
    async fn report_exceptions(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The run.")] report_run_id: ReportRunId,
    ) -> Result<Option<Vec<ReportException>>> {
        ctx.system().warehouse.exceptions(ctx.actor(), report_run_id).await.map(Some)
    }

    /// A report's loaded layouts, newest first. Load one with `importFile`, as `report-layouts`.
    async fn report_layouts(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The report's key.")] report: String,
    ) -> Result<Option<Vec<ReportLayout>>> {
        ctx.actor().may(Permission::RunReports)?;
        layouts::loaded(ctx.app().db(), Report::find(&report)?).await.map(Some)
    }

    /// The state and federal reports that fall due in a range of up to two years.
    async fn reports_due(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The first day.")] from: Date,
        #[graphql(desc = "The last day.")] to: Date,
    ) -> Result<Option<Vec<DueReport>>> {
        ctx.actor().signed_in()?;
        reports::due(&ctx.app().policy().await?, Days { first: from, last: to }).map(Some)
    }
}

payloads!(job: Job => RunReportPayload, DrillDownPayload, ReproduceReportPayload);
payloads!(report_run: ReportRun => FinalizeReportPayload);

#[derive(Default)]
pub struct ReportMutation;

#[Object]
impl ReportMutation {
    /// Queues the list of people behind a run's figures, on that run's snapshot, period and scope.
    async fn drill_down(
        &self,
        ctx: &Context<'_>,
        input: DrillDownInput,
    ) -> Result<Option<DrillDownPayload>> {
        mutate(ctx, input, reports::queue_drill_down).await
    }

    /// Queues a report, cut to your scope. The job's result is a `ReportRun` with a `download`.
    async fn run_report(
        &self,
        ctx: &Context<'_>,
        input: RunReportInput,
    ) -> Result<Option<RunReportPayload>> {
        mutate(ctx, input, reports::queue).await
    }

    /// Makes a draft run final, or a revision if its report, period and scope already have a final run.
    async fn finalize_report(
        &self,
        ctx: &Context<'_>,
        input: FinalizeReportInput,
    ) -> Result<Option<FinalizeReportPayload>> {
        mutate(ctx, input, reports::finalize).await
    }

    /// Queues a past run to be computed again. The job fails unless the file comes out identical.
    async fn reproduce_report(
        &self,
        ctx: &Context<'_>,
        input: ReproduceReportInput,
    ) -> Result<Option<ReproduceReportPayload>> {
        mutate(ctx, input, reports::queue_reproduction).await
    }
}
