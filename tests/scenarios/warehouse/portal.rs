//! What a browser does not show: headers, cookies and forged requests. `outside/browser.py` has the browser.

use reqwest::{Method, Response, header};

use super::*;

const PASSWORD: &str = "a long invented phrase";

struct Browser {
    base: String,
    cookie: String,
    http: reqwest::Client,
}

fn between<'a>(text: &'a str, before: &str, after: char) -> &'a str {
    text.split_once(before)
        .unwrap_or_else(|| panic!("no {before} in {text}"))
        .1
        .split(after)
        .next()
        .unwrap()
}

impl Browser {
    fn new(world: &World) -> Self {
        let http = reqwest::Client::builder()
            .no_proxy()
            .tls_certs_only([])
            .redirect(reqwest::redirect::Policy::none());
        Self {
            base: world.anonymous.base.clone(),
            cookie: String::new(),
            http: http.build().unwrap(),
        }
    }

    async fn of(world: &World, role: &str, county: &str) -> Self {
        let (county, username) =
            (world.county(county).await, format!("user{}", world.next_number()));
        let roles = json!([{ "role": role, "scope": "ORGANIZATION", "organizationId": county }]);
        let user = json!({ "username": username, "displayName": "Test", "password": PASSWORD, "mustChangePassword": false, "roles": roles });
        world.admin.does("createUser", user, "user { id }").await;
        let mut browser = Self::new(world);
        assert_eq!(
            browser
                .post("/portal/sign-in", &[("username", &username), ("password", PASSWORD)])
                .await
                .status(),
            303
        );
        browser
    }

    async fn send(
        &mut self,
        method: Method,
        path: &str,
        form: &[(&str, &str)],
        site: &str,
    ) -> Response {
        let request = self
            .http
            .request(method, format!("{}{path}", self.base))
            .header(header::COOKIE, &self.cookie);
        let response = request.header("sec-fetch-site", site).form(form).send().await.unwrap();
        if let Some(set) = response.headers().get(header::SET_COOKIE) {
            self.cookie = set.to_str().unwrap().split(';').next().unwrap().into();
        }
        response
    }

    async fn get(&mut self, path: &str) -> Response {
        self.send(Method::GET, path, &[], "none").await
    }

    async fn read(&mut self, path: &str) -> String {
        self.get(path).await.text().await.unwrap()
    }

    async fn token(&mut self) -> String {
        let page =
            [self.read("/portal/sign-in").await, self.read("/portal/reports").await].concat();
        between(&page, "name=\"form_token\" value=\"", '"').into()
    }

    async fn post(&mut self, path: &str, form: &[(&str, &str)]) -> Response {
        let token = self.token().await;
        self.send(Method::POST, path, &[form, &[("form_token", &token)]].concat(), "same-origin")
            .await
    }

    /// Gives the run's path.
    async fn run(&mut self, world: &World, report: &str, form: &[(&str, &str)]) -> String {
        let job = location(&self.post(&format!("/portal/reports/{report}"), form).await);
        world.settle().await;
        location(&self.get(&job).await)
    }
}

fn location(response: &Response) -> String {
    assert_eq!(response.status(), 303);
    response.headers()[header::LOCATION].to_str().unwrap().into()
}

#[tokio::test]
async fn the_cookie_is_secure_is_replaced_at_sign_in_and_ends_with_the_session() {
    let world = World::at("2026-04-15 09:00").await;
    let user = json!({ "username": "pat", "displayName": "Pat", "password": PASSWORD, "mustChangePassword": true, "roles": [{ "role": "analyst", "scope": "STATEWIDE" }] });
    world.admin.does("createUser", user, "user { id }").await;
    let mut browser = Browser::new(&world);
    let first = browser.get("/portal/runs?status=FINAL").await;
    assert_eq!(location(&first), "/portal/sign-in?next=%2Fportal%2Fruns%3Fstatus%3DFINAL");
    let cookie = first.headers()[header::SET_COOKIE].to_str().unwrap();
    assert!(
        cookie.starts_with("__Host-")
            && cookie.ends_with("; Path=/; Secure; HttpOnly; SameSite=Lax"),
        "{cookie}"
    );
    let policy = first.headers()[header::CONTENT_SECURITY_POLICY].to_str().unwrap();
    assert!(
        policy.starts_with("default-src 'none'")
            && policy.contains("frame-ancestors 'none'")
            && !policy.contains("unsafe")
    );

    let (planted, old) = (browser.cookie.clone(), [("username", "pat"), ("password", PASSWORD)]);
    assert!(
        browser
            .post("/portal/sign-in", &old)
            .await
            .text()
            .await
            .unwrap()
            .contains("password has expired")
    );
    let new = [
        ("new_password", "another long phrase"),
        ("again", "another long phrase"),
        ("next", "//example.org/portal/"),
    ];
    assert_eq!(
        location(&browser.post("/portal/sign-in", &[&old[..], &new].concat()).await),
        "/portal"
    );
    assert_eq!(browser.get("/portal").await.status(), 200);
    assert_eq!(
        Browser { cookie: planted, ..Browser::new(&world) }.get("/portal").await.status(),
        303
    );

    let mut copy = Browser { cookie: browser.cookie.clone(), ..Browser::new(&world) };
    browser.post("/portal/sign-out", &[]).await;
    assert_eq!(location(&copy.get("/portal").await), "/portal/sign-in");

    let mut idle = Browser::of(&world, "manager", "Kern").await;
    world.move_to("2026-04-15 09:30");
    assert_eq!(location(&idle.get("/portal").await), "/portal/sign-in");
}

#[tokio::test]
async fn a_form_needs_its_own_token_and_must_come_from_the_portal() {
    let world = paid(Limits::default()).await;
    let (mut browser, mut other) = (
        Browser::of(&world, "manager", "Kern").await,
        Browser::of(&world, "manager", "Kern").await,
    );
    let (own, others) = (browser.token().await, other.token().await);
    for (token, site) in
        [("", "same-origin"), (&others, "same-origin"), (&own, "cross-site"), (&own, "same-site")]
    {
        let forged = browser
            .send(Method::POST, "/portal/reports/ihss_caseload", &[("form_token", token)], site)
            .await;
        assert_eq!(forged.status(), 403, "{site}");
    }
    assert_eq!(
        world.admin.query("{ jobs(filter: { kind: \"report\" }) { totalCount } }").await["totalCount"],
        0
    );
    let unasked = Browser::new(&world)
        .send(
            Method::POST,
            "/portal/sign-in",
            &[("username", "admin"), ("password", PASSWORD)],
            "same-origin",
        )
        .await;
    assert_eq!((unasked.status().as_u16(), world.audit("signInFailed").await), (403, json!([])));
}

#[tokio::test]
async fn a_name_with_markup_stays_text_and_a_run_is_shown_only_to_those_who_may_see_all_of_it() {
    let world = paid(Limits::default()).await;
    rename_providers(&world, ["<script>alert(1)</script>", "\"><img src=x>"]).await;
    world.admin.snapshot().await;
    let mut manager = Browser::of(&world, "manager", "Sacramento").await;
    let run = manager
        .run(&world, "payroll_register", &[("p.from", "2026-04-01"), ("p.to", "2026-04-30")])
        .await;
    let answer = manager
        .post(
            "/portal/sql",
            &[("query", "SELECT last_name AS \"</th><b>\" FROM person_details -- </textarea><b>")],
        )
        .await;
    for page in [manager.read(&run).await, answer.text().await.unwrap()] {
        assert!(
            page.contains("&lt;script&gt;alert(1)&lt;/script&gt;")
                && page.contains("&quot;&gt;&lt;img src=x&gt;"),
            "{page}"
        );
        assert!(!page.contains("<script") && !page.contains("<img src=x") && !page.contains("<b>"));
    }
    let page = manager.read(&run).await;
    assert!(page.contains(">200.00</td>") && page.contains(">10:00</td>"), "{page}");

    let csv = manager.get(&format!("{run}/download/csv")).await;
    assert_eq!(
        csv.headers()[header::CONTENT_DISPOSITION],
        "attachment; filename=\"payroll_register_2026-04-01_2026-04-30.csv\""
    );
    assert_eq!(csv.text().await.unwrap().lines().count(), 3);
    assert!(
        text(&world.audit("download").await[0]["note"])
            .ends_with(".csv to the portal at 127.0.0.1")
    );

    let (mut elsewhere, mut analyst) = (
        Browser::of(&world, "manager", "Kern").await,
        Browser::of(&world, "analyst", "Sacramento").await,
    );
    for path in
        ["", "/download/csv", "/download/xlsx", "/exceptions"].map(|page| format!("{run}{page}"))
    {
        assert_eq!(elsewhere.get(&path).await.status(), 404, "{path}");
        let refused = analyst.get(&path).await;
        assert!(
            refused.status().is_client_error()
                && !refused.text().await.unwrap().contains("alert(1)"),
            "{path}"
        );
    }
    assert!(!elsewhere.read("/portal/runs").await.contains(&run));
    assert_eq!(analyst.get("/portal/schedules").await.status(), 403);
    assert_eq!(analyst.post(&format!("{run}/finalize"), &[]).await.status(), 403);
    assert_eq!(
        Browser::of(&world, "supervisor", "Kern")
            .await
            .post("/portal/sql", &[("query", "SELECT 1")])
            .await
            .status(),
        403
    );
    assert!(world.audit("accessDenied").await.to_string().contains("the portal needs RUN_SQL"));
}

#[tokio::test]
async fn a_refused_form_says_why_and_keeps_what_was_typed_and_a_run_can_be_cancelled() {
    let world = paid(Limits::default()).await;
    let mut manager = Browser::of(&world, "manager", "Sacramento").await;
    let refused = manager
        .post("/portal/reports/stat_47", &[("p.quarter", "2026-Q5"), ("p.contact", "Desk \"4\"")])
        .await;
    assert_eq!(refused.status(), 422);
    let page = refused.text().await.unwrap();
    assert!(
        page.contains("Quarter cannot be") && page.contains("value=\"Desk &quot;4&quot;\""),
        "{page}"
    );

    world.stop_workers();
    let job = location(&manager.post("/portal/reports/stat_47", &[("p.quarter", "2026-Q2")]).await);
    assert!(
        manager.read(&job).await.contains("Waiting its turn")
            && manager.read("/portal").await.contains(&job)
    );
    assert_eq!(Browser::of(&world, "manager", "Sacramento").await.get(&job).await.status(), 404);
    manager.post(&format!("{job}/cancel"), &[]).await;
    assert!(manager.read(&job).await.contains("was cancelled"));
}
