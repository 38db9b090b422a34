//! A September of IHSS casework in Sacramento: a referral, an application left waiting, and two
//! assessments. It also gives each fraud check something to find.

use super::users::actor;
use almoner_casework::applications::Channel;
use almoner_casework::approvals::DecideApprovalInput;
use almoner_core::jobs::{self, Progress};
use almoner_core::prelude::*;
use almoner_homecare::case_management::assessing::{
    self, StartAssessmentInput, SubmitAssessmentInput,
};
use almoner_homecare::case_management::eligibility::{self, Category, RecordIhssEligibilityInput};
use almoner_homecare::case_management::intake::{
    self, RecordReferralInput, TakeIhssApplicationInput,
};
use almoner_homecare::case_management::rules::{
    Function, Needs, ParamedicalOrder, Rank, Service, ServiceLine,
};
use almoner_homecare::case_management::{
    CaseSweep, Referral, ReferralSource, WorkerMessage, closing,
};
use almoner_registry::cases::{Case, CaseId, RecordCaseLeaveInput, case};
use almoner_registry::people::{self, Address, PersonDetails, UpdatePersonInput};
use almoner_registry::workers::{Worker, worker};
use strum::VariantArray;

use super::casework::found;
use super::cast::case_number;
use super::{day, load, maker, set_clock, stories};
use crate::joint;
use crate::system::System;

const WORKERS: &str =
    "county,worker_id,unit,section,office_number,name,phone,username,supervisor,programs
Sacramento,SIS0131,31,B,01,Sol Supervisor,9165550140,supervisor,,IHSS
Sacramento,SIW0131,31,B,01,Willa Worker,9165550141,social_worker,SIS0131,IHSS";

const MODERATE: &[(Service, i64)] = &[
    (Service::Domestic, 360),
    (Service::MealPrep, 300),
    (Service::Laundry, 60),
    (Service::Bathing, 150),
];
const SEVERE: &[(Service, i64)] = &[
    (Service::Domestic, 360),
    (Service::MealPrep, 420),
    (Service::Feeding, 560),
    (Service::BowelBladder, 600),
    (Service::Paramedical, 2400),
];

pub async fn live(system: &System) -> Result<()> {
    let app = &system.app;
    set_clock(app, day("2026-09-02"), 9);
    load(app, "workers", &[WORKERS.to_owned()]).await?;
    let position = found::<Worker>(app.db(), worker::Column::Number, "SIW0131").await?;
    let (worker, supervisor) =
        (actor(app, "social_worker").await?, actor(app, "supervisor").await?);

    let tx = app.begin(&worker).await?;
    let mut referrals = Vec::new();
    for (index, name) in
        [("Rita", "Referred"), ("Wade", "Waiting"), ("Moe", "Moderate"), ("Sela", "Severe")]
            .into_iter()
            .enumerate()
    {
        referrals.push(Box::pin(refer(&tx, &position, index, name)).await?);
    }
    for referral in &referrals[1..] {
        let application = TakeIhssApplicationInput {
            case_id: referral.case_id,
            channel: Channel::Phone,
            applied_on: Some(day("2026-08-24")),
            idempotency_key: None,
        };
        Box::pin(intake::apply(&tx, application)).await?;
    }
    tx.commit().await?;

    set_clock(app, day("2026-09-08"), 14);
    for (referral, needs, reassess_by) in [
        (&referrals[2], needs(3, MODERATE), Some(day("2026-09-25"))),
        (&referrals[3], needs(5, SEVERE), None),
    ] {
        let tx = app.begin(&worker).await?;
        let approval = Box::pin(assess(&tx, referral.case_id, needs, reassess_by)).await?;
        tx.commit().await?;
        let tx = app.begin(&supervisor).await?;
        Box::pin(joint::approvals::decide(&tx, approval)).await?;
        tx.commit().await?;
    }
    Box::pin(raise_suspicions(app, &worker, referrals[1].person_id)).await?;

    set_clock(app, day("2026-10-01"), 12);
    let sweep = app.write(&maker(), async |tx| jobs::enqueue(tx, &CaseSweep).await).await?;
    system.jobs.finish(sweep.id, &Progress::default()).await.map(drop)
}

fn address(number: usize) -> Option<Address> {
    let street = Some(format!("{number} Imaginary Lane"));
    Some(Address {
        street,
        city: Some("Anytown".into()),
        state: Some("CA".into()),
        zip: Some("95814".into()),
    })
}

async fn refer(
    tx: &Tx,
    position: &Worker,
    index: usize,
    (first, last): (&str, &str),
) -> Result<Referral> {
    let details = PersonDetails {
        first_name: Some(first.into()),
        last_name: Some(last.into()),
        birth_date: Some(day("1948-03-01").plus_days(400 * index as i64)),
        ssn: Some(format!("879-10-{:04}", index + 1)),
        language: Some(["English", "Spanish"][index % 2].into()),
        address: address(index + 1),
        ..PersonDetails::default()
    };
    let referral = RecordReferralInput {
        organization_id: position.organization_id,
        person_id: None,
        details: Some(details),
        source: ReferralSource::Family,
        referred_on: Some(day("2026-08-20")),
        note: None,
        worker_id: Some(position.id),
        idempotency_key: None,
    };
    intake::refer(tx, referral).await
}

fn needs(rank: i32, minutes: &[(Service, i64)]) -> Needs {
    let ranked = |function: &Function| {
        let rank = match function {
            Function::Laundry => 5,
            Function::Respiration
            | Function::Memory
            | Function::Orientation
            | Function::Judgment => 1,
            _ => rank,
        };
        Rank { function: *function, rank }
    };
    let line = |(service, minutes): &(Service, i64)| ServiceLine {
        service: *service,
        need_minutes: Minutes(*minutes),
        justification: (*service == Service::BowelBladder)
            .then(|| "Invented: care is needed at night too.".into()),
        ..ServiceLine::default()
    };
    let order = ParamedicalOrder {
        signed_by: "Dr. Example".into(),
        signed_on: day("2026-09-01"),
        expires_on: None,
    };
    Needs {
        ranks: Function::VARIANTS.iter().map(ranked).collect(),
        lines: minutes.iter().map(line).collect(),
        paramedical_order: minutes
            .iter()
            .any(|(service, _)| *service == Service::Paramedical)
            .then_some(order),
        ..Needs::default()
    }
}

/// Takes a pending case as far as its supervisor, and gives their answer.
async fn assess(
    tx: &Tx,
    case_id: CaseId,
    needs: Needs,
    reassess_by: Option<Date>,
) -> Result<DecideApprovalInput> {
    let starts_on = day("2026-09-01");
    // Whoever is soon to be reassessed also has a share of cost.
    let has_share = reassess_by.is_some();
    let finding = RecordIhssEligibilityInput {
        case_id,
        starts_on,
        category: Category::Aged,
        lives_at_home: true,
        has_ssi: !has_share,
        has_no_cost_medi_cal: !has_share,
        has_federal_medi_cal: true,
        needs_nursing_care: false,
        medi_cal_aid_code: Some("10".into()),
        medi_cal_share_of_cost: has_share.then_some(Cents(45_000)),
        ihss_share_of_cost: has_share.then_some(Cents(12_000)),
        pays_county: false,
        idempotency_key: None,
    };
    eligibility::record(tx, finding).await?;
    let draft = StartAssessmentInput {
        case_id,
        kind: None,
        visited_on: None,
        starts_on,
        reassess_by,
        needs: Some(needs),
        idempotency_key: None,
    };
    let assessment_id = assessing::start(tx, draft).await?.id;
    let whole = SubmitAssessmentInput {
        assessment_id,
        is_own_request: false,
        message: WorkerMessage::default(),
        expected_version: None,
        idempotency_key: None,
    };
    let approval_id = assessing::submit(tx, whole)
        .await?
        .approval_id
        .ok_or_else(|| Error::fault("an assessment has no approval"))?;
    Ok(DecideApprovalInput { approval_id, is_approved: true, comment: None, expected_steps: None })
}

/// One applicant moves three times, and a hospital stay comes to light after its days were paid.
async fn raise_suspicions(app: &App, worker: &Actor, person_id: PersonId) -> Result<()> {
    for (number, date) in [(11, "2026-09-09"), (12, "2026-09-16"), (13, "2026-09-23")] {
        set_clock(app, day(date), 10);
        let tx = app.begin(worker).await?;
        let details = PersonDetails { address: address(number), ..PersonDetails::default() };
        people::update(&tx, UpdatePersonInput { person_id, details, expected_version: None })
            .await?;
        tx.commit().await?;
    }
    let case_id =
        found::<Case>(app.db(), case::Column::Number, &case_number(stories::HELD)).await?.id;
    let leave = RecordCaseLeaveInput {
        case_id,
        starts_on: day("2026-03-10"),
        ends_on: Some(day("2026-03-11")),
        reason: "FACILITY_STAY".into(),
    };
    let tx = app.begin(worker).await?;
    closing::record_leave(&tx, leave).await?;
    tx.commit().await
}
