//! Two counties, and an agency, with one of every kind of record.

use crate::support::*;

pub const APRIL: [(&str, &str); 2] = [("from", "2026-04-01"), ("to", "2026-04-30")];

pub struct County {
    pub staff: Client,
    pub job: Job,
    pub run: Value,
    pub report: Value,
}

/// Gives a county one of every kind of record. Its people's surnames start with its name.
async fn populate(world: &World, county: &str, hours: &str) -> County {
    world.move_to("2026-04-01 09:00");
    let (staff, job) =
        (world.staff("admin", county).await, world.job(county, 6000, json!({})).await);
    job.works(world, "2026-04-14 08:00", &format!("2026-04-14 {hours}:00")).await;
    world.move_to("2026-04-16 09:00");
    job.submits("2026-04-A", &[]).await;
    let account = json!({ "providerId": job.provider.id, "routingNumber": "111122220", "accountNumber": "12345678", "accountType": "CHECKING" });
    staff.does("addBankAccount", account, "bankAccount { id }").await;
    staff
        .does(
            "recordSsnCheck",
            json!({ "personId": job.provider.person, "matched": false }),
            "person { id }",
        )
        .await;
    staff.load("wage-rates", format!("county,starts_on,hourly_wage\n{county},2026-07-01,21")).await;
    for (kind, file) in [
        (
            "clients",
            "county,cin,first_name,last_name,birth_date\nCOUNTY,COUNTY1,Kit,COUNTY,1990-01-01",
        ),
        ("assistance-cases", "county,case_number,cin\nCOUNTY,B000001,COUNTY1"),
        (
            "program-persons",
            "case_number,cin,program,status,role,assistance,funding,aid_begins_on,starts_on\nB000001,COUNTY1,CF,ACTIVE,MEM,NA,FEDERAL,2026-04-01,2026-04-01",
        ),
        ("work-registrations", "cin,program,status,starts_on\nCOUNTY1,CFWR,MANDATORY,2026-04-01"),
        ("work", "cin,reference,kind,type_code,starts_on\nCOUNTY1,A,CFET,08,2026-04-01"),
        ("work-hours", "cin,reference,month,total\nCOUNTY1,A,2026-04,5"),
        ("wtw-statuses", "cin,status,starts_on\nCOUNTY1,MANDATORY,2026-04-01"),
        ("appraisals", "cin,completed_on,wants_education\nCOUNTY1,2026-04-01,no"),
        ("supportive-services", "cin,kind,stage,starts_on\nCOUNTY1,HOUSING,NEED,2026-04-01"),
        (
            "home-visiting",
            "case_number,offered_on,is_accepted,people\nB000001,2026-04-01,no,COUNTY1",
        ),
        ("workers", "county,worker_id\nCOUNTY,W1"),
        ("program-workers", "case_number,program,worker_id,starts_on\nB000001,CF,W1,2026-04-01"),
    ] {
        staff.load(kind, file.replace("COUNTY", county)).await;
    }
    Box::pin(populate_casework(world, county, &staff, &job)).await;
    let run = staff.pay(json!({}), "bankFile { download { url } }").await;
    staff.snapshot().await;
    let report = staff.report("payroll_register", "CSV", &APRIL).await;
    County { staff, job, run, report }
}

async fn populate_casework(world: &World, county: &str, staff: &Client, job: &Job) {
    let office = world.office(county).await;
    let (worker, family) = world.caseload(&office, &["CW"], json!({ "lastName": county })).await;
    let document = staff.does("generateDocument", family.form(), "document { id }").await;
    let care = json!({ "personId": family.person, "funding": "STAGE_1", "startsOn": "2026-05-01", "endsOn": "2026-05-31" });
    let on_the_case = [
("recordApplication", json!({ "organizationId": office.id, "personId": family.person, "programs": ["MC"] })),
("recordCustomerReport", json!({ "kind": "CHANGE", "programs": ["CW"] })),
("requestApproval", json!({ "subject": "REFUND", "summary": "A refund" })),
("requestChildCare", json!({ "childIds": [family.person], "requestedOn": "2026-05-01", "workerId": worker.id })),
("authorizeChildCare", care),
("sendText", json!({ "personId": family.person, "text": "Hello" })),
("bookAppointment", family.interview(world, &worker, "2026-04-20 10:00", "2026-04-20 11:00")),
("sendTransfer", json!({ "countyId": world.county("Inyo").await })),
].map(|(mutation, input)| (mutation, merged(input, json!({ "caseId": family.case }))));
    let others = [
        (
            "recordMedsAlert",
            json!({ "organizationId": office.id, "alertId": "2130", "description": "An alert" }),
        ),
        (
            "delegateApprovals",
            json!({ "username": worker.username, "startsOn": "2026-05-01", "endsOn": "2026-05-02" }),
        ),
        (
            "requestSignatures",
            json!({ "documentId": document["id"], "signerCount": 1, "signers": [{ "personId": family.person, "method": "IVR" }] }),
        ),
    ];
    let (ihss, applicant) =
        (&job.recipient.id, json!({ "personId": family.person, "organizationId": office.id }));
    let of_ihss = [
        ("recordReferral", merged(applicant.clone(), json!({ "source": "FAMILY" }))),
        ("startAssessment", json!({ "caseId": ihss, "startsOn": "2026-05-01" })),
        (
            "requestHearing",
            json!({ "caseId": ihss, "noticedOn": "2026-04-01", "issue": "Too few hours" }),
        ),
        (
            "requestAssignmentEnd",
            json!({ "assignmentId": job.id, "endsOn": "2026-06-30", "reason": "QUIT" }),
        ),
        ("recordEnrollmentSteps", applicant.clone()),
        (
            "excludeProvider",
            merged(applicant, json!({ "reason": "EXCLUDED", "startsOn": "2026-04-01" })),
        ),
    ];
    for (mutation, input) in on_the_case.into_iter().chain(others).chain(of_ihss) {
        assert_eq!(staff.problems(mutation, input).await, json!([]), "{mutation}");
    }
}

/// What payroll keeps besides the county's one payment.
pub async fn populate_payroll(world: &World, county: &str, County { staff, job, .. }: &County) {
    world.move_to("2026-05-01 09:00");
    world
        .authorize(
            &job.recipient,
            json!({ "monthlyMinutes": 6000, "startsOn": "2026-05-01", "advancePay": true }),
        )
        .await;
    world.deduct(job, county, json!({ "kind": "DUES", "amount": "1" })).await;
    world.supplement(job, "2026-04-B", 100).await;
    job.accepted("2026-04-B", &[("2026-04-20", 1230), ("2026-04-21", 1230)]).await;
    staff.pay(json!({}), "id").await;
    world.move_to("2026-06-01 09:00");
    let others = [
        ("remitDeductions", json!({ "countyId": world.county(county).await, "month": "2026-05" })),
        ("writePositivePayFile", json!({})),
        (
            "grantOvertimeException",
            json!({ "caseId": job.recipient.id, "weekOf": "2026-06-01", "extraMinutes": 60, "reason": "Ill" }),
        ),
    ];
    for (mutation, input) in others {
        assert_eq!(staff.problems(mutation, input).await, json!([]), "{mutation}");
    }
}

/// Eligibility, issuance and a site.
pub async fn populate_exchanges(world: &World, county: &str, County { staff, job, .. }: &County) {
    let partner = world.interface_partner(county, json!({})).await;
    let fact = json!({ "ssnCheck": { "personId": job.recipient.person, "matched": true } });
    partner
        .user
        .does(
            "sendInterfaceMessage",
            json!({ "key": "1", "messageVersion": 1, "fact": fact }),
            "interfaceMessage { id }",
        )
        .await;

    let folder =
        json!({ "name": county, "organizationId": world.county(county).await, "folder": county });
    let folder =
        world.admin.does("recordReportDestination", folder, "reportDestination { id }").await["id"]
            .take();
    let schedule = json!({ "name": "Caseload", "report": "ihss_caseload", "frequency": "YEARLY", "reportDestinationId": folder });
    staff.does("scheduleReport", schedule, "reportSchedule { id }").await;
    let run = staff.report("ihss_caseload", "CSV", &[]).await;
    staff
        .does(
            "deliverReport",
            json!({ "reportRunId": run["id"], "reportDestinationId": folder }),
            "reportDelivery { id }",
        )
        .await;
    world.settle().await;
}

pub async fn populate_benefits(world: &World, county: &str) {
    world.move_to("2026-06-01 09:00");
    let site = world.site(county).await;
    let (desk, family) = (&site.desk, site.participant().await);
    let disaster = desk.disaster(county, "2026-06-01", ["2026-06-01", "2026-06-05"]).await;
    desk.survivors(&disaster, 1, "0").await;
    let aided = desk.household(1, "0").await;
    desk.grant(&aided, "2026-06", json!({})).await;
    let (line, _) = site.pay(&family, need("ANCILLARY", "20", "CASH")).await;
    let (county, owed) = (&desk.office.county, json!({ "supportLineId": line, "amount": "5" }));
    let steps = [
(&desk.worker.user, "raiseSupportOverpayment", owed.clone()),
(&desk.worker.user, "requestAuxiliaryPayment", json!({ "caseId": family.case, "program": "CW", "aidCode": "30", "amount": "1", "method": "EBT", "beginMonth": "2026-06", "endMonth": "2026-06" })),
(&site.payment_clerk, "takeRepayment", merged(site.here(owed), json!({ "form": "CA" }))),
(&site.payment_clerk, "countSiteCash", site.here(json!({ "inBox": "80", "inSafe": "400", "nextUnusedCheck": 1001 }))),
(&site.payment_clerk, "countSiteStock", site.here(json!({ "stock": "BUS_TOKEN", "month": "2026-06", "counted": 0 }))),
(&site.supervisor, "raiseAncillaryMaximum", site.here(json!({ "caseId": family.case, "personId": family.person, "maximum": "700", "reason": "Tools" }))),
(&desk.fiscal, "recordVendor", json!({ "countyId": county, "name": "Sample Boots", "address": {} })),
(&desk.fiscal, "rerunDeterminations", json!({ "organizationId": county, "month": "2026-07" })),
(&desk.fiscal, "startMassReplacement", json!({ "countyId": county, "zips": ["95814"], "month": "2026-06", "approvedOn": "2026-06-01", "cause": "OTHER", "percent": "50%" })),
];
    for (staff, mutation, input) in steps {
        assert_eq!(staff.problems(mutation, input).await, json!([]), "{mutation}");
    }
    world.finish_jobs().await;
}

pub async fn two_counties() -> (World, County, County) {
    let world = World::at("2026-04-01 09:00").await;
    let (kern, napa) = (populate(&world, "Kern", "10").await, populate(&world, "Napa", "15").await);
    (world, kern, napa)
}

/// What it receives, sends and bills. The vendor's one visit has no known worker, and so adds no visit.
async fn populate_partners(world: &World, care: &Care) {
    let (number, medicaid_id) =
        (format!("1{}", &care.agency.code[1..]), text(&care.member["medicaidId"]));
    let vendor = world.vendor(&care.agency, &number, json!({ "holdsUnknownEmployee": true })).await;
    vendor.introduces(medicaid_id).await;
    vendor
        .sends(
            "visits",
            json!([merged(
                Vendor::visit("V1", medicaid_id, "ANY", "2026-04-13"),
                json!({ "EmployeeIdentifier": "E9" })
            )]),
        )
        .await;
    care.authorize(json!({ "diagnoses": ["I10"] })).await;
    let link = json!({ "partnerAccountId": vendor.id, "memberId": care.member["id"], "attendantId": care.attendant["id"], "service": { "payer": "ANY", "code": "FHSA" } });
    care.staff.does("recordPartnerLink", link, "link { id }").await;
    let rules = json!({ "profile": "GENERIC", "providerQualifier": "Other", "providerId": "1" });
    let to = json!({ "baseUrl": world.anonymous.base, "account": "1", "username": "none", "secretName": "UNSET", "rules": rules });
    world.admin.does("recordDestination", json!({ "agencyId": care.agency.id, "name": number, "sandata": to, "startsOn": "2026-01-01" }), "destination { id }").await;
    world.send_visits().await;
    let party = json!({ "name": "Sample", "number": number });
    let partner = json!({
    "organizationId": care.agency.organization, "name": "Medicaid", "payerId": care.payer.id, "billsFrom": "2026-01-01",
    "parties": { "profile": "MEDICAID_CLAIM", "submitter": party, "receiver": party, "contactName": "Billing", "contact": "5125550100" },
    "services": [{ "code": "S5125", "modifiers": "U5", "hcpcs": "S5125", "rate": "4", "startsOn": "2026-01-01" }],
    });
    let partner = json!({ "tradingPartnerId": care.staff.does("recordTradingPartner", partner, "partner { id }").await["id"] });
    care.staff.does("prepareClaims", partner.clone(), "partner { id }").await;
    care.staff.does("sendClaims", partner, "file { id }").await;
    care.staff
        .upload("x12-answers", acknowledgement(&number, "999", "AK1*HC*1~AK9*A*1*1*1~"), json!({}))
        .await;
}

/// Gives an agency one of every kind of record, and someone with every permission over it and its payer.
pub async fn populate_agency(world: &World) -> (Care, Client, Client) {
    world.move_to("2026-04-16 09:00");
    let (agency, payer) = (world.agency().await, world.payer().await);
    let employer = world.employer(&agency, true).await;
    let care = world.care_by(&agency, &payer, Some(&employer), json!({ "address": home() })).await;
    care.schedule(json!({ "kind": "DAILY_VARIABLE", "date": "2026-04-14", "hours": "1" })).await;
    let visit = care.visits("2026-04-14 08:00", "2026-04-14 10:00").await;
    care.maintains(&visit, json!({})).await;
    care.staff.export_texas().await;
    care.staff
        .does("recordVerdict", json!({ "visitId": visit["id"], "edits": [] }), "visit { id }")
        .await;
    let line = json!({ "reference": "C1", "agencyId": agency.id, "medicaidId": care.member["medicaidId"], "startsOn": "2026-04-14", "hcpcs": "S5125", "modifiers": "U5", "units": "8" });
    care.staff.does("recordClaimLine", line, "claimLine { id }").await;
    Box::pin(populate_partners(world, &care)).await;
    world.move_to("2026-08-01 09:00");
    care.staff
        .does(
            "requestUnlock",
            json!({ "visitId": visit["id"], "opens": ["NOTES"], "reason": "A note" }),
            "unlockRequest { id }",
        )
        .await;
    let roles = [&agency, &payer].map(|body| json!({ "role": "admin", "scope": "ORGANIZATION", "organizationId": body.organization }));
    (
        care,
        employer.user,
        world.user(json!({ "organizationId": agency.organization, "roles": roles })).await,
    )
}
