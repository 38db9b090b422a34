use std::io::{BufRead, BufReader};

use crate::support::{Client, Store, each, json, repository};

#[tokio::test]
async fn the_demo_serves_its_stories_and_fills_every_report() {
    let store = Store::new().await;
    store.run(&["demo", "--no-serve", "--recipients", "8"]);

    // Run again, it just serves.
    let mut server =
        tokio::process::Command::from(store.command(&["demo", "--listen", "127.0.0.1:0"]))
            .kill_on_drop(true)
            .spawn()
            .unwrap();
    let printed = std::fs::File::from(server.stdout.take().unwrap().into_owned_fd().unwrap());
    let mut printed = BufReader::new(printed).lines().map(Result::unwrap);
    let mut after = |label: &str| {
        printed.find_map(|line| Some(line.strip_prefix(label)?.trim().to_owned())).unwrap()
    };
    let admin = Client::new(after("API:").replace("/graphql", "")).with_token(&after("Token:"));
    assert!(admin.query("{ now }").await.as_str().unwrap().starts_with("2026-10-01"));
    let roles = each(&admin.query("{ roles { name } }").await, "name");
    let users = each(
        &admin
            .query("{ users(filter: { deactivated: false }, first: 500) { nodes { username } } }")
            .await["nodes"],
        "username",
    );
    assert!(roles.as_array().unwrap().iter().all(|role| users.as_array().unwrap().contains(role)));

    assert_eq!(admin.sql("SELECT minutes FROM visits WHERE service_date IN ('2025-11-01', '2026-03-07') AND minutes > 600 ORDER BY service_date").await, json!([["780"], ["660"]]));
    assert_eq!(admin.sql("SELECT count(DISTINCT organization_id) FROM payments WHERE provider_id IN (SELECT provider_id FROM payments WHERE overtime_premium > 0)").await, json!([["2"]]));
    assert_eq!(admin.sql("SELECT period FROM timesheet_findings JOIN timesheets USING (timesheet_id) WHERE code = 'OVER_AUTHORIZED'").await, json!([["2026-05-B"]]));

    let quarter = [("quarter", "2026-Q4")];
    let people = admin.report_rows("stat_47_detail", &quarter).await;
    let state = admin.report_rows("stat_47_flat", &quarter).await[0].take();
    let behind =
        |cell: usize| people.as_array().unwrap().iter().filter(|row| row["cell"] == cell).count();
    for cell in 1..=268 {
        let rows = if cell % 4 == 0 { (cell - 3..cell).map(behind).sum() } else { behind(cell) };
        assert_eq!(state[format!("cell_{cell}")], rows, "cell {cell}");
    }

    // October 1 is counted only in the first quarter.
    let quarter = [("quarter", "2026-Q1")];
    let state = admin.report_rows("stat_47_flat", &quarter).await[0].take();
    let people = each(&admin.report_rows("stat_47_detail", &quarter).await, "cell");
    for cell in [269, 270] {
        let rows = people.as_array().unwrap().iter().filter(|found| **found == cell).count();
        assert_eq!(state[format!("cell_{cell}")], rows, "cell {cell}");
    }

    let listed = store.run(&["report", "list"]);
    let commands: Vec<_> =
        listed.lines().filter_map(|line| line.trim().strip_prefix("almoner ")).collect();
    assert_eq!(commands.len(), almoner_warehouse::reports::REPORTS.len());
    for command in commands {
        // Every other part is in quotes.
        let words = command.split('"').enumerate().flat_map(|(index, part)| match index % 2 {
            0 => part.split_whitespace().collect(),
            _ => vec![part],
        });
        assert!(store.run(&words.collect::<Vec<_>>()).lines().count() > 1, "{command} is empty");
    }
    assert!(store.run(&["payroll", "run"]).contains("4 payments, 0 suspended, 0 failed"));
    assert!(store.run(&["payroll", "run"]).contains("0 payments"));
    assert!(store.run(&["payroll", "ach", "--out", "-"]).starts_with("101 123456780"));
    assert!(store.run(&["export", "evv-texas"]).starts_with("PROVIDER_TIN|"));
    assert_eq!(store.run(&["export", "evv-texas"]), "");
    assert!(store.run(&["export", "evv-texas", "--again", "2"]).contains("|Renée|Fictício|"));
    assert!(store.run(&["doctor"]).contains("The ledger balances"));
}

#[tokio::test]
async fn the_demo_is_the_same_for_the_same_seed() {
    let mut totals = Vec::new();
    for _ in 0..2 {
        let store = Store::new().await;
        store.run(&["demo", "--no-serve", "--recipients", "7", "--seed", "5"]);
        totals.push(store.run(&["sql", "SELECT last_name, period, net FROM payments JOIN person_details ON person_id = provider_id ORDER BY payment_id"]));
    }
    assert!(totals[0].lines().count() > 100);
    assert_eq!(totals[0], totals[1]);
}

#[tokio::test]
async fn commands_say_what_is_wrong_and_exit_1_or_2() {
    let store = Store::new().await;
    let says = |arguments: &[&str], code: i32, part: &str| {
        let (exit, complaint) = store.fails(arguments);
        assert!(exit == code && complaint.contains(part), "{arguments:?} gave {exit}: {complaint}");
    };
    says(&["serve"], 1, "run `almoner init`");
    assert!(store.run(&["init"]).contains("Password, shown only now"));
    assert!(store.run(&["init"]).contains("already set up"));
    says(&["demo", "--no-serve"], 1, "this database is in use");
    says(&["payroll", "run", "--pay-date", "tomorrow"], 2, "like 2026-01-31");
    says(&["payroll", "ach", "--out", "x.ach"], 1, "no such pay run");
    says(&["sql", "SELECT 1"], 1, "almoner snapshot");
    says(&["import", "cats", "x.csv"], 1, "use one of policy, people");
    says(&["import", "people", "missing.csv"], 1, "cannot read missing.csv");
    says(&["token", "--user", "nobody"], 1, "nobody");
    says(
        &["policy", "add", "sdi_rate", "1.3", "--from", "2027-01-01", "--source", "EDD"],
        1,
        "like 6.2%",
    );

    std::fs::write(
        store.scratch("wages.csv"),
        "county,starts_on,hourly_wage\nKern,2026-01-01,lots\n",
    )
    .unwrap();
    says(
        &["import", "wage-rates", "wages.csv"],
        1,
        "wages.csv, line 2, column hourly_wage: \"lots\"",
    );
    let wrong_key =
        store.command(&["doctor"]).env("ALMONER_SECRET_KEY", "ab".repeat(32)).output().unwrap();
    assert!(String::from_utf8_lossy(&wrong_key.stderr).contains("different secret key"));
}

#[tokio::test]
async fn an_operator_loads_files_adds_a_user_and_sees_as_them() {
    let store = Store::new().await;
    store.run(&["init"]);
    let people = repository("examples/people.csv");
    let import = |more: &[&str]| {
        store.run(&[&["import", "people", people.to_str().unwrap()], more].concat())
    };
    assert!(
        import(&["--dry-run"])
            .contains("6 added, 0 updated, 0 unchanged, 0 skipped. This was a dry run")
    );
    assert!(import(&[]).contains("6 added"));
    assert!(import(&[]).contains("0 added, 0 updated, 6 unchanged"));

    store.run(&["user", "create", "fran", "--role", "analyst", "--county", "Fresno"]);
    store.run(&["user", "create", "ana", "--role", "provider", "--provider", "000123456"]);
    assert!(store.run(&["user", "list"]).contains("analyst (Fresno)"));
    store.run(&[
        "policy",
        "add",
        "sdi_rate",
        "1.4%",
        "--from",
        "2027-01-01",
        "--source",
        "Invented",
    ]);
    assert!(store.run(&["policy", "list", "sdi_rate"]).contains("1.4%"));
    assert_eq!(store.run(&["job", "run"]).matches("SUCCEEDED").count(), 6);
    assert_eq!(
        store.run(&["job", "run"]).matches("SUCCEEDED").count(),
        0,
        "the day's jobs run once"
    );

    let count = |more: &[&str]| {
        store
            .run(&[&["sql", "SELECT count(*) AS n FROM people", "--format", "json"], more].concat())
    };
    assert_eq!(
        (count(&[]), count(&["--user", "fran"])),
        ("[\n{\"n\":6}\n]\n".into(), "[\n{\"n\":2}\n]\n".into())
    );
    store.run(&["user", "revoke", "fran", "--role", "analyst"]);
    assert!(store.fails(&["sql", "SELECT 1", "--user", "fran"]).1.contains("RUN_SQL"));
}
