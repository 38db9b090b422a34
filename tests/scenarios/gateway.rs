use almoner_core::prelude::Actor;
use sea_orm::ConnectionTrait;

use crate::support::{Value, World, each, error_code, json, text};

#[tokio::test]
async fn cursors_walk_a_list_both_ways_and_survive_an_insert() {
    let world = World::at("2026-04-16 09:00").await;
    for name in ["Eve", "ábel", "Cruz", "Cruz", "Dee"] {
        world.person("Kern", json!({ "lastName": name })).await;
    }
    let page = async |window: String| {
        world.admin.query(&format!("{{ people({window}) {{ nodes {{ lastName }} pageInfo {{ hasNextPage hasPreviousPage startCursor endCursor }} }} }}")).await
    };
    let names = |page: &Value| each(&page["nodes"], "lastName");
    let first = page("first: 2".into()).await;
    assert_eq!(
        (names(&first), &first["pageInfo"]["hasNextPage"]),
        (json!(["ábel", "Cruz"]), &json!(true))
    );
    world.person("Kern", json!({ "lastName": "Aaron" })).await;
    let rest = page(format!("first: 3, after: {}", first["pageInfo"]["endCursor"])).await;
    assert_eq!(
        (names(&rest), &rest["pageInfo"]["hasNextPage"]),
        (json!(["Cruz", "Dee", "Eve"]), &json!(false))
    );
    let back = page(format!("last: 2, before: {}", rest["pageInfo"]["startCursor"])).await;
    assert_eq!(
        (names(&back), &back["pageInfo"]["hasPreviousPage"]),
        (json!(["ábel", "Cruz"]), &json!(true))
    );

    let foreign =
        format!("{{ cases(after: {}) {{ nodes {{ id }} }} }}", first["pageInfo"]["endCursor"]);
    assert_eq!(error_code(&world.admin.send(&foreign, json!({})).await), "INVALID_INPUT");
}

#[tokio::test]
async fn every_order_of_every_list_can_be_paged_and_so_can_a_nested_list() {
    let world = World::at("2026-04-15 18:00").await;
    world.crowd(3).await;
    world.admin.pay(json!({}), "id").await;
    world.admin.load("visits", "case_number,provider_number,started_at,ended_at\n1,1,4/2/2026 8:00,4/2/2026 9:00\n1,1,4/1/2026 8:00,4/1/2026 9:00").await;
    let schema = crate::support::Introspection::read(&world.admin).await;
    for (list, kind) in schema.root_lists() {
        for order in schema.get(&format!("{kind}Order"))["enumValues"].as_array().unwrap() {
            let edges = async |window: &str| {
                world
                    .admin
                    .query(&format!(
                        "{{ {list}(order: {}, {window}) {{ edges {{ cursor }} }} }}",
                        text(&order["name"])
                    ))
                    .await["edges"]
                    .take()
            };
            if let [first, second] = &edges("first: 2").await.as_array().unwrap()[..] {
                assert_eq!(
                    edges(&format!("first: 1, after: {}", first["cursor"])).await,
                    json!([second]),
                    "{list}"
                );
            }
        }
    }
    let nested = world.admin.query("{ assignments(order: OLDEST) { nodes { visits(last: 1) { totalCount nodes { serviceDate } pageInfo { hasPreviousPage } } } } }").await;
    assert_eq!(
        nested["nodes"][0]["visits"],
        json!({ "totalCount": 2, "nodes": [{ "serviceDate": "2026-04-01" }], "pageInfo": { "hasPreviousPage": true } })
    );
    assert_eq!(nested["nodes"][1]["visits"]["totalCount"], 0);
}

#[tokio::test]
async fn an_idempotency_key_replays_one_input_and_is_not_spent_by_a_refusal() {
    let world = World::at("2026-04-16 09:00").await;
    let kern = world.county("Kern").await;
    let person = |name: &str| json!({ "organizationId": kern, "firstName": "Al", "lastName": name, "birthDate": "1950-01-01", "idempotencyKey": "k" });
    assert_eq!(world.admin.refused("createPerson", person("")).await, ["REQUIRED"]);
    let first = world.admin.does("createPerson", person("Once"), "person { id }").await;
    assert_eq!(world.admin.does("createPerson", person("Once"), "person { id }").await, first);
    assert_eq!(
        world.admin.refused("createPerson", person("Twice")).await,
        ["IDEMPOTENCY_KEY_REUSED"]
    );
    assert_ne!(
        world
            .staff("support", "Kern")
            .await
            .does("createPerson", person("Once"), "person { id }")
            .await,
        first,
        "keys are per user"
    );
}

#[tokio::test]
async fn going_past_a_limit_is_refused_with_a_code() {
    let world = World::at("2026-04-16 09:00").await;
    let aliases: String = (0..101).map(|n| format!("a{n}: now ")).collect();
    let doubling: String =
        (0..40).map(|n| format!("fragment f{n} on Query {{ ...f{0} ...f{0} }} ", n + 1)).collect();
    let queries = [
        "{ people(first: 501) { totalCount } }".to_owned(),
        format!(
            "{{ organizations {{ nodes {{ {} id {} }} }} }}",
            "parent { ".repeat(19),
            "}".repeat(19)
        ),
        format!("{{ {aliases} }}"),
        "{ cases(first: 500) { nodes { timesheets(first: 500) { nodes { id number } } } } }"
            .to_owned(),
        format!("{{ ...f0 }} {doubling} fragment f40 on Query {{ now }}"),
        format!("{{ node(id: {}) {{ id }} }}", "[".repeat(50_000)),
        format!("{{ now {} }}", " ".repeat(almoner::http::LARGEST_QUERY)),
    ];
    for query in queries {
        let response = world.admin.send(&query, json!({})).await;
        assert_eq!(error_code(&response), "LIMIT_EXCEEDED", "{query:.80}: {response}");
        assert!(response["errors"][0]["extensions"]["requestId"].is_string());
    }
    // The refusal comes from the header alone, before any of the body is sent.
    for (media_type, length) in [
        ("application/json", almoner::http::LARGEST_BODY + 1),
        ("multipart/form-data; boundary=x", 200 << 20),
    ] {
        use tokio::io::{AsyncReadExt, AsyncWriteExt};
        let mut socket =
            tokio::net::TcpStream::connect(world.admin.base.trim_start_matches("http://"))
                .await
                .unwrap();
        let head = format!(
            "POST /graphql HTTP/1.1\r\nHost: test\r\nContent-Type: {media_type}\r\nContent-Length: {length}\r\n\r\n"
        );
        socket.write_all(head.as_bytes()).await.unwrap();
        let mut status = [0; 12];
        socket.read_exact(&mut status).await.unwrap();
        assert_eq!(&status, b"HTTP/1.1 413");
    }
}

#[tokio::test]
async fn malformed_values_get_a_code_and_never_a_fault() {
    let world = World::at("2026-04-16 09:00").await;
    let person = world.person("Kern", json!({})).await;
    let queries = [
        (format!("{{ case(id: {person}) {{ id }} }}"), "INVALID_INPUT"),
        ("{ people(filter: { birthDate: \"+262142-12-31\" }) { totalCount } }".into(), "INVALID_INPUT"),
        ("{ people(filter: { lastName: \"a\\u0000\" }) { totalCount } }".into(), "INVALID_INPUT"),
        ("{ people(first: -1) { totalCount } }".into(), "INVALID_INPUT"),
        ("{ people(after: \"junk\") { nodes { id } } }".into(), "INVALID_INPUT"),
        ("{ people { nothing } }".into(), "BAD_REQUEST"),
        ("{ people {".into(), "BAD_REQUEST"),
        ("{ node(id: \"junk\") { id } }".into(), "none"),
        ("{ cases(filter: { number: \"'; DROP TABLE cases; --\" }) { totalCount } }".into(), "none"),
        ("mutation { importFile(input: { kind: \"people\", file: \"#__graphql_file__:x\" }) { errors { code } } }".into(), "none"),
    ];
    for (query, code) in queries {
        assert_eq!(error_code(&world.admin.send(&query, json!({})).await), code, "{query}");
    }
    let over_get = world.admin.get("/graphql?query=mutation%7BsignOut%7B__typename%7D%7D").await;
    assert_eq!(
        (over_get.status().as_u16(), over_get.headers()["allow"].to_str().unwrap()),
        (405, "POST")
    );
}

#[tokio::test]
async fn a_fault_hides_its_cause_and_spares_a_sibling_mutation() {
    let world = World::at("2026-04-16 09:00").await;
    let (person, kern) = (world.person("Kern", json!({})).await, world.county("Kern").await);
    let tx = world.system.app.begin(&Actor::system("test")).await.unwrap();
    tx.db().execute_unprepared("ALTER TABLE wage_rates RENAME TO gone").await.unwrap();
    tx.commit().await.unwrap();

    let both = format!(
        "mutation {{ setWageRate(input: {{ countyId: {kern}, startsOn: \"2026-01-01\", hourlyWage: \"20\" }}) {{ errors {{ code }} }}
                     updatePerson(input: {{ personId: {person}, language: \"Hmong\" }}) {{ person {{ language }} }} }}"
    );
    let response = world.admin.send(&both, json!({})).await;
    assert_eq!(error_code(&response), "INTERNAL");
    assert!(!response.to_string().contains("wage_rates"), "{response}");
    assert_eq!(
        response["data"],
        json!({ "setWageRate": null, "updatePerson": { "person": { "language": "Hmong" } } })
    );
}

#[tokio::test]
async fn the_operational_routes_answer() {
    let world = World::at("2026-04-16 09:00").await;
    let expected = [
        ("/healthz", "ok"),
        ("/readyz", "ready"),
        ("/graphiql", "/graphql"),
        (
            "/metrics",
            "almoner_http_request_duration_seconds_count{route=\"/healthz\",status=\"200\"} 1",
        ),
    ];
    for (path, part) in expected {
        assert!(world.anonymous.get(path).await.text().await.unwrap().contains(part), "{path}");
    }
    assert_eq!(world.anonymous.get("/nowhere").await.status(), 404);
}
