//! A participant's enrollment, and the ancillary services that they have had in it.

use almoner_casework::cases::member;

use super::policy::ANCILLARY_MAXIMUM;
use super::{NeedCategory, SupportTransaction, SupportTransactionKind, line, transaction};
use crate::facts::WtwStatus;
use crate::facts::wtw_status::WtwStanding;
use crate::prelude::*;
use crate::sites::{Duty, Site, SiteId};

pub use Model as AncillaryMaximum;

id!(AncillaryMaximumId, "AncillaryMaximum");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "ancillary_maximums")]
#[graphql(name = "AncillaryMaximumFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: AncillaryMaximumId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub case_id: CaseId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// The participant's maximum, for the rest of their enrollment.
    pub maximum: Cents,
    /// Why.
    pub reason: String,
    /// The supervisor.
    pub raised_by: String,
    /// When.
    pub raised_on: Date,
}

record!(AncillaryMaximumId);
guarded!(WorkSupport, own: [], recipient: person_id);

/// A supervisor's higher maximum for one participant.
#[derive(Clone, Debug, InputObject)]
pub struct RaiseAncillaryMaximumInput {
    /// The supervisor's site.
    pub site_id: SiteId,
    /// The case.
    pub case_id: CaseId,
    /// The participant.
    pub person_id: PersonId,
    /// The new maximum.
    pub maximum: Cents,
    /// Why.
    pub reason: String,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Someone's statuses in Welfare-to-Work, latest first.
pub(super) struct Enrollment(Vec<WtwStatus>);

impl Enrollment {
    pub(super) async fn of(db: &Connection, person: PersonId) -> Result<Self> {
        let mut statuses = Book::<WtwStatus>::load(db, &[person]).await?.of(person).to_vec();
        statuses.sort_by_key(|it| std::cmp::Reverse(it.starts_on));
        Ok(Self(statuses))
    }

    pub(super) fn require(&self, days: Days) -> Result<()> {
        let taking_part = self
            .0
            .iter()
            .filter(|it| !matches!(it.status, WtwStanding::Exempt | WtwStanding::Sanctioned));
        match taking_part.filter_map(|it| it.days().overlap(days)).map(Days::count).sum::<i64>()
            >= days.count()
        {
            true => Ok(()),
            false => Err(refuse(
                ErrorCode::NotEligible,
                "personId",
                "they are not taking part in Welfare-to-Work on all of the service dates; use recordWtwStatus",
            )),
        }
    }

    /// The first day of the unbroken run of statuses that a day is in.
    pub(super) fn since(&self, day: Date) -> Date {
        self.0.iter().fold(day, |first, it| {
            if it.starts_on < first && it.days().last >= first.plus_days(-1) {
                it.starts_on
            } else {
                first
            }
        })
    }
}

async fn maximum(db: &Connection, county: &County, person: PersonId, since: Date) -> Result<Cents> {
    let raised = unscoped::<AncillaryMaximum>()
        .filter(Column::PersonId.eq(person))
        .filter(Column::RaisedOn.gte(since.min(county.today)));
    let usual = county.rule(&ANCILLARY_MAXIMUM, county.today)?.value;
    Ok(raised.all(db).await?.iter().map(|it| it.maximum).fold(usual, Cents::max))
}

/// How far what is asked for, authorized or paid is above the maximum, in the enrollment of a day.
pub(super) async fn excess(
    db: &Connection,
    county: &County,
    person: PersonId,
    day: Date,
) -> Result<Cents> {
    let since = Enrollment::of(db, person).await?.since(day);
    let lines = line::live(person)
        .filter(line::Column::Category.eq(NeedCategory::Ancillary))
        .filter(line::Column::StartsOn.gte(since))
        .all(db)
        .await?;
    let changes = unscoped::<SupportTransaction>().filter(
        transaction::Column::Kind
            .is_in([SupportTransactionKind::Adjustment, SupportTransactionKind::Repayment]),
    );
    let changes = db
        .matching(
            changes,
            transaction::Column::LineId,
            &lines.iter().map(Record::id).collect::<Vec<_>>(),
        )
        .await?;
    // A reissue starts again from the line's whole amount.
    let standing =
        changes.iter().filter(|it| lines.iter().any(|line| line.payment_id == Some(it.payment_id)));
    let used: Cents = lines.iter().map(|it| it.amount).chain(standing.map(|it| it.amount)).sum();
    Ok(used.above(maximum(db, county, person, since).await?))
}

/// Locks a case and someone on it, and then the site, for someone with a duty there.
pub(super) async fn participant(
    tx: &Tx,
    (site, duty): (SiteId, Duty),
    case: CaseId,
    person: PersonId,
) -> Result<(Site, Case)> {
    let case: Case = tx.edit(tx.may(Permission::WorkSupport)?, case, "caseId").await?;
    member(tx.db(), &case, person, "personId").await?;
    almoner_payments::refuse_own(tx, person, "personId")?;
    tx.lock::<Person>(&[person]).await?;
    let site = Site::for_duty(tx, site, duty).await?;
    if site.county_id == case.county_id {
        Ok((site, case))
    } else {
        Err(not_found("siteId", "site in the case's county"))
    }
}

pub async fn raise(tx: &Tx, input: RaiseAncillaryMaximumInput) -> Result<AncillaryMaximum> {
    let (site, case) =
        participant(tx, (input.site_id, Duty::RaiseMaximum), input.case_id, input.person_id)
            .await?;
    let (county, person_id, mut problems) =
        (County::of(tx, site.county_id).await?, input.person_id, Problems::default());
    let since = Enrollment::of(tx.db(), person_id).await?.since(county.today);
    let present = maximum(tx.db(), &county, person_id, since).await?;
    if input.maximum <= present {
        problems.invalid("maximum", format!("give more than their present {present}"));
    }
    let reason = problems.note("reason", &input.reason);
    problems.finish()?;
    let new = AncillaryMaximum {
        id: tx.next_id::<AncillaryMaximum>().await?,
        organization_id: case.organization_id,
        case_id: case.id,
        person_id,
        maximum: input.maximum,
        reason,
        raised_by: tx.actor().name().to_owned(),
        raised_on: county.today,
    };
    add(tx, "raiseAncillaryMaximum", new).await
}
