use crate::support::{Introspection, World, json};

#[tokio::test]
async fn a_page_of_100_takes_no_more_statements_than_a_page_of_5() {
    let world = World::at("2026-04-15 18:00").await;
    world.crowd(100).await;
    world.admin.pay(json!({}), "id").await;
    let visits = (1..=100).map(|n| format!("{n},{n},2026-04-14 08:00,2026-04-14 09:00\n"));
    world
        .admin
        .load(
            "visits",
            format!(
                "case_number,provider_number,started_at,ended_at\n{}",
                visits.collect::<String>()
            ),
        )
        .await;
    world.stop_workers();

    let schema = Introspection::read(&world.admin).await;
    let search = "searchPeople(filter: { lastName: \"Crowd\" }, first: SIZE) { nodes { name county caseNumber person { name } } }";
    let hours = "cases(first: SIZE) { nodes { hours(month: \"2026-04\") { remainingMinutes } } }";
    let mut queries = vec![search.to_owned(), hours.to_owned()];
    // An audit event's subject may be of any kind, and each kind on a page takes a statement.
    for (list, kind) in schema.root_lists().into_iter().filter(|(list, _)| *list != "auditEvents") {
        queries.push(format!(
            "{list}(first: SIZE) {{ totalCount nodes {{ {} }} }}",
            schema.everything(kind, 2)
        ));
    }

    let mut full_pages = 0;
    for query in queries {
        let mut counts = Vec::new();
        for size in [5, 100] {
            let before = world.system.app.database.statement_count();
            let page = world
                .admin
                .query(&format!("{{ {} }}", query.replace("SIZE", &size.to_string())))
                .await;
            counts.push(world.system.app.database.statement_count() - before);
            full_pages += usize::from(page["nodes"].as_array().unwrap().len() == 100);
        }
        assert!(counts[1] <= counts[0], "{counts:?} statements for {query:.60}");
    }
    assert!(full_pages >= 10, "only {full_pages} lists were long enough to show anything");
}
