//! Each report's typed rows, put in the shape of its case.

use almoner_core::prelude::Date;

use crate::cases::{Tally, read};
use crate::support::{Value, World, camel, items, json, text};

const VISIT: &str = "visit { number date clockIn clockOut }";
const PARTIES: &str = "member { medicaidId } attendant { attendantId }";
const HOURS: &str = "actual: actualHours non_evv: nonEvvHours billable: billHours";
const REASON: &str = "reason { number description }";
const DAYS: [&str; 7] =
    ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"];

pub(super) async fn check(tally: &mut Tally, world: &World) {
    for (index, case) in
        items(&read("evv-texas/expected-reports.json")["reports"]).iter().enumerate()
    {
        let key = text(&case["report"]);
        let (selection, shape): (String, fn(&Value) -> Value) = match key {
            "attendant_history" => (format!("rows {{ {PARTIES} attendantUnits {VISIT} payerName actualHours units }}"), attendant_history),
            "clock_usage" => (
                "rows { attendant { attendantId } provider { npiApi contractNumber } total_accepted_visits: visits auto_verified: autoVerified
                    auto_verified_pct: autoVerifiedPercent gui gui_pct: guiPercent landline landline_pct: landlinePercent alt_device: device
                    alt_device_pct: devicePercent mobile mobile_pct: mobilePercent }".into(),
                clock_usage,
            ),
            "units_of_service" => (format!("rows {{ block provider {{ npiApi }} payer service {{ hcpcs modifiers }} month weekOf {} unitsVerified monthUnits }}", DAYS.join(" ")), units),
            "reason_code_usage" => (format!("byPayer {{ payer {REASON} uses }} byProvider {{ provider {{ npiApi }} {REASON} uses }} rows {{ {VISIT} {REASON} freeText }}"), reasons),
            "cds_service_delivery_log" => (format!("rows {{ cdsEmployerId {PARTIES} {VISIT} {HOURS} }} totals {{ level cdsEmployerId medicaidId attendantId date {HOURS} }}"), cds_log),
            "landline_phone_verification" => ("rows { member { medicaidId } phone phone_type: phoneType carrier month npi_api: npiApi payer_name: payerName }".into(), landline),
            "non_evv_relevant_time" => (format!("rows {{ {PARTIES} {VISIT} nonEvvHours }} totals {{ medicaidId attendantId nonEvvHours }}"), non_evv),
            "service_delivery_exception" => ("rows { exception month count total }".into(), exceptions),
            _ => panic!("no runner for {key}"),
        };
        let filters = case["filters"].as_object().unwrap().iter();
        let filter = filters.map(|(name, value)| {
            (camel(name), json!(value.as_str().map_or(value.to_string(), String::from)))
        });
        let result = world.admin.evv_report(key, Value::Object(filter.collect()), &selection).await;
        assert_eq!(result["errors"], json!([]), "{key}");
        tally.check(&format!("reports[{index}] {key}"), &case["result"], &shape(&result["report"]));
    }
}

/// One value for each run of rows that agree at a JSON pointer.
fn groups(rows: &[Value], pointer: &str, shape: impl Fn(&Value, &[Value]) -> Value) -> Value {
    rows.chunk_by(|a, b| a.pointer(pointer) == b.pointer(pointer))
        .map(|rows| shape(&rows[0], rows))
        .collect()
}

fn map(rows: &[Value], shape: impl Fn(&Value) -> Value) -> Value {
    rows.iter().map(shape).collect()
}

fn with(row: &Value, more: Value) -> Value {
    crate::support::merged(row.clone(), more)
}

fn visit(row: &Value, more: Value) -> Value {
    with(&json!({ "visit_id": row["visit"]["number"], "date": row["visit"]["date"] }), more)
}

fn attendant_history(report: &Value) -> Value {
    groups(items(&report["rows"]), "/attendant", |first, rows| {
        let visits = map(rows, |row| {
            let (clock_in, clock_out) = (&row["visit"]["clockIn"], &row["visit"]["clockOut"]);
            visit(
                row,
                json!({ "payer_name": row["payerName"], "clock_in": clock_in, "clock_out": clock_out, "actual_hours": row["actualHours"], "billable_units": row["units"] }),
            )
        });
        json!({ "attendant_id": first["attendant"]["attendantId"], "total_billable_units": first["attendantUnits"], "visits": visits })
    })
}

fn clock_usage(report: &Value) -> Value {
    map(items(&report["rows"]), |row| {
        with(
            row,
            json!({ "attendant_id": row["attendant"]["attendantId"], "npi_api": row["provider"]["npiApi"], "provider_number": row["provider"]["contractNumber"] }),
        )
    })
}

fn units(report: &Value) -> Value {
    groups(items(&report["rows"]), "/block", |first, weeks| {
        let months = groups(weeks, "/month", |first, weeks| {
            let days = weeks.iter().flat_map(|week| {
                let sunday: Date = text(&week["weekOf"]).parse().unwrap();
                (0..).zip(DAYS).map(move |(offset, name)| {
                    (sunday.plus_days(offset).to_string(), week[name].clone())
                })
            });
            let days = Value::Object(days.filter(|(_, units)| !units.is_null()).collect());
            json!({ "month": first["month"], "days": days, "week_totals": map(weeks, |week| week["unitsVerified"].clone()), "month_total": first["monthUnits"] })
        });
        let (hcpcs, modifiers) = (
            &first["service"]["hcpcs"],
            first["service"]["modifiers"].as_str().unwrap_or_default(),
        );
        json!({ "npi_api": first["provider"]["npiApi"], "payer": first["payer"], "hcpcs": hcpcs, "modifiers": modifiers, "months": months })
    })
}

fn reasons(report: &Value) -> Value {
    json!({
        "by_payer": map(items(&report["byPayer"]), |row| with(&row["reason"], json!({ "payer": row["payer"], "count": row["uses"] }))),
        "by_provider": map(items(&report["byProvider"]), |row| with(&row["reason"], json!({ "npi_api": row["provider"]["npiApi"], "count": row["uses"] }))),
        "detail": map(items(&report["rows"]), |row| visit(row, with(&row["reason"], json!({ "free_text": row["freeText"] })))),
    })
}

fn cds_log(report: &Value) -> Value {
    // The totals at a level that a row falls under.
    let totals = |level: &str, row: &Value| -> Vec<Value> {
        let keys = [
            ("cdsEmployerId", &row["cdsEmployerId"]),
            ("medicaidId", &row["member"]["medicaidId"]),
            ("attendantId", &row["attendant"]["attendantId"]),
        ];
        let covers = |total: &&Value| {
            total["level"] == level
                && keys.iter().all(|(name, key)| total[*name].is_null() || total[*name] == **key)
        };
        items(&report["totals"]).iter().filter(covers).cloned().collect()
    };
    let employee = |first: &Value, rows: &[Value]| {
        let daily =
            totals("DAY", first).into_iter().map(|total| (text(&total["date"]).to_owned(), total));
        json!({
            "attendant_id": first["attendant"]["attendantId"], "total": totals("EMPLOYEE", first)[0],
            "daily": Value::Object(daily.collect()), "visits": map(rows, |row| visit(row, row.clone())),
        })
    };
    let member = |first: &Value, rows: &[Value]| json!({ "medicaid_id": first["member"]["medicaidId"], "total": totals("MEMBER", first)[0], "employees": groups(rows, "/attendant", employee) });
    groups(
        items(&report["rows"]),
        "/cdsEmployerId",
        |first, rows| json!({ "cds_employer_id": first["cdsEmployerId"], "total": totals("EMPLOYER", first)[0], "members": groups(rows, "/member", member) }),
    )
}

fn landline(report: &Value) -> Value {
    map(items(&report["rows"]), |row| {
        with(row, json!({ "medicaid_id": row["member"]["medicaidId"] }))
    })
}

fn non_evv(report: &Value) -> Value {
    let total = |member: &Value, attendant: &Value| {
        let found = items(&report["totals"])
            .iter()
            .find(|total| (&total["medicaidId"], &total["attendantId"]) == (member, attendant));
        found.map(|total| total["nonEvvHours"].clone())
    };
    groups(items(&report["rows"]), "/member", |first, rows| {
        let member = &first["member"]["medicaidId"];
        let attendants = groups(rows, "/attendant", |first, rows| {
            let (id, visits) = (
                &first["attendant"]["attendantId"],
                map(rows, |row| visit(row, json!({ "hours": row["nonEvvHours"] }))),
            );
            json!({ "attendant_id": id, "total": total(member, id), "visits": visits })
        });
        json!({ "medicaid_id": member, "total": total(member, &Value::Null), "attendants": attendants })
    })
}

fn exceptions(report: &Value) -> Value {
    let mut table = json!({});
    for row in items(&report["rows"]) {
        let counts = &mut table[text(&row["exception"]).to_lowercase()];
        counts[text(&row["month"])] = row["count"].clone();
        counts["total"] = row["total"].clone();
    }
    table
}
