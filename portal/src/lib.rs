//! The report portal: server-rendered pages over the same services as the API.
//!
//! Everything is inside the binary, and every page works without its one script. `maud` escapes
//! all text, and the content security policy allows nothing inline.

mod catalogue;
mod chart;
mod downloads;
mod due;
mod form;
mod frame;
mod gate;
mod jobs;
mod result;
mod runs;
mod schedules;
mod sign_in;
mod sql;
mod table;

use almoner_warehouse::Warehouse;
use axum::Router;
use axum::http::{HeaderValue, header};
use axum::middleware::{from_fn_with_state, map_response};
use axum::response::{Redirect, Response};
use axum::routing::{any, get, post};

const POLICY: &str = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'";

mod prelude {
    pub use almoner_core::prelude::{
        ColumnTrait, Date, Error, ErrorCode, Permission, QueryFilter, QueryOrder, QuerySelect,
        QueryTrait, Result, not_found, refuse,
    };
    pub use almoner_warehouse::output::Format;
    pub use almoner_warehouse::reports::{
        self, Argument, Report, ReportRun, ReportRunId, ReportStatus,
    };
    pub use axum::Extension;
    pub use axum::extract::Path;
    pub use axum::response::{IntoResponse, Response};
    pub use maud::{Markup, html};
    pub use strum::VariantArray;

    pub use crate::frame::{Section, badge, day, problems};
    pub use crate::gate::{Page, Visit, go_to};
}

pub fn routes<S: Clone + Send + Sync + 'static>(warehouse: Warehouse) -> Router<S> {
    let asset = |kind: &'static str, text: &'static str| {
        get(async move || ([(header::CONTENT_TYPE, kind)], text))
    };
    Router::new()
        .route("/portal", get(due::show))
        .route(gate::SIGN_IN, get(sign_in::show).post(sign_in::sign_in))
        .route("/portal/sign-out", post(sign_in::sign_out))
        .route("/portal/reports", get(catalogue::list))
        .route("/portal/reports/{key}", get(catalogue::show).post(catalogue::run))
        .route("/portal/reports/{key}/schedule", get(schedules::new).post(schedules::create))
        .route("/portal/jobs/{id}", get(jobs::show))
        .route("/portal/jobs/{id}/cancel", post(jobs::cancel))
        .route("/portal/runs", get(runs::list))
        .route("/portal/runs/{id}", get(result::show))
        .route("/portal/runs/{id}/records", post(result::drill_down))
        .route("/portal/runs/{id}/finalize", post(result::finalize))
        .route("/portal/runs/{id}/send", post(schedules::send))
        .route("/portal/runs/{id}/changes", get(runs::changes))
        .route("/portal/runs/{id}/exceptions", get(runs::exceptions))
        .route("/portal/runs/{id}/download/{format}", get(downloads::run))
        .route("/portal/schedules", get(schedules::list))
        .route("/portal/schedules/{id}/pause", post(schedules::pause))
        .route("/portal/schedules/{id}/take-over", post(schedules::take_over))
        .route("/portal/deliveries/{id}/retry", post(schedules::retry))
        .route("/portal/sql", get(sql::show).post(sql::run))
        .route("/portal/{*unknown}", any(gate::missing))
        .layer(from_fn_with_state(warehouse, gate::admit))
        .route("/portal/", get(async || Redirect::permanent("/portal")))
        .route(
            "/portal/portal.css",
            asset("text/css; charset=utf-8", include_str!("../assets/portal.css")),
        )
        .route(
            "/portal/progress.js",
            asset("text/javascript; charset=utf-8", include_str!("../assets/progress.js")),
        )
        .route("/portal/icon.svg", asset("image/svg+xml", include_str!("../assets/icon.svg")))
        .layer(map_response(protect))
}

async fn protect(mut response: Response) -> Response {
    let headers =
        [(header::CONTENT_SECURITY_POLICY, POLICY), (header::REFERRER_POLICY, "same-origin")];
    response
        .headers_mut()
        .extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}
