//! The worked cases. `ALMONER_CASES` names another folder of them, laid out the same way.

mod abawd;
mod calfresh;
mod casework;
mod evv_hhaexchange;
mod evv_sandata;
mod evv_texas;
mod ihss;
mod state_reports;
mod x12;

use std::io::Write;

use crate::support::{Value, repository};

fn bytes(name: &str) -> Vec<u8> {
    let folder = std::env::var_os("ALMONER_CASES")
        .map_or_else(|| repository("tests/cases"), |folder| repository("").join(folder));
    let path = folder.join(name);
    std::fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn read(name: &str) -> Value {
    serde_json::from_slice(&bytes(name)).unwrap()
}

/// A partner's visit, in the cases' words.
fn partner_visit(state: &Value) -> Value {
    if state.is_null() {
        return Value::Null;
    }
    serde_json::json!({
    "status": state["status"], "open_exceptions": state["openExceptions"], "date": state["date"], "minutes": state["minutes"], "sequence": state["sequence"],
    "edited": state["edited"], "billed": state["isBilled"], "start_utc": state["startedAt"],
    })
}

/// A case without the keys that only explain it.
fn without(case: &Value, keys: &[&str]) -> Value {
    case.as_object()
        .unwrap()
        .iter()
        .filter(|(key, _)| !keys.contains(&key.as_str()))
        .map(|(key, value)| (key.clone(), value.clone()))
        .collect()
}

/// Gathers every mismatch, so that one run shows them all.
#[derive(Default)]
struct Tally {
    checked: usize,
    mismatches: Vec<String>,
}

impl Tally {
    fn check(&mut self, case: &str, expected: &Value, actual: &Value) {
        self.checked += 1;
        self.compare(case, expected, actual);
    }

    /// Every key of `expected` must be there and equal. `actual` may have more.
    fn compare(&mut self, path: &str, expected: &Value, actual: &Value) {
        match (expected, actual) {
            (Value::Object(fields), Value::Object(found)) => {
                for (name, value) in fields {
                    match found.get(name) {
                        Some(actual) => self.compare(&format!("{path}.{name}"), value, actual),
                        None => self
                            .mismatches
                            .push(format!("{path}.{name}: expected {value}, got nothing")),
                    }
                }
            }
            (Value::Array(items), Value::Array(found)) if items.len() == found.len() => {
                for (index, (item, actual)) in items.iter().zip(found).enumerate() {
                    self.compare(&format!("{path}[{index}]"), item, actual);
                }
            }
            _ if expected != actual => {
                self.mismatches.push(format!("{path}: expected {expected}, got {actual}"))
            }
            _ => {}
        }
    }

    fn finish(self, area: &str) {
        // Written directly, so that it shows even when the test passes.
        let summary = format!("\n{area}: {} cases checked\n", self.checked);
        std::io::stderr().write_all(summary.as_bytes()).unwrap();
        assert!(self.checked > 0, "there are no {area} cases");
        assert!(
            self.mismatches.is_empty(),
            "{} mismatches:\n{}",
            self.mismatches.len(),
            self.mismatches.join("\n")
        );
    }
}
