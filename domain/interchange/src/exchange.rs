use std::time::Duration;

use almoner_core::prelude::*;
use almoner_core::remote::Clients;

use crate::{hhaexchange, sandata, sending};

const PAUSE: Duration = Duration::from_secs(1);

/// The work that goes on behind the API. Any number of servers may do it at once.
#[derive(Clone)]
pub struct Exchange {
    app: App,
    clients: Clients,
    watch: hhaexchange::Watch,
}

impl Exchange {
    pub fn new(app: App) -> Self {
        Self { app, clients: Clients::default(), watch: hhaexchange::Watch::default() }
    }

    /// Finishes stored requests, and reads the files that have come to rest in inboxes.
    pub async fn receive(&self) -> Result<()> {
        let requests = sandata::finish_requests(&self.app).await;
        self.watch.read_inboxes(&self.app).await.and(requests)
    }

    /// Takes each destination that is due as far as it can go without waiting.
    pub async fn send(&self) -> Result<()> {
        sending::run_due(&self.app, &self.clients).await
    }

    pub async fn work(self) {
        futures::join!(keep_on("receive", || self.receive()), keep_on("send", || self.send()));
    }
}

async fn keep_on<F: Future<Output = Result<()>>>(work: &'static str, step: impl Fn() -> F) {
    loop {
        if let Err(error) = step().await {
            tracing::error!(work, cause = error.detail(), "cannot exchange visits with a partner");
            tokio::time::sleep(10 * PAUSE).await;
        }
        tokio::time::sleep(PAUSE).await;
    }
}
