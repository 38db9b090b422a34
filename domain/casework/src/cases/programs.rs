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
    /// Those who are in it, aided or not.
    #[graphql(skip)]
    pub people: Vec<PersonId>,
}

impl CaseProgram {
    pub fn is_open(&self) -> bool {
        self.status.is_open()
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
        let applications = unscoped::<Application>()
            .order_by_asc(application::Column::AppliedOn)
            .order_by_asc(application::Column::Id);
        let applications = db.matching(applications, application::Column::CaseId, cases).await?;
        let spans = Timelines::<ProgramSpan>::load(db, cases).await?;
        let mut members = group_by(members, |member| member.case_id);
        let workers = group_by(workers, |worker| worker.case_id);
        let applications = group_by(applications, |application| application.case_id);
        let of_case = |case: &CaseId| {
            let (members, spans) = (members.remove(case).unwrap_or_default(), spans.of(*case));
            let active = members.iter().filter(|it| it.status == AidStatus::Active);
            let eligible = spans.iter().filter(|it| it.status == ProgramStatus::Eligible);
            let mut aided: Vec<_> = active
                .map(|it| (it.program, it.days()))
                .chain(eligible.map(|it| (Program::Ihss, Days::new(it.starts_on, it.ends_on))))
                .collect();
            aided.retain(|(_, days)| days.first <= day);
            let mut programs = from_members(members, day);
            programs.extend(from_spans(spans, day).map(|ihss| (Program::Ihss, ihss)));
            apply(&mut programs, applications.get(&Some(*case)).map_or(&[], Vec::as_slice), &aided);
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
            people: now
                .iter()
                .filter(|member| member.status.is_open())
                .map(|member| member.person_id)
                .collect(),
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

/// The latest application counts. An approved program stays pending until someone is aided in it.
fn apply(
    programs: &mut BTreeMap<Program, CaseProgram>,
    applications: &[Application],
    aided: &[(Program, Days)],
) {
    let all = applications.iter().flat_map(|it| {
        it.programs.iter().map(|applied| (applied.program, (it.applied_on, applied)))
    });
    for (program, (applied_on, applied)) in all.collect::<BTreeMap<_, _>>() {
        let standing = programs.entry(program).or_insert_with(|| blank(program, AidStatus::Denied));
        let is_approved = applied.status == ApplicationStatus::Approved;
        let has_begun = aided.iter().any(|(it, days)| *it == program && days.last >= applied_on);
        if !standing.is_open()
            && (applied.status == ApplicationStatus::Pending || is_approved && !has_begun)
        {
            standing.status = AidStatus::Pending;
        }
        if is_approved {
            standing.authorized_on = applied.decided_on;
        }
        standing.applied_on = Some(applied_on);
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
