//! Kern's staff, with every permission, get nothing of Napa's by any route. Nor does one agency of another's.

use crate::support::{Vendor, acknowledgement, home};
use std::collections::BTreeSet;

use almoner_warehouse::tables::TABLES;

use crate::support::{
    Care, Client, Introspection, Job, Value, World, error_code, json, merged, need, text,
};

struct County {
    staff: Client,
    job: Job,
    run: Value,
    report: Value,
}

/// The lists that only an agency fills.
const AGENCY_LISTS: [&str; 25] = [
    "agencies",
    "attendants",
    "billCodes",
    "claimAnswers",
    "claimFiles",
    "claimLines",
    "claims",
    "clockEvents",
    "deliveries",
    "destinations",
    "employers",
    "members",
    "partnerAccounts",
    "partnerBatches",
    "partnerLinks",
    "partnerPeople",
    "partnerRecords",
    "partnerVisits",
    "payers",
    "schedules",
    "serviceAuthorizations",
    "shipments",
    "texasFiles",
    "tradingPartners",
    "unlockRequests",
];
/// Nobody short of statewide sees anything in it.
const STATEWIDE_LIST: &str = "partnerCredentials";
const PUBLIC_TABLES: [&str; 7] = [
    "disasters",
    "organizations",
    "wage_rates",
    "et_county_months",
    "agencies",
    "payers",
    "bill_codes",
];

const APRIL: [(&str, &str); 2] = [("from", "2026-04-01"), ("to", "2026-04-30")];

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
async fn populate_payroll(world: &World, county: &str, County { staff, job, .. }: &County) {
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
async fn populate_benefits(world: &World, county: &str) {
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

async fn two_counties() -> (World, County, County) {
    let world = World::at("2026-04-01 09:00").await;
    let (kern, napa) = (populate(&world, "Kern", "10").await, populate(&world, "Napa", "15").await);
    (world, kern, napa)
}

fn ids(value: &Value, found: &mut BTreeSet<String>) {
    match value {
        Value::Array(items) => items.iter().for_each(|item| ids(item, found)),
        Value::Object(fields) => {
            // These kinds are public.
            let is_private =
                !["Organization", "Role", "Snapshot", "Payer", "BillCode", "Template", "Disaster"]
                    .iter()
                    .any(|kind| value["__typename"] == *kind);
            found.extend(fields.get("id").filter(|_| is_private).map(|id| text(id).to_owned()));
            fields.values().for_each(|field| ids(field, found));
        }
        _ => {}
    }
}

/// Every list that a caller may read, with every link followed two deep.
async fn crawl(schema: &Introspection, client: &Client) -> Value {
    let mut seen = json!({});
    for (list, kind) in schema.root_lists() {
        let (mut nodes, mut after) = (Vec::new(), Value::Null);
        loop {
            let selection = format!(
                "totalCount pageInfo {{ hasNextPage endCursor }} nodes {{ {} }}",
                schema.everything(kind, 2)
            );
            let response = client
                .send(
                    &format!("{{ {list}(first: 100, after: {after}) {{ {selection} }} }}"),
                    json!({}),
                )
                .await;
            if error_code(&response) == "FORBIDDEN" {
                break;
            }
            assert_eq!(error_code(&response), "none", "{list}: {response}");
            let page = &response["data"][list];
            nodes.extend_from_slice(page["nodes"].as_array().unwrap());
            after = page["pageInfo"]["endCursor"].clone();
            if page["pageInfo"]["hasNextPage"] == false {
                assert_eq!(page["totalCount"], nodes.len(), "{list}");
                seen[list] = json!({ "totalCount": nodes.len(), "nodes": nodes });
                break;
            }
        }
    }
    seen
}

async fn private_ids(schema: &Introspection, client: &Client) -> (Value, BTreeSet<String>) {
    let (seen, mut found) = (crawl(schema, client).await, BTreeSet::new());
    ids(&seen, &mut found);
    (seen, found)
}

#[tokio::test]
async fn lists_counts_links_and_node_stop_at_the_county_line() {
    let (world, kern, napa) = two_counties().await;
    // Two hours at $20.
    assert_eq!(
        kern.staff.query("{ paymentTotals { count gross } }").await,
        json!({ "count": 1, "gross": "40.00" })
    );
    assert_eq!(
        kern.staff.query("{ ledgerBalances(filter: { account: WAGES }) { debits } }").await,
        json!([{ "debits": "40.00" }])
    );

    for (name, county) in [("Kern", &kern), ("Napa", &napa)] {
        Box::pin(populate_payroll(&world, name, county)).await;
    }
    for county in ["Kern", "Napa"] {
        Box::pin(populate_benefits(&world, county)).await;
    }
    let schema = Introspection::read(&world.admin).await;
    let (_, napas) = private_ids(&schema, &napa.staff).await;
    let (seen, kerns) = private_ids(&schema, &kern.staff).await;
    for (list, _) in schema
        .root_lists()
        .into_iter()
        .filter(|(list, _)| !AGENCY_LISTS.contains(list) && *list != STATEWIDE_LIST)
    {
        assert_ne!(seen[list]["totalCount"], 0, "the test needs a record in {list}");
    }
    assert!(kerns.is_disjoint(&napas), "{:?}", kerns.intersection(&napas));
    assert!(seen.to_string().contains("Pat Kern") && !seen.to_string().contains("Pat Napa"));
    for id in &napas {
        assert_eq!(
            kern.staff.query(&format!("{{ node(id: {id:?}) {{ id }} }}")).await,
            Value::Null
        );
        assert_eq!(napa.staff.query(&format!("{{ node(id: {id:?}) {{ id }} }}")).await["id"], *id);
    }
    world.admin.snapshot().await;
    // Inyo has its side of each transfer.
    let inyo = world.staff("admin", "Inyo").await;
    assert_tables_are_shared_out(&world, &[&kern.staff, &napa.staff, &inyo]).await;

    for party in [&kern.job.provider, &kern.job.recipient] {
        let (seen, own) = private_ids(&schema, &party.user).await;
        assert!(own.is_disjoint(&napas));
        assert_eq!(crate::support::each(&seen["people"]["nodes"], "id"), json!([party.person]));
    }
    let stranger = world.provider("Kern").await;
    assert!(private_ids(&schema, &stranger.user).await.1.is_disjoint(&kerns));
}

#[tokio::test]
async fn another_countys_records_cannot_be_changed() {
    let (_world, kern, napa) = two_counties().await;
    let (job, sheet) = (&napa.job, napa.job.sheet("2026-04-B").await);
    let attempts = [
        ("updatePerson", json!({ "personId": job.recipient.person, "lastName": "Changed" })),
        (
            "authorizeHours",
            json!({ "caseId": job.recipient.id, "program": "PCSP", "monthlyMinutes": 1, "startsOn": "2026-05-01" }),
        ),
        (
            "assignProvider",
            json!({ "caseId": job.recipient.id, "providerId": kern.job.provider.id, "relationship": "OTHER", "startsOn": "2026-05-01" }),
        ),
        ("clockIn", json!({ "assignmentId": job.id })),
        ("startAssessment", json!({ "caseId": job.recipient.id, "startsOn": "2026-05-01" })),
        (
            "requestTermination",
            json!({ "caseId": job.recipient.id, "startsOn": "2026-06-01", "reason": "LEFT_STATE" }),
        ),
        (
            "requestHearing",
            json!({ "caseId": job.recipient.id, "noticedOn": "2026-04-01", "issue": "Hours" }),
        ),
        (
            "requestAssignmentEnd",
            json!({ "assignmentId": job.id, "endsOn": "2026-06-30", "reason": "QUIT" }),
        ),
        ("releaseTimesheet", json!({ "timesheetId": sheet["id"] })),
        (
            "addBankAccount",
            json!({ "providerId": job.provider.id, "routingNumber": "111122220", "accountNumber": "1", "accountType": "SAVINGS" }),
        ),
        ("setTaxElection", json!({ "assignmentId": job.id })),
        ("correctTimesheet", json!({ "timesheetId": sheet["id"], "reason": "x" })),
        ("voidPayment", json!({ "paymentId": job.payments("id").await[0]["id"], "reason": "x" })),
        ("claimSickLeave", json!({ "assignmentId": job.id, "date": "2026-04-02", "minutes": 60 })),
        (
            "requestSupplementalPayment",
            json!({ "assignmentId": job.id, "period": "2026-04-A", "amount": "1", "reason": "x" }),
        ),
    ];
    for (mutation, input) in attempts {
        assert_eq!(kern.staff.refused(mutation, input).await, ["NOT_FOUND"], "{mutation}");
    }
    let import = kern
        .staff
        .upload("wage-rates", "county,starts_on,hourly_wage\nNapa,2026-09-01,30", json!({}))
        .await;
    assert_eq!(
        (&import["status"], &import["problems"][0]["code"]),
        (&json!("REFUSED"), &json!("NOT_FOUND"))
    );
}

#[tokio::test]
async fn sql_reports_and_downloads_stop_at_the_county_line() {
    let (world, kern, napa) = two_counties().await;
    assert_eq!(kern.staff.sql("SELECT sum(gross) FROM (SELECT * FROM datafusion.public.payments) WHERE true OR true").await, json!([["40.00"]]));
    // A failing expression must not be tried on, and so quote, a row that is out of scope.
    let probe = "SELECT count(*) FROM person_details WHERE CAST(CASE WHEN last_name LIKE 'Napa%' THEN last_name ELSE '1' END AS INT) = 1";
    assert_eq!(kern.staff.sql(probe).await, json!([["4"]]));
    assert_eq!(error_code(&world.admin.try_sql(probe).await), "SQL_INVALID");

    let register = kern.staff.report_rows("payroll_register", &APRIL).await;
    assert_eq!(crate::support::each(&register, "county"), json!(["Kern"]));
    let elsewhere = json!({ "report": "authorized_vs_paid_hours", "parameters": [{ "name": "month", "value": "2026-04" }, { "name": "county", "value": "Napa" }] });
    assert_eq!(kern.staff.refused("runReport", elsewhere).await, ["NOT_FOUND"]);

    let statewide = world.admin.report("payroll_register", "CSV", &APRIL).await;
    for file in [&napa.report, &napa.run["bankFile"], &statewide] {
        let url = text(&file["download"]["url"]);
        assert_eq!(kern.staff.get(url).await.status(), 404);
        assert_eq!(world.anonymous.get(url).await.status(), 401);
        assert_eq!(world.admin.get(url).await.status(), 200);
    }
    // An analyst may run the report, but not fetch a copy that has names in it.
    let analyst = world.staff("analyst", "Kern").await;
    assert_eq!(analyst.get(text(&kern.report["download"]["url"])).await.status(), 404);
    assert_eq!(
        analyst.report_rows("payroll_register", &APRIL).await[0]["provider_name"],
        Value::Null
    );
    assert_eq!(error_code(&analyst.try_sql("SELECT * FROM person_details").await), "FORBIDDEN");
}

#[tokio::test]
async fn a_provider_shared_by_two_counties_shows_each_only_its_own_work() {
    let (world, kern, napa) = two_counties().await;
    let shared =
        world.assign(&napa.job.recipient, &kern.job.provider, json!({ "liveIn": true })).await;
    shared.submits("2026-04-A", &[("2026-04-02", 60)]).await;
    let theirs = "Provider { assignments { totalCount } timesheets(filter: { period: \"2026-04-A\" }) { nodes { gross } } payments { totalCount } }";
    let view = |gross: &str, payments: i32| json!({ "assignments": { "totalCount": 1 }, "timesheets": { "nodes": [{ "gross": gross }] }, "payments": { "totalCount": payments } });
    assert_eq!(kern.staff.node(&kern.job.provider.id, theirs).await, view("40.00", 1));
    assert_eq!(napa.staff.node(&kern.job.provider.id, theirs).await, view("20.00", 0));

    let id = &kern.job.provider.id;
    let kerns_to_decide = [
        (
            "addBankAccount",
            json!({ "providerId": id, "routingNumber": "111122220", "accountNumber": "1", "accountType": "SAVINGS" }),
        ),
        (
            "changeProviderTerms",
            json!({ "providerId": id, "startsOn": "2026-04-01", "status": "INELIGIBLE" }),
        ),
        (
            "createUser",
            json!({ "username": "second", "displayName": "Second", "organizationId": world.county("Napa").await, "personId": kern.job.provider.person }),
        ),
    ];
    for (mutation, input) in kerns_to_decide {
        assert_eq!(napa.staff.refused(mutation, input).await, ["FORBIDDEN"], "{mutation}");
    }
}

async fn assert_tables_are_shared_out(world: &World, parties: &[&Client]) {
    for table in TABLES.iter().filter(|table| !PUBLIC_TABLES.contains(&table.name)) {
        let sql = format!("SELECT count(*) FROM {}", table.name);
        let count =
            async |client: &Client| text(&client.sql(&sql).await[0][0]).parse::<usize>().unwrap();
        let shares = futures::future::join_all(parties.iter().map(|party| count(party))).await;
        assert_eq!(shares.iter().sum::<usize>(), count(&world.admin).await, "{}", table.name);
    }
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
async fn populate_agency(world: &World) -> (Care, Client, Client) {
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

#[tokio::test]
async fn an_agency_its_payer_employer_and_attendant_get_nothing_of_another_agencys() {
    let world = World::at("2026-04-16 09:00").await;
    let ((care, employer, ours), (.., theirs)) =
        (populate_agency(&world).await, populate_agency(&world).await);
    world.admin.snapshot().await;
    let schema = Introspection::read(&world.admin).await;
    let (seen, foreign) = private_ids(&schema, &theirs).await;
    for list in AGENCY_LISTS {
        assert_ne!(seen[list]["totalCount"], 0, "the test needs a record in {list}");
    }
    assert_eq!(seen[STATEWIDE_LIST]["totalCount"], 0);
    for client in [&ours, &care.staff, &care.payer.user, &employer, &care.user] {
        let (seen, own) = private_ids(&schema, client).await;
        assert_eq!(
            (&seen["visits"]["totalCount"], &seen["members"]["totalCount"]),
            (&json!(1), &json!(1))
        );
        assert!(own.is_disjoint(&foreign), "{:?}", own.intersection(&foreign));
    }
    for id in &foreign {
        assert_eq!(ours.query(&format!("{{ node(id: {id:?}) {{ id }} }}")).await, Value::Null);
    }
    assert_tables_are_shared_out(&world, &[&ours, &theirs]).await;
}
