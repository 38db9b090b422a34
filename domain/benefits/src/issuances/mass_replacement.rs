//! Replacing a share of a month's CalFresh for everyone in some ZIP codes.

use almoner_core::db::by_id;
use almoner_core::jobs::{self, JobId, Running, Task};
use almoner_core::values::is_digits;

use super::ebt::SendEbtCredits;
use super::replacing::{LossCause, journal, share_of};
use super::{Immediacy, Issuance, IssuanceKind, IssuanceStatus, issuance, issue, store};
use crate::disasters::{Disaster, DisasterId};
use crate::facts::{Residence, residence};
use crate::prelude::*;
use crate::programs::{BenefitProgram, RoleKind, benefit_program};

const MOST_ZIPS: usize = 500;

pub use Model as MassReplacement;

id!(MassReplacementId, "MassReplacement");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "mass_replacements")]
#[graphql(name = "MassReplacementFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: MassReplacementId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub disaster_id: Option<DisasterId>,
    #[graphql(skip)]
    pub job_id: JobId,
    /// The ZIP codes.
    pub zips: Document<Vec<String>>,
    /// The benefit month.
    pub month: Month,
    /// The day for which it is approved.
    pub approved_on: Date,
    /// How the food was lost.
    pub cause: LossCause,
    /// The share that is replaced.
    pub percent: Percent,
}

record!(MassReplacementId);
guarded!(ReadBenefits, own: []);

/// A loss over a whole area. It takes CalFresh that could be used by the approved day and has never
/// been replaced, so repeating it adds nothing.
#[derive(Clone, Debug, InputObject)]
pub struct MassReplacementInput {
    /// The county.
    pub county_id: OrganizationId,
    /// The five-digit ZIP codes where payees lived on the approved day.
    pub zips: Vec<String>,
    /// The benefit month.
    pub month: Month,
    /// The day for which it is approved.
    pub approved_on: Date,
    /// How the food was lost.
    pub cause: LossCause,
    /// The share to replace. Each amount is rounded to the dollar.
    pub percent: Percent,
    /// The disaster whose reports it counts in.
    pub disaster_id: Option<DisasterId>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// What a mass replacement would issue now.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, SimpleObject)]
pub struct MassReplacementPreview {
    /// How many households.
    pub households: i32,
    /// How many issuances they have.
    pub issuances: i32,
    /// The sum of the replacements.
    pub total: Cents,
}

#[derive(Serialize, Deserialize)]
pub struct ReplaceInMass(MassReplacementId);

impl Task for ReplaceInMass {
    const KIND: &str = "mass_replacement";
}

async fn checked(
    app: &App,
    db: &Connection,
    scope: &Scope,
    input: MassReplacementInput,
) -> Result<MassReplacement> {
    let (
        MassReplacementInput { county_id, disaster_id, month, approved_on, cause, percent, .. },
        mut problems,
    ) = (input.clone(), Problems::default());
    let county = almoner_core::organizations::in_scope(db, scope, county_id, "countyId").await?;
    if county.kind != almoner_core::organizations::OrganizationKind::County {
        return Err(not_found("countyId", "county"));
    }
    let zips = Document::set(input.zips.iter().map(|zip| zip.trim().to_owned()).collect());
    if !(1..=MOST_ZIPS).contains(&zips.len()) || !zips.iter().all(|zip| is_digits(zip, 5)) {
        problems.invalid("zips", format!("give 1 to {MOST_ZIPS} ZIP codes of five digits"));
    }
    if percent == Percent::default() {
        problems.invalid("percent", "give a share above 0%");
    }
    day_so_far(&mut problems, "approvedOn", Some(approved_on), app.today());
    if let Some(id) = disaster_id {
        problems.keep(Disaster::in_county(db, id, county_id).await)?;
    }
    problems.finish()?;
    Ok(MassReplacement {
        id: Default::default(),
        organization_id: county_id,
        disaster_id,
        job_id: JobId::default(),
        zips,
        month,
        approved_on,
        cause,
        percent,
    })
}

impl MassReplacement {
    fn unreplaced(&self) -> Select<issuance::Entity> {
        use issuance::Column as Of;
        let live = Of::Status.is_in([IssuanceStatus::Ready, IssuanceStatus::Issued]);
        let replaced = unscoped::<Issuance>()
            .filter(Of::Month.eq(self.month))
            .filter(Of::ParentId.is_not_null())
            .filter(live)
            .select_only()
            .column(Of::ParentId);
        unscoped::<Issuance>()
            .filter(Of::CountyId.eq(self.organization_id))
            .filter(Of::Month.eq(self.month))
            .filter(Of::Program.eq(Program::Cf))
            .filter(Of::Kind.is_in([IssuanceKind::Regular, IssuanceKind::DisasterSupplement]))
            .filter(Of::Status.eq(IssuanceStatus::Issued))
            .filter(Of::AvailableOn.lte(self.approved_on))
            .filter(Of::Id.not_in_subquery(replaced.into_query()))
            .order_by_asc(Of::Id)
    }

    async fn selection(&self, db: &Connection, today: Date) -> Result<Vec<Issuance>> {
        let mut all = self.unreplaced().all(db).await?;
        let programs =
            unscoped::<BenefitProgram>().filter(benefit_program::Column::Program.eq(Program::Cf));
        let programs = db
            .matching(
                programs,
                benefit_program::Column::CaseId,
                &all.iter().map(|it| it.case_id).collect::<Vec<_>>(),
            )
            .await?;
        let payees: Vec<_> = programs
            .iter()
            .filter_map(|it| {
                Some((it.case_id, it.holder(RoleKind::Payee, Days::new(today, Some(today)))?))
            })
            .collect();
        let ids: Vec<_> = payees.iter().map(|(_, id)| *id).collect();
        let (people, homes) = (
            by_id(db.matching(unscoped::<Person>(), Person::id_column(), &ids).await?),
            Book::<Residence>::load(db, &ids).await?,
        );
        let lived_there = |id: &PersonId| {
            let zip = &residence::on(homes.of(*id), &people[id].address, self.approved_on).zip;
            zip.as_ref().is_some_and(|zip| self.zips.iter().any(|listed| zip.starts_with(listed)))
        };
        let cases: std::collections::HashSet<_> =
            payees.iter().filter(|(_, id)| lived_there(id)).map(|(case, _)| *case).collect();
        all.retain(|it| {
            cases.contains(&it.case_id) && share_of(it.amount, self.percent).is_positive()
        });
        Ok(all)
    }
}

pub async fn preview(
    app: &App,
    actor: &Actor,
    input: MassReplacementInput,
) -> Result<MassReplacementPreview> {
    let wanted = checked(app, app.db(), actor.may(Permission::IssueBenefits)?, input).await?;
    let all = wanted.selection(app.db(), app.today()).await?;
    let households = Document::set(all.iter().map(|it| it.case_id).collect()).len() as i32;
    Ok(MassReplacementPreview {
        households,
        issuances: all.len() as i32,
        total: all.iter().map(|it| share_of(it.amount, wanted.percent)).sum(),
    })
}

pub async fn start(tx: &Tx, input: MassReplacementInput) -> Result<MassReplacement> {
    let wanted = checked(tx.app(), tx.db(), tx.may(Permission::IssueBenefits)?, input).await?;
    let id = tx.next_id::<MassReplacement>().await?;
    add(
        tx,
        "startMassReplacement",
        MassReplacement { id, job_id: jobs::enqueue(tx, &ReplaceInMass(id)).await?.id, ..wanted },
    )
    .await
}

impl ReplaceInMass {
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        let mass: MassReplacement = read(job.app.db(), self.0).await?;
        let (county, all) = (
            County::read(&job.app, mass.organization_id).await?,
            mass.selection(job.app.db(), job.business_date).await?,
        );
        job.progress.start(all.len());
        for seen in all {
            let tx = job.app.begin(&job.actor).await?;
            let case = lock_case(&tx, seen.case_id).await?;
            if let Some(parent) =
                mass.unreplaced().filter(issuance::Column::Id.eq(seen.id)).one(tx.db()).await?
            {
                let new = parent.replacement(
                    &tx,
                    &case,
                    share_of(parent.amount, mass.percent),
                    format!("{} on {}, in a mass replacement", mass.cause, mass.approved_on),
                );
                let once_key = Some(format!("{} {}", parent.id.reference(), mass.id.reference()));
                let new = Issuance {
                    once_key,
                    mass_replacement_id: Some(mass.id),
                    disaster_id: mass.disaster_id,
                    immediacy: Immediacy::Routine,
                    ..new
                };
                let new = store(&tx, (&county, &case), new).await?;
                journal(&tx, (&county, &case), &issue(&tx, (&county, &case), new, None).await?)
                    .await?;
            }
            tx.commit().await?;
            job.progress.advance(1);
        }
        SendEbtCredits(Some(mass.organization_id)).run(job).await.map(|_| Some(mass.id.reference()))
    }
}
