//! Loading, in a fixed number of statements, what a set of sheets is judged against.

use std::collections::HashMap;

use almoner_core::db::timeline::Timelines;
use almoner_core::db::{by_id, group_by};
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_registry::cases::CaseId;
use almoner_registry::people::Person;

use super::rules::Facts;
use super::timesheet::Column;
use super::{Timesheet, accepted};
use crate::assignments::{Assignment, AssignmentId, AssignmentTerms};
use crate::authorizations::Entitlements;
use crate::providers::{ProviderId, ProviderTerms};
use crate::violations::{OvertimeException, Violation, exception, violation};
use crate::wages::WageRate;

/// It reads past the caller's scope, because overtime and the length of a day span counties.
pub(super) struct Background {
    assignments: HashMap<AssignmentId, Assignment>,
    assignment_terms: Timelines<AssignmentTerms>,
    provider_terms: Timelines<ProviderTerms>,
    entitlements: Entitlements,
    wages: Timelines<WageRate>,
    counties: Counties,
    exceptions: HashMap<CaseId, Vec<OvertimeException>>,
    suspensions: HashMap<ProviderId, Vec<Violation>>,
    people: HashMap<PersonId, Person>,
    by_provider: HashMap<ProviderId, Vec<Timesheet>>,
    by_case: HashMap<CaseId, Vec<Timesheet>>,
}

impl Background {
    pub async fn load(db: &Connection, sheets: &[Timesheet]) -> Result<Self> {
        let assignment_ids: Vec<_> = sheets.iter().map(|sheet| sheet.assignment_id).collect();
        let (providers, cases): (Vec<_>, Vec<_>) =
            sheets.iter().map(|sheet| (sheet.provider_id, sheet.case_id)).unzip();
        let parties: Vec<_> = sheets
            .iter()
            .flat_map(|sheet| [sheet.provider_id.person(), sheet.recipient_id])
            .collect();
        // The first workweek of Part B's month starts two periods back.
        let periods: std::collections::BTreeSet<_> = sheets
            .iter()
            .flat_map(|s| {
                [s.period.previous().previous(), s.period.previous(), s.period, s.period.next()]
            })
            .collect();
        let since = periods.first().map_or(Date::LAST, |period| period.days().first);
        let exceptions =
            unscoped::<OvertimeException>().filter(exception::Column::WeekOf.gte(since));
        let suspensions = unscoped::<Violation>().filter(violation::Column::SuspendedTo.gte(since));
        let nearby = accepted().filter(Column::Period.is_in(periods));

        let assignments =
            db.matching(unscoped::<Assignment>(), Assignment::id_column(), &assignment_ids).await?;
        Ok(Self {
            assignment_terms: Timelines::load(db, &assignment_ids).await?,
            provider_terms: Timelines::load(db, &providers).await?,
            entitlements: Entitlements::load(db, &cases).await?,
            wages: Timelines::load(
                db,
                &assignments.iter().map(|a| a.county_id).collect::<Vec<_>>(),
            )
            .await?,
            counties: Counties::load(db).await?,
            exceptions: group_by(
                db.matching(exceptions, exception::Column::CaseId, &cases).await?,
                |it| it.case_id,
            ),
            suspensions: group_by(
                db.matching(suspensions, violation::Column::ProviderId, &providers).await?,
                |it| it.provider_id,
            ),
            people: by_id(db.matching(unscoped::<Person>(), Person::id_column(), &parties).await?),
            by_provider: group_by(
                db.matching(nearby.clone(), Column::ProviderId, &providers).await?,
                |s| s.provider_id,
            ),
            by_case: group_by(db.matching(nearby, Column::CaseId, &cases).await?, |s| s.case_id),
            assignments: by_id(assignments),
        })
    }

    pub fn facts<'a>(
        &'a self,
        sheet: &Timesheet,
        policy: &'a Policy,
        now: Instant,
    ) -> Result<Facts<'a>> {
        let assignment = &self.assignments[&sheet.assignment_id];
        let zone = self.counties.zone(assignment.county_id)?;
        let others = |sheets: Option<&'a Vec<Timesheet>>| {
            sheets.into_iter().flatten().filter(|other| other.id != sheet.id).collect()
        };
        Ok(Facts {
            policy,
            today: now.date_in(zone),
            zone,
            assignment,
            assignment_terms: self.assignment_terms.of(assignment.id),
            provider_terms: self.provider_terms.of(sheet.provider_id),
            entitlement: self.entitlements.of(sheet.case_id),
            wages: self.wages.of(assignment.county_id),
            exceptions: self.exceptions.get(&sheet.case_id).map_or(&[], Vec::as_slice),
            suspensions: self.suspensions.get(&sheet.provider_id).map_or(&[], Vec::as_slice),
            death: [sheet.provider_id.person(), sheet.recipient_id]
                .iter()
                .filter_map(|id| self.people[id].death_date)
                .min(),
            providers_sheets: others(self.by_provider.get(&sheet.provider_id)),
            recipients_sheets: others(self.by_case.get(&sheet.case_id)),
        })
    }

    /// Counts a sheet that is newly accepted or priced against those that follow it.
    pub fn accept(&mut self, sheet: &Timesheet) {
        for sheets in [
            self.by_provider.entry(sheet.provider_id).or_default(),
            self.by_case.entry(sheet.case_id).or_default(),
        ] {
            sheets.retain(|other| other.id != sheet.id);
            sheets.push(sheet.clone());
        }
    }

    /// Counts what is claimed on the provider's and the recipient's other sheets as if it were accepted.
    pub async fn count_unsettled(&mut self, db: &Connection, sheet: &Timesheet) -> Result<()> {
        let theirs = Condition::any()
            .add(Column::ProviderId.eq(sheet.provider_id))
            .add(Column::CaseId.eq(sheet.case_id));
        let nearby =
            Column::Period.between(sheet.period.previous().previous(), sheet.period.next());
        let current = unscoped::<Timesheet>()
            .filter(Column::IsCurrent.eq(true))
            .filter(theirs)
            .filter(nearby);
        for mut other in
            current.all(db).await?.into_iter().filter(|it| !it.is_accepted() && it.id != sheet.id)
        {
            for day in other.days.iter_mut() {
                (day.payable_minutes, day.payable_travel_minutes) =
                    (day.claimed(), day.travel_minutes);
            }
            other.service_minutes = other.total(|day| day.payable_minutes);
            self.accept(&other);
        }
        Ok(())
    }
}
