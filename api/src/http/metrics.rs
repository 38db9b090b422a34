//! `GET /metrics`, in Prometheus's text format. It holds nothing about people.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use axum::http::StatusCode;

use crate::system::System;

const BUCKET_SECONDS: [f64; 7] = [0.01, 0.05, 0.25, 1.0, 3.0, 15.0, f64::INFINITY];

#[derive(Default)]
pub(super) struct Metrics(Mutex<BTreeMap<(String, u16), Timings>>);

#[derive(Default)]
struct Timings {
    within: [u64; BUCKET_SECONDS.len()],
    total: Duration,
}

impl Metrics {
    pub fn observe(&self, route: String, status: StatusCode, elapsed: Duration) {
        let mut routes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let timings = routes.entry((route, status.as_u16())).or_default();
        timings.total += elapsed;
        for (count, bound) in timings.within.iter_mut().zip(BUCKET_SECONDS) {
            *count += u64::from(elapsed.as_secs_f64() <= bound);
        }
    }

    pub fn render(&self, system: &System) -> String {
        let name = "almoner_http_request_duration_seconds";
        let mut lines = vec![
            "# TYPE almoner_database_statements_total counter".to_owned(),
            format!("almoner_database_statements_total {}", system.app.database.statement_count()),
            format!("# TYPE {name} histogram"),
        ];
        for ((route, status), timings) in
            self.0.lock().unwrap_or_else(PoisonError::into_inner).iter()
        {
            let labels = format!("route=\"{route}\",status=\"{status}\"");
            for (count, bound) in timings.within.iter().zip(BUCKET_SECONDS) {
                let bound = if bound.is_finite() { bound.to_string() } else { "+Inf".into() };
                lines.push(format!("{name}_bucket{{{labels},le=\"{bound}\"}} {count}"));
            }
            lines.push(format!("{name}_sum{{{labels}}} {}", timings.total.as_secs_f64()));
            lines.push(format!(
                "{name}_count{{{labels}}} {}",
                timings.within[BUCKET_SECONDS.len() - 1]
            ));
        }
        lines.join("\n") + "\n"
    }
}
