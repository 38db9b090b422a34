//! Each file is posted over HTTP, and its status is asked for as a vendor would.

use std::collections::HashMap;

use super::{Tally, bytes, partner_visit, read, without};
use crate::support::{Value, World, items, json, text};

/// Whether an answer gives a record back as it was sent, and with which code.
fn echoed(answer: &Value, sent: &Value) -> Option<Value> {
    let echo = answer["data"]
        .as_array()?
        .iter()
        .find(|echo| without(echo, &["ErrorCode", "ErrorMessage"]) == *sent)?;
    assert!(!text(&echo["ErrorMessage"]).is_empty());
    Some(echo["ErrorCode"].clone())
}

#[tokio::test]
async fn evv_sandata() {
    let (world, cases, mut tally) =
        (World::at("2026-04-01 09:00").await, read("evv-sandata/expected.json"), Tally::default());
    let mut vendors = HashMap::new();
    for (number, account) in cases["accounts"].as_object().unwrap() {
        let service = |row: &Value| json!({ "payer": row[0], "program": row[1], "code": row[2], "modifiers": row[3] });
        let settings = json!({
        "profile": text(&account["profile"]).to_uppercase().replace('-', "_"), "providerQualifier": account["ProviderQualifier"], "providerId": account["ProviderID"],
        "services": account["services"].as_array().map(|rows| rows.iter().map(service).collect::<Value>()),
        });
        vendors
            .insert(number.as_str(), world.vendor(&world.agency().await, number, settings).await);
    }
    for step in items(&cases["steps"]) {
        let (vendor, route, file) = (
            &vendors[text(&step["account"])],
            text(&step["route"]),
            format!("evv-sandata/{}", text(&step["file"])),
        );
        assert_eq!(step["headers"], json!({ "Account": vendor.number }));
        let posted = vendor.post(route, bytes(&file)).await;
        world.receive().await;
        let (last, stored, sent) = (
            vendor.status(route, &posted).await,
            world.admin.partner_records(&posted["id"]).await,
            read(&file),
        );
        let whole = json!({ "post_status": posted["status"], "final": last, "request_rejected": stored["failure"]["reason"] });
        tally.check(
            &file,
            &without(step, &["file", "account", "route", "headers", "why", "records"]),
            &whole,
        );
        assert_eq!(items(&stored["records"]).len(), items(&step["records"]).len(), "{file}");
        for (index, (expected, record)) in
            items(&step["records"]).iter().zip(items(&stored["records"])).enumerate()
        {
            let code = echoed(&last, &sent[index]);
            let actual = json!({
            "index": index, "result": if code.is_some() { "reject" } else { "accept" }, "ErrorCode": code, "stage": if echoed(&posted, &sent[index]).is_some() { 1 } else { 2 },
            "reason": record["rejection"]["reason"], "field": record["rejection"]["field"], "history": record["status"] == "HISTORY", "visit": partner_visit(&record["visitState"]),
            });
            tally.check(&format!("{file}[{index}]"), &without(expected, &["why"]), &actual);
        }
    }
    tally.finish("evv-sandata");
}
