//! September for four invented Sacramento households: CalFresh, CAPI, a fire and a pair of boots.

use almoner_benefits::daily::{self, StartIssuanceRunInput};
use almoner_benefits::determinations::{
    self, AcceptDeterminationInput, RunDeterminationInput, RunReason,
};
use almoner_benefits::disasters::applying::ApplyForDisasterCalFreshInput;
use almoner_benefits::disasters::disaster::{self, DeclareDisasterInput};
use almoner_benefits::disasters::finances::{self, RecordDisasterFinancesInput};
use almoner_benefits::disasters::{self, DisasterMethod};
use almoner_benefits::facts::*;
use almoner_benefits::issuances::mass_replacement::{self, MassReplacementInput};
use almoner_benefits::issuances::replacing::LossCause;
use almoner_benefits::programs::BenefitProgram;
use almoner_benefits::programs::applying::{self, ApplyForBenefitsInput};
use almoner_benefits::sites::SiteRoleKind;
use almoner_benefits::sites::role::{self, AssignSiteRoleInput};
use almoner_benefits::sites::site::{self, RecordSiteInput};
use almoner_benefits::support::authorizing::{self, AuthorizeSupportInput, SupportLineInput};
use almoner_benefits::support::line::{self, ClaimCodesInput};
use almoner_benefits::support::warrants::{self, QueueSupportPaymentInput};
use almoner_benefits::support::{NeedCategory, PayeeKind, SupportLine, SupportMethod};
use almoner_casework::applications::Channel;
use almoner_core::jobs::{self, Job, JobStatus, Progress};
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, Program, case};
use almoner_registry::people::{Person, person};

use super::casework::found;
use super::{day, load, maker, set_clock};
use crate::system::System;

const FILES: &[(&str, &str)] = &[
    (
        "clients",
        "county,cin,first_name,last_name,birth_date,gender,language,street,city,state,zip
Sacramento,70000011K,Carla,Muestra,1991-06-14,F,Spanish,11 Invented Street,Anytown,CA,95814
Sacramento,70000012K,Nico,Muestra,2019-02-20,M,Spanish,11 Invented Street,Anytown,CA,95814
Sacramento,70000013K,Eldon,Elder,1951-03-02,M,English,13 Invented Street,Anytown,CA,95814
Sacramento,70000014K,Fern,Fireside,1984-09-09,F,English,14 Invented Street,Anytown,CA,95814
Sacramento,70000015K,Otto,Overlimit,1975-12-01,M,English,15 Invented Street,Anytown,CA,95814",
    ),
    (
        "assistance-cases",
        "county,case_number,cin
Sacramento,K000011,70000011K
Sacramento,K000013,70000013K
Sacramento,K000014,70000014K
Sacramento,K000015,70000015K",
    ),
    ("wtw-statuses", "cin,status,starts_on\n70000011K,MANDATORY,2026-09-01"),
];

/// It ends on the demo's last day, at noon.
pub async fn live(system: &System) -> Result<()> {
    let app = &system.app;
    set_clock(app, day("2026-09-02"), 9);
    for (kind, file) in FILES {
        load(app, kind, &[(*file).to_owned()]).await?;
    }
    let case = async |number| found::<Case>(app.db(), case::Column::Number, number).await;
    let (family, elder) = (case("K000011").await?, case("K000013").await?);
    let calfresh = Box::pin(apply(app, &family, &elder)).await?;
    Box::pin(buy_boots(app, &family)).await?;
    night(system, family.county_id).await?;

    set_clock(app, day("2026-09-22"), 10);
    let burned =
        [(case("K000014").await?, Cents(150_000)), (case("K000015").await?, Cents(610_000))];
    Box::pin(fire(app, &calfresh, &burned)).await?;
    night(system, family.county_id).await?;
    set_clock(app, day("2026-09-30"), 20);
    night(system, family.county_id).await?;
    set_clock(app, day("2026-10-01"), 12);
    Ok(())
}

async fn begin(app: &App, username: &str) -> Result<Tx> {
    app.begin(&super::users::actor(app, username).await?).await
}

/// The nightly run, and every job that the day has queued.
async fn night(system: &System, organization_id: OrganizationId) -> Result<()> {
    let run = StartIssuanceRunInput { organization_id, idempotency_key: None };
    system.app.write(&maker(), async |tx| daily::start(tx, run).await).await?;
    let queued = maker()
        .select::<Job>()
        .filter(jobs::Column::Status.eq(JobStatus::Queued))
        .order_by_asc(jobs::Column::Id);
    while let Some(job) = queued.clone().one(system.app.db()).await? {
        let job = system.jobs.finish(job.id, &Progress::default()).await?;
        if let Some(problem) = job.errors.first() {
            return Err(Error::fault(format!("a job of the demo failed: {problem}")));
        }
    }
    Ok(())
}

async fn assign(app: &App, program: &BenefitProgram) -> Result<()> {
    let case: Case =
        maker().scope(Permission::ReadCases).get(app.db(), program.case_id, "").await?;
    let file = format!(
        "case_number,program,worker_id,starts_on\n{},{},SEW0121,2026-09-01",
        case.number, program.program
    );
    load(app, "program-workers", &[file]).await
}

async fn determine(
    app: &App,
    program: &BenefitProgram,
    month: &str,
    run_reason: RunReason,
) -> Result<()> {
    let tx = begin(app, "eligibility_worker").await?;
    let run = RunDeterminationInput {
        benefit_program_id: program.id,
        month: day(month).month(),
        run_reason,
        disaster_id: None,
        closings: Vec::new(),
        manual_amount: None,
        idempotency_key: None,
    };
    let determination_id = determinations::run(&tx, run).await?.id;
    let accept = AcceptDeterminationInput {
        determination_id,
        recovery_account_id: None,
        immediacy: None,
        idempotency_key: None,
    };
    Box::pin(determinations::accept(&tx, accept)).await?;
    tx.commit().await
}

async fn prove(tx: &Tx, person_id: PersonId, kind: CircumstanceKind) -> Result<()> {
    let proof = RecordCircumstanceInput {
        person_id,
        kind,
        verification: Verification::Verified,
        due_on: None,
        starts_on: day("2026-09-01"),
        ends_on: None,
        idempotency_key: None,
    };
    record(tx, proof).await.map(drop)
}

/// Gives the family's CalFresh.
async fn apply(app: &App, family: &Case, elder: &Case) -> Result<BenefitProgram> {
    let child = found::<Person>(app.db(), person::Column::Cin, "70000012K").await?.id;
    let (tx, person_id, starts_on) =
        (begin(app, "eligibility_worker").await?, family.person_id, day("2026-09-01"));
    let wages = RecordIncomeInput {
        person_id,
        reference: "Sample Grocery".into(),
        kind: IncomeKind::Wages,
        amount: Cents(83_000),
        frequency: Frequency::Biweekly,
        is_unreported: false,
        starts_on,
        ends_on: None,
        idempotency_key: None,
    };
    record(&tx, wages).await?;
    for (kind, amount) in
        [(ExpenseKind::Housing, Cents(95_000)), (ExpenseKind::HeatingOrCooling, Cents::ZERO)]
    {
        record(
            &tx,
            RecordExpenseInput {
                person_id,
                kind,
                reference: "Example Rentals".into(),
                amount,
                starts_on,
                ends_on: None,
                idempotency_key: None,
            },
        )
        .await?;
    }
    for kind in [CircumstanceKind::AcceptedImmigrationStatus, CircumstanceKind::SsiRefusedForStatus]
    {
        prove(&tx, elder.person_id, kind).await?;
    }
    let application = |case: &Case, program, member_ids| ApplyForBenefitsInput {
        case_id: case.id,
        program,
        person_id: None,
        member_ids,
        state_funded_ids: Vec::new(),
        applied_on: None,
        channel: Channel::InPerson,
        is_restoration: false,
        idempotency_key: None,
    };
    let calfresh = applying::apply(&tx, application(family, Program::Cf, vec![child])).await?;
    let capi = applying::apply(&tx, application(elder, Program::Cp, Vec::new())).await?;
    tx.commit().await?;
    for (program, month) in [(&calfresh, "2026-09-01"), (&capi, "2026-10-01")] {
        assign(app, program).await?;
        Box::pin(determine(app, program, month, RunReason::Regular)).await?;
    }
    Ok(calfresh)
}

async fn buy_boots(app: &App, case: &Case) -> Result<()> {
    use SiteRoleKind::{CaseManager, PaymentClerk, SiteManager, Supervisor};
    let tx = begin(app, "benefits_fiscal").await?;
    let new = RecordSiteInput {
        organization_id: case.county_id,
        site_id: None,
        name: "Sample Street".into(),
        fund: Cents(50_000),
        idempotency_key: None,
    };
    let site_id = site::record(&tx, new).await?.id;
    let holder = |username: &str, kind| AssignSiteRoleInput {
        site_id,
        username: username.into(),
        kind,
        starts_on: None,
        ends_on: None,
        idempotency_key: None,
    };
    role::assign(&tx, holder("manager", SiteManager)).await?;
    tx.commit().await?;
    let tx = begin(app, "manager").await?;
    for (username, kind) in [
        ("eligibility_worker", CaseManager),
        ("eligibility_supervisor", Supervisor),
        ("site_clerk", PaymentClerk),
    ] {
        role::assign(&tx, holder(username, kind)).await?;
    }
    tx.commit().await?;

    let tx = begin(app, "eligibility_worker").await?;
    let codes = ClaimCodesInput {
        aid_code: Some("30".into()),
        fund_code: "F1".into(),
        pay_code: None,
        is_employed: true,
    };
    let boots = SupportLineInput {
        category: NeedCategory::Ancillary,
        need_type: "Work boots".into(),
        amount: Cents(8_500),
        method: SupportMethod::Warrant,
        payee: PayeeKind::Participant,
        vendor_id: None,
        has_estimate: false,
        reference: None,
        codes,
    };
    let wanted = AuthorizeSupportInput {
        site_id,
        case_id: case.id,
        person_id: case.person_id,
        activity: "Job at Sample Grocery".into(),
        starts_on: tx.today(),
        ends_on: tx.today(),
        lines: vec![boots],
        duplicate_reason: None,
        replaces_id: None,
        idempotency_key: None,
    };
    let authorization = authorizing::authorize(&tx, wanted).await?;
    let lines =
        maker().select::<SupportLine>().filter(line::Column::AuthorizationId.eq(authorization.id));
    let line_ids = lines.all(tx.db()).await?.iter().map(Record::id).collect();
    warrants::queue(&tx, QueueSupportPaymentInput { line_ids, idempotency_key: None }).await?;
    tx.commit().await
}

/// `burned` are the households that apply, with their take-home income.
async fn fire(app: &App, calfresh: &BenefitProgram, burned: &[(Case, Cents)]) -> Result<()> {
    let county_id = calfresh.county_id;
    let declaration = DeclareDisasterInput {
        disaster_id: None,
        name: "Example Creek Fire".into(),
        county_ids: vec![county_id],
        method: DisasterMethod::Dgil,
        begins_on: day("2026-09-08"),
        ends_on: day("2026-10-07"),
        applications_begin_on: day("2026-09-21"),
        applications_end_on: day("2026-10-02"),
        processing_ends_on: day("2026-10-09"),
        idempotency_key: None,
    };
    let disaster_id =
        app.write(&maker(), async |tx| disaster::declare(tx, declaration).await).await?.id;
    for (case, take_home_income) in burned.iter().cloned() {
        let tx = begin(app, "eligibility_worker").await?;
        let application = ApplyForDisasterCalFreshInput {
            disaster_id,
            organization_id: case.organization_id,
            person_id: case.person_id,
            member_ids: Vec::new(),
            case_id: Some(case.id),
            applied_on: None,
            channel: Channel::InPerson,
            idempotency_key: None,
        };
        let program = disasters::applying::apply(&tx, application).await?;
        prove(&tx, case.person_id, CircumstanceKind::Identity).await?;
        let means = RecordDisasterFinancesInput {
            case_id: case.id,
            disaster_id,
            take_home_income,
            income_sources: None,
            resources: Default::default(),
            expenses: Vec::new(),
            is_county_employee: false,
        };
        finances::record(&tx, means).await?;
        tx.commit().await?;
        assign(app, &program).await?;
        Box::pin(determine(app, &program, "2026-09-01", RunReason::Regular)).await?;
    }
    Box::pin(determine(app, calfresh, "2026-09-01", RunReason::DisasterSupplement)).await?;
    let percent = "40%".parse().map_err(Error::fault)?;
    let outage = MassReplacementInput {
        county_id,
        zips: vec!["95814".into()],
        month: day("2026-09-01").month(),
        approved_on: day("2026-09-21"),
        cause: LossCause::PowerOutage,
        percent,
        disaster_id: Some(disaster_id),
        idempotency_key: None,
    };
    app.write(&maker(), async |tx| mass_replacement::start(tx, outage).await).await.map(drop)
}
