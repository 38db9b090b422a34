use std::net::SocketAddr;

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
}

fn origin(text: &str) -> Result<HeaderValue, &'static str> {
    let value = text.trim_end_matches('/').parse().ok().filter(|_| text.contains("://"));
    value.ok_or("name one origin with its scheme, like https://portal.example.org")
}

pub async fn run(system: &System, args: Args) -> Result<()> {
    let listener = bind(&args).await?;
    eprintln!("Serving on http://{}/graphql", listener.local_addr()?);
    serve(system, listener, args).await
}

pub async fn bind(args: &Args) -> Result<TcpListener> {
    TcpListener::bind(&args.listen).await.map_err(|cause| {
        refuse(
            ErrorCode::InvalidInput,
            "--listen",
            format!("cannot listen on {}: {cause}; give another, like 127.0.0.1:8081", args.listen),
        )
    })
}

/// Serves until interrupted. A job that is cut short goes on when its lease runs out.
pub async fn serve(system: &System, listener: TcpListener, args: Args) -> Result<()> {
    if crate::demo::is_demo(&system.app).await? {
        eprintln!(
            "This is invented demo data. The clock runs on from its calendar, and says it is {}.",
            system.app.today()
        );
    }
    let mut background = JoinSet::new();
    background.spawn(system.clone().keep_scheduling());
    background.spawn(system.courier.clone().work());
    background.spawn(system.exchange.clone().work());
    for jobs in std::iter::repeat_n(system.jobs.clone(), JOB_WORKERS) {
        background.spawn(async move { jobs.work().await });
    }
    let routes = crate::http::router(system.clone(), args.allow_origin)
        .into_make_service_with_connect_info::<SocketAddr>();
    axum::serve(listener, routes).with_graceful_shutdown(interrupted()).await?;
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
