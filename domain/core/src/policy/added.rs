//! Policy rows added by an administrator.

use super::PolicyRow;
use crate::prelude::*;

id!(AddedPolicyRowId, "AddedPolicyRow");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel)]
#[sea_orm(table_name = "policy_rows")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: AddedPolicyRowId,
    pub table_name: String,
    pub key: String,
    pub starts_on: Date,
    pub ends_on: Option<Date>,
    pub value: String,
    pub source: String,
    pub verified: bool,
    pub added_at: Instant,
}

record!(AddedPolicyRowId);

impl Guarded for Model {
    const READ: Permission = Permission::ManagePolicy;

    /// Policy is the same for everyone, and no secret.
    fn within(_: &Scope) -> Condition {
        Condition::all()
    }

    fn parties(&self) -> Parties {
        Parties::default()
    }
}

impl Model {
    pub fn row(&self) -> PolicyRow {
        let Self { table_name, key, starts_on, ends_on, value, source, verified, .. } =
            self.clone();
        PolicyRow { table: table_name, key, starts_on, ends_on, value, source, verified }
    }
}

impl From<Model> for PolicyRow {
    fn from(added: Model) -> Self {
        added.row()
    }
}

/// A new dated value. To correct a row, add another with the same start.
#[derive(Clone, Debug, InputObject)]
pub struct AddPolicyRowInput {
    /// The table's name, from `policyTables`.
    pub table: String,
    /// Which entry of the table it is, where the table has several.
    pub key: Option<String>,
    /// Its first day.
    pub starts_on: Date,
    /// Its last day, if it has one.
    pub ends_on: Option<Date>,
    /// The value, written as the table's other rows are.
    pub value: String,
    /// The law or document that it comes from.
    pub source: String,
    /// Whether you have checked it against that source.
    #[graphql(default)]
    pub verified: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn add(tx: &Tx, input: AddPolicyRowInput) -> Result<Saved<Model>> {
    tx.actor().may_statewide(Permission::ManagePolicy)?;
    let mut problems = Problems::default();
    let added = Model {
        id: tx.next_id::<Model>().await?,
        table_name: input.table.trim().to_lowercase(),
        key: problems.optional_text("key", input.key.as_deref()).unwrap_or_default().to_uppercase(),
        starts_on: input.starts_on,
        ends_on: input.ends_on,
        value: problems.note("value", &input.value),
        source: problems.text("source", &input.source),
        verified: input.verified,
        added_at: tx.now(),
    };
    problems.keep(Days::checked(input.starts_on, input.ends_on))?;
    problems.keep(tx.app().catalog.check(&added.table_name, &added.value))?;
    problems.keep(check_key(tx.policy().await?, &added))?;
    problems.finish()?;

    let rivals = unscoped::<Model>()
        .filter(Column::TableName.eq(&added.table_name))
        .filter(Column::Key.eq(&added.key))
        .filter(Column::StartsOn.eq(added.starts_on));
    let latest = rivals.order_by_desc(Column::Id).one(tx.db()).await?;
    if let Some(record) = latest.filter(|latest| latest.row() == added.row()) {
        return Ok(Saved { record, outcome: Outcome::Unchanged });
    }
    tx.insert(&added).await?;
    tx.log(tx.event("addPolicyRow").about(&added).changing(&None, &Some(added.row())));
    Ok(Saved { record: added, outcome: Outcome::Added })
}

/// A row with no key in a table that is read by key would never be used.
fn check_key(policy: &Policy, added: &Model) -> Result<()> {
    let mut keys: Vec<_> = policy.rows(&added.table_name).map(|row| row.key.as_str()).collect();
    keys.sort_unstable();
    keys.dedup();
    if added.key.is_empty() && keys.first().is_some_and(|key| !key.is_empty()) {
        let message = format!("this table needs a key, such as {}", keys.join(", "));
        return Err(refuse(ErrorCode::Required, "key", message));
    }
    Ok(())
}
