//! September at an invented Sacramento office, as its eligibility worker lived it.

use almoner_casework::actions::{self, ApplyStarterConfigurationInput};
use almoner_casework::applications::{
    self, ApplicationType, Channel, ClearApplicationInput, RecordApplicationInput,
};
use almoner_casework::appointments::{
    self, AppointmentMode, AppointmentStatus, AppointmentType, BookAppointmentInput,
    MoveAppointmentInput,
};
use almoner_casework::approvals::{self, ApprovalSubject, RequestApprovalInput};
use almoner_casework::county::{self, ContactKind, RecordCountyContactInput};
use almoner_casework::documents::{self, GenerateDocumentInput, Variable};
use almoner_casework::notices::{self, IssueNoticeInput, NoticeAction};
use almoner_casework::tasks::{RecordTaskBankInput, bank};
use almoner_casework::transfers::SendTransferInput;
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, Program, case};
use almoner_registry::people::{Address, Person, person};
use almoner_registry::workers::{TaskCategory, Worker, worker};

use super::cast::COUNTIES;
use super::{day, load, maker, set_clock};
use crate::joint;

const FILES: &[(&str, &str)] = &[
    ("workers", "county,worker_id,unit,section,office_number,region,district,department,name,phone,username,supervisor,programs,categories
Sacramento,SES0121,21,A,01,Region 1,Central,Human Assistance,Sam Supervisor,9165550120,eligibility_supervisor,,CF CW MC,
Sacramento,SEW0121,21,A,01,Region 1,Central,Human Assistance,Wren Worker,9165550121,eligibility_worker,SES0121,CF CW MC,CLEARANCE MEDS_ALERT"),
    ("clients", "county,cin,first_name,last_name,birth_date,gender,language,phone,street,city,state,zip
Sacramento,70000001K,Inés,Informe,1990-04-12,F,Spanish,9165550131,1 Invented Street,Anytown,CA,95814
Sacramento,70000002K,Noah,Noshow,1986-08-30,M,English,9165550132,2 Invented Street,Anytown,CA,95814
Sacramento,70000003K,Mona,Mover,1995-01-22,F,English,9165550133,3 Invented Street,Anytown,CA,95814
Sacramento,70000004K,Abe,Applicant,1979-11-05,M,English,9165550134,4 Invented Street,Anytown,CA,95814"),
    ("assistance-cases", "county,case_number,cin\nSacramento,K000001,70000001K\nSacramento,K000002,70000002K\nSacramento,K000003,70000003K"),
    ("program-persons", "case_number,cin,program,status,role,assistance,funding,aid_begins_on,starts_on
K000001,70000001K,CF,ACTIVE,MEM,NA,FEDERAL,2026-09-01,2026-09-01
K000002,70000002K,CF,ACTIVE,MEM,NA,FEDERAL,2026-09-01,2026-09-01
K000003,70000003K,MC,ACTIVE,MEM,,,2026-09-01,2026-09-01"),
    ("program-workers", "case_number,program,worker_id,starts_on
K000001,CF,SEW0121,2026-09-01
K000002,CF,SEW0121,2026-09-01
K000003,MC,SEW0121,2026-09-01"),
];

/// What comes in on the last morning.
const POST: &[(&str, &str)] = &[
    (
        "customer-reports",
        "county,case_number,kind,programs,due_month,status
Sacramento,K000001,SAR_7,CF,2026-10,RECEIVED
Sacramento,K000002,RENEWAL,CF,2026-10,RECEIVED",
    ),
    (
        "meds-alerts",
        "county,office_number,alert_id,description,cin,case_number,received_date
Sacramento,01,9532,Invented renewal alert,70000003K,K000003,2026-10-01
Sacramento,01,0042,Invented alert that is switched off,70000001K,K000001,2026-10-01",
    ),
];

/// It ends on the demo's last day, at noon.
pub async fn live(app: &App) -> Result<()> {
    set_clock(app, day("2026-09-01"), 9);
    for (kind, file) in FILES {
        load(app, kind, &[(*file).to_owned()]).await?;
    }
    let (db, counties) = (app.db(), Counties::load(app.db()).await?);
    let position = found::<Worker>(db, worker::Column::Number, "SEW0121").await?;
    for name in COUNTIES {
        let county = counties.find(name, "")?.id;
        app.write(&maker(), async |tx| set_up(tx, county, &counties).await).await?;
    }
    let actor = super::users::actor(app, "eligibility_worker").await?;
    let on = async |date: &str, hour| {
        set_clock(app, day(date), hour);
        app.begin(&actor).await
    };
    let case =
        async |number| found::<Case>(db, case::Column::Number, number).await.map(|case| case.id);
    let (reporter, absent, mover) =
        (case("K000001").await?, case("K000002").await?, case("K000003").await?);
    let applicant = found::<Person>(db, person::Column::Cin, "70000004K").await?.id;

    let tx = on("2026-09-03", 10).await?;
    let transfer = SendTransferInput {
        case_id: mover,
        county_id: counties.find("Fresno", "")?.id,
        programs: None,
        notified_on: None,
        zip: None,
        sanctions: Vec::new(),
        document_ids: Vec::new(),
        comment: None,
        idempotency_key: None,
    };
    Box::pin(joint::transfers::send(&tx, transfer)).await?;
    let starts_at = day("2026-09-15").start_in(app.zone).plus(Minutes(600));
    let interview = BookAppointmentInput {
        case_id: absent,
        person_id: None,
        programs: None,
        kind: AppointmentType::RenewalInterview,
        mode: AppointmentMode::Phone,
        worker_id: position.id,
        office_id: None,
        starts_at,
        ends_at: starts_at.plus(Minutes(30)),
        language: None,
        has_special_need: false,
        idempotency_key: None,
    };
    let appointment_id = appointments::book(&tx, interview).await?.id;
    Box::pin(apply(&tx, applicant, position.organization_id)).await?;
    tx.commit().await?;

    let tx = on("2026-09-15", 11).await?;
    appointments::move_on(
        &tx,
        MoveAppointmentInput { appointment_id, status: AppointmentStatus::NoShow, note: None },
    )
    .await?;
    Box::pin(write_to(&tx, reporter, absent)).await?;
    tx.commit().await?;

    set_clock(app, day("2026-10-01"), 12);
    for (kind, file) in POST {
        load(app, kind, &[(*file).to_owned()]).await?;
    }
    Ok(())
}

pub(super) async fn found<R: Guarded>(
    db: &Connection,
    column: impl ColumnTrait,
    value: &str,
) -> Result<R> {
    let record = maker().select::<R>().filter(column.eq(value)).one(db).await?;
    record.ok_or_else(|| Error::fault(format!("the demo has no {value}")))
}

async fn set_up(tx: &Tx, county_id: OrganizationId, counties: &Counties) -> Result<()> {
    use TaskCategory::{Change, Clearance, PeriodicReport, Renewal};
    actions::apply_starter(tx, ApplyStarterConfigurationInput { county_id }).await?;
    let address = Address {
        street: Some("100 Sample Street".into()),
        city: Some("Anytown".into()),
        state: Some("CA".into()),
        zip: Some("95814".into()),
    };
    let contact = RecordCountyContactInput {
        county_id,
        kind: ContactKind::Default,
        department: None,
        phone: "9165550100".into(),
        address,
        starts_on: tx.today(),
        ends_on: None,
    };
    county::record_contact(tx, contact).await?;
    let office =
        counties.office(county_id, "01").ok_or_else(|| Error::fault("the demo has no office"))?.id;
    let settings = county::SetCaseworkSettingsInput {
        county_id,
        help_phone: None,
        has_phone_system: Some(true),
        default_office_id: async_graphql::MaybeUndefined::Value(office),
        foster_care_office_id: Default::default(),
        program_ranking: None,
        transfer_clock: None,
    };
    county::settings::set(tx, settings).await?;
    let categories = vec![Change, Clearance, PeriodicReport, Renewal];
    bank::record(
        tx,
        RecordTaskBankInput {
            office_id: office,
            name: "Front bank".into(),
            categories,
            idempotency_key: None,
        },
    )
    .await
    .map(drop)
}

async fn apply(tx: &Tx, person_id: PersonId, organization_id: OrganizationId) -> Result<()> {
    let application = RecordApplicationInput {
        organization_id,
        person_id,
        case_id: None,
        programs: vec![Program::Cf, Program::Mc],
        kind: ApplicationType::New,
        type_reason: None,
        channel: Channel::InPerson,
        applied_on: Some(day("2026-09-01")),
        idempotency_key: None,
    };
    let application_id = applications::record(tx, application).await?.id;
    let clearance = ClearApplicationInput {
        application_id,
        case_id: None,
        case_number: Some("K000004".into()),
        worker_id: None,
        idempotency_key: None,
    };
    applications::clear(tx, clearance).await.map(drop)
}

/// One family gets a form. The other gets a notice, and a replacement is asked for.
async fn write_to(tx: &Tx, one: case::CaseId, other: case::CaseId) -> Result<()> {
    let variables = [("employer", "Sample Grocery"), ("dueDate", "09/25/2026")]
        .map(|(name, value)| Variable { name: name.into(), value: value.into() });
    let form = GenerateDocumentInput {
        case_id: one,
        form_number: "GEN 202".into(),
        program: Program::Cf,
        person_id: None,
        language: None,
        variables: variables.to_vec(),
        customer_report_id: None,
        replaces_id: None,
        idempotency_key: None,
    };
    documents::generate(tx, form).await?;
    let notice = IssueNoticeInput {
        case_id: other,
        program: Program::Cf,
        action: NoticeAction::Reduction,
        effective_on: day("2026-11-01"),
        fragments: Vec::new(),
        reason: Some("Your household's income went up.".into()),
        regulations: vec!["7 CFR 273.9".into()],
        exemption_reason: None,
        person_id: None,
        language: None,
        replaces_id: None,
        idempotency_key: None,
    };
    notices::issue(tx, notice).await?;
    let replacement = RequestApprovalInput {
        case_id: other,
        subject: ApprovalSubject::Replacement,
        summary: "Replace food lost in a power cut.".into(),
        amount: Some(Cents(14_000)),
        idempotency_key: None,
    };
    approvals::request(tx, replacement).await.map(drop)
}
