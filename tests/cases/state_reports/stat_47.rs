use std::collections::{BTreeSet, HashMap};

use almoner_core::prelude::{Date, Month};
use almoner_warehouse::reports::Report;

use super::{Files, Tally, cells, list};
use crate::support::{Client, Value, World, json, text};

pub async fn check(stat_47: &Value, tally: &mut Tally) {
    let year = stat_47["ffy"].as_i64().unwrap() as i32;
    let world = World::at(&format!("{year}-10-15 09:00")).await;
    files(list(&stat_47["people"]), year).load(&world.admin).await;

    for quarter in 1..=4 {
        let period = format!("{year}-Q{quarter}");
        let told = [("quarter", period.as_str())];
        let is_due = |expected: &&Value| expected["quarter"] == quarter;
        let run = world.admin.report("stat_47_flat", "JSON", &told).await;
        let flat: Vec<Value> = serde_json::from_slice(&world.admin.download(&run).await).unwrap();
        let mut failed = BTreeSet::new();
        for expected in list(&stat_47["expected"]["reports"]).iter().filter(is_due) {
            let row = flat.iter().find(|row| row["county_code"] == expected["county"]).unwrap();
            let cell = |cell: usize| {
                (
                    format!("cell_{cell}"),
                    expected["cells"].get(cell.to_string()).cloned().unwrap_or(json!(0)),
                )
            };
            tally.check(
                &format!("STAT 47 Q{quarter} county {}", expected["county"]),
                &(1..=270).map(cell).collect(),
                row,
            );
            failed.extend(list(&expected["failed_edits"]).iter().map(text));
        }
        let edits = list(&run["failedChecks"])
            .iter()
            .map(|check| text(&check["description"]).split(':').next().unwrap());
        tally.compare(
            &format!("STAT 47 Q{quarter} edits"),
            &json!(failed),
            &json!(edits.collect::<BTreeSet<_>>()),
        );

        for expected in list(&stat_47["expected"]["fns_583"]).iter().filter(is_due) {
            let found = worksheet(quarter, list(&world.admin.report_rows("fns_583", &told).await));
            tally.check(&format!("FNS-583 Q{quarter}"), expected, &found);
            if quarter == 4 {
                tally.check("FNS-583 for the year", &stat_47["expected"]["fns_583_annual"], &found);
            }
        }
    }
    let counted = counted_in(&world.admin, year).await;
    for (person, expected) in stat_47["expected"]["counted_in"].as_object().unwrap() {
        let expected: BTreeSet<_> = list(expected).iter().map(text).collect();
        tally.check(
            person,
            &json!(expected),
            &json!(counted.get(person).cloned().unwrap_or_default()),
        );
    }
}

pub async fn check_published(reports: &[Value], tally: &mut Tally) {
    let world = World::at("2026-01-15 09:00").await;
    world.admin.snapshot().await;
    for published in reports {
        let failed = failed_edits(&world.admin, list(&published["cells_1_to_270"])).await;
        tally.check(text(&published["source"]), &published["expected_failed_edits"], &failed);
    }
}

fn files(people: &[Value], year: i32) -> Files {
    let mut files = Files::with(&[
        ("clients", "county,cin,first_name,last_name,birth_date"),
        ("assistance-cases", "county,case_number,cin"),
        (
            "program-persons",
            "county,case_number,cin,program,status,role,assistance,funding,aid_begins_on,starts_on,ends_on",
        ),
        ("work-registrations", "cin,program,reason,status,starts_on,ends_on"),
        ("work", "cin,reference,kind,type_code,starts_on"),
        ("work-hours", "cin,reference,month,total"),
        ("abawd-history", "cin,month,status,time_limit_status"),
    ]);
    let october = Date::new(year - 1, 10, 1).unwrap().month();
    for (number, person) in (1..).zip(people) {
        let cin = text(&person["id"]);
        for span in list(&person["calfresh"]) {
            let county = text(&span["county"]);
            files.add("clients", format!("{county},{cin},Kit,Sample,1990-01-01"));
            files.add("assistance-cases", format!("{county},{number},{cin}"));
            let fields =
                ["program", "status", "role", "assistance", "funding", "begin", "begin", "end"];
            files.add(
                "program-persons",
                format!("{county},{number},{cin},{}", cells(span, &fields)),
            );
        }
        for span in list(&person["work_registration"]) {
            let reason = if span["status"] == "EXEMPT" { "STUDENT" } else { "" };
            files.add(
                "work-registrations",
                format!("{cin},CFWR,{reason},{}", cells(span, &["status", "begin", "end"])),
            );
        }
        for (reference, activity) in list(&person["activities"]).iter().enumerate() {
            files.add(
                "work",
                format!(
                    "{cin},{reference},{},{},2000-01-01",
                    text(&activity["program"]),
                    text(&activity["type"])
                ),
            );
            for (month, total) in activity["hours"].as_object().unwrap() {
                files.add("work-hours", format!("{cin},{reference},{month},{}", text(total)));
            }
        }
        for month in (0..12).map(|offset| october.plus(offset)) {
            let end = |value: &Value| text(value).parse::<Month>().unwrap();
            let is_abawd = list(&person["ab_months"])
                .iter()
                .any(|range| (end(&range[0])..=end(&range[1])).contains(&month));
            let is_discretionary = list(&person["discretionary_months"]).contains(&json!(month));
            let (status, clock) = (
                if is_abawd { "AB" } else { "EA" },
                if is_discretionary { "DISCRETIONARY" } else { "" },
            );
            files.add("abawd-history", format!("{cin},{month},{status},{clock}"));
        }
    }
    files
}

/// Each CIN's "month item", from the drill-down of the lines that count people directly.
async fn counted_in(admin: &Client, year: i32) -> HashMap<String, BTreeSet<String>> {
    let mut counted: HashMap<_, BTreeSet<_>> = HashMap::new();
    for quarter in 1..=4 {
        let rows = admin
            .report_rows("stat_47_detail", &[("quarter", &format!("{year}-Q{quarter}"))])
            .await;
        for row in list(&rows).iter().filter(|row| {
            text(&row["item"]).trim_end_matches(['a', 'b']).parse().ok()
                == row["counted_item"].as_i64()
        }) {
            let is_total = (4..=23).contains(&text(&row["item"]).parse().unwrap_or(0));
            if !is_total {
                let line = format!("{} {}", text(&row["month"]), text(&row["item"]));
                counted.entry(text(&row["cin"]).to_owned()).or_default().insert(line);
            }
        }
    }
    counted
}

fn worksheet(quarter: i32, rows: &[Value]) -> Value {
    let mut found = json!({ "quarter": quarter, "line_1": rows[0]["total"] });
    for row in &rows[1..5] {
        found[format!("line_{}", text(&row["line"]))] = json!({
            "months": [row["month_1"], row["month_2"], row["month_3"]],
            "quarter": row["total"],
            "year_to_date": row["year_to_date"],
        });
    }
    for (item, pair) in (4..).zip(rows[5..].chunks(2)) {
        let pair = json!([pair[0]["year_to_date"], pair[1]["year_to_date"]]);
        match item {
            4 => found["individuals"] = pair,
            _ => found["by_component"][item.to_string()] = pair,
        }
    }
    found
}

/// Runs the report's own edits over the cells of a filed one.
async fn failed_edits(admin: &Client, cells: &[Value]) -> Value {
    let lines = (1..=27).flat_map(|item| {
        let lines: &[&str] = if (4..=23).contains(&item) { &["", "a", "b"] } else { &[""] };
        lines.iter().map(move |line| (item, line))
    });
    let figures = (lines.zip(cells.chunks(4)))
        .map(|((item, line), cells)| {
            format!(
                "('00', {item}, '{line}', {}, {}, {}, {})",
                cells[0], cells[1], cells[2], cells[3]
            )
        })
        .chain(
            [28, 29]
                .map(|item| format!("('00', {item}, '', NULL, NULL, NULL, {})", cells[240 + item])),
        );
    let steps = Report::find("stat_47").unwrap().steps;
    let edits = steps.iter().find(|step| step.name == "edits").unwrap().sql;
    let sql = format!(
        "WITH figures AS (SELECT * FROM (VALUES {}) AS filed (county_code, item, line, month_1, month_2, month_3, total))
        SELECT DISTINCT edit FROM (\n{}\n) WHERE holds IS NOT TRUE AND edit <> 'W4' ORDER BY edit",
        figures.collect::<Vec<_>>().join(", "),
        edits.replace("$quarter_number", if cells[268].is_null() { "2" } else { "1" }),
    );
    list(&admin.sql(&sql).await).iter().map(|row| row[0].clone()).collect()
}
