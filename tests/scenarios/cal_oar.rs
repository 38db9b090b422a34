use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};

use crate::support::{Client, Value, World, each, error_code, example, json, text};

const MARCH: (&str, &str) = ("period", "2025-03");
const AID: &str = "case_number,cin,program,status,role,role_reason,aid_begins_on,starts_on,ends_on";

/// Al is in Kern throughout. Mo moves from Kern to Napa in March. Vi is in Napa, sanctioned.
async fn two_counties() -> World {
    let world = World::at("2026-01-15 09:00").await;
    for (kind, file) in [
        (
            "clients",
            "county,cin,first_name,last_name,birth_date,gender,race_ethnicity
            Kern,0A,Al,Sample,1990-02-03,M,=1+1\nKern,M1,Mo,Sample,1991-01-01,,\nNapa,M1,Mo,Sample,1991-01-01,,\nNapa,V1,Vi,Sample,1992-01-01,F,".into(),
        ),
        ("assistance-cases", "county,case_number,cin\nKern,1,0A\nKern,2,M1\nNapa,3,M1\nNapa,4,V1".into()),
        (
            "program-persons",
            format!(
                "{AID}\n1,0A,CW,ACTIVE,MEM,,2025-01-01,2025-01-01,\n2,M1,CW,ACTIVE,MEM,,2025-01-01,2025-01-01,2025-03-15
                3,M1,CW,ACTIVE,MEM,,2025-03-16,2025-03-16,\n4,V1,CW,ACTIVE,FRE,Quit job,2025-01-01,2025-01-01,"
            ),
        ),
        ("wtw-statuses", "cin,status,starts_on\n0A,MANDATORY,2025-01-01\nM1,MANDATORY,2025-01-01\nV1,SANCTIONED,2025-01-01".into()),
        ("work", "cin,reference,kind,type_code,starts_on\nM1,J,EMPLOYMENT,US,2025-02-01".into()),
    ] {
        world.admin.load(kind, file).await;
    }
    world.admin.snapshot().await;
    world
}

async fn sheets(client: &Client, run: &Value) -> Vec<(String, Vec<Vec<Data>>)> {
    let mut book = Xlsx::new(Cursor::new(client.download(run).await)).unwrap();
    book.worksheets()
        .into_iter()
        .map(|(name, cells)| (name, cells.rows().map(<[_]>::to_vec).collect()))
        .collect()
}

fn told(parameters: &[(&str, &str)]) -> Value {
    parameters.iter().map(|(name, value)| json!({ "name": name, "value": value })).collect()
}

async fn drill_down(client: &Client, run: &Value, parameters: &[(&str, &str)]) -> Value {
    let input =
        json!({ "reportRunId": run["id"], "format": "JSON", "parameters": told(parameters) });
    let job = client.does("drillDown", input, "job { id }").await;
    serde_json::from_slice(
        &client.download(&client.finish(&job, "ReportRun { download { url } }").await).await,
    )
    .unwrap()
}

#[tokio::test]
async fn the_workbook_is_all_text_and_says_that_its_layout_is_provisional() {
    let world = two_counties().await;
    let kern = world.staff("manager", "Kern").await;
    let run = kern.report("cal_oar_19", "XLSX", &[MARCH]).await;
    assert_eq!(run["download"]["fileName"], "CalOAR19_CalSAWS_MAR_2025.xlsx");
    let [(data, rows), (about, notes)] = &sheets(&kern, &run).await[..] else {
        panic!("not two sheets")
    };
    assert_eq!((data.as_str(), about.as_str()), ("Data", "About"));
    // Mo has moved, and is in Napa's file only.
    assert_eq!((rows.len(), rows[0].len()), (2, 23));
    let identity = ["2025-03", "15", "0000001", "0A", "1990-02-03", "MALE", "=1+1"];
    assert_eq!(rows[1][..7], identity.map(|cell| Data::String(cell.into())));
    let notes = format!("{notes:?}");
    for said in ["Layout provisional-1", "not ready to submit", "after 07/01/2025", "County: Kern"]
    {
        assert!(notes.contains(said), "{said}: {notes}");
    }

    let both = world.admin.report_rows("cal_oar_19", &[MARCH, ("county", "Napa, 15")]).await;
    assert_eq!(
        (each(&both, "county"), each(&both, "cin")),
        (json!(["15", "28", "28"]), json!(["0A", "M1", "V1"]))
    );
    let csv = world.admin.report("cal_oar_19c", "CSV", &[("period", "2025-01")]).await;
    assert_eq!(csv["download"]["fileName"], "CalOAR19C_CalSAWS_JAN-MAR_2025.provisional-1.csv");
    // The files name people, so an analyst gets only the estimates.
    let input = json!({ "report": "cal_oar_19", "parameters": told(&[MARCH]) });
    let analyst = world.staff("analyst", "Kern").await;
    assert_eq!(error_code(&analyst.attempt("runReport", input, "job { id }").await), "FORBIDDEN");

    world.policy("cal_oar_role_reasons", "", "POST_24_MTC").await;
    world.admin.snapshot().await;
    assert_eq!(
        each(&world.admin.report_rows("cal_oar_19", &[MARCH]).await, "cin"),
        json!(["0A", "M1"])
    );
}

#[tokio::test]
async fn an_empty_period_is_an_empty_file_and_an_impossible_one_is_named() {
    let world = two_counties().await;
    let admin = &world.admin;
    let before = admin.report("cal_oar_19e", "XLSX", &[("period", "2020-07")]).await;
    assert_eq!((&before["rows"], &before["failedChecks"]), (&json!(0), &json!([])));
    let ahead = admin.report("cal_oar_19", "PDF", &[("period", "2026-02")]).await;
    assert_eq!(ahead["rows"], 0);
    assert_eq!(
        each(&ahead["failedChecks"], "description"),
        json!(["the period is over by the cutoff"])
    );

    for (parameters, named) in [
        (&[("period", "2025-02")][..], "2025-02"),
        (&[("period", "2025-13")], "2025-13"),
        (&[("period", "2025-04"), ("cutoff", "2025-03-31")], "2025-03-31"),
        (&[("period", "2025-04"), ("county", "Kern, Narnia")], "Narnia"),
    ] {
        let problems = admin
            .problems(
                "runReport",
                json!({ "report": "cal_oar_19c", "parameters": told(parameters) }),
            )
            .await;
        assert!(text(&problems[0]["message"]).contains(named), "{problems}");
    }
}

#[tokio::test]
async fn an_exit_needs_ninety_days_off_aid_that_have_already_passed() {
    let world = two_counties().await;
    let admin = &world.admin;
    // Al leaves on March 31 and is back on the 91st day after. Vi is back on the 90th.
    let aid = format!(
        "{AID}\n1,0A,CW,DISCONTINUED,MEM,,2025-01-01,2025-04-01,\n1,0A,CW,ACTIVE,MEM,,2025-06-30,2025-06-30,
        4,V1,CW,DISCONTINUED,MEM,,2025-01-01,2025-04-01,\n4,V1,CW,ACTIVE,MEM,,2025-06-29,2025-06-29,
        3,M1,CW,DISCONTINUED,MEM,,2025-03-16,2025-12-01,"
    );
    admin.load("program-persons", aid).await;
    admin.snapshot().await;
    let exits = async |period, cutoff| {
        let rows =
            admin.report_rows("cal_oar_19c", &[("period", period), ("cutoff", cutoff)]).await;
        json!([each(&rows, "exit_date"), each(&rows, "reentry_date")])
    };
    let nobody = json!([null, null, null]);
    assert_eq!(exits("2025-01", "2025-06-28").await, json!([nobody, nobody]));
    assert_eq!(exits("2025-01", "2025-06-29").await, json!([["2025-03-31", null, null], nobody]));
    assert_eq!(
        exits("2025-01", "2025-06-30").await,
        json!([["2025-03-31", null, null], ["2025-06-30", null, null]])
    );
    // Mo has been off aid for 46 days, whatever the cutoff says.
    assert_eq!(exits("2025-10", "2026-06-01").await, json!([nobody, nobody]));
}

#[tokio::test]
async fn a_measure_opens_to_its_people_as_they_stood_in_the_run() {
    let world = two_counties().await;
    let napa = world.staff("analyst", "Napa").await;
    let run = napa.report("cal_oar_measures", "JSON", &[("month", "2025-03")]).await;
    let rows: Value = serde_json::from_slice(&napa.download(&run).await).unwrap();
    assert_eq!(rows.as_array().unwrap().len(), 2 * 17);
    let engagement =
        ["measure", "numerator", "denominator", "percent"].map(|column| &rows[17][column]);
    assert_eq!(json!(engagement), json!(["engagement", 1, 2, "50.0"]));

    world.admin.load("wtw-statuses", "cin,status,starts_on\nV1,EXEMPT,2025-01-01").await;
    world.admin.snapshot().await;
    // Someone with a wider scope still gets the run's.
    let counted = drill_down(&world.admin, &run, &[("measure", "engagement")]).await;
    assert_eq!(
        (each(&counted, "cin"), each(&counted, "in_numerator")),
        (json!(["M1", "V1"]), json!(["Y", "N"]))
    );
    let sanctioned =
        drill_down(&napa, &run, &[("measure", "sanction"), ("count", "numerator")]).await;
    assert_eq!(
        (each(&sanctioned, "case_number"), each(&sanctioned, "name")),
        (json!(["0000004"]), json!([null]))
    );
    let elsewhere = json!({ "reportRunId": run["id"], "parameters": told(&[("county", "Kern")]) });
    assert_eq!(world.admin.refused("drillDown", elsewhere).await, ["NOT_FOUND"]);
}

#[tokio::test]
async fn a_rerun_replaces_the_draft_and_only_a_final_file_is_kept_and_sent() {
    let world = two_counties().await;
    let admin = &world.admin;
    let state = async |run: &Value| {
        let run = admin.node(&run["id"], "ReportRun { status download { url } }").await;
        (text(&run["status"]).to_owned(), !run["download"].is_null())
    };
    let first = admin.report("cal_oar_19", "XLSX", &[MARCH]).await;
    let april = admin.report("cal_oar_19", "XLSX", &[("period", "2025-04")]).await;
    let second = admin.report("cal_oar_19", "XLSX", &[MARCH]).await;
    assert_eq!(state(&first).await, ("REPLACED".into(), false));
    assert_eq!(state(&april).await, ("DRAFT".into(), true));
    assert_eq!(admin.get(text(&first["download"]["url"])).await.status(), 404);
    assert_eq!(
        admin.refused("finalizeReport", json!({ "reportRunId": first["id"] })).await,
        ["INVALID_TRANSITION"]
    );
    assert_eq!(
        admin.refused("reproduceReport", json!({ "reportRunId": first["id"] })).await,
        ["INVALID_TRANSITION"]
    );
    assert_eq!(
        admin.refused("finalizeReport", json!({ "reportRunId": second["id"] })).await,
        ["REQUIRED"]
    );
    let excused =
        json!({ "reportRunId": second["id"], "comment": "The state agreed to this layout" });
    admin.does("finalizeReport", excused, "reportRun { id }").await;
    let sent = world.store.data_dir().join("outbound/run-3/CalOAR19_CalSAWS_MAR_2025.xlsx");
    assert_eq!(std::fs::read(sent).unwrap(), admin.download(&second).await);

    world.move_to("2026-04-16 09:00");
    admin.load("supportive-services", "cin,kind,stage,starts_on\n0A,HOUSING,NEED,2025-03-31").await;
    admin.snapshot().await;
    assert_eq!(state(&april).await, ("DRAFT".into(), false));
    assert_eq!(std::fs::read_dir(world.store.data_dir().join("exports")).unwrap().count(), 1);
    let third = admin.report("cal_oar_19", "XLSX", &[MARCH, ("cutoff", "2026-04-01")]).await;
    assert_eq!(state(&second).await, ("FINAL".into(), true));
    let revision = json!({ "reportRunId": third["id"], "comment": "A need was entered late" });
    assert_eq!(
        admin.does("finalizeReport", revision, "reportRun { status }").await["status"],
        "REVISED"
    );
    let moved = admin
        .query(&format!("{{ movedCells(reportRunId: {}) {{ column before after }} }}", third["id"]))
        .await;
    assert_eq!(moved, json!([{ "column": "housing_need", "before": "N", "after": "Y" }]));
    let job =
        admin.does("reproduceReport", json!({ "reportRunId": second["id"] }), "job { id }").await;
    assert_eq!(admin.finish(&job, "ReportRun { checksum }").await["checksum"], second["checksum"]);
}

#[tokio::test]
async fn a_loaded_layout_orders_renames_and_recodes_with_no_rebuild() {
    let world = two_counties().await;
    let (admin, quarter) = (&world.admin, [("period", "2025-01")]);
    let provisional = admin.report("cal_oar_19d", "XLSX", &quarter).await;
    admin
        .does(
            "finalizeReport",
            json!({ "reportRunId": provisional["id"], "comment": "For a trial" }),
            "reportRun { id }",
        )
        .await;
    let kern = world.staff("admin", "Kern").await;
    let upload = json!({ "kind": "report-layouts" });
    assert_eq!(
        kern.try_upload(example("report-layouts"), upload).await["errors"][0]["code"],
        "FORBIDDEN"
    );
    admin.load("report-layouts", example("report-layouts")).await;

    let run = admin.report("cal_oar_19d", "CSV", &quarter).await;
    assert_eq!(
        String::from_utf8(admin.download(&run).await).unwrap(),
        "CNTY,CIN,RPT_MONTH,DOB,SEX,IN_EDU,GRADE\n15,0A,202501,02/03/1990,M,N,\n28,M1,202501,01/01/1991,U,N,\n28,V1,202501,01/01/1992,F,N,\n"
    );
    let workbook = sheets(admin, &admin.report("cal_oar_19d", "XLSX", &quarter).await).await;
    let about = format!("{:?}", workbook[1]);
    assert!(about.contains("Layout sample-1") && !about.contains("provisional"), "{about}");
    // A run keeps the layout that it had.
    let job = admin
        .does("reproduceReport", json!({ "reportRunId": provisional["id"] }), "job { id }")
        .await;
    assert_eq!(
        admin.finish(&job, "ReportRun { checksum }").await["checksum"],
        provisional["checksum"]
    );

    // Nothing is cut to fit, and a value with no code is not passed off as one.
    let strict = "report,version,position,code,element,length,codes,is_required
        cal_oar_19d,strict,1,WTW's \"Status\".x,wtw_status,9,,\ncal_oar_19d,strict,2,SEX,sex,,male=1,yes";
    admin.load("report-layouts", strict).await;
    let run = admin.report("cal_oar_19d", "JSON", &quarter).await;
    let rows: Value = serde_json::from_slice(&admin.download(&run).await).unwrap();
    assert_eq!(rows[2], json!({ "WTW's \"Status\".x": "SANCTIONED", "SEX": "FEMALE" }));
    let exceptions = admin
        .query(&format!("{{ reportExceptions(reportRunId: {}) {{ severity row }} }}", run["id"]))
        .await;
    let (mo, vi) = (
        "county 28, case_number 0000003, person_id 2",
        "county 28, case_number 0000004, person_id 4",
    );
    assert_eq!(
        json!([each(&exceptions, "severity"), each(&exceptions, "row")]),
        json!([["ERROR", "WARNING", "ERROR"], [vi, mo, vi]])
    );
    let excused = json!({ "reportRunId": run["id"], "comment": "No comment excuses an error" });
    assert_eq!(admin.refused("finalizeReport", excused).await, ["INVALID_TRANSITION"; 2]);
    assert_eq!(
        each(
            &admin.query("{ reportLayouts(report: \"cal_oar_19d\") { version } }").await,
            "version"
        ),
        json!(["strict", "sample-1"])
    );

    admin.load("report-layouts", "report,version,position,code,if_blank\ncal_oar_19d,filled,1,A,[N/A]\ncal_oar_19d,filled,2,B,-1").await;
    assert!(
        admin
            .download(&admin.report("cal_oar_19d", "CSV", &quarter).await)
            .await
            .starts_with(b"A,B\nN/A,'-1\n")
    );
    let printed = json!({ "reportRunId": admin.report("cal_oar_19d", "PDF", &quarter).await["id"], "comment": "To read" });
    assert_eq!(admin.refused("finalizeReport", printed).await, ["INVALID_INPUT"]);
}

#[tokio::test]
async fn a_bad_layout_is_refused_whole_and_a_loaded_one_never_changes() {
    let world = World::at("2026-01-15 09:00").await;
    let header = "report,version,position,code,element,date_format";
    let bad = format!(
        "{header}\ncal_oar_19,v2,1,A,cin,\ncal_oar_19,v2,2,a,county,\ncal_oar_19,v2,4,C,county,
        cal_oar_19,v2,5,D,ssn,\ncal_oar_19,v2,6,E,cin,YYYY\ncal_oar_19,v2,7,F,birth_date,%n"
    );
    let import = world.admin.upload("report-layouts", bad, json!({ "skipBadRows": true })).await;
    assert_eq!(import["status"], "REFUSED");
    assert_eq!(
        each(&import["problems"], "column"),
        json!(["code", "position", "element", "date_format", "date_format"])
    );

    world.admin.load("report-layouts", format!("{header}\nstat_47_flat,v2,1,ITEM_1,cell_4,")).await;
    let changed = world
        .admin
        .upload("report-layouts", format!("{header}\nstat_47_flat,v2,1,ITEM_1,cell_8,"), json!({}))
        .await;
    assert_eq!(each(&changed["problems"], "code"), json!(["ALREADY_EXISTS"]));
    let unknown =
        json!({ "report": "cal_oar_19", "parameters": told(&[MARCH]), "layoutVersion": "v2" });
    assert_eq!(world.admin.refused("runReport", unknown).await, ["NOT_FOUND"]);
}

#[tokio::test]
async fn due_dates_follow_the_state_calendar() {
    let world = World::at("2026-12-15 09:00").await;
    let due = world.admin.query("{ reportsDue(from: \"2027-01-01\", to: \"2027-01-31\") { report dueOn runOn isVerified parameters { value } } }").await;
    assert_eq!(
        each(&due, "report"),
        json!(["cal_oar_19", "cal_oar_19a", "cal_oar_19b", "cf_18", "stat_47"])
    );
    assert_eq!(due[0]["runOn"], "2027-01-04");
    assert_eq!(due[3]["dueOn"], "2027-01-20");
    // Fifteen working days from January 4, less Martin Luther King Jr. Day.
    assert_eq!(
        due[4],
        json!({ "report": "stat_47", "dueOn": "2027-01-25", "runOn": null, "isVerified": false, "parameters": [{ "value": "2027-Q1" }] })
    );
}
