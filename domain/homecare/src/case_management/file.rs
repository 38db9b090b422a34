//! Everything that IHSS holds on a case, read at once.

use almoner_casework::applications::{Application, application};
use almoner_core::db::{by_id, group_by};
use almoner_registry::cases::{ProgramWorker, program_worker};
use almoner_registry::facts::current;
use almoner_registry::people::Person;
use futures::future::BoxFuture;

use super::prelude::*;
use super::{Eligibility, Referral, assessment, referral};
use crate::assignments::{self, Assignment, AssignmentProgram, AssignmentTerms, assignment};

/// Dated lists are in date order.
#[derive(Clone, Debug)]
pub struct CaseFile {
    pub case: Case,
    pub person: Person,
    pub statuses: Vec<ProgramSpan>,
    pub hours: Vec<Authorization>,
    pub eligibility: Vec<Eligibility>,
    pub assignments: Vec<(Assignment, Vec<AssignmentTerms>)>,
    pub workers: Vec<ProgramWorker>,
    /// The latest.
    pub referral: Option<Referral>,
    /// The latest.
    pub application: Option<Application>,
    /// The one that is approved.
    pub assessment: Option<Assessment>,
}

pub(super) fn on<S: Span>(spans: &[S], day: Date) -> Option<&S> {
    spans.iter().find(|span| span.days().contains(day))
}

/// The parts of some spans that fall on some days.
pub(super) fn during<S: Span>(spans: &[S], days: Days, now: Instant) -> Vec<S> {
    spans
        .iter()
        .filter_map(|span| {
            Some(span.restated(span.days().overlap(days)?, Key::from_number(0), now))
        })
        .collect()
}

impl CaseFile {
    /// For IHSS cases that the caller can already see.
    pub fn load_all(db: &Connection, cases: Vec<Case>) -> BoxFuture<'_, Result<Vec<Self>>> {
        Box::pin(async move {
            let (ids, people): (Vec<_>, Vec<_>) =
                cases.iter().map(|case| (case.id, case.person_id)).unzip();
            let people =
                by_id(db.matching(unscoped::<Person>(), Person::id_column(), &people).await?);
            let statuses = Timelines::<ProgramSpan>::load(db, &ids).await?;
            let hours = Timelines::<Authorization>::load(db, &ids).await?;
            let eligibility = Timelines::<Eligibility>::load(db, &ids).await?;
            let assignments =
                db.matching(assignments::oldest_first(), assignment::Column::CaseId, &ids).await?;
            let jobs: Vec<_> = assignments.iter().map(Record::id).collect();
            let terms = Timelines::<AssignmentTerms>::load(db, &jobs).await?;
            let workers = db
                .matching(current::<ProgramWorker>(), program_worker::Column::CaseId, &ids)
                .await?;
            let referrals = unscoped::<Referral>().order_by_asc(referral::Column::Id);
            let referrals = db.matching(referrals, referral::Column::CaseId, &ids).await?;
            let applications = unscoped::<Application>().order_by_asc(application::Column::Id);
            let applications = db.matching(applications, application::Column::CaseId, &ids).await?;
            let approved = unscoped::<Assessment>()
                .filter(assessment::Column::Status.eq(AssessmentStatus::Approved));
            let approved = db.matching(approved, assessment::Column::CaseId, &ids).await?;

            let (mut assignments, mut workers) =
                (group_by(assignments, |it| it.case_id), group_by(workers, |it| it.case_id));
            let (mut referrals, mut applications) =
                (group_by(referrals, |it| it.case_id), group_by(applications, |it| it.case_id));
            let mut approved = group_by(approved, |it| it.case_id);
            let with_terms = |assignment: Assignment| {
                let terms = terms.of(assignment.id).to_vec();
                (assignment, terms)
            };
            let file = |case: Case| {
                Ok(Self {
                    person: people
                        .get(&case.person_id)
                        .cloned()
                        .ok_or_else(|| Error::fault("a case has no person"))?,
                    statuses: statuses.of(case.id).to_vec(),
                    hours: hours.of(case.id).to_vec(),
                    eligibility: eligibility.of(case.id).to_vec(),
                    assignments: assignments
                        .remove(&case.id)
                        .into_iter()
                        .flatten()
                        .map(with_terms)
                        .collect(),
                    workers: workers.remove(&case.id).unwrap_or_default(),
                    referral: referrals.remove(&case.id).and_then(|mut all| all.pop()),
                    application: applications.remove(&Some(case.id)).and_then(|mut all| all.pop()),
                    assessment: approved.remove(&case.id).and_then(|mut one| one.pop()),
                    case,
                })
            };
            cases.into_iter().map(file).collect()
        })
    }

    pub(super) async fn load(db: &Connection, id: CaseId) -> Result<Self> {
        let case = read::<Case>(db, id).await?;
        Self::load_all(db, vec![case])
            .await?
            .pop()
            .ok_or_else(|| Error::fault("a case has no file"))
    }

    /// Locks a case that a record already checked belongs to, and its providers.
    pub(super) async fn locked(tx: &Tx, id: CaseId) -> Result<Self> {
        assignments::lock_cases(tx, &[id], &[]).await?;
        Self::load(tx.db(), id).await
    }

    /// Locks a case that the caller works.
    pub(super) async fn to_edit(tx: &Tx, id: CaseId) -> Result<Self> {
        tx.may(Permission::EditCases)?
            .get::<Case>(tx.db(), id, "caseId")
            .await?
            .require_home_care()?;
        Self::locked(tx, id).await
    }

    /// Locks a record's case, and reads the record as it then stands.
    pub(super) async fn with<R: Guarded>(
        tx: &Tx,
        (id, field): (R::Id, &str),
        case_of: fn(&R) -> CaseId,
    ) -> Result<(Self, R)> {
        let seen: R = tx.may(Permission::EditCases)?.get(tx.db(), id, field).await?;
        Ok((Self::locked(tx, case_of(&seen)).await?, read(tx.db(), id).await?))
    }

    /// Whether it is eligible or on leave.
    pub(super) fn is_open_on(&self, day: Date) -> bool {
        on(&self.statuses, day).is_some_and(|span| span.status != ProgramStatus::Terminated)
    }

    /// The assignments that draw on IHSS hours.
    pub(super) fn ihss_assignments(&self) -> impl Iterator<Item = &Assignment> {
        self.assignments
            .iter()
            .map(|(assignment, _)| assignment)
            .filter(|it| it.program == AssignmentProgram::Ihss)
    }

    pub(super) fn event(
        &self,
        kind: CaseEventKind,
        day: Date,
        note: impl Into<String>,
    ) -> CaseEvent {
        CaseEvent::new(kind, self.case.organization_id, self.case.person_id, day, note)
    }
}
