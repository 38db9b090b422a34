use almoner_core::organizations::Counties;

use super::policy::DISASTER_INCOME_LIMIT;
use crate::calfresh::policy::CALFRESH_MAXIMUM_ALLOTMENT;
use crate::determinations::{Determination, determination};
use crate::prelude::*;

code_enum! {
    /// How a disaster's income test treats expenses.
    pub enum DisasterMethod {
        /// The disaster gross income limit, after actual expenses.
        Dgil,
        /// The disaster standard expense deduction, which is built into a higher limit.
        Dsed,
    }
}

pub use Model as Disaster;

id!(DisasterId, "Disaster");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "disasters")]
#[graphql(name = "DisasterFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: DisasterId,
    /// Its name.
    pub name: String,
    #[graphql(skip)]
    pub county_ids: Document<Vec<OrganizationId>>,
    /// Its income test.
    pub method: DisasterMethod,
    /// The first day of its benefit period, whose month is the benefit month.
    pub begins_on: Date,
    /// The last.
    pub ends_on: Date,
    /// The first application date.
    pub applications_begin_on: Date,
    /// The last.
    pub applications_end_on: Date,
    /// The last day to enter or decide an application.
    pub processing_ends_on: Date,
}

record!(DisasterId);

impl Guarded for Disaster {
    const READ: Permission = Permission::ReadBenefits;

    /// A declaration is public.
    fn within(scope: &Scope) -> Condition {
        Condition::all()
            .add_option(scope.reach().is_empty().then(|| ColumnTrait::is_null(&Column::Id)))
    }

    fn parties(&self) -> Parties {
        Parties::default()
    }
}

/// A declared disaster, or all of one that is being amended.
#[derive(Clone, Debug, InputObject)]
pub struct DeclareDisasterInput {
    /// The one to amend. Once anything is determined, its first day and method stay, and counties
    /// can only be added.
    pub disaster_id: Option<DisasterId>,
    /// Its name.
    pub name: String,
    /// Its counties.
    pub county_ids: Vec<OrganizationId>,
    /// Its income test.
    pub method: DisasterMethod,
    /// The first day of its benefit period.
    pub begins_on: Date,
    /// The last.
    pub ends_on: Date,
    /// The first application date.
    pub applications_begin_on: Date,
    /// The last.
    pub applications_end_on: Date,
    /// The last day to enter or decide an application.
    pub processing_ends_on: Date,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn declare(tx: &Tx, input: DeclareDisasterInput) -> Result<Disaster> {
    let (scope, mut problems) =
        (tx.actor().may_statewide(Permission::DeclareDisasters)?, Problems::default());
    let before: Option<Disaster> = match input.disaster_id {
        Some(id) => Some(tx.edit(scope, id, "disasterId").await?),
        None => None,
    };
    let DeclareDisasterInput {
        method,
        begins_on,
        ends_on,
        applications_begin_on,
        applications_end_on,
        processing_ends_on,
        ..
    } = input;
    let id = match &before {
        Some(known) => known.id,
        None => tx.next_id::<Disaster>().await?,
    };
    let new = Disaster {
        id,
        name: problems.text("name", &input.name),
        county_ids: Document::set(input.county_ids),
        method,
        begins_on,
        ends_on,
        applications_begin_on,
        applications_end_on,
        processing_ends_on,
    };
    let order = [
        ("endsOn", begins_on, ends_on),
        ("applicationsBeginOn", begins_on, applications_begin_on),
        ("applicationsEndOn", applications_begin_on, applications_end_on),
        ("processingEndsOn", applications_end_on, processing_ends_on),
    ];
    for (field, earliest, _) in order.into_iter().filter(|(_, earliest, day)| day < earliest) {
        problems.add(ErrorCode::EndBeforeBegin, field, format!("give {earliest} or later"));
    }
    let counties = Counties::load(tx.db()).await?;
    if new.county_ids.is_empty()
        || new.county_ids.iter().any(|id| counties.of(*id).is_none_or(|county| county.id != *id))
    {
        problems.invalid("countyIds", "name one county or more, and nothing else");
    }
    let (policy, day) = (tx.policy().await?, new.month().first_day());
    for limit in Document::set(vec![DisasterMethod::Dgil, method]).0 {
        problems.keep(policy.entry(&DISASTER_INCOME_LIMIT, &limit.to_string(), day))?;
    }
    problems.keep(policy.get(&CALFRESH_MAXIMUM_ALLOTMENT, day))?;
    if unscoped::<Disaster>()
        .filter(Column::Name.eq(&new.name))
        .filter(Column::Id.ne(id))
        .one(tx.db())
        .await?
        .is_some()
    {
        problems.add(
            ErrorCode::AlreadyExists,
            "name",
            "another disaster has this name; choose another, or amend that one",
        );
    }
    let is_recast = |old: &Disaster| {
        (old.begins_on, old.method) != (begins_on, method)
            || old.county_ids.iter().any(|id| !new.county_ids.contains(id))
    };
    if before.as_ref().is_some_and(is_recast)
        && unscoped::<Determination>()
            .filter(determination::Column::DisasterId.eq(id))
            .one(tx.db())
            .await?
            .is_some()
    {
        problems.add(
            ErrorCode::InvalidTransition,
            "disasterId",
            "households have been determined under it, so its first day, method and counties stay",
        );
    }
    problems.finish()?;
    Ok(tx.put("declareDisaster", before.as_ref(), new).await?.record)
}

impl Disaster {
    pub fn month(&self) -> Month {
        self.begins_on.month()
    }

    /// One that an input names, and that covers a county.
    pub(crate) async fn in_county(
        db: &Connection,
        id: DisasterId,
        county: OrganizationId,
    ) -> Result<Self> {
        let found = unscoped::<Self>()
            .filter(Column::Id.eq(id))
            .one(db)
            .await?
            .ok_or_else(|| not_found("disasterId", "disaster"))?;
        match found.county_ids.contains(&county) {
            true => Ok(found),
            false => Err(refuse(
                ErrorCode::OutsideDisaster,
                "disasterId",
                "the disaster is not declared in the case's county",
            )),
        }
    }

    pub(crate) fn require_open(&self, today: Date) -> Result<()> {
        let window = Days { first: self.applications_begin_on, last: self.processing_ends_on };
        match window.contains(today) {
            true => Ok(()),
            false => Err(refuse(
                ErrorCode::OutsideDisaster,
                "",
                format!(
                    "{} is determined only from {} to {}",
                    self.name, window.first, window.last
                ),
            )),
        }
    }
}
