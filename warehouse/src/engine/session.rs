//! A DataFusion session that knows only the caller's tables, cut to the caller's rows.

use std::path::Path;
use std::sync::Arc;

use almoner_core::access::Reach;
use almoner_core::prelude::{Error, Result};
use datafusion::catalog::{MemTable, TableProvider};
use datafusion::common::JoinType;
use datafusion::datasource::file_format::parquet::ParquetFormat;
use datafusion::datasource::listing::{
    ListingOptions, ListingTable, ListingTableConfig, ListingTableUrl,
};
use datafusion::execution::FunctionRegistry;
use datafusion::execution::disk_manager::{DiskManagerBuilder, DiskManagerMode};
use datafusion::execution::runtime_env::RuntimeEnvBuilder;
use datafusion::prelude::{DataFrame, Expr, SessionConfig, SessionContext, col, lit};

use super::fence::Fenced;
use super::in_lists::SpellOutInLists;
use super::{Limits, View, failed};
use crate::tables::{Audience, TABLES, Table, schema};

pub(crate) const CATALOG: &str = "almoner";

/// Each call makes a new session, so no cache outlives a query. A built-in report may spill to
/// `scratch`; a user's query has no disk.
pub(crate) fn session(
    snapshot: &Path,
    view: &View,
    limits: &Limits,
    scratch: Option<&Path>,
) -> Result<SessionContext> {
    let context = bare(limits, scratch)?;

    for table in TABLES.iter() {
        let reach = match table {
            Table { restricted: true, is_benefits: true, .. } => {
                &view.restricted.intersection(&view.benefits)
            }
            Table { restricted: true, .. } => &view.restricted,
            Table { is_benefits: true, .. } => &view.benefits,
            _ => &view.open,
        };
        let provider: Arc<dyn TableProvider> = match (reach, table.audience) {
            (Reach::Statewide, _) | (_, Audience::Everyone) => files(snapshot, table)?,
            _ if reach.is_empty() => no_rows(table)?,
            _ => {
                Arc::new(Fenced(within(&context, snapshot, table, reach)?.into_unoptimized_plan()))
            }
        };
        context.register_table(table.name, provider).map_err(failed)?;
    }
    Ok(context)
}

/// The tables that a view shows, with no rows, for questions about the tables themselves.
pub(crate) fn empty_session(view: &View, limits: &Limits) -> Result<SessionContext> {
    let context = bare(limits, None)?;
    for table in TABLES.iter().filter(|table| !table.restricted || !view.restricted.is_empty()) {
        context.register_table(table.name, no_rows(table)?).map_err(failed)?;
    }
    Ok(context)
}

fn bare(limits: &Limits, scratch: Option<&Path>) -> Result<SessionContext> {
    let disk = scratch.map_or(DiskManagerMode::Disabled, |folder| {
        DiskManagerMode::Directories(vec![folder.to_owned()])
    });
    let runtime = RuntimeEnvBuilder::new()
        .with_memory_limit(limits.memory_bytes, 1.0)
        .with_disk_manager_builder(DiskManagerBuilder::default().with_mode(disk))
        .build_arc()
        .map_err(failed)?;
    let config = SessionConfig::new()
        .with_information_schema(true)
        .with_default_catalog_and_schema(CATALOG, "public")
        .set_bool("datafusion.execution.parquet.schema_force_view_types", false)
        .set_bool("datafusion.sql_parser.map_string_types_to_utf8view", false)
        // So that `gross * 0.5` is as exact as `gross`.
        .set_bool("datafusion.sql_parser.parse_float_as_decimal", true);
    let mut context = SessionContext::new_with_config_rt(config, runtime);
    context.register_function_rewrite(Arc::new(SpellOutInLists)).map_err(failed)?;
    Ok(context)
}

fn no_rows(table: &Table) -> Result<Arc<dyn TableProvider>> {
    Ok(Arc::new(MemTable::try_new(schema(&table.columns), vec![Vec::new()]).map_err(failed)?))
}

/// A table or column that is newer than the snapshot reads as empty or null.
fn files(snapshot: &Path, table: &Table) -> Result<Arc<dyn TableProvider>> {
    let folder = snapshot.join(table.folder());
    if !folder.is_dir() {
        return if snapshot.is_dir() {
            no_rows(table)
        } else {
            Err(Error::fault(format!("{} is missing", snapshot.display())))
        };
    }
    // As a URL, since a path would be read as a glob pattern.
    let url = url::Url::from_directory_path(std::path::absolute(folder)?)
        .map_err(|()| Error::fault("the data folder is not a usable path"))?;
    let format = ParquetFormat::new().with_force_view_types(false);
    let config = ListingTableConfig::new(ListingTableUrl::try_new(url, None).map_err(failed)?)
        .with_listing_options(ListingOptions::new(Arc::new(format)).with_file_extension(".parquet"))
        .with_schema(schema(&table.columns));
    Ok(Arc::new(ListingTable::try_new(config).map_err(failed)?))
}

fn within(
    context: &SessionContext,
    snapshot: &Path,
    table: &Table,
    reach: &Reach,
) -> Result<DataFrame> {
    let all = context.read_table(files(snapshot, table)?).map_err(failed)?;
    match (table.audience, reach) {
        (Audience::Everyone, _) | (_, Reach::Statewide) => Ok(all),
        (Audience::AnyOf(columns), Reach::Organizations(ids)) => {
            let is_in_scope =
                |name: &&str| col(*name).in_list(ids.iter().map(|id| lit(id.0)).collect(), false);
            all.filter(columns.iter().map(is_in_scope).reduce(Expr::or).unwrap_or(lit(false)))
        }
        (Audience::Through { table: owner, column }, _) => {
            let owner = TABLES
                .iter()
                .find(|table| table.name == owner)
                .ok_or_else(|| Error::fault(format!("no table {owner}")))?;
            let keys = within(context, snapshot, owner, reach)?
                .select([col(column).alias("visible")])
                .map_err(failed)?;
            all.join(keys, JoinType::LeftSemi, &[column], &["visible"], None)
        }
    }
    .map_err(failed)
}
