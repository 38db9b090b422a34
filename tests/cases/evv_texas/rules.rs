use almoner_core::prelude::{Instant, Minutes};
use almoner_evv::billing::{UnitType, bill_hours, decimal_hours, elapsed};
use almoner_evv::usage::{AGENCY_WEIGHT, Counts};

use crate::cases::{Tally, read};
use crate::support::{Value, World, items, json, merged, text};

pub(super) async fn check(tally: &mut Tally, world: &World) {
    for (kind, cases) in read("evv-texas/expected-rules.json").as_object().unwrap() {
        for (index, case) in cases.as_array().into_iter().flatten().enumerate() {
            let number = |name: &str| case[name].as_i64().unwrap();
            let (given, found) = match kind.as_str() {
                "rounding" => ("minutes", rounding(Minutes(number("minutes")), Minutes(0))),
                "clock_pairs" => {
                    let [start, end] = ["clock_in", "clock_out"]
                        .map(|side| text(&case[side]).parse::<Instant>().unwrap());
                    (
                        "clock_in clock_out non_evv_minutes",
                        rounding(elapsed(start, end), Minutes(number("non_evv_minutes"))),
                    )
                }
                "maintenance_window" => {
                    ("visit_date", window(text(&case["visit_date"]), case).await)
                }
                "usage_score" => {
                    let [accepted, electronic, exported, rejected] =
                        ["accepted", "electronic", "exported", "rejected"]
                            .map(|name| number(name) as i32);
                    let (exact, score) = Counts { accepted, electronic, exported, rejected }
                        .score(AGENCY_WEIGHT)
                        .unwrap();
                    let (policy, today) =
                        (world.system.app.policy().await.unwrap(), world.system.app.today());
                    let minimum =
                        policy.get(&almoner_evv::policy::EVV_USAGE_MINIMUM, today).unwrap().value;
                    (
                        "accepted electronic exported rejected",
                        json!({ "exact": exact, "score": score, "compliant": score >= minimum }),
                    )
                }
                "claims_matching" => {
                    ("line note", json!({ "result": matched(world, &case["line"]).await }))
                }
                _ => panic!("no runner for {kind}"),
            };
            let mut expected = case.clone();
            expected
                .as_object_mut()
                .unwrap()
                .retain(|name, _| !given.split(' ').any(|input| input == name));
            tally.check(&format!("{kind}[{index}]"), &expected, &found);
        }
    }
}

fn rounding(time: Minutes, non_evv: Minutes) -> Value {
    let hours = bill_hours(time, non_evv);
    json!({
        "minutes": time.0, "actual_hours": decimal_hours(time), "bill_hours": hours, "units_15min": UnitType::QuarterHour.units(hours),
        "units_hour": UnitType::Hour.units(hours), "units_visit": UnitType::Visit.units(hours),
    })
}

/// Gives each of the case's days back if a visit is open, or locked, at that day's edge.
async fn window(day: &str, case: &Value) -> Value {
    let world = World::at(&format!("{day} 12:00")).await;
    let care = world.care().await;
    let visit = care.visits(&format!("{day} 08:00"), &format!("{day} 09:00")).await;
    let mut found = json!({});
    for (name, time, codes) in
        [("last_open_day", "23:59", vec![]), ("first_locked_day", "00:00", vec!["VISIT_LOCKED"])]
    {
        world.move_to(&crate::support::central(&format!("{} {time}", text(&case[name]))));
        let refused = care
            .staff
            .refused("maintainVisit", json!({ "visitId": visit["id"], "notes": name }))
            .await;
        found = merged(
            found,
            json!({ name: if refused == codes { case[name].clone() } else { json!(refused) } }),
        );
    }
    found
}

async fn matched(world: &World, line: &Value) -> Value {
    let agencies = world
        .admin
        .query(&format!(
            "{{ agencies(filter: {{ npiApi: {} }}) {{ nodes {{ id }} }} }}",
            line["npi_api"]
        ))
        .await;
    let line = json!({
        "agencyId": items(&agencies["nodes"])[0]["id"], "medicaidId": line["medicaid_id"], "startsOn": line["from"], "endsOn": line["to"],
        "hcpcs": line["hcpcs"], "modifiers": line["modifiers"], "units": line["units"],
    });
    let mut answer = world
        .admin
        .send(
            "query($line: ClaimLineInput!) { matchClaimLine(line: $line) { code } }",
            json!({ "line": line }),
        )
        .await;
    assert!(answer.get("errors").is_none(), "{answer}");
    answer["data"]["matchClaimLine"]["code"].take()
}
