use almoner_casework::applications::Channel;
use almoner_core::organizations::Counties;
use almoner_registry::cases::{self, OpenAssistanceCaseInput, case, free_number};

use super::{Disaster, DisasterId};
use crate::prelude::*;
use crate::programs::applying::{self, Applicants};
use crate::programs::{BenefitProgram, BenefitProgramId, ProgramApplication, standing};

/// A household's application. It gets a case of its own.
#[derive(Clone, Debug, InputObject)]
pub struct ApplyForDisasterCalFreshInput {
    /// The disaster.
    pub disaster_id: DisasterId,
    /// The county or office that takes it.
    pub organization_id: OrganizationId,
    /// The primary applicant, who is already a client.
    pub person_id: PersonId,
    /// The other members.
    #[graphql(default)]
    pub member_ids: Vec<PersonId>,
    /// Their case from an earlier disaster. One is opened by default.
    pub case_id: Option<CaseId>,
    /// The application date, which may be still to come. Today by default.
    pub applied_on: Option<Date>,
    /// How it came.
    #[graphql(default_with = "Channel::InPerson")]
    pub channel: Channel,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// More people for an application that is pending.
#[derive(Clone, Debug, InputObject)]
pub struct AddDisasterMembersInput {
    /// The case's Disaster CalFresh.
    pub benefit_program_id: BenefitProgramId,
    /// The clients.
    pub person_ids: Vec<PersonId>,
}

pub async fn apply(tx: &Tx, input: ApplyForDisasterCalFreshInput) -> Result<BenefitProgram> {
    let (scope, mut problems) = (tx.may(Permission::EditBenefits)?, Problems::default());
    let ApplyForDisasterCalFreshInput { organization_id, person_id, channel, .. } = input;
    let county_id =
        Counties::load(tx.db()).await?.within(scope, organization_id, "organizationId")?.id;
    let (disaster, applied_on) = (
        Disaster::in_county(tx.db(), input.disaster_id, county_id).await?,
        input.applied_on.unwrap_or(tx.today()),
    );
    if tx.today() > disaster.processing_ends_on {
        problems.add(
            ErrorCode::OutsideDisaster,
            "disasterId",
            format!("its applications were entered until {}", disaster.processing_ends_on),
        );
    }
    let (first, last) = (disaster.applications_begin_on, disaster.applications_end_on);
    if !(first..=last).contains(&applied_on) {
        problems.add(
            ErrorCode::OutsideDisaster,
            "appliedOn",
            format!("give a day from {first} to {last}"),
        );
    }
    problems.finish()?;
    let case = match input.case_id {
        Some(id) => applying::work_case(tx, id).await?,
        None => {
            let case_number =
                free_number::<Case>(tx, case::Column::Number, 7_000_000 + person_id.0).await?;
            cases::open_assistance(
                tx,
                OpenAssistanceCaseInput {
                    person_id,
                    organization_id,
                    case_number,
                    idempotency_key: None,
                },
            )
            .await?
        }
    };
    if (case.county_id, case.person_id) != (county_id, person_id) {
        return Err(not_found("caseId", "case of this applicant in this county"));
    }
    let known = BenefitProgram::on_case(tx.db(), case.id, Program::Dcf).await?;
    if known
        .iter()
        .flat_map(|it| it.applications.iter())
        .any(|it| it.aid_begins_on.month() >= disaster.month())
    {
        return Err(refuse(
            ErrorCode::AlreadyExists,
            "caseId",
            "the case has applied for this month or a later one; if that was denied, use rescindClosure",
        ));
    }
    let application = ProgramApplication {
        disaster_id: Some(disaster.id),
        ..ProgramApplication::new(
            applied_on,
            channel,
            disaster.begins_on,
            disaster.processing_ends_on,
        )
    };
    let applicants = Applicants {
        program: Program::Dcf,
        applicant: person_id,
        others: input.member_ids,
        state_funded: Vec::new(),
    };
    applying::enter(tx, &case, known, application, applicants).await
}

pub async fn add_members(tx: &Tx, input: AddDisasterMembersInput) -> Result<BenefitProgram> {
    let (case, program) = BenefitProgram::to_edit(tx, input.benefit_program_id).await?;
    let last = standing::of(tx.db(), &program).await?.pop();
    let pending = program.applications.last().filter(|_| {
        program.program == Program::Dcf && last.is_some_and(|it| it.status == AidStatus::Pending)
    });
    let application = pending.ok_or_else(|| {
        refuse(
            ErrorCode::InvalidTransition,
            "benefitProgramId",
            "people join only a Disaster CalFresh application that is pending",
        )
    })?;
    let applicants = Applicants {
        program: Program::Dcf,
        applicant: case.person_id,
        others: input.person_ids,
        state_funded: Vec::new(),
    };
    applying::add_people(tx, &case, application, &applicants).await?;
    tx.audit("addDisasterMembers", &program);
    Ok(program)
}
