//! SQL from an analyst's own tools. `outside/sql.py` does more, with `psql` and psycopg.

use std::net::SocketAddr;

use sea_orm::sqlx::{self, Connection, PgConnection, Row};

use super::*;

const PASSWORD: &str = "a long invented phrase";

async fn connect(
    address: SocketAddr,
    user: &str,
    password: &str,
    database: &str,
) -> Result<PgConnection, String> {
    let options = sqlx::postgres::PgConnectOptions::new_without_pgpass()
        .host("127.0.0.1")
        .port(address.port());
    PgConnection::connect_with(&options.username(user).password(password).database(database))
        .await
        .map_err(|error| error.to_string())
}

async fn count(connection: &mut PgConnection, sql: &'static str) -> Result<i64, String> {
    sqlx::query_scalar(sql).fetch_one(connection).await.map_err(|error| error.to_string())
}

async fn analyst(world: &World, county: &str) -> Value {
    let county = world.county(county).await;
    let roles = json!([{ "role": "analyst", "scope": "ORGANIZATION", "organizationId": county }]);
    let user = json!({ "username": "ana", "displayName": "Ana", "password": PASSWORD, "mustChangePassword": false, "organizationId": county, "roles": roles });
    world.admin.does("createUser", user, "user { id grants { id } }").await
}

#[tokio::test]
async fn a_connection_signs_in_as_a_user_and_follows_their_grants_and_session() {
    let world = paid(Limits::default()).await;
    let (address, ana) = (world.serve_sql().await, analyst(&world, "Kern").await);
    assert!(
        connect(address, "ana", "a wrong guess", "almoner")
            .await
            .unwrap_err()
            .contains("password is wrong")
    );
    let token = world.admin.token.clone().unwrap();
    assert!(
        connect(address, "ana", &token, "almoner").await.unwrap_err().contains("another user's")
    );
    let clerk = world.staff("payroll_clerk", "Kern").await;
    let name = clerk.query("{ me { username } }").await["username"].take();
    assert!(
        connect(address, text(&name), clerk.token.as_ref().unwrap(), "almoner")
            .await
            .unwrap_err()
            .contains("RUN_SQL")
    );

    let mut admin = connect(address, "admin", &token, "almoner").await.unwrap();
    let row = sqlx::query("SELECT count(*), min(period) FROM payments WHERE gross > $1")
        .bind(99_i32)
        .fetch_one(&mut admin)
        .await
        .unwrap();
    assert_eq!((row.get::<i64, _>(0), row.get::<String, _>(1)), (2, "2026-04-A".into()));
    assert_eq!(
        world.audit("runSql").await[0]["note"],
        "SELECT count(*), min(period) FROM payments WHERE gross > $1\n-- $1 = 99"
    );

    let mut connection = connect(address, "ana", PASSWORD, "almoner").await.unwrap();
    assert_eq!(count(&mut connection, "SELECT count(*) FROM payments").await, Ok(0));
    assert!(
        count(&mut connection, "SELECT count(*) FROM person_details")
            .await
            .unwrap_err()
            .contains("READ_RESTRICTED")
    );
    let sacramento = json!({ "userId": ana["id"], "role": "analyst", "scope": "ORGANIZATION", "organizationId": world.county("Sacramento").await });
    world.admin.does("grantRole", sacramento, "user { id }").await;
    assert_eq!(count(&mut connection, "SELECT count(*) FROM payments").await, Ok(2));
    assert_eq!(
        each(&world.audit("accessDenied").await, "note"),
        json!(["SQL needs RUN_SQL", "SQL needs READ_RESTRICTED"])
    );

    // Use keeps a session alive, and half an hour without any ends it.
    for now in ["2026-04-15 18:29", "2026-04-15 18:58"] {
        world.move_to(now);
        assert_eq!(count(&mut connection, "SELECT count(*) FROM payments").await, Ok(2));
    }
    world.move_to("2026-04-15 19:28");
    assert!(
        count(&mut connection, "SELECT count(*) FROM payments")
            .await
            .unwrap_err()
            .contains("has ended")
    );
}

#[tokio::test]
async fn a_transaction_reads_one_snapshot_and_a_connection_can_choose_another() {
    const PEOPLE: &str = "SELECT count(*) FROM people";
    let world = paid(Limits { rows: 100, ..Limits::default() }).await;
    let (address, token) = (world.serve_sql().await, world.admin.token.clone().unwrap());
    let mut connection = connect(address, "admin", &token, "almoner").await.unwrap();
    let run = async |connection: &mut PgConnection, sql: &'static str| {
        sqlx::raw_sql(sql).execute(connection).await.map(drop).map_err(|error| error.to_string())
    };

    run(&mut connection, "BEGIN").await.unwrap();
    assert_eq!(count(&mut connection, PEOPLE).await, Ok(4));
    world.move_to("2026-04-16 09:00");
    world.person("Kern", json!({})).await;
    world.admin.snapshot().await;
    assert_eq!(count(&mut connection, PEOPLE).await, Ok(4));
    run(&mut connection, "COMMIT").await.unwrap();
    assert_eq!(count(&mut connection, PEOPLE).await, Ok(5));
    run(&mut connection, "SET snapshot = '2026-04-15'").await.unwrap();
    assert_eq!(count(&mut connection, PEOPLE).await, Ok(4));
    assert_eq!(
        count(&mut connect(address, "admin", &token, "1").await.unwrap(), PEOPLE).await,
        Ok(4)
    );
    assert!(
        connect(address, "admin", &token, "2026-13-01")
            .await
            .unwrap_err()
            .contains("name a snapshot")
    );

    // The rewrites for catalog queries would make this subquery NULL.
    let correlated = "SELECT (SELECT count(*) FROM payments p WHERE p.provider_id = v.provider_id) FROM providers v LIMIT 1";
    assert_eq!(count(&mut connection, correlated).await, Ok(1));
    let of_no_table = "WITH t AS (SELECT 1 x), u AS (SELECT 5 y, 1 x) SELECT (SELECT max(y) FROM u WHERE u.x = t.x) FROM t";
    assert_eq!(count(&mut connection, of_no_table).await, Ok(5));
    run(&mut connection, "SELECT * FROM cases; SELECT * FROM cases; SELECT * FROM cases; SELECT * FROM cases; SELECT * FROM cases; SELECT 1e3").await.unwrap();
    assert!(
        run(&mut connection, "SELECT * FROM generate_series(1, 101)")
            .await
            .unwrap_err()
            .contains("over 100 rows")
    );
}

#[tokio::test]
async fn minutes_divided_into_hours_add_up() {
    let world = paid(Limits::default()).await;
    let sql = "SELECT round(sum(value / 60.0), 4), round(2 / 3.0, 4), 7 / 2 FROM generate_series(1, 6000)";
    assert_eq!(world.admin.sql(sql).await, json!([["300050.0000", "0.6667", "3"]]));
}

#[tokio::test]
async fn the_shell_runs_a_script_and_stops_at_its_first_error() {
    let world = paid(Limits::default()).await;
    let script = "-- a comment;\nSELECT ';' AS a,\n  count(*) AS n FROM payments; SELECT 2 AS b;\n\\d providers\nSELECT nothing;\nSELECT 'never';\n";
    let done = world.store.try_run(&["sql"], script);
    let (out, errors) =
        (String::from_utf8(done.stdout).unwrap(), String::from_utf8(done.stderr).unwrap());
    assert!(
        out.starts_with("a  n\n-  -\n;  2\nb\n-\n2\ncolumn")
            && out.contains("provider_number")
            && !out.contains("never"),
        "{out}"
    );
    assert!(done.status.code() == Some(1) && errors.contains("SQL_INVALID"), "{errors}");
}

#[test]
fn the_committed_dictionary_is_the_generated_one() {
    let committed = std::fs::read_to_string(repository("docs/data-dictionary.md")).unwrap();
    assert!(
        committed == almoner_warehouse::tables::dictionary(),
        "run `cargo run -- dictionary > docs/data-dictionary.md`"
    );
}
