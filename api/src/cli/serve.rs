use almoner_warehouse::wire::{self, Tls};
use std::net::SocketAddr;
use std::path::PathBuf;

use almoner_core::prelude::*;
use axum::http::HeaderValue;
use tokio::net::TcpListener;
use tokio::task::JoinSet;

use crate::system::System;

/// A long report must not keep a pay run waiting.
const JOB_WORKERS: usize = 3;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The address to serve on. Put a TLS proxy in front of any but loopback.
    #[arg(long, env = "ALMONER_LISTEN", default_value = "127.0.0.1:8080", value_name = "ADDR")]
    pub listen: String,
    /// A web origin whose pages may call the API, such as `https://portal.example.org`. Repeatable.
    #[arg(long, env = "ALMONER_ALLOW_ORIGIN", value_delimiter = ',', value_name = "ORIGIN", value_parser = origin)]
    allow_origin: Vec<HeaderValue>,
    /// Also serve the warehouse by the PostgreSQL protocol at this address, such as 127.0.0.1:5433.
    #[arg(long, env = "ALMONER_SQL_LISTEN", value_name = "ADDR")]
    sql_listen: Option<String>,
    /// A PEM certificate chain for that address, which then takes only TLS.
    #[arg(long, env = "ALMONER_SQL_CERTIFICATE", value_name = "FILE", requires_all = ["sql_listen", "sql_key"])]
    sql_certificate: Option<PathBuf>,
    /// Its PEM private key.
    #[arg(long, env = "ALMONER_SQL_KEY", value_name = "FILE", requires = "sql_certificate")]
    sql_key: Option<PathBuf>,
}

fn origin(text: &str) -> Result<HeaderValue, &'static str> {
    let value = text.trim_end_matches('/').parse().ok().filter(|_| text.contains("://"));
    value.ok_or("name one origin with its scheme, like https://portal.example.org")
}

pub struct Listeners {
    pub http: TcpListener,
    pub sql: Option<wire::Listener>,
}

pub async fn run(system: &System, args: Args) -> Result<()> {
    let listeners = bind(&args).await?;
    let address = listeners.http.local_addr()?;
    eprintln!(
        "Serving on http://{address}/graphql\nThe report portal is at http://{address}/portal"
    );
    serve(system, listeners, args).await
}

pub async fn bind(args: &Args) -> Result<Listeners> {
    let listen = async |flag, address: &str| {
        let unusable = |cause| {
            format!("cannot listen on {address}: {cause}; give another, like 127.0.0.1:8081")
        };
        TcpListener::bind(address)
            .await
            .map_err(|cause| refuse(ErrorCode::InvalidInput, flag, unusable(cause)))
    };
    let tls = args
        .sql_certificate
        .as_ref()
        .zip(args.sql_key.as_ref())
        .map(|(certificate, key)| Tls::from_pem(certificate, key));
    let sql = match &args.sql_listen {
        Some(address) => {
            Some(wire::Listener::new(listen("--sql-listen", address).await?, tls.transpose()?)?)
        }
        None => None,
    };
    Ok(Listeners { http: listen("--listen", &args.listen).await?, sql })
}

/// Serves until interrupted. A job that is cut short goes on when its lease runs out.
pub async fn serve(system: &System, listeners: Listeners, args: Args) -> Result<()> {
    if crate::demo::is_demo(&system.app).await? {
        eprintln!(
            "This is invented demo data. The clock runs on from its calendar, and says it is {}.",
            system.app.today()
        );
    }
    let mut background = JoinSet::new();
    if let Some(sql) = listeners.sql {
        eprintln!("Serving SQL on postgresql://{}/almoner", sql.address()?);
        background.spawn(sql.serve(system.warehouse.clone()));
    }
    background.spawn(system.clone().keep_scheduling());
    background.spawn(system.courier.clone().work());
    background.spawn(system.exchange.clone().work());
    for jobs in std::iter::repeat_n(system.jobs.clone(), JOB_WORKERS) {
        background.spawn(async move { jobs.work().await });
    }
    let routes = crate::http::router(system.clone(), args.allow_origin)
        .into_make_service_with_connect_info::<SocketAddr>();
    axum::serve(listeners.http, routes).with_graceful_shutdown(interrupted()).await?;
    background.shutdown().await;
    Ok(())
}

async fn interrupted() {
    #[cfg(unix)]
    if let Ok(mut terminated) =
        tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate())
    {
        return tokio::select! {
            _ = terminated.recv() => {}
            _ = tokio::signal::ctrl_c() => {}
        };
    }
    let _ = tokio::signal::ctrl_c().await;
}
