mod care;
mod client;
mod introspection;
mod store;
mod world;

pub use care::{Job, Party};
pub use client::{Client, codes, each, error_code};
pub use introspection::{Introspection, named_type};
pub use serde_json::{Value, json};
pub use store::Store;
pub use world::World;

pub fn repository(path: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub fn example(kind: &str) -> String {
    std::fs::read_to_string(repository(&format!("examples/{kind}.csv"))).unwrap()
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("not a string: {value}"))
}
