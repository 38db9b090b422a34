use almoner_core::prelude::*;
use almoner_registry::cases::{Case, CaseId};

pub use Model as OvertimeException;

id!(OvertimeExceptionId, "OvertimeException");

const WEEK: Minutes = Minutes(7 * 24 * 60);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "overtime_exceptions")]
#[graphql(name = "OvertimeExceptionFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: OvertimeExceptionId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub recipient_id: PersonId,
    /// The Sunday that starts the week.
    pub week_of: Date,
    /// What may be worked past the recipient's weekly limit. It adds no hours to the month.
    pub extra_minutes: Minutes,
    /// Why.
    pub reason: String,
}

record!(OvertimeExceptionId);
guarded!(ReadTimesheets, own: [RecipientId], recipient: recipient_id);

/// The county's leave to exceed a recipient's limit in one week. It replaces any for that week.
#[derive(Clone, Debug, InputObject)]
pub struct GrantOvertimeExceptionInput {
    /// The recipient's case.
    pub case_id: CaseId,
    /// Any day of the week.
    pub week_of: Date,
    /// The extra time. Zero withdraws it.
    pub extra_minutes: Minutes,
    /// Why.
    pub reason: String,
}

pub async fn grant(tx: &Tx, input: GrantOvertimeExceptionInput) -> Result<OvertimeException> {
    let (case, mut problems): (Case, _) = (
        tx.edit(tx.may(Permission::EditCases)?, input.case_id, "caseId").await?,
        Problems::default(),
    );
    problems.keep(case.require_home_care())?;
    if input.extra_minutes > WEEK {
        problems.invalid("extraMinutes", "this is more time than a week has");
    }
    let (reason, week_of) = (problems.text("reason", &input.reason), input.week_of.week_start());
    problems.finish()?;
    let known = unscoped::<OvertimeException>()
        .filter(Column::CaseId.eq(case.id))
        .filter(Column::WeekOf.eq(week_of))
        .one(tx.db())
        .await?;
    let id = match &known {
        Some(known) => known.id,
        None => tx.next_id::<OvertimeException>().await?,
    };
    let after = OvertimeException {
        id,
        organization_id: case.organization_id,
        case_id: case.id,
        recipient_id: case.person_id,
        week_of,
        extra_minutes: input.extra_minutes,
        reason,
    };
    Ok(tx.put("grantOvertimeException", known.as_ref(), after).await?.record)
}
