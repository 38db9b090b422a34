use std::path::Path;

use crate::support::{Care, Value, World, each, hha_file, hha_row, items, json, merged, text};

const TAX_ID: &str = "000000101";
const NAME: &str = "VISITS_000000101_20260416080000.csv";

async fn agency() -> (World, Care) {
    let world = World::at("2026-04-16 09:00").await;
    let care = world.care().await;
    world.hha_account(&care.agency, &care.payer, TAX_ID).await;
    (world, care)
}

fn row(care: &Care, key: &str, times: [&str; 2]) -> Value {
    hha_row(TAX_ID, key, text(&care.member["medicaidId"]), times)
}

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[tokio::test]
async fn the_inbox_waits_for_a_file_to_stop_changing_and_answers_it_once() {
    let (world, care) = agency().await;
    let root = world.store.data_dir().join("hhaexchange").join(TAX_ID);
    let notes = json!({ "Notes": "Two\r\nlines, \"quoted\"" });
    let file = hha_file(&[
        merged(row(&care, "S1", ["2026-04-14 08:00", "2026-04-14 10:00"]), notes),
        row(&care, "S2", ["2026-04-15 08:00", "2026-04-15 07:00"]),
    ]);
    let look_at = async |time: &str| {
        world.move_to(&format!("2026-04-16 {time}"));
        world.receive().await;
    };
    std::fs::write(root.join("Inbox").join(NAME), &file[..file.len() - 200]).unwrap();
    std::fs::write(root.join("Inbox/next.csv.filepart"), &file).unwrap();
    look_at("09:01").await;
    std::fs::write(root.join("Inbox").join(NAME), &file).unwrap();
    look_at("09:02").await;
    assert!(care.all_visits().await.is_empty());
    look_at("09:03").await;
    assert_eq!(
        (names(&root.join("Inbox")), names(&root.join("Processed"))),
        (vec!["next.csv.filepart".into()], vec![NAME.into()])
    );
    let response = || {
        std::fs::read_to_string(
            root.join("Outbox/ResponseFiles/VISITS_000000101_20260416080000_Log.csv"),
        )
        .unwrap()
    };
    let first = response();
    let lines: Vec<_> = first.split_terminator("\r\n").collect();
    assert_eq!(lines.len(), 3);
    assert!(
        lines[1].contains("\"Two lines, \"\"quoted\"\"\"")
            && lines[1].ends_with("\"200\",\"Success\"")
            && lines[2].contains("\"911\""),
        "{first}"
    );

    // A later file deletes the visit, and the first one, come again, does not revive it.
    let deletion = merged(
        row(&care, "S1", ["2026-04-14 08:00", "2026-04-14 10:00"]),
        json!({ "Is Deletion": "y" }),
    );
    care.staff.hha_upload("edi_000000101_20260416130000.CSV", hha_file(&[deletion])).await;
    for name in [NAME, "visits.csv"] {
        std::fs::write(root.join("Inbox").join(name), &file).unwrap();
    }
    look_at("09:04").await;
    look_at("09:05").await;
    assert_eq!((response(), care.all_visits().await.len()), (first, 0));
    assert_eq!(names(&root.join("Outbox/Failed")), ["visits.csv", "visits.csv.error.txt"]);
    assert!(
        std::fs::read_to_string(root.join("Outbox/Failed/visits.csv.error.txt"))
            .unwrap()
            .starts_with("FILE_NAME: ")
    );
}

#[tokio::test]
async fn a_broken_file_applies_no_row_and_names_its_line() {
    let (world, care) = agency().await;
    let good =
        String::from_utf8(hha_file(&[row(&care, "S1", ["2026-04-14 08:00", "2026-04-14 10:00"])]))
            .unwrap()
            .replace('\n', "\r\n");
    let files = [
        (format!("{good}\r\n1,2,3\r\n"), "STRUCTURE: Line 4 has 3 cells"),
        (format!("{}\"open\r\n", good.trim_end()), "STRUCTURE: A quote on line 2"),
        (
            good.replace("User Field 10", "notes"),
            "HEADER: The header on line 1 repeats the column Notes",
        ),
        (String::new(), "HEADER: "),
    ];
    for (file, expected) in files {
        let import = care.staff.hha_upload(NAME, file).await;
        assert!(
            import["status"] == "REFUSED"
                && text(&import["problems"][0]["message"]).starts_with(expected),
            "{import}"
        );
    }
    assert_eq!(world.agency().await.user.hha_upload(NAME, good.clone()).await["status"], "REFUSED");
    let checked = care
        .staff
        .upload("evv-hhaexchange", good, json!({ "fileName": NAME, "dryRun": true }))
        .await;
    assert_eq!((&checked["added"], care.all_visits().await.len()), (&json!(1), 0));
}

#[tokio::test]
async fn the_command_line_takes_the_older_layout_in_windows_1252() {
    let (world, care) = agency().await;
    let header = "Agency Tax ID,Payer ID,Medicaid Number,Caregiver Code,Caregiver First Name,Caregiver Last Name,Caregiver SSN,Schedule ID,Procedure Code,Schedule Start Time,Schedule End Time,Visit Start Time,Visit End Time,EVV Start Time,EVV End Time,Service Location,Clock-In Phone Number,User Field 1";
    let times = ["2026-04-14 08:00,2026-04-14 10:00"; 3].join(",");
    let line = format!(
        "{header}\n{TAX_ID},100,{},CG1,Ren?e,Sample,000000101,S1,S5125:U5,{times},5 Sample Row,5125550100,the vendor's own",
        text(&care.member["medicaidId"])
    );
    let path = world.store.scratch(NAME);
    std::fs::write(
        &path,
        line.bytes().map(|byte| if byte == b'?' { 0xE9 } else { byte }).collect::<Vec<_>>(),
    )
    .unwrap();
    world.store.run(&["import", "evv-hhaexchange", path.to_str().unwrap()]);
    let visits = care.staff.query("{ visits { nodes { status units worker { firstName } clockIn { method } clockOut { method } } } }").await;
    assert_eq!(
        visits["nodes"],
        json!([{ "status": "VERIFIED", "units": "8.00", "worker": { "firstName": "Renée" }, "clockIn": { "method": "PHONE" }, "clockOut": { "method": "OTHER" } }])
    );
}

#[tokio::test]
async fn each_row_gets_the_first_rejection_that_applies() {
    let (world, care) = agency().await;
    let other = world.care_by(&care.agency, &care.payer, None, json!({})).await;
    let usual = row(&care, "S1", ["2026-04-14 08:00", "2026-04-14 10:00"]);
    let billed = json!({ "Invoice Number": "I1", "Submission Type": "original", "Total Billed Amount": "36.00", "Units Billed": "8", "Billed Rate": "18" });
    let rows = [
        (usual.clone(), None),
        (row(&care, "S2", ["2025-11-02 01:30", "2025-11-02 01:10"]), None),
        (row(&care, "S3", ["2026-04-14 09:59", "2026-04-14 11:00"]), None),
        (row(&care, "S4", ["2206-04-14 08:00", "2206-04-14 10:00"]), Some("FORMAT")),
        (row(&care, "S4", ["2026-03-08 02:30", "2026-03-08 04:00"]), Some("FORMAT")),
        (
            merged(
                usual.clone(),
                json!({ "Visit ID": "9".repeat(51), "Agency Tax ID": "000000102" }),
            ),
            Some("TOO_LONG"),
        ),
        (
            merged(usual.clone(), json!({ "Agency Tax ID": "000000102", "Payer ID": "7" })),
            Some("AGENCY_MISMATCH"),
        ),
        (row(&care, "S5", ["2019-04-14 08:00", "2019-04-14 10:00"]), Some("MEMBER_NOT_FOUND")),
        (
            merged(usual.clone(), json!({ "Caregiver SSN": "900-00-0102" })),
            Some("CAREGIVER_CONFLICT"),
        ),
        (row(&other, "S1", ["2026-04-13 08:00", "2026-04-13 10:00"]), Some("SCHEDULE_ID_CONFLICT")),
        (row(&care, "S6", ["2026-04-10 08:00", "2026-04-11 08:01"]), Some("TOO_LONG_VISIT")),
        (row(&care, "S7", ["2026-04-16 11:00", "2026-04-16 12:01"]), Some("FUTURE_VISIT")),
        (
            merged(merged(usual.clone(), billed.clone()), json!({ "Units Billed": "0" })),
            Some("UNITS"),
        ),
        (
            merged(
                merged(usual.clone(), billed.clone()),
                json!({ "Copay": "5", "Total Paid Amount": "30" }),
            ),
            Some("AMOUNTS"),
        ),
        (merged(merged(usual, billed), json!({ "Copay": "6", "Total Paid Amount": "30" })), None),
    ];
    care.staff.hha_upload(NAME, hha_file(&rows.clone().map(|(row, _)| row))).await;
    let records = care.staff.partner_records(&json!(NAME)).await["records"].take();
    assert_eq!(
        items(&each(&records, "rejection"))
            .iter()
            .map(|rejection| rejection["reason"].as_str())
            .collect::<Vec<_>>(),
        rows.map(|(_, reason)| reason)
    );
    // The end falls in the hour's second passing.
    assert_eq!(records[1]["visitState"]["minutes"], 40);
}
