//! One Almoner sends to another, on loopback.

use std::io::{BufRead, BufReader};
use std::time::Duration;

use almoner_core::prelude::Date;
use tokio::process::Child;

use crate::support::{
    Care, Client, LANDLINE, PARTNER_PASSWORD, Value, World, central, each, hha_file, hha_row, home,
    items, json, merged, text,
};

const TAX_ID: &str = "000000101";

struct Pair {
    sender: World,
    care: Care,
    receiver: World,
    theirs: Care,
}

/// Both know the same member.
async fn pair() -> Pair {
    let (sender, receiver) =
        (World::at("2026-04-16 09:00").await, World::at("2026-04-20 09:00").await);
    let mut both = Vec::new();
    for world in [&sender, &receiver] {
        let care = world
            .care_by(
                &world.agency().await,
                &world.payer().await,
                None,
                json!({ "medicaidId": "900000777", "address": home() }),
            )
            .await;
        world.hha_account(&care.agency, &care.payer, TAX_ID).await;
        both.push(care);
    }
    let [care, theirs] = <[Care; 2]>::try_from(both).ok().unwrap();
    receiver.vendor(&theirs.agency, "10001", json!({})).await;
    receiver.stop_workers();
    // Its own process keeps the real date, on which these accounts have long gone unused.
    receiver.policy("unused_account_days", "", "36500").await;
    std::fs::write(
        sender.system.app.folder("secrets").unwrap().join("AGGREGATOR"),
        PARTNER_PASSWORD,
    )
    .unwrap();
    // This stands for the job that mirrors the folders over SFTP.
    std::os::unix::fs::symlink(
        receiver.store.data_dir().join("hhaexchange").join(TAX_ID),
        sender.system.app.folder("outbound/hhaexchange").unwrap().join("there"),
    )
    .unwrap();
    Pair { sender, care, receiver, theirs }
}

impl Pair {
    /// With a `base` it is a Sandata destination there, and otherwise an HHAeXchange one.
    async fn point(&self, base: Option<&str>, more: Value) {
        let format = match base {
            Some(base) => {
                json!({ "sandata": { "baseUrl": base, "account": "10001", "username": "10001", "secretName": "AGGREGATOR", "rules": { "profile": "GENERIC", "providerQualifier": "MedicaidID", "providerId": "Q000101" } } })
            }
            None => {
                json!({ "hhaexchange": { "taxId": TAX_ID, "rules": { "timeZone": "America/Chicago", "payers": [{ "number": "100", "payerCode": self.care.payer.code }] } } })
            }
        };
        let usual = json!({ "agencyId": self.care.agency.id, "name": "there", "startsOn": "2024-01-01", "reasons": [{ "code": "110", "action": "10" }] });
        self.sender
            .admin
            .does("recordDestination", merged(merged(usual, format), more), "destination { id }")
            .await;
    }

    async fn record_ssn(&self) {
        let known =
            self.care.staff.node(&self.care.attendant["id"], "Attendant { employeeId }").await;
        let attendant = json!({ "agencyId": self.care.agency.id, "employeeId": known["employeeId"], "firstName": "Ada", "lastName": "Worker", "lastFour": "0555", "ssn": "900000555", "startsOn": "2020-01-01" });
        self.care.staff.does("recordAttendant", attendant, "attendant { id }").await;
    }

    /// Both ends work until nothing is on its way.
    async fn settle(&self) {
        for _ in 0..8 {
            self.sender.send_visits().await;
            self.receiver.receive().await;
            let clock = &self.receiver.system.app.clock;
            clock.stop_at(clock.now().plus_seconds(5));
            self.receiver.receive().await;
        }
    }

    async fn standing(&self, visit: &Value) -> Value {
        self.care
            .staff
            .node(&visit["id"], "Visit { deliveries { id status reason isWithdrawal } }")
            .await["deliveries"][0]
            .take()
    }

    async fn count(&self, statuses: &str) -> Value {
        self.care.staff.query(&format!("{{ deliveries(filter: {{ feed: VISITS, statuses: [{statuses}] }}) {{ totalCount }} }}")).await["totalCount"].take()
    }

    /// The receiver as a process of its own, and its address.
    fn serve(&self) -> (Child, String) {
        let mut server = tokio::process::Command::from(self.receiver.store.command(&[
            "serve",
            "--listen",
            "127.0.0.1:0",
        ]))
        .kill_on_drop(true)
        .spawn()
        .unwrap();
        let printed = std::fs::File::from(server.stderr.take().unwrap().into_owned_fd().unwrap());
        let mut printed = BufReader::new(printed).lines().map_while(Result::ok);
        let base = printed
            .find_map(|line| Some(line.strip_prefix("Serving on ")?.replace("/graphql", "")))
            .unwrap();
        std::thread::spawn(move || printed.for_each(|line| eprintln!("receiver: {line}")));
        (server, base)
    }
}

/// All that both formats carry of the verified visits.
async fn verified(staff: &Client) -> Value {
    let punch = "{ at method location coordinates { latitude longitude } device }";
    let selection = format!(
        "status member {{ medicaidId }} attendant {{ employeeId }} serviceDate startedAt endedAt minutes units edited service {{ procedureCode modifiers }} clockIn {punch} clockOut {punch}"
    );
    let visits = staff
        .query(&format!("{{ visits(order: OLDEST, first: 500) {{ nodes {{ {selection} }} }} }}"))
        .await;
    items(&visits["nodes"]).iter().filter(|visit| visit["status"] == "VERIFIED").cloned().collect()
}

async fn killed_midway(is_sandata: bool) {
    const EARLIER: i64 = 450;
    let pair = pair().await;
    let Pair { sender, care, receiver, theirs } = &pair;
    let days = (0..EARLIER).map(|day| "2025-01-01".parse::<Date>().unwrap().plus_days(day));
    let rows: Vec<_> = days
        .map(|day| {
            hha_row(
                TAX_ID,
                &day.to_string(),
                "900000777",
                [&format!("{day} 08:00"), &format!("{day} 10:15")],
            )
        })
        .collect();
    assert_eq!(
        care.staff.hha_upload("VISITS_000000101_20260416080000.CSV", hha_file(&rows)).await["added"],
        EARLIER
    );
    pair.record_ssn().await;
    care.visits("2026-04-13 08:00", "2026-04-13 10:00").await;
    care.visits_with(
        "2026-04-14 08:00",
        "2026-04-14 09:30",
        json!({ "method": "PHONE", "device": LANDLINE, "coordinates": null }),
    )
    .await;
    let corrected = care.visits("2026-04-15 08:00", "2026-04-15 11:00").await;
    care.maintains(&corrected, json!({ "endedAt": central("2026-04-15 10:30") })).await;

    let (mut server, base) = pair.serve();
    pair.point(is_sandata.then_some(&base), json!({})).await;
    let progress = async || {
        let batches =
            receiver.admin.query("{ partnerBatches { nodes { feed status accepted } } }").await;
        items(&batches["nodes"])
            .iter()
            .find(|batch| batch["feed"] == "VISITS" && batch["accepted"] != 0)
            .cloned()
    };
    let until = async |is_done: &dyn Fn(Option<Value>, Value) -> bool| {
        let waiting = async {
            loop {
                sender.send_visits().await;
                for _ in 0..10 {
                    if is_done(progress().await, pair.count("ACCEPTED").await) {
                        return;
                    }
                    tokio::time::sleep(Duration::from_millis(50)).await;
                }
            }
        };
        tokio::time::timeout(Duration::from_secs(240), waiting).await.unwrap();
    };
    until(&|batch, _| batch.is_some()).await;
    server.kill().await.unwrap();
    assert_eq!(progress().await.unwrap()["status"], "QUEUED");
    sender.send_visits().await;
    assert_eq!(pair.count("SENT").await, EARLIER + 3);
    assert_eq!(
        care.staff.query("{ destinations { nodes { trouble } } }").await["nodes"][0]["trouble"]
            .is_string(),
        is_sandata
    );

    let (_server, base) = pair.serve();
    pair.point(is_sandata.then_some(&base), json!({})).await;
    until(&|_, accepted| accepted == EARLIER + 3).await;
    let (sent, received) = (verified(&care.staff).await, verified(&theirs.staff).await);
    assert_eq!(
        (items(&sent).len() as i64, items(&received).len()),
        (EARLIER + 3, items(&sent).len())
    );
    items(&sent)
        .iter()
        .zip(items(&received))
        .for_each(|(sent, received)| assert_eq!(sent, received));
    assert_eq!(
        theirs.staff.query("{ partnerRecords(filter: { status: REJECTED }) { totalCount } }").await
            ["totalCount"],
        0
    );
}

#[tokio::test]
async fn sandata_visits_all_arrive_once_though_the_receiver_is_killed_midway() {
    killed_midway(true).await;
}

#[tokio::test]
async fn hhaexchange_visits_all_arrive_once_though_the_receiver_is_killed_midway() {
    killed_midway(false).await;
}

#[tokio::test]
async fn a_correction_and_a_cancellation_follow_a_visit_in_each_format() {
    for (is_sandata, withdrawn) in [(true, "OMITTED"), (false, "CANCELLED")] {
        let pair = pair().await;
        let (care, theirs) = (&pair.care, &pair.theirs.staff);
        pair.point(is_sandata.then_some(&pair.receiver.anonymous.base), json!({})).await;
        let visit = care.visits("2026-04-14 08:00", "2026-04-14 10:00").await;
        care.clocks("IN", "2026-04-16 08:00", json!({})).await;
        pair.settle().await;
        let first = pair.standing(&visit).await;
        let expected = if is_sandata {
            (json!("ACCEPTED"), Value::Null)
        } else {
            (json!("HELD"), json!("Caregiver SSN is required"))
        };
        assert_eq!((first["status"].clone(), first["reason"].clone()), expected);

        pair.record_ssn().await;
        care.maintains(&visit, json!({ "startedAt": central("2026-04-14 08:30") })).await;
        pair.settle().await;
        assert_eq!(
            (verified(theirs).await, each(&verified(theirs).await, "minutes")),
            (verified(&care.staff).await, json!([90]))
        );
        let shipments = care.staff.query("{ shipments { totalCount } }").await;
        pair.settle().await;
        assert_eq!(care.staff.query("{ shipments { totalCount } }").await, shipments);

        care.staff
            .does(
                "cancelVisit",
                json!({ "visitId": visit["id"], "reason": "It never happened" }),
                "visit { id }",
            )
            .await;
        pair.settle().await;
        assert_eq!(
            pair.standing(&visit).await,
            json!({ "id": first["id"], "status": "ACCEPTED", "reason": null, "isWithdrawal": true })
        );
        assert_eq!(
            theirs.query("{ visits { nodes { status } } }").await["nodes"],
            json!([{ "status": withdrawn }])
        );
    }
}

#[tokio::test]
async fn a_rejection_says_why_and_a_lost_answer_is_made_good() {
    let pair = pair().await;
    let visit = pair.care.visits("2026-04-14 08:00", "2026-04-14 10:00").await;
    pair.receiver
        .vendor(
            &pair.theirs.agency,
            "10001",
            json!({ "services": [{ "payer": "THEIRS", "code": "FHSA" }] }),
        )
        .await;
    let base = Some(pair.receiver.anonymous.base.as_str());
    pair.point(base, json!({})).await;
    pair.settle().await;
    let rejected = pair.standing(&visit).await;
    assert!(
        rejected["status"] == "REJECTED"
            && text(&rejected["reason"]).contains("S5125 U5 is not one of"),
        "{rejected}"
    );

    pair.point(base, json!({ "services": [{ "hcpcs": "S5125", "modifiers": "U5", "partner": { "payer": "THEIRS", "code": "FHSA" } }] })).await;
    pair.care
        .staff
        .does("resendDelivery", json!({ "deliveryId": rejected["id"] }), "delivery { id }")
        .await;
    pair.sender.send_visits().await;
    // As if the sender had died between the request and its answer.
    let tx =
        pair.sender.system.app.begin(&almoner_core::prelude::Actor::system("test")).await.unwrap();
    let forget = "UPDATE shipments SET status = 'UNSENT', name = NULL WHERE status = 'AWAITING'";
    assert_eq!(
        sea_orm::ConnectionTrait::execute_unprepared(tx.db(), forget)
            .await
            .unwrap()
            .rows_affected(),
        1
    );
    tx.commit_housekeeping().await.unwrap();
    pair.settle().await;
    assert_eq!(pair.standing(&visit).await["status"], "ACCEPTED");
    let received =
        pair.theirs.staff.query("{ visits { nodes { version service { procedureCode } } } }").await;
    assert_eq!(
        received["nodes"],
        json!([{ "version": 1, "service": { "procedureCode": "FHSA" } }])
    );
}

#[tokio::test]
async fn tennessee_needs_the_ssn_and_gets_no_attestation_that_the_agency_has_not_made() {
    let pair = pair().await;
    let visit = pair.care.visits("2026-04-14 08:00", "2026-04-14 10:00").await;
    pair.receiver.vendor(&pair.theirs.agency, "10001", json!({ "profile": "TN" })).await;
    let settings = |acknowledges: &[i32]| {
        json!({
        "sandata": {
        "baseUrl": pair.receiver.anonymous.base, "account": "10001", "username": "10001", "secretName": "AGGREGATOR", "acknowledges": acknowledges,
        "rules": { "profile": "TN", "providerQualifier": "MedicaidID", "providerId": "Q000101" },
        },
        "services": [{ "hcpcs": "S5125", "modifiers": "U5", "partner": { "payer": "TNBCT", "program": "HHCS", "code": "FHSA" } }],
        "reasons": [{ "code": "999" }],
        })
    };
    let there = async || {
        pair.theirs
            .staff
            .query("{ partnerVisits { nodes { state { status openExceptions } } } }")
            .await["nodes"][0]["state"]
            .take()
    };
    pair.point(Some(""), settings(&[])).await;
    pair.settle().await;
    let held = pair.standing(&visit).await;
    assert!(
        held["status"] == "HELD" && text(&held["reason"]).contains("EmployeeSSN is required"),
        "{held}"
    );
    pair.record_ssn().await;
    pair.settle().await;
    assert_eq!(there().await, json!({ "status": "INCOMPLETE", "openExceptions": [28, 39, 40] }));
    pair.point(Some(""), settings(&[28, 39, 40])).await;
    pair.care
        .staff
        .does("resendDelivery", json!({ "deliveryId": held["id"] }), "delivery { id }")
        .await;
    pair.settle().await;
    assert_eq!(there().await, json!({ "status": "VERIFIED", "openExceptions": [] }));
}

#[tokio::test]
async fn a_night_goes_as_two_rows_and_an_overdue_file_is_not_sent_again() {
    let pair = pair().await;
    pair.point(None, json!({})).await;
    let loads = async |stamp: &str, end: &str| {
        let row = hha_row(TAX_ID, "S1", "900000777", ["2026-04-13 22:00", end]);
        pair.care
            .staff
            .hha_upload(&format!("VISITS_000000101_{stamp}.CSV"), hha_file(&[row]))
            .await;
    };
    loads("20260416080000", "2026-04-14 06:00").await;
    pair.sender.send_visits().await;
    pair.sender.move_to("2026-04-18 10:00");
    pair.sender.send_visits().await;
    assert_eq!(
        pair.care.staff.query("{ shipments { nodes { isOverdue attempts } } }").await["nodes"],
        json!([{ "isOverdue": true, "attempts": 1 }])
    );
    pair.settle().await;
    assert_eq!(each(&verified(&pair.theirs.staff).await, "minutes"), json!([120, 360]));
    loads("20260416090000", "2026-04-13 23:30").await;
    pair.settle().await;
    assert_eq!(each(&verified(&pair.theirs.staff).await, "minutes"), json!([90]));
}
