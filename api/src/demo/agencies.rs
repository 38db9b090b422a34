//! September at an invented Texas agency and FMSA. Its first three weeks have been sent to the
//! aggregator. The rest are ready to export, but for those that wait in the exception queue.

use almoner_core::prelude::*;
use almoner_evv::capture::{self, ClockDirection, RecordClockEventInput};
use almoner_evv::maintenance::{self, MaintainVisitInput, ReasonInput};
use almoner_evv::profiles::{self, Attendant, Member, attendant, member};
use almoner_evv::texas::{self, RecordVerdictInput, Submission};
use almoner_evv::visits::{
    CaptureMethod, Coordinates, ExceptionKind, LocationType, Visit, VisitStatus, visit,
};
use chrono_tz::America::Chicago;

use super::{day, load, maker};

const FILES: &[(&str, &str)] = &[
    ("evv-payers", "code,name,is_managed_care\nDEMO,Example Health Plan,yes\nFFS,Example Fee for Service,no"),
    (
        "evv-bill-codes",
        "hcpcs,modifiers,unit,description\nS5125,U5,QUARTER_HOUR,Attendant care\nT1019,U3:UC,QUARTER_HOUR,Personal care CDS",
    ),
    (
        "evv-agencies",
        "api,tin,is_fmsa,legal_name,address_1,city,state,zip,location,region,starts_on
A000000001,000000001,no,Example Home Care,1 Invented Street,Anytown,TX,78701,Main office,7,2025-01-01
A000000002,000000002,yes,Example Financial Services,2 Invented Street,Anytown,TX,78701,,7,2025-01-01",
    ),
    ("evv-phone-listings", "phone,phone_type,carrier\n5125550101,Landline,Example Telephone\n5125550102,Mobile,Example Wireless"),
    ("evv-employers", "npi_api,cds_employer_id,first_name,last_name,maintains_visits\nA000000002,CDS1,Lucía,Imaginário,yes"),
    (
        "evv-members",
        "npi_api,medicaid_id,first_name,last_name,birth_date,starts_on,phone,latitude,longitude,device,gender,street,city,state,zip
A000000001,900000001,Renée,Fictício,1941-03-09,2026-01-01,5125550101,30.27,-97.74,,F,3 Invented Street,Anytown,TX,78701
A000000001,900000002,Omar,Placeholder,1950-11-20,2026-01-01,5125550102,30.28,-97.74,,M,4 Invented Street,Anytown,TX,78701
A000000002,900000003,Lucía,Imaginário,1968-06-02,2026-01-01,,30.29,-97.74,D-3,F,5 Invented Street,Anytown,TX,78701",
    ),
    (
        "evv-eligibility",
        "medicaid_id,payer,plan_code,starts_on\n900000001,DEMO,10,2026-01-01\n900000002,FFS,,2026-01-01\n900000003,DEMO,10,2026-01-01",
    ),
    (
        "evv-attendants",
        "npi_api,employee_id,first_name,last_name,last_four,cds_employer_id,starts_on
A000000001,E1,Tomás,Sample,0001,,2026-01-01
A000000001,E2,Imani,Mockwell,0002,,2026-01-01
A000000002,E3,Héctor,Madeup,0003,CDS1,2026-01-01",
    ),
    (
        "evv-authorizations",
        "npi_api,medicaid_id,payer,hcpcs,modifiers,cds_employer_id,starts_on,units,unit_period,diagnoses
A000000001,900000001,DEMO,S5125,U5,,2026-09-01,60,WEEKLY,R26.89
A000000001,900000002,FFS,S5125,U5,,2026-09-01,60,WEEKLY,R26.89
A000000002,900000003,DEMO,T1019,U3:UC,CDS1,2026-09-01,60,WEEKLY,R26.89",
    ),
];

/// A member, their attendant, the weekdays from Sunday, and how they clock.
const ROUTINES: [(&str, &str, &[i64], CaptureMethod); 4] = [
    ("900000001", "E1", &[1, 3, 5], CaptureMethod::App),
    ("900000001", "E2", &[6], CaptureMethod::Phone),
    ("900000002", "E2", &[2, 4], CaptureMethod::Phone),
    ("900000003", "E3", &[2, 5], CaptureMethod::FixedDevice),
];

pub async fn live(app: &App) -> Result<()> {
    for (kind, file) in FILES {
        load(app, kind, &[(*file).to_owned()]).await?;
    }
    let september = day("2026-09-01").month().days();
    let mondays = september.iter().filter(|date| date.days_since(date.week_start()) == 1);
    let entries = mondays
        .map(|date| format!("A000000001,900000001,S{},DAILY_VARIABLE,{date},3,E1", date.day()));
    let header = "npi_api,medicaid_id,schedule_id,kind,date,hours,employee_id".to_owned();
    load(app, "evv-schedules", &[header].into_iter().chain(entries).collect::<Vec<_>>()).await?;

    let tx = app.begin(&maker()).await?;
    for date in september.iter() {
        // Nobody came on Labor Day.
        for routine in ROUTINES.iter().filter(|(_, _, days, _)| {
            days.contains(&date.days_since(date.week_start())) && date.day() != 7
        }) {
            clock(&tx, routine, date).await?;
        }
        if date.day() == 21 {
            maintain_and_send(&tx).await?;
        }
    }
    tx.commit().await
}

/// A clock-out is forgotten on the 9th and the 25th, and a clock-in is far from home on the 16th and the 30th.
async fn clock(
    tx: &Tx,
    &(medicaid_id, employee_id, _, method): &(&str, &str, &[i64], CaptureMethod),
    date: Date,
) -> Result<()> {
    let missing = || Error::fault("the demo lost a profile");
    let member = maker()
        .select::<Member>()
        .filter(member::Column::MedicaidId.eq(medicaid_id))
        .one(tx.db())
        .await?
        .ok_or_else(missing)?;
    let attendant = maker()
        .select::<Attendant>()
        .filter(attendant::Column::EmployeeId.eq(employee_id))
        .one(tx.db())
        .await?
        .ok_or_else(missing)?;
    let (is_mobile, number) = (method == CaptureMethod::App, i64::from(date.day()));
    let arrival = date.start_in(Chicago).plus(Minutes(8 * 60 + number % 5));
    let sides = [
        (ClockDirection::In, arrival),
        (ClockDirection::Out, arrival.plus(Minutes(176 + number % 9))),
    ];
    for (direction, at) in
        sides.into_iter().take(if is_mobile && [9, 25].contains(&number) { 1 } else { 2 })
    {
        let astray = if [16, 30].contains(&number) && direction == ClockDirection::In {
            0.02
        } else {
            0.0002
        };
        let home = member.home.as_deref().filter(|_| is_mobile);
        let event = RecordClockEventInput {
            attendant_id: attendant.id,
            member_number: member.number.clone(),
            direction,
            at: Some(at),
            method,
            location: LocationType::Home,
            coordinates: home.map(|home| Coordinates { latitude: home.latitude + astray, ..*home }),
            device: member.device.clone().or(member.phones.first().cloned()).filter(|_| !is_mobile),
            bill_code_id: None,
            non_evv_minutes: Minutes(
                if attendant.employer_id.is_some() && direction == ClockDirection::Out {
                    number % 3 * 20
                } else {
                    0
                },
            ),
            idempotency_key: None,
        };
        capture::record(tx, event).await?;
    }
    Ok(())
}

async fn maintain_and_send(tx: &Tx) -> Result<()> {
    let visits = || maker().select::<Visit>().order_by_asc(visit::Column::Id);
    for doubtful in visits()
        .filter(visit::Column::Status.eq(VisitStatus::NeedsMaintenance))
        .all(tx.db())
        .await?
    {
        let has_no_end =
            doubtful.exceptions.iter().any(|found| found.kind == ExceptionKind::MissingClockOut);
        let (code, comment) = if has_no_end {
            ("210 A", "The member confirmed the time")
        } else {
            ("310 E", "Clocked in at the pharmacy")
        };
        let input = MaintainVisitInput {
            visit_id: doubtful.id,
            ended_at: has_no_end.then(|| doubtful.first_at.plus(Minutes(180))),
            reasons: vec![ReasonInput { code: code.into(), comment: Some(comment.into()) }],
            ..Default::default()
        };
        maintenance::maintain(tx, input).await?;
    }
    texas::export(tx, None).await?;
    for sent in
        visits().filter(visit::Column::Submission.eq(Submission::Exported)).all(tx.db()).await?
    {
        let edits = Vec::from_iter((sent.service_date.day() == 17).then(|| "Ex00034C2".to_owned()));
        profiles::record(
            tx,
            RecordVerdictInput {
                visit_id: sent.id,
                file_export_id: None,
                edits,
                idempotency_key: None,
            },
        )
        .await?;
    }
    Ok(())
}
