use std::collections::{BTreeMap, BTreeSet};

use almoner_core::prelude::Reference;

use crate::support::{Client, Introspection, Value, World, error_code, json, named_type, text};

fn matrix() -> BTreeMap<&'static str, &'static str> {
    let lines = include_str!("role_matrix.txt").lines().filter(|line| !line.starts_with('#'));
    lines
        .filter_map(|line| line.split_once(": "))
        .flat_map(|(who, fields)| fields.split(' ').map(move |field| (field, who)))
        .collect()
}

/// A well-formed value that names nothing. An id's kind is read from its argument's name.
fn dummy(schema: &Introspection, name: &str, kind: &Value) -> String {
    let named = named_type(kind);
    match (text(&named["kind"]), text(&named["name"])) {
        _ if name == "members" => format!("[{}]", dummy(schema, "member", named)),
        (_, "ID") if name == "partnerId" => dummy(schema, "personId", kind),
        (_, "InboundFactInput") => format!(
            "{{ ssnCheck: {{ personId: {}, matched: true }} }}",
            dummy(schema, "personId", &json!({ "kind": "SCALAR", "name": "ID" }))
        ),
        _ if kind["ofType"]["kind"] == "LIST" => "[]".into(),
        (_, "ID") => {
            let kind = name
                .trim_end_matches("Id")
                .replace("county", "organization")
                .replace("office", "organization");
            format!(
                "{:?}",
                Reference { kind: kind[..1].to_uppercase() + &kind[1..], number: 999_999 }
                    .global()
                    .0
            )
        }
        _ if name == "medicaidId" => "\"900000001\"".into(),
        (_, "Date") => "\"2026-04-01\"".into(),
        (_, "Month") => "\"2026-04\"".into(),
        (_, "DateTime") => "\"2026-04-01T00:00:00Z\"".into(),
        (_, "PayPeriod") => "\"2026-04-A\"".into(),
        (_, "Percent") => "\"1%\"".into(),
        (_, "Int" | "Minutes") => "1".into(),
        (_, "Boolean") => "true".into(),
        ("SCALAR", _) => "\"1\"".into(),
        ("ENUM", name) => text(&schema.get(name)["enumValues"][0]["name"]).into(),
        (_, input) => format!("{{{}}}", arguments(schema, name, &schema.get(input)["inputFields"])),
    }
}

fn arguments(schema: &Introspection, field: &str, list: &Value) -> String {
    let required =
        list.as_array().unwrap().iter().filter(|argument| Introspection::is_required(argument));
    let written = required.map(|argument| {
        let name = text(&argument["name"]);
        format!(
            "{name}: {}",
            dummy(schema, if name == "id" { field } else { name }, &argument["type"])
        )
    });
    written.collect::<Vec<_>>().join(", ")
}

fn call(schema: &Introspection, operation: &str, field: &Value) -> String {
    let name = text(&field["name"]);
    let arguments = arguments(schema, name.trim_start_matches("preview"), &field["args"]);
    let selection = if schema.fields(text(&named_type(&field["type"])["name"])).is_empty() {
        ""
    } else {
        "{ __typename }"
    };
    format!(
        "{operation} {{ {name}{} {selection} }}",
        if arguments.is_empty() { arguments } else { format!("({arguments})") }
    )
}

async fn callers(world: &World) -> Vec<(String, Client, BTreeSet<String>)> {
    let mut callers = Vec::new();
    for role in
        world.admin.query("{ roles { name forOwnRecords permissions } }").await.as_array().unwrap()
    {
        let name = text(&role["name"]);
        let client = match role["forOwnRecords"] == true {
            true => world.user(json!({ "personId": world.person("Kern", json!({})).await, "roles": [{ "role": name, "scope": "OWN_RECORDS" }] })).await,
            false => world.staff(name, "Kern").await,
        };
        let held = role["permissions"]
            .as_array()
            .unwrap()
            .iter()
            .map(|permission| text(permission).to_owned());
        callers.push((
            format!("{name} in one county"),
            client,
            held.chain(["signed in".into()]).collect::<BTreeSet<_>>(),
        ));
    }
    let everything = callers[0]
        .2
        .iter()
        .flat_map(|permission| [permission.clone(), format!("{permission} statewide")])
        .collect();
    callers.extend([
        ("admin".into(), world.admin.clone(), everything),
        ("nobody".into(), world.anonymous.clone(), BTreeSet::new()),
    ]);
    callers
}

#[tokio::test]
async fn every_root_field_admits_exactly_the_roles_in_the_matrix() {
    let world = World::at("2026-04-16 09:00").await;
    let (schema, matrix) = (Introspection::read(&world.admin).await, matrix());
    let mut calls = Vec::new();
    for (root, operation) in [("Query", "query"), ("Mutation", "mutation")] {
        calls.extend(
            schema
                .fields(root)
                .iter()
                .map(|field| (text(&field["name"]), call(&schema, operation, field))),
        );
    }
    assert_eq!(
        calls.iter().map(|(name, _)| *name).collect::<BTreeSet<_>>(),
        matrix.keys().copied().collect(),
        "update role_matrix.txt"
    );
    calls.sort_by_key(|(name, _)| *name == "signOut");

    let mut wrong = Vec::new();
    for (caller, client, held) in callers(&world).await {
        // Each open mutation hashes a password, and the answer does not depend on the role.
        for (name, call) in
            calls.iter().filter(|(name, _)| matrix[name] != "anyone" || held.is_empty())
        {
            let response = client.send(call, json!({})).await;
            let is_allowed = matrix[name]
                .split(" | ")
                .any(|who| who == "anyone" || who.split(" & ").all(|each| held.contains(each)));
            let is_right = match error_code(&response) {
                "UNAUTHENTICATED" => !is_allowed && held.is_empty(),
                "FORBIDDEN" => !is_allowed && !held.is_empty(),
                "INTERNAL" | "BAD_REQUEST" | "INVALID_INPUT" => false,
                _ => is_allowed,
            };
            wrong.extend((!is_right).then(|| format!("{caller}: {call} gave {response}")));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
