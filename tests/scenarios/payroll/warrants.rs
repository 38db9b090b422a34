use super::*;

async fn warrant(world: &World, job: &Job, period: &str, day: &str) -> Value {
    job.accepted(period, &[(day, 300)]).await;
    let run = world
        .admin
        .pay(json!({}), "payments { nodes { disbursements { id warrantNumber traceNumber } } }")
        .await;
    run["payments"]["nodes"][0]["disbursements"][0].clone()
}

/// Each line's action, warrant number and amount.
async fn positive_pay(world: &World) -> Vec<String> {
    let file =
        world.admin.does("writePositivePayFile", json!({}), "file { download { url } }").await;
    let file = String::from_utf8(world.admin.download(&file).await).unwrap();
    file.lines()
        .skip(1)
        .map(|line| line.split(',').collect::<Vec<_>>())
        .map(|cells| [cells[0], cells[1], cells[3]].join(" "))
        .collect()
}

#[tokio::test]
async fn a_lost_or_stale_warrant_is_replaced_and_the_bank_is_told_once() {
    let (world, job) = untaxed("2026-04-16 09:00").await;
    let lost = warrant(&world, &job, "2026-04-A", "2026-04-02").await;
    assert_eq!(positive_pay(&world).await, ["I 0000000001 100.00"]);
    assert_eq!(world.admin.refused("writePositivePayFile", json!({})).await, ["NOT_READY"]);

    let replace = |warrant: &Value| json!({ "disbursementId": warrant["id"], "reason": "Lost" });
    assert_eq!(world.admin.refused("replaceWarrant", replace(&lost)).await, ["WARNING"]);
    world.move_to("2026-05-01 09:00");
    let second = world.admin.does("replaceWarrant", replace(&lost), "warrant { id }").await;
    assert_eq!(world.admin.refused("replaceWarrant", replace(&lost)).await, ["INVALID_TRANSITION"]);
    assert_eq!(positive_pay(&world).await, ["V 0000000001 100.00", "I 0000000002 100.00"]);

    world.policy("warrant_months", "", "6").await;
    world.policy("unused_account_days", "", "365").await;
    for (now, status) in [("2026-11-01 09:00", "ISSUED"), ("2026-11-02 09:00", "STALE")] {
        world.move_to(now);
        world.sweep().await;
        assert_eq!(
            world.admin.node(&second["id"], "Disbursement { status }").await["status"],
            status
        );
    }
    world.admin.does("replaceWarrant", replace(&second), "warrant { id }").await;
    assert_eq!(positive_pay(&world).await, ["V 0000000002 100.00", "I 0000000003 100.00"]);
    assert_eq!(
        job.w2(2026, "wages").await,
        json!([{ "wages": "100.00" }]),
        "a replacement is no new wage"
    );
}

#[tokio::test]
async fn cleared_warrants_come_in_a_file_and_repeated_forgery_claims_are_reported() {
    let (world, job) = untaxed("2026-04-16 09:00").await;
    let both = [
        warrant(&world, &job, "2026-03-B", "2026-03-17").await,
        warrant(&world, &job, "2026-04-A", "2026-04-02").await,
    ];
    let claim = |index: usize| json!({ "disbursementId": both[index]["id"] });
    assert_eq!(world.admin.refused("recordForgeryClaim", claim(0)).await, ["INVALID_TRANSITION"]);

    let file = |amount: &str| {
        format!("warrant_number,amount,cleared_on\n1,100.00,2026-04-16\n2,{amount},2026-04-16")
    };
    let wrong = world.admin.upload("cleared-warrants", file("1000.00"), json!({})).await;
    assert_eq!(lines(&wrong["problems"], &["line", "column"]), ["3 amount"]);
    world.admin.load("cleared-warrants", file("100")).await;
    assert_eq!(
        world.admin.refused("replaceWarrant", merged(claim(0), json!({ "reason": "Lost" }))).await
            [0],
        "WARRANT_CASHED"
    );

    for (index, expected) in [&[][..], &["2 200.00"]].into_iter().enumerate() {
        world.admin.does("recordForgeryClaim", claim(index), "warrant { id }").await;
        world.admin.snapshot().await;
        assert_eq!(
            lines(
                &world.admin.report_rows("forged_warrant_claims", &[]).await,
                &["claims", "amount"]
            ),
            expected
        );
    }
}

/// The bank's answer to the first entry of a file that it was sent, with an addenda of this type and code.
fn answer(sent: &[u8], addenda: &str) -> String {
    let sent: Vec<_> = str::from_utf8(sent).unwrap().lines().collect();
    let (entry, trace) = (format!("621{}1111122220000001", &sent[2][3..78]), &sent[2][79..]);
    let records = [
        sent[0].to_owned(),
        sent[1].to_owned(),
        entry,
        format!("7{addenda}{trace}"),
        "8200000002".into(),
        "900000100000100000002".into(),
    ];
    records.map(|record| format!("{record:94}\r\n")).concat()
}

#[tokio::test]
async fn the_banks_return_file_holds_accounts_and_reissues_deposits_once() {
    let (world, job) = untaxed("2026-04-16 09:00").await;
    let account = json!({ "providerId": job.provider.id, "routingNumber": "111122220", "accountNumber": "700", "accountType": "CHECKING" });
    let account =
        world.admin.does("addBankAccount", account, "bankAccount { id }").await["id"].take();
    let send = async || {
        world
            .admin
            .download(
                &world.admin.pay(json!({}), "bankFile { download { url } }").await["bankFile"],
            )
            .await
    };
    let read = async |contents: String| {
        let returns = world
            .admin
            .does(
                "readAchReturns",
                json!({ "contents": contents }),
                "returns { code amount outcome }",
            )
            .await;
        lines(&returns, &["code", "amount", "outcome"])
    };
    assert_eq!(read(answer(&send().await, "99R03")).await, ["R03 0.00 ACCOUNT_HELD"]);
    world
        .admin
        .does("releaseBankAccount", json!({ "bankAccountId": account }), "bankAccount { id }")
        .await;
    send().await;

    world.move_to("2026-05-18 09:00");
    job.accepted("2026-05-A", &[("2026-05-04", 300)]).await;
    let sent = send().await;
    let returned = answer(&sent, "99R02");
    for wrong in
        [String::from_utf8(sent.clone()).unwrap(), returned[..96 * 4].to_owned(), "é".into()]
    {
        assert_eq!(
            world.admin.refused("readAchReturns", json!({ "contents": wrong })).await,
            ["FILE_UNREADABLE"]
        );
    }
    assert_eq!(read(answer(&sent, "98C01")).await, ["C01 100.00 CHANGE_REQUESTED"]);
    assert_eq!(read(returned.replace("\r\n", "")).await, ["R02 100.00 REISSUED"]);
    assert_eq!(read(returned).await, ["R02 100.00 ALREADY_RECORDED"]);
    assert_eq!(
        listed(&job.provider.user, "disbursements", &["method", "status"]).await,
        ["DIRECT_DEPOSIT RETURNED", "WARRANT ISSUED"]
    );
    assert_eq!(world.admin.node(&account, "BankAccount { status }").await["status"], "HOLD");
}
