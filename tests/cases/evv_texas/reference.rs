//! Loading the reference data as the files that an operator would bring.

use crate::support::{Value, World, example, items, json, text};

/// `columns` pairs each heading with a key of the records, as `heading=key` or a name that is both.
async fn load_file(
    world: &World,
    kind: &str,
    columns: &str,
    records: impl IntoIterator<Item = Value>,
) {
    let columns: Vec<_> = columns
        .split(' ')
        .map(|column| column.split_once('=').unwrap_or((column, column)))
        .collect();
    let mut file = csv::Writer::from_writer(Vec::new());
    file.write_record(columns.iter().map(|(heading, _)| heading)).unwrap();
    let mut rows = 0;
    for record in records {
        let cell = |key: &str| match &record[key] {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        };
        file.write_record(columns.iter().map(|(_, key)| cell(key))).unwrap();
        rows += 1;
    }
    if rows > 0 {
        world.admin.load(kind, file.into_inner().unwrap()).await;
    }
}

fn with(record: &Value, more: Value) -> Value {
    crate::support::merged(record.clone(), more)
}

fn npi_api(provider: &Value) -> &Value {
    if provider["npi"].is_null() { &provider["api"] } else { &provider["npi"] }
}

pub async fn load(reference: &Value) -> World {
    let world = World::at(&format!("{}T18:00:00Z", text(&reference["submission_date"]))).await;
    world.policy("evv_vendor_id", "", text(&reference["submitter_id"])).await;
    world.policy("evv_time_zone", "", text(&reference["time_zone"])).await;
    let list = |name: &str| items(&reference[name]).iter();
    for reason in list("reason_codes") {
        let needs = if reason["free_text_required"] == true { "|TEXT" } else { "" };
        let key = format!("{} {}", text(&reason["number"]), text(&reason["letter"]));
        world
            .policy(
                "evv_reason",
                key.trim(),
                &format!("{}|{}{needs}", text(&reason["name"]), text(&reason["description"])),
            )
            .await;
    }
    let bypasses = list("match_bypasses")
        .map(|window| with(window, json!({ "table": "evv_match_bypass", "why": "A case" })));
    load_file(
        &world,
        "policy",
        "table key=code starts_on=from ends_on=to value=why source=why",
        bypasses,
    )
    .await;

    world.admin.load("evv-payers", example("evv-payers")).await;
    let codes = list("bill_codes").map(|code| {
        with(code, json!({ "unit": text(&code["unit"]).replace("15min", "QUARTER_HOUR") }))
    });
    load_file(&world, "evv-bill-codes", "hcpcs modifiers service_group service_code unit matches_units=match_units description=short_description", codes).await;
    load_file(
        &world,
        "evv-agencies",
        "npi api tin legal_name=name starts_on=from ends_on=to",
        list("providers").cloned(),
    )
    .await;
    let numbers = list("providers").flat_map(|provider| {
        let tpis = items(&provider["tpis"])
            .iter()
            .map(|tpi| with(tpi, json!({ "kind": "TPI", "number": tpi["tpi"] })));
        let contracts = items(&provider["contracts"]).iter().map(|contract| {
            let services = items(&contract["services"])
                .iter()
                .map(|pair| format!("{}:{} ", text(&pair[0]), text(&pair[1])));
            with(contract, json!({ "kind": "CONTRACT", "services": services.collect::<String>() }))
        });
        tpis.chain(contracts)
            .map(move |number| with(&number, json!({ "npi_api": npi_api(provider) })))
    });
    load_file(
        &world,
        "evv-state-numbers",
        "npi_api kind number starts_on=from ends_on=to services",
        numbers,
    )
    .await;
    let phones = reference["phones"]
        .as_object()
        .unwrap()
        .iter()
        .map(|(phone, listing)| with(listing, json!({ "phone": phone })));
    load_file(&world, "evv-phone-listings", "phone phone_type carrier", phones).await;

    // The cases give no employer's name, birth date or scheduled hours, and no edit or figure reads them.
    let employed = list("authorizations").filter(|given| !given["cds_employer_id"].is_null());
    let employers = employed.map(|given| with(given, json!({ "name": "Unnamed" })));
    load_file(
        &world,
        "evv-employers",
        "npi_api cds_employer_id first_name=name last_name=name",
        employers,
    )
    .await;
    let members = list("providers").flat_map(|provider| {
        list("members").map(move |member| {
            with(member, json!({ "npi_api": npi_api(provider), "long_ago": "1940-01-01" }))
        })
    });
    load_file(
        &world,
        "evv-members",
        "npi_api medicaid_id first_name last_name birth_date=long_ago starts_on=long_ago",
        members,
    )
    .await;
    let spans = list("members").flat_map(|member| {
        items(&member["eligibility"])
            .iter()
            .map(move |span| with(span, json!({ "medicaid_id": member["medicaid_id"] })))
    });
    load_file(
        &world,
        "evv-eligibility",
        "medicaid_id payer plan_code starts_on=from ends_on=to",
        spans,
    )
    .await;
    let columns = "npi_api medicaid_id payer cds_employer_id contract hcpcs modifiers service_group service_code starts_on=from ends_on=to";
    load_file(&world, "evv-authorizations", columns, list("authorizations").cloned()).await;
    let schedules =
        list("schedules").map(|entry| with(entry, json!({ "kind": "DAILY_VARIABLE", "hours": 2 })));
    load_file(
        &world,
        "evv-schedules",
        "npi_api medicaid_id schedule_id=id kind date hours",
        schedules,
    )
    .await;
    world
}

pub async fn load_non_evv_time(world: &World, reference: &Value) {
    let times = reference["non_evv_minutes"].as_object().unwrap().iter();
    load_file(
        world,
        "evv-non-evv-time",
        "visit_id minutes",
        times.map(|(visit, minutes)| json!({ "visit_id": visit, "minutes": minutes })),
    )
    .await;
}
