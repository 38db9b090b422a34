use super::*;

#[tokio::test]
async fn an_entry_is_added_to_or_hidden_but_never_changed() {
    let (world, office, worker, family) = desk(&["CF"], json!({})).await;
    let entry = |changes: Value| {
        merged(json!({ "caseId": family.case, "shortText": "Rent is 50% of income" }), changes)
    };
    let first = worker
        .user
        .does(
            "writeJournal",
            entry(json!({})),
            "journalEntry { id category kind initiator author }",
        )
        .await;
    assert_eq!(
        first,
        json!({ "id": first["id"], "category": "ALL", "kind": "NARRATIVE", "initiator": "USER", "author": worker.username })
    );

    world.move_to("2026-03-10 09:00");
    let call = entry(
        json!({ "shortText": "Called about 500 dollars", "kind": "COUNTY_CONTACT", "category": "TRANSFER" }),
    );
    assert_eq!(worker.user.refused("writeJournal", call.clone()).await, ["REQUIRED", "REQUIRED"]);
    let call = merged(call, json!({ "contactName": "Núñez", "contactPhone": "707-555-0100" }));
    let second = worker.user.does("writeJournal", call, "journalEntry { id }").await["id"].take();

    let note = json!({ "journalEntryId": first["id"], "text": "The landlord confirms it." });
    let appended = worker
        .user
        .does("appendJournal", note.clone(), "journalEntry { shortText notes { text } }")
        .await;
    assert_eq!(
        appended,
        json!({ "shortText": "Rent is 50% of income", "notes": [{ "text": "The landlord confirms it." }] })
    );

    for (filter, found) in [
        ("keyword: \"50%\"", &first["id"]),
        ("keyword: \"LANDLORD\"", &first["id"]),
        ("keyword: \"NÚÑEZ\"", &second),
        ("category: TRANSFER", &second),
        ("to: \"2026-03-09\"", &first["id"]),
    ] {
        assert_eq!(
            worker.user.column("journalEntries", filter, "id").await,
            json!([found]),
            "{filter}"
        );
    }

    let suppress = json!({ "journalEntryId": first["id"], "reason": "Wrong case" });
    assert_eq!(refusal(&worker.user, "suppressJournal", suppress.clone()).await, "FORBIDDEN");
    office.manager.does("suppressJournal", suppress, "journalEntry { id }").await;
    assert_eq!(worker.user.column("journalEntries", "", "id").await, json!([second]));
    assert_eq!(
        worker.user.node(&family.case, "Case { journal { totalCount } }").await["journal"]["totalCount"],
        1
    );
    assert_eq!(worker.user.node(&first["id"], "JournalEntry { id }").await, Value::Null);
    assert_eq!(worker.user.refused("appendJournal", note).await, ["NOT_FOUND"]);
    let kept =
        office.manager.node(&first["id"], "JournalEntry { shortText suppression { text } }").await;
    assert_eq!(
        kept,
        json!({ "shortText": "Rent is 50% of income", "suppression": { "text": "Wrong case" } })
    );
}
