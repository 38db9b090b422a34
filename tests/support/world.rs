//! A running server with a stopped clock.

use almoner_core::prelude::{ColumnTrait, Key, QueryFilter};
use std::net::SocketAddr;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use almoner::system::{Settings, System};
use almoner_core::access::GrantScope;
use almoner_core::access::grant::RoleAssignment;
use almoner_core::accounts::user::CreateUserInput;
use almoner_core::accounts::{session, user};
use almoner_core::clock::Clock;
use almoner_core::jobs::{self, Progress};
use almoner_core::prelude::{Actor, Instant, Minutes};
use almoner_homecare::daily::DailySweep;
use almoner_registry::people::Person;
use almoner_warehouse::Limits;
use tokio::runtime::Runtime;
use tokio::task::AbortHandle;

use super::{Client, Store, Value, example, json};

pub struct World {
    pub system: System,
    pub anonymous: Client,
    pub admin: Client,
    pub store: Store,
    counter: AtomicUsize,
    workers: Mutex<Vec<AbortHandle>>,
    /// The server has threads of its own, as it does in production.
    server: Option<Runtime>,
}

/// `2026-04-16 09:00` in California, or an instant with its offset.
pub fn instant(text: &str) -> Instant {
    use almoner_core::intake::{Cell, FromCell, LocalTime};
    let cell = Cell { text: text.into(), ..Cell::default() };
    LocalTime::from_cell(&cell).unwrap().in_zone(chrono_tz::America::Los_Angeles, "").unwrap()
}

impl World {
    /// With the examples' bank settings, and a statewide `admin`.
    pub async fn at(now: &str) -> Self {
        Self::limited(now, Limits::default()).await
    }

    pub async fn limited(now: &str, limits: Limits) -> Self {
        let mut world = Self::over(Store::new().await, now, limits).await;
        let tx = world.system.app.begin(&Actor::system("test")).await.unwrap();
        let roles = vec![RoleAssignment {
            role: "admin".into(),
            scope: GrantScope::Statewide,
            organization_id: None,
        }];
        let admin = CreateUserInput {
            username: "admin".into(),
            display_name: "Admin".into(),
            roles,
            ..Default::default()
        };
        user::create::<Person>(&tx, admin).await.unwrap();
        tx.commit().await.unwrap();
        world.admin = world.signed_in_as("admin").await;
        world.admin.load("policy", example("policy").replace("2026-01-01", "2020-01-01")).await;
        world
    }

    /// Serves whatever the store holds.
    pub async fn over(store: Store, now: &str, limits: Limits) -> Self {
        // A job's fault is otherwise seen only as a job that is queued again.
        let _ = tracing_subscriber::fmt()
            .with_max_level(tracing::Level::ERROR)
            .with_writer(std::io::stderr)
            .try_init();
        let clock = Clock::stopped_at(instant(now));
        let settings = Settings {
            data_dir: store.data_dir(),
            database_url: store.database_url(),
            secret_key: None,
            clock,
            limits,
        };
        let server = almoner::cli::runtime().unwrap();
        let start = server.spawn(async move {
            let system = System::migrate(settings).await.unwrap();
            let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
            let address = listener.local_addr().unwrap();
            let routes = almoner::http::router(system.clone(), Vec::new())
                .into_make_service_with_connect_info::<SocketAddr>();
            tokio::spawn(async move { axum::serve(listener, routes).await });
            (system, address)
        });
        let (system, address) = start.await.unwrap();
        let anonymous = Client::new(format!("http://{address}"));
        let world = Self {
            system,
            admin: anonymous.clone(),
            anonymous,
            store,
            counter: AtomicUsize::new(1),
            workers: Mutex::default(),
            server: Some(server),
        };
        world.add_workers(1);
        world
    }

    pub fn add_workers(&self, count: usize) {
        for jobs in std::iter::repeat_n(self.system.jobs.clone(), count) {
            let worker = self.server.as_ref().unwrap().spawn(async move { jobs.work().await });
            self.workers.lock().unwrap().push(worker.abort_handle());
        }
    }

    pub fn stop_workers(&self) {
        self.workers.lock().unwrap().drain(..).for_each(|worker| worker.abort());
    }

    pub fn move_to(&self, now: &str) {
        self.system.app.clock.stop_at(instant(now));
    }

    /// A local time as the API takes it.
    pub fn time(&self, local: &str) -> String {
        instant(local).to_string()
    }

    pub async fn sweep(&self) {
        self.run_job(&DailySweep).await;
    }

    pub async fn run_job(&self, task: &impl jobs::Task) {
        let job = self
            .system
            .app
            .write(&Actor::system("test"), async |tx| jobs::enqueue(tx, task).await)
            .await
            .unwrap();
        let job = self.system.jobs.finish(job.id, &Progress::default()).await.unwrap();
        assert_eq!(*job.errors, []);
    }

    /// Sends every message that is due.
    pub async fn deliver(&self) {
        let courier = self.system.courier.clone();
        self.server
            .as_ref()
            .unwrap()
            .spawn(async move { courier.deliver_due().await })
            .await
            .unwrap()
            .unwrap();
    }

    /// Finishes what vendors have sent, and looks in their inboxes.
    pub async fn receive(&self) {
        let exchange = self.system.exchange.clone();
        self.server
            .as_ref()
            .unwrap()
            .spawn(async move { exchange.receive().await })
            .await
            .unwrap()
            .unwrap();
    }

    /// Lets five minutes pass, and works each destination.
    pub async fn send_visits(&self) {
        let (clock, exchange) = (&self.system.app.clock, self.system.exchange.clone());
        clock.stop_at(clock.now().plus(Minutes(5)));
        self.server
            .as_ref()
            .unwrap()
            .spawn(async move { exchange.send().await })
            .await
            .unwrap()
            .unwrap();
    }

    /// Waits until no job is queued or running.
    pub async fn settle(&self) {
        let busy = Actor::system("test").select::<jobs::Job>().filter(
            jobs::Column::Status.is_in([jobs::JobStatus::Queued, jobs::JobStatus::Running]),
        );
        while let Some(job) = busy.clone().one(self.system.app.db()).await.unwrap() {
            self.admin
                .query(&format!("{{ job(id: {:?}, waitSeconds: 60) {{ id }} }}", job.id.global().0))
                .await;
        }
    }

    /// Serves the PostgreSQL protocol, and gives its address.
    pub async fn serve_sql(&self) -> SocketAddr {
        let warehouse = self.system.warehouse.clone();
        let start = self.server.as_ref().unwrap().spawn(async move {
            let socket = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
            let listener = almoner_warehouse::wire::Listener::new(socket, None).unwrap();
            let address = listener.address().unwrap();
            tokio::spawn(listener.serve(warehouse));
            address
        });
        start.await.unwrap()
    }

    pub fn next_number(&self) -> usize {
        self.counter.fetch_add(1, Ordering::Relaxed)
    }

    /// With a token that outlasts the test's calendar.
    pub async fn signed_in_as(&self, username: &str) -> Client {
        let tx = self.system.app.begin(&Actor::system("test")).await.unwrap();
        let tokens = session::issue_for(&tx, username, Minutes(5_000_000)).await.unwrap();
        tx.commit().await.unwrap();
        self.anonymous.with_token(&tokens.access_token)
    }

    pub async fn county(&self, name: &str) -> Value {
        self.admin
            .query(&format!(
                "{{ organizations(filter: {{ name: {name:?} }}) {{ nodes {{ id }} }} }}"
            ))
            .await["nodes"][0]["id"]
            .take()
    }

    pub async fn user(&self, mut input: Value) -> Client {
        let username = format!("user{}", self.next_number());
        (input["username"], input["displayName"]) = (json!(username), json!("Test User"));
        self.admin.does("createUser", input, "user { id }").await;
        self.signed_in_as(&username).await
    }

    pub async fn staff(&self, role: &str, county: &str) -> Client {
        let county = self.county(county).await;
        self.user(json!({ "organizationId": county, "roles": [{ "role": role, "scope": "ORGANIZATION", "organizationId": county }] })).await
    }

    pub async fn policy(&self, table: &str, key: &str, value: &str) {
        let row = json!({ "table": table, "key": key, "value": value, "startsOn": "2024-01-01", "source": "Test" });
        self.admin.does("addPolicyRow", row, "row { value }").await;
    }

    pub async fn audit(&self, action: &str) -> Value {
        let selection = "nodes { actor note subjectType changes { field before after } }";
        self.admin.query(&format!("{{ auditEvents(filter: {{ action: {action:?} }}, order: OLDEST) {{ {selection} }} }}")).await["nodes"].take()
    }
}

impl Drop for World {
    fn drop(&mut self) {
        self.server.take().unwrap().shutdown_background();
    }
}
