use crate::support::{Store, repository};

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
