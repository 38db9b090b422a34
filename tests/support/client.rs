//! One user's view of the API, over HTTP.

use std::sync::LazyLock;

use reqwest::multipart::{Form, Part};
use reqwest::{RequestBuilder, Response};

use super::{Value, json, text};

static SCHEMA: LazyLock<String> = LazyLock::new(almoner::graphql::sdl);

const IMPORT: &str = "status rows added updated unchanged rejected ignoredColumns problems { line column code message }";

#[derive(Clone)]
pub struct Client {
    pub base: String,
    pub token: Option<String>,
    http: reqwest::Client,
}

/// One field of each item of a list.
pub fn each(list: &Value, field: &str) -> Value {
    list.as_array()
        .unwrap_or_else(|| panic!("not a list: {list}"))
        .iter()
        .map(|item| item[field].clone())
        .collect()
}

pub fn codes(list: &Value) -> Vec<String> {
    each(list, "code").as_array().unwrap().iter().map(|code| text(code).to_owned()).collect()
}

/// The code of a response's first top-level error.
pub fn error_code(response: &Value) -> &str {
    response["errors"][0]["extensions"]["code"].as_str().unwrap_or("none")
}

fn input_type(mutation: &str) -> &'static str {
    let (_, mutations) = SCHEMA.split_once("type Mutation {").unwrap();
    let (_, arguments) = mutations
        .split_once(&format!("\n  {mutation}("))
        .unwrap_or_else(|| panic!("no mutation {mutation}"));
    arguments.split_once("input: ").unwrap().1.split_once('!').unwrap().0
}

impl Client {
    pub fn new(base: String) -> Self {
        #[expect(deprecated, reason = "the server uses it, and a process has one provider")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let http = reqwest::Client::builder().no_proxy().tls_certs_only([]).build().unwrap();
        Self { base, token: None, http }
    }

    pub fn with_token(&self, token: &str) -> Self {
        Self { token: Some(token.to_owned()), ..self.clone() }
    }

    pub fn request(&self, method: reqwest::Method, path: &str) -> RequestBuilder {
        let request = self.http.request(method, format!("{}{path}", self.base));
        match &self.token {
            Some(token) => request.bearer_auth(token),
            None => request,
        }
    }

    pub async fn get(&self, path: &str) -> Response {
        self.request(reqwest::Method::GET, path).send().await.unwrap()
    }

    pub fn post(&self) -> RequestBuilder {
        self.request(reqwest::Method::POST, "/graphql")
    }

    /// The whole response, errors and all.
    pub async fn send(&self, query: &str, variables: Value) -> Value {
        self.post()
            .json(&json!({ "query": query, "variables": variables }))
            .send()
            .await
            .unwrap()
            .json()
            .await
            .unwrap()
    }

    /// The one root field of a query that has no errors.
    pub async fn query(&self, query: &str) -> Value {
        only_field(self.send(query, json!({})).await)
    }

    pub async fn node(&self, id: &Value, selection: &str) -> Value {
        self.query(&format!("{{ node(id: {id}) {{ ... on {selection} }} }}")).await
    }

    pub async fn attempt(&self, mutation: &str, input: Value, selection: &str) -> Value {
        let query = format!(
            "mutation($input: {}!) {{ {mutation}(input: $input) {{ {selection} errors {{ code path message }} }} }}",
            input_type(mutation)
        );
        self.send(&query, json!({ "input": input })).await
    }

    /// The result of a mutation that succeeds. `selection` starts with the payload's field.
    pub async fn does(&self, mutation: &str, input: Value, selection: &str) -> Value {
        let mut payload = only_field(self.attempt(mutation, input, selection).await);
        assert_eq!(payload["errors"], json!([]), "{mutation}");
        payload[selection.split(' ').next().unwrap()].take()
    }

    /// The `errors` of a mutation's payload.
    pub async fn problems(&self, mutation: &str, input: Value) -> Value {
        only_field(self.attempt(mutation, input, "").await)["errors"].take()
    }

    pub async fn refused(&self, mutation: &str, input: Value) -> Vec<String> {
        codes(&self.problems(mutation, input).await)
    }

    /// Waits for a job, and gives it with `result` selected.
    pub async fn wait(&self, job: &Value, result: &str) -> Value {
        self.query(&format!("{{ job(id: {}, waitSeconds: 60) {{ status errors {{ code message }} result {{ ... on {result} }} }} }}", job["id"])).await
    }

    pub async fn finish(&self, job: &Value, result: &str) -> Value {
        let mut job = self.wait(job, result).await;
        assert_eq!(job["status"], "SUCCEEDED", "{job}");
        job["result"].take()
    }

    /// Uploads a file, and gives its `Import`.
    pub async fn upload(&self, kind: &str, file: impl Into<Vec<u8>>, mut options: Value) -> Value {
        options["kind"] = kind.into();
        let mut job = self.try_upload(file, options).await;
        assert_eq!(job["status"], "SUCCEEDED", "{job}");
        job["result"].take()
    }

    /// Gives the upload's job, once it is over. A `fileName` among the options names the file.
    pub async fn try_upload(&self, file: impl Into<Vec<u8>>, mut options: Value) -> Value {
        let name = options
            .as_object_mut()
            .unwrap()
            .remove("fileName")
            .unwrap_or(format!("{}.csv", text(&options["kind"])).into());
        options["file"] = Value::Null;
        let query = "mutation($input: ImportFileInput!) { importFile(input: $input) { job { id } errors { message } } }";
        let form = Form::new()
            .text(
                "operations",
                json!({ "query": query, "variables": { "input": options } }).to_string(),
            )
            .text("map", r#"{"0": ["variables.input.file"]}"#)
            .part("0", Part::bytes(file.into()).file_name(text(&name).to_owned()));
        let payload =
            only_field(self.post().multipart(form).send().await.unwrap().json().await.unwrap());
        self.wait(&payload["job"], &format!("Import {{ {IMPORT} }}")).await
    }

    pub async fn load(&self, kind: &str, file: impl Into<Vec<u8>>) -> Value {
        let import = self.upload(kind, file, json!({})).await;
        assert_eq!(import["status"], "LOADED", "{kind}: {import}");
        import
    }

    /// Runs payroll to its end, and gives the run with `selection`.
    pub async fn pay(&self, input: Value, selection: &str) -> Value {
        let run = self.does("startPayRun", input, "payRun { job { id } }").await;
        self.finish(&run["job"], &format!("PayRun {{ {selection} }}")).await
    }

    pub async fn snapshot(&self) -> Value {
        self.finish(
            &self.does("takeSnapshot", json!({}), "job { id }").await,
            "Snapshot { id folder }",
        )
        .await
    }

    pub async fn try_sql(&self, sql: &str) -> Value {
        self.send("query($sql: String!) { sql(query: $sql) { rows } }", json!({ "sql": sql })).await
    }

    pub async fn sql(&self, sql: &str) -> Value {
        only_field(self.try_sql(sql).await)["rows"].take()
    }

    pub async fn report(&self, key: &str, format: &str, parameters: &[(&str, &str)]) -> Value {
        let parameters: Vec<_> = parameters
            .iter()
            .map(|(name, value)| json!({ "name": name, "value": value }))
            .collect();
        let job = self
            .does(
                "runReport",
                json!({ "report": key, "format": format, "parameters": parameters }),
                "job { id }",
            )
            .await;
        self.finish(&job, "ReportRun { id rows checksum failedChecks { description rows } download { url fileName } }").await
    }

    /// The file of anything that has a `download`.
    pub async fn download(&self, owner: &Value) -> Vec<u8> {
        let response = self.get(text(&owner["download"]["url"])).await;
        assert_eq!(response.status(), 200);
        response.bytes().await.unwrap().to_vec()
    }

    pub async fn report_rows(&self, key: &str, parameters: &[(&str, &str)]) -> Value {
        serde_json::from_slice(&self.download(&self.report(key, "JSON", parameters).await).await)
            .unwrap()
    }
}

fn only_field(mut response: Value) -> Value {
    assert!(response.get("errors").is_none(), "{response}");
    response["data"].as_object_mut().unwrap().values_mut().next().unwrap().take()
}
