//! Each file is uploaded, and its response file is read as a vendor's program reads it.

use super::{Tally, bytes, partner_visit, read, without};
use crate::support::{World, items, json, text};

#[tokio::test]
async fn evv_hhaexchange() {
    let (world, cases, mut tally) = (
        World::at("2026-04-01 09:00").await,
        read("evv-hhaexchange/expected.json"),
        Tally::default(),
    );
    let (agency, account, mut linked) = (world.agency().await, &cases["account"], Vec::new());
    world.policy("medicaid_id_digits", "", "0").await;
    for (number, payer) in account["payers"].as_object().unwrap() {
        let id = world
            .admin
            .does(
                "recordPayer",
                json!({ "code": number, "name": number, "isManagedCare": false }),
                "payer { id }",
            )
            .await["id"]
            .take();
        linked.push(json!({ "number": number, "profile": text(&payer["profile"]).to_uppercase(), "services": payer["services"] }));
        for member in items(&account["members"]).iter().filter(|member| member["payer"] == **number)
        {
            let profile = json!({ "agencyId": agency.id, "medicaidId": member["medicaid_number"], "firstName": "Any", "lastName": "Name", "birthDate": "1940-01-01", "startsOn": "2020-01-01" });
            let member = agency.user.does("recordMember", profile, "member { id }").await;
            agency
                .user
                .does(
                    "recordEligibility",
                    json!({ "memberId": member["id"], "payerId": id, "startsOn": "2020-01-01" }),
                    "member { id }",
                )
                .await;
        }
    }
    let settings = json!({ "agencyId": agency.id, "number": account["tax_id"], "hhaexchange": { "timeZone": account["time_zone"], "payers": linked } });
    world.admin.does("recordPartnerAccount", settings, "account { id }").await;

    for step in items(&cases["steps"]) {
        let name = text(&step["file"]);
        let import = agency.user.hha_upload(name, bytes(&format!("evv-hhaexchange/{name}"))).await;
        let stored = agency.user.partner_records(&step["file"]).await;
        let response = match stored["download"].is_null() {
            true => String::new(),
            false => String::from_utf8(agency.user.download(&stored).await).unwrap(),
        };
        let rows: Vec<Vec<_>> = response
            .split_terminator("\r\n")
            .map(|line| line[1..line.len() - 1].split("\",\"").collect())
            .collect();
        assert!(rows.iter().all(|row| row.len() == rows[0].len()));
        let whole = json!({ "response_file": stored["download"]["fileName"], "response_columns": rows.first().map(Vec::len), "file_rejected": stored["failure"]["reason"] });
        tally.check(name, &without(step, &["file", "why", "records"]), &whole);
        for (index, expected) in items(&step["records"]).iter().enumerate() {
            let (record, row) = (&stored["records"][index], rows.get(index + 1));
            let actual = match row {
                Some(row) => json!({
                "row": index + 1, "schedule_id": row[16], "result": if row[97] == "Success" { "accept" } else { "reject" }, "status_code": row[96],
                "reason": record["rejection"]["reason"], "column": record["rejection"]["field"], "visit": partner_visit(&record["visitState"]),
                }),
                None => {
                    let applied = agency
                        .user
                        .query(&format!(
                            "{{ partnerVisits(filter: {{ key: {} }}) {{ totalCount }} }}",
                            expected["schedule_id"]
                        ))
                        .await;
                    assert_eq!(
                        (&import["status"], &applied["totalCount"]),
                        (&json!("REFUSED"), &json!(0))
                    );
                    json!({ "row": index + 1, "schedule_id": expected["schedule_id"], "result": "reject", "reason": stored["failure"]["reason"] })
                }
            };
            tally.check(
                &format!("{name} row {}", index + 1),
                &without(expected, &["why"]),
                &actual,
            );
        }
    }
    tally.finish("evv-hhaexchange");
}
