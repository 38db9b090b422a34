use almoner_core::organizations::Counties;

use crate::prelude::*;

pub use Model as TaskBank;

id!(TaskBankId, "TaskBank");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "task_banks")]
#[graphql(name = "TaskBankFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: TaskBankId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub county_id: OrganizationId,
    /// Its name, unique in the office.
    pub name: String,
    /// The categories of task that it accepts.
    pub categories: Document<Vec<TaskCategory>>,
}
record!(TaskBankId);
guarded!(ReadCasework, own: []);

/// An office's shared queue. Giving a name that the office has corrects that bank.
#[derive(Clone, Debug, InputObject)]
pub struct RecordTaskBankInput {
    /// The office, or a county that has only one.
    pub office_id: OrganizationId,
    /// Its name.
    pub name: String,
    /// The categories of task that it accepts.
    pub categories: Vec<TaskCategory>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn record(tx: &Tx, input: RecordTaskBankInput) -> Result<TaskBank> {
    let (scope, organization_id) = (tx.may(Permission::ConfigureCasework)?, input.office_id);
    let county_id = Counties::load(tx.db()).await?.within(scope, organization_id, "officeId")?.id;
    let mut problems = Problems::default();
    let name = problems.text("name", &input.name);
    problems.finish()?;
    let known = unscoped::<TaskBank>()
        .filter(Column::OrganizationId.eq(organization_id))
        .filter(Column::Name.eq(&name));
    let known = known.one(tx.db()).await?;
    let (id, categories) = (key_of(tx, known.as_ref()).await?, Document::set(input.categories));
    let bank = TaskBank { id, organization_id, county_id, name, categories };
    Ok(tx.put("recordTaskBank", known.as_ref(), bank).await?.record)
}

impl TaskBank {
    pub(crate) async fn of_county(
        db: &Connection,
        county: OrganizationId,
        id: TaskBankId,
    ) -> Result<Self> {
        let found =
            unscoped::<Self>().filter(Column::Id.eq(id)).filter(Column::CountyId.eq(county));
        let missing =
            || refuse(ErrorCode::BankNotFound, "taskBankId", "the county has no such bank");
        found.one(db).await?.ok_or_else(missing)
    }

    /// The first bank of an office that accepts a category.
    pub(crate) async fn accepting(
        db: &Connection,
        office: OrganizationId,
        category: TaskCategory,
    ) -> Result<Option<Self>> {
        let banks =
            unscoped::<Self>().filter(Column::OrganizationId.eq(office)).order_by_asc(Column::Id);
        Ok(banks.all(db).await?.into_iter().find(|bank| bank.categories.contains(&category)))
    }
}
