//! Kern's staff, with every permission, get nothing of Napa's by any route. Nor does one agency of another's.

mod fixtures;

use std::collections::BTreeSet;

use almoner_warehouse::tables::TABLES;

use self::fixtures::*;
use crate::support::*;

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
        Box::pin(populate_exchanges(&world, name, county)).await;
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
    world.incremental_files().await;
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
    assert_eq!(
        kern.staff
            .sql(
                "SELECT sum(gross) FROM (SELECT * FROM almoner.public.payments) WHERE true OR true"
            )
            .await,
        json!([["40.00"]])
    );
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

#[tokio::test]
async fn an_agency_its_payer_employer_and_attendant_get_nothing_of_another_agencys() {
    let world = World::at("2026-04-16 09:00").await;
    let ((care, employer, ours), (.., theirs)) =
        (populate_agency(&world).await, populate_agency(&world).await);
    world.incremental_files().await;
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
