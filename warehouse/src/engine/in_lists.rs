//! DataFusion 55 can take a `CASE` in an `IN` list for a constant, and then silently drops rows.
//! So a list that reads any column is spelled out with `OR`.

use datafusion::common::DFSchema;
use datafusion::common::tree_node::Transformed;
use datafusion::config::ConfigOptions;
use datafusion::error::Result;
use datafusion::logical_expr::expr_rewriter::FunctionRewrite;
use datafusion::prelude::{Expr, lit, not};

#[derive(Debug)]
pub(super) struct SpellOutInLists;

impl FunctionRewrite for SpellOutInLists {
    fn name(&self) -> &str {
        "spell_out_in_lists"
    }

    fn rewrite(&self, expr: Expr, _: &DFSchema, _: &ConfigOptions) -> Result<Transformed<Expr>> {
        Ok(match expr {
            Expr::InList(test) if test.list.iter().any(Expr::any_column_refs) => {
                let equalities = test.list.into_iter().map(|item| (*test.expr).clone().eq(item));
                let is_listed = equalities.reduce(Expr::or).unwrap_or(lit(false));
                Transformed::yes(if test.negated { not(is_listed) } else { is_listed })
            }
            other => Transformed::no(other),
        })
    }
}
