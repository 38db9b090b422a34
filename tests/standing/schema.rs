use crate::support::{Introspection, Value, World, repository, text};

#[test]
fn the_committed_schema_is_the_served_one() {
    let committed = std::fs::read_to_string(repository("schema.graphql")).unwrap();
    assert!(
        committed.trim_end() == almoner::graphql::sdl().trim_end(),
        "run `cargo run -- schema > schema.graphql`"
    );
}

#[tokio::test]
async fn everything_is_described_and_every_mutation_follows_the_conventions() {
    let world = World::at("2026-04-16 09:00").await;
    let schema = Introspection::read(&world.anonymous).await;
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let mut bare = Vec::new();
    for kind in schema
        .0
        .iter()
        .filter(|kind| !text(&kind["name"]).starts_with("__") && kind["name"] != "ID")
    {
        let members =
            [list(&kind["fields"]), list(&kind["inputFields"]), list(&kind["enumValues"])].concat();
        let arguments: Vec<_> = members.iter().flat_map(|field| list(&field["args"])).collect();
        let undescribed = [kind]
            .into_iter()
            .chain(&members)
            .chain(&arguments)
            .filter(|item| item["description"].is_null());
        bare.extend(
            undescribed.map(|item| format!("{}.{}", text(&kind["name"]), text(&item["name"]))),
        );
    }
    assert_eq!(bare, Vec::<String>::new());

    for mutation in schema.fields("Mutation") {
        assert_eq!(
            crate::support::each(&mutation["args"], "name"),
            serde_json::json!(["input"]),
            "{}",
            mutation["name"]
        );
        assert_eq!(mutation["type"]["kind"], "OBJECT", "{} must be nullable", mutation["name"]);
        assert!(
            schema
                .fields(text(&mutation["type"]["name"]))
                .iter()
                .any(|field| field["name"] == "errors")
        );
    }
}
