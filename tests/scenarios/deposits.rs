use crate::support::{Job, Value, World, each, json};

fn account(job: &Job, routing: &str) -> Value {
    json!({ "providerId": job.provider.id, "routingNumber": routing, "accountNumber": "0012-345678", "accountType": "SAVINGS" })
}

/// Pays one more period, and gives how its money was sent and the bank file's entry codes.
async fn pay(world: &World, job: &Job, now: &str, period: &str, day: &str) -> (Value, Vec<String>) {
    world.move_to(now);
    job.submits(period, &[(day, 300)]).await;
    let run = world
        .admin
        .pay(
            json!({}),
            "bankFile { download { url } } payments { nodes { disbursements { id method } } }",
        )
        .await;
    let file = if run["bankFile"].is_null() {
        Vec::new()
    } else {
        world.admin.download(&run["bankFile"]).await
    };
    let codes = String::from_utf8(file)
        .unwrap()
        .lines()
        .filter(|line| line.starts_with('6'))
        .map(|line| line[1..3].to_owned())
        .collect();
    (run["payments"]["nodes"][0]["disbursements"][0].clone(), codes)
}

#[tokio::test]
async fn a_new_account_is_proved_for_fifteen_banking_days_and_a_return_is_reissued_by_warrant() {
    let world = World::at("2026-05-04 09:00").await;
    let job = world.job("Kern", 6000, json!({ "liveIn": true })).await;
    assert_eq!(
        job.provider.user.refused("addBankAccount", account(&job, "111122221")).await,
        ["ROUTING_INVALID"]
    );
    let added = job
        .provider
        .user
        .does(
            "addBankAccount",
            account(&job, "111122220"),
            "bankAccount { id status accountNumber }",
        )
        .await;
    assert_eq!(
        (&added["status"], &added["accountNumber"]),
        (&json!("PRENOTE"), &json!("****5678"))
    );

    let (sent, entries) = pay(&world, &job, "2026-05-04 09:00", "2026-03-A", "2026-03-02").await;
    assert_eq!((&sent["method"], entries), (&json!("WARRANT"), vec!["33".to_owned()]));
    // Memorial Day falls within the fifteen days, so the last is May 26.
    let (sent, entries) = pay(&world, &job, "2026-05-22 09:00", "2026-03-B", "2026-03-17").await;
    assert_eq!((&sent["method"], entries), (&json!("WARRANT"), vec![]));
    let (deposit, entries) = pay(&world, &job, "2026-05-26 09:00", "2026-04-A", "2026-04-02").await;
    assert_eq!((&deposit["method"], entries), (&json!("DIRECT_DEPOSIT"), vec!["32".to_owned()]));

    let returned = json!({ "disbursementId": deposit["id"], "reason": "R02 account closed" });
    let warrant = world
        .admin
        .does(
            "recordDepositReturn",
            returned.clone(),
            "warrant { method amount source { ... on Payment { disbursements { status } } } }",
        )
        .await;
    assert_eq!((&warrant["method"], &warrant["amount"]), (&json!("WARRANT"), &json!("92.35")));
    assert_eq!(each(&warrant["source"]["disbursements"], "status"), json!(["RETURNED", "ISSUED"]));
    assert_eq!(world.admin.refused("recordDepositReturn", returned).await, ["INVALID_TRANSITION"]);
    assert_eq!(
        pay(&world, &job, "2026-05-27 09:00", "2026-04-B", "2026-04-17").await.0["method"],
        "WARRANT"
    );

    world
        .admin
        .does("releaseBankAccount", json!({ "bankAccountId": added["id"] }), "bankAccount { id }")
        .await;
    assert_eq!(
        pay(&world, &job, "2026-05-28 09:00", "2026-05-A", "2026-05-04").await.0["method"],
        "DIRECT_DEPOSIT"
    );
    job.provider
        .user
        .does("cancelBankAccount", json!({ "bankAccountId": added["id"] }), "bankAccount { id }")
        .await;
    assert_eq!(
        pay(&world, &job, "2026-06-01 09:00", "2026-05-B", "2026-05-18").await.0["method"],
        "WARRANT"
    );
}

#[tokio::test]
async fn a_returned_prenote_never_activates_and_files_of_one_day_differ() {
    let world = World::at("2026-05-04 09:00").await;
    let job = world.job("Kern", 6000, json!({ "liveIn": true })).await;
    let id =
        world.admin.does("addBankAccount", account(&job, "111122220"), "bankAccount { id }").await
            ["id"]
            .take();
    let modifier = async || {
        world
            .admin
            .download(
                &world.admin.pay(json!({}), "bankFile { download { url } }").await["bankFile"],
            )
            .await[33]
    };
    let bounce = async || {
        world
            .admin
            .does(
                "recordPrenoteReturn",
                json!({ "bankAccountId": id, "reason": "R03" }),
                "bankAccount { id }",
            )
            .await
    };
    assert_eq!(modifier().await, b'A');
    bounce().await;
    assert_eq!(
        world
            .admin
            .does("releaseBankAccount", json!({ "bankAccountId": id }), "bankAccount { status }")
            .await["status"],
        "PRENOTE"
    );
    assert_eq!(modifier().await, b'B');
    bounce().await;

    world.move_to("2026-06-15 09:00");
    world.sweep().await;
    assert_eq!(world.admin.node(&id, "BankAccount { status }").await["status"], "HOLD");
    let whole = world
        .admin
        .query(&format!(
            "{{ revealBankAccountNumber(bankAccountId: {id}, reason: \"Calling the bank\") }}"
        ))
        .await;
    assert_eq!(
        (whole, each(&world.audit("revealBankAccountNumber").await, "note")),
        (json!("0012345678"), json!(["Calling the bank"]))
    );
}
