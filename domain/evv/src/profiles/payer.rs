use almoner_core::organizations::{self, OrganizationKind};
use almoner_core::prelude::*;

use super::{Fits, Profile, organization_key, under_the_state};

pub use Model as Payer;

organization_key!(PayerId, "Payer");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "payers")]
#[graphql(name = "PayerFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: PayerId,
    /// The state's code for it, such as `SHP`.
    pub code: String,
    /// Its name on reports.
    pub name: String,
    /// Whether it is a managed care organization, whose members have a plan code.
    pub is_managed_care: bool,
}

record!(PayerId);

impl Guarded for Payer {
    const READ: Permission = Permission::ReadEvvProfiles;

    /// Payers are public knowledge.
    fn within(_: &Scope) -> Condition {
        Condition::all()
    }

    fn parties(&self) -> Parties {
        Parties { organization: Some(self.id.organization()), ..Parties::default() }
    }
}

/// A payer. Giving a code that one has corrects it.
#[derive(Clone, Debug, InputObject)]
pub struct RecordPayerInput {
    /// The state's code for it, in at most ten characters. The Texas file takes four.
    pub code: String,
    /// Its name on reports.
    pub name: String,
    /// Whether it is a managed care organization.
    pub is_managed_care: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[async_trait::async_trait]
impl Profile for RecordPayerInput {
    type Record = Payer;

    async fn save(self, tx: &Tx) -> Result<Saved<Payer>> {
        tx.actor().may_statewide(Permission::ManageEvvReference)?;
        let mut problems = Problems::default();
        let (code, name) = (
            problems.up_to("code", &self.code, 10).to_uppercase(),
            problems.text("name", &self.name),
        );
        problems.finish()?;
        let known = unscoped::<Payer>().filter(Column::Code.eq(&code)).one(tx.db()).await?;
        let id = under_the_state(tx, OrganizationKind::Payer, &code, &name).await?.id;
        organizations::rename(tx, id, &code, &name).await?;
        let payer = Payer { id: PayerId(id.0), code, name, is_managed_care: self.is_managed_care };
        tx.put("recordPayer", known.as_ref(), payer).await
    }
}
