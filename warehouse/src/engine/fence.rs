//! A table that the optimizer cannot see into.
//!
//! Were the scope an ordinary filter, a user's `WHERE CAST(last_name AS INT) = 0` could be run
//! before it, and the error would quote another county's row.

use std::sync::Arc;

use datafusion::arrow::datatypes::SchemaRef;
use datafusion::catalog::{Session, TableProvider};
use datafusion::error::Result;
use datafusion::execution::{SendableRecordBatchStream, TaskContext};
use datafusion::logical_expr::{Expr, LogicalPlan, LogicalPlanBuilder, TableType};
use datafusion::physical_plan::stream::RecordBatchStreamAdapter;
use datafusion::physical_plan::streaming::{PartitionStream, StreamingTableExec};
use datafusion::physical_plan::{ExecutionPlan, execute_stream};
use futures::TryStreamExt;

/// The plan that gives the caller's rows.
#[derive(Debug)]
pub(super) struct Fenced(pub LogicalPlan);

#[async_trait::async_trait]
impl TableProvider for Fenced {
    fn schema(&self) -> SchemaRef {
        self.0.schema().inner().clone()
    }

    fn table_type(&self) -> TableType {
        TableType::Base
    }

    /// Only the choice of columns passes the fence.
    async fn scan(
        &self,
        state: &dyn Session,
        projection: Option<&Vec<usize>>,
        _: &[Expr],
        limit: Option<usize>,
    ) -> Result<Arc<dyn ExecutionPlan>> {
        let columns =
            projection.cloned().unwrap_or_else(|| (0..self.0.schema().fields().len()).collect());
        let plan = state
            .create_physical_plan(
                &LogicalPlanBuilder::new(self.0.clone()).select(columns)?.build()?,
            )
            .await?;
        let schema = plan.schema();
        let rows = Arc::new(Rows { plan, schema: schema.clone() });
        Ok(Arc::new(StreamingTableExec::try_new(schema, vec![rows], None, [], false, limit)?))
    }
}

#[derive(Debug)]
struct Rows {
    plan: Arc<dyn ExecutionPlan>,
    schema: SchemaRef,
}

impl PartitionStream for Rows {
    fn schema(&self) -> &SchemaRef {
        &self.schema
    }

    /// A recursive query runs its inputs again, so each run starts from a fresh copy of the plan.
    fn execute(&self, context: Arc<TaskContext>) -> SendableRecordBatchStream {
        let fresh = datafusion::physical_plan::execution_plan::reset_plan_states(self.plan.clone());
        let started = fresh.and_then(|plan| execute_stream(plan, context));
        Box::pin(RecordBatchStreamAdapter::new(
            self.schema.clone(),
            futures::stream::iter([started]).try_flatten(),
        ))
    }
}
