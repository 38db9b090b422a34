use std::collections::BTreeMap;

use almoner_warehouse::tables::{COLUMN_CLASSES, TABLES};
use sea_orm::{ConnectionTrait, Statement};

use crate::support::{World, example, json, text};

fn classes() -> BTreeMap<(String, String), &'static str> {
    let mut classes = BTreeMap::new();
    for (head, columns) in COLUMN_CLASSES
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once(": "))
    {
        let (table, class) = head.split_once(' ').unwrap();
        assert!(["open", "restricted", "withheld"].contains(&class), "{head}");
        for column in columns.split(' ') {
            assert_eq!(
                classes.insert((table.to_owned(), column.to_owned()), class),
                None,
                "{table}.{column} is classed twice"
            );
        }
    }
    classes
}

#[tokio::test]
async fn every_stored_column_is_classed_and_exported_no_more_freely() {
    let world = World::at("2026-04-16 09:00").await;
    let db = world.system.app.db();
    let sql = match db.is_sqlite() {
        true => {
            "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table'"
        }
        false => {
            "SELECT table_name::text, column_name::text FROM information_schema.columns WHERE table_schema = 'public'"
        }
    };
    let rows =
        db.query_all_raw(Statement::from_string(db.get_database_backend(), sql)).await.unwrap();
    let mut stored: Vec<(String, String)> = rows
        .iter()
        .map(|row| (row.try_get_by_index(0).unwrap(), row.try_get_by_index(1).unwrap()))
        .collect();
    stored.retain(|(table, _)| table != "seaql_migrations");
    let classes = classes();
    let unclassed: Vec<_> = stored.iter().filter(|column| !classes.contains_key(column)).collect();
    assert!(unclassed.is_empty(), "add these to column_classes.txt: {unclassed:?}");
    assert_eq!(classes.len(), stored.len(), "column_classes.txt names a column that is gone");

    for table in TABLES.iter() {
        for column in &table.columns {
            let class = classes
                .get(&(table.source.to_owned(), column.name.to_owned()))
                .copied()
                .unwrap_or("open");
            assert!(
                class == "open" || (class == "restricted" && table.restricted),
                "{}.{} is {class}",
                table.name,
                column.name
            );
        }
    }
}

#[tokio::test]
async fn secrets_reach_no_table_file_or_audit_event_and_names_reach_no_open_table() {
    let world = World::at("2026-04-16 09:00").await;
    for kind in ["people", "wage-rates", "authorizations", "assignments", "bank-accounts", "visits"]
    {
        world.admin.load(kind, example(kind)).await;
    }
    let sheet = &world
        .admin
        .query("{ timesheets(filter: { period: \"2026-04-A\" }) { nodes { number } } }")
        .await["nodes"][0];
    let days = json!([{ "date": "2026-04-01", "serviceMinutes": 480 }]);
    world.admin.does("receivePaperTimesheet", json!({ "number": sheet["number"], "days": days, "providerSigned": true, "recipientSigned": true }), "timesheet { id }").await;
    assert_eq!(
        world.admin.pay(json!({}), "bankFile { deposits }").await["bankFile"]["deposits"],
        1
    );
    world.admin.snapshot().await;

    let secrets = ["001010004", "001-01-0004", "007000100"];
    let identifying = ["Muñoz", "Ejemplo", "1984-05-30", "Placeholder Road", "2135550104"];
    for table in TABLES.iter() {
        let rows = world.admin.sql(&format!("SELECT * FROM {}", table.name)).await.to_string();
        assert!(!secrets.iter().any(|secret| rows.contains(secret)), "{}", table.name);
        assert!(
            table.restricted || !identifying.iter().any(|detail| rows.contains(detail)),
            "{}",
            table.name
        );
    }
    let trail = world
        .admin
        .query("{ auditEvents(first: 500) { nodes { note changes { before after } } } }")
        .await
        .to_string();
    assert!(!secrets.iter().any(|secret| trail.contains(secret)));
    assert_eq!(
        text(
            &world
                .admin
                .sql("SELECT count(*) FROM person_details WHERE last_name LIKE 'Muñoz%'")
                .await[0][0]
        ),
        "1"
    );

    // The SQLite database and the bank file are in the data folder too.
    let mut paths = vec![world.store.data_dir()];
    while let Some(path) = paths.pop() {
        match std::fs::read_dir(&path) {
            Ok(entries) => paths.extend(entries.map(|entry| entry.unwrap().path())),
            // Closing a file drops the process's locks on it, so SQLite's are read by another.
            Err(_) => {
                let found = std::process::Command::new("grep")
                    .args(["-aqE", &secrets.join("|")])
                    .arg(&path)
                    .status();
                assert!(!found.is_ok_and(|status| status.success()), "{}", path.display());
            }
        }
    }
}
