use std::io::{BufRead, BufReader};

use almoner_core::prelude::Actor;
use almoner_warehouse::output::Format;
use almoner_warehouse::reports::screen::Line;
use almoner_warehouse::reports::{self, Argument, DrillDownInput, REPORTS, RunReportInput};

use crate::support::{Client, Store, World, each, json, repository};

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

    let page = std::fs::read_to_string(repository("docs/questions.md")).unwrap();
    let questions: Vec<_> =
        page.split("```sql\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert_eq!(questions.len(), 10);
    for question in questions {
        assert_ne!(admin.sql(question).await, json!([]), "{question}");
    }

    // What follows reads only Parquet, and is slow.
    if store.database_url().is_none() {
        server.kill().await.unwrap();
        figures_open_to_their_records(
            &World::over(store, "2026-10-01 13:00", Default::default()).await,
        )
        .await;
    }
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

/// The headings of figures that are sums, averages or distinct counts, and so not a number of records.
const NOT_COUNTS: &[&str] =
    &["Monthly hours", "Recipients", "Providers", "Providers paid", "Number"];

/// Tries the last linked figure of a few columns of each report, and draws every chart.
async fn figures_open_to_their_records(world: &World) {
    let (warehouse, actor, mut wrong) =
        (&world.system.warehouse, Actor::system("test"), Vec::new());
    let run = async |input| warehouse.run_report(&actor, input, &Default::default()).await.unwrap();
    for report in REPORTS.iter().filter(|report| {
        report.detail.is_some()
            || ["payroll_register", "authorized_vs_paid_hours"].contains(&report.key)
    }) {
        let examples = report
            .parameters
            .iter()
            .filter(|it| it.is_required)
            .map(|it| Argument::new(it.name, it.example));
        let summary = run(RunReportInput::new(report.key, examples.collect(), Format::Csv)).await;
        let screen = warehouse.screen(&actor, summary.id).await.unwrap();
        let rows = screen.pages.iter().flat_map(|page| &page.lines).filter_map(|line| match line {
            Line::Row { cells, .. } => Some(cells),
            Line::Banner(_) => None,
        });
        let linked = screen.columns.iter().enumerate().filter_map(|(index, column)| {
            rows.clone().rev().find_map(|cells| {
                Some((&column.heading, &cells[index].text, cells[index].behind.clone()?))
            })
        });
        let has_links = report.detail.is_some() && report.key != "evv_units_of_service";
        assert_eq!(linked.clone().next().is_some(), has_links, "{}", report.key);
        for (heading, figure, parameters) in linked.take(4) {
            let input = DrillDownInput {
                report_run_id: summary.id,
                parameters,
                format: Format::Csv,
                idempotency_key: None,
            };
            let records =
                run(reports::drill_down(world.system.app.db(), &actor, input).await.unwrap())
                    .await
                    .rows;
            let count =
                figure.parse::<i32>().ok().filter(|_| !NOT_COUNTS.contains(&heading.as_str()));
            if count.map_or(records == 0, |count| count != records) {
                wrong.push(format!(
                    "{}: {heading} is {figure}, and has {records} records",
                    report.key
                ));
            }
        }
    }
    assert_eq!(wrong, [""; 0]);
}
