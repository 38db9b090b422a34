//! The events that the passing of days brings. Each is dated by what raised it, so a repeat adds
//! nothing and a late run catches up.

use std::collections::HashMap;

use almoner_casework::transfers::{Transfer, TransferStatus, transfer};
use almoner_core::db::{by_id, group_by};
use almoner_core::jobs::{Running, Task};
use almoner_registry::cases::{CaseKind, case};
use almoner_registry::people::{Person, fold};

use super::file::on;
use super::policy::REMINDER_DAYS;
use super::prelude::*;
use super::rules::{deadlines, funding};
use super::{Hearing, hearing, staffing};
use crate::assignments::Relationship;
use crate::wages::WageRate;

const BATCH: u64 = 500;

#[derive(Serialize, Deserialize)]
pub struct CaseSweep;

impl Task for CaseSweep {
    const KIND: &str = "ihss_case_sweep";
}

impl CaseSweep {
    pub async fn run(self, job: Running) -> Result<Option<Reference>> {
        let (app, policy, mut last) = (&job.app, job.app.policy().await?, CaseId::default());
        loop {
            let next = unscoped::<Case>()
                .filter(case::Column::Kind.eq(CaseKind::HomeCare))
                .filter(case::Column::Id.gt(last));
            let cases = next.order_by_asc(case::Column::Id).limit(BATCH).all(app.db()).await?;
            let Some(case) = cases.last() else { return Ok(None) };
            last = case.id;
            let files = CaseFile::load_all(app.db(), cases).await?;
            let sweep = Sweep::load(app.db(), &policy, job.business_date, &files).await?;
            let mut due = Vec::new();
            for file in &files {
                due.extend(sweep.events(file)?);
            }
            if !due.is_empty() {
                let tx = app.begin(&job.actor).await?;
                events::raise(&tx, due).await?;
                tx.commit().await?;
            }
        }
    }
}

/// What a batch of cases is checked against, besides their own files.
struct Sweep<'a> {
    policy: &'a Policy,
    today: Date,
    providers: HashMap<PersonId, Person>,
    wages: Timelines<WageRate>,
    hearings: HashMap<CaseId, Vec<Hearing>>,
    transfers: HashMap<CaseId, Vec<Transfer>>,
}

impl<'a> Sweep<'a> {
    async fn load(
        db: &Connection,
        policy: &'a Policy,
        today: Date,
        files: &[CaseFile],
    ) -> Result<Self> {
        let (cases, counties): (Vec<_>, Vec<_>) =
            files.iter().map(|file| (file.case.id, file.case.county_id)).unzip();
        let providers: Vec<_> = files
            .iter()
            .flat_map(|file| &file.assignments)
            .map(|(it, _)| it.provider_id.person())
            .collect();
        let hearings = unscoped::<Hearing>().filter(hearing::Column::ClosedOn.is_null());
        let transfers =
            unscoped::<Transfer>().filter(transfer::Column::Status.is_in(TransferStatus::OPEN));
        Ok(Self {
            policy,
            today,
            providers: by_id(
                db.matching(unscoped::<Person>(), Person::id_column(), &providers).await?,
            ),
            wages: Timelines::load(db, &counties).await?,
            hearings: group_by(
                db.matching(hearings, hearing::Column::CaseId, &cases).await?,
                |it| it.case_id,
            ),
            transfers: group_by(
                db.matching(transfers, transfer::Column::SendingCaseId, &cases).await?,
                |it| it.sending_case_id,
            ),
        })
    }

    fn days(&self, reminder: &str) -> Result<i64> {
        Ok(self.policy.entry(&REMINDER_DAYS, reminder, self.today)?.value.into())
    }

    fn birthday(&self, age: &str, born_on: Date) -> Result<Date> {
        deadlines::comes_of_age(self.policy, (age, self.today), born_on)
    }

    fn events(&self, file: &CaseFile) -> Result<Vec<CaseEvent>> {
        let mut all = self.waits(file)?;
        if file.is_open_on(self.today) {
            all.extend(
                self.assessment(file)?
                    .into_iter()
                    .chain(self.providers(file)?)
                    .chain(self.share_of_cost(file)),
            );
            let adult_on = self.birthday("ADULT", file.person.born_on())?;
            let note = "The recipient is an adult. Review their services and who signs for them.";
            all.extend(
                file.is_open_on(adult_on.plus_days(-1))
                    .then(|| file.event(CaseEventKind::TurnsEighteen, adult_on, note)),
            );
        }
        all.retain(|event| event.triggered_on <= self.today);
        Ok(all)
    }

    fn waits(&self, file: &CaseFile) -> Result<Vec<CaseEvent>> {
        let mut all = Vec::new();
        if let Some(applied_on) = file.undecided().map(|it| it.applied_on) {
            let day = applied_on.plus_days(self.days("APPLICATION")? + 1);
            all.push(file.event(
                CaseEventKind::ApplicationOverdue,
                day,
                format!("The application of {applied_on} is not decided."),
            ));
        }
        for hearing in self.hearings.get(&file.case.id).into_iter().flatten() {
            all.push(file.event(
                CaseEventKind::HearingOverdue,
                hearing.due_on.plus_days(1),
                format!("A hearing decision was due on {}.", hearing.due_on),
            ));
        }
        for sent_on in
            self.transfers.get(&file.case.id).into_iter().flatten().filter_map(|it| it.sent_on)
        {
            let note = format!(
                "The transfer sent on {sent_on} is not complete. Say why with noteTransfer."
            );
            all.push(file.event(
                CaseEventKind::TransferNeedsComment,
                sent_on.plus_days(self.days("TRANSFER")?),
                note,
            ));
        }
        Ok(all)
    }

    fn assessment(&self, file: &CaseFile) -> Result<Vec<CaseEvent>> {
        let Some(Assessment { needs, starts_on, reassess_by, .. }) = &file.assessment else {
            return Ok(Vec::new());
        };
        let warned_on = reassess_by.plus_days(-self.days("REASSESSMENT")?);
        let mut all = vec![file.event(
            CaseEventKind::ReassessmentDue,
            warned_on,
            format!("Reassessment is due by {reassess_by}."),
        )];
        let order = needs.paramedical_order.as_ref().and_then(|order| order.expires_on);
        let mut ends = vec![
            (order, CaseEventKind::ParamedicalOrderExpired, "The paramedical order".to_owned()),
            (
                needs.evaluation_expires_on,
                CaseEventKind::EvaluationExpired,
                "The physician's evaluation".to_owned(),
            ),
        ];
        ends.extend(needs.lines.iter().map(|line| {
            (line.ends_on, CaseEventKind::TimeLimitedServiceEnded, line.service.to_string())
        }));
        for (last, kind, what) in ends {
            all.extend(last.map(|last| {
                file.event(kind, last.plus_days(1), format!("{what} ran out on {last}."))
            }));
        }
        for child in
            needs.home.housemates.iter().filter(|it| it.relationship == Relationship::Child)
        {
            let day = self.birthday("SHARER", child.birth_date)?;
            let note =
                "The recipient's child is old enough to share household tasks. Review the hours.";
            all.extend(
                (day > *starts_on)
                    .then(|| file.event(CaseEventKind::ChildTurnsFourteen, day, note)),
            );
        }
        Ok(all)
    }

    fn providers(&self, file: &CaseFile) -> Result<Vec<CaseEvent>> {
        let mut all = Vec::from_iter(staffing::unstaffed(file));
        let home = |person: &Person| {
            Some((fold(person.address.street.as_ref()?), person.address.zip.clone()))
        };
        for (assignment, terms) in
            file.assignments.iter().filter(|(it, _)| it.days().contains(self.today))
        {
            let (Some(provider), Some(now)) =
                (self.providers.get(&assignment.provider_id.person()), on(terms, self.today))
            else {
                continue;
            };
            let begun = terms.iter().rev().filter(|it| it.starts_on <= self.today);
            if let Some(leave) = begun.take_while(|it| it.on_leave).last() {
                let note = format!(
                    "{} has been on leave since {}.",
                    provider.full_name(),
                    leave.starts_on
                );
                all.push(file.event(
                    CaseEventKind::ProviderOnLeave,
                    leave.starts_on.plus_days(self.days("PROVIDER_LEAVE")?),
                    note,
                ));
            }
            if !now.live_in
                && home(provider).is_some_and(|theirs| Some(theirs) == home(&file.person))
            {
                let note = format!(
                    "{} has the recipient's address, and is not on record as living in.",
                    provider.full_name()
                );
                all.push(file.event(CaseEventKind::AddressMatchesProvider, now.starts_on, note));
            }
            let adult_on = self.birthday("ADULT", provider.born_on())?;
            if adult_on > assignment.starts_on {
                let note = "The provider is an adult, which may change their taxes.";
                all.push(CaseEvent::new(
                    CaseEventKind::TurnsEighteen,
                    assignment.organization_id,
                    provider.id,
                    adult_on,
                    note,
                ));
            }
        }
        Ok(all)
    }

    /// It is dated by the hours or the wage, whichever is newer, so each change is checked afresh.
    fn share_of_cost(&self, file: &CaseFile) -> Option<CaseEvent> {
        let (hours, wage) =
            (on(&file.hours, self.today)?, self.wages.on(file.case.county_id, self.today)?);
        let cost = funding::cost_below_share(
            hours.share_of_cost,
            hours.monthly_minutes,
            wage.hourly_wage,
        )?;
        let note = format!(
            "The share of cost, {}, is more than a month of services costs, {cost}.",
            hours.share_of_cost
        );
        Some(file.event(
            CaseEventKind::ShareOfCostAboveCost,
            hours.starts_on.max(wage.starts_on),
            note,
        ))
    }
}
