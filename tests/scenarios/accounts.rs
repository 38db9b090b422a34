use crate::support::{Client, Value, World, each, error_code, json, text};

const FIRST: &str = "first password";
const SECOND: &str = "second password";

async fn with_user() -> (World, Value) {
    let world = World::at("2026-01-05 09:00").await;
    let input = json!({ "username": "Dana", "displayName": "Dana", "password": FIRST, "organizationId": world.county("Kern").await });
    let id = world.admin.does("createUser", input, "user { id }").await["id"].take();
    (world, json!({ "userId": id }))
}

async fn attempt(world: &World, password: &str) -> String {
    world
        .anonymous
        .refused("signIn", json!({ "username": "dana", "password": password }))
        .await
        .pop()
        .unwrap_or("ok".into())
}

async fn sign_in(world: &World) -> Value {
    world
        .anonymous
        .does(
            "signIn",
            json!({ "username": "DANA", "password": FIRST }),
            "session { accessToken refreshToken }",
        )
        .await
}

async fn works(world: &World, session: &Value) -> bool {
    error_code(
        &world
            .anonymous
            .with_token(text(&session["accessToken"]))
            .send("{ me { id } }", json!({}))
            .await,
    ) != "UNAUTHENTICATED"
}

async fn refresh(world: &World, session: &Value) -> Value {
    let input = json!({ "refreshToken": session["refreshToken"] });
    world.anonymous.attempt("refreshSession", input, "session { accessToken refreshToken }").await["data"]["refreshSession"]["session"].take()
}

#[tokio::test]
async fn three_straight_failures_lock_the_account_and_every_attempt_is_audited() {
    let (world, dana) = with_user().await;
    let mut results = Vec::new();
    for password in ["wrong", "wrong", FIRST, "wrong", "wrong", "wrong", FIRST] {
        results.push(attempt(&world, password).await);
    }
    let failed = "SIGN_IN_FAILED";
    assert_eq!(results, [failed, failed, "ok", failed, failed, failed, "ACCOUNT_LOCKED"]);
    assert_eq!(
        world.anonymous.refused("signIn", json!({ "username": "nobody", "password": FIRST })).await,
        [failed]
    );

    world.staff("security_officer", "Kern").await.does("unlockUser", dana, "user { id }").await;
    assert_eq!(attempt(&world, FIRST).await, "ok");
    assert_eq!(world.audit("signInFailed").await.as_array().unwrap().len(), 7);
    assert_eq!(each(&world.audit("signIn").await, "actor"), json!(["dana", "dana"]));
}

#[tokio::test]
async fn passwords_expire_and_cannot_be_reused_within_a_year() {
    let (world, dana) = with_user().await;
    let change = async |from: &str, to: &str| {
        world
            .anonymous
            .refused(
                "changePassword",
                json!({ "username": "dana", "password": from, "newPassword": to }),
            )
            .await
    };
    world.move_to("2026-04-04 09:00");
    assert_eq!(attempt(&world, FIRST).await, "ok");
    world.move_to("2026-04-06 09:00");
    assert_eq!(attempt(&world, FIRST).await, "PASSWORD_EXPIRED");
    assert_eq!(change(FIRST, "7 chars").await, ["PASSWORD_TOO_SHORT"]);
    assert_eq!(change(FIRST, SECOND).await, [""; 0]);
    assert_eq!(change(SECOND, FIRST).await, ["PASSWORD_REUSED"]);

    world.move_to("2027-04-07 09:00");
    assert_eq!(attempt(&world, SECOND).await, "SIGN_IN_FAILED", "unused for a year");
    world.admin.does("reactivateUser", dana.clone(), "user { id }").await;
    world
        .admin
        .does(
            "resetPassword",
            json!({ "userId": dana["userId"], "password": FIRST }),
            "user { id }",
        )
        .await;
    assert_eq!(
        attempt(&world, FIRST).await,
        "PASSWORD_EXPIRED",
        "a reset password must be changed"
    );
}

#[tokio::test]
async fn tokens_are_short_lived_refresh_once_and_end_when_idle() {
    let (world, _) = with_user().await;
    let first = sign_in(&world).await;
    world.move_to("2026-01-05 09:14");
    assert!(works(&world, &first).await);
    world.move_to("2026-01-05 09:15");
    assert!(!works(&world, &first).await);
    let second = refresh(&world, &first).await;
    assert!(works(&world, &second).await);
    // Someone has a copy of the spent token, so the session ends for both.
    assert_eq!(refresh(&world, &first).await, Value::Null);
    assert!(!works(&world, &second).await);

    let idle = sign_in(&world).await;
    world.move_to("2026-01-05 09:45");
    assert_eq!(refresh(&world, &idle).await, Value::Null);
}

#[tokio::test]
async fn signing_out_deactivating_and_revoking_take_effect_at_once() {
    let (world, dana) = with_user().await;
    let (here, there) = (sign_in(&world).await, sign_in(&world).await);
    let client = |session: &Value| world.anonymous.with_token(text(&session["accessToken"]));
    client(&here).does("signOut", json!({}), "user { id }").await;
    assert_eq!((works(&world, &here).await, works(&world, &there).await), (false, true));

    let granted = world
        .admin
        .does(
            "grantRole",
            json!({ "userId": dana["userId"], "role": "help_desk", "scope": "STATEWIDE" }),
            "user { grants { id } }",
        )
        .await;
    let reads = async || {
        error_code(&client(&there).send("{ cases { totalCount } }", json!({})).await).to_owned()
    };
    assert_eq!(reads().await, "none");
    world
        .admin
        .does("revokeRole", json!({ "grantId": granted["grants"][0]["id"] }), "user { id }")
        .await;
    assert_eq!(reads().await, "FORBIDDEN");
    let denied = world
        .staff("security_officer", "Kern")
        .await
        .query("{ auditEvents(filter: { action: \"accessDenied\" }) { nodes { actor note } } }")
        .await;
    assert_eq!(denied["nodes"], json!([{ "actor": "dana", "note": "cases needs READ_CASES" }]));

    world.admin.does("endSessions", dana.clone(), "user { id }").await;
    assert!(!works(&world, &there).await);
    let again = sign_in(&world).await;
    world.admin.does("deactivateUser", dana, "user { id }").await;
    assert_eq!(
        (works(&world, &again).await, attempt(&world, FIRST).await.as_str()),
        (false, "SIGN_IN_FAILED")
    );
}

#[tokio::test]
async fn a_token_that_is_unsigned_altered_or_another_installations_is_refused() {
    let ((world, _), (other, _)) = (with_user().await, with_user().await);
    let token = text(&sign_in(&world).await["accessToken"]).to_owned();
    let parts: Vec<_> = token.split('.').collect();
    let admins_claims = world.admin.token.as_ref().unwrap().split('.').nth(1).unwrap();
    // The first part is {"alg":"none"}.
    let forged = [
        format!("eyJhbGciOiJub25lIn0.{}.", parts[1]),
        format!("{}.{admins_claims}.{}", parts[0], parts[2]),
        other.admin.token.clone().unwrap(),
    ];
    for token in forged {
        assert!(!works(&world, &json!({ "accessToken": token })).await);
    }
}

#[tokio::test]
async fn a_security_officer_manages_only_their_own_users_and_cannot_widen_anyones_reach() {
    let (world, dana) = with_user().await;
    let (officer, kern, napa) = (
        world.staff("security_officer", "Kern").await,
        world.county("Kern").await,
        world.county("Napa").await,
    );
    let grant = |user: &Value, county: &Value| json!({ "userId": user, "role": "manager", "scope": "ORGANIZATION", "organizationId": county });
    let denied = async |client: &Client, mutation: &str, input: Value| {
        error_code(&client.attempt(mutation, input, "").await) == "FORBIDDEN"
    };

    assert_eq!(
        world.staff("security_officer", "Napa").await.refused("unlockUser", dana.clone()).await,
        ["NOT_FOUND"]
    );
    assert!(denied(&officer, "grantRole", grant(&dana["userId"], &napa)).await);
    assert!(
        denied(
            &officer,
            "grantRole",
            json!({ "userId": dana["userId"], "role": "admin", "scope": "STATEWIDE" })
        )
        .await
    );
    assert_eq!(
        officer
            .refused("grantRole", grant(&officer.query("{ me { id } }").await["id"], &kern))
            .await,
        ["SELF_APPROVAL"]
    );
    officer.does("grantRole", grant(&dana["userId"], &kern), "user { id }").await;

    world.admin.does("grantRole", grant(&dana["userId"], &napa), "user { id }").await;
    assert!(
        denied(&officer, "resetPassword", json!({ "userId": dana["userId"], "password": SECOND }))
            .await
    );
}

#[tokio::test]
async fn a_user_may_write_in_one_county_and_only_read_in_another_and_an_office_sees_only_itself() {
    let world = World::at("2026-01-05 09:00").await;
    let (kern, napa) = (world.county("Kern").await, world.county("Napa").await);
    world.admin.does("defineRole", json!({ "name": "looker", "description": "Reads people", "permissions": ["READ_PEOPLE"] }), "role { id }").await;
    let over = |role: &str, id: &Value| json!({ "role": role, "scope": "ORGANIZATION", "organizationId": id });
    let user =
        world.user(json!({ "roles": [over("support", &kern), over("looker", &napa)] })).await;
    let office = json!({ "parentId": kern, "kind": "OFFICE", "code": "15-N", "name": "North" });
    let office =
        world.admin.does("createOrganization", office, "organization { id }").await["id"].take();
    let people = [
        world.person("Kern", json!({})).await,
        world.person("North", json!({})).await,
        world.person("Napa", json!({})).await,
    ];

    assert_eq!(user.query("{ people { totalCount } }").await["totalCount"], 3);
    for (person, refusal) in people.iter().zip([&[][..], &[], &["NOT_FOUND"]]) {
        assert_eq!(
            user.refused("updatePerson", json!({ "personId": person, "language": "Spanish" }))
                .await,
            refusal
        );
    }
    let local = world.user(json!({ "roles": [over("support", &office)] })).await;
    assert_eq!(
        each(&local.query("{ people { nodes { id } } }").await["nodes"], "id"),
        json!([people[1]])
    );
}
