use super::*;

/// So many new work registrants in each county and month of the second quarter.
async fn registrants(counts: &[(&str, [usize; 3])]) -> World {
    let world = World::at("2026-04-15 09:00").await;
    let mut files = [
        "county,cin,first_name,last_name,birth_date".to_owned(),
        "county,case_number,cin".to_owned(),
        "case_number,cin,program,status,role,assistance,funding,aid_begins_on,starts_on".to_owned(),
    ];
    let people = counts.iter().flat_map(|(county, months)| {
        (1..)
            .zip(months)
            .flat_map(move |(month, count)| std::iter::repeat_n((county, month), *count))
    });
    for (n, (county, month)) in (1..).zip(people) {
        // At 57 they register for work.
        files[0] += &format!("\n{county},C{n},Pat,Sample {n},1968-01-01");
        files[1] += &format!("\n{county},{n},C{n}");
        files[2] +=
            &format!("\n{n},C{n},CF,ACTIVE,MEM,NA,FEDERAL,2026-0{month}-01,2026-0{month}-01");
    }
    for (kind, file) in ["clients", "assistance-cases", "program-persons"].into_iter().zip(files) {
        world.admin.load(kind, file).await;
    }
    world.admin.snapshot().await;
    world
}

#[tokio::test]
async fn a_small_count_is_hidden_with_those_that_would_give_it_away_in_every_format() {
    let world =
        registrants(&[("Kern", [3, 12, 0]), ("Napa", [14, 13, 11]), ("Yolo", [20, 21, 22])]).await;
    let public = [("quarter", "2026-Q2"), ("small_cells", "hide")];
    let rows = world.admin.report_rows("stat_47", &public).await;
    let first = items(&rows).iter().filter(|row| row["item"] == "1");
    let table: Vec<Vec<Option<i64>>> = first
        .clone()
        .map(|row| {
            ["month_1", "month_2", "month_3", "total"].map(|column| row[column].as_i64()).into()
        })
        .collect();

    assert_eq!(table[0], [37, 46, 33, 116].map(Some));
    assert_eq!((table[1][0], table[1][2]), (None, Some(0)));
    assert_eq!(table[3], [20, 21, 22, 63].map(Some));
    // No row or column has a lone blank, which its total would fill in.
    let columns = (0..4).map(|column| table.iter().map(|row| row[column]).collect::<Vec<_>>());
    assert!(
        table.iter().cloned().chain(columns).all(|line| line
            .iter()
            .filter(|cell| cell.is_none())
            .count()
            != 1),
        "{table:?}"
    );
    assert!(text(&first.clone().nth(1).unwrap()["hidden"]).starts_with("Month 1"));

    let run = world.admin.report("stat_47", "XLSX", &public).await;
    assert_eq!(run["download"]["fileName"], "stat_47_2026-Q2.public.xlsx");
    let mut book = Xlsx::new(std::io::Cursor::new(world.admin.download(&run).await)).unwrap();
    let is_small = |cell: &Data| matches!(cell, Data::Float(count) if (1.0..=10.0).contains(count));
    assert!(
        book.worksheets()
            .iter()
            .all(|(_, cells)| !cells.used_cells().any(|(.., cell)| is_small(cell)))
    );
    let job = world
        .admin
        .does("reproduceReport", json!({ "reportRunId": run["id"] }), "job { id }")
        .await;
    world.admin.finish(&job, "ReportRun { id }").await;

    let plain = world.admin.report_rows("stat_47", &public[..1]).await;
    assert!(items(&plain).iter().any(|row| row["item"] == "1" && row["month_1"] == 3));
}

#[tokio::test]
async fn what_is_figured_from_a_hidden_count_is_hidden_with_it() {
    let world = paid(Limits::default()).await;
    let row = world.admin.report_rows("ihss_caseload", &[("small_cells", "hide")]).await[0].take();
    assert_eq!(
        ["eligible", "monthly_minutes", "denied", "hidden"].map(|column| row[column].clone()),
        [Value::Null, Value::Null, json!(0), json!("Eligible, Monthly hours")]
    );
    for report in ["ihss_recipient_demographics", "ihss_provider_demographics"] {
        let people =
            each(&world.admin.report_rows(report, &[("small_cells", "hide")]).await, "people");
        assert!(!items(&people).is_empty() && items(&people).iter().all(Value::is_null));
    }
    let listing = json!({ "report": "ihss_unmet_need", "parameters": [{ "name": "small_cells", "value": "hide" }] });
    assert_eq!(world.admin.refused("runReport", listing).await, ["INVALID_INPUT"]);
}
