//! What an agency, a payer or a consumer employer may ask for. Their rows are cut to their scope
//! whatever they ask. An ID outside it is refused exactly like one that does not exist.

use almoner_core::access::Reach;
use almoner_core::prelude::*;
use almoner_evv::profiles::{Agency, Employer, Member, Payer, agency, employer, member};
use almoner_registry::people::tie::{self, Tie};

use super::request::{Request, field};
use super::{EMPLOYER, MEMBER, PAYER, PROVIDER};
use crate::reports::Parameter;

pub(super) async fn restrict(
    db: &Connection,
    scope: &Scope,
    reach: &Reach,
    payers: &[Payer],
    request: &mut Request<'_>,
) -> Result<()> {
    let agencies = unscoped::<Agency>().filter(reach.condition(agency::Column::Id)).all(db).await?;
    let employers = unscoped::<Employer>()
        .filter(reach.condition(employer::Column::Id))
        .limit(2)
        .all(db)
        .await?;
    let own_payers: Vec<_> =
        payers.iter().filter(|payer| scope.covers(payer.id.organization())).collect();
    let (is_agency, is_payer) = (!agencies.is_empty(), !own_payers.is_empty());

    let mut problems = Problems::default();
    let mut allow = |parameter: &Parameter, is_theirs: bool| {
        if !is_theirs {
            let message =
                format!("this {} is not one of yours; check it, or leave it out", parameter.name);
            problems.add(ErrorCode::Forbidden, &field(parameter), message);
        }
    };
    if let Some(number) = request.get(&PROVIDER) {
        let seen =
            scope.select::<Agency>().filter(agency::Column::NpiApi.eq(number)).one(db).await?;
        allow(&PROVIDER, seen.is_some_and(|seen| is_payer || agencies.contains(&seen)));
    }
    if let Some(number) = request.get(&EMPLOYER) {
        allow(
            &EMPLOYER,
            scope
                .select::<Employer>()
                .filter(employer::Column::Number.eq(number))
                .one(db)
                .await?
                .is_some(),
        );
    }
    if let Some(id) = request.get(&MEMBER) {
        allow(
            &MEMBER,
            scope
                .select::<Member>()
                .filter(member::Column::MedicaidId.eq(id))
                .one(db)
                .await?
                .is_some(),
        );
    }
    if let Some(payer) =
        payers.iter().find(|payer| Some(payer.code.as_str()) == request.get(&PAYER))
    {
        let may_be_anothers = is_agency || !is_payer;
        allow(
            &PAYER,
            own_payers.contains(&payer)
                || (may_be_anothers && covers_a_member(db, scope, payer).await?),
        );
    }
    if is_agency && !is_payer && request.takes(&PROVIDER) && request.get(&PROVIDER).is_none() {
        let numbers: Vec<_> = agencies.iter().map(|agency| agency.npi_api.as_str()).collect();
        problems.add(
            ErrorCode::Required,
            &field(&PROVIDER),
            format!("give npi_api: {}", numbers.join(" or ")),
        );
    }
    problems.finish()?;

    match (is_agency, &own_payers[..], &employers[..]) {
        (false, [own], []) if request.takes(&PAYER) => request.set(&PAYER, own.code.clone()),
        (false, [], [own]) if request.takes(&EMPLOYER) => {
            request.set(&EMPLOYER, own.number.clone())
        }
        _ => {}
    }
    Ok(())
}

async fn covers_a_member(db: &Connection, scope: &Scope, payer: &Payer) -> Result<bool> {
    let members = scope.select::<Member>().select_only().column(member::Column::Id).into_query();
    let ties = unscoped::<Tie>().filter(tie::Column::OrganizationId.eq(payer.id.organization()));
    Ok(ties.filter(tie::Column::PersonId.in_subquery(members)).one(db).await?.is_some())
}
