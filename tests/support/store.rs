//! An empty data folder and database, and the real binary run against them.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use sea_orm::ConnectionTrait;

pub struct Store {
    folder: tempfile::TempDir,
    /// The server's URL and this test's database on it.
    postgres: Option<(String, String)>,
}

async fn on_server(url: &str, sql: &str) {
    let server = sea_orm::Database::connect(url).await.unwrap();
    server.execute_unprepared(sql).await.unwrap();
    server.close().await.unwrap();
}

impl Store {
    pub async fn new() -> Self {
        let server = std::env::var("ALMONER_TEST_POSTGRES_URL").ok();
        let postgres = server.map(|url| (url, format!("almoner_test_{:x}", rand::random::<u64>())));
        if let Some((url, name)) = &postgres {
            on_server(url, &format!("CREATE DATABASE {name}")).await;
        }
        Self { folder: tempfile::tempdir().unwrap(), postgres }
    }

    /// Its name has characters that a URL or a glob would misread.
    pub fn data_dir(&self) -> PathBuf {
        self.folder.path().join("data [1] 100%")
    }

    pub fn scratch(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn database_url(&self) -> Option<String> {
        let (url, name) = self.postgres.as_ref()?;
        let mut url = reqwest::Url::parse(url).unwrap();
        url.set_path(name);
        Some(url.into())
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_almoner"));
        command
            .env_clear()
            .env("ALMONER_DATA", self.data_dir())
            .envs(self.database_url().map(|url| ("ALMONER_DATABASE_URL", url)));
        command
            .args(arguments)
            .current_dir(self.folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn try_run(&self, arguments: &[&str], input: &str) -> Output {
        let mut child = self.command(arguments).spawn().unwrap();
        // A command that does not read its input may already have gone.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        child.wait_with_output().unwrap()
    }

    /// What a command that succeeds prints.
    pub fn run(&self, arguments: &[&str]) -> String {
        let output = self.try_run(arguments, "");
        assert!(
            output.status.success(),
            "{arguments:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    /// The exit code and complaint of a command that fails.
    pub fn fails(&self, arguments: &[&str]) -> (i32, String) {
        let output = self.try_run(arguments, "");
        assert!(!output.status.success(), "{arguments:?} succeeded");
        (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        if let Some((url, name)) = self.postgres.take() {
            let runtime =
                || tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
            let _ = std::thread::spawn(move || {
                runtime().block_on(on_server(&url, &format!("DROP DATABASE {name} WITH (FORCE)")))
            })
            .join();
        }
    }
}
