//! The usage score: HHSC EVV Policy Handbook, section 11010.

use almoner_core::prelude::*;
use almoner_core::values::round_half_up;

use crate::billing::Quantity;
use crate::policy::EVV_USAGE_MINIMUM;
use crate::profiles::{Agency, AgencyId, Employer, EmployerId};
use crate::texas::transmission::Column;
use crate::texas::{Submission, Transmission};

/// What a score is made of.
#[derive(Clone, Copy, Debug, SimpleObject)]
#[graphql(name = "UsageCounts")]
pub struct Counts {
    /// Visits that the aggregator holds, but for manual ones with no bill hours.
    pub accepted: i32,
    /// Those of them with no side entered by hand.
    pub electronic: i32,
    /// Every time that a visit was sent.
    pub exported: i32,
    /// The times that it was rejected.
    pub rejected: i32,
}

/// Points out of 100 for capturing visits electronically. The rest are for having few rejected.
pub const AGENCY_WEIGHT: i32 = 60;
/// The weights of an FMSA and of a consumer employer are unverified.
const FMSA_WEIGHT: i32 = 0;
const EMPLOYER_WEIGHT: i32 = 100;

impl Counts {
    /// The score to two decimals, and to a whole number, each rounded once. None if there is nothing to score.
    pub fn score(self, weight: i32) -> Option<(Quantity, i32)> {
        let ratio = |part: i32, whole: i32, points: i32| match (points, whole) {
            (0, _) => Some((0, 1)),
            (_, 0) => None,
            _ => Some((i128::from(points) * i128::from(part), i128::from(whole))),
        };
        let (a, b) = ratio(self.electronic, self.accepted, weight)?;
        let (c, d) = ratio(self.exported - self.rejected, self.exported, 100 - weight)?;
        let (points, whole) = (a * d + c * b, b * d);
        Some((Quantity(round_half_up(points * 100, whole)), round_half_up(points, whole) as i32))
    }
}

/// An agency's or consumer employer's score for a state fiscal quarter, from the visits in your scope.
#[derive(Clone, Debug, SimpleObject)]
pub struct UsageScore {
    /// The quarter's first day.
    pub first_day: Date,
    /// Its last.
    pub last_day: Date,
    #[graphql(flatten)]
    pub counts: Counts,
    /// The points out of 100 that are for electronic capture. The rest are for few rejections.
    pub electronic_weight: i32,
    /// The score before it is rounded. Null if there is nothing to score.
    pub exact: Option<Quantity>,
    /// The score.
    pub score: Option<i32>,
    /// Whether it reaches the minimum.
    pub is_compliant: Option<bool>,
}

/// The quarters start in September, December, March and June.
pub async fn usage_score(
    app: &App,
    actor: &Actor,
    of: (Option<AgencyId>, Option<EmployerId>),
    day: Date,
) -> Result<UsageScore> {
    let (db, scope) = (app.db(), actor.may(Permission::ReadVisits)?);
    let (theirs, weight) = match of {
        (Some(id), None) => {
            let is_fmsa = scope.get::<Agency>(db, id, "agencyId").await?.is_fmsa;
            (
                Column::OrganizationId.eq(id.organization()),
                if is_fmsa { FMSA_WEIGHT } else { AGENCY_WEIGHT },
            )
        }
        (None, Some(id)) => (
            Column::EmployerId.eq(scope.get::<Employer>(db, id, "employerId").await?.id),
            EMPLOYER_WEIGHT,
        ),
        _ => {
            return Err(refuse(
                ErrorCode::Required,
                "agencyId",
                "give an agency or an employer, and not both",
            ));
        }
    };
    let first = day.month().plus(-(day.month().number() as i32 % 3));
    let (first_day, last_day) = (first.first_day(), first.plus(2).last_day());
    let sent = scope
        .select::<Transmission>()
        .filter(theirs)
        .filter(Column::ServiceDate.between(first_day, last_day));
    let count = async |rows: Select<_>| {
        Ok::<_, Error>(sea_orm::PaginatorTrait::count(rows, db).await? as i32)
    };
    let standing = sent.clone().filter(Column::Stands.eq(true));
    let electronic = count(standing.clone().filter(Column::IsManual.eq(false))).await?;
    let counts = Counts {
        accepted: electronic
            + count(standing.filter(Column::IsManual.eq(true)).filter(Column::IsBilled.eq(true)))
                .await?,
        electronic,
        exported: count(sent.clone()).await?,
        rejected: count(sent.filter(Column::Status.eq(Submission::Rejected))).await?,
    };
    let (exact, score) = counts.score(weight).unzip();
    let minimum = app.policy().await?.get(&EVV_USAGE_MINIMUM, first_day)?.value;
    Ok(UsageScore {
        first_day,
        last_day,
        counts,
        electronic_weight: weight,
        exact,
        score,
        is_compliant: score.map(|score| score >= minimum),
    })
}
