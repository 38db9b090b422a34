//! The Texas visit file, the aggregator's verdicts, and the usage score that follows from them.

use almoner_evv::profiles::{AgencyId, EmployerId, record};
use almoner_evv::texas::texas_file::{self, TexasFileKind};
use almoner_evv::texas::{self, ExportTexasFileInput, RecordVerdictInput, finding};
use almoner_evv::usage::{UsageScore, usage_score};

use super::jobs::Job;
use super::kit::*;
use super::visits::Visit;
use super::warehouse::Download;

shown!(TexasFile, texas::TexasFile);

/// A Texas visit file that was written or loaded.
#[Object]
impl TexasFile {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &texas::TexasFile {
        &self.0
    }

    /// An export's file. Null if it had nothing to send.
    async fn download(&self, ctx: &Context<'_>) -> Result<Option<Download>> {
        match self.0.export_id {
            Some(id) => Download::of(ctx, id).await,
            None => Ok(None),
        }
    }

    /// Every row that failed an edit or has a warning.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn findings(
        &self,
        ctx: &Context<'_>,
        filter: Option<TexasFindingFilter>,
        #[graphql(default)] order: TexasFindingOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<TexasFinding>> {
        Connection::under(
            ctx,
            (finding::Column::FileId, self.0.id),
            filter,
            order,
            Window { first, after, last, before },
        )
    }
}

object! {
    /// What is wrong with one row of a Texas file.
    TexasFinding: texas::Finding {}
}

filter! {
    /// Which findings to list.
    TexasFindingFilter {
        /// Those that stand rejected, or the others.
        is_rejected: bool => |is_so| finding::Column::IsRejected.eq(is_so),
    }
}

orders!(TexasFindingOrder for texas::Finding {
    /// In the order in which they were found.
    Oldest => ascending(finding::Column::Id),
});

filter! {
    /// Which Texas files to list.
    TexasFileFilter {
        /// That went this way.
        kind: TexasFileKind => |kind| texas_file::Column::Kind.eq(kind),
    }
}

orders!(TexasFileOrder for texas::TexasFile {
    /// Latest first.
    Newest => descending(texas_file::Column::Id),
    /// Earliest first.
    Oldest => ascending(texas_file::Column::Id),
});

lists! {
    TexasQuery {
        /// Your Texas files, and those that lie wholly in your scope.
        texas_files: TexasFile, TexasFileFilter, TexasFileOrder;
    }

    /// An agency's or a consumer employer's EVV usage score for a state fiscal quarter.
    async fn usage_score(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The agency. Give this or `employerId`.")] agency_id: Option<AgencyId>,
        #[graphql(desc = "The consumer employer.")] employer_id: Option<EmployerId>,
        #[graphql(desc = "Any day of the quarter. Today by default.")] on: Option<Date>,
    ) -> Result<Option<UsageScore>> {
        usage_score(ctx.app(), ctx.actor(), (agency_id, employer_id), on.unwrap_or(ctx.app().today())).await.map(Some)
    }
}

payloads!(job: Job => ExportTexasFilePayload);
payloads!(visit: Visit => RecordVerdictPayload);

mutations! {
    TexasMutation {
        /// Queues a file of the verified visits that the aggregator has yet to see. The job's result is a `TexasFile`.
        export_texas_file(ExportTexasFileInput) -> ExportTexasFilePayload = texas::queue_export;
        /// Records that the aggregator accepted or rejected an exported visit.
        record_verdict(RecordVerdictInput) -> RecordVerdictPayload = record;
    }
}
