//! Where each program of a case stands, worked out from its people, spans and applications.

use std::collections::{BTreeMap, HashMap};

use almoner_core::db::group_by;
use almoner_core::db::timeline::Timelines;
use almoner_registry::cases::{
    ProgramPerson, ProgramSpan, ProgramStatus, ProgramWorker, program_person, program_worker,
};
use almoner_registry::facts::{Fact, current};

use crate::applications::{Application, ApplicationStatus, application};
use crate::prelude::*;

/// One program of a case, on one day.
#[derive(Clone, Debug, SimpleObject)]
#[graphql(name = "CaseProgramFields")]
pub struct CaseProgram {
    /// The program.
    pub program: Program,
    /// Where it stands: the best status of anyone in it, or else that of its application.
    pub status: AidStatus,
    /// The date of its latest application.
    pub applied_on: Option<Date>,
    /// When that was approved, or else when aid began.
    pub authorized_on: Option<Date>,
    #[graphql(skip)]
    pub worker_id: Option<WorkerId>,
    /// Those who are active in it.
    #[graphql(skip)]
    pub people: Vec<PersonId>,
}

impl CaseProgram {
    pub fn is_open(&self) -> bool {
        matches!(self.status, AidStatus::Active | AidStatus::Pending | AidStatus::Ineligible)
    }
}

pub(crate) async fn programs_of(
    db: &Connection,
    case: &Case,
    day: Date,
) -> Result<Vec<CaseProgram>> {
    Ok(programs_of_all(db, &[case.id], day).await?.remove(&case.id).unwrap_or_default())
}

/// For cases that the caller can already see.
pub fn programs_of_all<'a>(
    db: &'a Connection,
    cases: &'a [CaseId],
    day: Date,
) -> BoxFuture<'a, Result<HashMap<CaseId, Vec<CaseProgram>>>> {
    Box::pin(async move {
        let members =
            db.matching(current::<ProgramPerson>(), program_person::Column::CaseId, cases).await?;
        let workers =
            db.matching(current::<ProgramWorker>(), program_worker::Column::CaseId, cases).await?;
        let applications = unscoped::<Application>().order_by_asc(application::Column::AppliedOn);
        let applications = db.matching(applications, application::Column::CaseId, cases).await?;
        let spans = Timelines::<ProgramSpan>::load(db, cases).await?;
        let mut members = group_by(members, |member| member.case_id);
        let workers = group_by(workers, |worker| worker.case_id);
        let applications = group_by(applications, |application| application.case_id);
        let of_case = |case: &CaseId| {
            let mut programs = from_members(members.remove(case).unwrap_or_default(), day);
            programs.extend(from_spans(spans.of(*case), day).map(|ihss| (Program::Ihss, ihss)));
            applications
                .get(&Some(*case))
                .into_iter()
                .flatten()
                .for_each(|a| apply(&mut programs, a));
            for carried in
                workers.get(case).into_iter().flatten().filter(|w| w.days().contains(day))
            {
                programs
                    .entry(carried.program)
                    .and_modify(|p| p.worker_id = Some(carried.worker_id));
            }
            (*case, programs.into_values().collect())
        };
        Ok(cases.iter().map(of_case).collect())
    })
}

fn blank(program: Program, status: AidStatus) -> CaseProgram {
    CaseProgram {
        program,
        status,
        applied_on: None,
        authorized_on: None,
        worker_id: None,
        people: Vec::new(),
    }
}

fn from_members(members: Vec<ProgramPerson>, day: Date) -> BTreeMap<Program, CaseProgram> {
    use AidStatus::{Active, Denied, Discontinued, Ineligible, Pending};
    let standing = |(program, members): (Program, Vec<ProgramPerson>)| {
        let now: Vec<_> = members.iter().filter(|member| member.days().contains(day)).collect();
        let best = [Active, Pending, Ineligible, Discontinued, Denied]
            .into_iter()
            .find(|status| now.iter().any(|member| member.status == *status));
        let is_to_come =
            members.iter().any(|member| member.starts_on > day && member.status == Active);
        let active = || now.iter().filter(|member| member.status == Active);
        let standing = CaseProgram {
            authorized_on: active().map(|member| member.aid_begins_on).min(),
            people: active().map(|member| member.person_id).collect(),
            ..blank(program, best.unwrap_or(if is_to_come { Pending } else { Discontinued }))
        };
        (program, standing)
    };
    group_by(members, |member| member.program).into_iter().map(standing).collect()
}

fn from_spans(spans: &[ProgramSpan], day: Date) -> Option<CaseProgram> {
    let first = spans.first()?.starts_on;
    let status = match spans.iter().rfind(|span| span.starts_on <= day).map(|span| span.status) {
        None => AidStatus::Pending,
        Some(ProgramStatus::Eligible) => AidStatus::Active,
        Some(ProgramStatus::Leave) => AidStatus::Ineligible,
        Some(ProgramStatus::Terminated) => AidStatus::Discontinued,
    };
    Some(CaseProgram { authorized_on: Some(first), ..blank(Program::Ihss, status) })
}

/// An approved program stays pending until someone is recorded as aided in it.
fn apply(programs: &mut BTreeMap<Program, CaseProgram>, application: &Application) {
    for applied in application.programs.iter() {
        let standing = programs
            .entry(applied.program)
            .or_insert_with(|| blank(applied.program, AidStatus::Pending));
        let is_new = standing.applied_on.is_none() && standing.status == AidStatus::Pending;
        match applied.status {
            ApplicationStatus::Approved => standing.authorized_on = applied.decided_on,
            ApplicationStatus::Pending if !standing.is_open() => {
                standing.status = AidStatus::Pending
            }
            ApplicationStatus::Denied | ApplicationStatus::Withdrawn if is_new => {
                standing.status = AidStatus::Denied
            }
            _ => {}
        }
        standing.applied_on = Some(application.applied_on);
    }
}

/// IHSS has cases of its own, which hold nothing else.
pub(crate) fn check_programs(kind: CaseKind, programs: &[Program], field: &str) -> Result<()> {
    let misfit = programs
        .iter()
        .find(|program| (**program == Program::Ihss) != (kind == CaseKind::HomeCare));
    misfit.map_or(Ok(()), |program| {
        Err(refuse(
            ErrorCode::ProgramNotAllowed,
            field,
            format!("a {kind} case cannot have {program}"),
        ))
    })
}
