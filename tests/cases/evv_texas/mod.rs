mod reference;
mod reports;
mod rules;

use almoner_evv::texas::{LAYOUT, edit_numbers};

use super::{Tally, bytes, read};
use crate::support::{Value, World, each, items, json, text};

#[tokio::test]
async fn evv_texas() {
    let (mut tally, reference) = (Tally::default(), read("evv-texas/reference.json"));
    check_layout(&mut tally);
    let world = reference::load(&reference).await;
    check_file(&mut tally, &world).await;
    world.admin.load("evv-texas-pending", bytes("evv-texas/pending.txt")).await;
    reference::load_non_evv_time(&world, &reference).await;
    rules::check(&mut tally, &world).await;

    world.move_to(&format!("{}T18:00:00Z", text(&reference["generated_date"])));
    world.admin.snapshot().await;
    reports::check(&mut tally, &world).await;
    check_whole_files(&mut tally, &world).await;
    tally.finish("evv_texas");
}

fn check_layout(tally: &mut Tally) {
    let layout = read("evv-texas/layout.json");
    let fields = LAYOUT.iter().map(|field| json!([field.position, field.name, field.length]));
    let expected = items(&layout["fields"])
        .iter()
        .map(|field| json!([field["position"], field["name"], field["length"]]));
    tally.check("fields", &expected.collect(), &fields.collect());
    tally.check("edit numbers", &each(&layout["edits"], "id"), &json!(edit_numbers()));
}

async fn check_file(tally: &mut Tally, world: &World) {
    let (expected, file) = (read("evv-texas/expected.json"), bytes("evv-texas/visits.txt"));
    let import = world.admin.load("evv-texas", file.clone()).await;
    let findings = "{ texasFiles { nodes { accepted findings(filter: { isRejected: true }, first: 500) { nodes { line failures { edit message } } } } } }";
    let loaded = world.admin.query(findings).await["nodes"][0].take();
    let findings = items(&loaded["findings"]["nodes"]);
    for row in items(&expected["rows"]) {
        let found = findings.iter().find(|found| found["line"] == row["line"]);
        let edits = found.map_or(json!([]), |found| each(&found["failures"], "edit"));
        tally.check(
            &format!("line {}", row["line"]),
            &json!([row["accepted"], row["edits"]]),
            &json!([found.is_none(), edits]),
        );
    }

    let failures = findings.iter().flat_map(|found| items(&found["failures"]));
    let edits: std::collections::BTreeSet<_> =
        failures.map(|failure| text(&failure["edit"])).collect();
    let visits = world.admin.query("{ visits(filter: { status: VERIFIED }, first: 500) { nodes { number texasFields { value } } } }").await;
    let summary = json!({
        "rows": import["rows"], "accepted_rows": loaded["accepted"], "rejected_rows": import["rejected"],
        "live_visits": items(&visits["nodes"]).len(), "distinct_row_edits": edits.len(),
    });
    tally.check("summary", &expected["summary"], &summary);

    // Each visit holds its last accepted line, value for value.
    let lines: Vec<_> = str::from_utf8(&file).unwrap().lines().collect();
    for visit in items(&visits["nodes"]) {
        let row = items(&expected["rows"])
            .iter()
            .rfind(|row| row["accepted"] == true && row["visit_id"] == visit["number"]);
        let line = lines[row.unwrap()["line"].as_u64().unwrap() as usize - 1];
        tally.check(
            text(&visit["number"]),
            &line.split('|').map(str::trim).collect(),
            &each(&visit["texasFields"], "value"),
        );
    }
}

async fn check_whole_files(tally: &mut Tally, world: &World) {
    let mut cases = items(&read("evv-texas/expected.json")["file_edits"]).to_vec();
    cases.sort_by_key(|case| std::cmp::Reverse(case["max_bytes"].as_u64().unwrap_or(u64::MAX)));
    for case in cases {
        if let Some(limit) = case["max_bytes"].as_u64() {
            world.policy("evv_largest_file", "", &limit.to_string()).await;
        }
        let import = world
            .admin
            .upload("evv-texas", bytes(&format!("evv-texas/{}", text(&case["file"]))), json!({}))
            .await;
        let edits = items(&import["problems"])
            .iter()
            .map(|problem| text(&problem["message"]).split(':').next());
        tally.check(
            text(&case["file"]),
            &json!(["REFUSED", case["edits"]]),
            &json!([import["status"], edits.collect::<Value>()]),
        );
    }
}
