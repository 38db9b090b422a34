mod agency;
mod benefits;
mod care;
mod client;
mod gateway;
mod interfaces;
mod introspection;
mod mail_server;
mod office;
mod partners;
mod payroll;
mod site;
mod snapshots;
mod store;
mod world;

pub use agency::{Body, Care, HOME, LANDLINE, VISIT, camel, central, field, open_exceptions};
pub use benefits::{Aided, Desk};
pub use care::{Job, Party};
pub use client::{Client, codes, each, error_code};
pub use gateway::{Answer, Gateway, SECRET, signature};
pub use interfaces::InterfacePartner;
pub use introspection::{Introspection, named_type};
pub use mail_server::MailServer;
pub use office::{Family, MOBILE, Office, Position, address, variables};
pub use partners::{PARTNER_PASSWORD, Vendor, acknowledgement, hha_file, hha_row, home};
pub use payroll::cents;
pub use serde_json::{Value, json};
pub use site::{Site, need};
pub use store::Store;
pub use world::{World, instant};

pub fn repository(path: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub fn example(kind: &str) -> String {
    let extension = if kind.starts_with("evv-texas") { "txt" } else { "csv" };
    std::fs::read_to_string(repository(&format!("examples/{kind}.{extension}"))).unwrap()
}

pub fn merged(mut base: Value, more: Value) -> Value {
    base.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    base
}

pub fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("not a list: {list}"))
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("not a string: {value}"))
}
