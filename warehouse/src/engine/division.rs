//! A decimal quotient has four places more than its dividend, and the rest is cut off. A sum of
//! `minutes / 60.0` would then come out low, so a user's dividend is given more places first.

use datafusion::arrow::datatypes::DataType;
use datafusion::common::{DFSchema, Result};
use datafusion::logical_expr::planner::{ExprPlanner, PlannerResult, RawBinaryExpr};
use datafusion::logical_expr::{ExprSchemable, cast};
use datafusion::sql::sqlparser::ast::BinaryOperator;

const PLACES: i8 = 8;

#[derive(Debug)]
pub(crate) struct FineDivision;

impl ExprPlanner for FineDivision {
    fn plan_binary_op(
        &self,
        expr: RawBinaryExpr,
        schema: &DFSchema,
    ) -> Result<PlannerResult<RawBinaryExpr>> {
        if expr.op != BinaryOperator::Divide {
            return Ok(PlannerResult::Original(expr));
        }
        let is_coarse = match (expr.left.get_type(schema), expr.right.get_type(schema)) {
            (Ok(DataType::Decimal128(_, scale)), Ok(divisor)) => {
                scale < PLACES && !divisor.is_floating()
            }
            (Ok(dividend), Ok(DataType::Decimal128(..))) => dividend.is_integer(),
            _ => false,
        };
        Ok(match is_coarse {
            true => PlannerResult::Planned(
                cast(expr.left, DataType::Decimal128(30, PLACES)) / expr.right,
            ),
            false => PlannerResult::Original(expr),
        })
    }
}
