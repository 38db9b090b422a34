//! Making assignments, in sets.

use crate::authorizations::FundingProgram;
use std::collections::{BTreeMap, HashMap};

use almoner_core::db::timeline::Timelines;
use almoner_core::db::{group_by, only};
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, CaseId};
use almoner_registry::people::{TieKind, tie};

use super::assignment::Column;
use super::shares::{self, Share};
use super::{
    Assignment, AssignmentId, AssignmentProgram, AssignmentTerms, EndReason, Relationship,
};
use crate::authorizations::Authorization;
use crate::case_management::staffing;
use crate::period::PayPeriod;
use crate::providers::{Provider, ProviderId, ProviderStatus, ProviderTerms, provider};
use crate::timesheets;
use crate::wages::{self, WageRate};

/// A provider who is to work for a recipient.
#[derive(Clone, Debug, InputObject)]
pub struct AssignProviderInput {
    /// The recipient's case.
    pub case_id: CaseId,
    /// The provider. One from another county needs `SEARCH_STATEWIDE`; see `PersonMatch.providerId`.
    pub provider_id: ProviderId,
    /// Whose hours it draws on.
    #[graphql(default)]
    pub program: AssignmentProgram,
    /// What the provider is to the recipient.
    pub relationship: Relationship,
    /// The first day of work.
    pub starts_on: Date,
    /// The last day of work, if it is known.
    pub ends_on: Option<Date>,
    /// The last day that another system paid, so that it is not paid again here.
    pub paid_through: Option<Date>,
    /// Whether the provider lives with the recipient.
    #[graphql(default)]
    pub live_in: bool,
    /// This provider's share of the month. Without one they draw on the shared total.
    pub monthly_minutes: Option<Minutes>,
    /// A wage from the county's default to its maximum. Without one the default applies.
    pub hourly_wage: Option<Cents>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn assign(tx: &Tx, input: AssignProviderInput) -> Result<Assignment> {
    let mut results = assign_all(tx, vec![input]).await?;
    if matches!(&results[..], [Ok(saved)] if saved.outcome != Outcome::Added) {
        results = vec![Err(overlap())];
    }
    let assignment = only(results)?;
    staffing::welcome(tx, &assignment).await?;
    Ok(assignment)
}

fn overlap() -> Error {
    let message = "the provider is already assigned to this recipient on some of these days; use correctAssignment, changeAssignmentTerms or endAssignment on that one";
    refuse(ErrorCode::AssignmentOverlap, "startsOn", message)
}

/// The providers whom the actor may hire: their own, or anyone's if they may search the state.
pub(crate) fn hirable(actor: &Actor) -> Select<provider::Entity> {
    match actor.may(Permission::SearchStatewide) {
        Ok(_) => unscoped::<Provider>(),
        Err(_) => actor.scope(Permission::EditProviders).select::<Provider>(),
    }
}

/// An input that repeats an assignment and the terms that it began with is unchanged, or gives
/// it an end.
pub async fn assign_all(
    tx: &Tx,
    inputs: Vec<AssignProviderInput>,
) -> Result<Vec<Result<Saved<Assignment>>>> {
    let mut roster = Roster::load(tx, &inputs).await?;
    let ids = tx.reserve::<Assignment>(inputs.len()).await?;
    let results =
        ids.into_iter().zip(&inputs).map(|(id, input)| roster.assign(tx, id, input)).collect();

    let mut changed: Vec<_> = roster.changed.into_values().collect();
    let sheets = timesheets::due_to_open(&mut changed, tx.today());
    tx.save_all(&changed).await?;
    roster.terms.save(tx).await?;
    tie::add(
        tx,
        changed
            .iter()
            .map(|a| (a.provider_id.person(), a.organization_id, TieKind::Provider))
            .collect(),
    )
    .await?;
    timesheets::open_all(tx, &sheets).await?;
    // Hours that came by transfer may be IPO for a spouse who has not come with them.
    let is_ipo = |case| roster.hours.of(case).iter().any(|it| it.program == FundingProgram::Ipo);
    let cases: Vec<_> = changed
        .iter()
        .filter(|it| staffing::bears_on_program(it) || is_ipo(it.case_id))
        .map(|it| it.case_id)
        .collect();
    staffing::decide_programs(tx, &cases).await?;
    Ok(results)
}

struct Roster {
    cases: HashMap<CaseId, Case>,
    eligibility: Timelines<ProviderTerms>,
    wages: Timelines<WageRate>,
    hours: Timelines<Authorization>,
    assignments: HashMap<CaseId, Vec<Assignment>>,
    terms: Timelines<AssignmentTerms>,
    /// Each pair's first assignment, in any county.
    firsts: HashMap<(ProviderId, PersonId), AssignmentId>,
    changed: BTreeMap<AssignmentId, Assignment>,
}

impl Roster {
    async fn load(tx: &Tx, inputs: &[AssignProviderInput]) -> Result<Self> {
        let (db, scope) = (tx.db(), tx.may(Permission::EditProviders)?);
        let (case_ids, wanted): (Vec<_>, Vec<_>) =
            inputs.iter().map(|input| (input.case_id, input.provider_id)).unzip();
        super::lock_cases(tx, &case_ids, &wanted).await?;
        let providers = db.matching(hirable(tx.actor()), Provider::id_column(), &wanted).await?;
        let cases = scope.get_all::<Case>(db, &case_ids).await?;
        let existing = db.matching(scope.select::<Assignment>(), Column::CaseId, &case_ids).await?;
        let recipients: Vec<_> = cases.values().map(|case| case.person_id).collect();
        let anywhere =
            db.matching(unscoped::<Assignment>(), Column::RecipientId, &recipients).await?;
        Ok(Self {
            firsts: anywhere
                .iter()
                .map(|it| ((it.provider_id, it.recipient_id), it.first_assignment_id))
                .collect(),
            hours: Timelines::load(db, &case_ids).await?,
            eligibility: Timelines::load(db, &providers.iter().map(Record::id).collect::<Vec<_>>())
                .await?,
            wages: Timelines::load(
                db,
                &cases.values().map(|case| case.county_id).collect::<Vec<_>>(),
            )
            .await?,
            terms: Timelines::load(db, &existing.iter().map(Record::id).collect::<Vec<_>>())
                .await?,
            assignments: group_by(existing, |assignment| assignment.case_id),
            cases,
            changed: BTreeMap::new(),
        })
    }

    fn assign(
        &mut self,
        tx: &Tx,
        id: AssignmentId,
        input: &AssignProviderInput,
    ) -> Result<Saved<Assignment>> {
        let case = self.cases.get(&input.case_id).ok_or_else(|| not_found("caseId", "case"))?;
        case.require_home_care()?;
        if self.eligibility.of(input.provider_id).is_empty() {
            return Err(not_found("providerId", "provider"));
        }
        let days = Days::checked(input.starts_on, input.ends_on)?;
        let held = || self.assignments.get(&case.id).into_iter().flatten();

        let new = Assignment {
            id,
            organization_id: case.organization_id,
            county_id: case.county_id,
            case_id: case.id,
            recipient_id: case.person_id,
            provider_id: input.provider_id,
            program: input.program,
            relationship: input.relationship,
            starts_on: days.first,
            ends_on: days.end(),
            end_reason: days.end().map(|_| EndReason::Other),
            paid_through: input.paid_through,
            first_assignment_id: self
                .firsts
                .get(&(input.provider_id, case.person_id))
                .copied()
                .unwrap_or(id),
            // Earlier periods were another system's, unless someone opens them.
            next_period: PayPeriod::of(days.first.max(tx.today())),
            version: 1,
        };
        let overlapping: Vec<_> = held()
            .filter(|other| other.is_same_job(&new) && other.days().overlaps(days))
            .cloned()
            .collect();
        if let [known] = &overlapping[..]
            && self.is_repeated_by(known, input)
        {
            return Ok(self.restate(tx, known, &new));
        }

        let mut problems = Problems::default();
        if !overlapping.is_empty() {
            problems.keep::<()>(Err(overlap()))?;
        }
        if new.provider_id.person() == new.recipient_id {
            problems.add(
                ErrorCode::SelfAssignment,
                "providerId",
                "the provider is the recipient; choose someone else",
            );
        }
        if self
            .eligibility
            .on(new.provider_id, days.first)
            .is_none_or(|terms| terms.status != ProviderStatus::Eligible)
        {
            let message = format!(
                "the provider is not enrolled and eligible on {}; start on a day when they are",
                days.first
            );
            problems.add(ErrorCode::ProviderIneligible, "providerId", message);
        }
        if input.monthly_minutes.is_some() && overlapping.is_empty() {
            let own = Share {
                assignment_id: id,
                program: new.program,
                days,
                minutes: input.monthly_minutes,
            };
            let all: Vec<_> = held()
                .flat_map(|other| shares::of(other, self.terms.of(other.id)))
                .chain([own])
                .collect();
            problems.keep(shares::check(self.hours.of(case.id), &all, new.program, days))?;
        }
        if let Some(wage) = input.hourly_wage {
            problems.keep(wages::check_own_wage(self.wages.of(new.county_id), days.first, wage))?;
        }
        problems.finish()?;

        let terms = AssignmentTerms {
            id: Default::default(),
            assignment_id: id,
            on_leave: false,
            live_in: input.live_in,
            monthly_minutes: input.monthly_minutes,
            hourly_wage: input.hourly_wage,
            starts_on: days.first,
            ends_on: None,
            recorded_at: tx.now(),
            superseded_at: None,
        };
        self.terms.put(tx, "assignProvider", &new, terms);
        Ok(self.keep(new, Outcome::Added))
    }

    fn is_repeated_by(&self, known: &Assignment, input: &AssignProviderInput) -> bool {
        let given = (input.live_in, input.monthly_minutes, input.hourly_wage);
        let has_terms = self
            .terms
            .of(known.id)
            .iter()
            .any(|t| (t.live_in, t.monthly_minutes, t.hourly_wage) == given);
        has_terms
            && (known.starts_on, known.relationship, known.paid_through)
                == (input.starts_on, input.relationship, input.paid_through)
    }

    /// A row with no end does not reopen an assignment that has been ended since.
    fn restate(&mut self, tx: &Tx, known: &Assignment, new: &Assignment) -> Saved<Assignment> {
        if new.ends_on.is_none() || new.ends_on == known.ends_on {
            return Saved { record: known.clone(), outcome: Outcome::Unchanged };
        }
        let end_reason = known.end_reason.or(new.end_reason);
        let ended = Assignment {
            ends_on: new.ends_on,
            end_reason,
            version: known.version + 1,
            ..known.clone()
        };
        tx.audit_change("endAssignment", known, &ended);
        self.keep(ended, Outcome::Updated)
    }

    fn keep(&mut self, record: Assignment, outcome: Outcome) -> Saved<Assignment> {
        let held = self.assignments.entry(record.case_id).or_default();
        held.retain(|other| other.id != record.id);
        held.push(record.clone());
        self.firsts.insert((record.provider_id, record.recipient_id), record.first_assignment_id);
        self.changed.insert(record.id, record.clone());
        Saved { record, outcome }
    }
}
