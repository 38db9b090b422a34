//! The served schema, for tests that must cover every field without listing them.

use super::{Client, Value, text};

const QUERY: &str = "{ __schema { types {
    kind name description enumValues { name description } inputFields { ...Input }
    fields { name description type { ...Type } args { ...Input } }
} } }
fragment Input on __InputValue { name description defaultValue type { ...Type } }
fragment Type on __Type { kind name ofType { kind name ofType { kind name ofType { kind name ofType { kind name ofType { kind name } } } } } }";

pub struct Introspection(pub Vec<Value>);

/// The type inside any lists and non-nulls.
pub fn named_type(kind: &Value) -> &Value {
    if kind["name"].is_null() { named_type(&kind["ofType"]) } else { kind }
}

impl Introspection {
    pub async fn read(client: &Client) -> Self {
        Self(client.query(QUERY).await["types"].as_array().unwrap().clone())
    }

    pub fn get(&self, name: &str) -> &Value {
        self.0.iter().find(|kind| kind["name"] == name).unwrap()
    }

    pub fn fields(&self, name: &str) -> &[Value] {
        self.get(name)["fields"].as_array().map_or(&[], Vec::as_slice)
    }

    pub fn is_required(argument: &Value) -> bool {
        argument["type"]["kind"] == "NON_NULL" && argument["defaultValue"].is_null()
    }

    /// Every field of a type that needs no argument, following links this many levels deep.
    pub fn everything(&self, name: &str, depth: usize) -> String {
        let select = |field: &Value| {
            let (name, inner) = (text(&field["name"]), text(&named_type(&field["type"])["name"]));
            match self.fields(inner) {
                [] => Some(name.to_owned()),
                _ if depth == 0 => None,
                _ if inner.ends_with("Connection") => Some(format!(
                    "{name}(first: 3) {{ totalCount nodes {{ {} }} }}",
                    self.everything(inner.trim_end_matches("Connection"), depth - 1)
                )),
                _ => Some(format!("{name} {{ {} }}", self.everything(inner, depth - 1))),
            }
        };
        let plain = self
            .fields(name)
            .iter()
            .filter(|field| !field["args"].as_array().unwrap().iter().any(Self::is_required));
        ["__typename".to_owned()]
            .into_iter()
            .chain(plain.filter_map(select))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The root lists that need no argument, each with the type of its items.
    pub fn root_lists(&self) -> Vec<(&str, &str)> {
        let plain = self
            .fields("Query")
            .iter()
            .filter(|field| !field["args"].as_array().unwrap().iter().any(Self::is_required));
        plain
            .filter_map(|field| {
                Some((
                    text(&field["name"]),
                    text(&named_type(&field["type"])["name"]).strip_suffix("Connection")?,
                ))
            })
            .collect()
    }
}
