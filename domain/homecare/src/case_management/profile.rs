//! What a worker notes of a case that changes none of its hours.

use almoner_registry::cases::case;

use super::prelude::*;

pub use Model as Profile;

id!(ProfileId, "IhssCaseProfile");

const MOST_COMPANIONS: usize = 20;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, DeriveEntityModel)]
#[sea_orm(table_name = "ihss_case_profiles")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: ProfileId,
    pub case_id: CaseId,
    pub is_disaster_risk: bool,
    /// Each of them lists this case too.
    pub companion_ids: Document<Vec<CaseId>>,
}

record!(ProfileId);

impl Guarded for Profile {
    const READ: Permission = Permission::ReadCases;

    fn within(scope: &Scope) -> Condition {
        let cases = scope.select::<Case>().select_only().column(case::Column::Id);
        Condition::all().add(Column::CaseId.in_subquery(cases.into_query()))
    }

    fn parties(&self) -> Parties {
        Parties::default()
    }
}

/// What is left out stays as it is.
#[derive(Clone, Debug, InputObject)]
pub struct UpdateIhssCaseInput {
    /// The case.
    pub case_id: CaseId,
    /// Whether the recipient should be checked on in a disaster.
    pub is_disaster_risk: Option<bool>,
    /// The IHSS cases of others in the home, in place of those listed. Each is linked back.
    pub companion_case_ids: Option<Vec<CaseId>>,
}

pub async fn update(tx: &Tx, input: UpdateIhssCaseInput) -> Result<Case> {
    let (scope, field) = (tx.may(Permission::EditCases)?, "companionCaseIds");
    tx.take_turn("ihss_case_profiles").await?;
    let case: Case = scope.get(tx.db(), input.case_id, "caseId").await?;
    case.require_home_care()?;
    let before = of(tx, case.id).await?;
    let mut companions = before.companion_ids.clone();
    if let Some(given) = input.companion_case_ids {
        // The caller was not shown those outside their scope, and so has not asked to remove them.
        let seen = scope.get_all::<Case>(tx.db(), &companions).await?;
        companions = Document::set(
            companions.iter().copied().filter(|id| !seen.contains_key(id)).chain(given).collect(),
        );
    }
    if companions.contains(&case.id) {
        return Err(refuse(ErrorCode::InvalidInput, field, "a case is not its own companion"));
    }

    let both = Document::set([&companions[..], &before.companion_ids].concat());
    for id in both.iter().filter(|id| companions.contains(id) != before.companion_ids.contains(id))
    {
        let other: Case = scope.get(tx.db(), *id, field).await?;
        other.require_home_care()?;
        let theirs = of(tx, other.id).await?;
        let rest = theirs.companion_ids.iter().copied().filter(|id| *id != case.id);
        let companion_ids =
            Document::set(rest.chain(companions.contains(id).then_some(case.id)).collect());
        save(tx, &other, &theirs, Profile { companion_ids, ..theirs.clone() }).await?;
    }
    let is_disaster_risk = input.is_disaster_risk.unwrap_or(before.is_disaster_risk);
    save(
        tx,
        &case,
        &before,
        Profile { is_disaster_risk, companion_ids: companions, ..before.clone() },
    )
    .await?;
    Ok(case)
}

/// The risk moves with the recipient. Their companions stay in the old home.
pub(crate) async fn carry_over(tx: &Tx, (from, to): (&Case, &Case)) -> Result<()> {
    let (theirs, before) = (of(tx, from.id).await?, of(tx, to.id).await?);
    save(
        tx,
        to,
        &before,
        Profile {
            is_disaster_risk: before.is_disaster_risk || theirs.is_disaster_risk,
            ..before.clone()
        },
    )
    .await
}

async fn of(tx: &Tx, case_id: CaseId) -> Result<Profile> {
    match unscoped::<Profile>().filter(Column::CaseId.eq(case_id)).one(tx.db()).await? {
        Some(profile) => Ok(profile),
        None => Ok(Profile { id: tx.next_id::<Profile>().await?, case_id, ..Profile::default() }),
    }
}

async fn save(tx: &Tx, case: &Case, before: &Profile, after: Profile) -> Result<()> {
    if after.companion_ids.len() > MOST_COMPANIONS {
        let message = format!("case {} would have over {MOST_COMPANIONS} companions", case.number);
        return Err(refuse(ErrorCode::InvalidInput, "companionCaseIds", message));
    }
    if *before != after {
        tx.save(&after).await?;
        tx.log(tx.event("updateIhssCase").about(case).changing(before, &after));
    }
    Ok(())
}
