//! Asking for a casework report as typed rows.

use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_registry::cases::Program;

use super::workload_inventory::AssignmentType;
use crate::Warehouse;
use crate::output::Format;
use crate::reports::reading::{Reading, Typed};
use crate::reports::{Argument, Report, RunReportInput, label};
use crate::snapshots::SnapshotId;

/// What a casework report is to cover. Each takes only some of these, which `reports` lists.
#[derive(Clone, Debug, Default, InputObject)]
pub struct CaseworkReportFilter {
    /// The first day.
    pub from: Option<Date>,
    /// The last day.
    pub to: Option<Date>,
    /// The month.
    pub month: Option<Month>,
    /// A county's name or code. By default, everything in your scope.
    pub county: Option<String>,
    /// Only this program.
    pub program: Option<Program>,
    /// Only assignments of this type.
    pub assignment_type: Option<AssignmentType>,
    /// Only this region.
    pub region: Option<String>,
    /// Only this district.
    pub district: Option<String>,
    /// Only this department.
    pub department: Option<String>,
    /// Only the office of this name or number.
    pub office: Option<String>,
    /// Only this unit.
    pub unit: Option<String>,
    /// Only this worker ID.
    pub worker: Option<String>,
    /// The snapshot to read. The newest by default.
    pub snapshot_id: Option<SnapshotId>,
}

/// What stands at the head of a report.
#[derive(SimpleObject)]
pub struct ReportHeading {
    /// Its title.
    pub title: &'static str,
    /// The name in the policy table `report_brand`, if one is set.
    pub brand: Option<String>,
    /// The counties that it covers, or `all`.
    pub county: String,
    /// When it was run.
    pub run_at: Instant,
    /// When the snapshot that it read was taken.
    pub as_of: Instant,
    /// The first day of its period. For a report with none, the snapshot's day.
    pub from: Date,
    /// The last.
    pub to: Date,
}

impl CaseworkReportFilter {
    fn of(self, report: &str) -> RunReportInput {
        let given = [
            ("from", self.from.map(|day| day.to_string())),
            ("to", self.to.map(|day| day.to_string())),
            ("month", self.month.map(|month| month.to_string())),
            ("county", self.county),
            ("program", self.program.map(|program| program.to_string())),
            ("assignment_type", self.assignment_type.map(|kind| kind.to_string())),
            ("region", self.region),
            ("district", self.district),
            ("department", self.department),
            ("office", self.office),
            ("unit", self.unit),
            ("worker", self.worker),
        ];
        let argument = |(name, value): (&str, Option<String>)| {
            Some(Argument { name: name.into(), value: value? })
        };
        RunReportInput {
            report: report.into(),
            parameters: given.into_iter().filter_map(argument).collect(),
            format: Format::Json,
            layout_version: None,
            snapshot_id: self.snapshot_id,
            fresh_snapshot: false,
            within: None,
            idempotency_key: None,
        }
    }
}

impl Warehouse {
    pub async fn read_casework<T: Typed>(
        &self,
        actor: &Actor,
        filter: CaseworkReportFilter,
    ) -> Result<(ReportHeading, T)> {
        let (app, month) = (&self.app, filter.month);
        let period =
            filter.from.zip(filter.to).or(month.map(|month| (month.first_day(), month.last_day())));
        let Reading { snapshot, view, report } =
            self.read(actor, filter.of(T::KEY), T::LISTS).await?;
        let (counties, day) = (Counties::load(app.db()).await?, snapshot.as_of.date_in(app.zone));
        let (from, to) = period.unwrap_or((day, day));
        let heading = ReportHeading {
            title: Report::find(T::KEY)?.title,
            brand: label::brand(&app.policy().await?, &view.open, &counties, app.today())?,
            county: label::covered(&view.open, &counties),
            run_at: app.clock.now(),
            as_of: snapshot.as_of,
            from,
            to,
        };
        Ok((heading, report))
    }
}
