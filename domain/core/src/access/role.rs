//! Named sets of permissions.

use strum::VariantArray;

use crate::prelude::*;

pub use Model as Role;

id!(RoleId, "Role");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "roles")]
#[graphql(name = "RoleFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: RoleId,
    /// The name by which it is granted, such as `payroll_clerk`.
    pub name: String,
    /// Who it is for.
    pub description: String,
    /// What it allows.
    pub permissions: Document<Vec<Permission>>,
    /// Whether it is for providers and recipients, and so is granted over one's own records only.
    pub for_own_records: bool,
    /// Whether it comes with Almoner. Such a role follows upgrades and cannot be edited.
    pub built_in: bool,
}

record!(RoleId);

impl Guarded for Role {
    const READ: Permission = Permission::ManageUsers;

    /// Definitions are no secret.
    fn within(_: &Scope) -> Condition {
        Condition::all()
    }

    fn parties(&self) -> Parties {
        Parties::default()
    }
}

/// A role of your own making.
#[derive(Clone, Debug, InputObject)]
pub struct DefineRoleInput {
    /// Its name. A role that you defined before under this name is replaced.
    pub name: String,
    /// Who it is for.
    pub description: String,
    /// What it allows.
    pub permissions: Vec<Permission>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn define(tx: &Tx, input: DefineRoleInput) -> Result<Role> {
    tx.actor().may_statewide(Permission::ManageRoles)?;
    let mut problems = Problems::default();
    let name = problems.text("name", &input.name).to_lowercase();
    let description = problems.text("description", &input.description);
    if named(tx.db(), &name).await?.is_some_and(|role| role.built_in) {
        problems.add(
            ErrorCode::AlreadyExists,
            "name",
            "a built-in role has this name; choose another",
        );
    }
    problems.finish()?;
    let permissions = Document(input.permissions);
    let id = RoleId::default();
    store(tx, Role { id, name, description, permissions, for_own_records: false, built_in: false })
        .await
}

pub async fn named(db: &Connection, name: &str) -> Result<Option<Role>> {
    Ok(unscoped::<Role>().filter(Column::Name.eq(name.to_lowercase())).one(db).await?)
}

async fn store(tx: &Tx, mut role: Role) -> Result<Role> {
    role.permissions.sort();
    role.permissions.dedup();
    if let Some(before) = named(tx.db(), &role.name).await? {
        return tx.change("defineRole", &before, Role { id: before.id, ..role }).await;
    }
    role.id = tx.next_id::<Role>().await?;
    tx.insert(&role).await?;
    tx.audit("defineRole", &role);
    Ok(role)
}

/// Brings the built-in roles up to this release's definitions.
pub(crate) async fn install_built_in(tx: &Tx) -> Result<()> {
    let rows = csv::Reader::from_reader(include_bytes!("roles.csv").as_slice()).into_deserialize();
    for row in rows {
        let (name, for_own_records, description, listed): (String, bool, String, String) =
            row.map_err(Error::fault)?;
        let permissions = match listed.as_str() {
            "*" => Permission::VARIANTS.to_vec(),
            _ => listed
                .split_whitespace()
                .map(str::parse)
                .collect::<Result<_, _>>()
                .map_err(Error::fault)?,
        };
        let (id, permissions) = (RoleId::default(), Document(permissions));
        store(tx, Role { id, name, description, permissions, for_own_records, built_in: true })
            .await?;
    }
    Ok(())
}
