//! Making a user's join stoppable.
//!
//! DataFusion lets a task be stopped only as it reads its input, and a join can spend hours on
//! a little input. So a join is made to pause as it gives rows, and to check, as it tries them,
//! that someone still waits for it.

use std::sync::{Arc, Weak};

use datafusion::arrow::datatypes::DataType;
use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{Result, ScalarValue, exec_err};
use datafusion::execution::SessionState;
use datafusion::logical_expr::{ColumnarValue, Expr, Join, LogicalPlan, Volatility, create_udf};
use datafusion::physical_plan::ExecutionPlan;
use datafusion::physical_plan::coop::CooperativeExec;

tokio::task_local! {
    /// Alive for as long as anyone waits for this task's work.
    pub(super) static WAITER: Weak<()>;
}

pub(crate) async fn stoppable(
    state: &SessionState,
    plan: &LogicalPlan,
) -> Result<Arc<dyn ExecutionPlan>> {
    let check = WAITER.try_with(|waiter| is_awaited(waiter.clone())).ok();
    // After the optimizer, which would move the check out of the join.
    let plan = state.optimize(plan)?.transform_up_with_subqueries(|node| {
        Ok(match (node, &check) {
            (LogicalPlan::Join(join @ Join { filter: Some(_), .. }), Some(check)) => {
                let filter = join.filter.clone().map(|filter| check.clone().and(filter));
                Transformed::yes(LogicalPlan::Join(Join { filter, ..join }))
            }
            (other, _) => Transformed::no(other),
        })
    })?;
    let plan = state.query_planner().create_physical_plan(&plan.data, state).await?;
    let pausing = plan.transform_up(|node| {
        Ok(match node.children().len() > 1 {
            true => {
                Transformed::yes(Arc::new(CooperativeExec::new(node)) as Arc<dyn ExecutionPlan>)
            }
            false => Transformed::no(node),
        })
    })?;
    Ok(pausing.data)
}

fn is_awaited(waiter: Weak<()>) -> Expr {
    let check = move |_: &[ColumnarValue]| match waiter.strong_count() {
        0 => exec_err!("the query was stopped"),
        _ => Ok(ColumnarValue::Scalar(ScalarValue::from(true))),
    };
    create_udf("is_awaited", Vec::new(), DataType::Boolean, Volatility::Volatile, Arc::new(check))
        .call(Vec::new())
}
