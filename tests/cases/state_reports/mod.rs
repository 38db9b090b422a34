//! People's histories, by way of the importers, a snapshot and the reports' own SQL.

mod cal_oar;
mod employment;
mod stat_47;

use super::{Tally, read};
use crate::support::{Client, Value};

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// Some fields of an object as cells of a CSV row.
fn cells(object: &Value, fields: &[&str]) -> String {
    let cell = |field: &&str| match &object[field] {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    fields.iter().map(cell).collect::<Vec<_>>().join(",")
}

/// Files to load, in order: each kind, then its lines.
struct Files(Vec<(&'static str, Vec<String>)>);

impl Files {
    fn with(headers: &[(&'static str, &str)]) -> Self {
        Self(headers.iter().map(|(kind, header)| (*kind, vec![header.to_string()])).collect())
    }

    fn add(&mut self, kind: &str, line: String) {
        self.0.iter_mut().find(|(listed, _)| *listed == kind).unwrap().1.push(line);
    }

    async fn load(self, admin: &Client) {
        for (kind, lines) in self.0.into_iter().filter(|(_, lines)| lines.len() > 1) {
            admin.load(kind, lines.join("\n")).await;
        }
        admin.snapshot().await;
    }
}

#[tokio::test]
async fn state_reports() {
    let (cases, mut tally) = (read("state-reports.json"), Tally::default());
    for kind in cases.as_object().unwrap().keys() {
        match kind.as_str() {
            "cal_oar" => cal_oar::check(&cases[kind], &mut tally).await,
            "employment" => employment::check(list(&cases[kind]), &mut tally).await,
            "stat_47" => stat_47::check(&cases[kind], &mut tally).await,
            "stat_47_published" => stat_47::check_published(list(&cases[kind]), &mut tally).await,
            "about" | "origin" | "label" | "format" => {}
            unknown => panic!("unknown kind of case: {unknown}"),
        }
    }
    tally.finish("state_reports");
}
