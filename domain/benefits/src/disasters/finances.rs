//! What a household has, and has lost, over a disaster's benefit period.

use almoner_casework::journal::{self, JournalEvent};

use super::{DisasterId, Means};
use crate::prelude::*;
use crate::programs::BenefitProgram;

code_enum! {
    /// What a disaster has cost.
    pub enum DisasterExpenseKind {
        /// Cleaning up.
        CleanUp,
        /// Damage to a vehicle.
        VehicleDamage,
        /// Replacing essential things.
        ReplacingEssentials,
        /// Evacuation.
        Evacuation,
        /// A funeral.
        Funeral,
        /// Heating fuel.
        HeatingFuel,
        /// Protecting the home.
        HomeProtection,
        /// An injury.
        Injury,
        /// Boarding pets.
        PetBoarding,
        /// Repairing property.
        PropertyRepair,
        /// Storage.
        Storage,
        /// Temporary shelter.
        TemporaryShelter,
    }
}

/// One cost of a disaster.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject)]
#[graphql(input_name = "DisasterExpenseInput")]
pub struct DisasterExpense {
    /// What it is for.
    pub kind: DisasterExpenseKind,
    /// How much.
    pub amount: Cents,
}

/// Money at hand.
#[derive(
    Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, SimpleObject, InputObject,
)]
#[graphql(input_name = "LiquidResourcesInput")]
pub struct LiquidResources {
    /// Cash.
    #[graphql(default)]
    pub cash: Cents,
    /// Savings accounts.
    #[graphql(default)]
    pub savings: Cents,
    /// Checking accounts.
    #[graphql(default)]
    pub checking: Cents,
    /// Any other.
    #[graphql(default)]
    pub other: Cents,
}

pub use Model as DisasterFinances;

id!(DisasterFinancesId, "DisasterFinances");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "disaster_finances")]
#[graphql(name = "DisasterFinancesFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: DisasterFinancesId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub disaster_id: DisasterId,
    /// Take-home income for the benefit period.
    pub take_home_income: Cents,
    /// Where it comes from.
    pub income_sources: Option<String>,
    /// Money at hand.
    pub resources: Document<LiquidResources>,
    /// What the disaster has cost.
    pub expenses: Document<Vec<DisasterExpense>>,
    /// Whether someone works for the county.
    pub is_county_employee: bool,
    #[graphql(skip)]
    pub removed_at: Option<Instant>,
}

record!(DisasterFinancesId);

impl Guarded for DisasterFinances {
    const READ: Permission = Permission::ReadDisasterFinances;

    fn within(scope: &Scope) -> Condition {
        scope.condition(Column::OrganizationId, &[])
    }

    fn shown_to(_: &Actor) -> Condition {
        Condition::all().add(Column::RemovedAt.is_null())
    }

    fn parties(&self) -> Parties {
        Parties { organization: Some(self.organization_id), ..Parties::default() }
    }
}

impl Means {
    pub fn of(income: Cents, resources: &LiquidResources, expenses: &[DisasterExpense]) -> Self {
        let LiquidResources { cash, savings, checking, other } = *resources;
        Self {
            income,
            resources: cash + savings + checking + other,
            expenses: expenses.iter().map(|it| it.amount).sum(),
        }
    }
}

/// All of a household's finances for one disaster, in place of any on record.
#[derive(Clone, Debug, InputObject)]
pub struct RecordDisasterFinancesInput {
    /// The Disaster CalFresh case.
    pub case_id: CaseId,
    /// The disaster that it applied under.
    pub disaster_id: DisasterId,
    /// Take-home income for the benefit period.
    pub take_home_income: Cents,
    /// Where it comes from, in up to 2,000 characters.
    pub income_sources: Option<String>,
    /// Money at hand.
    #[graphql(default)]
    pub resources: LiquidResources,
    /// What the disaster has cost.
    #[graphql(default)]
    pub expenses: Vec<DisasterExpense>,
    /// Whether someone works for the county.
    #[graphql(default)]
    pub is_county_employee: bool,
}

/// Finances that should not be on record. The journal keeps every value.
#[derive(Clone, Debug, InputObject)]
pub struct RemoveDisasterFinancesInput {
    /// The finances.
    pub disaster_finances_id: DisasterFinancesId,
}

pub(crate) fn kept(case: CaseId) -> Select<Entity> {
    unscoped::<DisasterFinances>()
        .filter(Column::CaseId.eq(case))
        .filter(Column::RemovedAt.is_null())
}

pub async fn record(tx: &Tx, input: RecordDisasterFinancesInput) -> Result<DisasterFinances> {
    let case: Case =
        tx.edit(tx.may(Permission::EditDisasterFinances)?, input.case_id, "caseId").await?;
    let (
        RecordDisasterFinancesInput {
            disaster_id,
            take_home_income,
            resources,
            expenses,
            is_county_employee,
            ..
        },
        mut problems,
    ) = (input.clone(), Problems::default());
    let program = BenefitProgram::on_case(tx.db(), case.id, Program::Dcf).await?;
    if !program
        .is_some_and(|it| it.applications.iter().any(|it| it.disaster_id == Some(disaster_id)))
    {
        problems
            .keep::<()>(Err(not_found("disasterId", "disaster that the case has applied under")))?;
    }
    let sums =
        [take_home_income, resources.cash, resources.savings, resources.checking, resources.other];
    if expenses.iter().map(|it| it.amount).chain(sums).any(|amount| amount < Cents::ZERO) {
        problems.invalid("", "no amount can be below zero");
    }
    let income_sources = problems.optional_note("incomeSources", input.income_sources.as_deref());
    problems.finish()?;
    let before = kept(case.id).filter(Column::DisasterId.eq(disaster_id)).one(tx.db()).await?;
    let id = match &before {
        Some(known) => known.id,
        None => tx.next_id::<DisasterFinances>().await?,
    };
    let after = DisasterFinances {
        id,
        organization_id: case.organization_id,
        case_id: case.id,
        disaster_id,
        take_home_income,
        income_sources,
        resources: Document(resources),
        expenses: Document(expenses),
        is_county_employee,
        removed_at: None,
    };
    Ok(tx.put("recordDisasterFinances", before.as_ref(), after).await?.record)
}

pub async fn remove(tx: &Tx, input: RemoveDisasterFinancesInput) -> Result<Case> {
    let named = (input.disaster_finances_id, "disasterFinancesId");
    let (case, before) =
        work_on::<DisasterFinances>(tx, Permission::RemoveDisasterFinances, named, |it| it.case_id)
            .await?;
    if before.removed_at.is_some() {
        return Ok(case);
    }
    let LiquidResources { cash, savings, checking, other } = *before.resources;
    let mut values = vec![
        format!(
            "Take-home income: {}. Sources: {}",
            before.take_home_income,
            before.income_sources.as_deref().unwrap_or("none given")
        ),
        format!("Cash: {cash}. Savings: {savings}. Checking: {checking}. Other: {other}."),
        format!("County employee: {}.", if before.is_county_employee { "yes" } else { "no" }),
    ];
    values.extend(before.expenses.iter().map(|it| format!("{}: {}.", it.kind, it.amount)));
    let county = County::of(tx, case.county_id).await?;
    journal::record_event(
        tx,
        (&county, &case),
        JournalEvent::DisasterFinancesRemoved,
        "Disaster finances removed".into(),
        Some(values.join("\n")),
    )
    .await?;
    tx.change(
        "removeDisasterFinances",
        &before,
        DisasterFinances { removed_at: Some(tx.now()), ..before.clone() },
    )
    .await?;
    Ok(case)
}
