use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::support::{Value, World, each, example, json, text};

const KINDS: [&str; 8] = [
    "people",
    "wage-rates",
    "authorizations",
    "assignments",
    "tax-elections",
    "bank-accounts",
    "year-to-date",
    "visits",
];

async fn loaded() -> World {
    let world = World::at("2026-04-16 09:00").await;
    for kind in KINDS {
        world.admin.load(kind, example(kind)).await;
    }
    world
}

/// A file that says what is already on record is read right if every row is unchanged.
async fn assert_says_nothing_new(world: &World, kind: &str, file: Vec<u8>, what: &str) {
    let import = world.admin.upload(kind, file, json!({})).await;
    let rows = example(kind).lines().count() - 1;
    assert_eq!(
        (&import["rows"], &import["unchanged"]),
        (&json!(rows), &json!(rows)),
        "{kind}, {what}: {import}"
    );
}

fn rows(kind: &str) -> Vec<Vec<String>> {
    let file = example(kind);
    let records =
        csv::ReaderBuilder::new().has_headers(false).from_reader(file.as_bytes()).into_records();
    records.map(|record| record.unwrap().iter().map(String::from).collect()).collect()
}

fn written(rows: &[Vec<String>], separator: u8) -> String {
    let mut writer = csv::WriterBuilder::new()
        .delimiter(separator)
        .flexible(true)
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::new());
    rows.iter().for_each(|row| writer.write_record(row).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

/// As Excel shows and saves a value that it has taken for a number or a date.
fn through_excel(heading: &str, value: &str) -> String {
    if let Ok(day) = chrono::NaiveDate::parse_from_str(value, "%Y-%m-%d") {
        return day.format("%-m/%-d/%Y").to_string();
    }
    if let Ok(at) = chrono::NaiveDateTime::parse_from_str(value, "%Y-%m-%d %H:%M") {
        return at.format("%-m/%-d/%Y %-I:%M %p").to_string();
    }
    match (heading, value.split_once('.')) {
        ("ssn" | "case_number" | "provider_number" | "routing_number", _) => {
            value.replace('-', "").trim_start_matches('0').to_owned()
        }
        (_, Some((whole, cents))) if whole.len() == 4 => {
            format!("${},{}.{cents}", &whole[..1], &whole[1..])
        }
        (_, Some(_)) => format!("${value}"),
        _ => value.to_owned(),
    }
}

fn untidy(kind: &str) -> Vec<Vec<String>> {
    let rows = rows(kind);
    let mut file = vec![vec![format!("County export: {kind}")], vec![String::new(); 3]];
    file.push(
        rows[0]
            .iter()
            .rev()
            .map(|heading| format!(" {} ", heading.to_uppercase().replace('_', " ")))
            .collect(),
    );
    for row in &rows[1..] {
        file.push(
            row.iter()
                .zip(&rows[0])
                .rev()
                .map(|(value, heading)| format!("  {} ", through_excel(heading, value)))
                .collect(),
        );
        file.push(vec![String::new(); row.len()]);
    }
    file
}

fn workbook(kind: &str) -> Vec<u8> {
    let (rows, mut book) = (rows(kind), Workbook::new());
    book.add_worksheet().write(0, 0, "Notes for whoever loads this").unwrap();
    let sheet = book.add_worksheet();
    sheet.write(0, 1, "County export").unwrap();
    for (row, values) in (2..).zip(&rows) {
        for (column, (value, heading)) in (1..).zip(values.iter().zip(&rows[0])) {
            let hours = value.split_once(':').and_then(|(hours, minutes)| {
                Some(hours.parse::<f64>().ok()? + minutes.parse::<f64>().ok()? / 60.0)
            });
            let is_date = value.get(4..5) == Some("-");
            match (hours, value.parse::<f64>()) {
                _ if is_date => sheet.write_with_format(
                    row,
                    column,
                    ExcelDateTime::parse_from_str(value).unwrap(),
                    &Format::new().set_num_format("m/d/yy h:mm"),
                ),
                (Some(hours), _) => sheet.write_with_format(
                    row,
                    column,
                    hours / 24.0,
                    &Format::new().set_num_format("[h]:mm"),
                ),
                (_, Ok(number)) if heading != "account_number" => sheet.write(row, column, number),
                _ => sheet.write(row, column, value),
            }
            .unwrap();
        }
    }
    book.save_to_buffer().unwrap()
}

#[tokio::test]
async fn a_file_as_people_save_it_reads_like_a_clean_one_and_loading_it_again_adds_nothing() {
    let world = loaded().await;
    let events = async || {
        world.admin.query("{ auditEvents(first: 500) { nodes { action } } }").await["nodes"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|event| !["importFile", "queueJob"].contains(&text(&event["action"])))
            .count()
    };
    let before = events().await;
    for kind in KINDS {
        let utf16 = |text: String| {
            [0xFF, 0xFE]
                .into_iter()
                .chain(text.encode_utf16().flat_map(u16::to_le_bytes))
                .collect::<Vec<_>>()
        };
        let files = [
            ("the same again", example(kind).into_bytes()),
            ("one more line", (example(kind) + "\n").into_bytes()),
            ("a byte-order mark", format!("\u{feff}{}", example(kind)).into_bytes()),
            (
                "untidy, with semicolons, in Windows-1252",
                written(&untidy(kind), b';').chars().map(|c| c as u8).collect(),
            ),
            ("untidy, with tabs, in UTF-16", utf16(written(&untidy(kind), b'\t'))),
            ("a workbook", workbook(kind)),
        ];
        for (what, file) in files {
            assert_says_nothing_new(&world, kind, file, what).await;
        }
    }
    assert_eq!(events().await, before);
}

fn places(import: &Value) -> Vec<String> {
    let place = |problem: &Value| {
        format!("{} {} {}", problem["line"], problem["column"], problem["code"]).replace('"', "")
    };
    import["problems"].as_array().unwrap().iter().map(place).collect()
}

#[tokio::test]
async fn a_bad_row_refuses_the_file_unless_the_caller_skips_it_and_a_dry_run_saves_nothing() {
    let world = World::at("2026-04-16 09:00").await;
    let file = "County,First Name,Last Name,DOB,SSN,Case Number,Start Date,Notes\n\
                Kern,Al,Good,1950-01-01,123450001,1,2026-01-01,fine\n\n\
                Kern,Bo,Bad,1/2/50,666450002,2,someday,\n\
                Atlantis,Cy,Lost,1950-01-01,123450003,3,2026-01-01,\n\
                Kern,Di,Clash,1950-01-01,123450004,1,2026-01-01,\n\
                Kern,Ed,Twin,1960-06-06,123450001,5,2026-01-01,\n\
                Kern,Flo,Rounded,1950-01-01,1.23E+08,6,2026-01-01,\n";
    let people =
        async || world.admin.query("{ people { totalCount } }").await["totalCount"].clone();
    let expected = [
        "4 DOB AMBIGUOUS",
        "4 Start Date INVALID_INPUT",
        "5 County NOT_FOUND",
        "6 Case Number ALREADY_EXISTS",
        "7 SSN SSN_DUPLICATE",
        "8 SSN AMBIGUOUS",
    ];

    let refused = world.admin.upload("people", file, json!({})).await;
    assert_eq!(
        (&refused["status"], places(&refused), &refused["ignoredColumns"]),
        (&json!("REFUSED"), expected.map(String::from).to_vec(), &json!(["Notes"]))
    );
    assert!(!refused.to_string().contains("12345000"), "an SSN is never quoted");
    let checked =
        world.admin.upload("people", file, json!({ "skipBadRows": true, "dryRun": true })).await;
    assert_eq!(
        (&checked["status"], &checked["added"], people().await),
        (&json!("CHECKED"), &json!(1), json!(0))
    );
    let skipped = world.admin.upload("people", file, json!({ "skipBadRows": true })).await;
    assert_eq!(
        (&skipped["status"], &skipped["rejected"], people().await),
        (&json!("LOADED"), &json!(5), json!(1))
    );
}

#[tokio::test]
async fn what_makes_a_whole_file_doubtful_refuses_it_even_when_skipping() {
    let world = loaded().await;
    let header = "county,starts_on,hourly_wage\n";
    let files: [(Vec<u8>, &str); 8] = [
        ([header.as_bytes(), b"\xd1\xee\xe1\xf3,2026-07-01,20"].concat(), "2 null AMBIGUOUS"),
        (Vec::new(), "null null FILE_UNREADABLE"),
        (b"%PDF-1.7\n\0\x01".to_vec(), "null null FILE_UNREADABLE"),
        (b"PK\x03\x04 cut short".to_vec(), "null null FILE_UNREADABLE"),
        ("county,hourly_wage\nKern,20".into(), "1 null REQUIRED"),
        ("county,Starts On,effective_date,hourly_wage\n".into(), "1 null AMBIGUOUS"),
        (format!("{header}Kern,01/07/2026,20\nNapa,15/07/2026,20").into(), "3 starts_on AMBIGUOUS"),
        (
            format!("{header}Kern,2026-07-01,20\n\"Napa,2026-07-01,20\nYolo,2026-07-01,20").into(),
            "3 null FILE_UNREADABLE",
        ),
    ];
    for (file, place) in files {
        let import = world.admin.upload("wage-rates", file, json!({ "skipBadRows": true })).await;
        assert_eq!(
            (&import["status"], places(&import)),
            (&json!("REFUSED"), vec![place.to_owned()])
        );
    }
    let shifted =
        world.admin.upload("wage-rates", format!("{header}Kern,2026-07-01,20,50"), json!({})).await;
    assert_eq!(places(&shifted), ["2 null AMBIGUOUS"]);
}

#[tokio::test]
async fn authorizations_load_in_any_order_and_rows_that_disagree_are_refused() {
    let world = loaded().await;
    let header = "case_number,program,starts_on,ends_on,monthly_hours\n";
    let clash = world
        .admin
        .upload(
            "authorizations",
            format!("{header}77001,CFCO,2026-05-01,2026-06-30,10\n77001,CFCO,2026-06-30,,20"),
            json!({}),
        )
        .await;
    assert_eq!(places(&clash), ["2 null AMBIGUOUS", "3 null AMBIGUOUS"]);

    let file = format!("{header}77001,CFCO,2026-08-01,,30\n77001,CFCO,2026-05-01,,10\n");
    world.admin.load("authorizations", file.clone()).await;
    assert_eq!(world.admin.load("authorizations", file).await["unchanged"], 2);
    let case = world.admin.query("{ cases(filter: { number: \"0077001\" }) { nodes { authorizations { monthlyMinutes endsOn } } } }").await;
    let spans = &case["nodes"][0]["authorizations"];
    assert_eq!(
        (each(spans, "monthlyMinutes"), each(spans, "endsOn")),
        (json!([12000, 600, 1800]), json!(["2026-04-30", "2026-07-31", null]))
    );
}

#[tokio::test]
async fn an_old_file_does_not_undo_what_has_happened_since() {
    let world = loaded().await;
    let provider = world.admin.query("{ providers(first: 1) { nodes { bankAccount { id } assignments { nodes { id visits(first: 1) { nodes { id } } } } } } }").await["nodes"][0].take();
    let assignment = &provider["assignments"]["nodes"][0];
    world
        .admin
        .does(
            "cancelBankAccount",
            json!({ "bankAccountId": provider["bankAccount"]["id"] }),
            "bankAccount { id }",
        )
        .await;
    world
        .admin
        .does(
            "cancelVisit",
            json!({ "visitId": assignment["visits"]["nodes"][0]["id"], "reason": "Mistake" }),
            "visit { id }",
        )
        .await;
    world
        .admin
        .does(
            "endAssignment",
            json!({ "assignmentId": assignment["id"], "endsOn": "2026-04-15", "reason": "QUIT" }),
            "assignment { id }",
        )
        .await;
    for kind in ["bank-accounts", "visits", "assignments"] {
        assert_says_nothing_new(&world, kind, (example(kind) + "\n").into_bytes(), "saved anew")
            .await;
    }
    let case =
        world.admin.node(&assignment["id"], "Assignment { case { id } }").await["case"]["id"]
            .take();
    world.admin.does("authorizeHours", json!({ "caseId": case, "program": "PCSP", "monthlyMinutes": 9000, "startsOn": "2026-10-01" }), "case { id }").await;
    assert_says_nothing_new(
        &world,
        "authorizations",
        example("authorizations").into_bytes(),
        "the very file",
    )
    .await;
    assert_eq!(
        world.admin.node(&case, "Case { hours(month: \"2026-10\") { limitMinutes } }").await["hours"]
            ["limitMinutes"],
        9000
    );
}

#[tokio::test]
async fn an_account_number_that_a_workbook_holds_as_a_number_is_refused() {
    let world = loaded().await;
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet
        .write_row(0, 0, ["provider_number", "routing_number", "account_number", "account_type"])
        .unwrap();
    sheet
        .write_row(1, 0, [770_011, 111_122_220, 7_000_100])
        .unwrap()
        .write(1, 3, "checking")
        .unwrap();
    assert_eq!(
        places(
            &world.admin.upload("bank-accounts", book.save_to_buffer().unwrap(), json!({})).await
        ),
        ["2 account_number AMBIGUOUS"]
    );
}

#[tokio::test]
async fn a_later_people_file_keeps_what_it_leaves_blank_and_refuses_what_it_cannot_apply() {
    let world = loaded().await;
    let header =
        "county,first_name,last_name,birth_date,ssn,provider_number,starts_on,travel_agreement,zip";
    let row =
        |rest: &str| format!("{header}\nFresno,Tou,Notreal,1981-01-22,001010006,770011,{rest}");
    assert_eq!(world.admin.load("people", row("2026-01-01,,93722")).await["updated"], 1);
    let found = world
        .admin
        .query("{ providers(last: 1) { nodes { person { address { street zip } } } } }")
        .await;
    assert_eq!(
        found["nodes"][0]["person"]["address"],
        json!({ "street": "7 Pretend Lane", "zip": "93722" })
    );
    for (rest, place) in [
        ("2025-01-01,,", "2 starts_on ALREADY_EXISTS"),
        ("2026-01-01,yes,", "2 travel_agreement ALREADY_EXISTS"),
    ] {
        assert_eq!(places(&world.admin.upload("people", row(rest), json!({})).await), [place]);
    }
}
